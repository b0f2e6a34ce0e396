"""Keep the rows that the option ``where`` asks for."""

from __future__ import annotations

import re
from functools import partial

import numpy as np

from evencut.errors import InputError, bad_value, within
from evencut.messages import Message, Option
from evencut.reading.table.headings import column_spelling
from evencut.reading.table.input_table import InputTable, Mask
from evencut.reading.table.lookup import find_column
from evencut.text import listing, plural, quote


def apply_where(table: InputTable) -> set[int]:
    """Keep the rows that ``where`` asks for; return the columns that are now all alike."""
    # By column and by whether it must be equal: each condition's text, and the condition itself.
    wanted: dict[tuple[int, bool], list[tuple[str, str]]] = {}
    for condition in table.options.where:
        heading, equals, text = condition.partition("=")
        if not equals or not heading.removesuffix("!").strip():
            raise bad_value(Option("where"), condition, "give COLUMN=VALUE or COLUMN!=VALUE")
        column = find_column(table, heading.removesuffix("!"), "where")
        wanted.setdefault((column, not heading.endswith("!")), []).append((text.strip(), condition))
    if not wanted:
        return set()
    is_kept = table.is_kept()
    masks = {key: _rows_meeting(table, *key, texts, is_kept) for key, texts in wanted.items()}
    mask = np.all(list(masks.values()), axis=0)
    kept = int(mask.sum())
    if not kept:
        cause = Message("no row meets every ", Option("where"), " condition")
        raise within(table.label, InputError(cause, "leave one out"))
    counts = f" kept {plural(kept, 'row')} and left out {len(table) - kept:,}"
    table.notes.append(Message(f"{table.label}: ", Option("where"), counts))
    table.is_filtered = kept < len(table)
    whole = table.only(np.ones(len(table), bool))
    for column in (column for column, is_equal in masks if not is_equal):
        others = [mask | True, *(some for key, some in masks.items() if key != (column, False))]
        table.with_names_back[column] = partial(whole.only, np.all(others, axis=0))
    table.keep(mask)
    return {column for (column, is_equal), texts in wanted.items() if is_equal and len(texts) == 1}


def _rows_meeting(
    table: InputTable, column: int, is_equal: bool, conditions: list[tuple[str, str]], is_kept: Mask
) -> Mask:
    """The rows that pass all of one column's conditions of one kind."""
    holding = [_rows_holding(table, column, text, is_equal) for text, _ in conditions]
    meets: Mask = (np.any(holding, 0) == is_equal) | is_kept
    if table.trace and is_equal:
        texts = " or ".join(quote(text) for text, _ in conditions)
        reason = f"does not have {texts} in {table.column_name(column)}"
        table.strike(~meets, reason, is_filtered=True)
    elif table.trace:
        for (text, condition), holds in zip(conditions, holding, strict=True):
            reason = f"has {quote(text)} in {table.column_name(column)}"
            table.strike(holds & ~is_kept, reason, is_filtered=True, condition=condition)
    return meets


def leave_out(table: InputTable, column: int, text: str) -> Option:
    """The option that leaves out the rows with this text."""
    return Option("where", f"{column_spelling(table, column)}!={text}")


def _rows_holding(table: InputTable, column: int, text: str, is_equal: bool) -> Mask:
    """The rows with this text; failing that, with it in another case or as the same code."""
    holds = table.rows_named(column, table.name_of(text))
    if holds.any():
        return holds
    cells, codes = table.distinct(column)
    for key in (lambda cell: table.name_of(cell).casefold().lstrip(". "), _without_zeros):
        sought = key(text)
        alike = np.array([key(cell) == sought for cell in cells])
        if alike.any():
            return alike.take(codes)
    heading, held = column_spelling(table, column), cells[:1000]
    cause = (
        f"no row has {quote(text)} in column {heading}, "
        f"which holds {listing([quote(cell) for cell in held], 12)}"
    )
    if is_equal:
        fix = Message("give one of those to ", Option("where"))
        choices = [f"{heading}={cell}" for cell in held]
        raise within(table.label, InputError(cause, fix, choices=choices))
    table.notes.append(f"{table.label}: {cause}")
    return holds


def _without_zeros(cell: str) -> str:
    """``1``, ``01`` and ``1.0`` are the same code."""
    match = re.fullmatch(r"0*(0|[1-9]\d*)(?:\.0)?", cell)
    return match[1] if match else cell
