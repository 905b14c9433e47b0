"""The ways to look at a scene. A view is a function that builds its story, and a line here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum

from viewer.scene import Scene, Settings
from viewer.views.facts import SceneFacts
from viewer.views.inside.depth import depth_story
from viewer.views.inside.estimator import estimator_story
from viewer.views.inside.following import live_story
from viewer.views.inside.pairs import pairs_story
from viewer.views.inside.proof import proof_story
from viewer.views.inside.reporter import reporter_story
from viewer.views.inside.work import work_story
from viewer.views.panels import Panel, Panels
from viewer.views.runs.table import run_story, solver_story
from viewer.views.sketch import shapes_story
from viewer.views.story import Query, Story
from viewer.views.why.enough import enough_story
from viewer.views.why.fairness import fairness_story
from viewer.views.why.graph import graph_story
from viewer.views.why.growth import draws_story, edges_story, savings_story
from viewer.views.why.lemma import lemma_story
from viewer.views.why.shortcuts import shortcuts_story
from viewer.views.why.solver import passes_story
from viewer.views.why.threshold import halves_story, survivors_story
from viewer.views.why.union import union_story

MIN_QUICK_EPS = 0.3  # below this ε, sampling is too slow to follow a drag: its passes grow as 1/ε²
RUN = "run"  # the view that a scene opens in
SAVINGS = "savings"  # the view that Compare leads to


class Topic(Enum):
    """The parts of the menu, in the paper's order."""

    PROBLEM = "The problem"
    COUNTING = "Counting without listing"
    PEELING = "Why peeling works"
    SAMPLING = "Why sampling works"
    COST = "What it costs"


@dataclass(frozen=True)
class View:
    """The menu lists each topic's views in the order of `VIEWS`, which also decides their keys."""

    title: str  # a template for `Noun.fill`
    topic: Topic | None
    build: Callable[[SceneFacts, Settings, Query], Story]  # ValueError if there is nothing to show
    follows: int = 0  # with up to this many disks, the story is rebuilt at every move of a drag
    knobs: Panels = frozenset()  # shown whichever panels the user has chosen
    on_click: Callable[[Query, int], Query] | None = None  # a click queries, instead of editing
    algorithm: str | None = None  # if set, the view jumps into this algorithm's run, and is left
    live: bool = False  # follows the selection and the edits without a new story
    on_drag: Callable[[Query, tuple[float, float]], Query] | None = None  # moves the query


VIEWS = {
    RUN: View("The run", None, run_story, follows=60),
    "graph": View("From {disks} to a graph", Topic.PROBLEM, graph_story, follows=100),
    "live": View("The optimum, live", Topic.PROBLEM, live_story, live=True),
    "depth": View("Depth", Topic.PROBLEM, depth_story, follows=100),
    "edges": View("Why the edges cannot be listed", Topic.PROBLEM, edges_story),
    "pairs": View("Listing all pairs", Topic.PROBLEM, pairs_story, follows=60),
    "lemma": View("The optimum has no weak member", Topic.PROBLEM, lemma_story, follows=100),
    "reporter": View(
        "The reporter",
        Topic.COUNTING,
        reporter_story,
        knobs=frozenset({Panel.PSI}),
        on_click=lambda query, disk: replace(query, disk=disk, point=None),
        on_drag=lambda query, point: replace(query, point=point),
    ),
    "estimator": View(
        "The estimator",
        Topic.COUNTING,
        estimator_story,
        knobs=frozenset({Panel.PSI}),
        on_click=lambda query, disk: replace(query, disk=disk),
    ),
    "fairness": View("Why a drawn neighbour is fair", Topic.COUNTING, fairness_story),
    "survivors": View("The optimum survives peeling", Topic.PEELING, survivors_story, follows=100),
    "halves": View("Why a factor of 2", Topic.PEELING, halves_story, follows=100),
    "shortcuts": View("What ε buys", Topic.PEELING, shortcuts_story),
    "enough": View("Why a sample is enough", Topic.SAMPLING, enough_story),
    "draws": View("Why the draws do not grow with the edges", Topic.SAMPLING, draws_story),
    "union": View("Why no set is lucky", Topic.SAMPLING, union_story),
    "solver": View("How H is solved", Topic.SAMPLING, solver_story, algorithm="sample"),
    "proof": View("Why no subset is denser", Topic.SAMPLING, proof_story, follows=100),
    SAVINGS: View("What it saves", Topic.COST, savings_story),
    "work": View("Where the time goes", Topic.COST, work_story),
    # For lessons and the command line. In the menu, "graph" and "solver" say the same.
    "disks": View("The {disks} alone", None, shapes_story),
    "offers": View("The solver, step by step", None, passes_story, follows=100),
}


def follows_drags(scene: Scene, view: str, settings: Settings) -> bool:
    """Whether the story can be built again at every move of a drag, with no wait."""
    sampling = view == RUN and settings.algorithm == "sample"
    if sampling and (settings.eps < MIN_QUICK_EPS or (settings.samples or 0) > 10_000):
        return False
    return len(scene) <= VIEWS[view].follows
