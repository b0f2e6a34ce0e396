"""``evencut apportion --districts``: each district by itself, or biproportionally."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from evencut.cli import reading
from evencut.cli.messages import note, progress
from evencut.cli.one_district import closeness
from evencut.cli.output import Output
from evencut.cli.seat_options import Each, PerEntry, check_exempt, read_colors, refuse, warn_of_tie
from evencut.elections.biproportional.apportion import biproportional
from evencut.elections.districts import DistrictApportionment, apportion_districts
from evencut.elections.election import Election
from evencut.elections.votes import Votes, from_entries, in_order
from evencut.errors import InputError
from evencut.inputs.numbers import Exact, to_whole
from evencut.inputs.weights import Weights
from evencut.reading.read import (
    Districts,
    Entries,
    Reading,
    Source,
    read_districts,
    read_entries,
    read_votes,
)
from evencut.reports.election_tables import districts_table
from evencut.reports.table import Table
from evencut.reports.write import Rows
from evencut.seats.entries import positions
from evencut.seats.methods import Method
from evencut.seats.ties import TieRule
from evencut.text import quote


class Files(NamedTuple):
    """What the two files hold, with the districts in the order of the votes."""

    entries: Entries
    votes: Votes
    seats: list[int]
    blank: list[Exact]

    def parties(self) -> Weights:
        """The parties, for finding names among them."""
        return self.votes.by_party()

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
                    f"{quote(self.votes.parties[party])} has the {what} {quote(each[party])} and "
                    f"also {quote(cell)}: give a party the same in all its rows"
                )
            each[party] = cell
        return each


def read(
    source: Source, how: Reading, path: str, columns: Reading, blank: str | None, house: int | None
) -> Files:
    """Read the votes and the districts, and check that they match."""
    if source.typed:
        raise InputError("--districts needs votes by district: give them in a file")
    if path == "-" and source.path is None:
        raise InputError("standard input can hold the votes or the districts: give one as a file")
    with progress("Reading"):
        districts = _read_seats(path, columns, blank)
        entries = read_votes(source, how, districts.seats)
    for text in (*entries.notes, *districts.notes):
        note(text)
    for heading in ("min_seats", "max_seats", "base_seats"):
        if entries.find(heading):
            note(f"{source.label}: the column {heading} is not used with --districts")
    weights = entries.weights
    votes = from_entries(entries.districts, list(weights.names or ()), weights, entries.parties)
    label = "standard input" if path == "-" else path
    seats = in_order(districts.seats, votes.districts, label)
    if house not in (None, sum(seats)):
        raise InputError(f"--seats is {house}, but the districts have {sum(seats)}: leave it out")
    return Files(entries, votes, seats, in_order(districts.blank, votes.districts, label, 0))


def _read_seats(path: str, how: Reading, blank: str | None = None) -> Districts:
    """A file of seats, which need not be written like the file of votes."""
    source = reading.file_source(path)
    if how.encoding is not None and source.path is not None:
        with contextlib.suppress(InputError):
            return read_districts(source, how._replace(encoding="utf-8"), blank=blank)
    try:
        return read_districts(source, how, blank=blank)
    except InputError as fault:
        if flag := re.search("--(?:where|header|separator|keep-totals)", str(fault)):
            hint = f"{flag[0]} applies to the votes only, so mend {source.label} itself."
            raise InputError(f"{fault}\n{hint}") from None
        raise


def thresholds(files: Files, national: Each, local: Each, exempt: Each) -> dict[str, Any]:
    """Both thresholds and the exemptions, as keyword arguments."""
    shares, parties = [], files.parties()
    for flag, texts in (("--threshold", national), ("--district-threshold", local)):
        given = PerEntry.read(flag, texts, files.entries)
        by_party = files.by_party(given.by_row, "threshold")
        shares.append(given._replace(by_row=by_party).values(parties))
    return {
        "threshold": shares[0],
        "district_threshold": shares[1],
        "exempt": check_exempt(exempt, parties, shares),
        "blank": files.blank,
    }


def run_districts(
    files: Files,
    method: Method,
    rules: Mapping[str, Any],
    rule: TieRule,
    margins: bool,
    output: Output,
) -> None:
    """Apportion each district by itself, and write the result."""
    with progress("Apportioning"):
        result = apportion_districts(
            files.votes, files.seats, method, ties=rule.name, seed=rule.seed, **rules
        )
        columns = _margin_columns(result) if margins else {}

    def details() -> dict[str, object]:
        named = zip(result.districts, files.seats, result._results, strict=True)
        districts = [{"district": d, "seats": n} | closeness(each) for d, n, each in named]
        return {"parties": Rows(_totals(result)), "districts": districts}

    _emit(files, result, rule, output, lambda: districts_table(result, margins), columns, details)


def _margin_columns(result: DistrictApportionment) -> dict[str, list[int | None]]:
    gain: list[int | None] = [None] * result._votes.values.size
    lose = gain.copy()
    for entries, each in zip(result._votes.entries_by_district(), result._results, strict=True):
        found = each.margins()
        for entry, more, fewer in zip(entries.tolist(), found.gain, found.lose, strict=True):
            gain[entry], lose[entry] = more, fewer
    return {"gain": gain, "lose": lose}


def run_biproportional(
    files: Files,
    method: Method,
    rules: Mapping[str, Any],
    party_seats: Each,
    rule: TieRule,
    output: Output,
) -> None:
    """Apportion biproportionally, and write the result."""
    totals = None
    if party_seats:
        names = ("threshold", "district_threshold", "weight_by_seats")
        flags = {"--" + name.replace("_", "-"): rules[name] for name in names}
        refuse(flags, "decides the party totals, which --party-seats gives: leave one out")
        totals = _party_totals(party_seats, files)
    with progress("Apportioning"):
        result = biproportional(
            files.votes,
            files.seats,
            method,
            party_seats=totals,
            ties=rule.name,
            seed=rule.seed,
            **rules,
        )

    def details() -> dict[str, object]:
        districts = {"district": result.districts, "seats": result.district_seats}
        return {
            "parties": Rows(_totals(result) | {"divisor": result.party_divisors.values()}),
            "districts": Rows(districts | {"divisor": result.district_divisors.values()}),
            "guaranteed": _cells(result.guaranteed),
        }

    _emit(files, result, rule, output, result._table, {}, details)


def _party_totals(texts: list[str], files: Files) -> list[int]:
    """The seats of ``--party-seats``: a file with a column of seats, or NAME=N for each party."""
    if all("=" in text for text in texts):
        source, how = Source(typed=tuple(texts)), Reading()
        entries = read_entries(source, how)
        names, seats = list(entries.weights.names or ()), entries.weights.exact()
    elif len(texts) == 1:
        found = _read_seats(texts[0], Reading())
        for text in found.notes:
            note(text)
        names, seats = list(found.seats), list(found.seats.values())
    else:
        raise InputError("--party-seats takes one file, or NAME=N for each party")
    totals = [0] * len(files.votes.parties)
    places = positions(names, files.parties(), "--party-seats")
    for name, (place, *_), count in zip(names, places, seats, strict=True):
        totals[place] = to_whole(count, f"--party-seats {name}")
    return totals


def _totals(result: Election) -> dict[str, Any]:
    votes = result._votes.by_party().values
    return {"name": result.parties, "votes": votes, "seats": result.party_seats}


def _cells(cells: Sequence[tuple[object, object]]) -> list[dict[str, object]]:
    return [{"district": district, "name": party} for district, party in cells]


def _emit(
    files: Files,
    result: Election,
    rule: TieRule,
    output: Output,
    table: Callable[[], Table],
    columns: Mapping[str, Any],
    details: Callable[[], dict[str, object]],
) -> None:
    for text in result.notes:
        note(text)
    for tie in result.ties:
        warn_of_tie(tie, rule)
    entries = {
        "district": files.entries.districts,
        "name": files.entries.weights.names or (),
        "votes": files.votes.values,
        "seats": result._entry_seats,
    }

    def document(rows: Rows) -> dict[str, object]:
        ties = [
            {"kind": t.kind, "entries": _cells(t.entries), "seats": t.seats} for t in result.ties
        ]
        about = {"method": result.method, "seats": sum(files.seats), "seed": result.seed}
        return about | {"tie": ties or None} | details() | {"rows": rows}

    def plot(path: str) -> None:
        colors = files.by_party(read_colors(files.entries), "color") or ()
        result.plot(path, colors=dict(zip(result.parties, colors, strict=False)))

    output.emit(
        table=table, rows=lambda: Rows({**entries, **columns}), document=document, plot=plot
    )
