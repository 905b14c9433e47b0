"""Many runs in one plot: Experiment, and the estimator's query repeated."""

from dataclasses import replace

import numpy as np

from algorithms.steps import Options
from viewer.marks import Code, Frame, Role, Space
from viewer.marks.charts import Axes, ticks
from viewer.views.facts import SceneFacts, is_exact
from viewer.views.inside.trials import SEEDS, experiment, repeat_query
from viewer.wording import share, size

REPEATS, MOST_BARS = 1000, 60
WHOLE = Space(margins=(52, 50, 140, 46))
LEFT, RIGHT = (
    Space("scene", (0, 0, 0.48, 1), (52, 50, 20, 46)),
    replace(WHOLE, part=(0.48, 0, 1, 1)),
)


def experiment_frame(facts: SceneFacts, options: Options) -> Frame:
    found = experiment(facts, options)
    x, y, needed = np.log10(found.sizes), 100 * found.quality, np.log10(found.provable_samples)
    axes = Axes("experiment", WHOLE, (x[0] - 0.2, max(needed, x[-1]) + 0.6), (0, 105))
    powers = ticks(*axes.x, 20, least=1)
    names = [size(10 ** int(power)).replace(".0", "") for power in powers]
    spread = (x[:, None] + np.linspace(-0.05, 0.05, SEEDS)).ravel()
    layers = (
        axes.title("Density found, as % of the optimum"),
        *axes.x_axis("edges drawn", powers, names),
        *axes.y_axis(ticks(0, 100, 10)),
        replace(axes.dots("runs", spread, y.ravel(), Role.ACTIVE, 3.5), opacity=0.45),
        *axes.curve("median", x, np.median(y, axis=1), Role.ACTIVE),
        *axes.level(
            "promise", 100 * found.promised, f"promised: {share(found.promised, 1)}", Role.LEAVING
        ),
        *axes.upright("proof", needed, "the proof's sample", Role.FOCUS),
    )
    failing = np.flatnonzero((found.quality < found.promised).any(axis=1))
    enough = found.sizes[failing[-1] + 1 if len(failing) else 0 :]
    kept = "From {draws:draw} on, all {seeds} seeds kept the promise."
    words = facts.say(
        "experiment",
        (kept if len(enough) else "At {draws:draw}, some seeds still miss the promise.")
        + " The proof asks for {needed}.",
        "Each dot is one run of sampling at ε = {eps:g}, and the line is their median. "
        "The proof must hold on every scene, at odds of a million to one."
        + ("" if is_exact(facts.optimum) else " The optimum is its proven upper bound."),
        draws=enough[0] if len(enough) else found.sizes[-1],
        seeds=SEEDS,
        needed=size(found.provable_samples),
        eps=options.eps,
    )
    return Frame(layers, words=words, code=Code("Experiment", ()))


def repeats_frame(facts: SceneFacts, disk: int, psi: int, seed: int) -> Frame:
    found, code = repeat_query(facts, disk, psi, seed, REPEATS), Code("Repeats", ())
    estimates, truth, name = found.estimates, len(found.draws), facts.name(disk)
    if not truth:
        words = facts.say(
            "repeats.none", "Nothing touches {name}, so every estimate is 0.", name=name
        )
        return Frame((), words=words, code=code)
    # Estimates are multiples of a power of two, so only such bins are filled evenly.
    width = 2 ** max(0, int(np.ceil(np.log2(max(estimates.max(), truth) / 30))))
    runs = np.bincount((estimates + width // 2) // width)
    draws = np.array([group.mean() for group in np.array_split(found.draws, min(truth, MOST_BARS))])
    left = Axes("runs", LEFT, (-width, max(estimates.max() + width, 2 * truth)), (0, runs.max()))
    right = Axes("draws", RIGHT, (0, truth + 1), (0, 1.1 * draws.max()))
    bins, groups, group = np.arange(len(runs)), np.arange(len(draws)), truth / len(draws)
    layers = (
        left.title("Runs"),
        *left.x_axis("estimate of the degree", ticks(0, left.x[1], 6, least=1)),
        *left.y_axis(ticks(*left.y, 5, least=1)),
        left.bars("runs", bins, bins * width, width, runs, Role.ACTIVE),
        *left.upright("truth", truth, f"true: {truth:,}", Role.FOCUS),
        right.title("Times drawn"),
        *right.x_axis("neighbour", ticks(1, truth, 6, least=1)),
        *right.y_axis(ticks(*right.y, 5)),
        right.bars("draws", groups, 0.5 + (groups + 0.5) * group, group, draws, Role.ACTIVE),
        *right.level("even", REPEATS / truth, f"even: {REPEATS / truth:.3g}", Role.FOCUS),
    )
    reason = "Each run flips new coins, with ψ = {psi}, and draws one neighbour."
    if truth > MOST_BARS:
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
    return Frame(layers, words=words, code=code)
