"""Rows within or below a table that are no data: comments, repeated headers, totals, footers."""

import re
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from algorithms.arrays import Floats, Mask
from viewer.files.tables.column import Column
from viewer.files.tables.draft import RowStatus, TableDraft
from viewer.files.tables.header import is_comment, is_decoration
from viewer.files.tables.names import words_of
from viewer.files.tables.numerals import has_two_numbers, is_missing, is_number, mostly
from viewer.scene.table import Block, Quoted, Row, Table

_SUM = r"(?:sub-? ?|grand )?totals?|sum|summe|gesamt|totale|totaal|somme|suma|итого|всего|合计|合計"
_STATISTIC = r"mean|average|avg|median|min|max|minimum|maximum|sd|std|stdev|std\.? dev\.?|count"
_TOTAL = re.compile(rf"\W*(?:({_SUM})(?: \(.*\))?|{_STATISTIC})\W*", re.IGNORECASE)
_SUBTOTAL = re.compile(r"\W*(sub-? ?|grand )total", re.IGNORECASE)
_REMARK_START = re.compile(r"\n[ \t\"]*(?:[#%]|//|[sS][uU][bB]-? ?[tT]|[gG](?:rand|RAND) [tT])")
_LABEL_START = re.compile(r"\s*((#|%|//)[^\s#%/]|# \d+ \w)")  # as in #ff0000 and # 2 well
_LAST_ROWS = 50
_LONGEST_FOOTER = 1000


def possible_remarks(block: Block, records: list[str]) -> Mask:
    """The rows that may be comments or subtotals although their numbers look like data."""
    if not _REMARK_START.search("\n" + block.text):
        return np.zeros(len(block), bool)
    return np.array([bool(_REMARK_START.match("\n" + record)) for record in records])


def first_is_text(table: Table) -> bool:
    """Whether the first column holds text, which may look like a comment: #7, #ff0000."""
    firsts = [row[0] for row in table.sample if row and not is_comment(row[0])]
    named = bool(table.names) and {"name", "label"} & set(words_of(table.names[0]))
    return bool(named) or not mostly(is_number, firsts[:20])


def is_remark(row: Row, table: Table, first_is_text: bool) -> bool:
    """Whether it is a comment, a repeated header or a subtotal."""
    if is_comment(row[0]):
        is_label = _LABEL_START.match(row[0]) or table.typed or isinstance(row[0], Quoted)
        return not (first_is_text and is_label and has_two_numbers(row[1:]))
    repeats = [text.strip() for text in row[:3]] == list(table.names[:3])
    return repeats or bool(_SUBTOTAL.match(row[0]))


def total_word(row: Row) -> str:
    """Such as "total" or "mean", if one of its first two cells is such a word."""
    found = (text for text in _non_blank(row)[:2] if _TOTAL.fullmatch(text[:60]))
    return next(found, "").strip(" :").casefold()


def footer_start(table: Table, columns: Sequence[Column]) -> float:
    """The line number at which the footer of prose begins; infinite if there is none."""
    last = np.arange(max(1, len(table) - _LONGEST_FOOTER), len(table))
    start = np.inf
    for i, row in reversed(list(zip(last, table.rows(last), strict=True))):
        if is_decoration(row):
            continue
        after_gap = table.lines[i] > table.lines[i - 1] + 1
        if not (_is_prose(row, table, columns, after_gap) or is_remark(row, table, True)):
            break
        start = table.lines[i]
    return float(start)


def _is_prose(row: Row, table: Table, columns: Sequence[Column], after_gap: bool) -> bool:
    """Whether the row is footer text, and not a last data row with a missing or mistyped value."""
    filled = _non_blank(row)
    wanted = [column.text(row) for column in columns]
    numbers = sum(map(columns[0].holds_value, wanted))
    texts = [text for text in wanted if not is_missing(text)]
    wordy = ":" in filled[0] or len(filled[0].split()) > 3
    if table.dialect.separator is None:
        if len(row) == table.dialect.width and 0 < numbers == len(texts):
            return False
        return len(texts) - numbers > 1 or (not is_number(row[0]) and len(texts) < len(wanted))
    if (
        columns[0].holds_value(filled[0])
        or is_missing(filled[0])
        or re.fullmatch(r"[-\d.,;\s]+", filled[0])
    ):
        return False
    if len(filled) == 1:
        return wordy or after_gap or bool(texts) or len(row) < table.width
    if texts and not numbers and len(filled) <= 3:
        return " " in filled[0].strip() or len(texts) < len(wanted)
    return len(filled) == 2 and len(texts) < len(wanted) and (wordy or filled[0] in texts)


def leave_out_totals(draft: TableDraft) -> None:
    """Leave out final rows that total or summarise the others, and warn of doubtful ones."""
    table, rows = draft.table, draft.rows()
    last = rows[:0] if table.only_data else rows[1:][-_LAST_ROWS:]
    words = list(map(total_word, table.rows(last)))
    closing = list(takewhile(bool, reversed(words)))
    if not closing:
        return
    word, row = closing[0], rows[-1]
    says = f"{table.row_noun.title()} {table.lines[row]} says {word!r}"
    if len(set(closing)) > 1 or (len(closing) == 1 and _ends_in_summary(draft.numbers[:, rows])):
        draft.leave_out(rows[-len(closing) :], RowStatus.REMARK)
    elif words.count(word) == 1 and re.fullmatch(_SUM, word):
        draft.leave_out(row, RowStatus.REMARK)
        draft.warn(f"{says} and was left out as a total.")
    else:
        draft.warn(f"{says}, but was read as data.")


def _ends_in_summary(values: Floats) -> bool:
    with np.errstate(all="ignore"):
        summaries = (
            f(values[:, :-1], axis=1) for f in (np.sum, np.mean, np.median, np.min, np.max)
        )
        return any(np.allclose(values[:, -1], summary, rtol=0.01, atol=0) for summary in summaries)


def _non_blank(row: Row) -> Row:
    return [text for text in row if text.strip()]
