"""Pieces of text that the tables of seats share."""

from __future__ import annotations

import math
from decimal import Context
from fractions import Fraction

from evencut.inputs.numbers import Exact
from evencut.seats.apportionment import Apportionment
from evencut.seats.margins.result import Margins
from evencut.text import rounded


def percent(part: Exact, whole: Exact) -> str:
    """A share to two decimals, rounded down so that nobody seems to reach a threshold.

    >>> percent(4999, 100_000)
    '4.99%'
    """
    points = part * 10_000 // whole if whole else 0
    return f"{points // 100}.{points % 100:02}%"


def titled(system: str | None, title: str) -> str:
    """A title that starts with the electoral system, if there is one."""
    return title if system is None else f"{system}: {title}"


def number(value: Exact) -> str:
    """A number of votes, in full unless it has more digits than a float."""
    return rounded(value, 17)


def divisor_range(result: Apportionment) -> str | None:
    """The range of divisors, with enough digits to tell its ends apart."""
    if result.divisor_range is None:
        return None
    least, greatest = result.divisor_range
    if not isinstance(greatest, Fraction):
        return f"{_nearest(least, 9)} or more" if least else "any"
    if least == greatest:
        return f"{_nearest(least, 9)} alone"
    digits = max(9, 4 + int(math.log10(math.ceil(greatest / (greatest - least)))))
    return f"{_nearest(least, digits)} to {_nearest(greatest, digits)}"


def _nearest(value: Fraction, digits: int) -> str:
    near = Fraction(Context(prec=digits).divide(value.numerator, value.denominator))
    return "~" * (near != value) + rounded(near, digits)


def margin_cells(margins: Margins | None, position: int) -> list[str]:
    """The cells of the columns gain and lose, if there are such columns."""
    sides = () if margins is None else (margins.gain, margins.lose)
    return ["-" if side[position] is None else number(side[position] or 0) for side in sides]


MARGINS_KEY = (
    "gain: the fewest extra votes that win one more seat. lose: the fewest whose loss costs one."
)
POINTS_KEY = (
    "gain: the fewest whole points that win one more seat. lose: the fewest whose loss costs one."
)
