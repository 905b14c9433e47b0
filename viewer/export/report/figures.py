"""A report's maps: the overview, and a close-up of each region."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QSize

from viewer.export.report.markup import TEXT_WIDTH, THEME, Figure
from viewer.export.report.model import Report
from viewer.files.rows.grouping import one_group
from viewer.marks import Role, Transition
from viewer.render.canvas.camera import Camera, Screen
from viewer.render.canvas.picture import paint_picture
from viewer.render.map.framing import regions_view
from viewer.render.surface import Stroke, Surface
from viewer.scene.regions import Region, regions_shown
from viewer.views.regions import regions_frame

OVERVIEW_HEIGHT, CLOSE_UP_HEIGHT = 400, 360
MAX_LABELLED = 30  # shapes in a scene; among more, their labels would hide the map


def figure(report: Report, chosen: Region | None = None) -> Figure:
    """A close-up of `chosen`, or else the overview. If the scene has groups, it shows only one."""
    width, height = TEXT_WIDTH, CLOSE_UP_HEIGHT if chosen else OVERVIEW_HEIGHT
    subject = chosen or next(iter(report.regions), None)
    number = chosen.number if chosen else None

    def paint(surface: Surface) -> None:
        scene = one_group(report.scene, subject.group if subject else None)
        regions = regions_shown(scene, report.scene, report.regions)
        frame = regions_frame(scene, regions, number)
        if not regions:
            frame = replace(frame, legend={Role.FADED: report.noun.singular})
        view = regions_view(scene, regions, number, width, height)
        surface.box(view.rect, THEME.card)
        if len(scene) > MAX_LABELLED:
            scene = replace(scene, labels=None)
        screen = Screen(scene, Camera(view.resized), width, height, THEME, noun=report.noun)
        paint_picture(surface, Transition.still(frame), screen)
        corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]) * (width - 1, height - 1)
        surface.path(corners + 0.5, Stroke(THEME.border))

    description = f"A close-up of region {number}" if chosen else "All regions"
    return Figure(QSize(width, height), paint, description)
