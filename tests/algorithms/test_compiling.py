"""When Numba is imported, and where it keeps its code. Each test needs a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SMALL = """
import sys
from algorithms import Disks, densest
assert not {"numba", "scipy", "psutil"} & set(sys.modules)
import numpy as np
x, y = np.random.default_rng(0).random((2, 12_000))
densest(Disks(x, y, x * 0 + 0.003))
for algorithm in "auto", "peel", "sample", "greedy":
    densest(Disks(x[:1700], y[:1700], x[:1700] / 12), algorithm, eps=0.9)
print("numba" in sys.modules)
"""
KERNEL = """
import threading
from numba.core import event
from algorithms import progress
from algorithms.jit import kernel

@kernel
def double(x):
    return 2 * x

class Lingering(event.Listener):  # a real kernel takes seconds; this one could end unseen
    def on_start(self, _): pass
    def on_end(self, _): announced.wait(20)

announced = threading.Event()
event.register("numba:compile", Lingering())
with progress.watching(lambda stage, _: stage == progress.COMPILING and announced.set()):
    print(double(21), announced.is_set())
"""


def output(*arguments, **variables):
    kept = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    env = kept | {"PYTHONPATH": str(ROOT)} | {name: str(at) for name, at in variables.items()}
    return subprocess.check_output([sys.executable, *arguments], env=env, text=True).strip()


def read_only_install(folder):
    """A file in the way of the cache stops root too, which permissions would not."""
    (folder / "__pycache__").touch()
    (folder / "script.py").write_text(KERNEL)
    return folder / "script.py"


def home(folder):
    return {"HOME": folder, "XDG_CACHE_HOME": folder / "cache"}


def test_small_scenes_never_import_numba():
    assert output("-c", SMALL) == "False"


def test_a_read_only_install_compiles_once_and_says_so(tmp_path):
    script = read_only_install(tmp_path)
    assert [output(script, **home(tmp_path)) for _ in range(2)] == ["42 True", "42 False"]


@pytest.mark.parametrize(("suffix", "kept"), [(".nbi", 0), (".nbc", 100)])
def test_a_damaged_cache_file_is_replaced(tmp_path, suffix, kept):
    (script := tmp_path / "script.py").write_text(KERNEL)
    output(script)
    (damaged,) = tmp_path.rglob(f"*{suffix}")
    damaged.write_bytes(damaged.read_bytes()[:kept])
    assert [output(script) for _ in range(2)] == ["42 True", "42 False"]


def test_it_runs_with_nowhere_to_keep_the_code(tmp_path):
    script = read_only_install(tmp_path)
    assert output(script, **home(script)) == "42 True"
