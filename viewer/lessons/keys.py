"""The rule for each key of a lesson file, used by both the reader and the editor's forms."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from viewer import limits
from viewer.lessons.lesson import MAX_LETTERS, TOOL_NAMES, Page
from viewer.scene import ALGORITHMS
from viewer.scene.figures import KINDS
from viewer.views.panels import Panel
from viewer.views.table import VIEWS

LESSON_FORMAT, LESSON_VERSION = "densedisks-lesson", 3
MAX_MEGABYTES = 20
MAX_CHOICES = 6
CARRIED_OVER = ("scene", "size", "algorithm", "eps", "seed")  # from one page to the next


@dataclass(frozen=True)
class Rule:
    """`holds` tests a value, `wanted` describes valid ones, `convert` makes the field's value."""

    holds: Callable[[Any], bool]
    wanted: str
    convert: Callable[[Any], Any] = lambda value: tuple(value) if type(value) is list else value


def checked(
    table: dict[str, Any], keys: Collection[str], owner: str, prefix: str = ""
) -> dict[str, Any]:
    """Return the table, or raise ValueError naming the first key that is unknown or invalid."""
    for key, value in table.items():
        if key not in keys:
            raise ValueError(f"{prefix}{key} is no key of {owner}; the keys are {', '.join(keys)}")
        if key in RULES and not RULES[key].holds(value):
            shown = text if len(text := repr(value)) <= 60 else text[:57] + "..."
            raise ValueError(f"{prefix}{key} is {shown}, but must be {RULES[key].wanted}")
    return table


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= 1e300


def _is_whole(value: Any) -> bool:
    return type(value) is int and value >= 0


def _is_table(value: Any) -> bool:
    return type(value) is dict


def _is_list(value: Any, holds: Callable[[Any], bool]) -> bool:
    return type(value) is list and all(map(holds, value))


def _is_framing(value: Any) -> bool:
    has_corners = _is_list(value, _is_number) and len(value) == 4
    return has_corners and value[0] < value[2] and value[1] < value[3]


def _one_of(names: Collection[str]) -> Rule:
    return Rule(lambda v: type(v) is str and v in names, f"one of {', '.join(names)}")


MARKDOWN = Rule(lambda v: type(v) is str, "text")  # `page_faults` checks the length
_SHORT_TEXT = Rule(
    lambda v: type(v) is str and len(v) <= MAX_LETTERS, f"text of at most {MAX_LETTERS:,} letters"
)
_NUMBER = Rule(_is_number, "a number")
_WHOLE = Rule(_is_whole, "a whole number from 0 up")
_POSITIVE = Rule(lambda v: type(v) is int and v > 0, "a whole number from 1 up")
_SWITCH = Rule(lambda v: type(v) is bool, "true or false")
_STEP = Rule(lambda v: type(v) is int and v != 0, "a whole number from 1 up or from -1 down")
_TABLE = Rule(_is_table, "a table")
_PANEL_NAMES = [panel.value for panel in Panel]

# A key has one rule, whichever table it is in.
RULES = {
    # The lesson
    "title": _SHORT_TEXT,
    "scenes": Rule(
        lambda v: _is_table(v) and all(map(_is_table, v.values())), "[scenes.NAME] tables"
    ),
    "shape": _one_of(KINDS),
    "geography": _TABLE,
    # A page
    "heading": MARKDOWN,
    "text": MARKDOWN,
    "captions": MARKDOWN,
    "markdown": _SWITCH,
    "notes": MARKDOWN,
    "scene": Rule(lambda v: type(v) is str and bool(v.strip()), "some text"),
    "size": Rule(lambda v: type(v) is int and 0 < v <= limits.DISKS, f"from 1 to {limits.DISKS:,}"),
    "algorithm": _one_of(ALGORITHMS),
    "eps": Rule(lambda v: type(v) is float and 0 < v < 1, "a number between 0 and 1"),
    "seed": _WHOLE,
    "psi": _POSITIVE,
    "samples": _POSITIVE,
    "draws_per_disk": _POSITIVE,
    "provable": _SWITCH,
    "view": _one_of(VIEWS),
    "disk": _WHOLE,
    "step": _STEP,
    "until": _STEP,
    "panels": Rule(
        lambda v: _is_list(v, lambda name: name in _PANEL_NAMES),
        f"a list of some of {', '.join(_PANEL_NAMES)}",
        lambda names: frozenset(map(Panel, names)),
    ),
    "framing": Rule(_is_framing, "[xmin, ymin, xmax, ymax], each minimum below its maximum"),
    "graph": Rule(lambda v: _is_number(v) and 0 <= v <= 1, "a number from 0 to 1"),
    "tool": _one_of(TOOL_NAMES),
    "predict": _SWITCH,
    "optional": _SWITCH,
    "scene_specific": _SWITCH,
    "question": _TABLE,
    "challenge": _TABLE,
    # A question, its choices, and a challenge
    "prompt": MARKDOWN,
    "choices": Rule(
        lambda v: _is_list(v, _is_table) and len(v) <= MAX_CHOICES,
        f"a list of at most {MAX_CHOICES} tables",
    ),
    "answer": Rule(lambda v: _is_number(v) or type(v) is str, "a number, or the name of a value"),
    "tolerance": Rule(lambda v: _is_number(v) and v >= 0, "a number from 0 up"),
    "disks": Rule(
        lambda v: v == "optimum" or _is_list(v, _is_whole),
        '"optimum", or a list of shapes counted from 0',
    ),
    "if_right": MARKDOWN,
    "if_wrong": MARKDOWN,
    "right": _SWITCH,
    "feedback": MARKDOWN,
    "value": _SHORT_TEXT,
    "below": _NUMBER,
    "above": _NUMBER,
}

LESSON_KEYS = ("format", "version", "title", "page", "scenes")
SCENE_KEYS = ("shape", "open_ends", "geography", "disks", "label_places")
QUESTION_KINDS = {"choices": (), "answer": ("tolerance",), "disks": ()}  # kind -> its extra keys
_ADDED_IN = {
    2: "heading markdown notes until panels framing graph tool optional question challenge",
    3: "captions draws_per_disk scene_specific",
}


def page_keys(version: int) -> list[str]:
    later = " ".join(keys for added, keys in _ADDED_IN.items() if added > version).split()
    return [key for key in vars(Page()) if key not in later]
