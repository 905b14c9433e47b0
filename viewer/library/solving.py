"""The library's solvers: those of `algorithms`, or the user's own, with table rows in results."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

import algorithms
from algorithms.arrays import Ints
from algorithms.solver import ALGORITHMS
from algorithms.steps import Options, Step, last_result
from viewer.files.rows.checks import warnings_about
from viewer.library.own import OwnAlgorithm, own_steps
from viewer.library.shapes import SceneShapes, ShapeSet, as_shape_set

Seed = int | np.random.Generator | None
_MAX_PRINTED = 10  # members
# The options used besides psi and samples, where these are not eps, seed and delta.
# Exact needs a seed only to prune a large scene.
_USED = {"exact": ("seed",), "greedy": ()}


@dataclass(frozen=True, eq=False, repr=False)
class Result(algorithms.Result):
    """A dense subset. `members` index the shapes, and `rows` the table that they came from.

    `edges` counts the touching pairs among them, and `density` is edges per member. No subset is
    denser than `upper_bound`, with probability `confidence`; both are None if nothing was proven.
    """

    rows: Ints

    def __repr__(self) -> str:
        return f"Result({', '.join(f'{name}={text}' for name, text in self._texts().items())})"

    def _repr_html_(self) -> str:
        cells = '<tr><th>{}</th><td style="text-align: left">{}</td></tr>'
        return f"<table>{''.join(cells.format(*row) for row in self._texts().items())}</table>"

    def _texts(self) -> dict[str, str]:
        bound = self.upper_bound
        return {
            "density": f"{self.density:.7g}",
            "edges": str(self.edges),
            "members": _abridged(self.members),
            "rows": _abridged(self.rows),
            "upper_bound": "None" if bound is None else f"{bound:.7g}",
            "confidence": str(self.confidence),
        }


def densest(
    shapes: ShapeSet,
    algorithm: str | OwnAlgorithm = "auto",
    *,
    eps: float = Options.eps,
    seed: Seed = 0,
    delta: float = Options.delta,
    psi: int | None = None,
    samples: int | None = None,
) -> Result:
    """Find a subset of the shapes with the most touching pairs per member.

    With d the optimum, the density found is d for "exact", at least d/2 for "greedy", and with
    probability 1 − delta at least d/(1+eps) for "auto" and "sample" and d/(2+eps) for "peel".
    `psi` and `samples` replace the estimator's limit and the number of drawn edges that the proofs
    need. An algorithm of your own takes the shapes, and yields sets of indices.
    """
    shapes = as_shape_set(shapes)
    options = _options(algorithm, eps=eps, seed=seed, delta=delta, psi=psi, samples=samples)
    result = last_result(_steps(shapes, algorithm, options))
    _warn_about(shapes, [result])
    return _with_rows(shapes, result)


def trace(
    shapes: ShapeSet,
    algorithm: str | OwnAlgorithm = "auto",
    *,
    eps: float = Options.eps,
    seed: Seed = 0,
    delta: float = Options.delta,
    psi: int | None = None,
    samples: int | None = None,
) -> Iterator[Step]:
    """Yield the steps of `densest` as they happen. The last one is its result."""
    shapes = as_shape_set(shapes)
    options = _options(algorithm, eps=eps, seed=seed, delta=delta, psi=psi, samples=samples)
    steps = _steps(shapes, algorithm, options)
    return (_with_rows(shapes, s) if isinstance(s, algorithms.Result) else s for s in steps)


def regions(
    shapes: ShapeSet,
    count: int,
    algorithm: str = "auto",
    *,
    eps: float = Options.eps,
    seed: Seed = 0,
    delta: float = Options.delta,
    psi: int | None = None,
    samples: int | None = None,
) -> list[Result]:
    """Find up to `count` crowded regions: connected, and with no shape in common.

    The first is the largest connected part of the densest subset. It is removed, and so on.
    """
    if callable(algorithm):
        raise TypeError("regions() takes only the built-in algorithms")
    shapes = as_shape_set(shapes)
    options = _options(algorithm, eps=eps, seed=seed, delta=delta, psi=psi, samples=samples)
    found = algorithms.regions(shapes._plain(), count, algorithm, **vars(options))
    _warn_about(shapes, found)
    return [_with_rows(shapes, region) for region in found]


def pairs(shapes: ShapeSet, method: str = "index") -> Ints:
    """The touching pairs, as rows u < v in ascending order. "decomposition" is section 2.2."""
    return algorithms.pairs(as_shape_set(shapes)._plain(), method)


def whole_seed(seed: Seed) -> int:
    """An integer seed: a random one for None, or one drawn from a Generator."""
    if seed is None or isinstance(seed, np.random.Generator):
        return int(np.random.default_rng(seed).integers(2**63))
    return seed


def require_algorithm(algorithm: object) -> None:
    if not (callable(algorithm) or (isinstance(algorithm, str) and algorithm in ALGORITHMS)):
        names = ", ".join(ALGORITHMS)
        raise ValueError(f"algorithm must be a function or one of {names}, but is {algorithm!r}")


def ignored(algorithm: object, given: Mapping[str, Any]) -> list[str]:
    """The options that are not at their defaults, and that the algorithm would ignore."""
    used: list[str] = []
    if isinstance(algorithm, str):
        entry = ALGORITHMS[algorithm]
        used += _USED.get(algorithm, ("eps", "seed", "delta"))
        used += ["psi"] * entry.takes_psi + ["samples"] * entry.takes_samples
    changed = (name for name, value in given.items() if value not in (None, getattr(Options, name)))
    return [name for name in changed if name not in used]


def _options(algorithm: str | OwnAlgorithm, **given: Any) -> Options:
    require_algorithm(algorithm)
    options = Options(**given | {"seed": whole_seed(given["seed"])})
    who = repr(algorithm) if isinstance(algorithm, str) else "your own algorithm"
    for name in ignored(algorithm, given):
        warnings.warn(f"{who} ignores {name}", stacklevel=3)
    return options


def _steps(shapes: ShapeSet, algorithm: str | OwnAlgorithm, options: Options) -> Iterator[Step]:
    if isinstance(algorithm, str):
        return algorithms.trace(shapes._plain(), algorithm, **vars(options))
    return own_steps(algorithm, shapes)


def _warn_about(shapes: ShapeSet, results: list[algorithms.Result]) -> None:
    if isinstance(shapes, SceneShapes):
        for warning in warnings_about(shapes._scene, results):
            warnings.warn(str(warning), stacklevel=3)


def _with_rows(shapes: ShapeSet, found: algorithms.Result) -> Result:
    rows = shapes.rows[found.members]
    return Result(found.members, int(found.edges), found.upper_bound, found.confidence, rows)


def _abridged(values: Ints) -> str:
    if len(values) <= _MAX_PRINTED:
        return str(values.tolist())
    return f"[{', '.join(map(str, values[:5]))}, ... {len(values)} in all]"
