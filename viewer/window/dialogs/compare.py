"""Compare: two runs on one scene, side by side, with linked views."""

import math
from dataclasses import replace
from functools import lru_cache

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QLabel, QTableWidget, QTableWidgetItem, QWidget

from viewer.marks import Transition
from viewer.render.panels import cards as panels
from viewer.scene import Settings
from viewer.views.facts import SceneFacts, is_exact
from viewer.views.inside.trials import Trial, measure
from viewer.views.runs.recording import options_for
from viewer.views.runs.table import NAMES, story_of
from viewer.views.sketch import sketch
from viewer.views.story import Story
from viewer.window.appearance import Appearance
from viewer.window.dialogs.settings import SettingsForm
from viewer.window.editing.canvas import Canvas
from viewer.window.forms import Buttons, Dialog, read_only_table
from viewer.window.models.worker import Worker, message_of
from viewer.window.panels.busy import Busy
from viewer.window.panels.cards import Card
from viewer.window.widgets import Button, column, holding, prose, row, slider
from viewer.wording import decimal, share

COLUMNS = ("{Disks}", "Edges", "Density", "Of the optimum", "Pairs examined", "Time")
PAIRS = (
    "The touching pairs that were reported, listed or drawn, each time that they were. "
    "On a large scene Exact and Auto also add up whole clusters, whose pairs are never looked at."
)
WHO_WINS = (
    "Listing pays once for each edge. The paper's algorithms pay more for each {disk} and nothing "
    "for each edge, so they win only where {a_disk} has thousands of neighbours."
)
POSITIONS = 1000


class Side(QWidget):
    def __init__(self, appearance: Appearance, facts: SceneFacts, settings: Settings) -> None:
        super().__init__()
        self.scene, self.form = facts.scene, SettingsForm(settings, columns=3)
        self.canvas, self.narration = Canvas(appearance), Card(appearance, panels.narration)
        self.story: Story | None = None
        self.narration.setFixedHeight(appearance.px(panels.NARRATION_HEIGHT + 4))
        picture = holding(row(self.canvas), "card", (2, 2, 2, 2))
        self.setLayout(column(self.form, (picture, 1), self.narration, spacing=6))
        self.display(1)
        self.canvas.fit()

    def display(self, position: float, reason: str = "Working…") -> None:
        """Show the story at a position from 0 to 1, or `reason` if there is no story."""
        if self.story:
            place = position * (len(self.story) - 1)
            later = round(place) if self.story.slow else math.ceil(place)
            frame, t = self.frames(later), 1 if self.story.slow else place - later + 1
            transition = Transition(self.frames(later - 1) if t < 1 else frame, frame, t)
        else:
            frame = sketch(self.scene, with_edges=False).saying(reason=reason)
            transition = Transition.still(frame)
        self.canvas.display(self.scene, transition)
        self.narration.display(frame)

    def load(self, story: Story) -> None:
        self.story, self.frames = story, lru_cache(4)(story.frame)


class CompareDialog(Dialog):
    """The two runs execute one after the other, so that neither distorts the other's timing."""

    savings_asked = Signal()

    def __init__(
        self, parent: QWidget, appearance: Appearance, facts: SceneFacts, settings: Settings
    ) -> None:
        super().__init__(parent, "Compare")
        self.facts, self.worker = facts, Worker(self)
        other = replace(settings, algorithm="peel" if settings.algorithm == "sample" else "sample")
        self.sides = [Side(appearance, facts, each) for each in (settings, other)]
        self._waiting = [0, 1]
        self.slider = slider("Progress of both runs", 0, POSITIONS)
        self.slider.setValue(POSITIONS)
        self.slider.setSingleStep(POSITIONS // 50)
        self.table = self._table()
        scrub = row(QLabel("Start"), (self.slider, 1), QLabel("Answer"))
        why = row(
            (prose(facts.noun.fill(WHO_WINS), "muted"), 1),
            Button("What it saves", self._show_savings),
        )
        self.fill(column((row(*self.sides, spacing=12), 1), scrub, self.table), Buttons.Close)
        self.status.addLayout(why, 3)
        self.status.addWidget(Busy(self.worker), 1)
        for at, side in enumerate(self.sides):
            side.canvas.navigated.connect(self.sides[1 - at].canvas.set_view)
            side.form.edited.connect(lambda _, at=at: self._rerun(at))
        self.slider.valueChanged.connect(self._scrub)
        self.slider.setFocus()
        self.resize_within_screen(1700, 950)
        self._run_next()

    def _show_savings(self) -> None:
        self.savings_asked.emit()
        self.close()

    def _table(self) -> QTableWidget:
        table = read_only_table("The two runs in numbers", 2, len(COLUMNS))
        table.setHorizontalHeaderLabels([self.facts.noun.fill(name) for name in COLUMNS])
        table.setVerticalHeaderLabels(["Left", "Right"])
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        table.setFixedHeight(self.sides[0].canvas.appearance.px(84))
        table.setToolTip(f"<p>Pairs examined: {PAIRS}</p>")
        return table

    def _rerun(self, at: int) -> None:
        self.sides[at].story = None
        self.sides[at].display(1)
        self._fill_row(at, [""] * len(COLUMNS))
        self._waiting = sorted({*self._waiting, at})
        self._run_next()

    def _run_next(self) -> None:
        if not self._waiting:
            return
        facts, settings = self.facts, self.sides[self._waiting[0]].form.settings

        def run() -> tuple[Trial, Story]:
            trial = measure(facts, settings.algorithm, options_for(settings, facts))
            return trial, story_of(trial.recording)

        self.worker.submit(NAMES[settings.algorithm], run, self._show_outcome, self._failed)

    def _show_outcome(self, outcome: tuple[Trial, Story]) -> None:
        at = self._waiting.pop(0)
        self.sides[at].load(outcome[1])
        self._fill_row(at, _cells(outcome[0]))
        self._scrub()
        self._run_next()

    def _failed(self, error: Exception) -> None:
        self.sides[self._waiting.pop(0)].display(1, message_of(error))
        self._run_next()

    def _fill_row(self, at: int, cells: list[str]) -> None:
        name = NAMES[self.sides[at].form.settings.algorithm]
        self.table.setVerticalHeaderItem(at, QTableWidgetItem(f"{('Left', 'Right')[at]}: {name}"))
        for index, text in enumerate(cells):
            item = QTableWidgetItem(text)
            item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
            self.table.setItem(at, index, item)

    def _scrub(self) -> None:
        for side in self.sides:
            if side.story:
                side.display(self.slider.value() / POSITIONS)


def _cells(trial: Trial) -> list[str]:
    result, optimum = trial.recording.result, trial.recording.optimum
    ratio = share(result.density, optimum.upper_bound) if optimum.upper_bound else "–"
    return [
        f"{len(result.members):,}",
        f"{result.edges:,}",
        decimal(result.density),
        ratio if is_exact(optimum) else f"at least {ratio}",
        f"{trial.pairs:,}",
        f"{trial.seconds * 1000:,.0f} ms" if trial.seconds < 10 else f"{trial.seconds:,.1f} s",
    ]
