"""Largest remainders on values of either sign: each goes down or up to a whole number of steps.

The kernel settles what floats can. The values that it leaves in doubt are divided exactly, and
the engine picks their largest remainders.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine import compiled, passes, quotients
from evencut.engine.compiled import Extent
from evencut.engine.divisors import WHOLE_PIECES
from evencut.engine.problem import OutOfReachError, Problem, Tally
from evencut.errors import InputError
from evencut.inputs.numbers import MAX_COUNT, Exact, nearest_float
from evencut.inputs.weights import Weights
from evencut.seats.ties import Tie, TieBreak, break_tie
from evencut.sticks.numerators import exactly, on_grid

_SUM_ERROR = 2.0**-49  # of a float sum in steps, as a share of the magnitudes
_MOST_STEPS = 2.0**61
_SAMPLE = 4096


class Rounding(NamedTuple):
    """Each value's steps, as int64 or as Python's integers."""

    counts: NDArray[Any]
    tie: Tie | None


class Quotas(NamedTuple):
    """Values as ``floors + tops / bottom`` steps. The tops are Fractions if the values were."""

    floors: NDArray[Any]
    tops: NDArray[Any]
    bottom: int


class UnreachableError(Exception):
    """No rounding has the total. The caller knows the step, so it words the error."""


def round_to_total(values: Weights, step: Exact, total: int | None, rule: TieBreak) -> Rounding:
    """The steps that add up to the total, or to the nearest to the values' own sum."""
    extent, rate = _extent(values), _inverse(step)
    if total is None:
        total = _rounded_sum(values.values, extent, step, rate)
    screened = _screen(values.values, extent, (rate, 0.0, nearest_float(step.numerator)), total)
    return _finish(values.values, screened, lambda: step, total, rule)


def share_out(weights: Weights, total: int, rule: TieBreak) -> Rounding:
    """The steps that add up to the total, as nearly in proportion to the weights as can be."""
    values, extent = weights.values, _extent(weights)
    error = math.inf if not extent or not extent.sum else _SUM_ERROR * extent.size / abs(extent.sum)
    whole = extent.sum if extent and error < 2.0**-20 else signed_sum(values)
    if not whole:
        raise InputError(
            "the weights add up to zero", "give weights whose sum is above or below it"
        )
    if not total:
        return Rounding(np.zeros(values.size, np.int64), None)
    values = values if whole > 0 else negated(values)
    rate = nearest_float(total) / abs(whole) if isinstance(whole, float) else math.inf
    screened = _screen(values, extent, (rate, error, math.inf), total)
    return _finish(values, screened, lambda: Fraction(signed_sum(values), total), total, rule)


def negated(values: NDArray[Any]) -> NDArray[Any]:
    """The values with the other sign, which int64 lacks for its least."""
    is_least = values.dtype.kind == "i" and values.min(initial=0) < -MAX_COUNT
    return np.asarray(0 - (values.astype(object) if is_least else values))


def signed_sum(values: NDArray[Any]) -> Exact:
    """The exact sum of finite values."""
    if values.min(initial=0) >= 0:
        return quotients.total(Weights(values))
    above, below = np.maximum(values, 0), negated(np.minimum(values, 0))
    return quotients.total(Weights(above)) - quotients.total(Weights(below))


def divide(values: NDArray[Any], step: Exact) -> Quotas:
    """Finite values divided by the step, exactly."""
    if values.dtype.kind == "f" and values.size > _SAMPLE and _repeat_long_floats(values[:_SAMPLE]):
        distinct, which = np.unique(values, return_inverse=True)
        floors, tops, bottom = divide(distinct, step)
        return Quotas(_narrowed(floors)[which], _narrowed(tops)[which], bottom)
    is_negative = values < 0
    numerators, denominator = exactly(np.where(is_negative, negated(values), values), [step])
    numerators = np.where(is_negative, -numerators, numerators)
    factor, bottom = (1 / Fraction(step * denominator)).as_integer_ratio()
    numerators = numerators if factor == 1 else numerators * factor
    floors = numerators // bottom
    return Quotas(floors, numerators - floors * bottom, bottom)


