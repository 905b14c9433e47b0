"""The Run menu: stepping, and the settings of the run."""

from PySide6.QtWidgets import QWidget

from viewer.views.runs.tellers import NAMES
from viewer.window.dialogs.small import SettingsDialog
from viewer.window.lessons.course import Course
from viewer.window.menus.menu import Menu
from viewer.window.models.director import Director
from viewer.window.models.player import SPEEDS


class RunMenu(Menu):
    def __init__(self, window: QWidget, director: Director, course: Course) -> None:
        super().__init__("&Run", window)
        self._window, self._director, self._course = window, director, course
        self._player = director.player
        self._add_steps()
        self._add_speeds()
        self.addSeparator()
        self._add_settings()

    def _add_steps(self) -> None:
        player = self._player
        self.play = self.add("Play or pause", player.toggle, "Space")
        self.forward = self.add("Step forward", self._course.forward, "Right", "PgDown")
        self.back = self.add("Step back", self._course.back, "Left", "PgUp")
        self.next_round = self.add("Next round", player.next_round, "Shift+Right")
        self.previous_round = self.add("Previous round", player.previous_round, "Shift+Left")
        self.first = self.add("First step", player.first, "Home")
        self.last = self.add("Last step", player.last, "End")

    def _add_speeds(self) -> None:
        player, speeds = self._player, {speed: (f"{speed:g}×", "") for speed in SPEEDS}
        self.speed = self.add_menu("Speed")
        self.speed.add_choices(speeds, player.set_speed, lambda: player.speed)
        self._faster = self.add(
            "Faster", lambda: player.set_speed(min(player.speed * 2, SPEEDS[-1])), ".", ">"
        )
        self.add("Slower", lambda: player.set_speed(max(player.speed / 2, SPEEDS[0])), ",", "<")
        self._course.editor.canvas.appearance.changed.connect(self._share_full_stop)

    def _share_full_stop(self) -> None:
        """In Present it blanks the screen, since that is what clickers send it for."""
        presenting = self._course.editor.canvas.appearance.presenting
        self._faster.set_keys(*(">" if presenting else ".>"))

    def _add_settings(self) -> None:
        director = self._director
        self.algorithm = self.add_menu("Algorithm")
        self.algorithm.add_choices(
            {key: (name, str(number)) for number, (key, name) in enumerate(NAMES.items(), 1)},
            lambda key: director.change(algorithm=key),
            lambda: director.settings.algorithm,
        )
        self.next_seed = self.add(
            "Next seed", lambda: director.change(seed=director.settings.seed + 1), "R"
        )
        self.add(
            "Provable sizes",
            lambda: director.change(provable=not director.settings.provable),
            "V",
            checked=lambda: director.settings.provable,
        )
        self.settings = self.add("Settings and sizes…", self._edit_settings, "Ctrl+E")
        self.add("Run again", director.rerun, "F9")

    def _edit_settings(self) -> None:
        dialog = SettingsDialog(self._window, self._director.settings)
        dialog.form.edited.connect(lambda field: self._director.change(**field))
        dialog.open()
