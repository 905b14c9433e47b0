"""The cards around the canvas."""

from PySide6.QtCore import QRectF

from viewer.marks import Frame
from viewer.render.panels import cards as panels
from viewer.render.surface import Surface
from viewer.window.appearance import Appearance
from viewer.window.widgets import Painted
from viewer.wording import decimal

NAMES: dict[panels.CardPainter, str] = {
    panels.narration: "What happens now",
    panels.pseudocode: "Pseudocode",
    panels.meters: "Densities",
}


class Card(Painted):
    def __init__(
        self, appearance: Appearance, panel: panels.CardPainter, framed: bool = True
    ) -> None:
        super().__init__(appearance, NAMES[panel])
        self.panel, self.framed = panel, framed
        self.frame: Frame | None = None

    def display(self, frame: Frame) -> None:
        self.setAccessibleDescription(_accessible_text(self.panel, frame))
        self.animate(frame)

    def animate(self, frame: Frame) -> None:
        """Show a frame of a motion, without changing the description for screen readers."""
        if frame is not self.frame:
            self.frame = frame
            self.update()

    def paint(self, surface: Surface, rect: QRectF) -> None:
        if self.framed:
            panels.paint_card(surface, rect, self.appearance.theme)
        if self.frame:
            self.panel(surface, rect, self.frame, self.appearance.theme)


def _accessible_text(panel: panels.CardPainter, frame: Frame) -> str:
    match panel:
        case panels.pseudocode:
            line = "" if frame.code.current is None else frame.code.lines[round(frame.code.current)]
            return " ".join(f"{frame.code.title}. {line}".split())
        case panels.meters:
            return ", ".join(f"{meter.label} {decimal(meter.value)}" for meter in frame.meters)
    return f"{frame.headline} {frame.reason} {frame.notice}".strip()
