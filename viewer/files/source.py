"""The bytes of a file or of standard input, unpacked and within the limits."""

import gzip
import io
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, cast

import numpy as np

from algorithms.progress import report
from viewer.files import limits
from viewer.files.errors import FileError

CHUNK = 2**20
_MOST_KEPT = 2**27  # unpacked bytes that are worth keeping, to spare unpacking them again
_SPARE_LINES = 1000  # for titles, comments and footers


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    """A seekable stream of the unpacked content. The path "-" is standard input."""
    try:
        with ExitStack() as stack:
            stream = _raw(path, stack)
            limits.check_bytes(stream.seek(0, io.SEEK_END))
            if head(stream, 2) == b"\x1f\x8b":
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


def surveyed(stream: IO[bytes], by_line: bool, char_size: int) -> tuple[IO[bytes], int]:
    """Check the limits before much is held in memory; return the content again, and its size."""
    lines = _LineCount(char_size)
    kept: io.BytesIO | None = io.BytesIO() if isinstance(stream, gzip.GzipFile) else None
    size = 0
    while chunk := stream.read(CHUNK):
        report("Opening")
        size += len(chunk)
        limits.check_bytes(size)
        if by_line:
            lines.add(chunk)
        if size > _MOST_KEPT:
            kept = None
        if kept is not None:
            kept.write(chunk)
    stream = stream if kept is None else kept
    stream.seek(0)
    return stream, size


class _LineCount:
    """Refuses a table with too long a line or too many lines, from its bytes alone."""

    def __init__(self, char_size: int) -> None:
        self.char_size = char_size
        self.filled = self.feeds = self.returns = self.open_length = 0

    def add(self, chunk: bytes) -> None:
        data = np.frombuffer(chunk, np.uint8)
        feeds, returns = data == ord("\n"), data == ord("\r")
        ends = np.flatnonzero(feeds | returns)
        # A chunk is no longer than a line may be, so only its first line can be too long.
        first = self.open_length + (int(ends[0]) if len(ends) else len(chunk))
        limits.check_line(first // self.char_size, max(self.feeds, self.returns) + 1)
        self.open_length = len(chunk) - int(ends[-1]) - 1 if len(ends) else first
        self.feeds += int(np.count_nonzero(feeds))
        self.returns += int(np.count_nonzero(returns))
        self.filled += int(np.count_nonzero(np.diff(ends) > self.char_size))
        limits.check_disks(self.filled - _SPARE_LINES)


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
