"""What is on the stage, as a show to export."""

from dataclasses import replace
from typing import Protocol

from viewer.export import Show, layouts
from viewer.export.show import page_for
from viewer.lessons import Lesson, Page
from viewer.lessons.marking import Reply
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


def show_of_view(course: OpenLesson) -> Show:
    """All the steps of the view on screen, under the lesson's words if they speak of it."""
    story = course.editor.director.player.story
    return _show(course, story) if story else show_of_frame(course)


def show_of_frame(course: OpenLesson) -> Show:
    """The frame on screen, even if it is a question of Predict or a sketch."""
    player = course.editor.director.player
    steps, step = ([*player.story.steps], player.step) if player.story else ([], 0)
    steps[step : step + 1] = [StoryStep.of(steps[step].chapter if steps else "", player.frame)]
    show = _show(course, Story(steps, is_slider=bool(player.story and player.story.is_slider)))
    return replace(show, slides=(replace(show.slides[step], reply=course.reply),))


def _show(course: OpenLesson, story: Story) -> Show:
    director, canvas, staging = course.editor.director, course.editor.canvas, course.staging
    scene, words = director.player.scene, None if course.strayed else course.page
    page = page_for(director.view, director.settings, director.query, staging.panels, words)
    page = replace(page, graph=staging.graph, framing=canvas.view.box)
    facts = director.facts if director.facts and director.facts.scene is scene else None
    title = director.player.frame.code.title or "densedisks"  # making another frame may be slow
    show = Show.of_story(facts or SceneFacts(scene), story, page, canvas.appearance.theme, title)
    if words is None:
        return show
    slides = tuple(replace(slide, place=course.place) for slide in show.slides)
    return replace(show, slides=slides, layout=layouts.PAGE)
