"""The least that makes an .xlsx file."""

import io
import zipfile
from xml.sax.saxutils import escape

RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def workbook(**sheets):
    """Each sheet is a list of rows, or the XML of its rows."""
    names = "".join(f'<sheet name="{name}" r:id="{name}"/>' for name in sheets)
    parts = {
        "_rels/.rels": _links("officeDocument", {"book": "xl/workbook.xml"}),
        "xl/_rels/workbook.xml.rels": _links("worksheet", {name: f"{name}.xml" for name in sheets}),
        "xl/workbook.xml": f'<workbook xmlns:r="{RELATIONS}"><sheets>{names}</sheets></workbook>',
    }
    for name, rows in sheets.items():
        body = rows if isinstance(rows, str) else "".join(map(_row, enumerate(rows, 1)))
        parts[f"xl/{name}.xml"] = f"<worksheet><sheetData>{body}</sheetData></worksheet>"
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return data.getvalue()


def _links(kind, targets):
    links = (
        f'<Relationship Id="{name}" Type="{RELATIONS}/{kind}" Target="{target}"/>'
        for name, target in targets.items()
    )
    return f"<Relationships>{''.join(links)}</Relationships>"


def _row(numbered):
    number, values = numbered
    cells = (_cell(f"{chr(65 + c)}{number}", v) for c, v in enumerate(values) if v is not None)
    return f'<row r="{number}">{"".join(cells)}</row>'


def _cell(place, value):
    if isinstance(value, str):
        return f'<c r="{place}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
    return f'<c r="{place}"><v>{value}</v></c>'
