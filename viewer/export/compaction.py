"""Making Qt's PDF smaller, with no change to how it looks.

Qt writes nine digits for each number, and writes again on every slide whatever the slides share,
such as a map. A page may be made of several streams, and pages may share a stream.
"""

import io
import re
import zlib
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from PySide6.QtCore import QSizeF

from algorithms import progress

LARGE_MARK = 2000  # bytes; such a mark is a chunk of its own
MARKS_PER_CHUNK = 8  # on average
MIN_SHARED_CHUNK = 600  # bytes; a shorter one is cheaper to repeat
_MARK_END = re.compile(rb"(?<=\nQ\n)")
# A line of a path, cut after the second decimal of each number. Matrices and colours stay exact.
_SPARE_DIGITS = re.compile(rb"(?<=\.\d\d)\d+(?=[-\d. ]* [mlc]\n)")


def compacted(pdf: bytes, points: QSizeF, subject: str) -> bytes:
    """Shrink the PDF, crop it to `points` from the top left and set its subject, as Qt cannot."""
    from pypdf import PdfReader, PdfWriter  # slow to import, so not at start-up
    from pypdf.generic import ArrayObject, IndirectObject, NameObject, RectangleObject, StreamObject

    reader, writer, known = PdfReader(io.BytesIO(pdf)), PdfWriter(), dict[bytes, bytes]()
    pages = []
    for done, page in enumerate(reader.pages):
        progress.report("Compacting", done / len(reader.pages))
        content = page.get_contents()
        cut = _chunks(content.get_data() if content is not None else b"")
        pages.append([known.setdefault(chunk, chunk) for chunk in cut])  # share equal chunks
    uses = Counter(chunk for chunks in pages for chunk in chunks)
    streams: dict[bytes, IndirectObject] = {}
    for done, (page, chunks) in enumerate(zip(reader.pages, pages, strict=True)):
        progress.report("Compacting", done / len(pages))
        parts = list(_merge_chunks(chunks, uses))
        for part in (part for part in parts if part not in streams):
            (stream := StreamObject()).set_data(_SPARE_DIGITS.sub(b"", part))
            streams[part] = writer._add_object(stream.flate_encode())
        top = page.mediabox.top
        box = RectangleObject((0, top - points.height(), points.width(), top))
        page.mediabox = page.cropbox = page.trimbox = box
        del page["/Contents"]
        writer.add_page(page)[NameObject("/Contents")] = ArrayObject(streams[p] for p in parts)
    writer.add_metadata({**(reader.metadata or {}), "/Subject": subject})
    writer.write(file := io.BytesIO())
    return file.getvalue()


def _chunks(content: bytes) -> Iterator[bytes]:
    """Split a page into runs of marks. Cuts depend only on content, so repeats are cut alike."""
    start = stop = 0
    for mark in _MARK_END.split(content):
        if len(mark) >= LARGE_MARK:
            yield content[start:stop]
            start = stop
        stop += len(mark)
        if len(mark) >= LARGE_MARK or zlib.crc32(mark) % MARKS_PER_CHUNK == 0:
            yield content[start:stop]
            start = stop
    yield content[start:]


def _merge_chunks(chunks: list[bytes], uses: Counter[bytes]) -> Iterator[bytes]:
    """Merge adjacent chunks that are used equally often, as they probably always occur together."""

    def sharing(chunk: bytes) -> int:
        return uses[chunk] if len(chunk) >= MIN_SHARED_CHUNK else 1

    return (b"".join(run) for _, run in groupby(filter(None, chunks), sharing))
