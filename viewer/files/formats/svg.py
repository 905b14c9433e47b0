"""Circles in an SVG drawing, where a viewer would show them."""

import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

from algorithms.progress import report
from viewer import limits
from viewer.errors import FileError
from viewer.files.formats import svggeometry
from viewer.files.formats.circles import Affine, Shapes, ellipse
from viewer.files.formats.markup import Node
from viewer.scene.table import Table
from viewer.wording import quoted

T = TypeVar("T")
Size = tuple[float, float]
_GROUPS = ("g", "a", "switch", "svg", "use")
_SHAPES = ("circle", "ellipse", "path", "rect", "line", "polyline", "polygon", "text", "image")
_GENERATED_ID = re.compile(r"(circle|ellipse|path|rect|use|svg_|m)[-_\da-f]+")


def read_svg(root: Node) -> Table:
    drawing = _Drawing(root)
    limits.check_disks(drawing.count(root, 1))
    drawing.visit_root()
    return drawing.shapes.table("an SVG drawing (y turned upward)")


class _Drawing:
    def __init__(self, root: Node) -> None:
        self.root, self.shapes, self.visited = root, Shapes(), 0
        self.counts: dict[Node, int] = {}
        self.by_id: dict[str, Node] = {}
        self.rules: dict[str, str] = {}
        for node in _descendants(root):
            if "id" in node.attributes:
                self.by_id.setdefault(node.attributes["id"], node)
            if node.tag == "style":
                self._learn_rules(node.text)

    def _learn_rules(self, sheet: str) -> None:
        """Keep the declarations of plain selectors: circle, .name and #name."""
        for rule in re.sub(r"(?s)/\*.*?(\*/|$)", "", sheet).split("}"):
            selectors, _, declarations = rule.partition("{")
            for selector in map(str.strip, selectors.split(",")):
                self.rules[selector] = f"{self.rules.get(selector, '')};{declarations}"

    def count(self, node: Node, depth: int) -> int:
        """Its shapes, found without making the copies that could number billions."""
        limits.check_depth(depth)
        if node.tag in _SHAPES:
            return 1
        if node not in self.counts:
            inner = [self.count(child, depth + 1) for child in self._contents(node)]
            self.counts[node] = max(1, sum(inner))
        return self.counts[node]

    def _contents(self, node: Node) -> list[Node]:
        if node.tag == "use":
            target = self.by_id.get(node.attributes.get("href", "").removeprefix("#"))
            return [target] if target and target.tag in (*_GROUPS, *_SHAPES, "symbol") else []
        drawn = [child for child in node.children if child.tag in _GROUPS + _SHAPES]
        return drawn[:1] if node.tag == "switch" else drawn

    def visit_root(self) -> None:
        """The outermost view box only scales the picture, so the file's own units are kept."""
        root = self.root
        box: list[float] = _parsed(root, "viewBox", svggeometry.view_box, [])
        width, height = box[2:] or [_lenient(root, name) for name in ("width", "height")]
        for child in self._contents(root):
            self._visit(child, Affine(d=-1.0), (width, height), root, 2)

    def _visit(self, node: Node, outer: Affine, size: Size, parent: Node, depth: int) -> None:
        limits.check_depth(depth)
        self.visited += 1
        if self.visited % 500 == 0:
            report("Finding the circles")
        node = self._styled(node, parent)
        given = node.attributes
        if given.get("display") == "none" or (
            node.tag in _SHAPES and given.get("visibility") in ("hidden", "collapse")
        ):
            self.shapes.others["hidden object"] += 1
            return
        here = outer @ self._transform(node, size)
        if node.tag in _SHAPES:
            self._add_shape(node, here, size, _label(node) or _label(parent, copied=True))
            return
        if node.tag in ("use", "svg"):
            here @= Affine(e=_length(node, "x", size[0]), f=_length(node, "y", size[1]))
        if node.tag in ("svg", "symbol"):
            inward, size = _viewport(node, parent, size)
            here @= inward
        contents = self._contents(node)
        if node.tag == "use" and not contents:
            self.shapes.others["broken or outside link"] += 1
        for child in contents:
            self._visit(child, here, size, node, depth + 1)

    def _styled(self, node: Node, parent: Node) -> Node:
        """A copy whose attributes include what CSS sets and what it inherits."""
        given = node.attributes
        classes = (f".{name}" for name in given.get("class", "").split())
        selectors = [node.tag, *classes, f"#{given.get('id')}"] if self.rules else []
        css = ";".join([*(self.rules.get(s, "") for s in selectors), given.get("style", "")])
        pairs = (part.replace("!important", "").partition(":") for part in css.split(";"))
        styles = {name.strip(): value.strip() for name, colon, value in pairs if colon}
        inherited = {"visibility": parent.attributes.get("visibility", "")}
        return Node(node.tag, inherited | given | styles, node.line, node.children)

    def _transform(self, node: Node, size: Size) -> Affine:
        own = _parsed(node, "transform", svggeometry.transform, Affine())
        if own[:4] == Affine()[:4] or "transform-origin" not in node.attributes:
            return own
        if node.attributes.get("transform-box", "view-box") != "view-box":
            self.shapes.warnings.append(
                "CSS transform-box is ignored, so circles may be misplaced."
            )
        x, y = _parsed(node, "transform-origin", partial(svggeometry.origin, size=size), (0.0, 0.0))
        return Affine(e=x, f=y) @ own @ Affine(e=-x, f=-y)

    def _add_shape(self, node: Node, here: Affine, size: Size, label: str) -> None:
        outlines = _outlines(node, size)
        for outline in outlines:
            self.shapes.add(here @ outline, node.line, label)
        if not outlines:
            self.shapes.others["rectangle" if node.tag == "rect" else node.tag] += 1


