"""GIF and MP4."""

import errno
import subprocess
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from PySide6.QtCore import QSize
from PySide6.QtGui import QImage

from viewer.export.deck import Deck
from viewer.export.images import render, save_png
from viewer.export.pacing import durations
from viewer.marks import Transition
from viewer.render.slide import Slide

TRANSITION_SECONDS = 0.3
VIDEO_FPS, GIF_FPS = 25, 10
VIDEO_WIDTH, MOST_TICKS = 1280, 12
ENCODING = (
    "-fps_mode vfr -c:v libx264 -preset veryfast -crf 20 -bf 0 -pix_fmt yuv420p "
    "-movflags +faststart"
)
EXACT_COLOURS, GROUPED_COLOURS = 32, 40  # in each picture of a GIF; more make it larger
CLEAR = 255  # the place in a GIF's palette that lets the last picture show


def write_gif(deck: Deck, path: Path) -> None:
    """Each picture holds only the dots that changed, and those that it can now show exactly."""

    def pictures() -> Iterator[Image.Image]:
        size = deck.size
        shown = before = np.zeros((size.height(), size.width()), np.uint32)
        for image, ticks in _animation(deck, GIF_FPS, size):
            image.convertTo(QImage.Format.Format_RGBX8888)
            dots = np.frombuffer(bytes(image.constBits()), np.uint32).reshape(before.shape)
            indices, palette = _quantized(dots)
            now = palette[indices]
            repainted = (now != shown) & ((dots != before) | (now == dots))
            shown, before = np.where(repainted, now, shown), dots
            picture = Image.fromarray(np.where(repainted, indices, np.uint8(CLEAR)))
            picture.putpalette(_rgb(palette).tobytes())
            picture.info.update(duration=ticks * 1000 // GIF_FPS, transparency=CLEAR)
            yield picture

    rest = pictures()
    options = {"loop": 0, "optimize": False, "disposal": 1}
    next(rest).save(path, "GIF", save_all=True, append_images=rest, **options)


def _quantized(dots: NDArray[np.uint32]) -> tuple[NDArray[np.uint8], NDArray[np.uint32]]:
    """Indices and their palette. Common colours are exact, and rare ones stay close."""
    colours, counts = np.unique(dots, return_counts=True)
    rgb, commonest_last = _rgb(colours), counts.argsort()
    groups = Image.fromarray(rgb[None]).quantize(GROUPED_COLOURS, Image.Quantize.MAXCOVERAGE)
    leaders = np.full(GROUPED_COLOURS, commonest_last[-1])
    leaders[np.asarray(groups)[0, commonest_last]] = commonest_last
    chosen = np.union1d(commonest_last[-EXACT_COLOURS:], leaders)
    nearest = np.square(rgb[:, None].astype(np.int32) - rgb[chosen]).sum(axis=2).argmin(axis=1)
    palette = np.zeros(256, np.uint32)
    palette[: len(chosen)] = colours[chosen]
    return nearest.astype(np.uint8)[colours.searchsorted(dots)], palette


def _rgb(colours: NDArray[np.uint32]) -> NDArray[np.uint8]:
    return colours.view(np.uint8).reshape(-1, 4)[:, :3]


def write_mp4(deck: Deck, path: Path) -> None:
    """A still picture is encoded only twice a second, which makes a long video quick to write."""
    shape = deck.size
    size = QSize(VIDEO_WIDTH, 2 * round(VIDEO_WIDTH * shape.height() / shape.width() / 2))
    with TemporaryDirectory() as folder:
        entries = []
        for number, (image, ticks) in enumerate(_animation(deck, VIDEO_FPS, size)):
            save_png(image, Path(folder, f"{number}.png"), quickly=True)
            for start in range(0, ticks, MOST_TICKS):
                seconds = min(MOST_TICKS, ticks - start) / VIDEO_FPS
                entries.append(f"file {number}.png\nduration {seconds}\n")
        playlist = Path(folder, "pictures.txt")
        playlist.write_text("".join([*entries, entries[-1]]))  # the last duration is ignored
        _encode(playlist, path)


def _encode(playlist: Path, path: Path) -> None:
    import imageio_ffmpeg

    try:
        reading = [imageio_ffmpeg.get_ffmpeg_exe(), "-nostdin", "-f", "concat", "-i", str(playlist)]
        command = [*reading, *ENCODING.split(), "-y", str(path.absolute())]
        subprocess.run(command, capture_output=True, check=True)
    except (RuntimeError, subprocess.CalledProcessError):  # their messages do not name the cause
        with path.open("ab") as same_file:  # on a full disk, this raises the real reason
            same_file.write(bytes(2**20))
        raise OSError(errno.EIO, "the video encoder, ffmpeg, stopped before the end") from None


def _animation(deck: Deck, fps: int, size: QSize) -> Iterator[tuple[QImage, int]]:
    """Each image, with the number of ticks for which it stays."""

    def image(slide: Slide, transition: Transition) -> QImage:
        scale = size.width() / deck.size.width()
        return render(size, scale, lambda on: deck.paint(on, slide, transition))

    before = None
    for slide, seconds in zip(deck.walk(), durations(deck), strict=True):
        frame, moving = slide.frame(), 0
        if before and _moves(before[0], slide):
            moving = max(round(min(TRANSITION_SECONDS, seconds / 4) * fps) - 1, 0)
            for tick in range(moving):
                yield image(slide, Transition(before[1], frame, (tick + 1) / (moving + 1))), 1
        yield image(slide, Transition.still(frame)), max(round(seconds * fps) - moving, 1)
        before = slide, frame


def _moves(before: Slide, slide: Slide) -> bool:
    """Whether a transition leads to the slide. A new page cuts, and so does a slider."""
    same_page = before.played is slide.played
    return same_page and before.step != slide.step and not slide.played.story.is_slider
