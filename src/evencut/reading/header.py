"""Find the table in a grid: its titles, its header of any height or none, data and footnotes.

Rows that could be data are taken for data, where a bad cell is an error; whatever is left out
is named in a note.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from itertools import groupby
from typing import NamedTuple

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.numbers import to_whole
from evencut.messages import Choice, Doubt, Message, Option
from evencut.reading.formats.grid import (
    SAMPLE_ROWS,
    Grid,
    Merge,
    cell_at,
    filled_rows,
    meant_merges,
    merged_cells,
    row_spans,
    row_text,
    tidy,
)
from evencut.reading.number_format import (
    is_failed_formula,
    is_footnote,
    is_number,
    is_spoilt,
    is_unit_label,
    without_emphasis,
)
from evencut.reading.sample import (
    DASHES,
    GridSample,
    count_filled,
    end_of_data,
    find_value_columns,
    is_title,
    start_of_data,
)
from evencut.reading.source import Request
from evencut.text import quote

_TELLING = vocabulary.HEADINGS | vocabulary.words("feet inches mm cm")
_MOST_DETAILS = 30  # the rows from the first value on among which a header may still come
_NUMBER_HEADINGS = vocabulary.VOTES | vocabulary.LENGTHS | vocabulary.QUANTITIES | vocabulary.SEATS


class Layout(NamedTuple):
    """Where a grid's data lies, as ``grid.rows[start:stop]``."""

    start: int
    stop: int
    headings: list[list[str]]  # for each column, its parts from top to bottom; [] if no header
    value_columns: frozenset[int]  # those that mostly hold values
    notes: list[str]
    merges: Sequence[Merge] = ()
    top: int = 0  # where the header begins, below any titles


