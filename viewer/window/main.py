"""The main window, which makes the parts and joins them."""

from pathlib import Path

from PySide6.QtCore import QPoint, QSettings
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QMenu

from algorithms import Result
from algorithms.steps import Options
from viewer.window.appearance import Appearance
from viewer.window.commands import Commands
from viewer.window.dialogs.compare import CompareDialog
from viewer.window.dialogs.plots import ExperimentDialog, RepeatDialog
from viewer.window.dialogs.small import SettingsDialog
from viewer.window.editing.canvas import Canvas
from viewer.window.editing.editor import Editor
from viewer.window.editing.tools import ToolContext
from viewer.window.lessons.course import LessonBar
from viewer.window.lessons.presenter import Presenter
from viewer.window.models.director import Director
from viewer.window.models.document import Document
from viewer.window.models.player import Player
from viewer.window.models.quiz import Quiz
from viewer.window.models.worker import Worker
from viewer.window.panels.busy import Busy
from viewer.window.panels.header import Header, RadiusScale
from viewer.window.panels.predict import PredictBar
from viewer.window.panels.toolbar import Toolbar, Transport
from viewer.window.stage import Stage
from viewer.window.storage.autosave import Autosave
from viewer.window.storage.exporting import Exporting
from viewer.window.storage.files import SceneFiles
from viewer.window.widgets import Button

DISK_MENU = ("Type values", "Duplicate", "Delete", "Add a disk", "Zoom to fit", "Copy the figure")


class MainWindow(QMainWindow):
    """`home` is the folder for the theme, the recent files and the autosaved work."""

    def __init__(self, home: Path) -> None:
        super().__init__()
        self.memory = QSettings(str(home / "settings.ini"), QSettings.Format.IniFormat)
        self.appearance = Appearance(self, str(self.memory.value("theme")))
        self.document = Document(self)
        self.player = Player(self, self.document.scene)
        self.director = Director(self, self.document, self.player)
        self.quiz = Quiz(self, self.document, self.player)
        self.canvas = Canvas(self.appearance, editable=True)
        self.editor = Editor(
            self, ToolContext(self.document, self.director, self.canvas), self.quiz
        )
        self.files = SceneFiles(self, self.director, self.appearance, self.memory)
        self.exporting = Exporting(self.files, self.canvas)
        self.autosave = Autosave(self.files, home / "autosave")
        self.lessons = LessonBar(self.appearance, self.director, self.files, self.quiz)
        self.presenter = Presenter(self, self.appearance, self.memory)
        self.commands = Commands(self)
        self._leaving, self._last_view = False, "run"
        self._lay_out()
        self._join()
        self.director.rerun()

    def answer(self) -> Result | None:
        result = self.director.showing.result if self.director.showing else None
        return result if result and len(result.members) else None

    def zoom_to_answer(self) -> None:
        if result := self.answer():
            self.canvas.fit(result.members)

    def forward(self) -> None:
        """Past the last step, a clicker turns the lesson's page."""
        if self.lessons.lesson and self.player.story and self.player.at_end:
            self.lessons.turn(1)
        else:
            self.player.forward()

    def back(self) -> None:
        if self.lessons.lesson and self.player.story and self.player.step == 0:
            self.lessons.turn(-1)
        else:
            self.player.back()

    def escape(self) -> None:
        """Ends one thing at a time, the most recent kind first."""
        self.canvas.setFocus()
        if self.busy.cancel() or self.editor.escape() or self.presenter.leave():
            return
        if self.director.view != "run":
            self.director.look("run")

    def toggle_theme(self) -> None:
        self.appearance.set_theme("light" if self.appearance.name == "dark" else "dark")
        self.memory.setValue("theme", self.appearance.name)

    def edit_settings(self) -> None:
        dialog = SettingsDialog(self, self.director.settings)
        dialog.form.edited.connect(lambda field: self.director.change(**field))
        dialog.open()

    def compare(self) -> None:
        if facts := self.director.facts:
            CompareDialog(self, self.appearance, facts, self.director.settings).open()

    def experiment(self) -> None:
        if facts := self.director.facts:
            options = Options(self.director.settings.eps, self.director.settings.seed)
            ExperimentDialog(self, self.appearance.theme, facts, options).open()

    def repeat(self) -> None:
        facts, showing, seed = (
            self.director.facts,
            self.director.showing,
            self.director.settings.seed,
        )
        if facts and showing and showing.query:
            RepeatDialog(self, self.appearance.theme, facts, showing.query, seed).open()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        files = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        self.files.open(Path(files[0]))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.files.saver.finish()
        if self.document.unsaved and not self._leaving:
            event.ignore()
            self.files.keep_work(self.close_anyway)
            return
        self.player.play(False)
        self.autosave.close()
        for worker in self.findChildren(Worker):
            worker.close()

    def close_anyway(self) -> None:
        self._leaving = True
        self.close()

    def _lay_out(self) -> None:
        commands, files, scale = self.commands, self.files, RadiusScale(self.document)
        workers = files.reader, files.saver, self.exporting.worker, scale.worker, self.quiz.worker
        self.busy = Busy(*workers, self.director.worker, self.player.worker)
        header = Header(
            self.director,
            self.busy,
            scale,
            Button("Repeat 1,000 times", commands["Repeat 1,000 times"]),
            Button("Fit all", commands["Zoom to fit"]),
            Button("Fit answer", commands["Zoom to the answer"]),
        )
        transport = Transport(self.appearance, commands, self.player)
        self.stage = Stage(self.canvas, header, self.lessons, PredictBar(self.quiz), transport)
        self.toolbar = Toolbar(commands, self.director)
        self.addToolBar(self.toolbar)
        self.setCentralWidget(self.stage)
        self.setAcceptDrops(True)
        self.setMinimumSize(900, 560)
        self.canvas.setFocus()

    def _join(self) -> None:
        document, reader = self.document, self.files.reader
        self.player.moved.connect(self._draw)
        document.opened.connect(self.canvas.fit)
        self.canvas.menu_asked.connect(self._offer_menu)
        self.files.said.connect(self.stage.header.caption.say)
        reader.progressed.connect(lambda: self.director.expect_scene(bool(reader.progress)))
        for signal in (
            document.selected,
            document.stored,
            document.history.indexChanged,
            self.director.changed,
            self.player.changed,
            self.quiz.changed,
            self.appearance.changed,
            self.editor.tool_changed,
        ):
            signal.connect(self._follow)

    def _draw(self) -> None:
        before, now = self.canvas.shown.geography, self.player.scene.geography
        self.canvas.display(self.player.scene, self.player.blend)
        if before and now and before.centre != now.centre:  # the plane itself has moved
            self.canvas.fit()
        self.editor.show_selection()

    def _follow(self) -> None:
        view, self._last_view = self._last_view, self.director.view
        if self.director.view == "live" != view:
            self.editor.use("Select")
        self.commands.refresh()
        self.toolbar.setVisible(not self.appearance.presenting)
        self.setWindowTitle(f"{self.document.name}{' *' * self.document.unsaved} – densedisks")

    def _offer_menu(self, at: QPoint) -> None:
        self.editor.select_hovered()
        menu = QMenu(self)
        menu.addActions([self.commands[name] for name in DISK_MENU])
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(at)
