"""A lesson's Markdown as blocks of styled spans. Nothing in it can run or load anything."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from viewer.lessons.lesson import MAX_LETTERS
from viewer.lessons.maths import typeset
from viewer.marks import Role
from viewer.wording import quoted

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.token import Token

UNKNOWN_VALUE = "…"
ROLE_LINKS = {
    "#found": Role.ANSWER,
    "#optimum": Role.OPTIMUM,
    "#sample": Role.SAMPLE,
    "#leaving": Role.LEAVING,
    "#neighbour": Role.RELATED,
}
_BRACES = re.compile(r"(\{\{|\}\}|\{[^\W\d][\w.-]*\})")
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Action(Enum):
    """What an instruction asks of the reader. The value is the link that marks its words."""

    POINT = "#point"
    NEW_COINS = "#coins"
    QUERY = "#query"
    OTHER = "#program"  # such as dragging a disk, which only the window allows


_ACTION_LINKS = {action.value: action for action in Action}


class Kind(Enum):
    WORDS = auto()
    VALUE = auto()  # the text is the name of one of the frame's values
    MATHS = auto()
    DISPLAY = auto()  # maths on a line of its own
    BREAK = auto()


@dataclass(frozen=True)
class SpanStyle:
    bold: bool = False
    italic: bool = False
    code: bool = False
    role: Role | None = None
    action: Action | None = None


@dataclass(frozen=True)
class Span:
    kind: Kind
    text: str
    style: SpanStyle = SpanStyle()


@dataclass(frozen=True)
class Paragraph:
    """A paragraph nested in `depth` lists. `marker` is the bullet or number of a list item."""

    spans: tuple[Span, ...]
    depth: int = 0
    marker: str = ""


@lru_cache(512)
def parse(text: str, markdown: bool = True) -> tuple[Paragraph, ...]:
    """Parse into paragraphs. Markdown is cut at MAX_LETTERS, since a draft may be far longer."""
    text = _UNPRINTABLE.sub(" ", text)
    if markdown:
        return tuple(_blocks(_parser().parse(text[:MAX_LETTERS])))
    return (Paragraph((Span(Kind.WORDS, " ".join(text.split())),)),) if text.strip() else ()


def spans_of(text: str, markdown: bool = True) -> Iterator[Span]:
    return (span for block in parse(text, markdown) for span in block.spans)


def plain_words(text: str, markdown: bool = True) -> str:
    """The text on one line without formatting, as for a list of pages."""
    stand_ins = {Kind.VALUE: UNKNOWN_VALUE, Kind.BREAK: " "}
    blocks = (block.spans for block in parse(text, markdown))
    return " ".join("".join(stand_ins.get(s.kind, s.text) for s in spans) for spans in blocks)


def maths_faults(text: str) -> Iterator[str]:
    for span in spans_of(text) if "$" in text else ():
        if span.kind in (Kind.MATHS, Kind.DISPLAY):
            formula = typeset(span.text, span.kind is Kind.DISPLAY)
            if isinstance(formula, str):
                source = quoted(span.text).replace("\\\\", "\\")
                yield f"has bad LaTeX in {source}: {formula}"


@cache
def _parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt
    from mdit_py_plugins.dollarmath import dollarmath_plugin

    # Only these rules are on: HTML, for one, stays text.
    blocks = ["list", "heading", "fence"]
    inlines = ["newline", "escape", "entity", "emphasis", "backticks", "link", "image"]
    parser = MarkdownIt("zero").enable(blocks + inlines)
    return parser.use(dollarmath_plugin, allow_space=False, double_inline=True).disable(
        "math_block"
    )


def _blocks(tokens: Sequence["Token"]) -> Iterator[Paragraph]:
    counters: list[int | None] = []  # for each open list: its next number, or None for bullets
    marker, style = "", SpanStyle()
    for token in tokens:
        match token.type:
            case "bullet_list_open":
                counters.append(None)
            case "ordered_list_open":
                counters.append(int(token.attrs.get("start", 1)))
            case "bullet_list_close" | "ordered_list_close":
                counters.pop()
            case "list_item_open":
                if marker:  # the enclosing item has no text of its own
                    yield Paragraph((), len(counters) - 1, marker)
                number = counters[-1]
                marker, counters[-1] = ("•", None) if number is None else (f"{number}.", number + 1)
            case "heading_open" | "heading_close":
                style = SpanStyle(bold=token.nesting > 0)
            case "inline" | "fence" | "list_item_close" if marker or token.content:
                yield Paragraph(
                    tuple(_spans(token.children or [token], style)), len(counters), marker
                )
                marker = ""


def _spans(tokens: Sequence["Token"], outer: SpanStyle) -> Iterator[Span]:
    styles = [outer]
    for token in tokens:
        style = styles[-1]
        match token.type:
            case "strong_open":
                styles.append(replace(style, bold=True))
            case "em_open":
                styles.append(replace(style, italic=True))
            case "link_open":
                styles.append(_link_style(style, str(token.attrs["href"])))
            case "strong_close" | "em_close" | "link_close":
                styles.pop()
            case "softbreak" | "hardbreak":
                yield Span(Kind.BREAK, "")
            case "math_inline":
                yield Span(Kind.MATHS, token.content, style)
            case "math_inline_double":
                yield Span(Kind.DISPLAY, token.content.strip(), style)
            case "image":
                yield from _spans(token.children or (), style)
            case "code_inline" | "fence":
                yield from _code(token.content, replace(style, code=True))
            case _:
                yield from _words(token.content, style)


def _link_style(style: SpanStyle, link: str) -> SpanStyle:
    if link in ROLE_LINKS:
        return replace(style, role=ROLE_LINKS[link], bold=True)
    return replace(style, action=_ACTION_LINKS.get(link))


def _code(text: str, style: SpanStyle) -> Iterator[Span]:
    for number, line in enumerate(text.splitlines()):
        if number:
            yield Span(Kind.BREAK, "")
        indent = len(line) - len(line.lstrip(" "))
        yield from _words("\N{NO-BREAK SPACE}" * indent + line[indent:], style)


def _words(text: str, style: SpanStyle) -> Iterator[Span]:
    for i, part in enumerate(_BRACES.split(_UNPRINTABLE.sub(" ", text))):
        is_braces = i % 2
        if is_braces and part not in ("{{", "}}"):
            yield Span(Kind.VALUE, part[1:-1], style)
        elif part:
            yield Span(Kind.WORDS, part[0] if is_braces else part, style)
