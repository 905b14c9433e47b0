"""A figure as TikZ to edit by hand: named coordinates, true circles, and a style for each role."""

import re
import textwrap
import unicodedata
from itertools import count, groupby
from pathlib import Path

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QImage

from algorithms.arrays import Floats
from viewer.errors import FileError
from viewer.export.deck import Deck
from viewer.export.editable import EditableSurface, corners, short
from viewer.export.latex import UNICODE_MACRO, label_latex
from viewer.marks import Mark, Role
from viewer.marks.tween import Layer
from viewer.render.canvas.detail import Placed
from viewer.render.figure import POINTS_PER_CM
from viewer.render.surface import Align, Colour, Font, Stroke
from viewer.render.theme import Theme

MAX_OBJECTS = 4000  # pdfLaTeX runs out of memory at about 6,500 disks, in an empty document
TYPE_SIZES = 6, 7, 8, 9, 10, 12, 14.4, 17.28  # those that Computer Modern comes in
ANCHORS = {"left": "base west", "center": "base", "right": "base east"}
OTHER_FORMATS = "Export it as .pdf or .ipe instead."


def write_tikz(deck: Deck, path: Path) -> None:
    surface = TikzSurface(deck.size, deck.scale, deck.theme)
    deck.paint(surface)
    path.write_text(surface.document(deck.notice), encoding="utf-8")


