"""Agents who answer counted queries."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from evencut.cake.segments import Segments
from evencut.cake.types import Progress
from evencut.errors import InputError
from evencut.inputs.numbers import to_exact
from evencut.text import listing


@dataclass
class Meter:
    """Counts the queries of one division, and reports them as its progress."""

    report: Progress | None = None
    expected: int = 0
    queries: int = 0

    def count(self) -> None:
        self.queries += 1
        if self.report and not self.queries % 256:
            self.report(self.queries, max(self.expected, self.queries + 1))


class Agent:
    """One party to a division. The caller's own objects are not trusted to answer sensibly."""

    def __init__(self, source: Any, place: str, meter: Meter) -> None:
        self.segments = source if isinstance(source, Segments) else None
        self.place = place
        self._source = source
        self._meter = meter

    def eval(self, start: Fraction, end: Fraction) -> Fraction:
        self._meter.count()
        if self.segments:
            return self.segments.eval(start, end)
        return Fraction(to_exact(self._source.eval(start, end), f"an eval of {self.place}"))

    def mark(self, start: Fraction, end: Fraction, value: Fraction) -> Fraction:
        """Where to cut a stretch that is worth at least ``value``, which is above zero."""
        self._meter.count()
        if self.segments:
            return self.segments.mark(start, value)
        point = Fraction(to_exact(self._source.mark(start, value), f"a mark of {self.place}"))
        if not start < point <= end:
            raise unsound([self])
        return point


def unsound(agents: Sequence[Agent]) -> Exception:
    """The error for a step that sound valuations cannot make fail."""
    suspects = [agent.place for agent in agents if not agent.segments]
    if not suspects:
        return AssertionError("a division failed its check; please report this with the input")
    return InputError(
        f"the answers of {listing(suspects)} do not fit together",
        "values must add up, and eval(start, mark(start, value)) must be exactly value; "
        "compute with Fractions, not floats",
    )
