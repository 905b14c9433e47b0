"""Filters keep the rows that they name, and can be lifted."""

import numpy as np
import pytest

from viewer.errors import FileError
from viewer.files import load, save_scene
from viewer.files.rows.filtering import filtered, summarise
from viewer.files.rows.listing import Listing, RowChoice
from viewer.files.rows.notes import revised
from viewer.files.rows.scenetable import SceneTable
from viewer.scene.filters import Condition, Filters, parse_condition
from viewer.scene.settings import Settings

TOWERS = """\
name,radio,lon,lat,range,zip,seen,users
a,GSM,1,1,1000,007,2019-05-01,"1,234"
b,LTE,1,1,1000,7,2021-01-01,999
c,LTE,1,1,1000,070,,NA
d,UMTS,2,2,30000,70,2020-12-31,5
e,LTE,3,3,9000.5,8,2018-01-01,"12,000"
"""


def where(*texts):
    return tuple(map(parse_condition, texts))


def names(scene):
    return "".join(scene.labels)


@pytest.mark.parametrize(
    ("conditions", "kept"),
    [
        (["radio=LTE"], "bce"),
        (["RADIO == 'lte'"], "bce"),
        (["2!=LTE"], "ad"),
        (["range<20000"], "abce"),
        (["range<=9000.5", "range>1e3"], "e"),
        (["range>=30000"], "d"),
        (["range<20km"], "abce"),
        (["range = 9.0005 km"], "e"),
        (["range=1000.0"], "abc"),
        (["zip=007"], "a"),
        (["zip=7"], "b"),
        (["zip<8"], "ab"),
        (["seen<2020-06-01"], "ae"),
        (["seen="], "c"),
        (["users>1000"], "ae"),
        (["users!=999"], "acde"),
    ],
)
def test_a_filter_keeps_the_rows_that_it_names(read, conditions, kept):
    assert names(read(TOWERS, where=where(*conditions)).scene) == kept


@pytest.mark.parametrize(
    ("cells", "condition", "kept"),
    [
        ("15/03/2024 02/04/2024 21/01/2024 NA", "at>20/03/2024", "b"),
        ("15/03/2024 02/04/2024 21/01/2024 NA", "at<2024-03-20", "ac"),
        ("9:00 10:30 9:45 NA", "at>=9:45", "bc"),
    ],
)
def test_written_times_are_compared_by_the_calendar(read, cells, condition, kept):
    rows = (f"{name},0,0,1,{cell}\n" for name, cell in zip("abcd", cells.split(), strict=True))
    assert names(read("name,x,y,r,at\n" + "".join(rows), where=where(condition)).scene) == kept


def test_a_filter_does_not_guess_the_order_of_dates(read):
    with pytest.raises(
        FileError, match=r"'03/04/2024' may have the day or the month first.*tells$"
    ):
        read("x,y,r,at\n0,0,1,03/04/2024", where=where("at>02/05/2024"))


def test_a_filter_that_empties_the_shown_group_shows_another(read):
    scene = read(TOWERS, by="radio").scene
    assert names(scene) == "bce"
    assert names(filtered(scene, scene.filters | Filters(where("range>10000")))) == "d"


def test_text_is_sorted_in_any_case_with_blanks_last(read):
    scene = read("name,x,y,r,kind\na,0,0,1,pine\nb,0,0,1,\nc,0,0,1,Oak\nd,0,0,1,elm").scene
    for descending, order in (False, [3, 2, 0, 1]), (True, [0, 2, 3, 1]):
        assert (
            Listing(scene, [], RowChoice(column=6, descending=descending)).disks.tolist() == order
        )


def test_decimal_commas_and_aligned_text_are_compared_as_numbers(read):
    commas = "name;x;y;r;w\na;0,5;0;1;1.234\nb;0;0;2;2,5\nc;0;0;3;10\n"
    assert names(read(commas, where=where("w>2,4", "w<1000")).scene) == "bc"
    assert names(read("name x y r\na 0 0 10\nb 0 0 9\n", where=where("r<10")).scene) == "b"


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        (["rang<5"], r"no column 'rang' \(did you mean range\?\); the columns are name, radio"),
        (["radio=NR"], "radio=NR leaves nothing: in the 5 rows, radio holds 'LTE', 'GSM', 'UMTS'"),
        (["radio=GSM", "radio=LTE"], "in the 1 row that the others keep, radio holds 'GSM'"),
        (["seen>=2020"], "compares with a number, but seen holds text, such as '2019-05-01'"),
        (["users<20km"], "'20km' is not a plain number"),
        (["range<20px"], "'20px' is not a plain number"),
        (["range<20km2"], "'20km2' is not a plain number"),
        (["range<__import__('os')"], "is not a plain number"),
    ],
)
def test_a_filter_that_cannot_apply_says_why(read, conditions, message):
    with pytest.raises(FileError, match=message):
        read(TOWERS, where=where(*conditions))


