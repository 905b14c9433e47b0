"""Answering questions on a web page."""

from tests.viewer.export.pages import REPLY, headline, turn
from viewer.views.quiz import number_in

FOCUSED = "document.activeElement.id || document.activeElement.dataset.choice"


def test_a_clicker_walks_the_steps_and_then_the_answer(browser):
    for step in range(3):
        assert browser.text("#now") == headline(0, step)
        browser.press("PageDown")
    assert (browser.text("#heading"), browser.text(REPLY)) == ("A choice", "")
    browser.press("PageDown")
    assert browser.text(REPLY) == "Five edges on four."
    browser.press("PageUp", "ArrowLeft")
    assert browser.text("#now") == headline(0, 2)


def test_each_kind_of_question_is_marked(browser):
    turn(browser, 1)
    for choice, reply in enumerate(["Not quite. The tail thins it.", "Right. Five edges on four."]):
        browser.click(f'[data-choice="{choice}"]')
        assert browser.text(REPLY) == reply
    turn(browser, 1)
    for typed, reply in {"a": "Type a", "1.2": "Not quite. Count", "5/4": "Right. Five"}.items():
        browser.type("#task input", typed)
        browser.press("Enter")
        assert browser.text(REPLY).startswith(reply)
    browser.press("PageDown")
    for disks, reply in (range(5), "Not quite. Something"), ([4], "Right. That is the kite."):
        for disk in disks:
            browser.click(f'[data-disk="{disk}"]')
        browser.click("#task button")
        assert browser.text(REPLY).startswith(reply)
    turn(browser, 1)
    assert "needs the program" in browser.text("#task")


def test_the_page_reads_numbers_as_the_window_does(browser):
    for typed in "1,720", "2,5", "0,125", "8/3", "≈ 4.39", "68.4%", "−.5", "1/0", "1e3", "":
        read = browser.value(f"[numberIn({typed!r})].find(Number.isFinite)")
        assert read == number_in(typed)


def test_only_a_try_or_a_request_reveals_an_answer(browser, lesson_page):
    browser.open(lesson_page, at="#1.3")
    browser.click("#next", times=3)
    browser.press(" ", " ", *["ArrowRight"] * 4)
    browser.click("#play", times=2)
    assert (browser.text("#heading"), browser.text(REPLY)) == ("A choice", "")
    browser.click("#reveal")
    assert browser.text(REPLY) == "Five edges on four."


def test_arrows_move_between_choices_and_focus_is_never_dropped(browser, lesson_page):
    browser.open(lesson_page, at="#2")
    for key, choice in (
        ("ArrowDown", "0"),
        ("ArrowRight", "1"),
        ("ArrowDown", "0"),
        ("ArrowUp", "1"),
    ):
        browser.press(key)
        assert browser.value(FOCUSED) == choice
    browser.press(" ")
    assert browser.text(REPLY).startswith("Right.")
    browser.press("ArrowRight")
    assert (browser.text("#heading"), browser.value(FOCUSED)) == ("A number", "main")
    browser.press("End")
    browser.click("#next")
    assert browser.value(FOCUSED) == "next"
