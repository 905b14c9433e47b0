"""Boxes and intervals on the canvas, in every view."""

import re

import numpy as np
import pytest
from PySide6.QtCore import QSize

from viewer.export.svg import svg
from viewer.files.examples import example
from viewer.marks import Transition
from viewer.render.canvas.picture import paint_picture
from viewer.render.shapes.axis import number_ticks, time_ticks
from viewer.render.shapes.coverage import depth_of_levels
from viewer.render.shapes.rectangles import cover_columns, cover_rectangles
from viewer.render.theme import THEMES
from viewer.render.viewport import Viewport
from viewer.scene import Settings
from viewer.scene.figures import BoxFigures, IntervalFigures
from viewer.scene.times import DAY, parse_iso
from viewer.views.facts import SceneFacts
from viewer.views.table import VIEWS, Query, tell_view


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("name", ["lattice", "bookings"])
def test_every_view_is_painted_and_never_speaks_of_disks(qapp, name, view):
    scene = example(name).scene
    story = tell_view(SceneFacts(scene), view, Settings(eps=0.9), Query()).story
    frames = [beat.frame() for beat in story.steps]
    frames += [beat.question().mark(np.array([0])).frame for beat in story.steps if beat.question]
    blend, camera = Transition.still(frames[-1]), Viewport.fitting(scene.disks, 900, 500)
    picture = svg(
        QSize(900, 500), lambda s: paint_picture(s, scene, blend, camera, THEMES["light"])
    )
    texts = [repr(frame) for frame in frames] + re.findall(">([^<]+)</text>", picture)
    texts += [chapter.label for chapter in story.chapters]
    assert not re.findall(r"(?i)\b(?:disks?|radi(?:us|i)|circles?|9Δ)\b", " ".join(texts))


@pytest.mark.parametrize("most_plain", [100, 0])
def test_the_image_counts_the_shapes_over_each_dot(monkeypatch, most_plain):
    monkeypatch.setattr("viewer.render.shapes.rectangles.MOST_PLAIN", most_plain)
    rng = np.random.default_rng(0)
    low = rng.uniform(-10, 40, (2, 12))
    high, everything = low + rng.uniform(0, 25, (2, 12)), np.ones(12, bool)
    view, middles = Viewport(20, 15, 1, 40, 30), np.arange(40)[:, None] + 0.5
    across, up = ((low[k] <= middles) & (middles <= high[k]) for k in (0, 1))
    levels = cover_rectangles(BoxFigures(*low, *high), everything, view, 0)
    assert np.array_equal(depth_of_levels()[levels], up[29::-1].astype(int) @ across.T)
    bars = IntervalFigures(low[0], high[0])
    depths = depth_of_levels()[cover_columns(bars, everything, Viewport(20, 15.5, 1, 40, 32), 0)]
    assert np.array_equal(depths.max(axis=0), across.sum(axis=1))
    assert np.array_equal((depths > 0).sum(axis=0), across.sum(axis=1))


def test_zooming_stretches_the_axis_and_keeps_the_lanes():
    view = Viewport.fitting(example("bookings").scene.disks, 900, 500)
    closer = view.zoomed(50 * view.scale, 200, 100)
    assert closer.y_scale == view.y_scale
    assert closer.to_plane(200, 100) == pytest.approx(view.to_plane(200, 100))


def test_ticks_are_round_and_name_the_date_where_it_is_needed():
    def texts(first, last, gap):
        return [text for _, text in time_ticks(parse_iso(first), parse_iso(last), gap)]

    assert number_ticks(-0.25, 0.35, 0.15) == [(-0.2, "−0.2"), (0, "0"), (0.2, "0.2")]
    assert texts("2024-03-15 19:30", "2024-03-16 02:00", 7000) == [
        "20:00",
        "2024-03-15 22:00",
        "2024-03-16",
        "02:00",
    ]
    assert texts("2023-11-20", "2024-05-20", 80 * DAY) == ["2024-01", "2024-04"]


@pytest.mark.parametrize(
    ("name", "due"),
    [("figure-1", [6.5, 6.5, 6.5]), ("lattice", [1, 1, 6.5]), ("bookings", [1, 1, 6.5])],
)
def test_the_legend_has_the_shapes_own_corners_and_a_round_ring(qapp, name, due):
    scene = example(name).scene
    story = tell_view(SceneFacts(scene), "run", Settings(eps=0.9), Query()).story
    blend, camera = (
        Transition.still(story.frame(len(story) - 1)),
        Viewport.fitting(scene.disks, 900, 500),
    )
    picture = svg(
        QSize(900, 500), lambda s: paint_picture(s, scene, blend, camera, THEMES["light"])
    )
    corners = re.findall(r'width="14[.0]*" height="14[.0]*" rx="([\d.]+)"', picture)
    assert [float(corner) for corner in corners] == due
