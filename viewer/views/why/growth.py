"""The same disks with growing radii: the edges multiply, and the paper's work and draws do not."""

import json
from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from hashlib import sha256
from itertools import product, zip_longest

import numpy as np

from algorithms import progress, work
from algorithms.arrays import Floats
from algorithms.paper.sampling import Sampled
from algorithms.shapes.base import Shapes
from algorithms.solver import ALGORITHMS, as_objects, last_result
from algorithms.steps import Options
from viewer.bundled import ASSETS
from viewer.marks import (
    Code,
    Frame,
    Marks,
    Meter,
    Role,
    Style,
    Words,
    assign_roles,
    in_turn,
    say,
    texts,
)
from viewer.marks.argument import Claim, argument
from viewer.marks.charts import Axes, plot
from viewer.scene import Scene, Settings
from viewer.scene.figures import Figures
from viewer.scene.settings import DRAWS_PER_DISK
from viewer.views import drawing
from viewer.views.facts import SceneFacts, written
from viewer.views.story import Query, Story, StoryStep
from viewer.views.why.part import on_part, part_of
from viewer.wording import counted, share, size

TOUCHING = (0.01, 0.04, 0.1, 0.2, 0.35, 0.55, 0.75, 0.95)  # fractions of all pairs
SMALL_PSI = 8  # a larger one moves the crossing to scenes that take minutes
DISKS_DRAWN = 12
MAX_GROWN, MAX_SOLVED, MAX_LISTED = 10_000, 400, 200  # size limits; above them, a subset is shown
MEASURED = {"sample": ("sampling", Role.SAMPLE), "peel": ("peeling", Role.ANSWER)}
STORED_COSTS = ASSETS / "lessons" / "savings.json"
EDGE_LINES = (
    "any two {disks} may touch",
    "so n {disks} have up to n(n−1)/2 edges",
)
WORK_LINES = (
    "work ← calls to the reporter",
    " + touching pairs that it reports",
    "listing reports all m pairs",
    "the paper gives up on long reports",
    "so its work follows n, not m",
)
DRAW_LINES = (
    "the optimum has k {disks}, k·d edges",
    "it expects r·k·d/m of the r draws",
    "d ≥ m/n, since all {disks} are a set",
    "so it expects at least k·r/n draws",
    "m has cancelled",
)

Series = tuple[str, Role, Floats]  # values that are NaN are not known yet


@dataclass(frozen=True, eq=False)
class Grown:
    """The disks with every radius times `factor`, and the number of edges that they have then."""

    factor: float
    disks: Figures
    m: int

    @cached_property
    def objects(self) -> Shapes:
        return as_objects(self.disks.shapes)

    @property
    def label(self) -> str:
        factor = f"{self.factor:.2g}" if self.factor < 10 else f"{self.factor:,.0f}"
        return f"{self.disks.size_noun.plural} × {factor}"


def edges_story(facts: SceneFacts, _: Settings, __: Query) -> Story:
    part = part_of(facts, MAX_LISTED)
    return on_part(_slider(_grow(part.scene.disks), _edges), part, facts)


def draws_story(facts: SceneFacts, settings: Settings, _: Query) -> Story:
    part = part_of(facts, MAX_SOLVED)
    grown = _grow(part.scene.disks)
    options = Options(settings.eps, settings.seed, samples=DRAWS_PER_DISK * part.n)
    runs = np.transpose([_sample(scene.objects, options) for scene in grown])
    return on_part(_slider(grown, partial(_draws, *runs)), part, facts)


def savings_story(facts: SceneFacts, settings: Settings, _: Query) -> Story:
    """The story has a new draft after each measured run, so the plot fills in while it is read."""
    part = part_of(facts, MAX_GROWN)
    samples = DRAWS_PER_DISK * max(part.n, 1)
    options = Options(settings.eps, settings.seed, psi=SMALL_PSI, samples=samples)
    fingerprint = _fingerprint(part.scene.disks, options)
    grown = _grow(part.scene.disks, _stored(fingerprint).get("edges", ()))
    costs = _kept_costs(fingerprint, len(grown))
    # A whole line at a time, and from the right, so that the slow runs on few edges come last.
    runs = list(product(MEASURED, reversed(range(len(grown)))))

    def draft() -> Story:
        story = on_part(
            _slider(grown, partial(_savings, deepcopy(costs), options.eps)), part, facts
        )
        pending = [done for done, (name, index) in enumerate(runs) if np.isnan(costs[name][index])]
        return replace(story, improve=partial(measure, pending[0])) if pending else story

    def measure(done: int) -> Story:
        name, index = runs[done]
        with work.counting() as tally, progress.within("Counting the work", done / len(runs)):
            last_result(ALGORITHMS[name](grown[index].objects, options))
        costs[name][index] = tally.queries + tally.pairs
        return draft()

    return draft()


