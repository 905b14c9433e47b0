"""The marks that all views make of a scene: its shapes, its edges, and what stands on them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.graphs.graph import Graph
from viewer.marks import (
    SCENE,
    Centres,
    Mark,
    Marks,
    Points,
    Role,
    Roles,
    Space,
    Style,
    When,
    in_turn,
    texts,
)
from viewer.wording import decimal

MAX_EDGES = 1200  # more lines than this hide the shapes
MAX_LARGE_RINGS, MAX_NODES = 40, 20_000


def shapes(roles: Roles, pale: bool = False) -> Marks:
    everything = _cached_arange(len(roles))
    style = Style.PALE if pale else Style.PLAIN
    return Marks("shapes", Mark.SHAPE, everything, Centres(everything), None, roles, style=style)


def nodes(members: Ints, role: Roles | Role, space: Space = SCENE) -> Marks:
    return as_nodes(Marks("nodes", Mark.DOT, members, Centres(members, space), None, role))


def as_nodes(marks: Marks) -> Marks:
    """The marks as graph vertices: dots, which get smaller as they get more numerous."""
    count = len(marks.keys)
    radius = float(np.clip(45 / np.sqrt(max(count, 1)), 0.9, 7))
    dots = replace(marks, kind=Mark.DOT, size=radius, style=Style.PLAIN)
    return dots if count < MAX_NODES else dots.only(spread_evenly(count, MAX_NODES))


def lines(
    name: str, u: Ints, v: Ints, role: Roles | Role, space: Space = SCENE, strong: bool = False
) -> Marks:
    """Lines between centres. Many lines are drawn thinner and paler, or they would form a blot."""
    count = len(u)
    opacity = 0.95 if strong else 0.8 if count <= 400 else 0.45
    opacity *= 1 if count <= 400 else 0.55 * min(1, (2000 / count) ** 0.6)
    ends = Centres(u, space), Centres(v, space)
    return Marks(name, Mark.LINE, pair_keys(u, v), *ends, role, line_width(count), opacity)


def edges(graph: Graph, roles: Roles, whole: bool = True) -> Marks:
    """The edges between shapes that are not faded. `whole` is false if the graph is a sample.

    An edge takes the role of its ends if they agree, and is plain otherwise. An edge with a leaving
    end leaves too: in the next picture it retracts into that end.
    """
    graph = graph.among(roles != Role.FADED)
    shown = some_edges(graph)
    u, v = graph.u[shown], graph.v[shown]
    u_leaves, v_leaves = roles[u] == Role.LEAVING, roles[v] == Role.LEAVING
    plain = (roles[u] != roles[v]) | (roles[u] == Role.ACTIVE) | (roles[u] == Role.ANSWER)
    leaves = u_leaves | v_leaves
    parts = np.where(leaves, Role.LEAVING, np.where(plain, Role.FOCUS, roles[u])).astype(np.uint8)
    note = edges_note(len(u), len(graph.u)) if whole else f"{len(u):,} random edges shown"
    marks = replace(lines("edges", u, v, parts), note=note)
    if not leaves.any():
        return marks
    start, end = np.where(v_leaves & ~u_leaves, v, u), np.where(u_leaves, u, v)
    when = leaving_in_turn(np.flatnonzero(roles == Role.LEAVING), start)
    return marks.leaving(
        at=Centres(start), to=Centres(end), opacity=leaves * marks.opacity, when=when
    )


def leaving_in_turn(leaving: Ints, disks: Ints) -> When:
    """The timing of each of `disks`, staggered by its position in the sorted array `leaving`."""
    turns = np.searchsorted(leaving, disks).clip(max=len(leaving) - 1) / max(len(leaving) - 1, 1)
    return in_turn(turns, each=1 if len(leaving) == 1 else 0.55)


def spokes(disk: int, neighbours: Ints, space: Space = SCENE) -> Marks:
    """The edges from a disk to its neighbours, which grow one after another."""
    ends = neighbours[spread_evenly(len(neighbours), MAX_EDGES)]
    marks = lines("spokes", np.full(len(ends), disk), ends, Role.RELATED, space, strong=True)
    marks = replace(marks, note=edges_note(len(ends), len(neighbours)))
    return marks.growing(in_turn(len(ends), 0.2, 1, each=0.25))


def spoke_ends(neighbours: Ints, space: Space = SCENE) -> Marks:
    size = 4 if len(neighbours) < 40 else 2
    return replace(nodes(neighbours, Role.RELATED, space), name="ends", size=size)


def drawn_edge(u: Ints, v: Ints, space: Space = SCENE) -> Marks:
    return replace(lines("drawn", u, v, Role.SAMPLE, space), size=5, opacity=1)


def numbers(
    members: Ints, values: Ints | Floats, roles: Roles, meaning: str, estimated: bool = False
) -> Marks:
    marks = Marks("numbers", Mark.NUMBER, members, Centres(members), None, roles[members], 13)
    text = Numerals(values, "≈" if estimated else "")
    style = Style.HOLLOW if estimated else Style.PLAIN
    return replace(marks, text=text, style=style, note=f"number = {meaning}")


def rings(members: Ints) -> Marks:
    """Rings around the centres of the optimum's members, whatever their roles."""
    radius = 11 if len(members) <= MAX_LARGE_RINGS else 6 if len(members) <= 150 else 3.5
    at = Centres(members)
    return Marks("rings", Mark.DOT, members, at, None, Role.OPTIMUM, radius, style=Style.HOLLOW)


def caption(text: str, space: Space, role: Role = Role.FOCUS) -> Marks:
    """A caption at the top of the scene or its twin, below the notice."""
    at = Points(0.5, 1, space, dy=-46)
    return texts(f"{space.area} title", at, text, role, 17, Style.BOLD | Style.BACKED)


class Numerals(Sequence[str]):
    """Numbers that are formatted lazily, since few of a million are ever shown."""

    def __init__(self, values: Ints | Floats, prefix: str = "") -> None:
        self.values, self.prefix = values, prefix

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: Any) -> Any:
        return self.prefix + decimal(self.values[index]).rstrip("0").rstrip(".")


def some_edges(graph: Graph, most: int = MAX_EDGES) -> Ints:
    """The indices of up to `most` edges, chosen by hash so that one stays when others go."""
    if len(graph.u) <= most:
        return np.arange(len(graph.u))
    hashes = pair_keys(graph.u, graph.v).view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    return np.sort(
        np.argpartition((hashes ^ hashes >> 29) * np.uint64(0xBF58476D1CE4E5B9), most)[:most]
    )


def pair_keys(u: Ints, v: Ints) -> Ints:
    return u.astype(np.int64) << 32 | v


def spread_evenly(total: int, most: int) -> Ints:
    """Up to `most` evenly spaced indices into a list of length `total`."""
    return np.linspace(0, total - 1, min(total, most)).round().astype(np.int64)


def edges_note(shown: int, total: int, meaning: str = "") -> str:
    """For the legend: what the lines mean, and how many are shown if that is not all."""
    subset = f"{shown:,} of {total:,} edges shown" if shown < total else ""
    return ", ".join(filter(None, (meaning, subset)))


def line_width(count: int) -> float:
    """The line width, in pixels, for drawing `count` edges."""
    return 2.0 if count <= 50 else 1.5 if count <= 200 else 1.0


@lru_cache(2)
def _cached_arange(n: int) -> Ints:
    return np.arange(n)
