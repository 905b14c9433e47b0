from PySide6.QtCore import Qt
from PySide6.QtGui import QAction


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
