"""The same disks with growing radii: the edges multiply, and the paper's work and draws do not."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import product

import numpy as np

from algorithms import progress, work
from algorithms.arrays import Floats, Ints
from algorithms.paper.sampling import Sampled
from algorithms.shapes.base import Shapes
from algorithms.solver import ALGORITHMS, as_objects, last_result
from algorithms.steps import Options, Result
from viewer.marks.frame import (
    Argument,
    Claim,
    Code,
    Edges,
    Frame,
    Meter,
    Plot,
    Role,
    Series,
    assign_roles,
)
from viewer.scene import Scene
from viewer.scene.figures import Figures
from viewer.views.runs.recording import teaching_samples
from viewer.views.story import Story, StoryStep
from viewer.wording import counted, decimal, share, size

TOUCHING = (0.01, 0.04, 0.1, 0.2, 0.35, 0.55, 0.75, 0.95)  # shares of all pairs
SMALL_PSI = 8  # a larger one moves the crossing to scenes that take minutes
DISKS_DRAWN = 12
MEASURED = {"sample": ("sampling", Role.SAMPLE), "peel": ("peeling", Role.ANSWER)}
EDGE_LINES = (
    "any two disks may touch",
    "so n disks have up to n(n−1)/2 edges",
)
WORK_LINES = (
    "work ← calls to the reporter",
    " + touching pairs that it reports",
    "listing reports all m pairs",
    "the paper gives up on long reports",
    "so its work follows n, not m",
)
DRAW_LINES = (
    "the optimum has k disks, k·d edges",
    "it expects r·k·d/m of the r draws",
    "d ≥ m/n, since all disks are a set",
    "so it expects at least k·r/n draws",
    "m has cancelled",
)


@dataclass(frozen=True, eq=False)
class Grown:
    """The disks with every radius times `factor`, and the number of edges that they have then."""

    factor: float
    disks: Figures
    objects: Shapes
    m: int

    @property
    def label(self) -> str:
        return f"radii × {self.factor:.2g}" if self.factor < 10 else f"radii × {self.factor:,.0f}"


def tell_edges(disks: Figures) -> Story:
    grown = _grow(disks)
    return _dial(grown, partial(_edges, grown))


def tell_savings(disks: Figures, eps: float, seed: int) -> Iterator[Story]:
    """A story after each measured run, so that the plot fills in while it is read."""
    grown = _grow(disks)
    options = Options(eps, seed, psi=SMALL_PSI, samples=teaching_samples(len(disks)))
    costs = _kept_costs(
        disks.name.encode() + np.stack(disks.columns).tobytes(), options, len(grown)
    )

    def so_far() -> Story:
        known = {name: cost.copy() for name, cost in costs.items()}
        return _dial(grown, partial(_savings, grown, known, eps))

    yield so_far()
    # A whole line at a time, and from the right, so that the slow runs on few edges come last.
    runs = list(product(MEASURED, reversed(range(len(grown)))))
    for done, (name, place) in enumerate(runs):
        if np.isnan(costs[name][place]):
            with work.counting() as tally, progress.within("Counting the work", done / len(runs)):
                last_result(ALGORITHMS[name](grown[place].objects, options))
            costs[name][place] = tally.queries + tally.pairs
            yield so_far()


@lru_cache(4)
def _kept_costs(disks: bytes, options: Options, count: int) -> dict[str, Floats]:
    """Blank at first. They are filled in place, so that coming back to a scene costs nothing."""
    return {name: np.full(count, np.nan) for name in MEASURED}


def tell_draws(disks: Figures, eps: float, seed: int) -> Story:
    grown, options = _grow(disks), Options(eps, seed, samples=teaching_samples(len(disks)))
    runs = [_draws_in_optimum(scene, options) for scene in grown]
    return _dial(grown, partial(_draws, grown, runs))


def _grow(disks: Figures) -> list[Grown]:
    u, v = np.random.default_rng(0).choice(len(disks), (2, 50_000 if len(disks) else 0))
    growth = disks.growth_to_touch(u, v)
    movable = (growth > 0) & np.isfinite(growth)
    if not movable.any():
        raise ValueError("Growing changes nothing without disks that have size and lie apart.")
    grown, everything = {}, np.arange(len(disks))
    for factor in np.quantile(growth[movable], TOUCHING).tolist():
        larger = type(disks)(*disks.scaled(disks.parts, factor))
        objects = as_objects(larger.shapes)
        if m := int(objects.index(everything).count(everything).sum()) // 2:
            grown[m] = Grown(factor, larger, objects, m)
    return list(grown.values())


def _dial(grown: list[Grown], frame: Callable[[int], Frame]) -> Story:
    beats = (StoryStep(scene.label, partial(frame, at)) for at, scene in enumerate(grown))
    least_changed = int(np.argmin([abs(np.log(scene.factor)) for scene in grown]))
    return Story(beats, is_slider=True, opening=least_changed)


def _picture(scene: Grown, headline: str, reason: str, code: Code) -> Frame:
    """Every centre, and a few of the disks: all of them would be one blot."""
    disks, n = scene.disks, len(scene.disks)
    drawn = np.arange(0, n, max(n // DISKS_DRAWN, 1))[:DISKS_DRAWN]
    return Frame(
        assign_roles(n, Role.ACTIVE),
        {Role.ACTIVE: f"{len(drawn)} of the {n:,} disks, and all their centres"},
        headline,
        reason,
        code,
        scene=Scene(disks),
        plain=1,
        still_drawn=drawn,
        values={"n": f"{n:,}", "m": f"{scene.m:,}"},
    )


def _edges(grown: list[Grown], at: int) -> Frame:
    scene, n = grown[at], len(grown[at].disks)
    numbers = len(scene.disks.fields)
    graph, headline = scene.objects.all_pairs(), f"The same {n:,} disks now have "
    reason = "Any method that lists the edges pays for every one, however clever it is afterwards."
    claims = (
        Claim("To write down the disks", counted(numbers * n, "number"), Role.ACTIVE),
        Claim("To list the edges", counted(scene.m, "pair"), Role.FOCUS),
        Claim("If all were to touch", counted(n * (n - 1) / 2, "pair"), Role.FOCUS),
    )
    code = Code("Too many edges", (f"a disk is {numbers} numbers", *EDGE_LINES))
    return replace(
        _picture(scene, f"{headline}{counted(scene.m, 'edge')}.", reason, code),
        edges=(Edges(graph.u, graph.v, Role.FOCUS, 0.6 if scene.m > 500 else 1.2),),
        chart=Argument("The cost", claims, "Twice the disks can have four times the edges."),
    )


def _savings(grown: list[Grown], costs: dict[str, Floats], eps: float, at: int) -> Frame:
    n, m = len(grown[0].disks), np.array([scene.m for scene in grown], float)
    lines = [Series("listing", Role.FOCUS, m, m + n)]
    lines += [Series(name, role, m, costs[key]) for key, (name, role) in MEASURED.items()]
    known = [line for line in lines if np.isfinite(line.y[at])]
    parts = ", ".join(f"{line.name} {size(int(line.y[at]))}" for line in known)
    headline = f"Work at m = {size(grown[at].m)}: {parts}."
    if any(np.isnan(cost).any() for cost in costs.values()):
        headline += " More is being measured…"
    crossings = tuple(x for line in lines[1:] if (x := _crossing(m, line.y - m - n)))
    frame = _picture(grown[at], headline, _who_wins(lines, at), Code("What it saves", WORK_LINES))
    top = 1.1 * float(np.nanmax([line.y for line in lines]))
    return replace(
        frame,
        chart=Plot("Counted work", "edges, m", tuple(lines), m[-1], top, m[at], crossings),
        meters=tuple(Meter(s.name.title(), s.y[at], "", s.role, size(int(s.y[at]))) for s in known),
        meters_title="Calls + pairs listed",
        notice=f"Teaching sizes: ε = {eps:g}, ψ = {SMALL_PSI}, {teaching_samples(n):,} draws. "
        "At the proofs' sizes the lines cross far later.",
    )


def _crossing(m: Floats, excess: Floats) -> float | None:
    """Where the plotted line falls below listing for good, if it does."""
    dearer = np.flatnonzero(~(excess < 0))
    if np.isnan(excess).any() or not len(dearer) or dearer[-1] == len(m) - 1:
        return None
    last = dearer[-1]
    return float(np.interp(0, -excess[last : last + 2], m[last : last + 2]))


def _who_wins(lines: list[Series], at: int) -> str:
    costs = np.array([line.y for line in lines])
    if np.isnan(costs).any():
        return "Each point is a real run, and the rest are on their way."
    if (costs.argmin(axis=0) == 0).all():
        return "On these disks listing always wins. The lines cross where there are more disks."
    if costs[:, at].argmin() == 0:
        return "Here listing wins: the paper pays for each disk, however few edges there are."
    return "Here the paper wins: listing pays for every edge, and the paper only for each disk."


@dataclass(frozen=True, eq=False)
class _Draws:
    optimum: Result
    found: Result
    total: int
    per_member: float  # of the optimum, counting the draws with both ends in it


def _draws_in_optimum(scene: Grown, options: Options) -> _Draws:
    optimum = last_result(ALGORITHMS["exact"](scene.objects, options))
    steps = list(ALGORITHMS["sample"](scene.objects, options))
    drawn = next(step for step in steps if isinstance(step, Sampled))
    members: Ints = optimum.members
    inside = int((np.isin(drawn.u, members) & np.isin(drawn.v, members)).sum())
    return _Draws(optimum, last_result(iter(steps)), len(drawn.u), inside / len(members))


def _draws(grown: list[Grown], runs: list[_Draws], at: int) -> Frame:
    run, m = runs[at], np.array([scene.m for scene in grown], float)
    quality, n = share(run.found.density, run.optimum.density), len(grown[0].disks)
    headline = (
        f"{counted(grown[at].m, 'edge')}, and the same {counted(run.total, 'draw')} "
        f"find {quality} of the optimum."
    )
    reason = (
        "More edges make each one rarer in the sample, but the optimum has more of them too. "
        f"It expects at least {run.total / n:g} draws for each member, "
        f"and got {decimal(run.per_member)}."
    )
    lines = (
        Series("its edges", Role.OPTIMUM, m, np.array([r.optimum.density for r in runs])),
        Series("its draws", Role.SAMPLE, m, np.array([r.per_member for r in runs])),
    )
    top = 1.1 * max(line.y.max() for line in lines)
    frame = _picture(grown[at], headline, reason, Code("Why not m", DRAW_LINES))
    return replace(
        frame,
        chart=Plot("The optimum, per member", "edges, m", lines, m[-1], top, m[at]),
        meters=tuple(Meter(line.name.capitalize(), line.y[at], "", line.role) for line in lines),
        meters_title="The optimum, per member",
        notice="Teaching size: fewer draws than the proof needs.",
        values={**frame.values, "draws": f"{run.total:,}", "share": quality},
    )
