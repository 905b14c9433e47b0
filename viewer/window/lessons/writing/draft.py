"""The lesson that is being written: its edits, which can be undone, and its file."""

import time
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtGui import QUndoCommand
from PySide6.QtWidgets import QWidget

from algorithms.progress import report
from viewer.bundled import ASSETS
from viewer.lessons import Lesson, Page, read_lesson, write_lesson
from viewer.lessons.faults import in_words, page_faults
from viewer.lessons.writing import self_contained
from viewer.scene import Scene
from viewer.window.models.savable import Edit, Savable, Stamp, stamp_of
from viewer.window.models.worker import Worker
from viewer.window.storage.saving import DocumentFiles, OpenState, Then
from viewer.window.widgets import tell

TYPING_PAUSE_SECONDS = 2  # a longer pause starts a new undo step
NO_LESSON = Lesson(Path("untitled.toml"), "My lesson", (Page(),))


class Revision(NamedTuple):
    """A version of the lesson, and the number of the current page, from 0."""

    lesson: Lesson
    number: int


class Draft(Savable):
    turned = Signal()  # another page is current
    revised = Signal()  # the current page, or the title, has changed

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.close()

    @property
    def content(self) -> Lesson:
        return self.lesson

    @property
    def is_open(self) -> bool:
        return self.lesson is not NO_LESSON

    @property
    def page(self) -> Page:
        return self.lesson.pages[self.number]

    def open(
        self,
        revision: Revision,
        name: str,
        path: Path | None = None,
        saved: bool = True,
        stamp: Stamp = (),
    ) -> None:
        self.lesson, self.number = revision
        self.begin(name, path, saved, stamp)
        self.turned.emit()

    def close(self) -> None:
        self.open(Revision(NO_LESSON, 0), "")

    def turn_to(self, number: int) -> None:
        self.number = number
        self.turned.emit()

    def retitle(self, title: str) -> None:
        self._push(Revision(replace(self.lesson, title=title), self.number), typing="title")

    def revise(self, page: Page, scene: Scene | None = None, typing: Hashable = None) -> None:
        """Replace the current page. A `scene` is stored in the lesson under `page.scene`.

        Edits in quick succession with the same `typing` are undone together.
        """
        pages = list(self.lesson.pages)
        pages[self.number] = page
        self._edit(pages, self.number, scene, typing)

    def add(self, page: Page, scene: Scene | None = None) -> None:
        """Insert a page after the current one."""
        pages = list(self.lesson.pages)
        pages.insert(self.number + 1, page)
        self._edit(pages, self.number + 1, scene)

    def duplicate(self) -> None:
        self.add(self.page)

    def delete(self) -> None:
        """A lesson always has a page, so the last one left is only emptied."""
        pages = [page for i, page in enumerate(self.lesson.pages) if i != self.number] or [Page()]
        self._edit(pages, min(self.number, len(pages) - 1))

    def move_to(self, number: int) -> None:
        pages = list(self.lesson.pages)
        if 0 <= number < len(pages):
            pages.insert(number, pages.pop(self.number))
            self._edit(pages, number)

    def restore(self, revision: Revision) -> None:
        lesson, number = revision
        turned = (number, len(lesson.pages)) != (self.number, len(self.lesson.pages))
        if self.path is None and lesson.title != self.lesson.title:
            self.name = lesson.title.strip() or NO_LESSON.title
        self.lesson, self.number = revision
        self.edited.emit()
        (self.turned if turned else self.revised).emit()

    def _edit(
        self, pages: list[Page], number: int, scene: Scene | None = None, typing: Hashable = None
    ) -> None:
        """Push an edit. Storing a `scene` for page `number` also drops the scenes no page uses."""
        scenes = self.lesson.scenes
        if scene is not None:
            scenes = {page.scene: scenes[page.scene] for page in pages if page.scene in scenes}
            scenes[pages[number].scene] = scene
        self._push(
            Revision(replace(self.lesson, pages=tuple(pages), scenes=scenes), number), typing
        )

    def _push(self, after: Revision, typing: Hashable) -> None:
        if after != (before := Revision(self.lesson, self.number)):
            self.history.push(_LessonEdit(self, before, after, typing))


class _LessonEdit(Edit[Revision]):
    def __init__(self, draft: Draft, before: Revision, after: Revision, typing: Hashable) -> None:
        super().__init__(draft.restore, before, after)
        self.typing, self.made = typing, time.monotonic()

    def id(self) -> int:
        return -1 if self.typing is None else 0  # Qt merges only commands of one id

    def mergeWith(self, later: QUndoCommand) -> bool:
        assert isinstance(later, _LessonEdit)
        same_field = (later.typing, later.after.number) == (self.typing, self.after.number)
        if not same_field or later.made - self.made > TYPING_PAUSE_SECONDS:
            return False
        self.after, self.made, self.serial = later.after, later.made, later.serial
        return True


class LessonFiles(DocumentFiles):
    kind, suffix = "lesson", ".toml"
    document: Draft

    def __init__(self, window: QWidget, draft: Draft, memory: QSettings) -> None:
        super().__init__(window, draft, memory)
        self.checker = Worker(self)

    def writer(self) -> Callable[[Path], None]:
        return partial(write_lesson, lesson=self.document.lesson)

    @property
    def state(self) -> OpenState:
        return replace(super().state, page=self.document.number)

    def recoverer(self, copy: Path, state: OpenState) -> Then:
        return partial(self.document.open, _read(copy, state.page), state.name, saved=False)

    def after_saving(self, then: Then) -> None:
        """Warn of faults. The check typesets every formula, so it runs after the save."""

        def checked(warning: str) -> None:
            if warning:
                tell(self.window, warning)
            then()

        check = partial(_fault_warning, self.document.lesson, self.document.name)
        self.checker.submit("Checking the pages", check, checked, lambda _: then())

    def choose_file(self) -> None:
        if path := self.choose_existing("Edit a lesson", "Lessons (*.toml)"):
            self.open(path)

    def open(self, path: Path, number: int = 0) -> None:
        """Open a lesson to edit. A bundled one opens as a copy, so Save asks for a name."""

        stamp = stamp_of(path)

        def adopt(revision: Revision) -> None:
            if path.resolve().is_relative_to(ASSETS.resolve()):
                copy = replace(revision.lesson, path=Path(path.name))
                self.document.open(Revision(copy, revision.number), f"Copy of {path.name}")
            elif stamp_of(path) != stamp:  # saved just now, so read it again
                self.open(path, number)
            else:
                self.document.open(revision, path.name, path, stamp=stamp)
                self.remember(path)

        self.read("Reading", partial(_read, path, number), adopt)


def _read(path: Path, number: int) -> Revision:
    lesson = self_contained(read_lesson(path, draft=True))
    lesson = replace(lesson, marks_instructions=True)  # as it will be once it is saved
    return Revision(lesson, min(number, len(lesson.pages) - 1))


def _fault_warning(lesson: Lesson, name: str) -> str:
    for number, page in enumerate(lesson.pages, 1):
        report("Checking the pages", number / len(lesson.pages))
        if fault := next(page_faults(lesson, page), None):
            text = f"“{name}” is saved, but opens only in the editor until page {number} is mended."
            return f"{text}\n\n{in_words(fault)}"
    return ""
