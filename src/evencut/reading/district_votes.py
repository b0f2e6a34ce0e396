"""An election's votes by district, in a long table or a wide one."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Weights, as_weights
from evencut.messages import Message, Option
from evencut.reading.detect.columns import name_column, value_column
from evencut.reading.detect.election_columns import (
    district_column,
    districts_are_headings,
    parties_are_columns,
    party_columns,
    vote_columns,
)
from evencut.reading.detect.number_format import is_number
from evencut.reading.detect.total_rows import total_rows
from evencut.reading.detect.totals import add_up, find_totals, total_labels
from evencut.reading.entry_list import Entries
from evencut.reading.load import load_table
from evencut.reading.source import ReadOptions, Source
from evencut.reading.table.checks import check_filled, check_unique
from evencut.reading.table.headings import used_columns
from evencut.reading.table.input_table import InputTable
from evencut.reading.table.lookup import find_column, find_columns
from evencut.reading.table.one_column import numbers_in
from evencut.reading.table.where import apply_where, leave_out
from evencut.reading.table.wide import read_wide_numbers
from evencut.text import listing, quote


class DistrictEntries(Entries):
    """An entry for each party in each district where it stood."""

    parties: Sequence[str] = ()  # in a wide table's order, whoever stood in the first district


def read_district_votes(
    source: Source, options: ReadOptions, known: Collection[str] = ()
) -> DistrictEntries:
    """Votes by district. Districts that are ``known`` show where the file has them."""
    table = load_table(source, options, is_number, wide=True)
    fixed = apply_where(table)
    values = [] if options.value is None else find_columns(table, options.value, "value")
    named = [] if options.name is None else [find_column(table, options.name, "name")]
    if districts_are_headings(table, known):
        return _by_party(table, {*fixed, *values}, values)
    district = district_column(table, {*values, *named}, known)
    taken = {*fixed, district, *values}
    if parties_are_columns(table, district, taken, values):
        return _by_district(table, district, values or party_columns(table, taken))
    value = value_column(table, vocabulary.VOTES, {*taken, *named}, "votes")
    name = name_column(table, {*taken, value})
    if name is None or len({name, value, district}) < 3:
        choose = Message(Option("district"), ", ", Option("name"), " and ", Option("value"))
        raise InputError(
            "needs a column each for district, name and votes",
            Message("fill them in, or choose them with ", choose),
            place=table.label,
        )
    return _long_entries(table, district, name, value)


def _by_district(table: InputTable, district: int, columns: list[int]) -> DistrictEntries:
    """A row for each district and a column for each party."""
    parties, rows = _wide_votes(table, district, columns, "party")
    if table.options.value is None:
        table.notes.append(f"{table.label}: took the columns {listing(parties)} for parties")
    for party in parties:
        if vocabulary.is_no_party(party) or "%" in party:
            counted = f"{table.label}: the column {quote(party)} is counted as a party; "
            way_out = Message("a ", Option("value"), " without it, such as 2-4,6,")
            table.notes.append(Message(counted, way_out, " leaves it out"))
    return _wide_entries(table, table.names(district), parties, rows)


def _by_party(table: InputTable, taken: Collection[int], columns: list[int]) -> DistrictEntries:
    """A row for each party and a column for each district."""
    name = name_column(table, taken)
    if name is None:
        raise InputError(
            "has a column for each district", "add one of party names", place=table.label
        )
    columns = columns or vote_columns(table, {*taken, name})
    districts, rows = _wide_votes(table, name, columns, "district")
    _note_names(table, name)
    return _wide_entries(table, districts, table.names(name), list(zip(*rows, strict=True)))


def _wide_votes(
    table: InputTable, name: int, columns: list[int], noun: str
) -> tuple[list[str], list[list[Exact | None]]]:
    """The headings of a wide table's columns, each of which is one ``noun``, and their rows."""
    used = set(used_columns(table))
    columns = [j for j in columns if j in used]
    if name in columns:
        raise InputError(
            f"takes in column {name + 1}, which holds names", "leave it out", place=Option("value")
        )
    seen: dict[str, int] = {}
    for j, label in zip(columns, table.labels(columns), strict=True):
        if not label or seen.setdefault(label, j) != j:
            fault = f"repeats the heading {quote(label)}" if label else "has no heading"
            fix = f"give each {noun} a heading of its own, or choose other columns with "
            raise InputError(
                fault, Message(fix, Option("value")), place=f"{table.label}, column {j + 1}"
            )
    columns, rows = read_wide_numbers(table, name, columns, empty_allowed=True)
    short = [i for i in range(len(table)) if len(table.row(i)) <= max(columns)]
    if short and table.separator:
        table.notes.append(f"{table.row_place(short[0])} ends early: read as not having stood")
    return [label for label, j in seen.items() if j in columns], rows


