"""A scene's groups: made from a column, shown one at a time, and solved all together."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from viewer.files.rows.filtering import filtered, kept_by
from viewer.files.rows.scenetable import SceneTable
from viewer.scene.groups import Groups
from viewer.scene.scene import Scene

_with_all_groups: WeakKeyDictionary[Scene, Scene] = WeakKeyDictionary()


def grouped(scene: Scene, column: str) -> Scene:
    """Group the scene by a column and show all groups; "" ungroups it. Raises ValueError."""
    whole, groups = scene.whole(), None
    if column:
        scene_table = SceneTable(whole)
        cells = scene_table.cells(at := scene_table.find(column))
        codes = scene_table.by_disk(cells.codes, 0)  # a disk drawn by hand joins the first
        present, codes = np.unique(codes, return_inverse=True)
        groups = Groups(scene_table.names[at], [cells.texts[code] for code in present], codes)
        whole = replace(whole, origin=scene_table.origin)
    whole = replace(whole, origin=whole.origin and replace(whole.origin, groups=groups))
    return filtered(whole, replace(scene.filters, group=None), needs_map=False)


def all_groups(scene: Scene) -> Scene:
    """The scene with every group shown. It is for solving, not drawing: the groups overlap."""
    if scene.filters.group is None:
        return scene
    if scene not in _with_all_groups:
        whole, filters = scene.whole(), replace(scene.filters, group=None)
        assert whole.groups
        is_own = whole.groups.codes == scene.filters.group
        kept = np.where(is_own, scene.is_shown, kept_by(whole, filters))
        _with_all_groups[scene] = whole.hiding(~kept, filters).centred()
    return _with_all_groups[scene]


def one_group(scene: Scene, group: int | None = None) -> Scene:
    """The scene to draw, showing only `group`, or else the current group, or else the largest."""
    if scene.groups is None or (scene.filters.group is not None and group is None):
        return scene
    every = all_groups(scene)
    whole = every.whole()
    assert every.groups and whole.groups
    filters = replace(every.filters, group=every.groups.fullest() if group is None else group)
    shown = whole.hiding(~every.is_shown | (whole.groups.codes != filters.group), filters).centred()
    _with_all_groups[shown] = every
    return shown


def differ_only_in_group(one: Scene, other: Scene) -> bool:
    """Whether `one_group` made one from the other, or both from a third."""
    return _with_all_groups.get(one, one) is _with_all_groups.get(other, other)
