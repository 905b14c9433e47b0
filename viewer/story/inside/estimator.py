"""The story of section 3: one disk's query, down the random tree."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from algorithms import progress
from algorithms.arrays import Ints
from algorithms.paper.estimator import BITS, Estimator, Probe, provable_psi
from algorithms.steps import Options
from viewer.story.facts import SceneFacts, spread_evenly
from viewer.story.frame import Badges, Code, Edges, Frame, Meter, Role, Tree, cast
from viewer.story.story import Beat, Story
from viewer.story.words import size
from viewer.wording import counted

LINES = (
    "split the disks by coin flips",
    "fix a path down the tree",
    "ask the root; stop past ψ",
    "search the path for the deepest",
    " level j with more than ψ",
    "S ← neighbours in a random cell",
    "return 2ʲ·|S|, and a disk of S",
)
SPLIT, PATH, ROOT, SEARCH, LEVEL, CELL, RETURN = range(7)
FLIPS_SHOWN = 3
LEGEND = {
    Role.FOCUS: "query",
    Role.RELATED: "neighbour in the cell",
    Role.ACTIVE: "in the cell",
    Role.FADED: "elsewhere",
}


class QueryTeller:
    """Runs the real estimator on one disk, and tells what it did."""

    def __init__(self, facts: SceneFacts, disk: int, psi: int, seed: int) -> None:
        self.facts, self.disk, self.psi = facts, disk, psi
        self.probes: list[Probe] = []
        query, rng = np.array([disk]), np.random.default_rng(seed)
        self.tree = Estimator(facts.objects, np.arange(facts.n), psi, rng, self.probes.append)
        estimates = self.tree.estimate(query)
        self.level, self.cell = int(estimates.levels[0]), int(estimates.cells[0])
        self.found = int(estimates.found[0])
        self.neighbours = facts.reporter.lists(query)[1]
        self.drawn = (
            self.tree.draw(query, estimates, np.array([0])) if len(self.neighbours) else None
        )
        self.path = tuple(self.tree.on_path(level) for level in range(self.tree.height() + 1))

    def story(self) -> Story:
        return Story(self._beats(), slow=not self.facts.small)

    def _beats(self) -> Iterator[Beat]:
        yield Beat("query", self._query)
        for level in range(min(FLIPS_SHOWN, len(self.path) - 1)):
            yield Beat("coin flips", partial(self._flips, level))
        for index in range(len(self.probes)):
            yield Beat("search", partial(self._probe, index))
        if self.probes[0].counts[0] > self.psi:
            yield Beat("level", self._level)
            yield Beat("cell", self._cell)
        yield Beat("estimate", self._estimate)
        if self.drawn is not None:
            yield Beat("draw", partial(self._draw, self.drawn))

    def _query(self) -> Frame:
        headline = (
            f"How many disks touch {self.facts.name(self.disk)}? Click any other to ask about it."
        )
        reason = (
            f"Listing its {counted(len(self.neighbours), 'neighbour')} would take as many steps. "
            f"The estimator gives up on any list longer than ψ = {self.psi:,}, "
            "and counts a random part."
        )
        return self._frame(0, 0, headline, reason, None, 0)

    def _flips(self, level: int) -> Frame:
        members, side = self.tree.cell(level, self.path[level]), self.path[level + 1] & 1
        bits = self.tree.bits[members] >> (BITS - level - 1) & 1
        who = (
            f"The {counted(len(members), 'disk')} of that cell flip again"
            if level
            else "Every disk flips a coin"
        )
        headline = f"{who}: {int((bits == side).sum()):,} get {side}, the side of the path."
        reason = (
            f"A cell at level {level + 1} holds about 1/{2 ** (level + 1)} of any disk's "
            "neighbours. "
            "The splits go on down the tree, and the path is fixed without a look at the query."
        )
        frame = self._frame(
            level + 1, self.path[level + 1], headline, reason, PATH if level else SPLIT, 0
        )
        return replace(frame, badges=Badges(members, bits, "coin"))

    def _probe(self, index: int) -> Frame:
        probe = self.probes[index]
        where, found = f"level {probe.level}" if index else "the root", int(probe.counts[0])
        limit = f"ψ = {probe.limit:,}" if probe.limit == self.psi else f"log n ≈ {probe.limit}"
        if found > probe.limit:
            headline = f"At {where}, the report passes {limit} and is abandoned."
            reason = (
                "There are too many neighbours to list here, so the level is this one or deeper."
            )
            if probe.limit < self.psi:
                reason = (
                    "A binary search with cheap reports first finds where the neighbours run out."
                )
        else:
            headline = (
                f"At {where}, the report ends with {counted(found, 'neighbour')}, within {limit}."
            )
            reason = "So few would make a rough estimate: the level lies nearer the root."
            if not index:
                reason = "The whole list fits, so the count is exact. Lower ψ to see an estimate."
        line = SEARCH if index else ROOT
        return self._frame(probe.level, self.path[probe.level], headline, reason, line, index + 1)

    def _level(self) -> Frame:
        headline = (
            f"Level j = {self.level} is the deepest with more than ψ = {self.psi:,} neighbours on "
            "the path."
        )
        reason = "Its cells hold few enough to list, and still enough to stand for the whole."
        return self._frame(self.level, self.path[self.level], headline, reason, LEVEL)

    def _cell(self) -> Frame:
        headline = (
            f"One of its {counted(2**self.level, 'cell')} is drawn at random, "
            f"and holds |S| = {counted(self.found, 'neighbour')}."
        )
        reason = "The cell on the path was chosen for being crowded, so a fresh one is fairer."
        return self._frame(self.level, self.cell, headline, reason, CELL)

    def _estimate(self) -> Frame:
        estimate, truth = self.found << self.level, len(self.neighbours)
        headline = (
            f"The estimate is 2ʲ·|S| = {2**self.level:,} × {self.found:,} = {estimate:,}. "
            f"The true count is {truth:,}."
        )
        reason = "At level 0 the cell is the whole scene, so the count is exact."
        if self.level:
            reason = (
                f"It is off by {abs(estimate - truth) / truth:.0%}. "
                "The typical error shrinks as 1/√ψ, however many neighbours there are."
            )
        return self._frame(self.level, self.cell, headline, reason, RETURN)

    def _draw(self, drawn: Ints) -> Frame:
        headline = f"The same tree draws a random neighbour: {self.facts.name(int(drawn[0]))}."
        reason = (
            "A cell of level j is drawn and kept in proportion to |S|, then a disk of S, "
            "so each neighbour is about as likely."
        )
        cell = int(self.tree.bits[drawn[0]]) >> (BITS - self.level)
        frame = self._frame(self.level, cell, headline, reason, RETURN)
        edge = Edges(np.array([self.disk]), drawn, Role.SAMPLE, 4.0, grows=True)
        return replace(frame, edges=(*frame.edges, edge))

    def _frame(
        self,
        level: int,
        prefix: int,
        headline: str,
        reason: str,
        line: int | None,
        probes: int | None = None,
    ) -> Frame:
        """The cell at a node, after so many probes (by default, all)."""
        cell = self.tree.cell(level, prefix)
        near = np.intersect1d(cell, self.neighbours, assume_unique=True)
        ends = near[spread_evenly(len(near))]
        remarks = {p.level: _outcome(p) for p in self.probes[:probes]}
        values = {
            ROOT: f"ψ = {self.psi:,}",
            LEVEL: f"j = {self.level}",
            CELL: f"|S| = {self.found:,}",
        }
        values = {at: text for at, text in values.items() if at <= max(line or 0, ROOT)}
        meters = [Meter("True count", len(self.neighbours), "", Role.RELATED)]
        if line == RETURN:
            meters.append(Meter("Estimate", self.found << self.level, "2ʲ·|S|", Role.ACTIVE))
        needed = provable_psi(0.1, self.facts.n, Options.delta)
        return Frame(
            cast(
                self.facts.n,
                Role.FADED,
                (cell, Role.ACTIVE),
                (near, Role.RELATED),
                (self.disk, Role.FOCUS),
            ),
            LEGEND,
            headline,
            reason,
            Code("The estimator", LINES, line, values, "section 3"),
            edges=(Edges(np.full(len(ends), self.disk), ends, Role.RELATED, 1.5),),
            chart=Tree("The random tree", self.path, remarks, (level, prefix)),
            meters=tuple(meters),
            meters_title="Neighbours of the query",
            notice=f"Teaching size: ψ = {self.psi:,}. "
            f"Proving every degree within 10% needs ψ = {size(needed)}.",
        )


@dataclass(frozen=True, eq=False)
class Repeats:
    """The estimates of many independent trees, and how often each neighbour was drawn."""

    estimates: Ints
    draws: Ints


def repeat_query(facts: SceneFacts, disk: int, psi: int, seed: int, times: int) -> Repeats:
    query, rng = np.array([disk]), np.random.default_rng(seed)
    neighbours = facts.reporter.lists(query)[1]
    estimates, draws = np.zeros(times, np.int64), np.zeros(len(neighbours), np.int64)
    for turn in range(times if len(neighbours) else 0):
        progress.report("Repeating the query", turn / times)
        # Disks that miss the query change no report, and leaving them out keeps large scenes quick.
        tree = Estimator(facts.objects, neighbours, psi, rng)
        estimate = tree.estimate(query)
        estimates[turn] = estimate.found[0] << estimate.levels[0]
        draws[np.searchsorted(neighbours, tree.draw(query, estimate, np.array([0])))] += 1
    return Repeats(estimates, draws)


def busiest_disk(facts: SceneFacts) -> int:
    """A disk with many neighbours, which makes a good first query."""
    return int(np.argmax(facts.graph.degrees()))


def _outcome(probe: Probe) -> str:
    found = int(probe.counts[0])
    return f"> {probe.limit:,}, gave up" if found > probe.limit else f"{found:,} found"
