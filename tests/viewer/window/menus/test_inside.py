import re
from dataclasses import astuple

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from viewer.marks import Role
from viewer.views.panels import Panel


def headlines(user):
    story = user.player.story
    return " ".join(story.frame(step).headline for step in range(len(story)))


def test_the_estimator_walks_the_tree_for_any_disk(user):
    user.open("giant")
    user.look("estimator")
    assert user.frame.layer("query").keys.tolist() == [0]
    assert "gives up past 6" in headlines(user)
    cells, count = map(int, re.search(r"estimate is (\d+) × (\d+)", headlines(user)).groups())
    user.press("End")
    assert cells > 1
    assert user.meter("Estimate").value == cells * count
    assert user.meter("True count").value == 26
    psi = user.window.stage.knobs[Panel.PSI].slider
    psi.setValue(psi.maximum())
    user.settle()
    user.press("End")
    assert user.meter("Estimate").value == 26
    user.press("Home")
    user.rest()
    user.click(34)
    assert (user.runner.query.disk, user.meter("True count").value) == (34, 7)
    assert not user.document.unsaved


def test_repeating_a_query_plots_its_spread_and_its_draws(user):
    user.open("giant")
    user.look("estimator")
    user.push("Repeat 1,000 times")
    frame = user.dialog.plot.frame
    said = frame.words.values
    assert (said["times"], said["truth"], len(frame.layer("draws").keys)) == (1000, 26, 26)
    assert said["mean"] == pytest.approx(26, rel=0.06)
    assert said["error"] > 1 / 26
    assert user.dialog.headline.text() == frame.headline


def test_the_solver_is_a_place_in_sampling_and_its_bounds_close(user):
    user.look("solver")
    assert user.frame.headline.startswith("To solve H")
    assert (user.runner.view, user.runner.settings.algorithm) == ("run", "sample")
    lower, upper = np.array(re.findall(r"between (\S+) and (\S+)\.", headlines(user)), float).T
    assert (upper >= lower).all()
    assert upper[-1] - lower[-1] < (upper[0] - lower[0]) / 2


def test_the_proof_splits_every_edge_with_no_load_above_the_optimum(user):
    user.look("proof")
    assert user.meter("Largest load").value == 4
    user.press("End")
    assert len(user.frame.layer("beads").keys) == 62
    dots = user.frame.layer("nodes")  # their areas are the loads
    loads = np.bincount(dots.keys, 62 * dots.size**2 / np.sum(dots.size**2), 40)
    assert loads.max() == pytest.approx(40 / 15)
    assert loads[user.having(Role.OPTIMUM)] == pytest.approx([40 / 15] * 15)


def test_the_optimum_follows_the_drag_and_a_selection_is_measured(user):
    user.open("figure-1")
    user.look("live")
    user.rest()
    assert user.having(Role.OPTIMUM) == [0, 1, 2, 3]
    user.click(0)
    user.click(1, modifiers=Qt.KeyboardModifier.ShiftModifier)
    assert user.meter("Selected").value == 1 / 2
    assert "40% of the optimum" in user.frame.reason
    user.hold(user.centre(4), (16, 0))
    assert user.having(Role.OPTIMUM) == [0, 1, 2, 3, 4]
    assert user.meter("Optimum").value == 9 / 5
    user.release()


def test_depth_is_a_heat_map_with_the_deepest_point_and_its_bounds(user):
    user.open([(0, 0, 10), (12, 0, 10), (6, 8, 10), (60, 0, 10)])
    user.look("depth")
    x, y, depth = astuple(user.frame.background)
    assert depth == (np.hypot(user.disks.x - x, user.disks.y - y) <= 10 + 1e-6).sum() == 3
    assert [user.meter(name).value for name in ("At least", "Optimum", "At most")] == [1, 1, 26]
    user.rest()
    image, heat = user.canvas.grab().toImage(), user.window.appearance.theme.heat
    for place, colour in (((60, 0), heat[0]), ((6, -4), heat[2]), ((6, 3), heat[4])):
        assert image.pixelColor(user.pixel(place)) == QColor(colour)


def test_a_view_with_nothing_to_show_says_why(user):
    user.press("Ctrl+N")
    for view in "estimator", "proof", "depth":
        user.look(view)
        assert re.match("There are no disks|No two disks touch", user.frame.reason)
    user.push("Back to the run")
    assert (
        user.frame.headline == "There are no disks yet. Click for a disk, or drag out its radius."
    )


def test_compare_links_two_runs_and_tables_them(user):
    user.open("peeling-misses")
    user.press("Shift+C")
    dialog = user.dialog
    left, right = dialog.sides

    def cells(row):
        return [dialog.table.item(row, column).text() for column in range(6)]

    assert cells(0)[:4] == ["6", "15", "2.50", "69.1%"]
    assert cells(1)[:4] == ["26", "94", "3.62", "100%"]
    assert all(re.fullmatch(r"[\d,]+ m?s", cells(row)[5]) for row in (0, 1))
    left.canvas.zoom(2)
    assert right.canvas.view.scale == pytest.approx(left.canvas.view.scale, rel=0.01)
    right.form.algorithm.setCurrentIndex(right.form.algorithm.findData("greedy"))
    right.form.algorithm.activated.emit(0)
    user.settle()
    assert cells(1)[4] == str(94 + 15)  # every edge, once
    user.press("Home")
    assert right.narration.frame.headline == "Greedy first lists the whole graph: 109 edges."
    user.push("What it saves")
    assert user.runner.view == "savings"


def test_experiment_plots_quality_against_sample_size(user):
    user.open("figure-1")
    user.press("Shift+M")
    frame = user.dialog.plot.frame
    quality, promised = (
        frame.layer("experiment runs").at.y.reshape(-1, 20),
        100 / 1.5 / 105,
    )  # of the axis
    assert quality[0].mean() < promised <= quality[-1].min()
    assert quality.max() == pytest.approx(100 / 105)
    assert "all 20 seeds kept the promise" in user.dialog.headline.text()


def test_experiment_shows_progress_and_can_be_cancelled(user, stall, monkeypatch):
    monkeypatch.setattr("viewer.views.inside.trials.last_result", stall)
    user.press("Shift+M", settle=False)
    stall.until_noticed()
    assert user.dialog.busy.isVisible()
    assert user.dialog.busy.stage.text().startswith("Run")
    user.push("Cancel")
    assert user.dialog.headline.text() == "Cancelled."
