"""The types that the functions of ``evencut.cake`` take and return."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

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
