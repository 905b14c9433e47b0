"""Each warning comes with a remedy that ends it, and clean tables get none."""

import pytest

from viewer.scene.filters import parse_condition
from viewer.scene.warnings import By, MergeDuplicates, Scale, Where

MASTS = "10,60,500\n10.012,60,600\n10.006,60.005,700\n10.2,60.1,800\n"
# Each table, its remedy, and the disks that are left.
SUSPECT = {
    "frames": ("x,y,r,Frame\n0,0,1,1\n5,5,1,1\n0.1,0,1,2\n5,4,1,2\n9,9,1,2\n", By("Frame"), 3),
    "pictures": (
        "Label,X,Y,r\na.tif,0,0,1\na.tif,5,5,1\nb.tif,1,1,1\nb.tif,4,4,1\n",
        By("Label"),
        2,
    ),
    "no place": (f"lon,lat,r\n{MASTS}0,0,400\n0.0,0.0,450\n", Where("lat!=0"), 4),
    "one on the equator": (f"lon,lat,r\n{MASTS}0,0,400\n30,0,450\n", Where("lon!=0"), 5),
    "no place in a grid": ("x,y,r\n5e5,6e6,9\n5.1e5,6e6,9\n0,0,1\n0,0,2\n", Where("y!=0"), 2),
    "a giant": (f"lon,lat,range\n{MASTS}14,58,987654\n", Where("range<900000"), 4),
    "a giant in km": (
        "lon,lat,Diam (km)\n1,1,0.1\n1,2,0.2\n1,3,0.3\n1,4,75\n",
        Where("Diam (km)<70"),
        3,
    ),
    "kilometres": ("lon,lat,r\n10,60,5\n10.1,60,6\n10,60.1,7\n", Scale(1000), 3),
}
CLEAN = {
    "one frame": "x,y,r,frame\n0,0,1,7\n1,1,1,7\n",
    "tiles side by side": "x,y,r,image\n0,0,1,a\n2,2,1,a\n20,0,1,b\n22,2,1,b\n",
    "a picture of each": "x,y,r,image\n0,0,1,a.png\n1,1,1,b.png\n0,1,1,c.png\n",
    "around the origin": "x,y,r\n0,0,1\n0,0,2\n9,0,1\n9,1,1\n",
    "around 0° 0°": "lon,lat,r\n0,0,9e3\n0.1,0,9e3\n0,0.1,9e3\n1,1,9e3\n2,2,9e3\n",
    "sizes of many kinds": "x,y,r\n" + "".join(f"{i},1,{1.1**i}\n" for i in range(99)),
    "trees": "lon,lat,r\n10,60,5\n10.0001,60,6\n10,60.01,7\n",
    "metres, as stated": "lon,lat,r (m)\n10,60,5\n10.1,60,6\n10,60.1,7\n",
    "points": "x,y,r\n0,1,0\n1,1,0\n2,1,0\n3,1,5\n",
}


@pytest.mark.parametrize("kind", SUSPECT)
def test_the_remedy_ends_the_warning(read, kind):
    text, remedy, left = SUSPECT[kind]
    loaded = read(text)
    assert len(loaded.scene) == text.count("\n") - 1
    assert [warning.remedy for warning in loaded.warnings] == [remedy]
    assert "--" not in loaded.warnings[0].finding
    if isinstance(remedy, Scale):
        mended = read(text, scale=remedy.factor)
    elif isinstance(remedy, By):
        assert f"--by {remedy.column}" in loaded.warnings[0].text
        mended = read(text, by=remedy.column)
    else:
        assert remedy.condition in loaded.warnings[0].text
        mended = read(text, where=(parse_condition(remedy.condition),))
    assert (len(mended.scene), mended.warnings) == (left, ())


@pytest.mark.parametrize("kind", CLEAN)
def test_clean_tables_get_no_warning(read, kind):
    assert read(CLEAN[kind]).warnings == ()


def test_where_no_filter_would_do_the_warning_has_no_remedy(read):
    sizes = "lon,lat,r\n1,1,500 m\n1,2,600 m\n1,3,1 km\n1,4,900 km\n"
    places = "WKT,r\n" + "".join(f"POINT ({n} {n}),{r}\n" for r, n in enumerate([0, 0, 50], 900))
    for text in sizes, places:
        assert [warning.remedy for warning in read(text).warnings] == [None]


@pytest.mark.parametrize("name", ["room", "Meeting Room", "resource_id", "VehicleNo", "track"])
@pytest.mark.parametrize("is_label", [False, True])
def test_bookings_of_different_rooms_are_no_duplicates(read, name, is_label):
    rows = f"{name},start,end\nOak,9,10\nOak,11,12\nElm,9,10\nElm,11,12\n"
    columns = "label=1" if is_label else None
    assert [each.remedy for each in read(rows, columns).warnings] == [By(name)]
    twice = rows + "Oak,9,10\n" * 2
    _, repeats = read(twice, columns).warnings
    assert repeats.text.startswith("2 of the 6") and repeats.remedy is None
    assert read(twice, columns, by=name).warnings[0].remedy == MergeDuplicates()
