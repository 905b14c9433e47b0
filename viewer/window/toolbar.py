"""The rows of buttons above and below the stage."""

from collections.abc import Callable

from PySide6.QtWidgets import QSizePolicy, QToolBar, QWidget

from viewer.views.runs.tellers import NAMES
from viewer.window.appearance import Appearance
from viewer.window.menus.bar import Menus
from viewer.window.menus.menu import Command
from viewer.window.menus.run import RunMenu
from viewer.window.models.director import RESULTS, Director
from viewer.window.models.player import Player
from viewer.window.panels.timeline import Timeline
from viewer.window.widgets import Button, Reading, row, set_quietly, slider

PLAY, PAUSE = "▶\ufe0e", "❚❚"  # the selector keeps a triangle from becoming an emoji


class Toolbar(QToolBar):
    def __init__(self, menus: Menus, director: Director) -> None:
        super().__init__("Toolbar", movable=False)
        self.director, file, edit = director, menus.file, menus.edit
        self.toggleViewAction().setVisible(False)
        self.algorithm = Button("Algorithm", menus.run.algorithm, "Sampling (1+ε) ▾")
        self.eps, self.eps_reading = slider("ε, the error allowed", 1, 99, 64), Reading("ε = 0.000")
        self.seed = Button("Seed", menus.run.next_seed, "Seed 00 ⟳")
        self._seed_action = menus.run.next_seed
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._group(
            Button("Open", file.open),
            Button("Examples ▾", file.examples),
            Button("Export ▾", file.export),
        )
        self._group(*(Button(tool, command) for tool, command in edit.tools.items()))
        self._group(Button("↶", edit.undo), Button("↷", edit.redo))
        sizes = Button("Sizes", menus.run.settings)
        self._group(self.algorithm, self.eps_reading, self.eps, self.seed, sizes, gap)
        predict = Button("Predict", menus.learn.predict)
        self._group(
            Button("Why ▾", menus.why),
            Button("Inside ▾", menus.inside),
            Button("Learn ▾", menus.learn),
            predict,
            Button("Present", menus.view.present),
        )
        self._for_steps = [a for a in self.actions() if self.widgetForAction(a) in (sizes, predict)]
        self.eps.valueChanged.connect(lambda percent: director.change(eps=percent / 100))
        director.changed.connect(self._follow)

    def _group(self, *widgets: QWidget) -> None:
        if self.actions():
            self.addSeparator()
        for widget in widgets:
            self.addWidget(widget)

    def _follow(self) -> None:
        settings = self.director.settings
        for action in self._for_steps:
            action.setVisible(self.director.view != RESULTS)
        self.algorithm.setText(f"{NAMES[settings.algorithm]} ▾")
        self.eps_reading.setText(f" ε = {settings.eps:.3g}")
        set_quietly(self.eps, round(100 * settings.eps))
        seed = settings.seed
        self._seed_action.setIconText(f"Seed {seed} ⟳" if seed < 100 else f"{seed} ⟳")


class Transport(QWidget):
    def __init__(self, appearance: Appearance, run: RunMenu, player: Player) -> None:
        super().__init__()
        self.player, self.timeline = player, Timeline(appearance, player)
        self._play = run.play
        signs = {
            run.first: "|◀",
            run.previous_round: "◀◀",
            run.back: "◀|",
            run.play: "▶",
            run.forward: "|▶",
            run.next_round: "▶▶",
            run.last: "▶|",
        }
        # The keys walk through a lesson's pages, but these buttons stay in the run.
        own = {run.back: player.back, run.forward: player.forward}
        buttons = {
            command: _signed(sign, command, own.get(command, command))
            for command, sign in signs.items()
        }
        self._extras: list[QWidget] = [b for c, b in buttons.items() if c is not run.play]
        buttons[run.play].setProperty("primary", True)
        self.speed = Button("Speed", run.speed, "0.25× ▾")
        self.place = Reading("step 000 of 000", "muted")
        layout = row(*buttons.values(), self.speed, (self.timeline, 1), self.place, spacing=4)
        self.setLayout(layout)
        layout.setContentsMargins(0, 0, 0, 0)
        player.changed.connect(self._follow)

    def set_brief(self, brief: bool) -> None:
        """A lesson has buttons of its own, and leaves room only for playing and scrubbing."""
        for widget in (*self._extras, self.speed, self.place):
            widget.setVisible(not brief)

    def _follow(self) -> None:
        player = self.player
        self._play.setIconText(PAUSE if player.playing else PLAY)
        self.speed.setText(f"{player.speed:g}× ▾")
        total = "?" if player.secretive else len(player.story or ())
        place = f"{player.step + 1} of {total}" if player.story else ""
        self.place.setText(f"step {place}" if 0 < len(place) <= 10 else place)
        self.timeline.setAccessibleDescription(f"step {place}")


def _signed(sign: str, command: Command, does: Command | Callable[[], None]) -> Button:
    button = Button(sign.replace("▶", PLAY).replace("◀", "◀\ufe0e"), does, "◀◀")
    button.setAccessibleName(command.name)
    button.setToolTip(command.toolTip())
    return button
