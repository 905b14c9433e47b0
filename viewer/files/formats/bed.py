"""BED: intervals with open ends, on chromosomes that are groups."""

import re
from dataclasses import replace
from itertools import takewhile

from viewer.files.formats.delimited import table_of_text
from viewer.files.source import Source
from viewer.files.tables.header import uncommented
from viewer.scene.table import Dialect, Table

SUFFIXES = ".bed .bedgraph .narrowpeak .broadpeak"
_NAMES = ("chrom", "chromStart", "chromEnd", "name", "score", "strand")
_SETTING = re.compile(r"^(?=track\s+\w+=|browser\s)", re.MULTILINE)
_ROW = re.compile(r"^([^\s#]+)[ \t]+\d+[ \t]+\d+(?!\S)", re.MULTILINE)
_CHROMOSOME = re.compile(r"(?i)chr\w+|(scaffold|contig)\S*|N[CTW]_[\d.]+")
_HEADER = re.compile(r"(?i)\schromStart[ \t]+chromEnd\b")


def is_bed(source: Source) -> bool:
    """Its rows look like other tables', so its name counts too: "1 100 200" may be a disk."""
    if not (row := _ROW.search(source.opening)):
        return False
    above = source.opening[: row.start()]
    suffixes = {suffix.lower() for suffix in source.path.suffixes} if source.path else set()
    if suffixes & set(SUFFIXES.split()) or _SETTING.search(above) or _HEADER.search(above):
        return True
    return bool(_CHROMOSOME.fullmatch(row[1])) and not re.search(r"(?m)^[^#\s]", above)


def read_bed(source: Source) -> list[Table]:
    pieces = [_SETTING.sub("#", piece) for piece in source.lines().pieces]
    first = _ROW.search(source.opening)
    assert first
    table = table_of_text(pieces, Dialect("\t" if "\t" in first[0] else None), "Read as BED.")
    above = list(takewhile(lambda row: not _ROW.match(" ".join(row)), table.rows()))
    table = table.after(len(above))
    names = [name for row in above[-1:] for name in uncommented(row) if name.strip()]
    if len(names) != table.width or "=" in "".join(names):
        names = [*_NAMES, *[""] * table.width][: table.width]
    table = replace(table, names=[name.strip() for name in names], roles={"start": 1, "end": 2})
    return [replace(table, by=table.name(0), open_ends=True)]
