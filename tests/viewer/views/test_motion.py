"""What moves between two steps is what the algorithm did."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from algorithms.paper.sampling import Sampled
from algorithms.paper.tree import BITS
from tests.viewer.render.rendering import screen_of
from tests.viewer.views.claims.checking import numbers_in
from tests.viewer.views.claims.inside import node_of
from tests.viewer.views.claims.steps import EVERY, every_step, steps_of
from viewer.marks import Role, Transition
from viewer.marks import tween as row
from viewer.render.canvas.picture import place_at


def pictures(step):
    return *step.frame.keyframes, step.frame


def named(picture, name):
    return [marks for marks in picture.layers if marks.name == name]


def ends(lines):
    return list(zip(lines.at.disks.tolist(), lines.to.disks.tolist(), strict=True))


def seen(transition, screen):
    """The marks that can be seen, by layer and key, each as its text and its look. 9.00 is 9."""
    return {
        (*name, key): (re.sub(r"\.0+\b|(\.\d)0\b", r"\1", text), look[: row.DASH].tolist())
        for name, layer in place_at(transition, screen).layers.items()
        for key, text, look in zip(layer.keys, layer.texts, layer.rows, strict=True)
        if not layer.is_transient and look[row.OPACITY] > 0.01
    }


@pytest.mark.parametrize("name", [name for name in EVERY if name not in ("auto", "savings")])
def test_a_motion_ends_on_its_stills_and_what_stays_never_jumps(qapp, name):
    steps = steps_of(name, 13 if name in ("enough", "draws", "edges") else 8)
    screen = screen_of(steps[0].truth.scene)
    for step in {step.claim: step for step in steps[1:]}.values():
        first, last = step.before.frame, step.frame
        for frame, t, near in (first, 0, 1e-7), (last, 1, 1 - 1e-7):
            still = seen(Transition.still(frame), screen)
            assert seen(Transition(first, last, t), screen) == still
            moving = seen(Transition(first, last, near), screen)
            for key in still.keys() & moving.keys():
                assert moving[key][0] == still[key][0], key
                assert np.allclose(moving[key][1], still[key][1], atol=0.01), key
            if t:  # a counter may show its last reading only at the very end
                passing = {marks.name for marks in last.layers if marks.is_transient}
                for _, layer, _ in moving.keys() ^ still.keys():
                    assert passing & {layer, f"{layer} so far"}


def test_the_edges_that_fly_are_the_draws_in_their_order():
    flown = 0
    for seed in range(18):
        done = 0
        for step in steps_of("sample", seed):
            if not (flights := step.frame.layer("flights")):
                continue
            (sample,), first = step.every(Sampled), done
            (done,) = map(int, step.numbers("twin title").values())
            draws = list(zip(sample.u[:done].tolist(), sample.v[:done].tolist(), strict=True))
            rest, (starts, stops) = iter(draws[first:]), np.atleast_2d(*flights.when)
            assert all(edge in rest for edge in ends(flights))
            assert len(flights.keys) == done - first or numbers_in(flights.note)[0] < done - first
            assert (np.diff(starts) > 0).all() and (np.diff(stops) > 0).all()
            for end in "at", "to":
                start, stop = flights.enter[end], getattr(flights, end)
                assert (start.space.area, stop.space.area) == ("scene", "twin")
                assert np.array_equal(start.disks, stop.disks)
            copies, H = Counter(map(frozenset, draws)), step.frame.layer("sample")
            assert set(map(frozenset, ends(H))) == set(copies)
            assert np.ptp(H.size / [copies[frozenset(edge)] for edge in ends(H)]) < 1e-9
            flown += len(flights.keys)
    assert flown > 500


@pytest.mark.parametrize("name", ["peel", "greedy", "lemma", "survivors"])
def test_a_minus_one_goes_along_each_edge_from_a_removed_disk_to_one_that_stays(name):
    count = 0
    for step in every_step(name):
        if not step.before:
            continue
        path = step.before.frame, *pictures(step)
        for before, moving, after in zip(path, path[1:], path[2:], strict=False):
            if not (tokens := moving.layer("−1")):
                continue
            old, new = (picture.layer("numbers") for picture in (moving, after))
            gone = np.setdiff1d(before.layer("numbers").keys, new.keys)
            due = [(u, v) for u in gone for v in new.keys if step.truth.graph[u, v]]
            assert sorted(zip(tokens.enter["at"].disks, tokens.at.disks, strict=True)) == due
            losses, sums = Counter(v for _, v in due), moving.layer("losses")
            assert list(sums.text) == [f"−{losses[v]}" for v in sums.keys]
            fall = old.text.values - new.text.values
            assert fall.tolist() == [losses[v] for v in new.keys]
            count += len(due)
    assert count > 50


def test_disks_slide_to_the_cells_that_their_bits_and_their_coins_name():
    slid = 0
    for step in every_step("estimator"):
        bits = step.source.tree.bits
        for picture in pictures(step):
            cells = {cell.at.space: node_of(cell.keys[0]) for cell in named(picture, "cells")}
            for shapes in named(picture, "shapes") if cells else ():
                level, prefix = cells[shapes.at.space]
                assert (bits[shapes.at.disks] >> (BITS - level) == prefix).all()
            lefts = [space.part[0] for space in sorted(cells, key=cells.get)]
            assert lefts == sorted(set(lefts))
        for coins in named(step.frame.keyframes[0], "coins") if step.claim == "count.flips" else ():
            goals = {d: cells[m.at.space][1] for m in step.layers("shapes") for d in m.keys}
            assert list(coins.text) == ["←→"[goals[disk] % 2] for disk in coins.keys]
            slid += len(coins.keys)
    assert slid > 100


@pytest.mark.parametrize("name", ["sample", "exact", "proof", "offers"])
def test_load_flows_from_the_end_that_sheds_it(name):
    """The bead goes the same way. Where the bars stand, test_claims has checked the beads."""
    count = 0
    for step in every_step(name):
        for before, after in pairwise((step.before.frame, *pictures(step)) if step.before else ()):
            if not (drops := after.layer("flow")):
                continue
            old, new = before.layer("beads").at, after.layer("beads").at
            moves = list(zip(new.disks, new.toward, new.along - old.along, strict=True))
            slid = {(u, v) if move > 0 else (v, u) for u, v, move in moves if move}
            flows = set(zip(drops.enter["at"].disks, drops.at.disks, strict=True))
            assert flows <= slid
            count += len(flows)
    assert count > 50


def test_a_ring_goes_from_each_low_dot_to_its_own_disk():
    marking = [step for step in every_step("peel") if step.frame.layer("links")]
    for step in marking:
        links, dots = step.frame.layer("links"), step.frame.layer("dots")
        assert np.array_equal(links.at.disks, step.having(Role.LEAVING))
        assert np.array_equal(links.enter["at"].x, dots.at.x[dots.role == Role.LEAVING])
    assert marking
