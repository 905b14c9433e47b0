import pytest

from tests.viewer.export.browser import CHROMIUM, Browser
from tests.viewer.export.pages import LESSON
from viewer.cli import main


@pytest.fixture(scope="package")
def chromium(tmp_path_factory):
    if not CHROMIUM:
        pytest.skip("needs Chromium")
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture(scope="package")
def lesson_page(qapp, tmp_path_factory):
    path = tmp_path_factory.mktemp("web") / "lesson.html"
    assert main(["export", str(LESSON.path), str(path)]) == 0
    return path


@pytest.fixture
def browser(chromium, lesson_page):
    chromium.open(lesson_page)
    yield chromium
    assert not chromium.faults()
