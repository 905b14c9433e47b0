"""A moment between two frames."""

from dataclasses import dataclass

from viewer.marks.frame import Frame


@dataclass(frozen=True)
class Blend:
    """t runs from 0 at the earlier frame to 1 at the later one, and back down for a step back."""

    earlier: Frame
    later: Frame
    t: float

    @staticmethod
    def still(frame: Frame) -> "Blend":
        return Blend(frame, frame, 1.0)

    @property
    def nearest(self) -> Frame:
        return self.later if self.t >= 0.5 else self.earlier

    @property
    def parts(self) -> list[tuple[Frame, float]]:
        """The frames that show, each with its weight."""
        both = (self.earlier, 1 - self.t), (self.later, self.t)
        return [(frame, weight) for frame, weight in both if weight > 0]
