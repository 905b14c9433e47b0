"""What users rely on, as it was released. The files in inputs/ are never to be edited.

To record a change that is meant, run these tests with DENSEDISKS_REPIN=1 and review the diff.
"""

import json
import os
from pathlib import Path

import pytest

from viewer.cli import main

HERE = Path(__file__).parent


@pytest.fixture
def repinning():
    return bool(os.environ.get("DENSEDISKS_REPIN"))


@pytest.fixture
def pinned(request, repinning):
    """Compare a value with the one stored under this key for this test module."""
    path = HERE / "expected" / f"{request.path.stem.removeprefix('test_')}.json"

    def pinned(key, value):
        stored = json.loads(path.read_text("utf-8")) if path.exists() else {}
        if repinning:
            stored[key] = value
            lines = (f"{json.dumps(key)}: {json.dumps(stored[key])}" for key in sorted(stored))
            path.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
        # The last digits of a float differ between platforms.
        assert rounded(value) == rounded(stored[key])

    return pinned


def rounded(value):
    return json.loads(json.dumps(value), parse_float=lambda text: float(f"{float(text):.9g}"))


@pytest.fixture
def run(capsys, monkeypatch):
    """Run a command in inputs/, check its status, and return what it printed."""
    monkeypatch.chdir(HERE / "inputs")

    def run(line, *more, status=0):
        try:
            ended = main([*line.split(), *map(str, more)])
        except SystemExit as stop:
            ended = stop.code
        out, err = capsys.readouterr()
        assert ended == status, err
        return err if status else out

    return run
