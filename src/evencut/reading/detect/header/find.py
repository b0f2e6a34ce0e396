"""Which rows are the header: those that the user names, or else those that the rules find."""

from __future__ import annotations

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.numbers import to_whole
from evencut.messages import Option
from evencut.reading.detect.cell_kinds import is_failed_formula
from evencut.reading.detect.data_edges import is_title, start_of_data
from evencut.reading.detect.header.extent import header_extent
from evencut.reading.detect.header.known import known_header
from evencut.reading.detect.header.numbered import is_numbered_header, taken_for_header
from evencut.reading.detect.sample import GridSample, count_filled
from evencut.reading.formats.grid import Grid
from evencut.text import quote

_TELLING = vocabulary.HEADINGS | vocabulary.words("feet inches mm cm")


def find_header(sample: GridSample, told: str | None, notes: list[str]) -> tuple[int, int]:
    """The first row of the header and the first of the data; the same if there is no header."""
    if sample.grid.header is not None:
        return 0, int(sample.grid.header)
    if told is not None:
        return _as_told(sample.grid, told)
    main = _main_row(sample, notes)
    if main is None:
        start = start_of_data(sample)
        return start, start
    return header_extent(sample, main)


def _as_told(grid: Grid, told: str) -> tuple[int, int]:
    """The rows of ``4``, ``6-9`` or ``none``, which count the file's empty rows too."""
    first, _, last = ("0" if told.lower() == "none" else told).partition("-")
    low, high = to_whole(first, Option("header")), to_whole(last or first, Option("header"))
    top = sum(number < low for number in grid.row_numbers)
    start = sum(number <= high for number in grid.row_numbers)
    if high and top >= start:
        raise InputError(
            f"is {quote(told)}, but {grid.label} has nothing in that row",
            "give the header's row, or none",
            place=Option("header"),
        )
    return top, start


def _main_row(sample: GridSample, notes: list[str]) -> int | None:
    """One row that is surely part of the header, if there is a header."""
    main = known_header(sample)
    if main is None:
        return _guessed_header(sample, notes)
    # With a value in it, even a row of known headings could be data. Three years are not.
    if 0 < len(sample.values_in(sample.rows[main])) < 3 and not sample.wide:
        notes.append(taken_for_header(sample, main))
    return main


def _guessed_header(sample: GridSample, notes: list[str]) -> int | None:
    """Without a known heading, only a row's place and shape can tell."""
    first = next((i for i in sample.with_values if not is_title(sample, i)), None)
    if first is None:
        return 0
    if is_numbered_header(sample, first, notes):
        return first
    main = _fullest_row_above(sample, first)
    if main is not None and not sample.wide and not _mentions_a_heading(sample.rows[main]):
        notes.append(taken_for_header(sample, main))
    return main


def _fullest_row_above(sample: GridSample, first: int) -> int | None:
    """A header fills more cells than a title. After an empty row, the search starts again."""
    main = None
    for i, row in enumerate(sample.rows[:first]):
        is_bad_data = not sample.wide and sample.has_only_spoilt_values(row)
        is_bad_data = is_bad_data or any(map(is_failed_formula, sample.in_value_columns(row)))
        if is_bad_data or not sample.heads_columns(row):
            continue
        is_fuller = main is None or count_filled(row) > count_filled(sample.rows[main])
        if is_fuller or sample.gap_before(i):
            main = i
    return main


def _mentions_a_heading(row: list[str]) -> bool:
    """A cell such as `Second votes` leaves too little doubt for a note."""
    return any(vocabulary.mentions(cell, _TELLING) for cell in row)
