"""``evencut cake``: a table of valuations in, an envy-free division out."""

from __future__ import annotations

import sys
from typing import Annotated, Any

import typer

from evencut.cake import divide
from evencut.cli import reading
from evencut.cli.messages import note, progress
from evencut.cli.output import FormatOption, OutputOption, PlotOption, check_output
from evencut.errors import InputError
from evencut.inputs.weights import as_weights
from evencut.messages import Message, Option, reword
from evencut.reading.read import Reading, read_matrix
from evencut.reports.cake.division import DivisionReport
from evencut.text import quote

_DISCONNECTED = Option("disconnected")


def command(
    path: Annotated[
        str | None,
        typer.Argument(metavar="FILE", help="The table, or - for standard input."),
    ] = None,
    disconnected: Annotated[
        bool,
        typer.Option("--disconnected", help="Allow shares in several parts, for a fuller share."),
    ] = False,
    epsilon: Annotated[
        str | None,
        typer.Option(
            "--epsilon",
            metavar="X",
            help="With --disconnected, each of n > 4 people gets at least (1 - X)/n. Default: 0.1.",
        ),
    ] = None,
    name: reading.Name = None,
    value: reading.Value = None,
    where: reading.Where = None,
    sheet: reading.Sheet = None,
    encoding: reading.Encoding = None,
    decimal: reading.DecimalMark = None,
    header: reading.Header = None,
    separator: reading.Separator = None,
    keep_totals: reading.KeepTotals = False,
    format: FormatOption = None,
    file: OutputOption = None,
    plot: PlotOption = None,
) -> None:
    """Divide something so that nobody envies another's share.

    FILE has a row for each person and a column for each stretch, in order: days in a house, hours
    on an instrument, metres of shore. A cell says what that stretch is worth to that person, on
    any scale. Part of the whole is usually left over, by design.

    Examples:
      evencut cake examples/holiday-house.csv
      evencut cake examples/holiday-house.csv --disconnected --plot shares.png
      evencut cake bookings.xlsx --disconnected --epsilon 0.05 -o shares.csv
    """
    if epsilon is not None and not disconnected:
        raise InputError(
            "is only for shares in several parts",
            Message("add ", _DISCONNECTED),
            place=Option("epsilon"),
        )
    if path is None and (sys.stdin is None or sys.stdin.isatty()):
        raise InputError("there is nothing to read", "give a table's file, or - for standard input")
    source = reading.file_source(path or "-")
    output = check_output(format, file, plot, inputs=[path])
    how = Reading(
        name=name,
        value=value,
        where=where or (),
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
        header=header,
        separator=separator,
        keep_totals=keep_totals,
    )
    with progress("Reading"):
        matrix = read_matrix(source, how)
    for remark in matrix.notes:
        note(remark)
    labels = matrix.labels or [f"stretch {i}" for i in range(1, len(matrix.rows[0]) + 1)]
    valuations: dict[str, Any] = {}  # Weights, since headings may repeat
    for person, row in zip(matrix.names, matrix.rows, strict=True):
        if not any(row):
            raise InputError(
                "values nothing", "give a value above zero, or remove the row", place=quote(person)
            )
        valuations[person] = as_weights(row, quote(person), labels)
    with progress("Dividing") as report:
        division = divide(valuations, connected=not disconnected, epsilon=epsilon, progress=report)
    output.write(_ReportWithFlag(division))


class _ReportWithFlag(DivisionReport):
    """Words Python's ``connected=False`` as the flag that stands for it."""

    def notes(self) -> list[str]:
        return [reword(text, lambda _: _DISCONNECTED) for text in super().notes()]
