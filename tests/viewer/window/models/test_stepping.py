import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from algorithms import densest, solver
from algorithms.shapes.disks import touching
from viewer.files.examples import random_scene
from viewer.marks import Role
from viewer.window.models import runner
from viewer.window.panels.timeline import MARGIN


@pytest.mark.parametrize(
    ("key", "algorithm"), list(zip("1234", ["peel", "sample", "greedy", "exact"], strict=True))
)
def test_the_last_step_highlights_what_the_library_finds(user, key, algorithm):
    user.press(key, "End")
    found = densest(user.disks, algorithm, eps=0.5, psi=32, samples=46)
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


def motion(user):
    transition = user.player.transition
    return transition.before, transition.after, transition.t


def test_going_back_plays_the_same_motion_backwards_from_where_it_is(user):
    first = user.frame
    user.press("Right")
    second = user.frame
    assert motion(user) == (first, second, 0)
    user.wait(300)
    reached, picture = user.player.transition.t, user.canvas.grab().toImage()
    user.press("Left")
    assert 0 < reached < 1
    assert (user.frame, *motion(user)) == (first, first, second, reached)
    assert user.canvas.grab().toImage() == picture
    user.wait(50)
    assert motion(user)[:2] == (first, second) and 0 < user.player.transition.t < reached


def test_a_key_acts_at_once_in_the_middle_of_a_motion(user):
    user.press("Right")
    user.wait(100)
    assert user.player.moving
    user.press("Right")
    headline = user.player.story.frame(2).headline
    assert (user.player.step, user.player.transition.after.headline) == (2, headline)
    assert headline in user.window.stage.narration.accessibleDescription()


def test_dragging_the_timeline_scrubs_through_a_motion_and_letting_go_finishes_it(user):
    timeline, pictures = user.window.stage.transport.timeline, [user.screenshot()]
    slot = (timeline.width() - 2 * MARGIN) / len(user.player.story)
    QTest.mousePress(timeline, Qt.MouseButton.LeftButton, pos=QPoint(MARGIN, 5))
    for position in 4.3, 4.7:
        QTest.mouseMove(timeline, QPoint(round(MARGIN + (position + 0.5) * slot), 5))
        user.wait(5000)
        assert user.player.position == pytest.approx(position, abs=0.08)
        assert user.canvas.grab().toImage() not in pictures
        pictures.append(user.canvas.grab().toImage())
    halted = user.player.transition.t
    QTest.mouseRelease(timeline, Qt.MouseButton.LeftButton)
    assert (user.player.step, user.player.moving, user.player.transition.t) == (5, True, halted)


def test_reduced_motion_gives_cuts_and_is_remembered(user, start):
    user.choose("Reduced motion")
    later = start()
    later.open("two-crowds")
    for each in user, later:
        each.press("Right")
        assert not each.player.moving
        assert each.canvas.transition.nearest.headline == each.player.story.frame(1).headline
    user.choose("Reduced motion")
    user.press("Right")
    assert user.player.moving


def test_a_repeated_round_is_quick_when_playing_but_not_when_stepping(user):
    steps = user.player.story.steps
    repeat = max(range(len(steps)), key=lambda at: steps[at].speedup)

    def reached_after(key):
        user.player.go(repeat - 1)
        user.rest()
        user.press(key)
        user.wait(100)
        assert user.player.step == repeat
        return user.player.transition.t

    stepped = reached_after("Right")
    assert stepped == pytest.approx(0.1 / user.player.transition.seconds, rel=0.02)
    assert steps[repeat].speedup >= 2
    assert reached_after("Space") == pytest.approx(steps[repeat].speedup * stepped, rel=0.02)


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


def test_a_press_on_the_timeline_goes_there_and_a_drag_stops_at_its_end(user):
    timeline = user.window.stage.transport.timeline
    QTest.mousePress(timeline, Qt.MouseButton.LeftButton, pos=timeline.rect().center())
    assert user.player.step == len(user.player.story) // 2
    QTest.mouseMove(timeline, QPoint(timeline.width() + 50, 5))
    QTest.mouseRelease(timeline, Qt.MouseButton.LeftButton)
    assert user.player.at_end


def test_eps_and_seed_rerun_at_once(user):
    user.window.toolbar.eps.slider.setValue(15)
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
    assert "46 draws" in user.frame.notice
    user.choose("Settings and sizes")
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
    assert members == user.runner.answer.members.tolist()
    assert user.canvas.view.scale > 1.5 * whole.scale
    assert np.isin(members, user.canvas.view.visible(user.disks)).mean() > 0.92
    user.move(user.centre(members[0]))
    hover = user.canvas.overlay.hover
    everything = np.arange(30_000)
    assert len(hover.neighbours) == touching(user.disks, hover.disk, everything).sum() - 1


def test_a_cancelled_run_that_ends_late_leaves_the_open_scene_its_facts(user, monkeypatch):
    made, released, make_facts = threading.Event(), threading.Event(), runner.SceneFacts

    def late(scene):
        facts = make_facts(scene)
        if len(scene) == 100:
            made.set()
            released.wait(600)  # only so that a broken test ends
        return facts

    monkeypatch.setattr(runner, "SceneFacts", late)
    user.document.open(random_scene(100, 0), "Slow")
    cancelled = user.runner.worker.job
    made.wait(600)
    user.open("figure-1")
    released.set()
    cancelled.join()
    assert user.runner.facts.scene is user.document.scene
