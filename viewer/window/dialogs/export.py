"""Choosing what to export: the format, a range of pages or steps, and the picture alone."""

from dataclasses import dataclass

from PySide6.QtWidgets import QCheckBox, QLabel, QWidget

from viewer.export import FORMATS
from viewer.window.forms import Buttons, Dialog, choice, form, whole
from viewer.window.widgets import column, holding, prose, row
from viewer.wording import counted


@dataclass(frozen=True)
class Request:
    """`span` counts from 0: pages of the lesson if `of_lesson`, or else steps of the view."""

    suffix: str
    of_lesson: bool
    span: range
    picture: bool


class ExportDialog(Dialog):
    """`pages` is 0 with no lesson, and `steps` is 0 while the view is being worked out."""

    def __init__(self, parent: QWidget, first: Request, pages: int, steps: int) -> None:
        super().__init__(parent, "Export")
        self._counts = {True: pages, False: steps}
        sources = {"Pages of the lesson": True, "Steps of this view": False}
        self.source = choice({k: v for k, v in sources.items() if self._counts[v]}, first.of_lesson)
        self.format = choice({f"{f.name} ({s})": s for s, f in FORMATS.items()}, first.suffix)
        self.first, self.last = whole(1, 1, 1), whole(1, 1, 1)
        self.first.setAccessibleName("From")
        self.last.setAccessibleName("To")
        self.picture = QCheckBox("The picture alone, without text or cards")
        self.picture.setChecked(first.picture)
        self.outcome = prose(name="muted")
        span = holding(row((self.first, 1), QLabel("to"), (self.last, 1)))
        fields = form({"Format": self.format, "What": self.source, "From": span})
        self.fill(column(fields, self.picture, self.outcome), Buttons.Ok | Buttons.Cancel)
        self.buttons.button(Buttons.Ok).setText("Export…")
        self.source.currentIndexChanged.connect(lambda: self._offer(None))
        self.format.currentIndexChanged.connect(self._describe)
        self.first.valueChanged.connect(lambda n: self.last.setValue(max(n, self.last.value())))
        self.last.valueChanged.connect(lambda n: self.first.setValue(min(n, self.first.value())))
        for box in self.first, self.last:
            box.valueChanged.connect(self._describe)
        self._offer(first.span)

    @property
    def request(self) -> Request:
        span = range(self.first.value() - 1, self.last.value())
        chosen = self.format.currentData(), self.source.currentData()
        return Request(*chosen, span, self.picture.isChecked())

    def accept(self) -> None:
        for box in self.first, self.last:
            box.interpretText()  # a number that is still being typed
        super().accept()

    def _offer(self, span: range | None) -> None:
        count = self._counts[self.source.currentData()]
        span = span or range(count)
        for box, value in (self.last, span.stop), (self.first, span.start + 1):
            box.setMaximum(count)
            box.setValue(value)
        self._describe()

    def _describe(self) -> None:
        request = self.request
        whole_span = counted(
            self._counts[request.of_lesson], "page" if request.of_lesson else "step"
        )
        several = FORMATS[request.suffix].one_step and (request.of_lesson or len(request.span) > 1)
        files = "a numbered file for each step" if several else "one file"
        text = f"{len(request.span):,} of {whole_span}, as {files}."
        if request.of_lesson and request.suffix == ".pdf":
            text += " Each step of a page is a slide, and so is each answer."
        self.outcome.setText(text)
