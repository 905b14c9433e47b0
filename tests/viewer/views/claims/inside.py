"""The claims of the estimator, the proof, the depth, the live optimum and the plots."""

import math
from itertools import combinations, product

import numpy as np

from algorithms.paper.tree import BITS
from tests.viewer.views.claims.checking import claim, just_above, just_below
from viewer.marks import Role

# The estimator. The source is the algorithm's own answer to the query.


def node_of(key):
    level = int(key).bit_length() - 1
    return level, int(key) - 2**level


def in_cell(step, level, prefix):
    near = step.truth.neighbours(step.source.disk)
    return near[step.source.tree.bits[near] >> (BITS - level) == prefix]


def listing(step, limit=math.inf):
    """The cell that is asked, and its neighbours, to which lines go until the reporter gives up."""
    ((key, label),) = step.numbers("outcome").items()
    level, prefix = node_of(key)
    near, lines = in_cell(step, level, prefix), step.frame.layer(f"spokes {key}")
    assert set(lines.to.disks) <= set(near)
    assert (len(lines.keys), label) == (min(len(near), limit + 1), min(len(near), limit))
    return level, prefix, near


def degree(step):
    return step.truth.degrees[step.source.disk]


@claim("count.query")
def query(step):
    assert step.having(Role.FOCUS).tolist() == [step.source.disk]
    assert np.array_equal(step.having(Role.RELATED), in_cell(step, 0, 0))


@claim("count.root")
def root(step):
    psi = step.source.tree.psi
    assert listing(step, psi)[0] == 0
    assert ("degree" in step.said) == (degree(step) <= psi)
    return {"psi": psi, "degree": degree(step)}


@claim("count.flips")
def flips(step):
    level, counts = 1 + sum(s.claim == step.claim for s in step.earlier()), step.numbers("counts")
    assert counts == {2**level + at: len(in_cell(step, level, at)) for at in range(2**level)}
    return {"cells": 2**level, "degree": degree(step)}


@claim("count.probe")
def probe(step):
    own = step.source.probes[1 + sum(s.claim == step.claim for s in step.earlier())]
    level, prefix, near = listing(step, own.limit)
    assert (level, prefix) == (own.level, step.source.tree.on_path(level))
    assert ("found" in step.said) == (len(near) <= own.limit)
    return {"level": level, "limit": own.limit, "found": len(near)}


@claim("count.level")
def deepest_level(step):
    tree = step.source.tree
    level, _, near = listing(step, tree.psi)
    assert len(near) > tree.psi >= len(in_cell(step, level + 1, tree.on_path(level + 1)))
    return {"level": level, "psi": tree.psi}


@claim("count.cell", "count.estimate", "count.exact")
def estimate(step):
    (level, prefix, near), own = listing(step), step.source.estimates
    assert (level, prefix) == (own.levels[0], own.cells[0])
    value, chance = own.degrees[0], 0.5**level
    if step.claim != "count.cell":
        assert step.frame.meters[-1].value == value
        assert abs(step.read("pile x", step.frame.layer("estimate").at.x) - value) < 1e-6
        assert ("found" in step.said) == bool(level and len(near))
        assert (step.claim == "count.exact") == (level == 0)
        assert level or value == degree(step)
    return {
        "cells": 2**level,
        "found": len(near),
        "estimate": value,
        "degree": degree(step),
        "off": abs(value - degree(step)) / degree(step),
        "typical": math.sqrt(degree(step) * chance * (1 - chance)) / (degree(step) * chance),
    }


@claim("count.draw")
def draw(step):
    (level, _, near), own = listing(step), step.source
    assert step.frame.layer("drawn").to.disks.item() == own.drawn in near
    assert not level or list(step.numbers("lists").values()) == own.tries
    assert own.tries[-1:] == [len(near)] * bool(level)
    assert ("cap" in step.said) == (level > 0 and len(near) <= own.cap)
    return {"count": len(near), "tries": len(own.tries), "cap": own.cap}


# The proof


@claim("proof.even")
def even(step):
    assert np.allclose(step.loads, step.truth.degrees / 2)


