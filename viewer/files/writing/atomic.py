"""Writing a file so that it is either whole or as it was."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from viewer.errors import FileError


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield an empty file with the same suffix, which replaces `path` if the block succeeds."""
    target = Path(os.path.realpath(path))  # a symbolic link keeps pointing at the file
    temporary = target.parent / f".densedisks-{os.urandom(6).hex()}{Path(path).suffix}"
    try:
        _check_replaceable(target)
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        raise FileError(f"{path}: cannot write it: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def _check_replaceable(target: Path) -> None:
    if not target.parent.is_dir():
        raise OSError("its folder does not exist")
    if target.is_dir():
        raise OSError("it is a folder")
    if target.exists() and not target.is_file():
        raise OSError("it is not an ordinary file")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError("it is read-only")
