"""Boxes and intervals on the canvas, in every view."""

import re
from functools import cache
from itertools import product

import numpy as np
import pytest
from PySide6.QtCore import QSize

from algorithms import Intervals
from tests.viewer.render.rendering import painted
from viewer.export.svg import svg
from viewer.files.examples import example
from viewer.render.shapes.axis import number_ticks, time_ticks
from viewer.render.shapes.coverage import cover_columns, cover_rectangles, depth_of_levels
from viewer.render.viewport import Viewport
from viewer.scene import Scene, Settings
from viewer.scene.figures import BoxFigures, IntervalFigures
from viewer.scene.times import DAY, parse_iso
from viewer.views.facts import SceneFacts
from viewer.views.quiz import Reply
from viewer.views.runs.table import NAMES
from viewer.views.story import Query
from viewer.views.table import VIEWS

FOR_ANY_SHAPE = [view for view in VIEWS if view not in ("pairs", "reporter")]


def as_svg(scene, frame):
    return svg(QSize(900, 500), lambda surface: painted(surface, scene, frame=frame))


def written(frame):
    """All its texts, with those that are seen only in mid-motion."""
    code, layers = frame.code, [m for picture in (*frame.keyframes, frame) for m in picture.layers]
    yield from (frame.headline, frame.reason, frame.notice, frame.meters_title)
    yield from (code.title, code.note, *code.lines, *code.values.values(), *frame.legend.values())
    yield from (f"{meter.label} {meter.detail}" for meter in frame.meters)
    yield from (text for marks in layers for text in (marks.note, *marks.text))


@cache
def story_on(name, view, algorithm="peel"):
    settings = Settings(algorithm, eps=0.9, psi=4)
    return VIEWS[view].build(SceneFacts(example(name).scene), settings, Query())


@pytest.mark.parametrize("name", ["lattice", "bookings"])
@pytest.mark.parametrize(
    ("view", "algorithm"),
    dict.fromkeys([*product(FOR_ANY_SHAPE, ["peel"]), *product(["run"], NAMES)]),
)
def test_every_view_is_painted_and_never_speaks_of_disks(qapp, name, view, algorithm):
    scene, story = example(name).scene, story_on(name, view, algorithm)
    frames = [step.frame() for step in story.steps]
    texts = re.findall(">([^<]+)</text>", as_svg(scene, frames[-1]))
    for question in [step.question() for step in story.steps if step.question]:
        frames += [question.frame, question.explain(Reply(False, "", (0,)))]
    texts += [text for frame in frames for text in written(frame)]
    texts += [scene.kind.noun.fill(VIEWS[view].title), *(c.label for c in story.chapters)]
    wrong = r"(?i)\b(?:disks?|radi(?:us|i)|circles?|9Δ|a interval|boxs)\b|[{}]"
    assert not [text for text in set(texts) if re.search(wrong, text)]


@pytest.mark.parametrize("name", ["lattice", "bookings"])
@pytest.mark.parametrize("view", ["survivors", "halves", "enough", "edges", "draws", "savings"])
def test_a_why_view_keeps_its_slider_and_its_opening_step(name, view):
    story = story_on(name, view, "peel")
    assert story.is_slider
    assert 0 < story.opening < len(story)


@pytest.mark.parametrize("label", ["Hard disk repair", "{disk} {0} {"])
def test_a_label_is_shown_as_it_is(recorder, label):
    facts = SceneFacts(Scene(Intervals([0, 4], [5, 9]), np.array([label] * 2)))
    for view, step in ("estimator", 0), ("run", 1):
        frame = VIEWS[view].build(facts, Settings("greedy"), Query()).frame(step)
        assert label in frame.headline
        assert label in [text.text for text in painted(recorder(), facts.scene, frame=frame).texts]


@pytest.mark.parametrize("most_plain", [100, 0])
def test_the_image_counts_the_shapes_over_each_dot(monkeypatch, most_plain):
    monkeypatch.setattr("viewer.render.shapes.coverage.MAX_PLAIN", most_plain)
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
    picture = as_svg(example(name).scene, story_on(name, "run", "peel").frame(-1))
    corners = re.findall(r'width="14[.0]*" height="14[.0]*" rx="([\d.]+)"', picture)
    assert [float(corner) for corner in corners] == due
