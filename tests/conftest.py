"""Qt runs offscreen, on two monitors of the sizes that the window is made for."""

import gc
import json
import os
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

MONITORS = [
    {"name": "laptop", "x": 0, "y": 0, "width": 1366, "height": 768},
    {"name": "projector", "x": 1366, "y": 0, "width": 1920, "height": 1080},
]
os.environ["QT_QPA_PLATFORM"] = "offscreen"
if "WINDIR" in os.environ:  # where the offscreen platform finds no fonts by itself
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))


@pytest.fixture(scope="session", autouse=True)
def no_compiling_ahead():
    """The tests compile what they need themselves, so a second process would only slow them."""
    from viewer import compiling

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiling, "_is_compiled", lambda: True)
        compiling.compile_ahead()  # it runs only once


@pytest.fixture(scope="module", autouse=True)
def frozen_heap():
    """Each window test collects garbage. That need not search all that earlier files loaded."""
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session")
def qapp():
    from PySide6.QtWidgets import QApplication

    with ExitStack() as stack:
        folder = stack.enter_context(TemporaryDirectory())
        Path(folder, "monitors.json").write_text(json.dumps({"screens": MONITORS}))
        stack.callback(os.chdir, Path.cwd())
        os.chdir(folder)  # the option cannot hold the colon of a Windows path
        app = QApplication(["densedisks", "-platform", "offscreen:configfile=monitors.json"])
    app.setStyle("Fusion")
    return app
