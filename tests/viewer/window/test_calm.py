"""What is on the stage: little at first, and more on request."""

from PySide6.QtTest import QTest

from viewer.lessons import course


def test_any_page_is_reached_by_its_number_or_its_heading(user):
    lessons, parts = user.window.course, course()
    user.choose("The full course")
    user.press("F5", "Ctrl+J")
    QTest.keyClicks(user.dialog.words, "3.")
    user.press("Down", "Return")
    assert lessons.page == parts[2].pages[1]
    user.press("Ctrl+J")
    assert user.dialog.list.currentItem().text().startswith("3.2 ")
    QTest.keyClicks(user.dialog.words, "no such heading")
    user.press("Return")
    user.type(user.dialog.words, user.dialog.list.item(1).text()[6:].upper())
    user.press("Return")
    assert lessons.page == parts[0].pages[1]
