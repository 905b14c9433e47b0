from viewer.files.examples import example
from viewer.lessons.values import MEANINGS, explained
from viewer.scene import ALGORITHMS, Settings
from viewer.views.facts import SceneFacts
from viewer.views.story import Query
from viewer.views.table import VIEWS
from viewer.wording import Noun


def test_the_values_that_have_a_meaning_are_those_of_the_views():
    facts = SceneFacts(example("two-crowds").scene)
    runs = [("run", Settings(name)) for name in ALGORITHMS]
    runs += [(view, Settings("sample")) for view in VIEWS]
    names = {"solves"}  # only after an edit of a large scene
    for view, settings in runs:
        story = VIEWS[view].build(facts, settings, Query()).finished()
        names.update(*(story.frame(step).values for step in range(len(story))))
    assert names == set(MEANINGS)


def test_they_are_listed_in_the_order_of_their_meanings():
    entries = explained({"m": "3", "n": "4"}, Noun("box", "boxes"))
    assert [*entries.values()] == ["Boxes in the scene\t{n} = 4", "Edges in the scene\t{m} = 3"]
