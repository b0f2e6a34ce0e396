"""Find the matrix in floats, and again with more digits for as long as the proof needs them."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from evencut.elections.biproportional.blocked import check_blocked
from evencut.elections.biproportional.proof import Tied, prove
from evencut.elections.biproportional.scaling import (
    FLOAT_RANGE,
    MatrixProblem,
    Scaling,
    in_float_range,
    precision,
)
from evencut.elections.biproportional.start import guess
from evencut.elections.biproportional.transfer import floats_hold, transfer

_FIRST_DIGITS = 38
_FLOAT_SEATS = 2**46  # beyond this, floats cannot tell one signpost from the next


class Solution(NamedTuple):
    """A matrix that is exactly right, and every way in which another differs from it."""

    scaling: Scaling
    ties: list[Tied]


def solve(problem: MatrixProblem) -> Solution:
    """The proven matrix, or BlockedError."""
    with precision(None):
        scaling = _guess(problem)
        if scaling is not None and problem.district_seats.sum() <= _FLOAT_SEATS:
            scaling.seats = scaling.seats.astype(np.int64)
            solution = _finish(scaling)
            if solution is not None:
                return solution
            scaling = scaling if floats_hold(scaling) else None
    return refine(problem, scaling)


def refine(problem: MatrixProblem, scaling: Scaling | None) -> Solution:
    """Go on from an attempt with more digits.

    This ends, because a cycle's product is rational: it is 1, or enough digits tell it from 1.
    """
    while True:
        digits = 2 * scaling.digits if scaling and scaling.digits else _FIRST_DIGITS
        with precision(digits):
            scaling = _carry_over(scaling, Scaling(problem, digits))
            solution = _finish(scaling)
        if solution is not None:
            return solution


def _guess(problem: MatrixProblem) -> Scaling | None:
    """A start in floats, unless the numbers are beyond them."""
    first, second = (problem.divisors.at(j) for j in (problem.divisors.first_positive, 8))
    if first * Fraction(FLOAT_RANGE) < 1 or second > 2**20:
        return None
    try:
        scaling = Scaling(problem, None)
    except OverflowError:
        return None
    if not in_float_range(scaling.votes):
        return None
    guess(scaling)
    # A guess that went astray could overflow the sums of its seats.
    sane = scaling.seats.max() <= 16 * (float(problem.district_seats.sum()) + 2**20)
    return scaling if sane and floats_hold(scaling) else None


def _carry_over(old: Scaling | None, new: Scaling) -> Scaling:
    problem = new.problem
    if old is None:
        new.rows = (problem.district_seats.astype(object) + 1) / new.votes.sum(axis=1)
        new.columns = new.array([1] * len(problem.party_seats))
        new.seats = problem.floor.astype(object)
    else:
        new.rows, new.columns = (
            new.array([Fraction(factor) for factor in factors.tolist()])
            for factors in (old.rows, old.columns)
        )
        new.seats = np.array([list(map(int, row)) for row in old.seats.tolist()], object)
    return new


def _finish(scaling: Scaling) -> Solution | None:
    if not transfer(scaling):
        check_blocked(scaling)
        return None
    if scaling.digits is None and not floats_hold(scaling):
        return None
    ties = prove(scaling)
    return None if ties is None else Solution(scaling, ties)
