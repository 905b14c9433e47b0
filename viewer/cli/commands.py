"""What each command does. Each returns the exit status."""

import inspect
import sys
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace

from algorithms import Result, trace
from algorithms.progress import Cancelled
from algorithms.steps import Step
from viewer import system
from viewer.cli import output
from viewer.cli.progress import progress_bar
from viewer.errors import FileError
from viewer.files import Loaded, ReadOptions, check_answer_path, load, write_answer
from viewer.scene import shapes_of

INTERRUPTED = 130
_SOLVING = ("algorithm", "eps", "seed", "delta", "psi", "samples")


def solve(arguments: Namespace) -> int:
    return _solve(_load(arguments, needs_map=False), arguments)


def export(arguments: Namespace) -> int:
    loaded = _load(arguments)
    loaded.scene.protect_source(arguments.out)
    if problem := system.libraries_problem(windowed=False):
        raise FileError(problem)
    from viewer.export import export_file

    output.print_reading(loaded)
    chosen = {name: getattr(arguments, name) for name in (*_SOLVING, "step", "provable", "theme")}
    with progress_bar():
        export_file(loaded, arguments.out, **chosen)
    print(f"Wrote {arguments.out}.")
    return 0


def open_window(arguments: Namespace) -> int:
    options = _read_options(arguments)
    problem = system.display_problem() or system.libraries_problem(windowed=True)
    if problem is None:
        from viewer.window.app import run

        return run(arguments.file, options)
    print(f"densedisks: {problem}\nHere is the answer without the window.", file=sys.stderr)
    if arguments.file:
        return solve(arguments)
    from viewer.story.examples import opening

    return _solve(Loaded(opening().scene, notes=("This is the opening example.",)), arguments)


def _read_options(arguments: Namespace) -> ReadOptions:
    names = "columns", "radius", "scale", "body", "crs", "encoding", "merge_duplicates", "decimal"
    given = {name: getattr(arguments, name) for name in names}
    return ReadOptions(where=tuple(arguments.where), **given)


def _load(arguments: Namespace, needs_map: bool = True) -> Loaded:
    with progress_bar():
        return load(arguments.file, replace(_read_options(arguments), needs_map=needs_map))


def _solve(loaded: Loaded, arguments: Namespace) -> int:
    given = vars(arguments)
    defaults = inspect.signature(trace).parameters
    run = {n: defaults[n].default if given.get(n) is None else given[n] for n in _SOLVING}
    if out := given.get("out"):
        check_answer_path(out, loaded.scene)
    if given.get("json"):
        output.print_warnings(loaded)
    else:
        output.print_reading(loaded)
    result, interrupted = _best(trace(shapes_of(loaded.scene), **run))
    if interrupted:
        print("densedisks: interrupted; this is the best answer so far", file=sys.stderr)
    try:
        if out:
            with progress_bar():
                write_answer(out, loaded.scene, result.members)
    finally:  # the answer may have taken long, so a full disk must not lose it
        if given.get("json"):
            output.print_json(loaded, result, run, interrupted)
        else:
            output.print_answer(loaded, result, run)
    if out and not given.get("json"):
        print(f"Wrote the members to {out}.")
    return INTERRUPTED if interrupted else 0


def _best(steps: Iterator[Step]) -> tuple[Result, bool]:
    """The result, or the best so far if Ctrl+C came first; and whether it did."""
    best = None
    try:
        with progress_bar():
            for step in steps:
                best = step if isinstance(step, Result) else getattr(step, "best", None) or best
    except (KeyboardInterrupt, Cancelled):
        if best is None:
            raise
        return best, True
    assert best is not None
    return best, False
