"""Largest remainders on the Python engine, with the Hare or the Droop quota."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine import rational
from evencut.engine.problem import Problem, QuotaError, Tally
from evencut.engine.ranking import level, nth_smallest, order_keys
from evencut.inputs.numbers import MAX_COUNT, Exact
from evencut.inputs.weights import Counts, exact_values, whole_sum

Mask = NDArray[np.bool_]


class _Votes(NamedTuple):
    """The weights as ``tops / bottoms``, with one bottom for all where a short one exists."""

    tops: NDArray[Any]
    bottoms: int | NDArray[Any]

    def take(self, which: NDArray[Any]) -> _Votes:
        tops, bottoms = self
        return _Votes(tops[which], bottoms if isinstance(bottoms, int) else bottoms[which])

    def exact_sum(self) -> Exact:
        """Slower than linear where the bottoms differ, so it is the last resort."""
        return rational.total([Fraction(*pair) for pair in np.broadcast(*self)])


class _Quotas(NamedTuple):
    """Each entry's whole quotas, and its claim to one more."""

    floors: Counts
    remainders: NDArray[Any]  # integers on one scale; -1 for an entry that can take no more


def tally(problem: Problem, k: int, droop: bool, following: bool) -> Tally:
    """The twin of ``selection.by_remainders``."""
    votes = _as_votes(problem.values, k)
    low, high = problem.low, problem.high
    quotas = _Quotas(*_divide(votes, k, droop))
    quotas.remainders[votes.tops == 0] = -1
    found = counts, tied, total = _round(quotas, k)
    if not ((counts - (tied & (total > k)) >= low) & (counts <= high)).all():
        low, high = np.full(counts.size, low, np.int64), np.full(counts.size, high, np.int64)
        try:
            quotas = _within_bounds(votes, low, high, k, droop)
            found = _round(quotas, k)
        except QuotaError:
            quotas = _within_bounds(votes, low, high, k, droop=False)
            found = _round(quotas, k)
    if not following:
        return found
    waiting = (found.counts == quotas.floors) & (quotas.remainders >= 0) & (found.counts < high)
    tied = waiting & (quotas.remainders == quotas.remainders[waiting].max(initial=0))
    return Tally(found.counts + tied, tied, found.total + int(tied.sum()))


def _within_bounds(votes: _Votes, low: Counts, high: Counts, k: int, droop: bool) -> _Quotas:
    """An entry whose proportional share breaks a bound is held there; the others share the rest."""
    live = votes.tops > 0
    under, over = ~live, np.zeros(live.size, bool)
    under[live], over[live] = _held(
        votes.take(live), low[live], high[live], k - whole_sum(low[~live])
    )
    free = ~(under | over)
    floors, remainders = np.where(under, low, high), np.full(live.size, -1, object)
    whole, remainders[free] = _divide(votes.take(free), k - whole_sum(floors[~free]), droop)
    floors[free] = np.clip(whole, low[free], high[free])
    remainders[free] = np.where((whole < low[free]) | (whole >= high[free]), -1, remainders[free])
    return _Quotas(floors, remainders)


def _held(votes: _Votes, low: Counts, high: Counts, k: int) -> tuple[Mask, Mask]:
    """Whose share is under its bounds and whose is over, where the clamped shares add up to k."""
    tops, bottoms = votes
    if isinstance(bottoms, int):
        y = level(tops.tolist(), low.tolist(), high.tolist(), k)
        return _outside(_Votes(tops, 1), low, high, y)
    # Rounding the weights raises the level by under 2**-close of itself. No two bends are so close.
    close = (tops.max() * bottoms.max()).bit_length() + 128
    bits = close + bottoms.max().bit_length()
    late = level(((tops << bits) // bottoms).tolist(), low.tolist(), high.tolist(), k) * 2**bits
    early = late - late / 2**close
    before, after = (_outside(votes, low, high, y) for y in (early, late))
    for bound, one, two in zip((low, high), before, after, strict=True):
        for i in np.flatnonzero(one != two)[:1]:
            bend = Fraction(bound.item(i) * bottoms[i], tops[i])
            under, over = at_bend = _outside(votes, low, high, bend)
            rest = k - whole_sum(low[under]) - whole_sum(high[over])
            shares = votes.take(~(under | over)).exact_sum() * bend
            return at_bend if shares == rest else before if shares > rest else after
    return after


def _outside(votes: _Votes, low: Counts, high: Counts, y: Fraction) -> tuple[Mask, Mask]:
    fair, unit = votes.tops.astype(object) * y.numerator, votes.bottoms * y.denominator
    return fair < low.astype(object) * unit, fair > high.astype(object) * unit


def _as_votes(values: NDArray[Any], k: int) -> _Votes:
    """The weights as integers that can be multiplied by k."""
    unit = 1
    if values.dtype.kind != "i":
        numbers = exact_values(values)
        bottoms = [number.denominator for number in numbers]
        if not (unit := _short_multiple(set(bottoms))):
            tops = [number.numerator for number in numbers]
            return _Votes(np.array(tops, object), np.array(bottoms, object))
        values = np.array([n.numerator * (unit // n.denominator) for n in numbers], object)
    small = (int(values.max()) + unit) * max(k + 1, values.size) <= MAX_COUNT
    return _Votes(values.astype(np.int64 if small else object, copy=False), unit)


def _short_multiple(bottoms: set[int]) -> int:
    """The least common multiple, or 0 if it is so long that a stand-in for the total is quicker."""
    multiple, longest = 1, 4 * max(bottoms).bit_length() + 2048
    for bottom in bottoms:
        multiple = math.lcm(multiple, bottom)
        if multiple.bit_length() > longest:
            return 0
    return multiple


def _divide(votes: _Votes, k: int, droop: bool) -> tuple[Counts, NDArray[Any]]:
    tops, bottoms = votes
    if isinstance(bottoms, int):
        total = int(tops.sum())
        if droop and bottoms > 1 and total < (k + 1) * bottoms:
            raise QuotaError
        top, bottom = (
            (tops, droop_quota(total // bottoms, k) * bottoms) if droop else (tops * k, total)
        )
        return (top // bottom).astype(np.int64), top % bottom
    # A floor, a quota or the order of two remainders changes only where the total passes a
    # fraction with at most this denominator.
    stand_in = _stand_in(votes, bottoms.max() ** 2 * (k + 1))
    if droop and stand_in < k + 1:
        raise QuotaError
    quota = droop_quota(stand_in, k) if droop else stand_in / k
    top, unit = tops * quota.denominator, bottoms * quota.numerator
    keys = order_keys((top % unit).tolist(), bottoms.tolist())
    return (top // unit).astype(np.int64), np.array(keys, object)


def _stand_in(votes: _Votes, limit: int) -> Fraction:
    """A short number that compares as the total does with every fraction up to a denominator."""
    tops, bottoms = votes
    bits = (limit**2 * tops.size).bit_length() + 64
    least = Fraction(((tops << bits) // bottoms).sum(), 2**bits)
    most = least + Fraction(tops.size, 2**bits)
    # The total lies in a range too narrow to hold two such fractions, and it seldom holds one.
    nearest = least.limit_denominator(limit)
    if not least <= nearest <= most:
        return least
    total = votes.exact_sum()
    return nearest if total == nearest else least if total < nearest else most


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
