"""A drawing's style sheets and style attributes, turned into plain attributes."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any

import cssselect2
import tinycss2

from algorithms.progress import report
from viewer import limits
from viewer.files.formats.drawings.markup import XmlNode
from viewer.wording import quoted

Declarations = list[tuple[bool, str, str]]  # whether it is !important, its name and its value
_GEOMETRY = re.compile(r"(?<![-\w.#])(r[xy]?|c[xy]|display|visibility|transform)\s*:")
_ON_SCREEN = re.compile(r"(^|,)\s*((only\s+)?(screen|all)|not\s+print)\s*(,|$)|^\s*$", re.I)


def apply_styles(root: XmlNode) -> list[str]:
    """Overwrite the attributes that CSS sets. Returns warnings about rules that were left out."""
    warnings: list[str] = []
    rules: list[Any] = []
    matcher = cssselect2.Matcher()
    for sheet in root.iter("style"):
        if _ON_SCREEN.search(sheet.get("media", "")):
            rules += _rules(tinycss2.parse_stylesheet(sheet.text or ""), warnings)
    for rule in rules:
        with suppress(cssselect2.SelectorError):  # a browser drops such a rule too
            for selector in cssselect2.compile_selector_list(rule.prelude):
                matcher.add_selector(selector, _declarations(tinycss2.serialize(rule.content)))
    for done, element in enumerate(cssselect2.ElementWrapper.from_xml_root(root).iter_subtree()):
        if done % 500 == 0:
            report("Reading the styles")
        node, matches = element.etree_element, matcher.match(element) if rules else []
        found = [each for _, _, pseudo, declared in matches if not pseudo for each in declared]
        found += _declarations(node.get("style", ""))
        node.attrib.update(each[1:] for each in sorted(found, key=lambda each: each[0]))
    return warnings


def _rules(parsed: list[Any], warnings: list[str], depth: int = 0) -> Iterator[Any]:
    """The rules that apply on every screen, including those nested in at-rules."""
    limits.check_depth(depth)
    for rule in parsed:
        if rule.type == "qualified-rule":
            yield rule
        if rule.type != "at-rule":
            continue
        kind, condition = rule.lower_at_keyword, tinycss2.serialize(rule.prelude)
        holds = kind in ("layer", "supports") and not condition.strip().startswith("not ")
        if rule.content and (holds or (kind == "media" and _ON_SCREEN.search(condition))):
            yield from _rules(tinycss2.parse_rule_list(rule.content), warnings, depth + 1)
        elif (kind == "import" and "font" not in condition.lower()) or (
            kind == "media" and "(" in condition and _GEOMETRY.search(rule.serialize())
        ):
            left_out = quoted(f"@{kind}{condition}")
            warnings.append(f"The styles of {left_out} were left out, and may change the circles.")


@lru_cache(maxsize=1024)
def _declarations(text: str) -> Declarations:
    return [
        (each.important, each.lower_name, tinycss2.serialize(_without_comments(each.value)).strip())
        for each in tinycss2.parse_blocks_contents(text)
        if each.type == "declaration"
    ]


def _without_comments(tokens: list[Any]) -> list[Any]:
    return [token for token in tokens if token.type != "comment"]