def _repeat_long_floats(values: NDArray[np.float64]) -> bool:
    """Floats such as thirds are divided one at a time, but few of them differ."""
    return on_grid(np.abs(values)) is None and np.unique(values).size < 0.95 * values.size


def sum_of_counts(counts: NDArray[Any]) -> int:
    """The sum of integers of either sign."""
    return int(counts.sum() if counts.dtype.kind == "O" else signed_sum(counts))


def _extent(values: Weights) -> Extent | None:
    """The floats' sums; None where the kernel cannot give them."""
    extent = compiled.extent(values.values)
    if extent is None:
        values.check_finite()
    return extent


def _inverse(step: Exact) -> float:
    try:
        return step.denominator / step.numerator
    except OverflowError:
        return math.inf


def _rounded_sum(values: NDArray[Any], extent: Extent | None, step: Exact, rate: float) -> int:
    """The steps nearest to the sum; of two, the even number."""
    if extent and _is_moderate(extent, rate):
        steps = extent.sum * rate
        if abs(steps % 1 - 0.5) > (extent.size * rate + 1) * _SUM_ERROR:
            return round(steps)
    return round(Fraction(signed_sum(values), step))


def _is_moderate(extent: Extent, rate: float) -> bool:
    return 2.0**-900 < rate < 2.0**900 and extent.size * rate < _MOST_STEPS


def _screen(
    values: NDArray[Any], extent: Extent | None, steps: tuple[float, float, float], total: int
) -> tuple[Tally, bool] | None:
    if not (extent and _is_moderate(extent, steps[0]) and abs(total) < _MOST_STEPS):
        return None
    return compiled.round_to_total(values, (*steps, extent.largest), total)


def _finish(
    values: NDArray[Any],
    screened: tuple[Tally, bool] | None,
    step: Callable[[], Exact],
    total: int,
    rule: TieBreak,
) -> Rounding:
    """Settle what is in doubt, for which alone the exact step is needed, and break any tie."""
    if screened is None:
        counts, tied, reached = _exact_tally(values, step(), total)
    else:
        (counts, tied, reached), is_settled = screened
        if not is_settled:
            doubtful = np.flatnonzero(tied)
            others = reached - int(counts[doubtful].sum())
            counts[doubtful], tied[doubtful], settled = _exact_tally(
                values[doubtful], step(), total - others
            )
            reached = others + settled
    if reached == total:
        return Rounding(counts, None)
    size = int(np.count_nonzero(tied))
    tie = Tie(tied, size - (reached - total), size)
    # Values with one remainder are in the order of their counts, which can be made positive.
    sizes = counts - (counts.min() - 1) if rule.rule == "largest" else counts
    changes = counts if counts.dtype.kind == "i" else np.zeros(counts.size, np.int64)
    break_tie(changes, tie, sizes, rule)
    return Rounding(counts if changes is counts else counts + changes, tie)


def _exact_tally(values: NDArray[Any], step: Exact, total: int) -> Tally:
    """The counts, with every value rounded up that ties for it."""
    floors, tops, _ = divide(values, step)
    ups = total - sum_of_counts(floors)
    if not 0 <= ups <= floors.size:
        raise UnreachableError
    if not ups:
        return Tally(floors, np.zeros(floors.size, bool), total)
    try:
        found = passes.by_divisors(Problem(_narrowed(tops), WHOLE_PIECES, 0, 1), ups)
    except OutOfReachError:
        raise UnreachableError from None
    return Tally(_narrowed(floors + found.counts), found.tied, total - ups + found.total)


def _narrowed(numbers: NDArray[Any]) -> NDArray[Any]:
    """Python's numbers as int64, if they are all whole and leave room for a few sums."""
    if numbers.dtype.kind != "O":
        return numbers
    fits = all(type(n) is int and abs(n) < _MOST_STEPS for n in numbers.tolist())
    return numbers.astype(np.int64) if fits else numbers
