from viewer.files.examples import example, random_scene
from viewer.lessons.values import MEANINGS, explained
from viewer.scene import ALGORITHMS, Settings
from viewer.views.facts import SceneFacts
from viewer.views.inside.following import MOST_LIVE, unedited
from viewer.views.table import VIEWS, Query, tell_view
from viewer.wording import Noun


def test_the_values_that_have_a_meaning_are_those_of_the_views():
    facts = SceneFacts(example("two-crowds").scene)
    runs = [("run", Settings(name)) for name in ALGORITHMS]
    runs += [(view, Settings("sample")) for view in VIEWS]
    names = set(unedited(random_scene(MOST_LIVE + 1, 0).scene, 0.5).values)
    for view, settings in runs:
        story = tell_view(facts, view, settings, Query()).story
        names.update(*(story.frame(step).values for step in range(len(story))))
    assert names == set(MEANINGS)


def test_they_are_listed_in_the_order_of_their_meanings():
    entries = explained({"m": "3", "n": "4"}, Noun("box", "boxes"))
    assert [*entries.values()] == ["Boxes in the scene\t{n} = 4", "Edges in the scene\t{m} = 3"]
