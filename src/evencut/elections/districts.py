"""Each district's seats and blank ballots, matched with the districts of the votes."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from evencut.elections.frames import district_columns
from evencut.elections.votes import Votes, as_cells, without_totals
from evencut.errors import InputError, bad_value
from evencut.inputs.containers import (
    Column,
    Values,
    as_column,
    as_frame,
    as_list,
    computed_together,
    in_memory,
    is_empty,
    is_single,
    share_an_index,
)
from evencut.inputs.judge import left_out
from evencut.inputs.labels import Labels, are_alike, place_of
from evencut.inputs.lines import totals_at
from evencut.inputs.matrices import judge_columns
from evencut.inputs.numbers import Exact, to_whole
from evencut.inputs.options import for_every
from evencut.inputs.totals import are_plain_names, note_on, refuse_faults
from evencut.inputs.vocabulary import loose_spelling, total_kind
from evencut.inputs.weights import Counts, Weights
from evencut.messages import Message, Option
from evencut.seats.blank import to_blank_votes

DISTRICTS = ("district", "districts")
_SEATS, _BLANK = Option("district_seats"), Option("blank")


class Districts(NamedTuple):
    """The votes, with the districts' seats and blank ballots in the order of the votes."""

    votes: Votes
    seats: Counts
    blank: list[Exact]


def read_districts(votes: Any, district_seats: Any, blank: Any) -> Districts:
    """Read the three arguments, and match their districts."""
    given, district_seats, blank = computed_together(votes, district_seats, blank)
    seats, ballots = _district_columns(in_memory(district_seats), blank)
    votes = as_cells(given, seats.labels.names or ())
    if set(seats.labels.names or ()) == set(votes.parties) != set(votes.districts):
        fix = (
            "give a row for each district and a column for each party, as by transposing the table"
        )
        raise InputError("names the columns of votes", fix, place=_SEATS)
    is_from_one_frame = share_an_index(given, district_seats)
    votes = _without_totals(votes, seats, is_from_one_frame)
    listed = _by_district(seats, is_from_one_frame, votes, _SEATS)
    counts = seat_counts(listed, votes.district_labels, _SEATS)
    if ballots is None:
        return Districts(votes, counts, [0] * len(counts))
    is_from_one_frame = share_an_index(given, district_seats if blank is None else blank)
    listed = _by_district(ballots, is_from_one_frame, votes, _BLANK, default=0)
    weights, notes = Weights(votes.values, whole=votes.whole), list(votes.notes)
    blank_votes = [
        to_blank_votes(count, weights, place_of(_BLANK, district), notes)
        for district, count in zip(votes.districts, listed, strict=True)
    ]
    return Districts(votes._replace(notes=tuple(notes)), counts, blank_votes)


def _without_totals(votes: Votes, seats: Column, is_from_one_frame: bool) -> Votes:
    """Leave out the totals of the votes, and name those that the seats have."""
    names = seats.labels.names
    if names is None or _side_for(seats, votes, is_from_one_frame) is votes.rows:
        names = votes.districts if seats.labels.size == len(votes.districts) else ()
    known = _districts_with_seats(tuple(names), seats.values)
    votes = without_totals(votes, known)
    return votes if len(known) == len(names) else _with_totals_of_seats(votes, names, known)


def _with_totals_of_seats(
    votes: Votes, names: Sequence[Hashable], known: Sequence[Hashable]
) -> Votes:
    given = votes.as_given or votes
    taken = set(map(loose_spelling, (*known, *given.districts)))
    totals = [name for name in names if loose_spelling(name) not in taken]
    if not totals:
        return votes
    note = Message("in ", _SEATS, ", ", note_on(totals_at(range(len(totals))), totals))
    # As districts without votes, they are matched and then dropped like the totals of the votes.
    given = given._replace(districts=(*given.districts, *totals), rows=None)
    return votes._replace(as_given=given, notes=(*votes.notes, note))


def _districts_with_seats(names: tuple[Hashable, ...], seats: Values) -> tuple[Hashable, ...]:
    """The names, less those whose seats are a total of the others' seats."""
    if are_plain_names(names, are_votes=False):
        return names
    # A row of totals may have no seats at all, as where the seats were joined to the votes.
    totals = {i for i, name in enumerate(names) if total_kind(name) and is_empty(seats[i])}
    findings = judge_columns(names, [[count] for count in as_list(seats)])
    refuse_faults(findings, names, _SEATS)
    totals.update(left_out(findings))
    return tuple(name for i, name in enumerate(names) if i not in totals)


def _by_district(
    given: Any, is_from_one_frame: bool, votes: Votes, what: str, default: int | None = None
) -> Values:
    """A value for each district. There may also be one for each total that was left out."""
    labels = votes.district_labels
    if not is_single(given):
        given = as_column(given, what)
        if votes.as_given and given.labels.size > labels.size:
            labels = _side_for(given, votes.as_given, is_from_one_frame)
            listed = for_every(given, labels, what, DISTRICTS, default=default)
            return [listed[i] for i in votes.places_as_given()[0].tolist()]
        labels = _side_for(given, votes, is_from_one_frame)
    return for_every(given, labels, what, DISTRICTS, default=default)


def _side_for(column: Column, votes: Votes, is_from_one_frame: bool) -> Labels:
    """The labels that a column is matched with: the districts, or the rows of a wide frame.

    A frame may name its districts in a column. A Series from that frame has the rows' labels.
    """
    districts, rows = votes.district_labels, votes.rows
    if (
        rows is None
        or rows.size != districts.size
        or column.is_mapping
        or not are_alike(rows, column.labels)
    ):
        return districts
    return rows if is_from_one_frame or not are_alike(districts, column.labels) else districts


def _district_columns(seats: Any, blank: Any) -> tuple[Column, Any]:
    if is_single(seats):
        raise bad_value(_SEATS, seats, "give a number for each district")
    frame = as_frame(seats, _SEATS)
    if frame is None:
        return as_column(seats, _SEATS), blank
    columns = district_columns(frame, _SEATS)
    column, blank_column = columns["seats"], columns.get("blank")
    if blank is not None and blank_column is not None:
        fix = Message("leave out ", _BLANK)
        raise InputError("has a column of blank ballots", fix, place=_SEATS)
    return column, blank_column if blank is None else blank


def levelling_column(district_seats: Any) -> Column | None:
    """The levelling seats that a frame of districts has beside their seats."""
    frame = None if is_single(district_seats) else as_frame(in_memory(district_seats), _SEATS)
    return None if frame is None else district_columns(frame, _SEATS).get("levelling")


def whole_by_district(given: Any, votes: Votes, what: str) -> Counts:
    """A further number of seats for each district."""
    return seat_counts(_by_district(given, False, votes, what), votes.district_labels, what)


def seat_counts(values: Values, labels: Labels, what: str) -> Counts:
    """Numbers of seats, whose sum must fit an int64 too."""
    counts = [
        value if type(value) is int and value >= 0 else to_whole(value, place_of(what, name))
        for name, value in zip(labels.keys, values, strict=True)
    ]
    to_whole(sum(counts), Message("the sum of ", what))
    return np.array(counts, np.int64)
