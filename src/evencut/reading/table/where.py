"""Keep the rows that the option ``where`` asks for."""

from __future__ import annotations

import re

import numpy as np

from evencut.errors import InputError
from evencut.reading.table.headings import column_spelling
from evencut.reading.table.input_table import InputTable, Mask
from evencut.reading.table.lookup import find_column
from evencut.text import listing, plural, quote


def apply_where(table: InputTable) -> set[int]:
    """Keep the rows that ``--where`` asks for; return the columns that are now all alike."""
    wanted: dict[tuple[int, bool], list[str]] = {}
    for condition in table.options.where:
        heading, equals, text = condition.partition("=")
        if not equals or not heading.removesuffix("!").strip():
            raise InputError(f"--where is {quote(condition)}: give COLUMN=VALUE or COLUMN!=VALUE")
        column = find_column(table, heading.removesuffix("!"), "--where")
        wanted.setdefault((column, not heading.endswith("!")), []).append(text.strip())
    if not wanted:
        return set()
    mask = np.ones(len(table), bool)
    for (column, is_equal), texts in wanted.items():
        holds = [_rows_holding(table, column, text, is_equal) for text in texts]
        mask &= np.any(holds, axis=0) == is_equal
    kept = int(mask.sum())
    if not kept:
        raise InputError(f"{table.label}: no row meets every --where; leave one out")
    table.notes.append(
        f"{table.label}: --where kept {plural(kept, 'row')} and left out {len(table) - kept:,}"
    )
    table.is_filtered = kept < len(table)
    table.keep(mask)
    return {column for (column, is_equal), texts in wanted.items() if is_equal and len(texts) == 1}


def _rows_holding(table: InputTable, column: int, text: str, is_equal: bool) -> Mask:
    """The rows with this text; failing that, with it in another case or as the same code."""
    holds = table.rows_named(column, table.name_of(text))
    if holds.any():
        return holds
    cells, codes = table.distinct(column)
    for key in (lambda cell: table.name_of(cell).casefold(), _without_zeros):
        sought = key(text)
        alike = np.array([key(cell) == sought for cell in cells])
        if alike.any():
            return alike.take(codes)
    fault = (
        f"{table.label}: no row has {quote(text)} in column {column_spelling(table, column)}, "
        f"which holds {listing([quote(cell) for cell in cells[:1000]], 12)}"
    )
    if is_equal:
        raise InputError(f"{fault}; give one of those to --where")
    table.notes.append(fault)
    return holds


def _without_zeros(cell: str) -> str:
    """``1``, ``01`` and ``1.0`` are the same code."""
    match = re.fullmatch(r"0*(0|[1-9]\d*)(?:\.0)?", cell)
    return match[1] if match else cell
