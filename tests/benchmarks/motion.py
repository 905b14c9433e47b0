"""A frame in mid-motion against a still one, in a window of 1366×768.

python -m tests.benchmarks.motion

Both are the time to paint the whole window again. The motion is sampled evenly over up to twelve
steps of each story, and the stills are the ends of those steps.
"""

import os
import statistics
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PySide6.QtWidgets import QApplication

from viewer.files.examples import random_scene
from viewer.scene import Settings
from viewer.window.main import MainWindow

STORIES = [("run", name) for name in ("peel", "sample", "greedy", "exact")]
STORIES += [("estimator", "peel"), ("survivors", "peel")]
TICKS = [(tick + 0.5) / 20 for tick in range(20)]


def painted(window, change):
    start = time.perf_counter()
    change()
    QApplication.processEvents()
    QApplication.processEvents()
    return time.perf_counter() - start


def measure(window):
    """The mean seconds of a still frame, and of a moving one."""
    player, still, moving = window.player, [], []
    for step in np.unique(np.linspace(1, len(player.story) - 1, 12).astype(int)).tolist():
        player.go(step - 1)
        player.worker.finish()
        player.go(step)
        player.worker.finish()
        player.halt(0)
        moving += [painted(window, lambda t=t: player.halt(t)) for t in TICKS]
        player.hold(player.scene, player.frame)
        still += [painted(window, player.moved.emit) for _ in range(4)][1:]
    return statistics.mean(still), statistics.mean(moving)


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _ = QApplication.instance() or QApplication([])
    print("| Disks | Story | Still | Moving | Ratio | Frames a second |\n|---|---|---|---|---|---|")
    with TemporaryDirectory() as home:
        window = MainWindow(Path(home))
        window.resize(1366, 768)
        window.show()
        for n in 200, 2000:
            window.document.open(random_scene(n, seed=0), "Benchmark")
            for view, algorithm in STORIES:
                window.runner.look(view, settings=Settings(algorithm))
                window.runner.worker.finish()
                window.player.worker.finish()
                still, moving = measure(window)
                print(
                    f"| {n:,} | {algorithm if view == 'run' else view} | {still * 1000:.1f} ms | "
                    f"{moving * 1000:.1f} ms | {moving / still:.2f} | {1 / moving:.0f} |",
                    flush=True,
                )
        window.close()


if __name__ == "__main__":
    main()
