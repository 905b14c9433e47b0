"""Installing the gis extra on first need, with pip replaced by a record of its calls."""

import subprocess
from importlib import metadata

import pytest

from viewer.errors import FileError
from viewer.extras import MAY_INSTALL, require_gis


@pytest.fixture
def pip(monkeypatch, tmp_path):
    calls = []

    def run(command, **_):
        calls.append(command)
        (tmp_path / "late_package.py").touch()
        return subprocess.CompletedProcess(command, 0, "", "Retrying\nERROR: no network\n")

    required = ["numpy>=1", "shapely>=2; extra == 'gis'", "pytest; extra == 'test'"]
    monkeypatch.setattr(metadata, "requires", lambda _: required)
    monkeypatch.setattr(subprocess, "run", run)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv(MAY_INSTALL, "1")
    return calls


def test_the_extra_is_installed_once(pip):
    for _ in range(2):
        require_gis("reading it", "late_package")
    assert [command[-2:] for command in pip] == [["--prefer-binary", "shapely>=2"]]


def test_a_failed_installation_gives_the_reason(pip):
    with pytest.raises(FileError, match=r"gis, and pip failed: ERROR: no network$"):
        require_gis("reading it", "absent_package")


def test_nothing_is_installed_into_an_environment_of_the_users_own(pip, monkeypatch):
    monkeypatch.delenv(MAY_INSTALL)
    with pytest.raises(FileError, match=r"pip install 'densedisks\[gis\]'"):
        require_gis("reading it", "late_package")
    assert not pip
