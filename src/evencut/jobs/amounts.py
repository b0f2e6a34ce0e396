"""Weights or values in, amounts that add up out: a split, and a rounded column or table."""

from __future__ import annotations

from decimal import Decimal

from evencut.amounts.split import AMOUNT, read_amount, split_steps
from evencut.amounts.steps import read_step
from evencut.amounts.sums import round_steps
from evencut.amounts.tables import round_matrix
from evencut.errors import InputError
from evencut.jobs import seat_options
from evencut.jobs.listener import progress
from evencut.jobs.options import Given, Work, refuse
from evencut.jobs.reading import given_number, read
from evencut.jobs.seat_options import OptionValues
from evencut.reading.amounts import VALUES, WEIGHTS, AmountTable
from evencut.reading.number_format import is_amount, typed_number
from evencut.reading.read import read_amounts
from evencut.reading.source import Source
from evencut.reading.votes.entries import Entries
from evencut.reports.parts import RoundedTableReport, RoundingReport, SplitReport
from evencut.reports.report import Report
from evencut.seats.methods import find_method

_BOUNDS = ("min_amount", "max_amount", "min_seats", "max_seats")


def split_job(amount: str, given: Given) -> Work:
    """Check the amount and the options of a split."""
    if not is_amount(amount):
        fix = "give it as in: evencut split 100.00 A=2 B=1"
        raise InputError("the amount must come first, as a number", fix)
    amount = typed_number(amount, given["decimal"], AMOUNT)
    step, total = read_amount(amount, given_number(given, "step"))
    named = "largest-remainder" if given["method"] is None else given["method"]
    method = find_method(named, given["first_divisor"])

    def work(source: Source) -> Report:
        rule = seat_options.tie_break(given)
        entries = read(read_amounts, source, given, sought=WEIGHTS)
        assert isinstance(entries, Entries)
        weights, options = entries.weights, dict[str, object](ties=rule.rule, seed=rule.seed)
        for name in _BOUNDS:
            options[name] = OptionValues.read(name, given, entries).for_each(weights.labels)
        with progress("Splitting"):
            report = SplitReport(split_steps(weights, step, total, method, options), method.name)
        seat_options.warn_of_ties(report, rule, "the largest weight")
        return report

    return work


def round_job(given: Given) -> Work:
    """Check the options of a rounding."""
    step = read_step(1 if given["step"] is None else given_number(given, "step"), Decimal)
    total = given_number(given, "total")

    def work(source: Source) -> Report:
        rule = seat_options.tie_break(given)
        found = read(read_amounts, source, given, sought=VALUES)
        report: Report
        with progress("Rounding"):
            if isinstance(found, AmountTable):
                refuse(given, ["total"], "applies to one column only", "leave it out for a table")
                rounded = round_matrix(found.matrix, step, rule)
                report = RoundedTableReport(rounded, found.labels, found.is_filled)
            else:
                parts = round_steps(found.weights, step, total, rule)
                report = RoundingReport(parts, was_given=total is not None)
        seat_options.warn_of_ties(report, rule, "the largest value")
        return report

    return work
