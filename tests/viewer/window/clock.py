"""The window's time in tests. It passes only when told to, so a busy machine changes nothing."""

import sys

from PySide6.QtCore import QAbstractAnimation, QTimer
from shiboken6 import isValid

State = QAbstractAnimation.State


class Clock:
    """Drives all animations, and stands in for `QTimer` and `time` in the window's modules."""

    def __init__(self, monkeypatch):
        self.now = 0  # in milliseconds
        self.due = {}  # the time at which each running timer fires
        self._animations = []
        stand_ins = {"QTimer": _timer_class(self), "time": self}
        for name, module in list(sys.modules.items()):
            if name.startswith("viewer.window"):
                for attribute in stand_ins.keys() & vars(module).keys():
                    monkeypatch.setattr(module, attribute, stand_ins[attribute])
        self._take_over_animations(monkeypatch)

    def monotonic(self):
        return self.now / 1000

    def advance(self, ms, after_each=lambda: None):
        """Fire the timers that fall due, in order."""
        end = self.now + ms
        while (timer := self._next_timer()) and self.due[timer] <= end:
            self._move_to(self.due.pop(timer))
            if not timer.isSingleShot():
                timer.start()
            timer.timeout.emit()
            after_each()
        self._move_to(end)

    def _next_timer(self):
        self.due = {timer: time for timer, time in self.due.items() if isValid(timer)}
        return min(self.due, key=self.due.get, default=None)

    def _move_to(self, time):
        elapsed, self.now = time - self.now, time
        for animation in self._animations:
            if elapsed and isValid(animation) and animation.state() == State.Running:
                animation.setCurrentTime(animation.currentTime() + elapsed)

    def _take_over_animations(self, monkeypatch):
        """Qt leaves a paused animation alone, so each is paused, and reported as running."""
        start, state = QAbstractAnimation.start, QAbstractAnimation.state

        def start_paused(animation):
            start(animation)
            animation.pause()
            if animation not in self._animations:
                self._animations.append(animation)

        def reported_state(animation):
            return State.Stopped if state(animation) == State.Stopped else State.Running

        monkeypatch.setattr(QAbstractAnimation, "start", start_paused)
        monkeypatch.setattr(QAbstractAnimation, "state", reported_state)


def _timer_class(clock):
    class Timer(QTimer):
        def start(self, ms=None):
            self.setInterval(self.interval() if ms is None else ms)
            clock.due[self] = clock.now + self.interval()

        def stop(self):
            clock.due.pop(self, None)

        def isActive(self):
            return self in clock.due

        @staticmethod
        def singleShot(ms, parent, call):
            timer = Timer(parent)
            timer.setSingleShot(True)
            timer.timeout.connect(call)
            timer.start(ms)

    return Timer