def _wide_entries(
    table: InputTable,
    districts: Sequence[str],
    parties: Sequence[str],
    rows: Sequence[Sequence[Exact | None]],
) -> DistrictEntries:
    cells: list[tuple[str, str, Exact]] = []
    for district, row in zip(districts, rows, strict=True):
        stood = [(district, p, n) for p, n in zip(parties, row, strict=True) if n is not None]
        if not stood:
            raise InputError(
                f"has no votes in the district {quote(district)}",
                "fill them in, or leave it out of both files",
                place=table.label,
            )
        cells += stood
    places, names, votes = zip(*cells, strict=True)
    entries = DistrictEntries(table, as_weights(votes, "votes", names), None, places)
    entries.parties = parties
    return entries


def _note_names(table: InputTable, column: int) -> None:
    """Point out rows that are no party, and one party that may be split by its spelling."""
    spellings: dict[str, str] = {}
    for name in dict.fromkeys(table.names(column)):
        if vocabulary.is_no_party(name):
            counted = f"{table.label}: {quote(name)} is counted as a party; "
            table.notes.append(Message(counted, leave_out(table, column, name), " leaves it out"))
        # Signs stay apart, as in the lists A and A+.
        first = spellings.setdefault("+".join(map(vocabulary.fold, name.split("+"))) or name, name)
        if first != name:
            table.notes.append(
                f"{table.label}: {quote(first)} and {quote(name)} are counted as two parties; "
                "if they are one, spell them alike"
            )


def _long_entries(table: InputTable, district: int, name: int, value: int) -> DistrictEntries:
    labelled = total_rows(table, name, [value])
    values = numbers_in(table, value).values
    places, names = list(table.names(district)), list(table.names(name))
    keys = ((i, key) for i, key in enumerate(zip(places, names, strict=True)) if i not in labelled)
    check_unique(table, ((i, key) for i, key in keys if all(key)), name, value)
    members: dict[str, list[int]] = {}
    for position, place in enumerate(places):
        members.setdefault(place, []).append(position)

    dropped: list[int] = []
    for rows in members.values():
        own = {n: labelled[i] for n, i in enumerate(rows) if i in labelled}
        totals = find_totals(
            own, values[rows], table.notes, is_filtered=table.is_filtered or len(rows) == 1
        )
        dropped += [rows[n] for n in totals]
    gone = set(dropped)
    groups = [kept for rows in members.values() if (kept := [i for i in rows if i not in gone])]

    def describe(n: int, label: str) -> tuple[str, str]:
        return f"{table.row_place(groups[n][0])}, the district", leave_out(table, district, label)

    # The whole country may stand among the districts.
    labels = [] if table.options.keep_totals else enumerate(places[rows[0]] for rows in groups)
    sums = np.array([add_up(values[rows]) for rows in groups], object)
    wholes = find_totals(
        total_labels(labels, describe), sums, table.notes, is_filtered=table.is_filtered
    )
    values = values[table.drop(dropped + [i for n in wholes for i in groups[n]])]
    check_filled(table, district, "a district")
    check_filled(table, name, "a name")
    _note_names(table, name)
    weights = Weights(values, table.names(name), "votes")
    return DistrictEntries(table, weights, [district, name, value], table.names(district))
