"""Past a limit, a file is refused before much of it is in memory."""

import gzip
import tracemalloc

import pytest

from algorithms.progress import Cancelled, watching
from tests.viewer.files.workbooks import workbook
from viewer import limits
from viewer.errors import FileError


@pytest.fixture
def refuses(read):
    def refuses(content, message):
        read("x,y,r\n1,2,3")  # so that imports are not counted
        tracemalloc.start()
        try:
            with pytest.raises(FileError, match=message):
                read(content)
            assert tracemalloc.get_traced_memory()[1] < 160e6
        finally:
            tracemalloc.stop()

    return refuses


def test_too_many_disks(refuses):
    refuses(gzip.compress(b"1,2,3\n" * 100_000) * 101, "10,000,000 disks")
    refuses(gzip.compress(b"[") + gzip.compress(b"{}," * 100_000) * 101, "10,000,000 disks")
    refuses(gzip.compress(b"\n" * 10**6) * 3000, "50,000,000 lines")


def test_the_limit_on_disks_is_exact(read, monkeypatch):
    monkeypatch.setattr(limits, "DISKS", 3)
    assert len(read("x,y,r\n" + "1,2,3\n" * 3).scene) == 3
    with pytest.raises(FileError, match="limit of 3 disks"):
        read("x,y,r\n" + "1,2,3\n" * 4)


def test_too_long_a_line(refuses):
    endless = gzip.compress(b"x,y,r\n") + gzip.compress(b"1" * 10**6) * 3000
    refuses(endless, "line 2 is longer than the limit of 1 MB")


def test_too_long_a_cell(refuses):
    refuses('[{"x": 1, "y": 2, "r": 3, "note": "' + "a," * 2 * limits.LINE + '"}]', "1 MB")


def test_json_on_one_long_line_is_no_long_line(read):
    assert len(read('[{"x": 1, "y": 2, "r": 3}' + " " * 2 * limits.LINE + "]").scene) == 1


def test_too_many_bytes(refuses, monkeypatch):
    monkeypatch.setattr(limits, "BYTES", 10**6)
    refuses(b"\n" * 2 * 10**6, "unpacked")
    refuses(gzip.compress(b"\n" * 10**6) * 3000, "unpacked")
    refuses(gzip.compress(b"\n" * 2 * 10**6), "cut short, or else .* unpacked")
    refuses(workbook(Sheet=" " * 2 * 10**6), "unpacked")


def test_a_workbook_with_a_cell_in_the_far_corner(refuses):
    cells = '<row r="1"><c r="A1"><v>1</v></c></row><row><c r="XFD1048576"><v>1</v></c></row>'
    refuses(workbook(Sheet=cells), "50,000,000 cells")


@pytest.mark.parametrize("depth", [201, 100_000])
def test_too_deep(refuses, depth):
    refuses("[" * depth + "]" * depth, "200 levels")
    refuses('{"a":' * depth + "1" + "}" * depth, "200 levels")
    refuses("<svg>" + "<g>" * depth + "</g>" * depth + "</svg>", "200 levels")


def test_a_drawing_that_copies_itself(refuses):
    levels = (f'<g id="g{i + 1}">' + f'<use href="#g{i}"/>' * 10 + "</g>" for i in range(12))
    refuses(f'<svg><circle id="g0" r="1"/>{"".join(levels)}</svg>', "10,000,000 disks")
    refuses('<svg><g id="g"><use href="#g"/></g></svg>', "200 levels")


@pytest.mark.parametrize(
    "content",
    [
        "x,y,r\n" + "1.25,2.25,3\n" * 100_000,
        "[" + "[1,2,3]," * 10_000 + "[1,2,3]]",
        "<svg>" + '<circle r="1"/>' * 5000 + "</svg>",
        workbook(Sheet=[(1, 2, 3)] * 10_000),
    ],
    ids=["table", "json", "svg", "xlsx"],
)
def test_loading_can_be_cancelled_midway(read, content):
    reports = iter(range(8))

    def watcher(stage, fraction):
        if next(reports, None) is None:
            raise Cancelled

    with pytest.raises(Cancelled), watching(watcher):
        read(content)
