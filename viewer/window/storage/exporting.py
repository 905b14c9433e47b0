"""The Export menu: what is on screen, in the formats of `viewer.export`, and the answer."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from viewer.export import FORMATS, Deck, export, figure_image
from viewer.files import write_answer
from viewer.window.dialogs.export import ExportDialog, Request
from viewer.window.models.savable import Savable
from viewer.window.models.worker import Worker
from viewer.window.storage.decks import OpenLesson, deck_of_frame, deck_of_view
from viewer.window.storage.files import SceneFiles
from viewer.window.storage.saving import Then, suggested_name
from viewer.window.widgets import ask, tell
from viewer.wording import counted


class Exporting(QObject):
    def __init__(self, files: SceneFiles, course: OpenLesson, draft: Savable) -> None:
        super().__init__(files)
        self.files, self.director, self.course = files, files.director, course
        self.draft, self.worker = draft, Worker(self)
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

    @property
    def step_count(self) -> int:
        """The steps of the view on screen, or 0 while it is being worked out."""
        story = self.director.player.story
        return len(story) if story and not story.improve else 0

    def export(self, suffix: str) -> None:
        """Export the frame on screen as a figure."""
        self.write(suffix, FORMATS[suffix].name, partial(export, deck_of_frame(self.course)))

    def offer(self, suffix: str) -> None:
        """Ask what to export. A figure starts as the picture alone, at the step on screen."""
        lesson, steps, step = self.course.lesson, self.step_count, self.director.player.step
        pages = len(lesson.pages) if lesson else 0
        first = Request(suffix, bool(pages), range(pages or steps), picture=False)
        if FORMATS[suffix].one_step and steps:
            first = Request(suffix, False, range(step, step + 1), picture=True)
        dialog = ExportDialog(self.files.window, first, pages, steps)
        view = deck_of_view(self.course)  # now, as it may play on behind the dialog
        dialog.accepted.connect(lambda: self._export(dialog.request, view))
        dialog.open()

    def export_answer(self, suffix: str) -> None:
        if answer := self.director.answer:
            scene, members = self.director.document.scene, answer.members
            self.write(suffix, "The answer", lambda path: write_answer(path, scene, members))

    def copy(self) -> None:
        def copied(image: QImage) -> None:
            QApplication.clipboard().setImage(image)
            self._ended("The figure is on the clipboard.")

        if self._is_free():
            draw = partial(figure_image, deck_of_frame(self.course))
            self.worker.submit("Copying", draw, copied, self._failed)

    def write(
        self,
        suffix: str,
        kind: str,
        write: Callable[[Path], list[Path] | None],
        purpose: str = "",
        name: str = "",
    ) -> None:
        """Ask for a path, whose suggested name ends in `purpose`, and write there on the worker.

        `write` may return the files that it wrote in place of that one.
        """
        files = self.files
        suggestion = files.target_folder / suggested_name(
            name or files.document.name, suffix, purpose
        )
        if self._is_free() and (path := files.choose_target("Export", suffix, kind, suggestion)):

            def written(paths: list[Path] | None) -> None:
                first, *others = paths or [path]
                more = f" and {counted(len(others), 'more file')}" if others else ""
                self._ended(f"Wrote {first}{more}.")

            self.worker.submit("Exporting", partial(write, path), written, self._failed)

    def _export(self, request: Request, view: Deck) -> None:
        lesson = self.course.lesson if request.of_lesson else None
        if lesson and lesson is self.draft.content:  # it may have been named since it was opened
            named = lesson.path.parent / suggested_name(self.draft.name, ".toml")
            lesson = replace(lesson, path=named)

        def write(path: Path) -> list[Path]:
            if lesson:
                deck, first = Deck.of_lesson(lesson, view.theme, request.span), 1
            else:
                deck, first = view.cut(request.span), request.span.start + 1
            return export(deck.picture_alone() if request.picture else deck, path, first)

        name = (lesson.path.stem or lesson.title) if lesson else ""
        self.write(request.suffix, FORMATS[request.suffix].name, write, name=name)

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
