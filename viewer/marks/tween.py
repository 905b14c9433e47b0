"""Marks in pixels, and the motion between two sets of them: join by key once, then interpolate."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints, Mask
from viewer.marks.marks import Box, Mark
from viewer.marks.transition import eased

# The columns of a row. A mark is a line, or else a box that may be round and may hold a text.
X, Y, X2, Y2 = range(4)  # a line's ends or a box's corners, with y pointing down
RED, GREEN, BLUE, OPACITY = range(4, 8)
LINE, FILL, BACKING = range(8, 11)  # the opacities of its line, its fill, and the paper behind
WIDTH, ROUND, FONT = range(11, 14)  # ROUND is 1 for a circle
DASH, GAP, STYLE, ROLE = range(14, 18)  # these switch halfway
START, STOP, COLUMNS = range(18, 21)
XY, XY2, BOX = slice(X, X2), slice(X2, RED), slice(X, RED)

Texts = NDArray[np.object_]
NUMBER = re.compile(r"\d+(?:,\d{3})*(?:\.(\d+))?")


@dataclass(frozen=True, eq=False)
class Layer:
    """A row and a text for each key, with the rows that it enters from and leaves to.

    It is clipped to `clip` at rest, and to `reach` while it moves.
    """

    kind: Mark
    keys: Ints
    rows: Floats
    texts: Texts
    enter: Floats
    leave: Floats
    clip: Box
    reach: Box
    is_transient: bool = False
    is_moving: bool = False

    def only(self, kept: Ints | Mask) -> "Layer":
        rows = {name: getattr(self, name)[kept] for name in _PER_MARK}
        return replace(self, **rows)

    @staticmethod
    def joined(parts: Sequence["Layer"]) -> "Layer":
        if len(parts) == 1:
            return parts[0]
        rows = {name: np.concatenate([getattr(p, name) for p in parts]) for name in _PER_MARK}
        clip, reach = bounding_box([p.clip for p in parts]), bounding_box([p.reach for p in parts])
        return replace(parts[0], clip=clip, reach=reach, **rows)  # type: ignore[arg-type]


_PER_MARK = "keys", "rows", "texts", "enter", "leave"
Layers = Mapping[tuple[Mark, str], Layer]


class Timing(Enum):
    """The (start, stop) times of the marks that leave, of those that stay, and of new ones."""

    OWN = ()  # each mark's own `when`
    TOGETHER = (0, 0.6), (0, 1), (0.3, 1)
    IN_TURN = (0, 0.2), (0.15, 0.85), (0.8, 1)  # while the camera moves, so nothing is left behind


class Tween:
    def __init__(self, before: Layers, after: Layers, timing: Timing = Timing.OWN) -> None:
        before = {name: layer for name, layer in before.items() if not layer.is_transient}
        if timing is not Timing.OWN:
            after = {name: layer for name, layer in after.items() if not layer.is_transient}
        names = sorted({**after, **before}, key=lambda name: name[0])
        self._joins = {name: _Join(before.get(name), after.get(name), timing) for name in names}

    def at(self, t: float) -> Layers:
        return {name: join.at(t) for name, join in self._joins.items()}


class _Join:
    """One layer's marks: first those that leave, then those that stay, then those that enter."""

    def __init__(self, before: Layer | None, after: Layer | None, timing: Timing) -> None:
        before, after = before or _empty(after), after or _empty(before)
        _, old, now = np.intersect1d(before.keys, after.keys, return_indices=True)
        gone, new = _others(before, old), _others(after, now)
        self.kind, self.reach = after.kind, bounding_box([before.reach, after.reach])
        self.keys = np.concatenate([before.keys[gone], after.keys[now], after.keys[new]])
        self.first = np.concatenate([before.rows[gone], before.rows[old], after.enter[new]])
        self.last = np.concatenate([before.leave[gone], after.rows[now], after.rows[new]])
        self.old_texts = np.concatenate([before.texts[gone], before.texts[old], after.texts[new]])
        self.texts = np.concatenate([before.texts[gone], after.texts[now], after.texts[new]])
        self.reworded = np.flatnonzero(self.old_texts != self.texts)
        group = np.repeat([0, 1, 2], [len(gone), len(now), len(new)])
        self.leaves, self.enters = (group == 0) | after.is_transient, group == 2
        own = np.where(self.enters[:, None], self.first[:, START:], self.last[:, START:])
        self.start, self.stop = (np.array(timing.value)[group] if timing.value else own).T
        self.change = self.last - self.first
        moves = self.change[:, :START].any() or len(gone) or len(new) or len(self.reworded)
        self.still = None if moves else after
        self.span = self.start.min(initial=1) - 1e-6, self.stop.max(initial=0) + 1e-6
        self._cached = lru_cache(1)(self._interpolate)

    def at(self, t: float) -> Layer:
        """t is clamped to the span in which marks move, so times outside it hit the cache."""
        return self.still or self._cached(min(max(t, self.span[0]), self.span[1]))

    def _interpolate(self, t: float) -> Layer:
        progress = eased(np.clip((t - self.start) / np.maximum(self.stop - self.start, 1e-9), 0, 1))
        rows = self.first + self.change * progress[:, None]
        is_early = progress[:, None] < 0.5
        rows[:, DASH:] = np.where(is_early, self.first[:, DASH:], self.last[:, DASH:])
        texts = self.texts.copy()
        for at in self.reworded:
            texts[at] = text_between(self.old_texts[at], texts[at], progress[at])
        shown = ~((self.enters & (t < self.start)) | (self.leaves & (t >= self.stop)))
        keys, rows, reach = self.keys[shown], rows[shown], self.reach
        return Layer(self.kind, keys, rows, texts[shown], rows, rows, reach, reach, is_moving=True)


def text_between(old: str, new: str, t: float) -> str:
    """If the texts differ only in their single number, interpolate it. Otherwise switch halfway."""
    if 0 < t < 1 and NUMBER.subn("#", old) == NUMBER.subn("#", new) == (NUMBER.sub("#", new), 1):
        first, last = (next(NUMBER.finditer(text)) for text in (old, new))
        start, end = (float(number[0].replace(",", "")) for number in (first, last))
        decimals = len((last if t >= 0.5 else first)[1] or "")  # so that it fits its box
        return NUMBER.sub(f"{start + (end - start) * t:,.{decimals}f}", new)
    return new if t >= 0.5 else old


def bounding_box(boxes: Sequence[Box]) -> Box:
    left, top, right, bottom = zip(*boxes, strict=True)
    return min(left), min(top), max(right), max(bottom)


def _empty(layer: Layer | None) -> Layer:
    assert layer
    return layer.only(np.arange(0))


def _others(layer: Layer, indices: Ints) -> Ints:
    """The indices of the layer's marks that are not among these."""
    return np.flatnonzero(np.bincount(indices, minlength=len(layer.keys)) == 0)
