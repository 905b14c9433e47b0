"""Many runs in one plot: Experiment, and the estimator's query repeated."""

from dataclasses import replace

import numpy as np

from algorithms.arrays import Ints
from algorithms.steps import Options
from viewer.marks import Code, Frame, Marks, Role, Space
from viewer.marks.charts import Axes, ticks
from viewer.views.facts import SceneFacts, is_exact
from viewer.views.inside.trials import experiment, repeat_query
from viewer.wording import share, size

REPEATS, MAX_BARS = 1000, 60
WHOLE = Space(margins=(52, 50, 140, 46))
LEFT = Space("scene", (0, 0, 0.48, 1), (52, 50, 20, 46))
RIGHT = replace(WHOLE, part=(0.48, 0, 1, 1))


def experiment_frame(facts: SceneFacts, options: Options) -> Frame:
    sizes, quality, needed = experiment(facts, options)
    promised, seeds = 1 / (1 + options.eps), quality.shape[1]
    x, y, proof = np.log10(sizes), 100 * quality, np.log10(needed)
    axes = Axes("experiment", WHOLE, (x[0] - 0.2, max(proof, x[-1]) + 0.6), (0, 105))
    powers = ticks(*axes.x, 20, least=1)
    names = [size(10 ** int(power)).replace(".0", "") for power in powers]
    spread = (x[:, None] + np.linspace(-0.05, 0.05, seeds)).ravel()
    layers = (
        axes.title("Density found, as % of the optimum"),
        *axes.x_axis("edges drawn", powers, names),
        *axes.y_axis(ticks(0, 100, 10)),
        replace(axes.dots("runs", spread, y.ravel(), Role.ACTIVE, 3.5), opacity=0.45),
        *axes.curve("median", x, np.median(y, axis=1), Role.ACTIVE),
        *axes.level("promise", 100 * promised, f"promised: {share(promised, 1)}", Role.LEAVING),
        *axes.upright("proof", proof, "the proof's sample", Role.FOCUS),
    )
    enough = sizes[sizes > sizes[quality.min(axis=1) < promised].max(initial=0)]
    kept = "From {draws:draw} on, all {seeds} seeds kept the promise."
    words = facts.say(
        "experiment",
        (kept if len(enough) else "At {draws:draw}, some seeds still miss the promise.")
        + " The proof asks for {needed}.",
        "Each dot is one run of sampling at ε = {eps:g}, and the line is their median. "
        "The proof must hold on every scene, at odds of a million to one."
        + ("" if is_exact(facts.optimum) else " The optimum is its proven upper bound."),
        draws=min(enough, default=sizes[-1]),
        seeds=seeds,
        needed=size(needed),
        eps=options.eps,
    )
    return Frame(layers, words=words, code=Code("Experiment", ()))


def repeats_frame(facts: SceneFacts, disk: int, psi: int, seed: int) -> Frame:
    query, name, code = np.array([disk]), facts.name(disk), Code("Repeats", ())
    _, neighbours = facts.reporter.lists(query)
    if not (truth := len(neighbours)):
        headline = "Nothing touches {name}, so every estimate is 0."
        return Frame((), words=facts.say("repeats.none", headline, name=name), code=code)
    estimates, drawn = np.hstack(
        [
            [estimate.degrees, tree.draw(query, estimate, np.array([0]))]
            for tree, estimate in repeat_query(facts, disk, psi, seed, REPEATS)
        ]
    )
    reason = "Each run flips new coins, with ψ = {psi}, and draws one neighbour."
    if truth > MAX_BARS:
        reason += " A bar on the right is the mean of several neighbours."
    words = facts.say(
        "repeats",
        "The mean of {times} estimates is {mean:,.1f}, and the true degree of {name} is {truth}. "
        "The typical error is {error:.0%}.",
        reason,
        times=REPEATS,
        mean=estimates.mean(),
        name=name,
        truth=truth,
        error=np.sqrt(np.mean((estimates - truth) ** 2.0)) / truth,
        psi=psi,
    )
    times = np.bincount(np.searchsorted(neighbours, drawn), minlength=truth)
    return Frame((*_histogram(estimates, truth), *_times_drawn(times)), words=words, code=code)


def _histogram(estimates: Ints, truth: int) -> list[Marks]:
    """Bin widths are powers of two: estimates are multiples of one, so other bins fill unevenly."""
    width = 2 ** max(0, int(np.ceil(np.log2(max(estimates.max(), truth) / 30))))
    runs = np.bincount((estimates + width // 2) // width)
    axes = Axes(
        "runs", LEFT, (-0.9 * width, max(estimates.max() + width, 2 * truth)), (0, runs.max())
    )
    bins = np.arange(len(runs))
    return [
        axes.title("Runs"),
        *axes.scales("estimate of the degree", 6),
        axes.bars("runs", bins, bins * width, width, runs, Role.ACTIVE),
        *axes.upright("truth", truth, f"true: {truth:,}", Role.FOCUS),
    ]


def _times_drawn(times: Ints) -> list[Marks]:
    means = np.array([group.mean() for group in np.array_split(times, min(len(times), MAX_BARS))])
    axes = Axes("draws", RIGHT, (0.3, len(times) + 0.7), (0, 1.1 * means.max()))
    keys, width = np.arange(len(means)), len(times) / len(means)
    return [
        axes.title("Times drawn"),
        *axes.x_axis("neighbour", ticks(*axes.x, 6, least=1)),
        *axes.y_axis(ticks(*axes.y, 5)),
        axes.bars("draws", keys, 0.5 + (keys + 0.5) * width, width, means, Role.ACTIVE),
        *axes.level("even", times.mean(), f"even: {times.mean():.3g}", Role.FOCUS),
    ]
