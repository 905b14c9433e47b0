import numpy as np
import pytest

from algorithms import Disks, Result
from algorithms.steps import Options
from viewer.marks import Role
from viewer.scene import Geography, Scene
from viewer.scene.atlas.towns import place_at
from viewer.scene.grid import Grid
from viewer.scene.regions import describe, find_regions
from viewer.views.regions import regions_frame


def on(body, lon, lat, radius):
    caps = Geography.around(body, *np.broadcast_arrays(*map(np.float64, (lon, lat, radius))))
    return Scene(caps.disks(), None, caps)


def whole(scene, number=1, bound=None, confidence=None):
    return describe(scene, Result(np.arange(len(scene)), len(scene), bound, confidence), number)


def holds(ring, x, y):
    """Whether the point is on the left of every side."""
    (dx, dy), (px, py) = np.diff(ring, axis=0).T, ((x, y) - ring[:-1]).T
    return bool((dx * py - dy * px > 0).all())


@pytest.mark.parametrize(
    ("lon", "lat", "spread", "name"),
    [
        (-77.03, -12.11, 1500, "Lima"),  # Miraflores
        (-73.95, 40.65, 1500, "New York City"),  # Brooklyn
        (-74.17, 40.735, 1500, "Newark"),
        (13.06, 52.4, 1500, "Potsdam"),
        (13.06, 52.4, 40_000, "Berlin"),
        (-54.94, -34.96, 0, "Punta del Este"),
        (-71.98, -13.52, 0, "Cusco"),
        (10, 23, 1500, None),  # the Sahara
        (0, 90, 0, None),
    ],
)
def test_a_place_has_the_name_that_a_person_would_give(lon, lat, spread, name):
    place = place_at(lon, lat, spread)
    assert (place and place.town) == name


def test_the_regions_of_one_city_are_told_apart():
    places = (-77.03, -12.05), (-77.05, -11.93), (-76.93, -12.06)
    regions = [whole(on("earth", [lon] * 2, lat, 1000)) for lon, lat in places]
    assert [region.name for region in regions] == ["Lima", "Lima (north)", "Lima (east)"]
    assert {region.place for region in regions} == {"Lima"}


def test_giants_move_neither_the_outline_nor_the_name():
    lon, lat = np.random.default_rng(0).normal((-77.03, -12.1), 0.01, (50, 2)).T
    radii = np.append(np.full(50, 1000), [7e5, 7e5])
    plain = whole(on("earth", lon, lat, 1000))
    region = whole(on("earth", [*lon, -71.5, -77.03], [*lat, -16.4, -12.1], radii))
    assert (region.place, region.strays, plain.strays) == ("Lima", 1, 0)
    assert region.ring == pytest.approx(plain.ring)
    assert all(holds(region.ring, *centre) for centre in zip(lon, lat, strict=True))


def test_an_outline_stays_whole_across_the_antimeridian():
    region = whole(on("earth", [179.9, -179.9, -179.95], [-16.8, -16.8, -16.7], 1e4))
    assert np.ptp(region.ring[:, 0]) < 0.3
    assert region.centre == pytest.approx((-179.95, -16.8), abs=1e-3)


@pytest.mark.parametrize("r", [0, 2])
def test_disks_at_one_point_have_an_outline_with_an_inside(r):
    region = whole(Scene(Disks([5e6] * 3, [7] * 3, [r] * 3)))
    assert (region.centre, region.place, region.name) == ((5e6, 7), None, "Region 1")
    assert holds(region.ring, 5e6, 7)


def test_only_earth_has_towns_and_a_grid_lies_on_it():
    assert whole(on("moon", [2.35, 2.36], 48.85, 1000)).place is None
    paris = Scene(Disks([652_000, 652_500], [6_862_000] * 2, [500] * 2), grid=Grid("EPSG:2154"))
    assert (whole(paris).place, whole(paris).centre) == ("Paris", (652_250, 6_862_000))


def test_a_frame_highlights_the_chosen_region():
    scene = Scene(Disks([0, 1, 9, 10, 20], [0] * 5, [1] * 5))
    found = [describe(scene, Result(np.array([i, i + 1]), 1, 0.5, 1), i // 2 + 1) for i in (0, 2)]
    frame = regions_frame(scene, found, chosen=2)
    assert frame.layers[0].role.tolist() == [Role.ACTIVE] * 2 + [Role.ANSWER] * 2 + [Role.FADED]
    assert [outline.chosen for outline in frame.background.outlines] == [False, True]
    assert frame.headline == "Region 2 has 1 edge on 2 disks: density 0.50."
    assert frame.reason == "No group of the disks outside region 1 is denser."


def test_a_bound_is_rounded_up_and_says_how_sure_it_is():
    scene = Scene(Disks([0, 1, 0], [0, 0, 1], [1] * 3))
    assert whole(scene, 4, 1.001, 0.99).bound_in_words(scene.kind.noun) == (
        "No group of the disks outside regions 1 to 3 has a density above 1.01, "
        "with probability 99%."
    )
    assert "not proven" in whole(scene).bound_in_words(scene.kind.noun)


def test_no_two_regions_share_a_name():
    lat = np.repeat([-11.93, -11.90, -11.9001], 2)
    regions = find_regions(on("earth", -77.05, lat, 1), "exact", Options())
    names = ["Lima (north)", "Lima (16 km N)", "Lima (region 3)"]
    assert [region.name for region in regions] == names


def test_a_separate_region_touches_no_earlier_one_even_if_that_is_not_listed():
    # Piles of 12, 9 and 6 in a row, each touching the next by one member; then a pair far away.
    x = [0] * 11 + [1.5] + [3.4] + [4.9] * 7 + [5.3] + [7.2] + [8.7] * 5 + [50, 50]
    scene = Scene(Disks(x, np.zeros(len(x)), np.ones(len(x))))
    every = list(find_regions(scene, "exact", Options()))
    assert [len(region.members) for region in every] == [12, 9, 6, 2]
    first, second = find_regions(scene, "exact", Options(), separate=True)
    assert (len(first.members), len(second.members), second.number) == (12, 2, 2)
    assert [len(result.members) for result in second.left_out] == [9, 6]
    assert "earlier regions, including those left out," in second.bound_in_words(scene.kind.noun)
