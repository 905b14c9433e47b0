"""The rows of buttons above and below the stage."""

from functools import partial

from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QWidget

from algorithms.solver import ALGORITHMS
from viewer.files import Loaded
from viewer.files.examples import EXAMPLES, example
from viewer.scene.figures import DRAWABLE
from viewer.views.runs.table import NAMES
from viewer.views.table import RUN
from viewer.window.appearance import Appearance
from viewer.window.editing.editor import Editor
from viewer.window.editing.tools import TOOLS
from viewer.window.lessons.course import Course
from viewer.window.menus.commands import Menus
from viewer.window.models.director import RESULTS
from viewer.window.models.notes import SceneNotes
from viewer.window.models.player import Player
from viewer.window.panels.busy import Busy
from viewer.window.panels.header import Caption, RadiusScale
from viewer.window.panels.timeline import Timeline
from viewer.window.widgets import Button, Reading, holding, row, set_quietly, slider

PLAY, PAUSE = "▶\ufe0e", "❚❚"  # the selector keeps a triangle from becoming an emoji
SIGNS = {"Step back": "◀\ufe0e|", "Play or pause": PLAY, "Step forward": f"|{PLAY}"}


class Toolbar(QToolBar):
    """Only what the first five minutes need. All else is in the menus."""

    def __init__(self, menus: Menus, editor: Editor) -> None:
        super().__init__("Toolbar", movable=False)
        director = editor.director
        self.director, command, menu = director, menus.command, menus.menu
        self.toggleViewAction().setVisible(False)
        self.algorithm = Button("Algorithm", menu("Algorithm"), "Sampling (1+ε) ▾")
        self.eps, self.eps_reading = slider("ε, the error allowed", 1, 99, 64), Reading("ε = 0.000")
        self.editor, tools = editor, QMenu(self)
        tools.addActions([command(tool) for tool in TOOLS])
        self.tool = Button("Tool", tools, "Select ▾")
        self.tool.setToolTip("What a drag on the picture does")
        self._seed_action = command("Next seed")
        self._group(
            Button("New", command(f"New {DRAWABLE[0].name}")),
            Button("Open", command("Open")),
            Button("Examples ▾", menu("Examples")),
            Button("Export", command("Export")),
        )
        self._group(self.tool, Button("↶", command("Undo")))
        self._group(Button("Show ▾", menu("Show")), Button("Present", command("Present")))
        self._group(self.algorithm, self.eps_reading, self.eps)
        self._seed = self.addWidget(Button("Seed", self._seed_action, "Seed 00 ⟳"))
        self.eps.valueChanged.connect(lambda percent: director.change(eps=percent / 100))
        director.changed.connect(self._follow)
        editor.tool_changed.connect(self._follow)

    def _group(self, *widgets: QWidget) -> None:
        if self.actions():
            self.addSeparator()
        for widget in widgets:
            self.addWidget(widget)

    def _follow(self) -> None:
        settings = self.director.settings
        self.tool.setText(f"{self.editor.tool} ▾")
        self.algorithm.setText(
            f"{'My algorithm' if self.director.own else NAMES[settings.algorithm]} ▾"
        )
        self.eps.setEnabled(not self.director.own)
        self.eps_reading.setText(f" ε = {settings.eps:.3g}")
        set_quietly(self.eps, round(100 * settings.eps))
        seed, is_random = settings.seed, ALGORITHMS[settings.algorithm].takes_samples
        self._seed.setVisible(bool(seed or is_random or self.director.asks))
        self._seed_action.setIconText(f"Seed {seed} ⟳" if seed < 100 else f"{seed} ⟳")


