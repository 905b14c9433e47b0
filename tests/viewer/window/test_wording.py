"""Nothing in the window speaks of disks while the scene holds boxes or intervals."""

import re

import pytest
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QTextBrowser, QTreeWidget, QWidget

from viewer.export.report import Report, write_report

TABLES = {
    "boxes": "xmin,ymin,xmax,ymax\n" + "0,0,2,2\n1,1,3,3\n1,0,4,2\n" * 4 + "9,9,10,10\n",
    "intervals": "start,end\n" + "0,2\n1,3\n1,4\n" * 4 + "9,10\n",
}
ABOUT_DISKS = re.compile(r"(?i)\b(disks?|radius|radii|circles?)\b")
OF_OTHER_SCENES = re.compile(
    r"New &?disks|A giant disk|Random disks|Four disks, of which|"
    r"each disk that leaves takes the next"
)
PROPERTIES = (
    *("text", "toolTip", "placeholderText", "specialValueText", "windowTitle"),
    *("accessibleName", "accessibleDescription"),
)


@pytest.fixture(params=TABLES)
def other(request, start, tmp_path):
    user = start()
    (path := tmp_path / "table.csv").write_text(TABLES[request.param])
    user.window.files.open(path)
    user.settle()
    return user


def texts_in(window):
    for each in *window.findChildren(QWidget), *window.findChildren(QAction):
        yield from (each.property(name) or "" for name in PROPERTIES)
        if isinstance(each, QComboBox):
            yield from map(each.itemText, range(each.count()))
        if isinstance(each, QTextBrowser):
            yield from each.toPlainText().splitlines()
        if isinstance(each, QTreeWidget):
            yield from map(each.headerItem().text, range(each.columnCount()))


def wrong(texts):
    return {text for text in texts if ABOUT_DISKS.search(OF_OTHER_SCENES.sub("", text))}


def test_the_regions_and_their_report(other, tmp_path):
    assert not wrong(texts_in(other.window))
    regions = other.window.results.search.regions
    write_report(Report(other.document.loaded, regions, None, {}), path := tmp_path / "r.html")
    assert not wrong(re.findall(r">([^<]+)<", path.read_text().partition("</style>")[2]))


def test_the_views_and_the_dialogs(other):
    for view in "disks", "graph", "live", "estimator":
        other.runner.look(view)
        other.settle()
        assert not wrong(texts_in(other.window))
    for keys in "Ctrl+R", "Shift+C", "Shift+M", "Ctrl+E", "F1", "Shift+D":
        other.press(keys)
        assert not wrong(texts_in(other.dialog))
        other.press("Esc")


def test_the_lesson_editor(other):
    other.runner.look("run")
    other.settle()
    other.press("Ctrl+L")
    other.document.edit(other.document.scene.without([0]))
    other.push("Duplicate")
    assert not wrong(texts_in(other.window))
