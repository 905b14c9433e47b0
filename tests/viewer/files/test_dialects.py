"""Random scenes in random dialects read back the same; damaged files give a message."""

import csv
import gzip
import io
import json
import math
import os
import random
from contextlib import suppress
from pathlib import Path

import pytest

from tests.viewer.files.workbooks import workbook
from viewer.errors import FileError

ROUNDS = int(os.environ.get("DENSEDISKS_ROUNDS", "1"))  # more, for a longer search
NAMES = {
    True: (["lon", "Longitude", "13. LONG", "lng"], ["lat", "LATITUDE", "Lat (deg)"]),
    False: (["x", "X", "XM", "center_x"], ["y", " Y ", "YM", "center_y"]),
}
# Each name of a size, with the radius that a value stands for.
SIZES = {"r": lambda v: v, "Diameter": lambda v: v / 2, "AREA": lambda v: math.sqrt(v / math.pi)}
SIZES_ON_EARTH = SIZES | {"Diam_km": lambda v: v * 500, "radius [ft]": lambda v: v * 0.3048}
LABELS = ["Zürich", "a, b", 'the "one"', "x;y", "two\nlines", "Nord 7", "#3", "O'Neil", "12"]


class Writer:
    """One scene, and one person's way of saving it."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = pick = self.random.choice
        self.geographic = pick([True, False])
        sizes = SIZES_ON_EARTH if self.geographic else SIZES
        self.names = [*map(pick, NAMES[self.geographic]), pick(list(sizes))]
        spans = [(-179, 179), (-89, 89), (1, 200)] if self.geographic else [(-5e3, 5e3)] * 2
        spans = [*spans, (1, 3000)][:3]
        self.rows = [
            [round(self.random.uniform(*span), pick([1, 2, 4])) for span in spans]
            for _ in range(self.random.randint(1, 12))
        ]
        self.disks = [(x, y, sizes[self.names[2]](size)) for x, y, size in self.rows]
        self.separator = pick([",", ";", "\t", " "])
        self.skipped = 0

    def maybe(self):
        return self.random.random() < 0.3

    def number_style(self):
        forms = ["{}", "{:.4f}", "{:.8E}", "{:,.4f}", "{:+}"]
        form, comma, minus = self.pick(forms), self.maybe(), self.maybe()
        if self.separator == " " and "," in form:
            form = "{}"
        marks = str.maketrans(".,", "," + self.pick(".\u202f")) if comma else {}
        return lambda v: form.format(v).translate(marks).replace("-", "−" if minus else "-")

    def table(self, style):
        rows = [self.names, *([*map(style, row)] for row in self.rows)]
        if self.maybe():
            self.skipped += 1
            rows.insert(self.random.randint(1, len(rows)), [style(1.5), "NA", style(2.5)])
        for name, values in ("name", LABELS), ("year", ["1999", "2024"]), ("note", ["ok", "NA"]):
            if self.maybe():
                values = values[:1] if self.separator == " " else values
                rows = [[*row, self.pick(values) if i else name] for i, row in enumerate(rows)]
        order = self.random.sample(range(len(rows[0])), len(rows[0]))
        rows = [[row[i] for i in order] for row in rows]
        if self.maybe():
            rows.insert(self.random.randint(1, len(rows)), self.pick([[], [""] * len(order)]))
        above = [["Survey of 2024"], ["Exported", "today"], []] * self.maybe()
        return above + rows + [[], ["Source: the office of surveys"]] * self.maybe()

    def text(self):
        out, end = io.StringIO(), self.pick(["\n", "\r\n", "\r"])
        quoting = csv.QUOTE_ALL if self.maybe() else csv.QUOTE_MINIMAL
        writer = csv.writer(out, delimiter=self.separator, quoting=quoting)
        writer.writerows(self.table(self.number_style()))
        text = "# a comment, with 2 numbers; 3\r\n" * self.maybe() + out.getvalue()
        text = text.replace("\r\n", end)
        try:
            data = text.encode(self.pick(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]))
        except UnicodeError:
            data = text.encode()
        return gzip.compress(data) if self.maybe() else data

    def workbook(self):
        return workbook(Sheet=self.table(float))

    def json(self):
        records = [dict(zip(self.names, row, strict=True)) for row in self.rows]
        return json.dumps(records, indent=self.pick([None, 2])).encode()


@pytest.mark.parametrize(("kind", "count"), [("text", 300), ("workbook", 40), ("json", 20)])
def test_any_dialect_reads_back_the_same_disks(read, holds, kind, count):
    for seed in range(count * ROUNDS):
        writer = Writer(seed)
        content = getattr(writer, kind)()
        print(seed)  # shown on failure
        loaded = read(content)
        holds(loaded, *writer.disks, tolerance=1e-12)
        assert loaded.skipped == writer.skipped
        assert (loaded.scene.geography is not None) == writer.geographic


SOUND = [
    b'name,lat,lon,radius (km)\n"a, b",1.5,2.5,3\nc,4.5,-5.5,6\n\nTotal,,,9\n',
    b"# x y r\n 1.5  2.5  3 km\n-4.5  5e1  6 km\n",
    b"LatD;LatM;NS;LonD;LonM;EW;r;unit\n1;2;N;3;4;W;5,5;km\n",
    b'{"type":"FeatureCollection","features":[{"type":"Feature","geometry":{"type":"Point",'
    b'"coordinates":[1,2]},"properties":{"r":3}}]}',
    b'{"columns":["center","r"],"data":[[[1,2],3]],"x":[1],"more":{"a":{"b":null}}}',
    b'<svg viewBox="0 0 9 9"><g id="g" transform="rotate(9) scale(2)"><circle cx="1" r="3%"/>'
    b'<path d="M6 2a4 4 0 1 0 8 0a4 4 0 1 0-8 0z"/></g><use href="#g" x="4"/></svg>',
    b'<ipe><page><path matrix="1 0 0 1 3 0">4 0 0 4 0 5 e</path></page></ipe>',
    *(path.read_bytes() for path in sorted(Path(__file__).parent.glob("writing/version-?.json"))),
    gzip.compress(b"x,y,r\n1,2,3\n", mtime=0),
    "x\ty\tr\r\n1\t2\t3\r\n".encode("utf-16"),
    workbook(Sheet=["xyr", (1, 2, 3)]),
]
JUNK = [*(bytes([b]) for b in b"\0\xff\n\r\t \"',;-.0e[]{}<>#"), b"1e999", b"null", b"9" * 400]


def damaged(data, chance):
    for _ in range(chance.randint(1, 3)):
        at, span = chance.randrange(len(data) + 1), chance.randint(1, 12)
        before, after = data[:at], data[at:]
        junk = chance.choice(JUNK)
        changes = [b"", after[span:], after[:span] + after, junk + after, junk + after[1:]]
        data = before + chance.choice(changes)
    return data


@pytest.mark.parametrize("which", range(len(SOUND)))
def test_damage_gives_a_message_and_no_other_exception(read, which):
    chance, refused = random.Random(which), 0
    for _ in range(100 * ROUNDS):
        content = damaged(SOUND[which], chance)
        print(content)  # shown on failure
        with suppress(FileError):
            read(content)
            continue
        refused += 1
    assert refused > 10
