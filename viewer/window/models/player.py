"""Which step of a story is on screen, and the motion between steps."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, QVariantAnimation, Signal

from viewer.marks import Frame, Transition
from viewer.scene import Scene
from viewer.views.sketch import sketch
from viewer.views.story import Story, StoryStep
from viewer.window.models.worker import Worker, message_of

REST_MS = 1500  # the pause after a step's motion, for reading
BACKWARDS_SPEED = 1.6
SNAP = 0.1  # scrubbing snaps to a step within this fraction of a step
SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0)


class StepTarget(NamedTuple):
    """Where to go in a story that is still to be built. A negative step counts from the end."""

    step: int = 0
    bookmark: StoryStep | None = None  # from an earlier story; its match overrides `step`

    def step_in(self, story: Story) -> int:
        if self.bookmark:
            return story.matching(self.bookmark)
        return self.step + len(story) if self.step < 0 else self.step


class Player(QObject):
    """While there is no story, as during a rerun, `step` is the one to go to when it comes.

    `frame` is where the `transition` is heading.
    """

    changed = Signal()  # the frame, the story or `playing` has changed
    moved = Signal()  # the transition has changed

    def __init__(self, parent: QObject, scene: Scene) -> None:
        super().__init__(parent)
        self.scene, self.frame = scene, sketch(scene)
        self.transition = Transition.still(self.frame)
        self.story: Story | None = None
        self.step, self.speed, self.playing = 0, 1.0, False
        self.reduced_motion = False
        self.gate: Callable[[], bool] = lambda: True  # returns False to block a step forward
        self.hides_future = False  # true in Predict, where later steps must not be revealed
        self.limits: Callable[[int], range] | None = None  # the steps allowed, given their number
        self.worker = Worker(self)
        # The step to return to after a rerun. It is kept until the user steps, even if a story
        # has no match, so that dragging a disk away and back returns to the same step.
        self._bookmark: StoryStep | None = None
        self._shown_step = 0  # the step of `frame`, which lags while a slow one is made
        self._frames: Callable[[int], Frame] = lambda _: self.frame
        self._step_timer = QTimer(self, singleShot=True)
        self._step_timer.timeout.connect(self._tick)
        self._motion = QVariantAnimation(self)
        self._motion.valueChanged.connect(self._move)
        self._motion.finished.connect(self._end_motion)

    @property
    def steps(self) -> range:
        """The steps that can be shown. `limits` does not apply to a slider story."""
        count = len(self.story) if self.story else 0
        limited = self.limits if self.story and not self.story.is_slider else None
        return limited(count) if limited else range(count)

    @property
    def at_end(self) -> bool:
        return self.step == (self.steps[-1] if self.story else -1)

    @property
    def moving(self) -> bool:
        return self._motion.state() == QVariantAnimation.State.Running

    @property
    def position(self) -> float:
        """The current step, which is fractional during a motion."""
        motion = self.transition
        if not (motion.staged and self._shown_step == self.step):
            return self.step
        return self.step + motion.t - (motion.after is self.frame)

    @property
    def place(self) -> StepTarget:
        """The position to return to after a rerun."""
        current = self.story.steps[self.step] if self.story else None
        return StepTarget(self.step, self._bookmark or current)

    def suspend(self, place: StepTarget) -> None:
        """Drop the outdated story, and remember where to resume in the next one."""
        self.worker.drop()
        self.story, (self.step, self._bookmark) = None, place
        self.changed.emit()

    def hold(self, scene: Scene, frame: Frame) -> None:
        """Show a frame at once."""
        self.scene, self.frame = scene, frame
        self._end_motion()
        self.changed.emit()

    def load(self, scene: Scene, story: Story, step: int = 0) -> None:
        """Show a new story. If the scene is the same, the marks animate to their new positions."""
        self.story, self._frames = story, lru_cache(4)(story.frame)
        self.step = self._shown_step = self._clamp_step(step)
        self._make_frame(self.move_to if scene is self.scene else partial(self.hold, scene))
        self.play(self.playing and not self.at_end)

    def move_to(self, frame: Frame, by: int = 0, speedup: float = 1) -> None:
        """Animate to a frame `by` steps away. For ±1, the step's own staged motion is used."""
        self.worker.drop()
        self._motion.stop()
        ends = (frame, self.frame) if by < 0 else (self.frame, frame)
        last = self.transition
        start = last.t if (last.before, last.after) == ends and last.t < 1 else float(by < 0)
        self.transition, self.frame = Transition(*ends, start, abs(by) == 1), frame
        seconds = self.transition.seconds * (start if by < 0 else 1 - start)
        if self.reduced_motion or not seconds:
            self._end_motion()
        else:
            speedup *= self.speed * (BACKWARDS_SPEED if by < 0 else 1)
            self._motion.setKeyValues([(0, start), (1, float(by >= 0))])
            self._motion.setDuration(math.ceil(1000 * seconds / speedup))
            self._motion.start()
            self.moved.emit()
        self.changed.emit()

    def scrub(self, position: float) -> None:
        """Stop between two steps, at that point of the motion."""
        if not self.story or self.story.slow or self.reduced_motion:
            self.go(round(position))
            return
        self.play(False)
        position = min(max(position, self.steps[0]), self.steps[-1])
        later = math.ceil(position - SNAP)
        t = min((position - later + 1 - SNAP) / (1 - 2 * SNAP), 1)
        self.step = self._shown_step = later
        self._bookmark = None
        self.frame = self._frames(later)
        self.transition = Transition(
            self._frames(later - 1) if t < 1 else self.frame, self.frame, t
        )
        self.halt(t)
        self.changed.emit()

    def halt(self, t: float) -> None:
        """Freeze the motion at fraction `t`."""
        self._motion.stop()
        self.transition = replace(self.transition, t=t)
        self.moved.emit()

    def play(self, playing: bool = True) -> None:
        self.playing = playing
        self._schedule_next_step()
        self.changed.emit()

    def toggle(self) -> None:
        if self.playing:
            self.play(False)
        elif self.at_end and not self._is_halted:
            self.first()
            self.play(not self.at_end)
        else:
            self.playing = True
            self._tick()

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        self.play(self.playing)

    def go(self, step: int) -> None:
        self.play(False)
        self._show(step)

    def first(self) -> None:
        self.go(0)

    def last(self) -> None:
        self.go(len(self.story) - 1 if self.story else -1)

    def forward(self) -> None:
        if self._is_halted:
            self.go(self.step)
        elif not self.at_end and self.gate():
            self.go(self.step + 1)

    def back(self) -> None:
        self.go(self.step - 1 if self.step else 0)

    def next_round(self) -> None:
        if self.story:
            self.go(self.story.next_chapter(self.step))

    def previous_round(self) -> None:
        if self.story:
            self.go(self.story.previous_chapter(self.step))

    @property
    def _is_halted(self) -> bool:
        """Whether scrubbing has left it in mid-motion."""
        return self.story is not None and self.transition.t < 1 and not self.moving

    def _speedup(self) -> float:
        return self.story.steps[self.step].speedup if self.story and self.playing else 1

    def _show(self, step: int) -> None:
        if (step := self._clamp_step(step)) != self.step:
            self.step, self._bookmark = step, None
            if self.story:
                self._make_frame(self._move_to_step)
        elif self._is_halted:
            self.frame = self.transition.before
            self.move_to(self.transition.after, 1)

    def _move_to_step(self, frame: Frame) -> None:
        by, self._shown_step = self.step - self._shown_step, self.step
        self.move_to(frame, by, self._speedup())

    def _clamp_step(self, step: int) -> int:
        return min(max(step, self.steps[0]), self.steps[-1]) if self.story else step

    def _make_frame(self, show: Callable[[Frame], None]) -> None:
        if not (self.story and self.story.slow):
            show(self._frames(self.step))
            return

        def failed(error: Exception) -> None:
            self.play(False)
            show(sketch(self.scene, with_edges=False).saying(reason=message_of(error)))

        self.worker.submit("Preparing the step", partial(self._frames, self.step), show, failed)
        self.changed.emit()

    def _schedule_next_step(self) -> None:
        """While playing, start the timer for the next step once the motion has ended."""
        if self.playing and not self.moving:
            self._step_timer.start(round(REST_MS / self.speed / self._speedup()))
        else:
            self._step_timer.stop()

    def _tick(self) -> None:
        if self._is_halted:
            self._show(self.step)
        elif self.story and not (self.at_end or self.worker.job) and self.gate():
            self._show(self.step + 1)
        self.play(self.playing and not (self.story and self.at_end))

    def _move(self, t: float) -> None:
        if self.moving:
            self.transition = replace(self.transition, t=t)
            self.moved.emit()

    def _end_motion(self) -> None:
        self._motion.stop()
        self.transition = Transition.still(self.frame)
        self._schedule_next_step()
        self.moved.emit()
