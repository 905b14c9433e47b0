"""Child processes of this program. An environment variable tells each one its purpose."""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

PRECOMPILING = "DENSEDISKS_PRECOMPILING"
RUNNING = "DENSEDISKS_RUNNING"  # a user's own algorithm
SHOWING = "DENSEDISKS_SHOWING"  # the window, for the library
_PARENT = "DENSEDISKS_PARENT"  # its process id


def start_copy(purpose: str, **options: Any) -> "subprocess.Popen[bytes]":
    """Start this program again, with a pipe to its stdin. `options` go to `Popen`."""
    command = [] if getattr(sys, "frozen", False) else ["-m", "viewer"]
    return subprocess.Popen(
        [sys.executable, *command],
        stdin=subprocess.PIPE,
        cwd=Path(__file__).resolve().parents[1],
        env=_environment(purpose),
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        **options,
    )


def _environment(purpose: str) -> dict[str, str]:
    environment = os.environ | {purpose: "1", _PARENT: str(os.getpid())}
    # The bundle's launcher hides its libraries from other programs, but a copy needs them.
    if sys.platform == "linux" and (bundled := getattr(sys, "_MEIPASS", None)):
        folders = bundled, environment.get("LD_LIBRARY_PATH")
        environment["LD_LIBRARY_PATH"] = os.pathsep.join(filter(None, folders))
    return environment


def exit_with_parent() -> None:
    """Exit when the parent ends or is killed. Polls: on Windows, reading stdin can hang imports."""
    import psutil

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(int(os.environ[_PARENT]))
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
