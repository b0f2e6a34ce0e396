"""One agent's valuation, given segment by segment."""

from __future__ import annotations

from fractions import Fraction

from evencut.cake.labels import read_widths
from evencut.cake.segments import Segments, make_segments
from evencut.errors import InputError, bad_value
from evencut.inputs.numbers import to_exact
from evencut.inputs.weights import as_weights
from evencut.messages import Option
from evencut.text import quote
from evencut.typing import Number, Numbers

_START, _END, _VALUE = Option("start"), Option("end"), Option("value")


class Valuation:
    """What each segment of the cake is worth to one agent, spread evenly over the segment.

    Use it for an agent whose segments are not those of the others. Where she has the same labels
    as an earlier agent of a division, her segments are put in that agent's order.

    Args:
        values: A value of zero or more for each segment, from left to right. A mapping's keys or
            a pandas index label the segments.
        widths: A width above zero for each segment; the default is 1. If both the values and the
            widths have labels, they are matched by label.

    Attributes:
        length: The cake runs from 0 to here, the sum of the widths.

    Raises:
        InputError: There is no value, a number is out of its range, or the widths are not those
            of the same segments.

    >>> shore = Valuation([6, 1], widths=[30, 70])
    >>> shore.eval(0, 10), shore.mark(10, 4.5), shore.length
    (Fraction(2, 1), Fraction(65, 1), Fraction(100, 1))
    """

    def __init__(self, values: Numbers, *, widths: Numbers | None = None) -> None:
        given = as_weights(values, "values")
        steps = None if widths is None else read_widths(widths, given)
        self._segments = make_segments(given, steps)

    def __repr__(self) -> str:
        count = self._segments.edges.segments
        return f"<Valuation of {count:,} segments on [0, {quote(self.length)}]>"

    @property
    def length(self) -> Fraction:
        """The cake runs from 0 to here."""
        return self._segments.length

    def eval(self, start: Number, end: Number) -> Fraction:
        """What a stretch of the cake is worth.

        Args:
            start: Where the stretch begins, at 0 or later.
            end: Where it ends, from ``start`` to ``length``.

        Returns:
            Its worth, on the scale of the values that were given.

        Raises:
            InputError: The two points are not a stretch of the cake.

        >>> Valuation([6, 1]).eval(0.5, 2)
        Fraction(4, 1)
        """
        start, end = to_exact(start, _START), to_exact(end, _END)
        if not start <= end <= self.length:
            raise InputError(
                f"{quote(start)} to {quote(end)} is not a stretch of the cake",
                f"give rising points from 0 to {quote(self.length)}",
            )
        return self._segments.eval(start, end)

    def mark(self, start: Number, value: Number) -> Fraction:
        """Where to cut so that a stretch has a given worth.

        Args:
            start: Where the stretch begins, from 0 to ``length``.
            value: What it should be worth.

        Returns:
            The leftmost point at which the stretch from ``start`` is worth ``value``.

        Raises:
            InputError: The start is not on the cake, or all the cake after it is worth less.

        >>> Valuation([6, 1]).mark(0, 2)
        Fraction(1, 3)
        """
        start, value = to_exact(start, _START), to_exact(value, _VALUE)
        rest = self.eval(start, self.length)
        if value > rest:
            raise bad_value(_VALUE, value, f"the cake after {quote(start)} is worth {quote(rest)}")
        return self._segments.mark(start, value) if value else Fraction(start)


def segments_of(agent: object) -> Segments | None:
    """A Valuation's segments. A subclass may answer otherwise, so it is asked like any object."""
    return agent._segments if type(agent) is Valuation else None
