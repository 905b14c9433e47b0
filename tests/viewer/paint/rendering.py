from PySide6.QtGui import QColor, QImage, QPainter

from viewer.paint.surface import QtSurface
from viewer.paint.theme import THEMES


def rendered(paint, theme=THEMES["light"], hurried=False):
    image = QImage(600, 400, QImage.Format.Format_RGB32)
    image.fill(QColor(theme.card))
    with QPainter(image) as painter:
        paint(QtSurface(painter, hurried=hurried))
    return image
