"""``evencut cut``."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from itertools import pairwise

from evencut.cli import output, reading
from evencut.cli.messages import note
from evencut.errors import InputError
from evencut.jobs.cut import cut_job
from evencut.jobs.options import Given
from evencut.sticks.tape import parse_stock
from evencut.sticks.units import SPELLINGS
from evencut.text import quote

_TIMES = ("x", "×", "@")


INPUTS = reading.INPUTS


def command(inputs: Sequence[str], given: Given) -> None:
    r"""Cut sticks into K equal pieces, as long as possible.

    Give the lengths, with or without units, as arguments, in a CSV, text, JSON or spreadsheet
    file, or on standard input (-).

    Examples:
      evencut cut 8 7 6 -k 9
      evencut cut 3x2.4m 180cm -k 10 --kerf 3mm --trim 10mm --step 1mm
      evencut cut "8' 3 1/2\"" 2x6ft -k 7 --kerf 1/8in --unit in
      evencut cut boards.csv -k 12 --plot plan.pdf
      evencut cut 10x2400 --length 700 -k 4 --fewest-sticks
      evencut cut boards.xlsx --length 450mm -o plan.csv
    """
    work = cut_job(given)
    source = reading.source(_rejoined(inputs))
    destination = output.check_output(given, inputs=[source.path])
    _note_split_lengths(source.typed)
    destination.write(work(source))


def _rejoined(words: Sequence[str]) -> list[str]:
    """The arguments, with a length such as ``3 x 240 cm`` put together again."""
    joined: list[str] = []
    for previous, word in pairwise(["", *words]):
        if joined and (word.lower() in {*SPELLINGS, *_TIMES} or previous.lower() in _TIMES):
            joined[-1] += " " + word
        else:
            joined.append(word)
    return joined


def _note_split_lengths(typed: Sequence[str]) -> None:
    """Without quotes, ``8ft 3in`` is two sticks, which may not be what was meant."""
    for first, second in pairwise(typed):
        with contextlib.suppress(InputError):
            parse_stock(f"{first} {second}")
            note(f"{quote(first)} and {quote(second)} are two sticks; for one, put both in quotes")
            return
