"""Sliders with a reading beside them: for the step, ε, ψ, the graph, the shape and its size."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QSignalBlocker, QSize, SignalInstance
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QWidget

from viewer.render.lengths import length, parse_length, sizes
from viewer.scene import Scene
from viewer.scene.figures import DRAWABLE, drawable_index
from viewer.views.runs.recording import TEACHING_PSI
from viewer.views.sketch import MAX_COUNTED
from viewer.views.why.graph import POSITIONS, name_of
from viewer.window.models.display import DisplayOptions
from viewer.window.models.document import Document, Version
from viewer.window.models.player import Player
from viewer.window.models.runner import Runner
from viewer.window.models.worker import message_of
from viewer.window.widgets import Reading, row, set_quietly, slider, tell

PSIS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 256, 512, 1024)
NOTCHES = 16  # positions of the size slider per doubling

Shown = tuple[int, str] | None  # a slider's position and its reading; None leaves both as they are


class Knob(QWidget):
    """A slider with a label. It refreshes from `read` at first and after each of `signals`."""

    def __init__(
        self,
        name: str,
        widest: str,
        notches: range,
        moved: Callable[[int], None],
        read: Callable[[], Shown],
        *signals: SignalInstance,
    ) -> None:
        super().__init__()
        self.reading = Reading(widest, right=True)
        self.slider = slider(name, notches[0], notches[-1])
        self._read = read
        self.setLayout(row(self.reading, (self.slider, 1), spacing=10))
        self.slider.valueChanged.connect(moved)
        for signal in signals:
            signal.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        if shown := self._read():
            position, reading = shown
            set_quietly(self.slider, position)
            self.reading.setText(reading)
            self.slider.setAccessibleDescription(reading)


def graph_knob(display_options: DisplayOptions, document: Document) -> Knob:
    def move(position: int) -> None:
        display_options.set_graph(position / POSITIONS)

    def read() -> Shown:
        amount = display_options.graph
        return round(amount * POSITIONS), name_of(amount, document.scene.kind.noun)

    signals = display_options.changed, document.changed
    return Knob("From shapes to a graph", "intervals", range(POSITIONS + 1), move, read, *signals)


def eps_knob(runner: Runner) -> Knob:
    def move(percent: int) -> None:
        runner.change(eps=percent / 100)

    def read() -> Shown:
        return round(100 * runner.settings.eps), f"ε = {runner.settings.eps:.3g}"

    return Knob("ε, the error allowed", "ε = 0.000", range(1, 100), move, read, runner.changed)


def psi_knob(runner: Runner) -> Knob:
    def move(notch: int) -> None:
        if runner.takes_query:
            runner.set_query_psi(PSIS[notch])
        else:
            runner.change(psi=PSIS[notch], provable=False)

    def read() -> Shown:
        if not (story := runner.player.story):
            return None
        psi = story.query[1] if story.query else runner.settings.psi or TEACHING_PSI
        return int(np.abs(np.subtract(PSIS, psi)).argmin()), f"ψ = {psi:,}"

    name = "ψ, the longest list that is read"
    return Knob(name, "ψ = 1,024", range(len(PSIS)), move, read, runner.changed)


class StepKnob(Knob):
    """Steps through a slider view, or through the few steps of a lesson page."""

    def __init__(self, player: Player) -> None:
        self.player = player
        super().__init__(
            "Slider", "thresholds in steps", range(1), self._go, self._step, player.changed
        )

    def _go(self, position: int) -> None:
        if self.player.story:
            self.player.go(self.player.steps[position])

    def _step(self) -> Shown:
        story, steps, step = self.player.story, self.player.steps, self.player.step
        if not (story and step in steps):
            return self.slider.value(), "…"
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(len(steps) - 1)
        at = steps.index(step)
        label = story.steps[step].chapter if story.is_slider else f"step {at + 1} of {len(steps)}"
        return at, label


class ShapeKnob(Knob):
    """Converts the scene to another shape, as an edit. Repeated swaps start from the original."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self._source = self._last_swapped = document.content
        signals = document.changed, document.previewed
        super().__init__(
            "The shape", "intervals", range(len(DRAWABLE)), self._start, self._kind, *signals
        )
        self.slider.setPageStep(1)

    def _start(self, notch: int) -> None:
        if self.document.content is not self._last_swapped:
            self._source = self.document.content
        recast = partial(self._source.recast, DRAWABLE[notch])
        self.document.worker.submit(
            "Swapping", lambda: recast().laid_out(), self._swap, self._failed
        )

    def _swap(self, scene: Scene) -> None:
        self._last_swapped = scene
        self.document.edit(scene)

    def _failed(self, error: Exception) -> None:
        self._follow()
        tell(self, f"The shape cannot be swapped: {message_of(error)}")

    def _kind(self) -> Shown:
        notch = drawable_index(self.document.scene.kind)
        return notch, DRAWABLE[notch].name


class _LengthField(QLineEdit):
    def sizeHint(self) -> QSize:
        return QSize(
            self.fontMetrics().horizontalAdvance("00,000 km "), super().sizeHint().height()
        )

    minimumSizeHint = sizeHint


class RadiusScale(QWidget):
    """Scales all sizes, by slider or by typing the median. A large scene updates on release."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.slider = slider("Scale all sizes", -5 * NOTCHES, 5 * NOTCHES, 110)
        self.reading = Reading("Median diagonal", "muted", right=True)
        self.field, self._median = _LengthField(), 0.0  # the median, before scaling
        self.field.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.setLayout(row(self.reading, self.field, self.slider))
        self.slider.valueChanged.connect(self._slide)
        self.slider.sliderReleased.connect(self._slide)
        self.field.editingFinished.connect(self._apply_typed)
        document.changed.connect(self._follow)

    def _slide(self) -> None:
        self._scale(2 ** (self.slider.value() / NOTCHES))

    def _apply_typed(self) -> None:
        version, text, is_new = self.document.version, self.field.text(), self.field.isModified()
        self._show_median(version.factor)
        if self.field.hasFocus():
            self.field.clearFocus()  # so that Ctrl+Z undoes the scaling, and not the typing
        try:
            if is_new:
                self._scale(parse_length(version.scene, text, self.field.text()) / self._median)
        except ValueError as error:
            self._failed(error)

    def _scale(self, factor: float) -> None:
        document, submit = self.document, self.document.worker.submit
        scale = partial(Version.of, document.version.unscaled, factor, document.selection)
        self._show_median(factor)
        if not self.slider.isSliderDown():
            submit("Scaling", scale, document.push, self._failed)
        elif len(document.scene) <= 10 * MAX_COUNTED:
            submit("Scaling", scale, lambda scaled: document.preview(scaled.scene), self._failed)

    def _show_median(self, factor: float) -> None:
        self.field.setText(length(self.document.scene, self._median * factor))

    def _failed(self, error: Exception) -> None:
        self.document.revert()
        self._follow()
        tell(self, f"The sizes cannot be scaled: {message_of(error)}")

    def _follow(self) -> None:
        scene, factor = self.document.version.unscaled, self.document.version.factor
        positive = (every := sizes(scene))[every > 0]
        self._median = float(np.median(positive)) if len(positive) else 0.0
        sizes_differ = len(every) and np.ptp(every)
        name = f"{'median ' if sizes_differ else ''}{scene.kind.length_noun}"
        self.reading.setText(name.capitalize())
        self.field.setAccessibleName(name.capitalize())
        self.field.setToolTip(f"Type the {name}; all sizes are scaled to match")
        self.field.setEnabled(bool(self._median))
        set_quietly(self.slider, round(math.log2(factor) * NOTCHES))
        self._show_median(factor)
