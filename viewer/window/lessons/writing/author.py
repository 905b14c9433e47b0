"""Joins the draft to the stage, which previews it and from which its pages are captured."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from viewer.lessons import Page
from viewer.scene import Scene
from viewer.views.panels import Panel, marks_in
from viewer.window.lessons.course import Course
from viewer.window.lessons.giving.presenter import Presenter
from viewer.window.lessons.writing.capture import (
    MAX_HELD,
    captured,
    named_scene,
    updated,
    with_run,
)
from viewer.window.lessons.writing.draft import NO_LESSON, Draft, LessonFiles, Revision
from viewer.window.storage.saving import DocumentFiles, Then
from viewer.window.widgets import ask, tell

_SCENE_AND_STEP_KEYS = ("scene", "size", "step", "until")


class Author(QObject):
    """Changes on the stage do not affect the draft until they are captured into a page."""

    changed = Signal()  # the editor may have opened or closed
    page_added = Signal()

    def __init__(self, course: Course, presenter: Presenter) -> None:
        super().__init__(course)
        self.course, self.presenter, self.window = course, presenter, course.files.window
        self.draft = Draft(self)
        self.files = LessonFiles(self.window, self.draft, course.files.memory)
        course.before_leaving = self._close
        course.turn_asked.connect(self.turn_to)
        self.draft.turned.connect(self._show_page)
        self.draft.revised.connect(self._show_revision)
        presenter.appearance.changed.connect(self._follow_presenting)

    @property
    def active_files(self) -> DocumentFiles:
        """The lesson's while one is being written, or else the scene's."""
        return self.files if self.draft.is_open else self.course.files

    @property
    def stage_differs(self) -> bool:
        page = self.draft.page
        return self.course.editing and (self.course.edited or updated(self.course, page) != page)

    def new_lesson(self) -> None:
        """Start a lesson whose first page is the view on the stage."""
        self.presenter.leave()
        self._close(self.add_view)

    def edit_shown_lesson(self) -> None:
        if lesson := self.course.lesson:
            self.files.open(lesson.path, self.course.number)

    def add_view(self) -> None:
        """Add the stage's view as a page after the current one, or as a new lesson's first."""
        self.presenter.leave()
        self._confirm_scene_file(self._add_view)

    def update_page(self) -> None:
        self._confirm_scene_file(self._update_page)

    def revert(self) -> None:
        """Put the stage back as the page has it."""
        document = self.course.document
        document.scratch = document.path is None  # a scene with a file still prompts to save
        self.course.reset()

    def revise(self, page: Page, typing: Hashable = None) -> None:
        """Replace the current page. If its scene or steps change, it adopts the stage's run."""
        old = self.draft.page
        if any(getattr(page, key) != getattr(old, key) for key in _SCENE_AND_STEP_KEYS):
            page = with_run(self.course, page)
        revise = partial(self.draft.revise, page, typing=typing)
        same_scene = self.draft.lesson.scene_key(old) == self.draft.lesson.scene_key(page)
        revise() if same_scene else self.keep_disks(revise)

    def turn_to(self, number: int) -> None:
        if number != self.draft.number and 0 <= number < len(self.draft.lesson.pages):
            self.keep_disks(partial(self.draft.turn_to, number))

    def keep_disks(self, then: Then) -> None:
        """Ask what to do with unsaved shapes, then call `then`, which replaces the scene."""
        document = self.course.document
        if not document.unsaved or document.path:
            self._confirm_scene_file(then)
            return

        def keep() -> None:
            if taken := self._with_stage_scene(self.draft.page):
                self.draft.revise(*taken)
                then()

        def discard() -> None:
            self.revert()
            then()

        text = f"The shapes on the stage are not those of page {self.draft.number + 1}."
        ask(self.window, text, {"Put them on the page": keep, "Discard": discard, "Cancel": None})

    def _add_view(self) -> None:
        course, draft = self.course, self.draft
        last = draft.page  # its text is not copied to the new page
        page = Page(
            size=last.size,
            view=last.view,
            algorithm=last.algorithm,
            framing=last.framing,
            tool=last.tool,
        )
        page = captured(course, page)
        if not course.page:  # a first page has the picture as it looks now, without the cards
            page = replace(page, panels=page.panels & marks_in(course.player.frame))
        if course.player.story and course.player.story.is_slider:  # such a view needs these
            page = replace(page, panels=page.panels | {Panel.STEPS, Panel.CHART})
        if not (taken := self._with_stage_scene(page)):
            return
        if draft.is_open:
            draft.add(*taken)
        else:
            page, scene = taken
            scenes = {} if scene is None else {page.scene: scene}
            lesson = replace(NO_LESSON, pages=(page,), scenes=scenes)
            draft.open(Revision(lesson, 0), lesson.title, saved=False)
        self.page_added.emit()

    def _update_page(self) -> None:
        if taken := self._with_stage_scene(updated(self.course, self.draft.page)):
            self.draft.revise(*taken)
            # If an example was opened again, the page's scene has not changed.
            if self.course.edited:
                self.course.reset()

    def _confirm_scene_file(self, then: Then) -> None:
        """Call `then`, after asking to save or discard changes to a scene that has a file."""
        document = self.course.document

        def settled() -> None:
            document.scratch = True
            then()

        if document.path and document.unsaved:
            self.course.files.keep_work(settled)
        else:
            then()

    def _with_stage_scene(self, page: Page) -> tuple[Page, Scene | None] | None:
        """The page with the stage's scene, and that scene if it is new to the lesson."""
        self.course.editor.end_gesture()
        document, (name, scene) = self.course.document, named_scene(self.course, self.draft.lesson)
        if scene is not None and len(scene) > MAX_HELD:
            most = scene.kind.noun.count(MAX_HELD)
            tell(self.window, f"A lesson's scene has at most {most}, and this has {len(scene):,}.")
            return None
        if document.unsaved:  # from now on it is saved with the lesson
            document.scratch = True
        return replace(page, scene=name), scene

    def _close(self, then: Then) -> None:
        """Close the draft, then call `then`. In Present, only return to the editor."""

        def closed() -> None:
            self.draft.close()
            then()

        if not self.draft.is_open:
            then()
        elif not self.presenter.leave():
            self.keep_disks(partial(self.files.keep_work, closed))

    def _show_page(self) -> None:
        self.course.editing = self.draft.is_open and not self.presenter.appearance.presenting
        if self.draft.is_open:
            self.course.start(self.draft.lesson, self.draft.number)
        self.changed.emit()

    def _show_revision(self) -> None:
        if self.course.lesson and self.course.number == self.draft.number:
            self.course.revise(self.draft.lesson)
        else:
            self._show_page()

    def _follow_presenting(self) -> None:
        """Present is a rehearsal, and the editor comes back at the page where it ended."""
        presenting = self.presenter.appearance.presenting
        if not self.draft.is_open or self.course.editing != presenting:
            return
        self.course.editing = not presenting
        self.changed.emit()
        if presenting:
            self.keep_disks(self._show_page)
        else:
            self.draft.turn_to(self.course.number)
