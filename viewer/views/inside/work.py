"""Where the time goes: the bounds of the two theorems, built up one factor at a time."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.paper.peeling import (
    Pass,
    PeelingPlanned,
    RoundFailed,
    RoundStarted,
    first_round_within,
    peel,
)
from algorithms.paper.sampling import Budget
from algorithms.solvers.depth import deepest
from algorithms.steps import Options
from viewer.marks import (
    Code,
    Frame,
    Mark,
    Marks,
    Meter,
    Picture,
    Points,
    Role,
    Space,
    Style,
    Words,
    assign_roles,
    in_turn,
    texts,
)
from viewer.marks.charts import ONE, Axes, ticks
from viewer.scene import Scene, Settings
from viewer.views import drawing
from viewer.views.degrees import MOST_DOTS
from viewer.views.facts import SceneFacts
from viewer.views.story import Query, Story, StoryStep
from viewer.views.why.part import LISTED, argued
from viewer.wording import size

CHART = Space("scene", margins=(64, 186, 40, 56))
FORMULA = Space("scene", margins=(20, 62, 20, 0))
MOST_PASSES, COPIES = 60, 1000

Factor = tuple[str, str, Role]  # a formula, what it counts, and its colour in the chart
QUERIES: Factor = "n", "queries in a pass", Role.ACTIVE
PASSES: Factor = "1/ε", "full passes in a round", Role.ANSWER
ROUNDS: Factor = "ε⁻¹ log n", "rounds", Role.OPTIMUM
QUERY: Factor = "(ε⁻² + log n) log n", "time for each query", Role.RELATED
DRAWS: Factor = "ε⁻² n log n", "draws", Role.SAMPLE
DRAW: Factor = "(ε⁻² + log log n) log n", "time for each draw", Role.RELATED
PEELING, SAMPLING = (QUERIES, PASSES, ROUNDS, QUERY), (DRAWS, DRAW)
PEELING_LINES = (
    "for each threshold β, from n down:",
    " pass after pass:",
    "  build the tree of reporters",
    "  estimate each {disk}'s degree",
    "  remove those below the threshold",
)
ROUNDS_KEY = "dark: run by this program; pale: repeats, which it skips"
SAMPLING_LINES = ("repeat r times:", " draw an edge, by one query", "solve the sample H")


@dataclass
class Round:
    """The sizes of its passes. The rounds after it, up to `last`, would repeat it."""

    number: int
    last: int
    sizes: list[int] = field(default_factory=list)

    @property
    def queries(self) -> int:
        """With those of its repeats."""
        return sum(self.sizes) * (self.last - self.number + 1)


def work_story(facts: SceneFacts, settings: Settings, _: Query) -> Story:
    return argued(facts, LISTED, lambda part: Story(list(Work(part, settings).steps())))


class Work:
    """Counts a real run of peeling, at the sizes that the proof needs."""

    def __init__(self, facts: SceneFacts, settings: Settings) -> None:
        self.facts, self.say, self.n = facts, facts.say, facts.n
        self.options, self.rounds = Options(settings.eps, settings.seed), list[Round]()
        self.read_only = Scene(facts.scene.disks)  # so that a click on a chart edits nothing
        for step in peel(facts.objects, self.options):
            if isinstance(step, PeelingPlanned):
                self.theta = step.theta
            elif isinstance(step, RoundStarted):
                self.rounds.append(Round(step.number, step.number))
            elif isinstance(step, Pass):
                self.rounds[-1].sizes.append(step.size)
            elif isinstance(step, RoundFailed):
                self.rounds[-1].last = step.last
        self.longest = max(self.rounds, key=lambda each: sum(each.sizes))
        self.last, self.most = self.rounds[-1].last, math.ceil(self.n / self.theta - 1e-6)
        self.draws = Budget(self.n, self.options).provable_samples(exact=True)
        self.levels = math.ceil(math.log2(self.n))

    def steps(self) -> Iterator[StoryStep]:
        frames: dict[str, Callable[[], Frame]] = {
            "scene": self._scene,
            "pass": self._pass,
            "round": self._round,
            "sum": self._sum,
            "rounds": self._rounds,
            "query": self._query,
            "peeling": self._peeling,
            "deepest point": partial(self._depth, 1),
            "larger": partial(self._depth, COPIES),
            "draws": self._draws,
            "draw": self._draw,
            "sampling": self._sampling,
        }
        return (StoryStep(chapter, frame) for chapter, frame in frames.items())

    def _scene(self) -> Frame:
        words = self.say(
            "work.scene",
            "How long does peeling take on {n:disk}? Count its queries.",
            "A query estimates the degree of one {disk}. No edge is ever listed.",
            n=self.n,
        )
        shapes = drawing.shapes(assign_roles(self.n, Role.ACTIVE))
        dots = replace(drawing.nodes(np.arange(min(self.n, MOST_DOTS)), Role.ACTIVE), size=4)
        frame = self._frame([shapes, dots], words, (), 3, scene=None)
        return replace(frame, legend={Role.ACTIVE: self.facts.noun.singular})

    def _pass(self) -> Frame:
        words = self.say(
            "work.pass",
            "A pass makes one query for each {disk} in play: at first, {n}.",
            "Then it removes those of low degree, so the next pass is smaller.",
            n=self.n,
        )
        axes, keys = self._passes_axes, np.arange(min(self.n, MOST_DOTS))
        at = axes.at(1, (keys + 0.5) / len(keys) * self.n)
        dots = Marks(
            "nodes", Mark.DOT, keys, at, None, Role.ACTIVE, 4, when=in_turn(len(keys), each=0.6)
        )
        chart = self._passes_chart()
        lead = (Picture((*chart, dots), 1.6, scene=self.read_only),)
        return self._frame([*chart, self._passes(1)], words, PEELING[:1], 3, lead=lead)

    def _round(self) -> Frame:
        sizes = self.longest.sizes
        words = self.say(
            "work.round",
            "Round {number} costs the most: {passes:pass}, with {queries} queries in all.",
            "A pass that removes under a share ϑ of its {disks}, here {theta:.2%}, ends the run. "
            "So at worst the passes shrink like the grey bars.",
            number=self.longest.number,
            passes=len(sizes),
            queries=sum(sizes),
            theta=self.theta,
        )
        real = *self._passes_chart(), self._passes(len(sizes))
        lead = (Picture((*real, *_formula(PEELING[:1])), 1.5, scene=self.read_only),)
        return self._frame([self._worst(), *real], words, PEELING[:1], 1, lead=lead, seconds=1.8)

    def _sum(self) -> Frame:
        words = self.say(
            "work.sum",
            "End to end, even the grey bars add up to only n/ϑ, about {most} queries.",
            "It is the geometric sum n + (1−ϑ)n + (1−ϑ)²n + … So a round costs O(1/ε) full "
            "passes, however many it has. This one made {queries} queries.",
            most=self.most,
            queries=sum(self.longest.sizes),
        )
        axes = Axes("sum", CHART, (0, 1.04 * self.most))
        worst, real = self._worst(), self._passes(len(self.longest.sizes))

        def laid(marks: Marks, sizes: Floats, low: float) -> Marks:
            ends, when = np.cumsum(sizes), in_turn(len(sizes), 0.1, 1, each=0.5)
            at, to = axes.at(ends - sizes, low), axes.at(ends - 0.06 * sizes, low + 0.25)
            return replace(marks, at=at, to=to, when=when)

        covered = self._worst_sizes.sum()
        rest = Marks(
            "rest",
            Mark.BOX,
            ONE,
            axes.at(covered, 0.55),
            axes.at(self.most, 0.8),
            Role.FADED,
            opacity=0.25,
        )
        names = texts(
            "rows",
            axes.at(0, np.array([0.8, 0.35]), dy=12),
            ["at worst", "this round"],
            style=Style.LEFT,
        )
        layers = [
            *axes.x_axis("queries", ticks(0, self.most, 6)),
            *axes.upright("limit", self.most, "n/ϑ", Role.ANSWER),
            laid(worst, self._worst_sizes, 0.55),
            rest.entering(to=axes.at(covered, 0.8), when=(0.9, 1)),
            laid(real, np.array(self.longest.sizes), 0.1),
            names.during(0.7, 1),
        ]
        return self._frame(layers, words, PEELING[:2], 1, seconds=2.6)

    def _rounds(self) -> Frame:
        words = self.say(
            "work.rounds",
            "The threshold falls by a share ϑ in each round, and the last is round {last}.",
            "From n down to 1 would take (ln n)/ϑ rounds, about {most}. The pale ones repeat the "
            "round before: the paper runs them, and this program runs only {run}.",
            last=self.last,
            most=round(math.log(self.n) / self.theta),
            run=len(self.rounds),
        )
        axes, chart = self._rounds_chart(0)
        number, ends = self.longest.number, np.cumsum(self.longest.sizes)
        stacked = replace(
            self._passes(len(ends)),
            at=axes.at(number - 1, ends - self.longest.sizes),
            to=axes.at(number, ends),
            when=(0, 1),
        )
        lead = (Picture((*chart[:-2], stacked, *_formula(PEELING[:2])), 1.3, scene=self.read_only),)
        return self._frame(chart, words, PEELING[:3], 0, lead=lead, seconds=1.8)

    def _query(self) -> Frame:
        words = self.say(
            "work.query",
            "Each query reads a list of ε⁻² log n, and its {disk} goes into log n new reporters.",
            "Every pass builds its own tree, and with Liu's reporter each level costs "
            "log n per {disk}. A square is one unit of time, with constants left out.",
        )
        return self._frame(
            self._cost(self.levels, "build", "log n"), words, PEELING, 2, seconds=1.8
        )

    def _peeling(self) -> Frame:
        words = self.say(
            "work.peeling",
            "Multiply: peeling takes time O(ε⁻⁴ n log² n + ε⁻² n log³ n).",
            "That is the first theorem. It needs a reporter as fast as Liu's. The "
            "number of edges appears in no factor.",
        )
        layers = [
            *self._cost(self.levels, "build", "log n"),
            _product("ε⁻⁴ n log² n + ε⁻² n log³ n"),
        ]
        return self._frame(layers, words, PEELING, None)

    def _depth(self, copies: int) -> Frame:
        depth, bound = self._deepest
        total = self.last + round(math.log(copies) / -math.log1p(-self.theta))
        added, saved = total - self.last, 0
        if bound:
            saved = min(max(first_round_within(bound, copies * self.n, self.theta), 1), total) - 1
        claim, headline = (
            "work.depth",
            "The depth is {depth}, and a first threshold of {bound} would save {saved:round}.",
        )
        reason = (
            "If at most Δ {disks} share a point, the optimum is at most {factor}Δ−1. "
            "The paper's conclusions suggest starting there. The program does not."
        )
        if copies > 1:
            claim, headline = (
                "work.copies",
                "With {copies} copies side by side, it would save {saved} of about {total} rounds.",
            )
            reason = (
                "The depth stays {depth}, and the optimum is at least (Δ−1)/2. So the thresholds "
                "that are left span a constant factor, whatever n is: the time loses one log n."
            )
        if not bound:
            claim, headline = (
                "work.shallow",
                "The deepest point can save rounds, but this program gets no bound from it here.",
            )
            reason = "Its bound on the optimum is for round shapes whose depth is proved."
            if copies > 1:
                claim, headline = (
                    "work.larger",
                    "With {copies} copies side by side, there would be about {total} rounds.",
                )
                reason = "The threshold starts from n, so the rounds grow as log n."
        words = self.say(
            claim,
            headline,
            reason,
            depth=depth,
            bound=bound,
            factor=self.facts.scene.kind.depth_factor,
            saved=saved,
            copies=copies,
            total=total,
        )
        axes, chart = self._rounds_chart(added)
        factors = PEELING
        if bound:
            cut = Marks(
                "saved",
                Mark.BOX,
                ONE,
                axes.at(0, 0),
                axes.at(saved, axes.y[1]),
                Role.LEAVING,
                opacity=0.2,
            )
            label = f"{self.facts.scene.kind.depth_factor}Δ−1 = {bound:,}"
            label = f"threshold ≤ {label}" if saved else f"{label} saves no round"
            chart += [
                cut.entering(to=axes.at(0, axes.y[1]), when=(0.5, 1)),
                *axes.upright("start", saved, label, Role.LEAVING),
            ]
            factors = (QUERIES, PASSES, ("1/ε", "rounds, from the depth", Role.LEAVING), QUERY)
        frame = self._frame(chart, words, factors, 0, seconds=1.8)
        return replace(
            frame,
            notice="The bars are one copy's queries, and the added rounds are computed."
            * (copies > 1),
        )

    def _draws(self) -> Frame:
        draws, edges = self.draws, self.facts.graph.edges
        words = self.say(
            "work.draws",
            "Sampling has no rounds. It draws about ε⁻² log n edges per {disk}, once.",
            "With its constants, the proof asks for {draws} draws here. "
            + (
                "The scene has only {m:edge}, so they are listed instead."
                if edges <= draws
                else "The scene has {m:edge}."
            ),
            draws=size(draws),
            m=edges,
        )
        columns = min(self.n, MOST_PASSES)
        axes, keys = Axes("draws", CHART, (0, columns), (0, self.levels)), np.arange(columns)
        bars = axes.bars("draws", keys, keys + 0.5, 1, self.levels, Role.SAMPLE).during(
            *in_turn(columns, 0.3)
        )
        labels = [f"{self.facts.noun.count(self.n)}, times ε⁻² log n draws"]
        label = texts("sample", Points(0.5, 0, CHART, dy=-18), labels, Role.SAMPLE, 15, Style.BOLD)
        return self._frame([replace(bars, opacity=0.7), label], words, SAMPLING[:1], 0, seconds=1.6)

    def _draw(self) -> Frame:
        words = self.say(
            "work.draw",
            "Each draw reads a list of ε⁻² log n, after a search of log log n short lists.",
            "The tree is built only once, so peeling's log n for building is gone. What is left is "
            "the binary search among the tree's log n levels.",
        )
        return self._frame(self._search_cost(), words, SAMPLING, 1, seconds=1.8)

    def _sampling(self) -> Frame:
        words = self.say(
            "work.sampling",
            "Multiply: sampling takes time O(ε⁻⁴ n log² n + ε⁻² n log² n log log n).",
            "That is the second theorem. Solving the sample costs ε⁻² log n for each draw, "
            "no more than its list did.",
        )
        layers = [*self._search_cost(), _product("ε⁻⁴ n log² n + ε⁻² n log² n log log n")]
        return self._frame(layers, words, SAMPLING, 2)

    @cached_property
    def _deepest(self) -> tuple[int, int]:
        """The depth, and the bound on the optimum that it gives, or else 0."""
        facts = self.facts
        point = deepest(facts.scene.disks.shapes, facts.reporter, facts.graph.degrees())
        factor = facts.scene.kind.depth_factor
        return len(point.members), factor * len(point.members) - 1 if factor and point.proven else 0

    @cached_property
    def _worst_sizes(self) -> Floats:
        return self.n * (1 - self.theta) ** np.arange(max(MOST_PASSES, len(self.longest.sizes)))

    @cached_property
    def _passes_axes(self) -> Axes:
        return Axes("passes", CHART, (0.3, len(self._worst_sizes) + 0.7), (0, self.n))

    def _passes_chart(self) -> list[Marks]:
        axes = self._passes_axes
        across = axes.x_axis("pass", np.append(1, ticks(2, len(self._worst_sizes), 6)))
        return [*across, *axes.y_axis(ticks(0, self.n, 5, least=1)), _heading("Queries in a pass")]

    def _passes(self, count: int) -> Marks:
        keys, sizes = np.arange(count), np.array(self.longest.sizes[:count])
        bars = self._passes_axes.bars("passes", keys, keys + 1, 1, sizes, Role.ACTIVE)
        return bars.during(*in_turn(count)).leaving(opacity=0, when=(0.6, 1))

    def _worst(self) -> Marks:
        keys = np.arange(len(self._worst_sizes))
        bars = self._passes_axes.bars("worst", keys, keys + 1, 1, self._worst_sizes, Role.FADED)
        return replace(bars, opacity=0.4, when=in_turn(len(keys), each=0.2), leave=None)

    def _rounds_chart(self, added: int) -> tuple[Axes, list[Marks]]:
        """After so many rounds that repeat the first. The last two layers are the bars."""
        first, last, queries = np.array([(r.number, r.last, sum(r.sizes)) for r in self.rounds]).T
        first[1:], last, keys = first[1:] + added, last + added, np.arange(len(first))
        axes = Axes("rounds", CHART, (0, last[-1]), (0, queries.max()))
        when = in_turn(first / last[-1], 0.1, 1, each=0.3)

        def bars(name: str, left: Ints, right: Ints, opacity: float) -> Marks:
            ends = axes.at(left, 0), axes.at(right, queries)
            marks = Marks(name, Mark.BOX, keys, *ends, Role.OPTIMUM, opacity=opacity)
            return marks.entering(to=axes.at(right, 0), when=when)

        return axes, [
            *axes.x_axis("round", ticks(1, last[-1], 8, least=1)),
            *axes.y_axis(ticks(0, queries.max(), 5, least=1)),
            _heading("Queries in a round"),
            texts("key", Points(1, 1, CHART, 0, 34), ROUNDS_KEY, Role.OPTIMUM, 15, Style.RIGHT),
            bars("repeats", first, last, 0.3),
            bars("run", first - 1, first, 1),
        ]

    def _search_cost(self) -> list[Marks]:
        return self._cost(max(math.ceil(math.log2(self.levels)), 1), "search", "log log n")

    def _cost(self, columns: int, name: str, formula: str) -> list[Marks]:
        """Two blocks of unit squares, log n high: for the list, and so many columns wide."""
        lists = math.ceil(self.options.eps**-2 - 1e-9)
        shown = min(lists, 30)
        axes, layers = (
            Axes(
                "cost",
                CHART,
                (0, max(shown + self.levels + 2, 2.6 * self.levels)),
                (0, self.levels),
            ),
            [],
        )
        blocks = (
            (
                "list",
                0,
                shown,
                Role.RELATED,
                f"list: ε⁻² ≈ {lists:,}" + f", {shown} shown" * (shown < lists),
            ),
            (
                name,
                max(shown + 1, 0.3 * axes.x[1]),
                columns,
                Role.LEAVING,
                f"{name}: {formula} ≈ {columns}",
            ),
        )
        for at, (block, left, width, role, label) in enumerate(blocks):
            keys = np.arange(width * self.levels)
            x, y = np.divmod(keys, self.levels)
            corners = axes.at(left + x, y, 1, 1), axes.at(left + x + 1, y + 1, -1, -1)
            when = in_turn(len(keys), 0.3 + 0.35 * at, 0.65 + 0.35 * at)
            squares = Marks(block, Mark.BOX, keys, *corners, role, opacity=0.75).growing(when)
            text = texts(block, axes.at(left, 0, dy=-16), label, role, 15, Style.BOLD | Style.LEFT)
            layers += [squares, text.during(0.5, 1)]
        return [*layers, _heading(f"The time for one query, in columns of log n ≈ {self.levels}")]

    def _frame(
        self,
        layers: Sequence[Marks],
        words: Words,
        factors: Sequence[Factor],
        line: int | None,
        **fields: Any,
    ) -> Frame:
        code = Code("Peeling", PEELING_LINES, line, {}, "section 4")
        counts = [
            ("First pass", self.n, Role.ACTIVE),
            ("Worst round", sum(self.longest.sizes), Role.ANSWER),
            ("All rounds", sum(r.queries for r in self.rounds), Role.NOTE),
        ][: max(len(factors), 1)]
        if DRAWS in factors:
            code = Code("Sampling", SAMPLING_LINES, line, {}, "section 5")
            counts = [("Draws needed", self.draws, Role.SAMPLE)]
        return Frame(
            (*layers, *_formula(factors)),
            words=words,
            code=code.about(self.facts.noun),
            meters=tuple(Meter(label, count, "", role) for label, count, role in counts),
            meters_title="Queries",
            **{"scene": self.read_only, **fields},
        )


def _formula(factors: Sequence[Factor]) -> list[Marks]:
    """The factors so far. A new one rises out of the chart."""
    places = (0.25, 0.68) if DRAWS in factors else (0.08, 0.29, 0.53, 0.82)
    signs, layers = (0, 0.43) if DRAWS in factors else (0, 0.18, 0.41, 0.64), []
    for x, sign, (formula, meaning, role) in zip(places, signs, factors, strict=False):
        factor = texts(meaning, Points(x, 1, FORMULA, dy=10), formula, role, 21, Style.BOLD)
        layers += [
            factor.entering(at=Points(0.5, 0.5, CHART), opacity=0, when=(0.55, 1)),
            texts(f"{meaning} name", Points(x, 1, FORMULA, dy=-15), meaning, Role.NOTE).during(
                0.85, 1
            ),
            texts(
                f"times {sign}", Points(sign, 1, FORMULA, dy=10), "×" * bool(sign), size=21
            ).during(0.85, 1),
        ]
    return layers


def _product(formula: str) -> Marks:
    product = texts(
        "product", Points(0.5, 1, FORMULA, dy=-52), f"= {formula}", size=23, style=Style.BOLD
    )
    return product.entering(at=Points(0.5, 1, FORMULA, dy=10), opacity=0)


def _heading(text: str) -> Marks:
    return texts(text, Points(0, 1, CHART, -40, 34), text, Role.FOCUS, 15, Style.LEFT | Style.BOLD)
