"""Circles in a drawing from the Ipe editor."""

import math

from viewer.errors import FileError
from viewer.files.formats.circles import Affine, Shapes
from viewer.files.formats.markup import Node
from viewer.scene.table import Table
from viewer.wording import quoted

_OTHERS = {"text": "text", "image": "image", "use": "mark"}


def read_ipe(root: Node) -> Table:
    """Read every layer of the first page with circles. Style sheets hold symbols, not disks."""
    pages = [node for node in root.children if node.tag == "page"] or [root]
    drawn = [_visit(page, Affine(), Shapes()) for page in pages]
    filled = [number for number, shapes in enumerate(drawn) if shapes.circles] or [0]
    shapes = drawn[filled[0]]
    if len(filled) > 1:
        shapes.warnings.append(
            f"{len(filled)} pages have circles; only page {filled[0] + 1} was read."
        )
    return shapes.table("an Ipe drawing")


def _visit(parent: Node, outer: Affine, shapes: Shapes) -> Shapes:
    for node in parent.children:
        if node.tag == "group":
            _visit(node, _placement(node, outer), shapes)
        elif node.tag == "path":
            _add_path(node, _placement(node, outer), shapes)
        elif node.tag in _OTHERS:
            shapes.others[_OTHERS[node.tag]] += 1
    return shapes


def _add_path(node: Node, placement: Affine, shapes: Shapes) -> None:
    """A path is postfix: six numbers and "e" make an ellipse."""
    words = node.text.split()
    ellipses = [at for at, word in enumerate(words) if word == "e"]
    for at in ellipses:
        shapes.add(placement @ _matrix(words[max(0, at - 6) : at], node), node.line)
    if len(words) > 7 * len(ellipses):
        shapes.others["path"] += 1


def _placement(node: Node, outer: Affine) -> Affine:
    whole = outer @ _matrix(node.attributes.get("matrix", "1 0 0 1 0 0").split(), node)
    allowed = node.attributes.get("transformations", "affine")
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
