"""How results look to people: numbers, safe text, and tables for terminals and notebooks."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from decimal import ROUND_DOWN, Context, Decimal
from fractions import Fraction
from typing import NamedTuple

# Direction overrides reorder the text around them, so they can disguise a figure.
_DIRECTION_MARKS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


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


class Table(NamedTuple):
    """Lines above, a grid, and lines below. Every string is made safe when it is rendered."""

    above: Sequence[str]
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str  # "l" or "r" for each column
    below: Sequence[str] = ()

    def text(self, colour: bool = False) -> str:
        """The table for a terminal."""
        above = [safe(line) for line in self.above]
        grid = self._grid_lines() if self.rows else []
        if colour:
            for lines in (above, grid):
                lines[:1] = [f"\x1b[1m{line}\x1b[0m" for line in lines[:1]]
        parts = (above, grid, [safe(line) for line in self.below])
        return "\n\n".join("\n".join(part) for part in parts if part)

    def _grid_lines(self) -> list[str]:
        grid = [[safe(cell) for cell in row] for row in (self.headings, *self.rows)]
        widths = [max(map(_width, column)) for column in zip(*grid, strict=True)]
        grid.insert(1, ["-" * width for width in widths])
        return ["  ".join(map(_pad, row, widths, self.align)).rstrip() for row in grid]

    def html(self) -> str:
        """The table for a notebook."""
        sides = ["left" if side == "l" else "right" for side in self.align]

        def row(tag: str, cells: Sequence[str]) -> str:
            pairs = zip(cells, sides, strict=True)
            inner = (f'<{tag} style="text-align:{s}">{_escape(c)}</{tag}>' for c, s in pairs)
            return f"<tr>{''.join(inner)}</tr>"

        body = "".join(row("td", cells) for cells in self.rows)
        grid = f"<table><thead>{row('th', self.headings)}</thead><tbody>{body}</tbody></table>"
        above, below = (
            "".join(f"<p>{_escape(line)}</p>" for line in lines)
            for lines in (self.above, self.below)
        )
        # The classes stop MathJax from typesetting a name with dollar signs.
        return f'<div class="tex2jax_ignore mathjax_ignore">{above}{grid}{below}</div>'


def _escape(text: str) -> str:
    import html

    return html.escape(safe(text)).replace("$", "<span>$</span>")


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    seen = (c for c in text if unicodedata.category(c) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in seen)


def _pad(text: str, width: int, side: str) -> str:
    space = " " * (width - _width(text))
    return text + space if side == "l" else space + text
