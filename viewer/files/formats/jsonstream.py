"""JSON read in batches, so that a large file neither stalls other threads nor fills memory."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import orjson

from algorithms.progress import report
from viewer import limits
from viewer.errors import FileError

Keys = tuple[str, ...]
# Comments and Markdown fences, as around a pasted snippet.
_PREAMBLE = r"\s*(?:(?://|#|```)[^\n]*(?:\n\s*|\Z))*"
JSON_START = _PREAMBLE + r'(\{\s*("|\}|$)|\[\s*([-\d"\[\]{]|null|$))'
_SPACE = re.compile(_PREAMBLE)
_COMMA = re.compile(r"\s*(,?)\s*")
_STRING = re.compile(r'"(?:[^"\\]|\\.)*"?')
_ITEM_START = re.compile(r'\{\s*"[^"]*"|[\["]|')
_ITEMS_PER_BATCH = 2000  # items read one by one
_RUN = 2**14  # characters decoded at once; few, so that the garbage collector has little to walk


@dataclass(frozen=True)
class Items:
    """Consecutive items of a list."""

    values: list[Any]


def walk(text: str) -> Iterator[tuple[Keys, Any]]:
    """Yield what lies within objects, with the keys that lead to it. Lists come as `Items`.

    A file with one value to a line counts as a list of them.
    """
    check_nesting(text[:4096])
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
    return bool(re.match(_PREAMBLE + r"[\[{][^\n]*[\]}][ \t]*\n\s*[\[{]", text[: limits.LINE]))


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
            while self.next() and len(values) < _ITEMS_PER_BATCH:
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
        values: list[Any] = []
        while not self.text.startswith("]", self.at):
            if not values and (run := self._run()):
                yield keys, self._batch(run)
                continue
            values.append(self.value(len(keys) + 1))
            if not self._comma():
                break
            if len(values) == _ITEMS_PER_BATCH:
                yield keys, self._batch(values)
                values = []
        self._expect("]")
        yield keys, self._batch(values)

    def _run(self) -> list[Any]:
        """The items up to where another seems to begin. A wrong cut fails to parse: then none."""
        start = self.at
        opening = _ITEM_START.match(self.text, start)
        before_item = re.compile(rf",\s*(?={re.escape(opening[0] if opening else '')}\S)")
        if cut := before_item.search(self.text, start + _RUN, start + limits.LINE):
            with suppress(orjson.JSONDecodeError):
                values: list[Any] = orjson.loads(f"[{self.text[start : cut.start()]}]")
                self.at = cut.end()
                return values
        return []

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
