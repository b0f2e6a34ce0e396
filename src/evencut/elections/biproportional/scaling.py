"""The matrix problem, and one attempt at it in a given precision, by tie and transfer."""

from __future__ import annotations

import decimal
import functools
import math
from contextlib import AbstractContextManager
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.engine.divisors import Divisors
from evencut.inputs.numbers import Exact, from_float
from evencut.inputs.weights import Counts, exact_values

Array: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]

# Four factors within this range, and its inverse, neither overflow nor underflow a float.
FLOAT_RANGE = 1e70
_TABLE_SIZE = 1 << 14

_MOST_SWEEPS = 100
_FEW_FAULTS = 2


class MatrixProblem(NamedTuple):
    """A row for each district and a column for each party."""

    votes: Array  # as in Weights
    district_seats: Counts
    party_seats: Counts
    floor: Counts  # the fewest seats of each cell; 0 where there are no votes
    divisors: Divisors

    def votes_at(self, district: int, party: int) -> Exact:
        """One cell's votes, exactly."""
        value: Exact | float = self.votes.item(district, party)
        return from_float(value) if isinstance(value, float) else value


def in_float_range(values: Array) -> bool:
    """Whether every value is a float that is safe to multiply."""
    return bool(values.min() > 1 / FLOAT_RANGE and values.max() < FLOAT_RANGE)


def precision(digits: int | None) -> AbstractContextManager[Any]:
    """The context for decimals of so many digits, or for floats."""
    if digits is None:
        return np.errstate(all="ignore")
    return decimal.localcontext(decimal_context(digits))


def decimal_context(digits: int) -> decimal.Context:
    """A context that owes nothing to the caller's settings."""
    traps = [decimal.InvalidOperation, decimal.DivisionByZero]
    wide = decimal.MAX_EMAX
    return decimal.Context(digits, decimal.ROUND_HALF_EVEN, -wide, wide, traps=traps)


class Scaling:
    """Seats, with the factors that turn votes into quotients: ``votes * rows * columns``.

    Numbers are floats where ``digits`` is None, else Decimals; use it within ``precision``.
    """

    rows: Array
    columns: Array
    seats: Array

    def __init__(self, problem: MatrixProblem, digits: int | None) -> None:
        self.problem, self.digits = problem, digits
        self.stands: Mask = problem.votes > 0
        # A bound on the relative error of one closeness, which takes under ten roundings.
        self.error: Any = 2.0**-49 if digits is None else Decimal(10) ** (2 - digits)
        # 1 stands in for no votes, so that nothing is divided by zero.
        votes = np.where(self.stands, problem.votes, 1)
        if digits is None:
            self.votes = votes.astype(np.float64)
        else:
            self.votes = self.array(exact_values(votes.ravel())).reshape(votes.shape)
        self._signposts = np.frompyfunc(functools.lru_cache(4 * votes.size)(self._signpost), 1, 1)
        self._table: Array = np.empty(0)

    def number(self, value: Exact) -> Any:
        """An exact value, rounded to this precision."""
        return self._divide(value.numerator, value.denominator)

    def array(self, values: list[Exact]) -> Array:
        """Exact values, rounded to this precision."""
        return np.array([self.number(value) for value in values])

    def _divide(self, top: int, bottom: int) -> Any:
        return top / bottom if self.digits is None else Decimal(top) / bottom

    def _signpost(self, j: int) -> Any:
        value = self._divide(*self.problem.divisors.ratio(j))
        if self.problem.divisors.power == 1:
            return value
        return math.sqrt(value) if self.digits is None else value.sqrt()

    def signposts(self, j: Array) -> Array:
        """d(j) for each cell."""
        size = j.max() + 1
        if self.digits is not None or size > _TABLE_SIZE:
            return np.asarray(self._signposts(j), self.votes.dtype)
        if size > len(self._table):
            self._table = np.array([self._signpost(i) for i in range(size + 4)])
        return self._table.take(j)

    def quotients(self) -> Array:
        """What each cell's seats are rounded from."""
        quotients: Array = self.votes * self.rows[:, None] * self.columns
        return quotients

    def closeness(self, step: int = 1) -> tuple[Array, Array]:
        """How near each cell is to gaining, and to losing, ``step`` seats.

        1 is on the signpost, more than 1 is past it, and 0 means that the cell cannot move.
        """
        quotients, lower = self.quotients(), self.seats - step
        can_lose = lower >= self.problem.floor
        above = self.signposts(np.maximum(self.seats + (step - 1), ~self.stands))
        below = self.signposts(lower * can_lose)
        return quotients / above * self.stands, below / quotients * can_lose

    def round_again(self, cells: Mask) -> None:
        """Give these cells the seats that their quotients round to."""
        divisors = self.problem.divisors
        ratios = (quotient.as_integer_ratio() for quotient in self.quotients()[cells].tolist())
        counts = [divisors.count(a**divisors.power, b**divisors.power) for a, b in ratios]
        self.seats[cells] = np.maximum(
            np.array(counts, self.seats.dtype), self.problem.floor[cells]
        )

    def needs(self) -> list[int]:
        """For each node, the seats that a district lacks or that a party has too many of."""
        lacking = self.problem.district_seats - self.seats.sum(axis=1)
        return [*lacking.tolist(), *(self.seats.sum(axis=0) - self.problem.party_seats).tolist()]


