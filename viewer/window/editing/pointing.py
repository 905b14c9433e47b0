"""Showing what a press would do: by the pointer's shape, a highlight and a line of help."""

import math

import numpy as np

from viewer.render.canvas.overlay import Aim
from viewer.window.editing.canvas import Pointer
from viewer.window.editing.tools import CTRL, TOOLS, Cursor, Grip, Hit, ToolContext

GRIP_HINTS = {
    Grip.CENTRE: "Drag to move. Double-click for a label.",
    Grip.BODY: "Drag to move. Double-click for a label.",
    Grip.RIM: "Drag to resize.",
    Grip.LABEL: "Drag to move the label. Double-click to change it.",
}
RESIZE_CURSORS = (
    *(Cursor.SizeHorCursor, Cursor.SizeBDiagCursor),
    *(Cursor.SizeVerCursor, Cursor.SizeFDiagCursor),
)


def hint(context: ToolContext, tool: str, held: Hit | None = None) -> str:
    kind = context.document.scene.kind
    text = TOOLS[tool].hint or f"{kind.how_to_draw} Shift-drag selects."
    if held:
        text = GRIP_HINTS[held.grip]
        text += f" {CTRL} draws a new {{disk}} here." if tool == "Draw" else ""
    return kind.noun.fill(text)


def aim(context: ToolContext, tool: str, at: Pointer) -> tuple[Aim, Cursor, Hit | None]:
    """The overlay and cursor for the tool at this position, and the shape to highlight, if any."""
    if tool == "Draw" and at.shift:
        return Aim(hint(context, "Select")), Cursor.ArrowCursor, context.hit(at)
    cursor, disks = TOOLS[tool].cursor, context.document.scene.disks
    if tool == "Point":  # an audience needs no hint
        return Aim(), cursor, context.hit(at)
    if tool == "Spray":
        return Aim(hint(context, tool), brush=context.brush.radius.value()), cursor, None
    if tool in ("Erase", "Pan"):
        return Aim(hint(context, tool)), cursor, context.hit(at)
    held = context.select_target(at) if tool == "Select" else context.draw_target(at)
    words = hint(context, tool, held)
    if held is None and tool == "Select":
        return Aim(words), cursor, None
    if held is None:
        parts, snapper = context.new_shape(at), context.snapper()
        snap = None if at.ctrl else snapper.find(parts)
        ghost = type(disks)(*(parts + (snap.change if snap else 0))[:, None])
        guides = snapper.guides(ghost, snap) if snap else None
        return Aim(words, ghost=ghost, guides=guides), cursor, None
    if held.grip is Grip.LABEL:
        return Aim(words, label=context.label_boxes()[held.disk]), Cursor.SizeAllCursor, None
    if held.grip is Grip.RIM:
        rim = disks.only(np.array([held.disk]))
        return Aim(words, rim=rim), _resize_cursor(context, held.disk, at), None
    return Aim(words), Cursor.SizeAllCursor, held


def _resize_cursor(context: ToolContext, disk: int, at: Pointer) -> Cursor:
    """The resize cursor that points in the direction in which the rim would move."""
    disks = context.document.scene.disks
    dx, dy = at.x - disks.x[disk], 0.0 if disks.lane else at.y - disks.y[disk]
    if len(disks.ordered) == 2:
        pulled = disks.resized(disk, (at.x, at.y), (at.x + dx, at.y + dy))
        moves = np.not_equal(pulled, [part[disk] for part in disks.parts]).reshape(2, 2)
        dx, dy = np.sign([dx, dy]) * moves.any(axis=0)
    return RESIZE_CURSORS[round(math.atan2(dy, dx) / (math.pi / 4)) % 4]
