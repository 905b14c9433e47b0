"""What the name of a column says about its role and its unit."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from viewer.files.options import EXTENTS
from viewer.files.units import ANGLES, unit_named

DOUBTFUL = 10  # added to the rank of a name with unknown words beside it
# For each role, its names from the surest to the least sure, with their ranks.
_NAMES = {
    "lon": {
        0: "lon long lng longitude longitud longitudine langengrad laengengrad lengtegraad "
        "долгота 经度 経度 經度 경도",
        2: "xlong xlon londd longdd reclong intptlon intptlong declon declong londec longdec",
    },
    "lat": {
        0: "lat latitude lattitude latitud latitudine breitengrad breedtegraad широта "
        "纬度 緯度 위도",
        2: "ylat latdd reclat intptlat declat latdec",
    },
    "x": {
        0: "x",
        1: "cx xc xcoord coordx xpos posx xcenter xcentre centerx xcentroid easting rechtswert",
        3: "xm x0 gx xloc utme east",
    },
    "y": {
        0: "y",
        1: "cy yc ycoord coordy ypos posy ycenter ycentre centery ycentroid northing hochwert",
        3: "ym y0 gy yloc utmn north",
    },
    "radius": {
        0: "radius radii rayon raio raggio straal радиус 半径",
        1: "r rad",
        3: "range",
        6: "radio",
    },
    "diameter": {
        2: "diameter diam dia diametre diametro durchmesser ø диаметр 直径",
        7: "dbh feret",
    },
    "area": {
        4: "area flache flaeche superficie surface площадь 面积 面積",
        9: "acres acreage hectares",
    },
    "label": {0: "label", 1: "name nom nombre nome название 名称", 3: "title place", 20: "id cell"},
}
_EXTENT_NAMES = {  # matched with spaces removed, and without a prefix such as "bbox"
    "xmin": "xmin minx left xleft x0 x1 xtl bx",
    "ymin": "ymin miny top ytop y0 y1 ytl by",
    "xmax": "xmax maxx right xright x2 xbr",
    "ymax": "ymax maxy bottom ybottom y2 ybr",
    "x": "x cx xc xcenter xcentre centerx centrex",
    "y": "y cy yc ycenter ycentre centery centrey",
    "width": "width w",
    "height": "height h",
    "start": "start starts starttime startdate startdatetime started startedat begin begintime",
    "end": "end ends endtime enddate enddatetime ended endedat stop stoptime finish finishtime",
}
_EXTENT_ROLES = {key: role for role, keys in _EXTENT_NAMES.items() for key in keys.split()}
_WORDS = {
    word: (role, rank)
    for role, ranks in _NAMES.items()
    for rank, words in ranks.items()
    for word in words.split()
}


def _set_of(words: str) -> frozenset[str]:
    return frozenset(words.split())


# Words that may stand beside a name without changing its meaning, and words that negate it.
_NEUTRAL = _set_of(
    "center centre centroid coord coords coordinate coordinates pos position point location loc "
    "geo gps wgs wgs84 84 decimal dec utm map circle circ disk disc img image in of the en sq "
    "square value coverage shape particle cell crater site e n geometry attributes properties"
)
_NEGATING = _set_of(
    "err error errors sd std stdev sigma uncertainty unc accuracy precision code id type unit "
    "units flag source ratio offset delta min max minute minutes sec second seconds count axis "
    "log ln log10 depth per percent fraction"
)
_NO_PLACE = _set_of("size width dim extent scale shift speed vel velocity acc force res")
_NEEDS_NEUTRAL = _set_of("x y r rad range radio area surface east north id cell place")
_GEOGRAPHIC = {word for word, (role, _) in _WORDS.items() if role in ("lon", "lat")}
# scikit-image counts rows first, and MATLAB counts from 1.
_AXES = {"centroid-0": "y", "centroid-1": "x", "Centroid_1": "x", "Centroid_2": "y"}


class Meaning(NamedTuple):
    role: str | None = None
    rank: float = 0  # lower is more certain
    unit: str | None = None


@lru_cache(maxsize=4096)
def meaning(name: str) -> Meaning:
    words = words_of(_AXES.get(name, name)[:200].replace("%", " percent "))
    if {"x", "y"} & set(words) and _GEOGRAPHIC & set(words):  # as in "Y (lat)"
        words = [word for word in words if word not in ("x", "y")]
    if words[:1] == ["d"] and len(words) == 2 and (unit := unit_named(words[1])):
        return Meaning("diameter", 8, unit)
    keys = sorted((w for w in words if w in _WORDS), key=lambda w: (w in _NEUTRAL, _WORDS[w][1]))
    others = [word for word in words if not keys or word != keys[0]]
    unit = _unit_among(others)
    if not keys:
        return Meaning(unit=unit)
    role, rank = _WORDS[keys[0]]
    if role == "area":
        unit = unit or unit_named(keys[0])
    others = [word for word in others if not unit_named(word)]
    partner = {"lon": "lat", "lat": "lon"}.get(role)
    unknown = set(others) - _NEUTRAL - ({"d"} if partner else set())
    if any(_WORDS[key][0] == partner for key in keys):
        return Meaning()  # both coordinates in one cell
    if unknown & _NEGATING or (unknown and keys[0] in _NEEDS_NEUTRAL):
        return Meaning(unit=unit)
    if unit in ANGLES:
        role = {"x": "lon", "y": "lat"}.get(role, role)
    elif unit and partner:
        return Meaning(unit=unit)  # "long (m)" is a length
    return Meaning(role, rank + (DOUBTFUL if unknown else 0.5 if others else 0), unit)


def suffixed_pair(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns of the only X and Y with one suffix, as in X_ITM or "X (Lambert 93)"."""
    found = {_axis_and_suffix(name): c for c, name in enumerate(names)}
    suffixes = [suffix for axis, suffix in found if axis == "x" and ("y", suffix) in found]
    return (found["x", suffixes[0]], found["y", suffixes[0]]) if len(suffixes) == 1 else None


