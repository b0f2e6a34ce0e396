"""The numbers of a wide table, which has a column for each party or each stretch of cake."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.headings import promised_role
from evencut.inputs.judge import left_out
from evencut.inputs.lines import SHORT, Mask, doubt_at
from evencut.inputs.subtotals import Chance, sum_findings
from evencut.messages import Doubt, Message, Option
from evencut.reading.checks import note_marks
from evencut.reading.columns import (
    Role,
    holds_kinds,
    holds_money,
    holds_years,
    opens_rows,
    role_of,
    sample_cells,
)
from evencut.reading.table import InputTable
from evencut.reading.totals import (
    ColumnLines,
    RowLines,
    act_on,
    drop_rows_without_figures,
    entries_among,
    entry_rows,
    has_totals,
    total_rows,
)

DASHES = ("", "-", "–", "—")  # what stands in a cell that has no figure
_EDGE = 40  # columns at either side, among which codes and the like stand


class WideNumbers(NamedTuple):
    """The columns that are entries with their labels, and their numbers in the table's rows."""

    columns: list[int]
    labels: list[str]
    values: NDArray[Any]  # as in Weights, with 0 where a cell is not filled
    is_filled: Mask
    others: dict[str, NDArray[Any]]  # the columns that were left out, by their labels


def without_roles(table: InputTable, columns: Sequence[int]) -> list[int]:
    """The columns less those of ranks, codes, years and prices, each of which gets a note."""
    edges, gone = sorted({*columns[:_EDGE], *columns[-_EDGE:]}), set[int]()

    def are_years(table: InputTable, j: int) -> bool:
        """Amid the parties, about 2,000 votes are no years unless they repeat or come in order."""
        return holds_years(table, j) and (j in (columns[0], columns[-1]) or holds_kinds(table, j))

    # These look like amounts, so they count only where the other columns look different.
    looks = {"years": are_years} | ({} if table.options.amounts else {"prices": holds_money})
    odd = {holds: [j for j in edges if test(table, j)] for holds, test in looks.items()}
    for n, j in enumerate(edges):
        alone = (Role(holds, bool(table.headings)) for holds, some in odd.items() if some == [j])
        role = role_of(table, j, is_wide=True) or (next(alone, None) if columns[2:] else None)
        if j < min(table.word_columns, default=0) < columns[-1] and table.headings:
            role = role if role and role.is_sure else Role("numbers in front of the names")
        if role == Role("codes") and _may_be_party(table, j, is_first=gone.issuperset(edges[:n])):
            role = None
        shown = f"{table.label}, {table.column_name(j)} "
        if role and role.is_sure:
            gone.add(j)
            table.strike_columns([j], f"holds {role.holds}")
            table.notes.append(
                Message(shown, f"holds {role.holds}: left out; ", Option("value"), " chooses")
            )
        elif role and table.headings and j in (columns[0], columns[-1]):
            kept = f"may hold {role.holds}: kept; "
            table.notes.append(Doubt(shown, kept, Option("value"), " chooses other columns"))
    return [j for j in columns if j not in gone]


def _may_be_party(table: InputTable, column: int, *, is_first: bool) -> bool:
    """`Code Pink`, or `ID` behind a party, holds codes only if its cells are like no votes."""
    words, cells = vocabulary.bare(table.heading(column)).split(), sample_cells(table, column)
    if not words or opens_rows(table, column) or any(cell[0] == "0" != cell for cell in cells):
        return False
    is_plain = promised_role(words[-1]) and (is_first or table.heading(column) != "ID")
    return not (is_plain or (is_first and len(cells) > 2 and cells == sorted(cells)))


def read_wide_numbers(
    table: InputTable,
    name: int | None,
    columns: Sequence[int],
    *,
    gaps: Collection[str] = ("",),
    parties: str | None = None,
    districts: Collection[str] = (),
) -> WideNumbers:
    """Leave out the columns and the rows that are totals, and read the others.

    ``parties`` is "row" or "column" where turnout may stand among those. The others may be known
    ``districts``, which are no totals.
    """
    table.mark(value=columns)
    drop_rows_without_figures(table, name, columns)
    values, is_filled = table.matrix(columns, gaps)
    note_marks(table, columns)
    labelled = list(total_rows(table, name, columns))
    is_plain = 0 < len(labelled) < len(values)
    across = ColumnLines(table, columns, np.delete(values, labelled, 0) if is_plain else values)
    across.may_be_turnout, across.entries = (
        parties == "column",
        districts if parties == "row" else (),
    )
    is_kept = np.ones(len(columns), bool)
    if not table.options.keep_totals:
        is_kept = entries_among(across)
    kept = [j for j, keep in zip(columns, is_kept, strict=True) if keep]
    others = {across.labels[n]: values[:, n] for n in np.flatnonzero(~is_kept).tolist()}
    if others:
        values, is_filled = values[:, is_kept], is_filled[:, is_kept]
    if not kept:
        raise InputError("has no columns but totals", "give at least one other", place=table.label)

    def lines_of(some: InputTable) -> RowLines:
        lines = RowLines(some, name, kept, values if some is table else some.matrix(kept, gaps)[0])
        lines.may_be_turnout, lines.entries = (
            parties == "row",
            () if parties == "row" else districts,
        )
        return lines

    is_entry = entry_rows(lines_of(table), table, name, lines_of)
    if not is_entry.all():
        table.keep(is_entry)
        values, is_filled = values[is_entry], is_filled[is_entry]
        others = {label: some[is_entry] for label, some in others.items()}
    if len(table) <= SHORT and has_totals(table, name):
        _doubt_sums_with_gaps(table, name, kept, values, is_filled)
    labels = [label for label, keep in zip(across.labels, is_kept, strict=True) if keep]
    return WideNumbers(kept, labels, values, is_filled, others)


def _doubt_sums_with_gaps(
    table: InputTable, name: int | None, columns: list[int], values: NDArray[Any], is_filled: Mask
) -> None:
    """A row that adds up others in just the columns without an empty cell may still be a total."""
    is_full = is_filled.all(axis=0)
    if is_full.any() and not is_full.all():
        lines = RowLines(table, name, columns, values[:, is_full])
        sums = left_out(sum_findings(Chance(lines, lines.sizes[0])))
        claim = "up other rows, except in a column with an empty cell"
        act_on(lines, [doubt_at(sums, f"adds {claim}", f"add {claim}")])
