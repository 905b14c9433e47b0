"""Exporting what is on screen, in the formats of `viewer.export`, and the answer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from viewer.export import FORMATS, Deck, export, figure_image
from viewer.files import warning_about, write_answer
from viewer.lessons import Lesson, Page
from viewer.lessons.playing import with_view
from viewer.render.slide import Layout
from viewer.render.theme import BLACK_AND_WHITE, THEMES
from viewer.views.facts import SceneFacts
from viewer.views.panels import Panel
from viewer.views.story import Story, StoryStep
from viewer.window.dialogs.export import DataExport, ExportDialog, Request, Subject
from viewer.window.lessons.course import Course
from viewer.window.models.savable import Savable
from viewer.window.models.worker import Worker
from viewer.window.storage.saving import Then, suggested_name
from viewer.window.widgets import ask, tell
from viewer.wording import counted


class Exporting(QObject):
    """Runs one export at a time, in the background. Quit asks about one that is running."""

    def __init__(self, course: Course, draft: Savable) -> None:
        super().__init__(course)
        self.course, self.files, self.runner = course, course.files, course.runner
        self.draft, self.worker = draft, Worker(self)
        self._after_export: Then | None = None
        self._last: Request | None = None

    def at_risk(self) -> bool:
        return self.worker.job is not None

    def keep_work(self, then: Then) -> None:
        """Call `then`, which would end a running export, when the user allows it."""

        def wait() -> None:
            if self.at_risk():
                self._after_export = then
            else:  # it ended while the question was open
                then()

        if self.at_risk():
            answers = {"Finish it, then quit": wait, "Abandon it": then, "Cancel": None}
            ask(self.files.window, "An export is still running.", answers)
        else:
            then()

    def offer(self, data: Sequence[DataExport] = ()) -> None:
        """Open the export dialog. The first of any `data` is preselected; the answer comes last."""
        course, lesson, story = self.course, self._lesson(), self.course.player.story
        counts = {Subject.PAGES: len(lesson.pages)} if lesson else {}
        counts |= {Subject.FIGURE: 1, Subject.STEP: 1}
        if story and not story.improve:  # the story is final
            counts[Subject.STEPS] = len(story)
        # Capture the decks now, as playback may continue behind the dialog.
        deck_of = partial(_deck_of, _deck_of_frame(course), _deck_of_view(course), lesson)
        hidden = {panel.value for panel in Panel if panel not in course.display_options.panels}
        dialog = ExportDialog(
            self.files.window, counts, [*data, *self._answer_exports()], deck_of, hidden
        )
        if data:
            dialog.what.setCurrentText(data[0].title)
        elif self._last:
            dialog.restore(self._last)
        dialog.accepted.connect(partial(self._export, dialog, deck_of))
        dialog.open()

    def copy(self) -> None:
        def copied(image: QImage) -> None:
            QApplication.clipboard().setImage(image)
            self._report_done("The figure is on the clipboard.")

        if self._check_idle():
            draw = partial(figure_image, _deck_of_frame(self.course))
            self.worker.submit("Copying", draw, copied, self._failed)

    def write(
        self,
        suffix: str,
        kind: str,
        write: Callable[[Path], list[Path] | None],
        purpose: str = "",
        name: str = "",
    ) -> None:
        """Ask for a path, whose suggested name ends in `purpose`, and write there on the worker.

        `write` may return the files that it wrote in place of that one.
        """
        files = self.files
        suggestion = files.suggest(name or files.document.name, suffix, purpose)
        if self._check_idle() and (path := files.choose_target("Export", suffix, kind, suggestion)):

            def written(paths: list[Path] | None) -> None:
                first, *others = paths or [path]
                more = f" and {counted(len(others), 'more file')}" if others else ""
                if warning := warning_about(first, files.document.scene):
                    tell(files.window, warning)
                self._report_done(f"Wrote {first}{more}.")

            self.worker.submit("Exporting", partial(write, path), written, self._failed)

    def _lesson(self) -> Lesson | None:
        lesson = self.course.lesson
        if lesson and lesson is self.draft.content:  # it may have been named since it was opened
            named = lesson.path.parent / suggested_name(self.draft.name, ".toml")
            return replace(lesson, path=named)
        return lesson

    def _answer_exports(self) -> list[DataExport]:
        if not (answer := self.runner.answer):
            return []
        scene, members = self.runner.document.scene, answer.members
        formats = {".csv": "CSV"} | ({".geojson": "GeoJSON"} if scene.projection else {})
        holds = f"A row for each of the answer's {scene.kind.noun.count(len(members))}."
        write = partial(write_answer, scene=scene, members=members, for_excel=True)
        ask_and_write = partial(self.write, kind="The answer", write=write, purpose="answer")
        return [DataExport("The answer's rows", holds, formats, ask_and_write)]

    def _export(self, dialog: ExportDialog, deck_of: Callable[[Request], Deck]) -> None:
        if isinstance(dialog.subject, DataExport):
            dialog.subject.write(dialog.format.currentData())
            return
        self._last = request = dialog.request
        lesson = self._lesson() if request.subject is Subject.PAGES else None

        def write(path: Path) -> list[Path]:
            return export(deck_of(request), path, 1 if lesson else request.span.start + 1)

        name = (lesson.path.stem or lesson.title) if lesson else ""
        self.write(request.suffix, FORMATS[request.suffix].name, write, name=name)

    def _report_done(self, message: str) -> None:
        self.files.said.emit(message)
        then, self._after_export = self._after_export, None
        if then:
            then()

    def _failed(self, error: Exception) -> None:
        self._after_export = None
        self.files.failed(error)

    def _check_idle(self) -> bool:
        if self.worker.job:
            tell(self.files.window, "Another export is still running. Wait for it, or cancel it.")
        return self.worker.job is None


def _deck_of(frame: Deck, view: Deck, lesson: Lesson | None, request: Request) -> Deck:
    """The deck to export; slow for a lesson. A figure for print ignores the dark theme."""
    theme = THEMES["light"] if request.subject is Subject.FIGURE else view.theme
    if lesson and request.subject is Subject.PAGES:
        deck = Deck.of_lesson(lesson, theme, request.span)
    else:
        deck = view.cut(request.span) if request.subject is Subject.STEPS else frame
    theme = BLACK_AND_WHITE if request.black_and_white else theme
    return replace(deck, theme=theme).styled(request.style)


def _deck_of_view(course: Course) -> Deck:
    """All the steps of the view on screen, with the lesson page's text if it still applies."""
    story = course.player.story
    return _deck(course, story) if story else _deck_of_frame(course)


