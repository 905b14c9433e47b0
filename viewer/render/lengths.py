"""The sizes of a scene's shapes, as people read and type them."""

import math
import re

from algorithms.arrays import Floats
from viewer.files import LENGTHS, parse_radius
from viewer.render.canvas.maps import distance
from viewer.scene import Scene
from viewer.scene.figures import TimeFigures
from viewer.scene.times import DAY

_SECONDS = {"s": 1, "min": 60, "h": 3600, "day": DAY, "days": DAY}


def sizes(scene: Scene) -> Floats:
    """Radii, diagonals or lengths; in metres on a globe."""
    return scene.geography.radius if scene.geography else scene.disks.sizes


def length(scene: Scene, value: float) -> str:
    if scene.projection is None:
        return scene.kind.length(value)
    return distance(float(f"{value * _metres_per_unit(scene):.3g}"))


def parse_length(scene: Scene, text: str, shown: str) -> float:
    """The inverse of `length`. A bare number is in the unit of `shown`. Raises ValueError."""
    number, unit = _number_and_unit(text)
    unit = unit or _number_and_unit(shown)[1]
    try:
        value = float(re.sub(r",(?=\d{3}(?!\d))", "", number)) * _size_of_unit(scene, unit)
    except (KeyError, ValueError):
        value = math.nan
    if not 0 < value < math.inf:
        raise ValueError(f"give a {scene.kind.length_noun} above 0, such as {shown}")
    return value


def _number_and_unit(text: str) -> tuple[str, str]:
    unit = re.search(r"[^\W\d]*$", text := text.strip())
    assert unit
    return text[: unit.start()], unit[0]


def _size_of_unit(scene: Scene, unit: str) -> float:
    if scene.projection:
        return LENGTHS[parse_radius(f"1 {unit}").unit or ""] / _metres_per_unit(scene)
    return (_SECONDS if issubclass(scene.kind, TimeFigures) else {"": 1})[unit]


def _metres_per_unit(scene: Scene) -> float:
    return scene.grid.metres_per_unit() if scene.grid else 1
