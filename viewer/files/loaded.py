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
    options: ReadOptions = field(default_factory=ReadOptions)  # those that it was read with
    is_recovered: bool = False  # from an autosave, so no options reproduce it from its source
    on_regions: bool = False  # open it in the regions view, even if it has settings

    @property
    def skipped(self) -> int:
        return len(self.skipped_lines)
