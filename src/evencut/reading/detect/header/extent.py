"""How far a header reaches above and below its main row."""

from __future__ import annotations

from evencut.inputs import vocabulary
from evencut.reading.detect.cell_kinds import is_unit_label
from evencut.reading.detect.sample import DASHES, GridSample
from evencut.reading.formats.grid import cell_at


def header_extent(sample: GridSample, main: int) -> tuple[int, int]:
    """The header's first row, and the row after its last."""
    top, stop = main, main + 1
    while top and not sample.gap_before(top) and sample.heads_columns(sample.rows[top - 1]):
        top -= 1
    while stop < len(sample.rows) - 1 and _continues_header(sample, stop):
        stop += 1
    return top, stop


def _continues_header(sample: GridSample, i: int) -> bool:
    """Whether a row below the header holds more of it: years, units or subheadings."""
    row = sample.rows[i]
    if sample.text_columns and numbers_columns(row):
        return True
    if values := sample.values_in(row):
        return _has_no_name(sample, row) and all(map(vocabulary.is_year, values))
    if _is_row_of_dashes(sample, row):
        return True
    # Data has a name. But `,n/a` is data with two faults, which must be an error.
    if _has_no_name(sample, row) or vocabulary.bare(row[0]) in vocabulary.UNITS:
        return not sample.has_only_spoilt_values(row)
    if _fills_merged_headings(sample, i):
        return True
    headings = sample.in_value_columns(row)
    if headings and _has_heading_for_names(sample, row):
        return not sample.has_only_spoilt_values(row) or any(map(is_unit_label, headings))
    return _are_headings_or_units(sample, headings)


def numbers_columns(row: list[str]) -> bool:
    """Official tables have 1, 2, 3 below their headings, where the names stand too."""
    return len(row) > 2 and row[0] == "1" and vocabulary.counts_up(row)


def _has_no_name(sample: GridSample, row: list[str]) -> bool:
    """Whether the row is empty in every column where the data has text."""
    return bool(sample.text_columns) and not any(cell_at(row, j) for j in sample.text_columns)


def _is_row_of_dashes(sample: GridSample, row: list[str]) -> bool:
    """Dashes say that the columns have no unit. A single one may be a missing value."""
    cells = [cell for cell in row if cell]
    return all(cell in DASHES for cell in cells) and (len(cells) > 1 or _has_no_name(sample, row))


def _fills_merged_headings(sample: GridSample, i: int) -> bool:
    """A heading that is merged across columns leaves gaps, which the next row fills."""
    above, own = (len(sample.in_value_columns(row)) for row in sample.rows[i - 1 : i + 1])
    is_fuller = above < own == len(sample.value_columns) > 1
    return is_fuller and not sample.has_only_spoilt_values(sample.rows[i])


def _has_heading_for_names(sample: GridSample, row: list[str]) -> bool:
    """`Party` where the names stand heads them, and is not one of them."""
    texts = (cell_at(row, j) for j in sample.text_columns)
    return any(vocabulary.bare(text) in vocabulary.NAME_HEADINGS for text in texts)


def _are_headings_or_units(sample: GridSample, cells: list[str]) -> bool:
    """Nobody mistypes a number as `votes` or `(mm)`."""
    return bool(cells) and all(sample.is_known_heading(c) or is_unit_label(c) for c in cells)
