"""Votes from a wide table, which has a column for each party or for each district."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.lines import Mask, add_up
from evencut.inputs.turnout import turnout_by_sums, turnout_kind
from evencut.inputs.weights import Weights, column_sums
from evencut.messages import Doubt, Example, Message, Option, Retry
from evencut.reading.checks import check_filled, check_unique
from evencut.reading.columns import (
    Role,
    column_labels,
    column_ranges,
    columns_headed,
    holds_percentages,
    matching_columns,
    name_column,
    role_of,
    sample_cells,
    used_columns,
)
from evencut.reading.formats.grid import SAMPLE_ROWS, cell_at
from evencut.reading.number_format import is_failed_formula
from evencut.reading.table import Groups, InputTable, groups_by
from evencut.reading.totals import ColumnLines
from evencut.reading.votes.districts import district_groups, loosely
from evencut.reading.votes.entries import Entries, whole_of
from evencut.reading.votes.long import label_column, note_spellings, note_sum
from evencut.reading.wide import DASHES, WideNumbers, read_wide_numbers, without_roles
from evencut.text import listing, plural, quote, rounded

_FOR_LISTS = re.compile(r"zweit|second|list|party")  # the vote that decides the seats
_EARLIER = re.compile(r"\b(?:vorp|prev|prior|alt\b|old\b|anterior|diff|change)")


def wide_list(table: InputTable, columns: list[int]) -> Entries:
    """One list, in which each column is a party with the sum of its rows."""
    wide = _wide_votes(table, _place_column(table, columns), columns, "column")
    values, stood = column_sums(wide.values), np.asarray(wide.is_filled.any(axis=0))
    if len(table) > 1:
        note_sum(table, columns, plural(int(stood.sum()), "column"))
    names = tuple(label for label, has in zip(wide.labels, stood, strict=True) if has)
    turnout = {label: add_up(some) for label, some in wide.others.items()}
    whole = whole_of(table, wide.columns, add_up(values))
    weights = Weights(values[stood], names, whole=whole, turnout=turnout, is_judged=True)
    return Entries(table, weights, None)


def by_district(
    table: InputTable,
    district: int,
    columns: list[int],
    taken: Collection[int],
    known: Collection[str],
) -> Entries:
    """A row for each district, or several to add up, and a column for each party."""
    columns = columns or party_columns(table, taken)
    _refuse_names_among(columns, district)
    table.mark(district=[district])
    name = _place_column(table, columns) if table.options.sum else district
    wide = _wide_votes(table, name, columns, "column", () if table.options.sum else known)
    check_filled(table, district, "a name")
    places, districts = district_groups(table, district, known, table.notes)
    values, is_filled = _one_row_each(table, district, places, wide, "district")
    return _entries(table, wide.columns, districts, wide.labels, values, is_filled)


def by_party(
    table: InputTable, taken: Collection[int], columns: list[int], known: Collection[str]
) -> Entries:
    """A row for each party and a column for each district."""
    name = name_column(table, taken)
    if name is None:
        raise InputError(
            "has a column for each district", "add one of party names", place=table.label
        )
    columns = columns or vote_columns(table, {*taken, name})
    _refuse_names_among(columns, name)
    table.mark(name=[name])
    wide = _wide_votes(table, name, columns, "row", known)
    check_filled(table, name, "a name")
    groups = groups_by([table.name_codes(name)])
    parties = list(groups.first_rows(table).names(name))
    values, is_filled = _one_row_each(table, name, groups, wide, "name")
    note_spellings(table, parties)
    return _entries(table, wide.columns, wide.labels, parties, values.T, is_filled.T)


def _place_column(table: InputTable, columns: Collection[int]) -> int | None:
    """The column that says which place a row is, by which a total among the rows is known."""
    if table.options.name is not None:
        return name_column(table, ())
    others = [j for j in range(table.width) if j not in columns and sample_cells(table, j)]
    return label_column(table, others) if others else None


def _refuse_names_among(columns: Collection[int], name: int) -> None:
    if name in columns:
        raise InputError(
            f"takes in column {name + 1}, which holds names", "leave it out", place=Option("value")
        )


def _wide_votes(
    table: InputTable,
    name: int | None,
    columns: list[int],
    parties: str,
    known: Collection[str] = (),
) -> WideNumbers:
    """The votes, where ``parties`` says whether those are the "row"s or the "column"s."""
    used = set(used_columns(table))
    columns = [j for j in columns if j in used]
    _check_headings(table, columns, "party" if parties == "column" else "district")
    wide = read_wide_numbers(
        table, name, columns, gaps=DASHES, parties=parties, districts=loosely(known)
    )
    rows = range(len(table) if len(table.rows) == len(table) else 0)  # a large table's are even
    short = next((i for i in rows if len(table.row(i)) <= max(wide.columns)), None)
    if short is not None and table.separator:
        table.notes.append(f"{table.row_place(short)} ends early: read as not having stood")
    if parties == "column":
        _note_parties(table, wide)
    return wide


def _check_headings(table: InputTable, columns: list[int], noun: str) -> None:
    if columns and not table.headings and len(table) > 1:
        header = Retry(Option("header", str(table.row_numbers[0])))
        advice = Message("add one, or take the first row for it, as in:\n  ", header)
        raise InputError("has no header to name its columns", advice, place=table.label)
    seen: dict[str, int] = {}
    for j, label in zip(columns, column_labels(table, columns), strict=True):
        if not label or seen.setdefault(label, j) != j:
            fault = f"repeats the heading {quote(label)}" if label else "has no heading"
            fix = f"give each {noun} a heading of its own, or choose other columns with "
            raise InputError(
                fault, Message(fix, Option("value")), place=f"{table.label}, column {j + 1}"
            )


def _note_parties(table: InputTable, wide: WideNumbers) -> None:
    if table.options.value is None:
        total = rounded(add_up(column_sums(wide.values)), 12)
        taken = f"took the columns {listing(wide.labels)} for parties; they add up to {total}"
        table.notes.append(f"{table.label}: {taken}")
    shares = [label for label in wide.labels if "%" in label]
    doubtful = shares if len(shares) < len(wide.labels) else []
    for label in doubtful + _like_electorates(wide):
        counted = f"{table.label}: the column {quote(label)} is counted as a party; "
        way_out = Message("a ", Option("value"), " without it, such as 2-4,6,")
        table.notes.append(Doubt(counted, way_out, " leaves it out"))


def _like_electorates(wide: WideNumbers) -> list[str]:
    """A first or last column that outweighs three or more others in every place."""
    rows = wide.values[:SAMPLE_ROWS]
    if len(rows) < 2 or len(wide.labels) < 4:
        return []
    ends = (n for n in (0, -1) if (rows[:, n] > rows.sum(axis=1) - rows[:, n]).all())
    return [wide.labels[n] for n in ends if rows[:, n].min() >= 100]


def _one_row_each(
    table: InputTable, name: int, groups: Groups, wide: WideNumbers, noun: str
) -> tuple[NDArray[Any], Mask]:
    """The rows of each name added up, if that is asked for; otherwise a name must have only one."""
    if not table.options.sum:
        check_unique(table, enumerate(groups.codes.tolist()), name, wide.columns)
        return wide.values, wide.is_filled
    note_sum(table, [name, *wide.columns], plural(len(groups.firsts), noun))
    sums = [groups.sums(column) for column in wide.values.T]
    if len({column.dtype for column in sums}) > 1:
        sums = [np.array(Weights(column).exact(), object) for column in sums]
    stood = [np.bincount(groups.codes, column) > 0 for column in wide.is_filled.T]
    return np.stack(sums, axis=1), np.stack(stood, axis=1)


def _entries(
    table: InputTable,
    columns: Sequence[int],
    districts: Sequence[str],
    parties: Sequence[str],
    values: NDArray[Any],
    stood: Mask,
) -> Entries:
    """An entry for each cell that is filled, from a row for each district."""
    for n in np.flatnonzero(~stood.any(axis=1)).tolist():
        raise InputError(
            f"has no votes in the district {quote(districts[n])}",
            "fill them in, or leave it out of both files",
            place=table.label,
        )
    places, names = (found.tolist() for found in np.nonzero(stood))
    whole = whole_of(table, columns, max(Weights(column_sums(values.T)).exact()))
    weights = Weights(values[stood], tuple(parties[j] for j in names), whole=whole)
    entries = Entries(table, weights, None)
    entries.districts, entries.parties = [districts[i] for i in places], parties
    return entries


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
        found = [" ".join(" ".join(parts[n:]).split()) for n in range(1, len(parts))[-3:]]
        words = re.findall(r"[^\W_]+", parts[0]) if len(parts) == 1 else []
        found += [w for w in words[:1] + words[-1:] if words[1:] and w.lower() in vocabulary.VOTES]
        for ending in found:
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
