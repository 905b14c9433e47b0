"""Parsing a cell as a number, in any common format."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from viewer.files.units import is_square, unit_named
from viewer.scene.table import Row, Table, cell

_MINUS = str.maketrans("−‐‑‒–—’′″”", "------''\"\"")
_MISSING_MARKS = (
    "|na|n/a|#n/a|#na|#nv|n.a.|<na>|nan|-nan|null|(null)|none|nil|\\n|-|--|---|?|.|..|nd|n/d|n.d."
    "|missing|unknown|no data|not available|undefined"
)
_MISSING = frozenset(_MISSING_MARKS.split("|"))
_NUMBER = re.compile(r"([-+]?) ?([.,]?\d(?:[\d.,]|[ '](?=\d{3}))*)(?:[eEdD]([-+]?\d+))? ?(.*)")
# (2.5) and 2.5- are negative; (2) may number a column or a footnote.
_ACCOUNTING = re.compile(r"^(?:\((\d[\d,]*\.\d+)\)|(\d[\d.,]*)-)$")
_WITH_POINT = re.compile(r"(\d*|[1-9]\d{0,2}(,\d{2,3})*,\d{3}|\d{1,3}([ ']\d{3})+)(\.\d*)?")
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([-+NSEW]?) ?{_PART}(?:[°o:d ] ?(?:{_PART}(?:[':m ] ?(?:{_PART}(?:\"|'')?)?)?)?)? ?([NSEW]?)"
)
# Both coordinates in one cell, where they cannot be one number.
_N = r"([-+]?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?)"
POINT = re.compile(
    rf"(?!-?\d+,\d+$|-?\d+ \d{{3}}\b)(?:SRID=\d+;)?(POINT ?[ZM]{{0,2}} ?)?[(\[]? ?{_N} ?[, ] ?{_N}"
    rf"(?:(?: ?[, ] ?{_N}){{0,2}} ?[)\]])?",
    re.IGNORECASE,
)
_COORDINATE_KEYS = [
    re.compile(rf"""\b(?:{key})["']?\s*:\s*["']?{_N}""", re.IGNORECASE)
    for key in ("long?|lng|longitude", "lat|latitude")
]
# WKT, hex WKB or GeoJSON. Very long text may have been cut short for judging a table's layout.
GEOMETRY = re.compile(
    r"(SRID=\d+;)?(MULTI)?(POINT|POLYGON|LINESTRING) ?[ZM]{0,2} ?\((.*\)|.{5000,})"
    r'|(\\x|0x)?0[01][0-9A-F]{40,}|\{.*"coordinates"(.*\}|.{5000,})',
    re.IGNORECASE | re.DOTALL,
)


@dataclass(frozen=True)
class Numeral:
    """A parsed number, with its value for each possible decimal mark: "1,234" has two."""

    values: dict[str, float]
    unit: str | None = None
    square: bool = False

    def value(self, mark: str) -> float:
        """The value with this decimal mark, or with the other if only that one fits."""
        return self.values.get(mark, next(iter(self.values.values())))

    @property
    def mark(self) -> str | None:
        """The decimal mark if only one fits, or else None."""
        return next(iter(self.values)) if len(self.values) == 1 else None


def mostly(test: Callable[[str], object], cells: Sequence[str]) -> bool:
    return 2 * sum(bool(test(text)) for text in cells) > len(cells)


def sample_of(table: Table, column: int) -> Row:
    """The cells that are not missing in the first rows, without the spaces around them."""
    return [text.strip() for row in table.sample if not is_missing(text := cell(row, column))]


def is_missing(text: str) -> bool:
    return _normalised(text).casefold() in _MISSING


def is_number(text: str) -> bool:
    return parse_number(text) is not None or parse_angle(text) is not None


def as_point(text: str) -> str:
    """Convert a Python or JSON {'lon': 10, 'lat': 60} to WKT. Other text is unchanged."""
    found = [key.search(text[:1000]) for key in _COORDINATE_KEYS] if text.startswith("{") else []
    numbers = [number[1] for number in found if number]
    return f"POINT ({numbers[0]} {numbers[1]})" if len(numbers) == 2 else text


def has_two_numbers(cells: Sequence[str]) -> bool:
    """Whether the row has two numbers or a geometry cell, as every row of data does."""
    count = 0
    for text in map(as_point, map(str.strip, cells[:500])):
        is_point = text.endswith((")", "]")) and POINT.fullmatch(text)
        count += 2 if is_point or GEOMETRY.fullmatch(text) else is_number(text)
        if count > 1:
            return True
    return False


def swap_marks(text: str) -> str:
    return text.replace(".", "\0").replace(",", ".").replace("\0", ",")


def parse_number(text: str) -> Numeral | None:
    """Parse digits with optional separators, exponent and unit; None if it is not a number."""
    if not (found := _NUMBER.fullmatch(_ACCOUNTING.sub(r"-\1\2", _normalised(text)))):
        return None
    sign, digits, exponent, suffix = found.groups()
    unit = unit_named(suffix) if suffix else None
    values = {}
    for mark, spelling in (".", digits), (",", swap_marks(digits)):
        plain = re.sub("[, ']", "", spelling)
        if _WITH_POINT.fullmatch(spelling) and (exponent is None or plain == spelling):
            values[mark] = float(f"{sign}{plain}e{exponent or 0}")
    if not values or (suffix and unit is None):
        return None
    return Numeral(values, unit, bool(suffix) and is_square(suffix))


def parse_angle(text: str) -> tuple[float, str] | None:
    """Degrees and the hemisphere's letter, if any, from 48°51'24"N, 48:51:24 or 12.5 W."""
    if not (found := _ANGLE.fullmatch(_normalised(text))):
        return None
    before, *parts, after = found.groups()
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts)
    written = [part for part in parts if part]
    if (
        (before and after)
        or max(minutes, seconds) > 60
        or not "".join(written[:-1] or "0").isdigit()
    ):
        return None
    side = before or after
    sign = -1 if side in ("-", "S", "W") else 1
    return sign * (degrees + minutes / 60 + seconds / 3600), side.strip("+-")


def _normalised(text: str) -> str:
    if not text.isascii():
        # NFKC would turn a superscript into a plain digit, and 10³ into 103.
        text = re.sub("(?<=[0-9])(?=[⁰¹²³⁴-⁹⁻])", "^", text).translate(_MINUS)
        text = re.sub("[\u200b-\u200f\u202a-\u202e]", "", unicodedata.normalize("NFKC", text))
    text = text.strip()
    # The two ways in which a spreadsheet is told to keep a number as text.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")
