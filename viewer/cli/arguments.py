"""The commands and their options."""

import argparse
import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from viewer.files import (
    DECIMALS,
    ORDERS,
    ROLES,
    parse_body,
    parse_columns,
    parse_crs,
    parse_encoding,
    parse_radius,
)
from viewer.library.own import Program
from viewer.scene import ALGORITHMS, BODIES
from viewer.scene.filters import parse_condition
from viewer.scene.regions import USUAL_COUNT
from viewer.wording import parse_noun

T = TypeVar("T")
_FILE_HELP = (
    "a table, a map file, JSON, an SVG or Ipe drawing, or a saved scene; - is standard input"
)
_USAGE = """\
densedisks [FILE] [options]            open the window
       densedisks solve FILE [options]        print the densest subset
       densedisks export FILE OUT [options]   write a figure, slides or an animation
       densedisks report FILE OUT [options]   write a report on the densest regions
       densedisks score MINE.py [--out FILE]  try your own algorithm on many scenes"""


class _Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str, usage: str) -> None:
        super().__init__(prog, usage, description, allow_abbrev=False)
        self.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version  # slow, so not for every launch

        print(f"densedisks {version('densedisks')}")
        parser.exit()


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """Parse the command line. Unless the first word names a command, the window is meant."""
    if argv and argv[0] == "score":
        return _score_parser().parse_args(argv[1:])
    commands = {"solve": _solve_parser, "export": _export_parser, "report": _report_parser}
    command = argv[0] if argv and argv[0] in commands else None
    parser = commands[command]() if command else _window_parser()
    _add_read_options(parser)
    parser.set_defaults(command=command)
    arguments = parser.parse_args(argv[1:] if command else argv)
    needs_regions = command == "solve" and (arguments.outlines or arguments.all_rows)
    if needs_regions and not (arguments.regions and arguments.out):
        parser.error("--outlines and --all-rows need --regions and --out")
    if command == "solve" and arguments.regions and isinstance(arguments.algorithm, Program):
        parser.error("--regions takes only the built-in algorithms")
    if command == "solve" and arguments.separate and not arguments.regions:
        parser.error("--separate needs --regions")
    return arguments


def _window_parser() -> _Parser:
    description = (
        "Find the most tightly overlapping group in a set of disks, and see how it is found. "
        "The commands solve, export, report and score have their own --help."
    )
    parser = _Parser("densedisks", description, _USAGE)
    parser.add_argument("file", metavar="FILE", nargs="?", type=Path, help=_FILE_HELP)
    parser.set_defaults(json=False, out=None, regions=None, sum=[])  # with no display, it solves
    return parser


def _solve_parser() -> _Parser:
    description = "Find the subset of disks with the most touching pairs per member."
    parser = _Parser("densedisks solve", description, "%(prog)s FILE [options]")
    parser.add_argument("file", metavar="FILE", type=Path, help=_FILE_HELP)
    parser.add_argument("--json", action="store_true", help="print the answer as one JSON object")
    parser.add_argument("--out", type=Path, help="write the members to a .csv or .geojson file")
    add = parser.add_argument_group("regions").add_argument
    add("--regions", metavar="K", type=_whole(1), help="list the K densest; --out may be .gpkg too")
    add("--outlines", action="store_true", help="--out also holds the outline of each region")
    add("--all-rows", action="store_true", help="--out also holds the rows in no region")
    _add_region_options(add)
    _add_solver_options(parser, algorithm="auto", eps="0.1", own=True)
    return parser


