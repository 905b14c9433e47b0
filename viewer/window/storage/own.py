"""My algorithm: choosing the user's file, and running it again whenever it is saved."""

from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from viewer.bundled import ASSETS
from viewer.errors import FileError
from viewer.files import atomic
from viewer.library.own import Program
from viewer.window.models.savable import Stamp, stamp_of
from viewer.window.storage.files import SceneFiles
from viewer.window.widgets import ask, tell

ABOUT = (
    "Write an algorithm in Python, and watch it run. It runs again whenever you save the file or "
    "change the scene.\n\nThe file is run as a program, so choose only one that you trust."
)


class OwnAlgorithm(QObject):
    def __init__(self, files: SceneFiles) -> None:
        super().__init__(files.window)
        self.files, self.runner = files, files.runner
        self._stamp: Stamp = ()
        # Many editors save by replacing the file, which a file watcher would lose sight of.
        self._timer = QTimer(self, interval=300)
        self._timer.timeout.connect(self._look_for_changes)

    def offer(self) -> None:
        self.runner.changed.emit()  # reset the menu's tick: nothing is chosen yet
        answers = {"Choose a file…": self._choose, "Save a starter file…": self._save_starter}
        ask(self.files.window, ABOUT, {**answers, "Cancel": None})

    def use(self, program: Program) -> None:
        self._stamp = () if program.pickled else stamp_of(Path(program.file))
        self._timer.start()
        self.runner.run_own(program)

    def _choose(self) -> None:
        if path := self.files.choose_existing("My algorithm", "Python (*.py)"):
            self._open(path)

    def _save_starter(self) -> None:
        suggestion = self.files.folder / "mine.py"
        if path := self.files.choose_target("Save a starter file", ".py", "Python", suggestion):
            self._open(path, (ASSETS / "starter.py").read_bytes())

    def _open(self, path: Path, starter: bytes | None = None) -> None:
        try:
            if starter:
                with atomic(path) as temporary:
                    temporary.write_bytes(starter)
            self.use(Program.of_file(path))
        except FileError as error:
            tell(self.files.window, str(error))

    def _look_for_changes(self) -> None:
        program = self.runner.program
        if program is None or program.pickled:
            self._timer.stop()
            return
        path = Path(program.file)
        if (stamp := stamp_of(path)) in (self._stamp, ()):  # it may be gone in the middle of a save
            return
        self._stamp = stamp
        try:
            self.runner.revise(Program.of_file(path))
        except FileError as error:
            self.files.said.emit(str(error))
