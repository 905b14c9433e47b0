"""The claims made in the stories of the algorithms, and in Predict."""

import math
from functools import lru_cache
from itertools import takewhile

import numpy as np

from algorithms.graphs.bahmani import Weighed
from algorithms.graphs.cuts import Cut
from algorithms.paper.peeling import RoundFailed, RoundStarted
from algorithms.paper.sampling import Sampled, SamplingPlanned
from algorithms.solvers.exact import Bounded
from algorithms.solvers.greedy import Removed
from algorithms.solvers.pruning import Pruned
from tests.viewer.views.claims.checking import claim, densest, just_above, just_below, numbers_in
from tests.viewer.views.claims.inside import fraction
from viewer.marks import Role


def turn(step, *ids):
    """How many earlier steps made one of these claims, or else the same as this one."""
    return sum(each.claim in (ids or [step.claim]) for each in step.earlier())


@claim("answer")
def answer(step):
    due, best = fraction(step.truth, step.having(Role.ANSWER)), step.truth.optimum
    bound, eps = step.source.optimum.upper_bound, step.settings.eps
    factor = {"peel": 2 + eps, "greedy": 2}.get(step.source.algorithm, 1 + eps)
    assert best <= bound
    assert "share" in step.said or due["density"] == best
    assert "promised" not in step.said or due["density"] >= best / factor
    counted = [*step.numbers("edges counted").values(), *step.numbers("disks counted").values()]
    assert counted == [due["edges"], due["size"]]
    assert step.numbers("density")[0].rounds(due["density"])
    assert all(len(tally.keys) == due["edges"] for tally in step.layers("tally"))
    return due | {
        "optimum": best,
        "share": just_below(100 * due["density"] / bound),
        "bound": just_above(bound),
        "surely": 100 * (1 - step.source.options.delta),
        "promised": just_below(100 / factor),
    }


@claim("answer.none")
def no_edges(step):
    assert step.truth.m == 0


# Peeling


def round_of(step):
    number = int(step.frame.values["round"].replace(",", ""))
    return next(each for each in step.every(RoundStarted) if each.number == number)


def in_round(step):
    """A threshold is never rounded across a whole number."""
    start, theta = round_of(step), step.settings.eps / 15
    value = (1 + theta) * step.truth.n * (1 - theta) ** start.number
    estimated = "estimated" in step.frame.layer("numbers").note
    return {
        "round": start.number,
        "threshold": lambda said: said.rounds(value) and math.ceil(said) == math.ceil(value),
        "least": math.ceil(value),
        "a_degree": "an estimated degree" if estimated else "a degree",
        "how": "estimated" if estimated else "counted",
        "left": len(step.in_play),
    }


def below(step):
    return [disk for disk, degree in step.numbers().items() if degree < round_of(step).threshold]


def psi_of(step):
    """No degree up to ψ is estimated."""
    psi, true = step.source.options.psi or math.inf, step.truth.degrees_in(step.in_play)
    assert (np.array(list(step.numbers().values())) == true)[true <= psi].all()
    return psi


@claim("peel.start", "peel.round")
def round_starts(step):
    assert len(step.in_play) == step.truth.n
    assert (step.claim == "peel.start") == (step.before is None)
    return in_round(step) | {"n": step.truth.n}


@claim("peel.all_low", "peel.none_low", "peel.few_low", "peel.low")
def low(step):
    count, size = len(below(step)), len(step.in_play)
    assert step.having(Role.LEAVING).tolist() == below(step)
    amount = "few_low" if count < step.settings.eps / 15 * size else "low"
    assert step.claim == "peel." + {0: "none_low", size: "all_low"}.get(count, amount)
    return in_round(step) | {"low": count}


@claim("peel.removed")
def removed(step):
    gone, code = len(step.before.having(Role.LEAVING)), step.frame.code
    assert np.array_equal(step.in_play, step.before.having(Role.ACTIVE))
    assert code.lines[code.current].strip().startswith("V\t")
    more = " more" * (gone + len(step.in_play) < step.truth.n)
    return in_round(step) | {"gone": gone, "more": more, "psi": psi_of(step)}


@claim("peel.stalled")
def stalled(step):
    due = in_round(step)
    assert np.array_equal(step.having(Role.ANSWER), step.source.result.members)
    assert round_of(step) is step.every(RoundStarted)[-1]
    assert ("low" in step.said) == bool(below(step))
    if due["how"] == "counted" and not below(step):
        assert step.truth.density(step.in_play) >= due["least"] / 2
    return due | {"low": len(below(step))}


