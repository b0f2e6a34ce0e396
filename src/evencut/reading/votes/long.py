"""Votes from a long table, which has a row for each party, or for each party in each place."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError, within
from evencut.inputs import vocabulary
from evencut.inputs.judge import by_evidence, within_groups
from evencut.inputs.lines import SHORT, Mask, add_up
from evencut.inputs.numbers import Exact
from evencut.inputs.subtotals import has_large_sum
from evencut.inputs.summaries import summaries
from evencut.inputs.turnout import turnout_kind
from evencut.inputs.weights import Weights, as_wholes
from evencut.messages import Doubt, Message, Option
from evencut.reading.checks import check_filled, check_unique, differing_kinds
from evencut.reading.columns import (
    Role,
    Sought,
    column_spelling,
    holds_years,
    opens_rows,
    rival_columns,
    role_of,
    taken_note,
)
from evencut.reading.source import SUM
from evencut.reading.table import Codes, Groups, InputTable, groups_by
from evencut.reading.totals import (
    LEADER,
    RowGroups,
    RowLines,
    act_on,
    entries_among,
    entry_numbers,
    entry_rows,
    has_totals,
    has_votes_heading,
    total_rows,
)
from evencut.reading.votes.districts import district_groups, loosely
from evencut.reading.votes.entries import Entries, whole_of
from evencut.text import listing, plural, quote, rounded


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
        table.notes.append(taken_note(table, "votes", value, rounded(total, 12), rivals))
    elif table.options.value and role_of(table, value) == Role("list numbers", False):
        table.notes.append(Doubt(f"{table.label}, {table.column_name(value)} has list numbers"))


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
    must_differ = not (may_repeat or table.options.sum)
    # Rows of several years are not searched for sums, which could span them.
    if must_differ and name is not None and differing_kinds(table, [value], name):
        _check_names(table, name, value, total_rows(table, name, [value]))

    def lines_of(some: InputTable) -> RowLines:
        values = entry_numbers(some, name, value)
        if name is None or not some.options.sum:
            return RowLines(some, name, [value], values)
        values, groups = rows_to_add(some, name, value, values)
        added.append((some, groups))
        into = f"{plural(len(groups.firsts), 'name')}, by {some.column_name(name)}"
        note_sum(some, [value], into, name)
        firsts = groups.first_rows(some)
        return RowGroups(firsts, name, [value], groups.sums(values), some, groups.codes)

    try:
        lines = lines_of(table)
        is_entry = entry_rows(lines, table, name, lines_of)
    except InputError:
        if must_differ:  # the likelier cause
            _check_names(table, name, value, total_rows(table, name, [value]))
        raise
    entries = _kept(lines, name, value, is_entry, may_repeat)
    entries.added = next(iter(added), None)
    return entries


def rows_to_add(
    table: InputTable, name: int, value: int, values: NDArray[Any]
) -> tuple[NDArray[Any], Groups]:
    """Leave out summaries, and places that are totals. Return the other values and their names."""
    if len(table) <= SHORT and has_totals(table, name):
        rows = RowLines(table, name, [value], values)
        values = values[table.drop(np.flatnonzero(~act_on(rows, summaries(rows))).tolist())]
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
    options = table.options
    is_judged = lines.may_be_turnout or options.keep_totals or options.keep_rows is not None
    are_votes = has_votes_heading(table) or any(map(turnout_kind, weights.turnout or ()))
    return Entries(table, weights._replace(is_judged=is_judged, are_votes=are_votes), [name, value])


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


def counted_places(
    table: InputTable, name: int, value: int, values: NDArray[Any], names: Groups
) -> Mask:
    """The rows of a long table, less those of a town or a nation that adds up other places."""
    everything = np.ones(len(table), bool)
    if not has_totals(table, name) or len(names.firsts) == len(table):
        return everything
    strongest = np.flatnonzero(names.codes == names.codes[np.argmax(values)])
    if len(strongest) > SHORT and not _may_hold_totals(table, strongest, values[strongest]):
        return everything
    others = (j for j in range(table.width) if j not in (name, value))
    codes = {
        j: found for j in others if _tells_places(found := table.name_codes(j), strongest, j, table)
    }
    if not codes:
        return everything
    places = groups_by(list(codes.values()))
    firsts = places.first_rows(table)
    label = label_column(firsts, list(codes))
    figures = places.sums_across(names, values)
    lines = RowGroups(firsts, label, [name, value], figures, table, places.codes)
    lines.may_be_turnout = False
    return entries_among(lines).take(places.codes)


def _may_hold_totals(table: InputTable, rows: Codes, values: NDArray[Any]) -> bool:
    """A quick look at the strongest party alone, whose largest figure would be a total."""
    cells = table.row(int(rows[np.argmax(values)]))
    if any(not cell or vocabulary.total_kind(cell) for cell in cells):
        return True
    scaled = as_wholes(np.abs(values))
    return scaled is not None and has_large_sum(scaled[0], 1)


def _tells_places(codes: Codes, strongest: Codes, column: int, table: InputTable) -> bool:
    """Whether a column names places: one party's rows differ in it, and others share its cells."""
    is_its_place = np.zeros(int(codes.max()) + 1, bool)
    is_its_place[codes[strongest]] = True
    shared = int(np.count_nonzero(is_its_place.take(codes))) - len(strongest)
    needed = 0.9 if column in table.value_columns else 0.5
    return int(is_its_place.sum()) > 1 and shared >= needed * (len(codes) - len(strongest))


