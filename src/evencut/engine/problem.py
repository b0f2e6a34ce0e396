"""The engine's question and the parts of its answer."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.engine.divisors import Divisors
from evencut.inputs.arrays import widened
from evencut.inputs.numbers import MAX_COUNT, Exact, printed_ratio
from evencut.inputs.weights import Counts, as_weights, exact_values

Bound: TypeAlias = int | Counts

_STRETCH = 2**16


class Shift(NamedTuple):
    """A value above the cutoff has the amount added, and stays positive. Any other is zero."""

    amount: Exact
    cutoff: Exact


# Arrays with an item for each entry, and room for a copy of each. The kernel takes them off the
# list if it can copy them during its first pass.
Copies: TypeAlias = list[tuple[NDArray[Any], NDArray[Any]]]


class Problem(NamedTuple):
    """Entry i owns the quotients ``values[i] / d(j)``; its count stays within its bounds.

    Counts include ``low``, so only j from ``low`` to ``high - 1`` are candidates. A zero weight
    has none. The kernel applies the mask and the shift as it reads, which saves a copy. With
    either of them, the values must have been checked.
    """

    values: NDArray[Any]  # as in Weights
    divisors: Divisors
    low: Bound = 0
    high: Bound = MAX_COUNT
    mask: NDArray[np.bool_] | None = None  # an entry outside it has no weight
    shift: Shift | None = None
    copies: Copies | None = None

    def take(self, which: slice | NDArray[Any]) -> Problem:
        """The same problem on some of the entries."""
        low, high = (b if isinstance(b, int) else b[which] for b in (self.low, self.high))
        mask = None if self.mask is None else self.mask[which]
        return Problem(self.values[which], self.divisors, low, high, mask, self.shift)

    def plain(self) -> Problem:
        """The same problem with its weights written out: wide, and with no mask or shift."""
        values = widened(self.values)
        if self.mask is not None:
            values = values * self.mask
        if self.shift:
            amount, cutoff = self.shift
            shifted = [w + amount if w > cutoff else 0 for w in exact_values(values)]
            values = as_weights(shifted).values
        return Problem(values, self.divisors, self.low, self.high)

    @property
    def bounded(self) -> bool:
        """Whether any bound is given."""
        low, high = self.low, self.high
        return not (isinstance(low, int) and isinstance(high, int)) or low > 0 or high < MAX_COUNT


class Candidate(NamedTuple):
    """The quotient ``weight / d(j)``, where d(j) > 0. It need not belong to an entry."""

    weight: Exact | float
    j: int

    def quotient(self, divisors: Divisors) -> Fraction:
        """The quotient to the sequence's power, which is rational."""
        numerator, denominator = printed_ratio(self.weight)
        top, bottom = divisors.ratio(self.j)
        power = divisors.power
        return Fraction(numerator**power * bottom, denominator**power * top)


class Tally(NamedTuple):
    """How many quotients of each entry reach a candidate."""

    counts: Counts
    tied: NDArray[np.bool_]  # the entry's last counted quotient equals the candidate
    total: int


class Quota(IntEnum):
    """The quota of largest remainders, numbered as in kernel/types.hpp."""

    HARE = 0  # the total over k
    DROOP = 1  # the least whole number above the total over k + 1
    HAGENBACH_BISCHOFF = 2  # the total over k + 1
    IMPERIALI = 3  # the total over k + 2

    @property
    def added_to_k(self) -> int:
        """What is added to k before the total is divided by it."""
        return (0, 1, 1, 2)[self]

    @property
    def most_excess(self) -> int:
        """The most by which the whole quotas can add up to more than k."""
        return 0 if self is Quota.DROOP else self.added_to_k


class Marked(IntEnum):
    """Which remainder a tally marks as tied."""

    CONTESTED = 0  # the least that counts, or perhaps none if the total is k
    LAST = 1  # the least that counts
    NEXT = 2  # the one after it, which then counts too; the total before it must be k


class Survey(NamedTuple):
    """What one pass learns of a block before any candidate is known."""

    size: int
    valid: bool  # no value is negative or not finite, and no bounds cross
    weight: Fraction  # roughly the sum of the values; it only guides guesses
    least: int  # the total count before the first candidate
    most: int  # and after the last
    sample: Problem


class Split(NamedTuple):
    """A block's exact totals at two candidates, and the entries with a quotient between them."""

    before_first: int
    through_first: int
    before_second: int
    through_second: int
    settled: int  # the total count, between the two, of the entries outside the band
    size: int  # how many entries the band has
    band: Problem | None  # None if it outgrew its room


class UnusableError(Exception):
    """A value or a bound is bad. The caller knows their names, so it words the error."""


class OutOfReachError(Exception):
    """No candidate has rank k: it is at most ``least`` or more than ``most``."""

    def __init__(self, least: int, most: int) -> None:
        super().__init__(least, most)
        self.least, self.most = least, most


class QuotaError(Exception):
    """Droop's quota is a whole number, and the weights are too small for it to reach k."""


def keep_first(counts: Counts, tied: NDArray[np.bool_], winners: int) -> None:
    """Take 1 from the count of each tied entry after the first ``winners`` of them."""
    # Going by stretches lists no more than a few positions, however many entries tie.
    for start in range(0, tied.size, _STRETCH):
        part, marks = counts[start : start + _STRETCH], tied[start : start + _STRETCH]
        found = np.count_nonzero(marks)
        if found and winners <= 0:
            part -= marks
        elif found > max(winners, 0):
            part[np.flatnonzero(marks)[winners:]] -= 1
        winners -= int(found)


def join(parts: Sequence[Problem]) -> Problem:
    """The entries of several blocks as one problem."""
    first = parts[0]
    low = first.low if isinstance(first.low, int) else np.concatenate([p.low for p in parts])
    high = first.high if isinstance(first.high, int) else np.concatenate([p.high for p in parts])
    arrays = [p.values for p in parts if p.values.size] or [first.values]
    if len({array.dtype for array in arrays}) > 1:
        arrays = [np.array(exact_values(array), object) for array in arrays]
    return Problem(np.concatenate(arrays), first.divisors, low, high)
