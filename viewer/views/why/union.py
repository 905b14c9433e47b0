"""The union bound: the number of sets of k disks, against the chance that one fools the sample."""

import math
from functools import partial

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.paper.sampling import Budget
from algorithms.steps import Options
from viewer.marks import Code, Frame, Mark, Marks, Role, Space, Style, Words, in_turn, texts
from viewer.marks.charts import Axes
from viewer.scene import Scene, Settings
from viewer.views.facts import SceneFacts, written
from viewer.views.story import Query, Story, StoryStep
from viewer.wording import counted, percent

LINES = (
    "there are under nᵏ sets of k {disks}",
    "one fools H with chance under e⁻ᶜᵏ,",
    " where c grows with r/n",
    "any does: under (n·e⁻ᶜ)ᵏ",
    "so c must outgrow log n",
)
SETS, CHANCE, _, PRODUCT, ENOUGH = range(5)
MAX_MEMBERS = 10
PARTS = (8, 4, 2, 1)  # the proof's draws are divided by these
STAGE = Space(margins=(150, 44, 30, 92))
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def union_story(facts: SceneFacts, settings: Settings, _: Query) -> Story:
    facts.require(facts.graph.edges, "No two {disks} touch, so there is no edge to draw.")
    bound = _UnionBound(facts, Budget(facts.n, Options(settings.eps)))
    draws = [bound.needed // part for part in PARTS]
    steps = [
        StoryStep("the sets", bound.count_sets),
        StoryStep("one set's chance", partial(bound.one_set, draws[0])),
        *(StoryStep(counted(r, "draw"), partial(bound.any_set, r)) for r in draws),
    ]
    return Story(steps, is_slider=True)


class _UnionBound:
    """A set fools H if H overrates its density by `error` times the optimum.

    Counts and chances are kept as powers of ten, rounded up so that they stay upper bounds.
    """

    def __init__(self, facts: SceneFacts, budget: Budget) -> None:
        self.facts, self.k = facts, np.arange(2, min(facts.n, MAX_MEMBERS) + 1)
        self.error, self.needed = budget.loss - budget.alpha, budget.provable_samples(exact=True)
        self.sets = np.ceil([math.log10(math.comb(facts.n, k)) for k in self.k.tolist()])

    def chance(self, draws: int) -> Floats:
        """Bernstein's inequality: the optimum expects at least r/n draws for each member."""
        rate = draws / self.facts.n * self.error**2 / (2 + 2 * self.error / 3)
        return np.ceil(-rate * self.k / math.log(10))

    def count_sets(self) -> Frame:
        words = self.facts.say(
            "union.sets",
            "Among {n:disk} there {pairs:is/are} {pairs:pair}. "
            "The bars count the sets of each size.",
            "The winner in H can be any set, so none may look much denser in H than it is.",
            n=self.facts.n,
            pairs=math.comb(self.facts.n, 2),
        )
        return self._frame(0, words, SETS)

    def one_set(self, draws: int) -> Frame:
        words = self.facts.say(
            "union.chance",
            "With {r:draw}, one given set seldom fools the sample, and a larger set more seldom.",
            "It fools H if H overrates its density by {error} of the optimum. "
            "A larger set needs more lucky draws for that.",
            r=draws,
            error=percent(self.error),
        )
        return self._frame(draws, words, CHANCE)

    def any_set(self, draws: int) -> Frame:
        reason = "The chance that any set does so is at most their number times the chance of one. "
        if np.sum(10 ** (self.sets + self.chance(draws))) < 0.5:
            claim, line = "union.enough", ENOUGH
            headline = (
                "With {r:draw} the chances outweigh the sets: probably none fools the sample."
            )
            reason += "For each member, the draws must make up for a factor of n."
        else:
            claim, line = "union.few", PRODUCT
            headline = "With {r:draw} the sets are too many: a lucky one cannot be ruled out."
            reason += "A product of one or more promises nothing."
        return self._frame(draws, self.facts.say(claim, headline, reason, r=draws), line)

    def _frame(self, draws: int, words: Words, line: int) -> Frame:
        facts, k, sets, chance = self.facts, self.k, self.sets, self.chance(draws)
        span = 1.18 * self.chance(self.needed).min(), 1.15 * sets.max() + 2
        axes, legend = Axes("union", STAGE, (1.4, MAX_MEMBERS + 0.6), span), {}
        marks = [
            *axes.x_axis(f"{facts.noun.plural} in the set, k (heights are powers of ten)", k),
            axes.level("one", 0, "", Role.FOCUS)[0],
            texts("one", axes.at(axes.x[0], 0, -8), "1", Role.FOCUS, 16, Style.RIGHT | Style.BOLD),
            *_bars(axes, "sets", "sets, at most", k, sets, Role.ACTIVE, 1),
        ]
        if line >= CHANCE:
            marks += _bars(axes, "chances", "chance of one,\nat most", k, chance, Role.SAMPLE, -1)
        if line >= PRODUCT:
            roles = np.where(sets + chance < 0, Role.FOCUS, Role.LEAVING)
            dots = axes.dots("products", k + 0.22, sets + chance, roles, 9)
            marks.append(dots.entering(at=axes.at(k + 0.22, sets)))
            legend = {Role.LEAVING: "sets × chance is 1 or more", Role.FOCUS: "it is below 1"}
        return Frame(
            tuple(marks),
            seconds=1.4,
            scene=Scene(facts.scene.disks),
            words=words,
            code=Code("Why no set is lucky", LINES, line).about(facts.noun),
            legend=legend,
            values=written(n=facts.n, draws=draws, provable_draws=self.needed),
        )


def _bars(
    axes: Axes, name: str, label: str, k: Ints, powers: Floats, role: Role, up: int
) -> list[Marks]:
    """Bars on a log scale, up or down from 1, so that multiplying two adds their signed lengths."""
    foot, turns = axes.at(k + 0.08, 0), in_turn(len(k))
    bars = Marks(name, Mark.BOX, k, axes.at(k - 0.36, 0), axes.at(k + 0.08, powers), role)
    numerals = [f"10{str(int(power)).translate(_SUPERSCRIPTS)}" for power in powers]
    tips = texts(f"{name} tips", axes.at(k - 0.14, powers, dy=13 * up), numerals, role, 16)
    lines = label.split("\n")
    at = axes.at(axes.x[0], 0, -8, 30 * up - 20 * np.arange(len(lines)))
    return [
        bars.entering(to=foot, when=turns).leaving(to=foot),
        tips.entering(at=axes.at(k - 0.14, 0), opacity=0, when=turns),
        texts(f"{name} label", at, lines, role, 16, Style.RIGHT | Style.BOLD),
    ]
