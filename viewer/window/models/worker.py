"""Long work on a thread of its own. The thread never calls Qt; a timer polls it."""

import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from algorithms.progress import Cancelled, watching
from viewer.errors import FileError

T = TypeVar("T")
Failed = Callable[[Exception], object]

EXPECTED_ERRORS = (Cancelled, FileError, ValueError, MemoryError)
NOTICEABLE_SECONDS = 0.3


class Job(threading.Thread):
    def __init__(self, stage: str, task: Callable[[], Any]) -> None:
        super().__init__(daemon=True)
        self.task, self.began, self.cancelled = task, time.monotonic(), False
        self.progress: tuple[str, float | None] = stage, None
        self.result: Any = None
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            with watching(self._watch):
                self.result = self.task()
        except Exception as error:
            self.error = error

    def _watch(self, stage: str, fraction: float | None) -> None:
        if self.cancelled:
            raise Cancelled
        self.progress = stage, fraction


class Worker(QObject):
    """Runs one task at a time. A new one cancels the last, whose outcome is then dropped."""

    progressed = Signal()
    noticed = Signal(bool)  # True when a task becomes noticeably slow, False when it ends

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.job: Job | None = None
        self.is_noticed = False
        self._dropped: list[Job] = []
        self._timer = QTimer(self, interval=10)
        self._timer.timeout.connect(self._poll)

    @property
    def progress(self) -> tuple[str, float | None] | None:
        """The stage and its fraction done, once the task has taken long enough to be noticed."""
        return self.job.progress if self.job and self.is_noticed else None

    def submit(
        self, stage: str, task: Callable[[], T], done: Callable[[T], None], failed: Failed
    ) -> None:
        self.drop()
        self.job, self._done, self._failed = Job(stage, task), done, failed
        self.job.start()
        self._timer.start()

    def cancel(self) -> None:
        """Ask the task to stop. It fails with `Cancelled`, unless it still returns a result."""
        if self.job:
            self.job.cancelled = True

    def drop(self) -> None:
        """Cancel the task, and never deliver its outcome."""
        self.cancel()
        self._dropped = [job for job in (*self._dropped, self.job) if job and job.is_alive()]
        self.job = None
        self._timer.stop()
        self._report()

    def finish(self) -> None:
        """Wait for the task, and deliver its outcome."""
        if self.job:
            self.job.join()
            self._poll()

    def close(self) -> None:
        """Cancel the task, and give its thread a moment to remove its temporary files."""
        self.drop()
        for job in self._dropped:
            job.join(3)

    def _report(self) -> None:
        is_slow = self.job is not None and time.monotonic() - self.job.began > NOTICEABLE_SECONDS
        if is_slow != self.is_noticed:
            self.is_noticed = is_slow
            self.noticed.emit(is_slow)
        self.progressed.emit()

    def _poll(self) -> None:
        job = self.job
        if job is None or job.is_alive():
            self._report()
            return
        self.drop()
        if job.error is None:
            self._done(job.result)
            return
        self._failed(job.error)
        if not isinstance(job.error, EXPECTED_ERRORS):
            raise job.error


def message_of(error: Exception) -> str:
    if isinstance(error, Cancelled):
        return "Cancelled."
    return str(error) or "There is not enough memory."
