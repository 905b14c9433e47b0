"""The disks of a map, and caps without one, touch exactly as the caps on the sphere do."""

import numpy as np
import pytest

from algorithms.paper.reporting import touching_pairs
from algorithms.solver import as_objects
from viewer.errors import FileError
from viewer.scene import BODIES

COUNT = 200


def anywhere(random, low, high):
    lat = np.degrees(np.arcsin(random.uniform(-1, 1, COUNT)))
    return random.uniform(0, 360, COUNT), lat, random.uniform(low, high, COUNT)


def within(*spans):
    return lambda random: [random.uniform(*span, COUNT) for span in spans]


def with_a_giant(random):
    lon, lat, angle = anywhere(random, 0, 0.1)
    return lon, lat, np.append(angle[1:], 2.8)


SCENES = {
    "a street": within((10, 10.001), (50, 50.001), (0, 1e-6)),
    "the date line": within((179, 181), (-1, 1), (0, 0.003)),
    "the north pole": within((-180, 180), (89, 90), (0, 0.003)),
    "the south pole": within((-180, 180), (-90, -80), (0, 0.03)),
    "everywhere": lambda random: anywhere(random, 0, 0.25),
    "more than a hemisphere": with_a_giant,
}


def as_text(lon, lat, angle, body):
    rows = np.column_stack([lon, lat, angle * BODIES[body]]).tolist()
    return "lon,lat,radius\n" + "".join(f"{x},{y},{r}\n" for x, y, r in rows)


def by_haversine(lon, lat, angle):
    u, v = np.triu_indices(COUNT, 1)
    lon, lat = np.radians(lon), np.radians(lat)
    across = np.cos(lat[u]) * np.cos(lat[v]) * np.sin((lon[u] - lon[v]) / 2) ** 2
    apart = 2 * np.arcsin(np.sqrt(np.sin((lat[u] - lat[v]) / 2) ** 2 + across))
    touch = apart <= angle[u] + angle[v]
    assert COUNT / 4 < touch.sum() < len(u) / 2
    return u[touch].tolist(), v[touch].tolist()


def pairs(objects):
    graph = touching_pairs(objects)
    return graph.u.tolist(), graph.v.tolist()


@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize("where", SCENES)
def test_the_map_keeps_every_overlap(read, where, body):
    caps = SCENES[where](np.random.default_rng(len(body)))
    scene = read(as_text(*caps, body), body=body).scene
    assert pairs(as_objects(scene.disks)) == pairs(scene.geography.caps()) == by_haversine(*caps)


def test_caps_that_cover_the_sphere_have_no_map_but_a_graph(read):
    caps = anywhere(np.random.default_rng(0), 0.3, 0.8)
    with pytest.raises(FileError, match=r"cover the whole sphere.*densedisks solve"):
        read(as_text(*caps, "earth"))
    geography = read(as_text(*caps, "earth"), needs_map=False).scene.geography
    assert not geography.mapped
    assert pairs(geography.caps()) == by_haversine(*caps)


def test_north_is_up_and_the_map_leads_back(read):
    scene = read("lon,lat,r\n179.9,60,10\n-179.9,60,10\n180,60.1,10\n").scene
    x, y = scene.disks.x, scene.disks.y
    assert x[1] - x[0] == pytest.approx(11_119.5, rel=1e-4)
    assert y[2] > y[0]
    assert scene.geography.to_lonlat(*scene.geography.to_plane(-170, 55)) == pytest.approx(
        (-170, 55)
    )
