"""Stage "text": bytes to text, in whichever encoding they were saved."""

import codecs
import io
import locale
import os
import re
from contextlib import suppress
from typing import IO, NamedTuple

from algorithms.progress import report
from viewer import limits
from viewer.errors import FileError

_PIECE_SIZE = 2**18  # characters; parsing one takes milliseconds, so other threads keep running
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# The code pages of Windows, each with the languages for which it is the default.
_CODE_PAGES = {
    "cp1252": "",
    "cp1250": "bs cs hr hu pl ro sk sl sq",
    "cp1251": "be bg kk mk ru sr uk",
    "cp1253": "el",
    "cp1254": "az tr",
    "cp1255": "he",
    "cp1256": "ar fa ur",
    "cp1257": "et lt lv",
    "cp874": "th",
    "cp932": "ja",
    "gb18030": "zh",
    "cp949": "ko",
}
_LATIN_CODE_PAGES = "cp1250", "cp1254", "cp1257"
_RARE_CODE_PAGES = "big5", "euc_jp", "koi8_r", "cp866", "cp850", "mac_roman"
_MIN_SAMPLE = 500  # bytes of non-ASCII words that the detector needs to be reliable


class Text(NamedTuple):
    """Decoded text in pieces, split at line ends where possible. Lines end in a line feed."""

    pieces: list[str]
    encoding: str


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, known by a byte-order mark or by every other byte being zero."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    start = start[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode(stream: IO[bytes], start: bytes, size: int, given: str | None) -> Text:
    """Decode the stream. A byte-order mark overrides the encoding that the user gave."""
    given = "utf-8" if given and start.startswith(codecs.BOM_UTF8) else given
    if known := wide_encoding(start) or given:
        try:
            return _read(stream, known, "strict", size)
        except UnicodeError:
            fault = "is in another encoding" if known == given else "is damaged or cut short"
            raise FileError(f"it cannot be read as {known.upper()}: its text {fault}") from None
    try:
        return _read(stream, "utf-8", "strict", size)
    except UnicodeError:
        stream.seek(0)
        return _read(stream, _declared_encoding(start) or guess_encoding(stream), "replace", size)


def _read(stream: IO[bytes], encoding: str, errors: str, size: int) -> Text:
    stream.seek(0)
    reader = io.TextIOWrapper(stream, encoding, errors)
    pieces = []
    try:
        while piece := reader.read(_PIECE_SIZE) + reader.readline(2 * limits.LINE):
            report("Reading", stream.tell() / size)
            if "\0" in piece:
                piece = _without_nuls(piece)
            # Concatenated files have byte-order marks inside; DOS ends a file with Ctrl+Z.
            pieces.append(piece.replace("\ufeff", "").removesuffix("\x1a"))
    finally:
        reader.detach()
    return Text(pieces, encoding.upper())


def _without_nuls(piece: str) -> str:
    """Replace stray NULs, which databases leave, with U+FFFD. Dropping one could join digits."""
    if "\0\0" in piece or len(re.findall("[\0-\b\x0e-\x19]", piece)) > 1 + len(piece) / 50:
        raise FileError("it is damaged, or neither a table nor a drawing: it is not text")
    return piece.replace("\0", "\ufffd")


def _declared_encoding(start: bytes) -> str | None:
    """The encoding in the XML declaration, if the declaration itself is readable in it."""
    if found := re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", start):
        with suppress(LookupError, UnicodeError):
            if b"<?xml".decode(name := found[1].decode(), "replace") == "<?xml":
                return name
    return None


def guess_encoding(stream: IO[bytes]) -> str:
    """The likeliest encoding of the rest of the stream; in doubt, this system's own."""
    words: list[bytes] = []
    while len(words) < 500 and (chunk := stream.read(_PIECE_SIZE)):
        report("Reading")
        if not chunk.isascii():
            words += [word for word in re.split(rb"[\r\n\t,;]|  ", chunk) if not word.isascii()]
    sample = b" ".join(word[:200] for word in words[:500])
    as_utf8 = sample.decode("utf-8", "ignore")
    if not sample or (len(as_utf8.encode()) > 0.98 * len(sample) and not as_utf8.isascii()):
        return "utf-8"  # perhaps with a few stray bytes
    from charset_normalizer import from_bytes

    # In a Latin script, letters beyond ASCII stand alone or in pairs. The detector needs
    # far more text than a table has to tell those code pages apart, so the commonest is preferred.
    beyond_ascii = sum(byte > 127 for byte in sample)
    latin = not re.search(rb"[\x80-\xff]{3}", sample) or beyond_ascii < 0.2 * len(sample)
    matches = from_bytes(sample, cp_isolation=[*_CODE_PAGES, *_RARE_CODE_PAGES])
    local = _local_code_page()
    in_doubt = len(sample) < _MIN_SAMPLE or any(local in m.could_be_from_charset for m in matches)
    if local and in_doubt and _fits_code_page(sample, local):
        return local
    if latin and _reads_as_western(sample):
        return "cp1252"
    best = matches.best()
    return best.encoding if best else "cp1252"


def _local_code_page() -> str | None:
    """The Windows code page for the user's language; None if it is CP1252 or unknown."""
    own = locale.getpreferredencoding(False).lower().replace("cp936", "gb18030")
    setting = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_CTYPE", "LANG"))), "")
    spoken = (page for page, each in _CODE_PAGES.items() if setting.split("_")[0] in each.split())
    page = own if own in _CODE_PAGES else next(spoken, None)
    return None if page == "cp1252" else page


def _fits_code_page(sample: bytes, page: str) -> bool:
    """Whether the sample is plausible in this code page. Only Latin words mix in ASCII letters."""
    text = sample.decode(page, "replace")
    words = [word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()]
    mixed = sum(bool(re.search("[A-Za-z]", word)) for word in words)
    return "\ufffd" not in text and (2 * mixed > len(words)) == (page in _LATIN_CODE_PAGES)


def _reads_as_western(sample: bytes) -> bool:
    """Whether it reads well as CP1252. Other Latin pages put symbols or capitals inside words."""
    text = sample.decode("cp1252", "replace")
    return not re.search(r"\ufffd|[a-z][ƒ„…†‡ˆ‰Š‹Ž˜™›Ÿ¡¢£¤¥¦§¨©±³¹¼½¾¿À-Þ][a-z]", text)
