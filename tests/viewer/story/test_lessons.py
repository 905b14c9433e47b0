import re
from pathlib import Path

import pytest

from viewer.errors import FileError
from viewer.scene import Settings
from viewer.story.course.lessons import read_lesson

HEAD = 'format = "densedisks-lesson"\nversion = 1\n'
PAGE = HEAD + '[[page]]\ntext = "Look."\n'


def test_a_version_1_lesson_opens_whole():
    lesson = read_lesson(Path(__file__).with_name("lesson-version-1.toml"))
    first, second = lesson.pages
    assert (lesson.title, len(lesson.scene_of(second).scene)) == ("A triangle", 4)
    assert (first.settings, first.predict) == (
        Settings("sample", 0.25, 3, -1, False, None, 500),
        True,
    )
    assert (second.settings, second.predict) == (Settings("sample", 0.25, 3, 0, False, 1), False)
    assert (second.view, second.disk) == ("estimator", 1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "begins with format"),
        (HEAD, "at least one [[page]]"),
        (HEAD + "page = [1]", "at least one [[page]]"),
        (PAGE.replace("1", "2"), "format version 2; update"),
        (PAGE + "eps = ", "Invalid value"),
        (PAGE + "eps = 2.0", "page 1: eps is 2.0"),
        (PAGE + "view = [1]", "page 1: view is [1]"),
        (PAGE + "step = 0", "page 1: step is 0"),
        (PAGE + "colour = 1", "colour is no key"),
        (PAGE + "[[page]]\nseed = 1", "page 2: text is ''"),
        (PAGE + 'scene = "gone.csv"', "'gone.csv' is neither"),
        (PAGE + "a = " + "[" * 5000, "nested"),
        (PAGE + "#" * 1_000_000, "1 MB"),
        (PAGE + "# \udce9", "UTF-8"),
    ],
    ids=lambda value: str(len(value)),
)
def test_a_faulty_lesson_names_its_fault(tmp_path, text, cause):
    path = tmp_path / "mine.toml"
    path.write_bytes(text.encode(errors="surrogateescape"))
    with pytest.raises(FileError, match=f"mine.toml: .*{re.escape(cause)}"):
        read_lesson(path)
