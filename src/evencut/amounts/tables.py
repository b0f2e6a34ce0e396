"""``round_table``: a table rounded so that its rows and columns still add up."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from evencut.amounts.nearest import divide
from evencut.amounts.steps import Step
from evencut.amounts.sums import RoundingOptions, step_for
from evencut.engine.flows import LARGEST_BOTTOM, Network, turns
from evencut.engine.rational import total
from evencut.errors import InputError
from evencut.inputs.arrays import widened
from evencut.inputs.containers import (
    Frame,
    Values,
    as_column,
    as_frame,
    in_memory,
    is_single,
    library_of,
)
from evencut.inputs.labels import Labels, match, place_of
from evencut.inputs.likeness import array_like, as_array, column_like, frame_like
from evencut.inputs.matrices import WeightMatrix, as_matrix, holds_labels, totals_among
from evencut.inputs.numbers import MAX_COUNT, Exact
from evencut.inputs.weights import Counts, Weights
from evencut.seats.ties import TieBreak, favoured_first, read_tie_break, refuse_tie
from evencut.subnormals import with_subnormals
from evencut.text import listing, quote
from evencut.typing import Matrix, Number, Numbers, TieRule

if TYPE_CHECKING:
    from typing_extensions import Unpack

_TABLE = "table"


class RoundedTable(NamedTuple):
    """A table, how many steps each cell has been given, and the flat positions of any tie."""

    given: WeightMatrix
    counts: NDArray[Any]
    step: Step
    tied: Counts
    seed: int | None

    def describe_tie(self) -> str:
        """The cells that could as well be rounded the other way, as a clause."""
        (_, rows, columns), size = self.given, self.tied.size
        places = (divmod(cell, columns.size) for cell in self.tied[:8].tolist())
        cells = [f"({rows.keys[i]}, {columns.keys[j]})" for i, j in places]
        noun = "cells" if size > 1 else "cell"
        which = f"{size:,} cells" if size > 8 else f"the {noun} {listing(cells)}"
        return f"several roundings tie for the least error, and differ in {which}"


@overload
def round_table(table: list[list[Any]], **options: Unpack[RoundingOptions]) -> list[list[Any]]: ...
@overload
def round_table(table: NDArray[Any], **options: Unpack[RoundingOptions]) -> NDArray[Any]: ...
@overload
def round_table(
    table: Matrix | Mapping[Any, Numbers], **options: Unpack[RoundingOptions]
) -> Any: ...
@with_subnormals
def round_table(
    table: Matrix | Mapping[Any, Numbers],
    *,
    step: Number = 1,
    ties: TieRule = "first",
    seed: int | None = None,
) -> Any:
    """Round a table so that every cell, row sum, column sum and the total goes down or up.

    None of them moves further than that. Such a rounding always exists, and this is one with the
    least total error in the cells.

    Args:
        table: A data frame, an array, a list of rows or a mapping of rows, without its totals.
            Values may be negative. A frame's columns of text, dates or categories are kept.
        step: What each result is a multiple of, such as ``0.1`` or ``1000``.
        ties: Which cells go up where several roundings are equally good: the ``"first"``, row by
            row, the ``"largest"``, or a ``"random"`` lot. ``"error"`` raises TieError instead.
        seed: The seed of the lot.

    Returns:
        The rounded table, in the same kind of container and with its labels. The numbers have
        the type that ``round_to_sum`` would give them.

    Raises:
        InputError: A value or an option cannot be used, or a row or a column is a total.
        TieError: Several roundings are equally good, and ``ties`` is ``"error"``.

    >>> round_table([[1.5, 0.5, 14], [0.2, 1.3, 1.5], [0.3, 1.2, 0.5]])
    [[2, 0, 14], [0, 2, 1], [0, 1, 1]]
    """
    given: Any = in_memory(table)
    rule = read_tie_break(ties, seed)
    if frame := as_frame(given, _TABLE):
        kinds = list(map(str, given.dtypes)) if library_of(given) == "pandas" else []
        places = [
            j
            for j, cells in enumerate(frame.columns)
            if not holds_labels(cells) and kinds[j : j + 1] != ["category"]
        ]
        numbers = _only(frame, places)
        cells = _rounded(as_matrix(numbers, _TABLE, signed=True), numbers.columns, step, rule)
        if library_of(table) == "xarray" and hasattr(table, "ndim"):
            return array_like(table, cells)
        return frame_like(given, dict(zip(places, cells.T, strict=True)))
    if hasattr(given, "__array__") or is_single(given):
        matrix = as_matrix(given, _TABLE, signed=True)
        return array_like(table, _rounded(matrix, [np.asarray(given).ravel()], step, rule))
    return _round_rows(given if isinstance(given, Mapping | tuple) else list(given), step, rule)


def _only(frame: Frame, places: list[int]) -> Frame:
    """A frame's columns of numbers. A column of text names the rows, if no index does."""
    if not places:
        raise InputError("has no column of numbers", "give at least one", place=_TABLE)
    rows = frame.rows
    if rows.names is None and len(places) < len(frame.columns):
        first = next(cells for j, cells in enumerate(frame.columns) if j not in places)
        rows = Labels.named(list(first))
    headings = Labels.named([frame.headings.keys[j] for j in places])
    return Frame([frame.columns[j] for j in places], headings, rows, [])


