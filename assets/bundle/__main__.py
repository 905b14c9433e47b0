"""`python run.py bundle` writes to dist/ a program that needs no Python, and an archive of it."""

import platform
import shutil
import subprocess
import sys
import tarfile
from importlib import metadata
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
DIST = ROOT / "dist"
FOLDER = DIST / "densedisks"
ICON_PIXELS = 512


def main() -> None:
    with TemporaryDirectory() as name:
        work = Path(name)
        draw_icon(work / "densedisks.png")
        freeze(work)
        shutil.copytree(work / "licences", FOLDER / "licences")
        if sys.platform == "linux":
            for file in work / "densedisks.png", HERE / "densedisks.desktop", HERE / "add-to-menu":
                shutil.copy(file, FOLDER)
    print(f"Wrote {FOLDER} and {pack()}.")


def draw_icon(path: Path) -> None:
    image = QImage(ICON_PIXELS, ICON_PIXELS, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(ROOT / "assets" / "icon.svg")).render(painter)
    image.save(str(path))


def freeze(work: Path) -> None:
    options = ["--noconfirm", "--log-level=WARN", f"--distpath={DIST}", f"--workpath={work}"]
    command = [sys.executable, "-m", "PyInstaller", *options, str(HERE / "densedisks.spec")]
    if subprocess.call(command, cwd=ROOT):
        sys.exit("PyInstaller failed, and says why above.")
    if sys.platform == "darwin":  # the application holds a copy of all that is in the folder
        shutil.rmtree(FOLDER)
        FOLDER.mkdir()
        (DIST / "densedisks.app").rename(FOLDER / "densedisks.app")


def pack() -> str:
    """A zip on Windows; elsewhere a tar file, which keeps links and the right to execute."""
    system = {"darwin": "macos", "win32": "windows"}.get(sys.platform, sys.platform)
    name = f"densedisks-{metadata.version('densedisks')}-{system}-{platform.machine().lower()}"
    if system == "windows":
        return shutil.make_archive(str(DIST / name), "zip", DIST, FOLDER.name)
    # The default level, 9, takes much longer and gains little.
    with tarfile.open(DIST / f"{name}.tar.gz", "w:gz", compresslevel=5) as archive:
        archive.add(FOLDER, FOLDER.name)
    return str(archive.name)


if __name__ == "__main__":
    main()
