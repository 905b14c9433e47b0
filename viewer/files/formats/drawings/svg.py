"""Circles in an SVG drawing, where a viewer would show them."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from algorithms.progress import report
from viewer import limits
from viewer.errors import FileError
from viewer.files.formats.drawings import svggeometry
from viewer.files.formats.drawings.circles import Affine, FoundCircles, ellipse
from viewer.files.formats.drawings.markup import XmlNode, parse_xml
from viewer.files.source import Source
from viewer.scene.table import Table
from viewer.wording import quoted

T = TypeVar("T")
Size = tuple[float, float]
_GROUPS = ("g", "a", "switch", "svg", "use")
_SHAPES = ("circle", "ellipse", "path", "rect", "line", "polyline", "polygon", "text", "image")
_INHERITED = ("visibility", "fill", "stroke")
_TRANSFORMS = ("translate", "rotate", "scale", "transform")  # in the order that CSS applies them
_GENERATED_ID = re.compile(r"(circle|ellipse|path|rect|use|svg_|m)[-_\da-f]+")


def read_svg(source: Source) -> list[Table]:
    root = parse_xml(source.document)
    if root.tag != "svg":
        raise FileError(f"it is a document of the kind <{root.tag}>, not an SVG or Ipe drawing")
    drawing = _Drawing(root)
    limits.check_disks(drawing.count(root, 1))
    if any(node.tag == "style" or "style" in node.attrib for node in root.iter()):
        from viewer.files.formats.drawings.css import apply_styles  # its libraries load slowly

        drawing.circles.warnings += apply_styles(root)
    drawing.visit_root()
    return [drawing.circles.table("an SVG drawing (y turned upward)")]


@dataclass(slots=True)
class _Element:
    """One drawn instance of a node. `use` can draw a node many times, each inheriting anew."""

    node: XmlNode
    given: dict[str, str]  # its attributes, with those that it inherits
    font: float  # the length of an em

    def child(self, node: XmlNode) -> "_Element":
        given = node.attrib.copy()
        for name in _INHERITED:
            if name in self.given and given.get(name, "inherit") == "inherit":
                given[name] = self.given[name]
        font = given.get("font-size") or given.get("font")
        return _Element(node, given, svggeometry.font_size(font, self.font) if font else self.font)

    def parsed(self, name: str, parse: Callable[[str], T], default: T) -> T:
        text = self.given.get(name, "")
        try:
            return parse(text) if text.strip() not in ("", "auto", "none") else default
        except ValueError as reason:
            raise FileError(f"line {self.node.line}: {name}={quoted(text)} {reason}") from None

    def length(self, name: str, whole: float = math.nan, default: float = 0.0) -> float:
        return self.parsed(name, lambda text: svggeometry.length(text, whole, self.font), default)

    def length_or_nan(self, name: str, whole: float = math.nan) -> float:
        """Like `length`, but NaN if invalid: for a length that may turn out not to be needed."""
        try:
            return self.length(name, whole, math.nan)
        except FileError:
            return math.nan

    def radius(self, name: str, whole: float) -> float:
        if (radius := self.length(name, whole)) < 0:
            line, text = self.node.line, quoted(self.given[name])
            raise FileError(f"line {line}: {name}={text} is negative, which no radius can be")
        return radius


class _Drawing:
    def __init__(self, root: XmlNode) -> None:
        self.root, self.circles, self.visited = root, FoundCircles(), 0
        self.counts: dict[XmlNode, int] = {}
        self.by_id = {node.get("id"): node for node in reversed(root.findall(".//*[@id]"))}

    def count(self, node: XmlNode, depth: int) -> int:
        """Count the node's shapes without expanding `use` copies, which could number billions."""
        limits.check_depth(depth)
        if node.tag in _SHAPES:
            return 1
        if node not in self.counts:
            inner = [self.count(child, depth + 1) for child in self._contents(node)]
            self.counts[node] = max(1, sum(inner))
        return self.counts[node]

    def _contents(self, node: XmlNode) -> list[XmlNode]:
        if node.tag == "use":
            target = self.by_id.get(node.get("href", "").removeprefix("#"))
            drawable = (*_GROUPS, *_SHAPES, "symbol")
            return [target] if isinstance(target, XmlNode) and target.tag in drawable else []
        drawn = [child for child in node.children if child.tag in _GROUPS + _SHAPES]
        return drawn[:1] if node.tag == "switch" else drawn

    def visit_root(self) -> None:
        """The outermost view box only scales the picture, so the file's own units are kept."""
        root = _Element(self.root, {}, svggeometry.DEFAULT_FONT).child(self.root)
        box: list[float] = root.parsed("viewBox", svggeometry.view_box, [])
        width, height = box[2:] or map(root.length_or_nan, ("width", "height"))
        for child in self._contents(self.root):
            self._visit(child, root, Affine(d=-1.0), (width, height), 2)

    def _visit(
        self, node: XmlNode, parent: _Element, outer: Affine, size: Size, depth: int
    ) -> None:
        limits.check_depth(depth)
        self.visited += 1
        if self.visited % 500 == 0:
            report("Finding the circles")
        element = parent.child(node)
        invisible = element.given.get("visibility") in ("hidden", "collapse")
        if element.given.get("display") == "none" or (invisible and node.tag in _SHAPES):
            self.circles.others["hidden object"] += 1
            return
        if node.tag in _SHAPES:
            self._add_shape(element, parent, outer, size)
            return
        here = self._transformed(outer, element, size)
        if node.tag in ("use", "svg"):
            here @= Affine(e=element.length("x", size[0]), f=element.length("y", size[1]))
        if node.tag in ("svg", "symbol"):
            inward, size = _viewport(element, parent, size)
            here @= inward
        contents = self._contents(node)
        if node.tag == "use" and not contents:
            self.circles.others["broken or outside link"] += 1
        for child in contents:
            self._visit(child, element, here, size, depth + 1)

    def _add_shape(self, element: _Element, parent: _Element, outer: Affine, size: Size) -> None:
        node, given = element.node, element.given
        parts = _outlines(element, size)
        if not (parts and all(parts)):
            self.circles.others["rectangle" if node.tag == "rect" else node.tag] += 1
        if not (outlines := list(filter(None, parts))):
            return
        here = self._transformed(outer, element, size, outlines[0] if len(parts) == 1 else None)
        label = _label(node) or (_label(parent.node) if parent.node.tag == "use" else "")
        paint = given.get("fill") != "none", given.get("stroke", "none") != "none"
        for outline in outlines:
            self.circles.add(here @ outline, node.line, paint, label)

    def _transformed(
        self, outer: Affine, element: _Element, size: Size, outline: Affine | None = None
    ) -> Affine:
        """`outer` composed with the element's transform, which may refer to the outline's box."""
        if element.given.keys().isdisjoint(_TRANSFORMS):
            return outer
        left, top, own = 0.0, 0.0, Affine()
        if element.given.get("transform-box", "view-box") != "view-box":
            if outline:
                left, top = outline.e - outline.a, outline.f - outline.d
                size = 2 * outline.a, 2 * outline.d
            else:
                warning = "CSS transform-box is ignored on groups, so circles may be misplaced."
                self.circles.warnings.append(warning)
        for name in _TRANSFORMS:
            parse = partial(svggeometry.transform, name, size, element.font)
            own @= element.parsed(name, parse, Affine())
        x, y = element.parsed("transform-origin", lambda t: svggeometry.origin(t, size), (0.0, 0.0))
        if own[:4] != Affine()[:4]:
            own = Affine(e=left + x, f=top + y) @ own @ Affine(e=-left - x, f=-top - y)
        return outer @ own


