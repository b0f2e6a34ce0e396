"""Which columns of a votes file hold the districts, and which the parties."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.messages import Message, Option, Retry
from evencut.reading.detect.columns import text_columns
from evencut.reading.table.headings import columns_headed, used_columns
from evencut.reading.table.input_table import InputTable
from evencut.reading.table.lookup import ask_for_column, find_column


def ask_for_districts(table: InputTable, option: str, columns: list[int]) -> InputError:
    """The error for a file in which no one column is plainly that of the districts."""
    if not columns:
        return InputError("has no column of districts", "add one", place=table.label)
    return ask_for_column(
        table, "it is not clear which column holds the districts", option, columns
    )


def _likeness(names: Iterable[str], known: Collection[str]) -> float:
    """From 0 if no name is a known district, to 1 if they are the known districts."""
    own = set(map(vocabulary.loose_spelling, names))
    return len(own.intersection(map(vocabulary.loose_spelling, known))) / max(
        len(own), len(known), 1
    )


def _holding(table: InputTable, known: Collection[str], taken: Collection[int]) -> list[int]:
    """The columns that are most like the known districts, if they are more like than not."""
    others = (j for j in range(table.width) if j not in taken)
    likeness = {j: _likeness(map(table.name_of, table.distinct(j)[0]), known) for j in others}
    best = max(likeness.values(), default=0)
    return [j for j, own in likeness.items() if own == best > 0.5]


def districts_are_headings(table: InputTable, known: Collection[str]) -> bool:
    """Whether the table has a column for each district, and so a row for each party."""
    if (
        table.options.district is not None
        or not table.headings
        or columns_headed(table, vocabulary.DISTRICTS)
    ):
        return False
    counts = [j for j in range(table.width) if j in table.value_columns or not any(table.cells(j))]
    own = [label for label in table.labels(counts) if label and not vocabulary.total_kind(label)]
    return _likeness(own, known) > 0.5 and not _holding(table, known, ())


def district_column(table: InputTable, taken: Collection[int], known: Collection[str]) -> int:
    """The column named, or headed as such, or holding the districts that are known."""
    if table.options.district is not None:
        return find_column(table, table.options.district, "district")
    found = columns_headed(table, vocabulary.DISTRICTS, taken)
    holding = _holding(table, known, taken)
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


def parties_are_columns(
    table: InputTable, district: int, taken: Collection[int], values: list[int]
) -> bool:
    """Whether the parties are columns, as opposed to names in one column."""
    if len(values) > 1:
        return True
    if table.options.name is not None or columns_headed(
        table, vocabulary.NAMES | vocabulary.PARTIES, taken
    ):
        return False
    if not text_columns(table, taken):
        return True
    # Beside districts that stand once each, text is a remark, such as the winner or the capital.
    return (
        bool(table.headings) and not values and len(table.distinct(district)[0]) == len(table) > 1
    )


def vote_columns(table: InputTable, taken: Collection[int]) -> list[int]:
    """Every other column but those of remarks."""
    asides = columns_headed(table, vocabulary.ASIDES)

    def is_remark(column: int) -> bool:
        text = "".join(table.cells(column))
        is_words = bool(re.search(r"[^\W\d_]", text)) and not re.search(r"\d", text)
        return is_words or (column in asides and column not in table.value_columns)

    return [j for j in used_columns(table) if j not in taken and not is_remark(j)]


def party_columns(table: InputTable, taken: Collection[int]) -> list[int]:
    """The columns of votes, unless some are plainly counts of something else."""
    found = vote_columns(table, taken)
    runs: list[list[int]] = [[]]
    for j, label in zip(found, table.labels(found), strict=True):
        is_count = (
            vocabulary.mentions(label, vocabulary.NO_PARTY_WORDS)
            or vocabulary.is_no_party(label)
            or "%" in label
        )
        if is_count and vocabulary.total_kind(label) != vocabulary.TOTAL:
            runs.append([])
        else:
            runs[-1].append(j)
    if found and len(runs) == 1:
        return found
    raise InputError(
        "has no column of names, so it needs a column for each party.\n",
        _how_to_pick_parties(runs),
        place=table.label,
    )


def _how_to_pick_parties(runs: list[list[int]]) -> Message:
    """The longest run of columns that could be parties; if each stands alone, all of them."""
    longest = max(reversed(runs), key=len)
    if not longest:
        by_range = Message("Give their range, as in ", Option("value", "3-9"))
        return Message(by_range, ", or the column of names with ", Option("name"), ".")
    span = f"{longest[0] + 1}-{longest[-1] + 1}"
    if len(longest) == 1:
        span = ",".join(str(j + 1) for run in runs for j in run)
    return Message("Give the parties' columns, as in:\n  ", Retry("value", span))
