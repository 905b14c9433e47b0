"""The scene that is open, with its selection and every edit that can be undone."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Signal

from algorithms.arrays import Ints
from viewer.files import Loaded
from viewer.scene import Scene
from viewer.scene.figures import DiskFigures, Kind
from viewer.window.models.savable import Edit, Savable, Stamp
from viewer.window.models.worker import Failed, Worker

NOTHING: Ints = np.arange(0)


@dataclass(frozen=True, eq=False)
class Version:
    """`scene` has the radii of `unscaled` times `factor`, so that going back to 1 is exact."""

    scene: Scene
    selection: Ints
    unscaled: Scene
    factor: float = 1.0

    @staticmethod
    def of(unscaled: Scene, factor: float = 1.0, selection: Ints = NOTHING) -> "Version":
        scene = unscaled if factor == 1 else unscaled.scaled(factor).laid_out()
        return Version(scene, selection, unscaled, factor)


class Document(Savable):
    """`version` is the last finished edit. `scene` is its scene, or else the preview of a drag."""

    changed = Signal()  # after `opened`, and after `edited`
    previewed = Signal()  # in the middle of a drag
    selected = Signal()

    scratch = False  # true for a lesson's scene, whose edits never count as unsaved work

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self)  # computes slow edits; dropped if the scene changes
        self.changed.connect(self.worker.drop)
        self.previewed.connect(self.worker.drop)
        self.open(blank(), "Untitled")

    @property
    def content(self) -> Scene:
        return self.version.scene

    @property
    def unsaved(self) -> bool:
        return super().unsaved and not self.scratch

    def reopener(self) -> Callable[[], None]:
        """A function that opens the scene again, without the changes that the user discarded."""
        is_kept = self.scratch and not self.path  # it became a lesson's first page, unprompted
        scene = self._saved if isinstance(self._saved, Scene) and not is_kept else self.content
        loaded = replace(self.loaded, scene=scene)
        return partial(self.open, loaded, self.name, self.path, scene is self._saved, self.stamp)

    def open(
        self,
        loaded: Loaded,
        name: str,
        path: Path | None = None,
        saved: bool = True,
        stamp: Stamp = (),
    ) -> None:
        self.loaded, self.scene, self.selection = loaded, loaded.scene, NOTHING
        self.version = Version.of(self.scene)
        self.scratch = False
        self.begin(name, path, saved, stamp)
        self.changed.emit()

    def select(self, disks: Ints) -> None:
        self.selection = disks
        self.selected.emit()

    def preview(self, scene: Scene) -> None:
        """Show an edit that is still being made. It ends with `edit` or with `revert`."""
        if len(scene) < len(self.scene):
            self.selection = NOTHING
        self.scene = scene
        self.previewed.emit()

    def revert(self) -> None:
        if self.scene is not self.version.scene:
            self.restore(self.version)

    def edit(self, scene: Scene, selection: Ints = NOTHING) -> None:
        self.push(Version(scene, selection, scene))

    def transform(self, stage: str, change: Callable[[Scene], Scene], failed: Failed) -> None:
        """Edit the whole scene in the background, and keep the size slider's factor."""
        version = self.version

        def changed() -> Version:
            unscaled = change(version.unscaled).laid_out()
            return version if unscaled is version.unscaled else Version.of(unscaled, version.factor)

        self.worker.submit(stage, changed, self.push, failed)

    def restore(self, version: Version) -> None:
        self.version, self.scene, self.selection = version, version.scene, version.selection
        self.edited.emit()
        self.changed.emit()

    def show(self, version: Version) -> None:
        """Switch to another group of the same scene. This is not an edit, and cannot be undone."""
        if not self.unsaved:
            self._saved = version.scene
        self.restore(version)

    def push(self, version: Version) -> None:
        if version.scene is self.version.scene:
            self.revert()
        else:
            self.history.push(Edit(self.restore, self.version, version))


def blank(kind: Kind = DiskFigures) -> Loaded:
    return Loaded(Scene(kind.none()))
