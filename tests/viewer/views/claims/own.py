"""The claims made in the story of a user's own algorithm."""

from functools import cache

from tests.viewer.views.claims.checking import claim, just_below
from tests.viewer.views.claims.inside import fraction
from tests.viewer.views.claims.steps import chained, world
from viewer.library.isolated import Outcome
from viewer.library.own import Fault, Program
from viewer.library.shapes import shapes_in
from viewer.marks import Role
from viewer.scene import Settings
from viewer.views.runs.own import OwnRun

SOURCE = """def algorithm(shapes):
    yield []
    for u in range(min(len(shapes), 4)):
        yield [u, *shapes.neighbours(u)], "Around {a disk}: 7" * (u % 2)
    yield range(len(shapes))
"""


@cache
def own_steps():
    """Of runs that end in every way, early or late."""
    steps, program = [], Program("mine.py", "mine.py", SOURCE)
    endings = {}, {"stopped": True}, {"stopped": True, "flooded": True}
    for facts, truth in map(world, (0, 3, 4, 12, 13)):
        *sets, _ = program.steps(shapes_in(facts.scene))
        for ending in (*endings, {"fault": Fault("mine.py", 3, "KeyError: 9")}):
            for count in 0, 1, len(sets):
                run = OwnRun(facts, program, Outcome(tuple(sets[:count]), **ending))
                steps += chained(run.story(), truth, run.recording, Settings())
    return steps


def densities(step):
    return [step.truth.density(each.in_play) for each in step.earlier()][::-1]


@claim("own.held")
def held(step):
    due, code = fraction(step.truth, step.in_play), step.frame.code
    assert code.lines[code.current].strip().startswith("yield")
    best = max([due["density"], *densities(step)])
    return due | {"best": best, "sentence": "Around {a disk}: 7"}


@claim("own.fault")
def fault(step):
    assert step.frame.code.current == 2
    return {"fault": "mine.py, line 3: KeyError: 9"}


@claim("own.none")
def none(step):
    assert not any(densities(step))
    return {"steps": len(densities(step))}


@claim("own.score")
def score(step):
    due, earlier = fraction(step.truth, step.having(Role.ANSWER)), densities(step)
    assert due["density"] == max(earlier)
    assert (step.frame.code.current is None) == step.frame.headline.startswith("Stopped")
    share = just_below(100 * due["density"] / step.truth.optimum)
    return due | {"share": share, "steps": len(earlier), "step": earlier.index(max(earlier)) + 1}