@claim("peel.failed")
def failed(step):
    start, theta = round_of(step), step.settings.eps / 15
    passes = list(takewhile(lambda each: round_of(each) is start, step.earlier()))
    highest = max(each.numbers()[disk] for each in passes for disk in below(each))
    last = min(each.last for each in step.every(RoundFailed) if each.last >= start.number)
    assert not len(step.before.having(Role.ACTIVE)) and not len(step.in_play)
    assert (1 + theta) * step.truth.n * (1 - theta) ** last > highest
    assert highest >= step.truth.optimum or "estimated" in step.frame.reason
    return in_round(step) | {"highest": highest, "equal": last - start.number}


# Greedy, cuts and large scenes


@claim("greedy.listed", "narrow.listed", "narrow.start")
def listed(step):
    return fraction(step.truth, step.in_play) | {"m": step.truth.m, "n": step.truth.n}


@claim("greedy.least")
def least(step):
    (leaving,), density = step.having(Role.LEAVING), step.truth.density(step.in_play)
    degree = step.truth.graph[leaving, step.in_play].sum()
    assert degree == step.truth.degrees_in(step.in_play).min()
    assert ("trend" in step.said) == (degree != density)
    amount, trend = ("fewer", "rises") if degree < density else ("more", "falls")
    return {"least": degree, "density": density, "amount": amount, "trend": trend}


@claim("greedy.batch")
def batch(step):
    members, order, degrees = step.in_play, step.every(Removed)[0].order, []
    for disk in order[np.isin(order, step.having(Role.LEAVING))]:
        members = members[members != disk]
        degrees.append(step.truth.graph[disk, members].sum())
    return {"count": len(degrees), "most": max(degrees)}


@claim("cut.guess")
def guess(step):
    """On a large scene, balancing may already have found a denser set than those in play."""
    value = step.every(Cut)[turn(step)].guess
    assert step.truth.density(step.in_play) <= value <= step.truth.optimum
    return {"guess": value}


@claim("cut.beaten")
def beaten(step):
    kept, value = step.having(Role.ANSWER, Role.ACTIVE), step.before.said["guess"]
    gone = np.setdiff1d(step.before.in_play, kept)
    assert step.truth.density(kept) > value and step.truth.keeps_optimum(kept)
    if step.layers("loads"):
        assert step.loads[gone].max() - 1e-9 <= value <= step.loads[kept].min() + 1e-9
    return fraction(step.truth, kept) | {"gone": len(gone)}


@claim("cut.none")
def unbeaten(step):
    assert step.before.said["guess"] == step.truth.optimum
    assert not step.layers("loads") or step.loads.max() <= step.truth.optimum + 1e-9


@claim("narrow.pruned")
def pruned(step):
    kept, gone = step.having(Role.ACTIVE), step.having(Role.LEAVING)
    known = step.truth.density(step.every(Pruned)[turn(step)].best.members)
    assert step.truth.keeps_optimum(kept)
    assert (step.truth.degrees_in(step.in_play)[np.isin(step.in_play, gone)] < known).all()
    return {"gone": len(gone), "left": len(kept), "known": known}


@claim("narrow.bounded")
def bounded(step):
    stage = step.every(Bounded)[turn(step)]
    assert step.truth.optimum <= stage.best.upper_bound
    return {
        "source": stage.samples,
        "lower": just_below(step.truth.density(step.having(Role.ANSWER))),
        "upper": just_above(stage.best.upper_bound),
        "surely": 100 * (1 - step.source.options.delta),
    }


# Sampling


def plan_of(step):
    return step.every(SamplingPlanned)[0]


@claim("sample.degrees")
def degrees(step):
    total = sum(step.numbers().values())
    assert "sum" not in step.said or total == 2 * step.truth.m
    return {"sum": total, "m": total / 2, "psi": psi_of(step)}


@claim("sample.sparse")
def sparse(step):
    assert plan_of(step).samples >= step.truth.m == len(step.frame.layer("sample").keys)
    return {"m": step.truth.m, "draws": plan_of(step).samples}


@claim("draw.disk", "draw.neighbours", "draw.edge")
def draw(step):
    number, pieces = turn(step), step.numbers("strip")
    disk, exact = step.every(Sampled)[0].u[number], plan_of(step).exact
    near, own, total = step.truth.neighbours(disk), pieces[disk], sum(pieces.values())
    piece = step.frame.layer("picked")
    assert step.having(Role.FOCUS).tolist() == piece.keys.tolist() == [disk]
    assert piece.at.x < step.frame.layer("dart").at.x < piece.to.x
    if step.claim == "draw.neighbours":
        assert np.array_equal(step.having(Role.RELATED), near)
        assert sorted(step.frame.layer("spokes").to.disks) == near.tolist()
        assert ("own" in step.said) != exact
    assert "m" not in step.said or (exact and own == len(near))
    chance = {"own": own, "sum": total, "count": len(near), "one_in": total * len(near) / own}
    word = "degree" if exact else "estimated degree"
    return chance | {"draw": number + 1, "m": step.truth.m, "degree": word}


