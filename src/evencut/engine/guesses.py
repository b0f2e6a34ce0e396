"""Two candidates that probably lie close on either side of the answer.

The total count is close to a known line: the sum of the weights times the point, or the chord
between two points already counted. A sample estimates how far it is from that line. All of this
is in floats, and a wrong guess costs a pass but never changes a result.

A point is measured by the total that it would have if nothing were rounded or bounded.
"""

from __future__ import annotations

import math
import sys
from bisect import insort
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine import passes
from evencut.engine.divisors import Divisors
from evencut.engine.numbers import MAX_COUNT
from evencut.engine.problem import Candidate, Problem

_DEVIATIONS = 3.3
_MOST_STEPS = 60
_FARTHEST = 1e100


class End(NamedTuple):
    """A candidate on one side of the answer, and the exact total just inside it."""

    candidate: Candidate
    total: int


class Bracket(NamedTuple):
    """What is known of the candidate of rank k."""

    k: int
    weight: Fraction  # roughly the sum of all weights
    sample: Problem
    population: int  # how many entries the sample stands for
    lower: End | None = None
    upper: End | None = None

    def ends(self) -> tuple[Candidate, Candidate]:
        """The two ends; for a missing one, a candidate that no machine number passes."""
        earliest = Candidate(sys.float_info.max, self.sample.divisors.first_positive)
        return (
            self.lower.candidate if self.lower else earliest,
            self.upper.candidate if self.upper else Candidate(5e-324, MAX_COUNT - 1),
        )


class Guess(NamedTuple):
    """Two candidates in order, and roughly how many others lie between them."""

    first: Candidate
    second: Candidate
    between: float


class _Probe(NamedTuple):
    point: float
    excess: float  # the estimated total less k
    sampled: int  # the sample's own total


def around(bracket: Bracket, caution: float) -> Guess:
    """Aim a few standard errors, times ``caution``, to either side of k."""
    estimate = _Estimate(bracket)
    rough = estimate.scale * (1 + math.sqrt(bracket.sample.values.size) / 4)
    centre = estimate.crossing(0, rough)[1].point
    margin = caution * (_DEVIATIONS * estimate.error(centre) + 4 * estimate.scale)
    margin += 1e-13 * bracket.k
    first, second = estimate.candidate(-margin), estimate.candidate(margin)
    return Guess(*_within(bracket, first, second), 2 * margin)


