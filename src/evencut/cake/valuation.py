"""One agent's valuation, with its values and widths in the order of the cake's segments."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction

from evencut.cake.segments import Segments, make_segments
from evencut.errors import InputError, bad_value
from evencut.inputs.containers import as_column
from evencut.inputs.labels import Labels, goes_by_position, match, spelling
from evencut.inputs.numbers import Exact, to_exact
from evencut.inputs.weights import Weights, as_weights
from evencut.messages import Option
from evencut.text import listing, plural, quote
from evencut.typing import Number, Numbers

_START, _END, _VALUE = Option("start"), Option("end"), Option("value")

WIDTHS = Option("widths")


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


def in_one_order(rows: Sequence[Weights]) -> list[Weights]:
    """Rows of one length, in the order of the first that has labels, and with its labels."""
    for row in rows:
        if len(row.values) != len(rows[0].values):
            raise InputError(
                f"has {plural(len(row.values), 'value')} but {rows[0].what} has "
                f"{len(rows[0].values):,}",
                "give every agent a value for each segment",
                place=row.what,
            )
    labels = _shared_labels([row.labels for row in rows])
    return [in_order_of(labels, row) for row in rows]


def _shared_labels(each: list[Labels]) -> Labels:
    labelled = [labels for labels in each if labels.exist] or [Labels(0)]
    first = labelled[0]
    named = next((labels for labels in labelled if labels.names is not None), None)
    if named is None:
        return first
    # A default index that shares no label with the names says nothing of their order.
    return named if goes_by_position(first, named) else Labels.named(tuple(first.keys))


def in_order_of(labels: Labels, row: Weights) -> Weights:
    """A row of as many numbers as there are labels, in their order and with those labels."""
    row.check()  # while an error can still name the caller's own position
    values = row.values
    if not goes_by_position(labels, row.labels):
        order, unknown = match(labels, row.labels, row.what)
        if len(unknown):
            fix = f"give {listing(labels.keys)}, or a plain list to go by position"
            raise InputError("names other segments", fix, place=row.what)
        values = values if order is None else values[order]
    return row._replace(values=values, names=labels.names, default_index=labels.default_index)


def first_alike(each: Sequence[Labels]) -> list[Labels]:
    """For each agent's labels, the first that are the same apart from their order."""
    firsts: dict[frozenset[Hashable], Labels] = {}
    found = []
    for labels in each:
        names = frozenset(map(spelling, labels.keys)) if labels.exist else frozenset()
        # Labels that repeat fix no order.
        found.append(firsts.setdefault(names, labels) if len(names) == labels.size else labels)
    return found


def read_widths(widths: Numbers, segments: Weights | None) -> list[Exact]:
    """The width of each segment, in the order of an agent's values if there are any."""
    column = as_column(widths, WIDTHS)
    given = as_weights(column, WIDTHS)
    steps = given.exact()
    if not steps:
        raise given.nothing_positive()
    if segments is None:
        return steps
    if 0 in steps:
        raise InputError("is 0", "give a width above zero", place=given.place(steps.index(0)))
    if len(steps) != len(segments.values):
        raise InputError(
            f"and widths differ in length ({len(segments.values):,} and {len(steps):,})",
            "give one value and one width for each segment",
            place=segments.what,
            option=WIDTHS.name,
        )
    labels = segments.labels
    if column.is_mapping and not labels.exist:
        labels = labels._replace(default_index=True)  # its keys may be positions
    return in_order_of(labels, given).exact()
