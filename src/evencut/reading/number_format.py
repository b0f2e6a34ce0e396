"""Numbers as people write them. One decimal mark is decided for a whole column."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError, bad_value
from evencut.inputs import vocabulary
from evencut.inputs.arrays import magnitude
from evencut.inputs.numbers import Exact, from_float, simplest, to_exact, to_signed
from evencut.inputs.vocabulary import is_period
from evencut.inputs.weights import Weights, as_weights
from evencut.messages import Choice, Message, Option
from evencut.reading.cells import is_missing, unmarked
from evencut.reading.formats.grid import StoredNumber
from evencut.sticks.lumber import length_after_section
from evencut.text import quote

PlaceOf: TypeAlias = Callable[[int], str]  # where the cell at a position stands, for a message
POINT, COMMA, EITHER = ".", ",", "?"
_MARK_NAMES = ("point", "comma")

_SIGNS = "%‰$€£¥₹"
_SPELLINGS = str.maketrans("\xa0\u202f\u2009\u2007’‘ʼ−，．％٫٬", "    '''-,.%.,")
_NUMBER = re.compile(
    rf"([+-]?[{_SIGNS}](?! ?[+-])|[{_SIGNS}]?) ?([+-]?)"
    rf"([.,]?\d(?:[\d.,'_ ]*[\d.,])?)([eE][+-]?\d+|/\d+)? ?([{_SIGNS}]?)",
    re.A,
)


def _digits_pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{other} '_])\d{{3}}(?:\1\d{{3}})*"
    indian = rf"[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}" if mark == POINT else "(?!)"
    return re.compile(rf"(?:{grouped}|{indian}|\d*)(?:[{mark}]\d*)?", re.A)


_DIGITS = {POINT: _digits_pattern(POINT, COMMA), COMMA: _digits_pattern(COMMA, POINT)}
_TO_PLAIN = {POINT: str.maketrans("", "", ", '_"), COMMA: str.maketrans(",", ".", ". '_")}
# The numbers inside a length such as `2 x 1 200,5 mm`, but not across `8'3` or `3 1/2`.
_INNER = re.compile(
    r"(?<![\d/.,])[1-9]\d{0,2}(?:[ ']\d{3})+(?![\d/])(?:[.,]\d+)?"
    r"|\d[\d.,]*\d|\d|(?<![\w'\"′″])[.,]\d+",
    re.A,
)
_DEBIT = re.compile(r"\(.*\)|.*-")  # but in published tables, brackets mark an unsure figure
_INCHES = re.compile(r"""["″”′]|'(?!\d{3})|(?<![a-z])(?:in|ft|inch|feet|foot)""", re.I)


class NoNumberError(InputError):
    """A cell among numbers is empty, or says that its number is missing."""

    position: int


def respell(cell: str) -> str:
    """The cell with ASCII digits, spaces and marks, less footnotes and a spreadsheet's wrapping."""
    cell = unmarked(cell)
    if cell.startswith(("'", '="')):
        cell = cell[1:] if cell[0] == "'" else cell[2:].removesuffix('"')
    if cell.isascii():
        return cell
    return "".join(str(unicodedata.decimal(c, c)) for c in cell).translate(_SPELLINGS)