def thirds(bracket: Bracket) -> Guess:
    """Cut the sample's candidates inside the bracket in three; without any, the two ends."""
    ends, sample = bracket.ends(), bracket.sample
    found = passes.split(sample, *ends, 0, 1)
    start, count = found.through_first, min(found.before_second, MAX_COUNT) - found.through_first
    if count > 0:
        first, second = (passes.solve(sample, start + 1 + i * count // 3) for i in (1, 2))
        return Guess(first, second, math.inf)
    return Guess(*ends, math.inf)


def _within(bracket: Bracket, *candidates: Candidate) -> tuple[Candidate, Candidate]:
    """The candidates in their exact order, and neither outside the bracket."""
    divisors = bracket.sample.divisors
    ordered = sorted([*bracket.ends(), *candidates], key=lambda c: -c.quotient(divisors))
    return ordered[1], ordered[2]


class _Estimate:
    """The total count as a function of the point."""

    def __init__(self, bracket: Bracket) -> None:
        self._bracket, self._sample = bracket, bracket.sample
        self.scale = bracket.population / max(self._sample.values.size, 1)
        self._probes: list[_Probe] = []
        known = [
            (self._point(end.candidate), end.total - bracket.k, self._counts(end.candidate, late))
            for end, late in ((bracket.lower, False), (bracket.upper, True))
            if end
        ]
        # The line, for all entries together and for each one in the sample.
        zeros: NDArray[np.float64] = np.zeros(self._sample.values.size)
        self._start, self._excess, self._bases = known[0] if known else (0.0, -bracket.k, zeros)
        self._slope, self._slopes = 0.0, zeros
        if len(known) == 2:
            width = max(known[1][0] - self._start, 1e-100)
            self._slope = (known[1][1] - self._excess) / width
            self._slopes = (known[1][2] - self._bases) / width
        elif isinstance(self._sample.high, int) and self._sample.high == MAX_COUNT:
            self._slope, self._slopes = 1.0, _shares(self._sample.values, bracket.weight)
        self._base_sum, self._slope_sum = float(np.sum(self._bases)), float(self._slopes.sum())
        for point, excess, counts in known:
            insort(self._probes, _Probe(point, excess, int(counts.sum())))

    def _counts(self, candidate: Candidate, before: bool = False) -> NDArray[np.float64]:
        counts, tied, _ = passes.tally(self._sample, candidate)
        return (counts - tied if before else counts).astype(float)

    def _point(self, candidate: Candidate) -> float:
        divisor = Fraction(_divisor(self._sample.divisors, candidate.j))
        point = self._bracket.weight * divisor / Fraction(candidate.weight)
        return float(point) if point < _FARTHEST else _FARTHEST

    def _at(self, point: float) -> Candidate:
        divisors = self._sample.divisors
        top, bottom = self._bracket.weight.as_integer_ratio()
        over, under = max(point, 1e-300).as_integer_ratio()
        top, bottom = top * under, bottom * over
        # A large j keeps the weight of a far point from underflowing.
        j = 2**62 if top << 960 < bottom else divisors.first_positive
        weight = min(top, bottom << 1023) / bottom * _divisor(divisors, j)
        return Candidate(min(max(weight, 5e-324), sys.float_info.max), j)

    def _probe(self, point: float) -> None:
        at = self._at(point)
        sampled, run = passes.split(self._sample, at, at, 0, 1).through_first, point - self._start
        off_line = sampled - self._base_sum - self._slope_sum * run
        excess = self._excess + self._slope * run + self.scale * off_line
        insort(self._probes, _Probe(point, excess, sampled))

    def error(self, point: float) -> float:
        """The estimate's standard error at a point."""
        with np.errstate(all="ignore"):
            line = self._bases + self._slopes * (point - self._start)
            off_line = self._counts(self._at(point)) - line
            off_line -= off_line.sum() / max(off_line.size, 1)
            error = self.scale * math.sqrt(np.square(off_line).sum())
        return error if error < _FARTHEST else _FARTHEST

    def crossing(self, target: float, tolerance: float) -> tuple[_Probe, _Probe]:
        """The probes on either side of where the excess is ``target``; one twice if it is near."""
        if not self._probes:
            self._probe(float(self._bracket.k))
        for step in range(_MOST_STEPS):
            probes = self._probes
            nearest = min(probes, key=lambda probe: abs(probe.excess - target))
            after = next((i for i, p in enumerate(probes) if p.excess >= target), len(probes))
            left, right = probes[max(after - 1, 0)], probes[min(after, len(probes) - 1)]
            if abs(nearest.excess - target) <= tolerance:
                return nearest, nearest
            if left is right:
                point = self._beyond(left, target, step)
            else:
                point = _between(left, right, target, tolerance, step)
            if point is None:
                break
            self._probe(point)
        return left, right

    def _beyond(self, probe: _Probe, target: float, step: int) -> float | None:
        """A further point on a side that the bracket leaves open, in ever longer strides."""
        stride = (target - probe.excess) * 2.0 ** min(step * step, 900)
        if stride > 0:
            is_open = not self._bracket.upper and probe.point < _FARTHEST
            return min(probe.point + stride, _FARTHEST) if is_open else None
        is_open = not self._bracket.lower and probe.point > 1e-3
        return max(probe.point + stride, probe.point / 16) if is_open else None

    def candidate(self, target: float) -> Candidate:
        """The candidate at which the excess is about ``target``."""
        left, right = self.crossing(target, abs(target) / 8)
        if left is right:
            if abs(left.excess - target) > abs(target) / 8:
                return self._bracket.ends()[left.excess < target]
            return self._at(left.point)
        # A jump is a large tie, which only a pivot that equals it can settle.
        part = (target - left.excess) / (right.excess - left.excess)
        rank = left.sampled + max(1, math.ceil(part * (right.sampled - left.sampled)))
        if rank <= min(right.sampled, 2**53):
            return passes.solve(self._sample, rank)
        return self._at((right if target > 0 else left).point)


def _between(left: _Probe, right: _Probe, target: float, least: float, step: int) -> float | None:
    """Interpolation, taking turns with halving, which finds a jump; None once they are close."""
    width = right.point - left.point
    if width <= max(least, 1e-15 * right.point):
        return None
    if step < 2 or step % 2:
        return left.point + width * ((target - left.excess) / (right.excess - left.excess))
    if right.point > 16 * left.point > 0:
        return math.sqrt(left.point) * math.sqrt(right.point)
    return left.point + width / 2


def _divisor(divisors: Divisors, j: int) -> float:
    top, bottom = divisors.ratio(j)
    return top / bottom if divisors.power == 1 else math.sqrt(top / bottom)


def _shares(values: NDArray[Any], weight: Fraction) -> NDArray[np.float64]:
    """The values over their sum, which may be too large for a float."""
    floats = values.astype(float, copy=False)
    largest = float(floats.max(initial=0)) or 1.0
    with np.errstate(all="ignore"):
        shares: NDArray[np.float64] = floats / largest
        return shares * float(min(Fraction(largest) / weight, Fraction(1)))
