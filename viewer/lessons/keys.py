"""The keys of a lesson file, and what each may hold."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from viewer import limits
from viewer.lessons.lesson import MOST_LETTERS, TOOL_NAMES
from viewer.scene import ALGORITHMS
from viewer.scene.figures import KINDS
from viewer.views.panels import Panel
from viewer.views.table import VIEWS

LESSON_FORMAT, LESSON_VERSION = "densedisks-lesson", 3
MOST_MEGABYTES = 20
MOST_CHOICES = 6
CARRIED_OVER = ("scene", "size", "algorithm", "eps", "seed")  # from one page to the next

Rule = tuple[Callable[[Any], bool], str]  # a test, and the words for what passes it
Rules = Mapping[str, Rule]


def checked(table: dict[str, Any], rules: Rules, owner: str, prefix: str = "") -> dict[str, Any]:
    """The table itself. Raises ValueError, naming the first key that breaks the rules."""
    for key, value in table.items():
        if key not in rules:
            raise ValueError(f"{prefix}{key} is no key of {owner}; the keys are {', '.join(rules)}")
        holds, wanted = rules[key]
        if not holds(value):
            shown = text if len(text := repr(value)) <= 60 else text[:57] + "..."
            raise ValueError(f"{prefix}{key} is {shown}, but must be {wanted}")
    return table


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= 1e300


def _is_whole(value: Any) -> bool:
    return type(value) is int and value >= 0


def _is_name(value: Any) -> bool:
    return type(value) is str and bool(value.strip())


def _is_table(value: Any) -> bool:
    return type(value) is dict


def _is_list(value: Any, holds: Callable[[Any], bool]) -> bool:
    return type(value) is list and all(map(holds, value))


def _is_framing(value: Any) -> bool:
    has_corners = _is_list(value, _is_number) and len(value) == 4
    return has_corners and value[0] < value[2] and value[1] < value[3]


def _one_of(names: Collection[str]) -> Rule:
    return lambda v: type(v) is str and v in names, f"one of {', '.join(names)}"


_NAME: Rule = _is_name, "some text"
_TEXT: Rule = lambda v: type(v) is str, "text"  # if too long, it is a fault of its page
_SHORT_TEXT: Rule = (
    lambda v: type(v) is str and len(v) <= MOST_LETTERS,
    f"text of at most {MOST_LETTERS:,} letters",
)
_NUMBER: Rule = _is_number, "a number"
_WHOLE: Rule = _is_whole, "a whole number from 0 up"
_POSITIVE: Rule = lambda v: type(v) is int and v > 0, "a whole number from 1 up"
_SWITCH: Rule = lambda v: type(v) is bool, "true or false"
_STEP: Rule = lambda v: type(v) is int and v != 0, "a whole number from 1 up or from -1 down"
_TABLE: Rule = _is_table, "a table"
_ANYTHING: Rule = lambda v: True, "anything"
_PANEL_NAMES = [panel.value for panel in Panel]

LESSON_KEYS: Rules = {
    "format": _ANYTHING,
    "version": _ANYTHING,
    "title": _SHORT_TEXT,
    "page": _ANYTHING,
    "scenes": (lambda v: _is_table(v) and all(map(_is_table, v.values())), "[scenes.NAME] tables"),
}
SCENE_KEYS: Rules = {
    "shape": _one_of(KINDS),
    "open_ends": _ANYTHING,
    "geography": _TABLE,
    "disks": _ANYTHING,
    "label_places": _ANYTHING,
}
PAGE_KEYS_1: Rules = {
    "text": _NAME,
    "scene": _NAME,
    "size": (lambda v: type(v) is int and 0 < v <= limits.DISKS, f"from 1 to {limits.DISKS:,}"),
    "algorithm": _one_of(ALGORITHMS),
    "eps": (lambda v: type(v) is float and 0 < v < 1, "a number between 0 and 1"),
    "seed": _WHOLE,
    "psi": _POSITIVE,
    "samples": _POSITIVE,
    "provable": _SWITCH,
    "view": _one_of(VIEWS),
    "disk": _WHOLE,
    "step": _STEP,
    "predict": _SWITCH,
}
PAGE_KEYS_2: Rules = {
    **PAGE_KEYS_1,
    "heading": _TEXT,
    "text": _TEXT,
    "markdown": _SWITCH,
    "notes": _TEXT,
    "until": _STEP,
    "panels": (
        lambda v: _is_list(v, lambda name: name in _PANEL_NAMES),
        f"a list of some of {', '.join(_PANEL_NAMES)}",
    ),
    "framing": (_is_framing, "[xmin, ymin, xmax, ymax], each minimum below its maximum"),
    "graph": (lambda v: _is_number(v) and 0 <= v <= 1, "a number from 0 to 1"),
    "tool": _one_of(TOOL_NAMES),
    "optional": _SWITCH,
    "question": _TABLE,
    "challenge": _TABLE,
}
PAGE_KEYS: Rules = {**PAGE_KEYS_2, "captions": _TEXT, "draws_per_disk": _POSITIVE}
_ASKING: Rules = {"prompt": _TEXT, "if_right": _TEXT, "if_wrong": _TEXT}
QUESTION_KEYS: Mapping[str, Rules] = {  # by the key that tells the kind of question
    "choices": {
        **_ASKING,
        "choices": (
            lambda v: _is_list(v, _is_table) and len(v) <= MOST_CHOICES,
            f"a list of at most {MOST_CHOICES} tables",
        ),
    },
    "answer": {
        **_ASKING,
        "answer": (lambda v: _is_number(v) or type(v) is str, "a number, or the name of a value"),
        "tolerance": (lambda v: _is_number(v) and v >= 0, "a number from 0 up"),
    },
    "disks": {
        **_ASKING,
        "disks": (
            lambda v: v == "optimum" or _is_list(v, _is_whole),
            '"optimum", or a list of shapes counted from 0',
        ),
    },
}
CHOICE_KEYS: Rules = {"text": _TEXT, "right": _SWITCH, "feedback": _TEXT}
CHALLENGE_KEYS: Rules = {
    "prompt": _TEXT,
    "value": _SHORT_TEXT,
    "below": _NUMBER,
    "above": _NUMBER,
    "feedback": _TEXT,
}
