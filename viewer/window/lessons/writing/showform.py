"""What a page puts on the stage: its scene, panels and steps. Its run is set in the toolbar."""

import re
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QGridLayout

from viewer.files.examples import EXAMPLES
from viewer.lessons import Lesson, Page
from viewer.lessons.keys import PAGE_KEYS
from viewer.lessons.lesson import RANDOM, TOOL_NAMES
from viewer.views.panels import TITLES, Panel
from viewer.window.lessons.writing.fields import (
    Chooser,
    Form,
    FormField,
    number,
    one_of,
    switch,
    typed,
)
from viewer.window.widgets import Button, slider
from viewer.wording import Noun


class ShowForm(Form):
    """`staged` gives the page as the stage shows it now."""

    def __init__(self, staged: Callable[[], Page]) -> None:
        super().__init__()
        self.staged, self.panels = staged, {panel: QCheckBox() for panel in Panel}
        self.scenes = Chooser()
        self.add("scene", "Scene", one_of({}, self.scenes))
        self.add("size", "Random disks", typed(PAGE_KEYS["size"]))
        grid = QGridLayout()
        grid.setSpacing(3)
        for i, (panel, box) in enumerate(self.panels.items()):
            grid.addWidget(box, i // 2, i % 2)
            box.clicked.connect(partial(self._switch_panel, panel))
        self.add_wide(grid)
        first = typed(PAGE_KEYS["step"], "1", empty=1, parse=_step, show=_step_text)
        last = typed(
            PAGE_KEYS["until"], "the same, or “last”", empty=None, parse=_step, show=_step_text
        )
        framing = typed(
            PAGE_KEYS["framing"], "fit all", empty=None, parse=_corners, show=_corners_text
        )
        self.add("step", "From step", first, self._as_on_stage("step", "step"))
        self.add("until", "To step", last, self._as_on_stage("until", "step"))
        self.add("framing", "Framing", framing, self._as_on_stage("framing", "framing"))
        self.add("graph", "As a graph", _share())
        self.add("tool", "Tool", one_of({name: name.title() for name in TOOL_NAMES}))
        self.add_wide(self.bind("predict", "Predict", switch("Ask to predict each step")))

    def display(self, record: Page) -> None:
        super().display(record)
        self.fields["size"].widget.setEnabled(record.scene == RANDOM)
        for panel, box in self.panels.items():
            box.setChecked(panel in record.panels)

    def offer_scenes(self, lesson: Lesson) -> None:
        bundled = {name: title for name, (title, _) in EXAMPLES.items()} | {RANDOM: "Random"}
        self.scenes.offer(bundled | {name: f"{name} (in the lesson)" for name in lesson.scenes})

    def set_noun(self, noun: Noun) -> None:
        for panel, box in self.panels.items():
            box.setText(noun.fill(TITLES[panel]))

    def _switch_panel(self, panel: Panel, *_: object) -> None:
        self.change(panels=self.record.panels ^ {panel})

    def _as_on_stage(self, key: str, source: str) -> Button:
        button = Button("As shown", lambda: self.change(**{key: getattr(self.staged(), source)}))
        button.setToolTip(f"Take the {source} that the stage shows now")
        button.setAccessibleName(f"Take {key} from the stage")
        return button


def _share() -> FormField:
    control = slider("From shapes to a graph", 0, 100)
    return FormField(
        control,
        lambda: control.value() / 100,
        lambda share: control.setValue(round(100 * share)),
        control.valueChanged,
    )


def _step(text: str) -> float | None:
    return -1 if text.strip().lower() == "last" else number(text)


def _step_text(step: int) -> str:
    return "last" if step == -1 else str(step)


def _corners(text: str) -> list[float] | None:
    try:
        return [float(part) for part in re.findall(r"[^\s,]+", text)]
    except ValueError:
        return None


def _corners_text(corners: tuple[float, ...]) -> str:
    return ", ".join(str(corner).removesuffix(".0") for corner in corners)