class TikzSurface(EditableSurface):
    vector = False  # so that a huge circle is cut down: TeX has no length over 575 cm

    def __init__(self, size: QSize, scale: float, theme: Theme) -> None:
        super().__init__(size, scale, theme)
        self.styles: dict[tuple[Role | None, str], str] = {}  # (role, options) -> style name
        self.coordinates: dict[str, str] = {}  # name -> point, for the names that are used
        self._centres: dict[int, tuple[str, float, float]] | None = None  # shape -> (name, x, y)
        self._names: dict[str, str] = {}  # point -> name
        self._node_options: list[str] = []  # options for the background of the next text node

    def document(self, notice: str) -> str:
        body = [
            line
            for layer, objects in groupby(self.objects, lambda each: each[0])
            for line in ("", f"% {layer}", *(source for _, source in objects))
        ]
        if sum(source.count(";") for source in body) > MAX_OBJECTS:
            raise FileError(f"TeX cannot hold over {MAX_OBJECTS:,} marks. {OTHER_FORMATS}")
        setup = [
            *(
                rf"\definecolor{{{name}}}{{HTML}}{{{rgb:06X}}}"
                for name, rgb in self.colours.items()
            ),
            *([UNICODE_MACRO] if any(r"\unicodeor" in source for source in body) else []),
            rf"\useasboundingbox (0,0) rectangle {self._point(self.size.width(), 0)};",
            *(["", "% centres"] if self.coordinates else []),
            *(rf"\coordinate ({name}) at {at};" for name, at in self.coordinates.items()),
        ]
        return "\n".join(
            [
                r"% Needs \usepackage{tikz,amsmath,amssymb}. Lengths are in centimetres.",
                *([f"% For the caption: {notice}"] if notice else []),
                r"\begin{tikzpicture}[",
                r"  inner sep=0, even odd rule, line join=round, font=\fontsize{9}{11}\selectfont,",
                *(f"  {name}/.style={{{options}}}," for (_, options), name in self.styles.items()),
                "]",
                textwrap.indent("\n".join(setup + body), "  "),
                "\\end{tikzpicture}%\n",
            ]
        )

    def marks(self, name: str, layer: Layer, placed: Placed) -> None:
        if self._centres is None:
            self._centres = _named_centres(placed)
            self._names = {self._point(x, y): name for name, x, y in self._centres.values()}
        plural = placed.scene.kind.noun.plural
        super().marks(plural if name == "shapes" else name, layer, placed)

    def label(self, shape: int, x: float, y: float, label: str, font: Font) -> None:
        """Position the label relative to its shape's centre, so that they move together."""
        assert self._centres
        _, centre_x, centre_y = self._centres[shape]
        centre, style = self._at(centre_x, centre_y), self._style(self._text(font, self.theme.ink))
        shift = f"+({self._cm(x - centre_x)},{self._cm(centre_y - y)})"
        self.add(rf"\path {centre} {shift} node[{style}] {{{label_latex(label)}}};")

    def circle(
        self, x: float, y: float, r: float, stroke: Stroke | None, fill: Colour | None
    ) -> None:
        if self.kind == Mark.NUMBER:
            size = f"minimum size={short(2 * r * self.scale)}pt"
            self._node_options = ["circle", size, *self._paint(stroke, fill), "text opacity=1"]
        else:
            self._path(f"{self._at(x, y)} circle[radius={self._cm(r)}]", self._paint(stroke, fill))

    def curves(self, lines: list[Floats], stroke: Stroke | None, fill: Colour | None) -> None:
        ending = [] if fill is None else ["cycle"]
        runs = (
            " -- ".join([*(self._at(x, y) for x, y in line.tolist()), *ending]) for line in lines
        )
        path = textwrap.fill(" ".join(runs), 90, subsequent_indent="  ", break_on_hyphens=False)
        self._path(path, self._paint(stroke, fill))

    def rectangle(
        self, rect: QRectF, corner: float, stroke: Stroke | None, fill: Colour | None
    ) -> None:
        options = self._paint(stroke, fill)
        if corner:
            options.append(f"rounded corners={short(corner * self.scale)}pt")
        if self.kind == Mark.NUMBER:
            size = f"minimum size={short(rect.height() * self.scale)}pt"
            self._node_options = [size, "inner xsep=2.5pt", *options, "text opacity=1"]
        elif self._point(*rect.center().toTuple()) in self._names:
            half = self._cm(rect.width() / 2), self._cm(rect.height() / 2)
            around = "+(-{0},-{1}) rectangle +({0},{1})".format(*half)
            self._path(f"{self._at(*rect.center().toTuple())} {around}", options)
        else:
            self._path(self._corners(rect), options)

    def source_text(
        self, x: float, y: float, source: str, font: Font, colour: Colour, align: Align
    ) -> None:
        options, self._node_options = [*self._node_options, *self._text(font, colour)], []
        if self.kind != Mark.NUMBER:
            options.append(f"anchor={ANCHORS[align]}")
            y = self.baseline(y, font)
        self.add(rf"\node[{self._style(options)}] at {self._at(x, y)} {{{source}}};")

    def group(self, sources: list[str], clip: QRectF | None) -> str:
        if clip is None:
            return "\n".join(sources)
        inside = textwrap.indent("\n".join([rf"\clip {self._corners(clip)};", *sources]), "  ")
        return f"\\begin{{scope}}\n{inside}\n\\end{{scope}}"

    def outline(self, x: float, y: float, scale: float, outline: str, fill: Colour) -> None:
        raise FileError(f"TikZ takes no formula but a label's. {OTHER_FORMATS}")

    def image(self, rect: QRectF, image: QImage) -> None:
        raise FileError(
            f"This picture is shaded as an image, which TikZ cannot hold. {OTHER_FORMATS}"
        )

    def _path(self, path: str, options: list[str]) -> None:
        self.add(rf"\path[{self._style(options)}] {path};")

    def _style(self, options: list[str]) -> str:
        """Return the style's name: role and layer, plus a number if that name is already taken."""
        if (key := (self.role, ", ".join(options))) not in self.styles:
            is_plain = self.role is None or (self.role >= Role.FOCUS and self.kind != Mark.SHAPE)
            role = "plain" if self.role is None or is_plain else self.role.name.lower()
            names = (f"{role} {self.layer} {n}".removesuffix(" 1") for n in count(1))
            self.styles[key] = next(name for name in names if name not in self.styles.values())
        return self.styles[key]

    def _paint(self, stroke: Stroke | None, fill: Colour | None) -> list[str]:
        options = []
        if stroke:
            width = stroke.width * self.scale
            options += [*self._colour("draw", stroke.colour), f"line width={short(width)}pt"]
            if stroke.dashes:
                on, off = (short(dash * width) for dash in stroke.dashes)
                options.append(f"dash pattern=on {on}pt off {off}pt")
        return options if fill is None else options + self._colour("fill", fill)

    def _text(self, font: Font, colour: Colour) -> list[str]:
        size = min(TYPE_SIZES, key=lambda size: abs(size - font.size * self.scale))
        command = rf"\fontsize{{{size}}}{{{round(size) + 2}}}\selectfont"
        faces = r"\bfseries" * font.bold + r"\itshape" * font.italic
        options = self._colour("text", colour)
        return options if size == 9 and not faces else [*options, f"font={command}{faces}"]

    def _colour(self, part: str, colour: Colour) -> list[str]:
        opacity = short(QColor(colour).alphaF())
        options = [f"{part}={self.colour_name(colour)}"]
        return options if opacity == "1" else [*options, f"{part} opacity={opacity}"]

    def _at(self, x: float, y: float) -> str:
        """A TikZ coordinate: a name if the point is a shape's centre, or else numbers."""
        if name := self._names.get(point := self._point(x, y)):
            self.coordinates[name] = point
        return f"({name})" if name else point

    def _point(self, x: float, y: float) -> str:
        return "({},{})".format(
            *(short(length / POINTS_PER_CM, 3) for length in self.to_points(x, y))
        )

    def _corners(self, rect: QRectF) -> str:
        (left, top), (right, bottom) = corners(rect)
        return f"{self._point(left, bottom)} rectangle {self._point(right, top)}"

    def _cm(self, pixels: float) -> str:
        return short(pixels * self.scale / POINTS_PER_CM, 3)


def _named_centres(placed: Placed) -> dict[int, tuple[str, float, float]]:
    """Map each visible shape to (name, x, y). The name is from its label, or else v1, v2, ..."""
    scene, centres, taken = placed.scene, {}, {""}
    shapes = placed.view.visible(scene.disks, MAX_OBJECTS)
    places = placed.view.centres(scene.disks, shapes).tolist()
    for shape, (x, y) in zip(shapes.tolist(), places, strict=True):
        name = re.sub("[^a-zA-Z0-9]", "", unicodedata.normalize("NFKD", scene.label(shape)))
        if name in taken or len(name) > 16 or re.fullmatch(r"v\d+|\d.*", name):
            name = f"v{shape + 1}"
        taken.add(name)
        centres[shape] = name, x, y
    return centres
