"""A page's sliders and buttons, with the story precomputed at each of their positions."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from viewer.lessons import Lesson
from viewer.lessons.playing import PlayedPage, play
from viewer.lessons.prose import Action
from viewer.lessons.texts import actions_asked
from viewer.scene.figures import DRAWABLE, drawable_index
from viewer.views.panels import Panel
from viewer.views.runs.recording import TEACHING_PSI
from viewer.views.why.graph import as_graph, name_of

EPS_POSITIONS = (0.1, 0.2, 0.3, 0.5, 0.7, 0.9)
PSI_POSITIONS = (1, 2, 4, 8, 16, 32, 64, 128, 256)
GRAPH_POSITIONS = (0, 0.25, 0.5, 0.75, 1)
OTHER_SEEDS, QUERY_QUANTILES = 4, (0.25, 0.5, 0.75, 0.9)  # other query disks are picked by degree
ANOTHER = "Another {disk}"


@dataclass(frozen=True)
class Setting:
    """A slider, with a label in `readings` for each page, or a button that cycles the pages."""

    name: str
    pages: list[PlayedPage]
    readings: Sequence[str] = ()
    key: str = ""


def sliders_of(lesson: Lesson, played: PlayedPage) -> Iterator[Setting]:
    page, kind = played.page, played.scene.kind

    def slider(
        name: str,
        usual: Sequence[float],
        own: float,
        reading: Callable[[float], str],
        at: Callable[[float], PlayedPage],
    ) -> Setting:
        values = sorted({*usual, own})
        pages = [played if value == own else at(value) for value in values]
        return Setting(name, pages, [reading(value) for value in values])

    def at_graph(amount: float) -> PlayedPage:
        turn = partial(as_graph, scene=played.scene, amount=amount)
        return replace(played, story=as_disks.story.with_frames(turn))

    def at_eps(eps: float) -> PlayedPage:
        return play(lesson, replace(page, eps=eps))

    def at_psi(psi: float) -> PlayedPage:
        return play(lesson, replace(page, psi=int(psi), provable=False))

    if Panel.GRAPH in page.panels:
        as_disks = play(lesson, replace(page, graph=0)) if page.graph else played
        name, reading = kind.noun.fill("From {disks} to a graph"), partial(name_of, noun=kind.noun)
        yield slider(name, GRAPH_POSITIONS, page.graph, reading, at_graph)
    if Panel.EPS in page.panels:
        yield slider("ε, the error allowed", EPS_POSITIONS, page.eps, "ε = {:.3g}".format, at_eps)
    if Panel.PSI in page.panels:
        name = "ψ, the longest list that is read"
        psi = played.story.query[1] if played.story.query else page.psi or TEACHING_PSI
        yield slider(name, PSI_POSITIONS, psi, "ψ = {:,}".format, at_psi)
    if Panel.SHAPE in page.panels:
        own = DRAWABLE[drawable_index(kind)]
        pages = [played if each is own else play(lesson, page, each) for each in DRAWABLE]
        yield Setting("The shape", pages, [each.name for each in DRAWABLE])


def buttons_of(lesson: Lesson, played: PlayedPage) -> dict[Action, Setting]:
    """Buttons that replace the actions which the page's text asks for."""
    page, asked, buttons = played.page, actions_asked(played.page), {}
    if Action.NEW_COINS in asked:
        seeds = range(page.seed + 1, page.seed + OTHER_SEEDS + 1)
        pages = [play(lesson, replace(page, seed=seed)) for seed in seeds]
        buttons[Action.NEW_COINS] = Setting("New coins", [played, *pages], key="r")
    if Action.QUERY in asked and (query := played.story.query):
        ranked = np.argsort(played.facts.graph.degrees(), kind="stable")
        disks = dict.fromkeys(int(ranked[int(q * len(ranked))]) for q in QUERY_QUANTILES)
        pages = [play(lesson, replace(page, disk=disk)) for disk in disks if disk != query[0]]
        buttons[Action.QUERY] = Setting(played.scene.kind.noun.fill(ANOTHER), [played, *pages])
    return buttons
