"""Which columns of a wide table are the parties', and what proves it."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.errors import with_fix
from evencut.inputs import vocabulary
from evencut.inputs.headings import means
from evencut.inputs.turnout import may_be_turnout, says_valid, turnout_kind
from evencut.messages import Message, Option, joined, proposal
from evencut.reading.columns import (
    ask_for_column,
    column_labels,
    column_ranges,
    columns_headed,
    holds_percentages,
    matching_columns,
    sample_cells,
    used_columns,
)
from evencut.reading.formats.grid import cell_at
from evencut.reading.number_format import is_failed_formula
from evencut.reading.table import InputTable
from evencut.reading.wide import without_roles

_MOST_COLUMNS = 500
_SOME_RANGE = Message("their range in ", Option("value"))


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
    """The columns of votes, unless a heading suggests that some count something else."""
    found = vote_columns(table, taken)
    if table.options.sum and found[2:] and _numbers_places(table, found[0]):
        table.strike_columns(found[:1], "numbers the places")
        table.notes.append(f"{table.label}, {table.column_name(found.pop(0))} numbers the places")
    parties = without_roles(table, found)
    labels = column_labels(table, parties)
    # Codes stand in front, so further on a word for them is part of a name.
    has_code = any(vocabulary.mentions(label, vocabulary.IDS) for label in labels[:1])
    is_clear = not (has_code or any(map(_may_count_else, labels)) or subheadings(table)[1:])
    if parties and is_clear:
        return parties
    problem = "it is not clear which columns are the parties'"
    fault = ask_for_column(table, problem, "value", found)
    names = Message("If the rows are the parties, name their column with ", Option("name"), ".")
    raise with_fix(fault, Message(names, advice_on_parties(table, taken, are_places=True)))


def advice_on_parties(table: InputTable, taken: Collection[int | None], *, are_places: bool) -> str:
    """The columns that may be parties, and a proposal if the table proves which of them are."""
    possible, words = possible_parties(table, taken), subheadings(table)
    if len(possible) < 2:
        return ""
    parties = parties_by_sum(table, taken)
    columns = column_ranges(parties or possible)
    # Parties stand side by side, so columns with gaps are likelier to be of another kind.
    ranges = Option("value", columns) if are_places or "," not in columns else _SOME_RANGE
    ways = joined(" or ", [Option("value", some) for some in words[:4]]) or ranges
    advice = Message("\nIf the columns are parties, ", ways, " takes them together.")
    if parties:
        proof = "These columns add up to the valid votes"
        return Message(advice, proposal(proof, Option("value", columns)))
    if are_places and (votes := _heading_of_votes(table, words, possible)):
        return Message(advice, proposal("These headings name the votes", Option("value", votes)))
    return advice


def possible_parties(table: InputTable, taken: Collection[int | None]) -> list[int]:
    """The columns of counts, less those whose whole heading or whose cells say something else."""
    counts = without_roles(table.quiet(), _counts(table, taken))
    known = columns_headed(table, vocabulary.NO_PARTY_WORDS) if not subheadings(table) else []
    headings = {j: table.heading(j) for j in counts if j not in known}
    return [
        j
        for j, heading in headings.items()
        if not (may_be_turnout(heading) or vocabulary.total_kind(heading) == vocabulary.TOTAL)
    ]


def parties_by_sum(table: InputTable, taken: Collection[int | None]) -> list[int]:
    """The last columns, if they and no others add up to the valid votes in the first rows."""
    counts, possible = _counts(table, taken), possible_parties(table, taken)
    if len(counts) >= _MOST_COLUMNS:
        return []
    figures = {j: np.array([_whole(cell_at(row, j)) for row in table.sample]) for j in counts}
    running = [0, *accumulate(int(figures[j].sum()) for j in possible)]
    for valid in (j for j in counts if figures[j].any()):
        total = int(figures[valid].sum())
        runs = {low + total for low in running}.intersection(running)
        parties = possible[running.index(running[-1] - total) :] if running[-1] in runs else []
        # Votes by post and in person add up to the valid votes too, and so does that column itself.
        if len(parties) < 2 or valid in parties or len(runs) > 1 + (valid in possible):
            continue
        rest = [figures[j] for j in counts if j != valid and j not in parties]
        is_valid = says_valid(table.heading(valid)) or _are_ballots(figures[valid], rest)
        if is_valid and (figures[valid] == sum(figures[j] for j in parties)).all():
            return parties
    return []


def _whole(cell: str) -> int:
    return int(re.sub(r"\.0$|\D", "", cell)[:12] or 0)


def _are_ballots(valid: NDArray[Any], others: list[NDArray[Any]]) -> bool:
    """In any language, valid and a few spoilt ballots make the voters, below the electorate."""
    return any(
        (valid + spoilt == voters).all() and 0 < 10 * spoilt.sum() < valid.sum()
        for voters in others
        if any(more.sum() > voters.sum() for more in others)
        for spoilt in others
    )


def _counts(table: InputTable, taken: Collection[int | None]) -> list[int]:
    """The columns of numbers, and those of parties that did not stand in the first rows."""
    others = {*taken, *table.word_columns}
    found = (j for j in range(table.width) if j not in others and not holds_percentages(table, j))
    return [j for j in found if j in table.value_columns or table.is_filled(j)]


def _may_count_else(label: str) -> bool:
    is_count = vocabulary.mentions(label, vocabulary.NO_PARTY_WORDS) or turnout_kind(label)
    is_code = vocabulary.bare(label).rpartition(" ")[2] in vocabulary.IDS
    is_total = vocabulary.total_kind(label) == vocabulary.TOTAL
    return bool(is_count or is_code or "%" in label) and not is_total


def _numbers_places(table: InputTable, column: int) -> bool:
    """Whether the cells count up, perhaps anew in each district, or are codes that rise."""
    cells = sample_cells(table, column)
    if len(cells) < 3 or not all(cell.isdecimal() and len(cell) < 19 for cell in cells):
        return False
    pairs = list(pairwise(map(int, cells)))
    is_run = all(b in (a + 1, 1) for a, b in pairs) and any(a < b for a, b in pairs)
    are_alike = len(set(map(len, cells))) == 1 and len(cells[0]) > 2 and not table.word_columns
    return is_run or (are_alike and all(a < b for a, b in pairs))


def subheadings(table: InputTable) -> list[str]:
    """The words that come again in the heading of each party."""
    endings: dict[str, int] = {}
    for parts in (table.headings[j] for j in sorted(table.value_columns) if table.headings[j:]):
        found = [" ".join(" ".join(parts[n:]).split()) for n in range(1, len(parts))[-3:]]
        words = re.findall(r"[^\W_]+", parts[0]) if len(parts) == 1 else []
        found += [w for w in words[:1] + words[-1:] if words[1:] and w.lower() in vocabulary.VOTES]
        for ending in found:
            endings[ending] = endings.get(ending, 0) + 1
    repeated = [ending for ending, count in endings.items() if count > 1][:40]
    return [words for words in repeated if _names_parties(table, words)]


def _names_parties(table: InputTable, words: str) -> bool:
    """Whether the words pick a column under each of several headings that may be parties'."""
    columns = [j for j in matching_columns(table, words) if not holds_percentages(table, j)]
    tops = [table.headings[j][0] for j in columns]
    others = [top for top in tops if vocabulary.years_in(top) or turnout_kind(top)]
    return len(set(tops)) == len(tops) > max(1, len(others))


def _heading_of_votes(table: InputTable, words: list[str], possible: list[int]) -> str | None:
    """The one of several subheadings that we know as votes, if every party has it."""
    known = [some for some in words if vocabulary.mentions(some, vocabulary.BALLOTS)]
    if len(known) != 1 or len(words) < 2 or not means(known[0], vocabulary.BALLOTS):
        return None
    columns = matching_columns(table, known[0])
    tops = {table.headings[j][0].split()[0] for j in columns}
    later = (table.heading(j).split()[:1] for j in possible if j > columns[0])
    return known[0] if all(tops.issuperset(top) for top in later) else None
