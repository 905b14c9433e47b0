"""The motion between two frames: a pure function of them and a time."""

from dataclasses import dataclass, replace
from typing import TypeVar

from algorithms.arrays import Floats
from viewer.marks.frame import Frame, Meter, Picture

Time = TypeVar("Time", float, Floats)
JUMP_SECONDS = 0.5


@dataclass(frozen=True)
class Transition:
    """t runs from 0 at `before` to 1 at `after`, and back down for a step back.

    Between adjacent steps the motion is `staged`: it follows the later frame's keyframes and
    timings. In a jump between other steps, everything moves at once.
    """

    before: Frame
    after: Frame
    t: float
    staged: bool = True

    @staticmethod
    def still(frame: Frame) -> "Transition":
        return Transition(frame, frame, 1.0)

    @property
    def nearest(self) -> Frame:
        return self.after if self.t >= 0.5 else self.before

    @property
    def pictures(self) -> tuple[Picture, ...]:
        return self.before, *(self.after.keyframes if self.staged else ()), self.after

    @property
    def seconds(self) -> float:
        return sum(each.seconds for each in self.pictures[1:]) if self.staged else JUMP_SECONDS

    def leg(self) -> tuple[Picture, Picture, float]:
        """The two pictures that t lies between, and the fraction of the way between them."""
        if not self.staged or not 0 < self.t < 1:
            return self.before, self.after, self.t
        pictures, at = self.pictures, 1
        left = self.t * self.seconds  # seconds since pictures[at - 1]
        while at < len(pictures) - 1 and left > pictures[at].seconds:
            left, at = left - pictures[at].seconds, at + 1
        return pictures[at - 1], pictures[at], min(left / pictures[at].seconds, 1)

    def cards(self, frame: Frame) -> Frame:
        """`frame`, which is `before` or `after`, with its code line and meters interpolated.

        The line moves first, since it is the cause, and the meters last. Only a meter's bar is
        interpolated: its text is the old value or the new one.
        """
        if not 0 < self.t < 1:
            return frame
        early, late = eased(min(4 * self.t, 1)), eased(max(3 * self.t - 2, 0))
        code, start, end = frame.code, self.before.code, self.after.code
        if start.lines == end.lines and start.current is not None and end.current is not None:
            code = replace(code, current=start.current + (end.current - start.current) * early)
        old, new = ({m.label: m for m in each.meters} for each in (self.before, self.after))
        meters = (_blend(old.get(m.label, m), new.get(m.label, m), late) for m in frame.meters)
        return replace(frame, code=code, meters=tuple(meters))


def eased(t: Time) -> Time:
    """Smoothstep: slow at 0 and at 1."""
    return t * t * (3 - 2 * t)


def _blend(old: Meter, new: Meter, t: float) -> Meter:
    nearest = new if t >= 0.5 else old
    return replace(nearest, value=old.value + (new.value - old.value) * t, text=nearest.reading)
