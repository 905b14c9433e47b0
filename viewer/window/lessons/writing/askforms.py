"""The forms that edit a page's question and its challenge."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QLabel

from viewer.lessons import Challenge, Page
from viewer.lessons.keys import MAX_CHOICES, QUESTION_KINDS
from viewer.views.quiz import Choice, Question
from viewer.window.lessons.writing.fields import Chooser, Form, line, lines, numbers, switch, typed
from viewer.window.lessons.writing.textform import ValueEntries, ValuesMenu
from viewer.window.widgets import Button, column, prose, row

Selection = Callable[[], Sequence[int]]
_WORDS = ("prompt", "if_right", "if_wrong")  # kept when a question changes its kind


class PartForm(Form):
    """Edits a page's optional attribute `key`. `blanks` maps each kind's title to an empty one."""

    def __init__(self, key: str, about: str, blanks: Mapping[str, Any], form: Form) -> None:
        super().__init__()
        self.key, self.blanks, self.form = key, [None, *blanks.values()], form
        self.about, self.kind = prose(about, "muted"), Chooser()
        self.kind.addItems([f"No {key}", *blanks])
        self.kind.setAccessibleName(f"Kind of {key}")
        self.kind.activated.connect(self._choose_kind)
        self.rows.addRow(column(self.kind, self.about, form, (None, 1), spacing=6))
        form.edited.connect(self._part_edited)
        form.refused.connect(self.refused)

    def display(self, record: Page) -> None:
        super().display(record)
        part = getattr(record, self.key)
        self.kind.setCurrentIndex([*map(_kind_of, self.blanks)].index(_kind_of(part)))
        self.about.setVisible(part is None)
        self.form.setVisible(part is not None)
        if part:
            self.form.display(part)

    def _choose_kind(self, index: int) -> None:
        old, new = getattr(self.record, self.key), self.blanks[index]
        if _kind_of(old) != _kind_of(new):
            if old and new:
                new = replace(new, **{key: getattr(old, key) for key in _WORDS})
            self.change(**{self.key: new})
            self.form.fields["prompt"].widget.setFocus()

    def _part_edited(self, part: Any, typing: object) -> None:
        self.edited.emit(replace(self.record, **{self.key: part}), typing and (self.key, typing))


def question_form(values: ValueEntries, selection: Selection) -> PartForm:
    about = "A question is answered on the stage, and marked at once with your feedback."
    blanks = {
        "Choose an answer": Question(choices=(Choice(right=True), Choice())),
        "Type a number": Question(answer=""),
        "Select shapes": Question(disks="optimum"),
    }
    return PartForm("question", about, blanks, QuestionForm(values, selection))


def challenge_form(values: ValueEntries) -> PartForm:
    form, hint = Form(), "Such as: make peeling find less than 70%."
    form.rows.addRow(form.bind("prompt", "Prompt", lines(2, hint)))
    form.add("value", "Value", line("which to watch"), _value_button(form, "value", values))
    for key in "below", "above":
        form.add(key, key.title(), typed("no limit"))
    form.add("feedback", "When met", lines(3, "What it shows"))
    form.rows.addRow(prose("The student gets the tool that you choose under Show.", "muted"))
    about = "A challenge watches one value while the student draws and drags shapes."
    return PartForm("challenge", about, {"Reach a value": Challenge()}, form)


class QuestionForm(Form):
    """Shows only the rows that apply to the question's kind."""

    def __init__(self, values: ValueEntries, selection: Selection) -> None:
        super().__init__()
        self.selection = selection
        self.choices = [self._choice_form(i) for i in range(MAX_CHOICES)]
        self.more = Button("Add a choice", self._add_choice)
        self.rows.addRow(self.bind("prompt", "Prompt", lines(2, "The question")))
        self.rows.addRow(choices := column(*self.choices, row(self.more, (None, 1)), spacing=7))
        answer, pick = typed("a number or a value", ""), _value_button(self, "answer", values)
        disks = numbers("any optimum", "optimum")
        self._rows = {
            "choices": choices,
            "answer": self.add("answer", "Answer", answer, pick),
            "tolerance": self.add("tolerance", "Give or take", typed("0", 0)),
            "disks": self.add(
                "disks", "Shapes", disks, Button("As selected", self._take_selection)
            ),
        }
        self.add("if_right", "If right", lines(2, "Feedback"))
        self.add("if_wrong", "If wrong", lines(2, "Feedback"))

    def display(self, record: Question) -> None:
        super().display(record)
        for key, layout in self._rows.items():
            self.rows.setRowVisible(layout, key in (record.kind, *QUESTION_KINDS[record.kind]))
        for i, form in enumerate(self.choices):
            form.setVisible(i < len(record.choices))
        for form, choice in zip(self.choices, record.choices, strict=False):
            form.display(choice)
        self.more.setEnabled(len(record.choices) < MAX_CHOICES)

    def _choice_form(self, i: int) -> Form:
        form, name = Form(), f"Choice {i + 1}"
        text = form.bind("text", name, line(name))
        right = form.bind("right", f"{name} is right", switch("Right"))
        hint = "Feedback, in place of that below"
        feedback = form.bind("feedback", f"Feedback on {name.lower()}", line(hint))
        remove = Button("✕", partial(self._put_choice, i, None, None), tip="Remove this choice")
        remove.setAccessibleName(f"Remove {name.lower()}")
        remove.setFixedHeight(22)
        under = row(QLabel("↳"), (feedback, 1), remove, spacing=4)
        form.rows.addRow(column(row((text, 1), right), under, spacing=2))
        form.edited.connect(partial(self._put_choice, i))
        return form

    def _put_choice(self, i: int, choice: Choice | None, typing: object, *_: object) -> None:
        choices = list(self.record.choices)
        choices[i : i + 1] = [choice] if choice else []
        self.edited.emit(replace(self.record, choices=tuple(choices)), typing and (i, typing))

    def _add_choice(self) -> None:
        self.change(choices=(*self.record.choices, Choice()))
        self.choices[len(self.record.choices) - 1].fields["text"].widget.setFocus()

    def _take_selection(self) -> None:
        if disks := tuple(self.selection()):
            self.change(disks=disks)
        else:
            self.refused.emit("First select the shapes on the stage, with Shift for several.")


def _kind_of(part: Question | Challenge | None) -> object:
    return part.kind if isinstance(part, Question) else type(part)


def _value_button(form: Form, key: str, values: ValueEntries) -> Button:
    return Button("Value ▾", ValuesMenu(form, values, lambda name: form.change(**{key: name})))
