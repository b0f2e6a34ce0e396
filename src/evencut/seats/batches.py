"""Many apportionments at once: a row of a matrix each."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NoReturn, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

from evencut.engine import compiled
from evencut.engine.compiled import TIED, UNSOLVED
from evencut.engine.divisors import WHOLE_PIECES
from evencut.engine.problem import Bound, Problem
from evencut.errors import EvencutError, within
from evencut.inputs.arrays import fit_one_kind, widened
from evencut.inputs.containers import computed_together, is_single
from evencut.inputs.labels import Labels, place_of, positions
from evencut.inputs.matrices import WeightMatrix, as_matrix
from evencut.inputs.numbers import MAX_COUNT, Exact, from_float, to_whole
from evencut.inputs.options import for_every, whole_numbers
from evencut.inputs.weights import Counts, Weights
from evencut.result import Tabular, as_array, frozen
from evencut.seats.apportion import SEATS
from evencut.seats.blank import Blank
from evencut.seats.bounds import Bounds, check_order
from evencut.seats.methods import Method
from evencut.seats.problem import SeatProblem, fill_and_break_tie
from evencut.seats.rules import Rules, read_rules
from evencut.seats.thresholds import distinct_shares
from evencut.seats.ties import (
    Tie,
    describe_tie,
    refuse_tie,
)
from evencut.subnormals import with_subnormals
from evencut.typing import BlankVotes, Exempt, Matrix, Number, Numbers, PerCell, PerEntry, TieRule

_Solved: TypeAlias = tuple[Counts, NDArray[np.uint8]]  # the counts, and each row's status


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
    """

    seats: Counts
    tied: NDArray[np.bool_]
    method: str
    names: Sequence[Hashable] | None
    seed: int | None
    _rows: Labels | None = None
    _columns: Labels | None = None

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
        ties=ties,
        seed=seed,
        rows=weights.rows,
    )
    houses = _read_seats(seats, weights.rows)
    counts, status = _with_blank_on_kernel(weights.values, houses, rules)
    for row in map(int, np.flatnonzero(status >= UNSOLVED)):
        counts[row], tie = _solve_row(weights, row, houses, rules)
        status[row] = TIED if tie else 0
    tied = status == TIED
    if rules.tie_break.refuses and tied.any():
        _refuse_tie(weights, int(np.argmax(tied)), houses, rules)
    if np.any(rules.bounds.base):
        counts += rules.bounds.base
    names, seed = weights.columns.public_names(), rules.tie_break.seed
    labels = weights.rows, weights.columns
    return Batch(frozen(counts), frozen(tied), rules.method.name, names, seed, *labels)


def _read_seats(given: object, rows: Labels) -> Bound:
    if is_single(given):
        return to_whole(given, SEATS)
    return whole_numbers(for_every(given, rows, SEATS, ("row", "rows"), "the matrix"), rows, SEATS)


def _with_blank_on_kernel(values: NDArray[Any], seats: Bound, rules: Rules) -> _Solved:
    """The kernel takes a threshold of each row's sum, so further votes go in as a blank column."""
    blank, width = rules.blank, values.shape[1]
    if rules.threshold is None or not width or not (blank.votes or blank.by_row is not None):
        return _on_kernel(values, seats, rules, width)
    wider = _with_column(values, blank)
    if wider is None:
        return _unsolved(values)
    entries = np.append(np.zeros(width, bool) if blank.entries is None else blank.entries, True)
    own = rules._replace(
        bounds=Bounds._make(_with_zeros(bound, width) for bound in rules.bounds),
        threshold=rules.threshold.take(np.arange(width + 1) % width),
        blank=Blank(0, entries),
    )
    counts, status = _on_kernel(wider, seats, own, width)
    return counts[:, :width].copy(), status


def _with_column(values: NDArray[Any], blank: Blank) -> NDArray[Any] | None:
    """The matrix and the further votes; None if no machine type holds both exactly."""
    column = _as_machine_number(blank.votes) if blank.by_row is None else blank.by_row.values
    values = widened(values)
    if not fit_one_kind([values, column]):
        return None
    wider = np.empty((len(values), values.shape[1] + 1), np.result_type(values, column))
    wider[:, :-1], wider[:, -1] = values, column
    return wider


def _as_machine_number(votes: Exact) -> NDArray[Any]:
    if isinstance(votes, int) and votes <= MAX_COUNT:
        return np.array(votes, np.int64)
    is_float = votes < 2**1023 and from_float(float(votes)) == votes
    return np.array(float(votes)) if is_float else np.array(votes, object)


def _with_zeros(bound: Bound, width: int) -> Counts:
    """A bound with one more column, which gets no seats."""
    cells = np.atleast_2d(bound)
    return np.pad(np.broadcast_to(cells, (len(cells), width)), ((0, 0), (0, 1)))


def _on_kernel(values: NDArray[Any], seats: Bound, rules: Rules, entries: int) -> _Solved:
    """Rows that the kernel cannot take stay unsolved. Lots go by the ``entries`` in a row."""
    width, method, (base, low, high) = values.shape[1], rules.method, rules.bounds
    rule = compiled.rule_of(method.divisors, method.quota)
    is_machine = compiled.takes(Problem(values, method.divisors or WHOLE_PIECES))
    if rule is None or not (values.size and is_machine) or int(np.max(base)) * width > MAX_COUNT:
        return _unsolved(values)
    k = seats - (base * width if isinstance(base, int) else base.sum(axis=-1))
    shares = distinct_shares(rules.threshold, width, rules.blank.entries)
    bounds = _as_kernel_takes(low, values), _as_kernel_takes(high, values)
    k = k if isinstance(k, int) else np.full(len(values), k)
    return compiled.solve_rows(values, rule, k, bounds, shares, rules.tie_break.for_rows(entries))


def _as_kernel_takes(bound: Bound, values: NDArray[Any]) -> Bound:
    """One number, or one for each column, or one for each cell."""
    if isinstance(bound, int):
        return bound
    return np.ascontiguousarray(bound.reshape(-1) if bound.size == values.shape[1] else bound)


def _unsolved(values: NDArray[Any]) -> _Solved:
    return np.empty(values.shape, np.int64), np.full(len(values), UNSOLVED, np.uint8)


def _solve_row(
    matrix: WeightMatrix, row: int, seats: Bound, rules: Rules
) -> tuple[Counts, Tie | None]:
    """One row's counts as the kernel would give them, and its tie."""
    weights = Weights(widened(matrix.values[row]), matrix.columns.names)
    bounds = Bounds._make(
        bound if isinstance(bound, int) else np.broadcast_to(bound, matrix.values.shape)[row].copy()
        for bound in rules.bounds
    )
    own = rules._replace(bounds=bounds, blank=rules.blank.in_row(row))
    house = seats if isinstance(seats, int) else int(seats[row])
    try:
        return fill_and_break_tie(SeatProblem.of(weights, house, own), row * weights.values.size)
    except EvencutError as error:
        fault = error
    # A fault in one cell names that cell, and any other names the row.
    named = weights._replace(what=place_of("matrix", matrix.rows.keys[row]))
    named.check()
    check_order(named, bounds)
    raise within(named.what, fault)


def _refuse_tie(matrix: WeightMatrix, row: int, seats: Bound, rules: Rules) -> NoReturn:
    _, tie = _solve_row(matrix, row, seats, rules)
    assert tie
    fault = refuse_tie(describe_tie(tie, matrix.columns.names))
    raise within(place_of("matrix", matrix.rows.keys[row]), fault)