def _round_rows(given: Any, step: object, rule: TieBreak) -> Any:
    """Rows in a list or a mapping, each of which is a container of its own."""
    rows, labels, _ = as_column(given, _TABLE)
    columns = [
        as_column(row, place_of(_TABLE, key)) for row, key in zip(rows, labels.keys, strict=True)
    ]
    plain = [column if column.labels.exist else column.values for column in columns]
    matrix = as_matrix(plain, _TABLE, signed=True, rows=labels)
    cells = _rounded(matrix, [column.values for column in columns], step, rule)
    rounded = []
    for row, column, steps in zip(rows, columns, cells, strict=True):
        is_labelled = column.labels.names is not None and matrix.columns.names is not None
        order = match(column.labels, matrix.columns, _TABLE).order if is_labelled else None
        rounded.append(column_like(row, steps if order is None else steps[order]))
    return column_like(given, rounded)


def _rounded(
    matrix: WeightMatrix, sources: list[Values], step: object, rule: TieBreak
) -> NDArray[Any]:
    _refuse_total_row(matrix)
    found = round_matrix(matrix, step_for(sources, step), rule)
    return as_array(found.step.times(found.counts.ravel())).reshape(found.counts.shape)


def _refuse_total_row(matrix: WeightMatrix) -> None:
    names = matrix.rows.names or ()
    for row in totals_among(list(names), list(matrix.values)) if len(names) > 2 else ():
        cause = f"has the row {quote(names[row])}, which seems to be a total of others"
        raise InputError(cause, "drop it, or rename it if it is an entry", place=_TABLE)


def round_matrix(matrix: WeightMatrix, step: Step, rule: TieBreak) -> RoundedTable:
    """The steps of each cell."""
    values, rows, columns = matrix
    if values.dtype.kind == "f" and not (is_finite := np.isfinite(values).all(axis=1)).all():
        row = int(np.argmin(is_finite))
        Weights(values[row], columns.names, place_of(_TABLE, rows.keys[row])).check_finite()
    counts, tied = round_cells(widened(values), step.size, rule)
    found = RoundedTable(matrix, counts, step, tied, rule.seed)
    if tied.size and rule.refuses:
        raise refuse_tie(found.describe_tie())
    return found


# The rounding of a table's cells that keeps every sum within a step, with the least error. Each row
# and each column is a node, and a cell is an arc between the two. Rounding the cell up turns its
# arc round. One more column holds what each row's sum may lose, and one more row does that for the
# columns, so that every sum to be met is whole.


class RoundedCells(NamedTuple):
    """Each cell's steps, and the flat positions of the cells that differ between best roundings."""

    counts: NDArray[Any]
    tied: Counts


