"""One list of votes from a long table, which has a row for each name."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError, within
from evencut.inputs import vocabulary
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Weights
from evencut.messages import Doubt, Message, Option
from evencut.reading.detect.roles import Role, holds_years, opens_rows, role_of
from evencut.reading.detect.values import Sought, rival_columns, taken_note
from evencut.reading.source import SUM
from evencut.reading.table.checks import check_filled, check_unique
from evencut.reading.table.groups import Groups, groups_by
from evencut.reading.table.headings import column_spelling
from evencut.reading.table.input_table import InputTable
from evencut.reading.totals.labelled import add_up
from evencut.reading.totals.rows import (
    LEADER,
    RowGroups,
    RowLines,
    entry_numbers,
    entry_rows,
)
from evencut.reading.votes.adding import counted_places, note_sum
from evencut.reading.votes.entries import Entries
from evencut.reading.votes.percentages import whole_of
from evencut.text import plural, quote, rounded


def _role(table: InputTable, column: int) -> Role | None:
    """Counts may look like years, so after the names only a column without rivals is doubted."""
    if not holds_years(table, column):
        return role_of(table, column)
    if table.headings and opens_rows(table, column):
        return Role("years")
    is_alone = len(table.value_columns) == 1
    return role_of(table, column) or (Role("years", False) if is_alone else None)


VOTES = Sought("votes", vocabulary.VOTES, _role)


def long_list(table: InputTable, name: int | None, value: int, fixed: Collection[int]) -> Entries:
    """The entries in these two columns. The ``fixed`` columns have one value, by ``where``."""
    entries = named_entries(table, name, value)
    weights = entries.weights
    total = add_up(weights.values)
    note_rivals(table, value, {*fixed, name, value}, total)
    entries.weights = weights._replace(whole=whole_of(table, [value], total))
    if entries.added and weights.names:
        note_spellings(table, weights.names[:10_000])
    return entries


def note_rivals(table: InputTable, value: int, taken: Collection[Any], total: Exact) -> None:
    """Name the column of votes and its sum, where another could have been meant."""
    if rivals := rival_columns(table, VOTES, taken):
        other = Option("value", None if rivals[1:] else column_spelling(table, rivals[0]))
        note = taken_note(table, "votes", value, rounded(total, 12), rivals)
        # A column whose figures could not be read may well be the one that was meant.
        kind = Message if table.value_columns.issuperset(rivals) else Doubt
        table.notes.append(kind(note, other, " takes another"))


def note_spellings(table: InputTable, names: Collection[Any]) -> None:
    """Point out one party that may be split by its spelling."""
    spellings: dict[str, str] = {}
    for name in names:
        # Signs stay apart, as in the lists A and A+.
        parts = re.sub(r"\[\w{1,3}\]$", "", name).split("+")
        first = spellings.setdefault("+".join(map(vocabulary.fold, parts)) or name, name)
        if first != name:
            table.notes.append(
                f"{table.label}: {quote(first)} and {quote(name)} are counted as two parties; "
                "if they are one, spell them alike"
            )


def named_entries(
    table: InputTable, name: int | None, value: int, *, may_repeat: bool = False
) -> Entries:
    """A column's numbers under their names, less totals and turnout.

    A name that comes again is an error, or only a warning where names ``may_repeat``.
    """
    if name == value:
        cause = "the names and the numbers need different columns"
        raise within(table.label, InputError(cause, "choose another for one of them"))
    if name is None and table.options.sum:
        fix = Message("choose them with ", Option("name"), ", or a range with ", Option("value"))
        raise InputError("has no names by which to add up its rows", fix, place=table.label)
    table.mark(name=[name], value=[value])
    added: list[tuple[InputTable, Groups]] = []

    def lines_of(some: InputTable) -> RowLines:
        values = entry_numbers(some, name, value)
        if name is None or not some.options.sum:
            return RowLines(some, name, [value], values)
        values, groups = rows_to_add(some, name, value, values)
        added.append((some, groups))
        note_sum(
            some,
            [name, value],
            f"{plural(len(groups.firsts), 'name')}, by {some.column_name(name)}",
        )
        firsts = groups.first_rows(some)
        return RowGroups(firsts, name, [value], groups.sums(values), some, groups.codes)

    lines = lines_of(table)
    try:
        is_entry = entry_rows(lines, table, name, lines_of)
    except InputError:
        if not may_repeat:
            _check_names(lines.table, name, value, lines.labelled)  # the likelier cause
        raise
    entries = _kept(lines, name, value, is_entry, may_repeat)
    entries.added = next(iter(added), None)
    return entries


def rows_to_add(
    table: InputTable, name: int, value: int, values: NDArray[Any]
) -> tuple[NDArray[Any], Groups]:
    """Leave out the places that are totals. Return the other rows' values, and their names."""
    names = groups_by([table.name_codes(name)])
    is_counted = counted_places(table, name, value, values, names)
    if is_counted.all():
        return values, names
    table.keep(is_counted)
    return values[is_counted], groups_by([table.name_codes(name)])


def _kept(
    lines: RowLines, name: int | None, value: int, is_entry: NDArray[np.bool_], may_repeat: bool
) -> Entries:
    table, weights = lines.table, Weights(lines.values)
    if not is_entry.all():
        gone = np.flatnonzero(~is_entry).tolist()
        is_outline = lines.depths() is not None
        turnout = {lines.label(i): weights.at(i) for i in gone[:100] + gone[-100:]}
        weights = Weights(weights.values[is_entry], turnout=turnout)
        table.keep(is_entry)
    if name is not None:
        (_note_repeats if may_repeat else _check_names)(table, name, value)
        check_filled(table, name, "a name")
        names = table.names(name)
        if not is_entry.all() and is_outline:
            names = _without_leaders(names)
        weights = weights._replace(names=names)
    return Entries(table, weights, [name, value])


def _without_leaders(names: Collection[str]) -> tuple[str, ...]:
    """`.Alabama` is Alabama, once the dot has done its work."""
    plain = tuple(
        name[leader.end() :] if (leader := LEADER.match(name)) else name for name in names
    )
    return plain if len(set(plain)) == len(plain) else tuple(names)


def _note_repeats(table: InputTable, name: int, value: int) -> None:
    try:
        _check_names(table, name, value)
    except InputError as fault:
        counted = f"{fault.place} {fault.cause.rstrip().rstrip('.')}: each counts on its own; "
        table.notes.append(Doubt(counted, SUM, " adds them up"))


def _check_names(
    table: InputTable, name: int | None, value: int, but: Collection[int] = ()
) -> None:
    if name is not None:
        names = table.names(name)
        keys = ((i, names[i]) for i in table.possible_repeats(name) if i not in but)
        check_unique(table, ((i, key) for i, key in keys if key), name, [value])
