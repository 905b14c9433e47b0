"""The claims made in the stories of the algorithms."""

import math
from functools import lru_cache

import numpy as np

from algorithms.graphs.bahmani import Weighed
from algorithms.paper.peeling import RoundFailed, RoundStarted
from algorithms.paper.sampling import SamplingPlanned
from algorithms.solvers.exact import Bounded
from algorithms.solvers.greedy import Removed
from tests.viewer.views.claims.checking import claim, densest, numbers_in
from tests.viewer.views.claims.marks import loads_shown
from viewer.marks import Role

# Every run


@claim(r"The answer has # edges? on # disks?: density #")
def answer(step, edges, size, density):
    members = step.having(Role.ANSWER)
    return (edges, size) == (step.truth.edges(members), len(members)) and density.rounds(
        edges / size
    )


@claim(r"That is #% of the optimum, #")
def quality(step, percent, optimum):
    share = 100 * step.truth.density(step.having(Role.ANSWER)) / step.truth.optimum
    return percent.is_just_below(share) and optimum.rounds(step.truth.optimum)


@claim(r"That is the optimum")
def optimal(step):
    return step.truth.density(step.having(Role.ANSWER)) == step.truth.optimum


@claim(r"promised at least #% of it")
def promise(step, percent):
    return step.truth.density(step.having(Role.ANSWER)) >= percent / 100 * step.truth.optimum


@claim(r"No two disks touch, so the density is 0")
def no_edges(step):
    return step.truth.m == 0


@claim(r"graph(?: in play is listed)?: # edges?(?: among # disks)?")
def listed(step, edges, disks):
    return edges == step.truth.edges(step.in_play) and disks in (None, len(step.in_play))


# Peeling


def degrees_meant(step, estimated):
    """A sentence that does not say "estimated" is held to the true degrees."""
    return step.frame.badges.numbers if estimated else step.truth.degrees_in(step.in_play)


def is_threshold(step, number, round_=None):
    round_ = round_ or int(step.frame.values["round"].replace(",", ""))
    (start,) = (each for each in step.recording.every(RoundStarted) if each.number == round_)
    return number.rounds(start.threshold) and math.ceil(number) == math.ceil(start.threshold)


@claim(r"starts with all # disks and a high threshold, #")
def peeling_starts(step, n, threshold):
    return n == step.truth.n == len(step.in_play) and is_threshold(step, threshold, 1)


@claim(r"Round #: all the disks return, and the threshold falls to #")
def round_starts(step, number, threshold):
    return len(step.in_play) == step.truth.n and is_threshold(step, threshold, number)


@claim(r"(Every|No|\d+) disks?(?: in play)? ha\w+ an? (estimated )?degree below the threshold, #")
def low(step, how_many, estimated, threshold):
    low = step.in_play[degrees_meant(step, estimated) < threshold]
    count = {"Every": len(step.in_play), "No": 0}.get(how_many, how_many)
    marked = np.array_equal(low, step.having(Role.LEAVING))
    return marked and count == len(low) and is_threshold(step, threshold)


@claim(r"# (more )?disks? \w+ removed. Degrees are (counted|estimated) again among the # left")
def removed(step, gone, more, how, left):
    stayed = np.array_equal(step.in_play, step.before.having(Role.ACTIVE))
    code = step.frame.code
    return (
        stayed
        and (gone, left) == (len(step.before.having(Role.LEAVING)), len(step.in_play))
        and bool(more) == (gone + left < len(step.frame.roles))
        and step.frame.badges.estimated == (how == "estimated")
        and code.lines[code.current].strip().startswith("V\t")
    )


@claim(r"(?:A degree above|A disk with more than) # ")
def only_large_degrees_are_estimated(step, psi):
    true = step.truth.degrees_in(step.frame.badges.members)
    return (
        psi == step.recording.options.psi and (step.frame.badges.numbers == true)[true <= psi].all()
    )


@claim(r"Round # succeeds: peeling has stalled, and returns the # disks in play")
def succeeds(step, number, size):
    returned = np.array_equal(step.in_play, step.recording.result.members)
    last = step.recording.every(RoundStarted)[-1]
    return returned and (number, size) == (last.number, len(step.in_play))


@claim(r"(?:Each has|just # is not worth a pass. The rest have) an? (estimated )?degree of # or")
def stayers(step, low, estimated, least):
    return (degrees_meant(step, estimated) < least).sum() == (low or 0)


@claim(r"half the mean degree: at least #/2")
def half(step, least):
    return step.truth.density(step.in_play) >= least / 2


