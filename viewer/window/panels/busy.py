"""Progress, with a way to cancel."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from viewer.window.models.worker import Worker
from viewer.window.widgets import Button, Line, row


class Busy(QWidget):
    """Shows the progress of the first worker with a slow task, and hides if there is none."""

    toggled = Signal(bool)

    def __init__(self, *workers: Worker) -> None:
        super().__init__()
        self.workers, self.stage = workers, Line()
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress")
        self.bar.setFixedSize(140, 12)
        self.setLayout(row(self.bar, Button("Cancel", self.cancel), (self.stage, 1)))
        for worker in workers:
            worker.progressed.connect(self._follow)
        self.hide()

    def cancel(self) -> bool:
        """Cancel the task that is shown. Returns whether there was one."""
        worker = self._slow_worker()
        if worker:
            worker.cancel()
        return worker is not None

    def _slow_worker(self) -> Worker | None:
        return next((worker for worker in self.workers if worker.progress), None)

    def _follow(self) -> None:
        worker = self._slow_worker()
        if worker and (progress := worker.progress):
            self.stage.setText(f"{progress[0]}…")
            self.bar.setMaximum(0 if progress[1] is None else 100)
            self.bar.setValue(round(100 * (progress[1] or 0)))
        if self.isHidden() == bool(worker):
            self.setVisible(bool(worker))
            self.toggled.emit(bool(worker))
