"""The files of a whole election: votes by district, long or wide, and each district's seats."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from evencut.display import listing, quote
from evencut.engine.numbers import Exact, to_whole
from evencut.engine.weights import Weights, as_weights
from evencut.errors import InputError
from evencut.tables import columns as pick
from evencut.tables import words
from evencut.tables.body import Body
from evencut.tables.entries import Entries, named_weights, numbers_in, optional_numbers
from evencut.tables.figures import is_number
from evencut.tables.grid import Reading, Source
from evencut.tables.rows import check_filled, check_unique, total_rows, without
from evencut.tables.sources import open_body
from evencut.tables.totals import add_up, find_labels, find_totals
from evencut.tables.wide import read_block, used_columns

_NO_PARTIES = (
    words.VOTES
    | words.SEATS
    | words.BLANK
    | words.IDS
    | words.ASIDES
    | {"electorate", "eligible", "registered", "turnout", "valid", "invalid", "liczba", "antall"}
)


class Districts(NamedTuple):
    """Each district's seats, and its blank ballots if the file has them."""

    seats: dict[str, int]
    blank: dict[str, Exact]
    notes: list[str]


def read_districts(source: Source, how: Reading, *, blank: str | None = None) -> Districts:
    """The districts file; ``how.name`` and ``how.value`` pick its districts and seats."""
    body = open_body(source, how, is_number)
    blanks = pick.headed(body, words.BLANK)[:1]
    if blank is not None:
        blanks = [pick.find_column(body, blank, "--districts-blank")]
    named = pick.headed(body, words.DISTRICTS)[:1]
    if how.name is not None:
        named = [pick.find_column(body, how.name, "--districts-name")]
    value = pick.value_column(body, words.SEATS, [*named, *blanks], "seats", "--districts-seats")
    taken = [value, *blanks]
    name = named[0] if named else pick.name_column(body, taken, flag="--districts-name")
    if name is None:
        others = [j for j in used_columns(body) if j not in taken]
        if len(others) != 1:
            raise _no_districts(body, "--districts-name", others)
        name = others[0]
    weights = named_weights(body, name, value)
    names = list(body.names(name))
    seats = [to_whole(n, body.place(i, value)) for i, n in enumerate(weights.exact())]
    ballots = [number or 0 for j in blanks for number, _ in optional_numbers(body, j)]
    return Districts(
        dict(zip(names, seats, strict=True)), dict(zip(names, ballots, strict=False)), body.notes
    )


def _no_districts(body: Body, flag: str, columns: list[int]) -> InputError:
    if not columns:
        return InputError(f"{body.label} has no column of districts: add one")
    return pick.choice(body, "it is not clear which column holds the districts", flag, columns)


def read_votes(source: Source, how: Reading) -> Entries:
    """Votes by district, as one entry for each name in each district."""
    body = open_body(source, how, is_number, matrix=True)
    fixed = pick.apply_where(body)
    values = [] if how.value is None else pick.find_columns(body, how.value, "--value")
    named = [] if how.name is None else [pick.find_column(body, how.name, "--name")]
    district = _district_column(body, {*values, *named})
    taken = {*fixed, district, *values}
    has_names = named or pick.headed(body, words.NAMES | words.PARTIES, taken)
    if len(values) > 1 or not (has_names or pick.text_columns(body, taken)):
        return _wide(body, district, values or _party_columns(body, taken))
    value = pick.value_column(body, words.VOTES, {*taken, *named}, "votes")
    name = pick.name_column(body, {*taken, value})
    if name is None or len({name, value, district}) < 3:
        raise InputError(f"{body.label} needs a column each for district, name and votes")
    return _long(body, district, name, value)


def _district_column(body: Body, taken: Collection[int]) -> int:
    if body.how.district is not None:
        return pick.find_column(body, body.how.district, "--district")
    found = pick.headed(body, words.DISTRICTS, taken)
    parties = pick.headed(body, words.NAMES | words.PARTIES)
    texts = pick.text_columns(body, taken)
    found = found or [j for j in texts if j not in parties] or (texts if len(texts) == 1 else [])
    if len(found) == 1 or (not body.headings and len(found) == 2):
        return found[0]
    raise _no_districts(body, "--district", found or used_columns(body))


