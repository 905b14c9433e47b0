"""The story of the reporter: the Voronoi diagram that the paper assumes, and our kd-tree."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from algorithms import Disks
from algorithms.shapes.disks import touch
from viewer.marks import (
    SCENE,
    TWIN,
    Centres,
    Code,
    Frame,
    InPlane,
    Mark,
    Marks,
    Meter,
    Picture,
    Role,
    Space,
    Style,
    Words,
    assign_roles,
)
from viewer.marks.charts import ONE
from viewer.scene import Scene, Settings
from viewer.views import drawing
from viewer.views.facts import SceneFacts
from viewer.views.inside.kdsearch import LEAF, KdSearch
from viewer.views.inside.voronoi import voronoi_of
from viewer.views.story import Query, Story, StoryStep

LINES = (
    "give each point to its nearest disk",
    "grow the query from its centre:",
    " meet the next nearest disk",
    " past the limit ψ, give up",
    " at the first miss, stop",
)
DIAGRAM, GROW, MEET, GIVE_UP, MISS = range(5)
KD_LINES = (
    "halve the disks into nested boxes",
    "from the root down:",
    " skip a box that the query misses",
    " open any other",
    " in a leaf, test each disk",
)
HALVE, _, SKIP, OPEN, TEST = range(5)
MOST_DISKS, USUAL_LIMIT, MOST_SINGLY = 100, 8, 4
TRY = "Try File ▸ Examples ▸ Two crowds."


def reporter_story(facts: SceneFacts, _: Settings, query: Query) -> Story:
    if not isinstance(facts.scene.disks, Disks):
        raise ValueError(f"This reporter is for disks, and these are {facts.noun.plural}. {TRY}")
    if not facts.n:
        raise ValueError(f"There are no disks to report yet. {TRY}")
    if facts.n > MOST_DISKS:
        raise ValueError(f"Past {MOST_DISKS} disks, the diagram is too fine to see. {TRY}")
    report = Report(facts, query)
    return Story(list(report.steps()), query=(int(report.order[0]), report.limit))


class Report:
    """One query. It `meets` so many disks in their `order`, and then gives up or misses one."""

    def __init__(self, facts: SceneFacts, query: Query) -> None:
        self.facts, self.say, self.disks = facts, facts.say, (disks := facts.scene.disks)
        left, low, right, high = disks.frame(0.025)
        self.radius, self.limit = (
            float(np.hypot(right - left, high - low)) / 16,
            query.psi or USUAL_LIMIT,
        )
        self.x, self.y = query.point or self._start(query.disk)
        dx, dy = disks.x - self.x, disks.y - self.y
        self.distance, touches = np.hypot(dx, dy) - disks.r, touch(dx, dy, disks.r + self.radius)
        self.order, self.degree = np.lexsort((self.distance, ~touches)), int(touches.sum())
        self.meets, self.gives_up = min(self.degree, self.limit + 1), self.degree > self.limit
        self.voronoi, self.search = (
            voronoi_of(disks),
            KdSearch(disks, (self.x, self.y, self.radius)),
        )

    def _start(self, disk: int | None) -> tuple[float, float]:
        """At the chosen disk, or else at a point of a grid where about four disks are met."""
        disks = self.disks
        if disk is not None and disk < len(disks):
            return disks.x[disk], disks.y[disk]
        left, low, right, high = disks.frame(0.025)
        x, y = (
            g.ravel()
            for g in np.meshgrid(
                np.linspace(left, right, 21)[4:-4], np.linspace(low, high, 13)[3:-3]
            )
        )
        distance = np.hypot(disks.x - x[:, None], disks.y - y[:, None]) - disks.r
        misfit = np.abs((distance <= self.radius).sum(axis=1) - 4)
        best = np.lexsort((-distance.min(axis=1), misfit))[0]
        return x[best], y[best]

    def steps(self) -> Iterator[StoryStep]:
        yield StoryStep("query", self._question, position=(0,))
        yield StoryStep("diagram", self._growing, position=(1, 0))
        yield StoryStep("diagram", self._diagram, position=(1, 1))
        singly = min(self.meets, MOST_SINGLY)
        for met in range(1, singly + 1):
            yield StoryStep("nearest", partial(self._meet, met), None, (2, met), met**0.4)
        yield StoryStep("report", partial(self._report, singly), position=(3,))
        yield StoryStep("kd-tree", self._root, position=(4,))
        yield StoryStep("boxes", self._boxes, position=(5,))
        yield StoryStep("near misses", self._ring, position=(6, 0))
        yield StoryStep("near misses", self._ring_boxes, position=(6, 1))
        yield StoryStep("Liu", self._liu, position=(7,))

    def _question(self) -> Frame:
        words = self.say(
            "reporter.question",
            "Which of the {n:disk} touch the query? A reporter must not try them all.",
            "The query is the black circle.",
            hint="Drag it anywhere.",
            n=self.facts.n,
        )
        return self._frame([self._all(), *self._query(self.radius)], words, None)

    def _growing(self) -> Frame:
        words = self.say(
            "reporter.growing",
            "First, with no query in mind, all the disks grow at one speed.",
            "Each point goes to the disk that reaches it first: the one whose rim is nearest.",
        )
        lead = (Picture((self._all(), self.voronoi.fronts(0)), 0.5),)
        layers = [self._all(), self.voronoi.fronts(self._growths[0])]
        return self._frame(layers, words, DIAGRAM, lead=lead, seconds=1.6)

    def _diagram(self) -> Frame:
        words = self.say(
            "reporter.diagram",
            "They meet in the additively weighted Voronoi diagram, with {cells:cell}.",
            "A larger disk has a head start, which bends the borders. A disk that lies inside "
            "another gets no cell.",
            cells=len(np.unique(self.voronoi.owner)),
        )
        *lead, last = ((self._all(), self.voronoi.fronts(each)) for each in self._growths[1:])
        return self._frame(last, words, DIAGRAM, lead=tuple(Picture(each, 0.9) for each in lead))

    @cached_property
    def _growths(self) -> list[float]:
        growth = self.voronoi.growth
        return [*np.quantile(growth[growth > 0], (0.3, 0.6, 0.85)), np.inf]

    def _meet(self, met: int) -> Frame:
        headline = "The next nearest disk, number {met}, touches the query too."
        reason = "Its cell borders one that was met, or it lies inside a disk that was met."
        if met == 1:
            headline = "The query's centre lies in one cell, and that cell's disk is the nearest."
            reason = "The query grows from its centre, and meets that disk first."
        words = self.say("reporter.meet", headline, reason, met=met)
        return self._frame(self._met(met), words, MEET, met, seconds=1.2)

    def _report(self, shown: int) -> Frame:
        claim, headline = "reporter.end", "The report lists {degree:disk}, and no disk is left."
        reason = (
            "The disks came nearest first, so all the rest are further still, and need no test."
        )
        if self.gives_up:
            claim, headline = (
                "reporter.limit",
                "Disk number {met} is past the limit of {limit}: the reporter gives up.",
            )
            reason = "So a query costs no more than its limit, however many disks it touches."
        elif self.degree < self.facts.n:
            claim, headline = (
                "reporter.end",
                "The first miss ends the search, and the report lists {degree:disk}.",
            )
        words = self.say(
            claim, headline, reason, degree=self.degree, met=self.meets, limit=self.limit
        )
        rest = np.unique(np.linspace(shown, self.meets, 6).round().astype(int))[1:]
        lead = tuple(Picture(tuple(self._met(met)), 0.5) for met in rest)
        line = GIVE_UP if self.gives_up else MISS
        return self._frame(self._ended(), words, line, self._looked_at, lead=lead, seconds=1.2)

    def _root(self) -> Frame:
        words = self.say(
            "reporter.root",
            "This program has a kd-tree instead. Its root is one box round all {n:disk}.",
            "A box holds its disks' centres, and is widened by their largest radius. It is halved "
            "by x, y or radius, and so on down.",
            n=self.facts.n,
        )
        return self._beside([*self._ended(), *self._twin(self.search, -1, TWIN)], words, HALVE)

    def _boxes(self) -> Frame:
        search = self.search
        words = self.say(
            "reporter.boxes",
            "The kd-tree skips {skipped:box}, and looks at {tested} of the {n:disk}.",
            "A box that the query misses holds no neighbour. The search finds all {degree}: unlike "
            "the paper's, it does not stop at the limit.",
            hint="Drag the query.",
            skipped=search.skipped,
            tested=len(search.tested),
            n=self.facts.n,
            degree=self.degree,
        )
        return self._descent(self._ended(), search, TWIN, words)

    def _ring(self) -> Frame:
        words = self.say(
            "reporter.ring",
            "A bad scene: all {n:disk} just miss the same query.",
            "The diagram finds the nearest disk, sees it miss, and stops.",
            n=self.facts.n,
        )
        scene, search, left, twin = self._near_misses
        layers = [*left, *self._twin(search, -1, twin)]
        return self._beside(layers, words, HALVE, 1, scene=scene, seconds=1.8)

    def _ring_boxes(self) -> Frame:
        scene, search, left, twin = self._near_misses
        words = self.say(
            "reporter.misses",
            "The kd-tree looks at {tested} of the {n:disk}, and finds none.",
            "A box round a piece of the ring has a corner inside it, which the query may touch. So "
            "one query can take time n.",
            tested=len(search.tested),
            n=self.facts.n,
        )
        frame = self._descent(left, search, twin, words, 1)
        return frame.with_pictures(lambda _: {"scene": scene})

    def _liu(self) -> Frame:
        words = self.say(
            "reporter.liu",
            "Liu's structure lists k neighbours in time O(log n + k), on every scene.",
            "It adds shallow cuttings: coarse maps whose cells list the k nearest disks, for k "
            "doubling. It is not built here, so the theorems' times are not promised.",
        )
        return replace(self._ring_boxes(), words=words, lead=())

    @cached_property
    def _near_misses(self) -> tuple[Scene, KdSearch, list[Marks], Space]:
        """The disks on a ring round the query, their kd-tree, their diagram, and its twin."""
        n, x, y, radius = self.facts.n, self.x, self.y, self.radius
        turn = (
            np.argsort(np.argsort(np.arctan2(self.disks.y - y, self.disks.x - x))) / n * 2 * np.pi
            - np.pi
        )
        r = radius * min(0.08, 2.4 / n)
        away = radius + 1.15 * r
        scene = Scene(Disks(x + away * np.cos(turn), y + away * np.sin(turn), np.full(n, r)))
        side = 1.25 * radius
        left, twin = (
            Space(area, margins=(6, 56, 6, 44), shows=(x - side, y - side, x + side, y + side))
            for area in ("scene", "twin")
        )
        everything, between = np.arange(n), turn + np.pi / n
        roles = assign_roles(n, Role.FADED, (int(self.order[0]), Role.LEAVING))
        rays = (
            InPlane(x, y, left),
            InPlane(x + side * np.cos(between), y + side * np.sin(between), left),
        )
        layers = [
            Marks(
                "shapes",
                Mark.SHAPE,
                everything,
                Centres(everything, left),
                None,
                roles,
                style=Style.BOLD,
            ),
            Marks("rays", Mark.LINE, everything, *rays, Role.NOTE, 1, 0.6 * (n > 1)).growing(
                (0.7, 1)
            ),
            *self._query(radius, left),
        ]
        return scene, KdSearch(scene.disks, (x, y, radius)), layers, twin

    def _descent(
        self,
        left: list[Marks],
        search: KdSearch,
        space: Space,
        words: Words,
        met: int | None = None,
    ) -> Frame:
        *lead, last = (
            (*left, *self._twin(search, level, space)) for level in range(search.depth + 2)
        )
        frame = self._beside(last, words, TEST, met, lead=tuple(Picture(each, 1) for each in lead))
        ours = Meter("kd-tree", len(search.tested), "", Role.ACTIVE)
        return replace(frame, meters=(*frame.meters, ours))

    def _twin(self, search: KdSearch, level: int, space: Space) -> list[Marks]:
        copy = [
            replace(m, name=f"{m.name} copy").entering(
                at=replace(m.at, space=SCENE), to=m.to and replace(m.to, space=SCENE)
            )
            for m in self._query(self.radius, space)
        ]
        titles = (
            drawing.caption("The paper: nearest first", SCENE),
            drawing.caption("This program: a kd-tree", TWIN),
        )
        return [*search.layers(level, space), *copy, *titles]

    def _all(self) -> Marks:
        return drawing.shapes(assign_roles(self.facts.n, Role.ACTIVE))

    @property
    def _looked_at(self) -> int:
        return min(self.meets + (not self.gives_up), self.facts.n)

    def _met(self, met: int) -> list[Marks]:
        """The query has grown until it meets that many."""
        return self._with_roles(met, met, max(self.distance[self.order[met - 1]], 0))

    def _ended(self) -> list[Marks]:
        reach = max(self.distance[self.order[self.meets - 1]], 0) if self.gives_up else self.radius
        return self._with_roles(self._looked_at, self.meets - self.gives_up, reach)

    def _with_roles(self, seen: int, listed: int, reach: float) -> list[Marks]:
        members = self.order[:seen]
        roles = assign_roles(
            self.facts.n, Role.FADED, (members, Role.LEAVING), (members[:listed], Role.RELATED)
        )
        ranks = drawing.numbers(members, np.arange(1, seen + 1), roles, "order of distance")
        grown = self._circle("grown", reach, SCENE)
        start = self._circle("grown", 0, SCENE)
        return [
            replace(self.voronoi.fronts(np.inf), opacity=0.6),
            *(
                m.during(0.6, 1)
                for m in (drawing.shapes(roles), self.voronoi.cells(members, roles), ranks)
            ),
            replace(grown, opacity=0.16, when=(0, 0.65)).entering(at=start.at, to=start.to),
            *self._query(self.radius),
        ]

    def _query(self, radius: float, space: Space = SCENE) -> list[Marks]:
        rim = self._circle("query", radius, space)
        centre = Marks("query", Mark.DOT, ONE, InPlane(self.x, self.y, space), size=3.5)
        return [replace(rim, size=2.8, style=Style.ROUND | Style.HOLLOW), centre]

    def _circle(self, name: str, radius: float, space: Space) -> Marks:
        low, high = (InPlane(self.x + side, self.y + side, space) for side in (-radius, radius))
        return Marks(name, Mark.BOX, ONE, low, high, style=Style.ROUND)

    def _beside(
        self,
        layers: Sequence[Marks],
        words: Words,
        line: int,
        met: int | None = None,
        **fields: Any,
    ) -> Frame:
        frame = self._frame(layers, words, None, met or self._looked_at, **fields)
        return replace(
            frame,
            code=Code("The kd-tree", KD_LINES, line, {}, "not in the paper"),
            legend={
                Role.RELATED: "listed",
                Role.LEAVING: "looked at, not listed",
                Role.ACTIVE: "opened",
                Role.NOTE: "skipped",
            },
            notice=f"Teaching size: {LEAF} disks in a leaf of the kd-tree. A real run has 32.",
        )

    def _frame(
        self, layers: Sequence[Marks], words: Words, line: int | None, seen: int = 0, **fields: Any
    ) -> Frame:
        named = {"n": self.facts.n, "psi": self.limit}
        legend = (
            {Role.RELATED: "listed", Role.LEAVING: "ends the search"}
            if seen
            else {Role.ACTIVE: "disk"}
        )
        return Frame(
            tuple(layers),
            words=words,
            code=Code("The reporter", LINES, line, {GIVE_UP: f"ψ = {self.limit:,}"}, "section 3.1"),
            legend=legend,
            meters=(
                Meter("Trying all", self.facts.n, "", Role.NOTE),
                Meter("Nearest first", seen, "", Role.RELATED),
            ),
            meters_title="Disks looked at",
            notice="Liu's structure is not built. This picture sorts all the disks by distance.",
            values={name: f"{number:,}" for name, number in named.items()},
            **fields,
        )
