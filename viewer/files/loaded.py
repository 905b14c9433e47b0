"""A scene with the account of how it was read."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from viewer.files.options import ReadOptions
from viewer.scene.caution import Caution
from viewer.scene.scene import Scene
from viewer.scene.settings import Settings


@dataclass(frozen=True)
class Loaded:
    scene: Scene
    settings: Settings | None = None  # only a scene file has them
    skipped: int = 0  # rows without a place or a size
    notes: tuple[str, ...] = ()
    warnings: tuple[Caution, ...] = ()
    skipped_lines: Sequence[int] = ()
    options: ReadOptions = field(default_factory=ReadOptions)  # by which it was read
    on_regions: bool = False  # it opens on its regions, even if it has settings
