"""The scene: the disks, their places on a globe, their original rows, and the settings of a run."""

from viewer.scene.geography import BODIES, Geography
from viewer.scene.scene import Scene, shapes_of
from viewer.scene.settings import ALGORITHMS, Settings

__all__ = ["ALGORITHMS", "BODIES", "Geography", "Scene", "Settings", "shapes_of"]
