"""The parts of the view for results, joined to each other and to the canvas."""

from dataclasses import replace

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from viewer.views.regions import regions_frame
from viewer.views.table import RUN
from viewer.window.editing.editor import Editor
from viewer.window.exporting import Exporting
from viewer.window.models.notes import SceneNotes
from viewer.window.models.runner import RESULTS
from viewer.window.models.worker import Worker
from viewer.window.results.exports import Exports
from viewer.window.results.filters import FilterForm
from viewer.window.results.groups import GroupChooser
from viewer.window.results.navigation import Navigation
from viewer.window.results.ranking import Ranking
from viewer.window.results.search import RegionSearch
from viewer.window.results.table import RowsTable
from viewer.window.results.warnings import WarningList
from viewer.window.widgets import Button, column, holding

SIDE_WIDTH, BELOW_HEIGHT = 370, 196
MARGINS = (10, 7, 10, 7)
SHOW_STEPS, SHOW_FIRST_STEPS = "Show how it was found", "Show how region 1 was found"


class Results(QObject):
    def __init__(self, editor: Editor, notes: SceneNotes, exporting: Exporting) -> None:
        super().__init__(editor)
        self.editor, self.canvas, self.runner = editor, editor.canvas, editor.runner
        self.search = RegionSearch(self, self.runner)
        self.navigation = Navigation(self.search, editor)
        self.steps = Button(SHOW_STEPS, self.show_steps)
        self.ranking = Ranking(self.search, self.steps)
        self.warning_list = WarningList(notes, self.search)
        self.groups, self.filters = GroupChooser(self.search), FilterForm(editor.document)
        self.exports, self.table = Exports(self.search, exporting), RowsTable(self.search)
        self._is_shown, self._drawn = False, object()
        self._lay_out()
        self._connect_signals()

    @property
    def workers(self) -> tuple[Worker, ...]:
        """The workers whose progress is shown, in order of priority."""
        return self.search.worker, self.table.worker

    @property
    def _later_region_chosen(self) -> bool:
        """Whether a region after the first is chosen."""
        return self.search.chosen_number not in (None, 1)

    def show_regions(self) -> None:
        self.runner.player.play(False)
        self.runner.look(RESULTS)

    def show_steps(self) -> None:
        """Show the run that found region 1, and move the view there from any other region."""
        first = self.navigation.framing(1) if self._later_region_chosen else None
        settings = replace(self.runner.settings, step=0, provable=True, psi=None, samples=None)
        self.runner.look(RUN, settings=settings)
        if self.search.regions:
            self.groups.turn_to(self.search.regions[0].group)
        if first:
            self.canvas.frame_by(first)

    def escape(self) -> bool:
        """Go back from a region to all of them. Returns whether one was chosen."""
        was_chosen = self.search.is_shown and self.search.chosen is not None
        if was_chosen:
            self.search.choose(None)
        return was_chosen

    def _lay_out(self) -> None:
        """In a small window the cards scroll, but the exports stay in sight."""
        self._warnings = _card(self.warning_list)
        cards = column((_card(self.ranking), 1), self._warnings, _card(self.filters), spacing=6)
        scrolled = QScrollArea(widgetResizable=True)
        scrolled.setFrameShape(QFrame.Shape.NoFrame)
        scrolled.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scrolled.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scrolled.setWidget(holding(cards))
        self.side = holding(column((scrolled, 1), _card(self.exports), spacing=6), "results")
        self.below = holding(column(_card(self.table)), "results")
        self._update_sizes()

    def _connect_signals(self) -> None:
        self.search.changed.connect(self._follow)
        self.search.chose.connect(self._follow)
        self.groups.turned.connect(self._frame_group)
        self.warning_list.changed.connect(self._update_sizes)
        self.table.view.pointed.connect(self.navigation.move_to_disk)
        self.editor.document.opened.connect(self._enter)
        self.editor.quiz.changed.connect(self._follow_quiz)
        self.canvas.appearance.changed.connect(self._update_sizes)

    def _follow(self) -> None:
        search = self.search
        self.steps.setText(SHOW_FIRST_STEPS if self._later_region_chosen else SHOW_STEPS)
        if search.is_shown != self._is_shown:
            self._is_shown, self._drawn = search.is_shown, object()
            self.canvas.overview = self.navigation.overview if search.is_shown else None
            self.navigation.animation.stop()
            self._enter()
        drawn = search.scene, search.regions, search.chosen
        if search.is_shown and drawn != self._drawn:
            self._drawn = drawn
            frame = regions_frame(search.scene, search.visible, search.chosen_number)
            self.runner.player.hold(search.scene, frame)

    def _frame_group(self) -> None:
        if self.search.is_shown:
            self.navigation.jump_to_chosen()
        else:
            self.canvas.fit(scene=self.editor.document.scene)

    def _follow_quiz(self) -> None:
        """Predict asks about steps, so turning it on switches to the run."""
        if self.editor.quiz.on and self.search.is_shown:
            self.show_steps()

    def _enter(self) -> None:
        if self.search.is_shown:
            self.editor.quiz.switch(False)
            self.editor.use("Pan")  # so that a stray drag adds no disk
            self.navigation.jump_to_chosen()

    def _update_sizes(self) -> None:
        px = self.canvas.appearance.px
        self.side.setFixedWidth(px(SIDE_WIDTH))
        self.below.setFixedHeight(px(BELOW_HEIGHT))
        self._warnings.setVisible(bool(self.warning_list.shown))


def _card(widget: QWidget) -> QWidget:
    return holding(column(widget), "card", MARGINS)
