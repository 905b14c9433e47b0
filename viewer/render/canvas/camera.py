"""Where each area of a picture lies, and what the camera sees there."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from algorithms.arrays import Ints
from viewer.marks import Picture
from viewer.marks.marks import Area, Box
from viewer.render.theme import Theme
from viewer.render.viewport import Viewport, closest_scale
from viewer.scene import Scene
from viewer.wording import Noun

BELOW_HEIGHT, NARROW = 138, 560  # pixels. In a narrow picture, the side area goes underneath.
CAPTION, UNDER_CAPTION = 26, 57  # pixels: a twin scene's caption height, and the y of its bottom
TOO_SHORT, LONG_ENOUGH, MAX_ZOOM = 32, 80, 40  # a focused edge under 32 pixels is zoomed to 80
FAR_SIDE = np.radians(130)  # the angle from the map's centre at which the far side begins


@dataclass(frozen=True)
class Camera:
    """`view` maps a width and height to a Viewport. If `free`, it zooms to a picture's focus."""

    view: Callable[[float, float], Viewport]
    free: bool = True

    @staticmethod
    def of(view: Callable[[float, float], Viewport]) -> "Camera":
        return Camera(lru_cache(8)(view))  # fitting a large scene is slow


@lru_cache(2)
def camera_on(scene: Scene, framing: Box | None = None) -> Camera:
    """A camera that shows `framing`, or else the whole scene."""
    if framing:
        return Camera.of(partial(Viewport.of_box, scene.disks, framing))
    return Camera.of(partial(Viewport.fitting, scene.disks, members=near_side(scene)))


def near_side(scene: Scene) -> Ints | None:
    """The disks to fit, or None for all. The projection inflates those on the globe's far side."""
    if not scene.geography:
        return None
    reach = np.hypot(scene.disks.x, scene.disks.y) + scene.disks.r
    near = np.flatnonzero(reach < 2 * scene.geography.body_radius * np.tan(FAR_SIDE / 2))
    return near if len(scene) / 2 < len(near) < len(scene) else None


@dataclass(frozen=True)
class Screen:
    """Everything that decides where marks go and how they look. `vector` avoids rasterising."""

    scene: Scene
    camera: Camera
    width: float
    height: float
    theme: Theme
    vector: bool = False
    noun: Noun | None = None  # for the legend, in place of the kind's own

    def areas(self, picture: Picture) -> dict[Area, Box]:
        """Each area's (left, top, right, bottom). One that the picture does not use has no size."""
        used, width, height = picture.areas, self.width, self.height
        right, bottom = width, height
        if width < NARROW:
            bottom -= 0.48 * height * ("beside" in used)
            beside = 0.0, bottom, width, height
        else:
            right -= min(max(0.34 * width, 250), 380) * ("beside" in used)
            beside = right, 0.0, width, height
        top = bottom - min(BELOW_HEIGHT, 0.4 * bottom) * ("below" in used)
        middle = right / 2 if "twin" in used else right
        return {
            "scene": (0, 0, middle, top),
            "twin": (middle, 0, 2 * middle, top),
            "below": (0, top, right, bottom),
            "beside": beside,
        }

    def clips(self, picture: Picture) -> dict[Area, Box]:
        """Each area's clip box for marks on shapes, so that zooming puts none under a caption."""
        areas = self.areas(picture)
        if self._has_captions(picture):
            for area, (left, _, right, bottom) in areas.items():
                if area in ("scene", "twin"):
                    areas[area] = left, UNDER_CAPTION, right, bottom
        return areas

    def _has_captions(self, picture: Picture) -> bool:
        """Whether to reserve room for captions. A view that the user has set is left as it is."""
        is_tall = self.areas(picture)["scene"][3] > 2 * UNDER_CAPTION
        return "twin" in picture.areas and self.camera.free and is_tall

    def view(self, picture: Picture) -> Viewport:
        """The viewport of the "scene" area, at the top left. The "twin" area uses the same one."""
        width, height = self.areas(picture)["scene"][2:]
        if self._has_captions(picture):
            view = self.camera.view(width, height - CAPTION)
            view = view.extended(width, height).panned(0, CAPTION)
        else:
            view = self.camera.view(width, height)
        if picture.focus is None or not self.camera.free:
            return view
        disks = (picture.scene or self.scene).disks
        ends = view.centres(disks, np.array(picture.focus))
        if not 0 < (length := math.dist(*ends)) < TOO_SHORT:
            return view
        scale = min(view.scale * min(LONG_ENOUGH / length, MAX_ZOOM), closest_scale(disks))
        x, y = ends.mean(axis=0).tolist()
        return view.zoomed(scale, x, y).panned(view.width / 2 - x, view.height / 2 - y)
