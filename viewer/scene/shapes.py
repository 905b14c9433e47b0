"""A scene as the algorithms take it."""

from algorithms import Boxes, Disks, Intervals
from algorithms.shapes.caps import Caps
from viewer.scene.geography import Geography
from viewer.scene.scene import Scene
from viewer.scene.sphere import to_vectors


def shapes_of(scene: Scene) -> Disks | Boxes | Intervals | Caps:
    """Its disks, or its caps if they cover the sphere, so that no map shows them as disks."""
    if scene.geography is None or scene.geography.mapped:
        return scene.disks.shapes
    return as_caps(scene.geography)


def as_caps(geography: Geography) -> Caps:
    return Caps(to_vectors(geography.lon, geography.lat), geography.radius / geography.body_radius)
