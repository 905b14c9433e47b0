"""Past 300 shapes, bounds follow the drag, and a solve waits until they wear out."""

import numpy as np
import pytest

from algorithms import densest
from algorithms.progress import Cancelled
from viewer.files import Loaded
from viewer.files.examples import random_scene
from viewer.marks import Role
from viewer.scene import Scene, Settings
from viewer.scene.figures import KINDS
from viewer.window.models import live


@pytest.fixture
def crowd(user):
    """400 disks with an optimum near 15, so that at ε = 0.1 the second changed disk is too many."""
    user.document.open(random_scene(400, 0), "Test")
    user.runner.look("live", settings=Settings(eps=0.1))
    user.settle()
    return user


def bounds(user):
    return [float(user.meter(label).reading) for label in ("At least", "At most")]


def optimum(user):
    return densest(user.disks.shapes, "exact").density


def preview_shift(user, disks, dx):
    scene, disks = user.document.scene, np.array(disks)
    user.document.preview(scene.moved(disks, *scene.disks.shifted(disks, dx, 0)))


def test_a_dragged_disk_costs_one_and_starts_no_solve(crowd):
    start, member = optimum(crowd), crowd.having(Role.ANSWER)[0]
    crowd.document.select(np.array([member]))
    x, y = crowd.centre(member)
    crowd.hold((x, y), (x + 2, y), (x + 4, y))
    low, high = bounds(crowd)
    assert low <= optimum(crowd) <= high == pytest.approx(start + 1, abs=0.01)
    assert crowd.frame.headline == f"The optimum is between {low:.2f} and {high:.2f}."
    assert len(crowd.having(Role.LEAVING)) == 1 and not crowd.runner.live.worker.job
    crowd.release()
    crowd.press("Ctrl+Z")
    assert "exactly" in crowd.frame.headline and not crowd.having(Role.LEAVING)


def test_a_solve_outlives_later_moves_and_catches_up_with_them(crowd):
    preview_shift(crowd, [0, 1], 1)
    job = crowd.runner.live.worker.job
    assert job and "Solving anew" in crowd.frame.reason
    preview_shift(crowd, [2], 0.001)
    assert crowd.runner.live.worker.job is job and crowd.having(Role.LEAVING) == [0, 1, 2]
    crowd.settle()
    low, high = bounds(crowd)
    assert crowd.having(Role.LEAVING) == [2] and low <= optimum(crowd) <= high <= 1.1 * low
    assert crowd.frame.values["solves"] == "2"


def test_a_cancelled_solve_keeps_the_bounds_and_waits_to_be_asked_again(crowd, monkeypatch):
    def cancelled(*_):
        raise Cancelled

    with monkeypatch.context() as patch:
        patch.setattr(live, "fresh_proof", cancelled)
        preview_shift(crowd, [0, 1], 1)
        crowd.settle()
    low, high = bounds(crowd)
    assert "Cancelled. F9" in crowd.frame.reason and low <= optimum(crowd) <= high
    crowd.press("F9")
    assert "exactly" in crowd.frame.headline


def test_leaving_the_view_ends_its_solve(crowd):
    preview_shift(crowd, [0, 1], 1)
    crowd.runner.look("disks")
    crowd.settle()
    assert crowd.frame.headline == "400 disks."


@pytest.mark.parametrize("name", ["boxes", "intervals"])
def test_other_shapes_are_followed_in_their_own_words(user, name):
    kind, (x, y) = KINDS[name], np.random.default_rng(0).random((2, 350)) * 40
    user.document.open(Loaded(Scene(kind(*kind.around(x, y, x * 0 + 2, x * 0 + 2)))), "Test")
    user.runner.look("live")
    user.settle()
    preview_shift(user, [0], 5)
    low, high = bounds(user)
    assert low <= optimum(user) <= high and f"Drag {name}" in user.frame.reason
