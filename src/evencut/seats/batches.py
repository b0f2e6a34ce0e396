"""Many apportionments at once: a row of a matrix each."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.engine import compiled
from evencut.engine.problem import Bound
from evencut.errors import EvencutError, InputError, TieError
from evencut.inputs.numbers import MAX_COUNT
from evencut.inputs.weights import Counts, Weights, as_weights, machine_array
from evencut.reports.table import Table
from evencut.result import Result, frozen
from evencut.seats.bounds import Bounds, net_of_base, read_bound
from evencut.seats.entries import is_single
from evencut.seats.methods import Method, find_method
from evencut.seats.problem import Contest, fill
from evencut.seats.thresholds import Hurdle, passing, read_shares
from evencut.seats.ties import Tie, TieRule, lots, read_rule, refuse_tie
from evencut.text import plural, quote
from evencut.typing import Number

# A row's status, and an entry's part in its row's tie, as kernel/rows.hpp has them.
_TIED, _UNSOLVED = 1, 2
_WINNER, _LOSER = 1, 2
_MOST_SHOWN = 10


@dataclass(frozen=True, repr=False, eq=False)
class Batch(Result):
    """The seats in every row, and the rows in which a tie decided one."""

    seats: Counts
    tied: NDArray[np.bool_]
    method: str
    names: Sequence[Hashable] | None
    seed: int | None

    def _table(self) -> Table:
        size, width = self.seats.shape
        names = (range(width) if self.names is None else self.names)[:_MOST_SHOWN]
        more = ["..."] if width > _MOST_SHOWN else []
        rows = [
            [str(row), *map(str, seats[:_MOST_SHOWN]), *more, "tie" if self.tied[row] else ""]
            for row, seats in enumerate(self.seats[:_MOST_SHOWN])
        ]
        below = [f"... and {plural(size - len(rows), 'more row')}"] if len(rows) < size else []
        title = f"{plural(size, 'row')} by {self.method}, {int(self.tied.sum()):,} with a tie"
        headings = ["row", *map(str, names), *more, ""]
        return Table([title], headings, rows, "r" * (len(headings) - 1) + "l", below)


def apportion_many(
    matrix: object,
    seats: object,
    method: str | Method = "sainte-lague",
    *,
    first_divisor: Number | None = None,
    min_seats: object = 0,
    max_seats: object = None,
    base_seats: object = 0,
    threshold: object = None,
    exempt: object = (),
    ties: str = "first",
    seed: int | None = None,
) -> Batch:
    """Apportion every row of a matrix, with one number of seats or one for each row.

    >>> batch = apportion_many([[53, 31, 16], [40, 40, 20]], 6, "dhondt")
    >>> batch.seats.tolist(), batch.tied.tolist()
    ([[3, 2, 1], [3, 2, 1]], [False, True])
    """
    chosen, rule = find_method(method, first_divisor), read_rule(ties, seed)
    values, names = _read_matrix(matrix)
    size, width = values.shape
    columns = Weights(np.broadcast_to(0, width), names)
    house = read_bound(seats, Weights(np.broadcast_to(0, size)), "seats", None)
    bounds = net_of_base(
        _read_grid(base_seats, columns, size, "base_seats", 0),
        _read_grid(min_seats, columns, size, "min_seats", 0),
        _read_grid(max_seats, columns, size, "max_seats", MAX_COUNT),
    )
    share = read_shares(columns, threshold, exempt)
    shares = [share] * width if isinstance(share, Fraction) else share

    counts, status, parts = _on_kernel(values, chosen, house, bounds, shares)
    for row in np.flatnonzero(status == _UNSOLVED).tolist():
        weights = Weights(values[row], names, f"matrix[{row}]")
        hurdles = () if shares is None else (Hurdle(weights, None, shares),)
        own = Bounds._make(np.broadcast_to(bound, values.shape)[row].copy() for bound in bounds)
        k = house if isinstance(house, int) else int(house[row])
        status[row] = _solve_row(weights, k, chosen, own, hurdles, counts[row], parts[row])
    tied = status == _TIED
    if rule.name != "first" and tied.any():
        _break_ties(values, counts, parts, np.flatnonzero(tied), rule, names)
    if np.any(bounds.base):
        counts += bounds.base
    return Batch(frozen(counts), frozen(tied), chosen.name, names, rule.seed)


def _read_matrix(given: Any) -> tuple[NDArray[Any], Sequence[Hashable] | None]:
    """The rows as int64, float64 or exact objects, and the columns' names if they have any."""
    names, rows = None, given
    if hasattr(given, "columns") and hasattr(given, "__array__"):
        # Column by column, since a data frame would turn large integers beside floats into floats.
        names = tuple(getattr(given, "column_names", given.columns))
        if len(set(names)) < len(names):
            raise InputError("the matrix has columns with the same name: rename one of them")
        columns = [np.asarray(given[name]) for name in names]
        alike = len({column.dtype for column in columns}) == 1
        rows = np.stack([c if alike else c.astype(object) for c in columns], 1) if names else []
    elif hasattr(given, "__array__"):
        rows = np.asanyarray(given)
    if isinstance(rows, np.ndarray):
        if rows.ndim != 2:
            raise InputError(f"matrix has shape {rows.shape}: give a row for each instance")
        if not np.ma.is_masked(rows) and (machine := machine_array(np.asarray(rows))) is not None:
            return machine, names
    if isinstance(rows, str | bytes | Mapping) or not isinstance(rows, Iterable):
        raise InputError(f"matrix is {quote(given)}: give rows of numbers")
    return _stack([as_weights(row, f"matrix[{i}]") for i, row in enumerate(rows)], names)