@claim("proof.balanced")
def balanced(step):
    return {"upper": just_above(step.loads.max())}


@claim("proof.tight")
def tight(step):
    members = step.having(Role.OPTIMUM)
    assert np.allclose(step.loads[members], step.loads.max())
    assert np.isclose(step.loads.max(), step.truth.density(members))
    return {"size": len(members), "edges": step.truth.edges(members)}


# The scene between runs. The source is the selection, if there is one.


@claim("count")
def count(step):
    return {"n": step.truth.n, "m": step.truth.m}


def fraction(truth, members):
    return {"edges": truth.edges(members), "size": len(members), "density": truth.density(members)}


@claim("live.optimum")
def live(step):
    chosen = [] if step.source is None else step.source
    yours = step.truth.density(np.array(chosen, int))
    share = just_below(100 * yours / step.truth.optimum)
    mine = {"chosen": len(chosen), "yours": yours, "share": share}
    return fraction(step.truth, step.having(Role.OPTIMUM)) | mine


@claim("live.bounds")
def live_bounds(step):
    proof, best = step.source, step.truth.optimum
    kept = fraction(step.truth, proof.members)
    assert kept["density"] <= best <= proof.upper_bound
    assert "density" not in step.said or kept["density"] == best
    bounds = {"lower": just_below(kept["density"]), "upper": just_above(proof.upper_bound)}
    return kept | bounds | {"apart": 100 * step.settings.eps}


@claim("region")
def region(step):
    return fraction(step.truth, step.having(Role.ANSWER)) | {"number": step.source.number}


# Many runs in one plot


@claim("experiment")
def experiment(step):
    (sizes, quality, needed), eps = step.source, step.settings.eps
    shown = step.read("experiment y", step.frame.layer("experiment runs").at.y)
    assert np.allclose(shown, 100 * quality.ravel())
    kept = [at for at in range(len(sizes)) if (quality[at:] >= 1 / (1 + eps)).all()]
    assert ("seeds" in step.said) == bool(kept)
    draws = {"draws": sizes[min(kept, default=-1)], "needed": needed}
    return draws | {"seeds": quality.shape[1], "eps": eps}


@claim("repeats", "repeats.none")
def repeats(step):
    estimates, truth = step.source.estimates, degree(step)
    assert (step.claim == "repeats") == (truth > 0)
    error = math.sqrt(np.mean((estimates / max(truth, 1) - 1) ** 2))
    runs = {"times": len(estimates), "mean": estimates.mean(), "error": error}
    return runs | {"truth": truth, "psi": step.source.psi}


# Depth


def depth_of(disks):
    """The deepest point of all is a centre, or where two circles cross; or else has low ends."""
    if disks.name != "disks":
        low, high = np.split(np.array(disks.columns), 2)
        points = np.array(list(product(*low)))[:, :, None]
        return ((low <= points) & (points <= high)).all(axis=1).sum(axis=1).max()
    centres, r = disks.x + 1j * disks.y, disks.r
    points = list(centres)
    for a, b in combinations(range(len(r)), 2):
        gap = abs(centres[b] - centres[a])
        if abs(r[a] - r[b]) < gap <= r[a] + r[b]:
            turn = np.exp(
                1j * np.arccos(min((r[a] ** 2 + gap**2 - r[b] ** 2) / (2 * r[a] * gap), 1))
            )
            points += [
                centres[a] + (centres[b] - centres[a]) / gap * r[a] * t for t in (turn, 1 / turn)
            ]
    return (abs(np.array(points)[:, None] - centres) <= r + 1e-7).sum(axis=1).max()


@claim("depth")
def deepest(step):
    depth = depth_of(step.truth.scene.disks)
    assert step.frame.background.depth == depth
    assert (depth - 1) / 2 <= step.truth.optimum <= step.said.get("upper", math.inf)
    assert ("upper" in step.said) == (step.truth.scene.kind.name == "disks")
    return {"depth": depth, "lower": (depth - 1) / 2, "upper": 9 * depth - 1}
