"""The Export menu: what is on screen, in the formats of `viewer.export`, and the answer."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from viewer.export import FORMATS, Show, export, figure_image
from viewer.files import write_answer
from viewer.story.story import Beat, Story
from viewer.window.editing.canvas import Canvas
from viewer.window.models.worker import Worker
from viewer.window.storage.files import SceneFiles
from viewer.window.storage.naming import suggested_name
from viewer.window.storage.store import Then
from viewer.window.widgets import ask, tell


class Exporting(QObject):
    def __init__(self, files: SceneFiles, canvas: Canvas) -> None:
        super().__init__(files)
        self.files, self.director, self.canvas = files, files.director, canvas
        self.worker = Worker(self)
        self._afterwards: Then | None = None

    def at_risk(self) -> bool:
        return self.worker.job is not None

    def keep_work(self, then: Then) -> None:
        """Call `then`, which would end a running export, when the user allows it."""
        if not self.at_risk():
            then()
            return
        wait = partial(self._wait, then)
        ask(
            self.files.window,
            "An export is still running.",
            {"Finish it, then quit": wait, "Abandon it": then, "Cancel": None},
        )

    def export(self, suffix: str) -> None:
        chosen = FORMATS[suffix]
        self.write(suffix, chosen.name, partial(export, self._show(chosen.one_step)))

    def export_answer(self, suffix: str) -> None:
        showing, scene = self.director.showing, self.director.document.scene
        if showing and showing.result:
            members = showing.result.members
            self.write(suffix, "The answer", lambda path: write_answer(path, scene, members))

    def copy(self) -> None:
        def copied(image: QImage) -> None:
            QApplication.clipboard().setImage(image)
            self._ended("The figure is on the clipboard.")

        if self._is_free():
            draw = partial(figure_image, self._show(one_step=True))
            self.worker.submit("Copying", draw, copied, self._failed)

    def _show(self, one_step: bool) -> Show:
        """What to export. A single step is the frame on screen, even a question or a sketch."""
        player, theme = self.director.player, self.canvas.appearance.theme
        story = None if one_step else player.story
        story = story or Story([Beat.of("", player.frame)])
        return Show(player.scene, story, theme, view=self.canvas.view)

    def write(
        self, suffix: str, kind: str, write: Callable[[Path], None], purpose: str = ""
    ) -> None:
        """Ask for a path, whose suggested name ends in `purpose`, and write there on the worker."""
        name = self.files.folder / suggested_name(self.files.document.name, suffix, purpose)
        if self._is_free() and (path := self.files.choose_target("Export", suffix, kind, name)):

            def written(_: None) -> None:
                self._ended(f"Wrote {path}.")

            self.worker.submit("Exporting", partial(write, path), written, self._failed)

    def _wait(self, then: Then) -> None:
        if self.at_risk():
            self._afterwards = then
        else:  # it ended while the question was open
            then()

    def _ended(self, message: str) -> None:
        self.files.said.emit(message)
        then, self._afterwards = self._afterwards, None
        if then:
            then()

    def _failed(self, error: Exception) -> None:
        self._afterwards = None
        self.files.failed(error)

    def _is_free(self) -> bool:
        if self.worker.job:
            tell(self.files.window, "Another export is still running. Wait for it, or cancel it.")
        return self.worker.job is None
