"""The picture of sampling: the graph G, the sample H beside it, and the strip of degrees."""

from dataclasses import replace

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.graphs.graph import Graph
from viewer.marks import (
    SCENE,
    TWIN,
    Centres,
    Mark,
    Marks,
    Role,
    Space,
    Style,
    When,
    in_turn,
    texts,
)
from viewer.marks.charts import BELOW, ONE, Axes, accelerating, counter
from viewer.views import drawing
from viewer.views.degrees import MAX_DOTS, InPlay
from viewer.views.loads import thickness
from viewer.wording import counted, degree_word

MAX_FLYING, MAX_TRIED = 120, 9  # edges animated per batch, and neighbours that `choice` visits
STRIP = replace(BELOW, margins=(16, 34, 16, 50))


class DegreeStrip:
    """The degrees laid end to end, so a random dart picks a disk in proportion to its degree."""

    def __init__(self, play: InPlay) -> None:
        self.play, self.order = play, np.argsort(-play.degrees, kind="stable")
        self.ends = np.empty(len(self.order))
        self.ends[self.order] = np.cumsum(play.degrees[self.order])
        self.axes = Axes("strip", STRIP, (0, max(self.ends.max(), 1)))

    def layers(self, picked: int | None = None, when: When = (0, 1)) -> list[Marks]:
        """The strip, whose pieces fly in from their disks. Too many merge, except for `picked`."""
        axes, play, total = self.axes, self.play, int(self.axes.x[1])
        title = f"Every {degree_word(play.exact)}, end to end: {total:,} in all"
        pieces = self._pieces("strip", self.order[play.degrees[self.order] > 0], Role.ACTIVE, -0.7)
        if len(self.order) > MAX_DOTS:
            pieces = Marks("strip", Mark.BOX, ONE, axes.at(0, 0), axes.at(total, 1), Role.ACTIVE)
        else:
            low, high = (Centres(pieces.keys, dx=side, dy=side) for side in (-9, 9))
            turns = in_turn(len(pieces.keys), each=0.45)
            pieces = pieces.entering(at=low, to=high, when=turns)
        marks = [axes.title(title), pieces]
        if picked is not None:
            marks.append(self._pieces("picked", np.array([picked]), Role.FOCUS, 1).during(*when))
        return marks

    def darts(self, disks: Ints) -> Marks:
        at = self.axes.at(self.middles(disks), 0, dy=-17)
        return texts("dart", at, ["▲"] * len(disks), Role.SAMPLE, 28)

    def middles(self, disks: Ints) -> Floats:
        return np.asarray(self.ends[disks] - self.play.degrees[disks] / 2)

    def throw(self, disk: int, number: int) -> list[Marks]:
        """The dart runs along the strip and stops, and a line goes up from there to the disk."""
        one, axes = np.array([disk]), self.axes
        dart, x = replace(self.darts(one), keys=ONE + number), self.middles(one)
        far = axes.at(np.where(x < axes.x[1] / 2, axes.x[1], 0), 0, dy=-17)
        link = Marks("link", Mark.LINE, ONE + number, axes.at(x, 1), Centres(one), size=2)
        return [
            *self.layers(disk, (0.45, 0.55)),
            dart.entering(at=far, when=(0.05, 0.5)).leaving(opacity=0, when=(0, 0.1)),
            replace(link, style=Style.DASHED).growing((0.55, 0.85)),
        ]

    def _pieces(self, name: str, disks: Ints, role: Role, padding: float) -> Marks:
        degrees, ends, axes = self.play.degrees[disks], self.ends[disks], self.axes
        low, high = axes.at(ends - degrees, 0, -padding), axes.at(ends, 1, padding)
        text = drawing.Numerals(degrees) if len(disks) <= MAX_DOTS else ()
        estimated = role == Role.ACTIVE and not self.play.exact
        style = Style.BOLD | Style.HOLLOW if estimated else Style.BOLD
        return Marks(name, Mark.BOX, disks, low, high, role, text=text, style=style)


def draws_title(counts: Ints, times: Floats) -> list[Marks]:
    """The title over H, which shows `counts[i]` draws from `times[i]` on."""
    readings = [f"The sample H: {counted(count, 'draw')}" for count in counts]
    return counter(drawing.caption("", TWIN, Role.SAMPLE), readings, times)


def sample_edges(H: Graph, most_copies: int, space: Space = TWIN) -> Marks:
    shown = drawing.some_edges(H)
    edges = drawing.lines("sample", H.u[shown], H.v[shown], Role.SAMPLE, space, strong=True)
    note = drawing.edges_note(len(shown), H.distinct, "thicker = drawn again")
    return replace(edges, size=thickness(H.copies[shown], most_copies), note=note)


def flights(u: Ints, v: Ints, when: When) -> list[Marks]:
    """Edges that fly from G to H, and stay lit in G meanwhile. Under 30 also leave trails."""
    edges = replace(drawing.lines("flights", u, v, Role.SAMPLE, TWIN), keys=np.arange(len(u)))
    edges = replace(edges, size=5 if len(u) < 30 else 3, opacity=1)
    source = replace(edges, name="sources", at=Centres(u), to=Centres(v), opacity=0.45)
    start, end = (Centres(u, space, v, 0.5) for space in (SCENE, TWIN))
    trails = replace(source, name="trails", at=start, to=end, size=1, style=Style.DASHED)
    flying = [edges.transient(when, at=source.at, to=source.to), source.transient(when)]
    return [*flying, trails.transient(when, to=start)] if len(u) < 30 else flying


def batch(u: Ints, v: Ints, first: int, done: int, edges: Marks, strip: DegreeStrip) -> list[Marks]:
    """The draws from `first` to `done` fly to H, ever faster. Its `edges` update as they land."""
    flying = first + drawing.spread_evenly(max(min(done, len(u)) - first, 0), MAX_FLYING)
    if not len(flying):
        return [edges, *draws_title(np.array([done]), np.zeros(1))]
    starts, stops = map(np.asarray, accelerating(len(flying)))
    arrivals = np.interp(np.arange(first, min(done, len(u))), flying, stops)
    drawn = drawing.pair_keys(np.minimum(u, v)[first:done], np.maximum(u, v)[first:done])
    keys, first_draws = np.unique(drawn, return_index=True)
    lands = arrivals[first_draws[np.searchsorted(keys, edges.keys).clip(max=len(keys) - 1)]]
    note = f"{len(flying)} of these draws are seen to fly" if len(flying) < done - first else ""
    return [
        edges.during(lands - 0.02, lands),
        *(replace(m, note=note) for m in flights(u[flying], v[flying], (starts, stops))),
        strip.darts(u[flying]).transient((starts, starts + (stops - starts) / 3)),
        *draws_title(np.append(np.append(first, flying[:-1] + 1), done), np.append(0, stops)),
    ]


def choice(disk: int, neighbours: Ints, chosen: int, stop: float) -> Marks:
    """A line that visits some neighbours, slowing down, and stops just before `chosen`."""
    last = int(np.flatnonzero(neighbours == chosen)[0])
    tried = neighbours[np.arange(last - MAX_TRIED, last) % len(neighbours)]
    times = stop * np.linspace(0, 1, MAX_TRIED + 1) ** 1.7
    line = drawing.lines("choice", np.full(MAX_TRIED, disk), tried, Role.SAMPLE, strong=True)
    return replace(line, keys=np.arange(MAX_TRIED), size=5).transient((times[:-1], times[1:]))
