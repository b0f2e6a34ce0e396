"""Refuse a row of a text file whose cells may have slipped into the wrong columns."""

from __future__ import annotations

from itertools import pairwise

from evencut.errors import InputError
from evencut.reading.formats.grid import row_text
from evencut.reading.table.input_table import InputTable
from evencut.text import quote


def check_widths(table: InputTable) -> None:
    """Compare each row with the header, or else with the usual row."""
    if not table.separator or table.source.typed:
        return
    sizes = sorted(map(len, table.sample))
    usual = sizes[(len(sizes) - 1) // 2]
    limit = len(table.headings) or usual
    if table.separator == " ":
        limit = usual  # a heading of several words says little about the columns
    for position, row in enumerate(table.rows):
        if len(row) != limit and _has_slipped(row, limit, usual, table.separator):
            raise _uneven(table, position, limit)


def _uneven(table: InputTable, position: int, limit: int) -> InputError:
    row = table.row(position)
    model = "the header has" if table.headings and table.separator != " " else "other rows have"
    fix = "give every row the same columns"
    if table.separator != " " and len(row) > limit:
        fix += f", and put a name or number that holds {quote(table.separator)} in quotes"
    return InputError(
        f"({row_text(row)}) has {len(row)} cell{'s' * (len(row) > 1)}, but {model} {limit}",
        fix,
        place=table.row_place(position),
    )


def _has_slipped(row: list[str], limit: int, usual: int, separator: str) -> bool:
    if len(row) < limit:
        return separator == " "
    if any(row[limit:]):
        return True
    # An empty cell at the end hides the surplus of `A,1,234,` among rows such as `B,567,`.
    is_torn = any(a[-1:].isdigit() and b[:1].isdigit() for a, b in pairwise(row))
    return separator == "," and len(row) > usual and is_torn
