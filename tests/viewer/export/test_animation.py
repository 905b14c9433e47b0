import subprocess
from dataclasses import replace
from functools import partial
from itertools import accumulate
from pathlib import Path

import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image, ImageSequence

from viewer.export import FORMATS, Deck, animation, export, pacing
from viewer.export.deck import FigureStyle
from viewer.export.images import render
from viewer.export.pacing import durations
from viewer.lessons import Lesson, Page, read_lesson
from viewer.marks import Role, Transition
from viewer.render.theme import THEMES

LESSON = read_lesson(Path(__file__).with_name("every-kind.toml"))
THEME = THEMES["light"]
PEELING = replace(LESSON.pages[0], step=2, until=3)
BACKWARDS = replace(LESSON.pages[4], challenge=None, step=4, until=3)

pytestmark = pytest.mark.usefixtures("qapp")


def deck_of(*pages):
    return Deck.of_lesson(replace(LESSON, pages=pages), THEME)


def hastened(deck, speedup):
    played = deck.slides[0].played
    steps = [replace(step, speedup=speedup) for step in played.story.steps]
    played = replace(played, story=replace(played.story, steps=steps))
    return replace(deck, slides=tuple(replace(slide, played=played) for slide in deck.slides))


def painted(deck, slide, transition=None):
    transition = transition or Transition.still(slide.frame())
    paint = partial(deck.paint, slide=slide, transition=transition)
    image = render(deck.size, 1, paint)
    dots = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 3)
    return dots.astype(np.int16)


def gif_of(deck, folder):
    """Each picture with its milliseconds, without the copy of the last that ends the file."""
    with Image.open(*export(deck, folder / "a.gif")) as gif:
        return [
            (np.asarray(each.convert("RGB")), each.info["duration"])
            for each in ImageSequence.Iterator(gif)
        ][:-1]


def unlike(first, second):
    """How many dots differ plainly."""
    return int((np.abs(first.astype(np.int16) - second) > 60).any(axis=2).sum())


@pytest.mark.parametrize("page", [PEELING, BACKWARDS], ids=["a run", "a slider, backwards"])
def test_a_gif_has_the_steps_own_motion(tmp_path, page):
    deck = deck_of(page)
    first, *between, last = gif_of(deck, tmp_path)
    early, late = sorted(deck.slides, key=lambda slide: slide.step)
    motion = Transition(early.frame(), late.frame(), 0)
    ticks = round(motion.seconds * 20)
    assert [duration for _, duration in between] == [50] * (ticks - 1)
    assert first[1] == pytest.approx(1000 * durations(deck)[0].rest, abs=50)
    share = (tick := ticks // 3) / ticks
    due, mirrored = (
        painted(deck, deck.slides[1], replace(motion, t=t))
        for t in ((share, 1 - share) if page is PEELING else (1 - share, share))
    )
    assert unlike(between[tick - 1][0], due) < unlike(due, mirrored) / 10
    assert np.abs(last[0] - painted(deck, deck.slides[1])).mean() < 0.3


def test_a_gif_keeps_rare_colours_and_leaves_no_ghost_of_an_earlier_page(tmp_path):
    pages = Page("One", scene="figure-1"), Page("Two", scene="giant"), Page("Three")
    deck = Deck.of_lesson(Lesson(LESSON.path, "Ghosts", pages), THEME)
    for slide, (dots, _) in zip(deck.slides, gif_of(deck, tmp_path), strict=True):
        due = painted(deck, slide)
        assert (dots[(due == 255).all(axis=2)] == 255).all()
        assert unlike(dots, due) < 20


def test_an_mp4_is_smooth_and_keeps_its_colours_and_its_length(tmp_path):
    deck = deck_of(PEELING)
    (path,), (still, moved) = export(deck, tmp_path / "a.mp4"), durations(deck)
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-i", path, "-vf", "showinfo", "-f", "null", "-"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "h264" in log
    assert "yuv420p(tv, bt709/bt709/iec61966-2-1" in log
    times = [float(line.split()[0]) for line in log.split("pts_time:")[1:]]
    start, stop, end = accumulate([still.rest, moved.motion, moved.rest])
    assert sum(start < time < stop for time in times) == pytest.approx(30 * moved.motion, abs=2)
    assert times[-1] == pytest.approx(end, abs=0.1)
    assert len(times) < 30 * moved.motion + 3 * end
    _, *frames = imageio_ffmpeg.read_frames(str(path), output_params=["-vframes", "1"])
    blue = Image.new("RGB", (1, 1), THEME.of(Role.ACTIVE)).getpixel((0, 0))
    dots = np.frombuffer(frames[0], np.uint8).reshape(-1, 3).astype(np.int16)
    assert (np.abs(dots - blue) < 5).all(axis=1).sum() > 200


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_an_mp4_on_a_full_disk_says_so(tmp_path):
    (full := tmp_path / "full.mp4").symlink_to("/dev/full")
    with pytest.raises(OSError, match=r"No space left on device$"):
        FORMATS[".mp4"].write(deck_of(PEELING).cut(range(1)), full)


def test_a_slide_stays_as_long_as_its_new_words_take():
    page = LESSON.pages[0]
    usual, longer = (durations(deck_of(replace(page, text="word " * n))) for n in (3, 43))
    more = [b.rest - a.rest for a, b in zip(usual, longer, strict=True)]
    assert more == pytest.approx([10, 0, 0], abs=0.6)


def test_a_repeat_moves_faster_and_a_long_run_is_cut_to_length(monkeypatch):
    run = deck_of(LESSON.pages[0]).styled(FigureStyle(picture=True))
    usual, hasty = (durations(hastened(run, speedup))[1] for speedup in (1, 4))
    assert (hasty.motion, hasty.rest) == pytest.approx((usual.motion / 4, usual.rest / 4))
    monkeypatch.setattr(pacing, "MAX_RUN_SECONDS", 1)
    *earlier, last = durations(run)
    assert sum(each.motion + each.rest for each in earlier) + last.motion < 1 < last.rest


def test_too_much_motion_gets_fewer_pictures_and_keeps_its_length(tmp_path, monkeypatch):
    monkeypatch.setattr(animation, "MAX_PICTURES", 4)
    pictures = gif_of(deck := deck_of(PEELING), tmp_path)
    assert 2 < len(pictures) <= 2 + 4
    due = sum(each.motion + each.rest for each in durations(deck))
    assert sum(duration for _, duration in pictures) == pytest.approx(1000 * due, abs=100)
