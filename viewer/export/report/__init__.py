"""A report on the regions of a file: one web page or PDF, fit to send on."""

from pathlib import Path

from viewer.errors import FileError
from viewer.export.report.content import sections
from viewer.export.report.markup import write_page
from viewer.export.report.model import Report, ReportOptions
from viewer.export.report.pdf import write_pages
from viewer.files import atomic, check_target

__all__ = ["Report", "ReportOptions", "check_report_path", "write_report"]

_WRITERS = {".html": write_page, ".pdf": write_pages}


def check_report_path(path: Path) -> None:
    """Raise FileError now, rather than after a long search."""
    if path.suffix.lower() not in _WRITERS:
        raise FileError(f"{path}: a report's name must end in {' or '.join(_WRITERS)}")
    check_target(path)


def write_report(report: Report, path: Path) -> None:
    """In the format that the suffix names, whole or not at all. Raises FileError."""
    check_report_path(path)
    with atomic(path) as temporary:
        _WRITERS[path.suffix.lower()](report.title, sections(report, path.name), temporary)
