import json

import pytest

from viewer.cli import main

# The second is filtered out, and the third and fourth are merged into the first.
RELEASES = """\
lon,lat,radius_m,site,kg,year
0,0,900,a,1,2019
0,0,900,a,5000,2018
0,0,900,a,20,2019
0,0,900,b,300,2019
0.001,0,900,a,NA,2019
9,9,900,a,7,2019
"""


@pytest.fixture
def solve(tmp_path, capsys):
    def solve(*flags, status=0):
        (path := tmp_path / "releases.csv").write_text(RELEASES)
        assert main(["solve", str(path), "--json", "--where", "year=2019", *flags]) == status
        out, err = capsys.readouterr()
        return err if status else json.loads(out)

    return solve


def test_totals_include_the_merged_rows(solve, tmp_path):
    out = tmp_path / "out.geojson"
    flags = "--merge-duplicates", "--sum", "KG", "--regions", "1", "--outlines", "--out", str(out)
    answer = solve(*flags)
    assert answer["sums"] == answer["regions"][0]["sums"] == {"kg": 321}
    assert json.loads(out.read_text())["features"][-1]["properties"]["sum_kg"] == 321
    assert solve("--merge-duplicates", "--sum", "kg", "--by", "site")["sums"] == {"kg": 21}


def test_merging_warns_of_the_values_that_it_drops(solve):
    (warning,) = solve("--merge-duplicates")["warnings"]
    assert "left out 2 rows, with other values of kg." in warning
    assert solve("--merge-duplicates", "--where", "kg!=20", "--by", "site")["warnings"] == []


def test_a_column_of_text_has_no_total(solve):
    assert "site cannot be added up, since it holds 'a'" in solve("--sum", "site", status=2)
