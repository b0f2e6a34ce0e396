"""A header that shows itself: by a known heading, or by following the details of an export."""

from __future__ import annotations

from evencut.inputs import vocabulary
from evencut.reading.detect.cell_kinds import is_footnote, is_spoilt
from evencut.reading.detect.sample import GridSample, count_filled

_MOST_DETAILS = 30  # the rows from the first value on among which a header may still come


def known_header(sample: GridSample) -> int | None:
    """The header's row, if something more than its place speaks for it."""
    first_value = sample.with_values[0] if sample.with_values else len(sample.rows)
    stop = first_value + _MOST_DETAILS
    for i, row in enumerate(sample.rows[:stop]):
        known = [j for j, cell in enumerate(row) if cell and sample.is_known_heading(cell)]
        if not known or not _could_be_header(sample, row, known):
            continue
        if i <= first_value or _follows_details(sample, i, len(known)):
            return i
    for i in range(first_value + 1, min(len(sample.rows) - 1, stop)):
        is_above_values = i not in sample.with_values and i + 1 in sample.with_values
        if is_above_values and _follows_details(sample, i, 0):
            return i
    return None


def _could_be_header(sample: GridSample, row: list[str], known: list[int]) -> bool:
    """A known word may also stand in a title, or be a name in the data."""
    if _is_one_word_title(sample, row, known):
        return False
    if values := sample.values_in(row):
        return _heads_names(row, known, values) and _are_labels(sample, row[known[0]], values)
    return not _is_name_beside_spoilt_value(sample, row, known)


def _is_one_word_title(sample: GridSample, row: list[str], known: list[int]) -> bool:
    """`Population` alone in its row is a title, unless it stands above the values."""
    return sample.is_lone_cell(row) and known[0] not in sample.value_columns


def _is_name_beside_spoilt_value(sample: GridSample, row: list[str], known: list[int]) -> bool:
    """`Land,n/a` is data with a bad cell, which must be an error. Wide headings may be odd."""
    if sample.wide or len(known) > 1 or known[0] in sample.value_columns:
        return False
    return any(map(is_spoilt, sample.in_value_columns(row)))


def _heads_names(row: list[str], known: list[int], values: list[str]) -> bool:
    """Numbers are headings beside one such as `Party`, or where an option names one of them."""
    return any(
        vocabulary.bare(row[j]) in vocabulary.NAME_HEADINGS or row[j] in values for j in known
    )


def _are_labels(sample: GridSample, heading: str, values: list[str]) -> bool:
    """Years label columns, as in `Party,2024`, and so do runs, as in `Family,27,28,29`."""
    if all(map(vocabulary.is_year, values)):
        return True
    if len(values) < 2:
        return False
    return vocabulary.counts_up(values) or (sample.wide and _is_nobody(heading, values))


def _is_nobody(heading: str, values: list[str]) -> bool:
    """Nobody is called just `Name`, so in `Name,10,20,30` any numbers that differ are labels."""
    heads_people = vocabulary.bare(heading) in vocabulary.NAMES | vocabulary.PEOPLE
    return heads_people and len(heading.split()) == 1 and len(set(values)) == len(values)


def _follows_details(sample: GridSample, i: int, known: int) -> bool:
    """Whether the rows with values above this one, which has ``known`` headings, are no data."""
    row, above = sample.rows[i], [sample.rows[v] for v in sample.with_values if v < i]
    if not _could_open_a_table(sample, i):
        return False
    if all(map(_is_detail, above)):
        return True
    if _are_too_narrow_for_data(sample, above, row):
        return not any(is_spoilt(cell) for cell in row if cell)
    # Where the rows above look like data, only the headings themselves can outweigh that.
    return known > 1 or (known == 1 and sample.width > 1 and sample.gap_before(i))


def _could_open_a_table(sample: GridSample, i: int) -> bool:
    """A header has values below it, and more than one cell unless the data has only one."""
    has_values_below = bool(sample.with_values) and sample.with_values[-1] > i
    return has_values_below and count_filled(sample.rows[i]) >= min(2, sample.width)


def _is_detail(row: list[str]) -> bool:
    """Exports open with rows such as `Rows:,3` or `Table 1`."""
    return row[0].endswith(":") or is_footnote(row[0])


def _are_too_narrow_for_data(sample: GridSample, above: list[list[str]], row: list[str]) -> bool:
    """Rows with fewer cells than both the header and the data belong to neither."""
    return max(map(count_filled, above)) < min(count_filled(row), sample.width)
