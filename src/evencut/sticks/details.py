"""All that is known of a plan, with its offcuts and waste. A ``Cutting`` shows part of it."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.engine.quotients import total
from evencut.inputs.labels import Labels
from evencut.inputs.numbers import Exact, nearest_float, simplest
from evencut.inputs.weights import Counts, Weights, whole_sum
from evencut.sticks.numerators import as_floats, as_fractions, exactly, on_grid
from evencut.sticks.pieces import FewestSticks, Pieces

_FEW = 2000  # sticks, for which exact arithmetic is quick whatever their lengths
_BLOCK = 1 << 16


@dataclass(repr=False, eq=False)
class PlanDetails:
    """Every length here is in ``unit``, except those in ``sticks``."""

    given: Weights  # which may be narrow
    labels: Labels  # by which a result finds a stick
    scale: Fraction  # from the unit of the sticks to the plan's
    counter: Pieces | FewestSticks
    length: Fraction
    length_was_given: bool
    k: int | None
    unit: str | None
    kerf: Fraction
    trim: Fraction
    step: Fraction | None
    notes: tuple[str, ...]

    @cached_property
    def sticks(self) -> Weights:
        """The sticks' lengths."""
        return self.given.widened()

    @property
    def leaves_whole(self) -> bool:
        """Whether a stick that gives no piece is kept as it is, and so is not trimmed or wasted."""
        return isinstance(self.counter, FewestSticks)

    @cached_property
    def used(self) -> Weights:
        """The lengths of the sticks that are not left whole."""
        return Weights(self.sticks.values[self.pieces > 0]) if self.leaves_whole else self.sticks

    def is_cut(self, pieces: Any) -> Any:
        """Whether a stick that gives so many pieces goes to the saw. It takes arrays too."""
        return pieces > 0 if self.leaves_whole else True

    @property
    def count(self) -> int:
        """The pieces in all, which may pass int64."""
        return self.counter.taken

    @property
    def cuts(self) -> int:
        """The cuts in all."""
        return self.counter.cuts

    @property
    def spare(self) -> int:
        """How many more than k pieces fit."""
        return self.counter.fit - self.k if self.k else 0

    @cached_property
    def pieces(self) -> Counts:
        """The pieces of each stick."""
        return self.counter.array()

    @cached_property
    def names(self) -> tuple[Hashable, ...] | None:
        """The sticks' names, if they have any."""
        names = self.given.labels.public_names()
        return None if names is None else tuple(names)

    @cached_property
    def exact_waste(self) -> Fraction:
        """The total length less the pieces, which is slow for many unlike fractions."""
        return total(self.used) * self.scale - self.count * self.length

    def stick_length(self, position: int) -> Fraction:
        """How long a stick is before trimming."""
        return self.given.at(position) * self.scale

    def mark(self, number: int) -> Fraction:
        """Where the piece of this number ends, counting from 1 at the trimmed end."""
        return number * (self.length + self.kerf) - self.kerf

    def cuts_in(self, stick: Exact, pieces: int) -> int:
        """One for each piece, unless the last ends with the stick."""
        return pieces - (pieces > 0 and self.mark(pieces) == stick - 2 * self.trim)

    def offcut(self, stick: Exact, pieces: int) -> Fraction:
        """What is left of a stick. A last cut with less than a kerf beyond it leaves only dust."""
        ends = 2 * self.trim * self.is_cut(pieces)
        return max(stick - ends - pieces * (self.length + self.kerf), Fraction(0))


def offcut_ratios(
    plan: PlanDetails, lengths: NDArray[Any], pieces: Counts
) -> tuple[NDArray[Any], Fraction]:
    """The offcuts of some sticks, exactly, as multiples of the length that comes with them."""
    return _subtract(plan, pieces, *exactly(lengths, _costs(plan)))


def _costs(plan: PlanDetails) -> tuple[Fraction, Fraction]:
    """What trimming and each piece take from a stick, in the unit of the stored lengths."""
    return 2 * plan.trim / plan.scale, (plan.length + plan.kerf) / plan.scale


