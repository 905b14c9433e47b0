import json
import pickle
import subprocess
import sys
from dataclasses import fields
from io import BytesIO
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import algorithms
import densedisks as dd
from algorithms.shapes.kdindex import DisksInKdTree
from viewer.cli import main
from viewer.files import ReadOptions
from viewer.library import neighbours, showing

TOWERS = """radio,lon,lat,range
GSM,-56.0,-34.0,900
LTE,-56.0,-34.001,900

LTE,,,900
LTE,-55.0,-33.0,900
LTE,-56.001,-34.0,900
LTE,-56.0,-34.002,900
"""


class Points(dd.ShapeSet):
    def touching(self, u, v):
        return abs(self.at[u] - self.at[v]) <= 1


def on_sphere(n, metres):
    rng = np.random.default_rng(n)
    lon, lat = rng.uniform(-180, 180, n), np.degrees(np.arcsin(rng.uniform(-1, 1, n)))
    return dd.Disks.from_lonlat(lon, lat, metres)


@pytest.fixture
def towers(tmp_path):
    (path := tmp_path / "towers.csv").write_text(TOWERS)
    return path


def test_importing_loads_no_qt_and_no_partner():
    code = "import densedisks, sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"PySide6", "pandas", "matplotlib", "numba"} & set(loaded)


@pytest.mark.parametrize("metres", [9e5, 5e6])  # the second covers the sphere
def test_places_touch_as_on_the_sphere(metres):
    disks = on_sphere(60, metres)
    lon, lat = np.radians([disks.lon, disks.lat])
    across = np.outer(np.cos(lat), np.cos(lat)) * np.sin((lon - lon[:, None]) / 2) ** 2
    apart = 2 * 6_371_008.8 * np.arcsin(np.sqrt(np.sin((lat - lat[:, None]) / 2) ** 2 + across))
    assert np.array_equal(dd.pairs(disks), np.argwhere(np.triu(apart <= 2 * metres, 1)))
    counts = dd.NeighbourIndex(disks[:40]).count(disks[40:])
    assert np.array_equal(counts, (apart[40:, :40] <= 2 * metres).sum(axis=1))
    assert hasattr(disks, "x") == (metres < 1e6)


@pytest.mark.parametrize(
    "arguments, message",
    [
        (([0], [91], 1), r"lat\[0\] is 91"),
        (([500], [0], 1), r"lon\[0\] is 500"),
        (([0], [0], [-1]), r"radius\[0\] is -1"),
        (([0], [0], "5px"), "no length on the ground"),
        (([0], [np.nan], "5km"), r"lat\[0\] is nan"),
    ],
)
def test_bad_places_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        dd.Disks.from_lonlat(*arguments)


@pytest.mark.parametrize("as_frame", [False, True])
def test_a_result_leads_back_to_its_rows(towers, as_frame, capsys):
    frame = pd.read_csv(towers).set_axis(list("abcdee"))
    with pytest.warns(UserWarning) as caught:
        shapes = dd.read(frame if as_frame else towers, where=["radio=LTE"])
    assert "Skipped 1 row" in str(caught[-1].message) and "Kept 4 of 5" in repr(shapes)
    result = dd.densest(shapes, "exact")
    assert frame.iloc[result.rows].lat.tolist() == [-34.001, -34, -34.002]
    assert shapes[result.members].rows.tolist() == result.rows.tolist() == [1, 4, 5]
    assert dd.regions(shapes[::-1], 1)[0].rows.tolist() == [5, 4, 1]
    main(["solve", str(towers), "--where", "radio=LTE", "--json"])
    assert json.loads(capsys.readouterr().out)["members"] == result.members.tolist()


def test_read_takes_every_option_of_the_command(towers):
    with pytest.raises(TypeError, match="no option 'were'") as error:
        dd.read(towers, were="radio=LTE")
    assert all(f.name in str(error.value) for f in fields(ReadOptions) if f.name != "needs_map")
    with pytest.raises(ValueError, match=r"towers\.csv"):
        dd.read(towers, where="colour=red")
    with pytest.raises(ValueError, match="no sheets"):
        dd.read(pd.read_csv(towers), layer="towers")
    with pytest.raises(FileNotFoundError):
        dd.read(towers.with_name("other.csv"))


