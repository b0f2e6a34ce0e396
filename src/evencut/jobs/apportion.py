"""Votes in, seats out: which options go together, and which kind of election they ask for."""

from __future__ import annotations

from typing import Any

from evencut.errors import InputError
from evencut.inputs.numbers import to_whole
from evencut.jobs import seat_options
from evencut.jobs.listener import progress
from evencut.jobs.options import Given, Work, is_given, refuse
from evencut.messages import Example, Message, Option
from evencut.reading.source import Source
from evencut.reports.report import Report
from evencut.reports.seats.apportionment import ApportionmentReport
from evencut.seats.apportion import apportion
from evencut.seats.methods import Method, find_method
from evencut.seats.ties import TieBreak

OF_A_LAW = (
    *("districts", "system", "without", "alliances", "suballiances", "alliance_limit", "won"),
    *("overhang", "exempt_if_won", "majority_clause", "levelling", "levelling_seats"),
    *("open_districts", "return_excess", "parties_first"),
)
_OF_THE_DISTRICTS_FILE = ("districts_name", "districts_seats", "districts_blank", "districts_sheet")
_OF_BIPROPORTIONAL = ("weight_by_seats", "round_voters", "strongest_list", "party_seats")
_BIPROPORTIONAL = Option("biproportional")


def apportion_job(given: Given) -> Work:
    """Check the options of an apportionment."""
    law, default_rule = None, "first"
    if any(is_given(given, name) for name in OF_A_LAW):
        from evencut.jobs.rules import read_law  # a plain list starts sooner without

        law = read_law(given)
        default_rule = law.system.ties if law.system else default_rule
    _refuse_mismatches(given, law and law.system)
    house = None if given["seats"] is None else to_whole(given["seats"], Option("seats"))
    if law is None:
        named = "sainte-lague" if given["method"] is None else given["method"]
        method = find_method(named, given["first_divisor"])

    def work(source: Source) -> Report:
        rule = seat_options.tie_break(given, default_rule)
        if law is None:
            report = _one_district(source, house, method, rule, given)
        else:
            from evencut.jobs.election import run_election

            report = run_election(source, law, rule, given)
        seat_options.warn_of_ties(report, rule)
        return report

    return work


def _refuse_mismatches(given: Given, system: object) -> None:
    def has(rule: str) -> bool:
        return bool(given[rule] or getattr(system, rule, False))

    if given["districts"] is None:
        names = ["biproportional", *_OF_THE_DISTRICTS_FILE]
        names += [] if has("parties_first") else ["district_threshold", "district"]
        fix = Message("add ", Example("districts", "FILE"), ", or leave it out")
        refuse(given, names, "needs each district's seats", fix)
    else:
        cause = "applies to one district only"
        fix = Message("leave it out with ", Option("districts"))
        refuse(given, ["order", "min_seats", "base_seats"], cause, fix)
        own = "give the districts file a column called blank, or pick one with "
        refuse(given, ["blank"], cause, Message(own, Option("districts_blank")))
    if has("biproportional"):
        cause = Message("is not available with ", _BIPROPORTIONAL)
        refuse(given, ["margins"], cause, "leave it out")
    else:
        cause = Message("applies to ", _BIPROPORTIONAL, " only")
        refuse(given, _OF_BIPROPORTIONAL, cause, "add that, or leave it out")


def _one_district(
    source: Source, house: int | None, method: Method, rule: TieBreak, given: Given
) -> Report:
    if house is None:
        ways = Example("seats", 120), ", or ", Example("districts", "FILE")
        raise InputError(fix=Message("give the number of seats, as in ", *ways))
    entries = seat_options.read_named(source, given)
    options = seat_options.one_district_options(entries, given, rule)
    colors = seat_options.read_colors(entries) if given["plot"] else None
    votes: Any = entries.weights  # already read, which the public types do not offer
    with progress("Apportioning"):
        result = apportion(votes, house, method, **options)
        return ApportionmentReport(result, given["margins"], colors, given["order"])
