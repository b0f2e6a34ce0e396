"""``evencut round``: a column or a table in, and the same out, rounded so that it adds up."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

from evencut.amounts.steps import read_step
from evencut.amounts.sums import round_steps
from evencut.amounts.tables import round_matrix
from evencut.cli import output, reading
from evencut.cli.messages import progress
from evencut.jobs import seat_options
from evencut.jobs.options import Given, refuse
from evencut.jobs.reading import given_number, read
from evencut.reading.amounts import VALUES, AmountTable
from evencut.reading.read import read_amounts
from evencut.reports.parts import RoundedTableReport, RoundingReport
from evencut.reports.report import Report

INPUTS = reading.INPUTS


def command(inputs: Sequence[str], given: Given) -> None:
    """Round a column or a table so that it still adds up.

    Each value goes down or up, and never further. Give a file, standard input (-), or arguments:
    NAME=VALUE or VALUE. For a table, give the range of its columns with --value; its row sums,
    column sums and total then go down or up too.

    Examples:
      evencut round 33.34 33.33 33.33
      evencut round shares.csv --step 0.1 --total 100
      evencut round sales.xlsx --value 2-5 --step 1000 -o rounded.csv
    """
    step = read_step(1 if given["step"] is None else given_number(given, "step"), Decimal)
    total = given_number(given, "total")
    source = reading.source(inputs)
    destination = output.check_output(given, inputs=[source.path])
    rule = seat_options.tie_break(given)
    found = read(read_amounts, source, given, sought=VALUES)
    report: Report
    with progress("Rounding"):
        if isinstance(found, AmountTable):
            refuse(given, ["total"], "applies to one column only", "leave it out for a table")
            rounded = round_matrix(found.matrix, step, rule)
            report = RoundedTableReport(rounded, found.labels, found.is_filled)
        else:
            report = RoundingReport(
                round_steps(found.weights, step, total, rule), total is not None
            )
    seat_options.warn_of_ties(report, rule, "the largest value")
    destination.write(report)
