"""The circles among the shapes of a drawing."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from viewer.errors import FileError
from viewer.scene.rounding import tidy
from viewer.scene.table import Table, blocks_of
from viewer.scene.warnings import SceneWarning
from viewer.wording import counted

Paint = tuple[bool, bool]  # whether a shape is filled, and whether it is outlined
SAMPLES = (0, 0.25, 0.5, 0.75, 1)  # the parameters at which a curve is sampled
# Fractions of the radius. Bézier curves only approximate a circle, and two of them only to 1.8%.
_TOLERANCE, _TOLERANCE_OF_TWO = 0.005, 0.025
_ROUNDING_ERROR = 2e-3  # relative error allowed in a circle, since editors round their matrices


class Affine(NamedTuple):
    """(x, y) goes to (ax + cy + e, bx + dy + f), as in SVG and Ipe."""

    a: float = 1.0
    b: float = 0.0
    c: float = 0.0
    d: float = 1.0
    e: float = 0.0
    f: float = 0.0

    def __matmul__(self, inner: "Affine") -> "Affine":
        a, b, c, d, e, f = self
        return Affine(
            a * inner.a + c * inner.b,
            b * inner.a + d * inner.b,
            a * inner.c + c * inner.d,
            b * inner.c + d * inner.d,
            a * inner.e + c * inner.f + e,
            b * inner.e + d * inner.f + f,
        )


def ellipse(x: float, y: float, rx: float, ry: float) -> Affine:
    """The map from the unit circle to an upright ellipse."""
    return Affine(rx, 0, 0, ry, x, y)


def rotation(radians: float, x: float = 0, y: float = 0) -> Affine:
    """A rotation about the origin, followed by a translation by (x, y)."""
    cos, sin = math.cos(radians), math.sin(radians)
    return Affine(cos, sin, -sin, cos, x, y)


def circle_through(
    curves: Iterable[Sequence[complex]], are_arcs: bool, straight: float
) -> Affine | None:
    """The circle that the curves trace once, or None. `straight` is the length of lines between."""
    points = np.array([curve for curve in curves if len(set(curve)) > 1])
    if not (len(points) and np.isfinite(points).all()):
        return None
    # The ends and the middle of a Bézier curve lie on the circle, while the rest strays.
    true = points[:, : 4 : 1 if are_arcs else 2 if len(points) < 3 else 4].ravel()
    with np.errstate(all="ignore"):
        offsets = true - true.mean()
        if not np.isfinite(squares := np.abs(offsets) ** 2).all():
            return None
        terms = np.column_stack([2 * offsets.real, 2 * offsets.imag, np.ones(len(true))])
        x, y, _ = np.linalg.lstsq(terms, squares, rcond=None)[0]
        centre = true.mean() + complex(x, y)
        radius = float(np.abs(true - centre).mean())
        spokes = points.ravel() - centre
        turn = abs(np.angle(spokes[1:] / spokes[:-1]).sum())
        error = np.abs(np.abs(spokes) - radius).max() / radius
    tolerance = _TOLERANCE_OF_TWO if len(points) == 2 and not are_arcs else _TOLERANCE
    is_round = error <= tolerance and straight <= radius / 20 and abs(turn - math.tau) < 0.05
    return ellipse(float(centre.real), float(centre.imag), radius, radius) if is_round else None


class _Circle(NamedTuple):
    numbers: tuple[float, float, float]  # x, y and r
    label: str
    line: int
    paint: Paint


@dataclass
class FoundCircles:
    """Collects a drawing's circles, and counts its other shapes."""

    found: list[_Circle] = field(default_factory=list)
    others: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)

    def add(self, outline: Affine, line: int, paint: Paint, label: str = "") -> None:
        """Add the ellipse that `outline` maps the unit circle to, or only count it if not round."""
        a, b, c, d, x, y = outline
        if not all(map(math.isfinite, outline)):
            raise FileError(f"line {line}: the shape's place or size is not a finite number")
        # The half-axes are the sum and the difference of these two.
        small, large = sorted((math.hypot(a + d, b - c) / 2, math.hypot(a - d, b + c) / 2))
        if small <= _ROUNDING_ERROR * large:
            self.found.append(_Circle((x + 0.0, y + 0.0, large), label, line, paint))
        else:
            self.others["ellipse"] += 1

    def _drop_repainted(self) -> None:
        """Merge a fill and an outline at one position. Two circles with the same paint stay two."""
        seen: Counter[tuple[object, Paint]] = Counter()
        kept: dict[object, _Circle] = {}
        place = math.inf, math.inf, 0.0
        for circle in self.found:
            if math.dist(place, circle.numbers) > _ROUNDING_ERROR * place[2]:
                place = circle.numbers
            seen[place, circle.paint] += 1
            kept.setdefault((place, seen[place, circle.paint]), circle)
        self.others += Counter({"repainted circle": len(self.found) - len(kept)})
        self.found = list(kept.values())

    def table(self, kind: str) -> Table:
        if len({circle.paint for circle in self.found}) > 1:
            self._drop_repainted()
        others = ", ".join(counted(count, name) for name, count in self.others.most_common())
        if not self.found:
            raise FileError(f"the drawing has no circles{f', only {others}' if others else ''}")
        notes = [f"Read as {kind}, with {counted(len(self.found), 'circle')}."]
        if others:
            total = counted(self.others.total(), "other shape")
            notes.append(f"Left out {total}: {others}.")
        width = 4 if any(circle.label for circle in self.found) else 3
        tidied = tidy(np.array([circle.numbers for circle in self.found])).tolist()
        rows = zip(self.found, tidied, strict=True)
        return Table(
            blocks_of((circle.line, (*numbers, circle.label)[:width]) for circle, numbers in rows),
            names=("x", "y", "r", "label")[:width],
            notes=tuple(notes),
            warnings=tuple(map(SceneWarning, dict.fromkeys(self.warnings))),
            typed=True,
            only_data=True,
            is_drawing=True,
        )
