"""Stage "bytes": a file, standard input or pasted text, unpacked and within the limits."""

import gzip
import io
import lzma
import re
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import IO, cast

import numpy as np

from algorithms.progress import Cancelled, report
from viewer import limits
from viewer.errors import FileError
from viewer.files import decoding
from viewer.wording import quoted

_CHUNK = 2**17
ZIP_FAULTS = zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError
_MAX_CACHED = 2**27  # the most unpacked bytes that are cached to avoid unpacking twice
_MAX_RATIO = 1032  # deflate's greatest compression ratio
_SPARE_LINES = 1000  # for titles, comments and footers
# Documents that are zip archives inside, keyed by a member that identifies each.
_ZIPPED_DOCUMENTS = {
    "word/document.xml": "a Word document; paste its table, or save that as .csv",
    "ppt/presentation.xml": "a PowerPoint file; export the slide as SVG",
    "xl/workbook.bin": "a binary workbook; save it as .xlsx",
    "Index/Document.iwa": "an iWork document; export it as .xlsx or .csv",
    "geogebra.xml": "a GeoGebra file; export it as SVG",
}


@dataclass(frozen=True)
class Source:
    stream: IO[bytes]
    path: Path | None  # of the unpacked file
    encoding: str | None  # if the user gave it
    pasted: bool = False
    sheet: str | None = None  # if the user chose one

    @cached_property
    def start(self) -> bytes:
        return _head(self.stream, _CHUNK)

    @cached_property
    def start_text(self) -> str:
        """The first chunk as text, decoded well enough to detect the format."""
        return self.start.decode(self._unicode_encoding, "replace").lstrip("\ufeff")

    @cached_property
    def document(self) -> list[str]:
        """The text of a JSON or XML file, in pieces. No line limit applies: it may be one line."""
        return self._decoded(_within_record_limit(self.chunks())).pieces

    def lines(self) -> decoding.Text:
        """The text of a table."""
        char_size = len(" ".encode(self._unicode_encoding))
        return self._decoded(_within_line_limits(self.chunks(), char_size))

    def chunks(self) -> Iterator[bytes]:
        self.stream.seek(0)
        return chunks_of(self.stream)

    def companions(self, suffixes: Sequence[str]) -> dict[str, Path]:
        """The files beside this one that differ from it only by these suffixes, in either case."""
        path = self.path
        named = ((s, path.with_suffix(each)) for s in suffixes for each in (s.upper(), s) if path)
        found = {suffix: other for suffix, other in named if other.is_file()}
        limits.check_bytes(sum(other.stat().st_size for other in found.values()))
        return found

    @property
    def _unicode_encoding(self) -> str:
        return decoding.wide_encoding(self.start) or "utf-8"

    def _decoded(self, checked: Iterator[bytes]) -> decoding.Text:
        """Decode the stream, after draining `checked` to enforce the limits in little memory."""
        kept = io.BytesIO() if isinstance(self.stream, gzip.GzipFile) else None
        size = 0
        for chunk in checked:
            if (size := size + len(chunk)) > _MAX_CACHED:
                kept = None
            if kept:
                kept.write(chunk)
        return decoding.decode(kept or self.stream, self.start, size, self.encoding)


@contextmanager
def open_source(
    origin: Path | str, encoding: str | None, suffixes: Sequence[str]
) -> Iterator[Source]:
    """Open pasted text (a str), standard input ("-") or a file. `suffixes` find data in a zip."""
    if isinstance(origin, str):
        yield Source(io.BytesIO(origin.encode(errors="replace")), None, "utf-8", pasted=True)
        return
    try:
        with ExitStack() as stack:
            stream = _without_gzip(_seekable(origin, stack), stack)
            if _head(stream, 4) == b"PK\x03\x04":
                with damage_reported("workbook or zip archive", *ZIP_FAULTS):
                    member = _data_in_zip(stream, suffixes, stack)
                if member:
                    origin, stream = member, stack.enter_context(member.open("rb"))
                    if _head(stream, 4) == b"PK\x03\x04" and _data_in_zip(stream, suffixes, stack):
                        raise FileError("it holds another zip archive; unpack it first")
            yield Source(stream, None if str(origin) == "-" else origin, encoding)
    except (gzip.BadGzipFile, zlib.error, EOFError):
        raise FileError("the gzip data is damaged or cut short") from None
    except FileNotFoundError:
        raise FileError("there is no such file") from None
    except OSError as error:
        raise FileError(f"cannot read it: {error.strerror or error}") from None


@contextmanager
def damage_reported(kind: str, *faults: type[Exception]) -> Iterator[None]:
    """Turn `faults` and Rust panics, whose class cannot be imported, into a FileError."""
    try:
        yield
    except (FileError, Cancelled, MemoryError):
        raise
    except BaseException as error:
        if isinstance(error, faults) or type(error).__name__ == "PanicException":
            raise FileError(f"the {kind} is damaged, encrypted or cut short") from error
        raise


