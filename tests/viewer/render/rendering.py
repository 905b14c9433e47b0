from PySide6.QtGui import QColor, QImage, QPainter

from viewer.marks import Transition
from viewer.render.canvas.camera import Camera, Screen, camera_on
from viewer.render.canvas.picture import paint_picture
from viewer.render.surface import QtSurface
from viewer.render.theme import THEMES
from viewer.views.sketch import sketch

LIGHT = THEMES["light"]


def screen_of(scene, view=None):
    """With a camera that stays on the view, or else fits the scene."""
    if view is None:
        return Screen(scene, camera_on(scene), 900, 500, LIGHT)
    return Screen(scene, Camera(view.extended, free=False), view.width, view.height, LIGHT)


def painted(surface, scene, view=None, frame=None):
    """A still frame, by default the scene's sketch."""
    paint_picture(surface, Transition.still(frame or sketch(scene)), screen_of(scene, view))
    return surface


def rendered(paint, theme=LIGHT, on_screen=False):
    image = QImage(600, 400, QImage.Format.Format_RGB32)
    image.fill(QColor(theme.card))
    with QPainter(image) as painter:
        paint(QtSurface(painter, on_screen=on_screen))
    return image
