import subprocess
import sys
from functools import partial

import numpy as np
import pytest
from PySide6.QtGui import QColor

from algorithms import Disks, Result
from tests.viewer.export.browser import contents, words_in
from tests.viewer.render.rendering import LIGHT, painted, rendered
from viewer.bundled import ASSETS
from viewer.export import Deck, export
from viewer.lessons import Page
from viewer.render.map.basemap import paint_land
from viewer.render.map.framing import overview
from viewer.render.map.sheet import sheet_for
from viewer.render.polylines import Polylines
from viewer.render.theme import THEMES
from viewer.render.viewport import Viewport
from viewer.scene import Geography, Scene
from viewer.scene.grid import Grid
from viewer.scene.regions import describe
from viewer.views.facts import SceneFacts
from viewer.views.regions import regions_frame
from viewer.views.sketch import sketch
from viewer.views.story import Story, StoryStep

LIMA = -77.03, -12.05


def centred(centre, body="earth", lon=(), lat=(), radius=()):
    caps = Geography(body, centre, *(np.array(column, float) for column in (lon, lat, radius)))
    return Scene(caps.disks(), None, caps)


def looking_at(scene, place, metres_per_pixel):
    x, y = map(float, scene.projection.to_plane(*place))
    return Viewport(x, y, scene.projection.metres_per_unit(x, y) / metres_per_pixel, 600, 400)


def is_wet(scene, place, metres_per_pixel, theme=LIGHT):
    view = looking_at(scene, place, metres_per_pixel)
    image = rendered(lambda surface: paint_land(surface, scene, view, theme), theme)
    return image.pixelColor(300, 200) != QColor(theme.card)


def names(recorder, scene, view, frame=None):
    frame = frame or sketch(scene, with_edges=False)
    return {text.text: text.rect for text in painted(recorder(), scene, view, frame).texts}


def inside(lines, x, y):
    """By the even-odd rule."""
    x0, y0, x1, y1 = lines.x[:-1], lines.y[:-1], lines.x[1:], lines.y[1:]
    crosses = lines.joined & ((y0 > y) != (y1 > y))
    at = x0[crosses] + (y - y0[crosses]) * (x1 - x0)[crosses] / (y1 - y0)[crosses]
    return np.count_nonzero(at > x) % 2


@pytest.mark.parametrize("seed", range(5))
def test_cropping_keeps_what_is_inside_the_box(seed):
    rng = np.random.default_rng(seed)
    walks = rng.normal(0, 0.6, (6, 60, 2)).cumsum(axis=1) + rng.uniform(-3, 3, (6, 1, 2))
    rings = np.concatenate([walks, walks[:, :1]], axis=1).reshape(-1, 2)
    whole, box = Polylines(*rings.T, np.repeat(np.arange(6), 61)), (-1, -2, 2, 1)
    trimmed, cropped = whole.trimmed(box), whole.cropped(box)
    assert len(trimmed) < len(whole)
    assert np.abs([cropped.x - 0.5, cropped.y + 0.5]).max() <= 1.5
    for x, y in rng.uniform(box[:2], box[2:], (60, 2)):
        assert inside(whole, x, y) == inside(trimmed, x, y) == inside(cropped, x, y)


# The second is opposite the Amazon, and the last opposite Antarctica: their poles lie on land.
@pytest.mark.parametrize("centre", [LIMA, (118, 4), (0, 90)])
def test_land_and_water_are_right_all_over_the_globe(qapp, centre):
    land = {"Sahara": (10, 23), "Chukotka": (180, 67), "Australia": (134, -25), "Pole": (0, -88)}
    water = {"Pacific": (180, 0), "Caspian": (51, 42), "Superior": (-87.5, 47.7), "Arctic": (0, 90)}
    scene = centred(centre)
    for scale in 300, 5000:
        wet = {name for name, place in (land | water).items() if is_wet(scene, place, scale)}
        assert wet == set(water)


@pytest.mark.parametrize("theme", THEMES.values())
def test_a_coast_fades_before_it_would_mislead(qapp, theme):
    scene, offshore = centred(LIMA), (-77.2, -12.2)
    assert [is_wet(scene, offshore, scale, theme) for scale in (50, 1)] == [True, False]


