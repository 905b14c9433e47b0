"""Every row below a file's header is read, or is counted and reported."""

import pytest

from viewer.errors import FileError, Unclear

BY_NUMBER = "x=3,y=4,radius=5"
NUMBERED = "".join(f"{i},{i},{i}.5,2,3\n" for i in range(100, 106))


@pytest.mark.parametrize("header", ["", "a,b,c,d,e\n", "Survey\n\na,b,c,d,e\n"])
@pytest.mark.parametrize("first", ["A1,B1", "North,East", "Lat Krabang,Long Beach", "x,y"])
def test_a_row_of_data_is_never_the_header(read, header, first):
    loaded = read(f"{header}A0,B0,0.5,2,3\n{first},1.5,2,3\n{NUMBERED}", columns=BY_NUMBER)
    assert (len(loaded.scene), loaded.skipped) == (8, 0)
    assert loaded.scene.origin.table.names == (list("abcde") if header else [])


@pytest.mark.parametrize(
    "text",
    ["WKT,r\nnowhere,5\nPOINT (1 2),5\nPOINT (3 4),5\n", "a,X_ITM,Y_ITM,r\nb,inf,2,n/a\nc,1,2,3\n"],
)
def test_a_faulty_first_row_is_a_fault_and_no_header(read, text):
    with pytest.raises(FileError, match="line 2, column"):
        read(text)


def test_a_header_may_have_numbers_for_names(read):
    loaded = read(f"2019,2020,a,b,c\n{NUMBERED}", columns="x=a,y=b,radius=c")
    assert len(loaded.scene) == 6


def test_data_above_a_later_header_is_counted(read):
    loaded = read("a,b,c\n1,2,3\n4,5,6\nx,y,r\n7,8,9\n")
    assert (len(loaded.scene), list(loaded.skipped_lines)) == (1, [2, 3])
    assert "not read: lines 2–3" in loaded.warnings[0].text


@pytest.mark.parametrize(
    ("row", "count"),
    [('"# old",4,5,6', 3), ("# 2 well,4,5,6", 3), ("# old,4,5,6", 2), ('"# a, b",,,', 2)],
)
@pytest.mark.parametrize("at", range(3))
def test_a_quoted_label_is_no_comment(read, row, count, at):
    rows = ["a,1,2,3", "b,7,8,9"]
    rows.insert(at, row)
    loaded = read("\n".join(["name,x,y,r", *rows]))
    assert (len(loaded.scene), loaded.skipped) == (count, 0)


def test_only_a_suffix_that_may_name_a_system_makes_a_place(read, holds):
    holds(read("Y_ITM,X_ITM,r\n1,2,3\n"), (2, 1, 3))
    for names in "x_size,y_size,a,b", "X_ITM,Y_ITM,X_IG,Y_IG":
        with pytest.raises(Unclear, match="which columns hold the place"):
            read(f"{names},r\n1,2,3,4,5\n")


@pytest.mark.parametrize("rule", ["", "------------ ----------- ----- ----- --\n"])
def test_fixed_width_text(read, holds, rule):
    loaded = read(
        f"STATION NAME REGION          X     Y  R\n{rule}"
        "Old Pier     East Norway   1.5  -2.0  3\n"
        "Low Farm 2   West Norway  14.5   5.0  6\n"
        "Top Hill End               7.0   8.0  9\n"
    )
    holds(loaded, (1.5, -2, 3), (14.5, 5, 6), (7, 8, 9))
    assert list(loaded.scene.labels) == ["Old Pier", "Low Farm 2", "Top Hill End"]
    assert loaded.warnings == ()


@pytest.mark.parametrize(
    "place",
    [
        "123000S,0021500E",
        "123000.0S,21500.0E",
        "S123000,E0021500",
        "1230S,00215E",
        "1230.000S,00215.000E",
        "12-30-00.0S,002-15-00.0E",
        "-12-30-00,2-15-00",
        "12-30S,2-15E",
    ],
)
def test_packed_and_dashed_angles(read, holds, place):
    holds(read(f"lat,lon,r\n{place},5\n"), (2.25, -12.5, 5))
