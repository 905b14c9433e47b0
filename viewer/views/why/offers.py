"""How H is solved, with numbers on the edges: the weights of Bahmani, Goel and Munagala."""

from dataclasses import replace

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.graphs.weights import ONE, PlainWeights
from viewer.marks.frame import Badges, Code, Edges, Frame, Plot, Role, Series
from viewer.views.facts import SceneFacts, edges_note, spread_evenly
from viewer.views.story import Story, StoryStep
from viewer.views.why.subset import Subset
from viewer.wording import at_most, counted, decimal

LINES = (
    "guess a density",
    "each disk hands out the guess,",
    " to the edges that have got least",
    "split each edge as its ends gave",
    "sort the disks by their edges' need",
    "the first few form a dense set",
)
GUESS, HAND_OUT, _, SPLIT, SORT, DENSE = range(6)
TITLE = "How H is solved"
PASSES_SHOWN = (1, 2, 3, 5, 10, 20)
MOST_LABELLED = 40  # edges


def tell_offers(facts: SceneFacts) -> Story:
    """The scene's own graph stands in for H, and the guess is the density of all its disks."""
    graph, everyone = facts.graph, Subset(facts, np.arange(facts.n))
    weights, guess = PlainWeights(graph), everyone.density
    frames, least = {0: _start(everyone)}, [0.0]
    for number in range(1, PASSES_SHOWN[-1] + 1):
        weights.hand_out(round(guess * ONE))
        received = weights.total / ONE
        least.append(received.min())
        if number in PASSES_SHOWN:
            frames[number] = _pass(everyone, number, received, weights.shares())
    beats = [
        StoryStep.of(f"pass {number}", replace(frame, chart=_keeping_up(least, number)))
        for number, frame in frames.items()
    ]
    cutoffs, _ = weights.hand_out(round(guess * ONE))  # they come from the totals on screen
    order = graph.ascending(cutoffs)
    ranked, chart = _sorted(everyone, received, order), _prefixes(everyone, order)
    beats.append(StoryStep.of("the order", replace(ranked, chart=chart)))
    beats.append(StoryStep.of("the dense set", _best(everyone, ranked, order, chart)))
    return Story(beats, is_slider=True)


def _start(everyone: Subset) -> Frame:
    headline = f"The guess is {decimal(everyone.density)}, and no edge has got anything yet."
    reason = "The first guess is the density of all the disks. Is any set denser?"
    return _with_receipts(everyone, np.zeros(everyone.graph.distinct), headline, reason, GUESS)


def _pass(everyone: Subset, number: int, received: Floats, shares: Floats) -> Frame:
    loads = everyone.graph.loads(shares, 1 - shares)
    headline = (
        f"After {counted(number, 'pass')} every edge needs {number}, "
        f"and the neediest has got {decimal(received.min())}."
    )
    neediest = int(received.argmin())
    reason = (
        f"{_split(received[neediest], shares[neediest])} "
        f"With all edges split so, no load is above {at_most(loads.max())}."
    )
    frame = _with_receipts(everyone, received, headline, reason, HAND_OUT if number < 3 else SPLIT)
    graph, one = everyone.graph, [neediest]
    label = [decimal(received[neediest])] if frame.edges[0].labels else []
    marked = Edges(graph.u[one], graph.v[one], Role.FOCUS, 5.0, subject=True, labels=label)
    return replace(
        frame,
        legend={**frame.legend, Role.FOCUS: "a neediest edge"},
        badges=Badges(everyone.members, loads.round(2), "load"),
        edges=(*frame.edges, marked),
    )


def _split(received: float, share: float) -> str:
    first = float(decimal(received * share))  # rounded first, so that the two add up on screen
    gifts = f"{decimal(first)} and {decimal(float(decimal(received)) - first)}"
    return f"Its ends gave {gifts}, so they carry {share:.0%} and {1 - share:.0%} of it."


def _with_receipts(
    everyone: Subset, received: Floats, headline: str, reason: str, line: int
) -> Frame:
    graph, shown = everyone.graph, np.union1d(spread_evenly(len(received)), [received.argmin()])
    need = (received.max() - received[shown]) / (np.ptp(received) or 1)
    labels = [decimal(amount) for amount in received] if len(shown) <= MOST_LABELLED else []
    widths = 1 + (4 if labels else 2) * need
    edges = Edges(graph.u[shown], graph.v[shown], Role.SAMPLE, widths, subject=True, labels=labels)
    frame = everyone.frame(headline, reason, Code(TITLE, LINES, line), Role.ACTIVE)
    return replace(
        frame,
        legend={Role.SAMPLE: "edge, with what it has got" if labels else "edge"},
        badges=None,
        edges=(edges,),
        edges_note=edges_note(len(shown), graph.distinct, "thicker = needier"),
        rings=None,
        notice="The scene's own graph stands in for H.",
        values={**frame.values, "guess": decimal(everyone.density)},
    )


def _sorted(everyone: Subset, received: Floats, order: Ints) -> Frame:
    headline = "The disks are sorted by how needy the edges are that they give to next."
    reason = "Each gives to its neediest edges first, and the last that it reaches sets its place."
    frame = _with_receipts(everyone, received, headline, reason, SORT)
    places = Badges(order, np.arange(1, len(order) + 1), "place in the order")
    return replace(frame, badges=places)


def _best(everyone: Subset, ranked: Frame, order: Ints, chart: Plot) -> Frame:
    best = Subset(everyone.facts, everyone.graph.densest_prefix(order)[0])
    size, beats_guess = len(best.members), best.density > everyone.density
    headline = (
        f"The first {counted(size, 'disk')} do best, with density {decimal(best.density)}, "
        + ("which beats the guess." if beats_guess else "no more than the guess.")
    )
    reason = "The solver raises its guess to the best density so far, and goes on."
    frame = best.frame(headline, reason, Code(TITLE, LINES, DENSE), Role.ANSWER)
    return replace(
        ranked,
        roles=frame.roles,
        legend={Role.ANSWER: "found", **ranked.legend},
        headline=headline,
        reason=reason,
        code=frame.code,
        chart=replace(chart, cursor=size),
        meters=frame.meters,
        values={**ranked.values, **frame.values},
    )


def _prefixes(everyone: Subset, order: Ints) -> Plot:
    n, sizes = len(order), np.arange(1.0, len(order) + 1)
    densities = np.cumsum(everyone.graph.edges_added(order), dtype=float) / sizes
    series = (
        Series("guess", Role.FOCUS, np.array([0.0, n]), np.full(2, everyone.density)),
        Series("density", Role.ACTIVE, sizes, densities),
    )
    return Plot("The first k disks", "k", series, n, 1.15 * densities.max())


def _keeping_up(least: list[float], number: int) -> Plot:
    passes = np.arange(len(least), dtype=np.float64)
    series = (
        Series("needs", Role.ACTIVE, passes, passes),
        Series("has got", Role.FOCUS, passes, np.array(least)),
    )
    return Plot("The neediest edge", "passes", series, passes[-1], 1.1 * passes[-1], cursor=number)