def _outlines(element: _Element, size: Size) -> tuple[Affine | None, ...]:
    """The ellipses that a shape consists of, with None for each other part of a path."""
    tag, given, length, (width, height) = element.node.tag, element.given, element.length, size
    if tag == "circle" and "r" in given:
        r = element.radius("r", math.hypot(width, height) / math.sqrt(2))
        return (ellipse(length("cx", width), length("cy", height), r, r),)
    if tag == "ellipse":
        return (ellipse(length("cx", width), length("cy", height), *_half_axes(element, size)),)
    if tag == "rect" and given.keys() & {"rx", "ry"}:
        a = element.length_or_nan("width", width) / 2
        b = element.length_or_nan("height", height) / 2
        rx, ry = _half_axes(element, size)
        if rx >= a > 0 and ry >= b > 0:
            return (ellipse(length("x", width) + a, length("y", height) + b, a, b),)
    if tag == "path" and given.get("sodipodi:type") == "arc" and "sodipodi:start" not in given:
        return (ellipse(*(length(f"sodipodi:{name}") for name in ("cx", "cy", "rx", "ry"))),)
    return svggeometry.path_parts(given.get("d", "")) if tag == "path" else ()


def _half_axes(element: _Element, size: Size) -> Size:
    """The radii rx and ry. If only one is given, the other equals it."""
    axes = zip(("rx", "ry"), size, strict=True)
    radii = [element.radius(*axis) for axis in axes if element.given.get(axis[0], "auto") != "auto"]
    return (radii[0], radii[-1]) if radii else (0.0, 0.0)


def _viewport(element: _Element, parent: _Element, size: Size) -> tuple[Affine, Size]:
    def side(name: str, whole: float) -> float:
        overridden = parent.node.tag == "use" and name in parent.given
        return (parent if overridden else element).length(name, whole, whole)

    width, height = side("width", size[0]), side("height", size[1])
    box: list[float] = element.parsed("viewBox", svggeometry.view_box, [])
    if not box:
        return Affine(), (width, height)
    aspect = element.given.get("preserveAspectRatio", "")
    return svggeometry.fitted(box, width, height, aspect), (box[2], box[3])


def _label(node: XmlNode) -> str:
    name = "" if _GENERATED_ID.fullmatch(node.get("id", "")) else node.get("id", "")
    labels = node.findtext("title"), node.get("inkscape:label"), node.get("aria-label"), name
    return next(filter(None, labels), "").strip()
