"""The strip of thumbnails, in which pages are chosen and put in order."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QDropEvent, QKeyEvent, QPainter
from PySide6.QtWidgets import QListWidget, QStyledItemDelegate, QStyleOptionViewItem

from viewer.lessons.faults import page_faults
from viewer.lessons.texts import name_of
from viewer.marks import Role
from viewer.render.surface import Font, QtSurface, Stroke
from viewer.render.text import elided, plain
from viewer.window.lessons.writing.draft import Draft
from viewer.window.lessons.writing.thumbnails import THUMBNAIL, Thumbnails

Index = QModelIndex | QPersistentModelIndex
_MARGIN, _CAPTION = 4, 16


class PageList(QListWidget):
    """Mirrors the draft's pages. It never edits them, but emits signals that ask for changes."""

    page_asked = Signal(int)
    move_asked = Signal(int)  # the new number of the current page
    delete_asked = Signal()

    def __init__(self, draft: Draft, thumbnails: Thumbnails) -> None:
        super().__init__()
        self.draft = draft
        self.setAccessibleName("Pages")
        self.setFlow(QListWidget.Flow.LeftToRight)
        self.setHorizontalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.setItemDelegate(_Thumbnail(self, draft, thumbnails))
        self.setFixedHeight(THUMBNAIL.height() + 2 * _MARGIN + _CAPTION + 16)
        self.currentRowChanged.connect(self._row_changed)
        thumbnails.changed.connect(self.viewport().update)

    def follow(self) -> None:
        pages = self.draft.lesson.pages
        self.blockSignals(True)
        while self.count() > len(pages):
            self.takeItem(self.count() - 1)
        self.addItems([""] * (len(pages) - self.count()))
        for number, page in enumerate(pages):
            self.item(number).setText(f"{number + 1}  {plain(name_of(page))}")
        self.setCurrentRow(self.draft.number)
        self.blockSignals(False)
        self.viewport().update()

    def dropEvent(self, event: QDropEvent) -> None:
        first = self.visualItemRect(self.item(0))
        gap = round((event.position().x() - first.left()) / first.width())
        gap = min(max(gap, 0), self.count())
        self.move_asked.emit(gap - (gap > self.draft.number))
        event.setDropAction(Qt.DropAction.IgnoreAction)  # or Qt would remove the dragged row
        self.setState(QListWidget.State.NoState)
        self.stopAutoScroll()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        sideways: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.delete_asked.emit()
        elif event.key() in sideways and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.move_asked.emit(self.draft.number + sideways[event.key()])
        else:
            super().keyPressEvent(event)

    def _row_changed(self, number: int) -> None:
        self.page_asked.emit(number)
        QTimer.singleShot(0, self, self.follow)  # the page change may be deferred


class _Thumbnail(QStyledItemDelegate):
    def __init__(self, parent: PageList, draft: Draft, thumbnails: Thumbnails) -> None:
        super().__init__(parent)
        self.draft, self.thumbnails = draft, thumbnails

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return THUMBNAIL + QSize(2 * _MARGIN, 2 * _MARGIN + _CAPTION)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        lesson, theme = self.draft.lesson, self.thumbnails.appearance.theme
        if index.row() >= len(lesson.pages):
            return
        page, is_current = lesson.pages[index.row()], index.row() == self.draft.number
        cell: QRect = option.rect
        rect = QRect(cell.topLeft(), THUMBNAIL).translated(_MARGIN, _MARGIN).toRectF()
        painter.save()
        surface = QtSurface(painter)
        edge = Stroke(theme.of(Role.ACTIVE), 5) if is_current else Stroke(theme.border, 2)
        surface.box(rect, theme.card, edge, corner=1)
        if image := self.thumbnails.image(index.row()):
            surface.image(rect, image)
        faulty, font = any(page_faults(lesson, page)), Font(11, is_current, page.optional)
        caption = elided(f"{'⚠ ' if faulty else ''}{index.data()}", font, rect.width())
        ink = theme.of(Role.LEAVING) if faulty else theme.ink
        surface.text(rect.left(), rect.bottom() + _MARGIN + _CAPTION / 2, caption, font, ink)
        painter.restore()
