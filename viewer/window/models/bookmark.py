"""Keeping the place in a story that is built again."""

from viewer.views.story import Story, StoryStep
from viewer.window.models.player import Player


class Bookmark:
    """The step that the user last went to.

    It outlives reruns that have no such position, so that dragging there and back loses nothing.
    """

    def __init__(self, player: Player) -> None:
        self.player = player
        self._place: StoryStep | None = None
        self.step = 0  # where the player was left; any other step is the user's choice

    def place(self) -> None:
        """Before a rerun that is to return to the same position."""
        story, step = self.player.story, self.player.step
        if self._place is None or step != self.step:
            self._place = story.steps[step] if story else None
        self.step = step

    def remove(self) -> None:
        self._place = None

    def follow(self, story: Story) -> None:
        """Before the story is loaded. Restore the step, unless the user has moved since."""
        if self._place and self.player.step == self.step:
            self.step = self.player.step = story.matching(self._place)
        else:
            self.remove()
