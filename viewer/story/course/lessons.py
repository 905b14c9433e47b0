"""Lessons: TOML files whose pages each set up the window and say what to look at."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from viewer.errors import FileError
from viewer.files import Loaded, load
from viewer.scene import ALGORITHMS, Settings
from viewer.story.assets import ASSETS
from viewer.story.examples import EXAMPLES, OPENING, example, random_scene
from viewer.story.views import VIEWS

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

FORMAT, VERSION = "densedisks-lesson", 1
MOST_BYTES, MOST_DISKS = 1_000_000, 10_000_000

_Rule = tuple[Callable[[Any], bool], str]
_TEXT: _Rule = lambda v: type(v) is str and bool(v.strip()), "some text"
_WHOLE: _Rule = lambda v: type(v) is int and v >= 0, "a whole number from 0 up"
_POSITIVE: _Rule = lambda v: type(v) is int and v > 0, "a whole number from 1 up"
_SWITCH: _Rule = lambda v: type(v) is bool, "true or false"
_KEYS: dict[str, _Rule] = {
    "text": _TEXT,
    "scene": _TEXT,
    "size": (lambda v: type(v) is int and 0 < v <= MOST_DISKS, f"from 1 to {MOST_DISKS:,}"),
    "algorithm": (lambda v: v in ALGORITHMS, f"one of {', '.join(ALGORITHMS)}"),
    "eps": (lambda v: type(v) is float and 0 < v < 1, "a number between 0 and 1"),
    "seed": _WHOLE,
    "psi": _POSITIVE,
    "samples": _POSITIVE,
    "provable": _SWITCH,
    "view": (lambda v: type(v) is str and v in VIEWS, f"one of {', '.join(VIEWS)}"),
    "disk": _WHOLE,
    "step": (lambda v: type(v) is int and v != 0, "a whole number from 1 up or from -1 down"),
    "predict": _SWITCH,
}
_CARRIED_OVER = ("scene", "size", "algorithm", "eps", "seed")


@dataclass(frozen=True)
class Page:
    text: str = ""
    scene: str = OPENING
    size: int = 100
    algorithm: str = "peel"
    eps: float = 0.5
    seed: int = 0
    psi: int | None = None
    samples: int | None = None
    provable: bool = False
    view: str = "run"
    disk: int | None = None
    step: int = 1
    predict: bool = False

    @property
    def settings(self) -> Settings:
        step = self.step - 1 if self.step > 0 else self.step
        sizes = self.provable, self.psi, self.samples
        return Settings(self.algorithm, self.eps, self.seed, step, *sizes)


@dataclass(frozen=True)
class Lesson:
    path: Path
    title: str
    pages: tuple[Page, ...]

    def scene_of(self, page: Page) -> Loaded:
        if page.scene == "random":
            return random_scene(page.size, seed=0)
        if page.scene in EXAMPLES:
            return example(page.scene)
        return load(self.path.parent / page.scene)


def course() -> list[Lesson]:
    return [read_lesson(path) for path in sorted((ASSETS / "lessons").glob("*.toml"))]


def read_lesson(path: Path) -> Lesson:
    """Raises FileError, naming the page and the key at fault."""
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
        if len(data) > MOST_BYTES:
            raise ValueError("a lesson cannot be larger than 1 MB")
        return _lesson(path, tomllib.loads(data.decode("utf-8-sig")))
    except OSError as error:
        raise FileError(f"{path}: cannot read it: {error.strerror}") from None
    except UnicodeDecodeError:
        raise FileError(f"{path}: a lesson must be saved as UTF-8 text") from None
    except RecursionError:
        raise FileError(f"{path}: it is nested too deeply") from None
    except ValueError as error:
        raise FileError(f"{path}: {error}") from None


def _lesson(path: Path, fields: dict[str, Any]) -> Lesson:
    version, tables = fields.get("version"), fields.get("page")
    if fields.get("format") != FORMAT or type(version) is not int:
        raise ValueError(f'a lesson begins with format = "{FORMAT}" and version = {VERSION}')
    if version > VERSION:
        raise ValueError(f"it has lesson format version {version}; update densedisks to open it")
    if not (isinstance(tables, list) and tables and all(isinstance(t, dict) for t in tables)):
        raise ValueError("a lesson needs at least one [[page]]")
    pages = [Page()]
    for number, table in enumerate(tables, 1):
        if fault := _fault(table, path.parent):
            raise ValueError(f"page {number}: {fault}")
        pages.append(Page(**{key: getattr(pages[-1], key) for key in _CARRIED_OVER} | table))
    return Lesson(path, str(fields.get("title", path.stem)), tuple(pages[1:]))


def _fault(table: dict[str, Any], folder: Path) -> str | None:
    for key, value in {"text": "", **table}.items():
        if key not in _KEYS:
            return f"{key} is no key of a page; the keys are {', '.join(_KEYS)}"
        holds, wanted = _KEYS[key]
        if not holds(value):
            return f"{key} is {value!r}, but must be {wanted}"
    scene = table.get("scene", "random")
    if scene not in ("random", *EXAMPLES) and not (folder / scene).is_file():
        return f"the scene {scene!r} is neither an example nor a file beside the lesson"
    return None
