"""Tables of boxes and of intervals, and every spelling of a time."""

from datetime import datetime, timezone

import pytest

from tests.viewer.files.workbooks import workbook
from viewer.errors import FileError, Unclear
from viewer.files import load, load_text, parse_columns, write_answer
from viewer.files.options import ReadOptions
from viewer.scene.filters import parse_condition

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
        ("left,top,width,height\n1,2,3,4", "", "boxes", (1, 2, 4, 6)),
        ("bb_left,bb_top,bb_width,bb_height\n0.1,2,0.2,4", "", "boxes", (0.1, 2, 0.3, 6)),
        ("x_center,y_center,w,h,area\n5,5,2,4,8", "", "boxes", (4, 3, 6, 7)),
        ("x,y,w,h\n5,5,2,4", "x=x,y=y", "boxes", (4, 3, 6, 7)),
        ("x,y,w,h\n5,5,2,4", "xmin=x,ymin=y", "boxes", (5, 5, 7, 9)),
        ("width,height,xmin,ymin,xmax,ymax\n640,480,1,2,3,4", "", "boxes", (1, 2, 3, 4)),
        ("x1,y1,x2,y2\n1,2,3,4", "", "boxes", (1, 2, 3, 4)),
        ("x0,y0,x1,y1\n1,2,3,4", "", "boxes", (1, 2, 3, 4)),
        ("left,top,right,bottom\n1,2,3,4", "", "boxes", (1, 2, 3, 4)),
        ("left,top,right,bottom\n1,4,3,2", "", "boxes", (1, 2, 3, 4)),
        ("x,y,r,width,height\n1,2,3,4,5", "", "disks", (1, 2, 3)),
        ("Area,X,Y,BX,BY,Width,Height\n0,1,2,3,4,5,6", "", "disks", (1, 2, 0)),
        ("start_time,end_time\n45366,45367", "", "intervals", (45366, 45367)),
        ("start day,end day\n3,45367", "start=1,end=2", "intervals", (3, 45367)),
        ("gene,txStart,txEnd\na,1,2", "", "intervals", (1, 2)),
        ("start,end\n11 pm,1 AM", "", "times", (23 * 3600, 25 * 3600)),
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
        ("2024/03/15 16:30", "15-MAR-24 17:30"),
        ("3/15/24 16:30", "17:30"),
        ("2024-03-15 12:30 EDT", "Fri Mar 15 18:30:00 CET 2024"),
        ("2024-03-15 17:30 Europe/Berlin", "2024-03-15 19:30 UTC+2"),
        ("2024-03-15 16:30 IST", "2024-03-15 17:30 IST"),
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
        ("2024-03-15 23:00,2024-03-15 1:00", "line 2.*before its start.*--skip-bad-rows"),
        ("2024-03-15 23:00,2024-03-15 25:00", "no day and time that exists"),
        ("2024-03-15 9:00 GMT,2024-03-15 11:00 IST", "IST is not known"),
        ("03/04/2024,05/04/2024", "line 2.*day or the month first.*--dates dmy or --dates mdy"),
        ("13/04/2024,04/14/2024", "line 2.*read day first"),
        ("15/03/24,16/03/24", "--dates dmy or --dates ymd"),
        ("2024-03-15 10:00Z,2024-03-15 11:00", "no time zone, unlike"),
        ("10:00,11:00\n9:00,10:00\n2024-03-15 10:00,11:00", "a date, unlike"),
        ("9999-12-31 9:00 Asia/Tokyo,9999-12-31 24:00 Asia/Tokyo", "no day and time that exists"),
        ("15 Mai 2024,16 Mai 2024", "no English month"),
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


@pytest.mark.parametrize(
    "text",
    [
        "Date,Start,End\n15.03.2024,16:30,01:00",
        "date,start,end\n45366,16:30,01:00",
        "date,start,end\n3/15/2024 12:00:00 AM,16:30,01:00",
        "date,start,end\n45366.0,16:30,01:00",
        "Start date,End date\n45366.6875,45367.04166667",
        "start_datetime;end_datetime\n45366,6875;45367,041667",
        "service_date,start_time,end_time\n20240315,16:30:00,25:00:00",
        "booked,day,from,to\n2023-01-01,2024-03-15 00:00:00,4:30 PM,1:00 AM",
        "Start Date,Start Time,End Date,End Time\n3/15/2024,16:30,3/16/2024,01:00",
        "tpep_pickup_datetime,tpep_dropoff_datetime,n,fare\n2024-03-15 16:30,2024-03-16 01:00,1,2",
        "Check-in date,Check-in time,Check-out date,Check-out time\n15 Mar 24,16:30,16 Mar 24,1:00",
        "arrival,departure\n2024-03-15 16:30,2024-03-16 01:00",
        "arrival,departure\n2024-03-16 01:00,2024-03-15 16:30",
        "start_id,end_id,Time In,Time Out\n7,8,2024-03-15 16:30,2024-03-16 01:00",
    ],
)
def test_the_ends_and_their_dates_are_found(text):
    assert read(text).values(0) == (START, START + 8.5 * 3600)


