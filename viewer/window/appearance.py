"""The theme and the magnification, for Qt's widgets and for the painted ones."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from viewer.marks import Role
from viewer.render.theme import THEMES, Theme, ink_on, mixed


class Appearance(QObject):
    changed = Signal()

    def __init__(self, window: QWidget, memory: QSettings) -> None:
        super().__init__(window)
        self.window, self.memory = window, memory
        self.name = "dark" if memory.value("theme") == "dark" else "light"
        self.zoom, self.presenting = 1.0, False
        self.reduced_motion = memory.value("motion") == "reduced"
        self.stage: QWidget | None = None  # the widget that `zoom` applies to
        self._apply()

    @property
    def theme(self) -> Theme:
        return THEMES[self.name]

    def toggle_theme(self) -> None:
        self.name = "light" if self.name == "dark" else "dark"
        self.memory.setValue("theme", self.name)
        self._apply()

    def toggle_motion(self) -> None:
        self.reduced_motion = not self.reduced_motion
        self.memory.setValue("motion", "reduced" if self.reduced_motion else "full")
        self.changed.emit()

    def magnify(self, zoom: float) -> None:
        if zoom != self.zoom:
            self.zoom = zoom
            self._apply()

    def set_presenting(self, presenting: bool) -> None:
        self.presenting = presenting
        self._apply()

    def px(self, length: float) -> int:
        return round(length * self.zoom)

    def _apply(self) -> None:
        QApplication.setPalette(self._palette())
        restyle(self.window, self._sheet() + self._stage_sheet(round))
        if self.stage:  # it has its own style sheet, since restyling the whole window is slow
            restyle(self.stage, self._stage_sheet(self.px) if self.zoom != 1 else "")
        self.changed.emit()

    def _palette(self) -> QPalette:
        theme, roles, accent = self.theme, QPalette.ColorRole, self.theme.of(Role.ACTIVE)
        palette = QPalette(QColor(theme.card), QColor(theme.window))
        texts = roles.WindowText, roles.Text, roles.ButtonText, roles.ToolTipText
        colours = {
            **dict.fromkeys(texts, theme.ink),
            **dict.fromkeys((roles.Base, roles.ToolTipBase), theme.card),
            **dict.fromkeys((roles.Highlight, roles.Accent, roles.Link), accent),
            roles.AlternateBase: theme.window,
            roles.HighlightedText: ink_on(accent),
            roles.PlaceholderText: theme.muted,
        }
        for role, colour in colours.items():
            palette.setColor(role, QColor(colour))
        for role in texts:
            palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(theme.of(Role.FADED)))
        return palette

    def _stage_sheet(self, px: Callable[[float], int]) -> str:
        accent = self.theme.of(Role.ACTIVE)
        return f"""
        #stage * {{ font-size: {px(13)}px; }}
        #stage Knob QLabel, #stage QLineEdit {{ font-size: {px(16)}px; }}
        #footer QSlider {{ min-height: {px(26)}px; }}
        #footer QSlider::groove {{ height: {px(8)}px; border-radius: {px(4) - 1}px; }}
        #footer QSlider::sub-page {{ border-radius: {px(4) - 1}px; background: {accent}; }}
        #footer QSlider::handle {{
            width: {px(8) + 2 * px(7)}px; margin: -{px(7)}px 0; border-radius: {px(10)}px;
        }}
        #stage #results QLineEdit {{ font-size: {px(13)}px; }}
        #results QTreeView::item {{ padding: {px(1)}px {px(3)}px; }}
        """

    def _sheet(self) -> str:
        theme, accent, px = self.theme, self.theme.of(Role.ACTIVE), self.px
        return f"""
        * {{ font-size: 13px; }}
        QDialog * {{ font-size: {px(13) if self.presenting else 13}px; }}
        QSlider {{ min-height: 20px; }}
        QSlider::groove {{ height: 5px; border-radius: 2px; background: {theme.border}; }}
        QSlider::handle {{ width: 15px; margin: -5px 0; border-radius: 7px; background: {accent}; }}
        QSlider::handle:focus {{ background: {theme.ink}; }}
        #stage {{ background: {theme.card}; }}
        #choice {{ background: transparent; border-color: transparent; }}
        #choice:hover, #choice:focus {{ border: 2px solid {accent}; }}
        QToolBar {{ border: none; spacing: 3px; padding: 1px 6px 3px 6px; }}
        QToolBar::separator {{ width: 4px; background: none; }}
        Button, QPushButton {{
            color: {theme.ink}; background: {theme.card}; border: 1px solid {theme.border};
            border-radius: 5px; padding: 6px 4px;
        }}
        QPushButton {{ padding: 6px 16px; }}
        QToolBar Button {{ padding: 4px; }}
        #results Button {{ padding: 3px 2px; }}
        #results QCheckBox::indicator:unchecked {{ border: 1px solid {theme.muted}; }}
        #chip {{ background: {mixed(theme.card, accent, 0.14).name()}; border-radius: 5px; }}
        #results #chip Button {{ background: none; border-color: transparent; padding: 1px; }}
        #results #chip Button:hover, #results #chip Button:focus {{ border-color: {accent}; }}
        Button::menu-indicator {{ image: none; }}
        Button:hover, QPushButton:hover {{ background: {mixed(theme.card, accent, 0.12).name()}; }}
        Button:checked, Button[primary="true"], QPushButton:default {{
            color: {ink_on(accent)}; background: {accent}; border-color: {accent};
        }}
        Button:focus, QPushButton:focus {{ border-color: {theme.ink}; }}
        Button:disabled, QPushButton:disabled {{
            color: {theme.of(Role.FADED)}; background: {theme.window}; border-color: {theme.border};
        }}
        #card {{ background: {theme.card}; border: 1px solid {theme.border}; border-radius: 6px; }}
        #muted {{ color: {theme.muted}; }}
        #warning {{ color: {mixed(theme.of(Role.LEAVING), theme.ink, 0.15).name()}; }}
        #strong {{ font-weight: bold; }}
        """


def restyle(widget: QWidget, sheet: str) -> None:
    """Set the style sheet only if it differs: Qt restyles every child even when it is the same."""
    if sheet != widget.styleSheet():
        widget.setStyleSheet(sheet)