def _fingerprint(disks: Figures, options: Options) -> str:
    """A hash of the inputs, in single precision since the last digits may differ by platform."""
    numbers = np.stack(disks.columns).astype("<f4").tobytes()
    return sha256(f"{disks.name} {options}".encode() + numbers).hexdigest()[:16]


def _stored(fingerprint: str) -> dict[str, list[int]]:
    """Precomputed edge counts and costs for the course's scene, whose runs take half a minute."""
    return dict(json.loads(STORED_COSTS.read_text("utf-8")).get(fingerprint, {}))


@lru_cache(4)
def _kept_costs(fingerprint: str, count: int) -> dict[str, Floats]:
    """The costs, NaN unless stored. Callers fill the cached arrays, so a revisit costs nothing."""
    stored = _stored(fingerprint)
    return {name: np.array(stored.get(name, [np.nan] * count), float) for name in MEASURED}


def _grow(disks: Figures, known_edges: Sequence[int] = ()) -> list[Grown]:
    u, v = np.random.default_rng(0).choice(len(disks), (2, 50_000 if len(disks) else 0))
    growth = disks.growth_to_touch(u, v)
    movable = (growth > 0) & np.isfinite(growth)
    if not movable.any():
        raise ValueError(
            f"Growing changes nothing without {disks.noun.plural} that have size and lie apart."
        )
    grown, everything = {}, np.arange(len(disks))
    for factor, m in zip_longest(np.quantile(growth[movable], TOUCHING).tolist(), known_edges):
        larger = type(disks)(*disks.scaled(disks.parts, factor))
        m = m or int(as_objects(larger.shapes).index(everything).count(everything).sum()) // 2
        if m:
            grown[m] = Grown(factor, larger, m)
    return list(grown.values())


def _slider(grown: list[Grown], frame: Callable[[list[Grown], int], Frame]) -> Story:
    steps = [StoryStep(scene.label, partial(frame, grown, at)) for at, scene in enumerate(grown)]
    least_changed = int(np.argmin([abs(np.log(scene.factor)) for scene in grown]))
    return Story(steps, is_slider=True, opening=least_changed)


