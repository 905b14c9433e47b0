"""Keeps the story in step with the scene and the settings, by rerunning whenever they change."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypedDict

import numpy as np
from PySide6.QtCore import QObject, Signal

from algorithms import Result
from algorithms.arrays import Ints
from algorithms.shapes.boxes import BoxShapes
from algorithms.shapes.disks import DiskShapes
from viewer.library.own import Program
from viewer.marks import Frame
from viewer.scene import Settings
from viewer.views.facts import SceneFacts
from viewer.views.runs.own import own_run
from viewer.views.sketch import MAX_COUNTED, MAX_LIVE, in_place_of, sketch
from viewer.views.story import Query, Story, StoryStep
from viewer.views.table import RUN, VIEWS, View, follows_drags
from viewer.window.models.document import Document
from viewer.window.models.live import LiveOptimum
from viewer.window.models.player import Player, StepTarget
from viewer.window.models.worker import Worker, message_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

MAX_FOR_TEACHING = 20_000  # a file with more disks opens with the quickest algorithm
RESULTS = "results"  # a view that `results/` fills
FOR_RESULTS = Settings("auto", eps=0.03, provable=True)
START = StepTarget(0)


class SettingsChange(TypedDict, total=False):
    algorithm: str
    eps: float
    seed: int
    provable: bool
    psi: int | None
    samples: int | None
    draws_per_disk: int | None


class Runner(QObject):
    """Holds the settings and the view, and builds their story for the player."""

    changed = Signal()  # the settings, the view, or what is shown

    def __init__(self, parent: QObject, document: Document, player: Player) -> None:
        super().__init__(parent)
        self.document, self.player, self.worker = document, player, Worker(self)
        self.settings, self.view, self.query = Settings(), RUN, Query()
        # The user's own algorithm. It is not in `settings`, so no scene or lesson can name one.
        self.program: Program | None = None
        self._facts: SceneFacts | None = None
        self._before_results: Settings | None = None  # restored for a scene without settings
        self.failed = False
        self._run_position = START  # where the run was left for another view
        self.live = LiveOptimum(self, document)
        self.live.changed.connect(self._show_live)
        document.opened.connect(self._opened)
        document.edited.connect(self.refresh)
        document.previewed.connect(self._previewed)
        document.selected.connect(self._show_live)
        self.worker.noticed.connect(self._show_waiting)

    @property
    def facts(self) -> SceneFacts | None:
        """The facts about the current scene, or None if they are not computed yet."""
        current = self._facts and self._facts.scene is self.document.scene
        return self._facts if current else None

    @property
    def entry(self) -> View:
        """The current view's entry in `VIEWS`. The results view uses the run's."""
        return VIEWS.get(self.view, VIEWS[RUN])

    @property
    def own(self) -> Program | None:
        """The user's algorithm, if there is one and the current view is the run."""
        return self.program if self.view == RUN else None

    @property
    def takes_query(self) -> bool:
        """Whether the view is about one disk, which a click chooses."""
        return self.entry.on_click is not None

    @property
    def answer(self) -> Result | None:
        """The result of the run on screen, if it has any members."""
        result = self.player.story.result if self.player.story else None
        return result if result and len(result.members) else None

    @property
    def to_save(self) -> Settings:
        step = self.player.step if self.view == RUN else self._run_position.step
        return replace(self.settings, step=max(step, 0))

    @property
    def suits_regions(self) -> bool:
        """Whether the scene is data, such as a table or a map, and not a drawing."""
        scene = self.document.scene
        is_table = scene.origin and not scene.origin.table.is_drawing
        return bool(is_table or scene.geography or len(scene) > MAX_COUNTED or self.view == RESULTS)

    @property
    def is_about_regions(self) -> bool:
        """Whether the scene opened on its regions, or shows them now."""
        return self._before_results is not None or self.view == RESULTS

    def near(self, x: float, y: float, r: float) -> Ints:
        """The shapes within r of a point."""
        return self._objects().near(x, y, r)

    def neighbours(self, disk: int) -> Ints:
        disks = self.document.scene.disks
        x, y, r = disks.x[disk], disks.y[disk], disks.r[disk]
        near = self.near(x, y, r + 1e-12 * (abs(x) + abs(y) + r))  # a box's centre is rounded
        return np.extract(self._objects().touching(disk, near) & (near != disk), near)

    def change(self, **settings: "Unpack[SettingsChange]") -> None:
        """Rerun with these settings. The step is kept, unless the algorithm or view changes."""
        self.settings = replace(self.settings, **settings)
        if "algorithm" in settings:
            self.program = None
            self._restart(RESULTS if self.view == RESULTS else RUN)
        elif self.takes_query and "seed" not in settings:
            self.look(RUN)
        else:
            self.refresh()

    def run_own(self, program: Program) -> None:
        self.program = program
        self._restart(RUN)

    def revise(self, program: Program) -> None:
        """Use a new version of the user's algorithm, and stay at the matching step."""
        self.program = program
        if self.own:
            self.refresh()

    def look(self, view: str, query: Query | None = None, settings: Settings | None = None) -> None:
        """Switch to a view, at `settings.step`. Without settings, the run resumes where it was."""
        if settings:
            self._run_position = START
        elif self.view == RUN:
            self._run_position = self.player.place
        self.view, self.query, self.settings = view, query or Query(), settings or self.settings
        if algorithm := self.entry.algorithm:
            self.settings, self.program = replace(self.settings, algorithm=algorithm), None
        if settings:
            self.rerun(StepTarget(settings.step))
        else:
            self.rerun(self._run_position if view == RUN else START, at_opening=view != RUN)

    def set_query_psi(self, psi: int) -> None:
        self.query = replace(self.query, psi=psi)
        self.refresh()

    def drag(self, point: tuple[float, float]) -> None:
        """Move the query. Its story is built at once, to keep up with the pointer."""
        if (on_drag := self.entry.on_drag) and self.player.story and (facts := self.facts):
            self.query = on_drag(self.query, point)
            self._interrupt()
            self._show(self.entry.build(facts, self.settings, self.query))

    def click(self, disk: int) -> None:
        if on_click := self.entry.on_click:
            self.query = on_click(self.query, disk)
            self.refresh()

    def refresh(self) -> None:
        """Build the story again, and stay at the matching position."""
        self.rerun(self.player.place)

    def rerun(self, place: StepTarget = START, at_opening: bool = False) -> None:
        """Rebuild the story and go to `place`, or if `at_opening` to the story's opening step."""
        scene, known = self.document.scene, self.facts
        view, settings, query, own = self.view, self.settings, self.query, self.own
        self._invalidate(place)
        if self.entry.live:
            self.live.trouble = ""
            self._show_live()
            return
        self.live.forget()
        if view == RESULTS:
            return
        if self.player.scene is not scene:
            self._hold(sketch(scene, with_edges=len(scene) <= MAX_LIVE))

        def run() -> Story:
            facts = known or SceneFacts(scene)
            if scene is self.document.scene:  # a cancelled run may get here after a later one
                self._facts = facts
            return own_run(facts, own).story() if own else VIEWS[view].build(facts, settings, query)

        self.worker.submit("Solving", run, partial(self._show, at_opening=at_opening), self._failed)

    def expect_scene(self, coming: bool) -> None:
        """While a file is read, make an empty canvas say so, and not invite drawing."""
        if len(scene := self.document.scene):
            return
        if coming:
            self._invalidate(START)
            frame = sketch(scene).saying(headline="Reading the file…", reason="Esc stops it.")
            self.player.hold(scene, frame)
        else:
            self.rerun()

    def _objects(self) -> DiskShapes | BoxShapes:
        """The shapes to query: indexed once the facts are ready, and until then scanned in full."""
        return self.facts.objects if self.facts else self.document.scene.disks.in_blocks()

    def _restart(self, view: str) -> None:
        self.look(view, settings=replace(self.settings, step=0))

    def _invalidate(self, place: StepTarget) -> None:
        self.worker.drop()
        self.failed = False
        self.player.suspend(place)
        self.changed.emit()

    def _interrupt(self) -> None:
        self.player.play(False)
        self._invalidate(self.player.place)

    def _show(self, story: Story, at_opening: bool = False) -> None:
        step = self.player.place.step_in(story)
        if self.entry.algorithm:  # this view is only a jump to a step of the run
            self.view, step = RUN, max(step, story.start)
        elif self.own and story.start:  # the user's algorithm failed: show the error
            step = story.start
        elif at_opening:
            step = step or story.opening  # unless the user has stepped meanwhile
        self.player.load(self.document.scene, story, step)
        if story.improve:
            self.worker.submit("Measuring", story.improve, self._show, self._failed)
        self.changed.emit()

    def _show_live(self) -> None:
        if self.entry.live:
            frame = self.live.frame(self.settings.eps)
            self.player.load(self.document.scene, Story([StoryStep.of("live", frame)]))

    def _failed(self, error: Exception) -> None:
        self.failed = True
        self.player.suspend(self.player.place)
        self.player.play(False)
        self._show_message(
            "There is nothing to step through.", f"{message_of(error)} F9 runs it again."
        )

    def _show_waiting(self, is_slow: bool) -> None:
        """If the run is slow, replace the previous run's frame, which is out of date."""
        if is_slow and not self.player.story:
            self._show_message("Working…", "You can pan and zoom meanwhile. Esc stops the run.")

    def _show_message(self, headline: str, reason: str) -> None:
        frame = sketch(self.document.scene, with_edges=False)
        self._hold(frame.saying(headline=f"{frame.headline} {headline}", reason=reason))

    def _hold(self, frame: Frame) -> None:
        """Show a frame until the story comes."""
        self.player.hold(self.document.scene, in_place_of(frame, self.player.frame))

    def _opened(self) -> None:
        """An imported table opens on its regions, and anything else on the first step of a run."""
        loaded, origin = self.document.loaded, self.document.scene.origin
        if self.document.path:  # a saved scene opens with its own algorithm
            self.program = None
        last = self._before_results or self.settings
        settings = replace(last, step=0, samples=None, draws_per_disk=None)
        is_imported = origin and not (loaded.settings or origin.table.is_drawing)
        self._before_results = settings if is_imported or loaded.on_regions else None
        self.player.play(False)
        if self._before_results:
            self.look(RESULTS, settings=loaded.settings or FOR_RESULTS)
            return
        if len(loaded.scene) > MAX_FOR_TEACHING:
            settings = replace(settings, algorithm="auto", eps=min(settings.eps, 0.03))
        self.look(RUN, settings=loaded.settings or settings)

    def _previewed(self) -> None:
        """In the middle of a drag, show the story only if it is quick to build."""
        scene = self.document.scene
        self._interrupt()
        self._show_live()
        if self.entry.live or self.view == RESULTS:
            return
        story = None
        if not self.own and follows_drags(scene, self.view, self.settings):
            with suppress(ValueError):  # the view has nothing to show of this scene
                story = self.entry.build(SceneFacts(scene), self.settings, self.query)
        self._show(story) if story else self._hold(sketch(scene))
