"""An election's file of districts: the seats of each, and its blank ballots."""

from __future__ import annotations

from typing import Any, NamedTuple

from evencut.errors import bad_value
from evencut.inputs import vocabulary
from evencut.inputs.numbers import Exact, to_whole
from evencut.messages import Message, Option
from evencut.reading.checks import optional_numbers
from evencut.reading.columns import (
    Sought,
    columns_headed,
    find_column,
    name_column,
    used_columns,
    value_column,
)
from evencut.reading.load import load_table
from evencut.reading.number_format import is_number
from evencut.reading.source import ReadOptions, Source
from evencut.reading.table import InputTable
from evencut.reading.votes.districts import ask_for_districts
from evencut.reading.votes.long import named_entries
from evencut.text import quote

_SEATS = Sought("seats", vocabulary.SEATS, option="districts_seats")


class SeatsByDistrict(NamedTuple):
    """Each district's seats, and its blank ballots if the file has them."""

    seats: dict[str, int]
    blank: dict[str, Exact]
    levelling: dict[str, str]  # as text, since only some systems read it
    notes: list[str]


def read_district_seats(
    source: Source, options: ReadOptions, *, blank: str | None = None
) -> SeatsByDistrict:
    """The districts file; ``options.name`` and ``options.value`` pick its districts and seats."""
    table = load_table(source, options, is_number, sheet_option="districts_sheet")
    blanks = [j for j in columns_headed(table, vocabulary.BLANK) if "%" not in table.heading(j)][:1]
    if blank is not None:
        blanks = [find_column(table, blank, "districts_blank")]
    named = columns_headed(table, vocabulary.DISTRICTS)[:1]
    if options.name is not None:
        named = [find_column(table, options.name, "districts_name")]
    levelling = columns_headed(table, vocabulary.LEVELLING)[:1]
    value = value_column(table, _SEATS, [*named, *blanks, *levelling])
    taken = [value, *blanks, *levelling]
    name = named[0] if named else name_column(table, taken, option="districts_name")
    if name is None:
        others = [j for j in used_columns(table) if j not in taken]
        if len(others) != 1:
            raise ask_for_districts(table, "districts_name", others)
        name = others[0]
    table.mark(blank=blanks, further=levelling)
    weights = named_entries(table, name, value).weights
    names = list(map(str, weights.labels.keys))
    seats = [to_whole(n, table.place(i, value)) for i, n in enumerate(weights.exact())]
    ballots = _blank_ballots(table, blanks[0]) if blanks else []
    _note_headings(table, value, has_blanks=bool(blanks))
    columns = seats, ballots, list(table.names(levelling[0])) if levelling else []
    by_name: list[Any] = [dict(zip(names, column, strict=False)) for column in columns]
    return SeatsByDistrict._make([*by_name, table.notes])


def _blank_ballots(table: InputTable, column: int) -> list[Exact]:
    numbers = optional_numbers(table, column)
    for position, (_, sign) in enumerate(numbers):
        if sign:
            raise bad_value(
                table.place(position, column),
                table.row(position)[column],
                "give the number of blank ballots, not their share",
            )
    return [number or 0 for number, _ in numbers]


def _note_headings(table: InputTable, seats: int, *, has_blanks: bool) -> None:
    """Say where a heading of the districts file promises something else than what is done."""
    for j in range(len(table.headings)):
        heading = table.heading(j)
        column = f"{table.label}, column {j + 1} ({quote(heading)})"
        if j == seats:
            is_plain = vocabulary.mentions(heading, vocabulary.SEAT_WORDS)
            if heading and not is_plain and table.options.value is None:
                table.notes.append(f"{column} is taken for the seats")
        elif not has_blanks and vocabulary.mentions(heading, vocabulary.BLANK_WORDS):
            option = Option("districts_blank", str(j + 1))
            table.notes.append(Message(f"{column} is not used; ", option, " counts it as blank"))
        elif vocabulary.mentions(heading, vocabulary.THRESHOLDS):
            table.notes.append(f"{column} is not used: a threshold is the same in every district")
