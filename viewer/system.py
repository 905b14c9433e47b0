"""Whether this machine can show a window. Qt aborts the process where it cannot, so ask first.

Only the standard library is used: run.py imports this before anything is installed.
"""

import ctypes
import os
import sys
from pathlib import Path

# What Qt links against on Linux, with the Debian and Ubuntu package of each.
_FOR_DRAWING = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_FOR_WAYLAND = {
    "libwayland-client.so.0": "libwayland-client0",
    "libwayland-cursor.so.0": "libwayland-cursor0",
}
_FOR_X11 = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def window_problem() -> str | None:
    """Why no window can be opened; None if one can."""
    return display_problem() or libraries_problem(windowed=True)


def display_problem() -> str | None:
    """Why there is no screen to open a window on; None if there is one."""
    if _platform() != "xcb":
        return None
    if not (display := os.environ.get("DISPLAY")):
        return "there is no display to open the window on."
    return None if _x_server_answers() else f"the display {display!r} does not answer."


def missing_libraries(windowed: bool) -> dict[str, str]:
    """The libraries that Qt lacks for drawing, or for a window too, with their packages."""
    if sys.platform != "linux":
        return {}
    for_window = {"xcb": _FOR_X11, "wayland": _FOR_WAYLAND}.get(_platform(), {})
    needed = _FOR_DRAWING | (for_window if windowed else {})
    return {library: package for library, package in needed.items() if _load(library) is None}


def libraries_problem(windowed: bool) -> str | None:
    if not (missing := missing_libraries(windowed)):
        return None
    return (
        f"Qt needs system libraries that are missing: {', '.join(missing)}. On Debian and Ubuntu, "
        f"install them with: sudo apt-get install {' '.join(missing.values())}"
    )


def _platform() -> str:
    """The plug-in through which Qt will reach the screen."""
    if sys.platform != "linux":
        return "native"
    chosen = os.environ.get("QT_QPA_PLATFORM") or "wayland;xcb"
    for name in (choice.partition(":")[0] for choice in chosen.split(";")):
        if not name.startswith("wayland"):
            return name
        socket = os.environ.get("WAYLAND_DISPLAY")
        if socket and Path(os.environ.get("XDG_RUNTIME_DIR", ""), socket).exists():
            return "wayland"
    return "xcb"


def _x_server_answers() -> bool:
    if (xcb := _load("libxcb.so.1")) is None:
        return True  # cannot check; the missing library is reported next
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: a server resets when its last client leaves, and would turn Qt away meanwhile.
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    return not xcb.xcb_connection_has_error(connection)


def _load(library: str) -> ctypes.CDLL | None:
    try:
        return ctypes.CDLL(library)
    except OSError:
        return None
