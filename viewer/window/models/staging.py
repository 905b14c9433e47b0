"""Which panels are on the stage, and how far the disks have turned into a graph."""

from dataclasses import replace
from functools import lru_cache

from PySide6.QtCore import QObject, Signal

from viewer.marks import Frame, Transition
from viewer.scene import Scene
from viewer.views.panels import USUAL, Panel, Panels, with_panels

_with_panels = lru_cache(4)(with_panels)  # a transition asks for the same two frames many times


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

    def shown(self, frame: Frame, scene: Scene) -> Frame:
        return _with_panels(frame, scene, self.panels, self.graph)

    def staged(self, transition: Transition, scene: Scene) -> Transition:
        before, after = (
            self.shown(frame, scene) for frame in (transition.before, transition.after)
        )
        return replace(transition, before=before, after=after)
