"""GIF and MP4, written picture by picture so that a long one needs no more memory."""

import errno
import struct
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import GifImagePlugin, Image
from PySide6.QtCore import QSize
from PySide6.QtGui import QImage

from algorithms import progress
from viewer.export.deck import Deck
from viewer.export.pacing import arrivals, durations
from viewer.marks import Transition
from viewer.render.slide import Slide
from viewer.render.surface import painted_image

Dots = NDArray[np.uint32]  # red, green, blue and an unused byte
VIDEO_FPS, GIF_FPS = 30, 20
VIDEO_WIDTH, MOST_TICKS = 1280, 15
MOST_PICTURES, LARGE_SCENE, MOST_COST = 4000, 500, 8  # in mid-motion; see `_thinning`
ENCODING = (
    "-vf scale=out_color_matrix=bt709:out_range=tv,format=yuv420p,"
    "setparams=color_primaries=bt709:color_trc=iec61966-2-1:colorspace=bt709 "
    "-fps_mode vfr -c:v libx264 -preset veryfast -crf 23 -bf 0 -movflags +faststart"
)
EXACT_COLOURS, GROUPED_COLOURS = 32, 31  # in each picture of a GIF; more make it larger
CLEAR = EXACT_COLOURS + GROUPED_COLOURS  # the place in a palette that lets the last picture show
UNSEEN_MOVING, UNSEEN_STILL = 14, 4  # errors in a colour, out of 255, that a GIF leaves alone


def write_gif(deck: Deck, path: Path) -> None:
    """Each picture holds only the dots that it can show better than those before it did."""
    size = deck.size
    shown = before = np.zeros((size.height(), size.width()), np.uint32)
    with path.open("wb") as file:
        blank = Image.new("P", (size.width(), size.height()))
        file.writelines(GifImagePlugin.getheader(blank, info={"loop": 0})[0])
        for dots, ticks, moves in _pictures(deck, GIF_FPS, size):
            wrong = dots != (before if moves else shown)
            picture, before = _repaint(shown, dots, np.flatnonzero(wrong), moves), dots
            box = picture.point(lambda index: index != CLEAR).getbbox() or (0, 0, 1, 1)
            options = {"transparency": CLEAR, "disposal": 1, "include_color_table": True}
            duration = ticks * 1000 // GIF_FPS
            part = picture.crop(box)
            file.writelines(GifImagePlugin.getdata(part, box[:2], duration=duration, **options))
        file.write(b";")


def _repaint(shown: Dots, dots: Dots, places: NDArray[np.intp], moves: bool) -> Image.Image:
    """Bring `shown` closer to the dots at those places, and return the picture that does so."""
    indices = np.full(dots.shape, CLEAR, np.uint8)
    palette = np.zeros(CLEAR + 1, np.uint32)
    if len(places):
        due, old = dots.flat[places], shown.flat[places]
        chosen = _quantize(due, palette)
        new = palette[chosen]
        better = _error(old, due) - _error(new, due) > (UNSEEN_MOVING if moves else UNSEEN_STILL)
        if moves:
            better |= new == dots[0, 0]  # the paper, on which even a pale trail would show
        else:
            better |= (new == due) | (old == 0)  # nothing has been shown where it is 0
        indices.flat[places[better]], shown.flat[places[better]] = chosen[better], new[better]
    picture = Image.fromarray(indices)
    picture.putpalette(_rgb(palette).tobytes())
    return picture


def _quantize(dots: Dots, palette: Dots) -> NDArray[np.uint8]:
    """Fill the palette and return indices. Common colours are exact, and rare ones stay close."""
    colours, counts = np.unique(dots, return_counts=True)
    rgb, commonest_last = _rgb(colours), counts.argsort()
    groups = Image.fromarray(rgb[None]).quantize(GROUPED_COLOURS, Image.Quantize.MAXCOVERAGE)
    leaders = np.full(GROUPED_COLOURS, commonest_last[-1])
    leaders[np.asarray(groups)[0, commonest_last]] = commonest_last
    chosen = np.union1d(commonest_last[-EXACT_COLOURS:], leaders)
    palette[: len(chosen)] = colours[chosen]
    offered = rgb[chosen].astype(np.float32)
    distances = np.square(offered).sum(axis=1) - 2 * rgb.astype(np.float32) @ offered.T
    nearest: NDArray[np.uint8] = distances.argmin(axis=1).astype(np.uint8)
    return nearest[colours.searchsorted(dots)]


