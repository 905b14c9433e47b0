"""A frame of 1400×900 over Europe, against the same disks on a sphere that has no map.

python -m tests.benchmarks.mapping
"""

import os
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PySide6.QtWidgets import QApplication

from tests.benchmarks.drawing import SIZE
from tests.benchmarks.workloads import workload
from viewer.files import Loaded
from viewer.files.examples import example
from viewer.render.shapes.coverage import prepare
from viewer.scene import Geography, Scene, Settings
from viewer.window.main import MainWindow

UNMAPPED = "6371.0088 km"  # a sphere of Earth's size
FRAMES = 24


def over_europe(n, degree):
    x, y, r = workload("cities", n, degree)
    return Geography.around("earth", 20 * x - 2, 43 + 13 * y, r * 1.4e6)


def opened(home, caps):
    window = MainWindow(home)
    window.canvas.setFixedSize(*SIZE)
    window.resize(SIZE[0] + 540, SIZE[1] + 280)
    window.show()
    prepare(len(caps.lon))
    window.document.open(Loaded(Scene(caps.disks(), None, caps), Settings("auto", eps=0.1)), "Map")
    window.runner.worker.finish()
    window.player.worker.finish()
    QApplication.processEvents()
    return window


def pan(window, turn):
    window.canvas.pan(8, 4)


def zoom(window, turn):
    window.canvas.zoom(1.1 if turn < FRAMES / 2 else 1 / 1.1)


def step(window, turn):
    player = window.player
    player.hold(player.scene, player.story.frame(turn % len(player.story)))


def frame_times(windows, change):
    """The mean CPU time of each window. They take turns, so that both meet the same machine."""
    seconds = np.zeros(len(windows))
    for window in windows:
        window.canvas.fit()
    QApplication.processEvents()
    for turn, which in np.ndindex(FRAMES, len(windows)):
        start = time.thread_time()
        change(windows[which], turn)
        QApplication.processEvents()
        QApplication.processEvents()
        seconds[which] += time.thread_time() - start
    return seconds / FRAMES


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _ = QApplication.instance() or QApplication([])
    print("| Disks | Panning | Zooming | Stepping |\n|---|---|---|---|")
    for caps in (
        example("cities").scene.geography,
        over_europe(1000, 20),
        over_europe(100_000, 2000),
    ):
        with TemporaryDirectory() as one, TemporaryDirectory() as other:
            windows = opened(Path(one), caps), opened(Path(other), replace(caps, body=UNMAPPED))
            times = [frame_times(windows, change) for change in (pan, zoom, step)]
            for window in windows:
                window.close()
        cells = (f"{1000 * ours:.0f} ms, {ours / bare:.2f} times" for ours, bare in times)
        print(f"| {len(caps.lon):,} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
