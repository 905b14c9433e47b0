"""Compiling for large scenes ahead of need, while the user chooses a file or it loads.

A separate process solves a made-up scene, which fills Numba's cache on disk. Unlike a thread, it
takes no time from the window, and can be ended at any moment.
"""

import atexit
import os
import subprocess
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from viewer.processes import PRECOMPILING, exit_with_parent, start_copy

LARGE_TEXT = 300_000  # bytes; a longer file may hold enough shapes to need the compiled kernels
MAYBE_CROWDED = 2_000  # shapes; more may have enough pairs to need them

_ROOT = Path(__file__).resolve().parents[1]
_LAST_SOURCE, _LAST_CACHED = "algorithms/kernels/boxsearch.py", "boxsearch.flood-*.nbi"


@cache
def compile_ahead() -> "subprocess.Popen[bytes] | None":
    """Start compiling, unless the cache is up to date. A failure only means waiting later."""
    with suppress(OSError):
        if not _is_compiled():
            process = start_copy(PRECOMPILING, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            atexit.register(_end, process)
            return process
    return None


def compile_ahead_for(origin: Path | str) -> None:
    """`compile_ahead` if this file, or pasted text, is long enough for a large scene."""
    with suppress(OSError, ValueError):  # the file's reader will report the error
        if (origin.stat().st_size if isinstance(origin, Path) else len(origin)) > LARGE_TEXT:
            compile_ahead()


def precompile() -> int:
    """The child process's entry point: call the kernels, in the order that users need them."""
    exit_with_parent()
    if hasattr(os, "nice"):
        os.nice(5)
    import numpy as np

    from algorithms import Boxes, Disks, densest, regions
    from algorithms.shapes.base import SMALL_COUNT
    from viewer.render.shapes.coverage import prepare

    x, y = np.random.default_rng(0).random((2, SMALL_COUNT + 1))
    disks = Disks(x, y, np.full(len(x), 0.004))
    regions(disks, 1)
    prepare(len(x))
    densest(disks, "sample", eps=0.9, samples=len(x))
    densest(disks, "greedy")
    regions(Boxes(x, y, x + 0.008, y + 0.008), 1)
    return 0


def _is_compiled() -> bool:
    """Whether the last kernel of `precompile` is cached, and newer than the program."""
    source = Path(sys.executable) if getattr(sys, "frozen", False) else _ROOT / _LAST_SOURCE
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or source.parent)
    return any(file.stat().st_mtime > source.stat().st_mtime for file in folder.rglob(_LAST_CACHED))


def _end(process: "subprocess.Popen[bytes]") -> None:
    process.kill()  # Numba renames a cache file into place, so none is left half written
    process.communicate()
