"""What a picture is made of: marks, charts of marks, and the tween between two pictures. No Qt."""

from viewer.marks.frame import Code, Depth, Frame, Meter, Outline, Picture, Regions, Words, say
from viewer.marks.marks import (
    SCENE,
    TWIN,
    Centres,
    Mark,
    Marks,
    Points,
    Role,
    Roles,
    Space,
    Style,
    When,
    assign_roles,
    in_turn,
    texts,
)
from viewer.marks.transition import Transition

__all__ = [
    "SCENE",
    "TWIN",
    "Centres",
    "Code",
    "Depth",
    "Frame",
    "Mark",
    "Marks",
    "Meter",
    "Outline",
    "Picture",
    "Points",
    "Regions",
    "Role",
    "Roles",
    "Space",
    "Style",
    "Transition",
    "When",
    "Words",
    "assign_roles",
    "in_turn",
    "say",
    "texts",
]
