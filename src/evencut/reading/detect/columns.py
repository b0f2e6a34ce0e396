"""Which columns hold the numbers and the names: those asked for, or else the obvious ones."""

from __future__ import annotations

import re
from collections.abc import Collection

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.messages import Message, Option
from evencut.reading.formats.grid import cell_at
from evencut.reading.table.headings import columns_headed, example_cell
from evencut.reading.table.input_table import InputTable
from evencut.reading.table.lookup import ask_for_column, find_column


def value_column(
    table: InputTable,
    known: frozenset[str],
    taken: Collection[int],
    what: str,
    option: str = "value",
) -> int:
    """The column of numbers: the one named, the one with a known heading, or the only one."""
    if table.options.value is not None:
        return find_column(table, table.options.value, option)
    numeric = [j for j in sorted(table.value_columns) if j not in taken]
    found = columns_headed(table, known, taken)
    found = [j for j in found if j in numeric] or found
    if not found:
        # Numbers under `Country` are codes in front of the names, but may be counts after them.
        names_at = min(text_columns(table, ()), default=table.width)
        codes = [j for j in columns_headed(table, vocabulary.HEADINGS - known) if j < names_at]
        asides = {*codes, *columns_headed(table, vocabulary.OTHER_NUMBERS - known)}
        found = [j for j in numeric if j not in asides and "%" not in table.heading(j)] or numeric
    elif len(found) > 1:  # `Votes` beside `Votes (%)`
        found = [j for j in found if "%" not in table.heading(j)] or found
    if not found and not table.value_columns:
        found = [j for j in range(table.width) if j not in taken and example_cell(table, j)][-1:]
    if len(found) == 1:
        return found[0]
    if not found:
        raise InputError(
            f"has no column of numbers for the {what}",
            Message("choose one with ", Option(option)),
            place=table.label,
        )
    raise ask_for_column(table, f"several columns could hold the {what}", option, found)


def text_columns(table: InputTable, taken: Collection[int]) -> list[int]:
    """The columns that could hold names."""
    asides = set(columns_headed(table, vocabulary.NEVER_NAMES))
    filled = {j for row in table.sample for j, cell in enumerate(row) if cell}
    found = sorted(filled - table.value_columns - asides - set(taken))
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
    for known in (vocabulary.NAMES, vocabulary.PARTIES, vocabulary.THINGS | vocabulary.DISTRICTS):
        found = [j for j in columns_headed(table, known, taken) if j in filled]
        if found:
            found = [j for j in found if j in texts] or found
            if len(found) == 1 and (found[0] in texts or not texts or known is vocabulary.NAMES):
                return found[0]
            break
    found = [j for j in texts if _are_distinct(table, j)] or texts
    if not found and needed:
        found = [j for j in columns_headed(table, vocabulary.IDS, taken) if j in filled][:1]
    if len(found) > 1 and needed:
        raise ask_for_column(table, "several columns could hold the names", option, found)
    return found[0] if found else None


def _are_distinct(table: InputTable, column: int) -> bool:
    cells = [cell_at(table.row(i), column) for i in range(min(len(table), len(table.sample)))]
    return len(set(cells)) == len(cells)
