"""Exports as the command line asks for them."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from viewer.errors import FileError
from viewer.export.deck import Deck, FigureStyle
from viewer.export.formats import FORMATS, export, format_of, start_qt
from viewer.files import Loaded, check_target
from viewer.lessons import Lesson, Page
from viewer.lessons.playing import with_view
from viewer.library.own import Program
from viewer.render.figure import POINTS_PER_CM
from viewer.render.theme import BLACK_AND_WHITE, THEMES
from viewer.scene import Settings
from viewer.views.facts import SceneFacts
from viewer.views.panels import USUAL
from viewer.views.runs.own import own_run
from viewer.views.runs.recording import record_run
from viewer.views.runs.table import story_of
from viewer.views.story import Query, Story
from viewer.views.table import RUN, VIEWS

Span = tuple[int, int | None]  # the first and the last, counted from 1; None is the end
Written = tuple[list[Path], str]  # the files written, and the notice that a print figure omits
TIKZ_WIDTH = 12 * POINTS_PER_CM
_THEMES = THEMES | {"bw": BLACK_AND_WHITE}


@dataclass(frozen=True)
class ExportOptions:
    """The options common to all exports. Each has a flag of the same name."""

    step: int | None = None
    steps: Span | None = None
    theme: str = "light"
    style: FigureStyle = field(default_factory=FigureStyle)


def export_file(
    loaded: Loaded,
    out: Path,
    options: ExportOptions,
    view: str | None = None,
    delta: float | None = None,
    **chosen: Any,
) -> Written:
    """Export a view of a scene. `chosen` overrides its settings, except where a value is None."""
    _check(out, options)
    view, given = view or RUN, {k: value for k, value in chosen.items() if value is not None}
    if view not in VIEWS:
        raise ValueError(f"--view is {view!r}, but must be one of {', '.join(VIEWS)}")
    program = given.pop("algorithm") if isinstance(given.get("algorithm"), Program) else None
    settings, facts = replace(loaded.settings or Settings(), **given), SceneFacts(loaded.scene)
    query = Query(psi=given.get("psi"))
    if program:
        story = _own_story(facts, program, view)
    elif delta is None:
        story = VIEWS[view].build(facts, settings, query).finished()
    elif view == RUN:
        story = story_of(record_run(facts, settings, delta))
    else:
        raise ValueError("--delta applies only to --view run")
    start_qt()
    page = with_view(Page(panels=USUAL), view, settings, query)
    deck = Deck.of_story(facts, story, page, _THEMES[options.theme])
    return _export(deck, out, options, story.start)


def _own_story(facts: SceneFacts, program: Program, view: str) -> Story:
    if view != RUN:
        raise ValueError("an algorithm of your own applies only to --view run")
    run = own_run(facts, program)
    if run.outcome.fault:
        raise run.outcome.fault
    if run.outcome.stopped:
        raise ValueError(f"{program.file}: it yields more than {len(run.sets):,} sets to draw")
    return run.story()


def export_lesson(lesson: Lesson, out: Path, options: ExportOptions, pages: Span | None) -> Written:
    _check(out, options)
    chosen = _indices("--pages", pages or (1, None), len(lesson.pages), "the lesson has pages")
    start_qt()
    return _export(Deck.of_lesson(lesson, _THEMES[options.theme], chosen), out, options)


def _check(out: Path, options: ExportOptions) -> None:
    """Raise FileError now, rather than after a long run."""
    if not format_of(out).prints and options.style.width:
        suffixes = ", ".join(suffix for suffix, each in FORMATS.items() if each.prints)
        raise FileError(f"{out}: --width is for a figure, which is one of {suffixes}")
    check_target(out)


def _export(deck: Deck, out: Path, options: ExportOptions, start: int = 0) -> Written:
    count, suffix, has = len(deck.slides), out.suffix.lower(), "this export has steps"
    style = options.style
    if suffix == ".tex" and not style.width:
        style = replace(style, width=TIKZ_WIDTH)
    if style.picture or style.width:
        style = replace(style, without=style.without | {"chart"})
    steps = range(count - 1 if format_of(out).one_step or style.width else start, count)
    if options.steps:
        steps = _indices("--steps", options.steps, count, has)
    elif options.step:
        one = _indices("--step", (options.step, options.step), count, has)
        if suffix == ".html":
            deck, steps = replace(deck, start=one.start), range(count)
        else:
            steps = range(one.stop) if suffix in (".gif", ".mp4") else one
    deck = deck.cut(steps).styled(style)
    return export(deck, out, steps.start + 1), deck.notice


def _indices(flag: str, span: Span, count: int, has: str) -> range:
    first, last = span[0], span[1] or count
    if max(first, last) > count:
        raise ValueError(f"{flag} asks for {max(first, last)}, but {has} 1 to {count}")
    return range(first - 1, last)
