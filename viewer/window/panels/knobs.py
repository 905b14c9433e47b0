"""Sliders with a reading beside them: for the steps, ε, ψ, the shape, and disks to graph."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from viewer.scene import Scene
from viewer.scene.figures import DRAWABLE, drawable_index
from viewer.views.runs.recording import TEACHING_PSI
from viewer.views.why.graph import POSITIONS, name_of
from viewer.window.models.director import Director
from viewer.window.models.document import Document
from viewer.window.models.player import Player
from viewer.window.models.staging import Staging
from viewer.window.models.worker import Worker, message_of
from viewer.window.widgets import Reading, row, set_quietly, slider, tell

PSIS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 256, 512, 1024)


class Knob(QWidget):
    def __init__(
        self, name: str, widest: str, notches: range, moved: Callable[[int], None]
    ) -> None:
        super().__init__()
        self.reading, self.slider = Reading(widest), slider(name, notches[0], notches[-1])
        self.reading.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.setLayout(layout := row(self.reading, (self.slider, 1), spacing=10))
        layout.setContentsMargins(0, 0, 0, 0)
        self.slider.valueChanged.connect(moved)

    def display(self, position: int, reading: str) -> None:
        set_quietly(self.slider, position)
        self.reading.setText(reading)
        self.slider.setAccessibleDescription(reading)


class StepKnob(Knob):
    """The slider of a view that has one, or else the few steps that a lesson page walks."""

    def __init__(self, player: Player) -> None:
        super().__init__("Slider", "thresholds in steps", range(1), self._go)
        self.player = player
        player.changed.connect(self._follow)

    def _go(self, position: int) -> None:
        if self.player.story:
            self.player.go(self.player.steps[position])

    def _follow(self) -> None:
        story, steps, step = self.player.story, self.player.steps, self.player.step
        if story is None:
            self.reading.setText("…")
        elif step in steps:
            self.slider.blockSignals(True)
            self.slider.setMaximum(len(steps) - 1)
            counting = f"step {steps.index(step) + 1} of {len(steps)}"
            self.display(
                steps.index(step), story.steps[step].chapter if story.is_slider else counting
            )


class GraphKnob(Knob):
    def __init__(self, staging: Staging, document: Document) -> None:
        super().__init__("From shapes to a graph", "intervals", range(POSITIONS + 1), self._set)
        self.staging, self.document = staging, document
        for signal in staging.changed, document.opened, document.edited:
            signal.connect(self._follow)
        self._follow()

    def _set(self, position: int) -> None:
        self.staging.set_graph(position / POSITIONS)

    def _follow(self) -> None:
        graph, kind = self.staging.graph, self.document.scene.kind
        self.display(round(graph * POSITIONS), name_of(graph, kind.noun))


class EpsKnob(Knob):
    def __init__(self, director: Director) -> None:
        super().__init__("ε, the error allowed", "ε = 0.000", range(1, 100), self._set)
        self.director = director
        director.changed.connect(self._follow)

    def _set(self, percent: int) -> None:
        self.director.change(eps=percent / 100)

    def _follow(self) -> None:
        eps = self.director.settings.eps
        self.display(round(100 * eps), f"ε = {eps:.3g}")


class PsiKnob(Knob):
    def __init__(self, director: Director) -> None:
        super().__init__(
            "ψ, the longest list that is read", "ψ = 1,024", range(len(PSIS)), self._set
        )
        self.director = director
        director.changed.connect(self._follow)

    def _set(self, notch: int) -> None:
        if self.director.asks:
            self.director.ask(psi=PSIS[notch])
        else:
            self.director.change(psi=PSIS[notch], provable=False)

    def _follow(self) -> None:
        story = self.director.story
        if story:
            psi = story.query[1] if story.query else self.director.settings.psi or TEACHING_PSI
            self.display(min(range(len(PSIS)), key=lambda at: abs(PSIS[at] - psi)), f"ψ = {psi:,}")


class ShapeKnob(Knob):
    """Swaps the shape as an edit. Each swap starts from the last scene that no swap made."""

    def __init__(self, document: Document) -> None:
        super().__init__("The shape", "intervals", range(len(DRAWABLE)), self._set)
        self.document, self.worker = document, Worker(self)
        self._source = self._made = document.content
        self.slider.setPageStep(1)
        document.opened.connect(self._follow)
        document.edited.connect(self._follow)
        document.previewed.connect(self._follow)
        self._follow()

    def _set(self, notch: int) -> None:
        if self.document.content is not self._made:
            self._source = self.document.content
        recast = partial(self._source.recast, DRAWABLE[notch])
        self.worker.submit("Swapping", lambda: recast().laid_out(), self._swap, self._failed)

    def _swap(self, scene: Scene) -> None:
        self._made = scene
        self.document.edit("Swap the shape", scene)

    def _failed(self, error: Exception) -> None:
        self._follow()
        tell(self, f"The shape cannot be swapped: {message_of(error)}")

    def _follow(self) -> None:
        self.worker.drop()  # a swap of one scene suits no other
        notch = drawable_index(self.document.scene.kind)
        self.display(notch, DRAWABLE[notch].name)
