"""JSON read in batches, so that a large file neither stalls other threads nor fills memory."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import orjson

from algorithms.progress import report
from viewer import limits
from viewer.errors import FileError

Keys = tuple[str, ...]
Entries = Iterator[tuple[Keys, Any]]
# Comments and Markdown fences, as around a pasted snippet.
_PREAMBLE = r"\s*(?:(?://|#|```)[^\n]*(?:\n\s*|\Z))*"
JSON_START = _PREAMBLE + r'(\{\s*("|\}|$)|\[\s*([-\d"\[\]{]|null|$))'
_SPACE = re.compile(_PREAMBLE)
_TWO_LINES = re.compile(_PREAMBLE + r"[\[{][^\n]*[\]}][ \t]*\n\s*[\[{]")  # each with a value
_STRING = re.compile(r'"(?:[^"\\]|\\.)*"?')
_ITEM_START = re.compile(r'\{\s*"[^"]*"|[\["]|')
_ITEMS_PER_BATCH = 2000  # items read one by one
_RUN = 2**14  # characters decoded at once; few, so that the garbage collector has little to walk


def walk(text: str) -> Entries:
    """Yield what lies within objects, with the keys that lead to it. A list comes in batches.

    A file with one value to a line counts as a list of them.
    """
    _check_nesting(text[:4096])
    walker = _Walker(text)
    try:
        for entry in walker.lines() if _TWO_LINES.match(text[: limits.LINE]) else walker.document():
            report("Reading", walker.at / len(text))
            yield entry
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
    return _Walker(text).value()


class _Walker:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self.decode = json.JSONDecoder(strict=False).raw_decode

    def document(self) -> Entries:
        yield from self._anything(())
        if self._next():
            raise json.JSONDecodeError("Extra data", self.text, self.at)

    def lines(self) -> Entries:
        while self._next():
            values: list[Any] = []
            while self._next() and len(values) < _ITEMS_PER_BATCH:
                values.append(self.value())
            yield (), values

    def value(self, depth: int = 0) -> Any:
        self._next()
        start = self.at
        value, self.at = self.decode(self.text, start)
        if depth + (self.at - start) // 2 > limits.DEPTH:
            _check_nesting(self.text[start : self.at], depth)
        return value

    def _anything(self, keys: Keys) -> Entries:
        limits.check_depth(len(keys) + (self._next() in "{["))
        if self._skip("{"):
            yield from self._object(keys)
        elif self._skip("["):
            yield from self._list(keys)
        else:
            yield keys, self.value()

    def _object(self, keys: Keys) -> Entries:
        while self._next() != "}":
            if self._next() != '"':
                self._expect('"')
            key = self.value()
            self._expect(":")
            yield from self._anything((*keys, key))
            if not self._skip(","):
                break
        self._expect("}")

    def _list(self, keys: Keys) -> Entries:
        values: list[Any] = []
        while self._next() != "]":
            if not values and (run := self._run()):
                yield keys, run
                continue
            values.append(self.value(len(keys) + 1))
            if not self._skip(","):
                break
            if len(values) == _ITEMS_PER_BATCH:
                yield keys, values
                values = []
        self._expect("]")
        yield keys, values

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

    def _next(self) -> str:
        """The next character that is no space; empty at the end."""
        if found := _SPACE.match(self.text, self.at):
            self.at = found.end()
        return self.text[self.at : self.at + 1]

    def _skip(self, character: str) -> bool:
        """Pass it if it comes next."""
        if is_next := self._next() == character:
            self.at += 1
        return is_next

    def _expect(self, character: str) -> None:
        if not self._skip(character):
            raise json.JSONDecodeError(f"Expecting {character!r}", self.text, self.at)


def _check_nesting(text: str, depth: int = 0) -> None:
    if depth + text.count("[") + text.count("{") > limits.DEPTH:
        for bracket in re.findall(r"[\[\]{}]", _STRING.sub("", text)):
            depth += 1 if bracket in "[{" else -1
            limits.check_depth(depth)
