"""Where a table of votes has its districts, and what they are called."""

from __future__ import annotations

from collections.abc import Collection, Iterable

import numpy as np

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.vocabulary import loose_spelling
from evencut.reading.columns import (
    ask_for_column,
    column_labels,
    columns_headed,
    find_column,
    sample_cells,
    text_columns,
    used_columns,
)
from evencut.reading.table import Groups, InputTable, groups_by
from evencut.text import quote


def loosely(names: Iterable[str]) -> set[str]:
    """Names as they are compared: in any case, and codes with or without their zeros."""
    return set(map(loose_spelling, names))


def district_groups(
    table: InputTable, column: int, known: Collection[str], notes: list[str] | None = None
) -> tuple[Groups, list[str]]:
    """The rows of each district, and its name. NORTH and North are one, unless both are known."""
    groups = groups_by([table.name_codes(column)])
    names = list(groups.first_rows(table).names(column))
    spellings: dict[str, list[str]] = {}
    for name in names:
        spellings.setdefault(loose_spelling(name), []).append(name)
    if len(spellings) == len(names):
        return groups, names
    chosen: dict[str, str] = {}
    is_known = set(known).__contains__
    for alike in spellings.values():
        listed = list(filter(is_known, alike))
        chosen |= {name: name if listed[1:] else (listed or alike)[0] for name in alike}
    for name, spelling in chosen.items():
        if name != spelling and notes is not None:
            notes.append(f"{table.label}: took {quote(name)} for the district {quote(spelling)}")
    numbers: dict[str, int] = {}
    merged = np.array([numbers.setdefault(chosen[name], len(numbers)) for name in names])
    return groups_by([merged.take(groups.codes)]), list(numbers)


def ask_for_districts(table: InputTable, option: str, columns: list[int]) -> InputError:
    """The error for a file in which no one column is plainly that of the districts."""
    if not columns:
        return InputError("has no column of districts", "add one", place=table.label)
    return ask_for_column(
        table, "it is not clear which column holds the districts", option, columns
    )


def _holding(table: InputTable, known: set[str], taken: Collection[int]) -> list[int]:
    """The columns that are most like the known districts, if they are more like than not."""
    likeness = {}
    for j in (j for j in range(table.width) if j not in taken):
        # A look at the first rows spares a long table the search through all its columns.
        first = loosely(map(table.name_of, sample_cells(table, j)))
        if len(table) <= 10 * len(table.sample) or 2 * len(first & known) >= len(first):
            cells = table.distinct(j)[0]
            if len(cells) <= 10 * len(known):
                likeness[j] = vocabulary.likeness(map(table.name_of, cells), known)
    best = max(likeness.values(), default=0)
    return [j for j, alike in likeness.items() if alike == best > 0.5]


def districts_are_headings(table: InputTable, known: Collection[str]) -> bool:
    """Whether the table has a column for each district, and so a row for each party."""
    if (
        table.options.district is not None
        or not table.headings
        or columns_headed(table, vocabulary.DISTRICTS)
    ):
        return False
    counts = [j for j in range(table.width) if j in table.value_columns or not table.is_filled(j)]
    labels = column_labels(table, counts)
    names = [label for label in labels if label and not vocabulary.total_kind(label)]
    return vocabulary.likeness(names, loosely(known)) > 0.5 and not _holding(
        table, loosely(known), ()
    )


def district_column(table: InputTable, taken: Collection[int], known: Collection[str]) -> int:
    """The column named, or headed as such, or holding the districts that are known."""
    if table.options.district is not None:
        return find_column(table, table.options.district, "district")
    found = columns_headed(table, vocabulary.DISTRICTS, taken)
    holding = _holding(table, loosely(known), taken)
    # Numbers may match by chance, so they do not outrank a heading.
    if len(holding) == 1 and (
        not found or holding[0] in found or holding[0] not in table.value_columns
    ):
        return holding[0]
    parties = columns_headed(table, vocabulary.NAMES | vocabulary.PARTIES)
    texts = text_columns(table, taken)
    found = found or [j for j in texts if j not in parties] or (texts if len(texts) == 1 else [])
    if len(found) == 1 or (not table.headings and len(found) == 2):
        return found[0]
    raise ask_for_districts(table, "district", found or holding or used_columns(table))
