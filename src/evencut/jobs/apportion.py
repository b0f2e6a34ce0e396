"""Votes in, seats out: how the options for an election become the arguments of its route."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from evencut.elections.by_cell import ByEntry
from evencut.elections.overrides import for_one_list, law_of
from evencut.elections.plan import RULES, Law
from evencut.elections.route import count_election, read_plan
from evencut.elections.system import System
from evencut.elections.votes import read_given_votes
from evencut.errors import InputError, bad_value
from evencut.inputs.labels import Labels, positions, spelling
from evencut.inputs.numbers import to_whole
from evencut.jobs import seat_options
from evencut.jobs.listener import note, progress
from evencut.jobs.options import SWITCHABLE, Given, Work, present_in, refuse
from evencut.jobs.seat_options import OptionValues, read_colors
from evencut.messages import Example, Message, Option
from evencut.options import options_of
from evencut.reading.results import vote_table
from evencut.reading.source import ReadOptions, Source
from evencut.reading.votes.entries import Entries
from evencut.reading.votes.shape import read_entries
from evencut.reports.report import Report, report_of
from evencut.seats.methods import find_method

if TYPE_CHECKING:
    from evencut.jobs.election_files import ElectionFiles

_OPTIONS = options_of("apportion")
_PARTY_SEATS = Option("party_seats")


def apportion_job(given: Given) -> Work:
    """Check the options of an apportionment."""
    system = None if given["system"] is None else named_system(given["system"])
    rules = _rules_without_file(given)
    law = law_of(system, rules)
    is_either = "parties_first" in law.options and given["districts"] is None
    if not is_either:  # or only the file will show whether there are districts
        _check(law, given, by_district=given["districts"] is not None)
    find_method(law.options.get("method", "sainte-lague"), law.options.get("first_divisor"))

    def work(source: Source) -> Report:
        rule = seat_options.tie_break(given, system.ties if system else "first")
        found = _read(source, given, is_either)
        if is_either:
            _check(law, given, by_district=not isinstance(found, Entries))
        shown = {"margins": given["margins"]}
        if isinstance(found, Entries):
            table, options = vote_table(found), _for_one_list(found, given, law)
            shown |= {
                "order": given["order"],
                "colors": read_colors(found) if given["plot"] else None,
            }
        else:
            table, options = found.table, _for_districts(found, given, law)
            shown["colors"] = (
                found.by_party(read_colors(found.entries), "color") if given["plot"] else None
            )
        with progress("Apportioning"):
            given_votes = read_given_votes(table, given["districts"] is not None)
            options |= rules | {"ties": rule.rule, "seed": rule.seed}
            plan = read_plan(given_votes, law_of(system, options, given_votes), are_votes=False)
            report = report_of(count_election(plan), **shown)
        seat_options.warn_of_ties(report, rule)
        return report

    return work


def named_system(named: str | Source) -> System:
    """A known system, or the one in a file."""
    if isinstance(named, str):
        from evencut.elections.known_systems import find_system

        return find_system(named)
    from evencut.reading.systems import read_system

    return read_system(named)


def _rules_without_file(given: Given) -> dict[str, Any]:
    """Every rule that takes one value, and those that are switched off."""
    rules = {
        name: given[name]
        for name in present_in(given)
        if name in RULES and _OPTIONS[name].kind.field != "lines"
    }
    for text in given["without"]:
        if (rule := text.lower().replace("_", "-")) not in SWITCHABLE:
            fix = f"give one of {', '.join(SWITCHABLE)}"
            raise bad_value(Option("without"), text, fix, SWITCHABLE)
        name = rule.replace("-", "_")
        if name in given:
            cause = Message("is given, and so is ", Example("without", rule))
            refuse(given, [name], cause, "leave one out")
        rules[name] = False
    return rules


def _check(law: Law, given: Given, *, by_district: bool) -> None:
    """Refuse what does not go together. A column of the file may yet give the seats won."""
    present = set(present_in(given))
    if given["districts"] is not None:
        present.add("district_seats")
    if not by_district:
        law = for_one_list(law)
        present.discard("parties_first")
    law.check({**RULES, **_OPTIONS}, also=present, unknown=["won"])
    if "seats" in law.options or given["districts"] is None:
        law.seats()


def _read(source: Source, given: Given, is_either: bool) -> Entries | ElectionFiles:
    if given["districts"] is None and not is_either:
        return seat_options.read_named(source, given)
    from evencut.jobs.election_files import read_files, read_without_seats

    return read_without_seats(source, given) if is_either else read_files(source, given)


def _for_one_list(entries: Entries, given: Given, law: Law) -> dict[str, Any]:
    """The options that name parties or columns."""
    options = seat_options.one_list_options(entries, given, _thresholds_of(law.system))
    return options | _beside_votes(entries, entries.weights.labels, given)


def _thresholds_of(system: System | None) -> list[object]:
    return [system.threshold, system.district_threshold] if system else []


def _for_districts(files: ElectionFiles, given: Given, law: Law) -> dict[str, Any]:
    """The same with districts, and what their file has."""
    entries, parties = files.entries, files.votes.party_labels
    options: dict[str, Any] = {}
    for name in ("threshold", "district_threshold"):
        values = OptionValues.read(name, given, entries)
        by_party = files.by_party(values.by_row, "threshold")
        options[name] = values._replace(by_row=by_party).for_each(parties)
    thresholds = [*options.values(), *_thresholds_of(law.system)]
    options["exempt"] = seat_options.exempt_names(given, parties, thresholds)
    options["max_seats"] = _by_party_or_entry("max_seats", entries, parties, given)
    if given["party_seats"]:
        options["party_seats"] = _party_totals(given["party_seats"], parties)
    options |= files.districts(is_blank_chosen=given["districts_blank"] is not None)
    return options | _beside_votes(entries, parties, given)


def _beside_votes(entries: Entries, parties: Labels, given: Given) -> dict[str, Any]:
    """The alliances and the seats won that the flags give."""
    found = {n: _allied(n, given[n], entries, parties) for n in ("alliances", "suballiances")}
    return found | {"won": _by_party_or_entry("won", entries, parties, given)}


def _by_party_or_entry(name: str, entries: Entries, parties: Labels, given: Given) -> object:
    """An option's numbers for each party, or from a column for each row; None without it."""
    if not given[name]:
        return None
    values = OptionValues.read(name, given, entries)
    if values.by_row is None or not entries.districts:
        return values.for_each(parties)
    if name == "won" and values.by_name:
        cause = "names a party, but the file has its seats by district"
        raise InputError(cause, "change them in the file", place=Option(name))
    each: Any = values.for_each(entries.weights.labels)
    return ByEntry(each)


