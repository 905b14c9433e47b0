from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication

from viewer.views.table import VIEWS, Topic


def test_macos_may_move_only_about_and_quit(user):
    commands = user.window.menus.commands()
    moved = {each.name for each in commands if each.menuRole() != QAction.MenuRole.NoRole}
    assert moved == {"About densedisks", "Quit"}


def test_a_button_loses_its_tint_when_its_menu_closes(user):
    button = user.window.toolbar.algorithm
    button.setAttribute(Qt.WidgetAttribute.WA_UnderMouse)
    button.menu().popup(user.canvas.mapToGlobal(user.canvas.rect().center()))
    button.menu().close()
    assert not button.underMouse()


def test_the_name_of_a_recent_file_is_never_filled_in(user, tmp_path):
    (path := tmp_path / "hard {disks}.csv").write_text("start,end\n0,2\n1,3\n")
    user.window.files.open(path)
    user.settle()
    recent = user.window.menus.menu("Open recent")
    recent.aboutToShow.emit()
    user.window.menus.refresh()
    assert [action.text() for action in recent.actions()] == [str(path)]
    assert user.window.menus.command("Add {a_disk}").text() == "Add an interval…"


def test_the_context_menu_has_the_commands_of_present_only_there(user):
    def offered():
        user.canvas.menu_asked.emit(user.window.pos())
        menu = QApplication.activePopupWidget()
        texts = [action.text() for action in menu.actions()]
        menu.close()
        return texts

    usual = offered()
    assert "Add a disk…" in usual
    user.press("F5")
    assert offered() == [
        "Point",
        "Draw",
        "Pen, in Present",
        "Wipe the ink",
        "Blank the screen",
        "Go to a page…",
        "Present",
        "",
        *usual,
    ]


def test_one_menu_lists_the_views_by_topic_and_their_keys_follow_its_order(user):
    menus = user.window.menus
    assert [a.text() for a in menus.menu("Learn").actions() if a.menu()][1:6] == [
        topic.value for topic in Topic
    ]
    listed = [each for each in menus.commands("Learn") if each.entry.exclusive]
    assert len(listed) == 1 + sum(view.topic is not None for view in VIEWS.values())
    assert [each.keys for each in listed[:3]] == ["Ctrl+1", "Ctrl+2", "Ctrl+3"]
    user.press("Ctrl+2")
    assert [each.name for each in listed if each.isChecked()] == ["From disks to a graph"]


def test_regions_is_offered_for_data_and_not_for_a_drawing(user):
    regions = user.window.menus.menu("Regions").menuAction()
    assert not regions.isVisible()
    user.open("cities")
    assert regions.isVisible()