def _deck_of_frame(course: Course) -> Deck:
    """The frame on screen, even if it is a question of Predict or a sketch."""
    player = course.player
    steps, step = ([*player.story.steps], player.step) if player.story else ([], 0)
    steps[step : step + 1] = [StoryStep.of(steps[step].chapter if steps else "", player.frame)]
    deck = _deck(course, Story(steps, is_slider=bool(player.story and player.story.is_slider)))
    return replace(deck, slides=(replace(deck.slides[step], reply=course.reply),))


def _deck(course: Course, story: Story) -> Deck:
    runner, canvas, display_options = course.runner, course.editor.canvas, course.display_options
    scene = runner.player.scene
    words = None if course.strayed else course.page
    page = with_view(words or Page(), runner.view, runner.settings, runner.query)
    page = replace(
        page, panels=display_options.panels, graph=display_options.graph, framing=canvas.view.box
    )
    facts = runner.facts if runner.facts and runner.facts.scene is scene else None
    title = runner.player.frame.code.title or "densedisks"  # making another frame may be slow
    deck = Deck.of_story(facts or SceneFacts(scene), story, page, canvas.appearance.theme, title)
    if words is None:
        return deck
    slides = tuple(replace(slide, place=course.place) for slide in deck.slides)
    return replace(deck, slides=slides, layout=Layout.PAGE)
