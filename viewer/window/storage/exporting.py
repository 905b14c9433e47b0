"""Exporting what is on screen, in the formats of `viewer.export`, and the answer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from viewer.export import FORMATS, Deck, export, figure_image
from viewer.files import warning_about, write_answer
from viewer.lessons import Lesson
from viewer.render.theme import BLACK_AND_WHITE, THEMES
from viewer.views.panels import Panel
from viewer.window.dialogs.export import Data, ExportDialog, Request, Subject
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
        self._last: Request | None = None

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

    def offer(self, data: Sequence[Data] = ()) -> None:
        """Ask what to export. Any `data` are offered first, and the answer's rows last."""
        course, lesson = self.course, self._lesson()
        counts = {Subject.PAGES: len(lesson.pages)} if lesson else {}
        counts |= {Subject.FIGURE: 1, Subject.STEP: 1}
        counts |= {Subject.STEPS: self.step_count} if self.step_count else {}
        # The decks are taken now, as the view may play on behind the dialog.
        deck_of = partial(_deck_of, deck_of_frame(course), deck_of_view(course), lesson)
        hidden = {panel.value for panel in Panel if panel not in course.staging.panels}
        dialog = ExportDialog(self.files.window, counts, [*data, *self._answer()], deck_of, hidden)
        if data:
            dialog.what.setCurrentText(data[0].title)
        elif self._last:
            dialog.restore(self._last)
        dialog.accepted.connect(partial(self._export, dialog, deck_of))
        dialog.open()

    def export_answer(self, suffix: str) -> None:
        if answer := self.director.answer:
            scene, members = self.director.document.scene, answer.members
            self.write(
                suffix,
                "The answer",
                partial(write_answer, scene=scene, members=members, for_excel=True),
            )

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
                if warning := warning_about(first, files.document.scene):
                    tell(files.window, warning)
                self._ended(f"Wrote {first}{more}.")

            self.worker.submit("Exporting", partial(write, path), written, self._failed)

    def _lesson(self) -> Lesson | None:
        lesson = self.course.lesson
        if lesson and lesson is self.draft.content:  # it may have been named since it was opened
            named = lesson.path.parent / suggested_name(self.draft.name, ".toml")
            return replace(lesson, path=named)
        return lesson

    def _answer(self) -> list[Data]:
        if not (answer := self.director.answer):
            return []
        scene = self.director.document.scene
        formats = {".csv": "CSV"} | ({".geojson": "GeoJSON"} if scene.geography else {})
        holds = f"A row for each of the answer's {scene.kind.noun.count(len(answer.members))}."
        return [Data("The answer's rows", holds, formats, self.export_answer)]

    def _export(self, dialog: ExportDialog, deck_of: Callable[[Request], Deck]) -> None:
        if isinstance(dialog.subject, Data):
            dialog.subject.write(dialog.format.currentData())
            return
        self._last = request = dialog.request
        lesson = self._lesson() if request.subject is Subject.PAGES else None

        def write(path: Path) -> list[Path]:
            return export(deck_of(request), path, 1 if lesson else request.span.start + 1)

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


def _deck_of(frame: Deck, view: Deck, lesson: Lesson | None, request: Request) -> Deck:
    """Slow for a lesson. Print is on white paper, whatever the window's theme."""
    theme = THEMES["light"] if request.subject is Subject.FIGURE else view.theme
    if lesson and request.subject is Subject.PAGES:
        deck = Deck.of_lesson(lesson, theme, request.span)
    else:
        deck = view.cut(request.span) if request.subject is Subject.STEPS else frame
    theme = BLACK_AND_WHITE if request.black_and_white else theme
    return replace(deck, theme=theme).styled(request.style)
