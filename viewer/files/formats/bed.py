"""BED: intervals with open ends, on chromosomes that are groups."""

import re
from dataclasses import replace
from itertools import takewhile

from viewer.errors import FileError
from viewer.files.formats.delimited import table_of_text
from viewer.files.source import Source
from viewer.files.tables.header import has_content, uncommented
from viewer.files.tables.numerals import is_number
from viewer.scene.table import Table

SUFFIXES = ".bed .bedgraph .narrowpeak .broadpeak"
_NAMES = ("chrom", "chromStart", "chromEnd", "name", "score", "strand")
_SETTING = re.compile(r"^(?=track\s+\w+=|browser\s+(position|hide|pack|dense|full))", re.MULTILINE)
_GAP = r'[ \t,;"]+'
_HEADER = re.compile(rf"(?i){_GAP}chromStart{_GAP}chromEnd\b")
_ROW = re.compile(
    rf'(?i)(#.*\n|\s)*"?(chr(\d|[xymiv]+\b|mt|un)|(scaffold|contig)_?\d|n[ctw]_\d)[\w.]*'
    rf"({_GAP}\d[\d.e+]*){{2}}"
)


def is_bed(source: Source) -> bool:
    """Detect BED by its suffix as well as its content, since "1 100 200" could also be a disk."""
    suffixes = {suffix.lower() for suffix in source.path.suffixes} if source.path else set()
    text = source.start_text[:10_000]
    signs = suffixes & set(SUFFIXES.split()), _SETTING.search(text), _ROW.match(text)
    return any(signs) or bool(_HEADER.search(text[:100]))


def read_bed(source: Source) -> list[Table]:
    table = table_of_text([_SETTING.sub("#", piece) for piece in source.lines().pieces], "BED")
    above = list(takewhile(lambda row: not has_content(row), table.rows()))
    above += [row for row in table.sample[len(above) :][:1] if not any(map(is_number, row))]
    table = table.after(len(above))
    if table.width < 3:
        raise FileError("it has no rows with a chromosome, a start and an end")
    names = [name.strip() for row in above[-1:] for name in uncommented(row)]
    if len(names) != table.width or not re.search("(?i)start|begin|pos", names[1]):
        names = [*_NAMES, *[""] * table.width][: table.width]
    table = replace(table, names=names, roles={"start": 1, "end": 2})
    return [replace(table, by=table.name(0), open_ends=True)]
