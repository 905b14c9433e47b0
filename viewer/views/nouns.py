"""Stories are written about disks. Here they get the words for the scene's own kind of shape."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass, replace
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from viewer.marks.frame import Frame
from viewer.scene import Scene
from viewer.scene.figures import Kind
from viewer.views.story import Story

P = ParamSpec("P")
Told = TypeVar("Told")


def worded(told: Told, kind: Kind) -> Told:
    """A story, a frame or a question with every text in it reworded, and all that it will make."""
    reworded: Told = _reworded(told, kind) if kind.words else told
    return reworded


def in_own_words(
    make: Callable[Concatenate[Scene, P], Frame],
) -> Callable[Concatenate[Scene, P], Frame]:
    @wraps(make)
    def made(scene: Scene, /, *arguments: P.args, **keywords: P.kwargs) -> Frame:
        return worded(make(scene, *arguments, **keywords), scene.kind)

    return made


def _reworded(told: Any, kind: Kind) -> Any:
    if isinstance(told, str):
        return kind.worded(told)
    if isinstance(told, tuple):
        return tuple(_reworded(each, kind) for each in told)
    if isinstance(told, dict):
        return {key: _reworded(each, kind) for key, each in told.items()}
    if isinstance(told, Story):
        return Story(_reworded(told.steps, kind), told.slow, told.is_slider)
    if callable(told):
        return lambda *arguments: _reworded(told(*arguments), kind)
    if is_dataclass(told) and not isinstance(told, Scene | type):  # labels are the user's
        texts = {field.name: _reworded(getattr(told, field.name), kind) for field in fields(told)}
        return replace(told, **texts)
    return told