def test_a_number_that_labels_a_column_means_that_column():
    frame = pd.DataFrame([[7, 10, 20, 1], [7, 11, 21, 2]])
    disks = dd.read(frame, columns={"x": 1, "y": 2, "radius": 3}, by=0)
    assert [disks.x.tolist(), disks.y.tolist(), disks.r.tolist()] == [[10, 11], [20, 21], [1, 2]]


@pytest.mark.parametrize("zone, types", [(None, object), ("Asia/Tokyo", {})])
def test_after_a_time_a_frames_duration_is_the_length(zone, types):
    start = pd.date_range("2024-03-01 09:00", periods=3, freq="h", tz=zone)
    frame = pd.DataFrame({"start": start, "stay": pd.to_timedelta(["1h", None, "100h"])}, [5, 5, 1])
    with pytest.warns(UserWarning, match="Skipped 1 row"):
        shapes = dd.read(frame.astype(types), columns={"end": "stay"})
    assert shapes.rows.tolist() == [0, 2]
    assert (shapes.end - shapes.start).tolist() == [3600, 360_000]
    with pytest.raises(ValueError, match="stay holds durations, so start must hold times"):
        dd.read(frame.astype({"start": str}), columns={"end": "stay"})


@pytest.mark.parametrize("crs", [4326, 3857, 32721])
def test_a_geodataframe_in_any_system(crs):
    import geopandas

    points = geopandas.GeoSeries.from_xy([-56, -56, 0, -56], [-34, -34.017, 0, -34.036], crs=4326)
    points[2] = None
    frame = geopandas.GeoDataFrame({"name": list("abcd")}, geometry=points).to_crs(crs)
    with pytest.warns(UserWarning, match="Skipped 1 row"):
        shapes = dd.read(frame, radius="1km")
    assert shapes.rows.tolist() == [0, 1, 3]
    assert dd.pairs(shapes).tolist() == [[0, 1]]  # 1.9 km apart, and the next 2.1
    if crs == 32721:
        with pytest.raises(ValueError, match="different coordinate systems"):
            dd.NeighbourIndex(shapes).count(dd.read(frame[:2].to_crs(32722), radius="1km"))


def test_groups_and_open_ends_hold_in_subsets_and_queries():
    start = pd.Timestamp("2024-03-01 09:00", tz="Europe/Paris") + pd.to_timedelta([0, 1, 1, 1], "h")
    frame = pd.DataFrame({"room": list("aaab"), "start": start.tz_convert("UTC")})
    frame["end"] = start + pd.Timedelta(hours=1)
    with pytest.warns(UserWarning, match="open-ends"):
        assert dd.densest(dd.read(frame, by="room")).edges == 3
    shapes = dd.read(frame, by="room", open_ends=True)
    assert dd.pairs(shapes[::-1]).tolist() == [[1, 2]]
    assert dd.NeighbourIndex(shapes).count(shapes).tolist() == [1, 2, 2, 1]
    with pytest.raises(ValueError, match="in groups, but the queries are"):
        dd.NeighbourIndex(shapes).count(dd.Intervals(start, start))


@pytest.mark.parametrize("chosen", [[2, 0], {0, 2}, slice(0, 3, 2), np.array([1, 0, 1], bool)])
def test_ways_to_choose_shapes(chosen):
    for shapes in dd.Boxes(*[[0, 1, 2]] * 4), Points(at=[0, 1, 2]):
        assert sorted(shapes[chosen].rows) == [0, 2] and type(shapes[chosen]) is type(shapes)
        assert (len(shapes[[]]), shapes[-1].rows.tolist()) == (0, [2])


