"""Starting the program."""

import signal
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, QStandardPaths, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from viewer.bundled import ASSETS
from viewer.files import Loaded, ReadOptions
from viewer.files.examples import EXAMPLES, OPENING, opening
from viewer.library.own import Program
from viewer.window.main import MainWindow

WINDOW_SIZE = QSize(1366, 768)


class Application(QApplication):
    """On macOS a file that is opened from Finder comes as an event, not as an argument."""

    file_asked = Signal(Path)

    def event(self, event: QEvent) -> bool:
        # The system repeats the command's own arguments as such events.
        if isinstance(event, QFileOpenEvent) and event.file() not in ("", *sys.argv):
            self.file_asked.emit(Path(event.file()))
            return True
        return super().event(event)


def run(path: Path | None, options: ReadOptions) -> int:
    app = Application(["densedisks"])
    return _run_event_loop(app, start(app, path, options))


def run_on(loaded: Loaded, name: str, program: Program | None) -> int:
    """Open the window on a scene in memory, and run the user's algorithm if one is given."""
    app = Application(["densedisks"])
    window = start(app, None, ReadOptions())
    window.document.open(loaded, name)
    if program:
        window.own_algorithm.use(program)
    return _run_event_loop(app, window)


def _run_event_loop(app: Application, window: MainWindow) -> int:
    app.file_asked.connect(window.files.open)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    status = app.exec()
    # Destroy Qt's objects now, in order. At exit, Python would free them in any order.
    app.shutdown()
    return status


def start(app: QApplication, path: Path | None, options: ReadOptions) -> MainWindow:
    from pyqtgraph.util.garbage_collector import GarbageCollector

    app.setStyle("Fusion")
    app.setWindowIcon(QIcon(str(ASSETS / "icon.svg")))
    home = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppDataLocation)
    window = MainWindow(Path(home))
    # Python's own collector could free a Qt object from a worker thread.
    window.setProperty("collector", GarbageCollector(interval=0.25))
    # Each call into Qt gives up the GIL, and a busy worker would keep it for 5 ms each time.
    sys.setswitchinterval(0.0002)
    if path is None or path.suffix.lower() == ".toml":  # shown again when a lesson closes
        window.document.open(opening(), EXAMPLES[OPENING][0])
    if path:
        window.files.open(path, options)
    else:
        window.header.welcome()
    available = window.screen().availableSize()
    window.resize(WINDOW_SIZE.boundedTo(available))
    window.showMaximized() if available.height() <= WINDOW_SIZE.height() + 40 else window.show()
    window.offer_recovery()
    return window
