"""Selection in a few rounds over blocks that are not in memory.

A survey adds the weights up and draws a sample. Each round then counts exactly at two of the
sample's candidates, and gathers the band of entries with a candidate between them. Floats only
choose the two, so a wrong guess costs a round but never changes a result.
"""

from __future__ import annotations

import math
import sys
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from evencut.engine import passes
from evencut.engine.problem import Candidate, OutOfReachError, Problem, Split, Survey, UnusableError
from evencut.inputs.numbers import MAX_COUNT
from evencut.inputs.weights import whole_sum

_LARGEST_BAND = 2**23
_DEVIATIONS = 3.3
_MOST_STEPS = 30
_ROUNDING = 1e-13  # of the sum of the weights
_FARTHEST = Fraction(10**100)  # its square is still a float
# No candidate of a machine number comes after this one, whose weight is the least float of all.
_LATEST = Candidate(np.array(1, np.int64).view(np.float64).item(), MAX_COUNT - 1)


class Blocks(Protocol):
    """Entries that can be passed over."""

    size: int
    parts: int

    def survey(self) -> Survey:
        """The sum of the blocks' surveys."""

    def split(self, first: Candidate, second: Candidate, room: int, stride: int) -> Split:
        """The sum of the blocks' splits."""


class _End(NamedTuple):
    """A candidate on one side of the answer, and the exact total just inside it."""

    candidate: Candidate
    total: int


class _Bracket(NamedTuple):
    """What is known of the candidate of rank k."""

    k: int
    weight: Fraction  # roughly the sum of all weights
    lower: _End | None = None
    upper: _End | None = None


