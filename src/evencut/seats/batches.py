"""Many apportionments at once: a row of a matrix each."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from evencut.engine.problem import Bound
from evencut.errors import EvencutError, within
from evencut.inputs.arrays import widened
from evencut.inputs.containers import computed_together, is_single
from evencut.inputs.labels import Labels, place_of, positions
from evencut.inputs.matrices import WeightMatrix, as_matrix
from evencut.inputs.numbers import to_whole
from evencut.inputs.options import for_every, whole_numbers
from evencut.inputs.weights import Counts, Weights
from evencut.result import Tabular, as_array, frozen
from evencut.seats.bounds import Bounds, check_order
from evencut.seats.groups import GridSide, GroupedProblem, fill_groups
from evencut.seats.methods import Method
from evencut.seats.rules import SEATS, read_rules
from evencut.seats.ties import (
    describe_tie,
    refuse_tie,
)
from evencut.subnormals import with_subnormals
from evencut.typing import BlankVotes, Exempt, Matrix, Number, Numbers, PerCell, PerEntry, TieRule


@dataclass(frozen=True, repr=False, eq=False)
class Batch(Tabular):
    """The seats in every row of a matrix.

    ``len(batch)`` counts the rows, and ``numpy.asarray(batch)`` is ``seats``. Where the columns
    have names, ``batch["A"]`` is a column, as in a data frame; otherwise ``batch[0]`` is a row.

    Attributes:
        seats: A read-only int64 array with the shape of the matrix.
        tied: For each row, whether a tie decided a seat.
        method: The method's name.
        names: The columns' names, or None if they have none.
        seed: The seed of the lots under ``ties="random"``, and otherwise None.
        notes: What a reader of this result should be told.
    """

    seats: Counts
    tied: NDArray[np.bool_]
    method: str
    names: Sequence[Hashable] | None
    seed: int | None
    _rows: Labels | None = None
    _columns: Labels | None = None
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.seats)

    def __iter__(self) -> Iterator[Counts]:
        yield from self.seats

    def __reversed__(self) -> Iterator[Counts]:
        yield from self.seats[::-1]

    def __contains__(self, name: object) -> bool:
        return name in (self.names or ())

    def __getitem__(self, key: Hashable) -> Counts:
        if self.names is None:
            place = key + len(self) if isinstance(key, int) and -len(self) <= key < 0 else key
            row: Counts = self.seats[positions([place], Labels(len(self)), "the key")[0][0]]
            return row
        return self.seats[:, positions([key], Labels.named(self.names), "the key")[0][0]]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return as_array(self.seats, dtype, copy)


def rows_of(batch: Batch) -> Labels:
    """The labels of a batch's rows."""
    return batch._rows or Labels(len(batch))


def columns_of(batch: Batch) -> Labels:
    """The labels of a batch's columns."""
    return batch._columns or Labels(batch.seats.shape[1], batch.names)


@with_subnormals
def apportion_many(
    matrix: Matrix,
    seats: Number | Numbers,
    method: str | Method = "sainte-lague",
    *,
    first_divisor: Number | None = None,
    min_seats: PerCell | None = 0,
    max_seats: PerCell | None = None,
    base_seats: PerCell | None = 0,
    threshold: PerEntry | None = None,
    exempt: Exempt | None = (),
    blank: BlankVotes | Numbers | None = 0,
    keep_others: bool = False,
    ties: TieRule = "first",
    seed: int | None = None,
) -> Batch:
    """Apportion every row of a matrix by itself, in one call.

    Each bound is one number, one for each column, or a matrix with one for each cell. Wherever
    both sides carry labels, rows and columns are matched by label.

    Args:
        matrix: A row of weights for each instance: an array, a data frame or a list of rows.
        seats: The seats of every row, or a number for each row.
        method: The method, as for ``apportion``.
        first_divisor: A number to replace the method's first divisor.
        min_seats: The fewest seats that an entry may get.
        max_seats: The most seats that an entry may get.
        base_seats: Seats that an entry gets before the method shares out the rest.
        threshold: The share of its row that an entry needs: one share, or one for each column.
        exempt: The columns that need not reach the threshold: labels, or True or False for each.
        blank: Votes that count only toward the threshold's total: a number for all rows, a number
            for each row, or the labels of columns, which then win nothing.
        keep_others: Whether an entry such as ``"Others"`` may win seats, as one party.
        ties: The rule for a tie: ``"first"``, ``"largest"``, ``"random"`` or ``"error"``.
        seed: The seed of the lots. Without it, one is drawn and kept in the result.

    Returns:
        The seats in the matrix's shape, and the rows in which a tie decided one.

    Raises:
        InputError: A weight or an option cannot be used, or a row that has seats to share
            out has no weight above zero.
        InfeasibleError: The bounds or the threshold leave no way to fill some row's seats.
        TieError: A tie decides a seat, and ``ties`` is ``"error"``.

    >>> batch = apportion_many([[53, 31, 16], [40, 40, 20]], 6, "dhondt")
    >>> batch.seats.tolist(), batch.tied.tolist()
    ([[3, 2, 1], [3, 2, 1]], [False, True])
    """
    matrix, seats, min_seats, max_seats, base_seats, blank = computed_together(
        matrix, seats, min_seats, max_seats, base_seats, blank
    )
    weights = as_matrix(matrix, "matrix")
    rules = read_rules(
        weights.columns,
        method,
        first_divisor=first_divisor,
        min_seats=min_seats,
        max_seats=max_seats,
        base_seats=base_seats,
        threshold=threshold,
        exempt=exempt,
        blank=blank,
        keep_others=keep_others,
        ties=ties,
        seed=seed,
        rows=weights.rows,
        weights=_first_row(weights),
    )
    values = rules.blank.without_turnout(weights.values)
    rows = GridSide((1, values.shape[1]), 0)
    posed = GroupedProblem(values, rows, _read_seats(seats, weights.rows), rules)
    locate = partial(_in_row, weights, rules.bounds)
    filled = fill_groups(posed, locate)
    for row, group, _, tie in filled.ties:
        raise locate(refuse_tie(describe_tie(tie, weights.columns.names)), row, group)
    return Batch(
        frozen(filled.seats),
        frozen(filled.tied[:, 0]),
        rules.method.name,
        weights.columns.public_names(),
        rules.tie_break.seed,
        weights.rows,
        weights.columns,
        rules.blank.notes,
    )


def _read_seats(given: object, rows: Labels) -> Bound:
    if is_single(given):
        return to_whole(given, SEATS)
    listed = for_every(given, rows, SEATS, ("row", "rows"), "the matrix")
    return whole_numbers(listed, rows, SEATS)[:, None]


def _first_row(matrix: WeightMatrix) -> Weights | None:
    """The row by which the names of the columns are judged."""
    if matrix.columns.names is None or not len(matrix.values):
        return None
    return Weights(widened(matrix.values[0]), matrix.columns.names)


def _in_row(
    matrix: WeightMatrix, bounds: Bounds, fault: EvencutError, row: int, _: int
) -> EvencutError:
    """A fault in one cell names that cell, and any other names the row."""
    place, shape = place_of("matrix", matrix.rows.keys[row]), matrix.values.shape
    weights = Weights(widened(matrix.values[row]), matrix.columns.names, place)
    weights.check()
    check_order(weights, Bounds._make(np.broadcast_to(bound, shape)[row] for bound in bounds))
    return within(place, fault)
