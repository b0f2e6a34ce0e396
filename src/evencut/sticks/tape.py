"""Lengths as people write them: ``2.4m``, ``8' 3 1/2"``, ``11-5/8``, ``5½``, ``3x2400``."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from evencut.errors import InputError, bad_value
from evencut.inputs.numbers import MAX_DIGITS, Exact, simplest, to_exact
from evencut.messages import Doubt
from evencut.sticks.lumber import without_section
from evencut.sticks.units import MILLIMETRES, SPELLINGS, ratio
from evencut.text import listing, quote


class Measure(NamedTuple):
    """A length as it was written. Of several units, as in ``8' 3"``, it is in the first."""

    amount: Exact
    unit: str | None
    last_unit: str | None = None  # if there are several


_MARKS = str.maketrans(
    dict.fromkeys("’‘′´`ʹʼ", "'")
    | dict.fromkeys("”“″ʺ", '"')
    | dict.fromkeys("‐‑‒–—−", "-")
    | dict.fromkeys("×✕✖*@хХ", "x")
)
# NFKC alone would run 5½ together as 51/2.
_SMALL_FRACTION = re.compile("[¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+")
_PART = re.compile(
    r"(?:(?P<whole>\d+)(?: ?[-+] ?| )(?=\d+/))?"
    r"(?P<number>\d+/\d+|(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)"
    r" ?(?P<unit>[a-z]+|['\"])?(?:(?<=[a-z])\.(?!\d))?",
    re.A,
)
_BETWEEN_PARTS = re.compile(r",? ?-? ?")
_PIECES = r" ?(?:pcs?\.?|pieces?)"
_COUNT_FIRST = re.compile(
    rf"(?P<count>\d+)(?:(?:{_PIECES})?(?: ?x| of)|{_PIECES},?) ?(?P<length>.+)", re.A
)
# With a bare length, 2400x3 could only be told from 3x2400 by guessing.
_COUNT_LAST = re.compile(
    rf"(?P<length>.+[a-z'\"]\.?)(?: ?x ?|, (?=\d\d?$)| (?=\d+ ?p))(?P<count>\d+)(?:{_PIECES})?",
    re.A,
)
_OPEN_INCHES = re.compile(r"\d+ ?(?:ft\.?|feet|foot) \d+", re.A)
_TWO_WHOLES = re.compile(r"(1?\d{2,4}) ?x ?(\d{1,4})", re.A)  # the first could be a length in mm
_EXAMPLES = "give a length such as 12, 2.4m, 11-5/8 or 8' 3 1/2\""


def parse_stock(text: str, what: str = "the length") -> tuple[int, Measure]:
    """How many sticks, and how long; ``what`` names the place in an error.

    >>> parse_stock("3 × 8′ 3″")
    (3, Measure(amount=Fraction(33, 4), unit='ft', last_unit='in'))
    """
    try:
        plain = _normalise(text)
        plain = ("x" in plain and without_section(plain)) or plain
        match = _COUNT_FIRST.fullmatch(plain) or _COUNT_LAST.fullmatch(plain)
        if not match:
            return 1, _measure(plain)
        if "x" in match["length"]:
            raise InputError(fix="give a count and a length, as in 3x8', or a size such as 2x4x8")
        return int(_number(match["count"])), _measure(match["length"].strip())
    except InputError as fault:
        raise bad_value(what, text, fault.fix) from None


def assumptions(texts: Iterable[str]) -> list[str]:
    """Notes on the first text that has a cross-section, and on those that may hide a count."""
    notes: dict[str, str] = {}
    for text in texts:
        plain = _normalise(text)
        if _OPEN_INCHES.fullmatch(plain):
            counted = " x ".join(plain.rsplit(" ", 1))
            read = f"read {quote(text)} as feet and inches; for a count, write {counted}"
            notes.setdefault("inches", Doubt(read))
        if "x" not in plain:
            continue
        if length := without_section(plain):
            read = f"read {quote(text)} as a cross-section and the length {quote(length)}"
            notes.setdefault("section", read)
        elif (match := _TWO_WHOLES.fullmatch(plain)) and int(match[1]) > max(19, int(match[2])):
            read = f"read {quote(text)} as {match[1]} sticks of length {match[2]}; "
            other = f"for {match[2]} sticks of length {match[1]}, write {match[2]}x{match[1]}"
            notes.setdefault("order", Doubt(read, other))
    return list(notes.values())


