"""The parts of the stage that can be shown or hidden. The picture itself is always there."""

from enum import Enum


class Panel(str, Enum):
    """The values are the names that a lesson file uses."""

    NARRATION = "narration"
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


Panels = frozenset[Panel]

TITLES = {
    Panel.NARRATION: "What happens now",
    Panel.STEPS: "Steps or slider",
    Panel.CODE: "Pseudocode",
    Panel.CHART: "Chart",
    Panel.METERS: "Densities",
    Panel.LEGEND: "Legend",
    Panel.NUMBERS: "Numbers on the disks",
    Panel.OPTIMUM: "The optimum",
    Panel.GRAPH: "Disks-to-graph slider",
    Panel.EPS: "Slider for ε",
    Panel.PSI: "Slider for ψ",
}
USUAL: Panels = frozenset(Panel) - {Panel.GRAPH, Panel.EPS, Panel.PSI}  # outside lessons
