"""Which columns of a data frame hold the districts, the parties, the votes and the seats."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Sequence
from typing import Any, NamedTuple, TypeAlias

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.containers import Column, Frame, as_list, is_empty
from evencut.inputs.labels import Labels
from evencut.inputs.numbers import MAX_COUNT, to_exact
from evencut.inputs.turnout import turnout_kind
from evencut.inputs.vocabulary import loose_spelling
from evencut.inputs.wide import (
    describes_rows,
    has_leading_zeros,
    holds_codes,
    is_saved_index,
    is_total,
)
from evencut.text import listing, quote

_Cells: TypeAlias = dict[Hashable, list[Any]]  # by heading, with None for an empty cell

_PLACES = vocabulary.DISTRICTS | (vocabulary.THINGS - vocabulary.PEOPLE)
# ID, NO, POP and Razem are real parties, so such headings need more evidence than these do.
_NEVER_PARTIES = (
    _PLACES
    | vocabulary.SEATS
    | vocabulary.BLANK
    | (vocabulary.IDS - {"id", "no"})
    | {"total", "totals", "sum", "votes", "year", "date", "share", "percent", "threshold"}
)


class FrameVotes(NamedTuple):
    """Districts, parties and votes, entry by entry."""

    districts: list[Hashable]
    parties: list[Hashable]
    values: list[Any]
    party_order: Sequence[Hashable] = ()
    default_labels: tuple[bool, bool] = (False, False)  # as in Votes
    rows: Labels | None = None  # as in Votes


def votes_in(frame: Frame, known: Collection[Hashable]) -> FrameVotes:
    """The votes of a long frame or a wide one. Districts that are ``known`` show their column."""
    columns = _cells(frame)
    district, party, votes = _long_headings(columns)
    if None in (district, party, votes):
        return _wide(columns, frame, known)
    return FrameVotes(_names(columns, district), _names(columns, party), columns[votes])


def _long_headings(columns: _Cells) -> tuple[Hashable, ...]:
    """The headings of the districts, parties and votes, with None for any that is not there."""
    found = (
        _headed(columns, "district"),
        _headed(columns, "name", "party", "list"),
        _headed(columns, "votes"),
    )
    if None not in found or len(columns) != 3:
        return found
    party, votes = (
        _headed(columns, *sorted(vocabulary.PARTIES)),
        _headed(columns, *sorted(vocabulary.VOTES)),
    )
    if None not in (party, votes):
        return next(heading for heading in columns if heading not in (party, votes)), party, votes
    first, second, third = columns
    is_long = _is_words(columns[second]) and not _is_words(columns[third])
    return (first, second, third) if is_long else found


def _wide(columns: _Cells, frame: Frame, known: Collection[Hashable]) -> FrameVotes:
    rows = _take_districts(columns, frame, known)
    for heading, _ in frame.index_columns:
        columns.pop(heading, None)
    headings, table = list(columns), list(columns.values())
    for position, heading in enumerate(headings):
        if _is_no_party(position, headings, table):
            raise InputError(
                f"the column {quote(heading)} does not hold a party's votes",
                "give a frame with the columns district, name and votes, or with a row for each "
                "district and a column of numbers for each party; call the column of districts "
                "'district' or make it the index, and drop any other",
                option="votes",
            )
    stood = [
        (district, party, cells[row])
        for row, district in enumerate(rows.keys)
        for party, cells in columns.items()
        if cells[row] is not None
    ]
    districts, parties, values = ([entry[part] for entry in stood] for part in range(3))
    if empty := set(rows.keys).difference(districts):
        raise InputError(f"the row of {quote(empty.pop())} is empty", "fill it in, or leave it out")
    defaults = rows.names is None, frame.headings.default_index
    return FrameVotes(districts, parties, values, list(columns), defaults, frame.rows)


def _is_no_party(position: int, headings: list[Hashable], cells: list[list[Any]]) -> bool:
    heading, own = headings[position], cells[position]
    words = vocabulary.bare(heading) if isinstance(heading, str) else ""
    if words in _NEVER_PARTIES or "%" in words or turnout_kind(heading):
        return True
    if is_saved_index(heading) or describes_rows(heading):
        return True
    if words in vocabulary.IDS and vocabulary.counts_up(sorted(map(quote, own), key=len)):
        return True
    return _is_words(own) or holds_codes(position, cells) or is_total(position, headings, cells)


def split_columns(frame: Frame) -> tuple[Frame, dict[str, list[Any]]]:
    """A frame with a column of votes less the columns that a system reads, and those."""
    columns = _cells(frame)
    if _headed(columns, *sorted(vocabulary.VOTES)) is None:
        return frame, {}  # it is wide, and a party may be called Alliance
    found = {
        name: _headed(columns, *sorted(own)) for name, own in vocabulary.SYSTEM_COLUMNS.items()
    }
    taken = {heading: name for name, heading in found.items() if heading is not None}
    kept = [j for j, heading in enumerate(frame.headings.keys) if heading not in taken]
    headings = Labels.named([frame.headings.keys[j] for j in kept])
    rest = frame._replace(columns=[frame.columns[j] for j in kept], headings=headings)
    return rest, {name: columns[heading] for heading, name in taken.items()}


def list_in(frame: Frame) -> Column | None:
    """The votes of a frame that has a row for each party, and no districts."""
    columns = _cells(frame)
    votes = _headed(columns, "votes", *sorted(vocabulary.VOTES))
    if votes is None or _headed(columns, "district") is not None:
        return None
    name = _headed(columns, "name", "party", *sorted(vocabulary.NAMES | vocabulary.PARTIES))
    if name is None and frame.rows.names is None:
        name = next((heading for heading, cells in columns.items() if _is_words(cells)), None)
    labels = frame.rows if name is None else Labels.named(_names(columns, name))
    return Column(columns[votes], labels) if len(set(labels.keys)) == labels.size else None


def district_columns(frame: Frame, what: str) -> dict[str, Column]:
    """The ``seats`` by district, and the columns ``blank`` and ``levelling`` if there are such."""
    columns = _cells(frame)
    seats = _headed(columns, "seats")
    levelling = _headed(columns, *sorted(vocabulary.LEVELLING))
    further = {"blank": _headed(columns, "blank"), "levelling": levelling}
    if seats is None:
        fix = "give the columns district, seats and, if there are any, blank"
        raise InputError("has no column 'seats'", fix, place=what)
    others = {h: cells for h, cells in columns.items() if h not in (seats, *further.values())}
    labels = _take_districts(others, frame, ())
    if others and labels.names is None:
        raise InputError(
            f"has the column {quote(next(iter(others)))}, but none that names the districts",
            "call that column 'district', or drop it",
            place=what,
        )
    return {"seats": Column(columns[seats], labels)} | {
        name: Column([cell or 0 for cell in columns[heading]], labels)
        for name, heading in further.items()
        if heading is not None
    }


def _cells(frame: Frame) -> _Cells:
    """Each column as a list. A named index counts as columns."""
    named = [*frame.index_columns, *zip(frame.headings.keys, frame.columns, strict=True)]
    _refuse_repeats([heading for heading, _ in named if heading is not None], "column")
    return {
        f"level_{i}" if heading is None else heading: [
            None if is_empty(cell) else cell for cell in as_list(values)
        ]
        for i, (heading, values) in enumerate(named)
    }


def _take_districts(columns: _Cells, frame: Frame, known: Collection[Hashable]) -> Labels:
    """Remove the column of districts and return its names; without one, the rows' labels."""
    heading = _district_heading(columns, frame, known)
    labels = frame.rows if heading is None else Labels.named(_names(columns, heading))
    columns.pop(heading, None)
    _refuse_repeats(labels.keys, "district")
    return labels


