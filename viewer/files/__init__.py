"""Files to scenes and back. Nothing here knows Qt."""

from viewer.files.dates import ORDERS
from viewer.files.formats.catalogue import SUFFIXES
from viewer.files.loaded import Loaded
from viewer.files.options import (
    DECIMALS,
    EXTENT_ROLES,
    FAMILIES,
    ROLES,
    SIZES,
    Length,
    ReadOptions,
    parse_body,
    parse_columns,
    parse_crs,
    parse_encoding,
    parse_radius,
)
from viewer.files.reading import Preview, load, load_text, preview
from viewer.files.units import LENGTHS
from viewer.files.writing.answer import (
    check_answer_path,
    warning_about,
    write_answer,
    write_regions,
)
from viewer.files.writing.atomic import atomic, check_target, protect_source
from viewer.files.writing.scene import save_scene

__all__ = [
    "DECIMALS",
    "EXTENT_ROLES",
    "FAMILIES",
    "LENGTHS",
    "ORDERS",
    "ROLES",
    "SIZES",
    "SUFFIXES",
    "Length",
    "Loaded",
    "Preview",
    "ReadOptions",
    "atomic",
    "check_answer_path",
    "check_target",
    "load",
    "load_text",
    "parse_body",
    "parse_columns",
    "parse_crs",
    "parse_encoding",
    "parse_radius",
    "preview",
    "protect_source",
    "save_scene",
    "warning_about",
    "write_answer",
    "write_regions",
]
