"""Asking where to write a file."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from viewer.export import FORMATS
from viewer.files import SUFFIXES

READABLE = (*SUFFIXES, ".gz", ".zip", ".kmz")
_KNOWN_SUFFIXES = {*READABLE, *FORMATS, ".toml"}
_PURPOSES = {".json": "-scene", ".csv": "-answer", ".geojson": "-answer"}


def suggested_name(name: str, suffix: str, purpose: str = "") -> str:
    """For example, "Towers 2.5.csv.gz" and ".json" give "towers-2.5-scene.json"."""
    stem = name.lower().replace(" ", "-").replace("/", "-")
    while (last := Path(stem).suffix) in _KNOWN_SUFFIXES:
        stem = stem.removesuffix(last)
    purpose = f"-{purpose}" if purpose else _PURPOSES.get(suffix, "")
    return f"{stem.removesuffix(purpose)}{purpose}{suffix}"


def ask_for_target(
    window: QWidget, title: str, suggestion: Path, suffix: str, kind: str
) -> Path | None:
    """The path that the user chooses, with `suffix` added unless it ends in a known one."""
    dialog = QFileDialog(window, title, str(suggestion.parent), f"{kind} (*{suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix[1:])  # added before it asks about replacing a file
    dialog.selectFile(suggestion.name)
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path is None or path.suffix.lower() in {suffix, *_KNOWN_SUFFIXES}:
        return path
    path = path.with_name(path.name + suffix)  # Qt takes the ".5" of "eps0.5" for a suffix
    return None if path.exists() and not _may_replace(window, path) else path


def _may_replace(window: QWidget, path: Path) -> bool:
    yes, no = QMessageBox.StandardButton.Yes, QMessageBox.StandardButton.No
    text = f"“{path.name}” already exists. Replace it?"
    return QMessageBox.question(window, "densedisks", text, yes | no, no) == yes
