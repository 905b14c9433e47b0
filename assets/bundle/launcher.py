"""What the bundled executable runs."""

import os
import sys
from pathlib import Path


def cache_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home(), "densedisks", "cache")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches" / "densedisks"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "densedisks")


def prepare() -> None:
    # The bundle may be read-only or signed, so compiled code is kept outside it.
    os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_folder()))
    # A browser that the program starts must load the system's libraries, not the bundle's.
    os.environ.pop("LD_LIBRARY_PATH", None)
    if original := os.environ.get("LD_LIBRARY_PATH_ORIG"):
        os.environ["LD_LIBRARY_PATH"] = original
    for name in "stdout", "stderr":  # a program without a console has neither, on Windows
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w"))  # noqa: SIM115


if __name__ == "__main__":
    prepare()
    from viewer.cli import main

    sys.exit(main())
