"""Which columns of a wide table are the parties'."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import pairwise

import numpy as np

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.turnout import turnout_kind
from evencut.messages import Example, Message, Option, Retry
from evencut.reading.detect.cell_kinds import is_failed_formula
from evencut.reading.detect.roles import Role, holds_percentages, role_of
from evencut.reading.formats.grid import cell_at
from evencut.reading.table.headings import (
    column_labels,
    column_ranges,
    columns_headed,
    matching_columns,
    sample_cells,
    used_columns,
)
from evencut.reading.table.input_table import InputTable
from evencut.reading.totals.columns import ColumnLines
from evencut.reading.totals.turnout_sums import turnout_by_sums
from evencut.reading.wide import without_roles

_FOR_LISTS = re.compile(r"zweit|second|list|party")  # the vote that decides the seats
_EARLIER = re.compile(r"\b(?:vorp|prev|prior|alt\b|old\b|anterior|diff|change)")


def vote_columns(table: InputTable, taken: Collection[int | None]) -> list[int]:
    """Every other column but those of remarks."""
    asides = columns_headed(table, vocabulary.ASIDES)
    last_number = max(table.value_columns, default=0)

    def is_remark(column: int) -> bool:
        cells = list(filter(None, table.cells(column)[:10_000]))
        # A failed formula is a figure that went wrong, and must be an error.
        if column in table.value_columns or any(map(is_failed_formula, cells)):
            return False
        text = "".join(cells)
        is_words = bool(re.search(r"[^\W\d_]", text)) and not re.search(r"\d", text)
        # Places such as `Ward 12` have digits too.
        are_places = bool(cells) and all(cell[0].isalpha() for cell in cells)
        return is_words or column in asides or (are_places and column < last_number)

    return [j for j in used_columns(table) if j not in taken and not is_remark(j)]


def party_columns(table: InputTable, taken: Collection[int | None]) -> list[int]:
    """The columns of votes, unless some are plainly counts of something else."""
    found = vote_columns(table, taken)
    if table.options.sum and found[2:] and _numbers_places(table, found[0]):
        table.strike_columns(found[:1], "numbers the places")
        table.notes.append(f"{table.label}, {table.column_name(found.pop(0))} numbers the places")
    undated = [j for j in found if role_of(table, j, is_wide=True) != Role("years")]
    are_parties = found and len(_runs(table, undated)) == 1 and len(subheadings(table)) < 2
    if are_parties and (parties := without_roles(table, found)):
        return parties
    if choice := party_choice(table, taken):
        fix = Message("Give the parties' columns, as in:\n  ", Retry(Option("value", choice)))
    else:
        by_range = Message("Give their range, as in ", Example("value", "3-9"))
        fix = Message(by_range, ", or the column of names with ", Option("name"), ".")
    raise InputError(
        "has no column of names, so it needs a column for each party.\n",
        fix,
        place=table.label,
        choices=subheadings(table),
    )


def party_choice(table: InputTable, taken: Collection[int | None]) -> str | None:
    """The likeliest columns of the parties, as the option ``value`` takes them."""
    if sure := sure_party_choice(table, taken):
        return sure
    counts = _counts(table, taken)
    counts = counts[1:] if counts[2:] and _numbers_places(table, counts[0]) else counts
    runs = [without_roles(table.quiet(), run) for run in _runs(table, counts)]
    longest = max(reversed(runs), key=len)
    # Where each party has its share beside it, every run is one column long.
    return column_ranges(longest if longest[1:] else [j for run in runs for j in run]) or None


def sure_party_choice(table: InputTable, taken: Collection[int | None]) -> str | None:
    """The parties' columns, where subheadings or a column of valid votes show them."""
    if words := subheadings(table):
        return words[0]
    columns = [j for j in _counts(table, taken) if not holds_percentages(table, j)]
    if len(columns) < 3:
        return None
    digits = [[re.sub(r"\D", "", cell_at(row, j))[:12] for j in columns] for row in table.sample]
    figures = np.array([[int(cell or 0) for cell in row] for row in digits])
    findings = turnout_by_sums(ColumnLines(table, columns, figures))
    counts = {n for finding in findings for n in finding.positions}
    return column_ranges([j for n, j in enumerate(columns) if n not in counts]) if counts else None


def _numbers_places(table: InputTable, column: int) -> bool:
    """Whether the cells count up, perhaps anew in each district, or are codes that rise."""
    cells = sample_cells(table, column)
    if len(cells) < 3 or not all(cell.isdecimal() and len(cell) < 19 for cell in cells):
        return False
    pairs = list(pairwise(map(int, cells)))
    is_run = all(b in (a + 1, 1) for a, b in pairs) and any(a < b for a, b in pairs)
    are_alike = len(set(map(len, cells))) == 1 and len(cells[0]) > 2 and not table.word_columns
    return is_run or (are_alike and all(a < b for a, b in pairs))


def _counts(table: InputTable, taken: Collection[int | None]) -> list[int]:
    found = vote_columns(table, taken)
    return [j for j in found if j in table.value_columns or not sample_cells(table, j)]


def _runs(table: InputTable, columns: list[int]) -> list[list[int]]:
    """The columns that could be parties, in the stretches between those that count other things."""
    runs: list[list[int]] = [[]]
    for j, label in zip(columns, column_labels(table, columns), strict=True):
        is_count = vocabulary.mentions(label, vocabulary.NO_PARTY_WORDS) or turnout_kind(label)
        is_total = vocabulary.total_kind(label) == vocabulary.TOTAL
        if (is_count or "%" in label) and not is_total:
            runs.append([])
        else:
            runs[-1].append(j)
    return runs


def subheadings(table: InputTable) -> list[str]:
    """The words that come again in the heading of each party, the likeliest to mean votes first."""
    endings: dict[str, int] = {}
    for parts in (table.headings[j] for j in sorted(table.value_columns) if table.headings[j:]):
        own = [" ".join(" ".join(parts[n:]).split()) for n in range(1, len(parts))[-3:]]
        words = re.findall(r"[^\W_]+", parts[0]) if len(parts) == 1 else []
        own += [w for w in words[:1] + words[-1:] if words[1:] and w.lower() in vocabulary.VOTES]
        for ending in own:
            endings[ending] = endings.get(ending, 0) + 1
    repeated = [ending for ending, count in endings.items() if count > 1][:40]
    return sorted((words for words in repeated if _names_parties(table, words)), key=_unlikeliness)


def _names_parties(table: InputTable, words: str) -> bool:
    """Whether the words pick one column under each of several headings, which are no years."""
    columns = [j for j in matching_columns(table, words) if not holds_percentages(table, j)]
    tops = [table.headings[j][0] for j in columns]
    years = list(filter(vocabulary.years_in, tops))
    return len(set(tops)) == len(tops) > max(1, len(years))


def _unlikeliness(words: str) -> tuple[bool, ...]:
    text = vocabulary.fold(words)
    is_votes = vocabulary.mentions(text, vocabulary.VOTES) or "stimmen" in text
    is_seats = vocabulary.mentions(text, vocabulary.SEATS)
    return not is_votes, is_seats, bool(_EARLIER.search(text)), not _FOR_LISTS.search(text)
