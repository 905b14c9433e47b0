"""Files to scenes and back. Nothing here knows Qt, and only these names are for other layers."""

from viewer.files.answer import check_answer_path, write_answer
from viewer.files.atomic import atomic
from viewer.files.caps import Caps
from viewer.files.errors import FileError, Unclear
from viewer.files.geography import BODIES, Geography
from viewer.files.loaded import Loaded
from viewer.files.options import DECIMALS, ROLES, Length, ReadOptions, parse_columns, parse_radius
from viewer.files.reading import Preview, load, load_text, preview
from viewer.files.scene import Scene
from viewer.files.scenefile import save_scene
from viewer.files.settings import ALGORITHMS, Settings
from viewer.files.units import LENGTHS

__all__ = [
    "ALGORITHMS",
    "BODIES",
    "DECIMALS",
    "LENGTHS",
    "ROLES",
    "Caps",
    "FileError",
    "Geography",
    "Length",
    "Loaded",
    "Preview",
    "ReadOptions",
    "Scene",
    "Settings",
    "Unclear",
    "atomic",
    "check_answer_path",
    "load",
    "load_text",
    "parse_columns",
    "parse_radius",
    "preview",
    "save_scene",
    "write_answer",
]
