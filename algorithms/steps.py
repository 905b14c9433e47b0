"""What every algorithm takes and what it yields."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np

from algorithms.arrays import Ints

MIN_EPS = 1e-100  # a smaller ε changes no answer, and would underflow


@dataclass(frozen=True)
class Options:
    eps: float = 0.1
    seed: int = 0
    delta: float = 1e-6
    psi: int | None = None
    samples: int | None = None

    def __post_init__(self) -> None:
        _require_fraction("eps", self.eps)
        _require_fraction("delta", self.delta)
        require_whole("seed", self.seed, least=0)
        for name, size in (("psi", self.psi), ("samples", self.samples)):
            if size is not None:
                require_whole(name, size, least=1)

    @property
    def confidence(self) -> float:
        """1 − δ, never rounded up to a certainty."""
        return min(1 - float(self.delta), math.nextafter(1, 0))


class Step:
    """One thing that an algorithm did. Each algorithm defines its own frozen kinds."""


@dataclass(frozen=True, eq=False)
class Result(Step):
    """A dense subset, and a bound on how dense any subset can be. It is the last step of a run.

    `members` are ascending indices, and `edges` is the exact number of touching pairs among them.
    The optimum is at most `upper_bound` with probability `confidence`; both are None where a small
    `psi` voided the proof.
    """

    members: Ints
    edges: int
    upper_bound: float | None
    confidence: float | None

    @property
    def density(self) -> float:
        """Edges per member; 0 for the empty set."""
        return self.edges / max(len(self.members), 1)


@dataclass(frozen=True, eq=False)
class Kept(Step):
    """The best answer so far, for a long run that may be cancelled."""

    best: Result


def no_edges() -> Result:
    """The answer of every algorithm where no two objects touch."""
    return Result(np.arange(0), 0, 0.0, 1.0)


def last_result(steps: Iterator[Step]) -> Result:
    result = deque(steps, maxlen=1).pop()
    assert isinstance(result, Result)
    return result


def _require_fraction(name: str, value: object) -> None:
    if not (isinstance(value, Real) and 0 < float(value) < 1):
        raise ValueError(f"{name} must lie strictly between 0 and 1, but is {value!r}")


def require_whole(name: str, value: object, least: int) -> None:
    if not (isinstance(value, Integral) and int(value) >= least):
        raise ValueError(f"{name} must be a whole number of at least {least}, but is {value!r}")
