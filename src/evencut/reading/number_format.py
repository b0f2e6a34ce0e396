"""Numbers as people write them, with marks, units and gaps. A column has one decimal mark."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from itertools import product
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError, bad_value
from evencut.inputs import vocabulary
from evencut.inputs.arrays import magnitude
from evencut.inputs.numbers import Exact, from_float, simplest, to_exact, to_signed
from evencut.inputs.subtotals import may_hold_sums
from evencut.inputs.vocabulary import is_period
from evencut.inputs.weights import Weights, as_weights
from evencut.messages import Choice, Message, Option
from evencut.reading.formats.grid import StoredNumber
from evencut.sticks.lumber import length_after_section
from evencut.sticks.units import SPELLINGS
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

# What stands for a value that is not there, as ``vocabulary.fold`` spells it.
_MISSING = frozenset(
    {"n a", "na", "k a", "tbd", "unknown", "missing", "x"}
    | {"nan", "null", "none", "nil", "inf", "infinity", "true", "false"}
)
_LONGEST = 100  # characters; nothing longer is a marked number
_OPENERS = "*_`~≈∼"
_EMPHASIS = re.compile(r"(\*{1,3}|_{1,2}|`)([^*_`]+)\1(.*)", re.S)
_ABOUT = re.compile(r"^[~≈∼] ?")
# The letters are those of Eurostat's flags. None of them is a unit, or a word for thousands.
_FLAG = r"(?!bn)(?<!\.\d\s)b|(?!bn|b$|pc)[bcdefnprsuz]{1,3}|[EPR]"
_MARK = re.compile(
    rf"(?:\s?\[(?P<note>[^\[\]%]{{1,24}})\]|\s?\((?:{_FLAG}|[a\d]|\*+)\)|\s(?:{_FLAG}|[a-e\d]\))"
    r"|(?<=\d)\(\d\d\)|\s?[*†‡§]+|(?<![^\W\d])(?<!^10)\s?⁽?[⁰¹²³⁴-⁹ᵃᵇᶜᵈᵉᵖʳ]+[⁾)]?)$"
)
_NUMBER_START = re.compile(r"[-+−.,$€£¥₹ ]*[\d¼-¾⅐-⅞]")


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
_DEBIT = re.compile(
    rf"([{_SIGNS}]?) ?\( ?([^()+-]+)\)( ?[{_SIGNS}]?)|([^()+-]+)[-−–]( ?[{_SIGNS}]?)"
)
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


def with_minus(cell: str) -> str:
    """A debit as accounts have it, with a minus sign in front. Any other cell stays as it is.

    >>> [with_minus(cell) for cell in ("($1,204.80)", "12,50- €", "(a)")]
    ['-$1,204.80', '-12,50 €', '(a)']
    """
    debit = _DEBIT.fullmatch(cell)
    figure = "".join(part.rstrip() for part in debit.groups("")) if debit else ""
    return f"-{figure}" if figure and is_number(figure) else cell


def is_amount(cell: str) -> bool:
    """Whether the cell is a number or a debit."""
    return is_number(with_minus(cell))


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
    ways = Option("decimal", "point"), f", and {comma} with ", Option("decimal", "comma")
    return InputError(
        f"is {quote(cell)}, which could be read in two ways",
        Message(f"it is {point} with ", *ways),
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
    return split_number(with_minus(text.strip()), mark or POINT, place)[0]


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
    text, sign = split_number(with_minus(cell) if signed else cell, mark, place)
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


def mark_by_total(columns: Iterable[Sequence[str]]) -> str | None:
    """The one decimal mark with which a cell adds up the others of its column."""
    fitting = set()
    for cells, mark in product(columns, (POINT, COMMA)):
        with suppress(InputError):
            numbers = [parse_cell(c, mark, "", signed=True)[0] for c in cells if is_number(c)]
            if may_hold_sums(numbers):
                fitting.add(mark)
    return fitting.pop() if len(fitting) == 1 else None


def looks_grouped(cells: Iterable[str], heading: str) -> bool:
    """Whether whole numbers beside those like 5.200 make more sense if that is 5200."""
    plain = list(map(unmarked, cells))
    pointed = [float(cell) for cell in plain if re.fullmatch(r"\d{1,3}\.\d{3}", cell, re.A)]
    largest = max((int(cell) for cell in plain if len(cell) < 10 and cell.isdecimal()), default=0)
    if not pointed or not 0 < largest < 1000:
        return False
    return vocabulary.mentions(heading, vocabulary.COUNTED) or largest > 20 * min(pointed)


def is_unit_label(cell: str) -> bool:
    """Whether the cell could stand in a row of units under the headings."""
    in_brackets = cell[:1] + cell[-1:] in ("()", "[]") and re.search(r"[^\W\d]{2}", cell)
    folded = vocabulary.fold(cell)
    is_sign = cell in [*_SIGNS] or folded.removeprefix("in ") in vocabulary.UNIT_SIGNS
    return is_sign or (bool(in_brackets) and folded not in _MISSING)


def is_missing(cell: str) -> bool:
    """Whether the cell is empty, or says that there is no figure, as `:`, `..` and `n/a` do."""
    return bool(re.fullmatch(r"(?i)[-–—.…]*|:(?: \w+)?|n/?a|n\.a\.|k\. ?a\.|\(?x\)?", cell))


def is_failed_formula(cell: str) -> bool:
    """Whether the cell is a spreadsheet's error, or a formula in place of its result."""
    return bool(re.match(r"#[A-Z/]{3}|=[^= ].*\w", cell))


