"""The step of which every part is a multiple, the parts in steps, and their type for the caller."""

from __future__ import annotations

from contextlib import suppress
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine import compiled
from evencut.errors import InputError, bad_value
from evencut.inputs.arrays import magnitude
from evencut.inputs.containers import Values
from evencut.inputs.labels import FEW
from evencut.inputs.numbers import (
    MAX_COUNT,
    SURE_DIGITS,
    Exact,
    from_float,
    nearest_float,
    simplest,
    to_signed,
)
from evencut.inputs.weights import Weights
from evencut.messages import Example, Message, Option
from evencut.seats.ties import Tie, TieBreak, refuse_tie, tied_entries
from evencut.text import exact, plural, quote

STEP = Option("step")
_EXACTLY = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)


class Step(NamedTuple):
    """A step, with the type of its multiples: int, float, Decimal or Fraction."""

    size: Exact
    written: Decimal | None  # with all its digits, as in 0.50; None for a step such as 1/3
    kind: type

    def times_in(self, amount: Exact, given: object, what: str) -> int:
        """How many steps an amount is."""
        top, bottom = self.size.numerator, self.size.denominator
        count, rest = divmod(amount.numerator * bottom, amount.denominator * top)
        if rest:
            given = float(given) if isinstance(given, np.floating) else given  # as it is read
            near = f"{self.text(count)} or {self.text(count + 1)}"
            raise InputError(
                f"is {quote(given)}, which is no multiple of the step {self.text(1)}",
                Message(f"give {near}, or another ", STEP),
                place=what,
            )
        return count

    def text(self, count: int) -> str:
        """So many steps, with the step's digits."""
        if self.written is None:
            return exact(count * self.size)
        return f"{_EXACTLY.multiply(self.written, count):f}"

    def times(self, counts: NDArray[Any]) -> Values:
        """So many steps each. The counts may be used up."""
        if self.kind is int:
            return _wholes(counts, int(self.size))
        if self.kind is float:
            return self._floats(counts)
        if self.kind is Decimal and self.written is not None:
            return list(map(_EXACTLY.multiply, repeat(self.written), counts.tolist()))
        return list(map(Fraction(self.size).__mul__, counts.tolist()))

    def prints_in_floats(self, largest: float) -> bool:
        """Whether every multiple up to a step beyond the largest has a float that prints as it."""
        if self.written is None or not 10**-SURE_DIGITS < self.size < 10**SURE_DIGITS:
            return False
        return bool(largest / float(self.size) + 2 < 10**SURE_DIGITS / _digits(self.written))

    def _floats(self, counts: NDArray[Any]) -> NDArray[np.float64]:
        top, bottom = self.size.numerator, self.size.denominator
        digits = top if self.written is None else _digits(self.written)
        most = (10**SURE_DIGITS - 1) // digits
        if counts.dtype.kind == "O" or bottom >= 10**SURE_DIGITS or not most:
            return np.array([self._float(count) for count in counts.tolist()])
        # Up to the most, this rounds only once, to a float that prints as the part.
        if compiled.scale_to_floats(counts, most, top, bottom):
            return counts.view(np.float64)
        floats = np.asarray(counts * float(top) / bottom, np.float64)
        if _largest(counts) > most:
            long = np.flatnonzero((counts > most) | (counts < -most))
            floats[long] = list(map(self._float, counts[long].tolist()))
        return floats

    def _float(self, count: int) -> float:
        near = nearest_float(count * self.size)
        if not np.isfinite(near) or from_float(near) != count * self.size:
            raise InputError(
                f"a float cannot hold the part {quote(count * self.size)}",
                Message("give Decimals, or a coarser ", STEP),
            )
        return near


def kind_of(number: object) -> type:
    """Which of the four types stands for a caller's number. Text is a Decimal, unless it is 7/3."""
    if type(number) in (int, float):
        return type(number)
    if isinstance(number, np.ndarray):
        number = number[()]
    if isinstance(number, str):
        return Fraction if "/" in number else Decimal
    if isinstance(number, float | np.floating):
        return float
    if isinstance(number, int | np.integer):
        return int
    return Decimal if isinstance(number, Decimal) else Fraction


def read_step(given: object, wanted: type) -> Step:
    """A step whose multiples have the wanted type, or its own where that cannot hold them."""
    if type(given) is int or type(given) is float or type(given) is str:
        return _read_known(given, wanted)
    return _read_known(str(given), wanted) if type(given) is Decimal else _read(given, wanted)


def _read(given: object, wanted: type) -> Step:
    size = to_signed(given, STEP)
    if size <= 0:
        raise bad_value(STEP, given, "give a step above zero")
    written = None
    with suppress(ArithmeticError):
        written = Decimal(str(given) if kind_of(given) is Decimal else exact(size))
    if written is None:
        return Step(size, None, Fraction)
    return Step(size, written, kind_of(given) if wanted is int and size % 1 else wanted)


_read_known = lru_cache(maxsize=64, typed=True)(_read)


def last_digit(amount: Any, kind: type) -> Step:
    """The step that an amount implies by the way it is written."""
    if kind is Decimal:
        return _power_of_ten(Decimal(str(amount)).as_tuple().exponent)
    if kind is int or (kind is Fraction and Fraction(amount).denominator == 1):
        return _read_known(1, kind)
    raise InputError(
        f"is a {'float' if kind is float else 'fraction'}, which has no last digit to go by",
        Message("give a step, as in ", Example("step", 0.01)),
        place="the amount",
    )


@lru_cache(maxsize=64)
def _power_of_ten(exponent: int) -> Step:
    return Step(simplest(Fraction(10) ** exponent), Decimal((0, (1,), exponent)), Decimal)


@lru_cache(maxsize=64)
def _digits(step: Decimal) -> int:
    """A decimal without its point."""
    return int(f"{step.normalize(_EXACTLY):f}".replace(".", ""))


def _largest(counts: NDArray[Any]) -> int:
    if counts.size <= FEW:
        return max(map(abs, counts.tolist()), default=0)
    return int(magnitude(counts))


def _wholes(counts: NDArray[Any], size: int) -> NDArray[Any]:
    if size == 1:
        return counts
    fits = max(_largest(counts), 1) * size <= MAX_COUNT
    return np.asarray(counts.astype(np.int64 if fits else object, copy=False) * size)


class Parts(NamedTuple):
    """The weights or the values, and how many steps each has been given."""

    given: Weights
    counts: NDArray[Any]
    step: Step
    tie: Tie | None
    seed: int | None

    def describe_tie(self) -> str:
        """Who ties for how many steps, as a clause."""
        assert self.tie
        steps = f"{plural(self.tie.seats, 'step')} of {self.step.text(1)}"
        return f"{tied_entries(self.tie, self.given.names)} tie for {steps}"

    def checked(self, rule: TieBreak) -> Parts:
        """The same, unless the rule refuses its tie."""
        if self.tie and rule.refuses:
            raise refuse_tie(self.describe_tie())
        return self
