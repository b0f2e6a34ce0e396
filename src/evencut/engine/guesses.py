"""Two candidates that probably lie close on either side of the answer.

The total count is close to a known line: the sum of the weights times the point, or the chord
between two points already counted. A sample estimates how far it is from that line. All of this
is in floats, and a wrong guess costs a pass but never changes a result.
"""

from __future__ import annotations

import math
from bisect import insort
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine import passes
from evencut.engine.points import FARTHEST, LATEST, Axis
from evencut.engine.problem import Candidate, Problem, Split
from evencut.inputs.numbers import MAX_COUNT

_DEVIATIONS = 3.3
_MOST_STEPS = 60
_ROUNDING = 1e-13  # of a total, for the floats in a guess and in the sum of the weights


class End(NamedTuple):
    """A candidate on one side of the answer, and the exact total just inside it."""

    candidate: Candidate
    total: int


class Bracket(NamedTuple):
    """What is known of the candidate of rank k."""

    k: int
    axis: Axis
    lower: End | None = None
    upper: End | None = None

    def ends(self) -> tuple[Candidate, Candidate]:
        """The two ends, or the outermost candidates where they are not known."""
        return (
            self.lower.candidate if self.lower else self.axis.earliest,
            self.upper.candidate if self.upper else LATEST,
        )


class Guess(NamedTuple):
    """Two candidates in order, and roughly how many others lie between them."""

    first: Candidate
    second: Candidate
    between: float

    def hit(self, found: Split, k: int) -> Candidate | None:
        """The one of the two that has rank k, if either does."""
        if found.before_first < k <= found.through_first:
            return self.first
        return self.second if found.before_second < k <= found.through_second else None


class _Probe(NamedTuple):
    point: float
    excess: float  # the estimated total less k
    sampled: int  # the sample's own total


def by_sample(bracket: Bracket, sample: Problem, population: int, caution: float) -> Guess:
    """Aim a few standard errors, times ``caution``, to either side of k."""
    estimate = _Estimate(bracket, sample, population)
    rough = estimate.scale * (1 + math.sqrt(sample.values.size) / 4)
    centre = estimate.crossing(0, rough)[1].point
    margin = caution * _DEVIATIONS * estimate.error(centre) + _ROUNDING * bracket.k
    return _within(bracket, estimate.candidate(-margin), estimate.candidate(margin), margin)


def by_chord(bracket: Bracket) -> Guess:
    """Aim as if the candidates were spread evenly, as those of a narrow band mostly are."""
    assert bracket.lower
    assert bracket.upper
    gap, rank = bracket.upper.total - bracket.lower.total, bracket.k - bracket.lower.total
    start, stop = map(bracket.axis.point, bracket.ends())
    margin = 3 * math.sqrt(gap) + gap / 200
    first, second = (
        bracket.axis.candidate(start + (stop - start) * (rank + side) / gap)
        for side in (-margin, margin)
    )
    return _within(bracket, first, second, margin)


