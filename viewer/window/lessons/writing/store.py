"""Opening and saving the lesson that is being written."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from viewer.bundled import ASSETS
from viewer.lessons import read_lesson, write_lesson
from viewer.lessons.writing import self_contained
from viewer.window.lessons.writing.draft import Draft, Place
from viewer.window.models.savable import Stamp, stamp_of
from viewer.window.storage.store import Store


class LessonFiles(Store):
    kind, suffix = "lesson", ".toml"
    document: Draft

    def writer(self) -> Callable[[Path], None]:
        return partial(write_lesson, lesson=self.document.lesson)

    def recoverer(self, copy: Path, source: Path | None, on_regions: bool) -> Callable[[str], None]:
        return partial(self.document.open, Place(read_lesson(copy, draft=True), 0), saved=False)

    def choose_file(self) -> None:
        if path := self.choose_existing("Edit a lesson", "Lessons (*.toml)"):
            self.open(path)

    def open(self, path: Path, number: int = 0) -> None:
        """A part of the course opens as a copy, which Save asks a name for."""

        def read() -> tuple[Place, Stamp]:
            stamp, lesson = stamp_of(path), self_contained(read_lesson(path, draft=True))
            return Place(lesson, min(number, len(lesson.pages) - 1)), stamp

        def adopt(place: Place, stamp: Stamp) -> None:
            if path.resolve().is_relative_to(ASSETS.resolve()):
                copy = replace(place.lesson, path=Path(path.name))
                self.document.open(Place(copy, place.number), f"Copy of {path.name}")
            elif stamp_of(path) != stamp:  # saved just now, so read it again
                self.open(path, number)
            else:
                self.document.open(place, path.name, path, stamp=stamp)
                self.remember(path)

        self.reader.submit(
            "Reading", read, lambda got: self.keep_work(partial(adopt, *got)), self.failed
        )
