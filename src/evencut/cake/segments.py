"""Values spread evenly over segments, which answer a query by binary search."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

from evencut.errors import InputError
from evencut.inputs.labels import Labels, match
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Weights

MAX_UNIT_DIGITS = 4_000


class Breakpoints(NamedTuple):
    """Rising points from 0, as whole ticks of ``1 / unit``, so that searching compares ints."""

    ticks: tuple[int, ...]
    unit: int

    @classmethod
    def of_steps(cls, steps: Sequence[Exact], what: str) -> Breakpoints:
        """The running totals of these steps."""
        unit, most = 1, 10**MAX_UNIT_DIGITS
        for denominator in {step.denominator for step in steps}:
            unit = math.lcm(unit, denominator)
            if unit > most:
                raise InputError(
                    f"the fractions in {what} have a common denominator of over "
                    f"{MAX_UNIT_DIGITS:,} digits",
                    "round them to decimals",
                )
        whole = (step.numerator * (unit // step.denominator) for step in steps)
        return cls(tuple(accumulate(whole, initial=0)), unit)

    @property
    def segments(self) -> int:
        return len(self.ticks) - 1

    def point(self, index: int) -> Fraction:
        return Fraction(self.ticks[index], self.unit)

    def steps(self) -> list[Fraction]:
        """The distances between the points."""
        return [Fraction(high - low, self.unit) for low, high in pairwise(self.ticks)]

    def segment_after(self, point: Exact) -> int:
        """The segment that begins at or holds the point; the last one for the very end."""
        tick = point.numerator * self.unit // point.denominator
        return bisect_right(self.ticks, tick, hi=len(self.ticks) - 1) - 1

    def segment_before(self, point: Exact) -> int:
        """The first segment that reaches the point."""
        tick = -(-point.numerator * self.unit // point.denominator)
        return bisect_left(self.ticks, tick, lo=1) - 1


@dataclass(frozen=True)
class Segments:
    """One agent's segments. Its queries trust their arguments."""

    worth: Breakpoints  # of the cake up to each edge
    edges: Breakpoints
    labels: Labels

    @property
    def length(self) -> Fraction:
        """Where the cake ends."""
        return self.edges.point(-1)

    # The protocols call these millions of times, so each reduces a fraction only at its end.

    def eval(self, start: Exact, end: Exact) -> Fraction:
        """What a stretch of the cake is worth."""
        (low, below), (high, under) = self._up_to(start), self._up_to(end)
        return Fraction(high * below - low * under, below * under * self.worth.unit)

    def mark(self, start: Exact, value: Exact) -> Fraction:
        """Where a stretch reaches a value, which is above zero and within reach."""
        top, bottom = self._up_to(start)
        top = top * value.denominator + value.numerator * self.worth.unit * bottom
        bottom *= value.denominator
        worth, edges = self.worth.ticks, self.edges.ticks
        i = bisect_left(worth, -(-top // bottom)) - 1
        rise, width = worth[i + 1] - worth[i], edges[i + 1] - edges[i]
        ticks = edges[i] * rise * bottom + (top - worth[i] * bottom) * width
        return Fraction(ticks, rise * bottom * self.edges.unit)

    def _up_to(self, point: Exact) -> tuple[int, int]:
        """The worth of the cake up to a point, in ticks, as numerator and denominator."""
        worth, edges = self.worth.ticks, self.edges.ticks
        i = self.edges.segment_after(point)
        rise, width = worth[i + 1] - worth[i], edges[i + 1] - edges[i]
        inside = point.numerator * self.edges.unit - edges[i] * point.denominator
        bottom = width * point.denominator
        return worth[i] * bottom + inside * rise, bottom


def make_segments(values: Weights, widths: Sequence[Exact] | None) -> Segments:
    """Segments with these values and widths, which are in one order. The default width is 1."""
    steps = values.exact()
    if not steps:
        raise InputError("is empty", "give a value for each segment", place=values.what)
    if widths is None:
        edges = Breakpoints(tuple(range(len(steps) + 1)), 1)
    else:
        edges = Breakpoints.of_steps(widths, "widths")
    labels = values.labels._replace(names=values.labels.public_names())
    return Segments(Breakpoints.of_steps(steps, values.what), edges, labels)


def rearranged(segments: Segments, labels: Labels) -> Segments:
    """The same segments, each with its value and its width, in another order of their labels."""
    order = match(labels, segments.labels, "valuations").order
    if order is None:
        return segments
    worths, widths = segments.worth.steps(), segments.edges.steps()
    return Segments(
        Breakpoints.of_steps([worths[i] for i in order], "values"),
        Breakpoints.of_steps([widths[i] for i in order], "widths"),
        labels._replace(names=labels.public_names()),
    )
