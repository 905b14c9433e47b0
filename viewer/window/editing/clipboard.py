"""Copying and pasting shapes. The clipboard holds them as the text of a scene file."""

from io import StringIO

import numpy as np

from algorithms.arrays import Ints
from viewer.files.formats.scenefile import read_scene
from viewer.files.writing.scene import write_scene
from viewer.render.viewport import Viewport
from viewer.scene import Scene, Settings

OFFSET_PIXELS = 16  # the offset of a copy from the shape that it would hide


def as_text(scene: Scene, held: Ints) -> str:
    write_scene(out := StringIO(), scene.part(held), Settings())
    return out.getvalue()


def pasted(
    scene: Scene, text: str, view: Viewport, pointer: tuple[float, float] | None = None
) -> Scene:
    """The scene with the copied shapes appended, converted to its kind, at the `pointer` if any.

    Raises FileError or ValueError.
    """
    copied = read_scene(text).scene
    if not (len(scene) or scene.origin or scene.projection):
        return copied.laid_out()
    if not len(copied):
        return scene
    copied = copied.recast(scene.kind)
    shapes, everything = copied.disks, np.arange(len(copied))
    if scene.geography and copied.geography:
        if not (caps := scene.geography.with_caps(*copied.columns())).is_projectable():
            raise ValueError("the copied disks lie on the far side of this map")
        shapes = caps.disks()
    dx = dy = 0.0
    is_pointed = pointer is not None and view.rect.contains(*pointer)
    if is_pointed or not len(view.visible(shapes, 1)):
        x, y = view.to_plane(*pointer) if pointer and is_pointed else (view.x, view.y)
        dx, dy = x - float(np.median(shapes.x)), y - float(np.median(shapes.y))
    step = OFFSET_PIXELS / view.scale
    while _is_occupied(scene, shapes.x[0] + dx, shapes.y[0] + dy, step / 4) and dx + step != dx:
        dx, dy = dx + step, dy if shapes.lane else dy - step
    labels = None if copied.labels is None else copied.labels.tolist()
    return scene.added(*shapes.shifted(everything, dx, dy), labels=labels)


def _is_occupied(scene: Scene, x: float, y: float, reach: float) -> bool:
    """Whether a copy centred at (x, y) would hide a shape. Intervals never do: they get lanes."""
    disks = scene.disks
    return not disks.lane and bool((np.hypot(disks.x - x, disks.y - y) < reach).any())
