"""Taking a lesson: each page sets up the live window, and a clicker walks through them all."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from viewer.compiling import MAYBE_CROWDED, compile_ahead
from viewer.errors import FileError
from viewer.files import Loaded
from viewer.lessons import Lesson, Page, course, read_lesson
from viewer.marks.marks import Box
from viewer.render.canvas.camera import camera_on
from viewer.scene import Scene, Settings
from viewer.views.quiz import Reply
from viewer.views.story import Query
from viewer.views.table import RUN, VIEWS
from viewer.window.editing.editor import Editor
from viewer.window.models.display import DisplayOptions
from viewer.window.models.document import NOTHING
from viewer.window.models.quiz import Attempt
from viewer.window.storage.files import SceneFiles
from viewer.window.storage.saving import Then
from viewer.window.widgets import tell

QUICK_SCENE = 20_000  # up to this many disks are made synchronously, so a key acts at once
PAGES_AHEAD = 4  # start compiling when a large scene is at most this many pages ahead


@dataclass(frozen=True)
class _Visit:
    """The state of the stage, for going back to a page as it was left."""

    view: str
    settings: Settings
    query: Query
    graph: float
    attempt: Attempt | None
    edited: Scene | None = None

    @staticmethod
    def of(page: Page) -> "_Visit":
        attempt = Attempt(page.question) if page.question else None
        return _Visit(page.view, page.settings, Query(page.disk, page.psi), page.graph, attempt)


class Course(QObject):
    """The open lesson and its current page. If `short`, optional pages are skipped.

    While a lesson is being written, `editing` keeps it open whatever is done to the scene.
    """

    changed = Signal()
    turn_asked = Signal(int)  # while editing: the number of the page

    def __init__(
        self, parent: QObject, editor: Editor, files: SceneFiles, display_options: DisplayOptions
    ) -> None:
        super().__init__(parent)
        self.editor, self.files, self.display_options = editor, files, display_options
        self.runner, self.document = editor.runner, editor.document
        self.player, self.quiz = editor.runner.player, editor.quiz
        self.lesson: Lesson | None = None
        self.number, self.short, self.editing = 0, False, False
        self._visits: dict[tuple[Path, int], _Visit] = {}
        self._loaded: tuple[object, Loaded] | None = None  # the page's scene key, and its scene
        self._restore_user_state: Then = _do_nothing  # from before the lesson
        self.before_leaving: Callable[[Then], object] = lambda then: then()  # a hook that can veto
        files.lesson_asked.connect(self.open_file)
        self.document.opened.connect(self._leave_for_other_scene)
        self.document.edited.connect(self.changed)
        self.quiz.changed.connect(self.changed)

    @property
    def page(self) -> Page | None:
        return self.lesson.pages[self.number] if self.lesson else None

    @property
    def reply(self) -> Reply | None:
        """The reply to the page's question, if it has been answered."""
        return self.quiz.of_page.reply if self.quiz.of_page else None

    @property
    def all_pages(self) -> list[tuple[Lesson, int]]:
        """Every page as (lesson, number): of the whole course, if this lesson is part of it."""
        if self.lesson is None:
            return []
        is_part = not self.editing and any(part.path == self.lesson.path for part in course())
        parts = course() if is_part else [self.lesson]
        return [(part, number) for part in parts for number in range(len(part.pages))]

    @property
    def index(self) -> int:
        """The index of the current page in `all_pages`."""
        assert self.lesson
        here = self.lesson.path, self.number
        return [(part.path, number) for part, number in self.all_pages].index(here)

    @property
    def place(self) -> str:
        """The lesson's title and the page number, such as "3. Peeling · 4 of 6"."""
        if self.lesson is None:
            return ""
        visited = [*map(self._is_on_route, self.lesson.pages)]
        return f"{self.lesson.title} · {sum(visited[: self.number + 1])} of {sum(visited)}"

    @property
    def caption(self) -> str:
        return self.page.caption(self._clicker_steps(), self.player.step) if self.page else ""

    @property
    def edited(self) -> bool:
        """Whether the disks are no longer those of the page."""
        return bool(self._loaded and self.document.scene is not self._loaded[1].scene)

    @property
    def strayed(self) -> bool:
        """Whether the user has changed the view, algorithm or scene that the text describes."""
        is_specific = self.page is not None and self.page.scene_specific and not self.editing
        return self._shows_another_run or (is_specific and self.edited)

    @property
    def next_word(self) -> str:
        """The label of the button that calls `forward`."""
        if self.page is None or self._has_step(1):
            return "Next"
        if self.page.question and self.reply is None:
            return "Answer"
        return "Next" if self.neighbour(1) or self.editing else "Finish"

    def open_file(self, path: Path) -> None:
        try:
            self.open(read_lesson(path))
        except FileError as error:
            tell(self.files.window, str(error))

    def open(self, lesson: Lesson, number: int = 0, short: bool = False) -> None:
        self.before_leaving(partial(self.start, lesson, number, short))

    def start(self, lesson: Lesson, number: int = 0, short: bool = False) -> None:
        self.short, self._visits = short, {}
        self._open_page(lesson, number, afresh=True)

    def revise(self, lesson: Lesson) -> None:
        """Show the same page of a changed lesson. What has not changed stays as it is."""
        old, page = self.page, lesson.pages[self.number]
        if not (self.lesson and old) or self.lesson.scene_key(old) != lesson.scene_key(page):
            self.start(lesson, self.number)
            return
        self.lesson = lesson
        changed = {key for key, value in vars(page).items() if value != getattr(old, key)}
        self._apply_page(page, _Visit.of(page), changed)

    def reset(self) -> None:
        if self.lesson:
            self._open_page(self.lesson, self.number, afresh=True)

    def leave(self) -> None:
        """Close the lesson, and give the user's own scene and view back."""
        self.before_leaving(partial(self._leave, self._restore_user_state))

    def take_tool(self) -> None:
        """Use the page's tool. The default is Select, or Point in Present except in a challenge."""
        if page := self.page:
            is_named = page.markdown and (page.tool or page.challenge)  # plain text names none
            points = self.editor.canvas.appearance.presenting and not is_named
            self.editor.use("Point" if points else (page.tool or "select").title())

    def forward(self) -> None:
        """The next step of the page, then the answer to its question, then the next page."""
        page = self.page
        if page is None or self._has_step(1):
            self.player.forward() if self._clicker_steps().step > 0 else self.player.back()
        elif page.question and self.reply is None:
            self.quiz.reveal()
        else:
            self.turn(1)

    def back(self) -> None:
        """Undoes `forward`."""
        if self.reply and self.reply.revealed:
            self.quiz.take_back()
        elif self.page is None or self._has_step(-1):
            self.player.back() if self._clicker_steps().step > 0 else self.player.forward()
        else:
            self.turn(-1)

    def turn(self, by: int) -> None:
        if target := self.neighbour(by):
            self.go_to(*target, as_left=by < 0)
        elif by > 0 and self.lesson and not self.editing:
            self.leave()

    def go_to(self, lesson: Lesson, number: int, as_left: bool = False) -> None:
        """Show a page from its start, or if `as_left`, as it was left (at its end if unvisited)."""
        if self.editing:
            self.turn_asked.emit(number)
        elif self.lesson:
            self._visits[self.lesson.path, self.number] = self._current_visit()
            page = lesson.pages[number]
            at_end = _Visit.of(replace(page, step=page.until or page.step))
            visit = self._visits.get((lesson.path, number), at_end) if as_left else None
            self._open_page(lesson, number, visit)

    def neighbour(self, by: int) -> tuple[Lesson, int] | None:
        """The next page (`by` = 1) or the previous one (−1), across the course's parts."""
        return next(iter(self._pages_towards(by)), None)

    def _pages_towards(self, by: int) -> list[tuple[Lesson, int]]:
        """The pages after (`by` = 1) or before (−1) this one, nearest first, less skipped ones."""
        if self.lesson is None:
            return []
        beyond = self.all_pages[self.index :: by][1:]
        return [(part, number) for part, number in beyond if self._is_on_route(part.pages[number])]

    @property
    def _shows_another_run(self) -> bool:
        page, runner = self.page, self.runner
        if page is None or not page.markdown or self.editing:
            return False
        if runner.view != page.view:
            return not VIEWS[page.view].algorithm  # such a view turns into RUN once it is shown
        return page.view == RUN and bool(runner.settings.algorithm != page.algorithm or runner.own)

    def _is_on_route(self, page: Page) -> bool:
        return not (self.short and page.optional)

    def _clicker_steps(self) -> range:
        """The steps that the clicker visits, in its order."""
        page, story = self.page, self.player.story
        if not (page and story and page.markdown) or self._shows_another_run:
            return range(len(story or ()))
        return page.steps(len(story), story.start)

    def _has_step(self, by: int) -> bool:
        if self.player.story is None:  # a page with several steps waits for its run
            return bool(self.page and self.page.until and self.runner.worker.job and by > 0)
        walk, step = self._clicker_steps(), self.player.step
        return (walk[-1] - step) * walk.step > 0 if by > 0 else (step - walk[0]) * walk.step > 0

    def _open_page(
        self, lesson: Lesson, number: int, visit: _Visit | None = None, afresh: bool = False
    ) -> None:
        """Open the page's scene. A plain-text lesson keeps the edits to a scene that stays."""
        page = lesson.pages[number]
        key, read = lesson.scene_key(page), partial(lesson.scene_of, page)
        arrive = partial(self._set_up, lesson, number, visit or _Visit.of(page))

        def opened(loaded: Loaded) -> None:
            if self.lesson is None:
                self._restore_user_state = self._save_user_state()
            self._loaded, self.runner.program = (key, loaded), None
            self.document.open(loaded, Path(page.scene).name)
            arrive()

        if self._loaded == (key, self.document.loaded):
            stays = not self.edited or not (page.markdown or afresh)
            arrive() if stays else self.files.keep_work(partial(opened, self.document.loaded))
        elif lesson.needs_file(page) or _known_size(lesson, number) > QUICK_SCENE:
            self.files.make(read, opened)
        else:
            self.files.keep_work(lambda: opened(read()))

    def _set_up(self, lesson: Lesson, number: int, visit: _Visit) -> None:
        page = lesson.pages[number]
        self.runner.program = None
        if visit.edited is not None:
            self.document.edit(visit.edited)
        self.player.play(False)
        self.player.suspend(self.player.place)  # so the page is not laid out for the old run
        self.lesson, self.number = lesson, number
        self.player.limits = self._limits
        self.document.scratch = not self.editing
        self.document.select(NOTHING)
        self._apply_page(page, visit, set(vars(page)))
        coming = self._pages_towards(1)[:PAGES_AHEAD]
        if any(_known_size(*each) > MAYBE_CROWDED for each in coming):
            compile_ahead()

    def _apply_page(self, page: Page, visit: _Visit, keys: set[str]) -> None:
        """Apply the page's settings that are named in `keys` to the window."""
        if "predict" in keys:
            self.quiz.switch(page.predict)
        if keys & {"panels", "graph"}:
            self.display_options.show(page.panels, visit.graph)
        if keys & {"view", "disk", *vars(page.settings)}:
            self.runner.look(visit.view, visit.query, visit.settings)
        if "tool" in keys:  # after the view, which may choose a tool of its own
            self.take_tool()
        self.quiz.pose(visit.attempt, is_preview=self.editing)
        if "framing" in keys:
            self._set_framing(page.framing)

    def _set_framing(self, framing: Box | None) -> None:
        self.editor.canvas.frame_by(camera_on(self.document.scene, framing).view)

    def _current_visit(self) -> _Visit:
        runner = self.runner
        scene = self.document.version.scene if self.edited else None
        settings = replace(runner.settings, step=self.player.step)
        graph, attempt = self.display_options.graph, self.quiz.of_page
        return _Visit(runner.view, settings, runner.query, graph, attempt, scene)

    def _save_user_state(self) -> Then:
        """A function that brings back the scene and the view that are on the stage now."""
        reopen, left, program = self.document.reopener(), self._current_visit(), self.runner.program
        canvas, predicts = self.editor.canvas, self.quiz.on
        box = canvas.view.box if canvas.is_moved else None  # opening it fits the scene

        def restore() -> None:
            reopen()
            self.runner.program = program
            self.runner.look(left.view, left.query, left.settings)
            self.display_options.set_graph(left.graph)
            self.quiz.switch(predicts)
            if box:
                self._set_framing(box)

        return restore

    def _leave(self, then: Then) -> None:
        if self.lesson is None:
            return
        self.lesson, self._loaded, self.editing = None, None, False
        self._restore_user_state, self.player.limits = _do_nothing, None
        self.quiz.pose(None)
        self.quiz.switch(False)
        self.display_options.set_graph(0)
        self.display_options.show_chosen(self.runner.view)
        then()
        self.player.changed.emit()

    def _leave_for_other_scene(self) -> None:
        ours = self._loaded and self._loaded[1] is self.document.loaded
        if not (ours or self.editing):
            self.before_leaving(partial(self._leave, _do_nothing))

    def _limits(self, count: int) -> range:
        walk = self._clicker_steps()
        return range(count) if self.editing else range(min(walk), max(walk) + 1)


def _do_nothing() -> None:
    pass


def _known_size(lesson: Lesson, number: int) -> int:
    """How many disks a page has, or 0 if only reading its scene would tell."""
    page = lesson.pages[number]
    return max(page.size, len(lesson.scenes.get(page.scene, ())))
