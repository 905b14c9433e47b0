"""A rerun stays at the matching moment, and Predict shows nothing of what is to come."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from viewer.marks import Role


def go_to(user, words):
    story = user.player.story
    user.player.go(next(at for at in range(len(story)) if words in story.frame(at).headline))
    user.settle()


def place(user):
    values = user.frame.values
    return -(-float(values["threshold"]) // 1), values["pass"], user.frame.code.current


def test_moving_eps_keeps_the_threshold_the_pass_and_the_line(user):
    user.press("End", "Left", "Left", "Left")
    before, round_ = place(user), user.frame.values["round"]
    user.window.toolbar.eps.slider.setValue(20)
    user.settle()
    assert place(user) == before
    assert user.frame.values["round"] != round_


def test_a_drag_shows_its_consequence_at_the_same_moment(user):
    user.press("End", "Left", "Left")
    user.rest()
    before, members = place(user), user.having(Role.ACTIVE)
    x, y = user.centre(members[0])
    user.press("S")
    user.hold((x, y), (x + 5, y), (0, -40))
    assert user.player.scene is user.document.scene
    assert place(user)[0] == before[0]
    assert user.having(Role.ACTIVE) != members
    during = user.frame.headline
    user.release()
    assert user.frame.headline == during
    user.press("Ctrl+Z")
    assert (place(user), user.having(Role.ACTIVE)) == (before, members)


def test_the_place_outlives_a_run_that_has_no_such_moment(user):
    user.open([(0, 0, 10), (15, 0, 10), (80, 0, 10)])
    user.press("End")
    user.press("S")
    user.hold((15, 0), (30, 0), (45, 0))
    assert user.frame.headline.startswith("No two disks touch")
    user.release()
    user.drag((45, 0), (66, 0))
    assert user.frame.headline.startswith("The answer")


def test_sampling_keeps_the_draw_and_the_share_of_the_draws(user):
    user.press("2")
    go_to(user, "Draw 2")
    user.press("R")
    assert (user.runner.settings.seed, user.frame.headline[:6]) == (1, "Draw 2")
    go_to(user, "is complete")
    user.runner.change(samples=5000)
    user.settle()
    assert "complete: 5,000 draws" in user.frame.headline


def test_the_estimator_keeps_its_phase_when_psi_changes(user):
    user.open("giant")
    user.look("estimator")
    go_to(user, "picked at random")
    user.runner.set_query_psi(3)
    user.settle()
    assert "picked at random" in user.frame.headline
    assert user.frame.values["psi"] == "3"


def test_the_solver_keeps_its_place_for_another_seed(user):
    user.look("solver")
    user.press("Right", "Right", "R")
    assert "Load flows" in user.frame.headline


def test_another_algorithm_starts_at_its_first_step(user):
    user.press("End", "R", "3")
    assert user.player.step == 0


def test_in_predict_the_timeline_shows_and_reaches_only_the_past(user):
    timeline, story = user.window.stage.transport.timeline, user.player.story
    user.press("Shift+Right", "P")
    assert [chapter.label for chapter in timeline.chapters(story)] == ["rounds 1–48", ""]
    step, end = user.player.step, QPoint(timeline.width() - 12, 5)
    QTest.mouseClick(timeline, Qt.MouseButton.LeftButton, pos=end)
    assert user.player.step == step
    user.press("P")
    assert timeline.chapters(story) == story.chapters


@pytest.mark.parametrize("key", "12")
def test_a_detour_keeps_the_place(user, key):
    user.press(key, "End", "Left", "Left", "Left", "Left")
    step = user.player.step
    user.look("halves")
    user.press("Right")
    user.look("estimator")
    assert user.runner.to_save.step == step
    user.push("Back to the run")
    assert user.player.step == step > 10


def test_a_detour_keeps_the_moment_through_an_edit_but_not_for_another_scene(user):
    user.press("End")
    user.look("lemma")
    user.document.edit(user.document.scene.without(range(10)))
    user.press("Esc")
    assert user.frame.headline.startswith("The answer")
    user.look("lemma")
    user.open("giant")
    user.look("lemma")
    user.press("Esc")
    assert (user.runner.view, user.player.step) == ("run", 0)
