"""The main window, which makes the parts and joins them."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QPoint, QSettings
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QResizeEvent
from PySide6.QtWidgets import QMainWindow

from viewer.views.table import RUN
from viewer.window.appearance import Appearance
from viewer.window.editing.canvas import Canvas
from viewer.window.editing.editor import Editor
from viewer.window.exporting import Exporting
from viewer.window.lessons.course import Course
from viewer.window.lessons.giving.presenter import Presenter
from viewer.window.lessons.writing.author import Author
from viewer.window.lessons.writing.docks import EditorDocks
from viewer.window.menus.commands import Menus
from viewer.window.menus.table import CONTEXT_MENU, PRESENT_MENU, menu_bar
from viewer.window.models.display import DisplayOptions
from viewer.window.models.document import Document
from viewer.window.models.notes import SceneNotes
from viewer.window.models.player import Player
from viewer.window.models.quiz import Quiz
from viewer.window.models.runner import RESULTS, Runner
from viewer.window.models.savable import Histories
from viewer.window.models.worker import Worker
from viewer.window.panels.busy import Busy
from viewer.window.results.view import Results
from viewer.window.stage import Stage
from viewer.window.storage.autosave import Autosave, AutosaveWarning
from viewer.window.storage.files import SceneFiles
from viewer.window.storage.own import OwnAlgorithm
from viewer.window.storage.saving import Quitting
from viewer.window.toolbar import Header, Toolbar, Transport

MIN_HEADER = 380  # pixels wide


class MainWindow(QMainWindow):
    """`home` is the folder for the theme, the recent files and the autosaved work."""

    def __init__(self, home: Path) -> None:
        super().__init__()
        self.memory = QSettings(str(home / "settings.ini"), QSettings.Format.IniFormat)
        self.appearance = Appearance(self, self.memory)
        self.document = Document(self)
        self.notes = SceneNotes(self, self.document)
        self.player = Player(self, self.document.scene)
        self.runner = Runner(self, self.document, self.player)
        self.quiz = Quiz(self, self.runner)
        self.canvas = Canvas(self.appearance, editable=True)
        self.editor = Editor(self.runner, self.canvas, self.quiz)
        self.files = SceneFiles(self, self.runner, self.appearance, self.memory)
        self.own_algorithm = OwnAlgorithm(self.files)
        self.display_options = DisplayOptions(self, self.memory)
        self.course = Course(self, self.editor, self.files, self.display_options)
        self.presenter = Presenter(self, self.course, self.memory)
        self.author = Author(self.course, self.presenter)
        self.exporting = Exporting(self.course, self.author.draft)
        self.results = Results(self.editor, self.notes, self.exporting)
        self.histories = Histories(self.document.history, self.author.draft.history)
        both_files = self.files, self.author.files
        self.autosaves = [Autosave(files, home / "autosave") for files in both_files]
        self.quitting = Quitting(self, (self.exporting, *both_files))
        self.menus: Menus = Menus(self, menu_bar(self), self.document, self.appearance)
        self._shown = RUN, False  # the view, and whether it is of the user's own algorithm
        self._shapes = self.document.scene.disks
        self._lay_out()
        self._connect_signals()
        self.runner.rerun()

    def escape(self) -> None:
        """Handle Esc: cancel only the first of these things that is active."""
        self.canvas.setFocus()
        if self.busy.cancel() or self.editor.escape() or self.results.escape():
            return
        if self.presenter.escape():
            return
        if self.runner.view not in (RUN, RESULTS) and not self.course.lesson:
            self.runner.look(RUN)

    def offer_recovery(self) -> None:
        """The lesson comes first, since an unsaved scene may belong on the page that was open."""
        scene, lesson = self.autosaves

        def offer_scene() -> None:
            if self.author.draft.is_open:
                self.files.reader.finish()  # wait for the page's own scene, if it is large
            scene.offer()

        lesson.offer(offer_scene)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Qt also calls this when it hides the focused widget."""
        return self._refocus_if_hidden() or super().focusNextPrevChild(forward)

    def changeEvent(self, event: QEvent) -> None:
        """The focused widget may have been hidden while a dialog was active."""
        if event.type() == QEvent.Type.ActivationChange:
            self._refocus_if_hidden()
        super().changeEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange_bars()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        files = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        self.files.open(Path(files[0]))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.quitting.may_close():
            event.ignore()
            return
        self.player.play(False)
        for autosave in self.autosaves:
            autosave.close()
        for worker in self.findChildren(Worker):
            worker.close()

    def _refocus_if_hidden(self) -> bool:
        """If the focused widget is hidden, focus the canvas. Returns whether that happened.

        Qt would focus the first button, New, and Space would then empty the scene.
        """
        focused = self.focusWidget()
        is_hidden = self.isVisible() and not (focused and focused.isVisible())
        if is_hidden:
            self.canvas.setFocus()
        return is_hidden

    def _lay_out(self) -> None:
        menus, files = self.menus, self.files
        workers = (
            files.reader,
            files.saver,
            self.exporting.worker,
            self.document.worker,
            self.quiz.worker,
        )
        solvers = *self.results.workers, self.runner.worker, self.runner.live.worker
        self.busy = Busy(*workers, *solvers, self.player.worker, self.author.files.checker)
        self.header = Header(self.course, self.notes, self.busy, menus, self.results.groups)
        transport = partial(Transport, self.appearance, menus, self.player)
        self.stage = Stage(self.course, self.header, transport(), self.results)
        self.toolbar = Toolbar(menus, self.editor)
        self.addToolBar(self.toolbar)
        self.addToolBar(self.header)
        self.docks = EditorDocks(self, self.author, self.stage.text, transport)
        self.setCentralWidget(self.stage)
        self.appearance.stage = self.stage
        self.setStatusBar(AutosaveWarning(self.autosaves))
        self.setAcceptDrops(True)
        self.setMinimumSize(900, 560)
        self.canvas.setFocus()

    def _connect_signals(self) -> None:
        document, reader = self.document, self.files.reader
        self.player.moved.connect(self._draw)
        self.display_options.changed.connect(self._draw)
        document.opened.connect(lambda: self.canvas.fit(scene=document.scene))
        document.changed.connect(self._follow_shapes)
        self.author.draft.turned.connect(self.autosaves[1].schedule)  # for the page's number
        self.canvas.menu_asked.connect(self._offer_menu)
        for files in self.files, self.author.files:
            files.said.connect(self.header.caption.say)
        reader.noticed.connect(self.runner.expect_scene)
        for signal in (
            document.opened,
            document.selected,
            document.stored,
            document.history.indexChanged,
            self.author.draft.stored,
            self.author.draft.history.indexChanged,
            self.runner.changed,
            self.player.changed,
            self.quiz.changed,
            self.results.search.changed,
            self.course.changed,
            self.display_options.changed,
            self.presenter.changed,
            self.appearance.changed,
            self.editor.tool_changed,
        ):
            signal.connect(self._follow)

    def _draw(self) -> None:
        scene = self.player.scene
        transition = self.display_options.shown_transition(self.player.transition, scene)
        self.canvas.display(scene, transition)
        self.editor.show_selection()

    def _follow_shapes(self) -> None:
        before, scene = self._shapes, self.document.scene
        self._shapes = scene.disks
        if scene.kind is not type(before):
            self.canvas.fit(scene=scene)
        elif scene.kind.lane and scene.disks.y.max(initial=0) > before.y.max(initial=0):
            self.canvas.fit_lanes(scene)

    def _follow(self) -> None:
        runner = self.runner
        if (shown := (runner.view, bool(runner.own))) != self._shown:
            self._shown = shown
            if runner.entry.live:
                self.editor.use("Select")
            if not self.course.page:
                self.display_options.show_chosen(*shown)
        self.player.reduced_motion = self.appearance.reduced_motion
        self.menus.refresh()
        self.menus.menu("Regions").menuAction().setVisible(runner.suits_regions)
        self._arrange_bars()
        self.menuBar().setVisible(not self.appearance.presenting)
        document = self.author.active_files.document
        self.setWindowTitle(f"{document.name}{' *' if document.unsaved else ''} – densedisks")

    def _arrange_bars(self) -> None:
        """Give the header its own row in a narrow window, and for data, whose notes are long."""
        header = self.header
        is_narrow = self.width() < self.toolbar.sizeHint().width() + MIN_HEADER
        own_row = is_narrow or self.runner.suits_regions
        if own_row != self.toolBarBreak(header):
            self.insertToolBarBreak(header) if own_row else self.removeToolBarBreak(header)
        for bar in self.toolbar, header:
            bar.setVisible(not self.stage.hides_toolbars)

    def _offer_menu(self, at: QPoint) -> None:
        self.editor.select_hovered()
        self.menus.pop_up(PRESENT_MENU if self.appearance.presenting else CONTEXT_MENU, at)
