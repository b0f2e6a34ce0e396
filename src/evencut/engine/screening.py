"""NumPy floats settle most entries for the Python engine, and name those that are in doubt.

A float count at x lies between the true counts at ``x * (1 - e)`` and ``x * (1 + e)``, where e is
2**-48. docs/algorithm.md adds up the roundings.
"""

from __future__ import annotations

import itertools
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine.divisors import Custom, Divisors, Linear
from evencut.engine.problem import Candidate, Problem
from evencut.inputs.weights import Counts

Floats = NDArray[np.float64]

# Up to this size, exact arithmetic on every entry is quicker.
FEW = 100
_ERROR = 2.0**-48
_MARGIN = 8 * _ERROR
# Within these limits counts are whole floats, and no underflow in a weight can move one.
_MOST = 2**52
_NEAREST, _FARTHEST = 2.0**-900, 2.0**900
_LEAST_DIVISOR, _HIGHEST_LINE = 2.0**-60, 2**40
_BLOCK = 2**15  # its temporary arrays stay in the cache


class Doubts(NamedTuple):
    """The candidates that floats cannot tell from the answer, and its rank among them, from 0."""

    entries: Counts
    js: Counts
    rank: int


class _Probe(NamedTuple):
    x: float
    excess: float  # the total count less k


class _Band(NamedTuple):
    """The entries with a candidate between two probes, and their counts at both."""

    entries: Counts
    weights: Floats
    starts: Counts
    stops: Counts
    below: _Probe
    above: _Probe


class _Table:
    """The divisors as floats, each worked out when it is first needed."""

    def __init__(self, divisors: Divisors, size: int) -> None:
        self._divisors, self._known = divisors, np.full(min(4 * size, 2**18), np.nan)
        self.low, self.high = float(divisors.low), float(divisors.high)
        # These steps and a last one of 1 search every j that the lines leave open.
        width = max(1, math.ceil(divisors.high - divisors.low))
        self._steps = [1 << i for i in range(width.bit_length() - 1, 0, -1)]

    def climb(self, js: Counts, reach: Floats) -> None:
        """Raise each j past the divisors that are within its reach."""
        for step in self._steps:
            js += step * (self.at(js + (step - 1)) <= reach)
        js += self.at(js) <= reach

    def at(self, js: Counts) -> Floats:
        found = self._known.take(js, mode="clip")  # the last place stays empty
        if np.isnan(found.min(initial=0)):
            missing = np.flatnonzero(np.isnan(found))
            js = js[missing]
            found[missing] = fresh = self._work_out(js)
            self._known.put(js, fresh, mode="clip")
            self._known[-1] = np.nan
        return found

    def _work_out(self, js: Counts) -> Floats:
        divisors = self._divisors
        if isinstance(divisors, Linear):
            return np.where(js > 0, js + float(divisors.at(1) - 1), float(divisors.at(0)))
        js, which = np.unique(js, return_inverse=True)
        if isinstance(divisors, Custom):
            return divisors.floats(js.tolist())[which]
        powers = np.array([top / bottom for top, bottom in map(divisors.ratio, js.tolist())])
        return (powers if divisors.power == 1 else np.sqrt(powers))[which]


def in_floats(problem: Problem) -> Problem | None:
    """A valid problem with its values rounded, if screening is safe and worth its while."""
    values, divisors = problem.values, problem.divisors
    if values.size <= FEW or divisors.high > _HIGHEST_LINE:
        return None
    if divisors.at(divisors.first_positive) < _LEAST_DIVISOR**divisors.power:
        return None
    try:
        floats = values.astype(float, copy=False)
    except OverflowError:
        return None
    if values.dtype.kind == "O":
        zeros = np.flatnonzero(floats == 0)
        floats[zeros[values[zeros].astype(bool)]] = 2.0**-1022  # a weight must stay positive
    return problem._replace(values=floats)


def rough_sum(floats: Problem) -> float | None:
    """The sum of the values, unless it is near the ends of the floats' range."""
    with np.errstate(over="ignore"):
        weight = float(floats.values.sum())
    return weight if _NEAREST < weight < _FARTHEST else None


def count_range(floats: Problem, candidate: Candidate) -> tuple[Counts, Counts] | None:
    """At most each entry's count before a candidate, and at least its count there."""
    power = 1 / candidate.quotient(floats.divisors)
    if not _NEAREST < power < _FARTHEST:
        return None
    x = float(power) if floats.divisors.power == 1 else math.sqrt(power)
    least, most = _around(floats, _Table(floats.divisors, floats.values.size), x)
    return (least, most) if most.max() < _MOST else None


def doubts(floats: Problem, k: int) -> Doubts | None:
    """Narrow down a rank that is within reach; None where floats cannot."""
    if k >= _MOST or (weight := rough_sum(floats)) is None:
        return None
    size, bounded, high = floats.values.size, floats.bounded, floats.high
    floats = floats._replace(high=min(high, k) if isinstance(high, int) else np.minimum(high, k))
    table = _Table(floats.divisors, size)
    first = table.at(np.array([floats.divisors.first_positive]))[0] / floats.values.max()
    x = float(max((k + size * (table.low + table.high - 1) / 2) / weight, first))
    # Bounds can move the answer far, and the lines find it without asking for any divisor.
    if bounded and k > 64 * size and (band := _narrow(floats, table, k, x, weight, rough=True)):
        x = band.above.x
    if not (band := _narrow(floats, table, k, x, weight)):
        return None
    x, near = _select(band, table), np.arange(size)
    if band.below.x * (1 + 2 * _MARGIN) < x < band.above.x * (1 - 2 * _MARGIN):
        near, k = band.entries, int(band.starts.sum() - band.below.excess)
        floats = floats.take(near)
    least, most = _around(floats, table, x)
    entries, js = _listed(least, most)
    return Doubts(near[entries], js, k - int(least.sum()) - 1)