def _subtract(
    plan: PlanDetails, pieces: NDArray[Any], lengths: NDArray[Any], denominator: int
) -> tuple[NDArray[Any], Fraction]:
    ends, pitch = (simplest(cost * denominator) for cost in _costs(plan))
    left = lengths - ends - pieces.astype(lengths.dtype, copy=False) * pitch
    return _unless_whole(plan, pieces, np.maximum(left, 0), lengths), plan.scale / denominator


def _unless_whole(
    plan: PlanDetails, pieces: Counts, offcuts: NDArray[Any], lengths: NDArray[Any]
) -> NDArray[Any]:
    return np.where(pieces > 0, offcuts, lengths) if plan.leaves_whole else offcuts


def exact_offcuts(plan: PlanDetails) -> NDArray[np.object_]:
    """Every offcut as a Fraction."""
    return as_fractions(*offcut_ratios(plan, plan.sticks.values, plan.pieces))


def float_offcuts(plan: PlanDetails) -> NDArray[np.float64]:
    """Every offcut as a float: the nearest one, or among many sticks right to nine digits."""
    values = plan.sticks.values
    offcuts = np.zeros(len(values))
    doubtful = np.arange(len(values))
    if len(values) > _FEW and values.dtype.kind == "f":
        if grid := on_grid(values, _costs(plan)):
            return as_floats(*_subtract(plan, plan.pieces, *grid))
        ends, pitch = map(nearest_float, _costs(plan))
        if 1e-290 < pitch < 1e290 and ends < 1e290 and plan.scale == 1:
            offcuts = values - ends - plan.pieces * pitch
            # The subtraction cancels digits; a result far below zero is surely no offcut.
            doubtful = np.flatnonzero(abs(offcuts) < values * 1e-6)
            offcuts = _unless_whole(plan, plan.pieces, np.maximum(offcuts, 0, out=offcuts), values)
    offcuts[doubtful] = as_floats(*offcut_ratios(plan, values[doubtful], plan.pieces[doubtful]))
    return offcuts


def float_waste(plan: PlanDetails) -> float:
    """The waste as a float, which is infinite if it passes the largest."""
    low, high = waste_bounds(plan)
    return nearest_float((low + high) / 2)


def waste_bounds(plan: PlanDetails) -> tuple[Fraction, Fraction]:
    """The waste between bounds that agree to nine digits, and are equal where that is cheap."""
    bounds = total_bounds(plan.used.values)
    low, high = (bound * plan.scale - plan.count * plan.length for bound in bounds)
    if (high - low) * 10**9 <= low:
        return low, high
    return plan.exact_waste, plan.exact_waste


def total_bounds(values: NDArray[Any]) -> tuple[Exact, Exact]:
    """Close bounds on the sum of the lengths, in linear time."""
    kind = values.dtype.kind
    variety = len({value.denominator for value in values}) if kind == "O" else len(values)
    if kind == "i" or variety <= _FEW:
        exact = total(Weights(values))
        return exact, exact
    if kind == "O":
        # An exact sum of unlike fractions takes quadratic time.
        bits = 256 + max(value.denominator.bit_length() for value in values)
        floors = sum((value.numerator << bits) // value.denominator for value in values)
        return Fraction(floors, 1 << bits), Fraction(floors + len(values), 1 << bits)
    low = high = Fraction(0)
    for start in range(0, len(values), _BLOCK):
        block = values[start : start + _BLOCK]
        if grid := on_grid(block):
            part, error = Fraction(whole_sum(grid[0]), grid[1]), Fraction(0)
        else:
            shift = math.frexp(block.max())[1]  # scaled to below 1, no sum overflows
            part = Fraction(np.ldexp(block, -shift).sum()) * Fraction(2) ** shift
            # NumPy sums in pairs; a subnormal float is far from the decimal it prints as.
            error = part / 2**46 + Fraction(len(block), 2**1074)
        low, high = low + part - error, high + part + error
    return low, high
