"""What reading a file gives: the scene, notes on how it was read, and warnings."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from viewer.files.options import ReadOptions
from viewer.scene.scene import Scene
from viewer.scene.settings import Settings
from viewer.scene.warnings import SceneWarning


@dataclass(frozen=True)
class Loaded:
    scene: Scene
    settings: Settings | None = None  # only a scene file has them
    notes: tuple[str, ...] = ()
    warnings: tuple[SceneWarning, ...] = ()
    skipped_lines: Sequence[int] = ()  # rows without a place or a size, and bad ones
    options: ReadOptions = field(default_factory=ReadOptions)  # by which it was read
    is_recovered: bool = False  # from an autosaved copy, so no options read its source as this
    on_regions: bool = False  # it opens on its regions, even if it has settings

    @property
    def skipped(self) -> int:
        return len(self.skipped_lines)
