"""The way in: choose an algorithm and an index, and run."""

from collections import deque
from collections.abc import Callable, Iterator

from algorithms.beyond.auto import auto
from algorithms.beyond.exact import exact
from algorithms.beyond.greedy import greedy
from algorithms.paper.peeling import peel
from algorithms.paper.reporting import Objects
from algorithms.paper.sampling import sample
from algorithms.shapes.blocks import SmallScene
from algorithms.shapes.compiled.index import LargeScene
from algorithms.shapes.disks import Disks, is_small
from algorithms.steps import Options, Result, Step

# Up to these sizes, NumPy has the answer about as soon as the compiled code has loaded.
SMALL_DISKS, SMALL_PAIRS = 20_000, 300_000

ALGORITHMS: dict[str, Callable[[Objects, Options], Iterator[Step]]] = {
    "auto": auto,
    "peel": peel,
    "sample": sample,
    "greedy": greedy,
    "exact": exact,
}


def densest(
    disks: Disks,
    algorithm: str = "auto",
    *,
    eps: float = 0.1,
    seed: int = 0,
    delta: float = 1e-6,
    psi: int | None = None,
    samples: int | None = None,
) -> Result:
    """Find a subset of the disks with the most touching pairs per member.

    With d the optimum, the density found is d for "exact", at least d/2 for "greedy", and with
    probability 1 − delta at least d/(1+eps) for "auto" and "sample" and d/(2+eps) for "peel".
    `psi` and `samples` replace the estimator's limit and the number of drawn edges that the proofs
    need. The same seed gives the same run.

    >>> result = densest(Disks([40, 0, 1.5, 0.7], [40, 0, 0, 1.2], [1, 1, 1, 1]))
    >>> result.members.tolist(), result.edges, result.density
    ([1, 2, 3], 3, 1.0)

    Har-Peled and Rahul, "Approximating Densest Subgraph in Geometric Intersection Graphs",
    STACS 2025.
    """
    steps = trace(disks, algorithm, eps=eps, seed=seed, delta=delta, psi=psi, samples=samples)
    return last_result(steps)


def trace(
    disks: Disks,
    algorithm: str = "auto",
    *,
    eps: float = 0.1,
    seed: int = 0,
    delta: float = 1e-6,
    psi: int | None = None,
    samples: int | None = None,
) -> Iterator[Step]:
    """Yield the steps of `densest` as they happen. The last one is its result."""
    if not isinstance(disks, Disks):
        raise TypeError(f"disks must be Disks(x, y, r), but is a {type(disks).__name__}")
    if algorithm not in ALGORITHMS:
        raise ValueError(f"algorithm must be one of {', '.join(ALGORITHMS)}, but is {algorithm!r}")
    options = Options(eps, seed, delta, psi, samples)

    def steps() -> Iterator[Step]:  # bad arguments fail at once, but work waits for the first step
        yield from ALGORITHMS[algorithm](as_objects(disks), options)

    return steps()


def as_objects(disks: Disks) -> SmallScene | LargeScene:
    """The disks, with the kind of index that suits their size."""
    return SmallScene(disks) if is_small(disks, SMALL_DISKS, SMALL_PAIRS) else LargeScene(disks)


def last_result(steps: Iterator[Step]) -> Result:
    result = deque(steps, maxlen=1).pop()
    assert isinstance(result, Result)
    return result
