"""Bytes to text, in whichever encoding they were saved."""

import codecs
import io
import re
from dataclasses import dataclass
from typing import IO

from algorithms.progress import report
from viewer import limits
from viewer.errors import FileError

_PIECE = 2**18  # characters; parsing one takes milliseconds, so other threads keep running
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CODE_PAGES = "cp1252 cp1250 cp1251 cp1253 cp1254 cp1255 cp1256 cp1257 cp874 cp932 gb18030 cp949"
_RARE_CODE_PAGES = "big5 euc_jp koi8_r cp866 cp850 mac_roman"


@dataclass(frozen=True)
class Text:
    """Pieces that each end at the end of a line, where there is one. Lines end in a line feed."""

    pieces: list[str]
    encoding: str


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, known by a byte-order mark or by every other byte being zero."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode(stream: IO[bytes], start: bytes, size: int) -> Text:
    if wide := wide_encoding(start):
        try:
            return _read(stream, wide, "strict", size)
        except UnicodeError:
            raise FileError(f"its {wide.upper()} text is damaged or cut short") from None
    try:
        return _read(stream, "utf-8", "strict", size)
    except UnicodeError:
        return _read(stream, _declared(start) or _code_page(stream), "replace", size)


def pasted(text: str) -> Text:
    data = text.encode(errors="replace")
    return Text(_read(io.BytesIO(data), "utf-8", "strict", len(data)).pieces, encoding="")


def _read(stream: IO[bytes], encoding: str, errors: str, size: int) -> Text:
    stream.seek(0)
    reader = io.TextIOWrapper(stream, encoding, errors)
    pieces = []
    try:
        while piece := reader.read(_PIECE) + reader.readline(2 * limits.LINE):
            report("Reading", stream.tell() / size)
            if "\0" in piece:
                piece = _without_nuls(piece)
            # Files that were joined have marks in their middle; DOS ends a file with Ctrl+Z.
            pieces.append(piece.replace("\ufeff", "").removesuffix("\x1a"))
    finally:
        reader.detach()
    return Text(pieces, encoding.upper())


def _without_nuls(piece: str) -> str:
    """A database may leave one in a name. It is marked, not dropped, lest two digits be joined."""
    if "\0\0" in piece or len(re.findall("[\0-\b\x0e-\x19]", piece)) > 1 + len(piece) / 50:
        raise FileError("it is damaged, or neither a table nor a drawing: it is not text")
    return piece.replace("\0", "\ufffd")


def _declared(start: bytes) -> str | None:
    found = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", start)
    try:
        if found and b"<?xml".decode(found[1].decode(), "replace") == "<?xml":
            return found[1].decode()
    except (LookupError, UnicodeError):
        pass
    return None


def _code_page(stream: IO[bytes]) -> str:
    """The likeliest encoding of text that is not valid UTF-8."""
    from charset_normalizer import from_bytes

    stream.seek(0)
    words: list[bytes] = []
    while len(words) < 500 and (chunk := stream.read(_PIECE)):
        report("Reading")
        if not chunk.isascii():
            words += [word for word in re.split(rb"[\r\n\t,;]", chunk) if not word.isascii()]
    sample = b" ".join(word[:200] for word in words[:500])
    as_utf8 = sample.decode("utf-8", "ignore")
    if len(as_utf8.encode()) > 0.98 * len(sample) and not as_utf8.isascii():
        return "utf-8"  # with a few stray bytes
    # In a Latin script, letters beyond ASCII stand alone or in pairs. The detector needs
    # far more text than a table has to tell those code pages apart, so the commonest leads.
    latin = not re.search(rb"[\x80-\xff]{3}", sample) or _share_beyond_ascii(sample) < 0.2
    pages = f"{_CODE_PAGES} {_RARE_CODE_PAGES}".split()
    if latin and _reads_as_western(sample):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best else "cp1252"


def _share_beyond_ascii(sample: bytes) -> float:
    return sum(byte > 127 for byte in sample) / len(sample)


def _reads_as_western(sample: bytes) -> bool:
    """Other Latin code pages, read as CP1252, put symbols and capitals inside words."""
    text = sample.decode("cp1252", "replace")
    return not re.search(r"\ufffd|[a-z][ƒ„…†‡ˆ‰Š‹Ž˜™›Ÿ¡¢£¤¥¦§¨©±³¹¼½¾¿À-Þ][a-z]", text)
