"""Which columns of a data frame hold the districts, the parties, the votes and the seats."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.containers import Column, Frame, Values, as_list, is_empty
from evencut.inputs.headings import bears_out, describes_rows, is_saved_index, means, promised_role
from evencut.inputs.labels import Labels
from evencut.inputs.matrices import has_leading_zeros, holds_codes, is_word, totals_among
from evencut.inputs.numbers import MAX_COUNT
from evencut.inputs.turnout import turnout_kind
from evencut.inputs.vocabulary import loose_spelling
from evencut.text import listing, quote

_Cells: TypeAlias = dict[Hashable, list[Any]]  # by heading, with None for an empty cell

_PLACES = vocabulary.DISTRICTS | (vocabulary.THINGS - vocabulary.PEOPLE)
# ID, NO, POP and Razem are real parties, so such headings need more evidence than these do.
_NEVER_PARTIES = (
    _PLACES
    | vocabulary.SEATS
    | vocabulary.BLANK
    | (vocabulary.IDS - {"id", "no"})
    | vocabulary.BALLOTS
    | {"year", "date", "share", "percent", "threshold"}
)
_ONLY_TOTALS = ("total", "totals", "sum")
_OF_SYSTEMS = frozenset[str]().union(*vocabulary.SYSTEM_COLUMNS.values())
_NO_NAMES = vocabulary.NEVER_NAMES | _OF_SYSTEMS
_SAMPLE_ROWS = 200


class FrameVotes(NamedTuple):
    """Districts, parties and votes, entry by entry."""

    districts: list[Hashable]
    parties: list[Hashable]
    values: list[Any]
    party_order: Sequence[Hashable] = ()
    district_order: Sequence[Hashable] = ()
    default_labels: tuple[bool, bool] = (False, False)  # as in Votes
    rows: Labels | None = None  # as in Votes
    notes: tuple[str, ...] = ()  # as in Votes


def votes_in(frame: Frame, known: Collection[Hashable] | None) -> FrameVotes:
    """The votes of a long frame or a wide one. Districts that are ``known`` show their column.

    ``known`` is None where the caller has given no districts their seats.
    """
    columns, wanted = _cells(frame), set(map(loose_spelling, known or ()))
    party = _party_heading(columns)
    if party is not None and _likeness(columns.keys() - {party}, wanted) > 0.5:
        return _by_party(columns, party)
    if long := _long_headings(columns, wanted, has_seats=known is not None):
        districts, parties = (_names(columns, heading) for heading in long)
        return FrameVotes(districts, parties, columns[_votes_heading(columns, long)])
    return _by_district(columns, frame, wanted)


def _long_headings(
    columns: _Cells, known: set[str], has_seats: bool
) -> tuple[Hashable, Hashable] | None:
    """The headings of the districts and of the parties, unless the frame is wide."""
    district = _plain_district(columns, known)
    party = _party_heading(columns, but=district)
    texts = [heading for heading in _text_headings(columns) if heading not in (district, party)]
    if district is None and (party is not None or texts[1:]):
        district = _other_district(columns, party, texts, has_seats)
        texts = [heading for heading in texts if heading != district]
    if district is not None and party is None and len(texts) == 1:
        # Beside districts that stand once each, text is a remark, such as the winner.
        is_long = len(columns) == 3 or not _are_distinct(columns[district])
        party = texts[0] if is_long else None
    if district is not None and party is not None:
        is_wide = _are_distinct(columns[district]) and _has_many_counts(columns, (district, party))
        return None if is_wide else (district, party)
    if len(columns) == 3:
        first, second, third = columns
        is_long = _is_words(columns[second]) and not _is_words(columns[third])
        if is_long and (has_seats or not _tells_counts_apart(first)):
            return first, second
    return None


def _has_many_counts(columns: _Cells, taken: Collection[Hashable]) -> bool:
    """Whether several columns hold counts and none is headed as votes, as in a wide frame."""
    if _headed(columns, vocabulary.VOTES):
        return False
    return len(_value_headings(columns, vocabulary.VOTES, "votes", taken)) > 1


def _plain_district(columns: _Cells, known: set[str]) -> Hashable:
    """The column that is headed as the districts, or has those that are ``known``."""
    headed = _headed(columns, vocabulary.DISTRICTS, "district")
    if headed and _is_spelt(headed[0], "district"):
        return headed[0]
    # Numbers may match by chance, so they do not outrank a heading.
    holding = [h for h in _holding(columns, known) if h in headed or _is_words(columns[h])]
    return next(iter(holding if len(holding) == 1 else headed), None)


def _other_district(
    columns: _Cells, party: Hashable, texts: list[Hashable], has_seats: bool
) -> Hashable:
    """The districts of a long frame under a heading that we do not know as theirs."""
    if len(texts) == (2 if party is None else 1):
        return texts[0]
    votes = _headed(columns, vocabulary.VOTES)
    if party is None or not votes:
        return None
    others = [heading for heading in columns if heading not in (party, *votes)]
    if len(others) == 1 and means(party, vocabulary.PARTIES):
        return others[0] if has_seats or not _tells_counts_apart(others[0]) else None
    places = [heading for heading in others if means(heading, _PLACES)]
    return places[0] if len(places) == 1 else None


def _party_heading(columns: _Cells, but: Hashable = None) -> Hashable:
    """The column that is headed as names or as parties. Numbers count only beside votes."""
    parties = _headed(columns, vocabulary.PARTIES, "party")
    parties.sort(key=lambda heading: _is_spelt(heading, "candidate"))  # who stands for a party
    headed = [h for h in _headed(columns, vocabulary.NAMES, "name") + parties if h != but]
    named = [heading for heading in headed if _is_words(columns[heading])]
    if not named and _headed(columns, vocabulary.VOTES):
        named = headed
    return next(iter(named), None)


def _votes_heading(columns: _Cells, taken: Collection[Hashable]) -> Hashable:
    """The one column that can hold the votes."""
    found = _value_headings(columns, vocabulary.VOTES, "votes", taken)
    for likelier in (vocabulary.BALLOTS, vocabulary.COUNTED - vocabulary.QUANTITIES):
        found = [heading for heading in found if means(heading, likelier)] or found
    if len(found) == 1:
        return found[0]
    shown = listing(list(map(quote, found)))
    cause = f"have several columns that could hold them, {shown}" if found else "have no numbers"
    raise InputError(cause, "call the column that you mean 'votes'", place="votes")


def _value_headings(
    columns: _Cells, known: Collection[str], usual: str, taken: Collection[Hashable]
) -> list[Hashable]:
    """The columns with a ``known`` heading, or else those whose numbers are nothing else."""
    found = [heading for heading in _headed(columns, known, usual) if heading not in taken]
    if found and _is_spelt(found[0], usual):
        return found[:1]
    numbers = [h for h, cells in columns.items() if h not in taken and not _is_words(cells)]
    found = [h for h in found if h in numbers] or found or list(filter(_may_hold_values, numbers))
    return [heading for heading in found if not vocabulary.is_percent(str(heading))] or found


def _may_hold_values(heading: Hashable) -> bool:
    is_other = means(heading, vocabulary.OTHER_NUMBERS | vocabulary.BLANK | _OF_SYSTEMS)
    is_label = means(heading, _PLACES) or promised_role(heading) or _tells_counts_apart(heading)
    return not (is_other or is_label) or means(heading, vocabulary.SHARES | {"%", "percent"})


def _tells_counts_apart(heading: Hashable) -> bool:
    """Years and rounds are counts that must not be added up as if they were districts."""
    return means(heading, vocabulary.KINDS, in_part=True)


def _by_district(columns: _Cells, frame: Frame, known: set[str]) -> FrameVotes:
    """A row for each district and a column for each party."""
    rows = _take_districts(columns, frame, known)
    for heading, _ in frame.index_columns:
        columns.pop(heading, None)
    notes = _take_asides(columns)
    _refuse_strangers(columns)
    districts, parties, values = _filled_cells(rows.keys, columns)
    if empty := set(rows.keys).difference(districts):
        raise InputError(f"the row of {quote(empty.pop())} is empty", "fill it in, or leave it out")
    defaults = rows.names is None, frame.headings.default_index
    return FrameVotes(districts, parties, values, list(columns), (), defaults, frame.rows, notes)


def _by_party(columns: _Cells, party: Hashable) -> FrameVotes:
    """A row for each party and a column for each district."""
    names = _names(columns, party)
    del columns[party]
    notes = _take_asides(columns)
    parties, districts, values = _filled_cells(names, columns)
    return FrameVotes(districts, parties, values, names, list(columns), notes=notes)


def _filled_cells(rows: Sequence[Hashable], columns: _Cells) -> list[list[Any]]:
    """The row, the heading and the value of each cell that is not empty, as three lists."""
    filled = [
        (name, heading, cells[row])
        for row, name in enumerate(rows)
        for heading, cells in columns.items()
        if cells[row] is not None
    ]
    return [[cell[part] for cell in filled] for part in range(3)]


def _take_asides(columns: _Cells) -> tuple[str, ...]:
    """Remove a wide frame's years, ranks, codes and remarks, with a note on each."""
    notes = []
    for heading, cells in list(columns.items()):
        if holds := _aside(heading, cells):
            del columns[heading]
            notes.append(f"the column {quote(heading)} holds {holds}: left out")
    return tuple(notes)


