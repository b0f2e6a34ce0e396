"""Lengths in, a cutting plan out."""

from __future__ import annotations

import re

from evencut.errors import InputError
from evencut.inputs.numbers import to_whole
from evencut.jobs.listener import progress
from evencut.jobs.options import Given, Work, check_given
from evencut.jobs.reading import read
from evencut.messages import Example, Message
from evencut.reading.number_format import COMMA, parse_mark
from evencut.reading.read import read_lengths
from evencut.reading.source import Source
from evencut.reports.cutting import CuttingReport
from evencut.reports.report import Report
from evencut.sticks.plan import KERF, LENGTH, STEP, TRIM, UNIT, K, plan
from evencut.sticks.stock import as_stock
from evencut.sticks.units import to_unit


def cut_job(given: Given) -> Work:
    """Check the options of a cutting plan."""
    if given["length"] is None and given["k"] is None:
        ways = Example("k", 9), ", or their ", LENGTH
        raise InputError(fix=Message("give the number of pieces, as in ", *ways))
    check_given("cut", given)
    count = None if given["k"] is None else to_whole(given["k"], K, 1)
    unit = None if given["unit"] is None else to_unit(given["unit"], UNIT)
    options = {
        option: _with_point(given[option.name], given["decimal"])
        for option in (LENGTH, KERF, TRIM, STEP)
        if given[option.name] is not None
    }

    def work(source: Source) -> Report:
        lengths = read(read_lengths, source, given)
        with progress("Cutting"):
            result = plan(as_stock(lengths), count, options, unit, given["fewest_sticks"])
        return CuttingReport(result, "steps" if given.get("plot_steps") else "plan")

    return work


def _with_point(text: str, decimal: str | None) -> str:
    """An option such as ``2,5mm`` with a decimal point, unless the comma may part thousands."""
    if parse_mark(decimal) != COMMA and re.search(r"[1-9]\d*,\d{3}(?!\d)", text):
        return text
    return re.sub(r"(?<=\d),(?=\d)", ".", text)
