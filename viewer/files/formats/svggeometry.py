"""SVG's lengths, transforms, viewports and round paths. Bad syntax raises ValueError."""

import math
import re
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Mask
from viewer.files.formats.circles import Affine, ellipse

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"\s*({_NUMBER})([a-zA-Z%]*)\s*")
_PIXELS = {"": 1, "px": 1, "pt": 96 / 72, "pc": 16, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4}
_DEGREES = {"deg": 1, "rad": math.degrees(1), "grad": 0.9, "turn": 360}
_FONT = {"em": 16, "rem": 16, "ex": 8}  # at the default size
_MOST_SEGMENTS = 32
_WOBBLE = 0.005  # of the radius; Bézier curves only approximate a circle


def length(text: str, whole: float = math.nan) -> float:
    """In user units; a percentage is of `whole`."""
    found = _QUANTITY.fullmatch(text)
    if found and not found[2] and math.isfinite(value := float(text)):
        return value
    units = _PIXELS | _DEGREES | _FONT | {"%": whole / 100}
    if not found or found[2].lower() not in units:
        raise ValueError("is not a length")
    if not math.isfinite(value := float(found[1]) * units[found[2].lower()]):
        raise ValueError("has no finite length")
    return value


def numbers(text: str) -> list[float]:
    return [length(word) for word in re.findall(rf"{_NUMBER}[a-zA-Z%]*|[^\s,]+", text)]


def transform(text: str) -> Affine:
    """Parsed here because svgelements passes over what it does not understand."""
    whole = Affine()
    *calls, rest = text.split(")")
    if rest.strip() not in ("", "none"):
        raise ValueError("is not a transform")
    for call in calls:
        name, _, arguments = call.partition("(")
        whole @= _function(name.strip(", \t\n").lower(), numbers(arguments))
    return whole


def _function(name: str, arguments: list[float]) -> Affine:
    match name, *arguments:
        case "matrix", _, _, _, _, _, _:
            return Affine(*arguments)
        case ("translate" | "translatex", _) | ("translate", _, _):
            return Affine(1, 0, 0, 1, *arguments)
        case "translatey", _:
            return Affine(f=arguments[0])
        case ("scale", _) | ("scale", _, _):
            return Affine(a=arguments[0], d=arguments[-1])
        case ("rotate", _) | ("rotate", _, _, _):
            degrees, x, y = [*arguments, 0, 0][:3]
            cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
            return Affine(cos, sin, -sin, cos, x, y) @ Affine(e=-x, f=-y)
        case "skewx", _:
            return Affine(c=math.tan(math.radians(arguments[0])))
        case "skewy", _:
            return Affine(b=math.tan(math.radians(arguments[0])))
    raise ValueError("is not a transform")


def view_box(text: str) -> list[float]:
    box = numbers(text)
    if len(box) != 4 or min(box[2:]) <= 0:
        raise ValueError("is not a view box")
    return box


def fitted(box: list[float], width: float, height: float, aspect: str) -> Affine:
    """The map from a view box into a viewport."""
    left, top, box_width, box_height = box
    sx, sy = width / box_width, height / box_height
    if "none" not in aspect:
        sx = sy = max(sx, sy) if "slice" in aspect else min(sx, sy)
    ax, ay = (
        0 if f"{axis}Min" in aspect else 1 if f"{axis}Max" in aspect else 0.5 for axis in "xY"
    )
    x, y = ax * (width - box_width * sx), ay * (height - box_height * sy)
    return Affine(sx, 0, 0, sy, x - left * sx, y - top * sy)


@lru_cache(maxsize=256)
def path_circles(data: str) -> tuple[Affine, ...]:
    """The circles that a path draws with arcs or curves; none if it draws anything else."""
    if not 0 < len(re.findall("[aAcCqQ]", data)) <= _MOST_SEGMENTS * len(re.findall("[mM]", data)):
        return ()
    import svgelements as svg

    circles = []
    try:
        for part in svg.Path(data).as_subpaths():
            drawn = [s for s in part if not isinstance(s, svg.Move)]
            if not drawn:
                continue
            straight = sum(s.length() for s in drawn if isinstance(s, svg.Linear))
            curves = [s for s in drawn if not isinstance(s, svg.Linear)]
            points = np.array([[complex(*s.point(t / 4)) for t in range(5)] for s in curves])
            exact = [isinstance(s, svg.Arc) for s in curves]
            circles.append(_circle_through(points, np.array(exact), straight))
    except (ValueError, TypeError, IndexError, AttributeError, ArithmeticError):
        return ()  # not round, or not even a path
    return tuple(circles)


def _circle_through(points: NDArray[np.complex128], exact: Mask, straight: float) -> Affine:
    """Fit a circle to five points on each curve; raise ValueError unless they go round it once."""
    with np.errstate(all="raise"):
        # The ends of a Bézier curve lie on the circle, while its middle strays.
        true = points.ravel() if exact.all() or len(points) < 3 else points[:, 0]
        offsets = true - true.mean()
        terms = np.column_stack([2 * offsets.real, 2 * offsets.imag, np.ones(len(true))])
        x, y, _ = np.linalg.lstsq(terms, np.abs(offsets) ** 2, rcond=None)[0]
        centre = true.mean() + complex(x, y)
        radius = float(np.abs(true - centre).mean())
        spokes = points.ravel() - centre
        turn = abs(np.angle(spokes[1:] / spokes[:-1]).sum())
        wobble = np.abs(np.abs(spokes) - radius).max()
    if not (wobble <= _WOBBLE * radius and straight <= radius / 20 and abs(turn - math.tau) < 0.05):
        raise ValueError("not a circle")
    return ellipse(float(centre.real), float(centre.imag), radius, radius)


def origin(text: str, size: tuple[float, float]) -> tuple[float, float]:
    """The point that a CSS transform-origin names."""
    words = [*text.split(), "center"][:2]
    if words[0] in ("top", "bottom") or words[1] in ("left", "right"):
        words.reverse()
    shares = {"left": "0%", "top": "0%", "center": "50%", "right": "100%", "bottom": "100%"}
    x, y = (length(shares.get(word, word), whole) for word, whole in zip(words, size, strict=True))
    return x, y