def edges(gains: Mask, losses: Mask) -> list[list[int]]:
    """Each node's successors: a gain leads from district to party, and a loss leads back."""
    districts, parties = gains.shape
    successors: list[list[int]] = [[] for _ in range(districts + parties)]
    for cell in gains.ravel().nonzero()[0].tolist():
        successors[cell // parties].append(districts + cell % parties)
    for cell in losses.ravel().nonzero()[0].tolist():
        successors[districts + cell % parties].append(cell // parties)
    return successors


def reachable(successors: list[list[int]], start: int) -> set[int]:
    """The nodes that some path from ``start`` leads to, with ``start``."""
    seen, waiting = {start}, [start]
    for node in waiting:
        fresh = set(successors[node]) - seen
        seen |= fresh
        waiting += fresh
    return seen


def guess(scaling: Scaling) -> None:
    """Set the factors and the seats, which are left as floats."""
    problem = scaling.problem
    # Near enough, a quotient q rounds to floor(q + lift) seats.
    lift = 1 - float(scaling.signposts(np.array([8]))[0] - 8)
    weights = scaling.votes * scaling.stands
    rows, columns = _scale_unrounded(weights, scaling, lift)

    def rounded(quotients: Array) -> Array:
        seats: Array = np.maximum(np.floor(quotients + lift) * scaling.stands, problem.floor)
        return seats

    quotients = weights * rows[:, None] * columns
    seats, faults = rounded(quotients), math.inf
    for _ in range(_MOST_SWEEPS):
        lacking = problem.party_seats - seats.sum(axis=0)
        before, faults = faults, np.abs(lacking).sum()
        # Once scaling stalls or few faults are left, transfers are the quicker way.
        if faults <= _FEW_FAULTS or faults >= before:
            break
        factors = _correction(quotients.T, seats.T, lacking, lift)
        columns *= factors
        quotients *= factors
        seats = rounded(quotients)
        factors = _correction(quotients, seats, problem.district_seats - seats.sum(axis=1), lift)
        rows *= factors
        quotients *= factors[:, None]
        seats = rounded(quotients)
    scaling.rows, scaling.columns, scaling.seats = rows, columns, seats


def _scale_unrounded(weights: Array, scaling: Scaling, lift: float) -> tuple[Array, Array]:
    """Factors under which the quotients themselves about add up to the totals."""
    problem = scaling.problem
    # A trace in every cell spares empty lines a division by zero.
    weights = weights + 1e-30 * scaling.votes.min()
    totals = [problem.district_seats, problem.party_seats]
    by_row, by_column = (np.maximum(seats, 0.25) for seats in totals)
    columns = np.ones(len(by_column))
    total = by_row.sum()
    # Each sweep gains a few bits, and more seats need more of them.
    for _ in range(3 + 2 * int(total / weights.size).bit_length()):
        rows = by_row / (weights @ columns)
        columns = by_column / (rows @ weights)
    lost_in_rounding = (0.5 - lift) * np.count_nonzero(scaling.stands)
    return rows * max(0.5, 1 + lost_in_rounding / total), columns


def _correction(quotients: Array, seats: Array, lacking: Array, lift: float) -> Array:
    """For each row, a factor that brings it to its total if no cell must move twice."""
    count, width = quotients.shape
    turning_points = np.empty((count, 2 * width))
    np.divide(seats - lift, quotients, out=turning_points[:, :width])
    np.divide(seats + (1 - lift), quotients, out=turning_points[:, width:])
    turning_points.sort()
    moves = np.maximum(np.minimum(lacking, width - 1), 1 - width)
    gap = (np.arange(width, 2 * width * count, 2 * width) + moves).astype(np.intp)
    around = np.fmax(np.fmin(turning_points.take((gap - 1, gap)), 2), 0.5)
    factors: Array = (around[0] + around[1]) / 2
    if lacking @ lacking > 16 * count:
        # Cells would move twice, so go no further than unrounded quotients would need.
        most = 1 + (np.abs(lacking) + 2) / (quotients.sum(axis=1) + 0.1)
        factors = np.maximum(np.minimum(factors, most), 1 / most)
    return factors


# Tie and transfer: shift the factors until a path of cells ties, then move seats along it. A path
# starts at a district that lacks seats or a party with too many, gains and loses in turn, and ends
# at a node in the opposite state. So each transfer mends two totals and spoils none. Large faults
# are mended many seats at a time, which makes the work grow only with the logarithm of the number
# of seats.


def transfer(scaling: Scaling) -> bool:
    """Move seats until no path is left, and say whether the totals are met."""
    step = None
    while step != 1:
        if scaling.digits is None and not floats_hold(scaling):
            return False
        gain, loss = scaling.closeness()
        strayed = np.maximum(gain, loss) > 1 + 16 * scaling.error
        if strayed.any():
            scaling.round_again(strayed)
            gain, loss = scaling.closeness()
        needs = scaling.needs()
        wanted = max(1, max(map(abs, needs)) // max(gain.shape))
        step = wanted if step is None else min(wanted, step // 2)
        if step > 1:
            gain, loss = scaling.closeness(step)
        while _transfer_once(scaling, gain, loss, needs, step) and any(needs):
            gain, loss = scaling.closeness(step)
    return not any(needs)


def floats_hold(scaling: Scaling) -> bool:
    """Whether the factors are still in the range where the error bound is true."""
    return in_float_range(np.concatenate((scaling.rows, scaling.columns)))


def _transfer_once(scaling: Scaling, gain: Array, loss: Array, needs: list[int], step: int) -> bool:
    """Tie the best path to every node that can take seats, and use as many as fit."""
    sources = [node for node, need in enumerate(needs) if need >= step]
    sinks = [node for node, need in enumerate(needs) if need <= -step]
    if not (sources and sinks):
        return False
    # Rounding may put a closeness just past 1, and a cycle of those would never settle.
    one = scaling.number(1)
    gain, loss = np.minimum(gain, one), np.minimum(loss, one)
    best = np.full(len(needs), scaling.number(0))
    best[sources] = one
    by_row, by_column = best[: len(gain)], best[len(gain) :]
    _spread(by_row, by_column, gain, loss)
    farthest = min(filter(None, best[sinks].tolist()), default=0)
    if not farthest > 0:
        return False
    np.maximum(best, farthest, out=best)
    scaling.rows = scaling.rows * by_row
    scaling.columns = scaling.columns / by_column
    shift, tied = by_row[:, None] / by_column, 1 - scaling.error
    successors = edges(gain * shift >= tied, loss / shift >= tied)
    return sum(_drain(scaling.seats, successors, needs, source, step) for source in sources) > 0


def _spread(by_row: Array, by_column: Array, gain: Array, loss: Array) -> None:
    """Raise each node to the largest product of closenesses on a path to it (Bellman-Ford)."""
    loss, column = loss.T.copy(), by_column[:, None]
    row, before = by_row[:, None], None
    for _ in range(min(gain.shape) + 2):
        np.maximum(by_column, np.maximum.reduce(gain * row), out=by_column)
        if before == (before := by_column.tolist()):
            return
        np.maximum(by_row, np.maximum.reduce(loss * column), out=by_row)


def _drain(
    seats: Array, successors: list[list[int]], needs: list[int], source: int, step: int
) -> int:
    """Transfer along paths from one source, using each edge once; count the paths."""
    districts, paths, path = len(seats), 0, [source]
    while path and needs[source] >= step:
        node = path[-1]
        if needs[node] <= -step:
            for tail, head in pairwise(path):
                if tail < districts:
                    seats[tail, head - districts] += step
                else:
                    seats[head, tail - districts] -= step
            needs[source] -= step
            needs[node] += step
            paths, path = paths + 1, [source]
        elif successors[node]:
            path.append(successors[node].pop())
        else:
            path.pop()
    return paths