def round_cells(values: NDArray[Any], step: Exact, rule: TieBreak) -> RoundedCells:
    """The best rounding of a finite matrix. Under the rule ``error`` it is any of the best."""
    height, width = values.shape
    floors, tops, bottom = divide(values.ravel(), step)
    if bottom * (values.size + 2) > min(MAX_COUNT, LARGEST_BOTTOM):
        tops = tops.astype(object)
    is_open, ups = _framed(tops.reshape(height, width), bottom)
    rows, columns = np.nonzero(is_open)
    cells = np.where((rows < height) & (columns < width), rows * width + columns, -1)
    # The short side's nodes come first, which keeps the long side's sets of neighbours small.
    row_nodes, column_nodes = (rows, columns + height + 1)
    surplus = np.concatenate([ups[0], -ups[1]])
    if height > width:
        row_nodes, column_nodes, surplus = rows + width + 1, columns, np.roll(surplus, width + 1)
    network = Network(row_nodes.copy(), column_nodes.copy(), surplus)
    network.solve(*_costs(tops, bottom, cells), 2 * min(height, width) + 2)

    is_up = np.zeros(values.size + 1, bool)  # with a place at -1 for the frame
    is_up[cells] = network.turned
    tied = network.numbers[cells[network.numbers] >= 0]
    if tied.size and not rule.refuses:
        tied = tied[favoured_first(_ranks(values.ravel()[cells[tied]]), cells[tied], rule)]
        wanted = list(zip(row_nodes[tied].tolist(), column_nodes[tied].tolist(), strict=True))
        cell_of = dict(zip(wanted, cells[tied].tolist(), strict=True))
        arcs = zip(network.tails.tolist(), network.heads.tolist(), strict=True)
        for arc in turns(arcs, wanted, min(height, width) + 1):
            is_up[cell_of.get(arc, cell_of.get(arc[::-1], -1))] ^= True
    return RoundedCells((floors + is_up[:-1]).reshape(height, width), np.sort(cells[tied]))


def _framed(tops: NDArray[Any], bottom: int) -> tuple[NDArray[np.bool_], list[Counts]]:
    """Which cells of the framed table can go up, and how many must in each row and each column."""
    by_row, by_column = (_sums(lines) for lines in (tops, tops.T))
    whole = total(by_row if len(by_row) < len(by_column) else by_column)
    is_open = np.empty((len(by_row) + 1, len(by_column) + 1), bool)
    is_open[:-1, :-1], is_open[-1, -1] = tops > 0, whole % bottom > 0
    is_open[:-1, -1], is_open[-1, :-1] = ([s % bottom > 0 for s in x] for x in (by_row, by_column))
    ups = [[-(-each // bottom) for each in sums] for sums in (by_row, by_column)]
    # The last row holds what the columns lack of their ceilings, and the last column likewise.
    lasts = [sum(ceilings) - whole // bottom for ceilings in reversed(ups)]
    return is_open, [
        np.array([*inner, last], np.int64) for inner, last in zip(ups, lasts, strict=True)
    ]


def _sums(lines: NDArray[Any]) -> list[Exact]:
    if lines.dtype.kind == "O" and Fraction in set(map(type, lines.flat)):
        return [total(line) for line in lines.tolist()]
    return list(lines.sum(axis=1).tolist())


def _costs(tops: NDArray[Any], bottom: int, cells: Counts) -> tuple[NDArray[Any], NDArray[Any]]:
    """What rounding up adds to the error, as tops and bottoms. It is free in the frame."""
    costs = np.where(cells < 0, 0, bottom - 2 * tops[cells])
    if costs.dtype.kind != "O":
        common = math.gcd(bottom, int(np.gcd.reduce(costs)))
        return costs // common, np.full(cells.size, bottom // common)
    pairs = [cost.as_integer_ratio() for cost in costs.tolist()]
    both = np.array(pairs, object).reshape(-1, 2)
    return both[:, 0], both[:, 1] * bottom


def _ranks(values: NDArray[Any]) -> Counts:
    """Positive numbers in the values' order."""
    return np.unique(values, return_inverse=True)[1].astype(np.int64) + 1
