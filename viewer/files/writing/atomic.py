"""Writing a file atomically: it is either complete or unchanged. Every writer uses this."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from viewer.errors import FileError
from viewer.scene.scene import Scene

_JOURNALS = ("-wal", "-journal")  # SQLite would replay one of these into the new file
_sources: dict[Path, str] = {}  # each imported file, and what its shapes are called


def protect_source(scene: Scene) -> None:
    """Make `atomic` refuse to overwrite the file that the scene was imported from."""
    if source := scene.origin and scene.origin.table.path:
        _sources[source] = scene.kind.noun.plural


def check_target(path: Path) -> None:
    """Raise FileError if `atomic` would refuse the path. Call it before slow work."""
    target = Path(os.path.realpath(path))
    for source, shapes in list(_sources.items()) if os.path.exists(target) else ():  # noqa: PTH110
        with suppress(OSError):
            if source.samefile(target):
                raise FileError(f"{path}: the {shapes} were read from it; choose another name")
    with _os_errors_reported(path):
        _check_replaceable(target)


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield an empty file with the same suffix, which replaces `path` if the block succeeds."""
    check_target(path)
    target = Path(os.path.realpath(path))  # a symbolic link keeps pointing at the file
    temporary = target.parent / f".densedisks-{os.urandom(6).hex()}{Path(path).suffix}"
    try:
        with _os_errors_reported(path):
            temporary.touch(exist_ok=False)
            yield temporary
            with temporary.open("rb+") as written:
                os.fsync(written.fileno())
            _check_replaceable(target)  # a map program may have opened it meanwhile
            if target.exists():
                shutil.copymode(target, temporary)
            temporary.replace(target)
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def _os_errors_reported(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FileError(f"{path}: cannot write it: {error.strerror or error}") from None


def _check_replaceable(target: Path) -> None:
    if not target.parent.is_dir():
        raise OSError("its folder does not exist")
    if target.is_dir():
        raise OSError("it is a folder")
    if target.exists() and not target.is_file():
        raise OSError("it is not an ordinary file")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError("it is read-only")
    for ending in _JOURNALS if target.suffix.lower() == ".gpkg" else ():
        if (journal := target.with_name(target.name + ending)).exists():
            raise OSError(
                f"{journal.name} lies beside it, so another program has it open or did not close "
                "it, and replacing it would corrupt it; close it there, or choose another name"
            )