def _aside(heading: Hashable, cells: list[Any]) -> str | None:
    role = None if heading in ("ID", "NO") else promised_role(heading)
    if role is None and not _is_words(cells):
        return None
    sample = [quote(cell).strip("'") for cell in cells[:_SAMPLE_ROWS] if cell is not None]
    if role and sample and all(cell.isdecimal() and len(cell) < 19 for cell in sample):
        return role if bears_out(role, list(map(int, sample))) else None
    # A party's column may begin with a sign for a gap, so one figure anywhere keeps it.
    are_words = all(cell is None or _is_words([cell]) for cell in cells)
    is_remark = _tells_counts_apart(heading) or all(cell[:1].isalpha() for cell in sample)
    return "text" if are_words and sample and is_remark else None


def _refuse_strangers(columns: _Cells) -> None:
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


def _is_no_party(position: int, headings: list[Hashable], table: list[list[Any]]) -> bool:
    heading, cells = headings[position], table[position]
    if means(heading, _ONLY_TOTALS):  # one that adds up is left out later, with a note
        return position not in totals_among(headings, table)
    has_percent_sign = isinstance(heading, str) and "%" in vocabulary.bare(heading)
    if means(heading, _NEVER_PARTIES) or has_percent_sign or turnout_kind(heading):
        return True
    if is_saved_index(heading) or describes_rows(heading):
        return True
    if means(heading, vocabulary.IDS) and vocabulary.counts_up(sorted(map(quote, cells), key=len)):
        return True
    return _is_words(cells) or holds_codes(position, table)


