"""An election's input as a whole: the votes, and each district's seats and blank ballots."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from evencut.elections.frames import district_columns
from evencut.elections.votes import Votes, as_votes
from evencut.errors import InputError, bad_value
from evencut.inputs.containers import (
    Column,
    Values,
    as_column,
    as_frame,
    computed_together,
    in_memory,
    is_single,
    share_an_index,
)
from evencut.inputs.labels import Labels, are_alike, place_of
from evencut.inputs.numbers import Exact, to_exact, to_whole
from evencut.inputs.options import for_every
from evencut.inputs.weights import Counts, Weights
from evencut.messages import Message, Option

DISTRICTS = ("district", "districts")
_SEATS, _BLANK = Option("district_seats"), Option("blank")


class Electorate(NamedTuple):
    """The votes, with the districts' seats and blank ballots in the order of the votes."""

    votes: Votes
    seats: Counts
    blank: list[Exact]


def read_electorate(votes: Any, district_seats: Any, blank: Any) -> Electorate:
    """Read the three arguments, and match their districts."""
    votes, district_seats, blank = computed_together(votes, district_seats, blank)
    seats, ballots = _district_columns(in_memory(district_seats), blank)
    known = seats.labels.names or ()
    cast = as_votes(votes, known)
    if set(known) == set(cast.parties) != set(cast.districts):
        fix = (
            "give a row for each district and a column for each party, as by transposing the table"
        )
        raise InputError("names the columns of votes", fix, place=_SEATS)
    listed = _by_district(seats, share_an_index(votes, district_seats), cast, _SEATS)
    counts = seat_counts(listed, cast.district_labels, _SEATS)
    _check_votes(cast, counts)
    if ballots is None:
        return Electorate(cast, counts, [0] * len(counts))
    is_from_one_frame = share_an_index(votes, district_seats if blank is None else blank)
    given = _by_district(ballots, is_from_one_frame, cast, _BLANK, default=0)
    places = (place_of(_BLANK, district) for district in cast.districts)
    return Electorate(cast, counts, list(map(to_exact, given, places)))


def _check_votes(votes: Votes, seats: Counts) -> None:
    """Only where there are no seats may there be no votes."""
    if seats.any() and not votes.values.any():
        raise Weights(votes.values, what="votes").nothing_positive()
    is_empty = np.bincount(votes.district_of, minlength=seats.size) == 0
    if (faulty := np.flatnonzero(is_empty & (seats > 0))).size:
        place = place_of("votes", votes.districts[int(faulty[0])])
        raise InputError("is empty", "give its votes, or leave it out", place=place)


def _by_district(
    given: Any, is_from_one_frame: bool, votes: Votes, what: str, default: int | None = None
) -> Values:
    labels = votes.district_labels
    if not is_single(given):
        given = as_column(given, what)
        labels = _side_for(given, votes, is_from_one_frame)
    return for_every(given, labels, what, DISTRICTS, default=default)


def _side_for(column: Column, votes: Votes, is_from_one_frame: bool) -> Labels:
    """The labels that a column is matched with: the districts, or the rows of a wide frame.

    A frame may name its districts in a column. A Series from that frame has the rows' labels.
    """
    districts, rows = votes.district_labels, votes.rows
    if rows is None or column.is_mapping or not are_alike(rows, column.labels):
        return districts
    return rows if is_from_one_frame or not are_alike(districts, column.labels) else districts


def _district_columns(seats: Any, blank: Any) -> tuple[Column, Any]:
    if is_single(seats):
        raise bad_value(_SEATS, seats, "give a number for each district")
    frame = as_frame(seats, _SEATS)
    if frame is None:
        return as_column(seats, _SEATS), blank
    columns = district_columns(frame, _SEATS)
    column, own_blank = columns["seats"], columns.get("blank")
    if blank is not None and own_blank is not None:
        fix = Message("leave out ", _BLANK)
        raise InputError("has a column of blank ballots", fix, place=_SEATS)
    return column, own_blank if blank is None else blank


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
