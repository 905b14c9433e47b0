"""A frame of 1400×900 while panning and stepping, against pyqtgraph's ScatterPlotItem.

python -m tests.benchmarks.drawing
"""

import os
import statistics
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtWidgets import QApplication

from algorithms import Disks
from tests.benchmarks.workloads import workload
from viewer.files import Loaded
from viewer.render.shapes.coverage import prepare
from viewer.scene import Scene, Settings
from viewer.window.main import MainWindow

SIZE = 1400, 900
# Disks, their mean degree, and the disks that the scatter plot is given.
ROWS = [(1_000, 20, 1_000), (100_000, 2_000, 100_000), (1_000_000, 2_000, 10_000)]


def frame_time(change, frames):
    """The median time to make a change and paint it."""
    times = []
    for turn in range(frames):
        start = time.perf_counter()
        change(turn)
        QApplication.processEvents()
        QApplication.processEvents()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def scatter_plot(x, y, r):
    import pyqtgraph as pg

    plot = pg.PlotWidget(background="w")
    plot.setAspectLocked()
    style = {"pen": pg.mkPen("#0072b2"), "brush": pg.mkBrush(0, 114, 178, 30)}
    plot.addItem(pg.ScatterPlotItem(x, y, size=2 * r, pxMode=False, **style))
    plot.resize(*SIZE)
    plot.show()
    QApplication.processEvents()
    seconds = frame_time(lambda turn: plot.getViewBox().translateBy(x=0.002), 5)
    plot.close()
    return seconds


def ours(home, x, y, r):
    """Panning, and stepping through auto: the story's frame, the cards and the canvas."""
    window = MainWindow(home)
    window.canvas.setFixedSize(*SIZE)
    window.resize(SIZE[0] + 540, SIZE[1] + 280)
    window.show()
    prepare(len(x))
    window.document.open(Loaded(Scene(Disks(x, y, r)), Settings("auto", eps=0.1)), "Benchmark")
    window.runner.worker.finish()
    player = window.player
    player.worker.finish()

    def step(turn):
        player.hold(player.scene, player.story.frame(turn % len(player.story)))

    player.hold(player.scene, player.frame)  # past the motion with which a run opens
    panning = frame_time(lambda turn: window.canvas.pan(2, 1), 21)
    window.canvas.fit()
    stepping = frame_time(step, 21)
    window.close()
    return panning, stepping


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _ = QApplication.instance() or QApplication([])
    print("| Disks | Scene | Scatter plot | Panning | Stepping | Times faster |")
    print("|---|---|---|---|---|---|")
    for n, degree, given in ROWS:
        for kind in ("uniform", "cities", "heavy"):
            disks = workload(kind, n, degree)
            theirs = scatter_plot(*(disks if given == n else workload(kind, given, 200)))
            with TemporaryDirectory() as home:
                panning, stepping = ours(Path(home), *disks)
            of = "" if given == n else f" for {given:,}"
            ratios = f"{theirs / panning:.1f}, {theirs / stepping:.1f}"
            print(
                f"| {n:,} | {kind} | {theirs * 1000:,.0f} ms{of} | {panning * 1000:.0f} ms | "
                f"{stepping * 1000:.0f} ms | {ratios} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
