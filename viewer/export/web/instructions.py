"""What a page's words tell the reader to do. They were written for the window."""

import re
from enum import Enum

_SHAPE = r"(?:disks?|box(?:es)?|intervals?|caps?)\b"
_SOME = r"(?:(?:an?|any|the|some|two|one|another|other) )"


class Action(Enum):
    """The value matches the words that ask for it."""

    NEW_COINS = r"\b[Pp]ress \**R\b"
    QUERY = rf"\b[Cc]lick (?:on )?{_SOME}+{_SHAPE}"
    POINT = r"\b[Pp]oint at\b"
    EDIT = (
        rf"\b(?:[Dd]rag|Move) (?:{_SOME}*{_SHAPE}|several\b)|\b[Dd]rag [^.]*\bor any {_SHAPE}"
        r"|\bSelect any\b|\b(?:Shift|[Dd]ouble|[Rr]ight)-click\b"
    )
    KEY = r"\b[Pp]ress \**(?!R\b)(?:[A-Z]\b|Ctrl\b|Delete\b)|\bclose the lesson\b"

    def is_in(self, text: str) -> bool:
        return re.search(self.value, text) is not None


ONLY_THERE = " (in the program only)"
WHERE = (
    "The program is densedisks, for Windows, macOS and Linux. Ask whoever gave you this page for a "
    "copy, and open the lesson there."
)


def adapted(text: str, possible: set[Action], button: str) -> str:
    """A sentence that asks for anything else says so. A query is made by the `button`."""
    if Action.QUERY in possible:
        press = {"C": "Press", "c": "press"}
        text = re.sub(Action.QUERY.value, lambda at: f"{press[at[0][0]]} “{button}”", text)
    impossible = "|".join(action.value for action in Action if action not in possible)
    return re.sub(
        rf"(?:{impossible}).*?(?=[.!?:](?:[\s*]|$)|$)", rf"\g<0>{ONLY_THERE}", text, flags=re.M
    )
