"""Each argument's frames, against brute force."""

import math
import re
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from algorithms import Disks, densest, work
from viewer.files.examples import example, random_scene
from viewer.marks import Role
from viewer.scene import Scene, Settings
from viewer.views.facts import SceneFacts
from viewer.views.sketch import sketch
from viewer.views.table import WHY_VIEWS, Query, tell_view
from viewer.views.why.graph import as_graph


def small_scene(seed, n=11):
    rng = np.random.default_rng(seed)
    return Scene(Disks(*rng.uniform(0, 10, (2, n)), rng.uniform(1, 3.2, n)))


def frames(scene, view, **settings):
    story = tell_view(SceneFacts(scene), view, Settings(**settings), Query()).finished().story
    assert story.is_slider
    return [story.frame(step) for step in range(len(story))]


def touching(disks):
    apart = np.hypot(disks.x[:, None] - disks.x, disks.y[:, None] - disks.y)
    return (apart <= (disks.r[:, None] + disks.r) * (1 + 1e-9)) & ~np.eye(len(disks), dtype=bool)


def density(touches, members):
    members = list(members)
    return Fraction(int(touches[np.ix_(members, members)].sum()) // 2, len(members))


def optimum(touches):
    n = len(touches)
    return max(density(touches, s) for k in range(1, n + 1) for s in combinations(range(n), k))


def peeled(touches, threshold):
    left = np.ones(len(touches), bool)
    while (low := left & (touches[:, left].sum(axis=1) < threshold)).any():
        left &= ~low
    return np.flatnonzero(left).tolist()


def shown(frame):
    return np.flatnonzero(frame.roles != Role.FADED).tolist()


def numbers(text):
    return [float(n.replace(",", "")) for n in re.findall(r"\d[\d,]*(?:\.\d+)?", text)]


@pytest.mark.parametrize("seed", range(12))
def test_the_band_holds_what_peeling_leaves_and_the_optimum(seed):
    scene = small_scene(seed)
    touches, tight = touching(scene.disks), 0
    best = optimum(touches)
    for frame, halved in zip(frames(scene, "survivors"), frames(scene, "halves"), strict=True):
        t = int(frame.values["threshold"])
        left, band = peeled(touches, t), frame.chart.bands[0]
        assert shown(frame) == shown(halved) == left
        assert frame.badges.numbers.tolist() == touches[np.ix_(left, left)].sum(axis=1).tolist()
        assert band.low <= band.found <= float(best) <= band.high
        assert ("the whole optimum" in frame.headline) == (t <= math.ceil(best))
        assert t > math.ceil(best) or set(frame.rings) <= set(left)
        assert ("factor of 2" in frame.chart.conclusion) == (band.high == 2 * band.low)
        tight += band.high == 2 * band.low
        if left:
            assert numbers(halved.headline) == [frame.badges.numbers.min(), t, 2]
            assert density(touches, left) >= Fraction(t, 2)
        else:
            assert best <= numbers(frame.headline)[1]
    assert tight == 2


@pytest.mark.parametrize("seed", range(12))
def test_dropping_the_weakest_helps_just_when_the_frame_says_so(seed):
    scene = small_scene(seed)
    touches, told = touching(scene.disks), frames(scene, "lemma")
    for frame in told:
        members = shown(frame)
        (weakest,) = np.flatnonzero(np.isin(frame.roles, (Role.LEAVING, Role.FOCUS)))
        before, after = density(touches, members), density(touches, set(members) - {weakest})
        assert ("helps" in frame.headline) == (after > before)
        assert numbers(frame.chart.claims[2].statement)[2] == pytest.approx(after, abs=0.00501)
    assert density(touches, shown(told[-1])) == optimum(touches)


@pytest.mark.parametrize("eps", [0.05, 0.5, 0.99])
@pytest.mark.parametrize("seed", range(4))
def test_each_short_cut_widens_a_band_that_still_holds_the_answer(seed, eps):
    scene = random_scene(150, seed).scene
    told = frames(scene, "shortcuts", eps=eps)
    bands = told[-1].chart.bands
    factors = [band.high / band.low for band in bands]
    assert factors[0] == pytest.approx(2)
    assert factors == sorted(set(factors))
    assert factors[-1] <= float(told[-1].values["factor"]) <= 2 + eps
    for band, frame in zip(bands, told, strict=True):
        assert band.low <= band.found <= band.high
        assert band.found == pytest.approx(density(touching(scene.disks), shown(frame)))
    assert shown(told[-1]) == densest(scene.disks, "peel", eps=eps).members.tolist()


@pytest.mark.parametrize("seed", range(6))
def test_every_pass_hands_out_the_guess_and_its_largest_load_bounds_the_optimum(seed):
    scene = small_scene(seed)
    touches, told = touching(scene.disks), frames(scene, "offers")
    guess, best = density(touches, range(11)), optimum(touches)
    offered = sum(min(guess, 2 * degree) for degree in touches.sum(axis=1))
    for frame in told[1:-2]:
        passes, _, least = numbers(frame.headline)
        one_gift, other_gift, one_share, other_share, load = numbers(frame.reason)
        assert one_gift + other_gift == pytest.approx(least)
        assert one_share + other_share == 100
        assert least * one_share / 100 == pytest.approx(one_gift, abs=0.011 + least / 200)
        received = [float(label) for label in frame.edges[0].labels]
        assert sum(received) == pytest.approx(passes * offered, abs=0.006 * len(received))
        every, marked = frame.edges
        (at,) = np.flatnonzero((every.u == marked.u) & (every.v == marked.v))
        assert min(received) == least == received[at] == float(*marked.labels)
        assert frame.chart.series[1].y[frame.chart.cursor] == pytest.approx(least, abs=0.0051)
        assert frame.chart.cursor == passes
        assert best <= load >= frame.badges.numbers.max()
    found = density(touches, np.flatnonzero(told[-1].roles == Role.ANSWER))
    assert ("beats the guess" in told[-1].headline) == (found > guess)


@pytest.mark.parametrize("seed", range(6))
def test_the_dense_set_is_the_best_front_of_the_numbered_disks(seed):
    scene = small_scene(seed)
    touches, (ranked, last) = touching(scene.disks), frames(scene, "offers")[-2:]
    order = ranked.badges.members[np.argsort(ranked.badges.numbers)]
    fronts = [float(density(touches, order[:k])) for k in range(1, 12)]
    size, said = numbers(last.headline)
    assert ranked.chart.series[1].y == pytest.approx(fronts)
    assert set(order[: last.chart.cursor]) == set(np.flatnonzero(last.roles == Role.ANSWER))
    assert size == last.chart.cursor
    assert fronts[last.chart.cursor - 1] == max(fronts) == pytest.approx(said, abs=0.0051)


@pytest.mark.parametrize("seed", range(6))
def test_the_disks_are_sorted_by_the_numbers_on_their_edges(seed):
    ranked = frames(small_scene(seed), "offers")[-2]
    (edges,), reach = ranked.edges, math.ceil(float(ranked.values["guess"]) / 2)
    got, keys = np.array(edges.labels, float), []
    for disk in ranked.badges.members[np.argsort(ranked.badges.numbers)]:
        own = np.sort(got[(edges.u == disk) | (edges.v == disk)])
        keys.append(own[reach - 1] if len(own) >= reach else math.inf)
    assert keys == sorted(keys)


def test_a_tenth_as_many_draws_as_edges_are_enough_for_the_crowded_example():
    scene = example("crowded").scene
    touches, best = touching(scene.disks), densest(scene.disks, "exact").density
    by_draws = {frame.values["draws"]: frame for frame in frames(scene, "enough")}
    assert len(by_draws["2,400"].beside.edges[0].u) == touches.sum() // 2 > 15_000
    for draws, frame in by_draws.items():
        found = float(density(touches, np.flatnonzero(frame.roles == Role.ANSWER))) / best
        assert 0 <= 100 * found - float(frame.values["share"][:-1]) < 0.1001
        assert (found >= 0.95) == (numbers(draws)[0] >= 2400)
        assert all(abs(s.y - s.x).max() <= frame.chart.error for s in frame.chart.series)
    assert by_draws["10,000"].chart.error < by_draws["400"].chart.error / 4


def test_a_scene_with_fewer_edges_than_draws_offers_the_crowded_one():
    for frame in frames(example("two-crowds").scene, "enough"):
        wasteful = numbers(frame.values["draws"])[0] > 62
        assert (frame.offer == "crowded") == wasteful == ("more draws than" in frame.headline)


def test_the_edges_of_the_optimum_grow_and_its_draws_do_not():
    told = frames(random_scene(150, 0).scene, "draws")
    edges, draws = (series.y for series in told[0].chart.series)
    assert edges[-1] > 10 * edges[0]
    assert 9 < draws.min() <= draws[-1] < draws[0]
    for frame in told:
        assert numbers(frame.values["m"]) == [touching(frame.scene.disks).sum() // 2]


def test_the_plotted_work_is_that_of_real_runs():
    frame = frames(random_scene(60, 0).scene, "savings")[3]
    listing, sampling, peeling = (series.y[3] for series in frame.chart.series)
    for algorithm, plotted in ("greedy", listing), ("sample", sampling), ("peel", peeling):
        with work.counting() as tally:
            densest(frame.scene.disks, algorithm, eps=0.5, psi=8, samples=600)
        assert plotted == tally.queries + tally.pairs
    assert frame.chart.crossings == ()
    assert "listing always wins" in frame.reason


def test_the_savings_come_in_drafts_that_say_what_is_missing():
    facts = SceneFacts(random_scene(50, 1).scene)
    first = tell_view(facts, "savings", Settings(), Query())
    assert "being measured" in first.story.frame(0).headline
    assert "peeling" in first.finished().story.frame(0).headline
    assert "peeling" in tell_view(facts, "savings", Settings(), Query()).story.frame(0).headline


def test_no_centre_moves_while_its_disk_is_seen_and_the_edges_stay():
    scene = example("two-crowds").scene
    frame = sketch(scene)
    for amount in np.linspace(0, 1, 21):
        changed = as_graph(frame, scene, amount)
        assert changed.edges is frame.edges
        assert changed.scene is None or changed.plain == 1
    assert not np.allclose(changed.scene.disks.x, scene.disks.x, atol=1)
    assert scene.disks.x.min() - 1e-9 <= changed.scene.disks.x.min()


def test_a_large_scene_is_shown_by_a_part_and_says_so():
    frame = frames(random_scene(900, 0).scene, "edges")[0]
    assert len(frame.scene) == len(frame.roles) == 200
    assert "200 of the 900 disks" in frame.notice


ODD_SCENES = {
    "empty": ([], [], []),
    "one": ([0], [0], [1]),
    "apart": ([0, 9], [0, 0], [1, 1]),
    "one edge": ([0, 1], [0, 0], [1, 1]),
    "identical": ([0] * 4, [0] * 4, [1] * 4),
    "points": ([0, 0, 1], [0, 0, 1], [0, 0, 0]),
}


@pytest.mark.parametrize("view", WHY_VIEWS)
@pytest.mark.parametrize("name", ODD_SCENES)
def test_an_odd_scene_is_told_or_refused_in_plain_words(name, view):
    try:
        assert all(frame.headline for frame in frames(Scene(Disks(*ODD_SCENES[name])), view))
    except ValueError as error:
        assert re.match("No two disks touch|Growing changes nothing", str(error))
