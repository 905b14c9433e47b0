"""One slide of an export: a step of a page, or the answer to the page's question."""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Ints
from viewer.lessons import DiskQuestion
from viewer.lessons.marking import Reply, due_disks
from viewer.lessons.playing import PlayedPage
from viewer.marks import Frame


@dataclass(frozen=True, eq=False)
class Slide:
    """`place` says where in its lesson the page is."""

    played: PlayedPage
    step: int
    place: str = ""
    reply: Reply | None = None

    def frame(self) -> Frame:
        return self.played.story.frame(self.step)

    @property
    def selection(self) -> Ints:
        """The disks that a revealed answer selects."""
        question = self.played.page.question
        if self.reply and self.reply.revealed and isinstance(question, DiskQuestion):
            return due_disks(question, self.played.facts)
        return np.arange(0)