def _axis_and_suffix(name: str) -> tuple[str, tuple[str, ...]]:
    """("x", ("itm",)) for X_ITM. The axis is empty if the suffix rules out a place."""
    axis, *suffix = words_of(name) or [""]
    return axis if (_NEGATING | _NO_PLACE).isdisjoint(suffix) else "", tuple(suffix)


def words_of(name: str) -> list[str]:
    """Lower-case words, without accents or leading numbering."""
    name = re.sub(r"^\W*\d+[.):_ -]+", "", name.replace("º", "°"))
    name = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    name = re.sub("(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", name)).casefold()
    name = re.sub(
        r"(nautical|arc)[ _-]*(?=mi|sec)|(degrees?|deg|°)[ _]*(?=w(est)?\b)", r"\1\2", name
    )
    words = re.findall(r"°[nsew]\b|°|[^\W_]+", name.replace("^", ""))
    return [part for word in words for part in _split_compound(word)]


def _split_compound(word: str) -> list[str]:
    """Split "radiuskm" and "sitelatitude"."""
    found = re.fullmatch(r"(radius|diameter|diam|range|area|latitude|longitude)(.+)", word)
    if found and word not in _WORDS and (unit_named(found[2]) or found[2].isdigit()):
        return [found[1], found[2]]
    found = re.fullmatch(r"(.+)(radius|diameter|latitude|longitude)", word)
    return [found[1], found[2]] if found else [word]


def _unit_among(words: list[str]) -> str | None:
    """The last word that names a unit. "in" counts only as the final word."""
    candidates = [word for word in words[:-1] if word != "in"] + words[-1:]
    return next(filter(None, map(unit_named, reversed(candidates))), None)


def has_place_names(names: Iterable[str]) -> bool:
    return place_rank(names) is not None


def place_rank(names: Iterable[str]) -> float | None:
    """How surely the names include both coordinates (lower is surer); None if they do not."""
    ranks: dict[str | None, float] = {}
    for found in map(meaning, names):
        ranks[found.role] = min(found.rank, ranks.get(found.role, found.rank))
    pairs = [ranks[a] + ranks[b] for a, b in (("lon", "lat"), ("x", "y")) if {a, b} <= set(ranks)]
    return min(pairs, default=None)


def extent_roles(names: Sequence[str]) -> list[str | None]:
    """For each name, its role in a box or an interval, such as "xmin" for "Min X (px)"."""
    keys = list(map(_extent_key, names))
    if {"x0", "x1"} <= set(keys):
        keys = [{"x1": "xmax", "y1": "ymax"}.get(key, key) for key in keys]
    return list(map(_EXTENT_ROLES.get, keys))


@lru_cache(maxsize=4096)
def _extent_key(name: str) -> str:
    words = words_of(re.sub(r"[(\[].*", "", name[:200]))
    has_unit = len(words) > 1 and unit_named(words[-1]) and words[-1] != "min"
    return re.sub(r"^(bounding|b)?box|^bb|^rect", "", "".join(words[:-1] if has_unit else words))


def extents_named(names: Sequence[str]) -> tuple[str, ...]:
    """The roles of boxes, or else of intervals, if a row of names holds them all."""
    found = set(extent_roles(names))
    return next((roles for roles in EXTENTS if found >= set(roles)), ())
