"""``evencut apportion --districts``: each district by itself, or biproportionally."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from typing import Any, NamedTuple

from evencut.cli import reading
from evencut.cli.flags import Given, refuse
from evencut.cli.messages import note, progress
from evencut.cli.seat_options import BOUNDS, FlagValues, exempt_names, read_colors
from evencut.elections.biproportional.apportion import biproportional
from evencut.elections.districts import apportion_districts
from evencut.elections.electorate import DISTRICTS
from evencut.elections.votes import Votes, from_entries
from evencut.errors import InputError, message_of
from evencut.inputs.labels import positions
from evencut.inputs.numbers import to_whole
from evencut.inputs.options import for_every
from evencut.messages import Message, Option, options_in
from evencut.reading.read import (
    Entries,
    ReadOptions,
    SeatsByDistrict,
    Source,
    read_district_seats,
    read_district_votes,
    read_entries,
)
from evencut.reports.elections.biproportional import BiproportionalReport
from evencut.reports.elections.districts import DistrictsReport
from evencut.reports.report import Report
from evencut.seats.methods import Method
from evencut.seats.ties import TieBreak
from evencut.text import quote

_PARTY_SEATS = Option("party_seats")
_FOR_VOTES_ONLY = ("where", "header", "separator", "keep_totals")


class _Files(NamedTuple):
    """What the two files hold, with the districts in the order of the votes."""

    entries: Entries
    votes: Votes
    seats: list[Any]
    blank: list[Any]

    def by_party(self, cells: Sequence[Any] | None, what: str) -> list[Any] | None:
        """A column's value for each party, on which its rows must agree."""
        if cells is None:
            return None
        each: list[Any] = [None] * len(self.votes.parties)
        for party, cell in zip(self.votes.party_of.tolist(), cells, strict=True):
            if cell in (None, ""):
                continue
            if each[party] not in (None, cell):
                raise InputError(
                    f"has the {what} {quote(each[party])} and also {quote(cell)}",
                    "give a party the same in all its rows",
                    place=quote(self.votes.parties[party]),
                )
            each[party] = cell
        return each


def run_election(
    source: Source, house: int | None, method: Method, rule: TieBreak, given: Given
) -> Report:
    """Read the two files and apportion the seats."""
    files = _read_files(source, given)
    if house not in (None, sum(files.seats)):
        cause = f"is {house}, but the districts have {sum(files.seats)}"
        raise InputError(cause, "leave it out", place=Option("seats"))
    votes: Any = files.votes  # already read, which the public types do not offer
    options: dict[str, Any] = _thresholds(files, given) | {"ties": rule.rule, "seed": rule.seed}
    colors = files.by_party(read_colors(files.entries), "color") if given["plot"] else None
    if not given["biproportional"]:
        with progress("Apportioning"):
            result = apportion_districts(votes, files.seats, method, **options)
            return DistrictsReport(result, given["margins"], colors)
    options |= {name: given[name] for name in ("weight_by_seats", "strongest_list")}
    if given["party_seats"]:
        names = ("threshold", "district_threshold", "weight_by_seats")
        cause = "decides the party totals, which --party-seats gives"
        refuse(options, names, cause, "leave one out")
        options["party_seats"] = _party_totals(given["party_seats"], files.votes)
    with progress("Apportioning"):
        matrix = biproportional(votes, files.seats, method, **options)
    return BiproportionalReport(matrix, colors)


def _read_files(source: Source, given: Given) -> _Files:
    """Read the votes and the districts, and check that they match."""
    path = given["districts"]
    if source.typed:
        raise InputError(
            "needs votes by district", "give them in a file", place=Option("districts")
        )
    if path == "-" and source.path is None:
        raise InputError("standard input can hold the votes or the districts", "give one as a file")
    columns = ReadOptions(
        name=given["districts_name"],
        value=given["districts_seats"],
        sheet=given["districts_sheet"],
        encoding=given["encoding"],
        decimal=given["decimal"],
    )
    with progress("Reading"):
        districts = _read_seats(path, columns, given["districts_blank"])
        entries = read_district_votes(source, reading.options(given), districts.seats)
    for text in (*entries.notes, *districts.notes):
        note(text)
    for flag in BOUNDS:
        if entries.find(flag.name):
            note(f"{source.label}: the column {flag.name} is not used with --districts")
    weights = entries.weights
    votes = from_entries(entries.districts, list(weights.names or ()), weights, entries.parties)
    labels, place = votes.district_labels, "standard input" if path == "-" else path
    seats = for_every(districts.seats, labels, place, DISTRICTS)
    blank = for_every(districts.blank, labels, place, DISTRICTS, default=0)
    return _Files(entries, votes, list(seats), list(blank))


def _read_seats(path: str, options: ReadOptions, blank: str | None = None) -> SeatsByDistrict:
    """A file of seats, which need not be written like the file of votes."""
    source = reading.file_source(path)
    if options.encoding is not None and source.path is not None:
        with contextlib.suppress(InputError):
            return read_district_seats(source, options._replace(encoding="utf-8"), blank=blank)
    try:
        return read_district_seats(source, options, blank=blank)
    except InputError as fault:
        message = message_of(fault)
        useless = [option.name for option in options_in(message) if option.name in _FOR_VOTES_ONLY]
        if not useless:
            raise
        hint = f" applies to the votes only, so mend {source.label} itself."
        raise InputError(Message(message, "\n"), Message(Option(useless[0]), hint)) from None


def _thresholds(files: _Files, given: Given) -> dict[str, Any]:
    """Both thresholds and the exemptions, as keyword arguments."""
    shares, parties = {}, files.votes.party_labels
    for name in ("threshold", "district_threshold"):
        values = FlagValues.read(name, given[name], files.entries)
        by_party = files.by_party(values.by_row, "threshold")
        shares[name] = values._replace(by_row=by_party).for_each(parties)
    exempt = exempt_names(given, parties, list(shares.values()))
    return shares | {"exempt": exempt, "blank": files.blank}


def _party_totals(texts: Sequence[str], votes: Votes) -> list[int]:
    """The seats of ``--party-seats``: a file with a column of seats, or NAME=N for each party."""
    if all("=" in text for text in texts):
        typed = read_entries(Source(typed=tuple(texts)), ReadOptions()).weights
        names, seats = list(typed.labels.keys), typed.exact()
    elif len(texts) == 1:
        found = _read_seats(texts[0], ReadOptions())
        for text in found.notes:
            note(text)
        names, seats = list(found.seats), list(found.seats.values())
    else:
        raise InputError(fix=Message(_PARTY_SEATS, " takes one file, or NAME=N for each party"))
    totals = [0] * len(votes.parties)
    places = positions(names, votes.party_labels, _PARTY_SEATS)
    for name, (place, *_), count in zip(names, places, seats, strict=True):
        totals[place] = to_whole(count, Message(_PARTY_SEATS, f" {name}"))
    return totals
