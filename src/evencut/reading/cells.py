"""What a cell holds beside a number or in place of one: marks, units, gaps and footnotes."""

from __future__ import annotations

import re

from evencut.inputs import vocabulary
from evencut.sticks.units import SPELLINGS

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
_FLAG = r"(?!bn)(?<!\.\d\s)b|(?!bn|b$)[bcdefnprsuz]{1,3}|[EPR]"
_MARK = re.compile(
    rf"(?:\s?\[(?P<note>[^\[\]%]{{1,24}})\]|\s?\((?:{_FLAG}|a|\*+)\)|\s(?:{_FLAG}|[a-e\d]\))"
    r"|\s?[*†‡§]+|(?<![^\W\d])(?<!^10)\s?⁽?[⁰¹²³⁴-⁹ᵃᵇᶜᵈᵉᵖʳ]+[⁾)]?)$"
)
_NUMBER_START = re.compile(r"[-+−.,$€£¥₹ ]*[\d¼-¾⅐-⅞]")


def is_unit_label(cell: str) -> bool:
    """Whether the cell could stand in a row of units under the headings."""
    in_brackets = cell[:1] + cell[-1:] in ("()", "[]") and re.search(r"[^\W\d]{2}", cell)
    folded = vocabulary.fold(cell)
    return folded in vocabulary.MEASURES or (bool(in_brackets) and folded not in _MISSING)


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
        return True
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
