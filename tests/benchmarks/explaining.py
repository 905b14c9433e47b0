"""A frame of each view of the Why menu, in Present at 1366×768.

python -m tests.benchmarks.explaining
"""

import os
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtWidgets import QApplication

from viewer.lessons import course
from viewer.views.table import FOLLOW_DRAGS, WHY_VIEWS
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


def row(window, part, number):
    start, player, scene = time.perf_counter(), window.player, window.document
    window.course.open(part, number)
    while window.director.worker.job:
        window.director.worker.finish()
    ready, view, disks = time.perf_counter() - start, window.director.view, scene.scene.disks

    def slide(step):
        player.hold(player.scene, player.story.frame(step))

    def drag(far):
        scene.preview(scene.version.scene.moved([0], disks.x[0] + far, disks.y[0], disks.r[0]))

    sliding = max(painted(slide, step) for step in range(len(player.story)))
    follows = len(disks) <= FOLLOW_DRAGS.get(view, 0)
    dragging = f"{max(painted(drag, far) for far in range(10)):.0f} ms" if follows else ""
    scene.revert()
    title = WHY_VIEWS[view].format(disks="disks")
    return f"| {title} | {len(disks):,} | {ready:.1f} s | {sliding:.0f} ms | {dragging} |"


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _ = QApplication.instance() or QApplication([])
    last_pages = {
        page.view: (part, number)
        for part in course()
        for number, page in enumerate(part.pages)
        if not page.question
    }
    print("| View | Disks | Ready in | Slowest slider position | Slowest move of a disk |")
    print("|---|---|---|---|---|")
    with TemporaryDirectory() as home:
        window = MainWindow(Path(home))
        window.appearance.set_presenting(True)
        window.setFixedSize(1366, 768)
        window.show()
        for view in WHY_VIEWS:
            print(row(window, *last_pages[view]), flush=True)
        window.close()


if __name__ == "__main__":
    main()
