"""The last stage of reading: apply the filters, then write notes and warnings on what is left."""

from dataclasses import replace

import numpy as np

from viewer.files.loaded import Loaded
from viewer.files.options import ReadOptions
from viewer.files.rows.checks import warnings_for
from viewer.files.rows.filtering import filtered
from viewer.files.rows.grouping import all_groups, grouped, one_group
from viewer.scene.filters import Filters
from viewer.scene.scene import Scene
from viewer.wording import counted


def with_filters_and_notes(loaded: Loaded, options: ReadOptions) -> Loaded:
    """Apply the options' filters on top of any saved ones, and add notes. Raises ValueError."""
    scene, table = loaded.scene, loaded.scene.origin and loaded.scene.origin.table
    by = options.by
    if by is None and table:
        by = table.by or None
    scene = scene if by is None else grouped(scene, by)
    if options.open_ends or (table and table.open_ends and scene.kind.lane):
        scene = scene.with_open_ends()
    scene = scene if options.needs_map else all_groups(scene)
    filters = scene.filters | Filters(options.where, options.merge_duplicates)
    scene = filtered(scene, filters, options.needs_map)
    scene = one_group(scene) if options.needs_map else scene
    notes, warnings = loaded.notes + scene_notes(scene), loaded.warnings + warnings_for(scene)
    return replace(loaded, scene=scene, notes=notes, warnings=warnings, options=options)


def revised(loaded: Loaded, scene: Scene) -> Loaded:
    """Update the notes, warnings and options to match a filtered, scaled or edited scene."""
    if scene is loaded.scene:
        return loaded
    stale = scene_notes(loaded.scene) + warnings_for(loaded.scene)
    notes = tuple(note for note in loaded.notes if note not in stale)
    warnings = tuple(warning for warning in loaded.warnings if warning not in stale)
    factor = scene.scale / loaded.scene.scale
    if factor != 1:
        notes += (f"After reading, every {scene.kind.size_noun} was multiplied by {factor:g}.",)
    if loaded.settings and not scene.filters.includes(loaded.scene.filters):
        notes += ("After reading, a filter of the saved scene was lifted, which no option does.",)
    notes, warnings = notes + scene_notes(scene), warnings + warnings_for(scene)
    options = options_for(loaded, scene)
    return replace(loaded, scene=scene, notes=notes, warnings=warnings, options=options)


def options_for(loaded: Loaded, scene: Scene) -> ReadOptions:
    """The options that would read the file as this scene, apart from manual edits."""
    options = replace(
        loaded.options,
        where=scene.filters.conditions,
        merge_duplicates=scene.filters.merge_duplicates,
        scale=loaded.options.scale * (scene.scale / loaded.scene.scale),
    )
    if scene.groups and not loaded.scene.groups:
        options = replace(options, by=scene.groups.column)
    if scene.kind.open_ends and not loaded.scene.kind.open_ends:
        options = replace(options, open_ends=True)
    return options


def scene_notes(scene: Scene) -> tuple[str, ...]:
    edited = f"After reading, {scene.kind.noun.plural} were added, changed or deleted by hand."
    ends = f"The ends are open: {scene.kind.noun.plural} that only meet do not touch."
    notes = (edited,) * scene.is_edited + (ends,) * scene.kind.open_ends
    return notes + _filter_notes(all_groups(scene)) + _group_notes(scene)


def _group_notes(scene: Scene) -> tuple[str, ...]:
    if not (groups := all_groups(scene).groups):
        return ()
    count, shown = len(np.unique(groups.codes)), scene.filters.group
    note = f"{counted(count, 'group')} by {groups.column}, kept apart"
    return (f"{note}." if shown is None else f"{note}; {groups.title(shown)} is shown.",)


def _filter_notes(scene: Scene) -> tuple[str, ...]:
    filters, hidden, noun = scene.filters, scene.hidden_count, scene.kind.noun
    if filters.conditions:
        conditions = " and ".join(map(str, filters.conditions))
        merged = ", with duplicates merged" if filters.merge_duplicates else ""
        total = noun.count(len(scene) + hidden)
        return (f"Kept {len(scene):,} of {total}: those where {conditions}{merged}.",)
    if filters.merge_duplicates:
        return (f"Merged duplicates: left out {counted(hidden, f'identical {noun}')}.",)
    return ()
