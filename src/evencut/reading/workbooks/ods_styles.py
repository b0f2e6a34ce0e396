"""The styles of an ods workbook. Its number formats are XML, which is turned into format codes."""

from __future__ import annotations

import re
from typing import NamedTuple

from evencut.reading.workbooks.archive import Attributes
from evencut.reading.workbooks.scan import CellStyle, cell_style

_FORMATS = ("number:number-style", "number:currency-style", "number:percentage-style")
_NUMBERS = ("number:number", "number:fraction", "number:scientific-number")
_TEXTS = ("number:text", "number:currency-symbol", "number:embedded-text")
_SIZES = {
    "style:table-row-properties": "style:row-height",
    "style:table-column-properties": "style:column-width",
}
_POINTS = {"pt": 1, "pc": 12, "px": 0.75, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4}
_INDENT_STEP = 10  # points
_MOST_PARENTS = 20  # they could run in a circle
_MOST_PIECES = 50  # of a format


class _Format(NamedTuple):
    is_percentage: bool
    pieces: list[str]
    branches: list[tuple[str, str]]  # a condition, and the name of the format that it picks


class OdsStyles:
    """Gathers styles from the XML that is passed to it."""

    def __init__(self) -> None:
        self.without_size: set[str] = set()  # styles of rows and columns
        self._styles: dict[str, Attributes] = {}
        self._formats: dict[str, _Format] = {}
        self._resolved: dict[tuple[str, bool], CellStyle | None] = {}
        self._style: Attributes = {}
        self._format: _Format | None = None
        self._is_in_text = False

    def start(self, tag: str, attributes: Attributes) -> None:
        """An element opens."""
        name = attributes.get("style:name", "")
        if tag in ("style:style", "style:default-style"):
            self._style = attributes
            if name and attributes.get("style:family") == "table-cell":
                self._styles[name] = attributes
        elif tag == "style:paragraph-properties":
            self._style.update(attributes)
        elif tag in _SIZES and _points(attributes.get(_SIZES[tag], "")) == 0:
            self.without_size.add(self._style.get("style:name", "?"))
        elif tag in _FORMATS:
            self._format = self._formats[name] = _Format("percentage" in tag, [], [])
        elif self._format is not None:
            self._add_to_format(self._format, tag, attributes)

    def _add_to_format(self, found: _Format, tag: str, attributes: Attributes) -> None:
        self._is_in_text = tag in _TEXTS
        if tag in _NUMBERS:
            is_scaled = float(attributes.get("number:display-factor", 1)) != 1
            found.pieces.append("0," if is_scaled else "0")
        elif tag == "style:map":
            condition = attributes.get("style:condition", "").removeprefix("value()")
            name = attributes.get("style:apply-style-name", "")
            found.branches.append((condition.strip().replace("!=", "<>")[:30], name))

    def end(self, tag: str) -> None:
        """An element closes."""
        self._is_in_text = False
        if tag in _FORMATS:
            self._format = None
        elif tag == "number:embedded-text" and self._format is not None:
            self._format.pieces.append("0")  # digits follow it

    def text(self, text: str) -> None:
        """Text between elements."""
        if self._is_in_text and self._format is not None:
            self._format.pieces.extend("\\" + character for character in text[:_MOST_PIECES])

    def resolve(self, name: str, is_percentage: bool) -> CellStyle | None:
        """A cell's style. A value that ``is_percentage`` needs no format to be one."""
        key = name, is_percentage
        if key not in self._resolved:
            code = self._code(self._inherited(name, "style:data-style-name"))
            margin = _points(self._inherited(name, "fo:margin-left")) or 0
            indent = max(1, round(margin / _INDENT_STEP)) if margin else 0
            self._resolved[key] = cell_style("0%" if is_percentage else code, indent)
        return self._resolved[key]

    def _inherited(self, name: str, attribute: str) -> str:
        for _ in range(_MOST_PARENTS):
            style = self._styles.get(name, {})
            if attribute in style:
                return style[attribute]
            name = style.get("style:parent-style-name", "")
        return ""

    def _code(self, name: str) -> str:
        branches = self._formats[name].branches[:2] if name in self._formats else []
        sections = [f"[{condition}]{self._section(other)}" for condition, other in branches]
        return ";".join([*sections, self._section(name)])

    def _section(self, name: str) -> str:
        if name not in self._formats:
            return ""
        found = self._formats[name]
        return "".join(found.pieces[:_MOST_PIECES]) + "%" * found.is_percentage


def _points(length: str) -> float | None:
    match = re.fullmatch(r"(\d{1,9}(?:\.\d*)?|\.\d+)(pt|pc|px|in|cm|mm)", length)
    return float(match[1]) * _POINTS[match[2]] if match else None
