"""Numbers and users' own words as text that is safe to show, for every layer."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from decimal import ROUND_DOWN, Context, Decimal
from fractions import Fraction

# Direction overrides reorder the text around them, so they can disguise a figure.
_DIRECTION_MARKS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def safe(text: object) -> str:
    r"""Spell out control codes, so that a user's text can only be read, never acted on.

    >>> print(safe("red\x1b[31m"))
    red\x1b[31m
    """
    shown = str(text)
    if shown.isprintable():
        return shown
    return "".join(ascii(c)[1:-1] if _is_control(c) else c for c in shown)


def _is_control(char: str) -> bool:
    return char in _DIRECTION_MARKS or unicodedata.category(char) in ("Cc", "Cs", "Zl", "Zp")


def quote(value: object) -> str:
    """A user's value for an error message: quoted if text, safe, and short."""
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        return rounded(value, 20)
    shown = safe(value)
    if len(shown) > 60:
        shown = shown[:57] + "..."
    return f"'{shown}'" if isinstance(value, str) else shown


def exact(value: Fraction | int) -> str:
    """The value as text that ``Fraction()`` reads back: a decimal where one exists.

    >>> exact(Fraction(1, 8)), exact(Fraction(7, 3))
    ('0.125', '7/3')
    """
    top, bottom = value.numerator, value.denominator
    if pow(10, bottom.bit_length(), bottom):
        # Decimal, unlike str(), prints an integer of any size.
        return f"{Decimal(top)}/{Decimal(bottom)}"
    context = Context(prec=top.bit_length() + bottom.bit_length() + 1)
    return f"{context.divide(Decimal(top), Decimal(bottom)):f}"


def rounded(value: Fraction | int, digits: int = 7) -> str:
    """The value as a decimal, rounded toward zero and marked ``~`` if digits were lost.

    >>> rounded(Fraction(8, 3)), rounded(Fraction(5, 2)), rounded(123456789)
    ('~2.666666', '2.5', '123456789')
    """
    top, bottom = Decimal(value.numerator), Decimal(value.denominator)
    whole_digits = top.adjusted() - bottom.adjusted() + 1
    if whole_digits <= 21:
        digits = max(digits, whole_digits + 2)
    shown = Context(prec=digits, rounding=ROUND_DOWN).divide(top, bottom)
    shown = shown.normalize(Context(prec=digits))
    text = f"{shown:f}" if -7 < shown.adjusted() < 21 else f"{shown:e}"
    return text if Fraction(shown) == value else "~" + text


def exact_and_decimal(value: Fraction | int) -> str:
    """The value exactly, with a short decimal beside it where that helps.

    >>> exact_and_decimal(Fraction(7, 3)), exact_and_decimal(Fraction(5, 2))
    ('7/3 (~2.333333)', '2.5')
    """
    short = rounded(value, 17)
    return f"{exact(value)} ({rounded(value)})" if short.startswith("~") else short


def plural(count: int, noun: str, many: str | None = None) -> str:
    """A count with its noun: ``1 seat``, ``2 seats``."""
    return f"{count:,} {noun if count == 1 else many or noun + 's'}"


def listing(items: Sequence[object], most: int = 8) -> str:
    """Items for a message: ``a, b and c``, with the rest of a long list counted."""
    shown = [safe(item) for item in items[:most]]
    if len(items) > most:
        shown.append(f"{len(items) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def guard(text: str) -> str:
    """Text that no spreadsheet takes for a formula.

    >>> guard("=1+1"), guard("'=1+1"), guard("'t Zand")
    ("'=1+1", "''=1+1", "'t Zand")
    """
    return "'" + text if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    """The inverse of ``guard``.

    >>> unguard("'=1+1"), unguard("'t Zand")
    ('=1+1', "'t Zand")
    """
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
