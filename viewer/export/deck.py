"""The slides to export. A run, or any other view, is treated as a one-page lesson with no text."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from pathlib import Path

from PySide6.QtCore import QSize

from algorithms import progress
from viewer.errors import FileError
from viewer.lessons import Lesson, Page
from viewer.lessons.playing import PlayedPage, play
from viewer.marks import Centres, Frame, Mark, Marks, Picture, Transition
from viewer.render.canvas.detail import MAX_OUTLINED
from viewer.render.figure import PrintFigure
from viewer.render.slide import Layout, Slide, paint_slide
from viewer.render.surface import Surface
from viewer.render.text import plain
from viewer.render.theme import Theme
from viewer.scene import Scene
from viewer.views.facts import SceneFacts
from viewer.views.panels import Panel, with_panels
from viewer.views.story import Story
from viewer.views.table import VIEWS

MAX_CIRCLES = 20_000  # in all the slides of a page; past that, disks look as they do on screen


@dataclass(frozen=True)
class FigureStyle:
    """A `width` in points asks for a print figure. `without` names what to omit: edges, panels."""

    picture: bool = False
    width: float | None = None
    without: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Deck:
    """A sequence of slides. `start` is the index of the one at which a web page opens.

    With a `width` in points, the deck is a print figure of its last slide. `without` names the
    parts that were removed from the slides.
    """

    lesson: Lesson
    slides: tuple[Slide, ...]
    theme: Theme
    layout: Layout
    start: int = 0
    width: float | None = None
    without: frozenset[str] = frozenset()

    @property
    def size(self) -> QSize:
        """In pixels."""
        return self._print_figure.size if self.width else self.layout.size

    @property
    def scale(self) -> float:
        """Points per pixel."""
        return self.width / self.size.width() if self.width else 72 / 96

    @property
    def notice(self) -> str:
        """A print figure's notice of departures from the paper. Other exports paint it instead."""
        notices = (slide.frame().notice for slide in self.slides if self.width)
        return plain(" ".join(dict.fromkeys(notices)))

    @cached_property
    def _print_figure(self) -> PrintFigure:
        assert self.width
        return PrintFigure(self.slides[-1], self.width, self.theme)

    @staticmethod
    def of_lesson(lesson: Lesson, theme: Theme, pages: range | None = None) -> "Deck":
        """Compute every page's run, which is slow. Raises FileError, naming the page."""
        pages, slides = pages or range(len(lesson.pages)), []
        for done, number in enumerate(pages):
            try:
                with progress.within(f"Working out page {number + 1}", done / len(pages)):
                    played = play(lesson, lesson.pages[number])
            except (ValueError, FileError) as error:
                raise FileError(f"{lesson.path}: page {number + 1}: {error}") from None
            place = f"{lesson.title} · {number + 1} of {len(lesson.pages)}"
            slides += [Slide(played, step, place) for step in played.steps]
            if played.page.question:
                slides.append(replace(slides[-1], reply=played.page.question.reveal(played.facts)))
        return Deck(lesson, tuple(slides), theme, Layout.PAGE)

    @staticmethod
    def of_story(
        facts: SceneFacts, story: Story, page: Page, theme: Theme, title: str = ""
    ) -> "Deck":
        """Every step of a finished story, with the page's panels and framing."""
        panels = page.panels | VIEWS[page.view].knobs
        page = replace(page, scene="shown", step=1, until=-1, panels=panels)
        story = story.with_frames(
            partial(with_panels, scene=facts.scene, panels=page.panels, graph=page.graph)
        )
        played = PlayedPage(page, facts, story, range(len(story)))
        lesson = Lesson(
            Path(), title or story.frame(0).code.title, (page,), {page.scene: facts.scene}
        )
        return Deck(lesson, tuple(Slide(played, s) for s in played.steps), theme, Layout.WINDOW)

    def cut(self, slides: range) -> "Deck":
        return replace(self, slides=self.slides[slides.start : slides.stop])

    def styled(self, style: FigureStyle) -> "Deck":
        """Apply the style. A bare picture or a print figure has no text or cards."""
        layout = Layout.PICTURE if style.picture or style.width else self.layout
        deck = replace(self, layout=layout, width=style.width, without=style.without)
        stripped = cache(deck.stripped)  # cached, so that a page's slides still share one object
        slides = tuple(replace(slide, played=stripped(slide.played)) for slide in self.slides)
        return replace(deck, slides=slides)

    def stripped(self, played: PlayedPage) -> PlayedPage:
        """The page without the parts that this deck leaves out."""
        change = partial(_strip_frame, scene=played.scene, parts=self.without)
        return replace(played, story=played.story.with_frames(change)) if self.without else played

    def figure(self) -> "Deck":
        """The last slide, without the window's cards."""
        layout = Layout.FIGURE if self.layout is Layout.WINDOW else self.layout
        return replace(self, slides=self.slides[-1:], layout=layout)

    def walk(self) -> Iterator[Slide]:
        """Yield the slides and report progress, which lets the export be cancelled."""
        for done, slide in enumerate(self.slides):
            progress.report("Exporting", done / len(self.slides))
            yield slide

    def paint(
        self, surface: Surface, slide: Slide | None = None, transition: Transition | None = None
    ) -> None:
        """Paint a slide: by default the last one, with no motion."""
        if self.width:
            self._print_figure.paint(surface)
        else:
            paint_slide(surface, slide or self.slides[-1], self.layout, self.theme, transition)

    def keeps_circles(self, played: PlayedPage) -> bool:
        """Whether the page's disks are few enough to be true circles on each of its slides."""
        n, slides = len(played.scene), sum(slide.played is played for slide in self.slides)
        return n <= MAX_OUTLINED or n * slides <= MAX_CIRCLES


def _strip_frame(frame: Frame, scene: Scene, parts: frozenset[str]) -> Frame:
    def edgeless(picture: Picture) -> dict[str, tuple[Marks, ...]]:
        return {"layers": tuple(marks for marks in picture.layers if not _is_edges(marks))}

    frame = frame.with_pictures(edgeless) if "edges" in parts else frame
    panels = frozenset(panel for panel in Panel if panel.value not in parts)
    return with_panels(frame, scene, panels, graph=0)


def _is_edges(marks: Marks) -> bool:
    return marks.kind == Mark.LINE and isinstance(marks.at, Centres)
