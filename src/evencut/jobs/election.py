"""An apportionment with districts, a system or any of a system's rules."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from evencut.elections.districts import DistrictApportionment
from evencut.elections.systems.elect import elect
from evencut.elections.votes import Votes
from evencut.errors import InputError
from evencut.inputs.labels import positions
from evencut.inputs.numbers import to_whole
from evencut.jobs.election_files import ElectionFiles, read_files, read_seats, read_without_seats
from evencut.jobs.listener import note, progress
from evencut.jobs.options import Given, refuse
from evencut.jobs.rules import Law, beside_votes, by_party_or_entry
from evencut.jobs.seat_options import (
    OptionValues,
    exempt_names,
    one_district_options,
    read_colors,
    read_named,
    with_names,
)
from evencut.messages import Example, Message, Option
from evencut.reading.results import vote_table
from evencut.reading.source import ReadOptions, Source
from evencut.reading.votes.entries import Entries
from evencut.reading.votes.shape import read_entries
from evencut.reports.choose import report_of
from evencut.reports.report import Report
from evencut.seats.ties import TieBreak

_PARTY_SEATS = Option("party_seats")


def run_election(source: Source, law: Law, rule: TieBreak, given: Given) -> Report:
    """Read the votes, and the districts if there are any, and apportion the seats."""
    rules = law.rules
    if given["districts"] is not None:
        return _by_district(read_files(source, given), law, rule, given)
    if rules.parties_first:
        found = read_without_seats(source, given)
        if isinstance(found, ElectionFiles):
            return _by_district(found, law, rule, given)
        return _one_list(with_names(found), law, rule, given)
    is_national = rules.threshold is not None or given["seats"] is None
    if rules.levelling or rules.biproportional or (rules.by_district and is_national):
        who = rules.name if rules.by_district else Option("levelling")
        fix = Message("add ", Example("districts", "FILE"))
        raise InputError("needs each district's seats", fix, place=who)
    return _one_list(read_named(source, given), law, rule, given)


def _one_list(entries: Entries, law: Law, rule: TieBreak, given: Given) -> Report:
    options = one_district_options(entries, given, rule, law.thresholds())
    options |= beside_votes(entries, entries.weights.labels, given)
    colors = read_colors(entries) if given["plot"] else None
    with progress("Apportioning"):
        result = _elect(vote_table(entries), law, options)
        return report_of(result, margins=given["margins"], colors=colors, order=given["order"])


def _elect(votes: Any, law: Law, options: dict[str, Any]) -> Any:
    return elect(
        votes, law.system, **(options | {"exempt": options["exempt"] or None} | law.changes)
    )


def _by_district(files: ElectionFiles, law: Law, rule: TieBreak, given: Given) -> Report:
    entries, parties = files.entries, files.votes.party_labels
    names = ["order", "min_seats", "base_seats", "blank"]
    refuse(given, names, "applies to one list only", "leave it out")
    options = _thresholds(files, law, given) | {"ties": rule.rule, "seed": rule.seed}
    options |= beside_votes(entries, parties, given)
    options["max_seats"] = by_party_or_entry("max_seats", entries, parties, given)
    options |= files.districts(is_blank_chosen=given["districts_blank"] is not None)
    colors = files.by_party(read_colors(entries), "color") if given["plot"] else None
    if given["party_seats"]:
        names = ["threshold", "district_threshold", "weight_by_seats"]
        cause: str = Message("decides the party totals, which ", _PARTY_SEATS, " gives")
        refuse({**given, **options}, names, cause, "leave one out")
        options["party_seats"] = _party_totals(given["party_seats"], files.votes)
    with progress("Apportioning"):
        result = _elect(files.table, law, options)
        if isinstance(result, DistrictApportionment):
            return report_of(result, margins=given["margins"], colors=colors)
    cause = "needs districts that each fill their seats in one step"
    refuse(given, ["margins"], cause, "leave it out")
    return report_of(result, colors=colors)


def _thresholds(files: ElectionFiles, law: Law, given: Given) -> dict[str, Any]:
    """Both thresholds and the exemptions, as keyword arguments."""
    shares, parties = {}, files.votes.party_labels
    for name in ("threshold", "district_threshold"):
        values = OptionValues.read(name, given, files.entries)
        by_party = files.by_party(values.by_row, "threshold")
        shares[name] = values._replace(by_row=by_party).for_each(parties)
    return shares | {"exempt": exempt_names(given, parties, [*shares.values(), *law.thresholds()])}


def _party_totals(texts: Sequence[Any], votes: Votes) -> list[int]:
    """Given party totals: a file with a column of seats, or NAME=N for each party."""
    names: list[Any]
    seats: Sequence[object]
    if isinstance(texts[0], Source):
        found = read_seats(texts[0], ReadOptions())
        for text in found.notes:
            note(text)
        names, seats = list(found.seats), list(found.seats.values())
    elif all("=" in text for text in texts):
        typed = read_entries(Source(typed=tuple(texts)), ReadOptions()).weights
        names, seats = list(typed.labels.keys), typed.exact()
    else:
        raise InputError(fix=Message(_PARTY_SEATS, " takes one file, or NAME=N for each party"))
    totals = [0] * len(votes.parties)
    places = positions(names, votes.party_labels, _PARTY_SEATS)
    for name, (place, *_), count in zip(names, places, seats, strict=True):
        totals[place] = to_whole(count, Message(_PARTY_SEATS, f" {name}"))
    return totals
