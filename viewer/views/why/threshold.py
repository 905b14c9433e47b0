"""Why peeling finds half: the optimum survives low thresholds, and any survivors are dense."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from algorithms.arrays import Ints
from viewer.marks import Centres, Code, Frame, Marks, Picture, Role, Style
from viewer.marks.argument import Band, Bands, Claim, argument
from viewer.scene import Settings
from viewer.views import drawing
from viewer.views.degrees import MAX_DOTS
from viewer.views.facts import SceneFacts, written
from viewer.views.story import Query, Story, StoryStep
from viewer.views.why.part import LISTED, argued
from viewer.views.why.subset import MAX_POSITIONS, Subset, Thresholds

LINES = (
    "remove {disks} below the threshold t",
    "if t − 1 < optimum, it all survives",
    "so if nothing does, optimum ≤ t − 1",
    "a survivor holds t half edges or more",
    "so survivors have density ≥ t/2",
)
REMOVE, SURVIVES, NOTHING, _, DENSE = range(5)
TITLE = "Why a factor of 2"
MAX_COMPARED = 12  # the most tied survivors that `_clearest_of_weakest` compares
MAX_PASSES = 5  # the most passes of a cascade that are animated one by one


def survivors_story(facts: SceneFacts, _: Settings, __: Query) -> Story:
    return argued(facts, LISTED, partial(_slider, _survivors))


def halves_story(facts: SceneFacts, _: Settings, __: Query) -> Story:
    return argued(facts, LISTED, partial(_slider, _halves))


def _slider(frame: Callable[[Thresholds, int, int], Frame], facts: SceneFacts) -> Story:
    """Thresholds from 1 to `highest` + 2. Many are thinned out, keeping those the proof needs."""
    peeled = Thresholds(facts)
    k, d = peeled.highest, math.ceil(facts.optimum.density)
    spread = 1 + drawing.spread_evenly(k, MAX_POSITIONS)
    thresholds = np.union1d(spread, [d, d + 1, k + 1, k + 2]).tolist()
    steps = [
        StoryStep(f"threshold {t:,}", partial(frame, peeled, before, t), position=(t,))
        for before, t in pairwise([1, *thresholds])
    ]
    return Story(steps, is_slider=True, opening=thresholds.index(k))


def _survivors(peeled: Thresholds, before: int, t: int) -> Frame:
    left, facts, optimum = peeled.survivors(t), peeled.facts, peeled.facts.optimum
    if t <= (safe := math.ceil(optimum.density)):
        line, claim = SURVIVES, "survivors.all"
        headline = "{left:disk} survive, the whole optimum among them."
        reason = (
            "Each member has {t:neighbour} or more inside the optimum, "
            "so none of them can be the first to go."
        )
    elif len(left.members):
        line, claim = REMOVE, "survivors.some"
        headline = "{left:disk} survive, with {kept} of the optimum's {size}."
        reason = "The threshold is above the optimum's density, so its members may go too."
    else:
        line, claim = NOTHING, "survivors.none"
        headline = "Nothing survives {t}, so the optimum's density is at most {upper}."
        reason = "Were it more, each member would have {t} neighbours in it, and would survive."
    best = optimum.members
    counts = {
        "left": len(left.members),
        "kept": np.isin(best, left.members).sum(),
        "size": len(best),
    }
    words = facts.say(claim, headline, reason, t=t, upper=t - 1, **counts)
    fixed = [drawing.rings(best), *peeled.picture.axis.threshold(t, f"threshold {t:,}")]
    layers = peeled.picture.layers(left.in_play) + fixed + _argument(peeled, t)
    frame = left.frame(layers, words, Code(TITLE, LINES, line))
    return replace(
        frame,
        keyframes=_cascade(peeled, before, t, fixed + _argument(peeled, before)),
        values={**frame.values, **written(threshold=t, highest=peeled.highest, safe=safe)},
    )


def _cascade(peeled: Thresholds, before: int, t: int, rest: Sequence[Marks]) -> tuple[Picture, ...]:
    """The threshold rises to t, and the passes that follow are played ever faster."""
    picture, left = peeled.picture, peeled.survivors(before)
    keyframes = [Picture((*picture.layers(left.in_play), *rest), 0.4)]
    for done in range(MAX_PASSES if peeled.facts.n <= MAX_DOTS else 0):
        if not (low := left.degrees < t).any():
            break
        marked = picture.layers(left.in_play, (left.members[low], Role.LEAVING))
        speedup = 1.3 + done
        earlier, left = left, Subset(peeled.facts, left.members[~low])
        keyframes.append(Picture((*marked, *rest), 0.6 / speedup))
        keyframes += picture.removing(earlier.in_play, left.in_play, rest, speedup)
    return tuple(keyframes)


def _halves(peeled: Thresholds, before: int, t: int) -> Frame:
    frame, left = _survivors(peeled, before, t), peeled.survivors(t)
    if not len(left.members):
        return frame
    weakest = _clearest_of_weakest(left)
    shapes, _, *others = peeled.picture.layers(left.in_play, (weakest, Role.FOCUS))
    scene = [replace(shapes, style=shapes.style | Style.PALE), *_half_edges(left, weakest), *others]
    words = peeled.facts.say(
        "halves",
        "Even the weakest survivor holds {least:half edge}, so the density is at least half the "
        "threshold, {t}/2.",
        "The halves add up to all the edges, so the density is what a survivor holds on average. "
        "Here that is {density}.",
        least=left.least_degree,
        t=t,
        density=left.density,
    )
    return replace(
        frame,
        layers=(*scene, *frame.layers[2 + len(others) :]),
        words=words,
        code=replace(frame.code, current=DENSE),
        legend={Role.ACTIVE: "survives", Role.FOCUS: "weakest survivor", Role.FADED: "removed"},
    )


def _clearest_of_weakest(left: Subset) -> int:
    """The survivor of least degree whose edges are most spread out, so a reader can count them."""
    disks = left.facts.scene.disks

    def narrowest_gap(disk: int) -> float:
        others = _neighbours(left, disk)
        angles = np.arctan2(disks.y[others] - disks.y[disk], disks.x[others] - disks.x[disk])
        return float(np.diff(np.sort(angles), append=angles.min() + 2 * np.pi).min())

    tied: list[int] = left.members[left.degrees == left.least_degree][:MAX_COMPARED].tolist()
    return max(tied, key=narrowest_gap)


def _neighbours(left: Subset, disk: int) -> Ints:
    u, v = left.graph.u, left.graph.v
    return np.concatenate([v[u == disk], u[v == disk]])


def _half_edges(left: Subset, weakest: int) -> list[Marks]:
    """Each edge breaks in two halves, with those of the weakest survivor on top."""
    shown, graph, others = drawing.some_edges(left.graph), left.graph, _neighbours(left, weakest)
    u, v = graph.u[shown], graph.v[shown]

    def halves(name: str, start: Ints, end: Ints, width: float) -> Marks:
        lines = drawing.lines(name, start, end, Role.FOCUS, strong=True)
        marks = replace(lines, to=Centres(start, toward=end, along=0.45), size=width)
        return marks.entering(to=Centres(start, toward=end, along=0.5))

    own = halves("own halves", np.full(len(others), weakest), others, 5).growing((0.4, 1))
    every = halves("halves", np.append(u, v), np.append(v, u), 1.3)
    return [replace(every, note=drawing.edges_note(len(u), graph.distinct)), own]


def _argument(peeled: Thresholds, t: int) -> list[Marks]:
    """The band of densities. The threshold t sets one end, and the other is at its tightest."""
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
            f"Both lie in the band. A {'higher' if t < k else 'lower'} threshold narrows it."
        )
    bands = Bands([band], peeled.facts.optimum.density, (0, k + 1))
    return argument("The band", claims, conclusion, bands)
