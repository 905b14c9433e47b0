"""An imported table opens on its regions, which can be explored, filtered and written."""

import csv
import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton

from viewer.files import load
from viewer.render.map.outlines import number_at
from viewer.scene.regions import find_regions
from viewer.window.results import search
from viewer.window.results.navigation import ANIMATION_MS

LEFT = Qt.MouseButton.LeftButton
TOWERS = """\
name,radio,lon,lat,range
alone,GSM,-75,-5,900
a1,LTE,-71.54,-16.40,1000
a2,LTE,-71.55,-16.40,1000
l1,LTE,-77.03,-12.05,1000
l2,GSM,-77.04,-12.05,2000
l3,LTE,-77.05,-12.05,10000
l4,GSM,-77.04,-12.05,2000
l5,GSM,-77.04,-12.05,2000
"""


@pytest.fixture
def analyst(start, tmp_path):
    user = start()
    user.results, user.table = user.window.results, user.window.results.table.view
    (path := tmp_path / "towers.csv").write_text(TOWERS)
    user.window.files.open(path)
    user.wait(ANIMATION_MS)
    return user


def ranked(user):
    ranking = user.results.ranking.list
    items = map(ranking.topLevelItem, range(ranking.topLevelItemCount()))
    return [(item.text(1), item.text(2), item.text(3)) for item in items]


def column(user, at=2):
    model = user.table.model()
    return [model.index(row, at).data() for row in range(model.rowCount())]


def click(user, view, row, modifiers=Qt.KeyboardModifier.NoModifier):
    at = view.visualRect(view.model().index(row, 1)).center()
    QTest.mouseClick(view.viewport(), LEFT, modifiers, at)
    user.settle()
    user.wait(ANIMATION_MS)


def offer(user, name, value):
    form = user.results.filters
    form.column.setCurrentText(name)
    form.column.activated.emit(form.column.currentIndex())
    user.settle()
    user.type(form.value.lineEdit(), value)
    return form


def keep(user, name, value):
    QTest.keyClick(offer(user, name, value).value.lineEdit(), Qt.Key.Key_Return)
    user.settle()


def test_a_table_opens_on_its_regions_and_leads_to_the_steps(analyst):
    assert ranked(analyst) == [("Lima", "2.00", "5"), ("Arequipa", "0.50", "2")]
    assert [outline.number for outline in analyst.frame.background.outlines] == [1, 2]
    assert "No group is denser." in analyst.results.ranking.status.text()
    assert not analyst.window.stage.transport.isVisible()
    analyst.push("Show how it was found")
    assert analyst.runner.answer.members.tolist() == [3, 4, 5, 6, 7]
    assert analyst.window.stage.transport.isVisible()
    assert not analyst.results.side.isVisible()
    analyst.push("Regions")
    assert len(analyst.frame.background.outlines) == 2
    analyst.choose("Predict")
    assert analyst.runner.view == "run"


def test_drawings_and_saved_scenes_open_on_their_steps(analyst, tmp_path, name_file):
    saved = name_file(tmp_path / "scene.json")
    analyst.choose("Save")
    (drawing := tmp_path / "a.svg").write_text('<svg><circle cx="1" cy="2" r="3"/></svg>')
    for path, algorithm in (drawing, "peel"), (saved, "auto"):
        analyst.window.files.open(path)
        analyst.settle()
        assert (analyst.runner.view, analyst.runner.settings.algorithm) == ("run", algorithm)


def test_a_click_moves_to_a_region_and_lists_its_rows(analyst):
    whole = analyst.canvas.view
    click(analyst, analyst.results.ranking.list, 1)
    assert column(analyst) == ["a1", "a2"]
    assert analyst.canvas.view.visible(analyst.disks).tolist() == [1, 2]
    analyst.press("Esc")
    analyst.wait(ANIMATION_MS)
    assert len(column(analyst)) == 8
    assert analyst.canvas.view.scale == pytest.approx(whole.scale, rel=0.05)


