"""Stage "roles": which column gives the place, the size and the label."""

from dataclasses import dataclass, field

from viewer.files.options import EXTENTS, SIZES, ReadOptions
from viewer.files.tables import systems
from viewer.files.tables.compounds import PARTNERS, holds_points, leading_role
from viewer.files.tables.header import counts_rows, has_content
from viewer.files.tables.names import (
    DOUBTFUL,
    axis_and_suffix,
    extent_role,
    extents_named,
    meaning,
    words_of,
)
from viewer.files.tables.numerals import is_missing, is_number
from viewer.scene.table import Table, cell
from viewer.wording import quoted

_PLACES = (("lon", "lat"), ("x", "y"))
_FIX_PLACE = (
    "--columns x=COL,y=COL or --columns lon=COL,lat=COL "
    "(for boxes: xmin, ymin, xmax, ymax; for intervals: start, end)"
)
_FIX_SIZE = "--columns radius=COL (or diameter=, area=), or give all one size with --radius"


@dataclass
class Roles:
    """The best guess, and the doubts that keep it from being used."""

    columns: dict[str, int] = field(default_factory=dict)
    crs: str | None = None  # the system of the place, if the user or the file names it
    body: str = "earth"
    doubts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def assign_roles(table: Table, options: ReadOptions) -> Roles:
    return _Assignment(table, options).roles


