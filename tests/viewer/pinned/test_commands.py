"""The flags, the JSON, the columns written and the keys of the views."""

import json
import re

import pytest

SHAPES = "disks", "caps", "boxes", "intervals"
ALGORITHMS = "auto", "exact", "greedy", "peel", "sample"
NEWER_FLAGS = [
    "--by COLUMN",
    "--open-ends",
    "--dates {dmy,mdy,ymd}",
    "--skip-bad-rows",
    "--sheet NAME",
    "--layer NAME",
]  # than the release that is pinned
NEWER_EXPORT_FLAGS = ["--width W", "--black-and-white", "--no-edges", "--no-numbers", "--no-legend"]
NEWER_LISTING_FLAGS = {
    "solve": ["--separate", "--sum COLUMN"],
    "report": ["--separate", "--sum COLUMN", "--title TEXT", "--noun PLURAL", "--breakdown COLUMN"],
}


@pytest.mark.parametrize("command", ["", "solve", "export", "report"])
def test_the_flags_and_their_values(run, pinned, monkeypatch, command):
    monkeypatch.setenv("COLUMNS", "200")
    flags = re.findall(r"^  (?:-h, )?(--\S+(?: \S+)?)", run(f"{command} --help"), re.MULTILINE)
    for flag in (
        NEWER_FLAGS
        + NEWER_EXPORT_FLAGS * (command == "export")
        + NEWER_LISTING_FLAGS.get(command, [])
    ):
        flags.remove(flag)
    pinned(f"flags of {command or 'the window'}", sorted(flags))


def test_the_keys_of_the_views(qapp, run, pinned, tmp_path):
    message = run("export disks.csv --view none", tmp_path / "a.png", status=2)
    keys, added = (
        set(message.strip().split("one of ")[1].split(", ")),
        {"fairness", "pairs", "reporter", "union", "work"},
    )
    assert added <= keys
    pinned("views", sorted(keys - added))


@pytest.mark.parametrize(
    "options",
    [
        *(f"{shape}.csv --algorithm {name} --eps 0.5" for shape in SHAPES for name in ALGORITHMS),
        *(f"{shape}.csv --regions 2" for shape in SHAPES),
        "disks.csv --algorithm peel --psi 2 --seed 3 --delta 0.01",
        "disks.csv --algorithm sample --eps 0.5 --psi 4 --samples 60 --seed 3",
        "disks.csv --columns x=y,y=2,label=name --radius 4 --scale 1.5",
        "disks.csv --where x>30 --where r<9 --merge-duplicates --decimal point --encoding cp1254",
        "caps.csv --body mars",
        "disks.csv --crs EPSG:3857 --unit m --regions 1",
        "sampling-1.json",
    ],
)
def test_the_json(run, pinned, options):
    pinned(f"solve {options}", json.loads(run(f"solve {options} --json")))


@pytest.mark.parametrize("options", ["", "--regions 2", "--regions 1 --all-rows"])
@pytest.mark.parametrize("file", [*(f"{shape}.csv" for shape in SHAPES), "sampling-1.json"])
def test_the_csv_written(run, pinned, tmp_path, file, options):
    run(f"solve {file} {options} --out", out := tmp_path / "a.csv")
    pinned(f"csv of {file} {options}".strip(), out.read_text("utf-8").splitlines())


@pytest.mark.parametrize("options", ["", "--regions 2", "--regions 2 --outlines"])
def test_the_geojson_written(run, pinned, tmp_path, options):
    run(f"solve caps.csv {options} --out", out := tmp_path / "a.geojson")
    features = json.loads(out.read_text("utf-8"))["features"]
    written = [[feature["geometry"]["type"], feature["properties"]] for feature in features]
    pinned(f"geojson {options}".strip(), written)


def test_the_geopackage_written(run, pinned, tmp_path):
    pyogrio = pytest.importorskip("pyogrio")
    run("solve caps.csv --regions 2 --outlines --out", out := tmp_path / "a.gpkg")
    layers = {name: pyogrio.read_info(out, layer=name) for name, _ in pyogrio.list_layers(out)}
    columns = {
        name: [*zip(info["fields"], info["dtypes"], strict=True)] for name, info in layers.items()
    }
    pinned("geopackage", columns)