def _stack(
    rows: list[Weights], names: Sequence[Hashable] | None
) -> tuple[NDArray[Any], Sequence[Hashable] | None]:
    if not rows:
        raise InputError("the matrix is empty: give a row for each instance")
    for row in rows:
        if row.values.size != rows[0].values.size or row.names != rows[0].names:
            raise InputError(
                f"{row.what} has other entries than matrix[0]: give every row the same entries "
                "in the same order, with 0 for one that does not stand"
            )
    arrays = [row.values for row in rows]
    kinds = {array.dtype.kind for array in arrays}
    wholes = (array for array in arrays if array.dtype.kind == "i")
    if len(kinds) > 1 and ("O" in kinds or any(a.max(initial=0) > 2**53 for a in wholes)):
        arrays = [np.array(row.exact(), object) for row in rows]
    return np.stack(arrays), names or rows[0].names


def _read_grid(given: Any, columns: Weights, size: int, what: str, default: int) -> Bound:
    """A bound for all cells, for each column, or for each cell."""
    if not (is_single(given) or isinstance(given, Mapping) or hasattr(given, "__array__")):
        given = list(given)
    nested = isinstance(given, list) and given and not is_single(given[0])
    if not nested and getattr(given, "ndim", 1) != 2:
        return read_bound(given, columns, what, default)
    rows = given if nested else np.asanyarray(given)
    if len(rows) != size:
        raise InputError(f"{what} has {plural(len(rows), 'row')}: give {size:,}, as the matrix has")
    if type(rows) is np.ndarray and rows.dtype.kind in "iu":
        grid = machine_array(rows)
        if grid is not None and grid.shape[1] == columns.values.size and grid.min(initial=0) >= 0:
            return grid
    each = (read_bound(row, columns, f"{what}[{i}]", default) for i, row in enumerate(rows))
    return np.stack([np.broadcast_to(row, columns.values.size) for row in each])


def _on_kernel(
    values: NDArray[Any],
    method: Method,
    seats: Bound,
    bounds: Bounds,
    shares: list[Fraction] | None,
) -> tuple[Counts, NDArray[np.uint8], NDArray[np.uint8]]:
    """Counts, status and ties. Rows that the kernel cannot take stay unsolved."""
    width = values.shape[1]
    if (
        method.divisors
        and values.size
        and compiled.takes(values, method.divisors)
        and all(share.denominator <= MAX_COUNT for share in shares or ())
        and int(np.max(bounds.base)) * width <= MAX_COUNT
    ):
        base = np.atleast_2d(bounds.base)
        k = seats - np.broadcast_to(base, (len(base), width)).sum(axis=1)
        return compiled.solve_rows(values, method.divisors, k, bounds[1:], shares)
    status = np.full(len(values), _UNSOLVED, np.uint8)
    return np.empty(values.shape, np.int64), status, np.zeros(values.shape, np.uint8)


def _solve_row(
    weights: Weights,
    seats: int,
    method: Method,
    bounds: Bounds,
    hurdles: Sequence[Hurdle],
    counts: Counts,
    parts: NDArray[np.uint8],
) -> int:
    """Fill one row's counts and tie, and return its status."""
    contest = Contest(
        weights, seats, method, bounds, hurdles, passing(hurdles) if hurdles else None
    )
    try:
        counts[:], tied, total = fill(contest)
    except EvencutError as error:
        if str(error).startswith(weights.what):
            raise
        said = str(error).replace(f"the {weights.what} are", "the weights are")
        raise type(error)(f"{weights.what}: {said}") from None
    if not (excess := total - contest.open_seats):
        return 0
    losers = np.flatnonzero(tied)[-excess:]
    parts[tied], parts[losers] = _WINNER, _LOSER
    counts[losers] -= 1
    return _TIED


def _break_ties(
    values: NDArray[Any],
    counts: Counts,
    parts: NDArray[np.uint8],
    rows: NDArray[Any],
    rule: TieRule,
    names: Sequence[Hashable] | None,
) -> None:
    """Move the tied seats of these rows from the first entries to the rule's winners."""
    tied, won = parts[rows] > 0, parts[rows] == _WINNER
    if rule.name == "error":
        raise TieError(f"matrix[{rows[0]}]: {refuse_tie(Tie(tied[0], int(won[0].sum())), names)}")
    width = values.shape[1]
    cells = rows[:, None] * width + np.arange(width)
    claims = np.where(tied, values[rows] if rule.seed is None else lots(rule.seed, cells), 0)
    ranks = np.argsort(np.argsort(-claims, axis=1, kind="stable"), axis=1)
    counts[rows] += (ranks < won.sum(axis=1, keepdims=True)).astype(np.int64) - won