@pytest.mark.parametrize("metres_per_pixel", [200, 25_000])
def test_a_local_grid_gets_the_map(qapp, metres_per_pixel):
    scene = Scene(Disks([], [], []), grid=Grid("EPSG:2154"))
    places = (2.35, 47), (-6, 46)  # in France, and in the Bay of Biscay
    assert [is_wet(scene, place, metres_per_pixel) for place in places] == [False, True]


@pytest.mark.parametrize("scale", [1e-12, 1e-6, 1e3, 1e13])
def test_no_zoom_is_too_far_for_the_map(qapp, scale):
    for scene in centred((0, 90)), Scene(Disks([], [], []), grid=Grid("EPSG:32718")):
        paint = partial(painted, scene=scene, view=Viewport(3e5, 4e5, scale, 600, 400))
        assert rendered(paint) != rendered(lambda surface: None)


def test_the_screens_image_of_the_land_follows_a_pan(qapp):
    scene = centred(LIMA)
    view = looking_at(scene, LIMA, 1000)
    rendered(lambda surface: paint_land(surface, scene, view, LIGHT), on_screen=True)
    view = view.panned(170, -45)

    def water(on_screen):
        image = rendered(
            lambda surface: paint_land(surface, scene, view, LIGHT), on_screen=on_screen
        )
        return np.frombuffer(image.constBits(), np.uint32) != QColor(LIGHT.card).rgb()

    assert water(on_screen=False).mean() > 0.3
    assert (water(on_screen=True) != water(on_screen=False)).mean() < 0.005


def test_towns_are_thinned_by_zoom_and_never_overlap(recorder):
    scene = centred(LIMA)
    views = (looking_at(scene, (-77.03, -12.1), scale) for scale in (4000, 30))
    far, near = (names(recorder, scene, view) for view in views)
    assert {"Lima", "Arequipa"} <= set(far)
    assert "Miraflores" in set(near) - set(far)
    for rects in list(far.values()), list(near.values()):
        assert not any(a.intersects(b) for i, a in enumerate(rects) for b in rects[:i])


def test_only_earth_has_a_map():
    view = Viewport(0, 0, 1e-3, 600, 400)
    assert sheet_for(centred(LIMA, "moon").projection, view) is None


def test_giants_hide_neither_the_map_nor_the_regions(recorder):
    lon, lat = np.random.default_rng(0).normal(LIMA, 0.02, (300, 2)).T
    scene = centred(LIMA, "earth", [*lon, -71.5], [*lat, -16.4], [1e3] * 280 + [2e6] * 21)
    region = describe(scene, Result(np.arange(301), 40_000, None, None), 1)
    frame, view = regions_frame(scene, [region]), overview(scene, [region], 600, 400)
    assert view.width / view.scale < 1e6
    assert {"1", "Lima", "Cusco", "dot = a disk's centre"} <= set(
        names(recorder, scene, view, frame)
    )
    image = rendered(lambda surface: painted(surface, scene, view, frame))
    inland = view.to_pixels(*map(float, scene.projection.to_plane(-73.3, -12.6)))
    assert image.pixelColor(*map(int, inland)) == QColor(LIGHT.card)


@pytest.mark.parametrize("suffix", [".svg", ".ipe", ".html"])
def test_a_vector_file_holds_the_map_once_and_thinned(qapp, tmp_path, suffix):
    scene = centred(LIMA, "earth", [-80, -70], [-5, -17], [1e4, 1e4])
    story = Story([StoryStep.of("start", sketch(scene))] * 4)
    show = Deck.of_story(SceneFacts(scene), story, Page(), LIGHT)
    path = export(show, tmp_path / f"map{suffix}")[-1]
    text = path.read_text(encoding="utf-8")
    assert 10_000 < len(text) < 150_000
    if suffix == ".html":
        text = words_in(path) + contents(path)["shapes"]
    assert "Arequipa" in text
    maps = {".ipe": 0, ".svg": 1, ".html": 2}[suffix]  # a web page has another for phones
    assert text.count('fill-rule="evenodd"') == 5 * maps  # three layers, and two for the scale bar


def test_the_atlas_is_small_and_a_plane_never_reads_it():
    assert sum(file.stat().st_size for file in (ASSETS / "map").glob("*.npz")) < 8e6
    script = """
from viewer.render.canvas.picture import prepare_picture
from viewer.scene.atlas import lines, towns
from viewer.files.examples import opening
prepare_picture(opening().scene)
assert lines.lines.cache_info().misses == towns.towns.cache_info().misses == 0
"""
    subprocess.run([sys.executable, "-c", script], check=True)