def by_thirds(bracket: Bracket, sample: Problem) -> Guess:
    """Cut the sample's candidates inside the bracket in three; without any, the two ends."""
    found = passes.split(sample, *bracket.ends(), 0, 1)
    start, count = found.through_first, min(found.before_second, MAX_COUNT) - found.through_first
    if count > 0:
        first, second = (passes.solve(sample, start + 1 + i * count // 3) for i in (1, 2))
        return Guess(first, second, math.inf)
    return Guess(*bracket.ends(), math.inf)


def _within(bracket: Bracket, first: Candidate, second: Candidate, margin: float) -> Guess:
    """The candidates in their exact order, and neither outside the bracket."""
    divisors, four = bracket.axis.divisors, [first, second]
    four += [end.candidate for end in (bracket.lower, bracket.upper) if end]
    four.sort(key=lambda candidate: candidate.quotient(divisors), reverse=True)
    start = 1 if bracket.lower else 0
    return Guess(four[start], four[start + 1], 2 * margin)


class _Estimate:
    """The total count as a function of the point."""

    def __init__(self, bracket: Bracket, sample: Problem, population: int) -> None:
        self._bracket, self._axis, self._sample = bracket, bracket.axis, sample
        self.scale = population / max(sample.values.size, 1)
        self._probes: list[_Probe] = []
        known = [
            (self._axis.point(end.candidate), end.total - bracket.k, _counts(sample, end, late))
            for end, late in ((bracket.lower, False), (bracket.upper, True))
            if end
        ]
        # The line, for all entries together and for each one in the sample.
        zeros: NDArray[np.float64] = np.broadcast_to(0.0, sample.values.size)
        self._start, self._excess, self._bases = known[0] if known else (0.0, -bracket.k, zeros)
        self._slope, self._slopes = 0.0, zeros
        if len(known) == 2:
            width = max(known[1][0] - self._start, 1 / FARTHEST)
            self._slope = (known[1][1] - self._excess) / width
            self._slopes = (known[1][2] - self._bases) / width
        elif isinstance(sample.high, int) and sample.high == MAX_COUNT:
            self._slope, self._slopes = 1.0, self._axis.shares(sample.values)
        for point, excess, counts in known:
            insort(self._probes, _Probe(point, excess, int(counts.sum())))
        self._base_sum = float(self._bases.sum()) if known else 0.0
        self._slope_sum = float(self._slopes.sum())

    def _probe(self, point: float) -> None:
        at, run = self._axis.candidate(point), point - self._start
        sampled = passes.split(self._sample, at, at, 0, 1).through_first
        off_line = sampled - self._base_sum - self._slope_sum * run
        excess = self._excess + self._slope * run + self.scale * off_line
        insort(self._probes, _Probe(point, excess, sampled))

    def error(self, point: float) -> float:
        """The estimate's standard error at a point. A part of the sample shows that well enough."""
        step = self._sample.values.size // 4096 + 1
        some = np.arange(0, self._sample.values.size, step)
        counts = passes.tally(self._sample.take(some), self._axis.candidate(point)).counts
        off_line = counts - self._bases[::step] - self._slopes[::step] * (point - self._start)
        off_line -= off_line.sum() / max(some.size, 1)
        # Counting two more allows for a rare kind of entry that this part has missed.
        with np.errstate(over="ignore"):
            return min(self.scale * math.sqrt(step * (np.square(off_line).sum() + 2)), FARTHEST)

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
        stride = (target - probe.excess) * 2.0 ** min(step * step // 2, 500)
        if stride > 0:
            is_open = not self._bracket.upper and probe.point < FARTHEST
            return min(probe.point + stride, FARTHEST) if is_open else None
        is_open = not self._bracket.lower and probe.point > 1e-3
        return max(probe.point + stride, probe.point / 16) if is_open else None

    def candidate(self, target: float) -> Candidate:
        """The candidate at which the excess is about ``target``."""
        tolerance = abs(target) / 8
        left, right = self.crossing(target, tolerance)
        if left is right:
            if abs(left.excess - target) > tolerance:
                return self._bracket.ends()[left.excess < target]
            return self._axis.candidate(left.point)
        # A jump is a large tie, which only a pivot that equals it can settle.
        part = (target - left.excess) / (right.excess - left.excess)
        rank = left.sampled + max(1, math.ceil(part * (right.sampled - left.sampled)))
        ends = self._axis.candidate(left.point), self._axis.candidate(right.point)
        if rank > min(right.sampled, 2**53):
            return ends[target > 0]
        return _in_jump(self._sample, rank, _within(self._bracket, *ends, 0))


def _in_jump(sample: Problem, rank: int, jump: Guess) -> Candidate:
    """The sample's candidate of a rank. It is usually the tie that most of the jump shares."""
    found = passes.split(sample, jump.first, jump.second, 512, sample.values.size // 256 + 1)
    if end := jump.hit(found, rank):
        return end
    if found.band is not None and found.band.values.size:
        inside = passes.split(found.band, jump.first, jump.second, 0, 1)
        middle = (inside.through_first + inside.before_second + 1) // 2
        common = passes.solve(found.band, min(middle, MAX_COUNT))
        at = passes.split(sample, common, common, 0, 1)
        if at.before_first < rank <= at.through_first:
            return common
    return passes.solve(sample, rank)


def _counts(sample: Problem, end: End, before: bool) -> NDArray[np.float64]:
    counts, tied, _ = passes.tally(sample, end.candidate)
    return (counts - tied if before else counts).astype(float)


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
