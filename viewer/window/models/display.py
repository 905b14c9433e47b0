"""Which panels are on the stage, and how far the disks have turned into a graph."""

from dataclasses import replace
from functools import lru_cache

from PySide6.QtCore import QObject, QSettings, Signal

from viewer.marks import Frame, Transition
from viewer.scene import Scene
from viewer.views.panels import AT_FIRST, EXPLAINING, Panel, Panels, with_panels
from viewer.views.table import RUN

_with_panels = lru_cache(4)(with_panels)  # a transition asks for the same two frames many times


class DisplayOptions(QObject):
    """`chosen` are the user's panels, which are remembered. A page or a view may show others."""

    changed = Signal()

    def __init__(self, parent: QObject, memory: QSettings) -> None:
        super().__init__(parent)
        names = str(memory.value("panels", _names(AT_FIRST))).split()
        self.chosen = frozenset(panel for panel in Panel if panel.value in names)
        self.memory, self.panels, self.graph = memory, self.chosen, 0.0

    def show(self, panels: Panels, graph: float) -> None:
        if (panels, graph) != (self.panels, self.graph):
            self.panels, self.graph = panels, graph
            self.changed.emit()

    def show_chosen(self, view: str, with_code: bool = False) -> None:
        more = {Panel.CODE, Panel.METERS, *EXPLAINING} if with_code else frozenset()
        self.show(self.chosen | (more if view == RUN else EXPLAINING), self.graph)

    def toggle(self, panel: Panel, remember: bool) -> None:
        """If `remember`, showing the optimum adds the meters: most steps show it only there."""
        turns_on = panel not in self.panels
        adds_meters = turns_on and remember and panel is Panel.OPTIMUM
        parts = {panel, Panel.METERS} if adds_meters else {panel}
        if remember:
            self.chosen = self.chosen | parts if turns_on else self.chosen - parts
            self.memory.setValue("panels", _names(self.chosen))
        self.show(self.panels | parts if turns_on else self.panels - parts, self.graph)

    def set_graph(self, amount: float) -> None:
        self.show(self.panels, amount)

    def shown_frame(self, frame: Frame, scene: Scene) -> Frame:
        return _with_panels(frame, scene, self.panels, self.graph)

    def shown_transition(self, transition: Transition, scene: Scene) -> Transition:
        before, after = (
            self.shown_frame(frame, scene) for frame in (transition.before, transition.after)
        )
        return replace(transition, before=before, after=after)


def _names(panels: Panels) -> str:
    return " ".join(sorted(panel.value for panel in panels))
