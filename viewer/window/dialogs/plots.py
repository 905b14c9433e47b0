"""Many runs in one plot: Experiment, and the estimator's query repeated."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from algorithms.steps import Options
from viewer.marks.frame import Role
from viewer.render.surface import Type
from viewer.render.theme import faded
from viewer.views.facts import SceneFacts, is_exact
from viewer.views.inside.estimator import Repeats, repeat_query
from viewer.views.inside.trials import SEEDS, Experiment, experiment
from viewer.window.appearance import Appearance
from viewer.window.forms import Buttons, Dialog
from viewer.window.models.worker import Worker, message_of
from viewer.window.panels.busy import Busy
from viewer.window.widgets import column, prose, row
from viewer.wording import counted, share, size

REPEATS = 1000
MOST_BARS = 60


class PlotDialog(Dialog):
    def __init__(
        self, parent: QWidget, title: str, appearance: Appearance, *axes: tuple[str, str]
    ) -> None:
        super().__init__(parent, title)
        self.theme, self.worker = appearance.theme, Worker(self)
        self.type = Type(appearance.px(15))
        self.headline, self.reason = prose("Working…", "strong"), prose(name="muted")
        self.plots = [self._plot(*names) for names in axes]
        self.fill(column(self.headline, self.reason, (row(*self.plots), 1)), Buttons.Close)
        self.busy = Busy(self.worker)
        self.status.addWidget(self.busy, 1)
        self.resize_within_screen(appearance.px(1000), appearance.px(580))

    def run(self, task: Callable[[], Any], done: Callable[[Any], None]) -> None:
        self.worker.submit(
            "Running", task, done, lambda error: self.headline.setText(message_of(error))
        )

    def line(
        self, plot: pg.PlotWidget, at: float, name: str, role: Role, upright: bool = False
    ) -> None:
        """A labelled line across the plot."""
        pen = pg.mkPen(self.theme.of(role), width=2, style=Qt.PenStyle.DashLine)
        label = {"color": self.theme.ink, "fill": faded(self.theme.card, 0.85)}
        label |= {"position": 0.96} if upright else {"position": 0.7, "anchors": [(0.5, -0.2)] * 2}
        line = pg.InfiniteLine(at, 90 if upright else 0, pen, label=name, labelOpts=label)
        line.label.setFont(self.type.font())
        plot.addItem(line)

    def _plot(self, across: str, up: str) -> pg.PlotWidget:
        plot = pg.PlotWidget(background=self.theme.card, enableMenu=False)
        plot.setAccessibleName(f"{up} against {across}")
        plot.setAntialiasing(True)
        plot.setMouseEnabled(False, False)
        plot.hideButtons()
        plot.getPlotItem().setContentsMargins(6, 12, 16, 6)
        for side, name in (("bottom", across), ("left", up)):
            axis = plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setLabel(name, **{"font-size": f"{self.type.size}px"})
            axis.setTickFont(self.type.font())
            axis.setPen(self.theme.muted)
            axis.setTextPen(self.theme.ink)
        return plot


class ExperimentDialog(PlotDialog):
    def __init__(
        self, parent: QWidget, appearance: Appearance, facts: SceneFacts, options: Options
    ) -> None:
        super().__init__(
            parent, "Experiment", appearance, ("edges drawn", "density found, % of the optimum")
        )
        self.facts, self.options = facts, options
        self.run(partial(experiment, facts, options), self._display)

    def _display(self, found: Experiment) -> None:
        self.found, plot, blue = found, self.plots[0], self.theme.of(Role.ACTIVE)
        x, y, needed = np.log10(found.sizes), 100 * found.quality, np.log10(found.provable_samples)
        spread = x[:, None] + np.linspace(-0.05, 0.05, SEEDS)
        plot.addItem(
            pg.ScatterPlotItem(spread.ravel(), y.ravel(), pen=None, brush=faded(blue, 0.45))
        )
        plot.plot(x, np.median(y, axis=1), pen=pg.mkPen(blue, width=2.5), antialias=True)
        promised = share(found.promised, 1)
        self.line(plot, 100 * found.promised, f"promised: {promised}", Role.LEAVING)
        self.line(plot, needed, "the proof's sample", Role.FOCUS, upright=True)
        right = max(needed, x[-1]) + 0.6
        plot.setRange(xRange=(x[0] - 0.2, right), yRange=(0, 112), padding=0)
        plot.getAxis("bottom").setTicks(
            [[(k, size(10**k).replace(".0", "")) for k in range(int(right) + 1)]]
        )
        plot.getAxis("left").setTicks([[(k, str(k)) for k in range(0, 101, 20)]])
        self._conclude(found)

    def _conclude(self, found: Experiment) -> None:
        failing = np.flatnonzero((found.quality < found.promised).any(axis=1))
        enough = found.sizes[failing[-1] + 1 if len(failing) else 0 :]
        kept = (
            f"From {counted(enough[0], 'draw')} on, all {SEEDS} seeds kept the promise."
            if len(enough)
            else f"At {counted(found.sizes[-1], 'draw')}, some seeds still miss the promise."
        )
        self.headline.setText(f"{kept} The proof asks for {size(found.provable_samples)}.")
        bounded = "" if is_exact(self.facts.optimum) else " The optimum is its proven upper bound."
        self.reason.setText(
            f"Each dot is one run of sampling at ε = {self.options.eps:g}, and the line is their "
            f"median. The proof must hold on every scene, at odds of a million to one.{bounded}"
        )


class RepeatDialog(PlotDialog):
    def __init__(
        self,
        parent: QWidget,
        appearance: Appearance,
        facts: SceneFacts,
        query: tuple[int, int],
        seed: int,
    ) -> None:
        axes = ("estimate of the degree", "runs"), ("neighbour", "times drawn")
        super().__init__(parent, f"Repeat {REPEATS:,} times", appearance, *axes)
        self.name, self.psi = facts.scene.kind.worded(facts.name(query[0])), query[1]
        self.run(partial(repeat_query, facts, *query, seed, REPEATS), self._display)

    def _display(self, found: Repeats) -> None:
        self.found, estimates, truth = found, found.estimates, len(found.draws)
        if not truth:
            self.headline.setText(f"Nothing touches {self.name}, so every estimate is 0.")
            return
        # Estimates are multiples of a power of two, so only such bins are filled evenly.
        width = 2 ** max(0, int(np.ceil(np.log2(max(estimates.max(), truth) / 30))))
        self._bars(self.plots[0], np.bincount((estimates + width // 2) // width), width, 0)
        self.plots[0].setXRange(-width, max(estimates.max() + width, 2 * truth), padding=0.02)
        self.line(self.plots[0], truth, f"true: {truth:,}", Role.FOCUS, upright=True)
        groups = np.array_split(found.draws, min(truth, MOST_BARS))
        self._bars(
            self.plots[1], np.array([group.mean() for group in groups]), truth / len(groups), 1
        )
        self.line(self.plots[1], REPEATS / truth, f"even: {REPEATS / truth:.3g}", Role.FOCUS)
        error = np.sqrt(np.mean((estimates - truth) ** 2.0)) / truth
        self.headline.setText(
            f"The mean of {REPEATS:,} estimates is {estimates.mean():,.1f}, and the true degree of "
            f"{self.name} is {truth:,}. The typical error is {error:.0%}."
        )
        grouped = (
            " A bar on the right is the mean of several neighbours." if truth > MOST_BARS else ""
        )
        self.reason.setText(
            f"Each run flips new coins, with ψ = {self.psi:,}, and draws one neighbour.{grouped}"
        )

    def _bars(self, plot: pg.PlotWidget, heights: Any, width: float, first: float) -> None:
        x, blue = first + np.arange(len(heights)) * width, self.theme.of(Role.ACTIVE)
        plot.addItem(pg.BarGraphItem(x=x, height=heights, width=0.85 * width, brush=blue, pen=None))
        plot.setYRange(0, heights.max() * 1.12, padding=0)
