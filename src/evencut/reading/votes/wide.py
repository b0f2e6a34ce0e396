"""Votes from a wide table, which has a column for each party or for each district."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError
from evencut.inputs.sums import column_sums
from evencut.inputs.weights import Weights
from evencut.messages import Doubt, Message, Option, Retry
from evencut.reading.detect.names import name_column
from evencut.reading.formats.grid import SAMPLE_ROWS
from evencut.reading.table.checks import check_filled, check_unique
from evencut.reading.table.groups import Groups, groups_by
from evencut.reading.table.headings import column_labels, sample_cells, used_columns
from evencut.reading.table.input_table import InputTable, Mask
from evencut.reading.totals.labelled import add_up
from evencut.reading.votes.adding import label_column, note_sum
from evencut.reading.votes.columns import party_columns, vote_columns
from evencut.reading.votes.districts import district_groups, loosely
from evencut.reading.votes.entries import Entries
from evencut.reading.votes.long import note_spellings
from evencut.reading.votes.percentages import whole_of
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
    return Entries(table, Weights(values[stood], names, whole=whole, turnout=turnout), None)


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
        _note_parties(table, wide)
    return wide


def _check_headings(table: InputTable, columns: list[int], noun: str) -> None:
    if columns and not table.headings and len(table) > 1:
        header = Retry(Option("header", str(table.row_numbers[0])))
        advice = Message("add one, or take the first row for it, as in:\n  ", header)
        raise InputError("has no header to name its columns", advice, place=table.label)
    seen: dict[str, int] = {}
    for j, label in zip(columns, column_labels(table, columns), strict=True):
        if not label or seen.setdefault(label, j) != j:
            fault = f"repeats the heading {quote(label)}" if label else "has no heading"
            fix = f"give each {noun} a heading of its own, or choose other columns with "
            raise InputError(
                fault, Message(fix, Option("value")), place=f"{table.label}, column {j + 1}"
            )


def _note_parties(table: InputTable, wide: WideNumbers) -> None:
    if table.options.value is None:
        total = rounded(add_up(column_sums(wide.values)), 12)
        taken = f"took the columns {listing(wide.labels)} for parties; they add up to {total}"
        table.notes.append(f"{table.label}: {taken}")
    shares = [label for label in wide.labels if "%" in label]
    doubtful = shares if len(shares) < len(wide.labels) else []
    for label in doubtful + _like_electorates(wide):
        counted = f"{table.label}: the column {quote(label)} is counted as a party; "
        way_out = Message("a ", Option("value"), " without it, such as 2-4,6,")
        table.notes.append(Doubt(counted, way_out, " leaves it out"))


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
