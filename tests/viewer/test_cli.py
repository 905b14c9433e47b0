import gzip
import io
import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from algorithms import Result
from algorithms.paper.reporting import edges_among
from algorithms.progress import report
from algorithms.solver import as_objects
from viewer.cli import commands, main, output
from viewer.cli.arguments import parse
from viewer.files import Length, ReadOptions
from viewer.scene import ALGORITHMS
from viewer.scene.regions import find_regions

TRIANGLE = "name,x,y,r\nfar,40,40,1\nlost,,,\na,0,0,1\nb,1.5,0,1\nc,0.7,1.2,1\n"
SOLVING = "algorithm", "eps", "seed", "delta", "psi", "samples"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run in a folder that holds disks.csv."""
    monkeypatch.chdir(tmp_path)
    Path("disks.csv").write_text(TRIANGLE)

    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


def test_the_answer_for_people(run):
    done = run("solve disks.csv")
    assert (done.status, done.err) == (0, "")
    assert done.out.splitlines() == [
        "Read as comma-separated text in UTF-8.",
        "Place: x from x, y from y, in the plane.",
        "Size: radius from r.",
        "Labels: name.",
        "Skipped 1 row without a place or a size: line 3.",
        "",
        "Density 1: 3 edges on 3 of 4 disks, found by auto.",
        "No subset is denser.",
        "Members: 1 (a), 2 (b), 3 (c).",
    ]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_answer_for_programs(run, algorithm):
    answer = json.loads(run(f"solve disks.csv --json --eps 0.3 --algorithm {algorithm}").out)
    expected = {"disks": 4, "skipped": 1, "size": 3, "edges": 3, "members": [1, 2, 3]}
    assert answer == answer | expected | {"density": 1, "skipped_lines": [3]}
    assert answer["upper_bound"] >= 1 >= answer["confidence"] >= 1 - 1e-6


def test_sums_groups_and_many_members_for_people(run):
    rows = (f"0,0,1,{site},2\n" for site in "abcdefghijkl" for _ in range(2))
    Path("disks.csv").write_text("x,y,r,site,kg\n" + "".join(rows))
    members, total, groups = run("solve disks.csv --by site --sum kg").out.splitlines()[-3:]
    assert members.startswith("Members: 0") and members.endswith("14 more (see --out and --json).")
    assert total == "Sum of kg: 48."
    assert groups == "Groups: a, b, c, d, e, f, g, h, i, j and 2 more."


def test_a_voided_bound_is_said_to_be(run):
    Path("disks.csv").write_text("".join(f"{i / 99},0,1\n" for i in range(99)))
    line = "solve disks.csv --algorithm sample --eps 0.5 --psi 4 --samples 200"
    assert "No bound on the optimum is proven" in run(line).out
    answer = json.loads(run(line + " --json").out)
    assert answer["upper_bound"] is answer["confidence"] is None


def test_an_ignored_option_gets_a_warning(run):
    done = run("solve disks.csv --json --algorithm peel --eps 0.5 --psi 9 --samples 9")
    assert (done.status, done.err) == (0, "Warning: peel ignores --samples.\n")


def test_out_writes_the_original_rows(run):
    assert run("solve disks.csv --out members.csv").status == 0
    assert Path("members.csv").read_text() == "name,x,y,r\na,0,0,1\nb,1.5,0,1\nc,0.7,1.2,1\n"


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_caps_that_cover_the_sphere_are_solved(run, algorithm):
    Path("disks.csv").write_text("lon,lat\n0,0\n90,0\n180,0\n270,0\n0,90\n0,-90\n")
    answer = json.loads(run(f"solve disks.csv --radius 7000km --algorithm {algorithm} --json").out)
    assert (answer["edges"], answer["size"]) == (12, 6)  # an octahedron


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve absent.csv", "absent.csv: there is no such file"),
        ("solve .", "it is a folder"),
        ("solve", "required: FILE"),
        ("solve disks.csv --eps 1", "--eps: '1' is not a number strictly between 0 and 1"),
        ("solve disks.csv --eps nan", "--eps: 'nan'"),
        ("solve disks.csv --seed -1", "--seed: '-1'"),
        ("solve disks.csv --scale 0", "--scale: '0'"),
        ("solve disks.csv --radius 3furlongs", "'furlongs' is no unit"),
        ("solve disks.csv --radius 3 --columns radius=r", "not both"),
        ("solve disks.csv --columns z=1", "'z' is no role"),
        ("solve disks.csv --columns x=east", "no column 'east' for x; the columns are 'name'"),
        ("solve disks.csv --columns x=name", "line 2, column 1 (name): 'far' is not a number"),
        ("solve disks.csv --out disks.csv", "the disks were read from it"),
        ("solve disks.csv --out a.txt", "as .csv or .geojson"),
        ("solve disks.csv --out a.geojson", "these disks are planar"),
        ("solve disks.csv --out absent/a.csv", "its folder does not exist"),
        ("export disks.csv a.png --step 0", "--step: '0'"),
    ],
)
def test_bad_input_gets_one_message(run, line, message):
    done = run(line)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err


def stopping(error, *steps):
    def stopped(*_, **__):
        yield from steps
        raise error

    return stopped


@pytest.mark.parametrize("error", [MemoryError, ValueError, OSError])
def test_a_refusal_to_solve_gets_one_message(run, monkeypatch, error):
    monkeypatch.setattr(commands, "trace", stopping(error("too many pairs")))
    done = run("solve disks.csv --json")
    assert (done.status, done.out, done.err) == (2, "", "densedisks: too many pairs\n")


def test_ctrl_c_keeps_the_best_answer_so_far(run, monkeypatch):
    bounded = SimpleNamespace(best=Result(np.array([1, 2]), 1, 1.25, 1.0))
    monkeypatch.setattr(commands, "trace", stopping(KeyboardInterrupt, bounded, object()))
    done = run("solve disks.csv --json")
    answer = json.loads(done.out)
    assert (done.status, answer["interrupted"]) == (130, True)
    assert (answer["members"], answer["upper_bound"]) == ([1, 2], 1.25)

    monkeypatch.setattr(commands, "trace", stopping(KeyboardInterrupt))
    done = run("solve disks.csv --json")
    assert (done.status, done.out, done.err) == (130, "", "densedisks: interrupted\n")


def test_regions_for_people(run):
    Path("disks.csv").write_text(TRIANGLE + "near,41,40,1\n")
    done = run("solve disks.csv --regions 3 --out regions.csv")
    assert done.out.split("\n\n")[1:] == [
        "2 regions among 5 disks, found by auto:",
        "Region  Disks  Edges  Density  At most     x   y\n"
        "     1      3      3     1.00  optimal   0.7   0\n"
        "     2      2      1     0.50  optimal  40.5  40",
        '"At most" bounds the density of any subset of the disks outside the earlier regions.\n'
        "No two of the other disks touch.\nWrote the members to regions.csv.\n",
    ]
    assert Path("regions.csv").read_text().splitlines()[-1] == "near,41,40,1,2,1"


def test_regions_for_programs_leave_the_other_keys_alone(run):
    line = "solve disks.csv --json --where name!=far"
    answer = json.loads(run(f"{line} --regions 2").out)
    assert answer.pop("regions") == [
        {"size": 3, "edges": 3, "density": 1, "upper_bound": 1, "confidence": 1}
        | {"centre": [0.7, 0], "place": None, "members": [0, 1, 2]}
    ]
    assert answer == json.loads(run(line).out)


def test_ctrl_c_keeps_the_regions_found_so_far(run, monkeypatch):
    def interrupted(*arguments):
        yield next(find_regions(*arguments))
        raise KeyboardInterrupt

    monkeypatch.setattr(commands, "find_regions", interrupted)
    done = run("solve disks.csv --regions 5 --out regions.csv")
    assert (done.status, done.err) == (
        130,
        "densedisks: interrupted; these are the regions found so far\n",
    )
    assert "1 region among 4 disks" in done.out
    assert "No two" not in done.out
    assert len(Path("regions.csv").read_text().splitlines()) == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--regions 0", "not a whole number from 1 up"),
        ("--regions 2 --all-rows", "need --regions and --out"),
        ("--separate", "--separate needs --regions"),
        ("--algorithm best", "'best' (choose from auto"),
        ("--out a.gpkg", "a GeoPackage needs --regions"),
        ("--where size", "'size' is no condition"),
        ("--where size>1", "disks.csv: there is no column 'size'"),
    ],
)
def test_regions_and_filters_that_cannot_apply_are_refused(run, options, message):
    done = run(f"solve disks.csv {options}")
    assert (done.status, message in done.err) == (2, True)


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_at_a_terminal(monkeypatch, terminal):
    monkeypatch.setattr(output, "_BAR_DELAY", 0)
    monkeypatch.setattr(sys, "stderr", shown := io.StringIO())
    shown.isatty = lambda: terminal
    with output.progress_bar():
        report("Pruning", 0.5)
    assert ("############------------]  50%" in shown.getvalue()) == terminal
    assert shown.getvalue().endswith("   \r") == terminal  # wiped


def test_export_passes_on_only_what_was_given(run, monkeypatch):
    from viewer import export

    calls = []
    monkeypatch.setattr(
        export, "export_file", lambda *a, **k: calls.append((*a, k)) or ([a[1]], "")
    )
    assert run("export disks.csv a.svg --step 2 --theme dark --seed 0 --scale 2").status == 0
    [(loaded, out, wishes, named)] = calls
    assert (loaded.scene.values(0), out) == ((40, 40, 2), Path("a.svg"))
    assert wishes == export.ExportOptions(step=2, theme="dark")
    assert named == dict.fromkeys((*SOLVING, "provable", "view")) | {"seed": 0}


def test_the_window_gets_the_file_and_the_options(run, monkeypatch):
    calls = []
    app = SimpleNamespace(run=lambda *given: calls.append(given) or 7)
    monkeypatch.setitem(sys.modules, "viewer.window.app", app)
    assert run("disks.csv --radius 25km --body mars").status == 7
    assert calls == [(Path("disks.csv"), ReadOptions(radius=Length(25, "km"), body="mars"))]


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is always a display")
@pytest.mark.parametrize(("line", "answer"), [("disks.csv", "Density 1: "), ("", "Density ")])
def test_with_no_display_the_answer_is_printed(run, monkeypatch, line, answer):
    for name in "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM":
        monkeypatch.delenv(name, raising=False)
    done = run(line)
    assert (done.status, "no display" in done.err, answer in done.out) == (0, True, True)


def test_help_and_version(run):
    assert "--merge-duplicates" in run("solve --help").out
    assert "densedisks export FILE OUT" in run("--help").out
    assert run("--version").out.startswith("densedisks 0.")


def test_solve_reads_a_pipe_in_any_locale_and_imports_no_qt():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "viewer", "solve", "-"],
        input=gzip.compress(TRIANGLE.replace("\na,", "\n東京,").encode()),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        check=True,
    )
    assert b"3 edges on 3 of 4 disks" in done.stdout
    assert b"numpy" in done.stderr
    assert b"PySide6" not in done.stderr and b"numba" not in done.stderr


DATA = os.environ.get("DENSEDISKS_DATA")
KNOWN = json.loads(Path(DATA, "answers.json").read_text()) if DATA else []


@pytest.mark.skipif(not DATA, reason="DENSEDISKS_DATA names no folder of files with answers.json")
@pytest.mark.parametrize("known", KNOWN, ids=[f"{k['file']} {k['options']}" for k in KNOWN])
def test_public_files_have_their_known_answers(capsys, known):
    file = str(Path(DATA, known["file"]))
    assert main(["solve", file, "--algorithm", "exact", "--json", *known["options"].split()]) == 0
    answer = json.loads(capsys.readouterr().out)
    compared = known.keys() - {"file", "options", "pairs"}
    assert {key: answer[key] for key in compared} == {key: known[key] for key in compared}
    if "pairs" in known:
        disks = commands._load(parse(["solve", file, *known["options"].split()])).scene.disks
        assert edges_among(as_objects(disks), np.arange(len(disks))) == known["pairs"]
