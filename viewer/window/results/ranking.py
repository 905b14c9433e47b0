"""The ranked list of regions, and what is proven of them."""

from PySide6.QtCore import (
    QEvent,
    QModelIndex,
    QPersistentModelIndex,
    QRect,
    QSignalBlocker,
    QSize,
    Qt,
)
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import (
    QAbstractScrollArea,
    QCheckBox,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from viewer.render.canvas.maps import latitude, longitude
from viewer.scene import Scene
from viewer.scene.figures import TimeFigures
from viewer.scene.regions import Region
from viewer.window.forms import whole
from viewer.window.results.search import RegionSearch
from viewer.window.widgets import Button, column, keeps_key, prose, row
from viewer.wording import counted, decimal

MAX_REGIONS = 500
HEADINGS = {
    "#": "The rank",
    "Place": "Its group, the town by which it is known, or else its centre",
    "Density": "Touching pairs for each member",
    "Disks": "Its members",
}
PLACE, MEMBERS = 1, 3  # column indices


class Ranking(QWidget):
    def __init__(self, search: RegionSearch, show_steps: Button) -> None:
        super().__init__()
        self.search = search
        self.count = whole(1, MAX_REGIONS, search.count)
        self.count.setAccessibleName("How many regions")
        self.count.setPrefix("first ")
        self.separate = QCheckBox("Separate")
        self.separate.setToolTip("List only the regions that touch no earlier one")
        self.separate.toggled.connect(search.keep_separate)
        self.list = RegionList(search)
        self.status = prose(name="muted")
        self.status.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.again = Button("Go on", search.go_on)
        title = row((prose("Densest regions", "strong"), 1), self.separate, self.count)
        buttons = row(show_steps, self.again, (None, 1))
        self.setLayout(column(title, (self.list, 1), self.status, buttons, spacing=5))
        self.count.valueChanged.connect(search.ask_for)
        search.changed.connect(self._follow)
        search.chose.connect(self._follow)

    def _follow(self) -> None:
        self.list.fill()
        self.status.setText(self._status())
        self.status.setMinimumHeight(3 * self.status.fontMetrics().lineSpacing())
        self.again.setVisible(bool(self.search.stopped))

    def _status(self) -> str:
        search, found = self.search, len(self.search.regions)
        if search.is_running and not search.chosen:
            return f"Finding region {min(found + 1, search.count)} of {search.count}…"
        if search.stopped and not search.chosen:
            return f"{search.stopped} {counted(found, 'region')} of {search.count} found."
        if not found:
            return _why_none(search.scene) if search.is_settled else ""
        region = search.chosen or search.regions[0]
        result, noun = region.result, search.scene.kind.noun
        pairs = f"{counted(result.edges, 'touching pair')} ÷ {noun.count(len(region.members))}"
        text = f"{region.name}: {pairs}. {region.bound_in_words(noun)}"
        is_last = not search.chosen and found < search.count
        why = "No other region is separate" if search.separate else f"No other {noun.plural} touch"
        return f"{text} {why}, so the list ends at {found}." if is_last else text


def _place_heading(scene: Scene) -> str:
    if scene.groups:
        return "Group"
    if issubclass(scene.kind, TimeFigures):
        return "Time"
    return "Position" if scene.kind.lane else "Place"


def _why_none(scene: Scene) -> str:
    none = f"No two {scene.kind.noun.plural} touch."
    if scene.origin and scene.origin.metres_assumed and scene.scale == 1:
        return (
            f"{none} The sizes have no unit and were taken as metres; "
            "File ▸ Import with options takes another."
        )
    return f"{none} Larger {scene.kind.size_noun.plural} may make them."


class RegionList(QTreeWidget):
    def __init__(self, search: RegionSearch) -> None:
        super().__init__()
        self.search, self._listed = search, search.regions
        self.setAccessibleName("Regions")
        self.setRootIsDecorated(False)
        self.setWordWrap(True)
        self.setItemDelegateForColumn(PLACE, _WrappingDelegate(self))
        self.setHeaderItem(_aligned_item(list(HEADINGS)))
        for at, meaning in enumerate(HEADINGS.values()):
            self.headerItem().setToolTip(at, meaning)
        header = self.header()
        header.setStretchLastSection(False)
        header.setSectionsMovable(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(PLACE, QHeaderView.ResizeMode.Stretch)
        header.sectionResized.connect(self.scheduleDelayedItemsLayout)
        for signal in self.itemPressed, self.itemActivated, self.currentItemChanged:
            signal.connect(self._choose)

    def fill(self) -> None:
        """Add the regions that are new, and mark the chosen one."""
        scene, regions, chosen = self.search.scene, self.search.regions, self.search.chosen
        with QSignalBlocker(self):
            if regions[: len(self._listed)] != self._listed:
                self.clear()
            self.addTopLevelItems(
                [_item(scene, new) for new in regions[self.topLevelItemCount() :]]
            )
            self._listed = regions
            if chosen and (item := self.topLevelItem(chosen.number - 1)):
                self.setCurrentItem(item)
            else:
                self.selectionModel().clear()
        self.headerItem().setText(MEMBERS, scene.kind.noun.plural.capitalize())
        self.headerItem().setText(PLACE, _place_heading(scene))

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if item:
            self.search.choose(self._listed[self.indexOfTopLevelItem(item)])

    def sizeHint(self) -> QSize:
        """About five regions high, and more if there is space."""
        return QSize(200, 8 * self.fontMetrics().height())

    minimumSizeHint = sizeHint

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Skip the tree's handler: it makes row 0 current, choosing region 1 when a menu closes."""
        QAbstractScrollArea.focusInEvent(self, event)

    def event(self, event: QEvent) -> bool:
        return keeps_key(event) or super().event(event)


class _WrappingDelegate(QStyledItemDelegate):
    """Makes a row tall enough for wrapped text. The default size hint ignores the column width."""

    def __init__(self, ranked: QTreeWidget) -> None:
        super().__init__(ranked)
        self.ranked = ranked

    def sizeHint(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> QSize:
        size, metrics = super().sizeHint(option, index), self.ranked.fontMetrics()
        padding = size.width() - metrics.horizontalAdvance(index.data())
        area = QRect(0, 0, self.ranked.columnWidth(PLACE) - padding, 0)
        wrapped = metrics.boundingRect(area, Qt.TextFlag.TextWordWrap, index.data())
        return size + QSize(0, wrapped.height() - metrics.height())


def _item(scene: Scene, region: Region) -> QTreeWidgetItem:
    x, y = region.centre
    if region.is_named:
        place = region.name
    elif scene.geography:
        place = f"{latitude(y, '.2f')} {longitude(x, '.2f')}"
    else:  # a time needs the full width, so it has no "around"
        place = ("" if scene.kind.lane else "around ") + ", ".join(scene.kind.coordinates(x, y, 7))
    figures = decimal(region.result.density), f"{len(region.members):,}"
    item = _aligned_item([str(region.number), place, *figures])
    item.setToolTip(PLACE, place)
    return item


def _aligned_item(texts: list[str]) -> QTreeWidgetItem:
    item = QTreeWidgetItem(texts)
    for at in range(len(texts)):
        side = Qt.AlignmentFlag.AlignLeft if at == PLACE else Qt.AlignmentFlag.AlignRight
        item.setTextAlignment(at, side | Qt.AlignmentFlag.AlignVCenter)
    return item
