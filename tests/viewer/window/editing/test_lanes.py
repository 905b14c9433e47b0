"""Assigning lanes is a loop in Python, which must not hold up the window of a large scene."""

import threading

import numpy as np
import pytest

from viewer.files.rows.filtering import filtered
from viewer.scene.figures import intervals
from viewer.scene.filters import Filters, parse_condition
from viewer.views.panels import Panel

COUNT = 30_000


@pytest.fixture
def crowd(start, tmp_path, monkeypatch):
    """A user with many intervals open. The test fails if the window has to assign their lanes."""
    assign, blocked = intervals.assign_lanes, []

    def watched(starts, ends):
        if threading.current_thread() is threading.main_thread() and len(starts) > COUNT * 0.7:
            blocked.append(len(starts))
        return assign(starts, ends)

    monkeypatch.setattr(intervals, "assign_lanes", watched)
    starts = np.random.default_rng(0).permutation(COUNT)
    rows = (f"{at},{at + 3},{at % 10}\n" for at in starts)
    (path := tmp_path / "trips.csv").write_text("start,end,line\n" + "".join(rows))
    user = start()
    user.window.files.open(path)
    user.settle()
    yield user
    assert not blocked


def none_hides_another(figures):
    order = np.lexsort((figures.start, figures.y))
    neighbours = np.diff(figures.y[order]) == 0
    return (figures.end[order][:-1] < figures.start[order][1:])[neighbours].all()


def test_large_edits_keep_the_intervals_apart(crowd):
    editor = crowd.window.editor
    for edit in lambda: editor.nudge(1, 0), editor.duplicate, editor.delete:
        before = crowd.disks
        crowd.document.select(np.arange(1000))
        edit()
        crowd.settle()
        assert crowd.disks is not before and none_hides_another(crowd.disks)


def test_filters_and_scales_assign_the_lanes_again(crowd):
    filters = Filters((parse_condition("line>0"),))
    crowd.document.transform("Filter", lambda scene: filtered(scene, filters), pytest.fail)
    crowd.settle()
    assert (len(crowd.disks), crowd.disks.y.max()) == (0.9 * COUNT, 3)
    crowd.document.transform("Scale", lambda scene: scene.scaled(2), pytest.fail)
    crowd.settle()
    assert crowd.disks.y.max() == 6
    crowd.window.stage.header.scale.slider.setValue(-16)
    crowd.settle()
    assert crowd.disks.y.max() == 3


def test_a_swap_of_the_shape_and_a_page_of_a_lesson(crowd):
    crowd.choose("Show how it was found")
    slider = crowd.window.stage.knobs[Panel.SHAPE].slider
    slider.setValue(1)
    crowd.settle()
    crowd.document.edit(crowd.document.scene.without([0]))
    slider.setValue(2)
    crowd.settle()
    assert crowd.document.scene.kind.name == "intervals"
    crowd.press("Ctrl+L")
    crowd.wait_until(lambda: crowd.window.docks.pages.thumbnails.image(0) is not None)
