"""How soon the window is ready, and how it responds while it loads and solves a million disks.

python -m tests.benchmarks.window
"""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from tests.benchmarks.workloads import workload

ROOT = Path(__file__).parents[2]
EMPTY = """
import os, PySide6.QtWidgets, pyqtgraph as pg
app = pg.mkQApp()
plot = pg.PlotWidget()
plot.show()
app.processEvents()
os._exit(0)
"""
# The command itself, stopped once the example can be stepped and has been painted.
OURS = """
import os, viewer.cli, viewer.system
from viewer.window import app
viewer.system.display_problem = lambda: None
def start(qt, *arguments, start=app.start):
    window = start(qt, *arguments)
    qt.processEvents()
    window.runner.worker.finish()
    qt.processEvents()
    assert len(window.player.story) > 1
    os._exit(0)
app.start = start
viewer.cli.main([])
"""


def launch(script, folder):
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", script], cwd=folder, check=True, timeout=60)
    return time.perf_counter() - start


def launches():
    """The first launch is of a new copy of the source, which Python has yet to compile."""
    with TemporaryDirectory() as copy:
        for part in ("algorithms", "viewer", "assets"):
            shutil.copytree(
                ROOT / part, Path(copy, part), ignore=shutil.ignore_patterns("__pycache__")
            )
        times = [(launch(EMPTY, copy), launch(OURS, copy)) for _ in range(5)]
    empty, later = np.median(times[1:], axis=0)
    for name, seconds in (("First launch", times[0][1]), ("A later launch", later)):
        ratio = f"{seconds / empty:.1f} times an empty pyqtgraph window"
        print(f"| {name} | {seconds:.2f} s, {ratio} |", flush=True)


def pauses_until(done):
    """The gaps between the ticks of a 5 ms timer on the interface thread."""
    from PySide6.QtCore import QEventLoop, QTimer

    loop, timer, ticks = QEventLoop(), QTimer(interval=5), [time.perf_counter()]

    def tick():
        ticks.append(time.perf_counter())
        if done():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    return np.diff(ticks)


def responsiveness(folder):
    from PySide6.QtWidgets import QApplication

    from viewer.files import ReadOptions
    from viewer.window.app import start

    path = Path(folder, "million.csv")
    np.savetxt(
        path, workload("cities", 10**6, 20_000).T, delimiter=",", header="x,y,r", comments=""
    )
    window = start(QApplication.instance() or QApplication(["densedisks"]), None, ReadOptions())
    pauses_until(lambda: window.player.story)
    window.files.open(path)
    loading = pauses_until(lambda: not window.files.reader.job)
    ranking = pauses_until(lambda: len(window.results.search.regions) >= 2)
    window.results.show_steps()
    solving = pauses_until(lambda: window.player.story)
    stages = {"loading": loading, "finding two regions of": ranking, "solving": solving}
    for name, gaps in stages.items():
        longest = f"{gaps.max() * 1000:.0f} ms in {gaps.sum():.1f} s"
        print(f"| The longest pause while {name} a million disks | {longest} |", flush=True)
    waits = []
    for share in (0.1, 0.3, 0.5, 0.7):
        window.runner.rerun()
        time.sleep(share * solving.sum() / 2)
        window.runner.worker.cancel()
        waits.append(pauses_until(lambda: not window.runner.worker.job).sum())
    print(f"| The slowest of four cancels | {max(waits):.2f} s |", flush=True)
    window.close()


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    print("| The window | Measured |\n|---|---|")
    with TemporaryDirectory() as folder:
        os.environ["XDG_DATA_HOME"] = folder
        launches()
        responsiveness(folder)


if __name__ == "__main__":
    main()