def select(blocks: Blocks, k: int) -> Candidate:
    """The candidate of rank k."""
    survey = blocks.survey()
    if not survey.valid:
        raise UnusableError
    if not survey.least < k <= survey.most:
        raise OutOfReachError(survey.least, survey.most)
    room = min(blocks.size // 4, _LARGEST_BAND) + 256 + blocks.parts
    bracket, sample, population, misses = _Bracket(k, survey.weight), survey.sample, blocks.size, 0
    while True:
        guide = _Guide(bracket, sample, population)
        ranks = (guide.start, guide.stop) if population <= room else guide.around_k(misses)
        first, second = map(guide.candidate, ranks)
        # Three more allow for entries that are too rare to show in the sample.
        sampled = passes.split(sample, first, second, 0, 1).size + 3
        expected = min(math.ceil(sampled * guide.scale), population)
        stride = 1 if expected <= room else math.ceil(expected / passes.sample_size(blocks.size))
        found = blocks.split(first, second, min(room, 3 * expected + 256), stride)
        if k <= found.before_first:
            bracket, misses = bracket._replace(upper=_End(first, found.before_first)), misses + 1
        elif k <= found.through_first:
            return first
        elif k > found.through_second:
            bracket, misses = bracket._replace(lower=_End(second, found.through_second)), misses + 1
        elif k > found.before_second:
            return second
        elif found.band is not None and stride == 1:
            return passes.solve(found.band, k - found.settled)
        else:
            # A thinned band is the next sample. If it overflowed, the next round gathers it again.
            lower, upper = _End(first, found.through_first), _End(second, found.before_second)
            bracket = bracket._replace(lower=lower, upper=upper)
            sample, population, misses = found.band or sample.take(slice(0)), found.size, 0


class _Line:
    """A line near which the counts stay, for all entries together and for each sampled one.

    It goes through the counts at the known ends. With fewer than two, its slope is the weight, or
    zero if caps may hold the counts back.
    """

    def __init__(self, bracket: _Bracket, sample: Problem) -> None:
        self._divisors, lower, upper = sample.divisors, bracket.lower, bracket.upper
        self._origin, self._unit = Fraction(0), 1 / bracket.weight
        self.base, self.slope = 0, 0
        self.bases = np.zeros(sample.values.size, np.int64)  # floats would round large counts
        self.slopes: NDArray[Any] = self.bases
        if end := lower or upper:
            counts, tied, _ = passes.tally(sample, end.candidate)
            self._origin, self.base = self._point(end.candidate), end.total
            self.bases = counts if lower else counts - tied
        if lower and upper:
            counts, tied, _ = passes.tally(sample, upper.candidate)
            self._unit = self._point(upper.candidate) - self._origin
            self.slope, self.slopes = upper.total - lower.total, counts - tied - self.bases
        elif isinstance(sample.high, int) and sample.high == MAX_COUNT:
            # The sum of the weights may be too large or too small for a float.
            largest = max(sample.values.max(keepdims=True).tolist())
            share = float(Fraction(largest) / bracket.weight)
            self.slope, self.slopes = 1, (sample.values / largest).astype(float) * share
        self.sampled_base, self.sampled_slope = whole_sum(self.bases), self.slopes.sum(dtype=float)

    def along(self, candidate: Candidate) -> float:
        """What the slopes are multiplied by at a candidate."""
        along = (self._point(candidate) - self._origin) / self._unit
        return float(max(-_FARTHEST, min(along, _FARTHEST)))

    def _point(self, candidate: Candidate) -> Fraction:
        point = 1 / candidate.quotient(self._divisors)
        if self._divisors.power == 1:
            return point
        top, bottom = point.as_integer_ratio()
        return Fraction(math.isqrt(top * bottom << 1024), bottom << 512)


class _Guide:
    """The sample's candidates inside a bracket, by their ranks, and the likely total at each."""

    def __init__(self, bracket: _Bracket, sample: Problem, population: int) -> None:
        self._bracket, self._sample = bracket, sample
        self.scale = population / max(sample.values.size, 1)
        earliest = Candidate(sys.float_info.max, sample.divisors.first_positive)
        first = bracket.lower.candidate if bracket.lower else earliest
        last = bracket.upper.candidate if bracket.upper else _LATEST
        # The ranks start and stop stand for the bracket's ends.
        self.start = passes.tally(sample, first).total
        if self.start >= bracket.k:  # the survey can draw an entry twice
            self.stop = self.start + 1
        elif bracket.upper:
            self.stop = passes.split(sample, last, last, 0, 1).before_first + 1
        else:
            self.stop = passes.survey(sample, 0, sample.values.size).most + 1
        self._known = {self.start: first, self.stop: last}
        # A part of the entries does not reach k before the whole does, so rank k is far enough.
        self.stop = min(self.stop, max(bracket.k, self.start + 1))

    def candidate(self, rank: int) -> Candidate:
        """The candidate of a rank from ``start`` to ``stop``."""
        if rank not in self._known:
            self._known[rank] = passes.solve(self._sample, rank)
        return self._known[rank]

    def around_k(self, misses: int) -> tuple[int, int]:
        """Two ranks at which the total is likely a few standard errors below and above k."""
        start, stop = self.start, self.stop
        if stop - start < 2:
            return start, stop
        line = _Line(self._bracket, self._sample)
        roughly = self.scale * math.sqrt(self._sample.values.size) / 4
        centre = min(max(self._crossing(line, 0, roughly)[1], start + 1), stop - 1)
        margin = _DEVIATIONS * 8.0**misses * self._error(line, self.candidate(centre))
        margin += _ROUNDING * abs(self._bracket.k - line.base)
        first = self._crossing(line, -margin, margin / 8)[0]
        second = max(first, start + 1, self._crossing(line, margin, margin / 8)[1])
        # A band's own sample must cut that band, or the rounds might never end.
        if self._bracket.lower and not misses and 4 * (second - first) > 3 * (stop - start):
            third = (stop - start + 1) // 3
            return start + third, stop - third
        return first, second

    def _excess(self, line: _Line, rank: int) -> float:
        """The likely total less k. The sample shows how far the counts are from their lines."""
        along = line.along(self.candidate(rank))
        off_line = float(rank - line.sampled_base - line.sampled_slope * along)
        return line.base - self._bracket.k + line.slope * along + self.scale * off_line

    def _error(self, line: _Line, candidate: Candidate) -> float:
        """The likely total's standard error, on the worse side of a tie."""
        counts, tied, _ = passes.tally(self._sample, candidate)
        off_line = counts - line.bases - line.slopes * line.along(candidate)
        variance = max(off_line.var(), (off_line - tied).var())
        # Two more allow for a rare kind of entry that the sample has missed.
        return self.scale * math.sqrt(variance * counts.size + 2)

    def _crossing(self, line: _Line, target: float, tolerance: float) -> tuple[int, int]:
        """The ranks on either side of where the excess is ``target``; one twice if it is near."""
        ranks = {self.start, self.stop - 1, *(r for r in self._known if r < self.stop)}
        gaps = {rank: self._excess(line, rank) - target for rank in ranks}
        left = max((rank for rank in ranks if gaps[rank] < 0), default=self.start)
        right = min((rank for rank in ranks if rank > left), default=self.stop)
        if right == self.stop or gaps[left] >= 0:
            return (left, right) if gaps[left] < 0 else (left, left)
        below, above, rank = -gaps[left], gaps[right], None
        for _ in range(_MOST_STEPS):
            nearest = min(left, right, key=lambda end: abs(gaps[end]))
            if abs(gaps[nearest]) <= tolerance:
                return nearest, nearest
            if (right - left - 1) * self.scale <= tolerance:
                break
            moved, step = rank, round((right - left) * below / (below + above))
            rank = min(max(left + step, left + 1), right - 1)
            gap = gaps[rank] = self._excess(line, rank) - target
            # Halving the pull of an end that stays put gets the secant across a jump.
            if gap < 0:
                left, below, above = rank, -gap, above / 2 if moved == left else above
            else:
                right, above, below = rank, gap, below / 2 if moved == right else below
        return left, right
