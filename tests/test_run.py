"""The set-up, with the programs that it would start replaced by a record of the calls."""

import io
import os
import runpy
import sys
from pathlib import Path

import pytest

import run
from viewer import system
from viewer.extras import MAY_INSTALL

linux = pytest.mark.skipif(sys.platform != "linux", reason="Qt needs system libraries only there")


@pytest.fixture
def calls(tmp_path, monkeypatch):
    calls = []

    def succeeds(command):
        calls.append(" ".join(command))
        if "--clear" in command:
            for stamp in run.VENV.glob("installed-*"):
                stamp.unlink()
            Path(run.tool("python")).parent.mkdir(parents=True, exist_ok=True)
            Path(run.tool("python")).touch()
        return True

    (tmp_path / "pyproject.toml").write_text("first")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(MAY_INSTALL, "")
    monkeypatch.setattr(run, "ROOT", tmp_path)
    monkeypatch.setattr(run, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(run, "succeeds", succeeds)
    monkeypatch.setattr(run, "hand_over", lambda command: calls.append(command) or 5)
    return calls


@pytest.fixture
def lacking(monkeypatch):
    """An X11 desktop with apt, on which two of Qt's libraries are missing."""
    absent = "libxcb-icccm.so.4", "libxcb-cursor.so.0"
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setenv("DISPLAY", "pretended")
    monkeypatch.setattr(system, "_x_server_answers", lambda: True)
    monkeypatch.setattr(system, "_load", lambda library: None if library in absent else object())
    monkeypatch.setattr(run.shutil, "which", lambda name: name)


def test_it_installs_once_and_passes_on_arguments_and_status(calls):
    assert run.main(["solve", "a b.csv"]) == 5
    made, installed, started = calls
    assert "-m venv" in made and installed.endswith("--editable .")
    assert started == [run.tool("densedisks"), "solve", "a b.csv"]
    run.main(["solve", "a b.csv"])
    assert calls[3:] == [started]
    assert os.environ[MAY_INSTALL]


def test_it_installs_again_for_tests_and_for_new_dependencies(calls):
    run.main(["solve"])
    run.main(["test", "-x"])
    assert calls[3].endswith("--editable .[test]")
    assert calls[-1] == [run.tool("python"), "-m", "pytest", "-x"]
    (run.ROOT / "pyproject.toml").write_text("second")
    run.main(["solve"])
    assert calls[-2].endswith("--editable .")


def test_one_installation_serves_several_commands(calls):
    run.install(["lint", "test"])
    run.main(["test"])
    run.main(["solve"])
    (installed,) = (call for call in calls if "pip install" in call)
    assert installed.endswith("--editable .[lint,test]")


def test_the_bundle_command_finds_its_recipe_and_the_checkout(calls):
    run.main(["bundle"])
    assert calls[1].endswith("--editable .[bundle]")
    recipe = runpy.run_module(calls[-1][-1])  # not as __main__, so nothing is built
    assert (recipe["HERE"] / "densedisks.spec").is_file()
    assert recipe["ROOT"] == Path(run.__file__).resolve().parent


def test_an_intel_mac_is_told_which_python_it_needs(calls, monkeypatch):
    monkeypatch.setattr(run, "on_intel_mac", lambda: True)
    monkeypatch.setattr(run, "NEWEST_ON_INTEL_MAC", (3, 9))
    with pytest.raises(SystemExit, match="On an Intel Mac"):
        run.main(["solve"])
    assert not calls


def test_a_failed_installation_is_tried_again(calls, monkeypatch):
    working = run.succeeds
    monkeypatch.setattr(run, "succeeds", lambda command: "pip" not in command and working(command))
    with pytest.raises(SystemExit, match="installation failed"):
        run.main(["solve"])
    monkeypatch.setattr(run, "succeeds", working)
    run.main(["solve"])
    assert "pip install" in calls[-2]


def test_a_moved_checkout_gets_a_new_environment(calls):
    run.main(["solve"])
    (run.VENV / "made-for").write_text("elsewhere")
    run.main(["solve"])
    assert calls[3:] == calls[:3]


@linux
@pytest.mark.parametrize(("typed", "installs"), [(None, True), ("\n", True), ("n\n", False)])
def test_missing_libraries_are_named_and_installed(
    calls, lacking, monkeypatch, capsys, typed, installs
):
    monkeypatch.setattr(sys, "stdin", io.StringIO(typed))
    sys.stdin.isatty = lambda: typed is not None
    run.main([])
    said = capsys.readouterr().err
    assert "missing: libxcb-cursor.so.0, libxcb-icccm.so.4" in said
    assert ("[Y/n]" in said) == (typed is not None)
    assert calls[-2].endswith(" libxcb-cursor0 libxcb-icccm4") == installs


@linux
def test_only_a_window_needs_the_libraries_of_x11(lacking):
    assert "apt-get install libxcb-cursor0 libxcb-icccm4" in system.libraries_problem(windowed=True)
    assert system.libraries_problem(windowed=False) is None


@linux
def test_a_display_must_be_there_and_answer(monkeypatch, tmp_path):
    monkeypatch.delenv("QT_QPA_PLATFORM")
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))
    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-0")
    assert "no display" in system.display_problem()
    monkeypatch.setenv("DISPLAY", "nonsense")
    assert "'nonsense' does not answer" in system.display_problem()
    (tmp_path / "wayland-0").touch()
    assert system.display_problem() is None
