"""The ways to look at a scene, and the story that each one tells."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from algorithms import Result
from viewer.scene import Scene, Settings
from viewer.scene.figures import Kind
from viewer.views.facts import SceneFacts, scene_values
from viewer.views.inside.depth import tell_depth
from viewer.views.inside.estimator import QueryTeller, busiest_disk
from viewer.views.inside.following import unedited
from viewer.views.inside.proof import tell_proof
from viewer.views.nouns import worded
from viewer.views.runs.recording import options_for, record
from viewer.views.runs.solving import SOLVER
from viewer.views.runs.tellers import tell
from viewer.views.sketch import disks_alone
from viewer.views.story import Story, StoryStep
from viewer.views.why.drawing import tell_drawing
from viewer.views.why.enough import tell_enough
from viewer.views.why.growth import tell_draws, tell_edges, tell_savings
from viewer.views.why.lemma import tell_lemma
from viewer.views.why.offers import tell_offers
from viewer.views.why.part import on_part, part_of
from viewer.views.why.shortcuts import tell_shortcuts
from viewer.views.why.threshold import tell_halves, tell_survivors

# The titles are templates for `Noun.fill`.
INSIDE_VIEWS = {
    "run": "The run",
    "estimator": "The estimator",
    "solver": "The solver on H",
    "proof": "Why no subset is denser",
    "live": "The optimum, live",
    "depth": "Depth",
    "disks": "The {disks} alone",
}
WHY_VIEWS = {
    "graph": "From {disks} to a graph",
    "edges": "Why the edges cannot be listed",
    "lemma": "The optimum has no weak member",
    "survivors": "The optimum survives peeling",
    "halves": "Why a factor of 2",
    "shortcuts": "What ε buys",
    "enough": "Why a sample is enough",
    "draws": "Why the draws do not grow with the edges",
    "offers": "How H is solved",
    "savings": "What it saves",
}
VIEWS = INSIDE_VIEWS | WHY_VIEWS
# The views that are quick enough to tell at every move of a drag, with the most disks for that.
FOLLOW_DRAGS = dict.fromkeys(
    ("graph", "lemma", "survivors", "halves", "offers", "proof", "depth"), 100
)
FOLLOW_DRAGS["run"] = 60
LEAST_QUICK_EPS = 0.3  # of sampling, whose passes grow as 1/ε²

# The most disks and edges of an argument. A larger scene is shown by a random part of it.
LISTED, DRAWN = (5000, 200_000), (2000, 30_000)
MOST_GROWN, MOST_GROWN_AND_SOLVED, MOST_GROWN_AND_DRAWN = 10_000, 400, 200


@dataclass(frozen=True)
class Query:
    """What the estimator is asked. Where a part is None, one is chosen that shows it well."""

    disk: int | None = None
    psi: int | None = None


@dataclass(frozen=True)
class Showing:
    """A story, with the answer if it reaches one, and the disk and ψ if it is about a query.

    A view that is a place in a run has its `start`. A story that takes long comes in drafts,
    and `improve` works out the next.
    """

    story: Story
    result: Result | None = None
    query: tuple[int, int] | None = None
    start: int = 0
    improve: "Callable[[], Showing] | None" = None

    def finished(self) -> "Showing":
        showing = self
        while showing.improve:
            showing = showing.improve()
        return showing


def tell_view(facts: SceneFacts, view: str, settings: Settings, query: Query) -> Showing:
    """Raises ValueError where the scene has nothing to show in that view."""
    kind = facts.scene.kind
    try:
        return _worded(_about_disks(facts, view, settings, query), kind)
    except ValueError as error:
        raise ValueError(kind.worded(str(error))) from error


def _worded(showing: Showing, kind: Kind) -> Showing:
    story, improve = worded(showing.story, kind), showing.improve
    return replace(showing, story=story, improve=improve and (lambda: _worded(improve(), kind)))


def _about_disks(facts: SceneFacts, view: str, settings: Settings, query: Query) -> Showing:
    eps, seed = settings.eps, settings.seed
    match view:
        case "estimator":
            return _query(facts, query, seed)
        case "proof":
            return Showing(tell_proof(facts), facts.optimum)
        case "depth":
            return Showing(tell_depth(facts), facts.optimum)
        case "live":
            return Showing(Story([StoryStep.of("live", unedited(facts.scene, eps))]))
        case "solver":
            run = _about_disks(facts, "run", replace(settings, algorithm="sample"), query)
            return replace(run, start=run.story.start_of(SOLVER) or 0)
        case "disks":
            return Showing(Story([StoryStep.of("disks", disks_alone(facts.scene))]))
        case "graph":
            return Showing(tell_drawing(facts.scene))
        case "lemma":
            return _argued(facts, LISTED, tell_lemma)
        case "survivors":
            return _argued(facts, LISTED, tell_survivors)
        case "halves":
            return _argued(facts, LISTED, tell_halves)
        case "shortcuts":
            return _argued(facts, DRAWN, partial(tell_shortcuts, eps=eps, seed=seed))
        case "enough":
            return _argued(facts, DRAWN, partial(tell_enough, eps=eps, seed=seed))
        case "offers":
            return _argued(facts, DRAWN, tell_offers)
        case "edges":
            part = part_of(facts, MOST_GROWN_AND_DRAWN)
            return Showing(on_part(tell_edges(part.scene.disks), part, facts))
        case "draws":
            part = part_of(facts, MOST_GROWN_AND_SOLVED)
            return Showing(on_part(tell_draws(part.scene.disks, eps, seed), part, facts))
        case "savings":
            part = part_of(facts, MOST_GROWN)
            drafts = (on_part(s, part, facts) for s in tell_savings(part.scene.disks, eps, seed))
            return _next_draft(drafts, next(drafts))
    recording = record(facts, settings.algorithm, options_for(settings, facts.n))
    return Showing(tell(recording), recording.result)


def follows_drags(scene: Scene, view: str, settings: Settings) -> bool:
    """Whether the story can be told again at every move of a drag, with no wait."""
    sampling = view == "run" and settings.algorithm == "sample"
    if sampling and (settings.eps < LEAST_QUICK_EPS or (settings.samples or 0) > 10_000):
        return False
    return len(scene) <= FOLLOW_DRAGS.get(view, 0)


def _argued(
    facts: SceneFacts, most: tuple[int, int], tell: Callable[[SceneFacts], Story]
) -> Showing:
    part = part_of(facts, *most)
    if not part.optimum.edges:
        raise ValueError("No two disks touch, so there is nothing to show. Draw some that do.")
    values = scene_values(part, part.optimum)
    story = tell(part).with_frames(lambda f: replace(f, values={**values, **f.values}))
    return Showing(on_part(story, part, facts), facts.optimum if part is facts else None)


def _next_draft(drafts: Iterator[Story], story: Story) -> Showing:
    def improve() -> Showing:
        better = next(drafts, None)
        return _next_draft(drafts, better) if better else Showing(story)

    return Showing(story, improve=improve)


def _query(facts: SceneFacts, query: Query, seed: int) -> Showing:
    if not facts.n:
        raise ValueError("There are no disks yet, so there is none to ask about.")
    disk = busiest_disk(facts) if query.disk is None or query.disk >= facts.n else query.disk
    # By default ψ is well below the degree, or the count would be exact and nothing would show.
    degree = int(facts.reporter.count(np.array([disk]))[0])
    psi = query.psi or min(max(degree // 4, 1), 32)
    return Showing(QueryTeller(facts, disk, psi, seed).story(), query=(disk, psi))
