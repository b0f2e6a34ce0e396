"""``evencut compare``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from evencut.cli import output, reading, seat_options
from evencut.cli.flags import Flag, Given
from evencut.cli.messages import progress
from evencut.errors import InputError
from evencut.inputs.numbers import to_whole
from evencut.messages import Message, Option
from evencut.reports.seats.comparison import ComparisonReport
from evencut.seats.comparison import compare
from evencut.seats.methods import METHODS, find_method

INPUTS = reading.INPUTS
FLAGS = {
    "Seats and methods": [
        seat_options.SEATS,
        Flag("method", "METHOD", "Compare only these. Repeatable.", list(METHODS), repeats=True),
    ],
    "Bounds": seat_options.BOUNDS,
    "Thresholds": [seat_options.THRESHOLD, seat_options.EXEMPT, seat_options.BLANK],
    "Ties": seat_options.TIES,
    "Output": output.FLAGS,
    "Reading the file": [*reading.FLAGS, reading.SUM],
}


def command(inputs: Sequence[str], given: Given) -> None:
    """Show the seats under the usual methods beside the exact quotas, and how proportional each is.

    Give the votes in a CSV, text, JSON or spreadsheet file, on standard input (-), or as
    arguments: NAME=VOTES or VOTES.

    Examples:
      evencut compare A=5200 B=3100 C=1700 --seats 9
      evencut compare votes.csv --seats 120 --threshold 5% --plot methods.png
      evencut compare votes.csv --seats 120 --method dhondt --method webster -o both.csv
    """
    if given["seats"] is None:
        raise InputError(fix=Message("give the number of seats, as in ", Option("seats", 120)))
    house = to_whole(given["seats"], Option("seats"), 1)
    methods = list(map(find_method, given["method"])) or None
    source = reading.source(inputs)
    destination = output.check_output(given, inputs=[source.path])
    rule = seat_options.tie_break(given)
    entries = seat_options.read_named(source, given)
    options = seat_options.one_district_options(entries, given, rule)
    votes: Any = entries.weights  # already read, which the public types do not offer
    with progress("Comparing"):
        report = ComparisonReport(compare(votes, house, methods, **options))
    seat_options.warn_of_ties(report, rule)
    destination.write(report)
