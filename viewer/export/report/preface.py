"""What a reader must know before the figures: what was kept, what touches, and what is in doubt."""

from collections.abc import Iterator, Sequence

import numpy as np

from algorithms.arrays import Mask
from viewer.files import Loaded
from viewer.files.rows.checks import abutting_pairs, warnings_about
from viewer.files.rows.filtering import kept_by
from viewer.files.rows.scenetable import SceneTable, size_unit
from viewer.files.rows.totals import dropped_values, merged_rows
from viewer.files.tables.numerals import is_number
from viewer.render.lengths import length, sizes
from viewer.scene import Scene
from viewer.scene.figures import DiskFigures, TimeFigures
from viewer.scene.filters import OPERATORS, Condition, Filters, parse_condition
from viewer.scene.regions import Region
from viewer.scene.warnings import By, MergeDuplicates, OpenEnds, SceneWarning, Where
from viewer.wording import Noun, agree, counted, listed

_FOR_NUMBERS = "is", "is not", "is below", "is at most", "is above", "is at least"
_FOR_TEXT = "is", "is not", "is before", "is not after", "is after", "is not before"


def what_was_kept(loaded: Loaded, noun: Noun) -> Iterator[str]:
    scene, filters = loaded.scene, loaded.scene.filters
    merged, total = len(merged_rows(scene)[0]), len(scene) + scene.hidden_count
    if filters.conditions:
        conditions = " and ".join(_in_words(scene, each) for each in filters.conditions)
        yield f"Of {noun.count(total)}, this report keeps the {len(scene) + merged:,} {conditions}."
    elif not merged:
        yield f"This report covers all {noun.count(total)}."
    if merged:
        yield (
            f"{noun.plural.capitalize()} with the same place and size count as one, which leaves "
            f"{len(scene):,} of {len(scene) + merged:,}."
        )
    if scene.is_edited and (scene.origin or loaded.settings):  # a drawing has no file
        yield noun.fill("{Disks} were added, changed or deleted after the file was read.")
    if skipped := loaded.skipped:
        rows = f"{counted(skipped, 'row')} of the file {agree(skipped, 'was', 'were')}"
        yield f"{rows} left out for a missing or impossible value."


def how_scaled(scene: Scene) -> Iterator[str]:
    if (factor := scene.scale) == 1 or not len(scene):
        return
    median = float(np.median(sizes(scene)))
    yield (
        f"The sizes were scaled: every {scene.kind.size_noun} was multiplied by {factor:.4g}, "
        f"which takes the median {scene.kind.length_noun} from {length(scene, median / factor)} "
        f"to {length(scene, median)}. All figures are for the scaled sizes."
    )


def _in_words(scene: Scene, condition: Condition) -> str:
    scene_table, value = SceneTable(scene), condition.value
    column, roles = scene_table.find(condition.column), scene_table.origin.roles
    verb = (_FOR_NUMBERS if is_number(value) else _FOR_TEXT)[OPERATORS.index(condition.operator)]
    if column in (roles.get("radius"), roles.get("diameter")) and value[-1:].isdigit():
        value = f"{value} {size_unit(scene) or ''}".strip()
    return f"whose {scene_table.names[column]} {verb} {value or 'blank'}"


def what_touches(scene: Scene, noun: Noun) -> Iterator[str]:
    kind, touch = scene.kind, f"Two {noun.plural} count as touching if"
    if issubclass(kind, TimeFigures):
        meeting = "but not" if kind.open_ends else "even"
        yield f"{touch} their times overlap, {meeting} if one starts just as the other ends."
    elif not issubclass(kind, DiskFigures):
        meeting = "; only meeting is not enough" if kind.open_ends else ", even if they only meet"
        yield f"{touch} they overlap{meeting}."
    elif len(radii := sizes(scene)):
        radius, reach = (length(scene, factor * float(np.median(radii))) for factor in (1, 2))
        if radii.min() == radii.max():
            yield f"{touch} they are at most {reach} apart, since each has a radius of {radius}."
        else:
            yield (
                f"{touch} they are no further apart than their two radii together. The median "
                f"radius is {radius}, which links {noun.plural} up to {reach} apart."
            )
        if scene.origin and scene.origin.metres_assumed and scene.scale == 1:
            yield "The file gives its sizes no unit, so they were taken as metres."
    if groups := scene.groups:
        yield f"{noun.plural.capitalize()} that differ in {groups.column} never touch."


def warnings(loaded: Loaded, regions: Sequence[Region], noun: Noun) -> Iterator[str]:
    """Yield each warning, with a sentence on which regions it affects."""
    scene = loaded.scene
    # Skip the warning that merging drops rows' values: a report's sums include merged rows.
    about_rows = scene.origin and dropped_values(scene, scene.origin)
    for warning in loaded.warnings + warnings_about(scene, [region.result for region in regions]):
        if warning != about_rows:
            text = warning.about(noun)
            yield f"{text} {_effect(scene, warning, regions)}" if regions else text


def _effect(scene: Scene, warning: SceneWarning, regions: Sequence[Region]) -> str:
    match warning.remedy:
        case MergeDuplicates():
            affected = _affected(~kept_by(scene, Filters(merge_duplicates=True)), regions)
        case Where(condition):
            affected = _affected(~kept_by(scene, Filters((parse_condition(condition),))), regions)
        case By(column):
            table = SceneTable(scene)
            codes = table.codes(table.find(column))
            affected = [region for region in regions if np.ptp(codes[region.members])]
        case OpenEnds():
            affected = [region for region in regions if abutting_pairs(scene, region.result)]
        case _:
            return "This may affect any region."
    if not affected:
        return "This affects none of the regions listed."
    return f"This affects {listed('region', [region.number for region in affected], 30)}."


def _affected(suspect: Mask, regions: Sequence[Region]) -> list[Region]:
    return [region for region in regions if suspect[region.members].any()]