def to_measure(value: object, what: str) -> Measure:
    """One length, from tape text or from any number.

    >>> to_measure("11-5/8", "kerf").amount
    Fraction(93, 8)
    """
    if not isinstance(value, str):
        return Measure(to_exact(value, what), None)
    try:
        return _measure(_normalise(value))
    except InputError as fault:
        raise bad_value(what, value, fault.fix) from None


def heading_unit(heading: str) -> str | None:
    """The one unit that a column's heading names, if any.

    >>> [heading_unit(h) for h in ("Length (mm)", "length_ft", "Länge in cm", "Length in stock")]
    ['mm', 'ft', 'cm', None]
    """
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading[:MAX_DIGITS])
    text = _normalise(spaced)
    for part in (*re.findall(r"[(\[]([^()\[\]]*)[)\]]", text), text):
        words = re.findall(r"[^\W_]+|(?<!\w)['\"]", part)
        # These are ordinary words too, so they count only at the end.
        named = [w for w in words[:-1] if w not in ("in", "m", "yard", "foot", "'", '"')]
        units = {SPELLINGS[word] for word in (*named, *words[-1:]) if word in SPELLINGS}
        if units:
            return units.pop() if len(units) == 1 else None
    return None


# An error from here on has only a fix. The callers above add the place and the text.


def _normalise(text: str) -> str:
    if len(text) > 2 * MAX_DIGITS:
        raise InputError(fix=f"a number may have at most {MAX_DIGITS:,} digits")
    text = text.translate(_MARKS)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _SMALL_FRACTION.sub(r" \g<0>", text))
        text = text.replace("⁄", "/").replace("∕", "/")
    return " ".join(text.lower().replace("''", '"').split()).replace(" / ", "/")


def _measure(text: str) -> Measure:
    if re.match(r"- ?\.?\d", text):
        raise InputError(fix="it is negative; give zero or more")
    first, end = _part(text, int(text.startswith("+")))
    amount, last = first.amount, first.unit
    while end < len(text):
        gap = _BETWEEN_PARTS.match(text, end)
        if last is None or gap is None or gap[0] == ",":
            has_comma = re.search(r"\d,\d", text)
            raise InputError(
                fix="write it with a decimal point and no comma" if has_comma else _EXAMPLES
            )
        part, end = _part(text, gap.end())
        unit = part.unit or ("in" if last == "ft" else None)  # as in 8'3
        if unit is None or not _continues(
            amount * ratio(first.unit, last), last, part.amount, unit
        ):
            raise InputError(fix=_EXAMPLES)
        amount, last = simplest(amount + part.amount * ratio(unit, first.unit)), unit
    return Measure(amount, first.unit, None if last == first.unit else last)


def _continues(amount: Exact, unit: str, rest: Exact, smaller: str) -> bool:
    """Whether two parts make one length, as in 2m 40cm; 2.4m 180cm is two lengths."""
    times = ratio(unit, smaller)
    return amount.denominator == times.denominator == 1 and max(rest, 1) < times


def _part(text: str, start: int) -> tuple[Measure, int]:
    match = _PART.match(text, start)
    if not match or match["unit"] == "x":
        raise InputError(fix=_EXAMPLES)
    amount = _number(match["number"])
    if match["whole"]:
        if amount >= 1:
            raise InputError(fix="the fraction after a whole number must be less than 1")
        amount += _number(match["whole"])
    if match["unit"] and match["unit"] not in SPELLINGS:
        raise InputError(fix=f"the units are {listing(list(MILLIMETRES))}")
    return Measure(amount, SPELLINGS.get(match["unit"])), match.end()


def _number(text: str) -> Exact:
    try:
        return to_exact(text, "")
    except InputError as fault:
        raise InputError(fix=fault.fix) from None
