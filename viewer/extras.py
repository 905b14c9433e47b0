"""Libraries too large to install for everyone: the extra named `gis` in pyproject.toml."""

import importlib
import importlib.util
import os
import subprocess
import sys
import threading

from algorithms.jit import run_cancellably
from viewer.errors import FileError

MAY_INSTALL = "DENSEDISKS_MAY_INSTALL"  # set by run.py, which makes a private environment
_installing = threading.Lock()


def require_gis(purpose: str, *packages: str) -> None:
    """Call this before importing the packages. `purpose` is like "reading a GeoPackage"."""
    if not _installing.locked() and _are_present(packages):
        return
    if not os.environ.get(MAY_INSTALL):
        raise FileError(f"{purpose} needs the extra named gis: pip install 'densedisks[gis]'")
    stage = "Installing the libraries for map files, which is done once"
    if problem := run_cancellably(stage, lambda: _install(packages)):
        raise FileError(f"{purpose} needs the extra named gis, and pip failed: {problem}")


def _are_present(packages: tuple[str, ...]) -> bool:
    importlib.invalidate_caches()
    return all(map(importlib.util.find_spec, packages))


def _install(packages: tuple[str, ...]) -> str | None:
    """Return pip's error, if any. pip keeps running after a cancel, to leave nothing half done."""
    with _installing:
        if _are_present(packages):
            return None
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        done = subprocess.run(
            [*pip, "--prefer-binary", *_requirements()],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
        )
        if _are_present(packages):
            return None
        return done.stderr.strip().rpartition("\n")[2] or "it gave no reason"


def _requirements() -> list[str]:
    """The extra's packages. Not `densedisks[gis]`: Windows cannot replace a running program."""
    from importlib import metadata

    listed = (line.partition(";") for line in metadata.requires("densedisks") or ())
    return [name.strip() for name, _, marker in listed if "gis" in marker]
