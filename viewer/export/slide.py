"""One slide of an export: a step of a page, or the answer to the page's question."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from algorithms.arrays import Ints
from viewer.story.course import DiskQuestion
from viewer.story.course.playing import PlayedPage, Reply
from viewer.story.frame import Frame


@dataclass(frozen=True, eq=False)
class Slide:
    """`place` says where in its lesson the page is."""

    played: PlayedPage
    step: int
    place: str = ""
    reply: Reply | None = None

    def frame(self) -> Frame:
        return self.played.story.frame(self.step)

    @cached_property
    def selection(self) -> Ints:
        """The disks that a revealed answer selects."""
        question, facts = self.played.page.question, self.played.facts
        if not (self.reply and self.reply.revealed and isinstance(question, DiskQuestion)):
            return np.arange(0)
        due = facts.optimum.members if question.disks == "optimum" else np.array(question.disks)
        return np.asarray(due[due < facts.n])
