"""Gathers the licence of everything that the bundle carries."""

import re
import shutil
import subprocess
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

import imageio_ffmpeg

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|copyright|notice|credits", re.IGNORECASE)
_CODE = (".py", ".pyc", ".pyi")
# imageio-ffmpeg takes its binaries from several builders. Each leaves a mark in `ffmpeg -version`.
_FFMPEG_BUILDERS = {
    "--prefix=/ffbuild": "https://github.com/BtbN/FFmpeg-Builds",
    "johnvansickle.com": "https://johnvansickle.com/ffmpeg/",
    "gyan.dev": "https://www.gyan.dev/ffmpeg/builds/",
}


def write_licences(carried: Iterable[Path], out: Path) -> None:
    """Make a folder for each package that any of the carried files came from."""
    unclaimed = {path.resolve() for path in carried}
    shutil.copytree(HERE / "licences", out)
    (out / "ffmpeg-build.txt").write_text(ffmpeg_build(), encoding="utf-8")
    _copy(
        [ROOT / "LICENSE", *filter(_is_licence, (ROOT / "assets").rglob("*"))], out / "densedisks"
    )
    _copy(Path(sysconfig.get_path("stdlib")).glob("LICENSE*"), out / "python")
    _copy(Path(sysconfig.get_config_var("installed_base")).glob("LICENSE*"), out / "python")
    for package in metadata.distributions():
        files = {Path(str(file.locate())).resolve(): file for file in package.files or ()}
        if package.name != "densedisks" and not unclaimed.isdisjoint(files):
            unclaimed -= files.keys()
            # The metadata names the licence, the authors and where the source is.
            wanted = (
                at for at, file in files.items() if _is_licence(file) or at.name == "METADATA"
            )
            _copy(wanted, out / package.name.lower())
    for name in _debian_packages(path for path in unclaimed if ".so" in path.suffixes):
        _copy(Path("/usr/share/doc", name).glob("copyright"), out / "system" / name)
    _copy(Path("/usr/share/common-licenses").glob("*"), out / "system" / "common-licenses")


def ffmpeg_build() -> str:
    """Where the source of this very binary is, and its own account of how it was built."""
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-version"]
    account = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    builder = next(
        (address for mark, address in _FFMPEG_BUILDERS.items() if mark in account),
        "not known; ask at https://github.com/imageio/imageio-ffmpeg",
    )
    return (
        "FFmpeg's own source, at the revision named below: https://git.ffmpeg.org/ffmpeg.git\n"
        f"The builder, for the recipe and the libraries linked in: {builder}\n\n{account}"
    )


def _is_licence(path: Path | metadata.PackagePath) -> bool:
    named = _LICENCE_FILE.search(path.name) or "licenses" in path.parts
    return bool(named) and path.suffix not in _CODE


def _debian_packages(libraries: Iterable[Path]) -> set[str]:
    """By name, because dpkg may know a library of /usr/lib as one of /lib."""
    if not shutil.which("dpkg"):
        return set()
    patterns = [f"*/{library.parent.name}/{library.name}" for library in libraries]
    listed = subprocess.run(["dpkg", "--search", *patterns], capture_output=True, text=True).stdout
    return {line.partition(":")[0] for line in listed.splitlines()}


def _copy(files: Iterable[Path], folder: Path) -> None:
    """Files of the same name are numbered."""
    for file in filter(Path.is_file, files):
        folder.mkdir(parents=True, exist_ok=True)
        target, number = folder / file.name, 1
        while target.exists():
            number += 1
            target = folder / f"{file.stem}-{number}{file.suffix}"
        shutil.copyfile(file, target)