def find_layout(grid: Grid, request: Request) -> Layout:
    """Split a grid into its header and its data."""
    if not grid.rows:
        raise InputError("is empty", "give at least one row of data", place=grid.label)
    sample, is_value = GridSample(grid, request), request.is_value
    top, start = find_header(sample, request.options.header)
    stop = end_of_data(sample, start)
    if start >= stop:
        raise InputError(
            f"has no rows of data below {row_text(grid.rows[start - 1])}",
            "give at least one row with a number",
            place=grid.label,
        )
    if top:
        sample.notes.append(_left_out(grid, 0, top, "above"))
    if stop < len(grid.rows):
        sample.notes.append(_left_out(grid, stop, len(grid.rows), "below"))
    grid = grid._replace(merges=meant_merges(grid, start, sample.value_columns))
    first_rows = filled_rows(grid, start, min(stop, start + SAMPLE_ROWS // 2))
    value_columns = find_value_columns(first_rows, is_value)
    headings = column_headings(grid, top, start, first_rows)
    headings = completed(sample, headings, first_rows, value_columns)
    if merged := [m.top for m, _, cell in merged_cells(grid, start, stop) if is_value(cell)]:
        rows = row_spans(sorted(set(merged)))
        each = f"{grid.label}: a merged number in {rows} counts for each cell that it covers"
        sample.notes.append(Doubt(each))
    return Layout(start, stop, headings, value_columns, sample.notes, grid.merges, top)


def _left_out(grid: Grid, start: int, stop: int, side: str) -> str:
    rows = row_spans(grid.row_numbers[start:stop], grid.row_noun)
    return f"{grid.label}: left out {rows} {side} the table ({row_text(grid.rows[start])})"


def find_header(sample: GridSample, told: str | None) -> tuple[int, int]:
    """The first row of the header and the first of the data; the same if there is no header."""
    if sample.grid.header is not None:
        return 0, int(sample.grid.header)
    if told is not None:
        return _as_told(sample.grid, told)
    main = _main_row(sample)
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


def _main_row(sample: GridSample) -> int | None:
    """One row that is surely part of the header, if there is a header."""
    main = known_header(sample)
    if main is None:
        return _guessed_header(sample)
    # With a value in it, even a row of known headings could be data. Three years are not.
    if 0 < len(sample.values_in(sample.rows[main])) < 3 and not sample.wide:
        sample.notes.append(_taken_for(sample.grid, main, header=True))
    return main


def _guessed_header(sample: GridSample) -> int | None:
    """Without a known heading, only a row's place and shape can tell."""
    first = next((i for i in sample.with_values if not is_title(sample, i)), None)
    if first is None:
        return 0
    if is_numbered_header(sample, first):
        return first
    main = _fullest_row_above(sample, first)
    if main is not None and not sample.wide and not _mentions_a_heading(sample.rows[main]):
        sample.notes.append(_taken_for(sample.grid, main, header=True))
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


def is_numbered_header(sample: GridSample, i: int) -> bool:
    """Whether the first row with values is the header. Doubt gives an error, or else a note."""
    if not _lacks_a_header(sample, i):
        return False
    row = sample.rows[i]
    values = sample.values_in(row)
    are_years = all(map(vocabulary.is_year, values)) and len(set(values)) == len(values)
    if _has_empty_corner(sample, row) and (are_years or len(values) > 1):
        return True
    if _has_words_among_values(sample, row):
        return are_years
    if are_years and _years_head_columns(sample, i, values):
        sample.notes.append(Doubt(_taken_for(sample.grid, i, header=True)))
        return True
    if are_years:
        is_open = _years_stand_out(values, _digits_below(sample, i))
        # A name that comes again in the next row is no heading.
        is_striking = row[0] != sample.rows[i + 1][0]
    elif len(values) > 1 and vocabulary.counts_up(values):
        is_open = sample.wide and _run_stands_out(values, _digits_below(sample, i))
        is_striking = len(values) > 2
    else:
        return False
    if is_open:
        raise _header_or_data(sample.grid, i)
    if is_striking and all(map(is_number, values)):
        sample.notes.append(_taken_for(sample.grid, i, header=False))
    return False


def _lacks_a_header(sample: GridSample, i: int) -> bool:
    """The question only arises with no headings above, rows below and a column of names."""
    has_headings_above = i > 0 and sample.heads_columns(sample.rows[i - 1])
    return not has_headings_above and i < len(sample.rows) - 1 and bool(sample.text_columns)


def _has_empty_corner(sample: GridSample, row: list[str]) -> bool:
    """Data has a name, where a header such as `,1,2,3` may have nothing."""
    return not cell_at(row, sample.text_columns[0])


def _has_words_among_values(sample: GridSample, row: list[str]) -> bool:
    """Beside years, as in `Crew,2023,2024,Later`, a word is a heading. Elsewhere it is a fault."""
    return not all(map(sample.is_value, sample.in_value_columns(row)))


def _digits_below(sample: GridSample, i: int) -> list[int]:
    """How many digits each number in the later rows has."""
    cells = (cell for row in sample.rows[i + 1 :] for cell in sample.in_value_columns(row))
    return [sum(map(str.isdigit, cell)) for cell in cells if is_number(cell)]


def _years_stand_out(years: list[str], digits_below: list[int]) -> bool:
    """2020 is ordinary among numbers of four digits. A single year needs far larger ones."""
    if not digits_below or 4 in digits_below:
        return False
    return len(years) > 1 or min(digits_below) > 5


def _years_head_columns(sample: GridSample, i: int, years: list[str]) -> bool:
    """Whether the row is more like `Faculty,2024` than like an entry with 2,024 votes.

    Few counts are a recent year by chance, so it takes a likeness to the rows below to be data.
    """
    row, below = sample.rows[i], sample.rows[i + 1 :]
    are_recent = all("1990" <= year < "2040" and year != "2000" for year in years)
    if sample.has_lengths or not are_recent or _is_named_alike(sample, row, below):
        return False
    digits = _digits_below(sample, i)
    if _years_stand_out(years, digits):
        return True
    column = min(sample.value_columns)
    counts = [int(cell) for other in below if (cell := cell_at(other, column)[:18]).isdecimal()]
    is_in_order = [int(years[0]), *counts] == sorted([int(years[0]), *counts], reverse=True)
    is_near = sum(abs(count - int(years[0])) < 50 and count % 50 > 0 for count in counts)
    return not is_near and not (is_in_order and len(years) == 1 and 4 in digits)


def _is_named_alike(sample: GridSample, row: list[str], below: list[list[str]]) -> bool:
    """`A` above `B`, `SPD` above `CDU` and `Ward 1` above `Ward 2` are names like the others."""
    first, second = (cell_at(some, sample.text_columns[0]) for some in (row, below[0]))
    shares_a_word = not set(first.split()).isdisjoint(second.split())
    return shares_a_word or (first.isupper() and second.isupper() and len(first) < 5)


def _run_stands_out(run: list[str], digits_below: list[int]) -> bool:
    """1, 2, 3 is a likely row of data; a long run is not, nor is 27, 28, 29."""
    is_unlikely = len(run) > 4 or int(run[0]) > 9
    # Two numbers follow each other by chance, if the other rows have numbers of that size.
    return is_unlikely and (len(run) > 2 or len(run[0]) not in digits_below)


def _header_or_data(grid: Grid, i: int) -> InputError:
    number = str(grid.row_numbers[i])
    return InputError(
        f"({row_text(grid.rows[i])}) could be a header or data",
        Message("choose ", Option("header", number), " or ", Option("header", "none")),
        place=f"{grid.label}, row {number}",
        choices=[Choice(number, "it is the header"), Choice("none", "it is data")],
    )


def _taken_for(grid: Grid, i: int, *, header: bool) -> Message:
    """The note on a row that could be the header or data."""
    number = str(grid.row_numbers[i])
    taken, other = ("the header", "data") if header else ("data", "the header")
    return Message(
        f"{grid.label}: took row {number} ({row_text(grid.rows[i])}) for {taken}; ",
        f"if it is {other}, add ",
        Option("header", "none" if header else number),
    )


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
    cells = [cell.strip("()") for cell in row]
    return len(row) > 2 and cells[0] == "1" and vocabulary.counts_up(cells)


def _has_no_name(sample: GridSample, row: list[str]) -> bool:
    """Whether the row is empty in every column where the data has text."""
    return bool(sample.text_columns) and not any(cell_at(row, j) for j in sample.text_columns)


def _is_row_of_dashes(sample: GridSample, row: list[str]) -> bool:
    """Dashes say that the columns have no unit. A single one may be a missing value."""
    cells = [cell for cell in row if cell]
    return all(cell in DASHES for cell in cells) and (len(cells) > 1 or _has_no_name(sample, row))


def _fills_merged_headings(sample: GridSample, i: int) -> bool:
    """A heading that is merged across columns leaves gaps, which the next row fills."""
    above, here = (len(sample.in_value_columns(row)) for row in sample.rows[i - 1 : i + 1])
    is_fuller = above < here == len(sample.value_columns) > 1
    return is_fuller and not sample.has_only_spoilt_values(sample.rows[i])


def _has_heading_for_names(sample: GridSample, row: list[str]) -> bool:
    """`Party` where the names stand heads them, and is not one of them."""
    texts = (cell_at(row, j) for j in sample.text_columns)
    return any(vocabulary.bare(text) in vocabulary.NAME_HEADINGS for text in texts)


def _are_headings_or_units(sample: GridSample, cells: list[str]) -> bool:
    """Nobody mistypes a number as `votes` or `(mm)`."""
    return bool(cells) and all(sample.is_known_heading(c) or is_unit_label(c) for c in cells)


def column_headings(grid: Grid, top: int, start: int, data: Sequence[list[str]]) -> list[list[str]]:
    """The parts of each heading from top to bottom, where the header is ``rows[top:start]``."""
    written = _padded(grid.rows[top:start])
    rows = _padded(filled_rows(grid, top, start))
    if grid.header is None:
        _spread(rows, written, data)
    columns = (
        [tidy(without_emphasis(cell)) for cell in cells] for cells in zip(*rows, strict=True)
    )
    # A cell that is merged downward says its text once.
    return [[part for part, _ in groupby(filter(None, cells))] for cells in columns]


def _padded(header: list[list[str]]) -> list[list[str]]:
    width = max(map(len, header), default=0)
    lower = [
        ["" if cell in DASHES else cell for cell in row]
        for row in header[1:]
        if not numbers_columns(row)
    ]
    return [row + [""] * (width - len(row)) for row in header[:1] + lower]


def _spread(rows: list[list[str]], written: list[list[str]], data: Sequence[list[str]]) -> None:
    """Carry each heading to the right, over the columns that it spans.

    A heading spans columns only if it has subheadings, and ends where one above it does.
    """
    width = len(written[0]) if written else 0
    lowest = {j: level for level, row in enumerate(written) for j, cell in enumerate(row) if cell}
    opens_group: set[int] = set()
    for level, row in enumerate(rows[:-1]):
        for j in range(1, width):
            has_below = min(lowest.get(j - 1, 0), lowest.get(j, 0)) > level
            if not row[j] and has_below and j not in opens_group:
                row[j] = row[j - 1]
            if row[j] != row[j - 1]:
                opens_group.add(j)
    # An encyclopedia heads a strip of colour and the names together.
    for j in range(1, width if len(rows) == 1 else 0):
        if written[0][j - 1] and not rows[0][j] and _is_empty(data, j - 1) > _is_empty(data, j):
            rows[0][j - 1 : j + 1] = "", rows[0][j - 1]


def _is_empty(data: Sequence[list[str]], column: int) -> bool:
    return not any(cell_at(row, column) for row in data)


def completed(
    sample: GridSample, headings: list[list[str]], data: list[list[str]], numeric: Collection[int]
) -> list[list[str]]:
    """The headings with an empty one in front or at the end, if the cells show where."""
    width, grid = len(headings) + 1, sample.grid
    is_short = headings and {len(row) for row in data} == {width} and any(row[-1] for row in data)
    if not is_short or grid.separator in (None, "", " "):
        return headings
    texts = [vocabulary.bare(" ".join(parts)) for parts in headings]
    lead = _fit(texts, numeric, 1) - _fit(texts, numeric, 0)
    # R leaves out the heading of the names, and says nothing else of them.
    is_first = lead > 0 or (lead == 0 and 0 not in numeric and 1 in numeric)
    is_trusted = sample.wide or sample.is_value_named or lead > 0
    is_suspect = not is_trusted or (not is_first and not _NUMBER_HEADINGS.isdisjoint(texts))
    if grid.separator == "," and is_suspect and _may_be_torn(data, numeric, is_trusted):
        return headings
    side = "first" if is_first else "last"
    note = f"{grid.label}: the header is one cell short, so the {side} column has no heading"
    sample.notes.append(Doubt(note))
    return [[], *headings] if is_first else [*headings, []]


def _fit(texts: list[str], numeric: Collection[int], shift: int) -> int:
    """How many more known headings stand above their own kind of cell than above the other."""
    fits = [
        (j in numeric) == (text in _NUMBER_HEADINGS)
        for j, text in enumerate(texts, shift)
        if text in vocabulary.HEADINGS
    ]
    return 2 * sum(fits) - len(fits)


def _may_be_torn(data: list[list[str]], numeric: Collection[int], is_trusted: bool) -> bool:
    """Whether the extra cell may be the end of a number with a comma, as in `A,1,234`."""
    pairs = [j for j in numeric if j + 1 in numeric]

    def is_like(pattern: str, column: int) -> bool:
        return all(re.fullmatch(pattern, f"{row[column]},{row[column + 1]}") for row in data)

    if any(is_like(r"[1-9]\d{0,2},\d{3}(?:\.\d+)?\D*", j) for j in pairs):
        return True
    # Where only one number has a heading, its decimals may have become the next column.
    return not is_trusted and len(numeric) == 2 and any(is_like(r"\d+,\d+\D*", j) for j in pairs)
