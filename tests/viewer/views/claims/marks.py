"""The checks of all but the words: marks, meters, pseudocode and the values for lessons."""

import math
from collections import defaultdict

import numpy as np

from algorithms.paper.sampling import SamplingPlanned
from tests.viewer.views.claims.checking import just_above, just_below, numbers_in
from viewer.marks import Centres, Mark, Role, Style


def check_layers(frame):
    """Keys are unique and every role is in the legend. Returns the ends of the lines on disks."""
    assert frame.headline and frame.reason
    assert frame.code.current is None or frame.code.lines[frame.code.current]
    shapes, ends = frame.layer("shapes"), [np.zeros((2, 0), int)]
    if shapes:  # pale blue shapes are only a backdrop
        backdrop = Role.ACTIVE if shapes.style & Style.PALE else Role.FADED
        assert set(np.ravel(shapes.role)) <= {*frame.legend, Role.FADED, backdrop}
    for picture in (*frame.keyframes, frame):
        keys = defaultdict(list)
        for marks in picture.layers:
            keys[marks.kind, marks.name] += marks.keys.tolist()
            assert len(marks.text) in (0, len(marks.keys)), marks.name
            if marks.kind == Mark.LINE and isinstance(marks.at, Centres):
                far = marks.to.disks if marks.to.toward is None else marks.to.toward
                ends.append([marks.at.disks, far])
        assert not [name for name, each in keys.items() if len(set(each)) < len(each)]
    return np.hstack(ends)


def check_marks(step):
    u, v = check_layers(step.frame)
    assert step.truth.graph[u, v].all()
    for check in _edges, _numbers, _dots, _strip, _loads, _meters, _pseudocode, _values, _rings:
        check(step, step.frame, step.truth)


def _edges(step, frame, truth):
    if (edges := frame.layer("edges")) and frame.layer("dots") and "shown" not in edges.note:
        assert len(edges.keys) == truth.edges(step.in_play)


def _numbers(step, frame, truth):
    if not (marks := frame.layer("numbers")):
        return
    assert all(text.startswith("≈") == ("estimated" in marks.note) for text in marks.text)
    if marks.note == "number = degree":
        assert np.array_equal(marks.keys, step.in_play)
        assert list(step.numbers().values()) == truth.degrees_in(marks.keys).tolist()


def _dots(step, frame, truth):
    """Each disk in play has a dot at its number, and the line parts the low from the rest."""
    if not (frame.layer("degrees x") and (numbers := step.numbers())):
        return
    dots, edge = frame.layer("dots"), step.read("degrees x", 1)
    assert dots.keys.tolist() == list(numbers)
    degrees = np.array(list(numbers.values()))
    assert np.allclose(step.read("degrees x", dots.at.x), np.minimum(degrees, edge))
    assert np.array_equal(dots.role, frame.layer("shapes").role[dots.keys])
    if parts := step.layers("degrees threshold"):
        line, (value,) = parts[0], numbers_in(parts[1].text[0])
        if line.opacity:
            assert np.array_equal(dots.at.x < line.at.x, degrees < value)


def _strip(step, frame, truth):
    """The pieces fill the strip, each as long as its degree."""
    if not (pieces := frame.layer("strip")):
        return
    degrees = step.every(SamplingPlanned)[0].degrees
    assert step.numbers("strip") == {disk: d for disk, d in enumerate(degrees) if d}
    assert np.allclose(pieces.to.x - pieces.at.x, degrees[pieces.keys] / degrees.sum())
    assert np.allclose(np.append(pieces.at.x, 1), np.append(0, pieces.to.x))
    assert step.numbers("strip title") == {0: degrees.sum()}


def _loads(step, frame, truth):
    """Bars, beads and numbers show one way to split the edges in play."""
    if not (beads := frame.layer("beads")):
        return
    (u, v), loads = (beads.at.disks, beads.at.toward), step.loads
    copies, at_u = step.H[u, v], 0.5 + (0.5 - beads.at.along) / 0.66  # the range of a bead
    assert (np.abs(at_u - 0.5) <= 0.5 + 1e-9).all()
    ends = frame.layer("loads").keys
    total = step.H[np.ix_(ends, ends)].sum() / 2
    assert np.isclose(loads.sum(), total)
    if copies.sum() == total:
        parts = np.append(copies * at_u, copies * (1 - at_u))
        assert np.allclose(np.bincount(np.append(u, v), parts, truth.n), loads)
    if "load" in frame.layer("numbers").note:
        assert all(load.rounds(loads[disk]) for disk, load in step.numbers().items())
    if bound := step.layers("loads LEAVING"):
        (said,), is_bound = numbers_in(bound[1].text[0]), "≤" in bound[1].text[0]
        assert just_above(loads.max(), 0.01)(said) if is_bound else said.rounds(loads.max())
        assert math.isclose(step.read("loads y", bound[0].at.y), loads.max(), abs_tol=0.01)


def _meters(step, frame, truth):
    found = step.having(Role.ANSWER, name="shapes" if frame.layer("shapes") else "nodes")
    held = {"In play": step.in_play, "This set": step.in_play, "Found": found}
    for meter in frame.meters:
        (reading,), detail = numbers_in(meter.reading), numbers_in(meter.detail)
        if meter.label == "Promised":
            assert just_below(truth.optimum / detail[0])(reading)
            assert step.source.result.density >= reading
        elif len(detail) == 2 and "/" in meter.detail and "Δ" not in meter.detail:
            assert reading.rounds(detail[0] / max(detail[1], 1))
        if meter.label == "Optimum":
            assert reading.rounds(truth.optimum)
        if meter.label in held and "≈" not in meter.reading:
            members = held[meter.label]
            assert detail in ([], [truth.edges(members), len(members)])
            assert reading.rounds(truth.density(members))


def _pseudocode(step, frame, truth):
    low, sizes = float(frame.values.get("threshold", 0)), {"sum": 2 * truth.m}
    if numbers := step.numbers():
        sizes |= {"|L|": len(step.in_play), "|Low|": sum(d < low for d in numbers.values())}
    if frame.code.title == "The estimator":
        sizes["|S|"] = step.source.estimates.found[0]
    for text in frame.code.values.values():
        name, _, value = text.partition(" = ")
        if name in sizes:
            assert numbers_in(value) == [sizes[name]], text
        if name == "β":
            assert abs((1 + step.settings.eps / 15) * numbers_in(value)[0] - low) < 0.06


def _values(step, frame, truth):
    values = {name: numbers_in(text)[0] for name, text in frame.values.items()}
    assert (values["n"], values.get("m", truth.m)) == (truth.n, truth.m)
    assert not step.before or set(values) == set(step.before.frame.values)
    if "optimum" in values:
        assert values["optimum"].rounds(truth.optimum)
        assert values["optimum_edges"] / max(values["optimum_size"], 1) == truth.optimum
    if "found_edges" in values:
        assert values["found"].rounds(truth.density(step.source.result.members))


def _rings(step, frame, truth):
    members = step.having(Role.OPTIMUM, name="rings")
    if step.claim != "lemma.optimum":  # where one of them is in focus
        members = np.union1d(members, step.having(Role.OPTIMUM))
    assert not len(members) or truth.density(members) == truth.optimum
