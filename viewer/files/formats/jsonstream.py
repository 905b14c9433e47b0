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
_TWO_LINES = re.compile(_PREAMBLE + r"[\[{][^\n]*[\]}][ \t]*\n\s*[\[{]")  # one value per line
_STRING = re.compile(r'"(?:[^"\\]|\\.)*"?')
_ITEM_START = re.compile(r'\{\s*"[^"]*"|[\["]|')
_ITEMS_PER_BATCH = 2000  # items read one by one
_BULK_SIZE = 2**14  # characters decoded at once; few, to keep garbage collection short


def walk(text: str) -> Entries:
    """Yield each value nested in objects, with its path of keys. A list is yielded in batches.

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
    """Parse the whole text as one value. `walk` must have validated it."""
    return _Walker(text).value()


class _Walker:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self.decode = json.JSONDecoder(strict=False).raw_decode

    def document(self) -> Entries:
        yield from self._entries(())
        if self._peek():
            raise json.JSONDecodeError("Extra data", self.text, self.at)

    def lines(self) -> Entries:
        while self._peek():
            values: list[Any] = []
            while self._peek() and len(values) < _ITEMS_PER_BATCH:
                values.append(self.value())
            yield (), values

    def value(self, depth: int = 0) -> Any:
        self._peek()
        start = self.at
        value, self.at = self.decode(self.text, start)
        if depth + (self.at - start) // 2 > limits.DEPTH:
            _check_nesting(self.text[start : self.at], depth)
        return value

    def _entries(self, keys: Keys) -> Entries:
        limits.check_depth(len(keys) + (self._peek() in "{["))
        if self._accept("{"):
            yield from self._object(keys)
        elif self._accept("["):
            yield from self._list(keys)
        else:
            yield keys, self.value()

    def _object(self, keys: Keys) -> Entries:
        while self._peek() != "}":
            if self._peek() != '"':
                self._expect('"')
            key = self.value()
            self._expect(":")
            yield from self._entries((*keys, key))
            if not self._accept(","):
                break
        self._expect("}")

    def _list(self, keys: Keys) -> Entries:
        values: list[Any] = []
        while self._peek() != "]":
            if not values and (run := self._bulk_items()):
                yield keys, run
                continue
            values.append(self.value(len(keys) + 1))
            if not self._accept(","):
                break
            if len(values) == _ITEMS_PER_BATCH:
                yield keys, values
                values = []
        self._expect("]")
        yield keys, values

    def _bulk_items(self) -> list[Any]:
        """Decode many list items at once, up to a guessed item boundary. Empty if that fails."""
        start = self.at
        opening = _ITEM_START.match(self.text, start)
        before_item = re.compile(rf",\s*(?={re.escape(opening[0] if opening else '')}\S)")
        if cut := before_item.search(self.text, start + _BULK_SIZE, start + limits.LINE):
            with suppress(orjson.JSONDecodeError):
                values: list[Any] = orjson.loads(f"[{self.text[start : cut.start()]}]")
                self.at = cut.end()
                return values
        return []

    def _peek(self) -> str:
        """Skip whitespace and comments, and return the next character; empty at the end."""
        if found := _SPACE.match(self.text, self.at):
            self.at = found.end()
        return self.text[self.at : self.at + 1]

    def _accept(self, character: str) -> bool:
        """Consume the character if it comes next, and return whether it did."""
        if is_next := self._peek() == character:
            self.at += 1
        return is_next

    def _expect(self, character: str) -> None:
        if not self._accept(character):
            raise json.JSONDecodeError(f"Expecting {character!r}", self.text, self.at)


def _check_nesting(text: str, depth: int = 0) -> None:
    if depth + text.count("[") + text.count("{") > limits.DEPTH:
        for bracket in re.findall(r"[\[\]{}]", _STRING.sub("", text)):
            depth += 1 if bracket in "[{" else -1
            limits.check_depth(depth)
