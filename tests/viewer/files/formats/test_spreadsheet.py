import io
import zipfile
from pathlib import Path

import pytest
import xlwt

from tests.viewer.files.maps import zipped
from tests.viewer.files.workbooks import workbook
from viewer.errors import FileError
from viewer.files import load

INPUTS = Path(__file__).parents[1] / "inputs"


def ods(old, new):
    """masts.ods, with a change to its last row."""
    with zipfile.ZipFile(INPUTS / "masts.ods") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    before, _, after = parts["content.xml"].rpartition(old.encode())
    return zipped(parts | {"content.xml": before + new.encode() + after})


def test_a_hidden_sheet_is_passed_over():
    loaded = load(INPUTS / "masts.xls")
    assert (len(loaded.scene), loaded.warnings) == (5, ())
    assert "Passed over hidden sheets: 'Old'." in loaded.notes


def test_hidden_rows_count_only_on_the_sheet_that_is_read(read):
    hiding = '<row r="1" hidden="1"><c r="A1"><v>1</v></c></row>'
    assert read(workbook(Notes=hiding, Disks=["xyr", (1, 2, 3)])).warnings == ()
    loaded = read(ods("<table:table-row>", '<table:table-row table:visibility="filter">'))
    assert len(loaded.scene) == 5
    assert "1 hidden row" in loaded.warnings[0].text


@pytest.mark.parametrize(("hidden", "said"), [([2, 3], "2 hidden rows"), ([4, 9], None)])
def test_hidden_rows_of_an_xls_count_if_they_hold_anything(read, hidden, said):
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Disks")
    for at, row in enumerate(["xyr", (1, 2, 3), (4, 5, 6), (7, 8, 9), (), (2, 2, 2)]):
        for column, value in enumerate(row):
            sheet.write(at, column, value)
    for at in hidden:
        sheet.row(at).hidden = True
    book.save(stream)
    loaded = read(stream.getvalue())
    assert len(loaded.scene) == 4
    assert [said in warning.text for warning in loaded.warnings] == [True] * bool(said)


def test_other_sheets_with_places_are_named(read, holds):
    loaded = read(workbook(A=["xyr", (1, 2, 3)], B=["xyr", (4, 5, 6)]))
    holds(loaded, (1, 2, 3))
    assert loaded.warnings[0].finding.endswith("were not read: 'B'.")


def test_repeats_in_an_ods_count_against_the_limit_unless_they_are_empty(read):
    repeated = '<table:table-row table:number-rows-repeated="99000000">'
    with pytest.raises(FileError, match="50,000,000 cells"):
        read(ods("<table:table-row>", repeated))
    empty = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell '
    empty += 'table:number-columns-repeated="1024"/></table:table-row></table:table>'
    assert len(read(ods("</table:table>", empty)).scene) == 5


def test_a_sheet_is_chosen_by_name_or_number_and_one_of_notes_gets_no_warning(read, holds):
    book = workbook(Notes=[["See", "below"]], A=["xyr", (1, 2, 3)], B=["xyr", (4, 5, 6)])
    assert "Notes" not in read(book).warnings[0].text
    for sheet in "b", "3":
        holds(loaded := read(book, sheet=sheet), (4, 5, 6))
        assert loaded.warnings == ()
    with pytest.raises(FileError, match="no sheet or layer 'C'; those with data are 'Notes', 'A'"):
        read(book, sheet="C")
    with pytest.raises(FileError, match="only one table"):
        read("x,y,r\n1,2,3", sheet="A")


@pytest.mark.parametrize(
    ("rows", "text", "message"),
    [
        (100_000, "a" * 500_000, "200 MB"),
        (1, '<text:s text:c="4000000000"/>', "200 MB"),
        (12_000_000, "a", "1,048,576 rows"),
    ],
    ids=["long cell", "spaces", "rows"],
)
def test_an_ods_that_stands_for_too_much(read, rows, text, message):
    cell = (
        f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
    )
    row = f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'
    with pytest.raises(FileError, match=message):
        read(ods("</table:table>", row + "</table:table>"))


def test_an_xlsx_that_shares_one_long_string(read):
    with zipfile.ZipFile(io.BytesIO(workbook(A='<row><c t="s"><v>1</v></c></row>' * 500))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    strings = f"<sst><si><t>a</t></si><si><t>{'a' * 500_000}</t></si></sst>"
    with pytest.raises(FileError, match="200 MB"):
        read(zipped(parts | {"xl/sharedStrings.xml": strings}))


def test_a_time_of_day_past_midnight_in_any_format(read, holds):
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Trips")
    for column, (name, days) in enumerate((("start", 0.75), ("end", 1.25))):
        sheet.write(0, column, name)
        for row, style in enumerate(("h:mm", "[h]:mm:ss"), 1):
            sheet.write(row, column, days, xlwt.easyxf(num_format_str=style))
    book.save(stream)
    holds(read(stream.getvalue()), *[(18 * 3600, 30 * 3600)] * 2)
