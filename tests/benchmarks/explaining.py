"""The slowest pages of the course, to open and to paint, in Present at 1366×768.

python -m tests.benchmarks.explaining
"""

import os
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtWidgets import QApplication

from viewer.lessons import course
from viewer.views.table import follows_drags
from viewer.window.main import MainWindow


def painted(change, *arguments):
    """The milliseconds to make a change and paint it: the best of three."""
    times = []
    for _ in range(3):
        start = time.perf_counter()
        change(*arguments)
        QApplication.processEvents()
        QApplication.processEvents()
        times.append(time.perf_counter() - start)
    return 1000 * min(times)


def measure(window, part, number):
    """Milliseconds until the page is whole, for its slowest step, and for a move of a disk."""
    start, player, scene = time.perf_counter(), window.player, window.document
    window.course.open(part, number)
    while window.runner.worker.job:
        window.runner.worker.finish()
    player.worker.finish()
    QApplication.processEvents()
    ready, disks, runner = (
        1000 * (time.perf_counter() - start),
        scene.scene.disks,
        window.runner,
    )

    def slide(step):
        player.hold(player.scene, player.story.frame(step))

    def drag(far):
        scene.preview(scene.version.scene.moved([0], *disks.shifted([0], far, 0)))

    sliding = max(painted(slide, step) for step in player.steps)
    follows = follows_drags(scene.scene, runner.view, runner.settings)
    dragging = max(painted(drag, far) for far in range(4)) if follows else 0
    scene.revert()
    return ready, sliding, dragging


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _ = QApplication.instance() or QApplication([])
    with TemporaryDirectory() as home:
        window = MainWindow(Path(home))
        window.appearance.set_presenting(True)
        window.setFixedSize(1366, 768)
        window.show()
        times = {
            f"{at}.{number + 1}": measure(window, part, number)
            for at, part in enumerate(course(), 1)
            for number in range(len(part.pages))
        }
        window.close()
    print("| Slowest | Page | Time |\n|---|---|---|")
    for column, name in enumerate(("To be whole", "To paint a step", "To follow a dragged disk")):
        page = max(times, key=lambda page: times[page][column])
        print(f"| {name} | {page} | {times[page][column]:,.0f} ms |")


if __name__ == "__main__":
    main()