@pytest.mark.parametrize("algorithm", ["auto", "exact", "greedy", "peel", "sample"])
def test_shapes_of_ones_own_and_of_the_older_package(algorithm):
    at = np.random.default_rng(0).uniform(0, 20, 40)
    plain = algorithms.Intervals(at, at + 1)
    due = algorithms.densest(plain, algorithm).members
    assert np.array_equal(dd.densest(Points(at=at), algorithm).members, due)
    assert np.array_equal(dd.densest(plain, algorithm).members, due)


def test_no_column_of_a_subset_can_be_changed():
    for shapes, name in (Points(at=[0, 1]), "at"), (on_sphere(2, 1), "lon"):
        for column in getattr(shapes[[0]], name), shapes.rows:
            with pytest.raises(ValueError, match="read-only"):
                column[0] = 1


def test_what_would_be_misread_is_refused():
    with pytest.raises(TypeError, match="not iterable"):
        list(Points(at=[0, 1]))
    with pytest.raises(ValueError, match="at must hold numbers, but holds times"):
        Points(at=pd.to_datetime(["2024-03-01"]))
    with pytest.raises(TypeError, match="derive from ShapeSet"):
        type("Rings", (dd.Disks,), {"touching": Points.touching})
    plain = pd.to_datetime(["2024-03-01 09:00"])
    zoned = dd.Intervals(*[plain.tz_localize("Asia/Tokyo")] * 2)
    with pytest.raises(ValueError, match="zoned times, but the queries are times without a zone"):
        dd.NeighbourIndex(zoned[:]).count(dd.Intervals(plain, plain))


def test_regions_of_shapes_that_keep_more_than_their_columns():
    shapes = Points(number=range(5))
    shapes.at = np.array([0, 0, 0, 5, 9])
    assert [region.members.tolist() for region in dd.regions(shapes, 3)] == [[0, 1, 2]]


def test_a_touching_that_gives_no_truths_is_refused():
    class Wrong(dd.ShapeSet):
        def touching(self, u, v):
            return self.at[u] - self.at[v]

    with pytest.raises(TypeError, match=r"Wrong\.touching must return a bool"):
        dd.densest(Wrong(at=[0, 1]))


def test_a_result_prints_briefly():
    result = dd.densest(Points(at=[9, *[0] * 12]))
    assert "density=5.5, edges=66, members=[1, 2, 3, 4, 5, ... 12 in all]" in repr(result)
    assert '<th>edges</th><td style="text-align: left">66</td>' in result._repr_html_()


def test_seeds():
    disks = dd.Disks(*np.random.default_rng(0).random((2, 60)), 0.2)

    def drawn(seed):
        return dd.NeighbourIndex(disks, seed=seed).sample(disks, 5).tolist()

    assert drawn(np.random.default_rng(1)) == drawn(np.random.default_rng(1)) != drawn(None)
    assert dd.densest(disks, "peel", seed=None).edges > 0


@pytest.mark.parametrize(
    "algorithm, name, value",
    [("exact", "psi", 8), ("peel", "samples", 9), ("greedy", "eps", 0.5), (iter, "seed", 1)],
)
def test_an_ignored_argument_gets_a_warning(algorithm, name, value, recwarn):
    disks = dd.Disks([0], [0], 1)
    dd.trace(disks, "sample", **{name: value})
    assert not recwarn
    dd.trace(disks, algorithm, **{name: value})
    (warning,) = recwarn
    assert f"ignores {name}" in str(warning.message) and warning.filename == __file__


