import json
from pathlib import Path

import numpy as np
import pytest

from algorithms import Disks, densest, trace
from algorithms.solver import ALGORITHMS
from tests.algorithms.scenes import PATHS, answer, awkward, solve
from viewer.files import ReadOptions, load_text

CASES = json.loads((Path(__file__).parents[1] / "cases.json").read_text())["scenes"]
TRIANGLE = Disks([0, 1, 0], [0, 0, 1], [1, 1, 1])


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_cases_that_other_libraries_got_wrong(case, path):
    text = "\n".join(",".join(map(str, row)) for row in [case["columns"], *case["rows"]])
    scene = path(load_text(text, ReadOptions()).scene.disks)
    for algorithm in ALGORITHMS:
        result = solve(scene, algorithm)
        assert result.density == case["edges"] / max(case["size"], 1)
        if algorithm in ("exact", "auto"):
            assert (result.edges, len(result.members)) == (case["edges"], case["size"])


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("n", [0, 1, 70])
def test_no_touching_pair_gives_the_empty_set(n, algorithm, path):
    scene = path(Disks(np.arange(n), np.zeros(n), np.full(n, 0.4)))
    assert answer(solve(scene, algorithm)) == ([], 0, 0, 1)
    assert answer(solve(scene, algorithm, psi=1, samples=5)) == ([], 0, 0, 1)


@pytest.mark.parametrize("algorithm", ["peel", "sample"])
def test_the_seed_decides_the_run(algorithm):
    disks = awkward("scattered", 150, 0)
    runs = [densest(disks, algorithm, eps=0.5, psi=4, samples=400, seed=s) for s in (1, 1, 2)]
    assert answer(runs[0]) == answer(runs[1]) != answer(runs[2])


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_last_step_is_the_result(algorithm):
    disks = awkward("clusters", 40, 1)
    *_, last = trace(disks, algorithm)
    assert answer(last) == answer(densest(disks, algorithm))


def test_confidence_is_one_only_where_no_chance_is_involved():
    disks = awkward("scattered", 100, 0)
    assert {densest(disks, algorithm).confidence for algorithm in ALGORITHMS} == {1}
    assert densest(disks, "sample", samples=500, delta=0.01).confidence == 0.99
    assert densest(disks, "sample", samples=500, delta=1e-30).confidence < 1


@pytest.mark.parametrize("algorithm", ["peel", "sample"])
def test_a_small_psi_voids_the_bound(algorithm):
    result = densest(awkward("scattered", 200, 0), algorithm, eps=0.5, psi=2, samples=500)
    assert result.upper_bound is None and result.confidence is None


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("extreme", [5e-324, 1e-12, 1 - 1e-16])
def test_eps_and_delta_may_be_extreme(algorithm, extreme):
    assert densest(TRIANGLE, algorithm, eps=extreme, delta=extreme, psi=10**30).density == 1


@pytest.mark.parametrize(
    "name, value",
    [
        *(("eps", value) for value in (0, 1, -0.1, np.nan, "0.1", None)),
        *(("delta", 0), ("delta", 1), ("seed", -1), ("seed", 0.5)),
        *(("psi", 0), ("samples", 0), ("samples", 2.5), ("algorithm", "quick")),
    ],
)
def test_a_bad_argument_is_named_before_any_step(name, value):
    with pytest.raises(ValueError, match=f"{name} must .*but is {value!r}"):
        trace(TRIANGLE, **{name: value})


def test_plain_arrays_are_no_disks():
    with pytest.raises(TypeError, match=r"Disks\(x, y, r\), Boxes.* or Intervals.*, but is a list"):
        densest([[0, 0, 1]])


@pytest.mark.parametrize(
    "columns, message",
    [
        (([0, 1], [0, 1], [1, -2]), r"r\[1\] is -2, but a radius cannot be negative"),
        (([np.nan], [0], [1]), r"x\[0\] is nan"),
        (([0], [np.inf], [1]), r"y\[0\] is inf"),
        (([0], [0], [1e301]), "within"),
        (([0, 1], [0], [1]), "2, 1 and 1 values"),
        ((["far"], [0], [1]), "x must hold real numbers"),
        (([0], [1j], [1]), "y must hold real numbers"),
        (([0], [0], 1), "r must hold one number for each disk"),
    ],
)
def test_bad_disks_are_named(columns, message):
    with pytest.raises(ValueError, match=message):
        Disks(*columns)


def test_disks_keep_a_copy_that_cannot_change():
    x = np.zeros(2)
    disks = Disks(x, x, x)
    x += 1
    assert not disks.x.any()
    with pytest.raises(ValueError, match="read-only"):
        disks.r[0] = 1