def distinct(values: NDArray[Any]) -> tuple[NDArray[Any], Counts]:
    """The different values, and each entry's place among them."""
    if values.dtype.kind == "O":
        places: dict[tuple[int, int], int] = {}  # a Fraction's own hash is slow
        which = np.array(
            [places.setdefault(v.as_integer_ratio(), len(places)) for v in values], np.int64
        )
        kinds = np.empty(len(places), object)
        kinds[which] = values
        return kinds, which
    if (values == values[:1]).all():
        return values[:1], np.zeros(values.size, np.int64)
    ordered = np.sort(values)
    kinds = ordered[np.append(True, ordered[1:] != ordered[:-1])]
    return kinds, kinds.searchsorted(values)


def _narrow(
    floats: Problem, table: _Table, k: int, x: float, slope: float, rough: bool = False
) -> _Band | None:
    """Probe from x on, until the band has about one candidate for each entry or no width."""
    entries, settled, stride = np.arange(floats.values.size), 0.0, 0.0
    below = above = last = None
    for step in itertools.count(1):
        if not _NEAREST < x < _FARTHEST:
            break
        counts = _counts(floats, table, x, rough)
        probe = _Probe(x, float(counts.sum(dtype=float)) + settled - k)
        if probe.excess < 0:
            below, starts = probe, counts
        else:
            above, stops = probe, counts
        if last and last.x != x:
            slope = (probe.excess - last.excess) / (x - last.x)
        # Aim a little past k, on the side whose probe is farther off.
        side = 1 if not above or (below and above.excess > -below.excess) else -1
        move = (side * (min(entries.size, k) / 64 + 1) - probe.excess) / slope if slope > 0 else 0
        last = probe
        if not (below and above):
            stride = _longer(stride, abs(move) / x)
            x *= math.exp(side * stride)
            continue
        kept = np.flatnonzero(starts < stops)
        entries, weights, starts, stops = (
            entries[kept],
            floats.values[kept],
            starts[kept],
            stops[kept],
        )
        if above.excess - below.excess <= 1.02 * kept.size + 64 or _touch(below.x, above.x):
            return _Band(entries, weights, starts, stops, below, above)
        floats = Problem(weights, floats.divisors, starts, stops)
        settled = k + below.excess - int(starts.sum())
        halve = step % 4 == 0 or not below.x < x + move < above.x
        x = math.sqrt(below.x) * math.sqrt(above.x) if halve else x + move
    return None


def _longer(stride: float, wanted: float) -> float:
    """The next step of log x toward a side that has no probe yet."""
    longest = min(8 * stride, 2 * stride + 1, 200) or 1
    return min(max(1.25 * wanted or longest, 2 * stride, _ERROR), longest)


def _touch(first: float, second: float) -> bool:
    return second <= first * (1 + 4 * _ERROR)


def _select(band: _Band, table: _Table) -> float:
    """The float candidate at which the total reaches k."""
    if _touch(band.below.x, band.above.x):
        return band.above.x
    entries, js = _listed(band.starts, band.stops)
    candidates, rank = table.at(js) / band.weights[entries], int(-band.below.excess) - 1
    candidates.partition(rank)
    return float(candidates[rank])


def _listed(starts: Counts, stops: Counts) -> tuple[Counts, Counts]:
    """The entry and the j of every candidate between two counts."""
    entries = np.flatnonzero(starts < stops)
    js, stops = starts[entries], stops[entries]
    lengths = stops - js
    if lengths.max() == 1:
        return entries, js
    ends = lengths.cumsum()
    return entries.repeat(lengths), (stops - ends).repeat(lengths) + np.arange(ends[-1])


def _around(floats: Problem, table: _Table, x: float) -> tuple[Counts, Counts]:
    return _counts(floats, table, x * (1 - _MARGIN)), _counts(floats, table, x * (1 + _MARGIN))


def _counts(floats: Problem, table: _Table, x: float, rough: bool = False) -> Counts:
    """Each entry's float count at x. A rough one takes every divisor to be on the upper line."""
    counts, free_first = np.empty(floats.values.size, np.int64), floats.divisors.first_positive
    with np.errstate(over="ignore", under="ignore"):
        for start in range(0, counts.size, _BLOCK):
            block, js = floats.take(slice(start, start + _BLOCK)), counts[start : start + _BLOCK]
            reach = block.values * x
            line = reach - table.high
            js[:] = np.floor(line, out=line).clip(-1, _MOST, out=line)
            js += 1
            np.minimum(js, block.high, out=js)
            if not rough:
                table.climb(js, reach)
            if free_first:
                js *= block.values > 0
            js.clip(block.low, block.high, out=js)
    return counts
