"""What each command does. Each returns the exit status."""

import os
import pickle
import sys
from argparse import Namespace
from collections import deque
from collections.abc import Iterable
from dataclasses import fields, replace
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from algorithms import Result, trace
from algorithms.progress import Cancelled
from algorithms.steps import Options, last_result
from viewer import system
from viewer.cli import output
from viewer.cli.output import progress_bar
from viewer.compiling import compile_ahead_for
from viewer.errors import FileError
from viewer.files import (
    Loaded,
    ReadOptions,
    check_answer_path,
    load,
    save_scene,
    warning_about,
    write_answer,
    write_regions,
)
from viewer.files.rows.checks import warnings_about
from viewer.files.rows.grouping import all_groups
from viewer.files.rows.notes import revised
from viewer.files.rows.totals import totals
from viewer.library.own import Fault, Program
from viewer.library.scoring import score_of, scored_steps, trial_scenes
from viewer.library.solving import ignored
from viewer.scene import Scene, Settings, shapes_of
from viewer.scene.regions import Region, find_regions
from viewer.scene.warnings import SceneWarning
from viewer.wording import counted, decimal, share

INTERRUPTED = 130
T = TypeVar("T")
_OPTIONS = tuple(field.name for field in fields(Options))


def solve(arguments: Namespace) -> int:
    return _solve(_load(arguments, needs_map=False), arguments)


def export(arguments: Namespace) -> int:
    _require_qt()
    from viewer.export import ExportOptions, FigureStyle, export_file, export_lesson
    from viewer.lessons import read_lesson

    without = frozenset(arguments.without)
    style = FigureStyle(arguments.picture, arguments.width, without)
    theme = "bw" if arguments.black_and_white else arguments.theme or "light"
    options = ExportOptions(arguments.step, arguments.steps, theme, style)
    chosen = {
        name: getattr(arguments, name) for name in ("algorithm", *_OPTIONS, "provable", "view")
    }
    if arguments.file.suffix.lower() == ".toml":
        given = [f"--{name}" for name, value in chosen.items() if value is not None]
        if given or _read_options(arguments) != ReadOptions():
            flags = " or ".join(given) or "options for reading a table"
            raise ValueError(f"a lesson's pages have their own settings, so it takes no {flags}")
        work = partial(export_lesson, read_lesson(arguments.file), pages=arguments.pages)
    elif arguments.pages:
        raise ValueError("--pages is for a lesson; for a run, use --steps")
    else:
        loaded = _load(arguments)
        output.print_reading(loaded)
        work = partial(export_file, loaded, **chosen)
    with progress_bar():
        (first, *others), notice = work(arguments.out, options)
    print(f"Wrote {first} to {others[-1]}." if others else f"Wrote {first}.")
    if notice:
        print(f"For the caption: {notice}", file=sys.stderr)
    return 0


def report(arguments: Namespace) -> int:
    _require_qt()
    from viewer.export.formats import start_qt
    from viewer.export.report import Report, ReportOptions, check_report_path, write_report

    loaded = _load(arguments)
    algorithm, search = _algorithm_and_options(arguments)
    loaded = revised(loaded, all_groups(loaded.scene))
    check_report_path(arguments.out)
    options = ReportOptions(arguments.title, arguments.noun, arguments.sum, arguments.breakdown)
    options.check(loaded.scene)
    output.print_reading(loaded)
    regions, interrupted = _regions(loaded.scene, algorithm, search, arguments)
    run = {"algorithm": algorithm, **vars(search), "separate": arguments.separate}
    output.print_warnings(warnings_about(loaded.scene, [region.result for region in regions]))
    start_qt()
    with progress_bar():
        write_report(Report(loaded, regions, arguments.file, run, options), arguments.out)
    print(f"Wrote {arguments.out}, with {counted(len(regions), 'region')}.")
    return INTERRUPTED if interrupted else 0


def score(arguments: Namespace) -> int:
    program, out, scores = Program.of_file(arguments.file), arguments.out, []
    if out and out.suffix.lower() != ".json":
        raise FileError(f"{out}: a scene is saved as .json")
    print(f"{'Scene':<34}{'Shapes':>7}{'Found':>9}{'Optimum':>9}{'Score':>8}")
    for title, loaded in trial_scenes():
        print(f"{title:<34}{len(loaded.scene):>7,}", end="", flush=True)
        try:
            result = last_result(scored_steps(program, loaded.scene))
        except Fault:
            print(flush=True)
            raise
        found, best = decimal(result.density), decimal(result.upper_bound or 0)
        print(f"{found:>9}{best:>9}{share(score_of(result), 1):>8}")
        scores.append((score_of(result), title, loaded))
    worst, title, loaded = min(scores, key=lambda each: each[0])
    mean = share(sum(each[0] for each in scores), len(scores))
    print(f"\nMean score: {mean}. Worst: {share(worst, 1)}, on {title}.", flush=True)
    if out:
        save_scene(out, loaded.scene, Settings())
        print(f"Wrote that scene to {out}.")
    elif problem := system.window_problem():
        print(f"densedisks: {problem} --out saves that scene.", file=sys.stderr)
    else:
        from viewer.window.app import run_on

        return run_on(loaded, title, program)
    return 0


