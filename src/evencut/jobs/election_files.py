"""The two files of an election: the votes, and the districts' seats."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from evencut.elections.districts import DISTRICTS
from evencut.elections.votes import Votes, as_votes
from evencut.errors import InputError, with_fix
from evencut.inputs.containers import Frame
from evencut.inputs.labels import Labels
from evencut.inputs.options import for_every
from evencut.jobs.listener import note, progress
from evencut.jobs.options import Given
from evencut.jobs.reading import read, read_options
from evencut.jobs.seat_options import BOUNDS, with_names
from evencut.messages import Message, Option, options_in, proposal
from evencut.reading.read import read_votes, with_tried_proposals
from evencut.reading.results import VoteTable, entries_of
from evencut.reading.source import ReadOptions, Source
from evencut.reading.votes.district_seats import SeatsByDistrict, read_district_seats
from evencut.reading.votes.entries import Entries, agreed
from evencut.text import quote

_FOR_VOTES_ONLY = ("where", "header", "separator", "keep_totals", "keep_rows", "sum")
_OF_ONE_LIST = ("sum", "where", "name", "value")  # which a table by district gets asked for
_MOST_TRIED = 6  # columns of the districts file, for one that has the names in the votes


class ElectionFiles(NamedTuple):
    """What the two files hold, with the districts in the order of the votes."""

    table: VoteTable
    columns: dict[str, list[Any]]  # of the districts file, by the headings that a frame would have
    notes: Sequence[str]

    @property
    def entries(self) -> Entries:
        """The rows of the file of votes."""
        return entries_of(self.table)

    @property
    def votes(self) -> Votes:
        """The votes by district and party."""
        return as_votes(self.table)

    def districts(self, is_blank_chosen: bool) -> dict[str, Any]:
        """The districts file as arguments. A column that the user chose counts in any system."""
        columns = self.columns.copy()
        if not columns:
            return {}
        blank = columns.pop("blank") if is_blank_chosen else None
        headings, rows = Labels.named(tuple(columns)), self.votes.district_labels
        return {"district_seats": Frame(list(columns.values()), headings, rows, []), "blank": blank}

    def by_party(self, cells: Sequence[Any] | None, what: str) -> list[Any] | None:
        """A column's value for each party, on which its rows must agree."""
        if cells is None:
            return None
        places = list(map(quote, self.votes.parties))
        return agreed(cells, self.votes.party_of.tolist(), places, what)


def read_files(source: Source, given: Given) -> ElectionFiles:
    """Read the votes and the districts, check that they match, and pass the notes on."""
    if source.typed:
        raise InputError(
            "needs votes by district", "give them in a file", place=Option("districts")
        )
    with progress("Reading"):
        files = with_tried_proposals(partial(_read_both, source, given["districts"]), given)
    for text in files.notes:
        note(text)
    for name in BOUNDS:
        if files.entries.find(name) and not given[name]:
            unused = f"{source.label}: the column {name} is not used with "
            note(Message(unused, Option("districts")))
    return files


def read_without_seats(source: Source, given: Given) -> ElectionFiles | Entries:
    """Votes by districts that have no seats of their own, or one list if the file is one."""
    try:
        table = read(read_votes, source, given)
    except InputError as fault:
        if source.typed or given["district"] is not None or fault.option not in _OF_ONE_LIST:
            raise
        advice = "\nFor seats by district, name the column of districts with ", Option("district")
        raise with_fix(fault, Message(fault.fix, *advice, ".")) from None
    return (
        with_names(entries_of(table)) if table.districts is None else ElectionFiles(table, {}, ())
    )


def _read_both(source: Any, seats_source: Source, given: Given) -> ElectionFiles:
    options = ReadOptions(
        name=given["districts_name"],
        value=given["districts_seats"],
        sheet=given["districts_sheet"],
        encoding=given["encoding"],
        decimal=given["decimal"],
    )
    districts = read_seats(seats_source, options, given["districts_blank"])
    table = read_votes(source, **read_options(given), districts=districts.seats)
    votes, place = as_votes(table), seats_source.label
    try:
        seats = for_every(districts.seats, votes.district_labels, place, DISTRICTS)
    except InputError as fault:
        fault.option = fault.option or "districts"
        raise _with_other_column(fault, seats_source, options, votes) from None
    blank = for_every(districts.blank, votes.district_labels, place, DISTRICTS, default=0)
    columns = {"seats": list(seats), "blank": list(blank)}
    if districts.levelling:
        levelling = for_every(districts.levelling, votes.district_labels, place, DISTRICTS)
        columns["levelling"] = list(levelling)
    return ElectionFiles(table, columns, (*table.notes, *districts.notes))


def _with_other_column(
    fault: InputError, source: Source, options: ReadOptions, votes: Votes
) -> InputError:
    """Districts that do not match may do so in another column, as by number instead of by name."""
    for column in map(str, range(1, _MOST_TRIED + 1)):
        with contextlib.suppress(InputError):
            seats = read_seats(source, options._replace(name=column)).seats
            for_every(seats, votes.district_labels, source.label, DISTRICTS)
            other = proposal(f"Column {column} has them", Option("districts_name", column))
            return with_fix(fault, Message(fault.fix, ".", other))
    return fault


def read_seats(source: Source, options: ReadOptions, blank: str | None = None) -> SeatsByDistrict:
    """A file of seats, which need not be written like the file of votes."""
    if options.encoding is not None:
        with contextlib.suppress(InputError):
            return read_district_seats(source, options._replace(encoding="utf-8"), blank=blank)
    try:
        return read_district_seats(source, options, blank=blank)
    except InputError as fault:
        if not any(option.name in _FOR_VOTES_ONLY for option in options_in(fault.fix)):
            raise
        verb = "Mend" if fault.cause.endswith("\n") else "mend"
        mend = f"{verb} {source.label} itself, since options such as "
        fix = Message(mend, Option("where"), " apply to the votes only")
        raise with_fix(fault, fix) from None
