"""Where the time goes: the bounds of the two theorems, built up one factor at a time."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from algorithms.paper.peeling import first_round_within
from algorithms.paper.sampling import Budget
from algorithms.steps import Options
from viewer.marks import Code, Frame, Marks, Meter, Picture, Role, Words, assign_roles, in_turn
from viewer.scene import Scene, Settings
from viewer.views import drawing
from viewer.views.degrees import MAX_DOTS
from viewer.views.facts import SceneFacts
from viewer.views.inside import costs
from viewer.views.inside.costs import Factor, PassChart, RoundChart
from viewer.views.inside.depth import deepest_point
from viewer.views.inside.trials import count_rounds
from viewer.views.story import Query, Story, StoryStep
from viewer.views.why.part import LISTED, argued
from viewer.wording import size

COPIES = 1000
PEELING = (
    Factor("n", "queries in a pass", Role.ACTIVE, 0.08),
    Factor("1/ε", "full passes in a round", Role.ANSWER, 0.29, 0.18),
    Factor("ε⁻¹ log n", "rounds", Role.OPTIMUM, 0.53, 0.41),
    Factor("(ε⁻² + log n) log n", "time for each query", Role.RELATED, 0.82, 0.64),
)
FEWER_ROUNDS = Factor("1/ε", "rounds, from the depth", Role.LEAVING, 0.53, 0.41)
SAMPLING = (
    Factor("ε⁻² n log n", "draws", Role.SAMPLE, 0.25),
    Factor("(ε⁻² + log log n) log n", "time for each draw", Role.RELATED, 0.68, 0.43),
)
PEELING_LINES = (
    "for each threshold β, from n down:",
    " pass after pass:",
    "  build the tree of reporters",
    "  estimate each {disk}'s degree",
    "  remove those below the threshold",
)
ROUND, PASS, BUILD, ESTIMATE = range(4)
SAMPLING_LINES = ("repeat r times:", " draw an edge, by one query", "solve the sample H")
REPEAT, DRAW, SOLVE = range(3)
DEPTH_WORDS = {  # by whether the depth bounds the optimum, and by the copies of the scene
    (True, 1): (
        "work.depth",
        "The depth is {depth}, and a first threshold of {bound} would save {saved:round}.",
        "If at most Δ {disks} share a point, the optimum is at most {factor}Δ−1. "
        "The paper's conclusions suggest starting there. The program does not.",
    ),
    (True, COPIES): (
        "work.copies",
        "With {copies} copies side by side, it would save {saved} of about {total} rounds.",
        "The depth stays {depth}, and the optimum is at least (Δ−1)/2. So the thresholds "
        "that are left span a constant factor, whatever n is: the time loses one log n.",
    ),
    (False, 1): (
        "work.shallow",
        "The deepest point can save rounds, but this program gets no bound from it here.",
        "Its bound on the optimum is for round shapes whose depth is proved.",
    ),
    (False, COPIES): (
        "work.larger",
        "With {copies} copies side by side, there would be about {total} rounds.",
        "The threshold starts from n, so the rounds grow as log n.",
    ),
}


def work_story(facts: SceneFacts, settings: Settings, _: Query) -> Story:
    return argued(facts, LISTED, lambda part: WorkStory(part, settings).story())


class WorkStory:
    """Counts a real run of peeling, and the draws of sampling, at the sizes the proofs need."""

    def __init__(self, facts: SceneFacts, settings: Settings) -> None:
        options, n = Options(settings.eps, settings.seed), facts.n
        self.facts, self.read_only = facts, Scene(facts.scene.disks)  # a click must edit nothing
        self.theta, self.rounds = count_rounds(facts, options)
        self.longest = longest = max(self.rounds, key=lambda each: each.queries)
        self.passes = PassChart(longest.passes, self.theta)
        self.point, self.bound = deepest_point(facts, facts.graph.degrees())
        self.draws = Budget(n, options).provable_samples(exact=True)
        self.say = partial(facts.say, n=n, theta=self.theta, queries=longest.queries)
        log_n = math.ceil(math.log2(n))
        chart = partial(costs.query_chart, settings.eps, log_n)
        self.query_cost = chart("build", "log n", log_n)
        self.draw_cost = chart("search", "log log n", max(math.ceil(math.log2(log_n)), 1))

    def story(self) -> Story:
        frames = {
            "scene": self._scene(),
            "pass": self._pass(),
            "round": self._round(),
            "sum": self._sum(),
            "rounds": self._rounds(),
            "query": self._query(),
            "peeling": self._peeling(),
            "deepest point": self._depth(1),
            "larger": self._depth(COPIES),
            "draws": self._draws(),
            "draw": self._draw(),
            "sampling": self._sampling(),
        }
        return Story([StoryStep.of(*each) for each in frames.items()])

    def _scene(self) -> Frame:
        words = self.say(
            "work.scene",
            "How long does peeling take on {n:disk}? Count its queries.",
            "A query estimates the degree of one {disk}. No edge is ever listed.",
        )
        shapes = drawing.shapes(assign_roles(self.facts.n, Role.ACTIVE))
        frame = self._frame([shapes, self._dots()], words, (), ESTIMATE)
        return replace(frame, scene=None, legend={Role.ACTIVE: self.facts.noun.singular})

    def _pass(self) -> Frame:
        words = self.say(
            "work.pass",
            "A pass makes one query for each {disk} in play: at first, {n}.",
            "Then it removes those of low degree, so the next pass is smaller.",
        )
        chart, dots = self.passes, self._dots()
        at = chart.axes.at(1, (dots.keys + 0.5) / len(dots.keys) * self.facts.n)
        dots = replace(dots, at=at, when=in_turn(len(dots.keys), each=0.6))
        first = chart.bars.only(np.arange(1))
        frame = self._frame([*chart.scales, first], words, PEELING[:1], ESTIMATE)
        return self._with_keyframe(frame, [*chart.scales, dots], (), 1.6)

    def _round(self) -> Frame:
        words = self.say(
            "work.round",
            "Round {number} costs the most: {passes:pass}, with {queries} queries in all.",
            "A pass that removes under a share ϑ of its {disks}, here {theta:.2%}, ends the run. "
            "So at worst the passes shrink like the grey bars.",
            number=self.longest.number,
            passes=len(self.longest.passes),
        )
        real = *self.passes.scales, self.passes.bars
        frame = self._frame([self.passes.worst, *real], words, PEELING[:1], PASS, 1.8)
        return self._with_keyframe(frame, real, PEELING[:1], 1.5)

    def _sum(self) -> Frame:
        most = math.ceil(self.facts.n / self.theta - 1e-6)
        words = self.say(
            "work.sum",
            "End to end, even the grey bars add up to only n/ϑ, about {most} queries.",
            "It is the geometric sum n + (1−ϑ)n + (1−ϑ)²n + … So a round costs O(1/ε) full "
            "passes, however many it has. This one made {queries} queries.",
            most=most,
        )
        return self._frame(self.passes.end_to_end(most), words, PEELING[:2], PASS, 2.6)

    def _rounds(self) -> Frame:
        words = self.say(
            "work.rounds",
            "The threshold falls by a share ϑ in each round, and the last is round {last}.",
            "From n down to 1 would take (ln n)/ϑ rounds, about {most}. The pale ones repeat the "
            "round before: the paper runs them, and this program runs only {run}.",
            last=self.rounds[-1].last,
            most=round(math.log(self.facts.n) / self.theta),
            run=len(self.rounds),
        )
        chart = RoundChart(self.rounds)
        stacked = self.passes.stacked(chart.axes, self.longest.number)
        frame = self._frame(chart.scales + chart.bars, words, PEELING[:3], ROUND, 1.8)
        return self._with_keyframe(frame, [*chart.scales, stacked], PEELING[:2], 1.3)

    def _query(self) -> Frame:
        words = self.say(
            "work.query",
            "Each query reads a list of ε⁻² log n, and its {disk} goes into log n new reporters.",
            "Every pass builds its own tree, and with Liu's reporter each level costs "
            "log n per {disk}. A square is one unit of time, with constants left out.",
        )
        return self._frame(self.query_cost, words, PEELING, BUILD, 1.8)

    def _peeling(self) -> Frame:
        time = "ε⁻⁴ n log² n + ε⁻² n log³ n"
        words = self.say(
            "work.peeling",
            f"Multiply: peeling takes expected time O({time}).",
            "That is the first theorem. It needs a reporter as fast as Liu's. The "
            "number of edges appears in no factor.",
        )
        return self._frame([*self.query_cost, costs.product(time)], words, PEELING, None)

    def _depth(self, copies: int) -> Frame:
        """The rounds for `copies` copies of the scene. The extra first rounds all fail alike."""
        added = round(math.log(copies) / -math.log1p(-self.theta))
        chart, total = RoundChart(self.rounds, added), self.rounds[-1].last + added
        layers, factors = chart.scales + chart.bars, PEELING
        saved, factor = 0, self.facts.scene.kind.depth_factor
        if bound := self.bound:
            first = first_round_within(bound, copies * self.facts.n, self.theta)
            saved, label = min(max(first, 1), total) - 1, f"{factor}Δ−1 = {bound:,}"
            label = f"threshold ≤ {label}" if saved else f"{label} saves no round"
            layers += chart.saving(saved, label)
            factors = *PEELING[:2], FEWER_ROUNDS, PEELING[3]
        words = self.say(
            *DEPTH_WORDS[bool(bound), copies],
            depth=len(self.point.members),
            bound=bound,
            factor=factor,
            saved=saved,
            copies=copies,
            total=total,
        )
        notice = "The bars are one copy's queries, and the added rounds are computed."
        return replace(
            self._frame(layers, words, factors, ROUND, 1.8), notice=notice if added else ""
        )

    def _draws(self) -> Frame:
        facts, listed = self.facts, "The scene has only {m:edge}, so they are listed instead."
        words = self.say(
            "work.draws",
            "Sampling has no rounds. It draws about ε⁻² log n edges per {disk}, once.",
            "With its constants, the proof asks for {draws} draws here. "
            + (listed if facts.graph.edges <= self.draws else "The scene has {m:edge}."),
            draws=size(self.draws),
            m=facts.graph.edges,
        )
        chart = costs.draws_chart(facts.n, f"{facts.noun.count(facts.n)}, times ε⁻² log n draws")
        return self._frame(chart, words, SAMPLING[:1], REPEAT, 1.6)

    def _draw(self) -> Frame:
        words = self.say(
            "work.draw",
            "Each draw reads a list of ε⁻² log n, after a search of log log n short lists.",
            "The tree is built only once, so peeling's log n for building is gone. What is left is "
            "the binary search among the tree's log n levels.",
        )
        return self._frame(self.draw_cost, words, SAMPLING, DRAW, 1.8)

    def _sampling(self) -> Frame:
        time = "ε⁻⁴ n log² n + ε⁻² n log² n log log n"
        words = self.say(
            "work.sampling",
            f"Multiply: sampling takes expected time O({time}).",
            "That is the second theorem. Solving the sample costs ε⁻² log n for each draw, "
            "no more than its list did.",
        )
        return self._frame([*self.draw_cost, costs.product(time)], words, SAMPLING, SOLVE)

    def _dots(self) -> Marks:
        return replace(drawing.nodes(np.arange(min(self.facts.n, MAX_DOTS)), Role.ACTIVE), size=4)

    def _with_keyframe(
        self, frame: Frame, layers: Sequence[Marks], factors: Sequence[Factor], seconds: float
    ) -> Frame:
        picture = Picture((*layers, *costs.formula(factors)), seconds, scene=self.read_only)
        return replace(frame, keyframes=(picture,))

    def _frame(
        self,
        layers: Sequence[Marks],
        words: Words,
        factors: Sequence[Factor],
        line: int | None,
        seconds: float = Picture.seconds,
    ) -> Frame:
        code = Code("Peeling", PEELING_LINES, line, {}, "section 4")
        total = sum(each.queries * (each.last - each.number + 1) for each in self.rounds)
        meters = (
            Meter("First pass", self.facts.n, "", Role.ACTIVE),
            Meter("Worst round", self.longest.queries, "", Role.ANSWER),
            Meter("All rounds", total, "", Role.NOTE),
        )[: len(factors) or 1]
        if SAMPLING[0] in factors:
            code = Code("Sampling", SAMPLING_LINES, line, {}, "section 5")
            meters = (Meter("Draws needed", self.draws, "", Role.SAMPLE),)
        return Frame(
            (*layers, *costs.formula(factors)),
            seconds,
            scene=self.read_only,
            words=words,
            code=code.about(self.facts.noun),
            meters=meters,
            meters_title="Queries",
        )
