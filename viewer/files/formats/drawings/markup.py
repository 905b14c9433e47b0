"""XML as a tree that knows its line numbers. Declared entities are never expanded or fetched."""

import re
from functools import lru_cache
from html.entities import html5
from typing import cast
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from algorithms.progress import report
from viewer import limits
from viewer.errors import FileError

_PREFIXES = {"sodipodi": "sodipodi:", "inkscape": "inkscape:", "w3.org": ""}
_SVG_WITHOUT_XLINK = re.compile(r"<svg(?=[\s>])(?![^>]*xmlns:xlink)")


class XmlNode(Element):
    __slots__ = ("line",)
    line: int

    @property
    def children(self) -> list["XmlNode"]:
        return cast(list[XmlNode], self[:])


def parse_xml(pieces: list[str]) -> XmlNode:
    """Also accepts what HTML allows in inline SVG: &nbsp; and the like, and an undeclared xlink."""
    builder = _Builder()
    opening = _SVG_WITHOUT_XLINK.sub('<svg xmlns:xlink="w3.org/xlink"', pieces[0].lstrip(), 1)
    try:
        for done, piece in enumerate([opening, *pieces[1:]]):
            report("Reading the drawing", done / len(pieces))
            builder.parser.feed(re.sub(r"&(\w+;)", _numbered_character, piece))
        return cast(XmlNode, builder.parser.close())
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


def _numbered_character(entity: re.Match[str]) -> str:
    return "".join(f"&#{ord(character)};" for character in html5.get(entity[1], "")) or entity[0]


class _Builder:
    def __init__(self) -> None:
        self.tree, self.depth = TreeBuilder(XmlNode), 0
        self.data, self.close = self.tree.data, self.tree.close
        self.parser = DefusedXMLParser(target=self)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        limits.check_depth(self.depth)
        named = {_prefixed_name(name): value for name, value in attributes.items()}
        node = cast(XmlNode, self.tree.start(_prefixed_name(tag), named))
        node.line = self.parser.parser.CurrentLineNumber

    def end(self, tag: str) -> None:
        self.depth -= 1
        self.tree.end(_prefixed_name(tag))


@lru_cache(maxsize=256)
def _prefixed_name(name: str) -> str:
    """A tag or attribute with its usual prefix, whichever one the file binds to the namespace."""
    space, brace, local = name.rpartition("}")
    if not brace:
        return name
    return next((prefix for key, prefix in _PREFIXES.items() if key in space), "other:") + local
