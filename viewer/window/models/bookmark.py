"""Keeping the place in a story that is told again."""

from viewer.views.story import Story, StoryStep
from viewer.window.models.player import Player


class Bookmark:
    """The beat that the user last went to.

    It outlives reruns that have no such moment, so that dragging there and back loses nothing.
    """

    def __init__(self, player: Player) -> None:
        self.player = player
        self._beat: StoryStep | None = None
        self._step = 0  # where the player was left; any other step is the user's choice

    def place(self) -> None:
        """Before a rerun that is to return to the same moment."""
        story, step = self.player.story, self.player.step
        if self._beat is None or step != self._step:
            self._beat = story.steps[step] if story else None
        self._step = step

    def remove(self) -> None:
        self._beat = None

    def follow(self, story: Story) -> None:
        """Before the story is loaded. A key that was pressed while waiting for it comes first."""
        if self._beat and self.player.step == self._step:
            self._step = self.player.step = story.matching(self._beat)
        else:
            self.remove()
