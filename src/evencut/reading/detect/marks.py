"""What tables put round a number: footnote marks, statistical flags, emphasis and `~`."""

from __future__ import annotations

import re

from evencut.sticks.units import SPELLINGS

_LONGEST = 100  # characters; nothing longer is a marked number
_OPENERS = "*_`~≈∼"
_EMPHASIS = re.compile(r"(\*{1,3}|_{1,2}|`)([^*_`]+)\1(.*)", re.S)
_ABOUT = re.compile(r"^[~≈∼] ?")
# The letters are those of Eurostat's flags. None of them is a unit, or a word for thousands.
_FLAG = r"(?!bn)(?<!\.\d\s)b|(?!bn|b$)[bcdefnprsuz]{1,3}|[EPR]"
_MARK = re.compile(
    rf"(?:\s?\[(?P<note>[^\[\]%]{{1,24}})\]|\s?\((?:{_FLAG}|a|\*+)\)|\s(?:{_FLAG}|[a-e\d]\))"
    r"|\s?[*†‡§]+|(?<![^\W\d])(?<!^10)\s?⁽?[⁰¹²³⁴-⁹ᵃᵇᶜᵈᵉᵖʳ]+[⁾)]?)$"
)
_NUMBER_START = re.compile(r"[-+−.,$€£¥₹ ]*[\d¼-¾⅐-⅞]")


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
