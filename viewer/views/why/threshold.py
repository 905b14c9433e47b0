"""Why peeling finds half: the optimum survives low thresholds, and any survivors are dense."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from algorithms.arrays import Ints
from viewer.marks.frame import Argument, Band, Claim, Code, Edges, Frame, Role
from viewer.views.facts import SceneFacts, spread_evenly
from viewer.views.story import Story, StoryStep
from viewer.views.why.subset import MOST_POSITIONS, Subset, Thresholds
from viewer.wording import counted, decimal

LINES = (
    "remove disks below the threshold t",
    "if t − 1 < optimum, it all survives",
    "so if nothing does, optimum ≤ t − 1",
    "a survivor holds t half edges or more",
    "so survivors have density ≥ t/2",
)
REMOVE, SURVIVES, NOTHING, _, DENSE = range(5)
TITLE = "Why a factor of 2"
MOST_COMPARED = 12  # of the weakest survivors


def tell_survivors(facts: SceneFacts) -> Story:
    return _dial(Thresholds(facts), _survivors)


def tell_halves(facts: SceneFacts) -> Story:
    return _dial(Thresholds(facts), _halves)


def _dial(peeled: Thresholds, frame: Callable[[Thresholds, int], Frame]) -> Story:
    """From 1 to two past the highest. Where there are many, those that decide the proof stay."""
    k, d = peeled.highest, math.ceil(peeled.facts.optimum.density)
    spread = np.linspace(1, k, min(k, MOST_POSITIONS)).round().astype(int)
    thresholds = np.union1d(spread, [d, d + 1, k + 1, k + 2]).tolist()
    beats = (
        StoryStep(f"threshold {t:,}", partial(frame, peeled, t), position=(t,)) for t in thresholds
    )
    return Story(beats, is_slider=True, opening=thresholds.index(k))


def _survivors(peeled: Thresholds, t: int) -> Frame:
    left, optimum = peeled.survivors(t), peeled.facts.optimum
    size, kept = len(optimum.members), int(np.isin(optimum.members, left.members).sum())
    if t <= math.ceil(optimum.density):
        headline = f"{counted(len(left.members), 'disk')} survive, the whole optimum among them."
        reason = (
            f"Each member has {counted(t, 'neighbour')} or more inside the optimum, "
            "so none of them can be the first to go."
        )
        line = SURVIVES
    elif len(left.members):
        headline = (
            f"{counted(len(left.members), 'disk')} survive, "
            f"with {kept:,} of the optimum's {size:,}."
        )
        reason = "The threshold is above the optimum's density, so its members may go too."
        line = REMOVE
    else:
        headline = f"Nothing survives {t:,}, so the optimum's density is at most {t - 1:,}."
        reason = f"Were it more, each member would have {t:,} neighbours in it, and would survive."
        line = NOTHING
    frame = left.frame(headline, reason, Code(TITLE, LINES, line), Role.ACTIVE)
    values = {"threshold": f"{t:,}", "highest": f"{peeled.highest:,}"}
    values["safe"] = f"{math.ceil(optimum.density):,}"
    return replace(frame, chart=_argument(peeled, t), values={**frame.values, **values})


def _halves(peeled: Thresholds, t: int) -> Frame:
    frame, left = _survivors(peeled, t), peeled.survivors(t)
    if not len(left.members):
        return frame
    roles, weakest = frame.roles.copy(), _clearest_of_weakest(left)
    roles[weakest] = Role.FOCUS
    return replace(
        frame,
        roles=roles,
        legend={Role.ACTIVE: "survives", Role.FOCUS: "weakest survivor", Role.FADED: "removed"},
        headline=f"Even the weakest survivor holds {counted(left.least_degree, 'half edge')}, "
        f"so the density is at least half the threshold, {t:,}/2.",
        reason="The halves add up to all the edges, so the density is what a survivor holds on "
        f"average. Here that is {decimal(left.density)}.",
        code=Code(TITLE, LINES, DENSE),
        edges=_half_edges(left, weakest),
    )


def _clearest_of_weakest(left: Subset) -> int:
    """Among equals, the one whose edges are furthest apart, so that a reader can count them."""
    disks = left.facts.scene.disks

    def narrowest_gap(disk: int) -> float:
        others = _neighbours(left, disk)
        angles = np.arctan2(disks.y[others] - disks.y[disk], disks.x[others] - disks.x[disk])
        return float(np.diff(np.sort(angles), append=angles.min() + 2 * np.pi).min())

    tied: list[int] = left.members[left.degrees == left.least_degree][:MOST_COMPARED].tolist()
    return max(tied, key=narrowest_gap)


def _neighbours(left: Subset, disk: int) -> Ints:
    u, v = left.graph.u, left.graph.v
    return np.concatenate([v[u == disk], u[v == disk]])


def _half_edges(left: Subset, weakest: int) -> tuple[Edges, ...]:
    """Each edge as two halves, with those of the weakest survivor on top."""
    shown, graph = spread_evenly(left.graph.distinct), left.graph
    u, v, others = graph.u[shown], graph.v[shown], _neighbours(left, weakest)
    return (
        Edges(np.append(u, v), np.append(v, u), Role.ACTIVE, 1.3, reach=0.45, subject=True),
        Edges(np.full(len(others), weakest), others, Role.FOCUS, 5.0, reach=0.45),
    )


def _argument(peeled: Thresholds, t: int) -> Argument:
    """The slider sets one end of the band, and the other stands where it is tightest."""
    k = peeled.highest
    held, failed = min(t, k), max(t, k + 1)
    band = Band("", held / 2, failed - 1, peeled.survivors(held).density)
    claims = (
        Claim(f"Nothing survives {failed:,}, so", f"optimum ≤ {failed - 1:,}", Role.OPTIMUM),
        Claim(f"Something survives {held:,}, so", f"found ≥ {held:,}/2", Role.ANSWER),
    )
    conclusion = "Both lie in the band, whose ends differ by a factor of 2."
    if failed - held > 1:
        conclusion = (
            f"Both lie in the band. {'Raise' if t < k else 'Lower'} the threshold to narrow it."
        )
    optimum = peeled.facts.optimum.density
    return Argument("The band", claims, conclusion, (band,), optimum, (0, k + 1))
