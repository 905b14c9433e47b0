"""The report and the files of the regions, each one click away."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from viewer.export.report import Report, ReportOptions, write_report
from viewer.files import write_regions
from viewer.files.rows.grouping import all_groups
from viewer.files.rows.notes import revised
from viewer.files.rows.totals import totals
from viewer.window.dialogs.export import DataExport
from viewer.window.dialogs.report import ReportDialog
from viewer.window.exporting import Exporting
from viewer.window.results.search import RegionSearch
from viewer.window.widgets import Button, prose, row

REPORTS = {".html": "Web page", ".pdf": "PDF"}
TABLES = {".gpkg": "GeoPackage", ".geojson": "GeoJSON", ".csv": "CSV"}
OFFERS = (
    ("A report on the regions", "Each region, with its map, in one file to send.", REPORTS),
    ("The regions' rows", "The rows of the regions, each with its region's number.", TABLES),
)


class Exports(QWidget):
    def __init__(self, search: RegionSearch, exporting: Exporting) -> None:
        super().__init__()
        self.search, self.exporting = search, exporting
        self.buttons = {
            suffix: Button(name, partial(self.write, suffix))
            for suffix, name in (REPORTS | TABLES).items()
        }
        self.options = ReportOptions()
        tip = "The report's title, its word for the shapes, and columns to add up"
        more = Button("Options…", self._ask_for_options, tip=tip)
        self.outlines, self.all_rows = QCheckBox("With outlines"), QCheckBox("All rows")
        self.outlines.setChecked(True)
        self.outlines.setToolTip("A GeoPackage or GeoJSON also holds a polygon for each region")
        self.all_rows.setToolTip("Also write the rows that are in no region")
        self.setLayout(form := QFormLayout(verticalSpacing=4))
        form.setContentsMargins(0, 0, 0, 0)
        for title, names, extra in (
            ("Save a report", REPORTS, [more]),
            ("Save the rows", TABLES, []),
        ):
            heading = prose(title, "strong")
            heading.setWordWrap(False)
            form.addRow(heading, row(*(self.buttons[s] for s in names), *extra, (None, 1)))
        form.addRow("", row(self.outlines, self.all_rows, (None, 1)))
        search.changed.connect(self._follow)
        search.document.opened.connect(self._set_options)

    def can_write(self, suffix: str) -> bool:
        """Whether this format can be exported. During a search it can: the export waits for it."""
        search = self.search
        has_places = search.scene.projection is not None or suffix != ".geojson"
        return search.is_shown and (search.is_running or bool(search.regions)) and has_places

    def offers(self) -> list[DataExport]:
        """The entries for the export dialog; empty if there are no regions."""
        return [
            DataExport(title, holds, formats, self.write)
            for title, holds, names in OFFERS
            if (formats := {s: name for s, name in names.items() if self.can_write(s)})
        ]

    def write(self, suffix: str, *_: object) -> None:
        if suffix in REPORTS:
            self._write_report(suffix)
        else:
            self._write_rows(suffix)

    def _ask_for_options(self) -> None:
        dialog = ReportDialog(self, self.search.scene, self.options)
        dialog.chosen.connect(self._set_options)
        dialog.open()

    def _set_options(self, options: ReportOptions | None = None) -> None:
        self.options = options or ReportOptions()

    def _write_report(self, suffix: str) -> None:
        document, regions, run = self.search.document, self.search.outcome(), self.search.run
        first, scene, options = document.loaded, self.search.scene, self.options
        source = self.exporting.files.source or document.path

        def write(path: Path) -> None:
            loaded = revised(first, all_groups(scene))
            write_report(Report(loaded, regions(), source, run, options), path)

        self.exporting.write(suffix, "A report", write, purpose="report")

    def _write_rows(self, suffix: str) -> None:
        scene, regions, sums = self.search.scene, self.search.outcome(), self.options.sums
        outlines, all_rows = self.outlines.isChecked(), self.all_rows.isChecked()

        def write(path: Path) -> None:
            every = all_groups(scene)
            write_regions(
                path,
                every,
                regions(),
                outlines=outlines and path.suffix.lower() != ".csv",
                all_rows=all_rows,
                totals=totals(every, sums),
                for_excel=True,
            )

        self.exporting.write(suffix, TABLES[suffix], write, purpose="regions")

    def _follow(self) -> None:
        for suffix, button in self.buttons.items():
            button.setEnabled(self.can_write(suffix))
