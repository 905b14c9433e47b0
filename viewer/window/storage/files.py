"""Opening and saving. The open scene is replaced only once its successor has been read."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from algorithms.progress import Cancelled
from viewer.errors import Unclear
from viewer.files import Loaded, Preview, ReadOptions, preview, save_scene
from viewer.paint.canvas.coverage import prepare
from viewer.story.examples import EXAMPLES, example, random_scene
from viewer.window.appearance import Appearance
from viewer.window.dialogs.importer import ImportDialog
from viewer.window.dialogs.small import RandomDialog
from viewer.window.models.director import Director
from viewer.window.models.document import blank
from viewer.window.models.worker import Worker, message_of
from viewer.window.widgets import ask, tell

Then = Callable[[], object]
MOST_RECENT = 8
READABLE = (
    "Tables, drawings and scenes (*.csv *.tsv *.txt *.gz *.xlsx *.json *.geojson *.svg *.ipe);;"
    "All files (*)"
)
AS_GUESSED = ReadOptions()


@dataclass(frozen=True)
class _Read:
    preview: Preview
    loaded: Loaded | None  # None where the user has to say more


class SceneFiles(QObject):
    lesson_asked = Signal(Path)
    said = Signal(str)

    def __init__(
        self, window: QWidget, director: Director, appearance: Appearance, memory: QSettings
    ) -> None:
        super().__init__(window)
        self.window, self.director, self.document = window, director, director.document
        self.appearance, self.memory = appearance, memory
        self.reader, self.saver = Worker(self), Worker(self)

    @property
    def recent(self) -> list[Path]:
        names = self.memory.value("recent") or []
        return [Path(name) for name in (names if isinstance(names, list) else [str(names)])]

    @property
    def folder(self) -> Path:
        return self.recent[0].parent if self.recent else Path.cwd()

    def new(self) -> None:
        self.open_made(blank, "Untitled")

    def open_example(self, name: str) -> None:
        self.open_made(partial(example, name), EXAMPLES[name][0])

    def open_random(self) -> None:
        dialog = RandomDialog(self.window)

        def make() -> None:
            self.open_made(
                partial(random_scene, dialog.disks.value(), dialog.seed.value()), "Random"
            )

        dialog.accepted.connect(make)
        dialog.open()

    def open_made(self, make: Callable[[], Loaded], name: str, then: Then | None = None) -> None:
        def opened(loaded: Loaded) -> None:
            self.document.open(loaded, name)
            if then:
                then()

        def made(loaded: Loaded) -> None:
            self.keep_work(partial(opened, loaded))

        self.reader.submit("Opening", lambda: _drawable(make()), made, self.failed)

    def choose_file(self, with_options: bool = False) -> None:
        name, _ = QFileDialog.getOpenFileName(self.window, "Open", str(self.folder), READABLE)
        if name:
            self.open(Path(name), with_options=with_options)

    def choose_lesson(self) -> None:
        kinds = "Lessons (*.toml)"
        if name := QFileDialog.getOpenFileName(
            self.window, "Open a lesson", str(self.folder), kinds
        )[0]:
            self.lesson_asked.emit(Path(name))

    def paste(self) -> None:
        data = QApplication.clipboard().mimeData()
        files = [url.toLocalFile() for url in data.urls() if url.isLocalFile()] if data else []
        self.open(Path(files[0]) if files else QApplication.clipboard().text())

    def open(
        self, origin: Path | str, options: ReadOptions = AS_GUESSED, with_options: bool = False
    ) -> None:
        """A file, given as a Path, or pasted text."""
        if isinstance(origin, Path) and origin.suffix.lower() == ".toml":
            self.lesson_asked.emit(origin)
            return

        def read() -> _Read:
            parsed = preview(origin, options)
            if not parsed.names:
                return _Read(parsed, _drawable(parsed.load(options)))
            with suppress(Unclear):
                if not with_options:
                    return _Read(parsed, _drawable(parsed.load(options)))
            return _Read(parsed, None)

        self.reader.submit("Reading", read, partial(self._read, origin, options), self.failed)

    def save(self, then: Then | None = None) -> None:
        if self.document.path:
            self._save_to(self.document.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Then | None = None) -> None:
        if path := self.choose_target(
            "Save the scene", ".json", "densedisks scene", self.document.path
        ):
            self._save_to(path, then)

    def choose_target(
        self, title: str, suffix: str, kind: str, known: Path | None = None
    ) -> Path | None:
        stem = self.document.name.split(".")[0].lower().replace(" ", "-")
        role = {".json": "-scene", ".csv": "-answer", ".geojson": "-answer"}.get(suffix, "")
        dialog = QFileDialog(self.window, title, str(self.folder), f"{kind} (*{suffix})")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suffix[1:])  # added before it asks about replacing a file
        dialog.selectFile(str(known or f"{stem}{role}{suffix}"))
        path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
        dialog.deleteLater()
        return path

    def keep_work(self, then: Then) -> None:
        """Go on at once if nothing is unsaved, and otherwise as the user says."""
        self.saver.finish()
        if not self.document.unsaved:
            then()
            return
        text = f"Save the changes to “{self.document.name}”?"
        ask(self.window, text, {"Save": partial(self.save, then), "Discard": then, "Cancel": None})

    def failed(self, error: Exception) -> None:
        if not isinstance(error, Cancelled):
            tell(self.window, message_of(error))

    def _read(self, origin: Path | str, options: ReadOptions, read: _Read) -> None:
        if read.loaded:
            self._adopt(origin, options, read.loaded)
            return
        dialog = ImportDialog(self.window, self.appearance, read.preview, options)
        dialog.imported.connect(partial(self._adopt, origin, options))
        dialog.open()

    def _adopt(self, origin: Path | str, options: ReadOptions, loaded: Loaded) -> None:
        if isinstance(origin, str) or str(origin) == "-":
            self.keep_work(partial(self.document.open, loaded, "Pasted", saved=False))
            return
        own = loaded.settings is not None and options == AS_GUESSED
        self._remember(origin)
        self.keep_work(partial(self.document.open, loaded, origin.name, origin if own else None))

    def _save_to(self, path: Path, then: Then | None) -> None:
        self.saver.finish()
        scene, settings, loaded = (
            self.document.version.scene,
            self.director.to_save,
            self.document.loaded,
        )

        def saved(_: None) -> None:
            if self.document.loaded is loaded:
                self.document.mark_saved(scene, path)
            self._remember(path)
            self.said.emit(f"Saved {path}.")
            if then:
                then()

        self.saver.submit("Saving", partial(save_scene, path, scene, settings), saved, self.failed)

    def _remember(self, path: Path) -> None:
        paths = dict.fromkeys([path.absolute(), *self.recent])
        self.memory.setValue("recent", [str(each) for each in paths][:MOST_RECENT])


def _drawable(loaded: Loaded) -> Loaded:
    prepare(len(loaded.scene))
    return loaded
