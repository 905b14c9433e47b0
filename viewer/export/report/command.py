"""The command that repeats a report."""

import os
import re
import shlex
from collections.abc import Iterator, Mapping
from dataclasses import fields
from typing import Any

from viewer.export.report.markup import Section, element, paragraph
from viewer.export.report.model import Report
from viewer.files import ReadOptions

LINE_LENGTH = 80  # characters, so that the page never has to wrap the command


def how_to_repeat(report: Report, out: str) -> Section:
    """`out` is the name of the report's own file."""
    # Regions left out after the last listed one are found only by asking for one more.
    one_more = not report.regions or bool(report.regions[-1].left_out_after)
    run = {"regions": len(report.regions) + one_more, **report.run, **report.options.flags}
    if report.source is None or report.scene.is_edited or report.loaded.is_recovered:
        advice = "Save the scene from the window as scene.json, and then run:"
        command = repeating("scene.json", out, ReadOptions(), run)
    else:
        piped = report.source.name == "-"
        advice = "With the same standard input, run:" if piped else "In the file's folder, run:"
        command = repeating(report.source.name, out, report.loaded.options, run)
    return [paragraph(advice), element("pre", command)]


def repeating(source: str, out: str, options: ReadOptions, run: Mapping[str, Any]) -> str:
    """The command for this system's shell. `run` has other flags; None and False are omitted."""
    names = (
        "./" + name if name.startswith("-") and name != "-" else name for name in (source, out)
    )
    flags = [
        _flag(name, value)
        for name, given in (*_reading_flags(options), *run.items())
        for value in (given if isinstance(given, list | tuple) else [given])
        if value is not None and value is not False
    ]
    lines = ["densedisks report"]
    for part in [*map(_quoted, names), *flags]:
        if len(lines[-1]) + len(part) < LINE_LENGTH:
            lines[-1] += f" {part}"
        else:
            lines.append(f"  {part}")
    return (" ^\n" if os.name == "nt" else " \\\n").join(lines)


def _reading_flags(options: ReadOptions) -> Iterator[tuple[str, Any]]:
    """Yield (name, value) for each non-default option. Its flag has the same name."""
    for name in (field.name for field in fields(options) if field.name != "needs_map"):
        value = getattr(options, name)
        if name == "columns" and value:
            yield name, ",".join(f"{role}={column}" for role, column in value.items())
        elif value != getattr(ReadOptions(), name):
            yield name, value


def _flag(name: str, value: object) -> str:
    flag = "--" + name.replace("_", "-")
    if value is True:
        return flag
    return flag + ("=" if str(value).startswith("-") else " ") + _quoted(str(value))


def _quoted(word: str) -> str:
    if os.name != "nt":
        return shlex.quote(word)
    return word if re.fullmatch(r"[\w./:=+-]+", word) else '"' + word.replace('"', '""') + '"'
