"""The claims made by the Why views, with the arguments that stand beside their pictures."""

import math

import numpy as np
from scipy.stats import binom

from algorithms import densest, trace, work
from algorithms.paper.peeling import RoundStarted
from algorithms.paper.sampling import Sampled
from tests.viewer.views.claims.checking import claim, just_above, just_below, numbers_in
from tests.viewer.views.claims.inside import fraction
from viewer.marks import Role


def statements(step):
    return [numbers_in(text) for text in step.frame.layer("statements").text]


def bands(step):
    """The places of the low ends, of what was found, of the optimum, and of the high ends."""
    spans = step.frame.layer("bands")
    found, best = (m.at.x for m in step.frame.layers if m.name.endswith((" found", " optimum")))
    assert (spans.at.x <= found + 1e-9).all() and (found <= best).all()
    assert (best <= spans.to.x).all()
    return spans.at.x, found, best, spans.to.x


def highest(truth):
    return max(t for t in range(truth.n) if len(truth.peeled(t)))


@claim("lemma.weak", "lemma.none", "lemma.optimum")
def lemma(step):
    members, (weakest,), truth = step.in_play, step.having(Role.LEAVING, Role.FOCUS), step.truth
    now, rest = fraction(truth, members), fraction(truth, members[members != weakest])
    least = truth.degrees_in(members).min()
    assert (step.claim == "lemma.weak") == (rest["density"] > now["density"])
    assert step.claim != "lemma.optimum" or now["density"] == truth.optimum
    for said, due in zip(statements(step), (now.values(), [least], rest.values()), strict=True):
        assert all(number.rounds(value) for number, value in zip(said, due, strict=True))
    return now | {"least": least}


@claim("survivors.all", "survivors.some", "survivors.none", "halves")
def survivors(step):
    truth, t, k = step.truth, int(step.frame.values["threshold"]), highest(step.truth)
    left, best = truth.peeled(t), step.frame.layer("rings").keys
    kept, safe = np.isin(best, left).sum(), t <= math.ceil(truth.optimum)
    assert np.array_equal(step.in_play, left)
    assert step.claim in (
        "halves",
        f"survivors.{'all' if safe else 'some' if len(left) else 'none'}",
    )
    assert kept == len(best) or not safe
    assert truth.density(left) >= t / 2 if len(left) else truth.optimum <= t - 1
    held, upper = min(t, k), max(t - 1, k)
    assert statements(step) == [[upper], [held, 2]]
    due = held / 2, truth.density(truth.peeled(held)), truth.optimum, upper
    assert np.allclose(np.hstack(bands(step)) * (k + 1), due)
    assert (2 in numbers_in(step.frame.layer("conclusion").text[0])) == (held == upper)
    least = truth.degrees_in(left).min(initial=truth.n)
    assert all(len(own.keys) == least for own in step.layers("own halves"))
    counts = {"left": len(left), "kept": kept, "size": len(best), "least": least}
    return counts | {"t": t, "upper": t - 1, "density": truth.density(left)}


@claim("shortcut.none", "shortcut.steps", "shortcut.estimates", "shortcut.stop")
def shortcut(step):
    truth, eps, k = step.truth, step.settings.eps, highest(step.truth)
    theta, factors = eps / 15, [numbers_in(t)[-1] for t in step.frame.layer("band labels").text]
    assert factors[0] == 2 and factors == sorted(factors) and factors[-1] <= 2 + eps
    assert (np.diff(bands(step)[0]) < 0).all()
    assert step.numbers("found")[0].rounds(truth.density(step.in_play))
    threshold, degrees = (1 + theta) * truth.n * (1 - theta), truth.degrees_in(step.in_play)
    while threshold > k:
        threshold *= 1 - theta
    members = truth.peeled(k if step.claim == "shortcut.none" else threshold)
    if step.claim == "shortcut.stop":
        run = list(trace(truth.scene.disks.shapes, "peel", eps=eps, seed=step.settings.seed))
        threshold = [each for each in run if isinstance(each, RoundStarted)][-1].threshold
        members = run[-1].members
    assert np.array_equal(step.in_play, members)
    doubtful, low = (degrees * (1 - theta) < threshold).sum(), (degrees < threshold).sum()
    marked = {"shortcut.estimates": doubtful, "shortcut.stop": low}.get(step.claim, 0)
    assert len(step.having(Role.LEAVING)) == marked
    counts = {"theta": 100 * theta, "highest": k, "doubtful": doubtful, "low": low}
    return counts | {
        "threshold": threshold,
        "rounds": math.ceil(math.log(1e-6 / (1 + theta), 1 - theta)),
        "passes": math.ceil(math.log(1e-6, 1 - theta)) + 1,
    }


@claim("solve.order", "solve.prefix")
def ranked(step):
    marks = step.frame.layer("numbers")
    places = dict(zip(marks.at.disks, map(float, marks.text), strict=True))
    order = np.array(sorted(places, key=places.get))
    assert np.array_equal(order, step.source[-1].order)
    assert np.array_equal(step.frame.layer("loads").keys, order[step.truth.degrees[order] > 0])
    found = step.having(Role.ANSWER)
    if step.claim == "solve.prefix":
        fronts = [step.truth.density(order[: k + 1]) for k in range(len(order))]
        assert set(found) == set(order[: len(found)]) and fronts[len(found) - 1] == max(fronts)
    return fraction(step.truth, found)


