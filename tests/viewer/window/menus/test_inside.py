import re

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from viewer.marks import Role, Tree
from viewer.views.panels import Panel


def headlines(user):
    story = user.player.story
    return " ".join(story.frame(step).headline for step in range(len(story)))


def test_the_estimator_walks_the_tree_for_any_disk(user):
    user.open("giant")
    user.press("Ctrl+2")
    assert user.having(Role.FOCUS) == [0]
    assert isinstance(user.frame.chart, Tree)
    assert "gives up past 6" in headlines(user)
    user.press("End", "Left")
    level = user.frame.chart.current[0]
    assert level > 0
    assert user.meter("Estimate").value == 2**level * len(user.having(Role.RELATED))
    assert user.meter("True count").value == 26
    psi = user.window.stage.knobs[Panel.PSI].slider
    psi.setValue(psi.maximum())
    user.settle()
    user.press("End", "Left")
    assert user.meter("Estimate").value == 26
    user.click(34)
    assert (user.having(Role.FOCUS), user.meter("True count").value) == ([34], 7)
    assert not user.document.unsaved


def test_repeating_a_query_plots_its_spread_and_its_draws(user):
    user.open("giant")
    user.press("Ctrl+2")
    user.push("Repeat 1,000 times")
    found = user.dialog.found
    assert len(found.estimates) == found.draws.sum() == 1000
    assert found.estimates.mean() == pytest.approx(26, rel=0.06)
    assert found.estimates.std() > 1
    assert 15 < found.draws.min() <= found.draws.max() < 65
    bars = [plot.getPlotItem().items[0].opts["height"].sum() for plot in user.dialog.plots]
    assert bars == [1000, 1000]


def test_the_solver_shows_weights_a_guess_and_closing_bounds(user):
    user.press("Ctrl+3")
    assert user.frame.headline.startswith("To solve the sample H")
    user.press("Right", "Right", "Right")
    assert np.ptp(user.frame.edges[0].widths) > 1
    assert user.frame.code.values[user.frame.code.current].startswith("offer ")
    (_, _, upper), (_, _, lower) = user.frame.chart.series
    assert (upper >= lower).all()
    assert upper[-1] - lower[-1] < (upper[0] - lower[0]) / 2


def test_the_proof_splits_every_edge_with_no_load_above_the_optimum(user):
    user.press("Ctrl+4")
    assert user.meter("Largest load").value == 4
    user.press("End")
    (edges,) = user.frame.edges
    loads = np.bincount(edges.u, edges.shares, 40) + np.bincount(edges.v, 1 - edges.shares, 40)
    assert len(edges.u) == 62
    assert ((edges.shares >= 0) & (edges.shares <= 1)).all()
    assert user.frame.badges.numbers == pytest.approx(loads)
    assert loads.max() == pytest.approx(40 / 15)
    assert loads[user.having(Role.OPTIMUM)] == pytest.approx([40 / 15] * 15)


def test_the_optimum_follows_the_drag_and_a_selection_is_measured(user):
    user.open("figure-1")
    user.press("Ctrl+5")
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
    user.press("Ctrl+6")
    x, y, depth = user.frame.deepest
    assert depth == (np.hypot(user.disks.x - x, user.disks.y - y) <= 10 + 1e-6).sum() == 3
    assert [user.meter(name).value for name in ("At least", "Optimum", "At most")] == [1, 1, 26]
    image, heat = user.canvas.grab().toImage(), user.window.appearance.theme.heat
    for place, colour in (((60, 0), heat[0]), ((6, -4), heat[2]), ((6, 3), heat[4])):
        assert image.pixelColor(user.pixel(place)) == QColor(colour)


def test_a_view_with_nothing_to_show_says_why(user):
    user.press("Ctrl+N")
    for key in ("Ctrl+2", "Ctrl+4", "Ctrl+6"):
        user.press(key)
        assert re.match("There are no disks|No two disks touch", user.frame.reason)
    user.push("Back to the run")
    assert user.frame.headline == "There are no disks yet."


def test_compare_links_two_runs_and_tables_them(user):
    user.open("peeling-misses")
    user.press("C")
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
    assert user.director.view == "savings"


def test_experiment_plots_quality_against_sample_size(user):
    user.open("figure-1")
    user.press("M")
    found = user.dialog.found
    means = found.quality.mean(axis=1)
    assert means[0] < found.promised == pytest.approx(1 / 1.5)
    assert found.promised <= found.quality[-1].min() <= found.quality.max() == 1
    assert len(user.dialog.plots[0].getPlotItem().items[0].data) == found.quality.size


def test_experiment_shows_progress_and_can_be_cancelled(user, stall, monkeypatch):
    monkeypatch.setattr("viewer.views.inside.trials.last_result", stall)
    user.press("M", settle=False)
    stall.until_noticed()
    assert user.dialog.busy.isVisible()
    assert user.dialog.busy.stage.text().startswith("Run")
    user.push("Cancel")
    assert user.dialog.headline.text() == "Cancelled."
