"""How H is solved, with numbers on the edges: the weights of Bahmani, Goel and Munagala."""

from dataclasses import replace

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.graphs.weights import ONE, PlainWeights
from viewer.story.facts import SceneFacts, edges_note, spread_evenly
from viewer.story.frame import Badges, Code, Edges, Frame, Role
from viewer.story.story import Beat, Story
from viewer.story.why.subset import Subset
from viewer.story.words import at_most, decimal
from viewer.wording import counted

LINES = (
    "guess a density",
    "each disk hands out the guess,",
    " to the edges that have got least",
    "split each edge as its ends gave",
    "edges that get little form a dense set",
)
GUESS, HAND_OUT, _, SPLIT, DENSE = range(5)
TITLE = "How H is solved"
PASSES_SHOWN = (1, 2, 3, 5, 10, 20)
MOST_LABELLED = 40  # edges


def tell_offers(facts: SceneFacts) -> Story:
    """The scene's own graph stands in for H, and the guess is the density of all its disks."""
    graph, everyone = facts.graph, Subset(facts, np.arange(facts.n))
    weights, guess = PlainWeights(graph), everyone.density
    beats = [Beat.of("pass 0", _start(everyone))]
    for number in range(1, PASSES_SHOWN[-1] + 1):
        cutoffs, _ = weights.hand_out(round(guess * ONE))
        if number in PASSES_SHOWN:
            frame = _pass(everyone, number, weights.total / ONE, weights.shares())
            beats.append(Beat.of(f"pass {number}", frame))
    beats.append(Beat.of("the dense set", _ranked(facts, frame, cutoffs, guess)))
    return Story(beats, dial=True)


def _start(everyone: Subset) -> Frame:
    headline = f"The guess is {decimal(everyone.density)}, and no edge has got anything yet."
    reason = "The first guess is the density of all the disks. Is any set denser?"
    frame = _with_receipts(everyone, np.zeros(everyone.graph.distinct), headline, reason, GUESS)
    return replace(frame, badges=None)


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
    return replace(frame, badges=Badges(everyone.members, loads.round(2), "load"))


def _split(received: float, share: float) -> str:
    gifts = f"{decimal(received * share)} and {decimal(received * (1 - share))}"
    return f"Its ends gave {gifts}, so they carry {share:.0%} and {1 - share:.0%} of it."


def _with_receipts(
    everyone: Subset, received: Floats, headline: str, reason: str, line: int
) -> Frame:
    graph, shown = everyone.graph, spread_evenly(len(received))
    need = (received.max() - received[shown]) / (np.ptp(received) or 1)
    labels = [decimal(amount) for amount in received] if len(shown) <= MOST_LABELLED else []
    widths = 1 + (4 if labels else 2) * need
    edges = Edges(graph.u[shown], graph.v[shown], Role.SAMPLE, widths, subject=True, labels=labels)
    frame = everyone.frame(headline, reason, Code(TITLE, LINES, line), Role.ACTIVE)
    return replace(
        frame,
        legend={Role.SAMPLE: "edge, with what it has got" if labels else "edge"},
        edges=(edges,),
        edges_note=edges_note(len(shown), graph.distinct, "thicker = needier"),
        rings=None,
        values={**frame.values, "guess": decimal(everyone.density)},
    )


def _ranked(facts: SceneFacts, last: Frame, cutoffs: Ints, guess: float) -> Frame:
    best = Subset(facts, facts.graph.densest_prefix(facts.graph.ascending(cutoffs))[0])
    headline = (
        f"The {counted(len(best.members), 'disk')} with the neediest edges have density "
        f"{decimal(best.density)}, "
    )
    headline += "which beats the guess." if best.density > guess else "no more than the guess."
    reason = "The solver raises its guess to the best density so far, and goes on."
    frame = best.frame(headline, reason, Code(TITLE, LINES, DENSE), Role.ANSWER)
    return replace(
        last,
        roles=frame.roles,
        legend={Role.ANSWER: "found", **last.legend},
        headline=headline,
        reason=reason,
        code=frame.code,
        meters=frame.meters,
        values={**last.values, **frame.values},
    )
