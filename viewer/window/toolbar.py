"""The rows of buttons above and below the stage."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QWidget

from algorithms.solver import ALGORITHMS
from viewer.files import Loaded
from viewer.files.examples import EXAMPLES, example
from viewer.scene import Scene
from viewer.scene.figures import DRAWABLE
from viewer.views.runs.table import NAMES
from viewer.views.table import RUN
from viewer.window.appearance import Appearance
from viewer.window.editing.editor import Editor
from viewer.window.editing.tools import TOOLS
from viewer.window.lessons.course import Course
from viewer.window.menus.commands import Menus
from viewer.window.models.notes import SceneNotes
from viewer.window.models.player import Player
from viewer.window.models.runner import RESULTS
from viewer.window.panels.busy import Busy
from viewer.window.panels.caption import Caption
from viewer.window.panels.knobs import RadiusScale, eps_knob
from viewer.window.panels.timeline import Timeline
from viewer.window.widgets import Button, Reading, holding, row

PLAY, PAUSE = "▶\ufe0e", "❚❚"  # U+FE0E keeps the triangle from becoming an emoji
WELCOME = "New here? Take Learn ▸ The full course. Or press Space."


class Toolbar(QToolBar):
    """Only what the first five minutes need. All else is in the menus."""

    def __init__(self, menus: Menus, editor: Editor) -> None:
        super().__init__("Toolbar", movable=False)
        self.toggleViewAction().setVisible(False)
        self.editor, self.runner = editor, editor.runner
        command, menu, tools = menus.command, menus.menu, QMenu(self)
        tools.addActions([command(tool) for tool in TOOLS])
        self.tool = Button("Tool", tools, "Select ▾", tip="What a drag on the picture does")
        self.algorithm = Button("Algorithm", menu("Algorithm"), "Sampling (1+ε) ▾")
        self.eps, self._next_seed = eps_knob(self.runner), command("Next seed")
        self.eps.slider.setFixedWidth(64)
        self.eps.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self._group(
            Button("New", command(f"New {DRAWABLE[0].name}")),
            Button("Open", command("Open")),
            Button("Examples ▾", menu("Examples")),
            Button("Export", command("Export")),
        )
        self._group(self.tool, Button("↶", command("Undo")))
        self._group(Button("Show ▾", menu("Show")), Button("Present", command("Present")))
        self._group(self.algorithm, self.eps)
        self._seed = self.addWidget(Button("Seed", self._next_seed, "Seed 00 ⟳"))
        self.runner.changed.connect(self._follow)
        editor.tool_changed.connect(self._follow)

    def _group(self, *widgets: QWidget) -> None:
        if self.actions():
            self.addSeparator()
        for widget in widgets:
            self.addWidget(widget)

    def _follow(self) -> None:
        runner = self.runner
        algorithm, seed = runner.settings.algorithm, runner.settings.seed
        self.tool.setText(f"{self.editor.tool} ▾")
        self.algorithm.setText(f"{'My algorithm' if runner.own else NAMES[algorithm]} ▾")
        self.eps.setEnabled(not runner.own)
        is_random = ALGORITHMS[algorithm].takes_samples or runner.takes_query
        self._seed.setVisible(bool(seed or is_random))
        self._next_seed.setIconText(f"Seed {seed} ⟳" if seed < 100 else f"{seed} ⟳")


class Header(QToolBar):
    """The bar beside the toolbar: the scene's caption, and buttons shown only when they apply."""

    def __init__(
        self, course: Course, notes: SceneNotes, busy: Busy, menus: Menus, groups: QWidget
    ) -> None:
        super().__init__("About the view", movable=False)
        self.toggleViewAction().setVisible(False)
        self.course, self.runner, self.canvas = course, course.runner, course.editor.canvas
        self.scale, self.caption, self.busy = RadiusScale(course.document), Caption(notes), busy
        self._welcomed: Scene | None = None  # the first scene, until the user does anything
        self.offer = Button("Try a crowded scene", self._take_offer, primary=True)
        self.fit = Button("Fit all", menus.command("Zoom to fit"))
        self.fit_answer = Button("Fit answer", menus.command("Zoom to the answer"))
        self.repeat = Button("Repeat 1,000 times", menus.command("Repeat 1,000 times"))
        self.back = Button("Back to the run", lambda: self.runner.look(RUN))
        self.regions = Button("Regions", menus.command("Find the regions"))
        buttons = self.offer, self.fit, self.fit_answer, self.repeat, self.back, self.regions
        line = holding(row((self.caption, 1), (busy, 1), groups, self.scale, *buttons, spacing=4))
        line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.addWidget(line)
        busy.toggled.connect(self.caption.setHidden)
        for signal in self.runner.changed, notes.changed:
            signal.connect(self._follow)
        for signal in course.player.changed, self.canvas.navigated:
            signal.connect(self._follow_picture)

    def welcome(self) -> None:
        """Tell a new user how to begin, until they step, edit or open another scene."""
        self._welcomed = self.course.document.scene
        self._follow()

    def _follow(self) -> None:
        runner, scene, own = self.runner, self.runner.document.scene, self.runner.own
        is_side_view = runner.view not in (RUN, RESULTS) and not runner.entry.algorithm
        self.caption.has_warnings = runner.view != RESULTS
        if is_side_view:
            self.caption.say(scene.kind.noun.fill(runner.entry.title))
        elif own and not own.pickled:
            self.caption.say(f"Edit {own.name} in any editor; saving runs it.")
        else:
            self.caption.say(WELCOME if self._welcomed is scene else "")
        self.back.setVisible(is_side_view)
        self.repeat.setVisible(runner.takes_query and not runner.entry.on_drag)
        for button in self.regions, self.fit_answer:
            button.setVisible(runner.view == RUN and runner.suits_regions)
        self.scale.setVisible(not is_side_view and bool(scene.origin or scene.geography))
        self._follow_picture()

    def _follow_picture(self) -> None:
        player = self.course.player
        self.offer.setVisible(bool(player.frame.offer) and not self.course.page)
        self.fit.setVisible(self.canvas.is_moved or self.runner.suits_regions)
        if self._welcomed and (player.step or player.scene is not self._welcomed):
            self._welcomed = None
            self._follow()

    def _take_offer(self) -> None:
        """Open the example that shows this step better, in the same view."""
        name, runner, view = self.course.player.frame.offer, self.runner, self.runner.view

        def opened(loaded: Loaded) -> None:
            runner.document.open(loaded, EXAMPLES[name][0])
            runner.look(view)

        self.course.files.make(partial(example, name), opened)


