"""Largest remainders on the Python engine, with the Hare or the Droop quota."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine.problem import Problem, QuotaError, Tally
from evencut.engine.ranking import level, nth_smallest
from evencut.inputs.numbers import MAX_COUNT
from evencut.inputs.weights import Counts, exact_values, whole_sum


class _Quotas(NamedTuple):
    """Each entry's whole quotas, and its claim to one more."""

    floors: Counts
    remainders: NDArray[Any]  # integers on one scale; -1 for an entry that can take no more


def tally(problem: Problem, k: int, droop: bool, following: bool) -> Tally:
    """The twin of ``selection.by_remainders``."""
    votes, unit = _whole_votes(problem.values, k)
    low, high = (np.broadcast_to(b, votes.shape) for b in (problem.low, problem.high))
    quotas = _Quotas(*_divide(votes, unit, k, droop))
    quotas.remainders[votes == 0] = -1
    found = counts, tied, total = _round(quotas, k)
    if not ((counts - (tied & (total > k)) >= low) & (counts <= high)).all():
        try:
            quotas = _within_bounds(votes, unit, low, high, k, droop)
            found = _round(quotas, k)
        except QuotaError:
            quotas = _within_bounds(votes, unit, low, high, k, droop=False)
            found = _round(quotas, k)
    if not following:
        return found
    waiting = (found.counts == quotas.floors) & (quotas.remainders >= 0) & (found.counts < high)
    tied = waiting & (quotas.remainders == quotas.remainders[waiting].max(initial=0))
    return Tally(found.counts + tied, tied, found.total + int(tied.sum()))


def _within_bounds(
    votes: NDArray[Any], unit: int, low: Counts, high: Counts, k: int, droop: bool
) -> _Quotas:
    """An entry whose proportional share breaks a bound is held there; the others share the rest."""
    live = votes > 0
    target = k - whole_sum(low[~live])
    y = level(votes[live].tolist(), low[live].tolist(), high[live].tolist(), target)
    fair = votes.astype(object) * y.numerator
    under = ~live | (fair < low.astype(object) * y.denominator)
    free = ~under & (fair <= high.astype(object) * y.denominator)
    floors, remainders = np.where(under, low, high), np.full(votes.size, -1, object)
    whole, remainders[free] = _divide(votes[free], unit, k - whole_sum(floors[~free]), droop)
    floors[free] = np.clip(whole, low[free], high[free])
    remainders[free] = np.where((whole < low[free]) | (whole >= high[free]), -1, remainders[free])
    return _Quotas(floors, remainders)


def _whole_votes(values: NDArray[Any], k: int) -> tuple[NDArray[Any], int]:
    """The weights as integers that can be multiplied by k, and how many of them make a vote."""
    unit = 1
    if values.dtype.kind != "i":
        numbers = exact_values(values)
        unit = math.lcm(*{number.denominator for number in numbers})
        values = np.array([n.numerator * (unit // n.denominator) for n in numbers], object)
    small = (int(values.max()) + unit) * max(k + 1, values.size) <= MAX_COUNT
    return values.astype(np.int64 if small else object, copy=False), unit


def _divide(votes: NDArray[Any], unit: int, k: int, droop: bool) -> tuple[Counts, NDArray[Any]]:
    total = int(votes.sum())
    if droop:
        if unit > 1 and total < (k + 1) * unit:
            raise QuotaError
        top, bottom = votes, droop_quota(Fraction(total, unit), k) * unit
    else:
        top, bottom = votes * k, total
    return (top // bottom).astype(np.int64), top % bottom


def droop_quota(votes: Fraction | int, seats: int) -> int:
    """The least whole number of votes that only ``seats`` entries can each have."""
    return votes // (seats + 1) + 1


def _round(quotas: _Quotas, k: int) -> Tally:
    floors, remainders = quotas
    left = k - whole_sum(floors)
    if not 0 <= left <= np.count_nonzero(remainders >= 0):
        raise QuotaError
    if not left:
        return Tally(floors.copy(), np.zeros(floors.size, bool), k)
    rank = remainders.size - left
    if remainders.dtype.kind == "O":
        bar = nth_smallest(remainders.tolist(), rank)
    else:
        bar = np.partition(remainders, rank)[rank]
    counts = floors + (remainders >= bar)
    return Tally(counts, remainders == bar, whole_sum(counts))