def _outlines(node: Node, size: Size) -> tuple[Affine, ...]:
    """The ellipses that a shape consists of."""
    given, (width, height) = node.attributes, size
    if node.tag == "circle" and "r" in given:
        r = _radius(node, "r", math.hypot(width, height) / math.sqrt(2))
        return (ellipse(_length(node, "cx", width), _length(node, "cy", height), r, r),)
    if node.tag == "ellipse":
        centre = _length(node, "cx", width), _length(node, "cy", height)
        return (ellipse(*centre, *_half_axes(node, size)),)
    if node.tag == "rect" and given.keys() & {"rx", "ry"}:
        a, b = _lenient(node, "width", width) / 2, _lenient(node, "height", height) / 2
        rx, ry = _half_axes(node, size)
        if rx >= a > 0 and ry >= b > 0:
            return (ellipse(_length(node, "x", width) + a, _length(node, "y", height) + b, a, b),)
    if node.tag == "path" and given.get("sodipodi:type") == "arc" and "sodipodi:start" not in given:
        return (ellipse(*(_length(node, f"sodipodi:{name}") for name in ("cx", "cy", "rx", "ry"))),)
    return svggeometry.path_circles(given.get("d", "")) if node.tag == "path" else ()


def _half_axes(node: Node, size: Size) -> Size:
    """Where only one is given, the other equals it."""
    named = [
        n
        for n in zip(("rx", "ry"), size, strict=True)
        if node.attributes.get(n[0], "auto") != "auto"
    ]
    radii = [_radius(node, name, whole) for name, whole in named] or [0.0]
    return radii[0], radii[-1]


def _viewport(node: Node, parent: Node, size: Size) -> tuple[Affine, Size]:
    width, height = (
        _length(
            parent if parent.tag == "use" and name in parent.attributes else node,
            name,
            whole,
            whole,
        )
        for name, whole in zip(("width", "height"), size, strict=True)
    )
    box: list[float] = _parsed(node, "viewBox", svggeometry.view_box, [])
    if not box:
        return Affine(), (width, height)
    aspect = node.attributes.get("preserveAspectRatio", "")
    return svggeometry.fitted(box, width, height, aspect), (box[2], box[3])


def _label(node: Node, copied: bool = False) -> str:
    if copied and node.tag != "use":
        return ""
    given = node.attributes
    titles = [child.text for child in node.children if child.tag == "title"]
    name = "" if _GENERATED_ID.fullmatch(given.get("id", "")) else given.get("id", "")
    labels = *titles, given.get("inkscape:label"), given.get("aria-label"), name
    return next(filter(None, labels), "").strip()


def _parsed(node: Node, name: str, parse: Callable[[str], T], default: T) -> T:
    text = node.attributes.get(name, "")
    try:
        return parse(text) if text.strip() not in ("", "auto") else default
    except ValueError as reason:
        raise FileError(f"line {node.line}: {name}={quoted(text)} {reason}") from None


def _length(node: Node, name: str, whole: float = math.nan, default: float = 0.0) -> float:
    return _parsed(node, name, partial(svggeometry.length, whole=whole), default)


def _lenient(node: Node, name: str, whole: float = math.nan) -> float:
    """NaN if it is unknown, which matters only if a circle depends on it."""
    try:
        return _length(node, name, whole, math.nan)
    except FileError:
        return math.nan


def _radius(node: Node, name: str, whole: float) -> float:
    if (radius := _length(node, name, whole)) < 0:
        text = quoted(node.attributes[name])
        raise FileError(f"line {node.line}: {name}={text} is negative, which no radius can be")
    return radius


def _descendants(root: Node) -> Iterator[Node]:
    pending = [root]
    while pending:
        yield (node := pending.pop())
        pending += reversed(node.children)
