import numpy as np
import pytest

from algorithms import Disks, Intervals
from viewer.marks import Mark
from viewer.render.canvas.camera import Screen, camera_on
from viewer.render.canvas.detail import place
from viewer.render.canvas.names import NAME, NAMES
from viewer.render.labels import MATHS, label_width
from viewer.render.theme import THEMES
from viewer.scene import Scene
from viewer.views.sketch import sketch

pytestmark = pytest.mark.usefixtures("qapp")


def layers_of(scene):
    return place(sketch(scene), Screen(scene, camera_on(scene), 800, 600, THEMES["light"])).layers


def test_labels_keep_off_the_edges():
    x, y = [0, 0, 0, 15, -15], [0, 15, -15, 0, 0]
    layers = layers_of(Scene(Disks(x, y, [9] * 5), list("abcde")))
    ends = layers[Mark.LINE, "edges"].rows[:, :4]
    on_edges = np.linspace(ends[:, :2], ends[:, 2:], 200).reshape(-1, 2)
    assert len(ends) == 4 and list(layers[NAMES].texts) == list("abcde")
    for box in layers[NAMES].rows[:, :4]:
        assert not ((box[:2] <= on_edges) & (on_edges <= box[2:])).all(axis=1).any()


def test_an_interval_has_its_label_in_its_own_lane():
    layers = layers_of(Scene(Intervals([0, 1, 2], [9, 12, 8]), list("abc")))
    names, shapes = layers[NAMES].rows, layers[Mark.SHAPE, "shapes"].rows
    assert names[:, 1] + names[:, 3] == pytest.approx(shapes[:, 1] + shapes[:, 3])


def test_maths_is_measured_as_it_is_set_and_keeps_its_source():
    source = r"$\alpha_{\mathrm{max}} + \varepsilon + \vartheta$"
    names = layers_of(Scene(Disks([0], [0], [1]), [source]))[NAMES]
    assert list(names.texts) == [source]
    assert names.rows[0, 2] - names.rows[0, 0] < NAME.width(source) / 2


def test_prices_and_bad_maths_stay_as_typed():
    assert not MATHS.search("$5 to $10") and not MATHS.search("$5-$10")
    assert label_width(r"$\nope$", NAME) == NAME.width(r"$\nope$")
