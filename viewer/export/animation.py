"""GIF and MP4. Pictures are streamed to ffmpeg, so memory does not grow with the length."""

import errno
import struct
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtGui import QImage

from algorithms import progress
from viewer.export.deck import Deck
from viewer.export.pacing import arrivals, durations
from viewer.marks import Transition
from viewer.render.slide import Slide
from viewer.render.surface import painted_image

VIDEO_FPS, GIF_FPS, PALETTE_FPS = 30, 20, 2
VIDEO_WIDTH, GIF_COLOURS = 1280, 128
MAX_TICKS = 15  # between two pictures of a video, so that a player can seek in a still slide
MAX_PICTURES, LARGE_SCENE, MAX_COST = 4000, 500, 8  # limits on motion; see `_motion_stride`
VIDEO_OPTIONS = (
    "-vf scale=out_color_matrix=bt709:out_range=tv,format=yuv420p,"
    "setparams=color_primaries=bt709:color_trc=iec61966-2-1:colorspace=bt709 "
    "-c:v libx264 -preset veryfast -crf 23 -bf 0 -movflags +faststart"
)
GIF_OPTIONS = "-lavfi paletteuse=dither=none:diff_mode=rectangle"  # dithering makes it larger


def write_gif(deck: Deck, path: Path) -> None:
    """Encode in two passes. The first builds a palette from a few pictures of each slide."""
    with TemporaryDirectory() as folder:
        palette = Path(folder, "palette.png")
        _encode(
            _raw_video(deck, PALETTE_FPS, deck.size), ["-vf", f"palettegen={GIF_COLOURS}"], palette
        )
        options = ["-i", str(palette), *GIF_OPTIONS.split()]
        _encode(_raw_video(deck, GIF_FPS, deck.size), options, path)


def write_mp4(deck: Deck, path: Path) -> None:
    size = QSize(VIDEO_WIDTH, 2 * round(VIDEO_WIDTH * deck.size.height() / deck.size.width() / 2))
    _encode(_raw_video(deck, VIDEO_FPS, size, MAX_TICKS), VIDEO_OPTIONS.split(), path)


def _encode(video: Iterator[bytes], options: list[str], path: Path) -> None:
    with _start_ffmpeg(options, path) as ffmpeg:
        assert ffmpeg.stdin
        try:
            with suppress(BrokenPipeError), ffmpeg.stdin as pipe:
                pipe.writelines(video)
        except OSError as error:
            if error.errno != errno.EINVAL:  # a broken pipe, on Windows
                raise
    if ffmpeg.returncode:  # its messages do not name the cause
        with path.open("ab") as same_file:  # on a full disk, this raises the real reason
            same_file.write(bytes(2**20))
        raise OSError(errno.EIO, "the video encoder, ffmpeg, stopped before the end")


def _start_ffmpeg(options: list[str], path: Path) -> "subprocess.Popen[bytes]":
    import imageio_ffmpeg

    try:
        program = imageio_ffmpeg.get_ffmpeg_exe()
    except RuntimeError:
        raise OSError(errno.EIO, "the video encoder, ffmpeg, was not found") from None
    reading = ["-f", "ivf", "-c:v", "rawvideo", "-i", "pipe:"]
    return subprocess.Popen(
        [program, *reading, *options, "-fps_mode", "vfr", "-y", str(path.absolute())],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _raw_video(deck: Deck, fps: int, size: QSize, most_ticks: int | None = None) -> Iterator[bytes]:
    """Yield raw video as IVF, whose timestamps spare sending a still picture at stride tick."""
    width, height = size.width(), size.height()
    yield struct.pack("<4sHH4sHHIIQ", b"DKIF", 0, 32, b"RGBA", width, height, fps, 1, 0)
    start = 0
    for slide, transition, ticks in _pictures(deck, fps):
        paint = partial(deck.paint, slide=slide, transition=transition)
        image = painted_image(size, width / deck.size.width(), paint)
        image.convertTo(QImage.Format.Format_RGBX8888)
        pixels = bytes(image.constBits())
        for tick in range(start, start + ticks, most_ticks or ticks):
            yield from (struct.pack("<IQ", len(pixels), tick), pixels)
        start += ticks
    yield from (struct.pack("<IQ", len(pixels), start), pixels)  # so the last picture is held


def _pictures(deck: Deck, fps: int) -> Iterator[tuple[Slide, Transition, int]]:
    """Yield each picture's slide and transition, and how many ticks it is shown for."""
    times = durations(deck)
    moving = [round(duration.motion * fps) for duration in times]
    stride = _motion_stride(deck, moving)
    for (slide, frame, arrival), ticks, duration in zip(arrivals(deck), moving, times, strict=True):
        between = range(stride, ticks, stride)
        for tick in between:
            assert arrival
            progress.report("Exporting")
            yield slide, replace(arrival, t=abs(arrival.t - tick / ticks)), stride
        rest = round(duration.rest * fps) + ticks - stride * len(between)
        yield slide, Transition.still(frame), max(rest, 1)


def _motion_stride(deck: Deck, ticks: list[int]) -> int:
    """Return n, to paint only stride nth tick of motion. A large scene's ticks weigh more."""
    sizes = np.array([len(slide.played.scene) for slide in deck.slides])
    return int(np.clip(sizes / LARGE_SCENE, 1, MAX_COST) @ ticks // MAX_PICTURES) + 1
