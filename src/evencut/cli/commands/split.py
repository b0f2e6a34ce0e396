"""``evencut split``: an amount and weights in, parts that add up out."""

from __future__ import annotations

from collections.abc import Sequence

from evencut.amounts.split import AMOUNT, read_amount, split_steps
from evencut.cli import output, reading
from evencut.cli.messages import progress
from evencut.errors import InputError
from evencut.jobs import seat_options
from evencut.jobs.options import Given
from evencut.jobs.reading import given_number, read
from evencut.reading.amounts import WEIGHTS
from evencut.reading.number_format import is_number, typed_number
from evencut.reading.read import read_amounts
from evencut.reading.votes.entries import Entries
from evencut.reports.parts import SplitReport
from evencut.seats.methods import find_method

INPUTS = "AMOUNT [FILE | - | WEIGHT...]"


def command(inputs: Sequence[str], given: Given) -> None:
    """Split an amount by weights, into parts that add up to it exactly.

    Give the weights in a CSV, text, JSON or spreadsheet file, on standard input (-), or as
    arguments: NAME=WEIGHT or WEIGHT. Write the amount as 100.00 to split it into cents.

    Examples:
      evencut split 100.00 Ann=1 Bo=1 Cy=1
      evencut split 8.05 1 1 1 --step 0.05
      evencut split -1000 Ann=2 Bo=1
      evencut split 250000 teams.csv --value Staff --step 500 --min-amount 10000 -o budget.csv
    """
    if not inputs or not is_number(inputs[0]):
        raise InputError(
            "the amount must come first, as a number", "give it as in: evencut split 100.00 A=2 B=1"
        )
    amount = typed_number(inputs[0], given["decimal"], AMOUNT)
    step, total = read_amount(amount, given_number(given, "step"))
    named = "largest-remainder" if given["method"] is None else given["method"]
    method = find_method(named, given["first_divisor"])
    source = reading.source(inputs[1:])
    destination = output.check_output(given, inputs=[source.path])
    rule = seat_options.tie_break(given)
    entries = read(read_amounts, source, given, sought=WEIGHTS)
    assert isinstance(entries, Entries)
    bounds = {
        name: seat_options.OptionValues.read(name, given, entries).for_each(entries.weights.labels)
        for name in ("min_amount", "max_amount", "min_seats", "max_seats")
    }
    with progress("Splitting"):
        options = bounds | {"ties": rule.rule, "seed": rule.seed}
        report = SplitReport(
            split_steps(entries.weights, step, total, method, options), method.name
        )
    seat_options.warn_of_ties(report, rule, "the largest weight")
    destination.write(report)
