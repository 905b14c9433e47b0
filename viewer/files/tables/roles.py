"""Stage "roles": which column gives the place, the size and the label."""

from viewer.files.options import (
    CORNERS,
    DATE_ROLES,
    ENDS,
    EXTENT_ROLES,
    EXTENTS,
    SIZES,
    ReadOptions,
)
from viewer.files.tables import systems
from viewer.files.tables.compounds import PARTNERS, holds_points, leading_role
from viewer.files.tables.header import has_content, is_row_index
from viewer.files.tables.intervals import is_date_name, named_ends, time_kind_in
from viewer.files.tables.names import (
    DOUBTFUL,
    extent_roles,
    extents_named,
    meaning,
    suffixed_pair,
    words_of,
)
from viewer.files.tables.numerals import is_missing, is_number, parse_number
from viewer.scene.table import Table, cell
from viewer.scene.warnings import SceneWarning
from viewer.wording import quoted

Candidate = tuple[float, int, str]  # rank (lower is more certain), column, role

_PLACES = (("lon", "lat"), ("x", "y"))
_OTHER_ROLES = "for boxes: xmin, ymin and xmax, ymax or width, height; for intervals: start, end"
_FIX_PLACE = f"--columns x=COL,y=COL or --columns lon=COL,lat=COL ({_OTHER_ROLES})"
_FIX_SIZE = "--columns radius=COL (or diameter=, area=), or give all one size with --radius"


