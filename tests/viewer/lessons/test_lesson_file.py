import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from viewer.errors import FileError
from viewer.lessons import (
    Challenge,
    Lesson,
    Page,
    course,
    read_lesson,
    write_lesson,
)
from viewer.scene import Settings
from viewer.views.panels import USUAL, Panel
from viewer.views.quiz import Choice, Question

HEAD = 'format = "densedisks-lesson"\nversion = 1\n'
PAGE = HEAD + '[[page]]\ntext = "Look."\n'
PAGE_2 = PAGE.replace("1", "2")
PAGE_3 = PAGE.replace("1", "3")
ASKING = PAGE_2 + '[page.question]\nprompt = "Why?"\n'
DARING = PAGE_2 + '[page.challenge]\nprompt = "Go."\nvalue = "n"\n'
HERE = Path(__file__).parent


def test_a_version_1_lesson_opens_whole():
    lesson = read_lesson(HERE / "lesson-version-1.toml")
    first, second = lesson.pages
    assert (lesson.title, len(lesson.scene_of(second).scene)) == ("A triangle", 4)
    assert (first.settings, first.predict) == (
        Settings("sample", 0.25, 3, -1, False, None, 500),
        True,
    )
    assert second.settings == Settings("sample", 0.25, 3, 0, False, 1, draws_per_disk=10)
    assert not second.predict
    assert (second.view, second.disk) == ("estimator", 1)
    assert (second.markdown, second.panels, second.steps(5)) == (False, USUAL, range(5))


def test_a_version_2_lesson_opens_whole():
    lesson = read_lesson(HERE / "lesson-version-2.toml")
    first, second, third, fourth = lesson.pages
    assert (first.heading, first.notes, first.optional) == ("Density", "Wait for hands.", True)
    assert first.text.startswith("Density is $\\frac{m}{n}$:\n\n- ")
    assert (first.panels, first.framing) == ({Panel.STEPS, Panel.LEGEND}, (-2, -2, 6.5, 4))
    assert (first.graph, first.tool, list(first.steps(4))) == (0.5, "draw", [3, 2, 1])
    choices = Choice("The triangle", True, "It has 3/3."), Choice("All four")
    assert first.question == Question("Which is denser?", choices, if_wrong="Count again.")
    assert (second.panels, second.markdown, list(second.steps(4))) == (set(), False, [0])
    assert second.question == Question("How many disks are there?", (), "n", 0.5, if_right="Yes.")
    assert third.question == Question("Select the two that overlap.", disks=(0, 1))
    assert fourth.challenge == Challenge(fourth.challenge.prompt, "n", 1000, 20, "Done.")
    triangle, _, towns, random = (lesson.scene_of(page).scene for page in lesson.pages)
    assert (list(triangle.labels), len(random)) == (["a", "b", "c", ""], 12)
    assert (towns.geography.body, towns.values(2)) == ("earth", (5.12, 52.09, 9000))


def test_a_version_3_lesson_opens_whole():
    first, second = read_lesson(HERE / "lesson-version-3.toml").pages
    assert (first.settings.draws_per_disk, second.settings.draws_per_disk) == (4, None)
    assert (first.scene_specific, second.scene_specific) == (False, True)
    dart, cancels = "A dart picks a disk.", "Its degree, {degree}, **cancels**."
    captions = [second.caption(second.steps(25), step) for step in range(6)]
    assert captions == ["", dart, dart, cancels, cancels, ""]


def test_a_page_walks_back_no_further_than_its_view_s_place_in_the_run():
    assert list(Page(step=-1, until=1).steps(6, start=3)) == [5, 4, 3]


def test_a_held_scene_keeps_its_dragged_labels(tmp_path):
    lesson = read_lesson(HERE / "lesson-version-2.toml")
    scenes = {name: s.with_label_places({1: (0.5, -2.0)}) for name, s in lesson.scenes.items()}
    write_lesson(tmp_path / "copy.toml", replace(lesson, scenes=scenes))
    copy = read_lesson(tmp_path / "copy.toml")
    assert copy.scene_of(copy.pages[0]).scene.label_places() == [(1, 0.5, -2)]


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_written_lesson_is_one_file_that_opens_the_same(tmp_path, version):
    lesson = read_lesson(HERE / f"lesson-version-{version}.toml")
    write_lesson(tmp_path / "copy.toml", lesson)
    copy = read_lesson(tmp_path / "copy.toml")
    assert (copy.title, copy.pages) == (lesson.title, lesson.pages)
    for page in lesson.pages:
        was, now = lesson.scene_of(page).scene, copy.scene_of(page).scene
        assert np.array_equal(was.columns(), now.columns())
        assert np.array_equal(was.disks.x, now.disks.x)
        assert np.array_equal(was.labels, now.labels)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.text("ab'\"\\\n\r\t\x00\x7f é😀"))
