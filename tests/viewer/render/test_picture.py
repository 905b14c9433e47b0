from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from algorithms import Disks
from tests.viewer.render.rendering import LIGHT, painted, rendered, screen_of
from viewer.files.examples import example, random_scene
from viewer.marks import Mark, Role, Transition, assign_roles
from viewer.marks import tween as row
from viewer.render.canvas.camera import near_side
from viewer.render.canvas.detail import place
from viewer.render.canvas.overlay import Overlay, paint_tips
from viewer.render.canvas.picture import paint_picture
from viewer.render.shapes.coverage import PER_DOUBLING, cover
from viewer.render.theme import LOOKS
from viewer.render.viewport import Viewport, closest_scale
from viewer.scene import Geography, Scene, Settings
from viewer.scene.figures import DiskFigures
from viewer.views import drawing
from viewer.views.facts import SceneFacts
from viewer.views.sketch import sketch
from viewer.views.story import Query
from viewer.views.table import VIEWS


def texts(surface):
    return [text.text for text in surface.texts]


@pytest.mark.parametrize("compiled", [False, True])
def test_the_depth_image_counts_the_disks_over_each_pixel(monkeypatch, compiled):
    monkeypatch.setattr("viewer.render.shapes.coverage.MAX_PLAIN", 0 if compiled else 100)
    rng = np.random.default_rng(0)
    xyr = np.vstack([rng.uniform((-20, -20, 0), (80, 60, 30), (60, 3)), (1e9, 0, 1e9 - 30.2)])
    rows, columns = np.mgrid[:40, :60] + 0.5
    depths = sum(np.hypot(columns - x, rows - y) <= r for x, y, r in xyr[1:])
    levels = cover(
        DiskFigures(*(xyr * (1, -1, 1)).T), np.arange(61) > 0, Viewport(30, -20, 1, 60, 40), 0
    )
    assert (levels == np.round(np.log2(1 + depths) * PER_DOUBLING)).all()


def test_detail_depends_on_how_many_disks_are_in_view(recorder):
    scene = random_scene(1500, 0).scene
    whole = painted(recorder(), scene)
    assert (len(whole.images), whole.round) == (1, [])
    assert any(text.startswith("1,200 of") for text in texts(whole))
    view = Viewport(0, -35, 40, 900, 500)
    close = painted(recorder(), scene, view)
    assert close.images == []
    plain = painted(recorder(), scene, view, sketch(scene, with_edges=False))
    assert 0 < len(plain.round) == len(view.visible(scene.disks))
    assert any(text.startswith("number = degree") for text in texts(close))


