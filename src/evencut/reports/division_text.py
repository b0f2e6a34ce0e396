"""Points of the cake and parts of a whole, in words and figures that people can use."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from evencut.cake.division import Division, details_of
from evencut.cake.segments import Breakpoints
from evencut.text import exact, rounded

_MOST_PLACES = 12


def people_in(division: Division) -> list[str]:
    """What to call each agent."""
    return list(map(str, division.names or (f"agent {i}" for i in range(len(division)))))


def promise(guarantee: Fraction) -> str:
    """What a division guarantees, as a sentence."""
    least = str(guarantee) if guarantee.denominator < 10**7 else rounded(guarantee)
    return f"Nobody prefers another's share, and each gets at least {least} by their own values"


def percent(part: Fraction) -> str:
    """A part of a whole, rounded down and marked if digits were lost.

    >>> percent(Fraction(1, 4)), percent(Fraction(2, 3)), percent(Fraction(1, 4097))
    ('25%', '~66.6%', '~0.024%')
    """
    return _decimal(100 * part, 100 * part, 1) + "%"


def _decimal(value: Fraction, detail: Fraction, places: int) -> str:
    """The value with at least so many places, and enough to show two digits of ``detail``."""
    while places < _MOST_PLACES and 0 < detail * 10**places < 10:
        places += 1
    shown = Fraction(math.floor(value * 10**places), 10**places)
    return exact(shown) if shown == value else "~" + exact(shown)


def told_apart(labels: Sequence[str]) -> tuple[str, ...]:
    """The labels, with a count on those that repeat.

    >>> told_apart(["Sat", "Sun", "Sat"])
    ('Sat (1)', 'Sun', 'Sat (2)')
    """
    counts, seen = Counter(labels), Counter[str]()
    distinct = []
    for label in labels:
        seen[label] += 1
        distinct.append(label if counts[label] == 1 else f"{label} ({seen[label]})")
    return tuple(distinct)


class Landmarks(NamedTuple):
    """The labels of the segments and their edges, if the input had labels."""

    detail: Fraction  # the narrowest width that must show
    labels: tuple[str, ...] = ()
    edges: Breakpoints | None = None

    def describe(self, start: Fraction, end: Fraction) -> tuple[str, str]:
        """Where a stretch begins and ends.

        >>> days = Landmarks(Fraction(1), ("Mon", "Tue"), Breakpoints((0, 1, 2), 1))
        >>> days.describe(Fraction(1, 4), Fraction(2))
        ('25% into Mon', 'end of Tue')
        """
        edges = self.edges
        if edges is None:
            return _decimal(start, self.detail, 4), _decimal(end, self.detail, 4)

        def inside(point: Fraction, segment: int) -> str:
            left, right = edges.point(segment), edges.point(segment + 1)
            if point in (left, right):
                return f"{'start' if point == left else 'end'} of {self.labels[segment]}"
            scale = 100 / (right - left)
            depth = _decimal((point - left) * scale, self.detail * scale, 1)
            return f"{depth}% into {self.labels[segment]}"

        return inside(start, edges.segment_after(start)), inside(end, edges.segment_before(end))


def landmarks_of(division: Division) -> Landmarks:
    """The segments of the first agent who has names for them."""
    detail = min(max(end - start for start, end in share) for share in division.shares)
    for segments in details_of(division).segments:
        if segments and segments.labels.names:
            labels = told_apart(list(map(str, segments.labels.names)))
            return Landmarks(detail, labels, segments.edges)
    return Landmarks(detail)