class Header(QToolBar):
    """Beside the toolbar: what is on the stage, and each button only while it is of use."""

    def __init__(
        self,
        course: Course,
        notes: SceneNotes,
        busy: Busy,
        scale: RadiusScale,
        menus: Menus,
        groups: QWidget,
    ) -> None:
        super().__init__("About the view", movable=False)
        self.setObjectName("header")
        self.toggleViewAction().setVisible(False)
        self.course, self.director, self.canvas = course, course.director, course.editor.canvas
        self.scale, self.caption, self.busy = scale, Caption(notes), busy
        self.offer = Button("Try a crowded scene", self._take_offer)
        self.offer.setProperty("primary", True)
        self.repeat = Button("Repeat 1,000 times", menus.command("Repeat 1,000 times"))
        self.back = Button("Back to the run", lambda: self.director.look(RUN))
        self.regions = Button("Regions", lambda: self.director.look(RESULTS))
        self.fit_answer = Button("Fit answer", menus.command("Zoom to the answer"))
        self.fit = Button("Fit all", menus.command("Zoom to fit"))
        buttons = self.offer, self.fit, self.fit_answer, self.repeat, self.back, self.regions
        line = holding(row((self.caption, 1), (busy, 1), groups, scale, *buttons, spacing=4))
        line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.addWidget(line)
        busy.toggled.connect(self.caption.setHidden)
        for signal in self.director.changed, notes.changed:
            signal.connect(self._follow)
        for signal in course.player.changed, self.canvas.navigated:
            signal.connect(self._follow_picture)

    def _follow(self) -> None:
        director = self.director
        inside = director.view not in (RUN, RESULTS) and not director.entry.algorithm
        scene = director.document.scene
        self.caption.has_warnings = director.view != RESULTS
        own = director.own
        hint = f"Edit {own.name} in any editor; saving runs it." if own and not own.pickled else ""
        self.caption.say(scene.kind.noun.fill(director.entry.title) if inside else hint)
        self.back.setVisible(inside)
        self.repeat.setVisible(director.asks and not director.entry.on_drag)
        self.regions.setVisible(director.view == RUN and director.suits_regions)
        self.fit_answer.setVisible(director.view == RUN and director.suits_regions)
        self.scale.setVisible(not inside and bool(scene.origin or scene.geography))
        self._follow_picture()

    def _follow_picture(self) -> None:
        self.offer.setVisible(bool(self.course.player.frame.offer) and not self.course.page)
        self.fit.setVisible(self.canvas.is_moved or self.director.suits_regions)

    def _take_offer(self) -> None:
        """Open the example that shows this step better, in the same view."""
        name, director, view = self.course.player.frame.offer, self.director, self.director.view

        def opened(loaded: Loaded) -> None:
            director.document.open(loaded, EXAMPLES[name][0])
            director.look(view)

        self.course.files.make(partial(example, name), opened)


class Transport(QWidget):
    def __init__(self, appearance: Appearance, menus: Menus, player: Player) -> None:
        super().__init__()
        self.player, self.timeline = player, Timeline(appearance, player)
        self._play = menus.command("Play or pause")
        # The keys turn a lesson's pages too, but these buttons stay in the run.
        within_run = {"Step back": player.back, "Step forward": player.forward}
        buttons = {}
        for name, sign in SIGNS.items():
            command = menus.command(name)
            buttons[name] = button = Button(sign, within_run.get(name, command), "◀◀")
            button.setAccessibleName(name)
            button.setToolTip(command.toolTip())
        play = buttons["Play or pause"]
        play.setProperty("primary", True)
        self._extras: list[QWidget] = [each for each in buttons.values() if each is not play]
        self.place = Reading("step 000 of 000 ", "muted")
        layout = row(*buttons.values(), (self.timeline, 1), self.place, spacing=4)
        self.setLayout(layout)
        layout.setContentsMargins(0, 0, 0, 0)
        player.changed.connect(self._follow)

    def set_brief(self, brief: bool) -> None:
        """A lesson has buttons of its own, so only playing and scrubbing remain."""
        for widget in (*self._extras, self.place):
            widget.setVisible(not brief)

    def _follow(self) -> None:
        player = self.player
        self._play.setIconText(PAUSE if player.playing else PLAY)
        total = "?" if player.secretive else len(player.story or ())
        place = f"{player.step + 1} of {total}" if player.story else ""
        speed = f"\nat {player.speed:g}× speed" if player.speed != 1 else ""
        self.place.setText((f"step {place}" if 0 < len(place) <= 10 else place) + speed)
        self.timeline.setAccessibleDescription(f"step {place}")
