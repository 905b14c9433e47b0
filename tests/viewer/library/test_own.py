import json
import runpy
from pathlib import Path

import numpy as np
import psutil
import pytest

import densedisks as dd
from algorithms.progress import Cancelled, watching
from viewer.bundled import ASSETS
from viewer.cli import main
from viewer.files import load
from viewer.files.examples import example
from viewer.library import isolated, scoring
from viewer.library.own import Program

SOLUTIONS, SCENE = Path(__file__).with_name("solutions"), str(ASSETS / "examples/figure-1.json")
DISKS = dd.Disks([0, 1, 0, 9, 10], [0, 0, 1, 0, 0], 1)


@pytest.fixture
def write(tmp_path):
    def written(*body):
        lines = ["def algorithm(shapes):", *(f"    {line}" for line in body)]
        (path := tmp_path / "mine.py").write_text("\n".join(lines))
        return path

    return written


def test_the_answer_is_the_first_densest_set_as_it_was_when_yielded():
    def algorithm(shapes):
        yield (3, 4)
        yield []
        yield (held := {2, 1, 0}), "a triangle"
        held.clear()
        yield np.array([0, 0, 1], np.uint8)
        yield range(len(shapes))

    *steps, result = dd.trace(DISKS, algorithm)
    assert [step.edges for step in steps] == [1, 0, 3, 1, 4]
    assert result.members.tolist() == dd.densest(DISKS, algorithm).rows.tolist() == [0, 1, 2]
    assert result.upper_bound is None


@pytest.mark.parametrize(
    "line, message",
    [
        ("yield 1 / 0", "line 3: ZeroDivisionError: division by zero"),
        ("yield shapes.neighbours(99)", "line 3: IndexError"),
        ("yield [0, 5]", "line 3: it yielded 5, but the indices run from 0 to 4"),
        ("yield [-1], 'text'", "line 3: it yielded -1"),
        ("yield 3", "line 3: yield a collection of indices, not 3"),
        ("yield [0.5]", "line 3: yield a collection of indices"),
        ("yield shapes.x > 0", "for a mask, yield numpy.flatnonzero(mask)"),
        ("return {0, 1}", "line 1: the algorithm must yield its sets"),
        ("yield exit()", "line 3: SystemExit"),
        ("yield (", "line 3: SyntaxError"),
    ],
)
def test_a_fault_names_the_file_and_the_line(write, capsys, line, message):
    path = write("pass", line.replace("exit()", "__import__('sys').exit()"))
    assert main(["solve", SCENE, "--algorithm", str(path)]) == 2
    assert message in (said := capsys.readouterr().err) and f"{path}, line" in said


def test_solve_gives_the_optimum_as_the_bound_and_keeps_prints_out_of_the_json(write, capsys):
    path = write("print('hello')", "yield range(5)")
    assert main(["solve", SCENE, "--algorithm", str(path), "--json"]) == 0
    out, err = capsys.readouterr()
    answer = json.loads(out)
    assert [answer[key] for key in ("algorithm", "density", "upper_bound")] == [
        "mine.py",
        1.2,
        1.25,
    ]
    assert err == "hello\n"


def test_an_interrupted_solve_keeps_the_best_so_far(write, capsys):
    path = write("yield range(5)", "raise KeyboardInterrupt")
    assert main(["solve", SCENE, "--algorithm", str(path)]) == 130
    assert "Score: at least 96% of the optimum." in capsys.readouterr().out


def test_export(write, tmp_path, qapp):
    path, out = write("print('hello')", "yield range(5), 'All {five}'"), tmp_path / "run.svg"
    assert main(["export", SCENE, str(out), "--step", "1", "--algorithm", str(path)]) == 0
    assert "All {five}" in out.read_text("utf-8")


def test_an_endless_loop_is_stopped_with_its_process(write, tmp_path):
    def stop_once_it_loops(*_):
        if mark.exists():
            raise Cancelled

    mark = tmp_path / "looping"
    path = write(f"open({str(mark)!r}, 'w').close()", "while True: pass", "yield []")
    before = psutil.Process().children()
    with watching(stop_once_it_loops):
        assert isolated.run_isolated(Program.of_file(path), example("figure-1").scene).stopped
    assert psutil.Process().children() == before


def test_a_flood_is_cut_off_and_a_crash_is_told(write, monkeypatch):
    monkeypatch.setattr(isolated, "MAX_STEPS", 50)
    scene = example("figure-1").scene
    outcome = isolated.run_isolated(Program.of_file(write("while True: yield range(5)")), scene)
    assert (len(outcome.sets), outcome.flooded, outcome.result.edges) == (50, True, 6)
    outcome = isolated.run_isolated(
        Program.of_file(write("yield [0]", "import os; os._exit(1)")), scene
    )
    assert len(outcome.sets) == 1 and "its process ended" in str(outcome.fault)


@pytest.mark.parametrize(
    "path, worst",
    [
        (SOLUTIONS / "one_at_a_time.py", "92.4%"),
        (SOLUTIONS / "many_at_a_time.py", "76.3%"),
        (SOLUTIONS / "with_a_memory.py", "100%"),
    ],
    ids=lambda value: getattr(value, "stem", value),
)
def test_the_exercises_can_be_solved(path, worst, tmp_path, capsys, monkeypatch):
    if worst == "100%":  # twenty passes over the largest scenes take seconds
        small = [each for each in scoring.trial_scenes() if len(each[1].scene) <= 50]
        monkeypatch.setattr("viewer.cli.commands.trial_scenes", lambda: small)
    out = tmp_path / "worst.json"
    assert main(["score", str(path), "--out", str(out)]) == 0
    said = capsys.readouterr().out
    assert f"Worst: {worst}," in said and "Random, seed 20" in said
    shapes, algorithm = dd.read(out), runpy.run_path(str(path))["algorithm"]
    score = dd.densest(shapes, algorithm).density / dd.densest(shapes, "exact").density
    assert 100 * score == pytest.approx(float(worst[:-1]), abs=0.1)
    assert load(out).settings.algorithm == "peel"
