"""Numbers and names on the disks. One that would cover another is left out."""

import numpy as np
from PySide6.QtCore import QRectF

from algorithms.arrays import Ints
from viewer.marks.frame import MOST_LARGE_RINGS, Badges, Frame, Role
from viewer.render.surface import Stroke, Surface, Type
from viewer.render.text import elided, plain
from viewer.render.theme import Theme, faded, ink_on
from viewer.render.view import View
from viewer.scene import Scene

MOST_TAGS, MOST_IN_VIEW = 150, 3000
NUMBER, NAME = Type(13, bold=True), Type(14)


class Tags:
    def __init__(
        self, surface: Surface, scene: Scene, frame: Frame, view: View, theme: Theme
    ) -> None:
        self.surface, self.scene, self.frame, self.view, self.theme = (
            surface,
            scene,
            frame,
            view,
            theme,
        )
        self.taken: list[QRectF] = []
        self.badged: dict[int, QRectF] = {}

    def numbers(self, badges: Badges, visible: Ints) -> str:
        """Returns what the legend should say of them."""
        if len(visible) > MOST_IN_VIEW:
            return ""
        places = np.flatnonzero(np.isin(badges.members, self._centred(visible), kind="table"))
        if not 0 < len(places) <= MOST_TAGS:
            return ""
        roles, tags = self.frame.roles[badges.members[places]], []
        for place in places[np.argsort(-roles.astype(int), kind="stable")]:
            disk, text = int(badges.members[place]), badges.text(place)
            if rect := self._claim(disk, max(NUMBER.width(text) + 8, 20), 20, 0):
                tags.append((disk, rect, text))
        if len(tags) < len(places) / 3:
            self.taken.clear()
            return ""
        for disk, rect, text in tags:
            self.badged[disk], colour = rect, self.theme.of(self.frame.roles[disk])
            fill, rim = (self.theme.card, Stroke(colour, 2)) if badges.estimated else (colour, None)
            self.surface.box(rect, fill, rim, corner=10)
            middle = rect.center()
            self.surface.text(middle.x(), middle.y(), text, NUMBER, ink_on(fill), "center")
        return f"number = {badges.meaning}" + (
            "" if len(tags) == len(places) else " (zoom for all)"
        )

    def rings(self) -> None:
        """Round the centre of each member of the optimum, or round its number if it has one.

        The members of an answer get a dot, so that a ring shows whether it was found.
        """
        if self.frame.rings is None:
            return
        disks = self._centred(self.frame.rings)
        radius = 11 if len(disks) <= MOST_LARGE_RINGS else 6 if len(disks) <= MOST_TAGS else 3.5
        stroke = Stroke(self.theme.of(Role.OPTIMUM), 2.5 if radius > 5 else 1.4)
        found = self._centred(np.flatnonzero(self.frame.roles == Role.ANSWER))
        for dot in self._squares(np.setdiff1d(found, [*self.badged]), 0.6 * radius):
            self.surface.box(dot, self.theme.of(Role.ANSWER), corner=0.6 * radius)
        for disk, ring in zip(disks, self._squares(disks, radius), strict=True):
            if disk in self.badged:
                ring = self.badged[disk].adjusted(-4, -4, 4, 4)
            self.surface.box(ring, faded(self.theme.card, 0), stroke, ring.height() / 2)

    def names(self, visible: Ints) -> set[str]:
        """Of all the disks if they are few, or else of those in the foreground. Returns them."""
        said: set[str] = set()
        if self.scene.labels is None or len(visible) > MOST_IN_VIEW:
            return said
        disks = self._centred(visible)
        if len(disks) > 40:
            roomy = self.scene.disks.r[disks] * self.view.scale > 20  # or names would hide them
            disks = disks[roomy & (self.frame.roles[disks] > Role.ACTIVE)]
        if len(disks) > 60:
            return said
        drop = 22 if self.taken or self.frame.rings is not None else 0
        for disk in disks[np.argsort(-self.frame.roles[disks].astype(int), kind="stable")]:
            name = elided(plain(self.scene.label(disk)), NAME, 160)
            if name and (rect := self._claim(disk, NAME.width(name) + 6, 17, drop)):
                said.add(name)
                self.surface.box(rect, faded(self.theme.card, 0.8), corner=4)
                self.surface.text(
                    rect.center().x(), rect.center().y(), name, NAME, self.theme.ink, "center"
                )
        return said

    def _squares(self, disks: Ints, radius: float) -> list[QRectF]:
        corners = self.view.centres(self.scene.disks, disks) - radius
        return [QRectF(x, y, 2 * radius, 2 * radius) for x, y in corners.tolist()]

    def _centred(self, disks: Ints) -> Ints:
        at = self.view.centres(self.scene.disks, disks)
        return disks[((at >= 0) & (at <= (self.view.width, self.view.height))).all(axis=1)]

    def _claim(self, disk: int, width: float, height: float, drop: float) -> QRectF | None:
        x, y = self.view.to_pixels(self.scene.disks.x[disk], self.scene.disks.y[disk])
        rect = QRectF(x - width / 2, y + drop - height / 2, width, height)
        if any(map(rect.adjusted(1, 1, -1, -1).intersects, self.taken)):
            return None
        self.taken.append(rect)
        return rect
