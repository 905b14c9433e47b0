"""What is on the stage, as a deck to export."""

from dataclasses import replace
from typing import Protocol

from viewer.export import Deck
from viewer.lessons import Lesson, Page
from viewer.lessons.marking import Reply
from viewer.lessons.playing import with_view
from viewer.render.slide import Layout
from viewer.views.facts import SceneFacts
from viewer.views.story import Story, StoryStep
from viewer.window.editing.editor import Editor
from viewer.window.models.staging import Staging


class OpenLesson(Protocol):
    """As much of the window's course as an export needs."""

    editor: Editor
    staging: Staging
    lesson: Lesson | None
    reply: Reply | None

    @property
    def page(self) -> Page | None: ...

    @property
    def place(self) -> str: ...

    @property
    def strayed(self) -> bool: ...


def deck_of_view(course: OpenLesson) -> Deck:
    """All the steps of the view on screen, under the lesson's words if they speak of it."""
    story = course.editor.director.player.story
    return _deck(course, story) if story else deck_of_frame(course)


def deck_of_frame(course: OpenLesson) -> Deck:
    """The frame on screen, even if it is a question of Predict or a sketch."""
    player = course.editor.director.player
    steps, step = ([*player.story.steps], player.step) if player.story else ([], 0)
    steps[step : step + 1] = [StoryStep.of(steps[step].chapter if steps else "", player.frame)]
    deck = _deck(course, Story(steps, is_slider=bool(player.story and player.story.is_slider)))
    return replace(deck, slides=(replace(deck.slides[step], reply=course.reply),))


def _deck(course: OpenLesson, story: Story) -> Deck:
    director, canvas, staging = course.editor.director, course.editor.canvas, course.staging
    scene, words = director.player.scene, None if course.strayed else course.page
    page = with_view(words or Page(), director.view, director.settings, director.query)
    page = replace(page, panels=staging.panels, graph=staging.graph, framing=canvas.view.box)
    facts = director.facts if director.facts and director.facts.scene is scene else None
    title = director.player.frame.code.title or "densedisks"  # making another frame may be slow
    deck = Deck.of_story(facts or SceneFacts(scene), story, page, canvas.appearance.theme, title)
    if words is None:
        return deck
    slides = tuple(replace(slide, place=course.place) for slide in deck.slides)
    return replace(deck, slides=slides, layout=Layout.PAGE)
