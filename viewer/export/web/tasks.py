"""A page's question or challenge as HTML, holding all that the script needs to mark it."""

from string import ascii_uppercase

from viewer.export.web.disks import can_select
from viewer.lessons import Page
from viewer.lessons.playing import PlayedPage
from viewer.lessons.webtext import to_html
from viewer.views.quiz import NO_NUMBER, Choice, Question, Values

WHERE = (
    "The program is densedisks, for Windows, macOS and Linux. Ask whoever gave you this page for a "
    "copy, and open the lesson there."
)
_CHECK = '<button class="primary">Check</button>'
_TRY = '<p id="try" hidden>Try it first, or <button id="reveal">see the answer</button></p>'


def task_html(played: PlayedPage, values: Values) -> str:
    """Include every possible reply, hidden, under the name by which the script shows it."""
    page = played.page
    question = page.question
    if question is None:
        return _challenge(page, values)
    replies = {"revealed": question.reveal(played.facts).text}
    if question.kind == "choices":
        controls = "".join(_choice(*each, values) for each in enumerate(question.choices))
        replies |= {str(at): question.mark_choice(at).text for at in range(len(question.choices))}
    else:
        controls = _disk_form(played) if question.kind == "disks" else _number(question, values)
        replies |= {"right": question.reply(True).text, "wrong": question.reply(False).text}
        replies["unread"] = NO_NUMBER
    hidden = "".join(
        f'<div data-reply="{name}" hidden>{to_html(text, values)}</div>'
        for name, text in replies.items()
    )
    return (
        f'{_prompt(question.prompt, values)}{controls}<div aria-live="polite">{hidden}</div>{_TRY}'
    )


def _choice(at: int, choice: Choice, values: Values) -> str:
    right = " data-right" if choice.right else ""
    return (
        f'<button class="choice" data-choice="{at}"{right}>'
        f'<b data-letter="{ascii_uppercase[at]}"></b><span>{to_html(choice.text, values)}</span>'
        "</button>"
    )


def _number(question: Question, values: Values) -> str:
    least, most = question.accepted_numbers(values) or ("NaN", "NaN")
    field = '<input aria-label="Your answer" placeholder="Your answer" autocomplete="off">'
    return f'<form data-least="{least}" data-most="{most}">{field}{_CHECK}</form>'


def _disk_form(played: PlayedPage) -> str:
    shapes = played.scene.kind.noun.plural
    if can_select(played):
        return f'<form>{_CHECK}<span class="muted">Pick {shapes} in the picture.</span></form>'
    return _needs_program(f"Selecting among so many {shapes}")


def _challenge(page: Page, values: Values) -> str:
    if page.challenge is None:
        return ""
    point = to_html(page.challenge.feedback, values)
    shown = f"<details><summary>What it shows</summary>{point}</details>" if point else ""
    return _prompt(page.challenge.prompt, values) + _needs_program("This challenge") + shown


def _prompt(text: str, values: Values) -> str:
    return f'<div class="prompt">{to_html(text, values)}</div>'


def _needs_program(what: str) -> str:
    return f'<p class="note">{what} needs the program. {WHERE}</p>'
