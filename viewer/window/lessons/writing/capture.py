"""Capturing the state of the stage into a page's fields."""

import math
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np

from viewer.files.examples import EXAMPLES, example
from viewer.lessons import Lesson, Page
from viewer.lessons.playing import with_view
from viewer.marks.marks import Box
from viewer.render.canvas.camera import camera_on
from viewer.render.viewport import Viewport
from viewer.scene import Scene
from viewer.views.table import RUN, VIEWS
from viewer.window.lessons.course import Course

MAX_HELD = 100_000  # disks in a scene that is put in a lesson


def with_run(course: Course, page: Page) -> Page:
    """The page with the stage's view, algorithm and sizes."""
    runner = course.runner
    staged = with_view(page, runner.view, runner.settings, runner.query)
    if staged.view == RUN and VIEWS[page.view].algorithm == staged.algorithm:  # a step of that run
        return replace(staged, view=page.view, algorithm=page.algorithm)
    return staged


def captured(course: Course, page: Page) -> Page:
    """The page with the stage's run, panels, step and framing. Its scene and words stay."""
    player, step = course.player, course.player.step
    return replace(
        with_run(course, page),
        # The last step is stored as −1, so it stays last if an edit changes the run's length.
        step=step if step < 0 else -1 if step and player.at_end else step + 1,
        panels=course.display_options.panels,
        framing=_framing(course, page),
        graph=course.display_options.graph,
        predict=course.quiz.on,
    )


def updated(course: Course, page: Page) -> Page:
    """As `captured`, but the page keeps its steps while the stage is at one of them."""
    staged, story = captured(course, page), course.player.story
    if staged.view != page.view:
        return replace(staged, until=None)
    walked = not story or course.player.step in page.steps(len(story), story.start)
    return replace(staged, step=page.step) if walked else staged


def named_scene(course: Course, lesson: Lesson) -> tuple[str, Scene | None]:
    """A name for the disks on the stage, and the scene itself if the lesson must now hold it."""
    document = course.document
    scene = document.version.scene
    if course.editing and course.page and not course.edited:
        return course.page.scene, None
    for name, (title, _) in EXAMPLES.items():
        if (
            document.name == title
            and name not in lesson.scenes
            and _same_scene(scene, example(name).scene)
        ):
            return name, None
    stem = Path(document.name).stem.lower().replace(" ", "-").rstrip("0123456789-")
    stem = "drawing" if stem in ("", "untitled") else stem
    names = (f"{stem}-{number}" for number in count(1))
    return next(name for name in names if name not in lesson.scenes and name not in EXAMPLES), scene


def _same_scene(one: Scene, other: Scene) -> bool:
    return (
        one.kind is other.kind
        and np.array_equal(one.columns(), other.columns())
        and one.label_places() == other.label_places()
        and all(one.label(i) == other.label(i) for i in range(len(one)))
    )


def _framing(course: Course, page: Page) -> Box | None:
    """The framing to store. A fitted view stays None ("fit all"), even after disks are drawn."""
    view, document = course.editor.canvas.view, course.document
    for framing in page.framing, None:
        for scene in document.loaded.scene, document.scene:
            other = camera_on(scene, framing).view(view.width, view.height)
            if _views_match(view, other):
                return framing
    left, low, right, high = map(_rounded_to_a_pixel, view.box, _edge_scales(view))
    return left, low, right, high


def _rounded_to_a_pixel(edge: float, scale: float) -> float:
    return round(float(edge), math.ceil(math.log10(scale)))


def _edge_scales(view: Viewport) -> Box:
    """Pixels per unit for each edge of the view's box. With lanes, y has a scale of its own."""
    return view.scale, view.y_scale, view.scale, view.y_scale


def _views_match(one: Viewport, other: Viewport) -> bool:
    return bool(np.max(np.abs(np.subtract(one.box, other.box)) * _edge_scales(one)) < 2)
