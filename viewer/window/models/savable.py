"""What every kind of document has: a name, perhaps a file, and changes that may be unsaved."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal

Stamp = tuple[int, ...]


def stamp_of(path: Path) -> Stamp:
    """Numbers that change whenever the file is written or replaced; none if it is not there."""
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_mtime_ns, status.st_size, status.st_ino


class Savable(QObject):
    opened = Signal()
    edited = Signal()
    stored = Signal()

    name = ""
    path: Path | None = None  # where Save writes, which is never an imported file
    stamp: Stamp = ()  # of that file, when it was last read or written
    openings = 0  # tells one opened document from the next
    _saved: object = None

    @property
    def content(self) -> object:
        """What Save would write. It is immutable, so each edit makes a new object."""
        raise NotImplementedError

    @property
    def unsaved(self) -> bool:
        return self.content is not self._saved

    def begin(self, name: str, path: Path | None, saved: bool = True, stamp: Stamp = ()) -> None:
        """Call this once `content` is that of a newly opened document."""
        self.name, self.path, self.stamp = name, path, stamp
        self.openings += 1
        self._saved = self.content if saved else None
        self.opened.emit()

    def mark_saved(self, content: object, path: Path, stamp: Stamp) -> None:
        self._saved, self.name, self.path, self.stamp = content, path.name, path, stamp
        self.stored.emit()

    def changed_on_disk(self, target: Path) -> bool:
        """Whether `target` is the document's own file, and someone else has written to it."""
        now = stamp_of(target)
        return bool(self.path and now and now == stamp_of(self.path) != self.stamp)
