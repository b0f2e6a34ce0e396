"""Largest remainders on the Python engine."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine import rational
from evencut.engine.problem import Bound, Problem, Quota, QuotaError, Tally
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


class _Shares(NamedTuple):
    """Each entry's weight divided by the quota, and the bounds on its count."""

    whole: NDArray[Any]
    remainders: NDArray[Any]  # integers on one scale
    low: Bound
    high: Bound

    def short_of(self, k: int, quota: Quota) -> _Quotas:
        """The quotas from which remainders lead up to k.

        If the whole ones can be too many, every entry gives one back until they are fewer than k.
        The largest remainders then win theirs again, so it is the smallest that lose.
        """
        whole, remainders, low, high = self
        for _ in range(quota.most_excess + 2):
            floors = np.minimum(np.maximum(whole, low), high).astype(np.int64, copy=False)
            if not quota.most_excess or whole_sum(floors) < k:
                break
            whole = whole - 1
        return _Quotas(floors, np.where((whole < low) | (whole >= high), -1, remainders))


def tally(problem: Problem, k: int, quota: Quota, following: bool) -> Tally:
    """The twin of ``passes.by_remainders``."""
    votes = _as_votes(problem.values, k)
    low, high = problem.low, problem.high
    shares = _Shares(*_divide(votes, k, quota), 0, np.where(votes.tops > 0, MAX_COUNT, 0))
    found = counts, tied, total = _round(shares.short_of(k, quota), k)
    if not ((counts - (tied & (total > k)) >= low) & (counts <= high)).all():
        low, high = np.full(counts.size, low, np.int64), np.full(counts.size, high, np.int64)
        try:
            shares = _within_bounds(votes, low, high, k, quota)
            found = _round(shares.short_of(k, quota), k)
        except QuotaError:
            shares = _within_bounds(votes, low, high, k, Quota.HARE)
            found = _round(shares.short_of(k, Quota.HARE), k)
    if not following:
        return found
    quotas = shares._replace(high=np.minimum(shares.high, high)).short_of(k + 1, quota)
    waiting = (found.counts == quotas.floors) & (quotas.remainders >= 0)
    tied = waiting & (quotas.remainders == quotas.remainders[waiting].max(initial=0))
    return Tally(found.counts + tied, tied, found.total + int(tied.sum()))


def _within_bounds(votes: _Votes, low: Counts, high: Counts, k: int, quota: Quota) -> _Shares:
    """An entry whose proportional share breaks a bound is held there; the others share the rest."""
    live = votes.tops > 0
    under, over = ~live, np.zeros(live.size, bool)
    under[live], over[live] = _held(
        votes.take(live), low[live], high[live], k - whole_sum(low[~live])
    )
    free = ~(under | over)
    low, high = np.where(over, high, low), np.where(under, low, high)
    found, left_over = _divide(votes.take(free), k - whole_sum(low[~free]), quota)
    whole, remainders = np.zeros(live.size, found.dtype), np.zeros(live.size, left_over.dtype)
    whole[free], remainders[free] = found, left_over
    return _Shares(whole, remainders, low, high)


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
    """The weights as integers that can be multiplied by k + 2."""
    unit = 1
    if values.dtype.kind != "i":
        numbers = exact_values(values)
        bottoms = [number.denominator for number in numbers]
        if not (unit := _short_multiple(set(bottoms))):
            tops = [number.numerator for number in numbers]
            return _Votes(np.array(tops, object), np.array(bottoms, object))
        values = np.array([n.numerator * (unit // n.denominator) for n in numbers], object)
    small = (int(values.max()) + unit) * max(k + 2, values.size) <= MAX_COUNT
    return _Votes(values.astype(np.int64 if small else object, copy=False), unit)


def _short_multiple(bottoms: set[int]) -> int:
    """The least common multiple, or 0 if it is so long that a stand-in for the total is quicker."""
    multiple, longest = 1, 4 * max(bottoms).bit_length() + 2048
    for bottom in bottoms:
        multiple = math.lcm(multiple, bottom)
        if multiple.bit_length() > longest:
            return 0
    return multiple


def _divide(votes: _Votes, k: int, quota: Quota) -> tuple[NDArray[Any], NDArray[Any]]:
    tops, bottoms = votes
    parts, is_whole = k + quota.added_to_k, quota is Quota.DROOP
    kind = np.int64 if k + quota.most_excess <= MAX_COUNT else object
    if isinstance(bottoms, int):
        total = int(tops.sum())
        if is_whole and bottoms > 1 and total < parts * bottoms:
            raise QuotaError
        top, bottom = (
            (tops, droop_quota(total // bottoms, k) * bottoms)
            if is_whole
            else (tops * parts, total)
        )
        return (top // bottom).astype(kind), top % bottom
    # A floor, a quota or the order of two remainders changes only where the total passes a
    # fraction with at most this denominator.
    stand_in = _stand_in(votes, bottoms.max() ** 2 * (k + 2))
    if is_whole and stand_in < parts:
        raise QuotaError
    size = droop_quota(stand_in, k) if is_whole else stand_in / parts
    top, unit = tops * size.denominator, bottoms * size.numerator
    keys = order_keys((top % unit).tolist(), bottoms.tolist())
    return (top // unit).astype(kind), np.array(keys, object)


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
