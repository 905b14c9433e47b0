"""Stored lessons and scenes show the same steps, with the same numbers.

course-1 and course-2 are the bundled course as it was in each version of the lesson file.
"""

from dataclasses import replace
from pathlib import Path

import pytest

from viewer.files import load
from viewer.lessons import read_lesson
from viewer.lessons.playing import play

INPUTS = Path(__file__).with_name("inputs")
LESSONS = sorted(path.relative_to(INPUTS).as_posix() for path in INPUTS.glob("course-*/*.toml"))
SLOW_SIZE = 2000  # disks of a random scene


def summary(played):
    """The count of steps, and at each step walked the values that differ from the last step's."""
    count, frames = len(played.story), [played.story.frame(step) for step in played.steps]
    if played.page.view == "offers":  # its numbers depend on how H is solved, which may change
        return {"count": count, "names": sorted({name for f in frames for name in f.values})}
    walked, before = [], {}
    for step, frame in zip(played.steps, frames, strict=True):
        names = sorted({*before, *frame.values})
        now = frame.values
        walked.append([step, {n: now.get(n) for n in names if now.get(n) != before.get(n)}])
        before = now
    return {"count": count, "walked": walked}


@pytest.mark.parametrize("name", [*LESSONS, "defaults.toml"])
def test_a_lesson_walks_the_same_steps(pinned, name):
    lesson = read_lesson(INPUTS / name)
    pinned(f"{name} has pages", len(lesson.pages))
    for number, page in enumerate(lesson.pages, 1):
        if page.scene != "random" or page.size < SLOW_SIZE:
            pinned(f"{name} page {number}", summary(play(lesson, page)))


@pytest.mark.parametrize("name", ["sampling-1.json", "sampling-2.json"])
def test_a_scene_saved_in_mid_run_keeps_its_step_and_ten_draws_per_disk(pinned, name):
    loaded, lesson = load(INPUTS / name), read_lesson(INPUTS / "defaults.toml")
    saved = loaded.settings
    settings = {key: getattr(saved, key) for key in ("algorithm", "eps", "seed", "psi", "samples")}
    page = replace(lesson.pages[0], scene=name, step=saved.step + 1, until=None, **settings)
    played = play(lesson, page)
    assert list(played.steps) == [9]
    assert played.story.frame(9).values["draws"] == str(10 * len(loaded.scene))
    pinned(name, summary(played))


@pytest.mark.parametrize("options", ["", "--seed 1 --samples 50", "--algorithm peel", "--provable"])
def test_an_export_of_a_saved_scene_has_the_same_count_of_steps(
    qapp, run, pinned, tmp_path, options
):
    message = run(f"export sampling-1.json {options} --step 999", tmp_path / "a.png", status=2)
    pinned(f"export sampling-1.json {options}".strip(), int(message.split()[-1]))
