"""Lumber as it is sold: a cross-section such as 2x4, and then the length."""

from __future__ import annotations

import re

_SIDE = r"(\d+(?:\.\d+)?|(?:\d+[ -])?\d/\d) ?(mm|cm|in\.?|inch|\"|)"
_SECTION = re.compile(rf"{_SIDE} ?[x×х*] ?{_SIDE}", re.I)
# A fraction after the gap belongs to the number before it, as in 2x4 1/2.
_THEN_LENGTH = re.compile(rf"(?P<section>{_SECTION.pattern})[ -](?!\d+/)(?P<length>\d.*)", re.I)
_MEASURE = r"\d+(?:[.,]\d+|(?:[ -]\d+)?/\d+)?(?: ?(?:[mc]?m|inch|in|feet|ft)\b\.?|['\"′″])?"
_SIZE = re.compile(
    rf"(?<![\w.,/])(?:{_MEASURE} ?[x×х] ?){{2}}{_MEASURE}(?![\w/]| ?[x×х] ?\d)", re.I
)
_AMOUNT = re.compile(r"\d+(?:\.\d+)?")
_NOMINAL = {1, 2, 3, 4, 6, 8, 10, 12}  # inches
_MOST_FEET, _MOST_INCHES = 24, 288  # a yard sells nothing longer


def is_section(text: str) -> bool:
    """Whether the text could be a board's cross-section, in inches or in millimetres.

    >>> [is_section(text) for text in ("2x4", "45 x 95 mm", "3x2400", "2400x3", "2x8'")]
    [True, True, False, False, False]
    """
    match = _SECTION.fullmatch(text)
    if not match:
        return False
    low, high = sorted(map(_amount, (match[1], match[3])))
    return high <= 16 or (low >= 9 and high <= 300)


def length_after_section(text: str) -> str | None:
    """The length in text such as ``2x4 96``, where a space does not part thousands.

    >>> [length_after_section(text) for text in ("2x4 120", "2x4 8ft", "2x1 200", "3x8 6")]
    ['120', '8ft', None, None]
    """
    match = _THEN_LENGTH.fullmatch(text)
    if not match or not is_section(match["section"]):
        return None
    first, second, length = _amount(match[2]), _amount(match[4]), _amount(match["length"])
    if max(first, second) > 16:
        return match["length"]
    if not {first, second} <= _NOMINAL:
        return None
    if re.match(r"\d{3}(?!\d)", match["length"]):
        is_sold = length % 12 == 0 or "/" in match["length"]
        is_length = 100 <= length <= _MOST_INCHES and is_sold and "m" not in match["length"]
    else:
        is_length = length >= max(first, second)
    return match["length"] if is_length else None


def size_within(text: str) -> str | None:
    """The one size such as ``2x4x8`` in a description.

    >>> size_within("Stud 2 in. x 4 in. x 8 ft., kiln dried"), size_within("2x4 stud")
    ('2 in. x 4 in. x 8 ft.', None)
    """
    sizes = list(_SIZE.finditer(text[:200]))
    if len(sizes) != 1:
        return None
    # A number beside the size may be a count, which must not be lost.
    rest = text[: sizes[0].start()] + " " + text[sizes[0].end() :]
    return None if re.search(r"(?<![\w#./-])\d{1,3}(?![\w%./])|[x×]\d", rest) else sizes[0][0]


def count_in(text: str) -> int | None:
    """The count in text such as ``x3``, ``(3)`` or ``3 pcs``."""
    match = re.fullmatch(r"(?ia)[x×] ?(\d{1,7})|\((\d{1,7})\)|(\d{1,7}) ?(?:[x×]|pcs?\.?|ea)", text)
    return int(match[match.lastindex or 0]) if match else None


def without_section(text: str) -> str | None:
    """``2x4x8`` as ``8ft``, and ``45x95x2400`` as ``2400``; None if the text has no section.

    The text is as the tape's parser has normalised it.
    """
    parts = [part.strip() for part in text.split("x")]
    if len(parts) > 1 and (length := length_after_section("x".join(parts[-2:]))):
        parts[-1:] = parts[-1].removesuffix(length)[:-1], length
    if len(parts) != 3 or not all(map(_AMOUNT.match, parts)):
        return None
    if _is_length_first(parts):
        unit = "" if _has_unit(parts[0]) else "".join(re.findall("mm$|cm$", parts[2]))
        parts = [parts[1], parts[2], parts[0] + unit]
    section = "x".join(parts[:2])
    if not _SECTION.fullmatch(section):
        return None
    return parts[2] + _unit_by_trade(section, parts[2])


def _is_length_first(parts: list[str]) -> bool:
    is_long = [bool(re.search(r"'|f[eot]|(?<![cm])m(?!m)", part)) for part in parts]
    first, *others = map(_amount, parts)
    return not is_long[2] and (is_long[0] or first > max(_MOST_FEET, *others) > others[1] - 1 > 3)


def _unit_by_trade(section: str, length: str) -> str:
    """Lumber of an inch section is sold by the foot, and by the inch where that is too long."""
    if _has_unit(length):
        return ""
    amount = _amount(length)
    if "m" in section or max(map(_amount, section.split("x"))) > 16:
        return "m" if amount < 13 else next((unit for unit in ("cm", "mm") if unit in section), "")
    if amount > _MOST_FEET:
        is_sold = amount < 100 or (amount <= _MOST_INCHES and (amount % 12 == 0 or "/" in length))
        return "in" if is_sold else ""
    if re.search(r"(?<![4-9])/4|/[28]", section):  # planed to size, which 5/4 lumber is not
        return "in"
    return "ft" if length.isdecimal() else ""


def _has_unit(text: str) -> bool:
    return bool(re.search("[a-z'\"]", text))


def _amount(text: str) -> float:
    """The number that opens the text, roughly."""
    match = _AMOUNT.match(text)
    return float(match[0]) if match else 0
