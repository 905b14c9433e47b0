"""The sizes past which a file is refused."""

from viewer.errors import FileError

DISKS = 10_000_000
BYTES = 2_000_000_000
LINES = 50_000_000  # including empty ones
LINE = 2**20  # the length of one line
DEPTH = 200  # levels of nesting
CELLS = 50_000_000
COPIED = 200_000_000  # bytes that a small file may expand to, by repeated cells or a database view
SHEET = 2**20, 2**14  # rows and columns
VIEW_ROWS, VIEW_SECONDS = 1_000_000, 3
LONG_CELL = f"a cell is longer than the limit of {LINE / 2**20:g} MB"


def check_disks(count: int) -> None:
    if count > DISKS:
        raise FileError(f"it holds more than the limit of {DISKS:,} disks")


def check_bytes(count: int) -> None:
    if count > BYTES:
        raise FileError(f"it is larger than the limit of {BYTES / 1e9:g} GB unpacked")


def check_copies(count: int) -> None:
    if count > COPIED:
        raise FileError(
            f"its repeated cells pass the limit of {COPIED / 1e6:g} MB; save it as .csv"
        )


def check_sheet(rows: int, columns: int) -> None:
    check_cells(rows * columns)
    if rows > SHEET[0] or columns > SHEET[1]:
        limit = "{:,} rows and {:,} columns".format(*SHEET)
        raise FileError(f"a sheet passes the limit of {limit}; save it as .csv")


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