@pytest.mark.parametrize("value", ["", "a b", " a", "'a'", "=1", "<3"])
def test_a_condition_reads_back(value):
    for operator in "=", "<", "!=":
        condition = Condition("a column", operator, value)
        assert parse_condition(str(condition)) == condition


def test_duplicates_are_merged_among_the_rows_that_are_kept(read):
    assert names(read(TOWERS, merge_duplicates=True).scene) == "ade"
    assert names(read(TOWERS, merge_duplicates=True, where=where("radio=LTE")).scene) == "be"


def test_notes_and_warnings_are_true_of_what_is_left(read):
    loaded = read(TOWERS)
    assert "2 of the 5 disks are identical" in loaded.warnings[0].text
    direct = read(TOWERS, where=where("name!=a", "name!=b"))
    assert direct.warnings == ()
    assert direct.notes[-1] == "Kept 3 of 5 disks: those where name!=a and name!=b."
    later = revised(loaded, filtered(loaded.scene, direct.scene.filters))
    assert (later.notes, later.warnings, later.options) == (direct.notes, (), direct.options)
    lifted = revised(direct, filtered(direct.scene, Filters()))
    assert (lifted.notes, lifted.warnings) == (loaded.notes, loaded.warnings)


def test_lifting_a_filter_keeps_the_edits_made_under_it(read):
    scene = read(TOWERS, where=where("radio=LTE")).scene
    scene = (
        scene.without([1]).with_values(1, (4, 4, 10), "E").added(0, 0, 5, labels=["f"]).scaled(2)
    )
    lifted = filtered(scene, Filters())
    assert names(lifted) == "abdEf"
    assert lifted.columns()[2] == pytest.approx([2000, 2000, 60000, 20, 10])
    assert lifted.origin.rows.tolist() == [0, 1, 3, 4, -1]
    assert names(filtered(lifted, Filters(where("range>5000")))) == "dEf"


def test_a_filter_can_take_away_what_covers_the_sphere(read):
    text = "name,lon,lat,range\na,0,0,100\nb,0,0,11000000\nc,180,0,11000000\n"
    loaded = read(text, where=where("range<1000"))
    assert (names(loaded.scene), loaded.scene.geography.mapped) == ("a", True)
    assert loaded.scene.disks.r == pytest.approx([100])
    with pytest.raises(ValueError, match="cover the whole sphere"):
        filtered(loaded.scene, Filters())


def test_a_scene_without_a_table_is_filtered_by_its_own_values(read):
    text = '{"format": "densedisks-scene", "version": 1, "disks": [[0, 0, 1, "a"], [0, 0, 5, "b"]]}'
    assert names(read(text, where=where("r>2")).scene) == "b"


@pytest.mark.parametrize(
    ("cells", "kind", "values"),
    [
        (["1", "", "-20"], "integer", [1, None, -20]),
        (["1", "NA", '"1,234"'], "integer", [1, None, 1234]),
        (["1.0", "2"], "real", [1.0, 2.0]),
        (["007", "8"], "text", ["007", "8"]),
        (["12345678901234567", "8"], "text", ["12345678901234567", "8"]),
        (["2 km", "3 km"], "text", ["2 km", "3 km"]),
        (["1", "2", "many"], "text", ["1", "2", "many"]),
        (["True", "false"], "boolean", [True, False]),
    ],
)
def test_a_column_gets_the_type_that_loses_nothing(read, cells, kind, values):
    text = "x,y,r,extra\n" + "".join(f"{i},0,1,{cell}\n" for i, cell in enumerate(cells))
    column = SceneTable(read(text).scene).cells(3)
    assert column.kind == kind
    assert np.array(column.values(), object)[column.codes].tolist() == values


def test_a_length_is_turned_into_the_unit_of_the_sizes_also_in_a_saved_scene(read, tmp_path):
    rows = "".join(f"{i};0;{i},5\n" for i in range(10))
    save_scene(path := tmp_path / "a.json", read("lon;lat;diam_km\n" + rows).scene, Settings())
    scene = filtered(load(path).scene, Filters(where("diam_km<=1500m")))
    assert (len(scene), scene.filters.conditions) == (2, where("diam_km<=1,5"))
    assert str(summarise(scene, 2)) == "numbers from 0,5 to 9,5 km"


def test_a_length_is_refused_where_the_unit_of_the_sizes_is_in_doubt(read):
    other_cells = read("lon,lat,radius_m\n1,1,2 km\n2,2,3 km\n").scene
    for scene in read(TOWERS, scale=10).scene, read(TOWERS).scene.scaled(10), other_cells:
        with pytest.raises(ValueError, match="not a plain number"):
            filtered(scene, Filters(where(f"{scene.origin.roles['radius'] + 1}<20km")))
