"""A caller's own divisor sequence."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from evencut.engine.divisors import Divisors
from evencut.errors import InputError
from evencut.inputs.numbers import Exact, to_exact
from evencut.text import quote
from evencut.typing import Number


class Custom(Divisors):
    """A caller's function, held to its promises wherever it is evaluated."""

    def __init__(self, function: Callable[[int], Number], a: Exact, low: Exact, high: Exact):
        self._function, self._a = function, a
        self.low, self.high = Fraction(low, a), Fraction(high, a)
        self._known: dict[int, tuple[int, int]] = {}

    def ratio(self, j: int) -> tuple[int, int]:
        if j not in self._known:
            if len(self._known) > 2**16:
                self._known.clear()
            self._known[j] = self._checked(j).as_integer_ratio()
        return self._known[j]

    def _checked(self, j: int) -> Fraction:
        value, after = (to_exact(self._function(i), f"d({i})") for i in (j, j + 1))
        if value >= after:
            raise InputError(
                f"d({j}) is {quote(value)} and d({j + 1}) is {quote(after)}",
                "give a sequence that always increases",
            )
        least, most = (self._a * (j + bound) for bound in (self.low, self.high))
        if not least <= value <= most:
            raise InputError(
                f"is {quote(value)}, outside its sandwich of {quote(least)} to {quote(most)}",
                "correct a, b_low or b_high",
                place=f"d({j})",
            )
        return Fraction(value, self._a)
