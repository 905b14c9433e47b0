"""Each example shows what its line says."""

import numpy as np
import pytest

from algorithms import densest, trace
from algorithms.paper.peeling import Pass
from viewer.files.examples import EXAMPLES, example, random_scene
from viewer.scene import Settings
from viewer.views.facts import SceneFacts
from viewer.views.inside.depth import depth_story
from viewer.views.story import Query


def disks(name):
    return example(name).scene.disks


@pytest.mark.parametrize("name", EXAMPLES)
def test_it_opens_with_its_line(name):
    assert EXAMPLES[name][1] in example(name).notes[0]


def test_figure_1():
    scene, best = example("figure-1").scene, densest(disks("figure-1"))
    assert ([scene.label(i) for i in best.members], best.edges) == (list("abcd"), 5)
    assert SceneFacts(scene).graph.edges == 6


def test_the_crowd_beats_the_clique():
    graph, best = (
        SceneFacts(example("clique-and-crowd").scene).graph,
        densest(disks("clique-and-crowd")),
    )
    assert graph.among(np.arange(45) < 8).edges == 28
    assert (best.members.tolist(), best.edges) == (list(range(8, 45)), 162)


def test_peeling_misses_what_sampling_finds():
    scene, draws = disks("peeling-misses"), example("peeling-misses").settings.samples
    best = densest(scene)
    assert not set(densest(scene, "peel", eps=0.5).members) & set(best.members)
    found = [densest(scene, "sample", eps=0.5, seed=s, psi=32, samples=draws) for s in range(8)]
    assert found[0].density == best.density
    assert min(each.density for each in found) > 0.97 * best.density


def test_the_giant_has_the_highest_degree_and_is_left_out():
    degrees = SceneFacts(example("giant").scene).graph.degrees()
    assert degrees[0] > 3 * degrees[1:].max()
    assert 0 not in densest(disks("giant")).members


def test_the_cascade_drops_one_disk_at_a_time():
    passes = [step for step in trace(disks("cascade"), "peel", eps=0.5) if isinstance(step, Pass)]
    assert [int(step.low.sum()) for step in passes[-21:]] == [1] * 20 + [0]


def test_the_cities_crowd_on_the_ruhr():
    scene = example("cities").scene
    assert {"Essen", "Düsseldorf"} <= set(scene.labels[densest(scene.disks).members])


@pytest.mark.parametrize(
    ("name", "densest_ones", "deepest_x"),
    [("lattice", range(12), (22, 66)), ("bookings", range(11, 28), (9.3 * 3600, 9.6 * 3600))],
)
def test_the_densest_boxes_and_intervals_are_not_the_deepest(name, densest_ones, deepest_x):
    assert densest(disks(name), "exact").members.tolist() == list(densest_ones)
    story = depth_story(SceneFacts(example(name).scene), Settings(), Query())
    assert deepest_x[0] < story.frame(0).background.x < deepest_x[1]


def test_a_random_scene_depends_on_its_seed_alone():
    first, again, other = (random_scene(50, seed).scene.disks.x.tolist() for seed in (1, 1, 2))
    assert len(first) == 50
    assert first == again != other
