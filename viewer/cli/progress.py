"""A progress bar on standard error, for long work at a terminal."""

import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from algorithms.progress import watching

_DELAY = 0.5  # seconds before the bar appears
_INTERVAL = 0.1  # seconds between updates
_WIDTH = 24


@contextmanager
def progress_bar() -> Iterator[None]:
    if not (sys.stderr and sys.stderr.isatty()):
        yield
        return
    bar = _Bar()
    try:
        with watching(bar.update):
            yield
    finally:
        bar.show("")


class _Bar:
    def __init__(self) -> None:
        self.start = time.monotonic()
        self.due = self.start + _DELAY
        self.length = 0

    def update(self, stage: str, fraction: float | None) -> None:
        if (now := time.monotonic()) < self.due:
            return
        self.due = now + _INTERVAL
        text = f"{now - self.start:3.0f} s  {stage}"
        if fraction is not None:
            done = min(max(fraction, 0), 1)
            text = f"[{'#' * round(done * _WIDTH):-<{_WIDTH}}] {done:4.0%} {text}"
        self.show(text[: shutil.get_terminal_size().columns - 1])

    def show(self, text: str) -> None:
        if text or self.length:
            print(f"\r{text:<{self.length}}\r", end="", file=sys.stderr, flush=True)
        self.length = len(text)
