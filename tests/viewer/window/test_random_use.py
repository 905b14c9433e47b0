"""Any order of commands and gestures leaves the window whole. An exception in a slot fails too."""

import random

import pytest
from PySide6.QtWidgets import QPushButton

from viewer.story.examples import EXAMPLES

# These wait for a file name, end the window, or take long.
LEFT_OUT = (
    "Open",
    "Import",
    "Save",
    "Quit",
    "(.",
    "Experiment",
    "Repeat",
    "Copy",
    "Paste",
    "Present",
)


@pytest.mark.parametrize("seed", range(3))
def test_random_use(user, seed):
    rng, commands = random.Random(seed), {each.name: each for each in user.window.menus.commands()}
    names = [name for name in commands if not any(part in name for part in LEFT_OUT)]
    names += ["Step forward"] * 25 + ["Check or continue", "Undo"] * 6
    user.open(rng.choice(list(EXAMPLES)))

    def place():
        view = user.canvas.view
        return view.to_plane(rng.uniform(0, view.width), rng.uniform(0, view.height))

    def command():
        commands[rng.choice(names)].trigger()

    def gesture():
        user.hold(*(place() for _ in range(rng.randint(1, 3))))
        if rng.random() < 0.3:
            command()
        user.release()

    for _ in range(150):
        rng.choice([command] * 5 + [gesture, lambda: user.move(place()), user.settle])()
        while user.dialog:
            discard = user.dialog.findChild(QPushButton, "Discard")
            discard.click() if discard else user.dialog.close()
    user.settle()
    user.rest()
    scene = user.document.scene
    assert user.player.scene is scene is user.document.version.scene
    assert user.canvas.shown is (user.canvas.blend.nearest.scene or scene)  # a graph has its own
    assert len(user.frame.roles) == len(scene)
    assert all(disk < len(scene) for disk in user.document.selection)
