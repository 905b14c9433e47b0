"""The story of the reporter: the Voronoi diagram that the paper assumes, and our kd-tree."""

import math
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from algorithms import Disks
from algorithms.kernels import kdtree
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
from viewer.scene import Scene, Settings
from viewer.scene.figures import Figures
from viewer.views import drawing
from viewer.views.facts import SceneFacts, written
from viewer.views.inside.kdsearch import LEAF, KdSearch, QueryDisk
from viewer.views.inside.voronoi import voronoi_of
from viewer.views.story import Query, Story, StoryStep, in_chapters

LINES = (
    "give each point to its nearest disk",
    "grow the query from its centre:",
    " meet the next nearest disk",
    " past the limit ψ, give up",
    " at the first miss, stop",
)
DIAGRAM, _, MEET, GIVE_UP, MISS = range(5)
KD_LINES = (
    "halve the disks into nested boxes",
    "from the root down:",
    " skip a box that the query misses",
    " open any other",
    " in a leaf, test each disk",
)
HALVE, TEST = 0, 4
KD_LEGEND = {
    Role.RELATED: "listed",
    Role.LEAVING: "looked at, not listed",
    Role.ACTIVE: "opened",
    Role.NOTE: "skipped",
}
CAPTIONS = (
    drawing.caption("The paper: nearest first", SCENE),
    drawing.caption("This program: a kd-tree", TWIN),
)
MAX_DISKS, USUAL_LIMIT, MAX_SINGLY = 100, 8, 4
TRY = "Try File ▸ Examples ▸ Two crowds."


def reporter_story(facts: SceneFacts, _: Settings, query: Query) -> Story:
    disks = facts.scene.disks
    facts.require(
        isinstance(disks, Disks), "This reporter is for disks, and these are {disks}. " + TRY
    )
    facts.require(facts.n, f"There are no disks to report yet. {TRY}")
    facts.require(
        facts.n <= MAX_DISKS, f"Past {MAX_DISKS} disks, the diagram is too fine to see. {TRY}"
    )
    report = ReporterQuery(facts, _query_disk(query, disks), query.psi or USUAL_LIMIT)
    return Story(report.steps(), query=(int(report.order[0]), report.limit))


def _query_disk(query: Query, disks: Figures) -> QueryDisk:
    """The query: where it was dragged, on the chosen disk, or where it touches about four disks."""
    left, low, right, high = disks.frame(0.025)
    r = math.hypot(right - left, high - low) / 16
    if query.point:
        return QueryDisk(*query.point, r)
    if query.disk is not None and query.disk < len(disks):
        return QueryDisk(disks.x[query.disk], disks.y[query.disk], r)
    grid = np.meshgrid(np.linspace(left, right, 21)[4:-4], np.linspace(low, high, 13)[3:-3])
    x, y = np.reshape(grid, (2, -1, 1))
    distance = np.hypot(disks.x - x, disks.y - y) - disks.r
    misfit = np.abs((distance <= r).sum(axis=1) - 4)
    best = np.lexsort((-distance.min(axis=1), misfit))[0]
    return QueryDisk(x.item(best), y.item(best), r)


class SideBySide(NamedTuple):
    """The final picture of the paper's search, which looked at `seen` disks, and the kd-tree's."""

    layers: tuple[Marks, ...]
    seen: int
    search: KdSearch
    scene: Scene | None = None


