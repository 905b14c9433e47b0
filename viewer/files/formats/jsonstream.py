"""JSON read one list item at a time: a large file neither stalls other threads nor fills memory."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from algorithms.progress import report
from viewer import limits
from viewer.errors import FileError

Keys = tuple[str, ...]
# Comments and Markdown fences, as around a pasted snippet.
PREAMBLE = r"\s*(?:(?://|#|```)[^\n]*(?:\n\s*|\Z))*"
_SPACE = re.compile(PREAMBLE)
_COMMA = re.compile(r"\s*(,?)\s*")
_STRING = re.compile(r'"(?:[^"\\]|\\.)*"?')
_BATCH = 2000


@dataclass(frozen=True)
class Items:
    """Consecutive items of a list."""

    values: list[Any]


def walk(text: str) -> Iterator[tuple[Keys, Any]]:
    """Yield what lies within objects, with the keys that lead to it. Lists come as `Items`.

    A file with one value to a line counts as a list of them.
    """
    walker = _Walker(text)
    try:
        yield from walker.lines() if _has_one_value_per_line(text) else walker.document()
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        reason = error.msg.removesuffix(" at").removesuffix(" starting")
        raise FileError(f"{place}: the JSON is damaged or cut short ({reason})") from None
    except RecursionError:
        limits.check_depth(limits.DEPTH + 1)
    except ValueError:
        raise FileError("the JSON holds a number with thousands of digits") from None


def whole(text: str) -> Any:
    """The one value of a text that `walk` has found sound."""
    walker = _Walker(text)
    walker.next()
    return walker.value(0)


def _has_one_value_per_line(text: str) -> bool:
    return bool(re.match(PREAMBLE + r"[\[{][^\n]*[\]}][ \t]*\n\s*[\[{]", text[: limits.LINE]))


class _Walker:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self.decode = json.JSONDecoder(strict=False).raw_decode

    def document(self) -> Iterator[tuple[Keys, Any]]:
        yield from self._anything(())
        if self.next():
            raise json.JSONDecodeError("Extra data", self.text, self.at)

    def lines(self) -> Iterator[tuple[Keys, Any]]:
        while self.next():
            values: list[Any] = []
            while self.next() and len(values) < _BATCH:
                values.append(self.value(0))
            yield (), self._batch(values)

    def _anything(self, keys: Keys) -> Iterator[tuple[Keys, Any]]:
        if self.next() == "{":
            yield from self._object(keys)
        elif self.next() == "[":
            yield from self._list(keys)
        else:
            yield keys, self.value(len(keys))

    def _object(self, keys: Keys) -> Iterator[tuple[Keys, Any]]:
        limits.check_depth(len(keys) + 1)
        self._expect("{")
        while self.next() != "}":
            if self.next() != '"':
                self._expect('"')
            key = self.value(0)
            self._expect(":")
            yield from self._anything((*keys, key))
            if not self._comma():
                break
        self._expect("}")

    def _list(self, keys: Keys) -> Iterator[tuple[Keys, Any]]:
        limits.check_depth(len(keys) + 1)
        self._expect("[")
        self.next()
        values = []
        while not self.text.startswith("]", self.at):
            values.append(self.value(len(keys) + 1))
            if not self._comma():
                break
            if len(values) == _BATCH:
                yield keys, self._batch(values)
                values = []
        self._expect("]")
        yield keys, self._batch(values)

    def _batch(self, values: list[Any]) -> Items:
        report("Reading", self.at / len(self.text))
        return Items(values)

    def value(self, depth: int) -> Any:
        start = self.at
        value, self.at = self.decode(self.text, start)
        if depth + (self.at - start) // 2 > limits.DEPTH:
            check_nesting(self.text[start : self.at], depth)
        return value

    def next(self) -> str:
        """The next character that is no space; empty at the end."""
        if found := _SPACE.match(self.text, self.at):
            self.at = found.end()
        return self.text[self.at : self.at + 1]

    def _comma(self) -> bool:
        if found := _COMMA.match(self.text, self.at):
            self.at = found.end()
        return bool(found and found[1])

    def _expect(self, character: str) -> None:
        if self.next() != character:
            raise json.JSONDecodeError(f"Expecting {character!r}", self.text, self.at)
        self.at += 1


def check_nesting(text: str, depth: int = 0) -> None:
    if depth + text.count("[") + text.count("{") > limits.DEPTH:
        for bracket in re.findall(r"[\[\]{}]", _STRING.sub("", text)):
            depth += 1 if bracket in "[{" else -1
            limits.check_depth(depth)