@pytest.mark.parametrize(
    ("order", "day"), [("dmy", "2005-04-03"), ("mdy", "2005-03-04"), ("ymd", "2003-04-05")]
)
def test_the_order_of_dates_is_told(order, day):
    assert day in read("start,end\n03/04/05,03/04/05", dates=order).disks.describe(0)


def test_an_end_after_midnight_is_shown_as_in_a_timetable():
    assert read("start,end\n23:00,1:05").disks.describe(0) == "start 23:00:00, end 25:05:00"


def test_times_of_day_on_several_weekdays_get_a_warning():
    (warning,) = load_text("day,start,end\nMon,9:00,11:00\nTue,10:00,12:00").warnings
    assert "--by day" in warning.text


@pytest.mark.parametrize("text", ["x,y,width,height\n1,2,3,4", "0 0.5 0.5 0.1 0.2", "a 1 2\nb 3 4"])
def test_a_refusal_offers_boxes_or_intervals_and_no_radius(text):
    with pytest.raises(Unclear, match="width") as refusal:
        read(text)
    assert "radius" not in str(refusal.value)


def test_a_guess_from_the_order_of_columns_is_announced():
    assert "in their order" in load_text("5 6 7\n1 2 3").warnings[0].text


@pytest.mark.parametrize(
    ("name", "head", "chrom"),
    [
        ("a.txt", "", "chr"),
        ("a.bed", "", ""),
        ("a.txt", 'browser hide all\ntrack name="my peaks" color=1,2,3\n', ""),
        ("a.tsv", "#chrom chromStart chromEnd\n", ""),
        ("a.BED", "chr start end\n", "chr"),
    ],
)
@pytest.mark.parametrize("gap", [" ", "\t", ","])
def test_bed_has_open_ends_and_chromosomes(tmp_path, name, head, chrom, gap):
    text = f"{head}{chrom}1 10 20\n{chrom}1 20 30\n{chrom}2 10 20\n"
    (path := tmp_path / name).write_text(text if "track" in head else text.replace(" ", gap))
    loaded = load(path, ReadOptions(needs_map=False))
    assert (loaded.scene.values(0), loaded.scene.kind.open_ends) == ((10, 20), True)
    assert (loaded.scene.groups.codes.tolist(), loaded.warnings) == ([0, 0, 1], ())


def test_a_faulty_first_row_of_bed_is_not_taken_for_a_header(tmp_path):
    (path := tmp_path / "a.bed").write_text("chr1\tten\t20\nchr1\t20\t30\n")
    with pytest.raises(FileError, match="line 1, column 2"):
        load(path)


def test_the_results_of_a_detector_are_coco_too():
    text = '[{"image_id": 7, "bbox": [1, 2, 3, 4]}, {"image_id": 8, "bbox": [1, 2, 3, 4]}]'
    assert (read(text).values(0), read(text).groups.names) == ((1, 2, 4, 6), ["7", "8"])
    assert read(text, by="").groups is None


BAD = "ok,xmin,ymin,w,h\n1,0,0,1,1\n0,x,0,1,1\n0,0,0,-1,1\n1,,0,1,1\n1,2,2,1,1"


def test_bad_rows_are_skipped_and_listed():
    loaded = load_text(BAD, ReadOptions(skip_bad_rows=True))
    assert (len(loaded.scene), list(loaded.skipped_lines)) == (2, [3, 4, 5])
    assert "2 bad rows: lines 3–4" in loaded.warnings[0].text


def test_a_row_that_a_filter_rejects_is_not_judged():
    assert len(read(BAD, where=(parse_condition("ok=1"),))) == 2
    assert len(read("ok,x,y,r\n1,1.5,2,3\n0,1,234.5,2,3", where=(parse_condition("ok=1"),))) == 1
    with pytest.raises(FileError, match=r"line 4.*negative"):
        read(BAD, where=(parse_condition("xmin>=0"),))


def test_what_an_option_would_settle_is_not_skipped():
    with pytest.raises(Unclear, match="--dates"):
        read("start,end\n01/01/2024,01/01/2024\n01/02/2024,01/03/2024", skip_bad_rows=True)


def test_a_duration_is_not_taken_for_the_time_of_day_at_the_end():
    text = "start,{}\n2024-03-15 16:30,17:30:00"
    assert read(text.format("until"), "start=1,end=2").values(0) == (START, START + 3600)
    with pytest.raises(Unclear, match="Duration holds lengths of time"):
        read(text.format("Duration"), "start=1,end=2")