class _Assignment:
    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self.options, self.roles = table, options, Roles()
        self.columns = self.roles.columns
        self.rows = list(filter(has_content, table.sample)) or table.sample
        for role, column in options.columns.items():
            self._take_given(role, column)
        if extents := next((roles for roles in EXTENTS if self._has(*roles)), ()):
            self._take_extents(extents)
        else:
            self._take_disks()
        self._take_label()
        self._doubt_misaligned_header()

    def _has(self, *roles: str) -> bool:
        return any(role in self.columns for role in roles)

    def _cells(self, column: int) -> list[str]:
        return [text for row in self.rows if not is_missing(text := cell(row, column))]

    def _is_numeric(self, column: int) -> bool:
        cells = self._cells(column)[:30]
        return bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells)

    def _is_text(self, column: int) -> bool:
        return bool(self._cells(column)) and not self._is_numeric(column)

    def _choices(self) -> str:
        if not self.table.names:
            return f"there is no header, so give each COL as a number from 1 to {self.table.width}"
        names = [quoted(name) for name in self.table.names]
        return f"the columns are {', '.join(names[:30])}{' and more' if len(names) > 30 else ''}"

    def _take_given(self, role: str, given: str | int) -> None:
        names, text = self.table.names, str(given).strip()
        matches = (
            [c for c, name in enumerate(names) if name.strip() == text]
            or [c for c, name in enumerate(names) if name.strip().casefold() == text.casefold()]
            or [c for c, name in enumerate(names) if words_of(name) == words_of(text) != []]
            or [c for c, name in enumerate(names) if words_of(name)[:-1] == words_of(text) != []]
        )
        if isinstance(given, int) and 0 < given <= max([len(names), *map(len, self.rows)]):
            matches = [given - 1]
        if not matches:
            self.roles.doubts.append(
                f"it has no column {quoted(text)} for {role}; {self._choices()}"
            )
        elif len(matches) > 1:
            self.roles.doubts.append(
                f"several columns are called {quoted(text)}; give --columns the number of one"
            )
        elif self._is_taken(matches[0], role):
            self.roles.doubts.append(f"--columns gives {self.table.name(matches[0])} two roles")
        else:
            self.columns[role] = matches[0]

    def _is_taken(self, column: int, role: str) -> bool:
        sharing = {"label", PARTNERS.get(role) if holds_points(self.table, column) else None}
        return role != "label" and any(
            taken == column and other not in sharing for other, taken in self.columns.items()
        )

    def _take_disks(self) -> None:
        """A table is read as other shapes only if it names no place for disks."""
        table, doubts = self.table, len(self.roles.doubts)
        if not (table.names or table.roles or self._has(*PARTNERS)):
            self._take_by_position()
        self._take_place()
        is_open = not (self._has(*PARTNERS) or self.options.is_about_disks)
        if is_open and (extents := extents_named(table.names)):
            del self.roles.doubts[doubts:]
            self._take_extents(extents)
        else:
            self._take_system()
            self._take_size()

    def _take_extents(self, roles: tuple[str, ...]) -> None:
        for role in (role for role in roles if role not in self.columns):
            named = [c for c, name in enumerate(self.table.names) if extent_role(name) == role]
            if free := [(0.0, c, role) for c in named if c not in self.columns.values()]:
                self._take_best(free)
            else:
                self.roles.doubts.append(
                    f"no column is known to hold the {role}; name it with --columns {role}=COL; "
                    + self._choices()
                )

    def _take_by_position(self) -> None:
        """With no header, three numbers are x, y and r."""
        free = set(range(self.table.width)) - set(self.columns.values())
        numeric = sorted(filter(self._is_numeric, free))
        sized = self.options.radius is not None or self._has(*SIZES)
        if len(numeric) < 2:
            return
        self.columns.update(
            zip(("x", "y") if sized else ("x", "y", "radius"), numeric, strict=False)
        )
        counts = counts_rows(list(filter(is_number, self._cells(numeric[0]))))
        if len(numeric) > 3 or (len(numeric) == 3 and sized and counts and len(self.rows) > 2):
            self.roles.doubts.append(
                f"it has {len(numeric)} columns of numbers and no header; say which is which, "
                "as in --columns x=1,y=2,radius=4"
            )
        elif len(numeric) == 3 and counts and len(self.rows) > 4:
            self.roles.warnings.append(
                "The first column counts 1, 2, 3, … and was read as x. If it numbers the rows, "
                "use --columns x=2,y=3 with --radius."
            )

    def _candidates(self, *roles: str) -> list[tuple[float, int, str]]:
        found = ((meaning(name), c) for c, name in enumerate(self.table.names))
        taken = self.columns.values()
        named = sorted((m.rank, c, m.role) for m, c in found if m.role in roles and c not in taken)
        # "country_long" is no longitude.
        return [n for n in named if n[0] < DOUBTFUL or n[2] == "label" or not self._is_text(n[1])]

    def _take_best(self, candidates: list[tuple[float, int, str]]) -> None:
        rank, column, role = candidates[0]
        self.columns[role] = column
        for other_rank, other, _ in candidates[1:]:
            if other_rank == rank and self._cells(other) != self._cells(column):
                both = " and ".join(
                    f"{quoted(self.table.name(c))} ({c + 1})" for c in (column, other)
                )
                self.roles.doubts.append(
                    f"the columns {both} could each be the {role}; choose with --columns {role}=COL"
                )

    def _take_place(self) -> None:
        if not self._has(*PARTNERS):
            self.columns.update({r: c for r, c in self.table.roles.items() if r in PARTNERS})
        given = [role for role in self.columns if role in PARTNERS]
        if given and holds_points(self.table, self.columns[given[0]]):
            self.columns.setdefault(PARTNERS[given[0]], self.columns[given[0]])
        in_grid = self.options.crs and "x" in systems.axes_of(self.options.crs)
        for pair in reversed(_PLACES) if in_grid else _PLACES:
            named = all(role in self.columns or self._candidates(role) for role in pair)
            if named and (self._has(*pair) or not given):
                for role in pair:
                    if role not in self.columns:
                        self._take_best(self._candidates(role))
                return
        if given or not (self._take_points() or self._take_suffixed_pair()):
            self.roles.doubts.append(
                f"cannot tell which columns hold the place; name them with {_FIX_PLACE}; "
                + self._choices()
            )

    def _take_points(self) -> bool:
        """Look for both coordinates in one column."""
        found = [c for c in range(self.table.width) if holds_points(self.table, c)]
        known = [(role, c) for c in found if (role := leading_role(self.table, c))]
        if len(known) == 1:
            role, column = known[0]
            self.columns[role] = self.columns[PARTNERS[role]] = column
        elif found:
            self.roles.doubts.append(
                f"{quoted(self.table.name(found[0]))} holds pairs of numbers; say what the first "
                f"of each is with --columns lat={found[0] + 1} (or lon=, x=)"
            )
        return bool(found)

    def _take_suffixed_pair(self) -> bool:
        """Look for one X and one Y with the same suffix, as in X_ITM and Y_ITM."""
        found = {axis_and_suffix(name): c for c, name in enumerate(self.table.names)}
        suffixes = [suffix for axis, suffix in found if axis == "x" and ("y", suffix) in found]
        if len(suffixes) == 1:
            self.columns.update({axis: found[axis, suffixes[0]] for axis in "xy"})
        return len(suffixes) == 1

    def _take_system(self) -> None:
        """A system decides whether the coordinates are degrees, whatever the columns are called.

        The file's own holds for the file's own place, unless the user gave that other roles.
        """
        pair, table, options = _PLACES[self._has("x", "y")], self.table, self.options
        own = all(self.columns.get(role) in table.roles.values() for role in pair)
        self.roles.crs = options.crs or (table.crs if own and pair[0] in table.roles else None)
        self.roles.body = options.body
        if (crs := self.roles.crs) and all(role in self.columns for role in pair):
            place = [self.columns.pop(role) for role in pair]
            self.columns.update(zip(systems.axes_of(crs), place, strict=True))
            self.roles.body = systems.body_of(crs) if options.body == "earth" else options.body

    def _take_size(self) -> None:
        if self.options.radius or self._has(*SIZES):
            return
        if "radius" in self.table.roles:
            self.columns["radius"] = self.table.roles["radius"]
            return
        names = {name.strip().casefold() for name in self.table.names}
        candidates = [
            (rank, column, role)
            for rank, column, role in self._candidates(*SIZES)
            if (rank < 3 or not self._is_text(column))
            and not (role == "area" and names & {"mcc", "cell"} and "lat" in self.columns)  # a code
            and not (self.table.name(column).casefold() == "r" and names >= {"g", "b"})  # red
        ]
        if candidates:
            self._take_best(candidates)
        else:
            self.roles.doubts.append(
                f"no column is known to hold the size; name it with {_FIX_SIZE}; {self._choices()}"
            )

    def _take_label(self) -> None:
        if "label" in self.columns:
            return
        named = [c for c in self._candidates("label") if self._cells(c[1]) or c[0] == 0]
        if named:
            best = min(named, key=lambda c: (c[0], -len(set(self._cells(c[1])))))
            self.columns["label"] = best[1]
            return
        free = set(range(self.table.width)) - set(self.columns.values())
        texts = list(filter(self._is_text, free)) if len(free) < 3 else []
        if len(texts) == 1:
            self.columns["label"] = texts[0]

    def _doubt_misaligned_header(self) -> None:
        names, dialect = self.table.names, self.table.dialect
        extra = [name for name in names[dialect.width :] if meaning(name).role != "label"]
        numbered = any(isinstance(column, int) for column in self.options.columns.values())
        if dialect.separator is None and dialect.width and extra and not numbered:
            self.roles.doubts.append(
                f"the header has {len(names)} words but the rows have {dialect.width} cells; "
                "give the columns by number, as in --columns x=2,y=3,radius=4"
            )