def _frame(scene: Grown, marks: Sequence[Marks], words: Words, code: Code) -> Frame:
    """A frame with every centre but only a few of the disks, since all would form a blot."""
    disks, n, noun = scene.disks, len(scene.disks), scene.disks.noun
    few = np.arange(0, n, max(n // DISKS_DRAWN, 1))[:DISKS_DRAWN]
    shapes = drawing.shapes(assign_roles(n, Role.ACTIVE)).only(few)
    return Frame(
        (shapes, drawing.nodes(np.arange(n), Role.ACTIVE), *marks),
        seconds=1.2,
        scene=Scene(disks),
        words=words,
        code=code.about(noun),
        legend={Role.ACTIVE: f"{len(few)} of the {noun.count(n)}, and all their centres"},
        values=written(n=n, m=scene.m),
    )


def _plot(title: str, m: Floats, lines: Sequence[Series], at: int) -> tuple[Axes, list[Marks]]:
    """Lines over the number of edges, with a dot on each where the slider stands."""
    axes, marks = plot(title, "edges, m", m[-1], 1.1 * float(np.nanmax([y for *_, y in lines])))
    slider, _ = axes.upright("slider", m[at], "", Role.NOTE)
    below_key = replace(slider, to=axes.at(m[at], axes.y[1]))
    marks += [axes.key([line[:2] for line in lines]), below_key]
    for name, role, y in lines:
        marks.append(axes.curve(name, m, y, role)[0])
        if np.isfinite(y[at]):
            marks.append(axes.dots(name, m[at], y[at], role, 5.5))
    return axes, marks


def _edges(grown: list[Grown], at: int) -> Frame:
    scene, n, noun = grown[at], len(grown[at].disks), grown[at].disks.noun
    numbers, graph = len(scene.disks.fields), scene.objects.all_pairs()
    words = say(
        noun,
        "growth.edges",
        "The same {n:disk} now have {m:edge}.",
        "Any method that lists the edges pays for every one, however clever it is afterwards.",
        n=n,
        m=scene.m,
    )
    claims = (
        Claim(f"To write down the {noun.plural}", counted(numbers * n, "number"), Role.ACTIVE),
        Claim("To list the edges", counted(scene.m, "pair"), Role.FOCUS),
        Claim("If all were to touch", counted(n * (n - 1) / 2, "pair"), Role.FOCUS),
    )
    chart = argument("The cost", claims, f"Twice the {noun.plural} can have four times the edges.")
    edges = replace(
        drawing.lines("edges", graph.u, graph.v, Role.FOCUS), size=0.6 if scene.m > 500 else 1.2
    )
    # An edge appears about when its ends have grown enough to touch.
    factors = grown[max(at - 1, 0)].factor / scene.factor, 1
    turns = np.interp(np.nan_to_num(scene.disks.growth_to_touch(graph.u, graph.v)), factors, (0, 1))
    code = Code("Too many edges", (f"{{a_disk}} is {numbers} numbers", *EDGE_LINES))
    return _frame(scene, [edges.growing(in_turn(turns, 0.1, 1, 0.25)), *chart], words, code)


def _savings(costs: dict[str, Floats], eps: float, grown: list[Grown], at: int) -> Frame:
    n, m = len(grown[0].disks), np.array([scene.m for scene in grown], float)
    lines = [("listing", Role.FOCUS, m + n), *((*MEASURED[key], costs[key]) for key in MEASURED)]
    known = [(name, role, int(y[at])) for name, role, y in lines if np.isfinite(y[at])]
    headline = "Work at m = {m}: " + ", ".join(f"{name} {{{name}}}" for name, *_ in known) + "."
    if any(np.isnan(cost).any() for cost in costs.values()):
        headline += " More is being measured…"
    each, reason = {name: size(cost) for name, _, cost in known}, _who_wins(lines, at)
    words = say(
        grown[at].disks.noun, "growth.savings", headline, reason, m=size(grown[at].m), **each
    )
    axes, marks = _plot("Counted work", m, lines, at)
    crossings = [_crossing(m, y - m - n) for *_, y in lines[1:]]
    if len(x := np.sort([each for each in crossings if each])):
        marks.append(axes.dots("crossings", x, x + n, Role.FOCUS, 5.5, Style.HOLLOW))
        beside = axes.at(x[0], x[0] + n, 8, -16)
        marks.append(texts("crossing", beside, "crossing", style=Style.LEFT | Style.BACKED))
    return replace(
        _frame(grown[at], marks, words, Code("What it saves", WORK_LINES)),
        meters=tuple(Meter(name.title(), cost, "", role, size(cost)) for name, role, cost in known),
        meters_title="Calls + pairs listed",
        notice=f"Teaching sizes: ε = {eps:g}, ψ = {SMALL_PSI}, {DRAWS_PER_DISK * n:,} draws. "
        "At the proofs' sizes the lines cross far later.",
    )


def _crossing(m: Floats, excess: Floats) -> float | None:
    """The m from which a line stays below listing, if any. `excess` is its cost minus listing's."""
    costlier = np.flatnonzero(~(excess < 0))
    if np.isnan(excess).any() or not len(costlier) or costlier[-1] == len(m) - 1:
        return None
    last = costlier[-1]
    return float(np.interp(0, -excess[last : last + 2], m[last : last + 2]))


def _who_wins(lines: Sequence[Series], at: int) -> str:
    costs = np.array([y for *_, y in lines])
    if np.isnan(costs).any():
        return "Each point is a real run, and the rest are on their way."
    if (costs.argmin(axis=0) == 0).all():
        return "On these {disks} listing always wins. The lines cross where there are more {disks}."
    if costs[:, at].argmin() == 0:
        return "Here listing wins: the paper pays for each {disk}, however few edges there are."
    return "Here the paper wins: listing pays for every edge, and the paper only for each {disk}."


def _sample(objects: Shapes, options: Options) -> tuple[float, float, float]:
    """The optimum's density, its draws for each member, and the density that sampling finds."""
    optimum = last_result(ALGORITHMS["exact"](objects, options))
    steps = list(ALGORITHMS["sample"](objects, options))
    drawn = next(step for step in steps if isinstance(step, Sampled))
    inside = np.isin([drawn.u, drawn.v], optimum.members).all(axis=0).sum()
    return optimum.density, inside / len(optimum.members), last_result(iter(steps)).density


def _draws(optimum: Floats, got: Floats, found: Floats, grown: list[Grown], at: int) -> Frame:
    scene, quality = grown[at], share(found[at], optimum[at])
    r, title = DRAWS_PER_DISK * len(scene.disks), "The optimum, per member"
    words = say(
        scene.disks.noun,
        "growth.draws",
        "{m:edge}, and the same {r:draw} find {share} of the optimum.",
        "More edges make each one rarer in the sample, but the optimum has more of them too. "
        "It expects at least {least} draws for each member, and got {got}.",
        m=scene.m,
        r=r,
        share=quality,
        least=DRAWS_PER_DISK,
        got=got[at],
    )
    lines = ("its edges", Role.OPTIMUM, optimum), ("its draws", Role.SAMPLE, got)
    _, marks = _plot(title, np.array([each.m for each in grown]), lines, at)
    frame = _frame(scene, marks, words, Code("Why not m", DRAW_LINES))
    return replace(
        frame,
        meters=tuple(Meter(name.capitalize(), y[at], "", role) for name, role, y in lines),
        meters_title=title,
        notice="Teaching size: fewer draws than the proof needs.",
        values={**frame.values, "draws": f"{r:,}", "share": quality},
    )