def test_the_index_estimates_and_draws_uniformly(monkeypatch):
    monkeypatch.setattr(neighbours, "provable_psi", lambda *_: 100)  # so that it has to estimate
    disks = dd.Disks(*np.random.default_rng(0).random((2, 2000)), 0.1)
    queries = dd.Disks([0.5, 9, 0], [0.5, 9, 0], [0.4, 1, 0.05])
    touch = np.hypot(disks.x - queries.x[:, None], disks.y - queries.y[:, None])
    touch = touch <= 0.1 + queries.r[:, None]
    index, true = dd.NeighbourIndex(disks), touch.sum(axis=1)
    counts, drawn = index.count(queries), index.sample(queries, 4000)
    assert 0 < abs(counts[0] / true[0] - 1) < 0.3 and np.array_equal(counts[1:], true[1:])
    assert touch[0, drawn[0]].all() and touch[2, drawn[2]].all() and (drawn[1] == 2000).all()
    assert np.bincount(drawn[0], minlength=2000)[touch[0]].var() < 1.2 * 4000 / true[0]
    assert not np.array_equal(index.sample(queries, 4000), drawn)
    assert dd.NeighbourIndex(disks[[]]).count(queries).tolist() == [0, 0, 0]
    assert index.sample(queries[[]], 3).shape == (0, 3)
    with pytest.raises(ValueError, match="queries are disks by longitude and latitude"):
        index.count(dd.Disks.from_lonlat([0], [0], 1))
    with pytest.raises(TypeError, match="must be Disks"):
        index.count(dd.Intervals([0], [1]))


@pytest.mark.parametrize("make", [dd.Disks, dd.Disks.from_lonlat])
def test_the_index_builds_its_trees_once(make, monkeypatch):
    monkeypatch.setattr(neighbours, "provable_psi", lambda *_: 100)
    x, y = np.random.default_rng(0).random((2, 2000))
    radius = 0.3 if make is dd.Disks else "30km"
    disks, queries = make(x, y, radius), make(y[:50], x[:50], radius)
    index, built, build = dd.NeighbourIndex(disks), [], DisksInKdTree.index
    monkeypatch.setattr(DisksInKdTree, "index", lambda *given: built.append(1) or build(*given))
    counts, at_first = index.count(queries), len(built)
    assert np.array_equal(index.count(queries), counts) and len(built) == at_first > 1
    drawn = index.sample(queries, 3)
    monkeypatch.setattr(neighbours._CachedTree, "can_answer", lambda *_: False)
    assert np.array_equal(index.count(queries), counts)
    assert np.array_equal(dd.NeighbourIndex(disks).sample(queries, 3), drawn)


@pytest.mark.parametrize(
    "shapes, span",
    [
        (dd.Disks([0, 1, 9], [0, 0, 0], 1), (-1, 10)),
        (dd.Disks.from_lonlat([179.5, -179.5, 170], [0, 0, 0], 111_195), (169, 181.5)),
        (dd.Boxes([0, 1, 5], [0, 1, 5], [1, 2, 6], [1, 2, 6]), (0, 6)),
        (dd.Intervals(np.array([0, 1, 5], "M8[D]"), np.timedelta64(1, "D")), (0, 6)),
    ],
)
def test_plot_draws_in_the_users_coordinates(shapes, span):
    from matplotlib.figure import Figure

    ax = Figure().subplots()
    assert dd.plot(shapes, dd.densest(shapes), ax) is ax
    assert [len(each.get_paths()) for each in ax.collections] == [3, 2]
    assert ax.dataLim.intervalx == pytest.approx(span, abs=0.01)


def test_show_sends_the_scene_and_a_local_function(monkeypatch):
    pipe = BytesIO()
    pipe.close = lambda: None
    monkeypatch.setattr(
        showing, "start_copy", lambda *_, **__: SimpleNamespace(stdin=pipe, wait=int)
    )
    disks, held = dd.Disks([0, 1, 9], [0, 0, 0], 1), [0, 1]

    def mine(shapes):
        yield held

    dd.show(disks, mine)
    loaded, program, _ = pickle.loads(pipe.getvalue())
    assert loaded.scene.disks.x.tolist() == [0, 1, 9] and "yield held" in program.source
    assert list(program.steps(disks))[-1].members.tolist() == held
    monkeypatch.setattr(showing.system, "display_problem", lambda: "there is no display")
    with pytest.raises(RuntimeError, match="no display"):
        dd.show(disks)