def test_any_text_and_any_unfinished_question_survives_writing(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "draft.toml"
    questions = (
        Question(),
        Question(text, (Choice(),)),
        Question(answer=0),
        Question(disks="optimum"),
        Question(disks=()),
    )
    pages = tuple(Page(text=text, question=q, challenge=Challenge()) for q in questions)
    write_lesson(path, Lesson(path, text, pages))
    assert read_lesson(path, draft=True) == Lesson(path, text, pages)


def test_the_course_has_no_faults():
    assert all(read_lesson(lesson.path).pages == lesson.pages for lesson in course())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "begins with format"),
        (HEAD, "at least one [[page]]"),
        (HEAD + "page = [1]", "at least one [[page]]"),
        (PAGE.replace("1", "4"), "format version 4; update"),
        (PAGE_2 + "draws_per_disk = 2", "no key of a page in version 2"),
        (PAGE_3 + "captions = '$x^$'", "page 1: captions has bad LaTeX"),
        (PAGE_3 + "draws_per_disk = 0", "page 1: draws_per_disk is 0"),
        (PAGE + "eps = ", "Invalid value"),
        (PAGE + "eps = 2.0", "page 1: eps is 2.0"),
        (PAGE + "view = [1]", "page 1: view is [1]"),
        (PAGE + "step = 0", "page 1: step is 0"),
        (PAGE + "colour = 1", "colour is no key"),
        (PAGE + "[[page]]\nseed = 1", "page 2: text is ''"),
        (PAGE + 'scene = "gone.csv"', "'gone.csv' is neither"),
        (PAGE + "a = " + "[" * 5000, "nested"),
        (PAGE + "#" * 20_000_000, "20 MB"),
        (PAGE + "# \udce9", "UTF-8"),
        (PAGE + 'heading = "New"', "heading is no key of a page in version 1"),
        (PAGE_2 + 'panels = ["code", "clock"]', "page 1: panels is ['code', 'clock']"),
        (PAGE_2 + "framing = [0, 0, 0, 1]", "page 1: framing is"),
        (PAGE_2 + "framing = [0, 0, inf, 1]", "page 1: framing is"),
        (PAGE_2 + "graph = nan", "page 1: graph is nan"),
        (PAGE_2 + "[scenes.a]\ndisks = [[0, 0, -1]]", "scenes.a: disk 1 is"),
        (PAGE_2 + "[scenes.a]\ndisks = [[0, 0, nan]]", "scenes.a: "),
        (PAGE_2 + "[scenes.a]\ndiscs = []", "scenes.a.discs is no key"),
        (PAGE_2 + "notes = '$x^$'", "page 1: notes has bad LaTeX in 'x^'"),
        (ASKING + "answer = 1\nif_right = '$\\foo$'", "question.if_right has bad LaTeX in '\\foo'"),
        (PAGE_2 + f"notes = '{'a' * 10_001}'", "page 1: notes has 10,001 letters"),
        (ASKING, "page 1: question must have just one of"),
        (ASKING + "answer = true", "page 1: question.answer is True"),
        (ASKING + 'choices = [{text = "a"}, {text = "b"}]', "no choice that is right"),
        (ASKING + "choices = [{right = 1}]", "question.choices[1].right is 1"),
        (ASKING + "disks = [1]\n[scenes.two-crowds]\ndisks = [[0, 0, 1]]", "names disk 1"),
        (DARING, "page 1: challenge needs below or above"),
        (DARING + "below = 1\nabove = 2", "cannot be met"),
    ],
    ids=lambda value: str(len(value)),
)
def test_a_faulty_lesson_names_its_fault(tmp_path, text, cause):
    path = tmp_path / "mine.toml"
    path.write_bytes(text.encode(errors="surrogateescape"))
    with pytest.raises(FileError, match=f"mine.toml: .*{re.escape(cause)}"):
        read_lesson(path)
