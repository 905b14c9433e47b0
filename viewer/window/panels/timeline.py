"""The timeline to scrub: a segment for each round, in which equal rounds are already folded."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QMouseEvent

from viewer.paint.surface import Stroke, Surface, Type
from viewer.paint.theme import mixed
from viewer.story.frame import Role
from viewer.story.story import Chapter, Story
from viewer.window.appearance import Appearance
from viewer.window.models.player import Player
from viewer.window.widgets import Painted

MARGIN, TRACK, LABELS = 9, 14, 35
LABEL = Type(11)


class Timeline(Painted):
    """While a run is on its way, the last one stays, pale."""

    def __init__(self, appearance: Appearance, player: Player) -> None:
        super().__init__(appearance, "Timeline")
        self.player, self.story = player, player.story
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setMouseTracking(True)
        player.changed.connect(self._follow)

    def paint(self, surface: Surface, rect: QRectF) -> None:
        story, theme = self.story, self.appearance.theme
        if story is None:
            return
        width = (rect.width() - 2 * MARGIN) / len(story)
        step = self.player.step if self.player.story else -1
        gap = min(1.5, 0.15 * (rect.width() / len(story.chapters)))
        for chapter in story.chapters:
            colour = theme.of(Role.ANSWER if chapter.label == "answer" else Role.ACTIVE)
            fill = colour if chapter.start <= step else mixed(theme.window, colour, 0.3)
            box = QRectF(
                MARGIN + chapter.start * width,
                TRACK - 6,
                (chapter.stop - chapter.start) * width,
                12,
            )
            surface.box(box.adjusted(gap, 0, -gap, 0), fill, corner=2.5)
        self._label(surface, rect, story, step, width)
        if step >= 0:
            knob = QRectF(MARGIN + (step + 0.5) * width - 9, TRACK - 9, 18, 18)
            surface.box(knob, theme.ink, Stroke(theme.window, 1.5), 9)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if story := self.player.story:
            margin = self.appearance.px(MARGIN)
            share = (event.position().x() - margin) / (self.width() - 2 * margin)
            step = min(max(int(share * len(story)), 0), len(story) - 1)
            self.setToolTip(f"{story.beats[step].chapter}, step {step + 1}")
            if event.buttons() & Qt.MouseButton.LeftButton:
                self.player.go(step)

    def _label(self, surface: Surface, rect: QRectF, story: Story, step: int, width: float) -> None:
        """The current round's label first, then whichever others find room."""

        def is_current(chapter: Chapter) -> bool:
            return chapter.start <= step < chapter.stop

        theme, taken = self.appearance.theme, list[tuple[float, float]]()
        for chapter in sorted(story.chapters, key=is_current, reverse=True):
            text, current = chapter.label, is_current(chapter)
            if not current and LABEL.width(text) > (chapter.stop - chapter.start) * width:
                text = text.removeprefix("rounds ").removeprefix("round ").removeprefix("degree ")
            half = LABEL.width(text) / 2
            x = min(
                max(MARGIN + (chapter.start + chapter.stop) / 2 * width, half), rect.width() - half
            )
            if all(abs(x - other) > half + reach + 8 for other, reach in taken):
                surface.text(
                    x, LABELS, text, LABEL, theme.ink if current else theme.muted, "center"
                )
                taken.append((x, half))

    def _follow(self) -> None:
        self.story = self.player.story or self.story
        self.update()
