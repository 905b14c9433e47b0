"""Small pictures of the draft's pages, made in the background as they come into sight."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QSize, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QPainter

from viewer.lessons import Lesson, Page
from viewer.lessons.playing import PlayedPage, play
from viewer.marks import Transition
from viewer.render.shapes import prepare_shapes
from viewer.render.slide import PAGE_SIZE, Layout, Slide, paint_slide
from viewer.render.surface import QtSurface
from viewer.window.appearance import Appearance
from viewer.window.lessons.writing.draft import Draft
from viewer.window.models.worker import Worker

THUMBNAIL = QSize(128, 72)
_OVERSAMPLING = 2
_AFTER_TYPING_MS = 300
MOST_KEPT = 64  # more than fit across a screen

Run = tuple[PlayedPage, Transition] | None  # None where the page has nothing to show


class Thumbnails(QObject):
    changed = Signal()

    def __init__(self, draft: Draft, appearance: Appearance) -> None:
        super().__init__(draft)
        self.draft, self.appearance, self.worker = draft, appearance, Worker(self)
        self._runs: dict[Hashable, Run] = {}
        self._images: dict[Hashable, QImage] = {}
        # By the number of each page last asked for: its image, until a newer one is ready.
        self._latest: dict[int, QImage | None] = {}
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._make_next)
        for signal in draft.opened, draft.edited, appearance.changed:
            signal.connect(self._outdate)
        draft.opened.connect(self._latest.clear)
        self._outdate()

    def image(self, number: int) -> QImage | None:
        image = self._images.get(self._image_key(self.draft.lesson.pages[number]))
        if image is None and not (self._timer.isActive() or self.worker.job):
            self._timer.start(0)
        older = self._latest.pop(number, None)
        self._latest[number] = image or older
        if len(self._latest) > MOST_KEPT:
            del self._latest[next(iter(self._latest))]
        return image or older

    def _outdate(self) -> None:
        self._timer.start(_AFTER_TYPING_MS)

    def _make_next(self) -> None:
        lesson = self.draft.lesson
        asked = [lesson.pages[at] for at in reversed(self._latest) if at < len(lesson.pages)]
        pages = (self.draft.page, *asked) if self.draft.is_open else ()
        runs, images = set(map(self._run_key, pages)), set(map(self._image_key, pages))
        self._runs = {key: run for key, run in self._runs.items() if key in runs}
        self._images = {key: image for key, image in self._images.items() if key in images}
        page = next((page for page in pages if self._image_key(page) not in self._images), None)
        if page is None:
            self.worker.drop()
        elif (key := self._run_key(page)) in self._runs:
            self._images[self._image_key(page)] = self._painted(page, self._runs[key])
            self.changed.emit()
            self._timer.start(0)
        else:
            keep = partial(self._keep, key)
            self.worker.submit("Drawing", partial(_run, lesson, page), keep, lambda _: keep(None))

    def _keep(self, key: Hashable, run: Run) -> None:
        self._runs[key] = run
        self._timer.start(0)

    def _painted(self, page: Page, run: Run) -> QImage:
        image = QImage(THUMBNAIL * _OVERSAMPLING, QImage.Format.Format_RGB32)
        theme = self.appearance.theme
        image.fill(QColor(theme.card))
        if run:
            played, transition = replace(run[0], page=page), run[1]
            with QPainter(image) as painter:
                painter.scale(*[image.width() / PAGE_SIZE.width()] * 2)
                surface = QtSurface(painter, on_screen=True)
                paint_slide(surface, Slide(played, played.steps[0]), Layout.PAGE, theme, transition)
        return image

    def _run_key(self, page: Page) -> Hashable:
        shown = page.view, page.disk, page.panels, page.graph
        return self.draft.lesson.scene_key(page), page.settings, shown

    def _image_key(self, page: Page) -> Hashable:
        return self.draft.lesson.scene_key(page), replace(page, notes=""), self.appearance.name


def _run(lesson: Lesson, page: Page) -> Run:
    played = play(lesson, page)
    prepare_shapes(played.scene.disks)
    return played, Transition.still(played.story.frame(played.steps[0]))