class ReporterQuery:
    """One query. It touches `meets` disks in `order` of distance, then gives up or misses one."""

    def __init__(self, facts: SceneFacts, query: QueryDisk, limit: int) -> None:
        self.n, self.disks, self.query, self.limit = facts.n, facts.scene.disks, query, limit
        disks = self.disks
        self.distance = np.hypot(disks.x - query.x, disks.y - query.y) - disks.r
        touches = query.touches(disks)
        self.order, self.degree = np.lexsort((self.distance, ~touches)), int(touches.sum())
        self.meets, self.gives_up = min(self.degree, limit + 1), self.degree > limit
        self.seen = min(min(self.degree, limit) + 1, facts.n)
        self.voronoi = voronoi_of(disks)
        self.shapes = drawing.shapes(assign_roles(facts.n, Role.ACTIVE))
        self.say = partial(facts.say, n=facts.n, degree=self.degree, limit=limit)

    def steps(self) -> list[StoryStep]:
        singly = min(self.meets, MAX_SINGLY)
        return in_chapters(
            {
                "query": [self._question],
                "diagram": [self._growing, self._diagram],
                "nearest": [partial(self._meet, met + 1) for met in range(singly)],
                "report": [partial(self._report, singly)],
                "kd-tree": [self._root],
                "boxes": [self._boxes],
                "near misses": [self._ring, self._ring_boxes],
                "Liu": [self._liu],
            }
        )

    def _question(self) -> Frame:
        words = self.say(
            "reporter.question",
            "Which of the {n:disk} touch the query? A reporter must not try them all.",
            "The query is the black circle.",
            hint="Drag it anywhere.",
        )
        return self._frame([Picture((self.shapes, *self.query.marks()))], words, None)

    def _growing(self) -> Frame:
        words = self.say(
            "reporter.growing",
            "First, with no query in mind, all the disks grow at one speed.",
            "Each point goes to the disk that reaches it first: the one whose rim is nearest.",
        )
        return self._frame([self._grown(0, 0.5), self._grown(0.3, 1.6)], words, DIAGRAM)

    def _diagram(self) -> Frame:
        words = self.say(
            "reporter.diagram",
            "They meet in the additively weighted Voronoi diagram, with {cells:cell}.",
            "A larger disk has a head start, which bends the borders. A disk that lies inside "
            "another gets no cell.",
            cells=len(np.unique(self.voronoi.owner)),
        )
        return self._frame([self._grown(part, 0.9) for part in (0.6, 0.85, 1)], words, DIAGRAM)

    def _meet(self, met: int) -> Frame:
        headline = "The next nearest disk, number {met}, touches the query too."
        reason = "Its cell borders one that was met, or it lies inside a disk that was met."
        if met == 1:
            headline = "The query's centre lies in one cell, and that cell's disk is the nearest."
            reason = "The query grows from its centre, and meets that disk first."
        words = self.say("reporter.meet", headline, reason, met=met)
        return self._frame([Picture(self._layers(met), 1.2)], words, MEET, met)

    def _report(self, shown: int) -> Frame:
        claim, headline = "reporter.end", "The report lists {degree:disk}, and no disk is left."
        reason = (
            "The disks came nearest first, so all the rest are further still, and need no test."
        )
        if self.gives_up:
            claim = "reporter.limit"
            headline = "Disk number {met} is past the limit of {limit}: the reporter gives up."
            reason = "So a query costs no more than its limit, however many disks it touches."
        elif self.degree < self.n:
            headline = "The first miss ends the search, and the report lists {degree:disk}."
        words = self.say(claim, headline, reason, met=self.meets)
        rest = np.unique(np.linspace(shown, self.meets, 6).round().astype(int))[1:]
        pictures = [*(Picture(self._layers(met), 0.5) for met in rest), Picture(self._at_end, 1.2)]
        return self._frame(pictures, words, GIVE_UP if self.gives_up else MISS, self.seen)

    def _root(self) -> Frame:
        words = self.say(
            "reporter.root",
            "This program has a kd-tree instead. Its root is one box round all {n:disk}.",
            "A box holds its disks' centres, and is widened by their largest radius. It is halved "
            "by x, y or radius, and so on down.",
        )
        return self._side_by_side(self._own_scene, words, HALVE, 0.8)

    def _boxes(self) -> Frame:
        search = self._own_scene.search
        words = self.say(
            "reporter.boxes",
            "The kd-tree skips {skipped:box}, and looks at {tested} of the {n:disk}.",
            "A box that the query misses holds no neighbour. This picture goes on until it has "
            "found all {degree}, whatever the limit.",
            hint="Drag the query.",
            skipped=len(search.skipped),
            tested=len(search.tested),
        )
        return self._side_by_side(self._own_scene, words, TEST, 1)

    def _ring(self) -> Frame:
        words = self.say(
            "reporter.ring",
            "A bad scene: all {n:disk} just miss the same query.",
            "The diagram finds the nearest disk, sees it miss, and stops.",
        )
        return self._side_by_side(self._near_misses, words, HALVE, 1.8)

    def _ring_boxes(self) -> Frame:
        words = self.say(
            "reporter.misses",
            "The kd-tree looks at {tested} of the {n:disk}, and finds none.",
            "A box round a piece of the ring has a corner inside it, which the query may touch. So "
            "one query can take time n.",
            tested=len(self._near_misses.search.tested),
        )
        return self._side_by_side(self._near_misses, words, TEST, 1)

    def _liu(self) -> Frame:
        words = self.say(
            "reporter.liu",
            "Liu's structure lists k neighbours in time O(log n + k), on every scene.",
            "It adds shallow cuttings: coarse maps whose cells list the k nearest disks, for k "
            "doubling. It is not built here, so the theorems' times are not promised.",
        )
        return replace(self._ring_boxes(), words=words, keyframes=())

    def _grown(self, fraction: float, seconds: float) -> Picture:
        """The disks, grown until they reach this fraction of their cells' border points."""
        growths = self.voronoi.growth[self.voronoi.growth > 0]
        fronts = self.voronoi.fronts(np.quantile(growths, fraction) if fraction else 0)
        return Picture((self.shapes, fronts), seconds)

    def _layers(self, met: int, listed: int | None = None, reach: float = 0) -> tuple[Marks, ...]:
        """The query grown to meet `met` disks, or to `reach`. The first `listed` are reported."""
        members, query = self.order[:met], self.query
        parts = (members, Role.LEAVING), (members[:listed], Role.RELATED)
        roles = assign_roles(self.n, Role.FADED, *parts)
        ranks = drawing.numbers(members, np.arange(1, met + 1), roles, "order of distance")
        late = drawing.shapes(roles), self.voronoi.cells(members, roles), ranks
        grown = query.circle("grown", reach or max(self.distance[members[-1]], 0))
        centre = InPlane(query.x, query.y)
        return (
            replace(self.voronoi.fronts(np.inf), opacity=0.6),
            *(marks.during(0.6, 1) for marks in late),
            replace(grown, opacity=0.16, when=(0, 0.65)).entering(at=centre, to=centre),
            *query.marks(),
        )

    @property
    def _at_end(self) -> tuple[Marks, ...]:
        if self.gives_up:
            return self._layers(self.seen, self.limit)
        return self._layers(self.seen, self.degree, self.query.r)

    @cached_property
    def _own_scene(self) -> SideBySide:
        return SideBySide(self._at_end, self.seen, KdSearch(self.disks, self.query))

    @cached_property
    def _near_misses(self) -> SideBySide:
        """The disks move to a ring round the query, where their cells are wedges."""
        n, (x, y, radius) = self.n, self.query
        directions = np.arctan2(self.disks.y - y, self.disks.x - x)
        angle = directions.argsort().argsort() / n * 2 * np.pi - np.pi
        r, side = radius * min(0.08, 2.4 / n), 1.25 * radius
        away, between = radius + 1.15 * r, angle + np.pi / n
        scene = Scene(Disks(x + away * np.cos(angle), y + away * np.sin(angle), np.full(n, r)))
        left = Space(margins=(6, 56, 6, 44), shows=(x - side, y - side, x + side, y + side))
        shapes = drawing.shapes(assign_roles(n, Role.FADED, (self.order[:1], Role.LEAVING)))
        ends = InPlane(x + side * np.cos(between), y + side * np.sin(between), left)
        rays = Marks("rays", Mark.LINE, shapes.keys, InPlane(x, y, left), ends, Role.NOTE)
        layers = (
            replace(shapes, at=Centres(shapes.keys, left), style=Style.BOLD),
            replace(rays, opacity=0.6 if n > 1 else 0).growing((0.7, 1)),
            *self.query.marks(left),
        )
        search = KdSearch(scene.disks, self.query, replace(left, area="twin"))
        return SideBySide(layers, 1, search, scene)

    def _side_by_side(self, sides: SideBySide, words: Words, line: int, seconds: float) -> Frame:
        """The kd-tree at its root, or going down level by level until it tests disks."""
        layers, seen, search, scene = sides
        pictures = [
            Picture((*layers, *search.layers(level), *CAPTIONS), seconds, scene=scene)
            for level in (range(search.depth + 2) if line == TEST else [-1])
        ]
        frame = self._frame(pictures, words, None, seen)
        tested = Meter("kd-tree", len(search.tested), "", Role.ACTIVE)
        return replace(
            frame,
            code=Code("The kd-tree", KD_LINES, line, {}, "not in the paper"),
            legend=KD_LEGEND,
            meters=(*frame.meters, tested) if line == TEST else frame.meters,
            notice=f"Teaching size: {LEAF} disks in a leaf of the kd-tree. "
            f"A real run has {kdtree.LEAF}.",
        )

    def _frame(
        self, pictures: list[Picture], words: Words, line: int | None, seen: int = 0
    ) -> Frame:
        """A frame that shows the last picture, with the others as its keyframes."""
        legend = {Role.RELATED: "listed", Role.LEAVING: "ends the search"}
        return Frame(
            **vars(pictures[-1]),
            keyframes=tuple(pictures[:-1]),
            words=words,
            code=Code("The reporter", LINES, line, {GIVE_UP: f"ψ = {self.limit:,}"}, "section 3.1"),
            legend=legend if seen else {Role.ACTIVE: "disk"},
            meters=(
                Meter("Trying all", self.n, "", Role.NOTE),
                Meter("Nearest first", seen, "", Role.RELATED),
            ),
            meters_title="Disks looked at",
            notice="Liu's structure is not built. This picture sorts all the disks by distance.",
            values=written(n=self.n, psi=self.limit),
        )
