"""How a scene is being solved and shown; saved with it."""

from dataclasses import dataclass

from algorithms import solver

ALGORITHMS = tuple(solver.ALGORITHMS)


@dataclass(frozen=True)
class Settings:
    """Where `psi` or `samples` is None, the window picks a teaching size."""

    algorithm: str = "peel"
    eps: float = 0.5
    seed: int = 0
    step: int = 0
    provable: bool = False
    psi: int | None = None
    samples: int | None = None
