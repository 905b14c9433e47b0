"""A lesson's text as HTML that needs no script, font or network."""

from collections.abc import Iterable, Iterator, Mapping
from html import escape
from itertools import groupby
from types import MappingProxyType

from viewer.lessons.maths import EM, MATHS_SCALE, typeset
from viewer.lessons.prose import ROLE_LINKS, UNKNOWN_VALUE, Action, Kind, Span, parse

PROGRAM_ONLY = " (in the program only)"
_ROLE_CLASSES = {role: link.removeprefix("#") for link, role in ROLE_LINKS.items()}


def to_html(
    text: str,
    values: Mapping[str, str],
    markdown: bool = True,
    possible: Mapping[Action, str] = MappingProxyType({}),
) -> str:
    """Convert to HTML. A role link becomes a CSS class, and a value's name goes in `data-value`.

    `possible` maps each action that works on the web to the button that replaces it, or to "".
    Instructions for other actions are marked as needing the program.
    """
    parts: list[str] = []
    lists: list[str] = []  # the tags of the open lists, each of which has an item open
    for block in parse(text, markdown):
        tag = "ul" if block.marker == "•" else "ol"
        while len(lists) > block.depth or (
            block.marker and lists[block.depth - 1 :] not in ([], [tag])
        ):
            parts.append(f"</li></{lists.pop()}>")
        if block.marker:
            parts.append("</li>" if len(lists) == block.depth else f"<{tag}>")
            parts.append("<li>" if tag == "ul" else f'<li value="{block.marker[:-1]}">')
            lists[block.depth - 1 :] = [tag]
        spans = _adapt_instructions(block.spans, possible)
        words = "".join(_styled(span, _content(span, values)) for span in spans)
        parts.append(words if block.marker else f"<p>{words}</p>")
    return "".join(parts + [f"</li></{tag}>" for tag in reversed(lists)])


def _adapt_instructions(spans: Iterable[Span], possible: Mapping[Action, str]) -> Iterator[Span]:
    for action, group in groupby(spans, lambda span: span.style.action):
        words = list(group)
        if action and action not in possible:
            words.append(Span(Kind.WORDS, PROGRAM_ONLY))
        elif action and (button := possible[action]):
            verb = "Press" if words[0].text[:1].isupper() else "press"
            words = [Span(Kind.WORDS, f"{verb} “{button}”", words[0].style)]
        yield from words


def _content(span: Span, values: Mapping[str, str]) -> str:
    match span.kind:
        case Kind.BREAK:
            return "<br>"
        case Kind.VALUE:
            value = escape(values.get(span.text, UNKNOWN_VALUE))
            return f'<span data-value="{escape(span.text)}">{value}</span>'
        case Kind.MATHS | Kind.DISPLAY:
            return _maths(span.text, span.kind is Kind.DISPLAY)
    return escape(span.text)


def _styled(span: Span, content: str) -> str:
    style = span.style
    for tag, on in ("code", style.code), ("em", style.italic), ("strong", style.bold):
        content = f"<{tag}>{content}</{tag}>" if on else content
    if style.role is None:
        return content
    return f'<span class="{_ROLE_CLASSES[style.role]}">{content}</span>'


def _maths(latex: str, display: bool) -> str:
    formula = typeset(latex, display)
    if isinstance(formula, str):
        return f"<code>{escape(latex)}</code>"
    em, height = EM / MATHS_SCALE, formula.ascent + formula.descent
    lowered = f"vertical-align:{-formula.descent / em:.3f}em"
    place = "display:block;margin:.3em auto" if display else lowered
    return (
        f'<svg role="img" aria-label="{escape(latex)}" fill="currentColor" '
        f'viewBox="0 {-formula.ascent:.1f} {formula.width:.1f} {height:.1f}" '
        f'style="width:{formula.width / em:.3f}em;max-width:100%;overflow:visible;{place}">'
        f'<path d="{formula.outline}"/></svg>'
    )