def split_columns(frame: Frame) -> tuple[Frame, dict[str, list[Any]]]:
    """Take the columns that a system reads, such as the alliances, out of a long frame."""
    columns = _cells(frame)
    has_parties = means(_party_heading(columns), vocabulary.PARTIES)
    if _has_many_counts(columns, ()) or not (has_parties or _headed(columns, vocabulary.VOTES)):
        return frame, {}  # it is wide, and a party may be called Alliance
    found = {name: _headed(columns, known) for name, known in vocabulary.SYSTEM_COLUMNS.items()}
    taken = {headings[0]: name for name, headings in found.items() if headings}
    kept = [j for j, heading in enumerate(frame.headings.keys) if heading not in taken]
    headings = Labels.named([frame.headings.keys[j] for j in kept])
    rest = frame._replace(columns=[frame.columns[j] for j in kept], headings=headings)
    return rest, {name: columns[heading] for heading, name in taken.items()}


def list_in(frame: Frame) -> Column | None:
    """The votes of a frame that has a row for each party, and no districts."""
    columns = _cells(frame)
    name, texts = _party_heading(columns), _text_headings(columns)
    if name is None and frame.rows.names is None:
        name = next((h for h in texts if _are_distinct(columns[h])), next(iter(texts), None))
    taken = {name, *(heading for heading, _ in frame.index_columns)}
    values = _value_headings(columns, vocabulary.VOTES, "votes", taken)
    is_headed = any(means(heading, vocabulary.VOTES) for heading in values)
    is_plain = len(values) == 1 and not means(name, vocabulary.DISTRICTS)
    if not (is_headed or is_plain or means(name, vocabulary.PARTIES)):
        return None
    if any(_is_spelt(heading, "district") for heading in columns if heading != name):
        return None
    labels = frame.rows if name is None else Labels.named(_names(columns, name))
    if not _are_distinct(labels.keys) and _long_headings(columns, set(), has_seats=False):
        return None
    _refuse_repeats(labels.keys, "name", "give each once, as by keeping only one year's rows")
    return Column(columns[_votes_heading(columns, taken)], labels)


def district_columns(frame: Frame, what: str) -> dict[str, Column]:
    """The ``seats`` by district, and the columns ``blank`` and ``levelling`` if there are such."""
    columns = _cells(frame)
    blank = [h for h in _headed(columns, vocabulary.BLANK, "blank") if "%" not in str(h)]
    found = {"blank": blank, "levelling": _headed(columns, vocabulary.LEVELLING)}
    further = {name: headings[0] for name, headings in found.items() if headings}
    taken = {*further.values(), *(heading for heading, _ in frame.index_columns)}
    seats = _value_headings(columns, vocabulary.SEATS, "seats", taken)
    if len(seats) != 1:
        fix = "give the columns district, seats and, if there are any, blank"
        raise InputError("has no column 'seats'", fix, place=what)
    others = {h: cells for h, cells in columns.items() if h not in (*seats, *further.values())}
    labels = _take_districts(others, frame, set())
    if others and labels.names is None:
        raise InputError(
            f"has the column {quote(next(iter(others)))}, but none that names the districts",
            "call that column 'district', or drop it",
            place=what,
        )
    return {"seats": Column(columns[seats[0]], labels)} | {
        name: Column([cell or 0 for cell in columns[heading]], labels)
        for name, heading in further.items()
    }


