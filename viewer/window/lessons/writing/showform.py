"""What a page puts on the stage: its scene, panels and steps. Its run is set in the toolbar."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QButtonGroup, QCheckBox, QGridLayout

from viewer.files.examples import EXAMPLES
from viewer.lessons import Lesson, Page
from viewer.lessons.lesson import RANDOM, TOOL_NAMES
from viewer.views.panels import TITLES, Panel, Panels
from viewer.window.lessons.writing.fields import (
    Chooser,
    Form,
    FormField,
    number,
    numbers,
    switch,
    typed,
)
from viewer.window.widgets import Button, holding, slider
from viewer.wording import Noun


class ShowForm(Form):
    """`staged` gives the page as the stage shows it now."""

    def __init__(self, staged: Callable[[], Page]) -> None:
        super().__init__()
        self.staged, self.panels = staged, {panel: QCheckBox() for panel in Panel}
        self.scenes, tools = Chooser(), Chooser()
        tools.offer(
            {None: "Select, or Point in Present"} | {name: name.title() for name in TOOL_NAMES}
        )
        first = typed("1", 1, _parse_step, _step_text)
        last = typed("the same, or “last”", None, _parse_step, _step_text)
        self.add("scene", "Scene", self.scenes.field())
        self.add("size", "Random disks", typed("", ""))
        self.rows.addRow(self.bind("panels", "Panels", _checkbox_field(self.panels)))
        self.add("step", "From step", first, self._capture_button("step", "step"))
        self.add("until", "To step", last, self._capture_button("until", "step"))
        self.add(
            "framing", "Framing", numbers("fit all"), self._capture_button("framing", "framing")
        )
        self.add("graph", "As a graph", _fraction_field())
        self.add("tool", "Tool", tools.field())
        self.rows.addRow(self.bind("predict", "Predict", switch("Ask to predict each step")))

    def display(self, record: Page) -> None:
        super().display(record)
        self.fields["size"].widget.setEnabled(record.scene == RANDOM)

    def offer_scenes(self, lesson: Lesson) -> None:
        bundled = {name: title for name, (title, _) in EXAMPLES.items()} | {RANDOM: "Random"}
        self.scenes.offer(bundled | {name: f"{name} (in the lesson)" for name in lesson.scenes})

    def set_noun(self, noun: Noun) -> None:
        for panel, box in self.panels.items():
            box.setText(noun.fill(TITLES[panel]))

    def _capture_button(self, key: str, source: str) -> Button:
        button = Button("As shown", lambda: self.change(**{key: getattr(self.staged(), source)}))
        button.setToolTip(f"Take the {source} that the stage shows now")
        button.setAccessibleName(f"Take {key} from the stage")
        return button


def _checkbox_field(boxes: dict[Panel, QCheckBox]) -> FormField:
    widget = holding(grid := QGridLayout())
    group = QButtonGroup(widget, exclusive=False)
    grid.setSpacing(3)
    for i, box in enumerate(boxes.values()):
        grid.addWidget(box, i // 2, i % 2)
        group.addButton(box)

    def read() -> list[str]:
        return [panel.value for panel, box in boxes.items() if box.isChecked()]

    def write(panels: Panels) -> None:
        for panel, box in boxes.items():
            box.setChecked(panel in panels)

    return FormField(widget, read, write, group.buttonClicked)


def _fraction_field() -> FormField:
    control = slider("From shapes to a graph", 0, 100)
    return FormField(
        control,
        lambda: control.value() / 100,
        lambda fraction: control.setValue(round(100 * fraction)),
        control.valueChanged,
    )


def _parse_step(text: str) -> Any:
    return -1 if text.strip().lower() == "last" else number(text)


def _step_text(step: int) -> str:
    return "last" if step == -1 else str(step)
