"""A valuation given segment by segment, which answers a query by binary search."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple, TypeAlias

from evencut.errors import InputError
from evencut.inputs.numbers import Exact, to_exact
from evencut.inputs.weights import Weights, as_weights
from evencut.text import quote
from evencut.typing import Number

Span: TypeAlias = tuple[Fraction, Fraction]

MAX_UNIT_DIGITS = 4_000


class Ruler(NamedTuple):
    """Rising points from 0, as whole ticks of ``1 / unit``, so that searching compares ints."""

    ticks: tuple[int, ...]
    unit: int

    @classmethod
    def of_steps(cls, steps: Sequence[Exact], what: str) -> Ruler:
        """The running totals of these steps."""
        unit, most = 1, 10**MAX_UNIT_DIGITS
        for denominator in {step.denominator for step in steps}:
            unit = math.lcm(unit, denominator)
            if unit > most:
                raise InputError(
                    f"the fractions in {what} have a common denominator of over "
                    f"{MAX_UNIT_DIGITS:,} digits: round them to decimals"
                )
        whole = (step.numerator * (unit // step.denominator) for step in steps)
        return cls(tuple(accumulate(whole, initial=0)), unit)

    @property
    def segments(self) -> int:
        return len(self.ticks) - 1

    def point(self, index: int) -> Fraction:
        return Fraction(self.ticks[index], self.unit)

    def segment_after(self, point: Exact) -> int:
        """The segment that begins at or holds the point; the last one for the very end."""
        tick = point.numerator * self.unit // point.denominator
        return bisect_right(self.ticks, tick, hi=len(self.ticks) - 1) - 1

    def segment_before(self, point: Exact) -> int:
        """The first segment that reaches the point."""
        tick = -(-point.numerator * self.unit // point.denominator)
        return bisect_left(self.ticks, tick, lo=1) - 1


def read_widths(widths: Iterable[Number]) -> Ruler:
    """The edges of segments with these widths."""
    given = as_weights(widths, "widths")
    steps = given.exact()
    if not steps:
        raise given.nothing_positive()
    if 0 in steps:
        raise InputError(f"{given.place(steps.index(0))} is 0: give a width above zero")
    return Ruler.of_steps(steps, "widths")


class Valuation:
    """What each segment of the cake is worth to one agent, spread evenly over the segment.

    Segments are 1 wide unless ``widths`` says otherwise.

    >>> shore = Valuation([6, 1], widths=[30, 70])
    >>> shore.eval(0, 10), shore.mark(10, 4.5), shore.length
    (Fraction(2, 1), Fraction(65, 1), Fraction(100, 1))
    """

    def __init__(
        self, values: Iterable[Number] | Weights, *, widths: Iterable[Number] | None = None
    ) -> None:
        given = as_weights(values, "values")
        steps = given.exact()
        if not steps:
            raise InputError(f"{given.what} is empty: give a value for each segment")
        self._labels = None if given.names is None else tuple(map(str, given.names))
        self._worth = Ruler.of_steps(steps, given.what)
        if widths is None:
            self._edges = Ruler(tuple(range(len(steps) + 1)), 1)
        else:
            self._edges = read_widths(widths)
        if self._edges.segments != len(steps):
            raise InputError(
                f"{given.what} and widths differ in length ({len(steps):,} and "
                f"{self._edges.segments:,}): give one value and one width for each segment"
            )

    def __repr__(self) -> str:
        return f"<Valuation of {self._edges.segments:,} segments on [0, {quote(self.length)}]>"

    @property
    def length(self) -> Fraction:
        """The cake runs from 0 to here."""
        return self._edges.point(-1)

    def eval(self, start: Number, end: Number) -> Fraction:
        """What the stretch from ``start`` to ``end`` is worth."""
        start, end = to_exact(start, "start"), to_exact(end, "end")
        if not start <= end <= self.length:
            raise InputError(
                f"{quote(start)} to {quote(end)} is not a stretch of the cake: "
                f"give rising points from 0 to {quote(self.length)}"
            )
        return self._eval(start, end)

    def mark(self, start: Number, value: Number) -> Fraction:
        """The leftmost point at which the stretch from ``start`` is worth ``value``."""
        start, value = to_exact(start, "start"), to_exact(value, "value")
        rest = self.eval(start, self.length)
        if value > rest:
            raise InputError(
                f"value is {quote(value)}: the cake after {quote(start)} is worth {quote(rest)}"
            )
        return self._mark(start, value) if value else Fraction(start)

    # The protocols call these millions of times, so each reduces a fraction only at its end.

    def _eval(self, start: Exact, end: Exact) -> Fraction:
        (low, below), (high, under) = self._up_to(start), self._up_to(end)
        return Fraction(high * below - low * under, below * under * self._worth.unit)

    def _mark(self, start: Exact, value: Exact) -> Fraction:
        top, bottom = self._up_to(start)
        top = top * value.denominator + value.numerator * self._worth.unit * bottom
        bottom *= value.denominator
        worth, edges = self._worth.ticks, self._edges.ticks
        i = bisect_left(worth, -(-top // bottom)) - 1
        rise, width = worth[i + 1] - worth[i], edges[i + 1] - edges[i]
        ticks = edges[i] * rise * bottom + (top - worth[i] * bottom) * width
        return Fraction(ticks, rise * bottom * self._edges.unit)

    def _up_to(self, point: Exact) -> tuple[int, int]:
        """The worth of the cake up to a point, in ticks, as numerator and denominator."""
        worth, edges = self._worth.ticks, self._edges.ticks
        i = self._edges.segment_after(point)
        rise, width = worth[i + 1] - worth[i], edges[i + 1] - edges[i]
        inside = point.numerator * self._edges.unit - edges[i] * point.denominator
        bottom = width * point.denominator
        return worth[i] * bottom + inside * rise, bottom
