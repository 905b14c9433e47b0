"""Run densedisks from a checkout, on a machine that has only Python.

    python run.py [ARGUMENTS]        start the program; the arguments go to `densedisks`
    python run.py test [ARGUMENTS]   run the tests; the arguments go to pytest
    python run.py lint               check style, types and layers
    python run.py bench [PARTS]      measure the figures of docs/speed.md
    python run.py site [FOLDER]      write the course as web pages, by default to site/
    python run.py bundle             write to dist/ a program that needs no Python

What each needs is installed into .venv on first use. An old Python must get as far as the
message that it is too old, so this file keeps to old syntax.
"""

import hashlib
import importlib.util
import os
import platform
import shutil
import signal
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 10)
NEWEST_ON_INTEL_MAC = (3, 13)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
MODULES = {"test": "pytest", "bench": "tests.benchmarks", "bundle": "assets.bundle"}
EXTRAS = ("test", "lint", "bench", "bundle")  # commands that have an extra of their name
ON_ALL_CORES = ["--numprocesses=auto", "--maxprocesses=8", "--dist=worksteal"]
CHECKS = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("densedisks needs Python 3.10 or newer, but this is " + sys.version.split()[0])
    if on_intel_mac() and sys.version_info[:2] > NEWEST_ON_INTEL_MAC:
        sys.exit("On an Intel Mac, densedisks needs Python 3.10 to 3.13: Numba has no newer wheel.")
    command = arguments[0] if arguments else ""
    install([command] if command in EXTRAS else [])
    prepare_qt(command)
    if command == "lint":
        return max(subprocess.call([tool(name), *rest], cwd=ROOT) for name, *rest in CHECKS)
    if command == "site":
        return hand_over([tool("python"), "-m", "viewer.export.web.site", *arguments[1:]])
    if command in MODULES:
        os.chdir(ROOT)
        rest = ON_ALL_CORES if arguments == ["test"] else arguments[1:]
        return hand_over([tool("python"), "-m", MODULES[command], *rest])
    os.environ["DENSEDISKS_MAY_INSTALL"] = "1"  # the gis extra, once a file needs it
    return hand_over([tool("densedisks"), *arguments])


def on_intel_mac() -> bool:
    return (platform.system(), platform.machine()) == ("Darwin", "x86_64")


def tool(name: str) -> str:
    return str(VENV / "Scripts" / f"{name}.exe" if os.name == "nt" else VENV / "bin" / name)


def ensure_environment() -> None:
    """An environment works only where it was made, and only while its Python exists."""
    place = VENV / "made-for"
    if not (holds(place, ascii(ROOT)) and Path(tool("python")).exists()):
        make_environment()
        place.write_text(ascii(ROOT))


def install(extras: "list[str]") -> None:
    """Install the project with these extras, unless that was done for this pyproject.toml."""
    ensure_environment()
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamps = [VENV / f"installed-{extra}" for extra in ("", *extras)]
    if all(holds(stamp, wanted) for stamp in stamps):
        return
    say(f"Installing what densedisks needs into {VENV}. The first time takes a minute or two.")
    pip = [tool("python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    pip.append("--prefer-binary")  # an older wheel over a newer release that needs a compiler
    if not os.environ.get("PYTHONDONTWRITEBYTECODE"):
        pip.append("--no-compile")  # Python compiles the few modules that are used
    if not succeeds([*pip, "--editable", f".[{','.join(extras)}]" if extras else "."]):
        sys.exit("The installation failed; pip says why above. Run this again to retry.")
    for stamp in stamps:
        stamp.write_text(wanted)


def holds(stamp: Path, text: str) -> bool:
    return stamp.is_file() and stamp.read_text() == text


def make_environment() -> None:
    if importlib.util.find_spec("ensurepip") is None:  # Debian and Ubuntu ship it apart
        package = f"python3.{sys.version_info.minor}-venv"
        say(f"This Python cannot make an environment without the package {package}.")
        apt_install([package])
    if not succeeds([sys.executable, "-m", "venv", "--clear", str(VENV)]):
        sys.exit(f"Could not make an environment in {VENV}; the reason is above.")


def prepare_qt(command: str) -> None:
    """Never fatal: the program itself says what it cannot do without the libraries."""
    from viewer import system

    if command in ("solve", "lint", "-h", "--help", "--version"):
        return
    if command not in (*MODULES, "export", "site") and system.display_problem():
        return
    missing = system.missing_libraries(windowed=command not in ("export", "site"))
    if missing:
        say(f"Qt needs system libraries that are missing: {', '.join(missing)}.")
        apt_install(list(missing.values()))


def apt_install(packages: "list[str]") -> None:
    if not shutil.which("apt-get"):
        say(f"Install with your package manager what Debian calls {' '.join(packages)}.")
        return
    at_terminal = bool(sys.stdin and sys.stdin.isatty())
    apt = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    if os.geteuid() != 0:
        apt = ["sudo", *apt] if at_terminal else ["sudo", "--non-interactive", *apt]
    if not at_terminal or agrees(f"Install {' '.join(packages)} with apt?"):
        succeeds([*apt, "update"])  # one unreachable source fails this, and need not matter
        if succeeds([*apt, "install", "--yes", "--no-install-recommends", *packages]):
            return
    say(f"Not installed. To do it yourself: sudo apt-get install {' '.join(packages)}")


def agrees(question: str) -> bool:
    say(f"{question} [Y/n] ", end="")
    return sys.stdin.readline().lower() in ("\n", "y\n", "yes\n")


def succeeds(command: "list[str]") -> bool:
    """Standard input and output are left to the program, which may be in a pipe."""
    try:
        return subprocess.call(command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=2) == 0
    except OSError as error:
        say(f"Could not run {command[0]}: {error.strerror}")
        return False


def hand_over(command: "list[str]") -> int:
    """Let the command alone handle Ctrl+C and decide the exit status."""
    if os.name != "nt":
        os.execv(command[0], command)
    with subprocess.Popen(command) as process:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        return process.wait()


def say(text: str, end: str = "\n") -> None:
    print(text, end=end, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
