"""Divisor sequences d(0) < d(1) < ..., in exact integer arithmetic.

Only the ratios of the divisors matter, so each sequence is scaled to slope 1: Sainte-Laguë is
0.5, 1.5, 2.5 and so on. That is also the textbook scale of a divisor.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from bisect import bisect_left
from fractions import Fraction
from typing import TypeAlias

from evencut.inputs.numbers import Exact, bits_of

# What the kernel needs: its curve, then the integers A, B and F. The first divisor is F/A, and the
# later ones of a linear sequence are (A + B)/A, (2A + B)/A, ...
Code: TypeAlias = tuple[int, int, int, int]

# The sandwich holds about this many candidates for each entry, at most.
MAX_SPREAD = 1000


class Divisors(ABC):
    """An increasing sequence with ``j + low <= d(j) <= j + high``."""

    low: Fraction
    high: Fraction
    power = 1  # 2 where only the squares of the divisors are rational
    code: Code | None = None  # None where the kernel cannot compute the sequence

    @abstractmethod
    def ratio(self, j: int) -> tuple[int, int]:
        """The numerator and denominator of ``d(j) ** power``."""

    def count(self, top: int, bottom: int) -> int:
        """How many j have ``d(j) ** power <= top / bottom``."""
        whole = top // bottom if self.power == 1 else math.isqrt(top // bottom)
        start = max(0, whole - math.ceil(self.high))
        stop = max(0, whole - math.floor(self.low) + 2)

        def beyond(j: int) -> bool:
            numerator, denominator = self.ratio(j)
            return numerator * bottom > top * denominator

        return start + bisect_left(range(start, stop), True, key=beyond)

    def at(self, j: int) -> Fraction:
        """``d(j) ** power``."""
        return Fraction(*self.ratio(j))

    @property
    def first_positive(self) -> int:
        """1 if d(0) is zero, which makes the first count of every positive weight free; else 0."""
        return 0 if self.ratio(0)[0] else 1


class Linear(Divisors):
    """``a * j + b``, with ``first`` in place of d(0) if it is given."""

    def __init__(self, a: Exact, b: Exact, first: Exact | None = None) -> None:
        offset, start = Fraction(b, a), Fraction(b if first is None else first, a)
        self.low, self.high = min(offset, start), max(offset, start)
        self._a = math.lcm(offset.denominator, start.denominator)
        self._b, self._first = int(offset * self._a), int(start * self._a)
        if _is_moderate(offset) and _is_moderate(start):
            self.code = (0, self._a, self._b, self._first)

    def ratio(self, j: int) -> tuple[int, int]:
        return (self._a * j + self._b if j else self._first), self._a

    def count(self, top: int, bottom: int) -> int:
        scaled = top * self._a // bottom
        return max(1, (scaled - self._b) // self._a + 1) if scaled >= self._first else 0


class Geometric(Divisors):
    """The geometric mean of j and j + 1."""

    low, high, power, code = Fraction(0), Fraction(1, 2), 2, (1, 1, 0, 0)

    def ratio(self, j: int) -> tuple[int, int]:
        return j * (j + 1), 1

    def count(self, top: int, bottom: int) -> int:
        return (math.isqrt(4 * (top // bottom) + 1) + 1) // 2


class Harmonic(Divisors):
    """The harmonic mean of j and j + 1."""

    low, high, code = Fraction(0), Fraction(1, 2), (2, 1, 0, 0)

    def ratio(self, j: int) -> tuple[int, int]:
        return 2 * j * (j + 1), 2 * j + 1

    def count(self, top: int, bottom: int) -> int:
        j = top // bottom
        return j + (2 * j * (j + 1) * bottom <= top * (2 * j + 1))


class WithFirst(Divisors):
    """Another sequence with its d(0) replaced."""

    def __init__(self, rest: Divisors, first: Fraction) -> None:
        self.low, self.high, self.power = min(rest.low, first), max(rest.high, first), rest.power
        self._rest, self._first = rest, first**rest.power
        if rest.code and rest.code[0] and _is_moderate(first):
            self.code = (rest.code[0], first.denominator, 0, first.numerator)

    def ratio(self, j: int) -> tuple[int, int]:
        return self._rest.ratio(j) if j else self._first.as_integer_ratio()


def _is_moderate(divisor: Fraction) -> bool:
    """Whether the kernel's error bound holds for it."""
    return not divisor or abs(bits_of(divisor)) < 100


WHOLE_PIECES = Linear(1, 1)
