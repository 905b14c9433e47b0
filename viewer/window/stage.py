"""The layout of the window below the toolbar."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from viewer.paint.panels import cards as panels
from viewer.window.editing.canvas import Canvas
from viewer.window.lessons import course
from viewer.window.panels.cards import Card
from viewer.window.panels.header import Header
from viewer.window.panels.predict import PredictBar
from viewer.window.toolbar import Transport
from viewer.window.widgets import column, holding, row


class Stage(QWidget):
    def __init__(
        self,
        canvas: Canvas,
        header: Header,
        lessons: course.LessonBar,
        predict: PredictBar,
        transport: Transport,
    ) -> None:
        super().__init__()
        self.setObjectName("stage")
        self.appearance, self.player = canvas.appearance, transport.player
        self.header, self.lessons, self.predict, self.transport = (
            header,
            lessons,
            predict,
            transport,
        )
        self.narration = Card(self.appearance, panels.narration)
        side = [(Card(self.appearance, panel), share) for panel, share in panels.SIDE]
        self.cards = [self.narration, *(card for card, _ in side)]
        self.side = holding(column(*side))
        picture = holding(column(header, (canvas, 1), spacing=0), "card", (2, 1, 2, 3))
        left = column(lessons, (picture, 1), predict, self.narration)
        self.setLayout(layout := column((row((left, 1), self.side, spacing=8), 1), transport))
        layout.setContentsMargins(8, 6, 8, 4)
        self.player.changed.connect(self._follow)
        self.appearance.changed.connect(self._measure)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._measure()

    def _measure(self) -> None:
        px, width = self.appearance.px, self.width() / self.appearance.zoom
        self.side.setFixedWidth(px(min(max(0.3 * width, 370), 500)))
        self.narration.setFixedHeight(px(panels.NARRATION_HEIGHT + (22 if width < 1300 else 0)))
        self.lessons.setFixedHeight(px(course.HEIGHT))
        self.transport.setFixedHeight(px(44))
        self.header.setFixedHeight(px(32))

    def _follow(self) -> None:
        for card in self.cards:
            card.display(self.player.frame)