def _allied(name: str, texts: Sequence[str], entries: Entries, parties: Labels) -> object:
    if not texts:
        return None
    groups = [_members(text, parties) for text in texts]
    if all(len(group) > 1 for group in groups):
        return groups
    if len(texts) > 1 or spelling(texts[0]) in map(spelling, parties.keys):
        pair = Example(name, "A+B")
        fix = Message("join the lists of each with +, as in ", pair, ", or give one heading")
        raise InputError("has a list without a partner", fix, place=Option(name))
    return ByEntry(entries.texts(texts[0], name))


def _members(text: str, parties: Labels) -> list[str]:
    """The names between the signs. A name may have such a sign itself, as +Europa has."""
    known, parts, members = set(map(spelling, parties.keys)), text.split("+"), []
    while parts:
        names = ("+".join(parts[:size]).strip() for size in range(len(parts), 0, -1))
        name = next((name for name in names if spelling(name) in known), parts[0].strip())
        members.append(name)
        parts = parts[name.count("+") + 1 :]
    return members


def _party_totals(texts: Sequence[Any], parties: Labels) -> list[int]:
    """Given party totals: a file with a column of seats, or NAME=N for each party."""
    names: list[Any]
    seats: Sequence[object]
    if isinstance(texts[0], Source):
        from evencut.jobs.election_files import read_seats

        found = read_seats(texts[0], ReadOptions())
        for text in found.notes:
            note(text)
        names, seats = list(found.seats), list(found.seats.values())
    elif all("=" in text for text in texts):
        typed = read_entries(Source(typed=tuple(texts)), ReadOptions()).weights
        names, seats = list(typed.labels.keys), typed.exact()
    else:
        raise InputError(fix=Message(_PARTY_SEATS, " takes one file, or NAME=N for each party"))
    totals = [0] * parties.size
    places = positions(names, parties, _PARTY_SEATS)
    for name, (place, *_), count in zip(names, places, seats, strict=True):
        totals[place] = to_whole(count, Message(_PARTY_SEATS, f" {name}"))
    return totals
