"""Progress reports from long work, which are also the points where it can be cancelled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

COMPILING = "Compiling for large scenes (first use only)"

Watcher = Callable[[str, float | None], None]
_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


class Cancelled(Exception):
    """Raised by a watcher to stop the work that reports to it."""


def report(stage: str, fraction: float | None = None) -> None:
    """Tell this thread's watcher, if any, what is being done and how much of it is done."""
    if watcher := _watcher.get():
        watcher(stage, fraction)


@contextmanager
def within(stage: str, fraction: float | None = None) -> Iterator[None]:
    """Report this stage in place of the short ones inside the block, or a bar would flicker."""
    outer = _watcher.get()

    def watcher(inner: str, _: float | None) -> None:
        if outer:
            outer(*((inner, None) if inner == COMPILING else (stage, fraction)))

    with watching(watcher):
        report(stage)
        yield


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)
