"""``evencut cake``: a table of valuations in, an envy-free division out."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from evencut.cli import output, reading
from evencut.errors import InputError
from evencut.jobs.cake import cake_job
from evencut.jobs.options import Given
from evencut.text import quote

INPUTS = "[FILE | -]"


def command(inputs: Sequence[str], given: Given) -> None:
    """Divide something so that nobody envies another's share.

    FILE has a row for each person and a column for each stretch, in order: days in a house, hours
    on an instrument, metres of shore. A cell says what that stretch is worth to that person, on
    any scale. Part of the whole is usually left over, by design.

    Examples:
      evencut cake examples/holiday-house.csv
      evencut cake examples/holiday-house.csv --disconnected --plot shares.png
      evencut cake bookings.xlsx --disconnected --epsilon 0.05 -o shares.csv
    """
    work = cake_job(given)
    if len(inputs) > 1:
        raise InputError("is one argument too many", "give one file", place=quote(inputs[1]))
    if not inputs and (sys.stdin is None or sys.stdin.isatty()):
        raise InputError("there is nothing to read", "give a table's file, or - for standard input")
    source = reading.file_source(inputs[0] if inputs else "-")
    output.check_output(given, inputs=inputs).write(work(source))