@claim("enough")
def enough(step):
    truth, (r,) = step.truth, step.numbers("twin title").values()
    found, title = step.having(Role.ANSWER, name="nodes"), "Density that H suggests"
    assert len(step.frame.layer("edges").keys) == truth.m
    assert (r > truth.m) == ("m" in step.said) == (step.frame.offer == "crowded")
    run = trace(truth.scene.disks.shapes, "sample", **options(step), samples=int(r))
    sample = next(each for each in run if isinstance(each, Sampled))
    inside = (np.isin(sample.u, found) & np.isin(sample.v, found)).sum()
    off = abs(inside / len(found) * truth.m / r - truth.density(found))
    dots = [step.frame.layer(f"{title} {name}").at for name in ("sets", "optimum", "found")]
    x, y = (np.hstack([getattr(at, axis) for at in dots]) for axis in "xy")
    errors = np.abs(step.read(f"{title} y", y) - step.read(f"{title} x", x))
    assert y[-1] == 1 or math.isclose(errors[-1], off, abs_tol=1e-6)
    off_the_scale = (y == 1).any()
    return {
        "part": 100 * r / truth.m,
        "share": just_below(100 * truth.density(found) / truth.optimum),
        "error": just_above(max(errors.max(), off), 100 * off_the_scale),
        "m": truth.m,
    }


def options(step):
    return {"eps": step.settings.eps, "seed": step.settings.seed}


@claim("growth.edges")
def growing(step):
    n, m = step.truth.n, step.truth.m
    assert len(step.frame.layer("edges").keys) == m
    assert statements(step) == [[np.size(step.truth.scene.columns())], [m], [math.comb(n, 2)]]
    return {"n": n, "m": m}


@claim("growth.draws")
def draws(step):
    truth, shapes, r = step.truth, step.truth.scene.disks.shapes, 10 * step.truth.n
    run, best = list(trace(shapes, "sample", **options(step), samples=r)), densest(shapes, "exact")
    sample = next(each for each in run if isinstance(each, Sampled))
    got = (np.isin(sample.u, best.members) & np.isin(sample.v, best.members)).sum()
    share = just_below(100 * truth.density(run[-1].members) / truth.optimum)
    assert np.allclose(
        [m.value for m in step.frame.meters], (truth.optimum, got / len(best.members))
    )
    return {"m": truth.m, "r": r, "share": share, "least": 10, "got": got / len(best.members)}


@claim("growth.savings")
def savings(step):
    due, sizes = {"m": step.truth.m}, {"psi": 8, "samples": 10 * step.truth.n}
    for name, algorithm in ("listing", "greedy"), ("sampling", "sample"), ("peeling", "peel"):
        with work.counting() as tally:
            densest(step.truth.scene.disks.shapes, algorithm, **options(step), **sizes)
        due[name] = tally.queries + tally.pairs
        _, dot = step.layers(f"Counted work {name}")
        assert math.isclose(step.read("Counted work y", dot.at.y), due[name])
    return due


def powers(step, name):
    """The powers of ten that are written at the tips of the bars."""
    lowered = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
    return np.array([int(text[2:].translate(lowered)) for text in step.layers(name)[0].text])


@claim("union.sets", "union.chance", "union.few", "union.enough")
def union(step):
    n, eps, sizes = step.truth.n, step.settings.eps, step.frame.layer("sets").keys
    sets, error = powers(step, "sets tips"), 5 / 6 * eps / (1 + eps)
    counts = np.array([math.comb(n, k) for k in sizes])
    assert ((10.0 ** (sets - 1) < counts) & (counts <= 10.0**sets)).all()
    if step.claim == "union.sets":
        return {"n": n, "pairs": math.comb(n, 2)}
    r, chances = int(numbers_in(step.frame.values["draws"])[0]), powers(step, "chances tips")
    # The likeliest to fool are sets as dense as the optimum, in a scene whose optimum is m/n.
    most = binom.logsf(np.floor((1 + error) * r * sizes / n), r, sizes / n) / math.log(10)
    assert (most <= chances).all()
    if step.claim != "union.chance":
        dots = step.frame.layer("union products")
        assert np.array_equal(dots.role == Role.LEAVING, sets + chances >= 0)
        assert (step.claim == "union.enough") == (np.sum(10.0 ** (sets + chances)) < 0.5)
    is_last = step.frame.values["draws"] == step.frame.values["provable_draws"]
    assert step.claim == "union.enough" or not is_last
    return {"r": r, "error": 100 * error}


@claim("fair.cells", "fair.biased", "fair.mended")
def fairness(step):
    cells = [marks.keys for marks in step.layers("shapes") if marks.role == Role.RELATED]
    near = step.truth.neighbours(step.truth.degrees.argmax())
    assert np.array_equal(np.sort(np.concatenate(cells)), near)
    sizes = [len(cell) for cell in cells if len(cell)]
    heights = np.array([bars.to.y for bars in step.layers("chances")])
    if step.claim != "fair.cells":
        tries = np.maximum(sizes, max(sizes) * (step.claim == "fair.mended")) * len(cells)
        labels = [marks.text[0] for marks in step.frame.layers if marks.name.startswith("chance ")]
        assert labels == [f"1/{each}" for each in tries]
        assert np.allclose(heights * tries, heights[0] * tries[0])
    return {"degree": len(near), "cells": len(cells), "short": min(sizes), "long": max(sizes)}
