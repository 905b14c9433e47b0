"""A user's own algorithm: a generator that takes the shapes, and yields the set that it holds."""

import inspect
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from dataclasses import dataclass, replace
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from algorithms.arrays import Ints
from algorithms.paper.reporting import edges_among
from algorithms.progress import Cancelled
from algorithms.steps import Result, Step
from viewer.errors import FileError
from viewer.library.shapes import ShapeSet

OwnAlgorithm = Callable[[Any], Iterable[Any]]
NOTHING = Result(np.arange(0), 0, None, None)
_MODULE = "densedisks_own_algorithm"  # the file's `__name__`, so that its main block does not run


@dataclass(frozen=True, eq=False)
class Held(Step):
    """A set that the user's algorithm yielded, with its narration and its source line."""

    members: Ints
    edges: int
    sentence: str
    line: int | None

    @property
    def density(self) -> float:
        return self.edges / max(len(self.members), 1)


class Fault(ValueError):
    """What went wrong in a user's algorithm, and where."""

    def __init__(self, file: str, line: int | None, problem: str) -> None:
        super().__init__(file, line, problem)
        self.file, self.line, self.problem = file, line, problem

    def __str__(self) -> str:
        return f"{self.file}{f', line {self.line}' if self.line else ''}: {self.problem}"


def own_steps(algorithm: OwnAlgorithm, shapes: ShapeSet) -> Iterator[Step]:
    """Yield each of the algorithm's sets, then the densest (the first, in a tie) as a Result."""
    count_edges, best, run = _edge_counter(shapes), NOTHING, algorithm(shapes)
    code = getattr(run, "gi_code", None) or getattr(algorithm, "__code__", None)
    file = code.co_filename if code else "your algorithm"
    if not isinstance(run, Iterator):
        problem = "the algorithm must yield its sets, and not return them"
        raise Fault(file, code and code.co_firstlineno, problem)
    for yielded in run:
        line = _line_of(run, file)
        try:
            members, sentence = _members_and_sentence(yielded, len(shapes))
        except ValueError as error:
            raise Fault(file, line, str(error)) from None
        held = Held(members, count_edges(members), sentence, line)
        best = denser(best, held)
        yield held
    yield best


def denser(best: Result, held: Held) -> Result:
    """The denser of the two, or `best` in a tie. The result keeps the bound of `best`."""
    if held.edges * max(len(best.members), 1) > best.edges * len(held.members):
        return replace(best, members=held.members, edges=held.edges)
    return best


def _edge_counter(shapes: ShapeSet) -> Callable[[Ints], int]:
    objects = shapes._objects
    if objects.is_large:
        return lambda members: edges_among(objects, members)
    graph = objects.all_pairs()
    return lambda members: graph.among(np.bincount(members, minlength=graph.n) > 0).edges


def _line_of(run: Any, file: str) -> int | None:
    """The line at which the generator is suspended, following `yield from` within `file`."""
    line = None
    while (frame := getattr(run, "gi_frame", None)) and frame.f_code.co_filename == file:
        line, run = frame.f_lineno, run.gi_yieldfrom
    return line


def _members_and_sentence(yielded: Any, n: int) -> tuple[Ints, str]:
    """Check a yielded value, and return a sorted copy of its indices, and its sentence."""
    has_sentence = isinstance(yielded, tuple) and len(yielded) == 2 and isinstance(yielded[1], str)
    held, sentence = yielded if has_sentence else (yielded, "")
    members = None
    if isinstance(held, Iterable) and not isinstance(held, str):
        values = held if isinstance(held, np.ndarray) else list(held)
        with suppress(ValueError):
            members = np.asarray(values)
    if members is None or members.ndim != 1 or (len(members) and members.dtype.kind not in "iu"):
        is_mask = members is not None and members.dtype == bool
        advice = "; for a mask, yield numpy.flatnonzero(mask)" if is_mask else ""
        raise ValueError(f"yield a collection of indices, not {held!r:.60}{advice}")
    if len(wrong := members[(members < 0) | (members >= n)]):
        raise ValueError(f"it yielded {wrong[0]}, but the indices run from 0 to {n - 1}")
    return np.unique(members).astype(np.int64), sentence


@dataclass(frozen=True)
class Program:
    """An algorithm that can be sent to another process. Making one runs no code.

    It is the `source` of a file, or a `pickled` function whose source starts at `first_line`.
    """

    name: str
    file: str
    source: str
    first_line: int = 1
    pickled: bytes | None = None
    search_path: tuple[str, ...] = ()  # for its imports

    def __str__(self) -> str:
        return self.name

    @staticmethod
    def of_file(path: Path) -> "Program":
        try:
            source = decode_source(path.read_bytes())
        except OSError as error:
            raise FileError(f"{path}: cannot read it: {error.strerror}") from None
        except (SyntaxError, UnicodeError):
            raise FileError(f"{path}: it is not Python text in UTF-8") from None
        return Program(path.name, str(path), source, search_path=(str(path.absolute().parent),))

    @staticmethod
    def of_function(function: OwnAlgorithm) -> "Program":
        import cloudpickle  # unlike pickle, it can send a function that a notebook defined

        name, file, lines, first = getattr(function, "__name__", "algorithm"), "", [""], 1
        with suppress(OSError, TypeError):  # typed at a prompt, or no plain function
            file = inspect.getfile(inspect.unwrap(function))
            lines, first = inspect.getsourcelines(function)
        folders = tuple(str(Path(folder).absolute()) for folder in sys.path)
        return Program(name, file, "".join(lines), first, cloudpickle.dumps(function), folders)

    def steps(self, shapes: ShapeSet) -> Iterator[Step]:
        """Run it in this process. Its exceptions become Faults, and its prints go to stderr."""
        with self._running_user_code():
            steps = own_steps(self._function(), shapes)
        while True:
            with self._running_user_code():
                step = next(steps, None)
            if step is None:
                return
            yield step

    def _function(self) -> Any:
        sys.path.extend(folder for folder in self.search_path if folder not in sys.path)
        if self.pickled:
            import cloudpickle

            return cloudpickle.loads(self.pickled)
        module = sys.modules[_MODULE] = ModuleType(_MODULE)
        module.__file__ = self.file
        exec(compile(self.source, self.file, "exec"), vars(module))
        if not callable(function := getattr(module, "algorithm", None)):
            raise Fault(self.file, None, "it must define a function algorithm(shapes)")
        return function

    @contextmanager
    def _running_user_code(self) -> Iterator[None]:
        try:
            with redirect_stdout(sys.stderr):
                yield
        except (Fault, Cancelled):
            raise
        except (Exception, SystemExit) as error:
            frames = traceback.walk_tb(error.__traceback__)
            lines = [line for frame, line in frames if frame.f_code.co_filename == self.file]
            line, text = lines[-1] if lines else None, str(error)
            if isinstance(error, SyntaxError) and error.filename == self.file:
                line, text = error.lineno, error.msg
            problem = f"{type(error).__name__}: {text}".removesuffix(": ")
            raise Fault(self.file or self.name, line, problem) from error
