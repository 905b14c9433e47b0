"""Writing a lesson as one file, laid out as a person would write it.

TOML libraries put each number of a disk on a line of its own, and double LaTeX's backslashes.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import is_dataclass, replace
from pathlib import Path
from typing import Any

from viewer.errors import FileError
from viewer.files import atomic
from viewer.lessons import keys
from viewer.lessons.lesson import Lesson, Page
from viewer.scene import Scene
from viewer.views.panels import Panel

_NOT_LITERAL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]|'''|'\Z")


def write_lesson(path: Path, lesson: Lesson) -> None:
    """Write atomically, with every scene that is not bundled. Raises FileError."""
    data = "\n".join([*_lesson_lines(self_contained(lesson)), ""]).encode(errors="replace")
    if len(data) > keys.MAX_MEGABYTES * 10**6:
        raise FileError(
            f"{path}: its scenes make the lesson larger than {keys.MAX_MEGABYTES} MB; "
            "use smaller ones"
        )
    with atomic(path) as temporary:
        temporary.write_bytes(data)


def self_contained(lesson: Lesson) -> Lesson:
    """A copy of the lesson with scenes from other files embedded, and unused scenes dropped."""
    scenes = dict(lesson.scenes)
    for page in lesson.pages:
        if page.scene not in scenes and lesson.needs_file(page):
            scenes[page.scene] = lesson.scene_of(page).scene
    shown = {page.scene for page in lesson.pages}
    return replace(lesson, scenes={name: scenes[name] for name in scenes if name in shown})


def _lesson_lines(lesson: Lesson) -> Iterator[str]:
    yield f'format = "{keys.LESSON_FORMAT}"'
    yield f"version = {keys.LESSON_VERSION}"
    yield f"title = {_toml(lesson.title)}"
    for before, page in zip((Page(), *lesson.pages), lesson.pages, strict=False):
        implied = Page(**{key: getattr(before, key) for key in keys.CARRIED_OVER})
        yield from _table("[[page]]", page, implied)
    for name, scene in lesson.scenes.items():
        yield from _scene_lines(name, scene)


def _table(header: str, record: Any, implied: Any = None) -> Iterator[str]:
    """Yield a TOML table: the fields that differ from those of `implied`, then nested tables."""
    yield f"\n{header}"
    implied, inner = implied or type(record)(), []
    for key, value in vars(record).items():
        path = f"{header.strip('[]')}.{key}"
        if is_dataclass(value):
            inner.append((f"[{path}]", value))
        elif key == "choices" and value:
            inner += [(f"[[{path}]]", choice) for choice in value]
        # Always write the key that gives a question's kind, even when it has no choices yet.
        elif value != getattr(implied, key) or key == getattr(record, "kind", None):
            yield f"{key} = {_toml(value)}"
    for table in inner:
        yield from _table(*table)


def _scene_lines(name: str, scene: Scene) -> Iterator[str]:
    yield f"\n[scenes.{name if re.fullmatch(r'[A-Za-z0-9_-]+', name) else _quoted(name)}]"
    if caps := scene.geography:
        yield f"geography = {{ body = {_toml(caps.body)}, centre = {_toml(caps.centre)} }}"
    yield f"shape = {_toml(scene.kind.name)}"
    if scene.kind.open_ends:
        yield "open_ends = true"
    yield "disks = ["
    for i, disk in enumerate(zip(*(column.tolist() for column in scene.columns()), strict=True)):
        yield f"  {_toml((*disk, scene.label(i)) if scene.label(i) else disk)},"
    yield "]"
    if dragged := scene.label_places():
        yield f"label_places = {_toml(tuple(dragged))}"


def _toml(value: object) -> str:
    match value:
        case bool():
            return str(value).lower()
        case str() if re.search(r"[\\\n]", value) and not _NOT_LITERAL.search(value):
            return f"'''\n{value}'''" if "\n" in value else f"'''{value}'''"
        case str():
            return _quoted(value)
        case frozenset():
            return _toml(tuple(panel.value for panel in Panel if panel in value))
        case tuple():
            return f"[{', '.join(map(_toml, value))}]"
    return str(value)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")