def test_the_view_frames_the_regions_that_are_found_unless_the_user_has_moved_it(analyst):
    def sees_the_lone_disk():
        analyst.wait(ANIMATION_MS)
        return 0 in analyst.canvas.view.visible(analyst.disks)

    assert not sees_the_lone_disk()
    analyst.canvas.fit()
    assert sees_the_lone_disk()
    analyst.runner.change(seed=1)
    assert not sees_the_lone_disk()
    analyst.canvas.zoom(0.1)
    analyst.runner.change(seed=2)
    assert sees_the_lone_disk()


def test_a_click_on_a_label_chooses_its_region(analyst):
    x, y = analyst.canvas.view.to_pixels(*analyst.centre(3))
    assert number_at(analyst.frame.background.outlines, analyst.canvas.view, x + 30, y) == 1
    QTest.mouseClick(analyst.canvas.viewport(), LEFT, pos=QPoint(round(x + 30), round(y)))
    assert analyst.results.search.chosen.place == "Lima"


def test_the_table_sorts_searches_and_shares_its_selection(analyst):
    assert column(analyst, 0) == [*"1111122", ""]
    assert column(analyst, 1) == [*"4444411", ""]
    analyst.table.horizontalHeader().setSortIndicator(6, Qt.SortOrder.DescendingOrder)
    analyst.settle()
    assert column(analyst) == ["l3", "l2", "l4", "l5", "a1", "a2", "l1", "alone"]
    analyst.type(analyst.results.table.words, "lte -77")
    assert column(analyst) == ["l3", "l1"]
    click(analyst, analyst.table, 0)
    click(analyst, analyst.table, 1, Qt.KeyboardModifier.ShiftModifier)
    assert analyst.canvas.overlay.selection.tolist() == [3, 5]
    analyst.results.table.words.clear()
    analyst.canvas.fit()
    analyst.click(0)
    assert np.flatnonzero(analyst.table.rows.selected).tolist() == [0]
    assert analyst.results.table.title.text() == "8 rows; 1 selected"


