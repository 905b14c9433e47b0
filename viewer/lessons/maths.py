"""LaTeX as a filled outline. ziamath typesets it, and is imported lazily."""

import re
from dataclasses import dataclass
from functools import lru_cache
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

EM = 100  # the font size, in a Formula's units
MATHS_SCALE = 1.15  # maths is enlarged, since its letters look smaller than the text's

# Lessons are untrusted, and macros, deep nesting or a huge length could take hours to typeset.
_LONGEST_FORMULA, _MAX_WORK, _GREATEST_LENGTH = 1000, 3000, 100
_DEFINITION = re.compile(r"\\(?:re)?new(?:command|environment)|\\(?:[egx]?def|let)(?![a-zA-Z])")
_UNSTRETCHED = set("+−=<>≤≥≈,·×")
_LENGTH_NAMES = re.compile("width|height|depth|size|spac|offset|thickness|level")


@dataclass(frozen=True)
class Formula:
    """`outline` is SVG path data of absolute M, L, Q, C and Z, split by spaces.

    It starts at the origin, on the baseline, with y down.
    """

    outline: str
    width: float
    ascent: float
    descent: float


@lru_cache(512)
def typeset(latex: str, display: bool = False) -> Formula | str:
    """Return the formula, or an error message."""
    if fault := _source_fault(latex):
        return fault
    from ziamath.config import config
    from ziamath.tex import tex2mml
    from ziamath.zmath import Math

    config.svg2, config.precision = False, 1  # plain paths, and short ones
    try:
        mathml = tex2mml(latex, inline=not display)
        if fault := _mathml_fault(fromstring(mathml)):
            return fault
        maths = Math(mathml, EM)
        outline = " ".join(map(_outline, maths.svgxml()))
    except Exception:  # the libraries raise errors of every kind, mostly with no message
        return "a part of it is missing or cannot be set"
    box = maths.node.bbox
    return Formula(" ".join(outline.split()), max(box.xmax, 0), max(box.ymax, 0), max(-box.ymin, 0))


def _source_fault(latex: str) -> str | None:
    if len(latex) > _LONGEST_FORMULA:
        return f"it is longer than {_LONGEST_FORMULA:,} letters"
    if definition := _DEFINITION.search(latex):
        return f"{definition[0]} cannot be used"
    depth = 0
    for mark in re.findall(r"\\.|[{}%]", latex, re.DOTALL):
        depth += {"{": 1, "}": -1}.get(mark, 0)
        if mark == "%":
            return r"write \% for a per cent sign"
        if depth < 0:
            return "a } has no {"
    return "a { has no }" if depth else None


def _mathml_fault(mathml: Element) -> str | None:
    for element in mathml.iter():
        if unknown := re.fullmatch(r"\\[a-zA-Z]+", element.text or ""):
            return f"{unknown[0]} is no known command"
        lengths = " ".join(value for name, value in element.items() if _LENGTH_NAMES.search(name))
        if any(float(number) > _GREATEST_LENGTH for number in re.findall(r"\d*\.?\d+", lengths)):
            return "a length in it is too great"
    return "it is nested too deeply" if _work(mathml) > _MAX_WORK else None


def _work(element: Element) -> int:
    """An upper bound on symbols typeset. All but a row with no brackets may be laid out twice."""
    is_row = element.tag.endswith(("}math", "}mrow", "}mstyle", "}mtr", "}mtd"))
    signs = {child.text for child in element if child.tag.endswith("}mo")}
    times = 1 if is_row and signs <= _UNSTRETCHED else 2
    return max(times * sum(map(_work, element)), 1)


def _outline(shape: Element) -> str:
    """A glyph, a rule or a frame. Raises KeyError for the rare strokes of other kinds."""
    if shape.tag == "path" and "stroke" not in shape.attrib:
        return shape.attrib["d"].replace(",", " ")
    x, y, width, height = (float(shape.attrib[key]) for key in ("x", "y", "width", "height"))
    if not (pen := float(shape.get("stroke-width", 0))):
        return _bar(x, y, width, height)
    x, y = x - pen / 2, y - pen / 2
    across = (_bar(x, top, width + pen, pen) for top in (y, y + height))
    upright = (_bar(left, y, pen, height + pen) for left in (x, x + width))
    return " ".join([*across, *upright])


def _bar(x: float, y: float, width: float, height: float) -> str:
    """Clockwise like the glyphs, so that it cuts no hole where it overlaps one."""
    right, bottom = x + width, y + height
    return f"M {x:g} {y:g} L {right:g} {y:g} L {right:g} {bottom:g} L {x:g} {bottom:g} Z"
