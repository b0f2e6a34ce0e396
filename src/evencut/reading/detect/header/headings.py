"""Each column's heading, from header rows whose cells may span columns or be out of step."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from evencut.reading.detect.header.extent import numbers_columns
from evencut.reading.detect.marks import without_emphasis
from evencut.reading.detect.sample import DASHES
from evencut.reading.formats.grid import Grid, cell_at, tidy
from evencut.reading.formats.merges import filled_rows


def column_headings(grid: Grid, top: int, start: int, data: Sequence[list[str]]) -> list[list[str]]:
    """The parts of each heading from top to bottom, where the header is ``rows[top:start]``."""
    written = _padded(grid.rows[top:start])
    rows = _padded(filled_rows(grid, top, start))
    if grid.header is None:
        _spread(rows, written, data)
    columns = (
        [tidy(without_emphasis(cell)) for cell in cells] for cells in zip(*rows, strict=True)
    )
    # A cell that is merged downward says its text once.
    return [[part for part, _ in groupby(filter(None, cells))] for cells in columns]


def _padded(header: list[list[str]]) -> list[list[str]]:
    width = max(map(len, header), default=0)
    lower = [
        ["" if cell in DASHES else cell for cell in row]
        for row in header[1:]
        if not numbers_columns(row)
    ]
    return [row + [""] * (width - len(row)) for row in header[:1] + lower]


def _spread(rows: list[list[str]], written: list[list[str]], data: Sequence[list[str]]) -> None:
    """Carry each heading to the right, over the columns that it spans.

    A heading spans columns only if it has subheadings, and ends where one above it does.
    """
    width = len(written[0]) if written else 0
    lowest = {j: level for level, row in enumerate(written) for j, cell in enumerate(row) if cell}
    opens_group: set[int] = set()
    for level, row in enumerate(rows[:-1]):
        for j in range(1, width):
            has_below = min(lowest.get(j - 1, 0), lowest.get(j, 0)) > level
            if not row[j] and has_below and j not in opens_group:
                row[j] = row[j - 1]
            if row[j] != row[j - 1]:
                opens_group.add(j)
    # An encyclopedia heads a strip of colour and the names together.
    for j in range(1, width if len(rows) == 1 else 0):
        if written[0][j - 1] and not rows[0][j] and _is_empty(data, j - 1) > _is_empty(data, j):
            rows[0][j - 1 : j + 1] = "", rows[0][j - 1]


def _is_empty(data: Sequence[list[str]], column: int) -> bool:
    return not any(cell_at(row, column) for row in data)
