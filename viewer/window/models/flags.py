"""The import dialog's name for each flag, so that no message in the window names a flag."""

import re

from viewer.files import ORDERS

IMPORT = " in File ▸ Import with options"
CONTROLS = {
    "sheet": "Sheet or layer",
    "radius": "One radius for all",
    "unit": "Unit of the size",
    "scale": "Multiply the sizes by",
    "crs": "Coordinate system",
    "body": "Body, or its radius",
    "by": "Group by",
    "where": "Keep only rows where",
    "decimal": "Decimal mark",
    "dates": "Order of dates",
    "skip-bad-rows": "Skip bad rows",
    "encoding": "Encoding",
    "merge-duplicates": "Merge identical shapes",
    "open-ends": "Leave the ends open",
    "columns": "Role",
}
_FLAG = re.compile(
    r"--(?:(by|where|scale|unit|decimal|dates|columns) "
    r"('.*?'(?=[ .]|$)|\S*=\S*[^\s.,;]|\w+(?= keeps them)|[\d.]*\d|point|comma|[dmy]{3}\b|[cm]m\b)"
    r"|([a-z-]*[a-z]))"
)
_CHOICES = re.compile(r"say --(dates|decimal) \w+(?: or --\1 \w+)+")


def naming_controls(text: str, where: str = "") -> str:
    """Replace the command-line flags in a message by the names of the dialog's controls."""

    def control(flag: re.Match[str]) -> str:
        value = f" ({flag[2].strip(chr(39))})" if flag[2] else ""
        name = CONTROLS.get(flag[1] or flag[3])
        return f"“{name}”{value}{where}" if name else flag[0]

    def choices(found: re.Match[str]) -> str:
        values = (ORDERS.get(value, value) for value in re.findall(r"--\w+ (\w+)", found[0]))
        return f"choose {' or '.join(values)} under “{CONTROLS[found[1]]}”{where}"

    return _FLAG.sub(control, _CHOICES.sub(choices, text))