def _party_columns(body: Body, taken: Collection[int]) -> list[int]:
    """Every other column, unless some are plainly counts of something else."""
    found = [j for j in used_columns(body) if j not in taken]
    doubtful = [j for j in found if words.mentions(body.heading(j), _NO_PARTIES)]
    if found and not doubtful:
        return found
    after = [j for j in found if j > doubtful[-1]] if doubtful else []
    lines = [f"{body.label} has no column of names, so it needs a column for each party."]
    if after:
        example = pick.command_with(body, "--value", f"{after[0] + 1}-{after[-1] + 1}")
        lines += ["Give the range of the parties' columns, as in:", f"  {example}"]
    else:
        lines.append("Give their range, as in --value 3-9, or the column of names with --name.")
    raise InputError("\n".join(lines))


def _wide(body: Body, district: int, columns: list[int]) -> Entries:
    used = set(used_columns(body))
    columns = [j for j in columns if j in used]
    if district in columns:
        raise InputError(f"--value takes in column {district + 1}, the districts: leave it out")
    seen: dict[str, int] = {}
    for j in columns:
        party = body.name_of(body.heading(j))
        if not party or seen.setdefault(party, j) != j:
            fault = f"repeats the heading {quote(party)}" if party else "has no heading"
            raise InputError(
                f"{body.label}, column {j + 1} {fault}: give each party a heading of its own, "
                "or choose other columns with --value"
            )
    columns, rows = read_block(body, district, columns, empty_allowed=True)
    parties = [body.name_of(body.heading(j)) for j in columns]
    if body.how.value is None:
        body.notes.append(f"{body.label}: took the columns {listing(parties)} for parties")
    short = [i for i in range(len(body)) if len(body.row(i)) <= max(columns)]
    if short and body.separator:
        body.notes.append(f"{body.row_place(short[0])} ends early: the last parties did not stand")
    cells = [
        (place, party, votes)
        for place, row in zip(body.names(district), rows, strict=True)
        for party, votes in zip(parties, row, strict=True)
        if votes is not None
    ]
    weights = as_weights([cell[2] for cell in cells], "votes", tuple(cell[1] for cell in cells))
    return Entries(body, weights, None, [cell[0] for cell in cells])


def _long(body: Body, district: int, name: int, value: int) -> Entries:
    labelled = total_rows(body, name, [value])
    values = numbers_in(body, value).values
    places, names = list(body.names(district)), list(body.names(name))
    keys = ((i, key) for i, key in enumerate(zip(places, names, strict=True)) if i not in labelled)
    check_unique(body, ((i, key) for i, key in keys if all(key)), name, value)
    members: dict[str, list[int]] = {}
    for position, place in enumerate(places):
        members.setdefault(place, []).append(position)

    dropped: list[int] = []
    for rows in members.values():
        own = {n: labelled[i] for n, i in enumerate(rows) if i in labelled}
        totals = find_totals(
            own, values[rows], body.notes, is_filtered=body.is_filtered or len(rows) == 1
        )
        dropped += [rows[n] for n in totals]
    gone = set(dropped)
    groups = [kept for rows in members.values() if (kept := [i for i in rows if i not in gone])]

    def describe(n: int, label: str) -> tuple[str, str]:
        return f"{body.row_place(groups[n][0])}, the district", without(body, district, label)

    # The whole country may stand among the districts.
    labels = [] if body.how.keep_totals else enumerate(places[rows[0]] for rows in groups)
    sums = np.array([add_up(values[rows]) for rows in groups], object)
    wholes = find_totals(
        find_labels(labels, describe), sums, body.notes, is_filtered=body.is_filtered
    )
    values = values[body.drop(dropped + [i for n in wholes for i in groups[n]])]
    check_filled(body, district, "a district")
    check_filled(body, name, "a name")
    weights = Weights(values, body.names(name), "votes")
    return Entries(body, weights, [district, name, value], body.names(district))
