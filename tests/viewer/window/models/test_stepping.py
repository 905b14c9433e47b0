import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from algorithms import densest, solver
from algorithms.shapes.disks import touching
from viewer.files.examples import random_scene
from viewer.marks import Role


@pytest.mark.parametrize(
    ("key", "algorithm"), list(zip("1234", ["peel", "sample", "greedy", "exact"], strict=True))
)
def test_the_last_step_highlights_what_the_library_finds(user, key, algorithm):
    user.press(key, "End")
    found = densest(user.disks, algorithm, eps=0.5, psi=32, samples=400)
    assert user.having(Role.ANSWER) == found.members.tolist()
    assert user.meter("Found").value == found.density
    assert user.meter("Optimum").value == 40 / 15


@pytest.mark.parametrize("key", "1234")
def test_forward_and_back_give_the_same_pixels(user, key):
    user.press(key, ".", ".", ".", ".", "Right", "Right")
    before = user.screenshot()
    user.press("Right")
    assert user.screenshot() != before
    user.press("Left")
    assert user.screenshot() == before
    user.press("End", "Home", "Right", "Right")
    assert user.screenshot() == before


def test_a_step_back_runs_the_same_transition_backwards(user):
    first = user.frame.headline
    user.press("Right", settle=False)
    assert (user.player.transition.earlier.headline, user.player.transition.t) == (first, 0)
    user.press("Left", settle=False)  # acts at once, in the middle of the motion
    assert (user.player.transition.earlier.headline, user.player.transition.t) == (first, 1)
    user.wait(100)
    assert 0.5 < user.player.transition.t < 1
    assert user.frame.headline == first


def test_shift_moves_by_folded_rounds(user):
    story = user.player.story
    assert story.chapters[0].label == "rounds 1–48"
    user.press("Shift+Right", "Shift+Right")
    assert user.player.step == story.chapters[2].start
    user.press("Right", "Shift+Left", "Shift+Left")
    assert user.player.step == story.chapters[1].start


def test_space_plays_to_the_end_and_pauses(user):
    user.press("4", ".", ".", ".", ".", "Space")
    assert user.player.playing
    user.wait_until(lambda: user.player.at_end)
    assert not user.player.playing
    user.press(",", ",", ",", ",", "Space", "Space")
    assert (user.player.step, user.player.playing) == (0, False)


def test_the_timeline_scrubs(user):
    timeline = user.window.stage.transport.timeline
    QTest.mousePress(timeline, Qt.MouseButton.LeftButton, pos=timeline.rect().center())
    assert user.player.step == len(user.player.story) // 2
    QTest.mouseMove(timeline, QPoint(timeline.width() + 50, 5))
    QTest.mouseRelease(timeline, Qt.MouseButton.LeftButton)
    assert user.player.at_end


def test_eps_and_seed_rerun_at_once(user):
    user.window.toolbar.eps.setValue(15)
    user.settle()
    assert user.frame.code.note == "slack ϑ = ε/15 = 0.01"
    user.press("2", "Right")
    drawn = user.having(Role.FOCUS)
    user.push("Seed 0")
    assert user.having(Role.FOCUS) != drawn


def test_a_key_pressed_during_a_rerun_is_kept(user):
    user.press("3", "End", settle=False)
    user.settle()
    assert user.frame.code.title == "Greedy"
    assert user.player.at_end


def test_teaching_sizes_are_labelled_and_can_be_changed(user):
    user.press("2")
    assert "400 draws" in user.frame.notice
    user.push("Sizes")
    user.dialog.form.samples.setValue(77)
    user.push("Close")
    assert "77 draws" in user.frame.notice
    user.press("V", "End")
    assert user.frame.notice == ""
    assert user.meter("Promised").value == pytest.approx(40 / 15 / 1.5)


def test_a_slow_run_shows_progress_and_can_be_cancelled(user, stall, monkeypatch):
    def endless(objects, options):
        assert threading.current_thread() is not threading.main_thread()
        yield stall()

    monkeypatch.setitem(solver.ALGORITHMS, "greedy", solver.Algorithm(endless))
    user.press("3", settle=False)
    stall.until_noticed()
    assert user.window.busy.isVisible()
    assert (user.window.busy.stage.text(), user.window.busy.bar.value()) == ("Stalling…", 25)
    assert user.frame.code.title != "Peeling"
    user.press("Esc")
    assert user.frame.reason.startswith("Cancelled")
    assert not user.window.busy.isVisible()


def test_a_large_file_starts_with_auto_and_zooms_to_its_answer(user):
    user.document.open(random_scene(30_000, 0), "Large")
    user.settle()
    assert (user.frame.code.title, user.window.editor.tool) == ("Auto", "Pan")
    whole = user.canvas.view
    user.press("Right", "End", "Z")
    members = user.having(Role.ANSWER)
    assert members == user.director.answer.members.tolist()
    assert user.canvas.view.scale > 1.5 * whole.scale
    assert np.isin(members, user.canvas.view.visible(user.disks)).mean() > 0.92
    user.move(user.centre(members[0]))
    hover = user.canvas.overlay.hover
    everything = np.arange(30_000)
    assert len(hover.neighbours) == touching(user.disks, hover.disk, everything).sum() - 1
