"""Libraries too large to install for everyone: the extra named `gis` in pyproject.toml."""

import importlib.util

from viewer.errors import FileError


def require_gis(purpose: str, *packages: str) -> None:
    """Call this before importing the packages. `purpose` is like "reading a GeoPackage"."""
    if not all(map(importlib.util.find_spec, packages)):
        raise FileError(f"{purpose} needs the extra named gis: pip install 'densedisks[gis]'")
