"""A page's sliders and buttons, with its story told beforehand at each of their positions."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from viewer.export.web.instructions import Action
from viewer.lessons import Lesson
from viewer.lessons.playing import PlayedPage, play
from viewer.scene.figures import DRAWABLE, drawable_index
from viewer.views.panels import Panel
from viewer.views.runs.recording import TEACHING_PSI
from viewer.views.why.graph import as_graph, name_of

EPS_POSITIONS = (0.1, 0.2, 0.3, 0.5, 0.7, 0.9)
PSI_POSITIONS = (1, 2, 4, 8, 16, 32, 64, 128, 256)
GRAPH_POSITIONS = (0, 0.25, 0.5, 0.75, 1)
OTHER_SEEDS, OTHER_QUERIES = 4, (0.25, 0.5, 0.75, 0.9)  # the second are quantiles of the degrees
ANOTHER = "Another {disk}"


@dataclass(frozen=True)
class WebSlider:
    """`own` is the position that the page starts at. A button goes round the positions."""

    name: str
    readings: list[str]
    pages: list[PlayedPage]
    own: int
    is_button: bool = False
    key: str = ""


def sliders_of(lesson: Lesson, played: PlayedPage) -> Iterator[WebSlider]:
    page = played.page

    def slider(
        name: str,
        usual: tuple[float, ...],
        own: float,
        reading: Callable[[float], str],
        at: Callable[[float], PlayedPage],
    ) -> WebSlider:
        values = sorted({*usual, own})
        pages = [played if value == own else at(value) for value in values]
        return WebSlider(name, [reading(value) for value in values], pages, values.index(own))

    @cache
    def as_disks() -> PlayedPage:
        return play(lesson, replace(page, graph=0)) if page.graph else played

    def at_graph(amount: float) -> PlayedPage:
        turn = partial(as_graph, scene=played.scene, amount=amount)
        return replace(played, story=as_disks().story.with_frames(turn))

    def at_eps(eps: float) -> PlayedPage:
        return play(lesson, replace(page, eps=eps))

    def at_psi(psi: float) -> PlayedPage:
        return play(lesson, replace(page, psi=int(psi), provable=False))

    if Panel.GRAPH in page.panels:
        name = played.scene.kind.noun.fill("From {disks} to a graph")
        reading = partial(name_of, noun=played.scene.kind.noun)
        yield slider(name, GRAPH_POSITIONS, page.graph, reading, at_graph)
    if Panel.EPS in page.panels:
        yield slider("ε, the error allowed", EPS_POSITIONS, page.eps, "ε = {:.3g}".format, at_eps)
    if Panel.PSI in page.panels:
        name = "ψ, the longest list that is read"
        yield slider(name, PSI_POSITIONS, _psi_of(played), "ψ = {:,}".format, at_psi)
    if Panel.SHAPE in page.panels:
        own = drawable_index(played.scene.kind)
        pages = [played if kind is DRAWABLE[own] else play(lesson, page, kind) for kind in DRAWABLE]
        yield WebSlider("The shape", [kind.name for kind in DRAWABLE], pages, own)


def buttons_of(lesson: Lesson, played: PlayedPage) -> dict[Action, WebSlider]:
    """Those that stand in for what the page's text asks for."""
    page, buttons = played.page, {}
    if Action.NEW_COINS.is_in(page.text):
        seeds = range(page.seed, page.seed + OTHER_SEEDS + 1)
        pages = [played, *(play(lesson, replace(page, seed=seed)) for seed in seeds[1:])]
        readings = [f"seed {seed}" for seed in seeds]
        buttons[Action.NEW_COINS] = WebSlider("New coins", readings, pages, 0, True, "r")
    if Action.QUERY.is_in(page.text) and played.story.query:
        degrees = played.facts.graph.degrees()
        ranked = np.argsort(degrees, kind="stable")
        others = (int(ranked[int(share * len(ranked))]) for share in OTHER_QUERIES)
        disks = list(dict.fromkeys([played.story.query[0], *others]))
        pages = [played, *(play(lesson, replace(page, disk=disk)) for disk in disks[1:])]
        readings = [f"degree {degrees[disk]:,}" for disk in disks]
        buttons[Action.QUERY] = WebSlider(
            played.scene.kind.noun.fill(ANOTHER), readings, pages, 0, True
        )
    return buttons


def _psi_of(played: PlayedPage) -> int:
    query = played.story.query
    return query[1] if query else played.page.psi or TEACHING_PSI
