"""SVG's lengths, transforms, viewports and round paths. Bad syntax raises ValueError."""

import math
import re
from functools import lru_cache
from itertools import chain, repeat
from typing import Any

import numpy as np

from viewer.files.formats.drawings.circles import SAMPLES, Affine, circle_through, rotation

_CSS_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"\s*({_CSS_NUMBER})([a-zA-Z%]*)\s*")
_PIXELS = {"": 1, "px": 1, "pt": 96 / 72, "pc": 16, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4}
_DEGREES_PER_UNIT = {"deg": 1, "rad": math.degrees(1), "grad": 0.9, "turn": 360}
DEFAULT_FONT = 16.0


def length(text: str, whole: float = math.nan, font: float = DEFAULT_FONT) -> float:
    """Parse a length into user units. A percentage is relative to `whole`."""
    found = _QUANTITY.fullmatch(text)
    if found and not found[2] and math.isfinite(value := float(text)):
        return value
    relative = {"%": whole / 100, "em": font, "ex": font / 2, "rem": DEFAULT_FONT}
    units = _PIXELS | _DEGREES_PER_UNIT | relative
    if not found or found[2].lower() not in units:
        raise ValueError("is not a length")
    if not math.isfinite(value := float(found[1]) * units[found[2].lower()]):
        raise ValueError("has no finite length")
    return value


def font_size(text: str, inherited: float) -> float:
    """Parse font-size or font. NaN for a keyword such as "large", which depends on the viewer."""
    if text == "inherit":
        return inherited
    found = re.search(rf"{_CSS_NUMBER}([a-z]+|%|$)", text.strip())
    try:
        return length(found[0] if found else "", inherited, inherited)
    except ValueError:
        return math.nan


def _words(text: str) -> list[str]:
    return re.findall(rf"{_CSS_NUMBER}[a-zA-Z%]*|[^\s,]+", text)


def transform(attribute: str, size: tuple[float, float], font: float, text: str) -> Affine:
    """Parse transform, or CSS's translate, rotate or scale. 3D is projected onto the plane.

    svgelements is not used: it skips what it does not understand, and so misplaces circles.
    """
    *calls, rest = (text if attribute == "transform" else f"{attribute}({text})").split(")")
    if rest.strip():
        raise ValueError("is not a transform")
    whole = Affine()
    for call in calls:
        name, _, arguments = call.strip(", \t\n").lower().partition("(")
        name = name.strip()
        wholes = size[name == "translatey" :] if name.startswith("translate") else (1, 1)
        percents = zip(_words(arguments), chain(wholes, repeat(1)), strict=False)
        whole @= _transform_function(name, [length(*each, font) for each in percents])
    return whole


def _transform_function(name: str, arguments: list[float]) -> Affine:
    call: list[Any] = [name, *arguments]
    match call:
        case "matrix", _, _, _, _, _, _:
            return Affine(*arguments)
        case "matrix3d", a, b, _, 0, c, d, _, 0, _, _, _, _, e, f, _, 1:
            return Affine(a, b, c, d, e, f)
        case ("translate" | "translatex" | "translate3d", _, *more) if len(more) < 3:
            return Affine(1, 0, 0, 1, *arguments[:2])
        case "translatey", y:
            return Affine(f=y)
        case ("scale" | "scale3d", x, *more) if len(more) < 3:
            return Affine(a=x, d=arguments[:2][-1])
        case "scalex" | "rotatey", x:
            return Affine(a=x if name == "scalex" else math.cos(math.radians(x)))
        case "scaley" | "rotatex", y:
            return Affine(d=y if name == "scaley" else math.cos(math.radians(y)))
        case "rotate3d", 0, 0, z, degrees:
            return _transform_function("rotate", [degrees if z > 0 else -degrees])
        case ("rotate" | "rotatez", _) | ("rotate", _, _, _):
            degrees, x, y = [*arguments, 0, 0][:3]
            return rotation(math.radians(degrees), x, y) @ Affine(e=-x, f=-y)
        case ("skew" | "skewx" | "skewy", _) | ("skew", _, _):
            x, y = (math.tan(math.radians(angle)) for angle in [*arguments, 0][:2])
            return Affine(b=x) if name == "skewy" else Affine(b=y, c=x)
        case "translatez" | "scalez", _:
            return Affine()
    raise ValueError("is not a transform of the plane")


def view_box(text: str) -> list[float]:
    box = [length(word) for word in _words(text)]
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
def path_parts(data: str) -> tuple[Affine | None, ...]:
    """For each subpath, the circle that it draws with arcs or curves, or else None."""
    if not re.search("[aAcCqQsS]", data):
        return ()
    import svgelements as svg

    def circle(part: list[Any]) -> Affine | None:
        straight = sum(s.length() for s in part if isinstance(s, svg.Linear))
        curves = [s for s in part if not isinstance(s, svg.Linear)]
        points = ([complex(*s.point(t)) for t in SAMPLES] for s in curves)
        return circle_through(points, all(isinstance(s, svg.Arc) for s in curves), straight)

    try:
        parts = (
            [s for s in p if not isinstance(s, svg.Move)] for p in svg.Path(data).as_subpaths()
        )
        with np.errstate(all="ignore"):  # svgelements samples curves with NumPy
            return tuple(map(circle, filter(None, parts)))
    except (ValueError, TypeError, IndexError, AttributeError, ArithmeticError):
        return ()  # not even a path


def origin(text: str, size: tuple[float, float]) -> tuple[float, float]:
    """Parse a CSS transform-origin into a point."""
    words = [*text.split(), "center"][:2]
    if words[0] in ("top", "bottom") or words[1] in ("left", "right"):
        words.reverse()
    percent = {"left": "0%", "top": "0%", "center": "50%", "right": "100%", "bottom": "100%"}
    x, y = (length(percent.get(word, word), whole) for word, whole in zip(words, size, strict=True))
    return x, y
