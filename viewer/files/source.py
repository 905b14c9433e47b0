"""The bytes of a file or of standard input, unpacked and within the limits."""

import gzip
import io
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, cast

import numpy as np

from algorithms.progress import report
from viewer import limits
from viewer.errors import FileError

CHUNK = 2**17
_MOST_KEPT = 2**27  # unpacked bytes that are worth keeping, to spare unpacking them again
_MOST_PACKED = 1032  # bytes in one, by the design of deflate
_SPARE_LINES = 1000  # for titles, comments and footers


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    """A seekable stream of the unpacked content. The path "-" is standard input."""
    try:
        with ExitStack() as stack:
            stream = _raw(path, stack)
            limits.check_bytes(size := stream.seek(0, io.SEEK_END))
            if head(stream, 2) == b"\x1f\x8b":
                _check_claimed_size(stream, size)
                stream = cast(IO[bytes], stack.enter_context(gzip.GzipFile(fileobj=stream)))
            yield stream
    except (gzip.BadGzipFile, zlib.error, EOFError):
        raise FileError("the gzip data is damaged or cut short") from None
    except FileNotFoundError:
        raise FileError("there is no such file") from None
    except OSError as error:
        raise FileError(f"cannot read it: {error.strerror or error}") from None


def head(stream: IO[bytes], size: int) -> bytes:
    stream.seek(0)
    start = stream.read(size)
    stream.seek(0)
    return start


def surveyed(stream: IO[bytes], check: Callable[[bytes], None]) -> tuple[IO[bytes], int]:
    """Check the limits before much is held in memory; return the content again, and its size."""
    kept: io.BytesIO | None = io.BytesIO() if isinstance(stream, gzip.GzipFile) else None
    size = 0
    while chunk := stream.read(CHUNK):
        report("Opening")
        size += len(chunk)
        limits.check_bytes(size)
        check(chunk)
        if size > _MOST_KEPT:
            kept = None
        if kept is not None:
            kept.write(chunk)
    stream = stream if kept is None else kept
    stream.seek(0)
    return stream, size


class LineCount:
    """Refuses a table with too long a line or too many lines, from its bytes alone."""

    def __init__(self, char_size: int) -> None:
        self.char_size = char_size
        self.filled = self.feeds = self.returns = self.open_length = 0

    def __call__(self, chunk: bytes) -> None:
        data = np.frombuffer(chunk, np.uint8)
        feeds, returns = data == ord("\n"), data == ord("\r")
        ends = feeds | returns
        # A chunk is no longer than a line may be, so only its first line can be too long.
        first = self.open_length + (int(ends.argmax()) if ends.any() else len(chunk))
        limits.check_line(first // self.char_size, max(self.feeds, self.returns) + 1)
        last = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
        self.open_length = len(chunk) - last - 1 if last >= 0 else first
        self.feeds += int(np.count_nonzero(feeds))
        self.returns += int(np.count_nonzero(returns))
        self.filled += int(np.count_nonzero(ends[self.char_size :] > ends[: -self.char_size]))
        limits.check_disks(self.filled - _SPARE_LINES)
        limits.check_lines(max(self.feeds, self.returns))


class ItemCount:
    """Refuses a document with too many records or circles. Those that it misses are met later."""

    def __init__(self) -> None:
        self.items = 0

    def __call__(self, chunk: bytes) -> None:
        if b"<" in chunk:
            self.items += chunk.count(b"<circle")
        elif b"}" in chunk:
            self.items += chunk.translate(None, b", \t\r\n").count(b"}{")
        limits.check_disks(self.items)


def _check_claimed_size(packed: IO[bytes], size: int) -> None:
    """A gzip file ends in its unpacked size, which spares unpacking gigabytes to refuse them."""
    packed.seek(max(size - 4, 0))
    claimed = int.from_bytes(packed.read(4), "little")
    packed.seek(0)
    try:
        limits.check_bytes(claimed if claimed <= size * _MOST_PACKED else 0)
    except FileError as error:
        raise FileError(f"the gzip data is cut short, or else {error}") from None


def _raw(path: Path, stack: ExitStack) -> IO[bytes]:
    if str(path) == "-":
        if sys.stdin is None:
            raise FileError("it is closed")
        return _spooled(sys.stdin.buffer, stack)
    if path.is_dir():
        raise FileError("it is a folder, not a file")
    stream = stack.enter_context(path.open("rb"))
    return stream if path.is_file() else _spooled(stream, stack)


def _spooled(pipe: IO[bytes], stack: ExitStack) -> IO[bytes]:
    copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    while chunk := pipe.read(CHUNK):
        copy.write(chunk)
        limits.check_bytes(copy.tell())
    return copy
