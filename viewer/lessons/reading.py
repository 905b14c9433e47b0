"""Reading a lesson file of any version."""

import json
import sys
from collections.abc import Collection
from dataclasses import replace
from functools import cache
from pathlib import Path, PureWindowsPath
from typing import Any, TypeVar

from viewer.bundled import ASSETS
from viewer.errors import FileError
from viewer.files.formats import scenefile
from viewer.lessons import keys
from viewer.lessons.faults import page_faults
from viewer.lessons.keys import LESSON_FORMAT, LESSON_VERSION, checked
from viewer.lessons.lesson import Challenge, Lesson, Page
from viewer.scene import Scene
from viewer.scene.settings import DRAWS_PER_DISK
from viewer.views.panels import USUAL
from viewer.views.quiz import Choice, Question

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

Table = dict[str, Any]
Record = TypeVar("Record", Page, Question, Choice, Challenge)

_BLANK_PAGE_1 = Page(markdown=False, until=-1, panels=USUAL, tool="draw")


@cache
def course() -> list[Lesson]:
    """The bundled lessons, read as drafts to start faster: the tests check them for faults."""
    paths = sorted((ASSETS / "lessons").glob("*.toml"))
    return [read_lesson(path, draft=True) for path in paths]


def read_lesson(path: Path, draft: bool = False) -> Lesson:
    """Raises FileError, naming the page and the key at fault.

    A draft may have faults, such as bad LaTeX, so that the editor can open it.
    """
    most_bytes = keys.MAX_MEGABYTES * 10**6
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
        if len(data) > most_bytes:
            raise ValueError(f"a lesson cannot be larger than {keys.MAX_MEGABYTES} MB")
        return _lesson(path, tomllib.loads(data.decode("utf-8-sig")), draft)
    except OSError as error:
        raise FileError(f"{path}: cannot read it: {error.strerror}") from None
    except UnicodeDecodeError:
        raise FileError(f"{path}: a lesson must be saved as UTF-8 text") from None
    except RecursionError:
        raise FileError(f"{path}: it is nested too deeply") from None
    except ValueError as error:
        raise FileError(f"{path}: {error}") from None


def _lesson(path: Path, fields: Table, draft: bool) -> Lesson:
    version, tables = _version(fields), fields.get("page")
    if not (isinstance(tables, list) and tables and all(isinstance(t, dict) for t in tables)):
        raise ValueError("a lesson needs at least one [[page]]")
    held = checked(fields, keys.LESSON_KEYS, "a lesson").get("scenes", {}) if version > 1 else {}
    scenes = {name: _scene(name, table) for name, table in held.items()}
    lesson = Lesson(path, str(fields.get("title", path.stem)), (), scenes, version > 2)
    pages = [Page()]
    for number, table in enumerate(tables, 1):
        carried = {key: getattr(pages[-1], key) for key in keys.CARRIED_OVER}
        try:
            page = _page(carried | table, version)
            _check_scene_exists(lesson, page)
            if not draft and (fault := next(page_faults(lesson, page), None)):
                raise ValueError(fault)
        except ValueError as error:
            raise ValueError(f"page {number}: {error}") from None
        pages.append(page)
    return replace(lesson, pages=tuple(pages[1:]))


def _version(fields: Table) -> int:
    version = fields.get("version")
    if fields.get("format") != LESSON_FORMAT or type(version) is not int:
        head = f'format = "{LESSON_FORMAT}" and version = {LESSON_VERSION}'
        raise ValueError(f"a lesson begins with {head}")
    if version > LESSON_VERSION:
        raise ValueError(f"it has lesson format version {version}; update densedisks to open it")
    return version


def _page(table: Table, version: int) -> Page:
    owner = f"a page in version {version}"
    blank = Page() if version > 1 else _BLANK_PAGE_1
    page = _record(blank, table, keys.page_keys(version), owner)
    if version < 2 and not page.text.strip():
        raise ValueError(f"text is {page.text!r}, but must be some text")
    if version < 3 and page.samples is None:
        page = replace(page, draws_per_disk=DRAWS_PER_DISK)
    if "question" in table:
        page = replace(page, question=_question(table["question"]))
    if "challenge" in table:
        part = _record(Challenge(), table["challenge"], (), "a challenge", "challenge.")
        page = replace(page, challenge=part)
    return page


def _question(table: Table) -> Question:
    kinds = [key for key in keys.QUESTION_KINDS if key in table]
    if len(kinds) != 1:
        raise ValueError(f"question must have just one of {', '.join(keys.QUESTION_KINDS)}")
    (kind,) = kinds
    own_keys = "prompt", "if_right", "if_wrong", kind, *keys.QUESTION_KINDS[kind]
    question = _record(Question(), table, own_keys, f"a question with {kind}", "question.")
    choices = (
        _record(Choice(), choice, (), "a choice", f"question.choices[{i}].")
        for i, choice in enumerate(table.get("choices", ()), 1)
    )
    return replace(question, choices=tuple(choices))


def _record(
    blank: Record, table: Table, own_keys: Collection[str], owner: str, prefix: str = ""
) -> Record:
    """A copy of `blank` with the table's values. Empty `own_keys` allows all of its fields."""
    checked(table, own_keys or vars(blank), owner, prefix)
    return replace(blank, **{key: keys.RULES[key].convert(value) for key, value in table.items()})


def _scene(name: str, table: Table) -> Scene:
    """Read an embedded scene with the scene file's reader, whose keys include these."""
    # Skip "disks": its rule is for a question's list of indices, and these are rows of numbers.
    rest = {key: value for key, value in table.items() if key != "disks"}
    checked(rest, keys.SCENE_KEYS, "a scene", f"scenes.{name}.")
    try:
        return scenefile.read_scene(json.dumps({"version": 2} | table, default=str)).scene
    except (FileError, ValueError) as error:
        raise ValueError(f"scenes.{name}: {error}") from None


def _check_scene_exists(lesson: Lesson, page: Page) -> None:
    if not lesson.needs_file(page):
        return
    # On Windows, merely looking for \\host\share would reach the network.
    on_a_share = PureWindowsPath(page.scene).drive.startswith("\\\\")
    if on_a_share or not (lesson.path.parent / page.scene).is_file():
        raise ValueError(
            f"the scene {page.scene!r} is neither an example, nor held in the lesson, "
            "nor a file beside it"
        )
