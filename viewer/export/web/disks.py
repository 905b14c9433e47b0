"""Interactive disks on a web page: they can be selected, or show their neighbours on hover."""

from html import escape

import numpy as np

from viewer.lessons.playing import PlayedPage
from viewer.lessons.prose import Action
from viewer.lessons.texts import actions_asked
from viewer.render.shapes import drawing_of
from viewer.render.text import plain
from viewer.render.viewport import Viewport
from viewer.scene import Scene

MAX_LIVE_DISKS = 1000


def can_select(played: PlayedPage) -> bool:
    question = played.page.question
    return question is not None and question.kind == "disks" and len(played.scene) <= MAX_LIVE_DISKS


def can_point(played: PlayedPage) -> bool:
    """Whether hovering shows neighbours: if the text asks for it, or only the disks are shown."""
    frame = played.story.frame(0)
    is_bare = len(played.story) == 1 and not (
        frame.meters or frame.background or frame.layer("edges")
    )
    is_asked = Action.POINT in actions_asked(played.page)
    return (is_bare or is_asked) and len(played.scene) <= MAX_LIVE_DISKS


def neighbours(played: PlayedPage) -> list[list[int]]:
    graph, lists = played.facts.graph, [list[int]() for _ in range(len(played.scene))]
    for u, v in zip(graph.u.tolist(), graph.v.tolist(), strict=True):
        lists[u].append(v)
        lists[v].append(u)
    return lists


def selection_key(played: PlayedPage) -> dict[str, object]:
    """The answer key: the expected disks, and their edge count if an equally dense set will do."""
    question = played.page.question
    assert question
    return {
        "due": question.correct_disks(played.facts),
        "edges": played.facts.optimum.edges if question.disks == "optimum" else None,
    }


def overlay(scene: Scene, view: Viewport, selects: bool) -> str:
    """A transparent `<svg>` to lay over the picture. If `selects`, each disk is a check box."""
    disks, shown = scene.disks, view.visible(scene.disks)
    places = np.hstack([view.centres(disks, shown), view.halves(disks, shown)])
    corner = "100%" if drawing_of(disks).is_round else "0"
    noun = disks.noun.fill("{Disk}")
    role = ' role="checkbox" tabindex="0"' if selects else ""
    marks = "".join(
        f'<g data-disk="{disk}"{role} '
        f'aria-label="{escape(plain(scene.label(disk)) or f"{noun} {disk + 1}")}">'
        f'<rect x="{x - w:.1f}" y="{y - h:.1f}" width="{2 * w:.1f}" height="{2 * h:.1f}" '
        f'rx="{corner}"/><circle cx="{x:.1f}" cy="{y:.1f}" r="12"/></g>'
        for disk, (x, y, w, h) in zip(shown.tolist(), places, strict=True)
    )
    return f'<svg class="disks" viewBox="0 0 {view.width:.1f} {view.height:.1f}">{marks}</svg>'
