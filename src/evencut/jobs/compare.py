"""One list of votes in, its seats under several methods out."""

from __future__ import annotations

from typing import Any

from evencut.errors import InputError
from evencut.inputs.numbers import to_whole
from evencut.jobs import seat_options
from evencut.jobs.listener import progress
from evencut.jobs.options import Given, Work
from evencut.messages import Example, Message, Option
from evencut.reading.source import Source
from evencut.reports.comparison import ComparisonReport
from evencut.reports.report import Report
from evencut.seats.comparison import compare
from evencut.seats.methods import find_method


def compare_job(given: Given) -> Work:
    """Check the options of a comparison."""
    if given["seats"] is None:
        raise InputError(fix=Message("give the number of seats, as in ", Example("seats", 120)))
    house = to_whole(given["seats"], Option("seats"), 1)
    methods = list(map(find_method, given["method"] or ())) or None

    def work(source: Source) -> Report:
        rule = seat_options.tie_break(given)
        entries = seat_options.read_named(source, given)
        options = seat_options.one_list_options(entries, given)
        votes: Any = entries.weights  # already read, which the public types do not offer
        with progress("Comparing"):
            report = ComparisonReport(
                compare(votes, house, methods, **options, ties=rule.rule, seed=rule.seed)
            )
        seat_options.warn_of_ties(report, rule)
        return report

    return work
