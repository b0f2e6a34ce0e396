"""Divisor sequences d(0) < d(1) < ..., in exact integer arithmetic, and a caller's own.

Only the ratios of the divisors matter, so each sequence is scaled to slope 1: Sainte-Laguë is
0.5, 1.5, 2.5 and so on. That is also the textbook scale of a divisor.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError
from evencut.inputs.numbers import Exact, bits_of, from_float, nearest_float, to_exact
from evencut.text import quote
from evencut.typing import Number

# What the kernel needs: its curve, then the integers A, B and F. The first divisor is F/A, and the
# later ones of a linear sequence are (A + B)/A, (2A + B)/A, ...
Code: TypeAlias = tuple[int, int, int, int]

# The sandwich holds about this many candidates for each entry, at most.
MAX_SPREAD = 1000

# A float may pass its lines by 2**-NOISE_BITS of itself, but never by more than one step of j,
# which is the room that ``Divisors.count`` leaves.
NOISE_BITS = 50
_MOST_VALUES = 2**22
_MOST_RATIOS = 2**16
_TOO_COARSE = "floats are too coarse this far out, so return ints or Fractions"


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


class Custom(Divisors):
    """A caller's function, held to its promises wherever it is used."""

    def __init__(self, function: Callable[[int], Number], a: Exact, low: Exact, high: Exact):
        self._function, self._given, self._a = function, (a, low, high), a
        self.low, self.high = Fraction(low, a), Fraction(high, a)
        self._unit = math.lcm(a.denominator, low.denominator, high.denominator)
        self._lines = [int(number * self._unit) for number in self._given]
        self._coarse = nearest_float(a * 2 ** (NOISE_BITS - 1))
        self._values: dict[int, Exact | float] = {}
        self._unchecked: dict[int, Number] = {}  # asked for only to see that d(j - 1) is less
        self._ratios: dict[int, tuple[int, int]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy starts without the remembered values, which can be millions."""
        return Custom, (self._function, *self._given)

    def ratio(self, j: int) -> tuple[int, int]:
        if (ratio := self._ratios.get(j)) is None:
            if len(self._ratios) > _MOST_RATIOS:
                self._ratios.clear()
            ratio = self._ratios[j] = Fraction(_exact(self._value(j)), self._a).as_integer_ratio()
        return ratio

    def floats(self, js: list[int]) -> NDArray[np.float64]:
        """Each d(j), within three roundings."""
        if not 1e-200 < self._a < 1e200:
            return np.array([self.at(j) for j in js], float)
        known = self._values.get
        values = np.array([known(j) or self._value(j) for j in js], np.float64)
        return values / float(self._a)

    def _value(self, j: int) -> Exact | float:
        if (value := self._values.get(j)) is None:
            if len(self._values) > _MOST_VALUES:
                self._values, self._unchecked = {}, {}
            value = self._values[j] = self._checked(j)
            self._unchecked.pop(j, None)
        return value

    def _ask(self, j: int) -> Number:
        if (given := self._values.get(j, self._unchecked.get(j))) is None:
            given = self._unchecked[j] = self._function(j)
        return given

    def _read(self, given: Number, j: int) -> Exact | float:
        """A float stays one while it is close to its decimal, which is slow to find."""
        if isinstance(given, float) and 1e-300 < given < self._coarse:
            return float(given)
        return given if type(given) is int and given >= 0 else to_exact(given, f"d({j})")

    def _checked(self, j: int) -> Exact | float:
        given = self._ask(j)
        value, after = self._read(given, j), self._read(self._ask(j + 1), j + 1)
        rounded = isinstance(given, float)
        if value >= after if type(value) is type(after) else _exact(value) >= _exact(after):
            raise InputError(
                f"d({j}) is {quote(_exact(value))} and d({j + 1}) is {quote(_exact(after))}",
                self._fix(given, "give a sequence that always increases"),
            )
        (top, bottom), (step, low, high) = value.as_integer_ratio(), self._lines
        above = top * self._unit - step * j * bottom
        noise = min(top * self._unit, step * bottom << NOISE_BITS) if rounded else 0
        if max(low * bottom - above, above - high * bottom) << NOISE_BITS > noise:
            least, most = (quote(self._a * (j + bound)) for bound in (self.low, self.high))
            raise InputError(
                f"is {quote(_exact(value))}, outside its sandwich of {least} to {most}",
                self._fix(given, "correct a, b_low or b_high"),
                place=f"d({j})",
            )
        return value

    def _fix(self, given: Number, usual: str) -> str:
        return _TOO_COARSE if isinstance(given, float) and given >= self._coarse else usual


def _exact(value: Exact | float) -> Exact:
    return from_float(value) if isinstance(value, float) else value
