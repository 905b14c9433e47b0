"""A page's question or challenge as HTML, holding all that the script needs to mark it."""

from collections.abc import Mapping
from html import escape
from typing import Any

import numpy as np

from viewer.export.slide import Slide
from viewer.paint.shapes import drawing_of
from viewer.paint.view import View
from viewer.scene import Scene
from viewer.story.course import ChoiceQuestion, DiskQuestion, NumberQuestion, Page, mark_choice
from viewer.story.course.marking import accepted_numbers
from viewer.story.course.playing import PlayedPage, reveal
from viewer.story.course.webtext import to_html

MOST_SELECTABLE = 1000  # disks
Values = Mapping[str, str]
_CHECK = '<button class="primary">Check</button>'


def task_html(played: PlayedPage, values: Values) -> str:
    """Every possible reply is there, hidden, under the name by which the script shows it."""
    page = played.page
    question = page.question
    if question is None:
        return _challenge(page, values)
    replies = {"revealed": reveal(question).feedback}
    if isinstance(question, ChoiceQuestion):
        controls = "".join(_choice(question, at, values) for at in range(len(question.choices)))
        marks = (mark_choice(question, at) for at in range(len(question.choices)))
        replies |= {str(at): _verdict(mark.right, mark.feedback) for at, mark in enumerate(marks)}
    else:
        replies["right"] = _verdict(True, question.if_right)
        replies["wrong"] = _verdict(False, question.if_wrong)
        replies["unread"] = "Type a number, such as 2.5 or 5/2."
        controls = (
            _selecting(played) if isinstance(question, DiskQuestion) else _number(question, values)
        )
    hidden = "".join(
        f'<div data-reply="{name}" hidden>{to_html(text, values)}</div>'
        for name, text in replies.items()
    )
    return f'{_prompt(question.prompt, values)}{controls}<div aria-live="polite">{hidden}</div>'


def selection_key(played: PlayedPage) -> dict[str, Any] | None:
    """The disks that are due. Where any densest set will do, also each disk's later neighbours."""
    question, facts = played.page.question, played.facts
    if not (isinstance(question, DiskQuestion) and is_selectable(played)):
        return None
    due = Slide(played, 0, reply=reveal(question)).selection.tolist()
    if question.disks != "optimum":
        return {"due": due}
    neighbours: list[list[int]] = [[] for _ in range(facts.n)]
    for u, v in zip(facts.graph.u.tolist(), facts.graph.v.tolist(), strict=True):
        neighbours[u].append(v)
    return {"due": due, "edges": facts.optimum.edges, "neighbours": neighbours}


def is_selectable(played: PlayedPage) -> bool:
    return isinstance(played.page.question, DiskQuestion) and len(played.scene) <= MOST_SELECTABLE


def selectable_disks(scene: Scene, view: View) -> str:
    """An `<svg>` to lay over the picture, in which each disk is a check box."""
    disks, shown = scene.disks, view.visible(scene.disks)
    places = np.hstack([view.centres(disks, shown), view.halves(disks, shown)])
    corner, noun = "100%" if drawing_of(disks).is_round else "0", disks.worded("disk")
    boxes = "".join(
        f'<g data-disk="{disk}" role="checkbox" tabindex="0" '
        f'aria-label="{escape(scene.label(disk) or f"{noun} {disk + 1}")}">'
        f'<rect x="{x - w:.1f}" y="{y - h:.1f}" width="{2 * w:.1f}" height="{2 * h:.1f}" '
        f'rx="{corner}"/>'
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="12"/></g>'
        for disk, (x, y, w, h) in zip(shown.tolist(), places, strict=True)
    )
    return f'<svg class="disks" viewBox="0 0 {view.width:.1f} {view.height:.1f}">{boxes}</svg>'


def _choice(question: ChoiceQuestion, at: int, values: Values) -> str:
    choice = question.choices[at]
    return (
        f'<button class="choice" data-choice="{at}"{" data-right" * choice.right}>'
        f'<b data-letter="{chr(ord("A") + at)}"></b><span>{to_html(choice.text, values)}</span>'
        "</button>"
    )


def _number(question: NumberQuestion, values: Values) -> str:
    least, most = accepted_numbers(question, values) or ("NaN", "NaN")
    field = '<input aria-label="Your answer" placeholder="Your answer" autocomplete="off">'
    return f'<form data-least="{least}" data-most="{most}">{field}{_CHECK}</form>'


def _selecting(played: PlayedPage) -> str:
    if is_selectable(played):
        return f'<form>{_CHECK}<span class="muted">Pick disks in the picture.</span></form>'
    return _needs_program("Selecting among so many disks")


def _challenge(page: Page, values: Values) -> str:
    if page.challenge is None:
        return ""
    point = to_html(page.challenge.feedback, values)
    shown = f"<details><summary>What it shows</summary>{point}</details>" if point else ""
    return _prompt(page.challenge.prompt, values) + _needs_program("This challenge") + shown


def _prompt(text: str, values: Values) -> str:
    return f'<div class="prompt">{to_html(text, values)}</div>'


def _needs_program(what: str) -> str:
    return f'<p class="note">{what} needs the program, densedisks. Open the lesson there.</p>'


def _verdict(right: bool, feedback: str) -> str:
    return f"**{'Right.' if right else 'Not quite.'}** {feedback}"
