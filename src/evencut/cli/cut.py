"""``evencut cut``."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any

import typer

from evencut.cli import reading
from evencut.cli.messages import note, progress
from evencut.cli.output import FormatOption, OutputOption, PlotOption, check_output
from evencut.errors import InputError
from evencut.inputs.numbers import to_whole
from evencut.messages import Message, Option
from evencut.reading.figures import COMMA, parse_mark
from evencut.reading.read import Reading, read_lengths
from evencut.reading.stock import to_stock
from evencut.reports.choose import report_of
from evencut.sticks.plan import KERF, LENGTH, STEP, TRIM, UNIT, K, plan
from evencut.sticks.tape import parse_stock
from evencut.sticks.units import MILLIMETRES, SPELLINGS, to_unit
from evencut.text import quote

_TIMES = ("x", "×", "@")


def _length(flag: str, text: str) -> Any:
    return typer.Option(flag, metavar="LENGTH", help=text)


def command(
    inputs: reading.Inputs = None,
    k: Annotated[
        str | None, typer.Option("-k", "--pieces", metavar="K", help="How many pieces to cut.")
    ] = None,
    length: Annotated[
        str | None, _length("--length", "Cut all the pieces of this length that fit.")
    ] = None,
    kerf: Annotated[str | None, _length("--kerf", "What the saw takes at each cut.")] = None,
    trim: Annotated[str | None, _length("--trim", "Cut this off each end of each stick.")] = None,
    step: Annotated[
        str | None, _length("--step", "Round the length down to a multiple of this.")
    ] = None,
    unit: Annotated[
        str | None,
        typer.Option(
            "--unit",
            metavar="UNIT",
            help=f"Answer in {', '.join(MILLIMETRES)}.",
            autocompletion=lambda: list(MILLIMETRES),
        ),
    ] = None,
    format: FormatOption = None,
    file: OutputOption = None,
    plot: PlotOption = None,
    steps: Annotated[
        bool, typer.Option("--plot-steps", help="Make --plot draw the step function m(l).")
    ] = False,
    name: reading.Name = None,
    value: reading.Value = None,
    quantity: reading.Quantity = None,
    where: reading.Where = None,
    sheet: reading.Sheet = None,
    encoding: reading.Encoding = None,
    decimal: reading.DecimalMark = None,
    header: reading.Header = None,
    separator: reading.Separator = None,
    keep_totals: reading.KeepTotals = False,
) -> None:
    r"""Cut sticks into K equal pieces, as long as possible.

    Give the lengths as arguments, in a file or on standard input, with or without units.

    Examples:
      evencut cut 8 7 6 -k 9
      evencut cut 3x2.4m 180cm -k 10 --kerf 3mm --trim 10mm --step 1mm
      evencut cut "8' 3 1/2\"" 2x6ft -k 7 --kerf 1/8in --unit in
      evencut cut boards.csv -k 12 --plot plan.pdf
      evencut cut boards.xlsx --length 450mm -o plan.csv
    """
    if k is None and length is None:
        raise InputError(
            fix=Message("give the number of pieces, as in ", Option("k", 9), ", or their ", LENGTH)
        )
    if length is not None and step is not None:
        raise InputError(
            "rounds a length that evencut finds",
            Message("leave it out with ", LENGTH),
            place=STEP,
            option=STEP.name,
        )
    if steps and plot is None:
        raise InputError(
            "needs a file to draw in",
            Message("add ", Option("plot", "steps.svg")),
            place=Option("plot_steps"),
        )
    count = None if k is None else to_whole(k, K, 1)
    answer_unit = None if unit is None else to_unit(unit, UNIT)
    given = {LENGTH: length, KERF: kerf, TRIM: trim, STEP: step}
    options = {key: _with_point(text, decimal) for key, text in given.items() if text is not None}
    source = reading.source(_rejoined(inputs or []))
    output = check_output(format, file, plot, inputs=[source.path])
    how = Reading(
        name=name,
        value=value,
        quantity=quantity,
        where=where or (),
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
        header=header,
        separator=separator,
        keep_totals=keep_totals,
    )
    _note_split_lengths(source.typed)
    with progress("Reading"):
        lengths = read_lengths(source, how)
    for text in lengths.notes:
        note(text)
    with progress("Cutting"):
        result = plan(to_stock(lengths), count, options, answer_unit)
    output.write(report_of(result, kind="steps" if steps else "plan"))


def _with_point(text: str, decimal: str | None) -> str:
    """An option such as ``2,5mm`` with a decimal point, unless the comma may part thousands."""
    if parse_mark(decimal) != COMMA and re.search(r"[1-9]\d*,\d{3}(?!\d)", text):
        return text
    return re.sub(r"(?<=\d),(?=\d)", ".", text)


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
