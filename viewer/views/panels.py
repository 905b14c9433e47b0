"""The parts of the stage that can be shown or hidden. The picture itself is always there."""

from dataclasses import replace
from enum import Enum

from viewer.marks import Frame, Marks, Picture, Role
from viewer.marks.marks import CHART_AREAS
from viewer.scene import Scene
from viewer.views.why.graph import as_graph


class Panel(str, Enum):
    """The values are the names that a lesson file uses."""

    NARRATION = "narration"
    REASON = "reason"
    STEPS = "steps"
    CODE = "code"
    CHART = "chart"
    METERS = "meters"
    LEGEND = "legend"
    NUMBERS = "numbers"
    OPTIMUM = "optimum"
    GRAPH = "graph"
    EPS = "eps"
    PSI = "psi"
    SHAPE = "shape"


Panels = frozenset[Panel]

TITLES = {  # templates for `Noun.fill`
    Panel.NARRATION: "What happens now",
    Panel.REASON: "Why it happens",
    Panel.STEPS: "Steps or slider",
    Panel.CODE: "Pseudocode",
    Panel.CHART: "Chart",
    Panel.METERS: "Densities",
    Panel.LEGEND: "Legend",
    Panel.NUMBERS: "Numbers on the {disks}",
    Panel.OPTIMUM: "The optimum",
    Panel.GRAPH: "{Disks}-to-graph slider",
    Panel.EPS: "Slider for ε",
    Panel.PSI: "Slider for ψ",
    Panel.SHAPE: "Slider for the shape",
}
# In exports from the command line, and in lessons of plain text:
USUAL: Panels = frozenset(Panel) - {Panel.GRAPH, Panel.EPS, Panel.PSI, Panel.SHAPE}
# In the window, until the user chooses others:
AT_FIRST: Panels = USUAL - {Panel.REASON, Panel.CODE, Panel.METERS, Panel.OPTIMUM}
# Added in any view but the run, since they are what it explains:
EXPLAINING: Panels = frozenset({Panel.REASON, Panel.OPTIMUM})


def with_panels(frame: Frame, scene: Scene, panels: Panels, graph: float) -> Frame:
    """The frame with only these panels' marks, turned into a graph by the fraction `graph`."""

    def shown(picture: Picture) -> dict[str, object]:
        return {"layers": tuple(m for m in picture.layers if _panel_of(m) in {*panels, None})}

    frame = as_graph(frame, scene, graph).with_pictures(shown)
    if Panel.LEGEND not in panels:
        frame = replace(frame, legend={})
    if Panel.OPTIMUM not in panels:  # the grey "Promised" meter would reveal the optimum too
        meters = tuple(m for m in frame.meters if m.role not in (Role.OPTIMUM, Role.FADED))
        frame = replace(frame, meters=meters)
    return frame


def marks_in(frame: Frame) -> Panels:
    """The panels that are drawn on this frame's picture."""
    drawn = {_panel_of(marks) for marks in frame.layers} - {Panel.CHART}
    drawn |= {Panel.LEGEND} if frame.legend else set()
    drawn |= {Panel.OPTIMUM} if Role.OPTIMUM in frame.legend else set()
    return frozenset(filter(None, drawn))


def _panel_of(marks: Marks) -> Panel | None:
    start = (marks.enter or {}).get("at") if marks.is_transient else None
    if (marks.areas | {start.space.area} if start else marks.areas) & CHART_AREAS:
        return Panel.CHART
    return {"numbers": Panel.NUMBERS, "rings": Panel.OPTIMUM}.get(marks.name)