class Roles:
    """The best guess at the column of each role, and the problems that keep it from being used."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self.options = table, options
        self.columns: dict[str, int] = {}
        self.crs: str | None = None  # the system of the place, if the user or the file names it
        self.body = options.body
        self.problems: list[str] = []
        self.warnings: list[SceneWarning] = []
        self.rows = list(filter(has_content, table.sample)) or table.sample
        for role, column in options.columns.items():
            self._take_given(role, column)
        self.extent_roles = extent_roles(table.names)
        if "start" in table.roles and not (options.is_about_disks or self._has(*PARTNERS)):
            self.columns = {**table.roles, **self.columns}
        if self._has(*ENDS, *DATE_ROLES):
            self._take_extents(ENDS)
        elif self._has(*EXTENT_ROLES):  # the form of box that lacks the fewest columns
            fitting = (roles for roles in EXTENTS if self.columns.keys() <= {*roles, "label"})
            known = {*self.extent_roles, *self.columns}
            self._take_extents(min(fitting, key=lambda roles: len(set(roles) - known)))
        else:
            self._take_disks()
        self._take_label()
        self._check_header_width()

    @property
    def are_disks(self) -> bool:
        return not self._has(*EXTENT_ROLES)

    def as_option(self, **roles: str) -> str:
        """A --columns option that reassigns roles: lon="x" gives x's column the role lon."""
        given = (f"{new}={self.columns[old] + 1}" for new, old in roles.items())
        return f"--columns {','.join(given)}"

    def _unassigned(self) -> list[int]:
        return [c for c in range(self.table.width) if c not in self.columns.values()]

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
            self.problems.append(f"it has no column {quoted(text)} for {role}; {self._choices()}")
        elif len(matches) > 1:
            self.problems.append(
                f"several columns are called {quoted(text)}; give --columns the number of one"
            )
        elif self._is_taken(matches[0], role):
            self.problems.append(f"--columns gives {self.table.name(matches[0])} two roles")
        else:
            self.columns[role] = matches[0]

    def _is_taken(self, column: int, role: str) -> bool:
        sharing = {"label", PARTNERS.get(role) if holds_points(self.table, column) else None}
        return role != "label" and any(
            taken == column and other not in sharing for other, taken in self.columns.items()
        )

    def _take_disks(self) -> None:
        """Assign the roles of disks, or of boxes or intervals if the header names those."""
        table, problems, given = self.table, list(self.problems), dict(self.columns)
        if not (table.names or table.roles or self._has(*PARTNERS)):
            self._take_by_position()
        self._take_place()
        if extents := self._other_shapes(given):
            self.columns, self.problems = given, problems
            self._take_extents(extents)
        else:
            self._take_system()
            self._take_size()

    def _other_shapes(self, given: dict[str, int]) -> tuple[str, ...]:
        """The box or interval roles that the header names; empty if the table holds disks."""
        if self.options.is_about_disks or self.table.roles or self._has("lon", "lat"):
            return ()
        extents = extents_named(self.table.names)
        sizes = {role for _, _, role in self._candidates(*SIZES)}
        if given.keys() & PARTNERS:
            return extents if "x" in extents and not sizes else ()
        if not self._has(*PARTNERS):
            return extents or (ENDS if all(named_ends(self.table, self.options.dates)) else ())
        is_of_box = self.extent_roles[self.columns["x"]] in extents if self.extent_roles else False
        return () if extents == ENDS or sizes - ({"area"} if is_of_box else set()) else extents

    def _take_extents(self, roles: tuple[str, ...]) -> None:
        named = {
            role: [c for c, own in enumerate(self.extent_roles) if own == role] for role in roles
        }
        if roles == ENDS:
            named = dict(zip(ENDS, named_ends(self.table, self.options.dates), strict=True))
        guessed = [role for role in roles if role not in self.columns]
        for role in guessed:
            free = [c for c in named[role] if c not in self.columns.values()]
            clocks = [c for c in free if roles == ENDS and time_kind_in(self.table, c) == "clock"]
            if free:
                self._take_best([(0.0, c, role) for c in clocks or free])
            else:
                self.problems.append(
                    f"no column is known to hold the {role}; name it with --columns {role}=COL; "
                    + self._choices()
                )
        if not all(role in self.columns for role in roles):
            return
        if roles == ENDS:
            self._take_dates(named["start"], named["end"])
        elif "x" in guessed:
            self._check_centre_is_named()
        elif roles == CORNERS and "ymin" in guessed and "ymax" in guessed:
            self._swap_top_and_bottom()

    def _take_dates(self, starts: list[int], ends: list[int]) -> None:
        """Find a date column for each time of day. Only the end's must be named like it."""
        table = self.table
        for role, end, own in ("date", "start", starts), ("end_date", "end", ends):
            if role in self.columns or time_kind_in(table, self.columns[end]) != "clock":
                continue
            if dates := sorted(
                (2.0 * (c not in own) - is_date_name(table.name(c)), c, role)
                for c in self._unassigned()
                if (c in ends) == (end == "end") and time_kind_in(table, c) == "date"
            ):
                self._take_best(dates)

    def _check_centre_is_named(self) -> None:
        if any(w.startswith(("c", "xc")) for w in words_of(self.table.name(self.columns["x"]))):
            return
        corner = self.as_option(xmin="x", ymin="y", width="width", height="height")
        centre = self.as_option(x="x", y="y", width="width", height="height")
        del self.columns["x"], self.columns["y"]
        self.problems.append(
            "beside a width and a height, x and y may be a corner of each box (the roles xmin and "
            f"ymin) or its centre (x and y); say {corner} or {centre}"
        )

    def _swap_top_and_bottom(self) -> None:
        """Swap ymin and ymax if "top" is the greater y, as on a map and unlike in an image."""
        top, bottom = self.columns["ymin"], self.columns["ymax"]
        pairs = ((parse_number(cell(r, top)), parse_number(cell(r, bottom))) for r in self.rows)
        is_top = "top" in self.table.name(top).casefold()
        if is_top and all(a.value(".") >= b.value(".") for a, b in pairs if a and b):
            self.columns.update(ymin=bottom, ymax=top)

    def _take_by_position(self) -> None:
        """With no header, three numbers are x, y and r."""
        numeric = list(filter(self._is_numeric, self._unassigned()))
        sized = self.options.radius is not None or self._has(*SIZES)
        if len(numeric) < 2:
            return
        roles = ("x", "y") if sized else ("x", "y", "radius")
        self.columns.update(zip(roles, numeric, strict=False))
        counts = len(numeric) == 3 and is_row_index(
            list(filter(is_number, self._cells(numeric[0])))
        )
        if not len(roles) <= len(numeric) <= 3 or (sized and counts and len(self.rows) > 2):
            self.problems.append(
                f"it has {len(numeric)} columns of numbers and no header; say which is which "
                f"with --columns ROLE=NUMBER,… ({_OTHER_ROLES}; for disks: x, y and a size)"
            )
        elif counts and len(self.rows) > 4:
            finding = "The first column counts 1, 2, 3, … and was read as x."
            advice = "if it numbers the rows, use --columns x=2,y=3 with --radius"
            self.warnings.append(SceneWarning(finding, advice))
        else:
            taken = ", ".join(f"{self.columns[role] + 1} as {role}" for role in roles)
            finding = f"There is no header, so the columns were taken in their order: {taken}."
            advice = "if that is wrong, or these are intervals, say so with --columns"
            self.warnings.append(SceneWarning(finding, advice))

    def _candidates(self, *roles: str) -> list[Candidate]:
        found = enumerate(map(meaning, self.table.names))
        taken = self.columns.values()
        named = sorted((m.rank, c, m.role) for c, m in found if m.role in roles and c not in taken)
        # "country_long" is no longitude.
        return [n for n in named if n[0] < DOUBTFUL or n[2] == "label" or not self._is_text(n[1])]

    def _take_best(self, candidates: list[Candidate]) -> None:
        rank, column, role = candidates[0]
        self.columns[role] = column
        for other_rank, other, _ in candidates[1:]:
            if other_rank == rank and self._cells(other) != self._cells(column):
                both = " and ".join(
                    f"{quoted(self.table.name(c))} ({c + 1})" for c in (column, other)
                )
                self.problems.append(
                    f"the columns {both} could each be the {role}; choose with --columns {role}=COL"
                )

    def _take_place(self) -> None:
        if not self._has(*PARTNERS):
            self.columns.update({r: c for r, c in self.table.roles.items() if r in PARTNERS})
        given = [role for role in self.columns if role in PARTNERS]
        if given and holds_points(self.table, self.columns[given[0]]):
            self.columns.setdefault(PARTNERS[given[0]], self.columns[given[0]])
        in_grid = self.options.crs and not systems.is_in_degrees(self.options.crs)
        for pair in reversed(_PLACES) if in_grid else _PLACES:
            named = all(role in self.columns or self._candidates(role) for role in pair)
            if named and (self._has(*pair) or not given):
                for role in pair:
                    if role not in self.columns:
                        self._take_best(self._candidates(role))
                return
        if given or not (self._take_points() or self._take_suffixed_pair()):
            self.problems.append(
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
            self.problems.append(
                f"{quoted(self.table.name(found[0]))} holds pairs of numbers; say what the first "
                f"of each is with --columns lat={found[0] + 1} (or lon=, x=)"
            )
        return bool(found)

    def _take_suffixed_pair(self) -> bool:
        self.columns.update(zip("xy", pair := suffixed_pair(self.table.names) or (), strict=False))
        return bool(pair)

    def _take_system(self) -> None:
        """Find the coordinate system, which decides between lon/lat and x/y whatever the names.

        The file's system applies only to its own coordinate columns, and only on the same axes.
        """
        pair, table = _PLACES[self._has("x", "y")], self.table
        own = all(self.columns.get(role) in table.roles.values() for role in pair)
        self.crs = self.options.crs or (table.crs if own and pair[0] in table.roles else None)
        if (crs := self.crs) and all(role in self.columns for role in pair):
            place = [self.columns.pop(role) for role in pair]
            self.columns.update(zip(systems.axes_of(crs), place, strict=True))
            if self.body == "earth":
                self.body = systems.body_of(crs)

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
        elif all(ends := named_ends(self.table, self.options.dates)):
            self.problems.append(
                "it has both a start and an end, and a place with no size; for intervals, say "
                f"--columns start={ends[0][0] + 1},end={ends[1][0] + 1}, and for disks {_FIX_SIZE}"
            )
        else:
            self.problems.append(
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
        free = self._unassigned()
        texts = list(filter(self._is_text, free)) if len(free) < 3 else []
        if len(texts) == 1:
            self.columns["label"] = texts[0]

    def _check_header_width(self) -> None:
        names, dialect = self.table.names, self.table.dialect
        extra = [name for name in names[dialect.width :] if meaning(name).role != "label"]
        numbered = any(isinstance(column, int) for column in self.options.columns.values())
        if dialect.separator is None and dialect.width and extra and not numbered:
            self.problems.append(
                f"the header has {len(names)} words but the rows have {dialect.width} cells; "
                "give the columns by number, as in --columns x=2,y=3,radius=4"
            )
