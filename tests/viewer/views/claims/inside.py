"""The claims made by the estimator, the proof and the depth."""

import math
from itertools import combinations, product

import numpy as np

from tests.viewer.views.claims.checking import claim
from tests.viewer.views.claims.marks import loads_shown
from viewer.marks import Role

# The estimator


def neighbours(step):
    return np.flatnonzero(step.truth.graph[step.having(Role.FOCUS).item()])


def in_cell(step):
    """How many of the neighbours the cell on screen holds, listed or not."""
    return np.isin(neighbours(step), step.having(Role.ACTIVE, Role.RELATED)).sum()


def lines(step):
    return len(step.frame.edges[0].u)


def level(step):
    return step.frame.chart.current[0]


@claim(r"(?:[Ll]evel #.*)?gives up past # neighbours?")
def gives_up(step, at, limit):
    return level(step) == (at or 0) and lines(step) == limit + 1 <= in_cell(step)


@claim(r"(?:level #, the reporter ends with|lists) # neighbours?,.* limit of #")
def ends(step, at, found, limit):
    return level(step) == (at or 0) and found == lines(step) == in_cell(step) <= limit


@claim(r"# cells, each expecting 1/# of the neighbours")
def split(step, cells, one_in):
    return cells == one_in == 2 ** level(step) and step.frame.chart.grown == level(step)


@claim(r"This cell got # of the #")
def got(step, found, degree):
    return (found, degree) == (in_cell(step), len(neighbours(step)))


@claim(r"level's # cells is picked at random, and listed in full: # neighbours?")
def cell(step, cells, found):
    same = step.frame.chart.current == step.before.frame.chart.current
    says_so = same == ("that very cell" in step.frame.reason)
    return says_so and cells == 2 ** level(step) and found == lines(step) == in_cell(step)


@claim(r"up to all #: the estimate is # × # = #. The true count is #")
def estimate(step, cells, factor, found, product, degree):
    scaled = cells == factor == 2 ** level(step) and product == cells * found
    return scaled and (found, degree) == (in_cell(step), len(neighbours(step)))


@claim(r"off by #%, and #% is typical")
def error(step, percent, typical):
    degree, chance = len(neighbours(step)), 0.5 ** level(step)
    spread = math.sqrt(degree * chance * (1 - chance)) / (degree * chance)
    off = abs(in_cell(step) / chance - degree) / degree
    return percent.rounds(100 * off) and typical.rounds(100 * spread)


@claim(r"the answer is exact: #")
def exact(step, degree):
    return degree == len(neighbours(step)) == lines(step)


@claim(r"from \w+ list of #")
def drawn(step, count):
    return count == in_cell(step) and step.frame.edges[-1].v.item() in step.having(Role.RELATED)


@claim(r"A cell is kept at try #")
def tried(step, tries):
    kept = step.frame.chart.heights[Role.SAMPLE]
    return kept.tolist() == [0] * (int(tries) - 1) + [in_cell(step)]


@claim(r"cap of #, this cell is kept with chance #/#, .* with 1/#: in all 1/#")
def kept(step, cap, count, of, entries, in_all):
    return count == entries == in_cell(step) <= cap == of == in_all


# The proof


@claim(r"until no load is above #")
def balanced(step, bound):
    return bound.is_just_above(loads_shown(step).max())


@claim(r"These # disks all carry exactly #/#")
def tight(step, count, edges, size):
    members = step.having(Role.OPTIMUM)
    return count == len(members) and np.allclose(loads_shown(step)[members], edges / size)


@claim(r"They carry only their own # edges?")
def own(step, edges):
    return edges == step.truth.edges(step.having(Role.OPTIMUM))


# Depth


@claim(r"The deepest point lies in # disks?")
def deepest(step, depth):
    """The deepest point of all is a centre, or where two circles cross; or else has low ends."""
    disks = step.truth.scene.disks
    if disks.name != "disks":
        low, high = np.split(np.array(disks.columns), 2)
        points = np.array(list(product(*low)))[:, :, None]
        return depth == ((low <= points) & (points <= high)).all(axis=1).sum(axis=1).max()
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
    return depth == (abs(np.array(points)[:, None] - centres) <= r + 1e-7).sum(axis=1).max()


@claim(r"So the optimum is between # and #")
def between(step, lower, upper):
    return lower <= step.truth.optimum <= upper and step.truth.scene.kind.name == "disks"


@claim(r"So the optimum is at least #\. The densest")
def at_least(step, lower):
    return lower <= step.truth.optimum
