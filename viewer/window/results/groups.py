"""The list of a scene's groups, from which the one on screen is chosen."""

from PySide6.QtCore import QStringListModel, Signal
from PySide6.QtWidgets import QComboBox

from viewer.files.rows.grouping import one_group
from viewer.scene import Scene
from viewer.window.models.document import NOTHING, Version
from viewer.window.models.worker import message_of
from viewer.window.results.search import RegionSearch
from viewer.window.widgets import tell


class GroupChooser(QComboBox):
    """Also switches by itself, to the group of the region that the user chooses.

    When a scene has just been opened or grouped, it switches to the group of region 1.
    """

    turned = Signal()  # another group of the open scene has come on screen

    def __init__(self, search: RegionSearch) -> None:
        super().__init__(maxVisibleItems=20, minimumContentsLength=12)
        self.search, self.document = search, search.document
        self._names: object = None
        self._shown: int | None = None
        self._new_scene: Scene | None = None  # one that has not yet switched to region 1
        self.setAccessibleName("The group that is shown")
        self.setToolTip("The group that is shown. The regions are the best of all groups.")
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.activated.connect(self.turn_to)
        self.document.changed.connect(self._follow)
        search.changed.connect(self._turn_to_best)
        search.chose.connect(self._turn_to_chosen)
        self.hide()

    def turn_to(self, group: int | None) -> None:
        version = self.document.version

        def turned() -> Version:
            scene = one_group(version.scene, group).laid_out()
            unscaled = scene if version.factor == 1 else one_group(version.unscaled, group)
            return Version(scene, NOTHING, unscaled, version.factor)

        if group not in (None, version.scene.filters.group):
            self.document.worker.submit(
                "Showing the group", turned, self.document.show, self._failed
            )

    def _turn_to_best(self) -> None:
        search = self.search
        if search.regions and search.scene is self.document.scene is self._new_scene:
            self._new_scene = None
            self.turn_to(search.regions[0].group)

    def _turn_to_chosen(self) -> None:
        if self.search.chosen:
            self.turn_to(self.search.chosen.group)

    def _follow(self) -> None:
        groups, shown = self.document.scene.groups, self.document.scene.filters.group
        self.setVisible(groups is not None)
        if groups and groups.names is not self._names:
            titles = list(map(groups.title, range(len(groups.names))))
            self.setModel(QStringListModel(titles, self))
            self._new_scene = self.document.scene
        elif groups and shown != self._shown:
            self.turned.emit()
        self._names, self._shown = groups and groups.names, shown
        self.setCurrentIndex(shown or 0)

    def _failed(self, error: Exception) -> None:
        self._follow()
        tell(self, f"That group cannot be shown: {message_of(error)}")
