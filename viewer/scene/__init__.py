"""The scene: the disks, their places on a globe, their original rows, and the settings of a run."""

from viewer.scene.caps import Caps
from viewer.scene.geography import BODIES, Geography
from viewer.scene.scene import Scene
from viewer.scene.settings import ALGORITHMS, Settings

__all__ = ["ALGORITHMS", "BODIES", "Caps", "Geography", "Scene", "Settings"]