class Transport(QWidget):
    def __init__(self, appearance: Appearance, menus: Menus, player: Player) -> None:
        super().__init__()
        self.player, self.timeline = player, Timeline(appearance, player)
        self._play = menus.command("Play or pause")

        def stepper(name: str, sign: str, step: Callable[[], None]) -> Button:
            """A button that only steps the run. The command of that name also turns pages."""
            button = Button(sign, step, "◀◀", tip=menus.command(name).toolTip())
            button.setAccessibleName(name)
            return button

        back = stepper("Step back", "◀\ufe0e|", player.back)
        forward = stepper("Step forward", f"|{PLAY}", player.forward)
        play = Button(PLAY, self._play, "◀◀", primary=True)
        self.place = Reading("step 000 of 000 ", "muted")
        self._extras = back, forward, self.place
        self.setLayout(row(back, play, forward, (self.timeline, 1), self.place, spacing=4))
        player.changed.connect(self._follow)

    def set_brief(self, brief: bool) -> None:
        """A lesson has buttons of its own, so only playing and scrubbing remain."""
        for widget in self._extras:
            widget.setVisible(not brief)

    def _follow(self) -> None:
        player = self.player
        self._play.setIconText(PAUSE if player.playing else PLAY)
        total = "?" if player.hides_future else len(player.story or ())
        place = f"{player.step + 1} of {total}" if player.story else ""
        speed = f"\nat {player.speed:g}× speed" if player.speed != 1 else ""
        self.place.setText((f"step {place}" if 0 < len(place) <= 10 else place) + speed)
        self.timeline.setAccessibleDescription(f"step {place}")
