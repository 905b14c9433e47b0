"""Small parts that the other widgets are made of."""

from collections.abc import Callable, Collection, Iterable, Mapping

from PySide6.QtCore import QEvent, QRectF, QSignalBlocker, QSize, Qt, QTimer
from PySide6.QtGui import (
    QAction,
    QCursor,
    QFont,
    QFontMetrics,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QMessageBox,
    QSizePolicy,
    QSlider,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from viewer.render.surface import QtSurface, Surface
from viewer.window.appearance import Appearance

Part = QWidget | QLayout | tuple[QWidget | QLayout | None, int]
Margins = tuple[int, int, int, int]  # left, top, right and bottom

NO_MARGINS, WINDOW_MARGINS = (0, 0, 0, 0), (-1, -1, -1, -1)  # with −1, Qt's style decides
DIALOG_POLL_MS = 20
BUTTON_PADDING = 12  # the width that the style sheet's padding needs, at any font size
# After any of these, the release of a held mouse button may go elsewhere.
LOSING_THE_MOUSE = (QEvent.Type.FocusOut, QEvent.Type.WindowBlocked, QEvent.Type.WindowDeactivate)
ROW_KEYS = (
    *(Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Left, Qt.Key.Key_Right),
    *(Qt.Key.Key_PageUp, Qt.Key.Key_PageDown, Qt.Key.Key_Home, Qt.Key.Key_End),
)


class Button(QToolButton):
    """Takes the focus only by Tab, so that Space plays after a click. Its width suits `widest`."""

    def __init__(
        self,
        text: str,
        does: QAction | QMenu | Callable[[], object],
        widest: str = "",
        primary: bool = False,
        tip: str = "",
    ) -> None:
        super().__init__()
        self.widest = widest
        self.setProperty("primary", primary)
        self.setToolTip(tip)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleName(text.removesuffix(" ▾"))
        if isinstance(does, QAction):
            does.setIconText(text)
            self.setDefaultAction(does)
            self.setAccessibleName(does.text().replace("&", ""))
        elif isinstance(does, QMenu):
            self.setMenu(does)
            self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
            does.aboutToHide.connect(self._update_hover)
        else:
            self.clicked.connect(does)
        self.setText(text)

    def sizeHint(self) -> QSize:
        width = self.fontMetrics().horizontalAdvance(self.widest or self.text())
        padding = max(round(0.85 * self.fontMetrics().height()), BUTTON_PADDING)
        return QSize(width + padding, super().sizeHint().height())

    def event(self, event: QEvent) -> bool:
        return keeps_key(event, [Qt.Key.Key_Space]) or super().event(event)

    def _update_hover(self) -> None:
        """Qt sends no leave event if the pointer left through the menu, so the tint would stay."""
        under = self.rect().contains(self.mapFromGlobal(QCursor.pos()))
        self.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, under)
        self.update()


class Painted(QWidget):
    """A widget painted on a `Surface`, as exports are. `paint` works in unmagnified pixels."""

    def __init__(self, appearance: Appearance, name: str) -> None:
        super().__init__()
        self.appearance = appearance
        self.setAccessibleName(name)
        appearance.changed.connect(self.update)

    def paint(self, surface: Surface, rect: QRectF) -> None:
        raise NotImplementedError

    def paintEvent(self, event: QPaintEvent) -> None:
        zoom = self.appearance.zoom
        with QPainter(self) as painter:
            painter.scale(zoom, zoom)
            self.paint(QtSurface(painter), QRectF(0, 0, self.width() / zoom, self.height() / zoom))


class Line(QLabel):
    """One line of plain text that never widens its row: it is cut, and its tooltip has it all."""

    def __init__(self, name: str = "") -> None:
        super().__init__()
        self.setObjectName(name)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        font = self.fitting_font()
        text = self.shortened(QFontMetrics(font))
        with QPainter(self) as painter:
            painter.setFont(font)
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)

    def shortened(self, metrics: QFontMetrics) -> str:
        return metrics.elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())

    def fitting_font(self) -> QFont:
        """The font, shrunk if that makes the text fit without eliding."""
        font = QFont(self.font())
        for size in range(self.fontInfo().pixelSize(), 9, -1):
            font.setPixelSize(size)
            if QFontMetrics(font).horizontalAdvance(self.text()) < self.width():
                return font
        return self.font()


