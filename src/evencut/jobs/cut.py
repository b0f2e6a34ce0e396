"""Lengths in, a cutting plan out."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Sequence
from itertools import pairwise

from evencut.errors import InputError
from evencut.inputs.numbers import to_whole
from evencut.jobs.listener import note, progress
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
from evencut.sticks.tape import parse_stock
from evencut.sticks.units import SPELLINGS, to_unit
from evencut.text import quote

_TIMES = ("x", "×", "@", "of")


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


def rejoined_lengths(words: Sequence[str]) -> list[str]:
    """The arguments, with a length such as ``3 x 240 cm`` put together again."""
    joined: list[str] = []
    for previous, word in pairwise(["", *words]):
        if joined and (word.lower() in {*SPELLINGS, *_TIMES} or previous.lower() in _TIMES):
            joined[-1] += " " + word
        else:
            joined.append(word)
    return joined


def note_split_lengths(typed: Sequence[str]) -> None:
    """Without quotes, ``8ft 3in`` is two sticks, which may not be what was meant."""
    for first, second in pairwise(typed):
        with contextlib.suppress(InputError):
            parse_stock(f"{first} {second}")
            note(f"{quote(first)} and {quote(second)} are two sticks; for one, put both in quotes")
            return