def _export_parser() -> _Parser:
    description = (
        "Draw a run, another view or a lesson. "
        "A saved scene's own settings serve where no option is given."
    )
    parser = _Parser("densedisks export", description, "%(prog)s FILE OUT [options]")
    add = parser.add_argument
    add("file", metavar="FILE", type=Path, help=f"a lesson (.toml), {_FILE_HELP}")
    add("out", metavar="OUT", type=Path, help=".png, .svg, .tex, .ipe, .pdf, .gif, .mp4 or .html")
    add("--view", help="such as estimator, proof or halves; a wrong name lists them (default: run)")
    either = parser.add_mutually_exclusive_group().add_argument
    either("--step", metavar="N", type=_whole(1), help="draw only this step, counted from 1")
    either("--steps", metavar="A-B", type=_span, help="only these steps; A- goes on to the end")
    add("--pages", metavar="A-B", type=_span, help="only these pages of a lesson")
    add("--picture", action="store_true", help="the picture alone, without text or cards")
    add("--provable", action="store_true", default=None, help="use the sizes that the proofs need")
    add("--theme", choices=("light", "dark"), help="(default: light)")
    add = parser.add_argument_group("figures").add_argument
    add("--width", metavar="W", type=_width, help="for print: cropped, in 9 pt type; such as 8cm")
    add("--black-and-white", action="store_true", help="without colour, whatever the theme")
    for part in "edges", "numbers", "legend":
        add(
            f"--no-{part}",
            dest="without",
            action="append_const",
            const=part,
            help=f"leave out the {part}",
        )
    parser.set_defaults(without=[])
    _add_solver_options(parser, algorithm="peel", eps="0.5", own=True)
    return parser


def _report_parser() -> _Parser:
    description = "Write a report on the densest regions, with maps, as one file to send on."
    parser = _Parser("densedisks report", description, "%(prog)s FILE OUT [options]")
    add = parser.add_argument
    add("file", metavar="FILE", type=Path, help=_FILE_HELP)
    add("out", metavar="OUT", type=Path, help=".html or .pdf")
    add(
        "--regions", metavar="K", type=_whole(1), default=USUAL_COUNT, help="(default: %(default)s)"
    )
    _add_region_options(add)
    add("--title", metavar="TEXT", help="the heading, in place of one that names the file")
    add(
        "--noun",
        metavar="PLURAL",
        type=_argument_type(parse_noun),
        help="such as towers, or person/people",
    )
    add(
        "--breakdown",
        metavar="COLUMN",
        action="append",
        default=[],
        help="count each region's members by this column; may be repeated",
    )
    _add_solver_options(parser, algorithm="auto", eps="0.1")
    return parser


def _score_parser() -> _Parser:
    description = (
        "Try your own algorithm on all the examples and on random scenes, "
        "and open the scene where it does worst."
    )
    parser = _Parser("densedisks score", description, "%(prog)s MINE.py [--out FILE]")
    add = parser.add_argument
    add("file", metavar="MINE.py", type=Path, help="a Python file that defines algorithm(shapes)")
    add("--out", metavar="FILE", type=Path, help="save that scene as .json, and open no window")
    parser.set_defaults(command="score")
    return parser


def _add_region_options(add: Callable[..., object]) -> None:
    add("--separate", action="store_true", help="list only regions that touch no earlier one")
    add(
        "--sum",
        metavar="COLUMN",
        action="append",
        default=[],
        help="add up this column over the members, merged rows too; may be repeated",
    )


def _add_solver_options(parser: _Parser, algorithm: str, eps: str, own: bool = False) -> None:
    add = parser.add_argument_group("solving").add_argument
    if own:
        names, more = f"{{{','.join(ALGORITHMS)}}}", "or a .py file with your own algorithm"
        add("--algorithm", metavar=names, type=_algorithm, help=f"{more} (default: {algorithm})")
    else:
        add("--algorithm", choices=ALGORITHMS, help=f"(default: {algorithm})")
    add("--eps", metavar="E", type=_fraction, help=f"the error allowed (default: {eps})")
    add("--seed", metavar="S", type=_whole(0), help="the same seed gives the same run (default: 0)")
    add("--delta", metavar="D", type=_fraction, help="the chance of a wrong bound (default: 1e-6)")
    add("--psi", metavar="N", type=_whole(1), help="the estimator's limit; may void the bound")
    add("--samples", metavar="R", type=_whole(1), help="edges to draw; may void the factor")


