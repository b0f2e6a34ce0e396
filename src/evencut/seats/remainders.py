"""The method of largest remainders, with the Hare or the Droop quota."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine.problem import Problem, Tally
from evencut.engine.ranking import level, nth_smallest
from evencut.errors import InputError
from evencut.inputs.numbers import MAX_COUNT
from evencut.inputs.weights import Counts, exact_values, whole_sum
from evencut.text import plural


class Quotas(NamedTuple):
    """Each entry's whole quotas, and its claim to one more seat."""

    floors: Counts
    remainders: NDArray[Any]  # integers on one scale; -1 for an entry that can take no more
    tally: Tally


def largest_remainders(problem: Problem, k: int, method: str) -> Quotas:
    """Share out k seats, which the bounds allow and which exceed the minimums."""
    votes, unit = _whole_votes(problem.values, k)
    low, high = (np.broadcast_to(b, votes.shape) for b in (problem.low, problem.high))
    floors, remainders = _divide(votes, unit, k, method)
    remainders[votes == 0] = -1
    quotas = _round(floors, remainders, k)
    counts, tied, total = quotas.tally
    if ((counts - (tied & (total > k)) >= low) & (counts <= high)).all():
        return quotas

    # An entry whose proportional share breaks a bound is held there; the rest share what is left.
    live = votes > 0
    target = k - whole_sum(low[~live])
    y = level(votes[live].tolist(), low[live].tolist(), high[live].tolist(), target)
    fair = votes.astype(object) * y.numerator
    under = ~live | (fair < low.astype(object) * y.denominator)
    free = ~under & (fair <= high.astype(object) * y.denominator)
    floors, remainders = np.where(under, low, high), np.full(votes.size, -1, object)
    whole, remainders[free] = _divide(votes[free], unit, k - whole_sum(floors[~free]), method)
    floors[free] = np.clip(whole, low[free], high[free])
    remainders[free] = np.where((whole < low[free]) | (whole >= high[free]), -1, remainders[free])
    return _round(floors, remainders, k)


def _whole_votes(values: NDArray[Any], k: int) -> tuple[NDArray[Any], int]:
    """The weights as integers that can be multiplied by k, and how many of them make a vote."""
    unit = 1
    if values.dtype.kind != "i":
        numbers = exact_values(values)
        unit = math.lcm(*{number.denominator for number in numbers})
        values = np.array([n.numerator * (unit // n.denominator) for n in numbers], object)
    small = (int(values.max()) + unit) * max(k + 1, values.size) <= MAX_COUNT
    return values.astype(np.int64 if small else object, copy=False), unit


def droop_quota(votes: Fraction | int, seats: int) -> int:
    """The least whole number of votes that only ``seats`` entries can each have."""
    return votes // (seats + 1) + 1


def _divide(votes: NDArray[Any], unit: int, k: int, method: str) -> tuple[Counts, NDArray[Any]]:
    total = int(votes.sum())
    if method == "droop":
        if unit > 1 and total < (k + 1) * unit:
            raise _too_few_votes(k)
        top, bottom = votes, droop_quota(Fraction(total, unit), k) * unit
    else:
        top, bottom = votes * k, total
    return (top // bottom).astype(np.int64), top % bottom


def _round(floors: Counts, remainders: NDArray[Any], k: int) -> Quotas:
    left = k - whole_sum(floors)
    if not 0 <= left <= np.count_nonzero(remainders >= 0):
        raise _too_few_votes(k)
    if not left:
        return Quotas(floors, remainders, Tally(floors.copy(), np.zeros(floors.size, bool), k))
    rank = remainders.size - left
    if remainders.dtype.kind == "O":
        bar = nth_smallest(remainders.tolist(), rank)
    else:
        bar = np.partition(remainders, rank)[rank]
    counts = floors + (remainders >= bar)
    return Quotas(floors, remainders, Tally(counts, remainders == bar, whole_sum(counts)))


def _too_few_votes(k: int) -> InputError:
    return InputError(
        "the Droop quota is a whole number of votes, and these weights are too small for it to "
        f"fill {plural(k, 'seat')}",
        "give vote counts, or use largest-remainder (the Hare quota)",
        option="method",
    )
