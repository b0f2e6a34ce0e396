"""``evencut apportion``: its flags, and which of them go together."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from evencut.cli import output, reading, rule_flags, seat_options
from evencut.cli.flags import Flag, Given, is_given, refuse
from evencut.cli.messages import progress
from evencut.errors import InputError
from evencut.inputs.numbers import to_whole
from evencut.messages import Message, Option
from evencut.reading.source import Source
from evencut.reports.report import Report
from evencut.reports.seats.apportionment import ApportionmentReport
from evencut.seats.apportion import apportion
from evencut.seats.methods import METHODS, Method, find_method
from evencut.seats.ties import TieBreak

_METHODS = f"{', '.join(METHODS)}, or a formula such as 3j+1. The default is sainte-lague."
_DISTRICTS_FILE = [
    Flag("districts_name", "COL", "The districts file's column of districts."),
    Flag("districts_seats", "COL", "The districts file's column of seats."),
    Flag("districts_blank", "COL", "The districts file's column of blank ballots."),
    Flag("districts_sheet", "SHEET", "The districts file's sheet."),
]
_BIPROPORTIONAL = [
    Flag("weight_by_seats", None, "A voter has a vote for each district seat."),
    Flag("round_voters", None, "Round each list's votes over its seats before adding."),
    Flag("strongest_list", None, "Each district's strongest list gets a seat."),
    Flag("party_seats", "FILE", "Given party totals: a file, or NAME=N repeated.", repeats=True),
]
_RULES = [*rule_flags.SYSTEM, *rule_flags.WITHIN_LISTS, *rule_flags.ACROSS_DISTRICTS]

INPUTS = reading.INPUTS
FLAGS = {
    "Electoral system": rule_flags.SYSTEM,
    "Seats and method": [
        seat_options.SEATS,
        Flag("method", "METHOD", _METHODS, list(METHODS)),
        seat_options.FIRST_DIVISOR,
    ],
    "Bounds": seat_options.BOUNDS,
    "Thresholds": [
        seat_options.THRESHOLD,
        Flag("district_threshold", "SHARE", "The share needed in a district.", repeats=True),
        seat_options.EXEMPT,
        seat_options.BLANK,
    ],
    "Alliances and seats already won": rule_flags.WITHIN_LISTS,
    "Ties": seat_options.TIES,
    "Several districts": [
        Flag("districts", "FILE", "The districts' seats, and any blank ballots."),
        Flag("district", "COL", "The votes file's column of districts."),
        *_DISTRICTS_FILE,
    ],
    "Levelling seats, and parties first": rule_flags.ACROSS_DISTRICTS,
    "Biproportional apportionment": [
        Flag("biproportional", None, "Meet party totals as well as the districts'."),
        *_BIPROPORTIONAL,
    ],
    "Output": [
        Flag("margins", None, "Show the votes that would gain or lose a seat."),
        Flag("order", None, "Show the order in which the seats are won, with each quotient."),
        *output.FLAGS,
    ],
    "Reading the file": [*reading.FLAGS, reading.SUM],
}


def command(inputs: Sequence[str], given: Given) -> None:
    """Share out seats in proportion to votes, in one district or in many.

    Give the votes in a CSV, text, JSON or spreadsheet file, on standard input (-), or as
    arguments: NAME=VOTES or VOTES.

    Examples:
      evencut apportion A=5200 B=3100 C=1700 --seats 9 --method dhondt
      evencut apportion votes.csv --seats 120 --threshold 5% --margins --plot house.svg
      evencut apportion states.xlsx --seats 435 --method hill -o seats.csv
      evencut apportion votes.csv --system norway --districts seats.csv
      evencut apportion votes.csv --districts seats.csv --threshold 5% --threshold Union=8%
      evencut apportion votes.csv --districts seats.csv --biproportional --weight-by-seats
    """
    law, default_rule = None, "first"
    if given["districts"] is not None or any(is_given(given, flag.name) for flag in _RULES):
        from evencut.cli.rules import read_law  # a plain list starts sooner without

        law = read_law(given)
        default_rule = law.system.ties if law.system else default_rule
    _refuse_mismatches(given, law and law.system)
    house = None if given["seats"] is None else to_whole(given["seats"], Option("seats"))
    if law is None:
        named = "sainte-lague" if given["method"] is None else given["method"]
        method = find_method(named, given["first_divisor"])
    source = reading.source(inputs)
    read = [source.path, given["districts"], given["system"], *given["party_seats"]]
    destination = output.check_output(given, inputs=read)
    if given["order"] and destination.format == "csv":
        refuse(
            given, ["margins"], "has no place in the CSV of --order", "leave one out, or use JSON"
        )
    rule = seat_options.tie_break(given, default_rule)
    if law is None:
        report = _one_district(source, house, method, rule, given)
    else:
        from evencut.cli.election import run_election

        report = run_election(source, law, rule, given)
    seat_options.warn_of_ties(report, rule)
    destination.write(report)


def _refuse_mismatches(given: Given, system: object) -> None:
    def has(rule: str) -> bool:
        return bool(given[rule] or getattr(system, rule, False))

    if given["districts"] is None:
        names = ["biproportional", *(flag.name for flag in _DISTRICTS_FILE)]
        names += [] if has("parties_first") else ["district_threshold", "district"]
        refuse(given, names, "needs each district's seats", "add --districts FILE, or leave it out")
    else:
        names = ["order", "min_seats", "base_seats"]
        refuse(given, names, "applies to one district only", "leave it out with --districts")
        fix = "give the districts file a column called blank, or pick one with --districts-blank"
        refuse(given, ["blank"], "applies to one district only", fix)
    if has("biproportional"):
        refuse(given, ["margins"], "is not available with --biproportional", "leave it out")
    else:
        names = [flag.name for flag in _BIPROPORTIONAL]
        refuse(given, names, "applies to --biproportional only", "add that, or leave it out")


def _one_district(
    source: Source, house: int | None, method: Method, rule: TieBreak, given: Given
) -> Report:
    if house is None:
        ways = Option("seats", 120), ", or ", Option("districts", "FILE")
        raise InputError(fix=Message("give the number of seats, as in ", *ways))
    entries = seat_options.read_named(source, given)
    options = seat_options.one_district_options(entries, given, rule)
    colors = seat_options.read_colors(entries) if given["plot"] else None
    votes: Any = entries.weights  # already read, which the public types do not offer
    with progress("Apportioning"):
        result = apportion(votes, house, method, **options)
        return ApportionmentReport(result, given["margins"], colors, given["order"])
