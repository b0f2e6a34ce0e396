"""Find the columns that an option names, or ask the user to choose."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from evencut.errors import InputError, bad_value, within
from evencut.inputs import vocabulary
from evencut.inputs.turnout import mentions_turnout
from evencut.messages import Choice, Message, Option, Retry
from evencut.reading.detect.roles import holds_money, holds_percentages, holds_years, role_of
from evencut.reading.table.headings import (
    column_spelling,
    example_cell,
    matching_columns,
    sample_cells,
)
from evencut.reading.table.input_table import InputTable
from evencut.text import quote

_MOST_LISTED = 40
# The options that take one column and nothing else, with the words that such a column may have.
_TAKE_NUMBERS = {
    "value": vocabulary.VOTES | vocabulary.LENGTHS | vocabulary.SIDES,
    "quantity": vocabulary.QUANTITIES,
    "districts_seats": vocabulary.SEATS,
    "districts_blank": vocabulary.BLANK_WORDS,
}
_TAKE_NAMES = ("name", "district", "districts_name")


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
    raise ask_for_column(
        table, Message(Option(option), problem), option, found, _misspelt(table, wanted, found)
    )


def _misspelt(table: InputTable, wanted: str, columns: Sequence[int]) -> int | None:
    """The column whose heading is nearly this text, which fits none."""
    from difflib import get_close_matches

    headed = {vocabulary.fold(table.heading(j)): j for j in columns[:1000]}
    close = get_close_matches(vocabulary.fold(wanted)[:100], headed, 1, 0.7)
    return headed[close[0]] if close and not matching_columns(table, wanted.strip()) else None


def find_columns(table: InputTable, wanted: str, option: str) -> list[int]:
    """The columns of a range (``27-38``, ``Red:Blue``), of a list (``2,4-6``), or with words."""
    if found := matching_columns(table, wanted.strip()):
        # `Red votes %` holds the word votes too.
        return [j for j in found if not holds_percentages(table, j)] or found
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
    table: InputTable,
    problem: str,
    option: str,
    columns: Sequence[int],
    likeliest: int | None = None,
) -> InputError:
    """An error that lists the columns to choose from, and shows the call for the likeliest."""
    listed, others = columns[:_MOST_LISTED], columns[_MOST_LISTED:]
    lines = [_described(table, j) for j in listed]
    if others:
        lines.append(f"      and {len(others):,} more\n")
    # Each spelling takes a look at every heading, which is too slow for thousands of columns.
    spellings = [column_spelling(table, j) for j in listed] + [str(j + 1) for j in others]
    fix = Message("Give ", Option(option), " one of these, by its heading or number.")
    if option in (*_TAKE_NUMBERS, *_TAKE_NAMES):
        column = likeliest_column(table, option, listed) if likeliest is None else likeliest
        example = Retry(Option(option, column_spelling(table, column)))
        fix = Message("Choose one by its heading or number, as in:\n  ", example)
    suffix = "=VALUE" if option == "where" else ""
    choices = [spelling + suffix for spelling in spellings]
    for n, column in enumerate(listed):
        choices[n] = Choice(choices[n], _meaning(table, column, spellings[n]))
    error = InputError(Message(problem, ":\n", *lines), fix, choices=choices)
    return within(table.label, error)


def _described(table: InputTable, column: int) -> str:
    heading = quote(table.heading(column))[1:-1] or "(no heading)"
    return f"  {column + 1:>2}  {heading}, such as {quote(example_cell(table, column))}\n"


def _meaning(table: InputTable, column: int, spelling: str) -> str:
    heading = table.heading(column)
    unsaid = f"{quote(heading)[1:-1]}, " if heading and heading != spelling else ""
    return f"{unsaid}such as {quote(example_cell(table, column))}"


def likeliest_column(table: InputTable, option: str, columns: Sequence[int]) -> int:
    """The column that an example should show."""
    wants_numbers = option in _TAKE_NUMBERS
    likely = [j for j in columns if (j in table.value_columns) == wants_numbers] or columns
    if not wants_numbers:
        return likely[0]
    known = _TAKE_NUMBERS[option]

    def merits(column: int) -> tuple[object, ...]:
        heading, cells = table.heading(column), sample_cells(table, column)
        years = vocabulary.years_in(heading)
        return (
            not (role_of(table, column) or holds_money(table, column)),
            not holds_years(table, column),
            not holds_percentages(table, column) and not mentions_turnout(heading),
            vocabulary.mentions(heading, known),
            vocabulary.mentions(heading, vocabulary.TOTAL_PARTS),
            # A place's electorate is the same in each of its rows.
            2 * sum(a != b for a, b in pairwise(cells)) >= len(cells) - 1,
            max(years, default=""),
            -column if not years else column,
        )

    return max(likely, key=merits)
