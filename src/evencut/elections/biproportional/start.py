"""A first guess by alternating scaling, in floats. Nothing relies on it but the speed."""

from __future__ import annotations

import math

import numpy as np

from evencut.elections.biproportional.scaling import Array, Scaling

_MOST_SWEEPS = 100
_FEW_FAULTS = 2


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
