"""A page's question and its challenge."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QLabel, QWidget

from viewer.lessons import (
    Challenge,
    Choice,
    ChoiceQuestion,
    DiskQuestion,
    NumberQuestion,
    Page,
)
from viewer.lessons.keys import CHALLENGE_KEYS, MOST_CHOICES, QUESTION_KEYS
from viewer.lessons.marking import number_text
from viewer.window.lessons.writing.fields import (
    Chooser,
    Form,
    line,
    lines,
    number,
    switch,
    typed,
)
from viewer.window.lessons.writing.textform import Values, ValuesMenu
from viewer.window.widgets import Button, column, prose, row

Selection = Callable[[], Sequence[int]]
Kinds = Sequence[tuple[str, Any, Form]]  # the title, the blank record and the form of each


class PartForm(Form):
    """Edits the part of a page under `key`, which is missing or is of one of some kinds."""

    def __init__(self, key: str, about: str, kinds: Kinds) -> None:
        super().__init__()
        self.key, self.blanks = key, [None, *(blank for _, blank, _ in kinds)]
        self.forms = {type(blank): form for _, blank, form in kinds}
        self.about, self.kind = prose(about, "muted"), Chooser()
        self.kind.addItems([f"No {key}", *(title for title, _, _ in kinds)])
        self.kind.setAccessibleName(f"Kind of {key}")
        self.kind.activated.connect(self._choose_kind)
        self.add_wide(column(self.kind, self.about, *self.forms.values(), (None, 1), spacing=6))
        for form in self.forms.values():
            form.edited.connect(self._part_edited)
            form.refused.connect(self.refused)

    def display(self, record: Page) -> None:
        super().display(record)
        part = getattr(record, self.key)
        self.kind.setCurrentIndex([type(blank) for blank in self.blanks].index(type(part)))
        self.about.setVisible(part is None)
        for kind, form in self.forms.items():
            form.setVisible(type(part) is kind)
        if part:
            self.forms[type(part)].display(part)

    def _choose_kind(self, index: int) -> None:
        """The words that the kinds have in common are kept."""
        old, new = getattr(self.record, self.key), self.blanks[index]
        if type(old) is type(new):
            return
        if old and new:
            new = replace(new, **{key: getattr(old, key) for key in vars(old).keys() & vars(new)})
        self.change(**{self.key: new})
        if new:
            self.forms[type(new)].fields["prompt"].widget.setFocus()

    def _part_edited(self, part: Any, typing: object) -> None:
        self.edited.emit(replace(self.record, **{self.key: part}), typing and (self.key, typing))


def question_form(values: Values, selection: Selection) -> PartForm:
    about = "A question is answered on the stage, and marked at once with your feedback."
    kinds = [
        ("Choose an answer", ChoiceQuestion(choices=(Choice(right=True), Choice())), ChoicesForm()),
        ("Type a number", NumberQuestion(answer=""), _number_form(values)),
        ("Select shapes", DiskQuestion(), _disks_form(selection)),
    ]
    return PartForm("question", about, kinds)


def challenge_form(values: Values) -> PartForm:
    form = _prompted("Such as: make peeling find less than 70%.")
    form.add("value", "Value", line("which to watch"), _pick_value(form, "value", values))
    for key in "below", "above":
        form.add(key, key.title(), typed(CHALLENGE_KEYS[key], "no limit", empty=None))
    form.add("feedback", "When met", lines(3, "What it shows"))
    form.add_wide(prose("The student gets the tool that you choose under Show.", "muted"))
    about = "A challenge watches one value while the student draws and drags shapes."
    return PartForm("challenge", about, [("Reach a value", Challenge(), form)])


class ChoicesForm(Form):
    def __init__(self) -> None:
        super().__init__()
        _add_prompt(self, "The question")
        self.choices = [self._choice_form(i) for i in range(MOST_CHOICES)]
        self.more = Button("Add a choice", self._add_choice)
        self.add_wide(column(*self.choices, row(self.more, (None, 1)), spacing=7))
        _add_feedback(self, "unless the choice has its own")

    def display(self, record: ChoiceQuestion) -> None:
        super().display(record)
        for i, form in enumerate(self.choices):
            form.setVisible(i < len(record.choices))
        for form, choice in zip(self.choices, record.choices, strict=False):
            form.display(choice)
        self.more.setEnabled(len(record.choices) < MOST_CHOICES)

    def _choice_form(self, i: int) -> Form:
        form, name = Form(), f"Choice {i + 1}"
        text = form.bind("text", name, line(name))
        right = form.bind("right", f"{name} is right", switch("Right"))
        feedback = form.bind("feedback", f"Feedback on {name.lower()}", line("Feedback on it"))
        remove = Button("✕", partial(self._put_choice, i, None, None))
        remove.setAccessibleName(f"Remove {name.lower()}")
        remove.setToolTip("Remove this choice")
        remove.setFixedHeight(22)
        under = row(QLabel("↳"), (feedback, 1), remove, spacing=4)
        form.add_wide(column(row((text, 1), right), under, spacing=2))
        form.edited.connect(partial(self._put_choice, i))
        return form

    def _put_choice(self, i: int, choice: Choice | None, typing: object, *_: object) -> None:
        choices = list(self.record.choices)
        choices[i : i + 1] = [choice] if choice else []
        self.edited.emit(replace(self.record, choices=tuple(choices)), typing and (i, typing))

    def _add_choice(self) -> None:
        self.change(choices=(*self.record.choices, Choice()))
        self.choices[len(self.record.choices) - 1].fields["text"].widget.setFocus()


def _number_form(values: Values) -> Form:
    def number_or_name(text: str) -> float | str:
        return text.strip(" {}") if (value := number(text)) is None else value

    def show(answer: float | str) -> str:
        return answer if isinstance(answer, str) else number_text(answer)

    form, rules = _prompted("The question"), QUESTION_KEYS["answer"]
    answer = typed(rules["answer"], "a number or a value", parse=number_or_name, show=show)
    form.add("answer", "Answer", answer, _pick_value(form, "answer", values))
    form.add("tolerance", "Give or take", typed(rules["tolerance"], "0", empty=0))
    _add_feedback(form, "Feedback")
    return form


def _disks_form(selection: Selection) -> Form:
    def take_selection() -> None:
        if disks := tuple(selection()):
            form.change(disks=disks)
        else:
            form.refused.emit("First select the shapes on the stage, with Shift for several.")

    form = _prompted("Such as: select the densest group.")
    disks = typed(
        QUESTION_KEYS["disks"]["disks"],
        "any optimum",
        empty="optimum",
        parse=lambda text: [number(part) for part in re.findall(r"[^\s,]+", text)],
        show=lambda disks: ", ".join(map(str, disks)),
    )
    form.add("disks", "Shapes", disks, Button("As selected", take_selection))
    _add_feedback(form, "Feedback")
    return form


def _prompted(hint: str) -> Form:
    _add_prompt(form := Form(), hint)
    return form


def _add_prompt(form: Form, hint: str) -> None:
    form.add_wide(form.bind("prompt", "Prompt", lines(2, hint)))


def _add_feedback(form: Form, hint: str) -> None:
    form.add("if_right", "If right", lines(2, hint))
    form.add("if_wrong", "If wrong", lines(2, hint))


def _pick_value(form: Form, key: str, values: Values) -> QWidget:
    return Button("Value ▾", ValuesMenu(form, values, lambda name: form.change(**{key: name})))
