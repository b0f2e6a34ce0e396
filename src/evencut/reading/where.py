"""The rows and columns that the user picks with ``where``, ``keep_rows`` and ``keep_columns``."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import partial

import numpy as np

from evencut.errors import InputError, bad_value, within
from evencut.inputs.lines import Mask
from evencut.messages import Message, Option
from evencut.reading.columns import column_spelling, find_column, find_columns
from evencut.reading.table import InputTable
from evencut.text import listing, plural, quote

_KEEP_ROWS = Option("keep_rows")
_SPAN = re.compile(r"\s*(\d{1,12})\s*(?:[-–]\s*(\d{1,12})\s*)?")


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
    fixing = {key for key, texts in wanted.items() if key[1] and len(texts) == 1}
    table.fixed, whole = {column for column, _ in fixing}, table.only(np.ones(len(table), bool))

    def meeting(keys: Iterable[tuple[int, bool]]) -> Mask:
        return np.asarray(np.all([mask | True, *map(masks.__getitem__, keys)], axis=0))

    for key in masks.keys() - fixing:
        table.with_names_back[key[0]] = partial(whole.only, meeting(masks.keys() - {key}))
    if (dropped := meeting(fixing) & ~mask).any():
        table.dropped = partial(whole.only, dropped), set(table.with_names_back)
    table.keep(mask)
    return set(table.fixed)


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


def find_kept(table: InputTable) -> None:
    """Look up ``keep_rows`` and ``keep_columns``, before any row is left out."""
    if table.options.keep_columns is not None:
        table.kept_columns = find_columns(table, table.options.keep_columns, "keep_columns")
    if (wanted := table.options.keep_rows) is None:
        return
    numbers, is_kept = np.asarray(table.row_numbers), np.zeros(len(table), bool)
    for part in wanted.split(","):
        if not (span := _SPAN.fullmatch(part)):
            raise bad_value(_KEEP_ROWS, wanted, "give the rows' numbers, such as 8 or 8,12-14")
        within = (numbers >= int(span[1])) & (numbers <= int(span[2] or span[1]))
        if not within.any():
            fix = f"give rows that hold data, which in {table.label} go from {numbers[0]} to "
            raise bad_value(_KEEP_ROWS, wanted, f"{fix}{numbers[-1]}")
        is_kept |= within
    table.kept_rows = numbers[is_kept]
