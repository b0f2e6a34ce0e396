"""A caller's own divisor sequence."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.engine.divisors import Divisors
from evencut.errors import InputError
from evencut.inputs.numbers import Exact, from_float, nearest_float, to_exact
from evencut.text import quote
from evencut.typing import Number

# A float may pass its lines by 2**-NOISE_BITS of itself, but never by more than one step of j,
# which is the room that ``Divisors.count`` leaves.
NOISE_BITS = 50
_MOST_VALUES = 2**22
_MOST_RATIOS = 2**16
_TOO_COARSE = "floats are too coarse this far out, so return ints or Fractions"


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