@claim("sample.batch", "sample.complete")
def drawn(step):
    (done,), r = step.numbers("twin title").values(), step.H.sum() / 2
    if step.claim == "sample.complete":
        assert done == r and (r > step.truth.m) == (step.frame.offer == "crowded")
    return {"done": done, "r": r, "m": step.truth.m}


# The solver on H, also where the scene's own graph stands in for H


@lru_cache(1)
def _densest(matrix, n):
    return densest(np.frombuffer(matrix, int).reshape(n, n))


def best_in_h(step):
    return _densest(step.H.tobytes(), step.truth.n)


def density_in_h(step):
    members = step.having(Role.ANSWER)
    return step.H[np.ix_(members, members)].sum() / 2 / len(members)


def largest_load(step):
    """The solver rounds each share up, so its bound may be a little higher."""
    assert best_in_h(step) <= step.loads.max() + 1e-9
    return just_above(step.loads.max(), 0.01)


def pass_shown(step):
    """Tests whether the loads are those of the solver after so many passes."""
    passes, beads = step.every(Weighed) or step.source, step.frame.layer("beads")
    shown = 0.5 + (0.5 - beads.at.along) / 0.66
    return lambda number: (
        number <= len(passes)
        and (np.isin(shown.round(6), passes[number - 1].shares.round(6)).all())
    )


@claim("solve.split", "solve.bound")
def split(step):
    assert np.allclose(step.loads, step.H.sum(axis=1) / 2)
    return {"upper": largest_load(step)}


@claim("solve.flow", "solve.still")
def flow(step):
    assert np.allclose(step.loads, step.before.loads) == (step.claim == "solve.still")
    return {"passes": pass_shown(step), "upper": step.loads.max()}


@claim("solve.rank")
def rank(step):
    return {"size": len(step.having(Role.ANSWER))}


@claim("solve.pass")
def bounds(step):
    lower, ratio = just_below(density_in_h(step)), step.H.sum() / 2 / step.truth.m
    return {"number": pass_shown(step), "lower": lower, "upper": largest_load(step), "ratio": ratio}


@claim("solve.solved")
def solved(step):
    density, passes = density_in_h(step), step.every(Weighed)
    assert "share" in step.said or density == best_in_h(step)
    share = just_below(100 * density / passes[-1].upper)
    return {"density": density, "upper": largest_load(step), "passes": len(passes), "share": share}


# Predict. A verdict follows its question, and has the disks that were chosen as its source.


@claim("ask.leaving", "ask.fails", "ask.degree", "ask.densest")
def asked(step):
    assert not step.layers("rings")
    assert not {meter.label for meter in step.frame.meters} & {"Optimum", "Promised"}
    return {"bar": in_round(step)["threshold"]} if "bar" in step.said else {}


@claim("marked.leaving")
def marked_leaving(step):
    numbers, low = step.before.numbers(), below(step.before)
    assert set(step.having(Role.ANSWER)) == set(low) & set(step.source)
    stays = [numbers[disk] for disk in step.source if disk in numbers and disk not in low]
    due = {"low": len(low), "size": len(numbers), "yours": lambda degree: degree in stays}
    return asked(step.before) | due


@claim("marked.fails")
def marked_fails(step):
    assert np.array_equal(step.frame.layer("shapes").role, step.before.frame.layer("shapes").role)
    return asked(step.before)


@claim("marked.degree")
def marked_degree(step):
    """Where the numbers are hidden, counting the lines gives the right answer."""
    members = step.before.in_play
    counted = dict(zip(members, step.truth.degrees_in(members), strict=True))
    degrees = step.before.numbers() or counted
    best = (max if step.settings.algorithm == "sample" else min)(degrees.values())
    yours = degrees.get(step.source[0], -1)
    assert (step.source[0] in step.having(Role.ANSWER)) == (yours == best)
    return {"best": best, "sum": sum(degrees.values()), "yours": yours}


@claim("marked.densest")
def marked_densest(step):
    due, best = fraction(step.truth, step.source), step.truth.optimum
    size = numbers_in(step.frame.values["optimum_size"])[0]
    share = just_below(100 * due["density"] / best)
    return due | {"share": share, "optimum": best, "best_size": size, "best_edges": best * size}
