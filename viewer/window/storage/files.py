"""Opening and saving scenes. The open scene is replaced only once its successor has been read."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings, Signal
from PySide6.QtWidgets import QApplication, QWidget

from viewer.compiling import compile_ahead, compile_ahead_for
from viewer.errors import Unclear
from viewer.files import Loaded, Preview, ReadOptions, load, preview, protect_source, save_scene
from viewer.files.examples import EXAMPLES, example, random_scene
from viewer.files.rows.notes import options_for
from viewer.render.canvas.picture import prepare_picture
from viewer.scene.figures import Kind
from viewer.window.appearance import Appearance
from viewer.window.dialogs.importer import ImportDialog
from viewer.window.dialogs.settings import RandomDialog
from viewer.window.models.document import Document, blank
from viewer.window.models.runner import Runner
from viewer.window.models.savable import Stamp, stamp_of
from viewer.window.storage.saving import READABLE, DocumentFiles, OpenState, Then

DEFAULT_OPTIONS = ReadOptions()


class SceneFiles(DocumentFiles):
    lesson_asked = Signal(Path)
    kind, suffix, purpose = "scene", ".json", "scene"
    document: Document

    def __init__(
        self, window: QWidget, runner: Runner, appearance: Appearance, memory: QSettings
    ) -> None:
        super().__init__(window, runner.document, memory)
        self.runner, self.appearance = runner, appearance

    @property
    def source(self) -> Path | None:
        """The imported file, which must not be overwritten."""
        origin = self.document.content.origin
        return origin.table.path if origin else None

    @property
    def state(self) -> OpenState:
        return replace(
            super().state,
            source=str(self.source.absolute()) if self.source else None,
            on_regions=self.runner.is_about_regions,
            is_edited=self.document.content.is_edited,
        )

    @property
    def offer_to_save(self) -> tuple[str, str]:
        if self.document.path or not self.source:
            return super().offer_to_save
        text = f"Save your filters and edits as a scene? “{self.source.name}” stays as it is."
        return text, "Save a scene…"

    def writer(self) -> Callable[[Path], None]:
        return partial(save_scene, scene=self.document.content, settings=self.runner.to_save)

    def recoverer(self, copy: Path, state: OpenState) -> Then:
        loaded, source = _prepare_to_draw(load(copy)), Path(state.source) if state.source else None
        scene = replace(loaded.scene.with_source(source), is_edited=state.is_edited)
        protect_source(scene)
        notes = ("Recovered work, not saved yet.",)
        loaded = replace(
            loaded, scene=scene, notes=notes, is_recovered=True, on_regions=state.on_regions
        )
        return partial(self.document.open, loaded, state.name, saved=False)

    def new(self, kind: Kind) -> None:
        self.open_made(partial(blank, kind), "Untitled")

    def open_example(self, name: str) -> None:
        self.open_made(partial(example, name), EXAMPLES[name][0])

    def open_random(self) -> None:
        dialog = RandomDialog(self.window)

        def make() -> None:
            count, seed = dialog.disks.value(), dialog.seed.value()
            self.open_made(partial(random_scene, count, seed), "Random")

        dialog.accepted.connect(make)
        dialog.open()

    def open_made(self, make: Callable[[], Loaded], name: str) -> None:
        self.make(make, lambda loaded: self.document.open(loaded, name))

    def make(self, make: Callable[[], Loaded], open_it: Callable[[Loaded], None]) -> None:
        """Make a scene on the worker, and hand it over once the open one may be replaced."""
        self.read("Opening", lambda: _prepare_to_draw(make()), open_it)

    def choose_file(self, with_options: bool = False) -> None:
        compile_ahead()
        kinds = f"Tables, drawings and scenes (*{' *'.join(READABLE)});;All files (*)"
        if path := self.choose_existing("Open", kinds):
            self.open(path, with_options=with_options)

    def import_with_options(self) -> None:
        """Open the import dialog on the current file and options, or else on a chosen file."""
        loaded, source = self.document.loaded, self.source
        if source and source.is_file() and loaded.settings is None:
            self.open(source, options_for(loaded, self.document.content), with_options=True)
        else:
            self.choose_file(with_options=True)

    def choose_lesson(self) -> None:
        if path := self.choose_existing("Open a lesson", "Lessons (*.toml)"):
            self.lesson_asked.emit(path)

    def paste(self) -> None:
        data = QApplication.clipboard().mimeData()
        files = [url.toLocalFile() for url in data.urls() if url.isLocalFile()] if data else []
        if origin := Path(files[0]) if files else QApplication.clipboard().text():
            self.open(origin)
        else:
            advice = "There are no {disks} or cells to paste. To copy {disks}, select them first."
            self.said.emit(self.document.scene.kind.noun.fill(advice))

    def open(
        self, origin: Path | str, options: ReadOptions = DEFAULT_OPTIONS, with_options: bool = False
    ) -> None:
        """Open a file (a Path) or pasted text (a str)."""
        if isinstance(origin, Path) and origin.suffix.lower() == ".toml":
            self.lesson_asked.emit(origin)
            return
        stamp = stamp_of(origin) if isinstance(origin, Path) else ()

        def read() -> Loaded | Preview:
            """The scene, or a preview if the import dialog is needed."""
            compile_ahead_for(origin)
            parsed = preview(origin, options)
            if with_options and parsed.names:
                return parsed
            try:
                return _prepare_to_draw(parsed.load(options))
            except Unclear:
                if not parsed.names:  # the dialog is only for tables
                    raise
            return parsed

        def done(outcome: Loaded | Preview) -> None:
            if isinstance(outcome, Loaded):
                self.keep_work(partial(self._adopt, origin, options, stamp, outcome))
                return
            dialog = ImportDialog(self.window, self.appearance, outcome, options)
            dialog.imported.connect(done)
            dialog.another_asked.connect(partial(self.choose_file, with_options=True))
            dialog.open()

        self.reader.submit("Reading", read, done, self.failed)

    def _adopt(
        self, origin: Path | str, options: ReadOptions, stamp: Stamp, loaded: Loaded
    ) -> None:
        if isinstance(origin, str) or str(origin) == "-":
            self.document.open(loaded, "Pasted", saved=False)
            return
        self.remember(origin)
        if (
            loaded.settings is None or options != DEFAULT_OPTIONS
        ):  # imported, so Save asks for a name
            self.document.open(loaded, origin.name)
        elif stamp_of(origin) == self.document.stamp != stamp:  # saved just now, so read it again
            self.open(origin)
        else:
            self.document.open(loaded, origin.name, origin, stamp=stamp)


def _prepare_to_draw(loaded: Loaded) -> Loaded:
    """Load what drawing it needs now, on the worker, and not at the first paint."""
    prepare_picture(loaded.scene)
    return loaded
