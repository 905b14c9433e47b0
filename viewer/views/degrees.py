"""The picture of peeling: each disk has a dot on a fixed axis of degrees, and slides along it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from algorithms.arrays import Floats, Ints
from viewer.marks import (
    Centres,
    Mark,
    Marks,
    Picture,
    Role,
    Roles,
    Space,
    Style,
    When,
    assign_roles,
    in_turn,
    texts,
)
from viewer.marks.charts import BELOW, ONE, DotPlot
from viewer.views import drawing
from viewer.views.facts import SceneFacts
from viewer.wording import Noun, degree_word, threshold

MAX_DOTS = 400  # more shapes are counted in bars, and fade away instead of leaving one by one
MAX_LINKED, MAX_TOKENS = 40, 120  # limits on dots linked to their disks, and on −1 tokens
BARS = 50

Marked = tuple[Ints | int, Role]


@dataclass(frozen=True, eq=False)
class InPlay:
    """Sorted disk indices, with their degrees within that set: `exact`, or else estimated."""

    members: Ints
    degrees: Ints
    exact: bool = True

    @staticmethod
    def among(facts: SceneFacts, members: Ints) -> "InPlay":
        return InPlay(members, facts.among(members).degrees()[members])

    def numbers(self, roles: Roles) -> Marks:
        meaning = degree_word(self.exact)
        marks = drawing.numbers(self.members, self.degrees, roles, meaning, not self.exact)
        return marks.leaving(opacity=0, when=self.leave_times(roles))

    def leave_times(self, roles: Roles) -> When:
        """When each member would leave, in the animation out of a picture with these roles."""
        leaving = self.members[roles[self.members] == Role.LEAVING]
        is_shown = len(leaving) > 0 and len(roles) <= MAX_DOTS
        return drawing.leaving_in_turn(leaving, self.members) if is_shown else (0, 0.4)


class DegreeAxis:
    """An axis of degrees from 0 to `most`. `initial` holds every disk's degree at the start."""

    def __init__(
        self, noun: Noun, initial: Ints, most: float | None = None, space: Space = BELOW
    ) -> None:
        self.noun, self.initial = noun, initial
        most = int(initial.max(initial=1)) if most is None else most
        self.plot = DotPlot.fitting("degrees", initial[:MAX_DOTS], most, space)

    def chart(self, play: InPlay, roles: Roles) -> list[Marks]:
        axis = self.plot.x_axis(degree_word(play.exact))
        if len(self.initial) > MAX_DOTS:
            return [*axis, *self._bars(play, roles)]
        return [*axis, self.dots(play, roles)]

    def dots(self, play: InPlay, roles: Roles) -> Marks:
        """A dot for each disk. It enters from the disk, and drops off the axis when it leaves."""
        members = play.members
        style = Style.PLAIN if play.exact else Style.HOLLOW
        at = self.plot.positions(play.degrees, self.initial[members] - play.degrees)
        dots = Marks("dots", Mark.DOT, members, at, None, roles[members], self.plot.radius)
        when = play.leave_times(roles)
        dots = replace(dots, style=style).leaving(at=replace(at, dy=-22), opacity=0, when=when)
        return dots.entering(at=Centres(members))

    def threshold(self, value: float, label: str = "") -> list[Marks]:
        """A vertical line that separates the integer degrees below `value` from the rest."""
        label = label or f"threshold {threshold(value)}"
        axes, x = self.plot.axes, math.ceil(value) - 0.5
        below = Marks("below", Mark.BOX, ONE, axes.at(axes.x[0], 0), axes.at(x, 1), Role.LEAVING)
        marks = [replace(below, opacity=0.08), *axes.upright("threshold", x, label, Role.LEAVING)]
        if 0.15 * axes.x[1] < x < axes.x[1]:  # where it has room, say why the line stands there
            at, text = axes.at(x, 1, -7, 13), f"degree ≤ {math.ceil(value) - 1:,}"
            marks.append(texts("below it", at, text, Role.LEAVING, 15, Style.RIGHT))
        return marks

    def _bars(self, play: InPlay, roles: Roles) -> list[Marks]:
        """A histogram on a log scale, so that small counts show. Marked disks are in front."""
        n = len(self.initial)
        axes = replace(self.plot.axes, y=(0, math.log10(3 * n)))
        width, parts = math.ceil(axes.x[1] / BARS), roles[play.members]
        bins, powers = np.minimum(play.degrees, int(axes.x[1]) - width) // width, len(str(n))
        labels = 10 ** np.arange(0, powers, 1 + powers // 4)
        marks = [axes.title(self.noun.fill("{Disks}")), *axes.y_axis(np.log10(3 * labels), labels)]
        for name, role in ("all", Role.ACTIVE), ("marked", Role(parts.max(initial=0))):
            chosen = bins if name == "all" else bins[(parts == role) & (role != Role.ACTIVE)]
            keys, counts = np.unique(chosen, return_counts=True)
            x = keys * width + (width - 1) / 2
            marks.append(axes.bars(f"{name} degrees", keys, x, width, np.log10(3 * counts), role))
        return marks


class Peeling:
    """A scene with its degree axis, and the motions of marking disks and removing them."""

    def __init__(self, facts: SceneFacts, axis: DegreeAxis) -> None:
        self.facts, self.axis = facts, axis

    def roles(self, play: InPlay, *marked: Marked) -> Roles:
        return assign_roles(self.facts.n, Role.FADED, (play.members, Role.ACTIVE), *marked)

    def layers(self, play: InPlay, *marked: Marked) -> list[Marks]:
        roles = self.roles(play, *marked)
        return [*self.facts.layers(roles), play.numbers(roles), *self.axis.chart(play, roles)]

    def returning(self, play: InPlay) -> list[Marks]:
        """The layers, timed so that removed disks come back late and send dots to the axis."""
        late = in_turn(len(play.members), 0.45, 1, each=0.6)
        return [m.during(*(late if m.name == "dots" else (0.3, 0.6))) for m in self.layers(play)]

    def marking(self, play: InPlay, low: Ints) -> list[Marks]:
        """Highlight the dots of `low`, then send a ring from each to its disk, which lights up."""
        layers = self.layers(play, (low, Role.LEAVING))
        dots = next((marks for marks in layers if marks.name == "dots"), None)
        if dots is None or len(low) > MAX_LINKED:
            return layers
        start = dots.only(np.searchsorted(play.members, low))
        links = Marks("links", Mark.DOT, low, Centres(low), None, Role.LEAVING, 12)
        links = replace(links, style=Style.HOLLOW).transient(
            (0.25, 0.8), at=start.at, size=start.size
        )
        return [*(m.during(*((0, 0.25) if m is dots else (0.7, 1))) for m in layers), links]

    def removing(
        self, before: InPlay, after: InPlay, rest: Sequence[Marks], speedup: float = 1
    ) -> tuple[Picture, ...]:
        """Keyframes that remove the marked disks. The layers in `rest` do not change.

        Their edges retract while a −1 travels to each neighbour, whose degree then counts down.
        """
        if self.facts.n > MAX_DOTS or not self.facts.small:
            return ()
        stays = np.isin(before.members, after.members)
        leaving, graph = before.members[~stays], self.facts.graph
        u, v = np.append(graph.u, graph.v), np.append(graph.v, graph.u)
        cut = np.isin(u, leaving) & np.isin(v, after.members)
        u, v = u[cut], v[cut]
        start, stop = np.full(self.facts.n, 0.6), np.ones(self.facts.n)
        start[leaving], stop[leaving] = drawing.leaving_in_turn(leaving, leaving)
        uncounted = replace(before, members=after.members, degrees=before.degrees[stays])
        waiting = self.layers(uncounted, (v, Role.RELATED))
        gone = [m.during(*((start, stop) if m.name == "shapes" else (0.6, 1))) for m in waiting]
        if before.exact and after.exact and len(u) <= MAX_TOKENS:
            gone += _tokens(u, v, (start[u], stop[u]))
        counted = self.layers(after, (v, Role.RELATED))
        counted = [m.during(*((0.45, 1) if m.name == "dots" else (0.2, 0.5))) for m in counted]
        first = Picture(
            (*map(_plain_edges, gone), *rest), (1.4 if len(leaving) > 1 else 0.8) / speedup
        )
        second = Picture((*map(_plain_edges, counted), *rest), 0.9 / speedup)
        return (first, second) if len(u) else (first,)


def _tokens(u: Ints, v: Ints, when: tuple[Floats, Floats]) -> list[Marks]:
    """A −1 token that travels from each u to its v, where they add up and merge into its number."""

    def token(name: str, keys: Ints, disks: Ints, losses: Ints) -> Marks:
        at, text = Centres(disks, dx=14, dy=13), [f"−{loss}" for loss in losses]
        marks = Marks(name, Mark.DOT, keys, at, None, Role.LEAVING, 10.5, 1, text, Style.BOLD)
        return marks.leaving(at=Centres(disks), size=6)

    ends, which, losses = np.unique(v, return_inverse=True, return_counts=True)
    last = np.zeros(len(ends))
    np.maximum.at(last, which, when[1])
    ones = token("−1", np.arange(len(u)), v, np.ones_like(v)).entering(at=Centres(u), when=when)
    return [
        ones.leaving(when=(0, 0)),
        token("losses", ends, ends, losses).entering(when=(last, last)),
    ]


def _plain_edges(marks: Marks) -> Marks:
    return replace(marks, role=Role.FOCUS) if marks.name == "edges" else marks