def _district_heading(columns: _Cells, frame: Frame, known: Collection[Hashable]) -> Hashable:
    first = next(iter(columns), None)
    if (heading := _headed(columns, "district")) is not None or first is None:
        return heading
    if frame.index_columns or _is_words(columns[first]):
        return first
    wanted = set(map(loose_spelling, known))
    if wanted == set(map(loose_spelling, frame.rows.keys)):
        return None
    holding = [h for h, cells in columns.items() if _holds(cells, wanted)]
    if len(holding) == 1:
        return holding[0]
    if frame.rows.names is not None:
        return None
    return first if has_leading_zeros(columns[first]) else _headed(columns, *sorted(_PLACES))


def _holds(cells: list[Any], wanted: set[str]) -> bool:
    """Whether a column has exactly these names. No name is a number too long to print."""
    if any(isinstance(cell, int) and abs(cell) > MAX_COUNT for cell in cells):
        return False
    return set(map(loose_spelling, cells)) == wanted


def _headed(columns: _Cells, *wanted: str) -> Hashable:
    """The column with the first of these headings that there is."""
    headings = {vocabulary.fold(str(heading)): heading for heading in columns}
    return next((headings[name] for name in wanted if name in headings), None)


def _names(columns: _Cells, heading: Hashable) -> list[Hashable]:
    if None in columns[heading]:
        row = columns[heading].index(None)
        place = f"the column {quote(heading)}"
        raise InputError(f"is empty at position {row}", "give a name", place=place)
    return columns[heading]


def _refuse_repeats(names: Sequence[Hashable], noun: str) -> None:
    if repeated := [quote(name) for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"the frame has the {noun} {listing(repeated)} twice", "give each once")


def _first(cells: list[Any]) -> object:
    return next((cell for cell in cells if cell is not None), "0")


def _is_words(cells: list[Any]) -> bool:
    """Whether a column starts with a word, as opposed to a number."""
    try:
        to_exact(_first(cells), "cell")
    except InputError:
        return isinstance(_first(cells), str)
    return False
