"""Choosing what to export and how, beside a preview."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QGridLayout, QLabel, QWidget

from viewer.export import FORMATS, Deck, FigureStyle
from viewer.export.images import render
from viewer.render.figure import POINTS_PER_CM, WIDTHS
from viewer.window.forms import Buttons, Dialog, choice, form, whole
from viewer.window.models.worker import Worker, message_of
from viewer.window.widgets import column, holding, prose, row
from viewer.wording import counted

PREVIEW = QSize(600, 420)
PARTS = "edges", "numbers", "legend", "optimum", "chart"


class Subject(Enum):
    FIGURE = "A figure for print"
    STEP = "This step, as on screen"
    STEPS = "Steps of this view"
    PAGES = "Pages of the lesson"


@dataclass(frozen=True)
class Request:
    """The choices made in the dialog. `span` is a range of pages or steps, counted from 0."""

    subject: Subject
    suffix: str
    span: range
    style: FigureStyle
    black_and_white: bool


@dataclass(frozen=True)
class DataExport:
    """An export of data, not of a picture. `formats` maps suffix to name; `write` takes one."""

    title: str
    holds: str
    formats: Mapping[str, str]
    write: Callable[[str], None]


class ExportDialog(Dialog):
    """`counts` maps each subject on offer to its number of steps or pages; the first is default.

    `deck_of` may be slow. The parts that are `hidden` on screen cannot be chosen.
    """

    def __init__(
        self,
        parent: QWidget,
        counts: Mapping[Subject, int],
        data: Sequence[DataExport],
        deck_of: Callable[[Request], Deck],
        hidden: Collection[str],
    ) -> None:
        super().__init__(parent, "Export")
        self._counts, self._deck_of, self._hidden = counts, deck_of, hidden
        self.worker, self._setting_fields = Worker(self), False
        self.what = choice({each.value: each for each in counts} | {d.title: d for d in data})
        self.format = choice({})
        self.first, self.last = whole(1, 1, 1), whole(1, 1, 1)
        self.first.setAccessibleName("From")
        self.last.setAccessibleName("To")
        self.print_width = QDoubleSpinBox(suffix=" cm", decimals=1, singleStep=0.5)
        self.print_width.setRange(*WIDTHS)
        self.print_width.setValue(8)
        self.parts = {part: QCheckBox(part.capitalize()) for part in (*PARTS, "text")}
        self.black_and_white = QCheckBox("Black and white")
        self.outcome, self.preview = prose(name="muted"), QLabel(wordWrap=True)
        self._lay_out()
        self._show_fields()
        self.what.currentIndexChanged.connect(self._show_fields)
        self.first.valueChanged.connect(lambda n: self.last.setValue(max(n, self.last.value())))
        self.last.valueChanged.connect(lambda n: self.first.setValue(min(n, self.first.value())))
        self.format.currentIndexChanged.connect(self._update_preview)
        for spin in self.first, self.last, self.print_width:
            spin.valueChanged.connect(self._update_preview)
        for box in *self.parts.values(), self.black_and_white:
            box.toggled.connect(self._update_preview)

    @property
    def subject(self) -> Subject | DataExport:
        subject: Subject | DataExport = self.what.currentData()
        return subject

    @property
    def request(self) -> Request:
        """The current choices. Valid only when the subject is a picture, not a `DataExport`."""
        subject = self.subject
        assert isinstance(subject, Subject)
        width = self.print_width.value() * POINTS_PER_CM if subject is Subject.FIGURE else None
        without = frozenset(part for part in PARTS if not self.parts[part].isChecked())
        style = FigureStyle(not self.parts["text"].isChecked(), width, without)
        span = range(self.first.value() - 1, self.last.value())
        suffix, colourless = self.format.currentData(), self.black_and_white.isChecked()
        return Request(subject, suffix, span, style, colourless)

    def restore(self, request: Request) -> None:
        """Fill in the choices of an earlier export, except for its range."""
        if request.subject in self._counts:
            self.what.setCurrentText(request.subject.value)
            self.format.setCurrentIndex(self.format.findData(request.suffix))
            if request.style.width:
                self.print_width.setValue(request.style.width / POINTS_PER_CM)
            without = request.style.without | ({"text"} if request.style.picture else set())
            for part, box in self.parts.items():
                box.setChecked(box.isEnabled() and part not in without)
            self.black_and_white.setChecked(request.black_and_white)

    def accept(self) -> None:
        for box in self.first, self.last, self.print_width:
            box.interpretText()  # commit a number that is still being typed
        super().accept()

    def _lay_out(self) -> None:
        grid = QGridLayout()
        for at, box in enumerate(self.parts.values()):
            grid.addWidget(box, *divmod(at, 2))
        grid.addWidget(self.black_and_white, 3, 0, 1, 2)
        self._boxes = holding(grid)
        self._span = holding(row((self.first, 1), QLabel("to"), (self.last, 1)))
        fields = {"What": self.what, "Format": self.format, "From": self._span}
        self._form = form(fields | {"Width": self.print_width, "With": self._boxes})
        side = holding(column(self._form, self.outcome, (None, 1)))
        side.setFixedWidth(22 * self.fontMetrics().height() - 40)
        self.preview.setFixedSize(PREVIEW + QSize(16, 16))
        self.preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.preview.setTextFormat(Qt.TextFormat.PlainText)
        self.preview.setFrameShape(QLabel.Shape.StyledPanel)
        self.preview.setAccessibleName("Preview")
        self.fill(row(side, self.preview, spacing=14), Buttons.Ok | Buttons.Cancel)
        self.buttons.button(Buttons.Ok).setText("Export…")

    def _show_fields(self) -> None:
        """Show the formats and fields that apply to the chosen subject."""
        subject = self.subject
        self._setting_fields = True
        self.format.clear()
        for suffix, name in _formats(subject).items():
            self.format.addItem(f"{name} ({suffix})", suffix)
        count = self._counts[subject] if isinstance(subject, Subject) else 1
        for spin, value in (self.last, count), (self.first, 1):
            spin.setMaximum(count)
            spin.setValue(value)
        for part, box in self.parts.items():
            for_screen = subject is Subject.FIGURE and part in ("text", "chart")
            box.setEnabled(subject is Subject.PAGES or part not in self._hidden)
            box.setChecked(box.isEnabled() and not for_screen)
        self.parts["text"].setVisible(subject is not Subject.FIGURE)
        self._form.setRowVisible(self._span, subject in (Subject.STEPS, Subject.PAGES))
        self._form.setRowVisible(self.print_width, subject is Subject.FIGURE)
        self._form.setRowVisible(self._boxes, isinstance(subject, Subject))
        self._setting_fields = False
        self._update_preview()

    def _update_preview(self) -> None:
        if self._setting_fields:
            return
        if isinstance(subject := self.subject, DataExport):
            self.worker.drop()
            self.outcome.clear()
            self.preview.setText(subject.holds)
            return
        request = self.request
        self.outcome.setText(_describe_output(request, self._counts[subject]))
        draw = partial(_preview, self._deck_of, request, self.devicePixelRatioF())
        self.worker.submit(
            "Drawing", draw, self._show, lambda e: self.preview.setText(message_of(e))
        )

    def _show(self, preview: tuple[QImage, str]) -> None:
        image, notice = preview
        if notice:
            self.outcome.setText(f"{self.outcome.text()}\n\nFor the caption: {notice}")
        self.preview.setPixmap(QPixmap.fromImage(image))


def _formats(subject: Subject | DataExport) -> Mapping[str, str]:
    if isinstance(subject, DataExport):
        return subject.formats
    suffixes = {
        Subject.FIGURE: [suffix for suffix, each in FORMATS.items() if each.prints],
        Subject.STEP: [".png", ".svg", ".pdf", ".ipe"],
    }.get(subject, [".pdf", ".html", ".gif", ".mp4", ".png", ".svg", ".ipe"])
    return {suffix: FORMATS[suffix].name for suffix in suffixes}


def _describe_output(request: Request, count: int) -> str:
    if request.subject is Subject.FIGURE:
        return "This step, cropped, in type of about 9 pt. Include it without scaling."
    if request.subject is Subject.STEP:
        return ""
    of_lesson = request.subject is Subject.PAGES
    several = FORMATS[request.suffix].one_step and (of_lesson or len(request.span) > 1)
    files = "a numbered file for each step" if several else "one file"
    text = (
        f"{len(request.span):,} of {counted(count, 'page' if of_lesson else 'step')}, as {files}."
    )
    if of_lesson and request.suffix == ".pdf":
        text += " Each step of a page is a slide, and so is each answer."
    return text


def _preview(
    deck_of: Callable[[Request], Deck], request: Request, pixel_ratio: float
) -> tuple[QImage, str]:
    """Render the first slide, and return it with the notice that is left out of the image."""
    deck = deck_of(replace(request, span=request.span[:1])).cut(range(1))
    deck = deck.figure() if FORMATS[request.suffix].one_step else deck
    fit = min(PREVIEW.width() / deck.size.width(), PREVIEW.height() / deck.size.height(), 1.5)
    image = render(deck.size * (fit * pixel_ratio), fit * pixel_ratio, deck.paint)
    image.setDevicePixelRatio(pixel_ratio)
    return image, deck.notice
