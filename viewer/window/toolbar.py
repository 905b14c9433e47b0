"""The rows of buttons above and below the stage."""

from PySide6.QtWidgets import QSizePolicy, QToolBar, QWidget

from viewer.views.runs.table import NAMES
from viewer.window.appearance import Appearance
from viewer.window.editing.tools import TOOLS
from viewer.window.menus.commands import Menus
from viewer.window.models.director import RESULTS, Director
from viewer.window.models.player import Player
from viewer.window.panels.timeline import Timeline
from viewer.window.widgets import Button, Reading, row, set_quietly, slider

PLAY, PAUSE = "▶\ufe0e", "❚❚"  # the selector keeps a triangle from becoming an emoji
SIGNS = {
    "First step": "|◀",
    "Previous round": "◀◀",
    "Step back": "◀|",
    "Play or pause": "▶",
    "Step forward": "|▶",
    "Next round": "▶▶",
    "Last step": "▶|",
}


class Toolbar(QToolBar):
    def __init__(self, menus: Menus, director: Director) -> None:
        super().__init__("Toolbar", movable=False)
        self.director, command, menu = director, menus.command, menus.menu
        self.toggleViewAction().setVisible(False)
        self.algorithm = Button("Algorithm", menu("Algorithm"), "Sampling (1+ε) ▾")
        self.eps, self.eps_reading = slider("ε, the error allowed", 1, 99, 64), Reading("ε = 0.000")
        self._seed_action = command("Next seed")
        self.seed = Button("Seed", self._seed_action, "Seed 00 ⟳")
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._group(
            Button("Open", command("Open")),
            Button("Examples ▾", menu("Examples")),
            Button("Export ▾", menu("Export")),
        )
        self._group(*(Button(tool, command(tool)) for tool in TOOLS))
        self._group(Button("↶", command("Undo")), Button("↷", command("Redo")))
        sizes = Button("Sizes", command("Settings and sizes"))
        self._group(self.algorithm, self.eps_reading, self.eps, self.seed, sizes, gap)
        predict = Button("Predict", command("Predict"))
        self._group(
            predict,
            Button("Present", command("Present")),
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
    def __init__(self, appearance: Appearance, menus: Menus, player: Player) -> None:
        super().__init__()
        self.player, self.timeline = player, Timeline(appearance, player)
        self._play = menus.command("Play or pause")
        # The keys turn a lesson's pages too, but these buttons stay in the run.
        within_run = {"Step back": player.back, "Step forward": player.forward}
        buttons = {}
        for name, sign in SIGNS.items():
            command, text = menus.command(name), sign.replace("▶", PLAY).replace("◀", "◀\ufe0e")
            buttons[name] = button = Button(text, within_run.get(name, command), "◀◀")
            button.setAccessibleName(name)
            button.setToolTip(command.toolTip())
        play = buttons["Play or pause"]
        play.setProperty("primary", True)
        self._extras: list[QWidget] = [each for each in buttons.values() if each is not play]
        self.speed = Button("Speed", menus.menu("Speed"), "0.25× ▾")
        self.place = Reading("step 000 of 000", "muted")
        layout = row(*buttons.values(), self.speed, (self.timeline, 1), self.place, spacing=4)
        self.setLayout(layout)
        layout.setContentsMargins(0, 0, 0, 0)
        player.changed.connect(self._follow)

    def set_brief(self, brief: bool) -> None:
        """A lesson has buttons of its own, so only playing and scrubbing remain."""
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