def is_spoilt(cell: str) -> bool:
    """Whether a cell that is no number looks like one gone wrong, and so not like a heading.

    >>> [is_spoilt(cell) for cell in ("n/a", "#REF!", "12O0", "about 1200", "2020 census", "Q1")]
    [True, True, True, True, False, False]
    """
    folded = vocabulary.fold(cell)
    if folded in _MISSING - {"x"} or not folded or is_failed_formula(cell):
        return not is_unit_label(cell)
    if vocabulary.is_period(cell):
        return False
    if vocabulary.mentions(cell, vocabulary.HEADINGS) or re.match(r"\d+(?:st|nd|rd|th)\b", folded):
        return False
    if re.match(r"(?:about|approx|ca|circa|over|under|around)\b", folded):
        return True
    rest = " ".join(word for word in folded.split() if not vocabulary.is_year(word))
    return bool(re.match(r"\d|.*(?<![a-z])\d{3}", rest)) or not rest


def is_credit(text: str) -> bool:
    """Whether a line opens as a source line, a note or a comment does."""
    openers = (
        "sources?|notes?|quellen?|anmerkung(?:en)?|hinweis|stand|fuente|notas?|fonte|bron|kilde"
        "|källa|źródło|nb|n\\.b\\.|updated|last updated|generated|exported|retrieved"
    )
    return bool(re.match(rf"(?i)(?:{openers}) ?:|©|\(c\) |copyright |# |// |[*†‡]+ ", text))


def is_footnote(text: str) -> bool:
    """Whether a line without a number in its place reads as a footnote, and not as a name."""
    words = text.split()
    if is_credit(text) or re.match(r"[*†‡¹²³#]|\(?\w\) |\[\w\] |[-_=]{3,}$|.*\w: |https?://", text):
        return True
    if re.match(r"(?i)\(\d+ rows?\)$|(?:page|table) \d+\b|results? \d{4}$", text):
        return True
    small = sum(word[0].islower() for word in words)
    return (len(words) >= 3 and small >= 2 and text.endswith(".")) or small >= 4


def unmarked(cell: str) -> str:
    """A number or a length without its marks. Any other cell stays as it is.

    >>> [unmarked(c) for c in ("5,234[b]", "5200*", "67012883 p", "**12**", "~ 720 mm", "2 m")]
    ['5,234', '5200', '67012883', '12', '720 mm', '2 m']
    """
    if not cell or len(cell) > _LONGEST or (cell[-1].isdecimal() and cell[0] not in _OPENERS):
        return cell
    text = _ABOUT.sub("", without_emphasis(cell))
    if not _NUMBER_START.match(text):
        return cell
    while (mark := _MARK.search(text)) and not _is_unit(mark):
        text = text[: mark.start()]
    return text if text and text != cell and "⁄" not in cell else cell


def without_emphasis(cell: str) -> str:
    """A cell less the stars or underscores that Markdown puts round it."""
    match = _EMPHASIS.fullmatch(cell)
    is_whole = match and not match[3][:1].isalnum()
    return match[2].strip() + match[3] if match and is_whole else cell


def _is_unit(mark: re.Match[str]) -> bool:
    """`2.4 [m]` is in metres, but `5,234[m]` has a footnote."""
    note = mark["note"] or ""
    return note.lower() in {*SPELLINGS, "k"} and (len(note) > 1 or mark[0][0] != "[")
