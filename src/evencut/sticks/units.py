"""Units of length, and how a length is shown in each."""

from __future__ import annotations

from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from evencut.errors import bad_value
from evencut.inputs.numbers import Exact
from evencut.text import exact, exact_and_decimal, listing, rounded

Unit: TypeAlias = Literal["mm", "cm", "dm", "m", "km", "in", "ft", "yd"]
"""A unit of length, by its short name."""

_INCH = Fraction(254, 10)
MILLIMETRES: dict[str, Exact] = {
    "mm": 1,
    "cm": 10,
    "dm": 100,
    "m": 1000,
    "km": 10**6,
    "in": _INCH,
    "ft": 12 * _INCH,
    "yd": 36 * _INCH,
}
NAMES = {unit: unit for unit in MILLIMETRES} | {"m": "metres", "in": "inches", "ft": "feet"}
SPELLINGS = {
    **{unit: unit for unit in MILLIMETRES},
    **{
        prefix + stem: short + "m"
        for prefix, short in {"milli": "m", "centi": "c", "deci": "d", "": "", "kilo": "k"}.items()
        for stem in ("metre", "metres", "meter", "meters")
    },
    **dict.fromkeys(['"', "ins", "inch", "inches"], "in"),
    **dict.fromkeys(["'", "foot", "feet"], "ft"),
    **dict.fromkeys(["yds", "yard", "yards"], "yd"),
}

_FINEST_TAPE = 128  # an exact length is shown as a fraction of an inch down to this part
_ROUNDED_TAPE = 32  # and any other is rounded down to this one


def to_unit(text: object, what: str) -> str:
    """A unit's short name, from any of its spellings."""
    unit = SPELLINGS.get(str(text).strip().lower().rstrip("."))
    if unit is None:
        raise bad_value(
            what, text, f"the units are {listing(list(MILLIMETRES))}", list(MILLIMETRES)
        )
    return unit


def ratio(source: str | None, target: str | None) -> Fraction:
    """How many of the target unit make one of the source; 1 where either is unknown."""
    if source is None or target is None:
        return Fraction(1)
    return Fraction(MILLIMETRES[source]) / MILLIMETRES[target]


class LengthFormat(NamedTuple):
    """Shows lengths in one unit. Whatever it rounds, it rounds down and marks with ``~``."""

    unit: str | None = None

    def short(self, value: Exact) -> str:
        """A length to measure off.

        >>> inches, feet = LengthFormat("in"), LengthFormat("ft")
        >>> print(inches.short(Fraction(41, 32)), feet.short(Fraction(25, 9)))
        1 9/32" ~2' 9 5/16"
        >>> print(LengthFormat("m").short(Fraction(2, 3)), LengthFormat().short(Fraction(2, 3)))
        ~0.6666 m ~0.6666666
        """
        if self.unit is None:
            return rounded(value)
        if self.unit in ("in", "ft"):
            return self._tape(value * ratio(self.unit, "in"))
        text = rounded(value)
        if text.startswith("~") and self.unit != "yd" and value * MILLIMETRES[self.unit] >= 1:
            tenths = 10 * MILLIMETRES[self.unit]  # no saw splits a tenth of a millimetre
            text = "~" + rounded(Fraction(value * tenths // 1, tenths), 17).lstrip("~")
        return f"{text} {self.unit}"

    def given(self, value: Exact) -> str:
        """A length that the user gave: unrounded, unless it takes many digits."""
        short, decimal = self.short(value), rounded(value, 17)
        if not short.startswith("~"):
            return short
        if not decimal.startswith("~"):
            return self._with_unit(decimal)
        inches = rounded(value * 12, 17)
        return f'{inches}"' if self.unit == "ft" and not inches.startswith("~") else short

    def full(self, value: Exact, step: Exact | None = None, most: int | None = None) -> str:
        """A length exactly, and also rounded; only rounded if it would pass ``most`` characters.

        >>> inches, bare = LengthFormat("in"), LengthFormat()
        >>> print(inches.full(Fraction(32, 3)), bare.full(2, step=Fraction(1, 100)))
        ~10 21/32" (exactly 32/3") 2.00
        """
        text = self._exactly(value, step)
        return self.short(value) if most and len(text) > most else text

    def _exactly(self, value: Exact, step: Exact | None) -> str:
        short = self.short(value)
        places = len(exact(step).partition(".")[2]) if step else 0
        if 0 < places < 10 and not (self.unit in ("in", "ft") and short[0] != "~"):
            whole, _, decimals = exact(value).partition(".")
            return self._with_unit(f"{whole}.{decimals:0<{places}}")
        if self.unit is None:
            return exact_and_decimal(value)
        if not short.startswith("~"):
            return short
        shown = exact(value * 12) + '"' if self.unit == "ft" else self._with_unit(exact(value))
        return f"{short} (exactly {shown})"

    def _with_unit(self, text: str) -> str:
        return text + {None: "", "in": '"', "ft": "'"}.get(self.unit, f" {self.unit}")

    def _tape(self, inches: Fraction) -> str:
        mark = ""
        if _FINEST_TAPE % inches.denominator:
            if inches * _ROUNDED_TAPE < 1:
                return rounded(inches, 3) + '"'
            mark, inches = "~", Fraction(inches * _ROUNDED_TAPE // 1, _ROUNDED_TAPE)
        feet, rest = divmod(inches, 12) if self.unit == "ft" else (0, inches)
        whole, part = divmod(rest, 1)
        shown = f"{whole} {part}" if part and (whole or feet) else str(part or whole)
        if not feet:
            return f'{mark}{shown}"'
        return f"{mark}{feet}' {shown}\"" if rest else f"{mark}{feet}'"
