"""A first row of years, or of 1, 2, 3, with no known heading: the header, or data?"""

from __future__ import annotations

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.messages import Choice, Doubt, Message, Option
from evencut.reading.detect.number_format import is_number
from evencut.reading.detect.sample import GridSample
from evencut.reading.formats.grid import Grid, cell_at, row_text


def is_numbered_header(sample: GridSample, i: int, notes: list[str]) -> bool:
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
        notes.append(Doubt(taken_for_header(sample, i)))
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
        notes.append(_taken_for_data(sample.grid, i))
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
    if sample.is_value is not is_number or not are_recent or _is_named_alike(sample, row, below):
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
        Message("add ", Option("header", number), " or ", Option("header", "none")),
        place=f"{grid.label}, row {number}",
        choices=[Choice(number, "it is the header"), Choice("none", "it is data")],
    )


def taken_for_header(sample: GridSample, i: int) -> Message:
    """The note on a header that could be data."""
    return Message(
        f"{sample.grid.label}: took row {sample.grid.row_numbers[i]} ({row_text(sample.rows[i])}) "
        "for the header; if it is data, add ",
        Option("header", "none"),
    )


def _taken_for_data(grid: Grid, i: int) -> Message:
    number = str(grid.row_numbers[i])
    return Message(
        f"{grid.label}: took row {number} ({row_text(grid.rows[i])}) for data; "
        "if it is the header, add ",
        Option("header", number),
    )
