"""What a look inside a sheet finds before Calamine reads it, and what its number formats say.

Calamine fills in every cell up to the farthest one, reads an error or a formula that was never
calculated as empty or 0, and tells nothing of styles or of what is hidden.
"""

from __future__ import annotations

import io
import operator
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple, TypeAlias
from xml.parsers import expat

from evencut.errors import InputError, within
from evencut.reading.formats.grid import Merge, is_too_sparse
from evencut.sticks.units import SPELLINGS
from evencut.text import quote

Position: TypeAlias = tuple[int, int]  # a row from 1 and a column from 0
Span: TypeAlias = tuple[int, int]  # the first and last of some rows or columns
# LibreOffice keeps a stored 0 until these keys are pressed. Messages show 60 characters of a cell.
UNCALCULATED = "=(formula never calculated; open, Ctrl+Shift+F9, then save)"
_ERRORS = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
}

# Of the formats that a workbook need not spell out, only these say anything.
BUILT_IN = dict.fromkeys((9, 10, 67, 68), "0%")
_LONGEST = 1000  # characters; Excel allows 255
_TOKEN = re.compile(r'"[^"]*"?|\[[^\[\]]*\]|[\\_*].|general|e[-+]|.', re.I | re.S)
_DIGITS = re.compile(r"[0-9#?]|general", re.I)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d*)?(?:e[-+]?\d+)?) *\]", re.I)
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_MARKS = str.maketrans(dict.fromkeys("′’", "'") | dict.fromkeys("″”", '"'))

MAX_UNPACKED = 500_000_000  # bytes
Attributes: TypeAlias = dict[str, str]


class CellStyle(NamedTuple):
    """The part of a cell's style that bears on its meaning."""

    number_format: NumberFormat | None
    indent: int


def cell_style(code: str, indent: int) -> CellStyle | None:
    """The style with this format code and level of indent; None if it is only for the looks."""
    number_format = parse_format(code)
    return CellStyle(number_format, indent) if number_format or indent else None


def error_text(code: int) -> str:
    """An error that a binary workbook stores as a number."""
    return _ERRORS.get(code, "#ERROR")


def positions(area: Merge) -> Iterator[Position]:
    """Every cell of a range."""
    return product(range(area.top, area.bottom + 1), range(area.left, area.right + 1))


class SheetScan:
    """One sheet's findings.

    Attributes:
        filled: How many cells with a value the file spells out.
        faults: The text for each error, and for each formula that was never calculated.
        doubtful_arrays: The ranges of array formulas in which an empty cell or 0 is no result.
        results: For the other formulas, whether any gave 0 (False) and any something else (True).
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.height = self.width = self.filled = 0
        self.faults: dict[Position, str] = {}
        self.styles: dict[Position, CellStyle] = {}
        self.doubtful_arrays: list[Merge] = []
        self.results: set[bool] = set()
        self.merges: list[Merge] = []
        self.hidden_rows: list[Span] = []
        self.hidden_columns: list[Span] = []

    def fill(self, row: int, column: int, style: CellStyle | None = None, fault: str = "") -> None:
        """Record a cell that holds something."""
        self.filled += 1
        if row > self.height:
            self.height = row
        if column >= self.width:
            self.width = column + 1
        if fault:
            self.faults[row, column] = fault
        elif style:
            self.styles[row, column] = style

    def check_size(self, label: str) -> None:
        """Refuse a sheet that would cost far more to fill in than its file's size."""
        if is_too_sparse(self.height, self.width, self.filled):
            raise InputError(
                f"reaches row {self.height:,} and column {self.width:,} "
                f"with only {self.filled:,} cells, which is past the limit",
                "delete the far-off cells, or save the table as CSV",
                place=f"{label}, sheet {quote(self.name)}",
            )


class Suffix(NamedTuple):
    """What stands after a number."""

    text: str = ""  # a unit's short name, or a percent sign
    shift: int = 0  # the places by which the decimal point moves to the right


class NumberFormat(NamedTuple):
    """A suffix for the numbers that meet each condition, and one for all others."""

    conditions: tuple[tuple[str, float, Suffix], ...]
    otherwise: Suffix

    def suffix(self, value: float) -> Suffix:
        """The suffix of this number."""
        for sign, limit, suffix in self.conditions:
            if _COMPARE[sign](value, limit):
                return suffix
        return self.otherwise


@lru_cache(maxsize=256)
def parse_format(code: str) -> NumberFormat | None:
    """The meaning of a format code, if it has any.

    >>> parse_format('0.0 "m"').suffix(2.4), parse_format('0.0,," m"')
    (Suffix(text='m', shift=0), None)
    """
    sections = _sections(code if len(code) <= _LONGEST else "")
    suffixes = list(map(_suffix, sections))
    known = [suffix for suffix in suffixes if suffix is not None]
    if not any(suffix.text for suffix in known):
        return None
    # `[>=1000]0.0," m";0" mm"` stores millimetres throughout.
    filled_in = [known[0] if suffix is None else suffix for suffix in suffixes]
    conditions: list[tuple[str, float, Suffix]] = []
    for tokens, suffix in zip(sections, filled_in, strict=True):
        condition = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
        if condition is None:
            # Of two sections without a condition, the first is for negative numbers.
            return NumberFormat(tuple(conditions), filled_in[-1] if conditions else suffix)
        conditions.append((condition[1], float(condition[2]), suffix))
    return NumberFormat(tuple(conditions), Suffix())


