"""What each stretch of a cake is worth to each person."""

from __future__ import annotations

from typing import NamedTuple

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.numbers import Exact
from evencut.messages import Message, Option
from evencut.reading.detect.number_format import is_number
from evencut.reading.load import load_table
from evencut.reading.source import ReadOptions, Source
from evencut.reading.table.headings import columns_headed, used_columns
from evencut.reading.table.lookup import find_column, find_columns
from evencut.reading.table.where import apply_where
from evencut.reading.table.wide import read_wide_numbers


class ValuationTable(NamedTuple):
    """A row of numbers for each name."""

    names: list[str]
    labels: list[str] | None
    rows: list[list[Exact]]
    notes: list[str]


def read_valuations(source: Source, options: ReadOptions) -> ValuationTable:
    """A row for each person and a column for each stretch; no cell may be empty."""
    table = load_table(source, options, is_number, wide=True)
    fixed = apply_where(table)
    used = [j for j in used_columns(table) if j not in fixed]
    if options.name is not None:
        name: int | None = find_column(table, options.name, "name")
    else:
        named = columns_headed(table, vocabulary.NAMES | vocabulary.THINGS | vocabulary.IDS)
        texts = [j for j in used if j not in table.value_columns]
        name = next(iter([j for j in named if j in texts] or named or texts), None)
        if name is None and table.headings and used and not table.heading(used[0]):
            name = used[0]
    if options.value is not None:
        columns = find_columns(table, options.value, "value")
    else:
        asides = [
            j for j in columns_headed(table, vocabulary.ASIDES) if j not in table.value_columns
        ]
        columns = [j for j in used if j != name and j not in asides]
    if not columns or name in columns:
        raise InputError(
            "needs columns of numbers beside the names",
            Message("choose them with ", Option("value")),
            place=table.label,
        )
    if name is not None and not any(table.cells(name)):
        name = None
    columns, rows = read_wide_numbers(table, name, columns, empty_allowed=False)
    names = [str(n + 1) for n in range(len(rows))] if name is None else list(table.names(name))
    labels = [label or str(n) for n, label in enumerate(table.labels(columns), 1)]
    full = [[number or 0 for number in row] for row in rows]
    return ValuationTable(names, labels if table.headings else None, full, table.notes)
