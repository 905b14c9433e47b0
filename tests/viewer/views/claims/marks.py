"""The checks of all but the sentences: edges, badges, meters, charts, pseudocode and values."""

import numpy as np

from tests.viewer.views.claims.checking import numbers_in
from viewer.marks import Histogram, Role


def check_marks(step):
    for check in (_edges, _badges, _meters, _histogram, _pseudocode, _values, _rings):
        check(step, step.frame, step.truth)


def loads_shown(step):
    """From the spikes, if all the edges are on screen. An edge of H counts once for each copy."""
    (edges,) = step.frame.edges
    weights = step.H[edges.u, edges.v] if edges.role == Role.SAMPLE else 1
    ends, parts = (
        np.r_[edges.u, edges.v],
        np.r_[weights * edges.shares, weights * (1 - edges.shares)],
    )
    return np.bincount(ends, parts, step.truth.n)


def _edges(step, frame, truth):
    for edges in frame.edges:
        assert truth.graph[edges.u, edges.v].all()
        assert edges.shares is None or ((edges.shares >= 0) & (edges.shares <= 1)).all()
    assert set(frame.roles.tolist()) <= {*frame.legend, Role.FADED}


def _badges(step, frame, truth):
    if not (badges := frame.badges):
        return
    assert badges.estimated == badges.meaning.startswith("estimated")
    if badges.meaning == "degree":
        assert badges.numbers.tolist() == truth.degrees_in(badges.members).tolist()
    if badges.meaning == "load":
        assert np.abs(loads_shown(step)[badges.members] - badges.numbers).max() < 0.1


def _meters(step, frame, truth):
    held = {
        "In play": step.in_play if frame.code.title in ("Peeling", "Greedy") else None,
        "Found": step.having(Role.ANSWER),
    }
    for meter in frame.meters:
        (reading,), detail = numbers_in(meter.reading), numbers_in(meter.detail)
        if meter.label == "Promised":
            assert reading.is_just_below(truth.optimum / detail[0])
            assert step.recording.result.density >= reading
        elif len(detail) == 2 and "/" in meter.detail and "Δ" not in meter.detail:
            assert reading.rounds(detail[0] / max(detail[1], 1))
        if meter.label == "Optimum":
            assert reading.rounds(truth.optimum)
        if meter.label in held and "≈" not in meter.reading:
            members = step.having(Role.ACTIVE) if held[meter.label] is None else held[meter.label]
            assert detail == [truth.edges(members), len(members)]
        assert (meter.role == Role.OPTIMUM) == meter.label.startswith("Optimum")


def _histogram(step, frame, truth):
    chart, badges = frame.chart, frame.badges
    if not isinstance(chart, Histogram):
        return
    if chart.marker and (named := numbers_in(chart.marker[1])) and "depth" not in chart.marker[1]:
        assert named[0].rounds(chart.marker[0])
    if badges and chart.heights:
        assert badges.meaning in chart.title
        values = np.minimum(badges.numbers, chart.edges[-1]) if "last" in chart.title else None
        counts, _ = np.histogram(badges.numbers if values is None else values, chart.edges)
        assert sum(chart.heights.values()).tolist() == counts.tolist()


def _pseudocode(step, frame, truth):
    sizes = {"|S|": len(step.having(Role.RELATED))}
    if frame.badges and frame.code.title in ("Peeling", "Greedy"):
        sizes["|L|"] = len(step.in_play)
        sizes["|Low|"] = (frame.badges.numbers < float(frame.values.get("threshold", 0))).sum()
    for text in frame.code.values.values():
        name, _, value = text.partition(" = ")
        if name in sizes:
            assert numbers_in(value) == [sizes[name]], text
        if name == "sum":
            assert numbers_in(value) == [2 * truth.m]
        if name == "β":
            (threshold,), theta = numbers_in(frame.values["threshold"]), step.eps / 15
            assert abs((1 + theta) * numbers_in(value)[0] - threshold) < 0.06


def _values(step, frame, truth):
    values = {name: numbers_in(text)[0] for name, text in frame.values.items()}
    assert (values["n"], values["m"]) == (truth.n, truth.m)
    assert values["optimum"].rounds(truth.optimum)
    assert values["optimum_edges"] / max(values["optimum_size"], 1) == truth.optimum
    assert not step.before or set(values) == set(step.before.frame.values)
    if "found" in values:
        assert values["found"].rounds(truth.density(step.recording.result.members))


def _rings(step, frame, truth):
    for members in (frame.rings, step.having(Role.OPTIMUM)):
        if members is not None and len(members):
            assert truth.density(members) == truth.optimum