def _seekable(path: Path, stack: ExitStack) -> IO[bytes]:
    if path.is_dir():
        raise FileError("it is a folder, not a file")
    if str(path) != "-":
        stream: IO[bytes] = stack.enter_context(path.open("rb"))
        if path.is_file():
            return stream
    elif sys.stdin is None:
        raise FileError("it is closed")
    else:
        stream = sys.stdin.buffer
    copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    copy.writelines(chunks_of(stream))
    return copy


def _without_gzip(stream: IO[bytes], stack: ExitStack) -> IO[bytes]:
    limits.check_bytes(size := stream.seek(0, io.SEEK_END))
    if _head(stream, 2) != b"\x1f\x8b":
        return stream
    # A gzip file ends with its unpacked size, so a huge one can be refused without unpacking it.
    stream.seek(max(size - 4, 0))
    claimed = int.from_bytes(stream.read(4), "little")
    stream.seek(0)
    try:
        limits.check_bytes(claimed if claimed <= size * _MAX_RATIO else 0)
    except FileError as error:
        raise FileError(f"the gzip data is cut short, or else {error}") from None
    return cast(IO[bytes], stack.enter_context(gzip.GzipFile(fileobj=stream)))


def _data_in_zip(stream: IO[bytes], suffixes: Sequence[str], stack: ExitStack) -> Path | None:
    """Unpack an archive's one data set into a temporary folder. None if it is a workbook."""
    archive = stack.enter_context(zipfile.ZipFile(stream))
    limits.check_bytes(sum(member.file_size for member in archive.infolist()))
    names = archive.namelist()
    for part in _ZIPPED_DOCUMENTS.keys() & names:
        raise FileError(f"it is {_ZIPPED_DOCUMENTS[part]}")
    if kind := re.search(rb"opendocument\.(text|graphics|presentation)", _head(stream, 100)):
        raise FileError(f"it is OpenDocument {kind[1].decode()}; export it as .csv or SVG")
    if "content.xml" in names or any(name.lower().endswith("workbook.xml") for name in names):
        return None
    files = {PurePosixPath(name): name for name in names if not name.endswith("/")}
    if "doc.kml" in names and sum(name.endswith(".kml") for name in names) > 1:
        with archive.open("doc.kml") as index:  # in a KMZ, it may only link to the layers
            if not any(b"Placemark" in chunk for chunk in chunks_of(index)):
                del files[PurePosixPath("doc.kml")]
    chosen = _data_set([path for path in files if not path.name.startswith(".")], suffixes)
    unpacked = Path(stack.enter_context(tempfile.TemporaryDirectory()), "data")
    for path, name in files.items():
        if path.with_suffix("") == chosen.with_suffix("") and path.suffix[1:].isalnum():
            with archive.open(name) as member, unpacked.with_suffix(path.suffix).open("wb") as copy:
                copy.writelines(chunks_of(member))
    return unpacked.with_suffix(chosen.suffix)


def _data_set(files: list[PurePosixPath], suffixes: Sequence[str]) -> PurePosixPath:
    data = [path for path in files if path.suffix.lower() in suffixes]
    # Beside other data, a text file is a readme, and a drawing one of a KMZ's icons.
    data = [path for path in data if path.suffix.lower() not in (".txt", ".svg")] or data
    if len(data) != 1:
        held = ", ".join(quoted(path.name) for path in (data or files)[:5]) or "nothing"
        count = f"{len(data)} data sets" if data else "no data that can be read"
        raise FileError(f"it is a zip archive with {count} ({held}); unpack it and open one file")
    return data[0]


def _head(stream: IO[bytes], size: int) -> bytes:
    stream.seek(0)
    start = stream.read(size)
    stream.seek(0)
    return start


def chunks_of(stream: IO[bytes]) -> Iterator[bytes]:
    size = 0
    while chunk := stream.read(_CHUNK):
        report("Opening")
        limits.check_bytes(size := size + len(chunk))
        yield chunk


def _within_line_limits(chunks: Iterator[bytes], char_size: int) -> Iterator[bytes]:
    """Refuses a table with too long a line or too many lines, from its bytes alone."""
    filled = feeds = returns = open_length = 0
    for chunk in chunks:
        data = np.frombuffer(chunk, np.uint8)
        is_feed, is_return = data == ord("\n"), data == ord("\r")
        ends = is_feed | is_return
        # A chunk is no longer than a line may be, so only its first line can be too long.
        first = open_length + (int(ends.argmax()) if ends.any() else len(chunk))
        limits.check_line(first // char_size, max(feeds, returns) + 1)
        last = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
        open_length = len(chunk) - last - 1 if last >= 0 else first
        feeds += int(np.count_nonzero(is_feed))
        returns += int(np.count_nonzero(is_return))
        filled += int(np.count_nonzero(ends[char_size:] > ends[:-char_size]))
        limits.check_disks(filled - _SPARE_LINES)
        limits.check_lines(max(feeds, returns))
        yield chunk


def _within_record_limit(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Refuse a document with too many records or circles. Later checks catch what this misses."""
    items = 0
    for chunk in chunks:
        if b"<" in chunk:
            items += chunk.count(b"<circle")
        elif b"}" in chunk:
            items += chunk.translate(None, b", \t\r\n").count(b"}{")
        limits.check_disks(items)
        yield chunk
