"""The claims of the decomposition, the reporter and the running times."""

import math
from itertools import combinations

import numpy as np

from algorithms.paper.sampling import provable_samples
from tests.viewer.views.claims.checking import claim
from viewer.marks import Role

# Section 2.2


def gaps(step, x, y):
    """From a point to each circle, and negative inside."""
    cx, cy, r = step.truth.scene.columns()
    return np.hypot(cx - x, cy - y) - r


def nested(step):
    """The pairs that surely are nested, and those that may be: tangent ones can go either way."""
    x, y, r = step.truth.scene.columns()
    spare = [
        abs(r[u] - r[v]) - math.hypot(x[u] - x[v], y[u] - y[v])
        for u, v in combinations(range(len(r)), 2)
    ]
    return np.greater(spare, 1e-6).sum(), np.greater(spare, -1e-6).sum()


def shown(step, name):
    return sum(len(marks.keys) for marks in step.layers(name))


def more(step, name):
    return shown(step, name) - shown(step.before, name)


@claim("pairs.question", "pairs.arcs", "reporter.question", "work.scene", "work.pass")
def sizes(step):
    n = step.truth.n
    return {"n": n, "tests": n * (n - 1) / 2, "arcs": 2 * n}


@claim("pairs.extreme", "pairs.crossing", "pairs.again", "pairs.walls")
def wall(step):
    at, marked = step.frame.layer("walls up").at, step.having(Role.ANSWER)
    assert np.allclose(gaps(step, at.x[-1], at.y[-1])[marked], 0, atol=1e-6)
    due = {"walls": more(step, "walls up"), "new": more(step, "found")}
    if step.claim != "pairs.walls":
        assert len(marked) == 1 + (step.claim != "pairs.extreme")
        assert (due["walls"], due["new"]) == (1, step.claim == "pairs.crossing")
        is_left = at.x[-1] < step.truth.scene.disks.x[marked[0]]
        due["side"] = "leftmost" if is_left else "rightmost"
    return due


def cells(step):
    return 1 + 4 * step.truth.n + 3 * shown(step, "crossings")


@claim("pairs.cells")
def decomposition(step):
    crossings = shown(step, "crossings")
    return {"walls": 2 * step.truth.n + crossings, "cells": cells(step), "crossing": crossings / 2}


@claim("pairs.scan", "pairs.scans")
def scan(step):
    end, listed = step.frame.layer("end"), step.having(Role.ANSWER)
    gap = gaps(step, end.at.x[0], end.at.y[0])
    assert {*np.flatnonzero(gap < -1e-6), *end.keys} <= {*listed} <= {*np.flatnonzero(gap < 1e-6)}
    assert ("others" in step.said) == (len(listed) > 1 and step.claim == "pairs.scan")
    return {
        "others": len(listed) - 1,
        "new": more(step, "found"),
        "scans": lambda scans: 1 < scans < step.truth.n,
    }


@claim("pairs.answer")
def all_pairs(step):
    m, crossing, (least, most) = step.truth.m, shown(step, "crossings") / 2, nested(step)
    assert shown(step, "edges") == shown(step, "found") == m
    assert least <= m - crossing <= most
    assert sum(s.said.get("scans", s.claim == "pairs.scan") for s in step.earlier()) == step.truth.n
    return {"m": m, "crossing": crossing, "nested": m - crossing, "cells": cells(step)}


# The reporter. The source is its limit.


def query(step):
    """The distances from its centre, and its neighbours."""
    rim, centre = step.layers("query")
    gap = gaps(step, centre.at.x, centre.at.y)
    return gap, np.flatnonzero(gap <= rim.to.x - centre.at.x)


@claim("reporter.growing", "reporter.diagram")
def diagram(step):
    """Each point of a finished border is as near to two disks as to any, or on the frame."""
    fronts, (x, y, r) = step.frame.layer("fronts"), step.truth.scene.columns()
    if step.claim == "reporter.diagram":
        at, (left, low, right, high) = fronts.at, step.truth.scene.disks.frame(0.025)
        nearest = np.sort(gaps(step, at.x[:, None], at.y[:, None]))
        on_frame = np.abs([at.x - left, at.x - right, at.y - low, at.y - high]).min(axis=0) < 1e-6
        assert (on_frame | np.isclose(nearest[:, 0], nearest[:, 1])).all()
    x, y, r = np.unique([x, y, r], axis=1)
    inside = np.hypot(x - x[:, None], y - y[:, None]) <= r - r[:, None]
    return {"cells": (inside.sum(axis=1) == 1).sum()}