@claim(r"Nothing survives the threshold #, so round # fails")
def fails(step, threshold, number):
    return is_threshold(step, threshold, number) and not len(step.before.having(Role.ACTIVE))


def highest_to_leave(step):
    highest, round_ = 0, step.frame.values["round"]
    while (step := step.before) and step.frame.values["round"] == round_:
        highest = max([highest, *map(step.badge, step.having(Role.LEAVING))])
    return highest


@claim(r"left with at most # edges?, .* no set has a density above #")
def failure_bounds(step, highest, bound):
    return highest == bound == highest_to_leave(step) >= step.truth.optimum


@claim(r"left with an estimated degree of at most #")
def failure_by_estimates(step, highest):
    return highest == highest_to_leave(step)


@claim(r"The next (?:# rounds|round) would go the same way")
def folded(step, count):
    first, theta = int(step.frame.values["round"].replace(",", "")), step.eps / 15
    last = first + (count or 1)
    still_above = (1 + theta) * step.truth.n * (1 - theta) ** last > highest_to_leave(step)
    return still_above and last in [each.last for each in step.recording.every(RoundFailed)]


# Greedy and cuts


@claim(r"The least degree in play is #")
def least(step, degree):
    (leaving,) = step.having(Role.LEAVING)
    return (
        degree
        == step.truth.graph[leaving, step.in_play].sum()
        == step.truth.degrees_in(step.in_play).min()
    )


@claim(r"It takes (fewer|more|as many) edges \w+ the density, #")
def trend(step, amount, density):
    (leaving,), now = step.having(Role.LEAVING), step.truth.density(step.in_play)
    sign = {"fewer": -1, "as many": 0, "more": 1}[amount]
    return (
        density.rounds(now) and np.sign(step.truth.graph[leaving, step.in_play].sum() - now) == sign
    )


@claim(r"The guess is a density of #")
def guess(step, density):
    """On a large scene, balancing may already have found a denser set than those in play."""
    return (
        step.truth.density(step.in_play) - density.unit
        <= density
        <= step.truth.optimum + density.unit
    )


@claim(r"The guess is beaten: # disks cannot shed their load, at density #")
def beaten(step, size, density):
    kept = step.having(Role.ACTIVE)
    rose = step.truth.density(kept) > step.truth.density(step.in_play)
    return rose and size == len(kept) and density.rounds(step.truth.density(kept))


@claim(r"from the # disks? that reach spare room, and no optimum holds one")
def cut_off(step, gone):
    kept = step.having(Role.ACTIVE)
    best = densest(step.truth.graph[np.ix_(kept, kept)])
    return gone == len(step.having(Role.LEAVING)) and best == step.truth.optimum


@claim(r"No subset beats the guess")
def unbeaten(step):
    return numbers_in(step.before.frame.headline)[0].rounds(step.truth.optimum)


@claim(r"# disks leave one by one, with degrees up to #")
def batch(step, count, highest):
    members, leaving, degrees = step.in_play, step.having(Role.LEAVING), []
    for disk in step.recording.every(Removed)[0].order:
        if disk in leaving:
            members = members[members != disk]
            degrees.append(step.truth.graph[disk, members].sum())
    return (count, highest) == (len(degrees), max(degrees))


# A large scene


@claim(r"# disks go into an index")
def indexed(step, n):
    return n == step.truth.n


@claim(r"# disks? \w+ dropped for too low a degree, and # survive")
def pruned(step, gone, left):
    kept = step.having(Role.ACTIVE)
    safe = densest(step.truth.graph[np.ix_(kept, kept)]) == step.truth.optimum
    return safe and (gone, left) == (len(step.having(Role.LEAVING)), len(kept))


@claim(r"A set of density # is known")
def known(step, density):
    low = np.isin(step.in_play, step.having(Role.LEAVING))
    too_low = step.truth.degrees_in(step.in_play)[low].max() < density + density.unit
    return too_low and density <= step.truth.optimum + density.unit


@claim(r"(?:# drawn edges|balanced edges) put the best density between # and #")
def bounded(step, drawn, lower, upper):
    found = step.truth.density(step.having(Role.ANSWER))
    drew = drawn is None or drawn in [each.samples for each in step.recording.every(Bounded)]
    return drew and lower.is_just_below(found) and step.truth.optimum <= upper


@claim(r"with probability #%")
def probable(step, percent):
    return percent.rounds(100 * (1 - step.recording.options.delta))


