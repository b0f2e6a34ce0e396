"""Find the columns that an option names, or ask the user to choose."""

from __future__ import annotations

import re
from collections.abc import Sequence

from evencut.errors import InputError, bad_value, within
from evencut.inputs import vocabulary
from evencut.messages import Message, Option, Retry
from evencut.reading.formats.grid import cell_at
from evencut.reading.table.headings import column_spelling, example_cell, matching_columns
from evencut.reading.table.input_table import InputTable
from evencut.text import quote

_MOST_LISTED = 40
_TAKE_NUMBERS = ("value", "quantity", "districts_seats", "districts_blank")


def find_column(table: InputTable, wanted: str, option: str) -> int:
    """The column with this heading or position, which the named option asks for."""
    found = matching_columns(table, wanted.strip())
    if len(found) == 1:
        return found[0]
    if found:
        problem = f" {quote(wanted)} fits several columns"
    else:
        lacks = "no such column" if table.headings or wanted.isdecimal() else "no header"
        problem = f" is {quote(wanted)}, but there is {lacks}"
        found = [j for j in range(table.width) if table.heading(j) or example_cell(table, j)]
    raise ask_for_column(table, Message(Option(option), problem), option, found)


def find_columns(table: InputTable, wanted: str, option: str) -> list[int]:
    """The columns of a range such as ``27-38`` or ``Red:Blue``, or of a list such as ``2,4-6``."""
    if matching_columns(table, wanted.strip()):
        return [find_column(table, wanted, option)]
    found: list[int] = []
    for part in wanted.split(","):
        first, last = _ends_of_range(table, part)
        start = find_column(table, first, option)
        stop = find_column(table, last, option) if last else table.width - 1
        if stop < start:
            raise bad_value(Option(option), wanted, "give the range from left to right")
        found += range(start, stop + 1)
    return list(dict.fromkeys(found))


def _ends_of_range(table: InputTable, text: str) -> tuple[str, str]:
    """Headings may hold dashes too, so the cut is where both sides name a column."""

    def is_column(name: str) -> bool:
        return bool(matching_columns(table, name))

    cuts = [] if is_column(text.strip()) else list(re.finditer(r"\.\.|[-:–]", text))
    ends = [(text[: cut.start()].strip(), text[cut.end() :].strip()) for cut in cuts]
    fitting = [(a, b) for a, b in ends if is_column(a) and (not b or is_column(b))]
    return (fitting or ends or [(text, text)])[0]


def ask_for_column(
    table: InputTable, problem: str, option: str, columns: Sequence[int]
) -> InputError:
    """An error that lists the columns to choose from, and shows the call for the likeliest."""
    listed, others = columns[:_MOST_LISTED], columns[_MOST_LISTED:]
    lines = [_described(table, j) for j in listed]
    if others:
        lines.append(f"      and {len(others):,} more\n")
    # Each spelling takes a look at every heading, which is too slow for thousands of columns.
    spellings = [column_spelling(table, j) for j in listed] + [str(j + 1) for j in others]
    suffix = "=VALUE" if option == "where" else ""
    example = Retry(option, column_spelling(table, _likeliest(table, option, columns)) + suffix)
    error = InputError(
        Message(problem, ":\n", *lines),
        Message("Choose one by its heading or number, as in:\n  ", example),
        choices=[spelling + suffix for spelling in spellings],
    )
    return within(table.label, error)


def _described(table: InputTable, column: int) -> str:
    heading = quote(table.heading(column))[1:-1] or "(no heading)"
    return f"  {column + 1:>2}  {heading}, such as {quote(example_cell(table, column))}\n"


def _likeliest(table: InputTable, option: str, columns: Sequence[int]) -> int:
    wants_numbers = option in _TAKE_NUMBERS
    likely = [j for j in columns if (j in table.value_columns) == wants_numbers] or columns
    # Years and row numbers are the least likely to be meant.
    return next((j for j in likely if not _is_index(table, j)), likely[0])


def _is_index(table: InputTable, column: int) -> bool:
    """Whether a column holds years, or numbers its rows."""
    cells = [cell_at(row, column) for row in table.sample]
    return all(map(vocabulary.is_year, cells)) or (len(cells) > 2 and vocabulary.counts_up(cells))
