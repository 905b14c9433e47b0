"""The middle of a transition: in the placed rows, and in the painted pixels."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtGui import QColor

from algorithms import Disks
from tests.viewer.render.rendering import LIGHT, rendered
from viewer.marks import (
    Centres,
    Code,
    Frame,
    Mark,
    Marks,
    Meter,
    Picture,
    Points,
    Role,
    Space,
    Transition,
    Words,
    assign_roles,
    in_turn,
    texts,
)
from viewer.marks import tween as row
from viewer.marks.charts import counter
from viewer.marks.tween import text_between
from viewer.render.canvas.camera import Camera, Screen
from viewer.render.canvas.picture import paint_picture, place_at
from viewer.render.viewport import Viewport
from viewer.scene import Scene
from viewer.views import drawing
from viewer.views.facts import SceneFacts

pytestmark = pytest.mark.usefixtures("qapp")

# On screen the centres are at x = 100, 300 and 500, and y = 200.
SCENE = Scene(Disks([-2, 0, 2], [0, 0, 0], [1, 1, 1]))
SCREEN = Screen(SCENE, Camera(Viewport(0, 0, 100, 600, 400).extended), 600, 400, LIGHT)
QUARTER = 5 / 32  # of the way, after a quarter of the time
PAPER = 255


def frame(*layers, **fields):
    return Frame(layers, words=Words("", ""), **{"code": Code("", ())} | fields)


def dots(keys, x, role=Role.FOCUS):
    return Marks("dots", Mark.DOT, np.array(keys), Points(np.array(x) / 600, 0.5), None, role, 9)


def layer_at(before, after, t, name="dots", staged=True):
    layers = place_at(Transition(before, after, t, staged), SCREEN).layers
    return next((layer for (_, each), layer in layers.items() if each == name), None)


def places(layer):
    """By key: the middle of each mark, and its opacity."""
    middles, opacities = layer.rows[:, [row.X, row.X2]].mean(axis=1), layer.rows[:, row.OPACITY]
    rows = np.column_stack([middles, opacities]).round(6).tolist()
    return dict(zip(layer.keys.tolist(), map(tuple, rows), strict=True))


def pixels(before, after, t, *xs):
    image = rendered(lambda surface: paint_picture(surface, Transition(before, after, t), SCREEN))
    return np.array([image.pixelColor(x, 200).getRgb()[:3] for x in xs])


def inked(before, after, t, *xs):
    return (pixels(before, after, t, *xs) < PAPER).any(axis=1).tolist()


def edges(*roles):
    return replace(SceneFacts(SCENE).edges(np.array(roles, np.uint8)), size=4)


def test_marks_are_joined_by_key_and_leave_stay_or_enter():
    before, after = frame(dots([7, 3], [100, 200])), frame(dots([3, 5], [520, 400]))
    assert places(layer_at(before, after, 0.175))[7] == (100, 0.5)
    assert places(layer_at(before, after, 0.5)) == {3: (360, 1), 5: (400, 0.5)}
    assert places(layer_at(before, after, 0.25))[3] == (200 + 320 * QUARTER, 1)


def test_marks_enter_from_and_leave_to_where_they_say():
    shown = dots([0], [100]).entering(at=Points(0.5, 0.5)).leaving(at=Points(0, 0.5), when=(0, 1))
    assert places(layer_at(frame(), frame(shown), 0.25)) == {0: (300 - 200 * QUARTER, 1)}
    assert places(layer_at(frame(shown), frame(), 0.25)) == {0: (100 - 100 * QUARTER, 1)}


def test_marks_move_in_turn_but_together_in_a_jump():
    before = frame(dots([0, 1, 2], [100] * 3))
    after = frame(dots([0, 1, 2], [500] * 3).during(*in_turn(3)))
    assert places(layer_at(before, after, 0.5)) == {0: (500, 1), 1: (300, 1), 2: (100, 1)}
    assert set(places(layer_at(before, after, 0.5, staged=False)).values()) == {(300, 1)}


def test_a_passing_mark_is_seen_only_on_its_way():
    after = frame(dots([0], [500]).transient((0.2, 0.6), at=Points(1 / 6, 0.5)))
    seen = [inked(frame(), after, t, 100, 300, 500) for t in (0.1, 0.4, 0.7, 1)]
    assert seen == [[False] * 3, [False, True, False], [False] * 3, [False] * 3]
    assert layer_at(after, frame(), 0.1) is layer_at(frame(), after, 0.4, staged=False) is None


def test_a_step_passes_through_its_lead_at_the_pace_of_each_picture():
    before, keyframes = frame(dots([0], [100])), (Picture((dots([0], [500]),), seconds=3),)
    after = frame(dots([0], [300]), keyframes=keyframes, seconds=1)
    path = [places(layer_at(before, after, t))[0][0] for t in (0, 0.375, 0.75, 0.875, 1)]
    assert path == [100, 300, 500, 400, 300]
    assert places(layer_at(before, after, 0.5, staged=False))[0][0] == 200


@pytest.mark.parametrize(
    ("old", "new", "due"),
    [
        ("8", "4", "7"),
        ("≈1,000 draws", "≈5,000 draws", "≈2,000 draws"),
        ("load 1.50", "load 2.5", "load 1.75"),
        ("load 3", "load 6.75", "load 4"),  # no more decimals than its box was made for
        ("at 8, so", "at 4, so", "at 7, so"),
        ("1 of 9", "5 of 9", "1 of 9"),
        ("over 4", "8", "over 4"),
    ],
)
def test_a_text_counts_if_only_its_one_number_changes(old, new, due):
    assert [text_between(old, new, t) for t in (0, 0.25, 1)] == [old, due, new]


def test_texts_count_on_screen_and_a_counter_shows_one_reading_at_a_time():
    before, after = (frame(texts("n", Points(0.5, 0.5), text)) for text in ("0", "32"))
    assert layer_at(before, after, 0.25, "n").texts.tolist() == ["5"]
    after = frame(*counter(after.layers[0], ["a", "b", "c"], np.array([0, 0.3, 0.8])))
    for t, due in (0.1, "a"), (0.3, "b"), (0.79, "b"), (0.9, "c"):
        layers = place_at(Transition(frame(), after, t), SCREEN).layers.values()
        assert [text for layer in layers for text in layer.texts] == [due]


def test_a_colour_blends_from_the_old_to_the_new():
    roles = Role.ACTIVE, Role.LEAVING
    before, after = (frame(dots([0], [300], role)) for role in roles)
    old, new = (np.array(QColor(LIGHT.of(role)).getRgb()[:3]) for role in roles)
    for t, share in (0, 0), (0.25, QUARTER), (0.75, 1 - QUARTER), (1, 1):
        assert pixels(before, after, t, 300)[0] == pytest.approx(old + (new - old) * share, abs=1)
        assert layer_at(before, after, t).rows[0, row.ROLE] == roles[t > 0.5]


def test_an_edge_grows_out_of_its_disk():
    after = frame(drawing.spokes(1, np.array([2])))
    seen = [inked(frame(), after, t, 320, 450, 490) for t in (0.1, 0.3, 0.36, 1)]
    assert seen == [[False] * 3, [True, False, False], [True, True, False], [True] * 3]


@pytest.mark.parametrize("leaving", [0, 2])
def test_an_edge_draws_back_into_the_leaving_disk_and_the_other_keeps_its_ink(leaving):
    before, after = (
        frame(edges(*assign_roles(3, Role.ACTIVE, (leaving, role))))
        for role in (Role.LEAVING, Role.FADED)
    )
    *along, other = (300 + (leaving - 1) * away for away in (190, 100, 10, -100))
    seen = [inked(before, after, t, *along) for t in (0, 0.3, 0.7, 1)]
    assert seen == [[True] * 3, [True, True, False], [True, False, False], [False] * 3]
    ink = [pixels(before, after, t, other).tolist() for t in (0, 0.2, 0.5, 0.8, 1)]
    assert ink == ink[:1] * 5 != [[[PAPER] * 3]] * 5


def test_one_disk_slides_from_the_scene_into_a_panel():
    disk, box = np.array([0]), (-3, -1, -1, 1)
    before = frame(Marks("shapes", Mark.SHAPE, disk, Centres(disk)))
    after = frame(Marks("shapes", Mark.SHAPE, disk, Centres(disk, Space("beside", shows=box))))
    start, middle, end = (layer_at(before, after, t, "shapes") for t in (0, 0.5, 1))
    left, _, right, _ = SCREEN.areas(after)["beside"]
    assert (places(start), places(end)) == ({0: (100, 1)}, {0: ((left + right) / 2, 1)})
    assert middle.rows[0, row.BOX] == pytest.approx((start.rows + end.rows)[0, row.BOX] / 2)
    for t in 0.3, 0.5, 0.7:  # no area's border cuts it off on the way
        x, opacity = places(layer_at(before, after, t, "shapes"))[0]
        assert (inked(before, after, t, int(x)), opacity) == ([True], 1)


def test_a_dot_is_seen_on_its_way_from_its_disk_to_a_chart():
    dot = replace(dots([0], [0]), at=Points(0.6, 0.5, Space("beside")))
    before = frame(replace(dot, name="other"))  # so that the chart has its room already
    after = frame(dot.entering(at=Centres(np.array([0]))))
    x, _ = places(layer_at(before, after, 0.25))[0]
    assert x < SCREEN.areas(after)["beside"][0] - 20
    assert inked(before, after, 0.25, int(x)) == [True]


def test_the_line_of_code_moves_first_and_no_reading_is_made_up():
    before, after = (
        frame(code=Code("", ("a", "b"), line), meters=(Meter("m", value, "", Role.ACTIVE),))
        for line, value in ((0, 10), (1, 42))
    )
    early, late = (Transition(before, after, t).cards(after) for t in (1 / 16, 0.75))
    assert (early.code.current, early.meters[0].value) == (QUARTER, 10)
    assert (late.code.current, late.meters[0].value, late.meters[0].reading) == (1, 15, "10")


def test_a_shape_is_found_where_it_has_travelled():
    disk = np.array([2])
    moved = frame(Marks("shapes", Mark.SHAPE, disk, Centres(disk, dx=-400)))
    placed = place_at(Transition.still(moved), SCREEN)
    assert [placed.shape_at(x, 200) for x in (100, 500)] == [2, None]