def label_column(table: InputTable, columns: Sequence[int]) -> int:
    """The column that names the rows best: with a total among them, or in words that differ."""

    def merits(column: int) -> tuple[bool, bool, int]:
        cells, rows = table.cells(column), range(len(table))
        ends = {cells[i] for i in (*rows[:100], *rows[-100:])}
        has_total = any(map(vocabulary.total_kind, filter(vocabulary.may_be_total, ends)))
        return has_total, column not in table.value_columns, len(ends)

    return max(columns, key=merits)


def note_sum(table: InputTable, taken: Collection[int], into: str, name: int | None = None) -> None:
    """Say how many rows were added up, and warn where they seem to be different counts."""
    added = f" added up {plural(len(table), 'row')} into {into}"
    table.notes.append(Message(f"{table.label}: ", Option("sum"), added))
    for j in differing_kinds(table, taken, name):
        heading, kinds = column_spelling(table, j), table.distinct(j)[0]
        shown = listing([quote(kind) for kind in kinds[:1000]], 3)
        differ = f"{table.label}: the rows that were added up differ in {heading} ({shown}); "
        latest = vocabulary.latest(kinds)
        pick = Option("where", latest and f"{heading}={latest}")
        table.notes.append(Doubt(differ, pick, " counts only one of these"))


def long_districts(
    table: InputTable, district: int, name: int, value: int, known: Collection[str]
) -> Entries:
    """An entry for each party in each district where it stood."""
    table.mark(district=[district], name=[name], value=[value])
    values, added = entry_numbers(table, name, value), None
    if table.options.sum:
        values, parties = rows_to_add(table, name, value, values)
        groups = groups_by([district_groups(table, district, known)[0].codes, parties.codes])
        note_sum(table, [district, name, value], plural(len(groups.firsts), "entry", "entries"))
        added, values, table = (table, groups), groups.sums(values), groups.first_rows(table)
    rules = (_parties, _within_districts, _districts) if has_totals(table, name) else ()
    _check_entries(table, district, name, value, known)
    for rule in rules:
        places, _ = district_groups(table, district, known)
        is_entry = rule(_Election(table, district, name, value, values, places, known))
        values = values[table.drop(np.flatnonzero(~is_entry).tolist())]
    check_filled(table, district, "a district")
    check_filled(table, name, "a name")
    places, districts = district_groups(table, district, known, table.notes)
    note_spellings(table, dict.fromkeys(table.names(name)))
    note_rivals(table, value, [district, name, value], add_up(values))
    whole = whole_of(table, [value], max(Weights(places.sums(values)).exact()))
    entries = Entries(
        table, Weights(values, table.names(name), whole=whole), [district, name, value]
    )
    entries.districts, entries.added = [districts[n] for n in places.codes.tolist()], added
    return entries


def _check_entries(
    table: InputTable, district: int, name: int, value: int, known: Collection[str]
) -> None:
    labelled, places = total_rows(table, name, [value]), district_groups(table, district, known)[0]
    rows = enumerate(
        zip(places.codes.tolist(), table.names(name), table.names(district), strict=True)
    )
    keys = ((i, row[:2]) for i, row in rows if all(row[1:]) and i not in labelled)
    check_unique(table, keys, name, [value])


class _Election(NamedTuple):
    table: InputTable
    district: int
    name: int
    value: int
    values: NDArray[Any]
    places: Groups
    known: Collection[str]

    def lines(self, column: int, groups: Groups, across: Groups) -> RowGroups:
        """The parties, or the districts, each with its votes across the others."""
        figures = groups.sums_across(across, self.values)
        taken = [j for j in (self.district, self.name, self.value) if j != column]
        firsts = groups.first_rows(self.table)
        return RowGroups(firsts, column, taken, figures, self.table, groups.codes)

    def parties(self) -> Groups:
        return groups_by([self.table.name_codes(self.name)])


def _parties(election: _Election) -> Mask:
    """Turnout, and totals without a label, stand in every district like a party."""
    parties = election.parties()
    lines = election.lines(election.name, parties, election.places)
    return act_on(lines, by_evidence(lines)).take(parties.codes)


def _within_districts(election: _Election) -> Mask:
    """A row that is labelled as a total must add up its own district."""
    lines = RowLines(election.table, election.name, [election.value], election.values)
    return act_on(lines, within_groups(lines, election.places.codes))


def _districts(election: _Election) -> Mask:
    """The whole country, or a region, may stand among the districts."""
    places = election.places
    lines = election.lines(election.district, places, election.parties())
    lines.entries, lines.may_be_turnout = loosely(election.known), False
    return entries_among(lines).take(places.codes)
