# PyInstaller's recipe, for Linux, macOS and Windows. `python run.py bundle` runs it.
import sys
from importlib import metadata
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

from assets.bundle.licences import write_licences
from viewer.window.storage.saving import READABLE

HERE, WORK = Path(SPECPATH), Path(workpath).parent
ROOT = HERE.parents[1]
# PyInstaller takes the folder that a file goes into, and the new name of a folder.
ASSETS = [
    (str(path), f"viewer/assets/{path.name}" if path.is_dir() else "viewer/assets")
    for path in (ROOT / "assets").iterdir()
    if path.name != HERE.name
]
ICON = None if sys.platform == "linux" else str(WORK / "densedisks.png")
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ("algorithms", "viewer")
    for path in (ROOT / package).rglob("*.py")
}
# Numba keeps compiled code between runs only for a function whose source file it can find.
WITH_KERNELS = [name for name, path in MODULES.items() if b"@kernel" in path.read_bytes()]
WITH_DATA = ("latex2mathml", "pyogrio", "ziafont", "ziamath")
# Imported by name, or from compiled code, where PyInstaller cannot see it.
UNSEEN = [
    "densedisks",  # for a user's own algorithm
    "numba.extending",
    *collect_submodules("arro3"),
    *collect_submodules("pyogrio", lambda name: ".tests" not in name),
    *collect_submodules("ziafont"),
    *collect_submodules("ziamath"),
]
# Optional imports of the libraries, which the environment may hold for tests and benchmarks.
UNUSED = [
    *("hypothesis", "matplotlib", "mypy", "networkx", "ortools", "pandas", "pyarrow", "pytest"),
    *("readline", "setuptools", "tkinter", "yaml"),
]


def without_gtk(binaries):
    """Qt's GTK theme brings all of GTK, which can clash with the themes of another system."""

    def needs(entries):
        return {name for _, source, _ in entries for name, _ in get_imports(source)}

    theme = [entry for entry in binaries if "libqgtk3" in entry[0]]
    for_theme = needs(theme)
    rest = [entry for entry in binaries if entry not in theme and entry[0] not in for_theme]
    shared = for_theme & needs(rest) if theme else set()
    return rest + [entry for entry in binaries if entry[0] in shared]


found = Analysis(
    [str(HERE / "launcher.py")],
    pathex=[str(ROOT)],
    datas=[
        *ASSETS,
        *copy_metadata("densedisks"),
        *(file for name in WITH_DATA for file in collect_data_files(name, excludes=["tests"])),
    ],
    hiddenimports=[*MODULES, *UNSEEN],
    excludes=UNUSED,
    module_collection_mode=dict.fromkeys(WITH_KERNELS, "py"),
)
found.binaries = without_gtk(found.binaries)
carried = [*found.pure, *found.binaries, *found.datas]
write_licences([Path(source) for _, source, _ in carried if source], WORK / "licences")

archive = PYZ(found.pure)
options = {"exclude_binaries": True, "icon": ICON}
console = sys.platform == "linux"
programs = [EXE(archive, found.scripts, name="densedisks", console=console, **options)]
if sys.platform == "win32":  # where a program has either a window of its own or a console
    programs.append(EXE(archive, found.scripts, name="densedisks-console", console=True, **options))
folder = COLLECT(*programs, found.binaries, found.datas, name="densedisks")
if sys.platform == "darwin":
    documents = {  # for Finder's "Open With", without becoming any file's default program
        "CFBundleTypeName": "Tables, drawings, scenes and lessons",
        "CFBundleTypeExtensions": [suffix[1:] for suffix in (*READABLE, ".toml")],
        "CFBundleTypeRole": "Viewer",
        "LSHandlerRank": "Alternate",
    }
    BUNDLE(
        folder,
        name="densedisks.app",
        icon=ICON,
        version=metadata.version("densedisks"),
        info_plist={"CFBundleDocumentTypes": [documents]},
    )
