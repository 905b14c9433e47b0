"""The rows of buttons above and below the stage."""

from PySide6.QtWidgets import QSizePolicy, QToolBar, QWidget

from viewer.story.words import NAMES
from viewer.window.appearance import Appearance
from viewer.window.commands import Commands
from viewer.window.editing.tools import TOOLS
from viewer.window.models.director import Director
from viewer.window.models.player import Player
from viewer.window.panels.timeline import Timeline
from viewer.window.widgets import Button, Reading, row, set_quietly, slider

PLAY, PAUSE = "▶\ufe0e", "❚❚"  # the selector keeps a triangle from becoming an emoji
TRANSPORT = {
    "First step": "|◀",
    "Previous round": "◀◀",
    "Step back": "◀|",
    "Play or pause": "▶",
    "Step forward": "|▶",
    "Next round": "▶▶",
    "Last step": "▶|",
}


class Toolbar(QToolBar):
    def __init__(self, commands: Commands, director: Director) -> None:
        super().__init__("Toolbar", movable=False)
        self.director, menus = director, commands.menus
        self.toggleViewAction().setVisible(False)
        self.algorithm = Button("Algorithm", menus["Algorithm"], "Sampling (1+ε) ▾")
        self.eps, self.eps_reading = slider("ε, the error allowed", 1, 99, 76), Reading("ε = 0.000")
        self.seed = Button("Seed", commands["Next seed"], "Seed 00 ⟳")
        self._seed_action = commands["Next seed"]
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._group(Button("Open", commands["Open"]), *_opening(commands, "Examples", "Export"))
        self._group(*(Button(tool, commands[tool]) for tool in TOOLS))
        self._group(Button("↶", commands["Undo"]), Button("↷", commands["Redo"]))
        sizes = Button("Sizes", commands["Settings and sizes"])
        self._group(self.algorithm, self.eps_reading, self.eps, self.seed, sizes, gap)
        modes = (Button(name, commands[name]) for name in ("Predict", "Present"))
        self._group(*_opening(commands, "Inside", "Learn"), *modes)
        self.eps.valueChanged.connect(lambda percent: director.change(eps=percent / 100))
        director.changed.connect(self._follow)

    def _group(self, *widgets: QWidget) -> None:
        if self.actions():
            self.addSeparator()
        for widget in widgets:
            self.addWidget(widget)

    def _follow(self) -> None:
        settings = self.director.settings
        self.algorithm.setText(f"{NAMES[settings.algorithm]} ▾")
        self.eps_reading.setText(f" ε = {settings.eps:.3g}")
        set_quietly(self.eps, round(100 * settings.eps))
        seed = settings.seed
        self._seed_action.setIconText(f"Seed {seed} ⟳" if seed < 100 else f"{seed} ⟳")


class Transport(QWidget):
    def __init__(self, appearance: Appearance, commands: Commands, player: Player) -> None:
        super().__init__()
        self.player, self.timeline = player, Timeline(appearance, player)
        self._play = commands["Play or pause"]
        buttons = {
            name: Button(sign.replace("▶", PLAY).replace("◀", "◀\ufe0e"), commands[name], "◀◀")
            for name, sign in TRANSPORT.items()
        }
        buttons["Play or pause"].setProperty("primary", True)
        self.speed = Button("Speed", commands.menus["Speed"], "0.25× ▾")
        self.place = Reading("step 000 of 000", "muted")
        layout = row(*buttons.values(), self.speed, (self.timeline, 1), self.place, spacing=4)
        self.setLayout(layout)
        layout.setContentsMargins(0, 0, 0, 0)
        player.changed.connect(self._follow)

    def _follow(self) -> None:
        player = self.player
        self._play.setIconText(PAUSE if player.playing else PLAY)
        self.speed.setText(f"{player.speed:g}× ▾")
        place = f"{player.step + 1} of {len(player.story)}" if player.story else ""
        self.place.setText(f"step {place}" if 0 < len(place) <= 10 else place)
        self.timeline.setAccessibleDescription(f"step {place}")


def _opening(commands: Commands, *menus: str) -> list[Button]:
    return [Button(f"{name} ▾", commands.menus[name]) for name in menus]
