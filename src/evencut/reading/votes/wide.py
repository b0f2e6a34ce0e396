"""Votes from a wide table, which has a column for each party or for each district."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.lines import Mask, add_up
from evencut.inputs.turnout import MOST_COUNTS, says_valid
from evencut.inputs.weights import Weights, column_sums
from evencut.messages import Doubt, Message, Option
from evencut.reading.checks import check_filled, check_unique
from evencut.reading.columns import (
    column_labels,
    columns_headed,
    find_column,
    holds_places,
    name_column,
    sample_cells,
    used_columns,
)
from evencut.reading.formats.grid import SAMPLE_ROWS
from evencut.reading.table import Groups, InputTable, groups_by
from evencut.reading.totals import has_votes_heading, may_count_votes
from evencut.reading.votes.districts import district_groups, loosely
from evencut.reading.votes.entries import Entries, whole_of
from evencut.reading.votes.long import label_column, note_spellings, note_sum
from evencut.reading.votes.parties import parties_by_sum, party_columns, vote_columns
from evencut.reading.wide import DASHES, WideNumbers, read_wide_numbers
from evencut.text import listing, plural, quote, rounded


def wide_list(table: InputTable, columns: list[int]) -> Entries:
    """One list, in which each column is a party with the sum of its rows."""
    wide = _wide_votes(table, _place_column(table, columns), columns, "column")
    values, stood = column_sums(wide.values), np.asarray(wide.is_filled.any(axis=0))
    if len(table) > 1:
        note_sum(table, columns, plural(int(stood.sum()), "column"))
    names = tuple(label for label, has in zip(wide.labels, stood, strict=True) if has)
    turnout = {label: add_up(some) for label, some in wide.others.items()}
    whole = whole_of(table, wide.columns, add_up(values))
    weights = Weights(values[stood], names, whole=whole, turnout=turnout)
    return Entries(table, weights._replace(are_votes=True, is_judged=True), None)


def rows_across(table: InputTable, name: int, columns: list[int]) -> Entries:
    """One list, in which each name has the sum of its rows in all these columns."""
    _refuse_names_among(columns, name)
    table.mark(name=[name])
    parties = "row" if may_count_votes(table, name, columns) else None
    wide = read_wide_numbers(table, name, columns, gaps=DASHES, parties=parties)
    check_filled(table, name, "a name")
    groups = groups_by([table.name_codes(name)])
    note_sum(table, columns, plural(len(groups.firsts), "name"), name)
    if vocabulary.latest(wide.labels):
        years = f"{table.label}: the columns that are added up are years ({listing(wide.labels)}); "
        table.notes.append(Doubt(years, Option("value"), " picks one"))
    names = groups.first_rows(table).names(name)
    sums = groups.sums(column_sums(wide.values.T))
    return Entries(table, Weights(sums, names, are_votes=has_votes_heading(table)), None)


def named_rows(table: InputTable, columns: list[int]) -> int | None:
    """The column that ``name`` picks, unless it only says which place each row of parties is."""
    if table.options.name is None or not table.options.sum:
        return None
    name, option = find_column(table, table.options.name, "name"), Option("name")
    names_repeat = len(table.distinct(name)[0]) < len(table)
    if names_repeat or name in columns_headed(table, vocabulary.PARTIES):
        return name
    # Each name has one row, so either the rows or the columns could be meant.
    are_parties = columns[2:] and holds_places(table, name) and not table.options.amounts
    if are_parties or parties_by_sum(table, table.fixed) or len(table) == 1:
        hint = f" only labels the rows, since {table.column_name(name)} has each name once"
        table.notes.append(Doubt(f"{table.label}: the columns are the entries; ", option, hint))
        return None
    other = Message("; without ", option, ", the columns are")
    table.notes.append(Doubt(f"{table.label}: the rows are the entries", other))
    return name


def by_district(
    table: InputTable,
    district: int,
    columns: list[int],
    taken: Collection[int],
    known: Collection[str],
) -> Entries:
    """A row for each district, or several to add up, and a column for each party."""
    columns = columns or party_columns(table, taken)
    _refuse_names_among(columns, district)
    table.mark(district=[district])
    name = _place_column(table, columns) if table.options.sum else district
    wide = _wide_votes(table, name, columns, "column", () if table.options.sum else known)
    check_filled(table, district, "a name")
    places, districts = district_groups(table, district, known, table.notes)
    values, is_filled = _one_row_each(table, district, places, wide, "district")
    return _entries(table, wide.columns, districts, wide.labels, values, is_filled)


def by_party(
    table: InputTable, taken: Collection[int], columns: list[int], known: Collection[str]
) -> Entries:
    """A row for each party and a column for each district."""
    name = name_column(table, taken)
    if name is None:
        raise InputError(
            "has a column for each district", "add one of party names", place=table.label
        )
    columns = columns or vote_columns(table, {*taken, name})
    _refuse_names_among(columns, name)
    table.mark(name=[name])
    wide = _wide_votes(table, name, columns, "row", known)
    check_filled(table, name, "a name")
    groups = groups_by([table.name_codes(name)])
    parties = list(groups.first_rows(table).names(name))
    values, is_filled = _one_row_each(table, name, groups, wide, "name")
    note_spellings(table, parties)
    return _entries(table, wide.columns, wide.labels, parties, values.T, is_filled.T)


def _place_column(table: InputTable, columns: Collection[int]) -> int | None:
    """The column that says which place a row is, by which a total among the rows is known."""
    if table.options.name is not None:
        return name_column(table, ())
    others = [j for j in range(table.width) if j not in columns and sample_cells(table, j)]
    return label_column(table, others) if others else None


def _refuse_names_among(columns: Collection[int], name: int) -> None:
    if name in columns:
        raise InputError(
            f"takes in column {name + 1}, which holds names", "leave it out", place=Option("value")
        )


def _wide_votes(
    table: InputTable,
    name: int | None,
    columns: list[int],
    parties: str,
    known: Collection[str] = (),
) -> WideNumbers:
    """The votes, where ``parties`` says whether those are the "row"s or the "column"s."""
    used = set(used_columns(table))
    columns = [j for j in columns if j in used]
    _check_headings(table, columns, "party" if parties == "column" else "district")
    wide = read_wide_numbers(
        table, name, columns, gaps=DASHES, parties=parties, districts=loosely(known)
    )
    rows = range(len(table) if len(table.rows) == len(table) else 0)  # a large table's are even
    short = next((i for i in rows if len(table.row(i)) <= max(wide.columns)), None)
    if short is not None and table.separator:
        table.notes.append(f"{table.row_place(short)} ends early: read as not having stood")
    if parties == "column":
        _note_parties(table, wide, columns)
    return wide


def _check_headings(table: InputTable, columns: list[int], noun: str) -> None:
    if columns and not table.headings and len(table) > 1:
        header = Option("header", str(table.row_numbers[0]))
        advice = Message("write one; ", header, " takes the first row for it")
        raise InputError("has no header to name its columns", advice, place=table.label)
    seen: dict[str, int] = {}
    for j, label in zip(columns, column_labels(table, columns), strict=True):
        if not label or seen.setdefault(label, j) != j:
            fault = f"repeats the heading {quote(label)}" if label else "has no heading"
            fix = f"give each {noun} a heading of its own, or choose other columns with "
            raise InputError(
                fault, Message(fix, Option("value")), place=f"{table.label}, column {j + 1}"
            )


def _note_parties(table: InputTable, wide: WideNumbers, chosen: Collection[int]) -> None:
    if table.options.value is None:
        total = rounded(add_up(column_sums(wide.values)), 12)
        taken = f"took the columns {listing(wide.labels)} for parties; they add up to {total}"
        table.notes.append(f"{table.label}: {taken}")
    elif missed := [j for j in parties_by_sum(table, table.fixed) if j not in chosen]:
        names = listing(list(map(table.column_name, missed)))
        left = f" leaves out {names}, though the valid votes include that"
        table.notes.append(Doubt(f"{table.label}: ", Option("value"), left))
    elif not wide.is_filled.all():
        _note_missing_votes(table, wide, chosen)
    shares = [label for label in wide.labels if "%" in label]
    doubtful = shares if len(shares) < len(wide.labels) else []
    for label in doubtful + _like_electorates(wide):
        counted = f"{table.label}: the column {quote(label)} is counted as a party; "
        way_out = Message("a ", Option("value"), " without it, such as 2-4,6,")
        table.notes.append(Doubt(counted, way_out, " leaves it out"))


def _note_missing_votes(table: InputTable, wide: WideNumbers, chosen: Collection[int]) -> None:
    """An empty cell is no zero if a column of totals adds up in just the rows that have none."""
    is_full = wide.is_filled.all(axis=1)
    for j in sorted(table.value_columns.difference(chosen))[:MOST_COUNTS] if is_full.any() else ():
        heading = table.heading(j)
        if not (says_valid(heading) or vocabulary.total_kind(heading)):
            continue
        with contextlib.suppress(InputError):
            is_off = table.quiet().matrix([j], DASHES)[0][:, 0] > column_sums(wide.values.T)
            if is_off.any() and not is_off[is_full].any():
                row = table.row_place(int(is_off.argmax()))
                table.notes.append(Doubt(f"{row} lacks votes that {table.column_name(j)} includes"))


def _like_electorates(wide: WideNumbers) -> list[str]:
    """A first or last column that outweighs three or more others in every place."""
    rows = wide.values[:SAMPLE_ROWS]
    if len(rows) < 2 or len(wide.labels) < 4:
        return []
    ends = (n for n in (0, -1) if (rows[:, n] > rows.sum(axis=1) - rows[:, n]).all())
    return [wide.labels[n] for n in ends if rows[:, n].min() >= 100]


def _one_row_each(
    table: InputTable, name: int, groups: Groups, wide: WideNumbers, noun: str
) -> tuple[NDArray[Any], Mask]:
    """The rows of each name added up, if that is asked for; otherwise a name must have only one."""
    if not table.options.sum:
        check_unique(table, enumerate(groups.codes.tolist()), name, wide.columns)
        return wide.values, wide.is_filled
    note_sum(table, [name, *wide.columns], plural(len(groups.firsts), noun))
    sums = [groups.sums(column) for column in wide.values.T]
    if len({column.dtype for column in sums}) > 1:
        sums = [np.array(Weights(column).exact(), object) for column in sums]
    stood = [np.bincount(groups.codes, column) > 0 for column in wide.is_filled.T]
    return np.stack(sums, axis=1), np.stack(stood, axis=1)


def _entries(
    table: InputTable,
    columns: Sequence[int],
    districts: Sequence[str],
    parties: Sequence[str],
    values: NDArray[Any],
    stood: Mask,
) -> Entries:
    """An entry for each cell that is filled, from a row for each district."""
    for n in np.flatnonzero(~stood.any(axis=1)).tolist():
        raise InputError(
            f"has no votes in the district {quote(districts[n])}",
            "fill them in, or leave it out of both files",
            place=table.label,
        )
    places, names = (found.tolist() for found in np.nonzero(stood))
    whole = whole_of(table, columns, max(Weights(column_sums(values.T)).exact()))
    weights = Weights(values[stood], tuple(parties[j] for j in names), whole=whole)
    entries = Entries(table, weights, None)
    entries.districts, entries.parties = [districts[i] for i in places], parties
    return entries