def show_sent() -> int:
    """Open the window on the scene that `densedisks.show` sends through stdin."""
    with os.fdopen(0, "rb", closefd=False) as pipe:
        loaded, program, folder = pickle.load(pipe)
    os.chdir(folder)
    from viewer.window.app import run_on

    return run_on(loaded, "From Python", program)


def open_window(arguments: Namespace) -> int:
    options = _read_options(arguments)
    if (problem := system.window_problem()) is None:
        from viewer.window.app import run

        return run(arguments.file, options)
    print(f"densedisks: {problem}\nHere is the answer without the window.", file=sys.stderr)
    if arguments.file:
        return solve(arguments)
    from viewer.files.examples import opening

    return _solve(Loaded(opening().scene, notes=("This is the opening example.",)), arguments)


def _require_qt() -> None:
    if problem := system.libraries_problem(windowed=False):
        raise FileError(problem)


def _read_options(arguments: Namespace) -> ReadOptions:
    """Each ReadOptions field has a flag of the same name; export/report/command.py needs that."""
    names = {field.name for field in fields(ReadOptions)} - {"where", "needs_map"}
    given = {name: getattr(arguments, name) for name in names}
    return ReadOptions(where=tuple(arguments.where), **given)


def _load(arguments: Namespace, needs_map: bool = True) -> Loaded:
    compile_ahead_for(arguments.file)
    with progress_bar():
        return load(arguments.file, replace(_read_options(arguments), needs_map=needs_map))


def _algorithm_and_options(arguments: Namespace) -> tuple[Any, Options]:
    """Return the algorithm (a name or a `Program`) and its options. Warns of ignored ones."""
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    algorithm = given.get("algorithm", "auto")
    options = {name: given[name] for name in _OPTIONS if name in given}
    output.print_warnings(
        [f"{algorithm} ignores --{name}." for name in ignored(algorithm, options)]
    )
    return algorithm, Options(**options)


def _solve(loaded: Loaded, arguments: Namespace) -> int:
    scene, out, count = loaded.scene, arguments.out, arguments.regions
    if out:
        check_answer_path(out, scene, bool(count), arguments.outlines)
    sums = totals(scene, arguments.sum)
    output.print_reading(loaded, notes=not arguments.json)
    algorithm, options = _algorithm_and_options(arguments)
    result, regions, interrupted = None, list[Region](), False
    if arguments.json or not count:  # the JSON describes the densest subset, even with --regions
        result, interrupted = _densest(scene, algorithm, options)
    if count and not interrupted:
        regions, interrupted = _regions(scene, algorithm, options, arguments)
    answers = [region.result for region in regions] or ([result] if result else [])
    warnings = warnings_about(scene, answers)
    if out and (warning := warning_about(out, scene)):
        warnings += (SceneWarning(warning),)
    output.print_warnings(warnings)
    loaded = replace(loaded, warnings=loaded.warnings + warnings)
    try:
        with progress_bar():
            if out and count:
                extras = {"outlines": arguments.outlines, "all_rows": arguments.all_rows}
                write_regions(out, scene, regions, totals=sums, **extras)
            elif out and result:
                write_answer(out, scene, result.members)
    finally:  # the answer may have taken long, so a full disk must not lose it
        if result is None:
            ran_out = len(regions) < count and not interrupted
            output.print_regions(scene, regions, algorithm, ran_out, sums, arguments.separate)
        elif arguments.json:
            listed = regions if count else None
            output.print_json(loaded, result, algorithm, interrupted, listed, sums)
        else:
            output.print_answer(scene, result, algorithm, sums)
    if out and not arguments.json:
        print(f"Wrote {'all the rows' if arguments.all_rows else 'the members'} to {out}.")
    return INTERRUPTED if interrupted else 0


def _densest(scene: Scene, algorithm: str | Program, options: Options) -> tuple[Result, bool]:
    """Return (result, interrupted). After Ctrl+C, the result is the best one so far."""
    if isinstance(algorithm, Program):
        steps = scored_steps(algorithm, scene)
    else:
        steps = trace(shapes_of(scene), algorithm, **vars(options))
    answers = (step if isinstance(step, Result) else getattr(step, "best", None) for step in steps)
    [best], interrupted = _collect(filter(None, answers), "this is the best answer", most=1)
    return best, interrupted


def _regions(
    scene: Scene, algorithm: str, options: Options, arguments: Namespace
) -> tuple[list[Region], bool]:
    regions = find_regions(scene, algorithm, options, arguments.separate)
    return _collect(
        islice(regions, min(arguments.regions, len(scene))), "these are the regions found"
    )


def _collect(found: Iterable[T], what: str, most: int | None = None) -> tuple[list[T], bool]:
    """Consume `found` until it ends or Ctrl+C. Returns (its last `most` items, interrupted)."""
    kept = deque[T](maxlen=most)
    try:
        with progress_bar():
            kept.extend(found)
    except (KeyboardInterrupt, Cancelled):
        if not kept:
            raise
        print(f"densedisks: interrupted; {what} so far", file=sys.stderr)
        return list(kept), True
    return list(kept), False
