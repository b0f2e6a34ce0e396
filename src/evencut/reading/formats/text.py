"""A text file to rows, whatever parts its columns."""

from __future__ import annotations

import re

from evencut.inputs import vocabulary
from evencut.reading.formats.delimited import numbered_lines, split_text, without_markdown
from evencut.reading.formats.grid import SAMPLE_ROWS, Grid
from evencut.reading.formats.indents import TextIndents
from evencut.reading.formats.pairs import pairs_grid
from evencut.reading.formats.separator import find_separator, parse_separator
from evencut.reading.formats.spaced import spaced_grid
from evencut.reading.source import IsValue, ReadOptions

_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=\r|\n)', re.I)


def text_grid(
    text: str, label: str, options: ReadOptions, is_value: IsValue, *, wide: bool
) -> Grid:
    """The rows of a text file. A ``wide`` table has several numbers in a row."""
    text = text.rstrip("\x1a")  # the end-of-file mark of DOS
    separator = parse_separator(options.separator)
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
        separator = declared[1] if separator is None else separator
    if separator is None and not wide and (pairs := pairs_grid(text, label, is_value)):
        return pairs
    if separator is None:
        separator = find_separator(text, label, options, is_value, wide)
    if separator == " ":
        grid = spaced_grid(list(numbered_lines(text)), label, is_value, wide=wide)
    else:
        grid = split_text(text, label, separator)
        if separator == "|" or "```" in text[:200]:
            grid = without_markdown(grid)
        grid = _in_step(grid, is_value)
    grid = grid._replace(indent=TextIndents(lambda: text, separator))
    is_list = not wide and options.value is None and options.name is None and options.header is None
    return _as_list(grid, is_value) if is_list else grid


def _in_step(grid: Grid, is_value: IsValue) -> Grid:
    """Drop an empty first cell that pushes some rows one column to the right of the others.

    Pasted from an encyclopedia, each party's row has one where its colour was.
    """
    rows = [row for row in grid.rows[:SAMPLE_ROWS] if len(row) > 1]
    pushed = [row for row in rows if not row[0]]
    others = [row for row in rows if row[0]]
    width = max(map(len, others), default=0)
    if not pushed or not others or {len(row) for row in pushed} != {width + 1}:
        return grid
    # Either the header is pushed or the data is, and a name comes first in both.
    if not all(row[1] and not is_value(row[1]) for row in pushed):
        return grid
    # Short rows under a header such as `,Mon,Tue` are at fault themselves.
    if len(pushed) == 1 and vocabulary.bare(pushed[0][1]) not in vocabulary.NAME_HEADINGS:
        return grid
    note = f"{grid.label}: dropped the empty first cell of the rows that have a cell too many"
    shifted = [row[1:] if len(row) > width and not row[0] else row for row in grid.rows]
    return grid._replace(rows=shifted, notes=[note])


def _as_list(grid: Grid, is_value: IsValue) -> Grid:
    """One line of values, or values that run on over several lines, as one column."""
    widths = {len(row) for row in grid.rows}
    runs_on = grid.separator == " " and len(widths) > 1
    if widths <= {1} or not (len(grid.rows) == 1 or runs_on):
        return grid
    cells = [cell for row in grid.rows for cell in row]
    if not cells[-1]:
        cells.pop()
    values = sum(map(is_value, cells))
    if values < len(cells) and not (is_value(cells[0]) and 2 * values > len(cells)):
        return grid
    note = f"{grid.label}: read the {len(grid.rows):,} lines as one list of {len(cells):,} values"
    numbers = list(range(1, len(cells) + 1))
    rows = [[cell] for cell in cells]
    return Grid(grid.label, rows, numbers, grid.separator, False, "value", [note] * runs_on)
