"""What each stretch of a cake is worth to each person."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.weights import Weights
from evencut.messages import Message, Option
from evencut.reading.checks import check_filled, check_unique, note_values_in_names
from evencut.reading.columns import columns_headed, find_column, find_columns, used_columns
from evencut.reading.load import load_table
from evencut.reading.number_format import is_number
from evencut.reading.source import ReadOptions, Source
from evencut.reading.table import InputTable
from evencut.reading.where import apply_where
from evencut.reading.wide import WideNumbers, read_wide_numbers, without_roles
from evencut.text import plural, quote


class People(NamedTuple):
    """Each person's values, under headings that may repeat."""

    rows: dict[str, Weights]
    notes: list[str]


def read_people(source: Source, options: ReadOptions) -> People:
    """A row for each person and a column for each stretch; no cell may be empty."""
    table = load_table(source, options, is_number, wide=True)
    name, columns = _choose_columns(table)
    table.mark(name=[name])
    wide = read_wide_numbers(table, name, columns)
    names = [str(n + 1) for n in range(len(table))]
    if name is not None:
        check_filled(table, name, "a name")
        names = list(table.names(name))
        check_unique(table, enumerate(names), name, wide.columns, may_add=False)
    note_values_in_names(table, names)
    _check_cells(table, wide)
    unheaded = "" if table.headings else "stretch "
    labels = tuple(label or f"{unheaded}{n}" for n, label in enumerate(wide.labels, 1))
    rows = {}
    for person, values in zip(names, wide.values, strict=True):
        if not values.any():
            fix = "give a value above zero, or remove the row"
            raise InputError("values nothing", fix, place=quote(person))
        rows[person] = Weights(np.ascontiguousarray(values), labels, quote(person))
    return People(rows, table.notes)


def _choose_columns(table: InputTable) -> tuple[int | None, list[int]]:
    """The column of the names, if there is one, and those of the stretches."""
    options, fixed = table.options, apply_where(table)
    used = [j for j in used_columns(table) if j not in fixed]
    if options.name is not None:
        name: int | None = find_column(table, options.name, "name")
    else:
        named = columns_headed(table, vocabulary.NAMES | vocabulary.THINGS | vocabulary.IDS)
        texts = [j for j in used if j not in table.value_columns]
        name = next(iter([j for j in named if j in texts] or _beside(named, texts)), None)
        if name is None and table.headings and used and not table.heading(used[0]):
            name = used[0]
    if options.value is not None:
        columns = find_columns(table, options.value, "value")
    else:
        asides = set(columns_headed(table, vocabulary.ASIDES)) - table.value_columns
        columns = without_roles(table, [j for j in used if j not in {name, *asides}])
    if not columns or name in columns:
        raise InputError(
            "needs columns of numbers beside the names",
            Message("choose them with ", Option("value")),
            place=table.label,
        )
    return (name if name is not None and table.is_filled(name) else None), columns


def _beside(numbered: list[int], texts: list[int]) -> list[int]:
    """Words right after a column of numbers, such as `No`, name the people better than it does."""
    return [j + 1 for j in numbered if j + 1 in texts] or numbered or texts


def _check_cells(table: InputTable, wide: WideNumbers) -> None:
    if not wide.is_filled.all():
        i, n = np.argwhere(~wide.is_filled)[0].tolist()
        raise InputError(
            f"is empty, so the row has {plural(int(wide.is_filled[i].sum()), 'value')} "
            f"for {len(wide.columns)} columns",
            "give every row the same length, with 0 for what is worth nothing",
            place=table.place(i, wide.columns[n]),
        )
