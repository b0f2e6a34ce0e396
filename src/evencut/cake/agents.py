"""Agents who answer counted queries, and the types in which callers give them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

from evencut.cake.segments import Segments
from evencut.errors import InputError
from evencut.inputs.numbers import to_exact
from evencut.text import listing
from evencut.typing import FrameLike, Number, Numbers, SupportsArray


class SupportsQueries(Protocol):
    """An agent of your own, who answers the two queries of the Robertson-Webb model exactly.

    Her cake runs from 0 to her attribute ``length``. If she has no such attribute, it is the other
    agents' cake, or else runs from 0 to 1.

    >>> from evencut import cake
    >>> class Even:
    ...     def eval(self, start, end):
    ...         return end - start
    ...     def mark(self, start, value):
    ...         return start + value
    >>> cake.divide([Even(), Even()]).values[0]
    [Fraction(1, 2), Fraction(1, 2)]
    """

    def eval(self, start: Fraction, end: Fraction, /) -> Number:
        """What a stretch of the cake is worth to this agent.

        Args:
            start: Where the stretch begins.
            end: Where it ends.

        Returns:
            A value of zero or more. The values of neighbouring stretches must add up.
        """

    def mark(self, start: Fraction, value: Fraction, /) -> Number:
        """Where to cut so that a stretch has a given worth.

        Args:
            start: Where the stretch begins.
            value: What it should be worth: above zero, and at most the worth of all after start.

        Returns:
            The leftmost point at which ``eval(start, point)`` is exactly ``value``.
        """


Span: TypeAlias = tuple[Fraction, Fraction]
"""A stretch of the cake, as its start and its end."""

ValuationLike: TypeAlias = Numbers | SupportsQueries
"""One agent's valuation: a value for each segment, a ``Valuation``, or an agent of your own."""

Valuations: TypeAlias = (
    Iterable[ValuationLike] | Mapping[Any, ValuationLike] | SupportsArray | FrameLike
)
"""A valuation for each agent: a list, a mapping by name, a matrix or a data frame."""

Progress: TypeAlias = Callable[[int, int], object]
"""A function that is told, now and then, the queries asked so far and those expected in all."""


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
