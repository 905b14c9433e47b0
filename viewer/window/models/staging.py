"""Which panels are on the stage, and how far the disks have turned into a graph."""

from functools import lru_cache

from PySide6.QtCore import QObject, Signal

from viewer.marks.frame import Frame
from viewer.render.blend import Blend
from viewer.scene import Scene
from viewer.views.panels import USUAL, Panel, Panels, with_panels

_dressed = lru_cache(4)(with_panels)  # a transition asks for the same two frames many times


class Staging(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.panels, self.graph = USUAL, 0.0

    def show(self, panels: Panels, graph: float) -> None:
        if (panels, graph) != (self.panels, self.graph):
            self.panels, self.graph = panels, graph
            self.changed.emit()

    def toggle(self, panel: Panel) -> None:
        self.show(self.panels ^ {panel}, self.graph)

    def set_graph(self, amount: float) -> None:
        self.show(self.panels, amount)

    def dress(self, frame: Frame, scene: Scene) -> Frame:
        return _dressed(frame, scene, self.panels, self.graph)

    def dress_both(self, blend: Blend, scene: Scene) -> Blend:
        return Blend(self.dress(blend.earlier, scene), self.dress(blend.later, scene), blend.t)
