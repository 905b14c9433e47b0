"""How a scene is being solved and shown; saved with it."""

from dataclasses import dataclass

from algorithms import solver

ALGORITHMS = tuple(solver.ALGORITHMS)
DRAWS_PER_DISK = 10  # the most that are drawn by default, and what files before version 3 draw


@dataclass(frozen=True)
class Settings:
    """`samples` overrides `draws_per_disk`. Sizes that are None get the teaching defaults."""

    algorithm: str = "peel"
    eps: float = 0.5
    seed: int = 0
    step: int = 0
    provable: bool = False
    psi: int | None = None
    samples: int | None = None
    draws_per_disk: int | None = None
