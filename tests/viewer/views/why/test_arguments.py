"""What the arguments show over their whole sliders. The claims of single frames are in claims/."""

import re
from functools import partial

import numpy as np
import pytest

from algorithms import Disks, densest
from tests.viewer.views.claims.checking import Step, Truth
from tests.viewer.views.claims.steps import steps_of
from viewer.files.examples import example, random_scene
from viewer.marks import Role
from viewer.scene import Scene, Settings
from viewer.views.facts import SceneFacts
from viewer.views.sketch import sketch
from viewer.views.story import Query
from viewer.views.table import VIEWS
from viewer.views.why.graph import as_graph


def frames(scene, view):
    story = VIEWS[view].build(SceneFacts(scene), Settings(), Query()).finished()
    assert story.is_slider
    return [story.frame(step) for step in range(len(story))]


@pytest.mark.parametrize("seed", range(1, 14))
def test_the_band_is_tight_at_two_thresholds_and_the_lemma_ends_on_the_optimum(seed):
    bands = [step.frame.layer("bands") for step in steps_of("survivors", seed)]
    assert sum(np.isclose(band.to.x, 2 * band.at.x).item() for band in bands) == 2
    assert steps_of("lemma", seed)[-1].claim == "lemma.optimum"


def test_a_tenth_as_many_draws_as_edges_are_enough_for_the_crowded_example():
    scene = example("crowded").scene
    truth, best, errors = Truth(scene), densest(scene.disks, "exact").density, {}
    for frame in frames(scene, "enough"):
        draws = int(frame.values["draws"].replace(",", ""))
        found = truth.density(Step(frame, truth).having(Role.ANSWER, name="nodes"))
        assert (found >= 0.95 * best) == (draws >= 2400)
        assert len(frame.layer("edges").keys) == truth.m > 15_000
        errors[draws] = float(frame.values["error"])
    assert errors[10_000] < errors[400] / 4


def test_the_edges_of_the_optimum_grow_and_its_draws_do_not():
    told = frames(random_scene(150, 0).scene, "draws")
    edges, draws = np.array([[meter.value for meter in frame.meters] for frame in told]).T
    assert edges[-1] > 10 * edges[0]
    assert 9 < draws.min() <= draws[-1] < draws[0]


def test_the_savings_come_in_drafts_and_are_kept():
    build = partial(VIEWS["savings"].build, SceneFacts(random_scene(20, 1).scene), Settings())
    first = build(Query())
    assert set(first.frame(0).words.values) == {"m", "listing"}
    for frame in first.finished().frame(0), build(Query()).frame(0):
        assert set(frame.words.values) == {"m", "listing", "sampling", "peeling"}
        assert frame.layer("Counted work crossings") is None


def test_no_centre_moves_while_its_disk_is_seen_and_the_edges_stay():
    scene = example("two-crowds").scene
    frame = sketch(scene)
    for amount in np.linspace(0, 1, 21):
        changed = as_graph(frame, scene, amount)
        assert changed.layer("edges") is frame.layer("edges")
        assert changed.scene is None or changed.layer("shapes").opacity == 0
    assert not np.allclose(changed.scene.disks.x, scene.disks.x, atol=1)
    assert scene.disks.x.min() - 1e-9 <= changed.scene.disks.x.min()


def test_a_large_scene_is_shown_by_a_part_and_says_so():
    frame = frames(random_scene(900, 0).scene, "edges")[0]
    assert len(frame.scene) == len(frame.layer("nodes").keys) == 200
    assert "200 of the 900 disks" in frame.notice


ODD_SCENES = {
    "empty": ([], [], []),
    "one": ([0], [0], [1]),
    "apart": ([0, 9], [0, 0], [1, 1]),
    "one edge": ([0, 1], [0, 0], [1, 1]),
    "identical": ([0] * 4, [0] * 4, [1] * 4),
    "points": ([0, 0, 1], [0, 0, 1], [0, 0, 0]),
}


@pytest.mark.parametrize(
    "view", [name for name in VIEWS if ".why." in VIEWS[name].build.__module__]
)
@pytest.mark.parametrize("name", ODD_SCENES)
def test_an_odd_scene_is_told_or_refused_in_plain_words(name, view):
    try:
        assert all(frame.headline for frame in frames(Scene(Disks(*ODD_SCENES[name])), view))
    except ValueError as error:
        assert re.match("No two disks touch|Growing changes nothing", str(error))
