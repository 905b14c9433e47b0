"""When the process that compiles ahead is started, and that it never outlives the program."""

import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from viewer import compiling, processes
from viewer.cli import main

PARENT = """
from viewer.compiling import compile_ahead
print(compile_ahead().pid, compile_ahead() is compile_ahead(), flush=True)
input()
"""


@pytest.mark.parametrize(("rows", "wanted"), [(300, []), (3000, [True])])
def test_only_a_long_file_starts_it(rows, wanted, tmp_path, monkeypatch):
    started = []
    monkeypatch.setattr(compiling, "compile_ahead", lambda: started.append(True))
    lines = (f"{3 * row},0,1,{'a long name ' * 10}\n" for row in range(rows))
    (path := tmp_path / "disks.csv").write_text("x,y,r,name\n" + "".join(lines))
    assert main(["solve", str(path)]) == 0
    assert started == wanted


def test_it_is_not_started_once_the_code_is_cached(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    (index := tmp_path / "boxsearch.flood-1.py311.nbi").touch()
    assert compiling._is_compiled()
    os.utime(index, (0, 0))  # as after an upgrade
    assert not compiling._is_compiled()


@pytest.mark.parametrize("killed", [False, True])
def test_it_ends_with_the_program(killed, tmp_path):
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command, root = [sys.executable, "-c", PARENT], Path(__file__).parents[2]
    with subprocess.Popen(command, env=env, cwd=root, text=True, **pipes) as parent:
        pid, once = parent.stdout.readline().split()
        child = psutil.Process(int(pid))
        if killed:
            parent.kill()
        else:
            assert parent.communicate("\n") == ("", "") and parent.returncode == 0
    for _ in range(200):
        if not psutil.wait_procs([child], 0.1)[1] or child.status() == psutil.STATUS_ZOMBIE:
            break
    assert once == "True"
    assert not list(tmp_path.rglob("boxsearch.flood*"))  # it did not run to its end
    assert not child.is_running() or child.status() == psutil.STATUS_ZOMBIE


@pytest.mark.skipif(sys.platform != "linux", reason="only there does the launcher hide them")
def test_in_a_bundle_it_gets_the_bundled_libraries_back(monkeypatch):
    monkeypatch.setenv("LD_LIBRARY_PATH", "/own")
    assert processes._environment("A")["LD_LIBRARY_PATH"] == "/own"
    monkeypatch.setattr(sys, "_MEIPASS", "/bundle", raising=False)
    assert processes._environment("A")["LD_LIBRARY_PATH"] == "/bundle:/own"
