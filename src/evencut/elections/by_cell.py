"""Options with a value for each party in each district: seats won, maximums and alliances."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from itertools import compress
from typing import Any

import numpy as np

from evencut.elections.votes import Votes, as_cells, is_nested, only_entries
from evencut.errors import InputError, within
from evencut.inputs.containers import (
    as_column,
    as_list,
    is_empty,
    is_single,
)
from evencut.inputs.labels import Labels, are_alike, goes_by_position, positions, spelling
from evencut.inputs.options import for_each, whole_numbers
from evencut.inputs.vocabulary import total_kind
from evencut.inputs.weights import Counts
from evencut.seats.alliances import ALLIANCES, Alliances, read_alliances
from evencut.seats.bounds import DEFAULTS, read_bound
from evencut.text import plural, quote


class ByEntry(list[Any]):
    """A value for each party in each district where it stood, as a long table has them."""


def by_entry(given: Any, votes: Votes, rows: Labels | None, what: str) -> Any:
    """A column of the long frame that has the votes as ByEntry, and anything else as it is."""
    given = _as_entries(given, votes.as_given or votes, rows, what)
    if votes.as_given and isinstance(given, ByEntry) and len(given) > votes.values.size:
        return ByEntry(compress(given, np.isin(votes.as_given.cells(), votes.cells_as_given())))
    return given


def _as_entries(given: Any, votes: Votes, rows: Labels | None, what: str) -> Any:
    if rows is None or rows.size != votes.values.size or isinstance(given, ByEntry | Mapping):
        return given
    if given is None or is_single(given) or is_nested(given):
        return given
    column = as_column(given, what)
    if column.labels.size != rows.size or are_alike(votes.party_labels, column.labels):
        return given
    return ByEntry(as_list(for_each(column, rows, what)))


def is_by_party(given: Any) -> bool:
    """Whether an option has one value for each party, and not one for each cell."""
    return not (isinstance(given, ByEntry) or is_nested(given))


def whole_by_cell(given: Any, votes: Votes, what: str) -> Counts:
    """Seats won or maximums for each cell. A party's one number holds in every district."""
    if votes.as_given and not isinstance(given, ByEntry):
        with contextlib.suppress(InputError):  # it may have the votes' totals, or lack them
            cells = whole_by_cell(given, votes.as_given, what)
            table = cells.reshape(len(votes.as_given.districts), -1)
            return table[np.ix_(*votes.places_as_given())].ravel()
    return _whole_by_cell(given, votes, what)


def _whole_by_cell(given: Any, votes: Votes, what: str) -> Counts:
    default, parties = DEFAULTS.get(what, 0), len(votes.parties)
    if is_by_party(given):
        return np.tile(
            np.full(parties, read_bound(given, votes.party_labels, what)), len(votes.districts)
        )
    if isinstance(given, ByEntry):
        table, values = votes, [None if is_empty(cell) else cell for cell in given]
    else:
        try:
            table = _without_margins(as_cells(given, votes.districts), votes)
        except InputError as fault:
            raise within(what, fault) from None
        values = table.values.tolist()
    pairs = zip(table.district_of.tolist(), table.party_of.tolist(), strict=True)
    names = Labels.named([(table.districts[i], table.parties[j]) for i, j in pairs])
    cells = np.full(len(votes.districts) * parties, default, np.int64)
    cells[_matched(table, votes, what)] = whole_numbers(values, names, what, default)
    return cells


def _without_margins(table: Votes, votes: Votes) -> Votes:
    """A table of seats less the rows and columns of totals that the votes do not have."""
    ours = {*votes.districts, *votes.parties}
    districts, parties = (
        np.array([bool(total_kind(name)) and name not in ours for name in names])
        for names in (table.districts, table.parties)
    )
    return only_entries(table, ~(districts[table.district_of] | parties[table.party_of]))


def _matched(table: Votes, votes: Votes, what: str) -> Counts:
    """The cell of each entry of another table."""
    sides = []
    for noun, theirs, ours in (
        ("district", table.district_labels, votes.district_labels),
        ("party", table.party_labels, votes.party_labels),
    ):
        is_frame = table.rows is not None  # whose default index is labels too
        if not (goes_by_position(ours, theirs) if is_frame else theirs.default_index):
            sides.append(np.array([found[0] for found in positions(theirs.keys, ours, what)]))
        elif theirs.size == ours.size:
            sides.append(np.arange(ours.size))
        else:
            sizes = plural(theirs.size, noun, "parties" if noun == "party" else None)
            raise InputError(f"has {sizes}", f"give {ours.size:,}, as the votes have", place=what)
    cells: Counts = sides[0][table.district_of] * len(votes.parties) + sides[1][table.party_of]
    return cells


def alliances_by_cell(outer: Any, inner: Any, votes: Votes) -> Alliances | None:
    """Alliances for all districts alike, for each district by its name, or as columns."""
    size = len(votes.districts) * len(votes.parties)
    found = Alliances([None] * size, [None] * size)
    cells, parties = votes.cells(), votes.party_labels
    for district, entries in enumerate(votes.entries_by_district()):
        local = [_in_district(given, votes, district, entries) for given in (outer, inner)]
        try:
            read = read_alliances(local[0], local[1], parties)
        except InputError as fault:
            is_local = local[0] is not outer or local[1] is not inner
            name = votes.districts[district]
            raise within(f"in district {quote(name)}", fault, ", ") if is_local else fault from None
        for cell in cells[entries].tolist() if read else ():
            for names, by_party in zip(found, read or (), strict=True):
                names[cell] = by_party[cell % parties.size]
    return found if any(name is not None for name in found.outer) else None


def _in_district(given: Any, votes: Votes, district: int, entries: Counts) -> Any:
    if isinstance(given, ByEntry):
        names: list[Any] = [None] * len(votes.parties)
        for entry in entries.tolist():
            names[votes.party_of[entry]] = given[entry]
        return names
    if not (isinstance(given, Mapping) and _is_by_district(given, votes)):
        return given
    found = positions(list(given), votes.district_labels, ALLIANCES)
    return next(
        (alliances for alliances, at in zip(given.values(), found, strict=True) if district in at),
        None,
    )


def _is_by_district(given: Mapping[Any, Any], votes: Votes) -> bool:
    """Whether the keys name districts, and not alliances or parties."""
    if any(isinstance(value, Mapping) for value in given.values()):
        return True
    districts = set(map(spelling, votes.districts))
    return any(
        spelling(key) in districts and not (is_single(value) or all(map(is_single, value)))
        for key, value in given.items()
    )