def _error(first: Dots, second: Dots) -> NDArray[np.int16]:
    red, green, blue = np.abs(_rgb(first).astype(np.int16) - _rgb(second)).T
    return np.asarray(np.maximum(np.maximum(red, green), blue))


def _rgb(colours: Dots) -> NDArray[np.uint8]:
    return colours.view(np.uint8).reshape(-1, 4)[:, :3]


def write_mp4(deck: Deck, path: Path) -> None:
    with _start_ffmpeg(path) as ffmpeg:
        assert ffmpeg.stdin
        try:
            with suppress(BrokenPipeError), ffmpeg.stdin as pipe:
                pipe.writelines(_raw_video(deck))
        except OSError as error:
            if error.errno != errno.EINVAL:  # a broken pipe, on Windows
                raise
    if ffmpeg.returncode:  # its messages do not name the cause
        with path.open("ab") as same_file:  # on a full disk, this raises the real reason
            same_file.write(bytes(2**20))
        raise OSError(errno.EIO, "the video encoder, ffmpeg, stopped before the end")


def _start_ffmpeg(path: Path) -> "subprocess.Popen[bytes]":
    import imageio_ffmpeg

    try:
        program = imageio_ffmpeg.get_ffmpeg_exe()
    except RuntimeError:
        raise OSError(errno.EIO, "the video encoder, ffmpeg, was not found") from None
    reading = ["-f", "ivf", "-c:v", "rawvideo", "-i", "pipe:"]
    return subprocess.Popen(
        [program, *reading, *ENCODING.split(), "-y", str(path.absolute())],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _raw_video(deck: Deck) -> Iterator[bytes | memoryview]:
    """In IVF, the simplest format that gives each picture a time: a still one is sent seldom."""
    shape = deck.size
    width, height = VIDEO_WIDTH, 2 * round(VIDEO_WIDTH * shape.height() / shape.width() / 2)
    yield struct.pack("<4sHH4sHHIIQ", b"DKIF", 0, 32, b"RGBA", width, height, VIDEO_FPS, 1, 0)
    start = 0
    for dots, ticks, moves in _pictures(deck, VIDEO_FPS, QSize(width, height)):
        last = [] if moves else [ticks - 1]  # or the video would end early
        for tick in sorted({*range(0, ticks, MOST_TICKS), *last}):
            yield struct.pack("<IQ", dots.nbytes, start + tick)
            yield dots.data
        start += ticks


def _pictures(deck: Deck, fps: int, size: QSize) -> Iterator[tuple[Dots, int, bool]]:
    """Each picture, the number of ticks for which it stays, and whether it is in mid-motion."""
    times = durations(deck)
    moving = [round(duration.motion * fps) for duration in times]
    every = _thinning(deck, moving)
    for (slide, frame, arrival), ticks, duration in zip(arrivals(deck), moving, times, strict=True):
        between = range(every, ticks, every)
        for tick in between:
            assert arrival
            progress.report("Exporting")
            transition = replace(arrival, t=abs(arrival.t - tick / ticks))
            yield _painted(deck, slide, transition, size), every, True
        rest = round(duration.rest * fps) + ticks - every * len(between)
        yield _painted(deck, slide, Transition.still(frame), size), max(rest, 1), False


def _thinning(deck: Deck, ticks: list[int]) -> int:
    """Only one in so many ticks of motion is painted. A large scene's count several times."""
    sizes = np.array([len(slide.played.scene) for slide in deck.slides])
    return int(np.clip(sizes / LARGE_SCENE, 1, MOST_COST) @ ticks // MOST_PICTURES) + 1


def _painted(deck: Deck, slide: Slide, transition: Transition, size: QSize) -> Dots:
    scale = size.width() / deck.size.width()
    image = painted_image(size, scale, lambda on: deck.paint(on, slide, transition))
    image.convertTo(QImage.Format.Format_RGBX8888)
    return np.frombuffer(image.constBits(), np.uint32).reshape(size.height(), -1).copy()
