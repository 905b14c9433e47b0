"""The list of a scene's groups, from which the one on screen is chosen."""

from PySide6.QtCore import QStringListModel, Signal
from PySide6.QtWidgets import QComboBox

from viewer.window.models.worker import message_of
from viewer.window.results.filters import Changes
from viewer.window.widgets import tell


class GroupChooser(QComboBox):
    turned = Signal()  # another group of the open scene has come on screen

    def __init__(self, changes: Changes) -> None:
        super().__init__(maxVisibleItems=20, minimumContentsLength=12)
        self.changes, self.document = changes, changes.document
        self._names: object = None
        self._shown: int | None = None
        self.setAccessibleName("The group that is shown")
        self.setToolTip("The group that is shown. The regions are the best of all groups.")
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.activated.connect(self.turn_to)
        self.document.opened.connect(self._follow)
        self.document.edited.connect(self._follow)
        self.hide()

    def turn_to(self, group: int | None) -> None:
        self.changes.show_group(group, self._failed)

    def _follow(self) -> None:
        groups, shown = self.document.scene.groups, self.document.scene.filters.group
        self.setVisible(groups is not None)
        if groups and groups.names is not self._names:
            titles = list(map(groups.title, range(len(groups.names))))
            self.setModel(QStringListModel(titles, self))
        elif groups and shown != self._shown:
            self.turned.emit()
        self._names, self._shown = groups and groups.names, shown
        self.setCurrentIndex(shown or 0)

    def _failed(self, error: Exception) -> None:
        self._follow()
        tell(self, f"That group cannot be shown: {message_of(error)}")
