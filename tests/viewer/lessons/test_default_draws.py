import pytest

from algorithms import Disks
from viewer.files.examples import EXAMPLES, example, random_scene
from viewer.scene import Scene, Settings
from viewer.views.facts import SceneFacts
from viewer.views.runs.recording import options_for
from viewer.views.runs.table import run_story
from viewer.views.story import Query


def chain(n):
    return Scene(Disks(range(n), [0] * n, [0.6] * n))


@pytest.mark.parametrize(
    ("scene", "draws"),
    [
        (example("two-crowds").scene, 46),  # of 62 edges
        (random_scene(2000, 0).scene, 20_000),
        (chain(10_001), 7500),
        (chain(2), 1),
        (chain(0), 1),
    ],
)
def test_by_default_fewer_edges_are_drawn_than_there_are(scene, draws):
    assert options_for(Settings("sample"), SceneFacts(scene)).samples == draws


def test_no_example_keeps_the_draws_of_an_old_file():
    assert not any(example(name).settings.draws_per_disk for name in EXAMPLES)


@pytest.mark.parametrize("name", ["two-crowds", "giant", "bookings"])
def test_the_default_draws_take_as_many_steps_as_ten_for_each_disk(name):
    facts = SceneFacts(example(name).scene)
    few, many = (
        run_story(facts, Settings("sample", draws_per_disk=k), Query()) for k in (None, 10)
    )
    assert few.chapters == many.chapters
    assert many.frame(0).values["draws"] == str(10 * facts.n) != few.frame(0).values["draws"]