def _cells(frame: Frame) -> _Cells:
    """Each column as a list. A named index counts as columns."""
    named = [*frame.index_columns, *zip(frame.headings.keys, frame.columns, strict=True)]
    _refuse_repeats([heading for heading, _ in named if heading is not None], "column")
    return {
        f"level_{i}" if heading is None else heading: _with_gaps(values)
        for i, (heading, values) in enumerate(named)
    }


def _with_gaps(values: Values) -> list[Any]:
    if isinstance(values, np.ndarray) and values.dtype.kind in "iu":
        return as_list(values)
    return [None if is_empty(cell) else cell for cell in as_list(values)]


def _take_districts(columns: _Cells, frame: Frame, known: set[str]) -> Labels:
    """Remove the column of districts and return its names; without one, the rows' labels."""
    heading = _district_heading(columns, frame, known)
    labels = frame.rows if heading is None else Labels.named(_names(columns, heading))
    columns.pop(heading, None)
    _refuse_repeats(labels.keys, "district")
    return labels


def _district_heading(columns: _Cells, frame: Frame, known: set[str]) -> Hashable:
    first, plain = next(iter(columns), None), _plain_district(columns, known)
    if (
        first is None
        or _is_spelt(plain, "district")
        or (known and plain in _holding(columns, known))
    ):
        return plain
    if frame.index_columns or (means(first, vocabulary.NAMES) and _is_words(columns[first])):
        return first
    texts = _text_headings(columns)
    if plain in texts or first in texts:
        return plain if plain in texts else first
    if known == set(map(loose_spelling, frame.rows.keys)):
        return None
    holding = [
        heading for heading in _holding(columns, known) if _likeness(columns[heading], known) == 1
    ]
    if len(holding) == 1:
        return holding[0]
    if frame.rows.names is not None:
        return None
    if has_leading_zeros(columns[first]):
        return first
    return next(iter(_headed(columns, _PLACES) or texts[:1]), None)


def _holding(columns: _Cells, known: set[str]) -> list[Hashable]:
    """The columns that are more like the known districts than not."""
    return [heading for heading, cells in columns.items() if _likeness(cells, known) > 0.5]


def _likeness(cells: Collection[Any], known: set[str]) -> float:
    """As ``vocabulary.likeness``, for cells of any type. No name is a number too long to print."""
    if not known or not isinstance(next(iter(cells), None), Hashable):
        return 0
    names = set(cells)
    if not len(known) < 2 * len(names) < 8 * len(known):
        return 0
    if any(isinstance(name, int) and abs(name) > MAX_COUNT for name in names):
        return 0
    return vocabulary.likeness(names, known)


def _headed(columns: _Cells, known: Collection[str], usual: str = "") -> list[Hashable]:
    """The columns with a ``known`` heading, led by the one that has the ``usual`` one."""
    found = [heading for heading in columns if means(heading, known)]
    return sorted(found, key=lambda heading: not _is_spelt(heading, usual))


def _is_spelt(heading: Hashable, word: str) -> bool:
    return isinstance(heading, str) and vocabulary.fold(heading) == word


def _text_headings(columns: _Cells) -> list[Hashable]:
    """The columns that could hold names."""
    return [
        heading
        for heading, cells in columns.items()
        if _is_words(cells) and not (means(heading, _NO_NAMES) or _tells_counts_apart(heading))
    ]


def _are_distinct(names: Sequence[Any]) -> bool:
    return len(set(names)) == len(names)


def _names(columns: _Cells, heading: Hashable) -> list[Hashable]:
    if None in columns[heading]:
        row = columns[heading].index(None)
        place = f"the column {quote(heading)}"
        raise InputError(f"is empty at position {row}", "give a name", place=place)
    return columns[heading]


def _refuse_repeats(names: Sequence[Hashable], noun: str, fix: str = "give each once") -> None:
    if repeated := [quote(name) for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"the frame has the {noun} {listing(repeated)} twice", fix)


def _is_words(cells: list[Any]) -> bool:
    """Whether a column starts with a word, as opposed to a number."""
    first = next((cell for cell in cells if cell is not None), None)
    return isinstance(first, str) and is_word(first)
