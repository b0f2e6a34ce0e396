"""Tables with several numbers in a row: a column for each party, or for each stretch of cake."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from evencut.errors import InputError
from evencut.inputs import vocabulary as words
from evencut.inputs.numbers import Exact
from evencut.reading import figures
from evencut.reading.body import Body
from evencut.reading.columns import apply_where, find_column, find_columns, headed
from evencut.reading.grid import Reading, Source, cell_at
from evencut.reading.rows import check_filled, check_unique, total_rows
from evencut.reading.sources import open_body
from evencut.reading.totals import find_labels, find_totals
from evencut.text import plural


class Matrix(NamedTuple):
    """A row of numbers for each name."""

    names: list[str]
    labels: list[str] | None
    rows: list[list[Exact]]
    notes: list[str]


def read_matrix(source: Source, how: Reading) -> Matrix:
    """A row for each person and a column for each stretch; no cell may be empty."""
    body = open_body(source, how, figures.is_number, matrix=True)
    fixed = apply_where(body)
    used = [j for j in used_columns(body) if j not in fixed]
    if how.name is not None:
        name: int | None = find_column(body, how.name, "--name")
    else:
        named = headed(body, words.NAMES | words.THINGS | words.IDS)
        texts = [j for j in used if j not in body.figures]
        name = next(iter([j for j in named if j in texts] or named or texts), None)
        if name is None and body.headings and used and not body.heading(used[0]):
            name = used[0]
    if how.value is not None:
        columns = find_columns(body, how.value, "--value")
    else:
        asides = [j for j in headed(body, words.ASIDES) if j not in body.figures]
        columns = [j for j in used if j != name and j not in asides]
    if not columns or name in columns:
        raise InputError(f"{body.label} needs columns of numbers beside the names: see --value")
    if name is not None and not any(body.cells(name)):
        name = None
    columns, rows = read_block(body, name, columns, empty_allowed=False)
    names = [str(n + 1) for n in range(len(rows))] if name is None else list(body.names(name))
    labels = [label or str(n) for n, label in enumerate(body.labels(columns), 1)]
    full = [[number or 0 for number in row] for row in rows]
    return Matrix(names, labels if body.headings else None, full, body.notes)


def used_columns(body: Body) -> list[int]:
    """The columns that have a heading or hold anything."""
    filled = {j for i in range(len(body)) for j, cell in enumerate(body.row(i)) if cell}
    return [j for j in range(body.width) if j in filled or body.heading(j)]


def read_block(
    body: Body, name: int | None, columns: Sequence[int], *, empty_allowed: bool
) -> tuple[list[int], list[list[Exact | None]]]:
    """The columns that are no totals, and their numbers in the rows that are none."""
    labelled = total_rows(body, name, columns)
    count, gaps = len(columns), ("", "-", "–", "—") if empty_allowed else ("",)
    cells = [cell_at(body.row(i), j) for i in range(len(body)) for j in columns]
    filled = [n for n, cell in enumerate(cells) if cell not in gaps]
    mark = body.mark(columns)
    numbers = figures.parse_column(
        [cells[n] for n in filled],
        mark,
        lambda n: body.place(filled[n] // count, columns[filled[n] % count]),
    )
    block = np.zeros((len(body), count), object)
    block.flat[filled] = np.array(numbers.exact(), object)
    is_filled = np.zeros(block.shape, bool)
    is_filled.flat[filled] = True

    def describe(n: int, _: str) -> tuple[str, str]:
        return f"{body.label}, column {columns[n] + 1}", "a --value range without it"

    headings = [] if body.how.keep_totals else enumerate(map(body.heading, columns))
    entries = [i for i in range(len(body)) if i not in labelled]
    sums = find_totals(find_labels(headings, describe), block[entries].sum(axis=0), body.notes)
    kept = [n for n in range(count) if n not in sums]
    row_sums = block[:, kept].sum(axis=1)
    mask = body.drop(find_totals(labelled, row_sums, body.notes, is_filtered=body.is_filtered))
    block, is_filled = block[mask][:, kept], is_filled[mask][:, kept]
    columns = [columns[n] for n in kept]
    if not block.size:
        raise InputError(f"{body.label} has nothing but totals: give at least one row of data")
    if name is not None:
        check_filled(body, name, "a name")
        check_unique(body, enumerate(body.names(name)), name, -1)
    if not empty_allowed and not is_filled.all():
        i, n = np.argwhere(~is_filled)[0].tolist()
        raise InputError(
            f"{body.place(i, columns[n])} is empty, so the row has "
            f"{plural(int(is_filled[i].sum()), 'value')} for {len(columns)} columns: "
            "give every row the same length, with 0 for what is worth nothing"
        )
    block[~is_filled] = None
    return columns, block.tolist()
