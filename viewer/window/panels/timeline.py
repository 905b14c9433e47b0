"""The timeline to scrub: a segment for each round, in which equal rounds are already folded."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QMouseEvent

from viewer.marks import Role
from viewer.render.surface import Font, Stroke, Surface
from viewer.render.theme import mixed
from viewer.views.story import Chapter, Story
from viewer.window.appearance import Appearance
from viewer.window.models.player import Player
from viewer.window.widgets import Painted

MARGIN, TRACK, LABELS = 9, 12, 33
LABEL = Font(13)
UNKNOWN_STEPS = 10  # the length of the placeholder for the steps that Predict hides


class Timeline(Painted):
    """During a rerun the old story stays, faded. In Predict, only the steps reached are shown."""

    def __init__(self, appearance: Appearance, player: Player) -> None:
        super().__init__(appearance, "Timeline")
        self.player, self.story = player, player.story
        self._reached = 0  # the furthest step since Predict began on this story
        self._pressed_at: float | None = None  # until the press becomes a drag
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setMouseTracking(True)
        player.changed.connect(self._follow)
        player.moved.connect(self.update)

    def chapters(self, story: Story) -> list[Chapter]:
        """The chapters to show. Predict blanks an unfinished one's label, which is a spoiler."""
        if not self.player.hides_future:
            return story.chapters
        known = self._reached + 1
        return [
            chapter if chapter.stop <= known else Chapter("", chapter.start, known)
            for chapter in story.chapters
            if chapter.start < known
        ]

    def paint(self, surface: Surface, rect: QRectF) -> None:
        story, theme = self.story, self.appearance.theme
        if story is None:
            return
        chapters, slots = self.chapters(story), self._slots(story)
        width, known = (rect.width() - 2 * MARGIN) / slots, chapters[-1].stop
        step = self.player.step if self.player.story else -1
        gap = min(1.5, 0.15 * (rect.width() / len(chapters)))

        def segment(start: int, stop: int) -> QRectF:
            return QRectF(
                MARGIN + start * width + gap, TRACK - 6, (stop - start) * width - 2 * gap, 12
            )

        for chapter in chapters:
            colour = theme.of(Role.ANSWER if chapter.label == "answer" else Role.ACTIVE)
            fill = colour if chapter.start <= step else mixed(theme.window, colour, 0.3)
            surface.box(segment(chapter.start, chapter.stop), fill, corner=2.5)
        if known < slots:
            surface.box(segment(known, slots), theme.window, Stroke(theme.muted, 1, (3, 3)), 2.5)
        self._paint_labels(surface, rect, chapters, step, width)
        if step >= 0:
            knob = QRectF(MARGIN + (self.player.position + 0.5) * width - 9, TRACK - 9, 18, 18)
            surface.box(knob, theme.ink, Stroke(theme.window, 1.5), 9)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position().x()
        self.mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """Finish the motion to the current step, which is what the narration describes."""
        self.player.go(self.player.step)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if story := self.player.story:
            margin, chapters = self.appearance.px(MARGIN), self.chapters(story)
            fraction = (event.position().x() - margin) / (self.width() - 2 * margin)
            step = min(max(int(fraction * self._slots(story)), 0), chapters[-1].stop - 1)
            label = next(chapter.label for chapter in chapters if step < chapter.stop)
            self.setToolTip(f"{label}, step {step + 1}" if label else f"step {step + 1}")
            if not event.buttons() & Qt.MouseButton.LeftButton:
                return
            if self._pressed_at is not None and abs(event.position().x() - self._pressed_at) < 4:
                self.player.go(step)
            else:
                self._pressed_at = None
                self.player.scrub(min(fraction * self._slots(story) - 0.5, chapters[-1].stop - 1))

    def _slots(self, story: Story) -> int:
        """The number of steps that the track is divided into."""
        secret = self.player.hides_future and self._reached < len(story) - 1
        return self._reached + 1 + UNKNOWN_STEPS if secret else len(story)

    def _paint_labels(
        self, surface: Surface, rect: QRectF, chapters: list[Chapter], step: int, width: float
    ) -> None:
        """Paint the current chapter's label first, then any others that fit."""

        def is_current(chapter: Chapter) -> bool:
            return chapter.start <= step < chapter.stop

        theme, taken = self.appearance.theme, list[tuple[float, float]]()
        for chapter in sorted(chapters, key=is_current, reverse=True):
            text, current = chapter.label, is_current(chapter)
            if step < 0 and text == "error":  # the error belongs to the previous run
                continue
            if not current and LABEL.width(text) > (chapter.stop - chapter.start) * width:
                text = text.removeprefix("rounds ").removeprefix("round ").removeprefix("degree ")
            half = LABEL.width(text) / 2
            middle = MARGIN + (chapter.start + chapter.stop) / 2 * width
            x = min(max(middle, half), rect.width() - half)
            if all(abs(x - other) > half + reach + 8 for other, reach in taken):
                surface.text(
                    x, LABELS, text, LABEL, theme.ink if current else theme.muted, "center"
                )
                taken.append((x, half))

    def _follow(self) -> None:
        player = self.player
        if player.story:
            goes_on = player.hides_future and player.story is self.story
            self._reached = max(player.step, self._reached if goes_on else 0)
            self.story = player.story
        self.update()
