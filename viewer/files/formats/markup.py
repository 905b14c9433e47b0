"""XML as a plain tree that knows its line numbers. Entities are never expanded or fetched."""

from dataclasses import dataclass, field
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from algorithms.progress import report
from viewer import limits
from viewer.errors import FileError

_PREFIXES = {"sodipodi": "sodipodi:", "inkscape": "inkscape:", "w3.org": ""}


@dataclass(eq=False, slots=True)
class Node:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Node"] = field(default_factory=list)
    text: str = ""


def parse_xml(pieces: list[str]) -> Node:
    builder = _Builder()
    try:
        for done, piece in enumerate(pieces):
            report("Reading the drawing", done / len(pieces))
            builder.parser.feed(piece if done else piece.lstrip())
        builder.parser.close()
    except DefusedXmlException:
        raise FileError(
            "it declares XML entities, which are never expanded; save it as plain SVG"
        ) from None
    except ParseError as error:
        line, column = error.position
        reason = str(error).rpartition(": line")[0]
        raise FileError(
            f"line {line}, column {column + 1}: the XML is damaged or cut short ({reason})"
        ) from None
    return builder.open[0].children[0]


class _Builder:
    def __init__(self) -> None:
        self.open = [Node("", {}, 0)]
        self.parser = DefusedXMLParser(target=self)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        limits.check_depth(len(self.open))
        named = {_short(name): value for name, value in attributes.items()}
        node = Node(_short(tag), named, self.parser.parser.CurrentLineNumber)
        self.open[-1].children.append(node)
        self.open.append(node)

    def end(self, tag: str) -> None:
        self.open.pop()

    def data(self, text: str) -> None:
        if self.open[-1].text or not text.isspace():
            self.open[-1].text += text


def _short(name: str) -> str:
    """Its usual spelling, whichever prefix the file binds to the namespace."""
    space, brace, local = name.rpartition("}")
    if not brace:
        return name
    return next((prefix for key, prefix in _PREFIXES.items() if key in space), "other:") + local
