"""Which column holds the names: the one asked for, or else the obvious one."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import pairwise

from evencut.inputs import vocabulary
from evencut.reading.detect.roles import holds_kinds, holds_spoilt_numbers
from evencut.reading.formats.grid import cell_at
from evencut.reading.table.headings import columns_headed, example_cell, sample_cells
from evencut.reading.table.input_table import InputTable
from evencut.reading.table.lookup import ask_for_column, find_column


def text_columns(table: InputTable, taken: Collection[int]) -> list[int]:
    """The columns that could hold names."""
    asides = set(columns_headed(table, vocabulary.NEVER_NAMES))
    found = sorted(set(table.word_columns) - asides - set(taken))
    colours = [j for j in found if re.fullmatch(r"#[0-9a-fA-F]{6}", example_cell(table, j))]
    return [j for j in found if j not in colours]


def name_column(
    table: InputTable, taken: Collection[int], *, needed: bool = True, option: str = "name"
) -> int | None:
    """The column of names, if there is one. Where names are not ``needed``, the first will do."""
    if table.options.name is not None:
        return find_column(table, table.options.name, option)
    filled = {j for row in table.sample for j, cell in enumerate(row) if cell}
    texts = text_columns(table, taken)
    # With ``sum``, places are what is added over, unless nothing else has a name.
    things = frozenset() if table.options.sum else vocabulary.THINGS | vocabulary.DISTRICTS
    for known in (vocabulary.NAMES, vocabulary.PARTIES, things):
        found = [j for j in columns_headed(table, known, taken) if j in filled]
        if found:
            found = [j for j in found if j in texts] or found
            if len(found) == 1 and (found[0] in texts or not texts or known is vocabulary.NAMES):
                return found[0]
            break
    for is_unlikely in (holds_spoilt_numbers, holds_kinds):
        texts = [j for j in texts if not is_unlikely(table, j)] or texts
    if table.options.sum:
        found = _repeating(table, texts)
    else:
        found = [j for j in texts if _are_distinct(table, j)] or texts
    if not found and needed:
        found = [j for j in columns_headed(table, vocabulary.IDS, taken) if j in filled][:1]
    if len(found) > 1 and needed:
        found.sort(key=lambda j: not _is_like_parties(table, j))
        problem = "several columns could hold the names"
        raise ask_for_column(table, problem, option, sorted(found), found[0])
    return found[0] if found else None


def _is_like_parties(table: InputTable, column: int) -> bool:
    """Exports list the parties of one place, and then those of the next."""
    cells = sample_cells(table, column)
    changes = sum(a != b for a, b in pairwise(cells))
    return 2 * changes >= len(cells) and not vocabulary.mentions(
        table.heading(column), vocabulary.PLACES
    )


def _repeating(table: InputTable, columns: list[int]) -> list[int]:
    """The columns that could name what is added up: they repeat, and hold no places."""
    found = [j for j in columns if not _are_distinct(table, j)] or columns
    places = [j for j in found if vocabulary.mentions(table.heading(j), vocabulary.PLACES)]
    return [j for j in found if j not in places] or found


def _are_distinct(table: InputTable, column: int) -> bool:
    cells = [cell_at(table.row(i), column) for i in range(min(len(table), len(table.sample)))]
    return len(set(cells)) == len(cells)
