"""Circles in a drawing from the Ipe editor."""

import math
from dataclasses import replace
from itertools import pairwise

from viewer.errors import FileError
from viewer.files.formats.drawings.circles import (
    SAMPLES,
    Affine,
    FoundCircles,
    circle_through,
    rotation,
)
from viewer.files.formats.drawings.markup import XmlNode, parse_xml
from viewer.files.source import Source
from viewer.scene.table import Table
from viewer.wording import quoted

Segment = tuple[str, list[str]]  # an operator and its operands
_OTHER_OBJECTS = {"text": "text", "image": "image", "use": "mark"}


def read_ipe(source: Source) -> list[Table]:
    """A table for each page with circles. Style sheets hold symbols, not disks."""
    root = parse_xml(source.document)
    drawn = list(map(_page, [node for node in root.children if node.tag == "page"] or [root]))
    filled = [number for number, circles in enumerate(drawn) if circles.found] or [0]
    return [replace(drawn[at].table("an Ipe drawing"), sheet=f"page {at + 1}") for at in filled]


def _page(page: XmlNode) -> FoundCircles:
    """The circles in the layers that any view shows. Objects default to the previous layer."""
    views = [view.get("layers", "").split() for view in page.findall("view")]
    circles = FoundCircles()
    layer = next((each.get("name") for each in page.findall("layer")), "alpha")
    for node in page.children:
        layer = node.get("layer", layer)
        if not views or any(layer in view for view in views):
            _visit(node, Affine(), circles)
        elif node.tag in ("group", "path", *_OTHER_OBJECTS):
            circles.others["hidden object"] += 1
    return circles


def _visit(node: XmlNode, outer: Affine, circles: FoundCircles) -> None:
    if node.tag == "group":
        for child in node.children:
            _visit(child, _placement(node, outer), circles)
    elif node.tag == "path":
        _add_path(node, _placement(node, outer), circles)
    elif node.tag in _OTHER_OBJECTS:
        circles.others[_OTHER_OBJECTS[node.tag]] += 1


def _add_path(node: XmlNode, placement: Affine, circles: FoundCircles) -> None:
    paint = "fill" in node.attrib, "stroke" in node.attrib
    parts = [_outline(subpath, node) for subpath in _subpaths(node.text or "")]
    for outline in filter(None, parts):
        circles.add(placement @ outline, node.line, paint)
    if not all(parts):
        circles.others["path"] += 1


def _subpaths(text: str) -> list[list[Segment]]:
    """Split a path, which is postfix: six numbers and "e" make an ellipse, "m" begins a shape."""
    subpaths: list[list[Segment]] = []
    operands: list[str] = []
    for word in text.split():
        if len(word) > 1 or not word.isalpha():
            operands.append(word)
            continue
        if word in "meu" or not subpaths:
            subpaths.append([])
        subpaths[-1].append((word, operands))
        operands = []
    return subpaths


def _outline(subpath: list[Segment], node: XmlNode) -> Affine | None:
    if subpath[0][0] == "e":
        return _matrix(subpath[0][1], node)
    curves, at, straight, operators = [], 0j, 0.0, set()
    try:
        for operator, operands in subpath:
            numbers = list(map(float, operands))
            points = [at, *map(complex, numbers[::2], numbers[1::2])]
            if operator == "a":
                curves.append(_arc(Affine(*numbers[:6]), at, points[-1]))
            elif operator in "cq" and len(points) <= 4:  # with more points, it is a spline
                curves.append([_bezier(points, t) for t in SAMPLES])
            elif operator == "l":
                straight += abs(points[-1] - at)
            elif operator not in "mh":
                return None
            at = points[-1]
            operators.add(operator)
    except (ValueError, ArithmeticError):
        return None
    return circle_through(curves, operators.isdisjoint("cq"), straight)


def _bezier(points: list[complex], t: float) -> complex:
    while len(points) > 1:
        points = [a + t * (b - a) for a, b in pairwise(points)]
    return points[0]


def _arc(outline: Affine, start: complex, end: complex) -> list[complex]:
    """Points on the image of an anticlockwise arc of the unit circle."""
    across, up, centre = map(complex, outline[::2], outline[1::2])
    mirror = (across.conjugate() * up).imag

    def angle(point: complex) -> float:
        offset = (point - centre).conjugate()
        return math.atan2(-(offset * across).imag / mirror, (offset * up).imag / mirror)

    turn = (angle(end) - angle(start)) % math.tau or math.tau
    angles = (angle(start) + t * turn for t in SAMPLES)
    return [centre + across * math.cos(at) + up * math.sin(at) for at in angles]


def _placement(node: XmlNode, outer: Affine) -> Affine:
    whole = outer @ _matrix(node.get("matrix", "1 0 0 1 0 0").split(), node)
    allowed = node.get("transformations", "affine")
    if allowed == "affine":
        return whole
    return rotation(math.atan2(whole.b, whole.a) if allowed == "rigid" else 0, whole.e, whole.f)


def _matrix(words: list[str], node: XmlNode) -> Affine:
    try:
        a, b, c, d, e, f = map(float, words)
    except ValueError:
        raise FileError(f"line {node.line}: {quoted(' '.join(words))} is not six numbers") from None
    return Affine(a, b, c, d, e, f)
