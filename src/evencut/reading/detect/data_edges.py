"""Where the titles above the data end, and the footnotes below it begin.

A row that could be data stays with the data, so that its bad cell is an error and is not lost.
"""

from __future__ import annotations

from evencut.inputs import vocabulary
from evencut.reading.detect.cell_kinds import is_credit, is_failed_formula, is_footnote, is_spoilt
from evencut.reading.detect.sample import GridSample, count_filled
from evencut.reading.formats.grid import SAMPLE_ROWS, cell_at


def start_of_data(sample: GridSample) -> int:
    """The first row of a table that has no header."""
    return next((i for i in range(len(sample.rows)) if not is_title(sample, i)), 0)


def is_title(sample: GridSample, i: int) -> bool:
    """Whether a row above the data cannot be data itself."""
    row = sample.rows[i]
    if is_credit(row[0]):
        return True
    if i in sample.with_values or i + 1 == len(sample.rows) or any(map(is_failed_formula, row)):
        return False
    is_set_apart = sample.gap_before(i + 1)
    if _is_lone_phrase(sample, row):
        # With a separator after it, the phrase may be a long name whose value is missing.
        return len(row) == 1 or is_set_apart
    is_bad_data = any(is_spoilt(cell) for cell in row if cell)
    return is_footnote(" ".join(row)) or (is_set_apart and not is_bad_data)


def _is_lone_phrase(sample: GridSample, row: list[str]) -> bool:
    """Three words or more in the first cell, and nothing beside them, read as a title."""
    return sample.is_lone_cell(row) and len(row[0].split()) > 2


def end_of_data(sample: GridSample, start: int) -> int:
    """The row after the last of the data."""
    rows = sample.grid.rows
    if sample.grid.header is not None:  # a format that marks its header has no footnotes
        return len(rows)
    stop, earliest = len(rows), max(start + 1, len(rows) - SAMPLE_ROWS)
    while stop > earliest and not _is_surely_data(sample, rows[stop - 1]):
        stop -= 1
    while stop < len(rows) and not _opens_footnotes(sample, stop):
        stop += 1
    return stop


def _is_surely_data(sample: GridSample, row: list[str]) -> bool:
    """A value in its column shows data, unless it is a credit's year or a footnote's number."""
    cells = [cell_at(row, j) for j in sample.value_columns]
    if len(cells) > 1 and all(map(sample.is_value, cells)):
        return True
    if _is_credit_line(row):
        return False
    if _is_number_and_sentence(row):
        # Where the names come last, that is what the data looks like.
        return sample.text_columns == [len(row) - 1]
    return any(map(sample.is_value, cells))


def _is_credit_line(row: list[str]) -> bool:
    """`Source: the count,2024` is a credit, but `* Greens,310` is a name with a mark."""
    return is_credit(row[0]) and (":" in row[0] or count_filled(row) == 1 or len(row[0]) > 25)


def _is_number_and_sentence(row: list[str]) -> bool:
    """Workbooks put a footnote's number in a cell of its own."""
    return row[0][:1].isdigit() and count_filled(row) == 2 and is_footnote(row[-1])


def _opens_footnotes(sample: GridSample, i: int) -> bool:
    """Whether a row after the last sure one of the data, and so all below it, is no data."""
    row = sample.grid.rows[i]
    cells, in_place = [cell for cell in row if cell], sample.in_value_columns(row)
    if any(map(is_failed_formula, in_place)):
        return False
    if is_credit(cells[0]) or _is_total_of_one_column(sample, cells):
        return True
    if _has_spoilt_value(in_place):
        # What looks spoilt may be the number of a footnote, in a cell of its own.
        return len(cells) == 2 and cells[0].isdigit() and is_footnote(cells[1])
    if _has_word_for_value(cells, in_place):
        return False
    if _is_name_with_remark(cells, in_place):
        return False
    return is_footnote(" ".join(cells)) or (sample.gap_before(i) and len(cells) == 1)


def _is_total_of_one_column(sample: GridSample, cells: list[str]) -> bool:
    """Under a bare list of numbers, `Total 6600` has its label and its sum in one cell."""
    return sample.width == 1 and vocabulary.total_kind(cells[0]) == vocabulary.TOTAL


def _has_spoilt_value(in_place: list[str]) -> bool:
    """`n/a` or `about 1200` stands for a value; a longer text with a number is a sentence."""
    return any(is_spoilt(cell) and len(cell.split()) < 3 for cell in in_place)


def _has_word_for_value(cells: list[str], in_place: list[str]) -> bool:
    """`Greens,pending` has the shape of the data."""
    return len(cells) > 1 and len(in_place) == 1 and len(in_place[0].split()) == 1


def _is_name_with_remark(cells: list[str], in_place: list[str]) -> bool:
    """`Green Party,not yet counted in full` is an entry, though it reads like a sentence."""
    first = cells[0]
    is_name = first[0].isalpha() and len(first.split()) < 4 and first not in in_place
    is_marked_as_text = is_footnote(first + " ") or cells[-1].endswith(".")
    return bool(in_place) and is_name and not is_marked_as_text
