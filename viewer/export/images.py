"""PNG, GIF and MP4."""

import errno
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from PySide6.QtCore import QSize
from PySide6.QtGui import QImage, QPainter

from viewer.export.show import FIGURE, SLIDE, Show
from viewer.paint.blend import Blend
from viewer.paint.surface import QtSurface, Surface

STEP_SECONDS, TRANSITION_SECONDS = 1.2, 0.3
MOST_SECONDS = 180  # a longer story plays faster
VIDEO_FPS, GIF_FPS = 20, 10
CLEAR = 255  # the place in a GIF's palette that lets the last picture show


def figure_image(show: Show) -> QImage:
    return _render(FIGURE, 2, show.paint_figure)


def write_png(show: Show, path: Path) -> None:
    if not figure_image(show).save(str(path)):
        raise OSError(errno.EIO, "the image could not be saved")


def write_gif(show: Show, path: Path) -> None:
    """Each picture holds only the dots that changed, in colours chosen for those."""

    def pictures() -> Iterator[Image.Image]:
        before = np.full((SLIDE.height(), SLIDE.width()), -1)
        for image, ticks in _animation(show, GIF_FPS):
            image.convertTo(QImage.Format.Format_RGBX8888)
            dots = np.frombuffer(_pixels(image), np.uint32).reshape(before.shape)
            changed, before = dots != before, dots
            changed[0, 0] = True  # a palette needs a colour
            indices = np.full(changed.shape, CLEAR, np.uint8)
            indices[changed], palette = _quantized(dots[changed])
            picture = Image.fromarray(indices)
            picture.putpalette(palette)
            picture.info.update(duration=ticks * 1000 // GIF_FPS, transparency=CLEAR)
            yield picture

    rest = pictures()
    options = {"loop": 0, "optimize": False, "disposal": 1}
    next(rest).save(path, "GIF", save_all=True, append_images=rest, **options)


def _quantized(dots: NDArray[np.uint32]) -> tuple[NDArray[np.uint8], bytes]:
    """Indices and their palette. Rare colours stay close, and the commonest of a group exact."""
    colours, counts = np.unique(dots, return_counts=True)
    rgb = colours.view(np.uint8).reshape(-1, 4)[:, :3]
    groups = np.asarray(Image.fromarray(rgb[None]).quantize(CLEAR, Image.Quantize.MAXCOVERAGE))[0]
    palette, commonest_last = np.zeros((256, 3), np.uint8), counts.argsort()
    palette[groups[commonest_last]] = rgb[commonest_last]
    return groups[colours.searchsorted(dots)], palette.tobytes()


def write_mp4(show: Show, path: Path) -> None:
    import imageio_ffmpeg

    size, tuning = (SLIDE.width(), SLIDE.height()), ["-preset", "veryfast", "-crf", "20"]
    options = {"fps": VIDEO_FPS, "quality": None, "ffmpeg_log_level": "quiet"}
    written = 0
    try:
        frames = imageio_ffmpeg.write_frames(str(path), size, output_params=tuning, **options)
        with closing(frames) as video:
            video.send(None)
            for image, ticks in _animation(show, VIDEO_FPS):
                pixels, written = _pixels(image), written + ticks
                for _ in range(ticks):
                    video.send(pixels)
        # The encoder's exit status is not passed on, so see that the file is whole.
        whole = imageio_ffmpeg.count_frames_and_secs(str(path))[0] == written
    except (RuntimeError, OSError):  # their messages hold ffmpeg's command line, and not the cause
        whole = False
    if not whole:
        with path.open("ab") as same_file:  # on a full disk, this raises the real reason
            same_file.write(bytes(2**20))
        raise OSError(errno.EIO, "the video encoder, ffmpeg, stopped before the end")


def _animation(show: Show, fps: int) -> Iterator[tuple[QImage, int]]:
    """Each image up to the show's step, with the number of ticks for which it stays."""
    steps = range(show.last + 1)
    pace = min(1, MOST_SECONDS / (STEP_SECONDS * len(steps)))
    moving = int(TRANSITION_SECONDS * pace * fps)
    resting = max(1, round(STEP_SECONDS * pace * fps) - moving)
    before = None
    for step, frame in show.frames(steps):
        if before:
            for tick in range(1, moving):
                yield _slide(show, step, Blend(before, frame, tick / moving)), 1
        yield _slide(show, step, Blend.still(frame)), 3 * fps if step == show.last else resting
        before = frame


def _slide(show: Show, step: int, blend: Blend) -> QImage:
    return _render(SLIDE, 1, lambda surface: show.paint_slide(surface, step, blend))


def _render(size: QSize, scale: int, paint: Callable[[Surface], None]) -> QImage:
    # With an alpha channel, text is smoothed in grey and not for one kind of screen.
    image = QImage(size * scale, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        paint(QtSurface(painter))
    return image.convertToFormat(QImage.Format.Format_RGB888)


def _pixels(image: QImage) -> bytes:
    return bytes(image.constBits())
