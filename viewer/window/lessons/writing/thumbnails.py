"""Small pictures of the draft's pages, made in the background as they come into sight."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QSize, QTimer, Signal
from PySide6.QtGui import QImage

from viewer.lessons import Lesson, Page
from viewer.lessons.playing import PlayedPage, play
from viewer.render.slide import PAGE_SIZE, Layout, Slide, paint_slide
from viewer.render.surface import painted_image
from viewer.render.theme import Theme
from viewer.window.appearance import Appearance
from viewer.window.lessons.writing.draft import Draft
from viewer.window.models.worker import Worker

THUMBNAIL = QSize(128, 72)
_OVERSAMPLING = 2
_AFTER_TYPING_MS = 300
MAX_KEPT = 64  # more than fit across a screen


class Thumbnails(QObject):
    changed = Signal()

    def __init__(self, draft: Draft, appearance: Appearance) -> None:
        super().__init__(draft)
        self.draft, self.appearance, self.worker = draft, appearance, Worker(self)
        self._last_run: dict[Hashable, PlayedPage] = {}
        self._images: dict[Hashable, QImage] = {}  # empty where a page has nothing to show
        # The last image of each recently requested page number, shown until a newer one is ready.
        self._latest: dict[int, QImage | None] = {}
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._make_next)
        for signal in draft.opened, draft.edited, appearance.changed:
            signal.connect(self._schedule)
        draft.opened.connect(self._latest.clear)
        self._schedule()

    def image(self, number: int) -> QImage | None:
        image = self._images.get(self._key(self.draft.lesson.pages[number]))
        if image is None and not (self._timer.isActive() or self.worker.job):
            self._timer.start(0)
        older = self._latest.pop(number, None)
        self._latest[number] = shown = older if image is None else image
        if len(self._latest) > MAX_KEPT:
            del self._latest[next(iter(self._latest))]
        return shown

    def _schedule(self) -> None:
        self._timer.start(_AFTER_TYPING_MS)

    def _make_next(self) -> None:
        lesson, theme = self.draft.lesson, self.appearance.theme
        asked = [lesson.pages[at] for at in reversed(self._latest) if at < len(lesson.pages)]
        pages = {self._key(page): page for page in (self.draft.page, *asked) if self.draft.is_open}
        self._images = {key: image for key, image in self._images.items() if key in pages}
        if key := next((key for key in pages if key not in self._images), None):
            paint = partial(self._render, lesson, pages[key], theme)
            keep = partial(self._store, key)
            self.worker.submit("Drawing", paint, keep, lambda _: keep(QImage()))
        else:
            self.worker.drop()

    def _store(self, key: Hashable, image: QImage) -> None:
        self._images[key] = image
        self.changed.emit()
        self._timer.start(0)

    def _render(self, lesson: Lesson, page: Page, theme: Theme) -> QImage:
        """Render a page's thumbnail. The last run is cached, so that typing does not repeat it."""
        shown = lesson.scene_key(page), page.settings, page.view, page.disk, page.panels, page.graph
        played = self._last_run.get(shown) or play(lesson, page)
        self._last_run = {shown: played}
        slide = Slide(replace(played, page=page), played.steps[0])
        size = THUMBNAIL * _OVERSAMPLING
        paint = partial(paint_slide, slide=slide, layout=Layout.PAGE, theme=theme)
        return painted_image(size, size.width() / PAGE_SIZE.width(), paint, on_screen=True)

    def _key(self, page: Page) -> Hashable:
        return self.draft.lesson.scene_key(page), replace(page, notes=""), self.appearance.name
