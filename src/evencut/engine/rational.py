"""The Python engine: any rationals, any divisor sequence, integer arithmetic throughout."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from evencut.engine.divisors import Divisors
from evencut.engine.problem import (
    Bound,
    Candidate,
    OutOfReachError,
    Problem,
    Split,
    Survey,
    Tally,
    UnusableError,
)
from evencut.engine.ranking import level, nth_smallest, order_keys
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Counts, all_usable, exact_values, whole_sum


def solve(problem: Problem, k: int) -> Candidate:
    """The candidate at which the total count reaches k: sandwich it, then select."""
    if not _valid(problem):
        raise UnusableError
    least, most = _reach(problem)
    if not least < k <= most:
        raise OutOfReachError(least, most)
    live = problem.take(problem.values > 0)
    divisors, weights = live.divisors, exact_values(live.values)
    lows, highs = _each(live.low, len(weights)), _each(live.high, len(weights))
    k -= sum(_each(problem.low, problem.values.size)) - sum(lows)

    starts, stops = _sandwich(weights, divisors, lows, highs, k)
    candidates = [
        (w, j)
        for w, start, stop in zip(weights, starts, stops, strict=True)
        for j in range(start, stop)
    ]
    power, ratios = divisors.power, [divisors.ratio(j) for _, j in candidates]
    keys = order_keys(
        [top * w.denominator**power for (w, _), (top, _) in zip(candidates, ratios, strict=True)],
        [bot * w.numerator**power for (w, _), (_, bot) in zip(candidates, ratios, strict=True)],
    )
    return Candidate(*candidates[keys.index(nth_smallest(keys, k - sum(starts) - 1))])


def _sandwich(
    weights: list[Exact], divisors: Divisors, lows: list[int], highs: list[int], k: int
) -> tuple[list[int], list[int]]:
    """Each entry's count at a point where the total is below k, and at one where it is not."""
    n, shift = len(weights), max(0, math.ceil(divisors.low) - 1)
    # An exact sum of unlike fractions is not linear in time. With this many bits, rounding the
    # weights moves the clamped sum by less than 1, and the targets below leave room for that.
    bits = max(w.denominator for w in weights).bit_length() + (n * (shift + 1)).bit_length() + 80
    scaled = [(w.numerator << bits) // w.denominator for w in weights]
    floors, ceilings = [low + shift for low in lows], [high + shift for high in highs]

    def counts_at(target: int) -> list[int]:
        if target >= sum(highs):
            return highs
        y = Fraction(0)
        if target > sum(lows):
            y = level(scaled, floors, ceilings, target + n * shift) * 2**bits
        return _counts(weights, divisors, lows, highs, y**divisors.power)

    # A count lies between t - high and t - low + 1, where t is the weight times y.
    return (
        counts_at(k - math.ceil(n * (1 - divisors.low + shift)) - 2),
        counts_at(k + math.ceil(n * (divisors.high - shift)) + 1),
    )


def _counts(
    weights: list[Exact], divisors: Divisors, lows: list[int], highs: list[int], y: Fraction
) -> list[int]:
    """For each weight, how many j have ``d(j) ** power <= weight ** power * y``, clamped."""
    count, power, top, bottom = divisors.count, divisors.power, y.numerator, y.denominator
    return [
        min(max(count(w.numerator**power * top, w.denominator**power * bottom), low), high)
        if w
        else low
        for w, low, high in zip(weights, lows, highs, strict=True)
    ]


def tally(problem: Problem, candidate: Candidate) -> Tally:
    """Count every entry's quotients that reach the candidate."""
    divisors, weights = problem.divisors, exact_values(problem.values)
    lows, highs = _each(problem.low, len(weights)), _each(problem.high, len(weights))
    y = 1 / candidate.quotient(divisors)
    counts = _counts(weights, divisors, lows, highs, y)

    def is_tied(w: Exact, j: int) -> bool:
        top, bottom = divisors.ratio(j)
        left = top * w.denominator**divisors.power * y.denominator
        return bool(left == bottom * w.numerator**divisors.power * y.numerator)

    tied = [c > low and is_tied(w, c - 1) for w, c, low in zip(weights, counts, lows, strict=True)]
    return Tally(np.array(counts, np.int64), np.array(tied, bool), sum(counts))


def survey(problem: Problem, places: Counts) -> Survey:
    """Check a block, add it up, and draw the entries at some rising positions."""
    sample = problem.take(places)
    if not _valid(problem):
        return Survey(problem.values.size, False, Fraction(0), 0, 0, sample)
    weight = sum((w.numerator << 1200) // w.denominator for w in exact_values(problem.values))
    return Survey(problem.values.size, True, Fraction(weight, 2**1200), *_reach(problem), sample)


def split(problem: Problem, first: Candidate, second: Candidate, room: int, stride: int) -> Split:
    """Count at two candidates, and keep every ``stride``-th entry with a quotient between them."""
    one, two = tally(problem, first), tally(problem, second)
    inside = one.counts < two.counts - two.tied
    kept = np.flatnonzero(inside)[::stride]
    return Split(
        one.total - int(one.tied.sum()),
        one.total,
        two.total - int(two.tied.sum()),
        two.total,
        whole_sum(one.counts[~inside]),
        int(inside.sum()),
        problem.take(kept) if kept.size <= room else None,
    )


def total(weights: list[Exact]) -> Exact:
    """The exact sum. Adding in pairs keeps unlike denominators small for as long as possible."""
    tops: dict[int, int] = {}
    for w in weights:
        tops[w.denominator] = tops.get(w.denominator, 0) + w.numerator
    terms: list[Exact] = [Fraction(top, bottom) for bottom, top in tops.items()]
    while len(terms) > 2:
        terms = [sum(terms[i : i + 2]) for i in range(0, len(terms), 2)]
    return sum(terms)


def _valid(problem: Problem) -> bool:
    low, high = problem.low, problem.high
    return all_usable(problem.values) and bool(np.all((low >= 0) & (low <= high)))


def _reach(problem: Problem) -> tuple[int, int]:
    """The total count before the first candidate and after the last."""
    live, low, high = problem.values > 0, problem.low, problem.high
    start = np.minimum(np.maximum(low, problem.divisors.first_positive), high)
    return whole_sum(np.where(live, start, low)), whole_sum(np.where(live, high, low))


def _each(bound: Bound, size: int) -> list[int]:
    return [bound] * size if isinstance(bound, int) else bound.tolist()
