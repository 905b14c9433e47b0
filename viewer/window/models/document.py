"""The scene that is open, with its selection and every edit that can be undone."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import ParamSpec

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from algorithms.arrays import Ints
from viewer.files import Loaded
from viewer.scene import Scene
from viewer.scene.figures import DiskFigures, Kind
from viewer.window.models.savable import Savable, Stamp
from viewer.window.models.worker import Worker

P = ParamSpec("P")
NOTHING: Ints = np.arange(0)


@dataclass(frozen=True, eq=False)
class Version:
    """`scene` has the radii of `unscaled` times `factor`, so that going back to 1 is exact."""

    scene: Scene
    selection: Ints
    unscaled: Scene
    factor: float = 1.0


class Document(Savable):
    changed = Signal()  # after `opened`, and after `edited`
    previewed = Signal()  # in the middle of a drag
    selected = Signal()
    refused = Signal(str)  # why an edit was not made

    scratch = False  # a lesson's scene, whose edits are play and not work to be saved

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)
        self.worker = Worker(self)  # computes a slow edit, which would suit no other scene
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
        is_kept = self.scratch and not self.path  # as a lesson's first page, with no question asked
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
        self.version = Version(self.scene, NOTHING, self.scene)
        self.scratch = False
        self.history.clear()
        self.begin(name, path, saved, stamp)
        self.changed.emit()

    def unless_changed(self, edit: Callable[P, None]) -> Callable[P, None]:
        """Guard an edit that a dialog or a worker prepares now and makes later.

        It is refused if the scene has been replaced or edited by then.
        """
        base = self.version

        def guarded(*arguments: P.args, **keywords: P.kwargs) -> None:
            if self.version is base:
                edit(*arguments, **keywords)
            else:
                self.refused.emit("The scene has changed meanwhile, so that edit was not made.")

        return guarded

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

    def edit(self, name: str, scene: Scene, selection: Ints = NOTHING) -> None:
        self.push(name, Version(scene, selection, scene))

    def rescale(self, scene: Scene, factor: float) -> None:
        self.push("Scale the radii", Version(scene, self.selection, self.version.unscaled, factor))

    def restore(self, version: Version) -> None:
        self.version, self.scene, self.selection = version, version.scene, version.selection
        self.edited.emit()
        self.changed.emit()

    def show(self, version: Version) -> None:
        """Turn to another group of the same scene. That is no edit: there is nothing to undo."""
        if not self.unsaved:
            self._saved = version.scene
        self.restore(version)

    def push(self, name: str, version: Version) -> None:
        if version.scene is self.version.scene:
            self.revert()
        else:
            self.history.push(_Edit(name, self, version))


class _Edit(QUndoCommand):
    def __init__(self, name: str, document: Document, after: Version) -> None:
        super().__init__(name)
        self.document, self.before, self.after = document, document.version, after

    def undo(self) -> None:
        self.document.restore(self.before)

    def redo(self) -> None:
        self.document.restore(self.after)


def blank(kind: Kind = DiskFigures) -> Loaded:
    return Loaded(Scene(kind.none()))
