from PySide6.QtGui import QColor, QImage, QPainter

from viewer.render.surface import QtSurface
from viewer.render.theme import THEMES


def rendered(paint, theme=THEMES["light"], on_screen=False):
    image = QImage(600, 400, QImage.Format.Format_RGB32)
    image.fill(QColor(theme.card))
    with QPainter(image) as painter:
        paint(QtSurface(painter, on_screen=on_screen))
    return image