@claim(r"at least #% of the optimum, which is at most #")
def bounded_quality(step, percent, bound):
    found = step.truth.density(step.having(Role.ANSWER))
    return step.truth.optimum <= bound and found >= percent / 100 * step.truth.optimum


# Sampling


def picked(step):
    return step.having(Role.FOCUS).item()


def is_chance(step, degree, total):
    return (degree, total) == (step.badge(picked(step)), step.frame.badges.numbers.sum())


def draws(step):
    return step.recording.every(SamplingPlanned)[0].samples


@claim(r"Their sum, #, is twice the # edges?")
def counted(step, total, m):
    return total == 2 * m == 2 * step.truth.m


@claim(r"They suggest about # edges?")
def suggested(step, m):
    return m.rounds(step.frame.badges.numbers.sum() / 2)


@claim(r"With only # edges?, nothing is drawn")
def sparse(step, m):
    return m == step.truth.m


@claim(r"The proof asks for # draws, so listing is cheaper")
def asked(step, count):
    return count == draws(step) >= step.truth.m


@claim(r"Draw # picks a disk by its (estimated )?degree. This one's chance was #/#")
def disk_drawn(step, number, estimated, degree, total):
    honest = step.frame.badges.estimated == bool(estimated)
    return honest and number == len(step.frame.edges[0].u) + 1 and is_chance(step, degree, total)


@claim(r"has # neighbours?(?: \(estimate: #\))?, each with a chance of (about )?1/#")
def neighbours(step, count, estimate, about, one_in):
    disk = picked(step)
    shown = np.array_equal(step.having(Role.RELATED), np.flatnonzero(step.truth.graph[disk]))
    agrees = (estimate or count) == step.badge(disk) and bool(about) == step.frame.badges.estimated
    return shown and agrees and count == one_in == step.truth.degrees[disk]


@claim(r"#/# × 1/# (=|≈) 1/#")
def product(step, degree, total, count, sign, one_in):
    exact = total * count / degree
    equal = one_in == exact if sign == "=" else one_in.rounds(exact)
    return equal and is_chance(step, degree, total) and count == step.truth.degrees[picked(step)]


@claim(r"every edge has the same chance, 1/#")
def uniform(step, m):
    return m == step.truth.m and not step.frame.badges.estimated


@claim(r"grows: # of its # draws")
def grows(step, done, total):
    return len(step.frame.edges[0].u) <= done < total == draws(step)


@claim(r"is complete: # draws?, (in place of|in a scene of only) # edges?")
def complete(step, count, how, m):
    wasted = count > m
    says_so = ("only" in how) == wasted == (step.frame.offer == "crowded")
    return says_so and (count, m) == (step.H.sum() / 2, step.truth.m)


# The solver on H


@lru_cache(1)
def _densest(matrix, n):
    return densest(np.frombuffer(matrix, int).reshape(n, n))


def best_in_h(step):
    return _densest(step.H.tobytes(), step.truth.n)


def density_in_h(step):
    members = step.having(Role.ANSWER)
    return step.H[np.ix_(members, members)].sum() / 2 / len(members)


@claim(r"none in H beats the largest load, #")
def even_split(step, load):
    return load.is_just_above(step.H.sum(axis=1).max() / 2) and load >= best_in_h(step)


@claim(r"each disk offers to carry #")
def offer(step, amount):
    return amount.rounds(step.recording.every(Weighed)[0].guess)


@claim(r"The best so far has # disks")
def best_so_far(step, size):
    return size == len(step.having(Role.ANSWER))


@claim(r"Pass #: the best density in H lies between # and #")
def bounds(step, number, lower, upper):
    within = lower <= best_in_h(step) <= upper
    return within and lower.is_just_below(density_in_h(step)) and number == step.frame.chart.shown


@claim(r"H has # draws for each real edge")
def scale(step, ratio):
    return ratio.rounds(draws(step) / step.truth.m)


@claim(r"this set has density #, and no load is above #")
def solved(step, density, bound):
    carried = loads_shown(step).max() <= bound and step.frame.badges.numbers.max() <= bound
    return carried and density.rounds(density_in_h(step))


@claim(r"H is solved: its densest set has density #")
def solved_by_cuts(step, density):
    return density.rounds(best_in_h(step))


@claim(r"After # pass(?:es)?, (?:cuts|it has at least #% of the best in H)")
def passes(step, count, percent):
    enough = density_in_h(step) >= (percent or 100) / 100 * best_in_h(step)
    return enough and count == len(step.recording.every(Weighed))
