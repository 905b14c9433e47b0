"""The sizes past which a file is refused."""

from viewer.errors import FileError

DISKS = 10_000_000
BYTES = 2_000_000_000
LINES = 50_000_000  # with the empty ones
LINE = 2**20
DEPTH = 200
CELLS = 50_000_000
LONG_CELL = f"a cell is longer than the limit of {LINE / 2**20:g} MB"


def check_disks(count: int) -> None:
    if count > DISKS:
        raise FileError(f"it holds more than the limit of {DISKS:,} disks")


def check_bytes(count: int) -> None:
    if count > BYTES:
        raise FileError(f"it is larger than the limit of {BYTES / 1e9:g} GB unpacked")


def check_lines(count: int) -> None:
    if count > LINES:
        raise FileError(f"it has more than the limit of {LINES:,} lines")


def check_line(length: int, line: int) -> None:
    if length > LINE:
        raise FileError(f"line {line} is longer than the limit of {LINE / 2**20:g} MB")


def check_depth(depth: int) -> None:
    if depth > DEPTH:
        raise FileError(f"it is nested deeper than the limit of {DEPTH} levels")


def check_cells(count: int) -> None:
    if count > CELLS:
        raise FileError(f"a sheet spans more than the limit of {CELLS:,} cells; save it as .csv")