def test_the_members_of_an_answer_show_through_its_giants(recorder):
    scene = Scene(Disks(np.arange(900) % 30, np.arange(900) // 30, np.full(900, 100)))
    shapes = drawing.shapes(assign_roles(900, Role.FADED, (465, Role.ANSWER)))
    frame = replace(sketch(scene, with_edges=False), layers=(shapes,))
    view, surface = Viewport(15, 15, 10, 400, 400), recorder()
    surface.on_screen = False
    painted(surface, scene, view, frame)
    member, other = (surface.images[0].pixelColor(x, 200).lightness() for x in (200, 210))
    assert member < other / 2
    assert "dot = a member" in texts(surface)


def test_a_rim_stays_true_at_deep_zoom(recorder):
    angle = 0.3
    view = Viewport(np.cos(angle), np.sin(angle), 1e9, 900, 500)
    (arc,) = painted(recorder(), Scene(Disks([0], [0], [1])), view).paths
    x, y = view.to_plane(*arc[:-2].T)
    assert np.abs(np.hypot(x, y) - 1).max() * view.scale < 0.01
    assert np.ptp(arc[:-2, 1]) > view.height


@pytest.mark.parametrize("side", [1e-300, 5e-324])
def test_a_framing_too_small_for_floats_is_shown_at_the_deepest_zoom(recorder, side):
    scene = example("two-crowds").scene
    view = Viewport.of_box(scene.disks, (0, 0, side, side), 400, 300)
    painted(recorder(), scene, view)
    assert view.scale == closest_scale(scene.disks)


def test_roles_differ_in_line_style_as_well_as_colour():
    looks = [look for role, look in LOOKS.items() if role != Role.NOTE]  # no shape is a note
    assert len({(look.width, look.dashes) for look in looks}) == len(looks)


def test_a_map_has_a_graticule_a_true_scale_bar_and_the_pointers_place(recorder):
    scene = example("cities").scene
    view = Viewport.fitting(scene.disks, 900, 500)
    surface = painted(recorder(), scene, view, sketch(scene, with_edges=False))
    at = {text.text: text.rect.center() for text in surface.texts}
    assert at["52°N"].y() < at["50°N"].y()
    assert at["5°E"].x() < at["10°E"].x()
    radius = surface.round[0][2]  # 25 km
    assert "200 km" in at
    assert np.ptp(surface.paths[-1][:, 0]) == pytest.approx(8 * radius, rel=0.02)
    pointer = view.to_pixels(*map(float, scene.geography.to_plane(7.25, 51.5)))
    paint_tips(surface := recorder(), scene, Overlay(pointer=pointer), view, LIGHT, brief=False)
    assert texts(surface) == ["51.5000°N 7.2500°E"]


@pytest.mark.parametrize(("lon", "lat"), [([179, -179], [0, 1]), ([0, 180], [88, 88])])
def test_the_graticule_crosses_the_date_line_and_the_pole(recorder, lon, lat):
    caps = Geography.around("earth", np.array(lon, float), np.array(lat, float), np.full(2, 1e4))
    surface = painted(recorder(), Scene(caps.disks(), None, caps))
    assert len(surface.segments) > 100
    assert {"°E", "°W"} <= {text[-2:] for text in texts(surface)}


def test_a_fitted_globe_leaves_out_its_far_side():
    lon = np.array([0.0, 20, -20, 60, -60, 175])
    caps = Geography("earth", (0, 0), lon, np.zeros(6), np.full(6, 1e4))
    globe = Scene(caps.disks(), None, caps)
    assert near_side(globe).tolist() == [0, 1, 2, 3, 4]
    assert near_side(example("cities").scene) is None


def test_the_image_that_the_screen_keeps_of_many_lines_follows_the_view(qapp, monkeypatch):
    monkeypatch.setattr("viewer.render.canvas.painting.MAX_REPAINTED", 10)
    scene = example("two-crowds").scene
    frame = replace(sketch(scene), layers=(sketch(scene).layer("edges"),))
    fitting = Viewport.fitting(scene.disks, 600, 400)
    for view in fitting, fitting.panned(40, 25):
        paint = partial(painted, scene=scene, view=view, frame=frame)
        images = [rendered(paint, on_screen=on_screen) for on_screen in (True, False)]
        kept, fresh = (np.frombuffer(image.constBits(), np.uint8).astype(int) for image in images)
        assert fresh.reshape(400, 600, 4)[80:, :300].min() < 128
        assert np.abs(kept - fresh).max() <= 8


@pytest.mark.parametrize(("view", "step"), [("run", 1), ("reporter", 8)])
def test_the_captions_of_a_scene_and_its_twin_cover_no_disk(qapp, view, step):
    scene = Scene(Disks([0, 0, 0], [0, 1, 2], [1, 1, 1]))  # tall, so that it fills the height
    frame = VIEWS[view].build(SceneFacts(scene), Settings("sample"), Query()).frame(step)
    layers = place(frame, screen_of(scene)).layers
    caption, shapes = layers[Mark.TEXT, "scene title"], layers[Mark.SHAPE, "shapes"]
    assert caption.rows[0, row.Y2] < shapes.clip[1] < shapes.rows[:, row.Y].min()


@pytest.mark.parametrize("view", ["proof", "offers"])
def test_the_legend_of_loads_takes_one_row_beside_a_lessons_text(recorder, view):
    """A fitted scene leaves room for one row, and a second would cover it."""
    scene = example("figure-1").scene
    story = VIEWS[view].build(SceneFacts(scene), Settings(), Query())
    screen = replace(screen_of(scene), width=715)  # at 1366×768
    for frame in map(story.frame, range(3)):
        paint_picture(surface := recorder(), Transition.still(frame), screen)
        rows = {text.text: text.rect.center().y() for text in surface.texts}
        assert rows["number = load"] == pytest.approx(rows[next(iter(frame.legend.values()))])


@pytest.mark.parametrize(
    ("common", "rare", "shown"),
    [(Role.LEAVING, Role.ACTIVE, 1), (Role.ACTIVE, Role.LEAVING, 1), (Role.ACTIVE, Role.FADED, 0)],
)
def test_of_two_numbers_in_one_place_the_exception_is_shown(qapp, common, rare, shown):
    scene = Scene(Disks([0, 0, 9], [0, 0, 0], [1, 1, 1]))
    roles, everything = assign_roles(3, common, (1, rare)), np.arange(3)
    numbers = drawing.numbers(everything, everything, roles, "degree")
    frame = replace(sketch(scene), layers=(drawing.shapes(roles), numbers))
    assert place(frame, screen_of(scene)).layers[Mark.NUMBER, "numbers"].keys.tolist() == [shown, 2]