@claim("reporter.meet", "reporter.limit", "reporter.end")
def nearest_first(step):
    (gap, near), ranks = query(step), step.numbers()
    listed, last = step.having(Role.RELATED), step.having(Role.LEAVING)
    assert np.allclose(gap[sorted(ranks, key=ranks.get)], np.sort(gap)[: len(ranks)])
    assert set(listed) <= set(near)
    if step.claim == "reporter.limit":
        assert len(listed) == step.source < len(near)
    elif step.claim != "reporter.meet":
        assert len(listed) == len(near) <= step.source
        assert len(last) == ("first miss" in step.frame.headline) == (len(near) < step.truth.n)
    return {"met": len(ranks), "degree": len(near), "limit": step.source}


@claim("reporter.root", "reporter.boxes", "reporter.ring", "reporter.misses", "reporter.liu")
def kd_tree(step):
    _, near = query(step)
    boxes = [marks.role for marks in step.frame.layers if marks.name.startswith("box ")]
    tested = step.having(Role.RELATED, Role.LEAVING, name="copies")
    if step.claim == "reporter.boxes":
        assert np.array_equal(step.having(Role.RELATED, name="copies"), near)
    elif step.claim != "reporter.root":
        assert not len(near)
    skipped = boxes.count(Role.NOTE)
    return {"n": step.truth.n, "degree": len(near), "tested": len(tested), "skipped": skipped}


# Where the time goes


def every_round(step):
    """Section 4.1 with no round skipped: the threshold of each, and the sizes of its passes."""
    truth, theta, rounds = step.truth, step.settings.eps / 15, []
    while True:
        L, threshold = np.arange(truth.n), (1 + theta) * truth.n * (1 - theta) ** (len(rounds) + 1)
        rounds.append((threshold, sizes := []))
        while len(L):
            low = truth.degrees_in(L) < threshold
            sizes.append(len(L))
            if low.sum() < theta * len(L):
                return rounds
            L = L[~low]


@claim("work.round", "work.sum", "work.rounds")
def passes(step):
    rounds, theta, n = (
        [sizes for _, sizes in every_round(step)],
        step.settings.eps / 15,
        step.truth.n,
    )
    most = max(rounds, key=sum)
    counts = [meter.value for meter in step.frame.meters]
    assert counts == [n, sum(most), sum(map(sum, rounds))][: len(counts)]
    bound = math.log(n) / theta if step.claim == "work.rounds" else n / theta
    return {
        "number": rounds.index(most) + 1,
        "passes": len(most),
        "queries": sum(most),
        "theta": theta,
        "most": lambda said: abs(said - bound) < 1,
        "last": len(rounds),
        "run": shown(step, "run"),
    }


@claim("work.depth", "work.copies", "work.shallow", "work.larger")
def from_the_depth(step):
    thresholds, theta = [each for each, _ in every_round(step)], step.settings.eps / 15
    if step.claim in ("work.copies", "work.larger"):
        thresholds = 1000 * thresholds[0] * (1 - theta) ** np.arange(len(thresholds) + 9 / theta)
        thresholds = thresholds[thresholds >= every_round(step)[-1][0]]
    due = {"copies": 1000, "factor": 9, "total": lambda said: abs(said - len(thresholds)) <= 1}
    if "depth" not in step.said:
        assert step.truth.scene.kind.name != "disks"
        return due
    x, y, r = step.truth.scene.columns()
    around = (x + 1j * y + r * np.exp(1j * np.linspace(0, 7, 4000))[:, None]).reshape(-1, 1)
    depth = (gaps(step, around.real, around.imag) < 1e-6).sum(axis=1).max()
    saved = np.greater(thresholds, 9 * depth - 1).sum()
    return due | {"depth": depth, "bound": 9 * depth - 1, "saved": saved}


@claim("work.draws")
def draws(step):
    loss = step.settings.eps / (1 + step.settings.eps)
    return {"draws": provable_samples(step.truth.n, loss * 5 / 6, 5e-7), "m": step.truth.m}


@claim("work.query", "work.peeling", "work.draw", "work.sampling")
def squares(step):
    levels = math.ceil(math.log2(step.truth.n))
    assert shown(step, "list") - 1 == levels * math.ceil(step.settings.eps**-2 - 1e-9)
