"""The claims made by the Why views, with the arguments that stand beside their pictures."""

import math

import numpy as np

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