def is_number(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark.

    >>> [is_number(cell) for cell in ("1.234,5", "45 %", "23.02.2025", "D66")]
    [True, True, False, False]
    """
    if cell.isdecimal():
        return True
    match = _NUMBER.fullmatch(respell(cell))
    if match and match[4] and is_period(cell):  # and no fraction
        return False
    return bool(match and any(form.fullmatch(match[3]) for form in _DIGITS.values()))


def has_sign(cell: str) -> bool:
    """Whether the cell has a percent or currency sign."""
    cell = unmarked(cell)
    return cell.lstrip("-−")[:1] in _SIGNS or cell[-1:] in _SIGNS


def parse_mark(text: str | None) -> str | None:
    """The mark that the option ``decimal`` names."""
    names = {".": POINT, "point": POINT, "dot": POINT, "period": POINT, ",": COMMA, "comma": COMMA}
    if text is not None and text.lower() not in names:
        raise bad_value(Option("decimal"), text, "give point or comma", _MARK_NAMES)
    return None if text is None else names[text.lower()]


def mark_shown(cell: str) -> str | None:
    """The decimal mark that a cell proves; EITHER if the two give different numbers.

    >>> [mark_shown(cell) for cell in ("1.5", "1.234.567", "1,234", "2,4 m", "12")]
    ['.', ',', '?', ',', None]
    """
    if (cell.isascii() and POINT not in cell and COMMA not in cell) or type(cell) is StoredNumber:
        return None
    cell = respell(cell)
    number = _NUMBER.fullmatch(cell)
    shown = None
    for digits in [number[3]] if number else _INNER.findall(cell):
        fits = [mark for mark, form in _DIGITS.items() if form.fullmatch(digits)]
        if len(fits) == 1:
            return fits[0]
        if fits and (POINT in digits or COMMA in digits):
            shown = EITHER
    if shown and number and number[4]:
        return POINT if POINT in number[3] else COMMA
    return POINT if shown and not number and _INCHES.search(cell) else shown


def decide_mark(cells: Iterable[tuple[int, str]], place: PlaceOf) -> tuple[str | None, int | None]:
    """The mark that numbered cells prove, or else None and the first cell that needs one."""
    first: dict[str, tuple[int, str]] = {}
    for position, cell in cells:
        shown = mark_shown(cell)
        if shown and shown not in first:
            first[shown] = position, cell
    if POINT in first and COMMA in first:
        (early, model), (late, cell) = sorted([first[POINT], first[COMMA]])
        raise InputError(
            f"is {quote(cell)}, but {place(early)} is {quote(model)}",
            "write every number with the same decimal mark",
            place=place(late),
        )
    mark = next((mark for mark in (POINT, COMMA) if mark in first), None)
    return mark, first[EITHER][0] if mark is None and first else None


def two_readings(cell: str, place: str) -> InputError:
    """The error for a number such as ``1.234`` that nothing else in its column settles."""
    point, comma = (with_point(cell, mark, place) for mark in (POINT, COMMA))
    ways = Option("decimal", "point"), f" for {point}, or ", Option("decimal", "comma")
    return InputError(
        f"is {quote(cell)}, which could be read in two ways",
        Message("add ", *ways, f" for {comma}"),
        place=place,
        choices=[Choice("point", f"it is {point}"), Choice("comma", f"it is {comma}")],
    )


def typed_number(text: str, decimal: str | None, place: str) -> str:
    """A number that was typed on its own, as text for ``to_signed`` with all its digits.

    >>> typed_number("$1,234.50", None, "amount"), typed_number("0,10", None, "step")
    ('1234.50', '0.10')
    """
    mark = mark_shown(text)
    if mark == EITHER:
        mark = parse_mark(decimal)
        if mark is None and COMMA in text:
            raise two_readings(text, place)
    return split_number(text.strip(), mark or POINT, place)[0]


def with_point(cell: str, mark: str, place: str = "") -> str:
    """A length's text with a decimal point and no thousands marks.

    >>> with_point("2 x 1.200,5 mm", ",")
    '2 x 1200.5 mm'
    """

    def plain(match: re.Match[str]) -> str:
        if not _DIGITS[mark].fullmatch(match[0]):
            raise _wrong_mark(cell, mark, place)
        return match[0].translate(_TO_PLAIN[mark])

    if type(cell) is StoredNumber:
        return cell
    text = respell(cell)
    # The space in `2x4 120` does not part thousands.
    length = length_after_section(text) or text
    return text.removesuffix(length) + _INNER.sub(plain, length)


def _wrong_mark(cell: str, mark: str, place: str) -> InputError:
    example = "point, such as 1,234.5" if mark == POINT else "comma, such as 1.234,5"
    fix = Message(f"give a number with a decimal {example}, or set ", Option("decimal"))
    return bad_value(place, cell, fix, _MARK_NAMES)


def split_number(cell: str, mark: str, place: str = "") -> tuple[str, str]:
    """A number as text for ``to_exact``, and its percent or currency sign.

    >>> split_number("1 234,5 %", ",")
    ('1234.5', '%')
    """
    if type(cell) is StoredNumber:
        return (cell[:-1], "%") if cell.endswith("%") else (cell, "")
    match = _NUMBER.fullmatch(respell(cell))
    if not match:
        return cell, ""
    before, sign, digits, tail, after = match.groups("")
    if not _DIGITS[mark].fullmatch(digits):
        if is_number(cell):
            raise _wrong_mark(cell, mark, place)
        return cell, ""
    plain = before[:-1] + sign + digits.translate(_TO_PLAIN[mark]) + tail  # as in -$12.50
    return plain, before[-1:] + after


def parse_cell(cell: str, mark: str, place: str, signed: bool = False) -> tuple[Exact, str]:
    """One cell's number and sign; a fault names the place."""
    text, sign = split_number(cell, mark, place)
    if signed and _DEBIT.fullmatch(text) and is_number(text.strip("()- ")):
        raise bad_value(place, cell, "if it is negative, write it with a minus sign in front")
    return (to_signed if signed else to_exact)(text, place), sign


def parse_column(cells: Sequence[str], mark: str, place: PlaceOf, signed: bool = False) -> Weights:
    """Every cell exactly, as machine numbers where those lose nothing."""
    values: list[Exact | float] = []
    signs: dict[str, int] = {}
    for position, cell in enumerate(cells):
        is_negative = signed and cell[:1] == "-" and cell[1:2].isdecimal()
        value, sign = _quick(type(cell)(cell[1:]) if is_negative else cell, mark)
        if is_negative and value:
            value = -value
        if value is None:
            if is_missing(cell) and type(cell) is not StoredNumber:
                cause = f"is {quote(cell)}" if cell else "is empty"
                fault = NoNumberError(cause, "give a number", place=place(position))
                fault.position = position
                raise fault
            value, sign = parse_cell(cell, mark, place(position), signed)
        if sign not in signs and value:
            signs[sign] = position
        values.append(value)
    if len(signs) > 1:
        early, late, *_ = signs.values()
        raise InputError(
            f"is {quote(cells[late])}, but {place(early)} is {quote(cells[early])}",
            "give every number in the same unit",
            place=place(late),
        )
    if Fraction in set(map(type, values)):  # each is checked already, which takes a while
        return Weights(np.array([from_float(v) if isinstance(v, float) else v for v in values]))
    return narrowed(as_weights(values, signed=signed).values)


def narrowed(values: NDArray[Any]) -> Weights:
    """Weights that are integers if every value is whole, as in a column of ``12.0``."""
    if values.dtype.kind == "f" and not (values[:100] % 1).any() and magnitude(values) < 2**53:
        whole = values.astype(np.int64)
        if (whole == values).all():
            return Weights(whole)
    return Weights(values)


def _quick(cell: str, mark: str) -> tuple[Exact | float | None, str]:
    """An ordinary cell's number: a float only if that prints as this very decimal. Else None."""
    if len(cell) < 19 and cell.isdecimal():
        return int(cell), ""
    text, sign = cell, ""
    try:
        if mark != POINT or not (cell.isascii() and cell.replace(".", "", 1).isdecimal()):
            text, sign = split_number(cell, mark)
            if not text.isascii() or not text[:1].isdecimal() or "_" in text:
                return None, ""
        value = float(text)
    except ValueError:
        return None, ""
    if text.isdecimal():
        return (int(text) if len(text) < 19 else None), sign
    if len(text) <= 16 and 1e-300 < value < 1e300:  # at most 15 digits, which a float holds
        return value, sign
    if not (0 < value < np.inf and len(text) < 99):
        return None, sign
    number = Decimal(text)
    return (value if Decimal(repr(value)) == number else simplest(Fraction(number))), sign


def mark_among(cells: Iterable[str]) -> str | None:
    """The one decimal mark that these cells of other columns show. `1.` is a rank."""
    numbers = (cell for cell in cells if is_number(cell) and not cell.endswith("."))
    shown = set(map(mark_shown, numbers)) - {None, EITHER}
    return shown.pop() if len(shown) == 1 else None


def looks_grouped(cells: Iterable[str], heading: str) -> bool:
    """Whether whole numbers beside those like 5.200 make more sense if that is 5200."""
    plain = list(map(unmarked, cells))
    pointed = [float(cell) for cell in plain if re.fullmatch(r"\d{1,3}\.\d{3}", cell, re.A)]
    largest = max((int(cell) for cell in plain if len(cell) < 10 and cell.isdecimal()), default=0)
    if not pointed or not 0 < largest < 1000:
        return False
    return vocabulary.mentions(heading, vocabulary.COUNTED) or largest > 20 * min(pointed)
