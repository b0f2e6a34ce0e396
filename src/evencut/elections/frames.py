"""pandas and Polars data frames, read without importing either."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, TypeAlias

from evencut.errors import InputError
from evencut.inputs.numbers import to_exact
from evencut.inputs.vocabulary import is_no_party, loose_spelling
from evencut.seats.entries import labels_of
from evencut.text import listing, quote

Columns: TypeAlias = dict[Hashable, list[Any]]
# Districts, parties and votes, entry by entry, and then the order of the parties if it is given.
Entries: TypeAlias = tuple[list[Hashable], list[Hashable], list[Any], Sequence[Hashable]]

_NOT_PARTIES = ("total", "totals", "sum", "seats", "votes")


def is_frame(given: object) -> bool:
    """Whether this is a table with named columns."""
    return hasattr(type(given), "columns") and hasattr(given, "shape")


def entries(frame: Any) -> Entries:
    """The votes of a long frame (district, name, votes), or of one with a column for each party."""
    columns = _columns(frame)
    district = _find(columns, "district")
    party, votes = _find(columns, "name", "party", "list"), _find(columns, "votes")
    if None in (district, party, votes) and len(columns) == 3:
        first, second, third = columns
        if _is_text(columns[second]) and not _is_text(columns[third]):
            district, party, votes = first, second, third
    if None in (district, party, votes):
        return _wide(columns, frame)
    return _names(columns, district), _names(columns, party), columns[votes], ()


def _wide(columns: Columns, frame: Any) -> Entries:
    rows = _take_districts(columns, frame)
    for heading, cells in columns.items():
        if (
            _is_text(cells)
            or is_no_party(heading)
            or loose_spelling(heading).strip() in _NOT_PARTIES
        ):
            raise InputError(
                f"the column {quote(heading)} does not hold a party's votes: give a frame with "
                "the columns district, name and votes, or with a row for each district and a "
                "column for each party, and no others"
            )
    stood = [
        (district, party, cells[row])
        for row, district in enumerate(rows)
        for party, cells in columns.items()
        if cells[row] is not None
    ]
    districts, parties, values = ([entry[part] for entry in stood] for part in range(3))
    if empty := set(rows).difference(districts):
        raise InputError(f"the row of {quote(empty.pop())} is empty: fill it in, or leave it out")
    return districts, parties, values, list(columns)


def district_columns(frame: Any) -> tuple[Any, Any]:
    """The seats by district, and the blank ballots if the frame has them."""
    columns = _columns(frame)
    names = _take_districts(columns, frame)
    seats, blank = _find(columns, "seats"), _find(columns, "blank")
    if seats is None:
        raise InputError(
            "district_seats has no column 'seats': give the columns district, seats and, "
            "if there are any, blank"
        )
    by_district = dict(zip(names, columns[seats], strict=True))
    if blank is None:
        return by_district, None
    return by_district, {n: b or 0 for n, b in zip(names, columns[blank], strict=True)}


def _columns(frame: Any) -> Columns:
    """Each column as a list, with None for an empty cell. A named index counts as columns."""
    if any(name is not None for name in getattr(getattr(frame, "index", None), "names", ())):
        frame = frame.reset_index(allow_duplicates=True)
    headings = list(frame.columns)
    _refuse_repeats(headings, "column")
    return {h: [None if _is_empty(c) else c for c in frame[h].to_list()] for h in headings}


def _take_districts(columns: Columns, frame: Any) -> Sequence[Hashable]:
    """Remove and return the districts' names; without any, they go by position."""
    heading, first = _find(columns, "district"), next(iter(columns), None)
    names: Sequence[Hashable]
    indexed = len(columns) > len(frame.columns)
    if heading is None and first is not None and (indexed or _is_text(columns[first])):
        heading = first
    if heading is None:
        names = labels_of(frame) or range(frame.shape[0])
    else:
        names = _names(columns, heading)
        del columns[heading]
    _refuse_repeats(names, "district")
    return names


def _find(columns: Mapping[Hashable, object], *wanted: str) -> Hashable:
    headings = {str(heading).strip().casefold(): heading for heading in columns}
    return next((headings[name] for name in wanted if name in headings), None)


def _names(columns: Columns, heading: Hashable) -> list[Hashable]:
    if None in columns[heading]:
        row = columns[heading].index(None)
        raise InputError(f"the column {quote(heading)} is empty at position {row}: give a name")
    return columns[heading]


def _refuse_repeats(names: Sequence[Hashable], noun: str) -> None:
    if repeated := [quote(name) for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"the frame has the {noun} {listing(repeated)} twice: give each once")


def _is_empty(cell: object) -> bool:
    if isinstance(cell, float):
        return cell != cell
    return type(cell).__name__ == "NAType" or (isinstance(cell, str) and not cell.strip())


def _is_text(cells: list[Any]) -> bool:
    """Whether a column starts with a word, as opposed to a number."""
    first = next((cell for cell in cells if cell is not None), 0)
    try:
        to_exact(first, "cell")
    except InputError:
        return isinstance(first, str)
    return False
