"""A table for people, as text for a terminal or as HTML for a notebook, and names cut to fit."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np

from evencut.inputs.labels import Labels, Numbered
from evencut.reports.write import Numerals
from evencut.text import safe

_LONG_START = 14  # letters


class Table(NamedTuple):
    """Lines above, a grid, and lines below. Every string is made safe when it is rendered."""

    above: Sequence[str]
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str  # "l" or "r" for each column
    below: Sequence[str] = ()
    after: Sequence[Table] = ()  # further tables
    has_sum: bool = False  # whether the last row adds up the others

    def text(self, colour: bool = False) -> str:
        """The table for a terminal."""
        above = [safe(line) for line in self.above]
        grid = self._grid_lines() if self.rows else []
        if colour:
            for lines in (above, grid):
                lines[:1] = [f"\x1b[1m{line}\x1b[0m" for line in lines[:1]]
        parts = ["\n".join(part) for part in (above, grid, list(map(safe, self.below)))]
        return "\n\n".join(filter(None, [*parts, *(table.text(colour) for table in self.after)]))

    def _grid_lines(self) -> list[str]:
        grid = [[safe(cell) for cell in row] for row in (self.headings, *self.rows)]
        widths = [max(map(_width, column)) for column in zip(*grid, strict=True)]
        for place in (-1, 1) if self.has_sum else (1,):
            grid.insert(place, ["-" * width for width in widths])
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
        first = f'<div class="tex2jax_ignore mathjax_ignore">{above}{grid}{below}</div>'
        return first + "".join(table.html() for table in self.after)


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


def name_column(labels: Labels) -> Iterable[Any]:
    """The entries' names or else their positions. The writer need not guard our own numbering."""
    if labels.names is None:
        return np.arange(labels.size)
    return Numerals.numbering(labels.size) if isinstance(labels.names, Numbered) else labels.names


def short_names(names: Sequence[object], most: int) -> list[str]:
    """Names of at most so many letters, without a long start that several share.

    >>> short_names(["Voters' committee North", "Voters' committee South", "Greens"], 10)
    ['…North', '…South', 'Greens']
    """
    texts = [str(name) for name in names]
    return [_cut(_without_shared_start(text, texts, most), most) for text in texts]


def _without_shared_start(text: str, texts: list[str], most: int) -> str:
    if len(text) <= most:
        return text
    start = min(most - 1, _LONG_START)
    alike = [other for other in texts if other != text and other[:start] == text[:start]]
    if not alike:
        return text
    words = text.split(" ")
    pairs = (zip(words[:-1], other.split(" "), strict=False) for other in alike)
    shared = max(len(list(takewhile(lambda pair: pair[0] == pair[1], each))) for each in pairs)
    return "…" + " ".join(words[shared:]) if shared else "…" + text[1 - most :]


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"
