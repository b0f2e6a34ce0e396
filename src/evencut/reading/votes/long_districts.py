"""Votes by district from a long table, which has a row for each party in each district."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.inputs.weights import Weights
from evencut.reading.table.checks import check_filled, check_unique
from evencut.reading.table.groups import Groups, groups_by
from evencut.reading.table.input_table import InputTable, Mask
from evencut.reading.totals.judge import by_evidence, entries_among
from evencut.reading.totals.labelled import add_up, find_totals
from evencut.reading.totals.lines import IS_A_TOTAL
from evencut.reading.totals.rows import RowGroups, entry_numbers, has_totals, total_rows
from evencut.reading.votes.adding import note_sum
from evencut.reading.votes.districts import district_groups, loosely
from evencut.reading.votes.entries import Entries
from evencut.reading.votes.long import note_rivals, note_spellings, rows_to_add
from evencut.reading.votes.percentages import whole_of
from evencut.text import plural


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
    _check_names(table, district, name, value, known)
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


def _check_names(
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
    return by_evidence(lines, election.table.notes).take(parties.codes)


def _within_districts(election: _Election) -> Mask:
    """A row that is labelled as a total must add up its own district."""
    table, codes = election.table, election.places.codes
    labelled, is_entry = (
        total_rows(table, election.name, [election.value]),
        np.ones(len(table), bool),
    )
    members = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    is_kept = table.is_kept()
    for rows in members if labelled else ():
        own = {n: labelled[i] for n, i in enumerate(rows.tolist()) if i in labelled}
        is_filtered = table.is_filtered or len(rows) == 1
        totals = find_totals(
            own, election.values[rows], table.notes, is_kept[rows], is_filtered=is_filtered
        )
        is_entry[rows[totals]] = False
    table.strike(~is_entry, IS_A_TOTAL)
    return is_entry


def _districts(election: _Election) -> Mask:
    """The whole country, or a region, may stand among the districts."""
    table, places = election.table, election.places
    lines = election.lines(election.district, places, election.parties())
    lines.entries, lines.may_be_turnout = loosely(election.known), False
    return entries_among(lines, table.notes, is_filtered=table.is_filtered).take(places.codes)
