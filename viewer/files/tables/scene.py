"""Stage "scene": the values become shapes, with notes on how the table was understood."""

from dataclasses import replace

import numpy as np

from algorithms import Disks
from algorithms.progress import report
from viewer.files.loaded import Caution, Loaded
from viewer.files.options import EXTENT_ROLES, ReadOptions
from viewer.files.tables.badrows import BadRows
from viewer.files.tables.column import TimeColumn
from viewer.files.tables.measures import Measured, measure
from viewer.files.tables.roles import Roles
from viewer.files.tables.values import Values
from viewer.scene.figures import BoxFigures, Figures, IntervalFigures, Kind, TimeFigures
from viewer.scene.geography import Geography
from viewer.scene.origin import Origin
from viewer.scene.scene import Scene
from viewer.scene.sphere import Covered
from viewer.scene.table import Table
from viewer.wording import counted, listed


def build_scene(
    table: Table, roles: Roles, values: Values, options: ReadOptions, bad: BadRows
) -> Loaded:
    report("Placing the shapes")
    origin = Origin(
        table,
        used=(*roles.columns.values(), *(c for column in values.columns for c in column.sources)),
        rows=values.rows,
        edited=np.zeros(len(values.rows), bool),
        decimal_mark="," if any(column.mark == "," for column in values.columns) else ".",
        roles=roles.columns,
    )
    warnings = [*table.warnings, *roles.warnings, *values.warnings, *bad.warnings]
    if values.columns[-1].role in EXTENT_ROLES:
        figures, how = _boxes_or_intervals(table, values, options.scale)
        scene = Scene(figures, values.labels, origin=origin)
    else:
        measured = measure(table, roles, values, options)
        origin = replace(
            origin, metres_assumed=measured.metres_assumed, size_unit=measured.size_unit
        )
        caps = _geography(measured, roles.body, options) if measured.on_body else None
        disks = caps.disks() if caps else Disks(measured.x, measured.y, measured.r)
        scene, how = Scene(disks, values.labels, caps, origin, measured.grid), measured.notes
        warnings += measured.warnings
    scene = replace(scene, scale=options.scale)
    notes = (*table.notes, *how, *_notes(origin, values), *bad.notes)
    skipped = sorted([*values.skipped, *bad.skipped]) if bad.skipped else values.skipped
    return Loaded(scene, None, len(skipped), notes, tuple(map(Caution, warnings)), skipped)


def _geography(caps: Measured, body: str, options: ReadOptions) -> Geography:
    try:
        return Geography.around(body, caps.x, caps.y, caps.r)
    except Covered:
        if options.needs_map and not options.where:  # a filter may leave a gap
            raise
    return Geography(body, (0, 0), caps.x, caps.y, caps.r, mapped=False)


def _notes(origin: Origin, values: Values) -> list[str]:
    table, notes = origin.table, []
    if "label" in origin.roles:
        notes.append(f"Labels: {table.name(origin.roles['label'])}.")
    if origin.decimal_mark == "," and "," in "".join(map("".join, table.sample)):
        notes.append("Numbers have a decimal comma.")
    notes += values.notes
    if values.skipped:
        rows = counted(len(values.skipped), "row" if table.row_noun == "line" else table.row_noun)
        lines = listed(table.row_noun, values.skipped, most=50)
        notes.append(f"Skipped {rows} without a place or a size: {lines}.")
    return notes


def _boxes_or_intervals(table: Table, values: Values, scale: float) -> tuple[Figures, list[str]]:
    """With notes on how they were read."""
    columns, first = values.columns, values.columns[0]
    kind: Kind = IntervalFigures if first.role == "start" else BoxFigures
    unit = next((column.unit for column in columns if column.unit), None)
    sources = ", ".join(f"{column.role} from {column.named(table)}" for column in columns)
    centred = "; x and y are the centre" * (first.role == "x")
    notes = [f"{kind.name.title()}: {sources}{f', in {unit}' if unit else ''}{centred}."]
    if isinstance(first, TimeColumn):
        kind = TimeFigures
        notes.append(first.calendar.describe())
    if scale != 1:
        notes.append(f"Every {kind.size_noun} times {scale:g}, about the middle.")
    return kind(*kind.scaled(tuple(values.numbers), scale)), notes