def _sections(code: str) -> list[list[str]]:
    """The tokens of each part that is for numbers; a fourth part is for text."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return [tokens for tokens in sections[:3] if "@" not in tokens]


def _suffix(tokens: list[str]) -> Suffix | None:
    """One section's suffix; None if it does not show the number that is stored."""
    digits = [i for i, token in enumerate(tokens) if _DIGITS.fullmatch(token)]
    if not digits:
        return None
    before, number, after = (
        tokens[: digits[0]],
        tokens[digits[0] : digits[-1]],
        tokens[digits[-1] + 1 :],
    )
    if "," in after or ",." in "".join(number):  # each such comma divides by a thousand
        return None
    if "%" in tokens:
        return Suffix("%", 2) if tokens.count("%") == 1 else None
    text = _named(_shown(after)) or _named(_shown(before))
    # `0' 0\"` and `0"."0" m"` only spread the digits of 83 over 8' 3" and 8.3 m.
    between = _shown([token for token in number if len(token) > 1 or token == "'"])
    is_spread = re.search(r"[.a-z']" if text in ("in", "ft") else r"\.$|[a-z]", between)
    return None if is_spread else Suffix(text)


def _shown(tokens: list[str]) -> str:
    return "".join(map(_literal, tokens))


def _literal(token: str) -> str:
    if token[0] == '"':
        return token.strip('"')
    if token.startswith("[$"):  # a currency's sign, and perhaps a locale
        return token[2:-1].partition("-")[0]
    if token[0] in "[_*" or token.lower() in ("e+", "e-"):
        return ""
    return token[-1]


def _named(text: str) -> str:
    """The unit or percent sign that a format's text opens with, or nothing."""
    words = [word.strip(".()[]") for word in text.translate(_MARKS).replace("''", '"').split()]
    first, *rest = list(filter(None, words)) or [""]
    if first == "M" or (rest and first.lower() == "in"):  # millions, and `in stock`
        return ""
    return "%" if first == "%" else SPELLINGS.get(first.lower(), "")


class Archive:
    """A workbook's parts, whose names may be in upper or lower case."""

    def __init__(self, data: bytes, label: str) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in self._zip.infolist()) > MAX_UNPACKED:
            cause = f"a workbook may unpack to at most {MAX_UNPACKED // 10**6} MB"
            raise within(label, InputError(cause, "save the table as CSV"))
        self._parts = {p.filename.lower().replace("\\", "/"): p for p in self._zip.infolist()}

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._parts

    def read(self, part: str) -> bytes:
        """A part's bytes; none if it is missing."""
        if part not in self:
            return b""
        found = self._parts[part.lower()]
        with self._zip.open(found) as stream:
            return stream.read(found.file_size)  # without a size, a false one would not bound it

    def walk(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Call these for each piece of a part's XML. Tags keep their prefixes."""
        if part not in self:
            return
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = text
        with self._zip.open(self._parts[part.lower()]) as stream:
            while block := stream.read(1 << 22):
                parser.Parse(block)
        parser.Parse(b"", True)

    def elements(self, part: str, *tags: str) -> list[tuple[str, Attributes]]:
        """A part's elements with these tags, less their prefixes."""
        found = []

        def start(tag: str, attributes: Attributes) -> None:
            if (name := tag.rpartition(":")[2]) in tags:
                found.append((name, attributes))

        self.walk(part, start)
        return found

    def main_part(self) -> str:
        """The part that lists an xlsx or xlsb workbook's sheets."""
        usual = ["xl/workbook.xml", "xl/workbook.bin"]
        named = [part for _, kind, part in self._links("") if kind == "officeDocument"]
        return next((part for part in usual + named if part in self), "")

    def styles_part(self, book: str) -> str:
        """The part with a workbook's styles."""
        named = (part for _, kind, part in self._links(book) if kind == "styles")
        return next(named, "xl/styles" + posixpath.splitext(book)[1])

    def sheet_parts(self, book: str, keys: Iterable[str]) -> list[str]:
        """The parts to which a workbook's sheets refer by these keys."""
        targets = {key: part for key, _, part in self._links(book)}
        parts = [targets.get(key, "") for key in keys]
        present = [part.lower() for part in parts if part in self]
        if len(set(present)) < len(present):  # each reading would be outside the limit on size
            raise ValueError("two sheets share their cells")
        return parts

    def _links(self, source: str) -> list[tuple[str, str, str]]:
        """The key, kind and part of everything that a part refers to."""
        folder, name = posixpath.split(source)
        links = self.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        return [
            (link["Id"], posixpath.basename(link.get("Type", "")), self._find(folder, link))
            for _, link in links
        ]

    def _find(self, folder: str, link: Attributes) -> str:
        part = posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/")
        return part if part in self else link["Target"]  # some writers start from the top
