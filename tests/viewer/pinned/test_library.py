"""The public names of the two packages, with their arguments and attributes."""

import inspect
import re

import pytest

import algorithms
import densedisks as dd

SOLVING = "algorithm='auto', *, eps=0.1, seed=0, delta=1e-06, psi=None, samples=None"
SIGNATURES = {
    algorithms: {
        "Boxes": "xmin, ymin, xmax, ymax",
        "Disks": "x, y, r",
        "Intervals": "start, end",
        "Result": "members, edges, upper_bound, confidence",
        "densest": f"disks, {SOLVING}",
        "pairs": "shapes, method='index'",
        "regions": f"disks, count, {SOLVING}",
        "trace": f"disks, {SOLVING}",
    },
    dd: {
        "Boxes": "xmin, ymin, xmax, ymax",
        "Disks": "x, y, r",
        "Intervals": "start, end",
        "NeighbourIndex": "shapes, eps=0.1, seed=0",
        "Result": "members, edges, upper_bound, confidence, rows",
        "ShapeSet": "**columns",
        "densest": f"shapes, {SOLVING}",
        "pairs": "shapes, method='index'",
        "plot": "shapes, result=None, ax=None",
        "read": "source, **options",
        "regions": f"shapes, count, {SOLVING}",
        "show": "shapes, algorithm='peel'",
        "trace": f"shapes, {SOLVING}",
    },
}
DISKS = dd.Disks([0], [0], 1)
OF_EVERY_SET, OF_A_RESULT = (
    "neighbours rows touching",
    "confidence density edges members upper_bound",
)


def arguments(function):
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    return str(inspect.Signature(bare))[1:-1]


@pytest.mark.parametrize("package", SIGNATURES, ids=lambda package: package.__name__)
def test_the_names_and_their_arguments(package):
    signatures = {name: arguments(getattr(package, name)) for name in package.__all__}
    assert signatures == SIGNATURES[package]


def test_the_arguments_of_the_methods():
    index = dd.NeighbourIndex(DISKS)
    methods = dd.Disks.from_lonlat, DISKS.neighbours, DISKS.touching, index.count, index.sample
    due = "lon, lat, radius", "u", "u, v", "queries", "queries, size"
    assert tuple(map(arguments, methods)) == due


@pytest.mark.parametrize(
    "value, names",
    [
        (algorithms.Disks([], [], []), "x y r"),
        (algorithms.Boxes([], [], [], []), "xmin ymin xmax ymax"),
        (algorithms.Intervals([], []), "start end"),
        (algorithms.densest(algorithms.Intervals([], [])), OF_A_RESULT),
        (dd.ShapeSet, OF_EVERY_SET),
        (DISKS, f"x y r lon lat radius from_lonlat {OF_EVERY_SET}"),
        (dd.Boxes([], [], [], []), f"xmin ymin xmax ymax {OF_EVERY_SET}"),
        (dd.Intervals([], []), f"start end {OF_EVERY_SET}"),
        (dd.densest(DISKS), f"rows {OF_A_RESULT}"),
        (dd.NeighbourIndex(DISKS), "count sample"),
    ],
)
def test_the_attributes(value, names):
    assert {name for name in dir(value) if not name.startswith("_")} == set(names.split())


def test_the_options_of_read_are_the_flags_for_reading(run):
    with pytest.raises(TypeError) as error:
        dd.read("disks.csv", unknown=1)
    flags = re.findall(r"^  --(\S+)", run("solve --help").split("reading the file:")[1], re.M)
    keywords = str(error.value).split("it has ")[1].split(", ")
    assert sorted(keywords) == sorted(flag.replace("-", "_") for flag in flags)


def test_the_flags_of_score(run):
    assert re.findall(r"^  (--\S+(?: \S+)?)", run("score --help"), re.M) == [
        "--version",
        "--out FILE",
    ]
