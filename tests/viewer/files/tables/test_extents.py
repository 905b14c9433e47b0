"""Tables of boxes and of intervals, and every spelling of a time."""

from datetime import datetime, timezone

import pytest

from tests.viewer.files.workbooks import workbook
from viewer.errors import FileError
from viewer.files import load, load_text, parse_columns, write_answer
from viewer.files.options import ReadOptions

START = datetime(2024, 3, 15, 16, 30, tzinfo=timezone.utc).timestamp()


def read(text, columns="", **options):
    return load_text(text, ReadOptions(parse_columns(columns) if columns else {}, **options)).scene


@pytest.mark.parametrize(
    ("text", "columns", "kind", "values"),
    [
        ("xmin,ymin,xmax,ymax\n1,2,3,4", "", "boxes", (1, 2, 3, 4)),
        ("Crowns\nMax X;Min X;max_y;min_y\n3,5;1;4;2", "", "boxes", (1, 2, 3.5, 4)),
        ("name,Start (km),End (m)\na,1,2500", "", "intervals", (1, 2.5)),
        ("a,b,c\n1,2,3", "start=a,end=c", "intervals", (1, 3)),
        ("begin,last\n1,2", "end=last", "intervals", (1, 2)),
        ("x,y,r,start,end,xmin,ymin,xmax,ymax\n1,2,3,4,5,6,7,8,9", "", "disks", (1, 2, 3)),
        ("x,y,r,start,end\n1,2,3,4,5", "start=start", "intervals", (4, 5)),
    ],
)
def test_the_roles_decide_the_shape(text, columns, kind, values):
    scene = read(text, columns)
    assert (scene.kind.name, scene.values(0)) == (kind, values)


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("2024-03-15 16:30:00", "2024-03-15T17:30"),
        ("2024-03-15T16:30:00.000Z", "2024-03-15T12:00-05:30"),
        ("20240315T163000", "20240315T173000"),
        ("3/15/2024 4:30 PM", "03/15/2024 5:30:00 pm"),
        ("15/03/2024 16:30", "15.3.2024 17:30"),
        ("15 Mar 2024 16:30", '"Friday, March 15th, 2024 17:30"'),
        ("2024/03/15 16:30", "15-MAR-2024 17:30"),
    ],
)
@pytest.mark.parametrize("header", ["", "from,until\n", "Trips\n\nfrom,until\n"])
def test_every_row_of_times_is_read(header, start, end):
    scene = read(header + f"{start},{end}\n" * 3, "start=1,end=2")
    assert [scene.values(i) for i in range(len(scene))] == [(START, START + 3600)] * 3


def test_a_later_date_settles_the_order_and_a_blank_is_skipped():
    loaded = load_text("start,end\n03/04/2024,04/04/2024\n05/04/2024,\n01/04/2024,13/04/2024")
    assert loaded.scene.disks.describe(0) == "start 2024-04-03, end 2024-04-04"
    assert list(loaded.skipped_lines) == [3]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,2\n5,4\n7,8", r"line 3, column 2 \(end\): '4' is before its start, '5'"),
        ("9:00,10:00\n23:00,1:00", "line 3.*before its start"),
        ("03/04/2024,05/04/2024", "line 2.*day or the month first"),
        ("13/04/2024,04/14/2024", "line 2.*read day first"),
        ("15/03/24,16/03/24", "no year of four digits"),
        ("2024-03-15 10:00Z,2024-03-15 11:00", "no time zone, unlike"),
        ("2024-03-15 10:00,11:00", "no date, unlike"),
        ("2024-02-28,2024-02-30", "no day and time that exists"),
        ("2024-02-28,2024-02-29\n2024-02-28,soon\n2024-02-28,2024-02-29", "line 3.*no time"),
    ],
)
def test_what_cannot_be_read_is_named_with_its_line(rows, message):
    with pytest.raises(FileError, match=message):
        read(f"start,end\n{rows}")


def test_roles_and_options_of_different_shapes_do_not_mix():
    with pytest.raises(ValueError, match="all be those of"):
        parse_columns("x=1,end=2")
    with pytest.raises(ValueError, match="for disks only"):
        ReadOptions({"start": 1}, body="moon")


def test_an_edited_answer_is_written_so_that_it_reads_back(tmp_path):
    scene = read("start,end,fare\n2024-03-15 16:30,2024-03-15 17:00,8")
    write_answer(path := tmp_path / "out.csv", scene.with_values(0, (START, START + 0.5), ""), [0])
    assert read(path.read_text()).values(0) == (START, START + 0.5)


def test_the_dates_of_a_workbook_are_times(tmp_path):
    rows = [("start", "end"), ("2024-03-15T16:30:00", "2024-03-16T00:00:00")]
    cells = '<c t="inlineStr"><is><t>{}</t></is></c>', '<c t="d"><v>{}</v></c>'
    xml = "".join(
        f"<row>{''.join(map(c.format, r))}</row>" for c, r in zip(cells, rows, strict=True)
    )
    (path := tmp_path / "trips.xlsx").write_bytes(workbook(Notes=[["a"]] * 5, Trips=xml))
    assert load(path).scene.values(0) == (START, START + 7.5 * 3600)
