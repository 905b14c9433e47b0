"""Units of length, area and angle, by the names that people give them."""

import math
import re
import unicodedata

# Metres in each unit. Pixels have no fixed length and convert only to themselves.
LENGTHS = {
    "m": 1.0,
    "km": 1000.0,
    "dm": 0.1,
    "cm": 0.01,
    "mm": 0.001,
    "µm": 1e-6,
    "nm": 1e-9,
    "mi": 1609.344,
    "nmi": 1852.0,
    "yd": 0.9144,
    "ft": 0.3048,
    "in": 0.0254,
    "px": math.nan,
}
# Degrees in each unit. West and south count backwards.
ANGLES = {
    "°": 1.0,
    "°W": -1.0,
    "°S": -1.0,
    "rad": math.degrees(1),
    "arcmin": 1 / 60,
    "arcsec": 1 / 3600,
}
# Area units, as the side of their square in metres. Others go by their side: "km²" is "km".
SQUARES = {"ha": 100.0, "acre": math.sqrt(4046.8564224)}

_SPELLINGS = {
    "m": "m meter meters metre metres metros metri mtr mtrs м",
    "km": "km kms kilometer kilometers kilometre kilometres kilometros км",
    "dm": "dm",
    "cm": "cm centimeter centimeters centimetre centimetres см",
    "mm": "mm millimeter millimeters millimetre millimetres мм",
    "µm": "μm um micron microns micrometer micrometers micrometre micrometres",
    "nm": "nm nanometer nanometers nanometre nanometres",
    "mi": "mi mile miles",
    "nmi": "nmi nauticalmile nauticalmiles",
    "yd": "yd yds yard yards",
    "ft": "ft foot feet",
    "in": "in inch inches",
    "px": "px pix pixel pixels",
    "°": "° o deg degs degree degrees dd decimaldegrees grad °e °n dege degn degreeseast "
    "degreesnorth",
    "°W": "°w degw degreeswest",
    "°S": "°s degreessouth",
    "rad": "rad radian radians",
    "arcmin": "arcmin",
    "arcsec": "arcsec",
    "ha": "ha hectare hectares",
    "acre": "ac acre acres acreage",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}


def unit_named(text: str) -> str | None:
    """The usual symbol of a unit: "Kilometres" and "sq. km" are both "km"."""
    word = re.sub(r"[\s._()\[\]]", "", unicodedata.normalize("NFKC", text).casefold())
    return _UNITS.get(word) or _UNITS.get(re.sub(r"^(square|sq|in)|(\^?2|sq)$", "", word))


def is_square(text: str) -> bool:
    """Whether the name of a unit is written as that of an area."""
    return unit_named(text) in SQUARES or bool(re.search(r"sq|[2²]", text.casefold()))


def ratio(unit: str, target: str, body_radius: float = math.nan) -> float:
    """How many of the target make one unit; NaN if it does not convert."""
    return 1.0 if unit == target else _metres(unit, body_radius) / _metres(target, body_radius)


def unit_on_body(unit: str, body_radius: float) -> str:
    """On a planet, "nm" means nautical miles, not nanometres."""
    return "nmi" if unit == "nm" and not math.isnan(body_radius) else unit


def _metres(unit: str, body_radius: float) -> float:
    """Metres in one unit. An angle is measured as an arc on the body."""
    if unit in ANGLES:
        return math.radians(abs(ANGLES[unit])) * body_radius
    return (LENGTHS | SQUARES)[unit]