def test_rows_are_picked_by_keys_and_ctrl_and_enter_zooms_to_one(analyst):
    def picked():
        return sorted(map(analyst.document.scene.label, analyst.document.selection))

    names, table = column(analyst), analyst.table
    click(analyst, table, 0)
    QTest.keyClick(table, Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    assert picked() == sorted(names[:2])
    click(analyst, table, 0, Qt.KeyboardModifier.ControlModifier)
    assert picked() == [names[1]]
    QTest.keyClick(table, Qt.Key.Key_End, Qt.KeyboardModifier.ControlModifier)
    QTest.keyClick(table, Qt.Key.Key_Return)
    analyst.wait(ANIMATION_MS)
    assert (picked(), analyst.canvas.view.visible(analyst.disks).tolist()) == (["alone"], [0])


@pytest.mark.parametrize(
    ("rows", "remedy", "radii"),
    [
        ("0,0,9\n70,20,2\n70,21,3\n71,20,4\n71,21,5\n", "Keep only lat ≠ 0", [2, 3, 4, 5]),
        ("70,20,5\n70,20.01,6\n70.01,20,7\n", "Multiply the radii by 1000", [5000, 6000, 7000]),
    ],
)
def test_a_remedy_filters_or_scales(analyst, tmp_path, rows, remedy, radii):
    (path := tmp_path / "odd.csv").write_text(f"lon,lat,radius\n{rows}")
    analyst.window.files.open(path)
    analyst.settle()
    analyst.push(remedy)
    assert analyst.document.scene.geography.radius.tolist() == radii


def test_filters_offer_values_count_what_is_left_and_can_be_lifted(analyst):
    form = offer(analyst, "radio", "LTE")
    assert [form.value.itemText(i) for i in range(2)] == ["GSM   (4)", "LTE   (4)"]
    analyst.wait_until(lambda: "That keeps 4 rows" in form.message.text())
    analyst.push("Keep")
    assert (form.left.text(), len(analyst.disks)) == ("4 of 8 rows left", 4)
    assert ranked(analyst) == [("Arequipa", "0.50", "2"), ("Lima", "0.50", "2")]
    assert "those where radio=LTE" in analyst.window.stage.header.caption.text()
    keep(analyst, "radio", "GSM")  # in place of LTE
    keep(analyst, "range", "7")
    assert "leaves nothing" in form.message.text()
    assert sorted(column(analyst)) == ["alone", "l2", "l4", "l5"]
    analyst.push("✕")
    assert len(column(analyst)) == 8


def test_a_filter_leaves_the_radii_scaled(analyst):
    analyst.window.stage.header.scale.slider.setValue(16)
    analyst.settle()
    keep(analyst, "name", "a1")
    assert (analyst.document.version.factor, analyst.document.scene.values(0)[2]) == (2, 2000)


def test_a_remedy_takes_its_warning_away_and_can_be_undone(analyst):
    def remedies():
        buttons = analyst.results.warning_list.findChildren(QAbstractButton)
        return [button.text() for button in buttons if button.isVisible()]

    assert remedies() == ["Merge duplicates"]
    analyst.push("Merge duplicates")
    assert (remedies(), ranked(analyst)[0]) == ([], ("Lima", "1.00", "3"))
    analyst.choose("Undo")
    assert (remedies(), ranked(analyst)[0]) == (["Merge duplicates"], ("Lima", "2.00", "5"))


def test_a_remedy_leaves_the_slider_in_its_place(analyst, tmp_path):
    (path := tmp_path / "rooms.csv").write_text("room,start,end\nOak,0,4\nOak,1,5\nElm,2,6\n")
    analyst.window.files.open(path)
    analyst.settle()
    analyst.window.stage.header.scale.slider.setValue(16)
    analyst.settle()
    analyst.push("Group by room")
    assert (analyst.document.version.factor, analyst.document.scene.values(0)) == (2, (-2, 6))


def test_cancelling_keeps_the_regions_found_so_far(analyst, stall, monkeypatch):
    def stalling(*arguments):
        yield next(find_regions(*arguments))
        stall()

    monkeypatch.setattr(search, "find_regions", stalling)
    analyst.runner.change(seed=1)
    stall.until_noticed()
    assert len(ranked(analyst)) == 1
    analyst.push("Cancel")
    assert analyst.results.ranking.status.text() == "Stopped. 1 region of 10 found."
    assert analyst.results.exports.buttons[".csv"].isEnabled()
    monkeypatch.undo()
    analyst.push("Go on")
    assert [place for place, *_ in ranked(analyst)] == ["Lima", "Arequipa"]


def test_an_export_waits_for_the_search(analyst, tmp_path, name_file, monkeypatch):
    asked = threading.Event()
    monkeypatch.setattr(search, "find_regions", lambda *run: asked.wait() and find_regions(*run))
    analyst.runner.change(seed=1)
    rows = name_file(tmp_path / "rows.csv")
    analyst.results.exports.buttons[".csv"].click()
    asked.set()
    analyst.settle()
    assert len(rows.read_text().splitlines()) == 1 + 5 + 2


def test_exports_and_saved_scenes_follow_the_filters(analyst, tmp_path, name_file):
    keep(analyst, "radio", "LTE")
    analyst.results.ranking.count.setValue(1)
    rows = name_file(tmp_path / "rows.csv")
    analyst.push("CSV")
    written = csv.DictReader(rows.read_bytes().decode().splitlines())
    assert [row["\ufeffname"] for row in written] == ["a1", "a2"]  # marked as UTF-8, for Excel
    page = name_file(tmp_path / "report.html")
    analyst.push("Web page")
    assert "--where radio=LTE" in page.read_text()
    assert "identical" not in page.read_text()
    saved = name_file(tmp_path / "scene.json")
    analyst.choose("Save")
    assert (len(load(saved).scene), load(saved).scene.hidden_count) == (4, 4)


def test_an_edit_finds_the_regions_again(analyst):
    analyst.document.select(np.array([1]))
    analyst.choose("Delete")
    assert [place for place, *_ in ranked(analyst)] == ["Lima"]
    analyst.choose("Select all")
    analyst.choose("Delete")
    assert (ranked(analyst), column(analyst)) == ([], [])


def test_the_steps_say_whose_they_are_and_lead_back_to_the_chosen_region(analyst):
    click(analyst, analyst.results.ranking.list, 1)
    analyst.push("Show how region 1 was found")
    assert analyst.canvas.view.visible(analyst.disks).tolist() == [3, 4, 5, 6, 7]
    analyst.push("Regions")
    assert analyst.canvas.view.visible(analyst.disks).tolist() == [1, 2]


def test_where_nothing_touches_an_assumed_unit_is_named(analyst, tmp_path):
    (path := tmp_path / "apart.csv").write_text("lon,lat,radius\n20,10,150\n22,10,160\n")
    analyst.window.files.open(path)
    analyst.settle()
    assert "taken as metres" in analyst.results.ranking.status.text()


def test_a_long_name_takes_more_lines_in_the_list(analyst):
    ranking = analyst.results.ranking.list
    long, short = ranking.topLevelItem(0), ranking.topLevelItem(1)
    long.setText(1, "San Fernando del Valle de Catamarca (north-west)")
    analyst.settle()
    line = ranking.fontMetrics().lineSpacing()
    assert (
        ranking.visualItemRect(short).height() < 2 * line <= ranking.visualItemRect(long).height()
    )


def test_the_options_of_a_report_reach_it_and_the_outlines(analyst, tmp_path, name_file):
    analyst.push("Options")
    dialog = analyst.dialog
    analyst.type(dialog.title, "Coverage")
    analyst.type(dialog.noun, "towers")
    assert [dialog.sums.item(at).text() for at in range(dialog.sums.count())] == [
        "lon",
        "lat",
        "range",
    ]
    dialog.sums.item(2).setCheckState(Qt.CheckState.Checked)
    analyst.push("OK")
    analyst.results.ranking.separate.setChecked(True)
    page = name_file(tmp_path / "report.html")
    analyst.push("Web page")
    for said in ">Coverage</h1>", "5 towers", "Sum of range: 17,000.", "--separate":
        assert said in page.read_text()
    rows = name_file(tmp_path / "rows.geojson")
    analyst.push("GeoJSON")
    assert '"sum_range": 17000.0' in rows.read_text()


def test_focus_that_returns_from_a_menu_chooses_no_region(analyst):
    analyst.results.ranking.list.setFocus(Qt.FocusReason.PopupFocusReason)
    analyst.settle()
    assert analyst.results.ranking.list.hasFocus() and analyst.results.search.chosen is None
    QTest.keyClick(analyst.results.ranking.list, Qt.Key.Key_Down)
    assert analyst.results.search.chosen.number == 1


def test_the_radius_is_typed_in_its_unit(analyst):
    scale = analyst.window.stage.header.scale
    assert (scale.reading.text(), scale.field.text()) == ("Median radius", "1.5 km")
    for typed, shown, metres in ("3", "3 km", 3000), ("750m", "750 m", 750), ("x", "750 m", 750):
        analyst.type(scale.field, typed)
        QTest.keyClick(scale.field, Qt.Key.Key_Return)
        analyst.settle()
        assert scale.field.text() == shown
        assert np.median(analyst.document.scene.geography.radius) == pytest.approx(metres)
    assert "give a radius above 0, such as 750 m" in analyst.dialog.text()
    analyst.push("OK")


def test_closing_a_filtered_table_offers_to_save_a_scene(analyst, tmp_path, name_file):
    keep(analyst, "radio", "LTE")
    analyst.window.close()
    assert "as a scene? “towers.csv” stays as it is" in analyst.dialog.text()
    saved = name_file(tmp_path / "scene.json")
    analyst.push("Save a scene")
    assert len(load(saved).scene) == 4


def test_times_and_groups_are_called_what_they_are(analyst, tmp_path):
    rows = "room,start,end\nOak,9:00,11:00\nOak,10:00,12:00\nElm,9:30,10:30\n"
    (path := tmp_path / "rooms.csv").write_text(rows)
    analyst.window.files.open(path)
    analyst.settle()
    assert analyst.results.ranking.list.headerItem().text(1) == "Time"
    analyst.push("Group by room")
    assert (len(analyst.disks), analyst.results.filters.left.text()) == (2, "all 3 rows")


def test_long_notes_end_with_a_whole_sentence(analyst):
    caption = analyst.window.stage.header.caption
    first, metrics = "Read as comma-separated text in UTF-8. More…", caption.fontMetrics()
    caption.resize(metrics.horizontalAdvance(first) + 20, caption.height())
    assert caption.shortened(metrics) == first
