"""A table's columns by their headings."""

from __future__ import annotations

from collections.abc import Callable, Collection

from evencut.inputs import vocabulary
from evencut.reading.formats.grid import cell_at, tidy
from evencut.reading.table.input_table import InputTable


def matching_columns(table: InputTable, wanted: str) -> list[int]:
    """The column at this position, or those whose heading fits this text most closely."""
    if wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= table.width:
        return [int(wanted) - 1]
    wanted, folded = tidy(wanted), vocabulary.fold(wanted)
    tests: list[Callable[[int], bool]] = [
        lambda j: table.heading(j) == wanted,
        lambda j: table.heading(j).casefold() == wanted.casefold(),
        lambda j: vocabulary.fold(table.heading(j)) == folded,
        lambda j: folded in map(vocabulary.fold, table.headings[j]),
        lambda j: vocabulary.bare(table.heading(j)) == folded,
        lambda j: len(folded) > 3 and f" {folded} " in f" {vocabulary.fold(table.heading(j))} ",
    ]
    for test in tests if folded else tests[:1]:
        if found := [j for j in range(len(table.headings)) if table.headings[j] and test(j)]:
            return found
    return []


def columns_headed(
    table: InputTable, known: Collection[str], taken: Collection[int] = ()
) -> list[int]:
    """The columns whose heading is one of these, less its unit or year."""
    return [
        j
        for j, parts in enumerate(table.headings)
        if j not in taken
        and any(vocabulary.bare(part) in known for part in [table.heading(j), *parts[-1:]])
    ]


def example_cell(table: InputTable, column: int) -> str:
    """The column's first cell that is not empty."""
    return next(filter(None, (cell_at(row, column) for row in table.sample)), "")


def column_spelling(table: InputTable, column: int) -> str:
    """A column as the user would type it: its heading if that is short and clear."""
    heading = table.heading(column)
    is_plain = heading.isprintable() and "=" not in heading and not heading.startswith("-")
    if is_plain and 0 < len(heading) <= 30 and matching_columns(table, heading) == [column]:
        return heading
    return str(column + 1)


def used_columns(table: InputTable) -> list[int]:
    """The columns that have a heading or hold anything."""
    filled = {j for i in range(len(table)) for j, cell in enumerate(table.row(i)) if cell}
    return [j for j in range(table.width) if j in filled or table.heading(j)]