class Reading(QLabel):
    """A changing value that keeps the width of `widest`, so that nothing beside it moves."""

    def __init__(self, widest: str, name: str = "", right: bool = False) -> None:
        super().__init__()
        self.widest = widest
        self.setObjectName(name)
        if right:
            self.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)

    def sizeHint(self) -> QSize:
        return self.fontMetrics().size(0, self.widest) + QSize(4, 0)

    minimumSizeHint = sizeHint


class Slider(QSlider):
    """Releases its handle when it loses the mouse, so that a previewed edit is committed."""

    def event(self, event: QEvent) -> bool:
        if event.type() in LOSING_THE_MOUSE:
            self.setSliderDown(False)
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Jump to a click on the track, which Qt does only for the middle button."""
        if event.button() == Qt.MouseButton.LeftButton:
            middle, places = Qt.MouseButton.MiddleButton, (event.position(), event.globalPosition())
            event = QMouseEvent(event.type(), *places, middle, middle, event.modifiers())
        super().mousePressEvent(event)


def prose(text: str = "", name: str = "") -> QLabel:
    label = QLabel(text, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
    label.setObjectName(name)
    return label


def slider(name: str, low: int, high: int, width: int | None = None) -> QSlider:
    control = Slider(Qt.Orientation.Horizontal)
    control.setRange(low, high)
    control.setAccessibleName(name)
    control.setToolTip(name)
    if width:
        control.setFixedWidth(width)
    control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return control


def set_quietly(control: QSlider, value: int) -> None:
    with QSignalBlocker(control):
        control.setValue(value)


def row(*parts: Part, spacing: int = 6, margins: Margins = NO_MARGINS) -> QBoxLayout:
    """A horizontal layout. A part may be (part, stretch), and (None, stretch) is empty space."""
    return _fill_layout(QHBoxLayout(), parts, spacing, margins)


def column(*parts: Part, spacing: int = 8, margins: Margins = NO_MARGINS) -> QBoxLayout:
    return _fill_layout(QVBoxLayout(), parts, spacing, margins)


def holding(layout: QLayout, name: str = "", margins: Margins = NO_MARGINS) -> QWidget:
    widget = QWidget()
    widget.setObjectName(name)
    layout.setContentsMargins(*margins)
    widget.setLayout(layout)
    return widget


def after_dialogs(parent: QWidget, then: Callable[[], object]) -> None:
    """Call `then` as soon as no modal dialog is open, which is usually at once."""
    if QApplication.activeModalWidget():
        QTimer.singleShot(DIALOG_POLL_MS, parent, lambda: after_dialogs(parent, then))
    else:
        then()


def tell(parent: QWidget, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Warning) -> None:
    ask(parent, text, {"OK": None}, icon)


def ask(
    parent: QWidget,
    text: str,
    answers: Mapping[str, Callable[[], object] | None],
    icon: QMessageBox.Icon = QMessageBox.Icon.Question,
) -> None:
    """Open a message box that calls the chosen answer. The first is default; Esc is the last."""
    box = QMessageBox(icon, "densedisks", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    buttons = [box.addButton(name, QMessageBox.ButtonRole.ActionRole) for name in answers]
    for button, name in zip(buttons, answers, strict=True):
        button.setObjectName(name)  # a platform may add "&" to the text
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])

    def answered() -> None:
        if then := answers.get((box.clickedButton() or buttons[-1]).objectName()):
            then()

    box.finished.connect(answered)
    box.open()


def _fill_layout(
    layout: QBoxLayout, parts: tuple[Part, ...], spacing: int, margins: Margins
) -> QBoxLayout:
    layout.setContentsMargins(*margins)
    layout.setSpacing(spacing)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            layout.addStretch(stretch)
        elif isinstance(item, QLayout):
            layout.addLayout(item, stretch)
        else:
            layout.addWidget(item, stretch)
    return layout


def keeps_key(event: QEvent, keys: Collection[int] = (*ROW_KEYS, Qt.Key.Key_Return)) -> bool:
    """Call this from a widget's `event`, so that these keys reach it and not the window's menus."""
    is_its_key = isinstance(event, QKeyEvent) and event.key() in keys
    if is_its_key and event.type() == QEvent.Type.ShortcutOverride:
        event.accept()
        return True
    return False


def replace_widgets(layout: QBoxLayout, widgets: Iterable[QWidget]) -> None:
    while (item := layout.takeAt(0)) and (old := item.widget()):
        old.hide()
        old.deleteLater()  # its own button may be what is being clicked
    for widget in widgets:
        layout.addWidget(widget)