def _add_read_options(parser: _Parser) -> None:
    add = parser.add_argument_group("reading the file").add_argument
    add(
        "--columns",
        metavar="ROLE=COL,...",
        type=_argument_type(parse_columns),
        default={},
        help=f"COL is a name or a number from 1; the roles are {', '.join(ROLES)}",
    )
    add(
        "--radius",
        metavar="LENGTH",
        type=_argument_type(parse_radius),
        help="one radius for all, such as 25km; a bare number for planar data",
    )
    add("--unit", help="that of the sizes, such as km, in place of the one in their header")
    add("--scale", metavar="K", type=_positive, default=1.0, help="multiply every radius by K")
    add(
        "--body",
        type=_argument_type(parse_body),
        default="earth",
        help=f"where places lie: {', '.join(BODIES)} or a radius such as 262.7km (default: earth)",
    )
    add("--crs", type=_argument_type(parse_crs), help="the system of the places, such as EPSG:2154")
    add("--encoding", type=_argument_type(parse_encoding), help="that of the text, such as cp1254")
    add(
        "--where",
        metavar="CONDITION",
        type=_argument_type(parse_condition),
        action="append",
        default=[],
        help="keep only rows such as radio=LTE or 'range<20000'; may be repeated",
    )
    add("--merge-duplicates", action="store_true", help="one disk for each place and radius")
    add("--sheet", metavar="NAME", help="the one to read, by name or by number from 1")
    add("--layer", dest="sheet", metavar="NAME", help="the same as --sheet")
    add("--by", metavar="COLUMN", help="shapes with different values in this column never touch")
    add("--open-ends", action="store_true", help="intervals or boxes that only meet do not touch")
    add("--dates", choices=ORDERS, help="the order of day, month and year, as in 03/04/24")
    add("--skip-bad-rows", action="store_true", help="leave out rows with impossible values")
    add("--decimal", choices=DECIMALS, help="the decimal mark, where 1,234 could be either")


def _algorithm(text: str) -> str | Program:
    if text.lower().endswith(".py"):
        return Program.of_file(Path(text))
    if text not in ALGORITHMS:
        choices = f"{', '.join(ALGORITHMS)}, or a .py file"
        raise argparse.ArgumentTypeError(f"invalid choice: {text!r} (choose from {choices})")
    return text


def _argument_type(parse: Callable[[str], T]) -> Callable[[str], T]:
    """Wrap a parser so that argparse shows its message rather than a general one."""

    def checked(text: str) -> T:
        try:
            return parse(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return checked


def _number(
    kind: Callable[[str], T], holds: Callable[[T], bool], wanted: str
) -> Callable[[str], T]:
    def checked(text: str) -> T:
        with suppress(ValueError):
            if holds(value := kind(text)):
                return value
        raise argparse.ArgumentTypeError(f"{text!r} is not {wanted}")

    return checked


def _whole(least: int) -> Callable[[str], int]:
    return _number(int, lambda value: value >= least, f"a whole number from {least} up")


def _width(text: str) -> float:
    """Parse a width such as "8cm" into PostScript points."""
    units = {"cm": 72 / 2.54, "mm": 72 / 25.4, "in": 72, "pt": 72 / 72.27}  # TeX's point is smaller
    match = re.fullmatch(r"(\d+\.?\d*) ?(cm|mm|in|pt)", text)
    if match and 2.999 < (points := float(match[1]) * units[match[2]]) / units["cm"] < 50.001:
        return points
    raise argparse.ArgumentTypeError(
        f"{text!r} is not a width from 3cm to 50cm, in cm, mm, in or pt"
    )


def _span(text: str) -> tuple[int, int | None]:
    """Parse "3-7", "3" or "3-" into (first, last). For "3-", last is None."""
    if match := re.fullmatch(r"([1-9]\d*)(-([1-9]\d*)?)?", text):
        first, last = int(match[1]), match[3] if match[2] else match[1]
        if last is None or int(last) >= first:
            return first, int(last) if last else None
    raise argparse.ArgumentTypeError(f"{text!r} is not a range such as 3-7, 3- or 3")


_fraction = _number(float, lambda value: 0 < value < 1, "a number strictly between 0 and 1")
_positive = _number(float, lambda value: 0 < value < math.inf, "a positive number")
