"""Which step of a story is on screen, and the motion between steps."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEasingCurve, QObject, QTimer, QVariantAnimation, Signal

from viewer.marks.frame import Frame
from viewer.render.blend import Blend
from viewer.scene import Scene
from viewer.views.sketch import sketch
from viewer.views.story import Story
from viewer.window.models.worker import Worker, message_of

STEP_MS, TRANSITION_MS = 1800, 400
SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0)


class Player(QObject):
    """While there is no story, as during a rerun, `step` is the one to go to when it comes.

    A negative step counts from the end.
    """

    changed = Signal()  # the frame, the story, or whether it plays
    moved = Signal()  # the blend

    def __init__(self, parent: QObject, scene: Scene) -> None:
        super().__init__(parent)
        self.scene, self.frame = scene, sketch(scene)
        self.blend = Blend.still(self.frame)
        self.story: Story | None = None
        self.step, self.speed, self.playing = 0, 1.0, False
        self.gate: Callable[[], bool] = lambda: True  # may hold back a step forward
        self.secretive = False  # in Predict: nothing may tell of the steps to come
        self.limits: Callable[[int], range] | None = None  # the steps allowed, given their number
        self.worker = Worker(self)
        self._clock = QTimer(self, singleShot=True)
        self._clock.timeout.connect(self._tick)
        self._motion = QVariantAnimation(self)
        self._motion.setEasingCurve(QEasingCurve.Type.InOutQuad)
        self._motion.valueChanged.connect(self._move)
        self._motion.finished.connect(self._rest)

    @property
    def steps(self) -> range:
        """Those that can be shown. A slider always has all its positions."""
        count = len(self.story) if self.story else 0
        limited = self.limits if self.story and not self.story.is_slider else None
        return limited(count) if limited else range(count)

    @property
    def at_end(self) -> bool:
        return self.step == (self.steps[-1] if self.story else -1)

    @property
    def moving(self) -> bool:
        return self._motion.state() == QVariantAnimation.State.Running

    def suspend(self, step: int) -> None:
        """The story is out of date."""
        self.worker.drop()
        self.story, self.step = None, step
        self.changed.emit()

    def hold(self, scene: Scene, frame: Frame) -> None:
        """Show a frame at once."""
        self.scene, self.frame = scene, frame
        self._rest()
        self.changed.emit()

    def load(self, scene: Scene, story: Story) -> None:
        step = self.step + len(story) if self.step < 0 else self.step
        self.story = story
        self.step = self._allowed(step)
        self._make_frame(story, partial(self.hold, scene))
        self.play(self.playing and not self.at_end)

    def fade_to(self, frame: Frame, backwards: bool = False) -> None:
        self.worker.drop()
        self._motion.stop()
        self._ends = (frame, self.frame) if backwards else (self.frame, frame)
        self.frame = frame
        self._motion.setKeyValues([(0, float(backwards)), (1, float(not backwards))])
        self._motion.setDuration(round(TRANSITION_MS / max(self.speed, 0.5)))
        self._motion.start()
        self._move(float(backwards))
        self.changed.emit()

    def play(self, playing: bool = True) -> None:
        self.playing = playing
        self._clock.start(round(STEP_MS / self.speed)) if playing else self._clock.stop()
        self.changed.emit()

    def toggle(self) -> None:
        if self.playing:
            self.play(False)
            return
        if self.at_end:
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
        if not self.at_end and self.gate():
            self.go(self.step + 1)

    def back(self) -> None:
        self.go(self.step - 1 if self.step else 0)

    def next_round(self) -> None:
        if self.story:
            self.go(self.story.next_chapter(self.step))

    def previous_round(self) -> None:
        if self.story:
            self.go(self.story.previous_chapter(self.step))

    def _show(self, step: int) -> None:
        if self.story is None:
            self.step = step
        elif (step := self._allowed(step)) != self.step:
            backwards, self.step = step < self.step, step
            fade = partial(self.fade_to, backwards=backwards)
            self._make_frame(
                self.story, partial(self.hold, self.scene) if self.story.is_slider else fade
            )

    def _allowed(self, step: int) -> int:
        return min(max(step, self.steps[0]), self.steps[-1])

    def _make_frame(self, story: Story, show: Callable[[Frame], None]) -> None:
        if not story.slow:
            show(story.frame(self.step))
            return

        def failed(error: Exception) -> None:
            self.play(False)
            show(replace(sketch(self.scene, with_edges=False), reason=message_of(error)))

        self.worker.submit("Preparing the step", partial(story.frame, self.step), show, failed)
        self.changed.emit()

    def _tick(self) -> None:
        if self.story and not (self.at_end or self.worker.job) and self.gate():
            self._show(self.step + 1)
        self.play(self.playing and not (self.story and self.at_end))

    def _move(self, t: float) -> None:
        if self.moving:
            self.blend = Blend(*self._ends, t)
            self.moved.emit()

    def _rest(self) -> None:
        self._motion.stop()
        self.blend = Blend.still(self.frame)
        self.moved.emit()
