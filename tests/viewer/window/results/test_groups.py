"""The window shows one group at a time, and ranks the regions of them all."""

from PySide6.QtWidgets import QAbstractButton, QLabel

from tests.viewer.window.results.test_results import click, column, ranked
from viewer.files import ReadOptions
from viewer.window.models.worker import Job

PEAKS = "chrom,start,end\na,0,1\na,2,3\na,4,5\na,5,6\nb,0,5\nb,1,5\nb,2,5\n"


def opened(start, tmp_path, **options):
    user = start()
    user.results, user.table = user.window.results, user.window.results.table.view
    (path := tmp_path / "peaks.csv").write_text(PEAKS)
    user.window.files.open(path, ReadOptions(**options))
    user.settle()
    return user


def test_it_turns_to_the_group_of_the_best_region_and_then_of_the_chosen_one(start, tmp_path):
    user = opened(start, tmp_path, by="chrom")
    regions = user.results.search.regions
    assert ranked(user) == [("b", "1.00", "3"), ("a", "0.50", "2")]
    assert (user.results.groups.currentText(), column(user)) == ("b", ["b"] * 3)
    click(user, user.results.ranking.list, 1)
    assert (user.results.groups.currentText(), column(user, 3)) == ("a", ["4", "5"])
    user.results.groups.activated.emit(1)
    user.settle()
    assert (len(user.document.scene), user.results.search.chosen) == (3, None)
    assert user.results.search.regions == regions and not user.document.unsaved


def test_it_turns_to_the_best_group_even_if_the_search_ends_at_once(start, tmp_path, monkeypatch):
    begin = Job.start
    monkeypatch.setattr(Job, "start", lambda job: (begin(job), job.join()))
    assert opened(start, tmp_path, by="chrom").results.groups.currentText() == "b"


def test_the_warnings_have_buttons_that_group_and_open_the_ends(start, tmp_path):
    user = opened(start, tmp_path)
    warning_list = user.results.warning_list
    assert not any("--" in label.text() for label in warning_list.findChildren(QLabel))
    for name in "Group by chrom", "Make the ends open":
        [b for b in warning_list.findChildren(QAbstractButton) if b.text() == name][-1].click()
        user.settle()
    assert (ranked(user), warning_list.shown) == ([("b", "1.00", "3")], ())


def test_grouping_an_open_table_turns_to_the_best_group_too(start, tmp_path):
    user = opened(start, tmp_path)
    buttons = user.results.warning_list.findChildren(QAbstractButton)
    [b for b in buttons if b.text() == "Group by chrom"][-1].click()
    user.settle()
    assert user.results.groups.currentText() == "b"
