"""The Python engine: any rationals, any divisor sequence, and integers where floats fall short."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from evencut.engine import screening
from evencut.engine.divisors import NOISE_BITS, Divisors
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
from evencut.inputs.arrays import all_usable
from evencut.inputs.numbers import MAX_COUNT, Exact
from evencut.inputs.weights import Counts, exact_values, whole_sum


def solve(problem: Problem, k: int) -> Candidate:
    """The candidate at which the total count reaches k."""
    floats = screening.in_floats(problem) if _valid(problem) else None
    check_reach(floats or problem, k)
    if floats and (doubts := screening.doubts(floats, k)):
        return _settle(problem, doubts)
    return _solve_exactly(problem, k)


def check_reach(problem: Problem, k: int) -> None:
    """Raise unless the problem is valid and has a candidate of rank k."""
    if not _valid(problem):
        raise UnusableError
    least, most = _reach(problem)
    if not least < k <= most:
        raise OutOfReachError(least, most)


def _settle(problem: Problem, doubts: screening.Doubts) -> Candidate:
    """The answer among the candidates in doubt, of which equal ones are worked out once."""
    values, value_of = screening.distinct(problem.values[doubts.entries])
    js, j_of = screening.distinct(doubts.js)
    pairs, pair_of = screening.distinct(value_of * js.size + j_of)
    weights = exact_values(values)
    candidates = [(weights[p // js.size], js.item(p % js.size)) for p in pairs.tolist()]
    order = np.argsort(np.array(_keys(candidates, problem.divisors), object), kind="stable")
    through = np.bincount(pair_of)[order].cumsum()
    return Candidate(*candidates[order[through.searchsorted(doubts.rank, "right")]])


def _solve_exactly(problem: Problem, k: int) -> Candidate:
    """Sandwich the answer, then select it."""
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
    keys = _keys(candidates, divisors)
    return Candidate(*candidates[keys.index(nth_smallest(keys, k - sum(starts) - 1))])


def _keys(candidates: list[tuple[Exact, int]], divisors: Divisors) -> list[int]:
    power, ratios = divisors.power, [divisors.ratio(j) for _, j in candidates]
    return order_keys(
        [top * w.denominator**power for (w, _), (top, _) in zip(candidates, ratios, strict=True)],
        [bot * w.numerator**power for (w, _), (_, bot) in zip(candidates, ratios, strict=True)],
    )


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

    # A caller's floats may pass their lines, which moves the total by at most this much.
    noise = min(n, 1 + ((k + n * math.ceil(divisors.high)) >> (NOISE_BITS - 1)))
    # A count lies between t - high and t - low + 1, where t is the weight times y.
    return (
        counts_at(k - math.ceil(n * (1 - divisors.low + shift)) - 2 - noise),
        counts_at(k + math.ceil(n * (divisors.high - shift)) + 1 + noise),
    )


def _counts(
    weights: list[Exact], divisors: Divisors, lows: list[int], highs: list[int], y: Fraction
) -> list[int]:
    """For each weight, how many j have ``d(j) ** power <= weight ** power * y``, clamped."""
    count, power, top, bottom = divisors.count, divisors.power, y.numerator, y.denominator
    # Far past an entry's bound, a caller's function need not be asked and may have no answer.
    beyond = math.ceil(divisors.high) + 1

    def clamped(w: Exact, low: int, high: int) -> int:
        over, under = w.numerator**power * top, w.denominator**power * bottom
        if high < MAX_COUNT and over > (high + beyond) ** power * under:
            return high
        found = count(over, under)
        return low if found < low else high if found > high else found

    return [
        clamped(w, low, high) if w else low
        for w, low, high in zip(weights, lows, highs, strict=True)
    ]


def tally(problem: Problem, candidate: Candidate) -> Tally:
    """Count every entry's quotients that reach the candidate."""
    floats = screening.in_floats(problem)
    if not (found := floats and screening.count_range(floats, candidate)):
        return _tally_exactly(problem, candidate)
    least, counts = found
    doubtful = np.flatnonzero(least != counts)
    values, which = screening.distinct(problem.values[doubtful])
    exact = _tally_exactly(Problem(values, problem.divisors), candidate)
    free, least = exact.counts[which], least[doubtful]
    counts[doubtful] = held = free.clip(least, counts[doubtful])
    tied = np.zeros(counts.size, bool)
    tied[doubtful] = exact.tied[which] & (held == free) & (held > least)
    return Tally(counts, tied, whole_sum(counts))


def _tally_exactly(problem: Problem, candidate: Candidate) -> Tally:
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
    floats = screening.in_floats(problem)
    weight = (floats and screening.rough_sum(floats)) or Fraction(
        sum((w.numerator << 1200) // w.denominator for w in exact_values(problem.values)), 2**1200
    )
    return Survey(problem.values.size, True, Fraction(weight), *_reach(floats or problem), sample)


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
    if isinstance(low, int) and isinstance(high, int):
        rest, alive = low * live.size, int(np.count_nonzero(live))
        first = min(max(low, problem.divisors.first_positive), high)
        return rest + alive * (first - low), rest + alive * (high - low)
    start = np.minimum(np.maximum(low, problem.divisors.first_positive), high)
    return whole_sum(np.where(live, start, low)), whole_sum(np.where(live, high, low))


def _each(bound: Bound, size: int) -> list[int]:
    return [bound] * size if isinstance(bound, int) else bound.tolist()
