"""Ranges of cells, rows and columns, at a cost that does not grow with what they claim to cover."""

from __future__ import annotations

from collections.abc import Iterable

from evencut.reading.formats.grid import Merge
from evencut.reading.workbooks.scan import Span


def clipped(areas: Iterable[Merge], height: int, width: int) -> list[Merge]:
    """What lies within a sheet of this size, of the ranges that keep several cells there."""
    cut = (Merge(a.top, a.left, min(a.bottom, height), min(a.right, width - 1)) for a in areas)
    inside = (a for a in cut if 0 < a.top <= a.bottom and 0 <= a.left <= a.right)
    return [a for a in inside if (a.top, a.left) != (a.bottom, a.right)]


def apart(areas: Iterable[Merge]) -> list[Merge]:
    """The ranges in reading order, less those that overlap an earlier one.

    No spreadsheet lets them overlap, and without overlaps they cover each cell at most once.
    """
    taken_down_to: dict[int, int] = {}
    kept = []
    for area in sorted(areas):
        columns = range(area.left, area.right + 1)
        clash = next((j for j in columns if taken_down_to.get(j, 0) >= area.top), None)
        if clash is None:
            kept.append(area)
            taken_down_to.update(dict.fromkeys(columns, area.bottom))
        else:  # so that no cell is looked at twice
            taken_down_to.update(dict.fromkeys(range(area.left, clash), area.top))
    return kept


def covered(numbers: Iterable[int], spans: Iterable[Span]) -> list[int]:
    """Those of some rising numbers that lie in a span.

    >>> covered([1, 2, 5, 9], [(4, 10**9), (2, 2)])
    [2, 5, 9]
    """
    waiting, reach, found = sorted(spans, reverse=True), -1, []
    for number in numbers:
        while waiting and waiting[-1][0] <= number:
            reach = max(reach, waiting.pop()[1])
        if number <= reach:
            found.append(number)
    return found
