"""Further processes of this program. A variable in the environment tells each what it is for."""

import os
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

PRECOMPILING = "DENSEDISKS_PRECOMPILING"
RUNNING = "DENSEDISKS_RUNNING"  # a user's own algorithm
SHOWING = "DENSEDISKS_SHOWING"  # the window, for the library


def start_copy(purpose: str, **how: Any) -> "subprocess.Popen[bytes]":
    """With a pipe to its standard input. `how` goes to `Popen`."""
    command = [] if getattr(sys, "frozen", False) else ["-m", "viewer"]
    return subprocess.Popen(
        [sys.executable, *command],
        stdin=subprocess.PIPE,
        cwd=Path(__file__).resolve().parents[1],
        env=os.environ | {purpose: "1"},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        **how,
    )


def exit_with_parent(pipe: int = 0) -> None:
    """The pipe from the parent ends when the parent does, even if it was killed."""

    def wait() -> None:
        os.read(pipe, 1)
        os._exit(0)

    threading.Thread(target=wait, daemon=True).start()
