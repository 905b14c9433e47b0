"""Circles in a drawing from the Ipe editor."""

import math

from viewer.errors import FileError
from viewer.files.formats.drawings.circles import Affine, Circles
from viewer.files.formats.drawings.markup import Node, parse_xml
from viewer.files.source import Source
from viewer.scene.table import Table
from viewer.wording import quoted

_OTHER_OBJECTS = {"text": "text", "image": "image", "use": "mark"}


def read_ipe(source: Source) -> list[Table]:
    """Read the first page with circles. Style sheets hold symbols, not disks."""
    root = parse_xml(source.document)
    drawn = list(map(_page, [node for node in root.children if node.tag == "page"] or [root]))
    filled = [number for number, circles in enumerate(drawn) if circles.found] or [0]
    circles = drawn[filled[0]]
    if len(filled) > 1:
        circles.warnings.append(
            f"{len(filled)} pages have circles; only page {filled[0] + 1} was read."
        )
    return [circles.table("an Ipe drawing")]


def _page(page: Node) -> Circles:
    """The layers that some view shows. An object that names no layer is in that of the last."""
    views = [view.get("layers", "").split() for view in page.findall("view")]
    circles, layer = Circles(), next((each.get("name") for each in page.findall("layer")), "alpha")
    for node in page.children:
        layer = node.get("layer", layer)
        if not views or any(layer in view for view in views):
            _visit(node, Affine(), circles)
        elif node.tag in ("group", "path", *_OTHER_OBJECTS):
            circles.others["hidden object"] += 1
    return circles


def _visit(node: Node, outer: Affine, circles: Circles) -> None:
    if node.tag == "group":
        for child in node.children:
            _visit(child, _placement(node, outer), circles)
    elif node.tag == "path":
        _add_path(node, _placement(node, outer), circles)
    elif node.tag in _OTHER_OBJECTS:
        circles.others[_OTHER_OBJECTS[node.tag]] += 1


def _add_path(node: Node, placement: Affine, circles: Circles) -> None:
    """A path is postfix: six numbers and "e" make an ellipse."""
    words = (node.text or "").split()
    paint = "fill" in node.attrib, "stroke" in node.attrib
    ellipses = [at for at, word in enumerate(words) if word == "e"]
    for at in ellipses:
        circles.add(placement @ _matrix(words[max(0, at - 6) : at], node), node.line, paint)
    if len(words) > 7 * len(ellipses):
        circles.others["path"] += 1


def _placement(node: Node, outer: Affine) -> Affine:
    whole = outer @ _matrix(node.get("matrix", "1 0 0 1 0 0").split(), node)
    allowed = node.get("transformations", "affine")
    if allowed == "affine":
        return whole
    turn = math.atan2(whole.b, whole.a) if allowed == "rigid" else 0.0
    return Affine(math.cos(turn), math.sin(turn), -math.sin(turn), math.cos(turn), *whole[4:])


def _matrix(words: list[str], node: Node) -> Affine:
    try:
        a, b, c, d, e, f = map(float, words)
    except ValueError:
        raise FileError(f"line {node.line}: {quoted(' '.join(words))} is not six numbers") from None
    return Affine(a, b, c, d, e, f)
