"""The files of a whole election: votes by district, long or wide, and each district's seats."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from evencut.errors import InputError
from evencut.inputs import vocabulary as words
from evencut.inputs.numbers import Exact, to_whole
from evencut.inputs.vocabulary import is_no_party
from evencut.inputs.weights import Weights, as_weights
from evencut.reading import columns as pick
from evencut.reading import election_columns as find
from evencut.reading.body import Body
from evencut.reading.entries import Entries, named_weights, numbers_in, optional_numbers
from evencut.reading.figures import is_number
from evencut.reading.grid import Reading, Source
from evencut.reading.rows import check_filled, check_unique, total_rows, without
from evencut.reading.sources import open_body
from evencut.reading.totals import add_up, find_labels, find_totals
from evencut.reading.wide import read_block, used_columns
from evencut.text import listing, quote

_BLANK_WORDS = frozenset(
    {"blank", "blanks", "blanco", "blancos", "blanc", "blancs", "bianche", "blanke", "leere"}
)


class Districts(NamedTuple):
    """Each district's seats, and its blank ballots if the file has them."""

    seats: dict[str, int]
    blank: dict[str, Exact]
    notes: list[str]


class Ballots(Entries):
    """An entry for each party in each district where it stood."""

    parties: Sequence[str] = ()  # in a wide table's order, whoever stood in the first district


def read_districts(source: Source, how: Reading, *, blank: str | None = None) -> Districts:
    """The districts file; ``how.name`` and ``how.value`` pick its districts and seats."""
    body = open_body(source, how, is_number)
    blanks = [j for j in pick.headed(body, words.BLANK) if "%" not in body.heading(j)][:1]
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
            raise find.no_districts(body, "--districts-name", others)
        name = others[0]
    weights = named_weights(body, name, value)
    names = list(body.names(name))
    seats = [to_whole(n, body.place(i, value)) for i, n in enumerate(weights.exact())]
    ballots = _blank_ballots(body, blanks[0]) if blanks else []
    _note_headings(body, value, has_blanks=bool(blanks))
    return Districts(
        dict(zip(names, seats, strict=True)), dict(zip(names, ballots, strict=False)), body.notes
    )


def _blank_ballots(body: Body, column: int) -> list[Exact]:
    numbers = optional_numbers(body, column)
    for position, (_, sign) in enumerate(numbers):
        if sign:
            raise InputError(
                f"{body.place(position, column)} is {quote(body.row(position)[column])}: "
                "give the number of blank ballots, not their share"
            )
    return [number or 0 for number, _ in numbers]


def _note_headings(body: Body, seats: int, *, has_blanks: bool) -> None:
    """Say where a heading of the districts file promises something else than what is done."""
    for j in range(len(body.headings)):
        heading = body.heading(j)
        column = f"{body.label}, column {j + 1} ({quote(heading)})"
        if j == seats:
            is_plain = words.mentions(heading, words.SEATS | {"value"})
            if heading and not is_plain and body.how.value is None:
                body.notes.append(f"{column} is taken for the seats")
        elif not has_blanks and words.mentions(heading, _BLANK_WORDS):
            body.notes.append(f"{column} is not used; --districts-blank {j + 1} counts it as blank")
        elif words.mentions(heading, frozenset({"threshold"})):
            body.notes.append(f"{column} is not used: a threshold is the same in every district")


def read_votes(source: Source, how: Reading, known: Collection[str] = ()) -> Ballots:
    """Votes by district. Districts that are ``known`` show where the file has them."""
    body = open_body(source, how, is_number, matrix=True)
    fixed = pick.apply_where(body)
    values = [] if how.value is None else pick.find_columns(body, how.value, "--value")
    named = [] if how.name is None else [pick.find_column(body, how.name, "--name")]
    if find.districts_are_headings(body, known):
        return _by_party(body, {*fixed, *values}, values)
    district = find.district_column(body, {*values, *named}, known)
    taken = {*fixed, district, *values}
    if find.is_wide(body, district, taken, values):
        return _by_district(body, district, values or find.party_columns(body, taken))
    value = pick.value_column(body, words.VOTES, {*taken, *named}, "votes")
    name = pick.name_column(body, {*taken, value})
    if name is None or len({name, value, district}) < 3:
        raise InputError(
            f"{body.label} needs a column each for district, name and votes: "
            "fill them in, or choose them with --district, --name and --value"
        )
    return _long(body, district, name, value)


def _by_district(body: Body, district: int, columns: list[int]) -> Ballots:
    """A row for each district and a column for each party."""
    parties, rows = _block(body, district, columns, "party")
    if body.how.value is None:
        body.notes.append(f"{body.label}: took the columns {listing(parties)} for parties")
    for party in parties:
        if is_no_party(party) or "%" in party:
            body.notes.append(
                f"{body.label}: the column {quote(party)} is counted as a party; "
                "a --value without it, such as 2-4,6, leaves it out"
            )
    return _ballots(body, body.names(district), parties, rows)


def _by_party(body: Body, taken: Collection[int], columns: list[int]) -> Ballots:
    """A row for each party and a column for each district."""
    name = pick.name_column(body, taken)
    if name is None:
        raise InputError(f"{body.label} has a column for each district: add one of party names")
    columns = columns or find.vote_columns(body, {*taken, name})
    districts, rows = _block(body, name, columns, "district")
    _note_names(body, name)
    return _ballots(body, districts, body.names(name), list(zip(*rows, strict=True)))


def _block(
    body: Body, name: int, columns: list[int], noun: str
) -> tuple[list[str], list[list[Exact | None]]]:
    """The headings of a wide table's columns, each of which is one ``noun``, and their rows."""
    used = set(used_columns(body))
    columns = [j for j in columns if j in used]
    if name in columns:
        raise InputError(f"--value takes in column {name + 1}, which holds names: leave it out")
    seen: dict[str, int] = {}
    for j, label in zip(columns, body.labels(columns), strict=True):
        if not label or seen.setdefault(label, j) != j:
            fault = f"repeats the heading {quote(label)}" if label else "has no heading"
            raise InputError(
                f"{body.label}, column {j + 1} {fault}: give each {noun} a heading of its own, "
                "or choose other columns with --value"
            )
    columns, rows = read_block(body, name, columns, empty_allowed=True)
    short = [i for i in range(len(body)) if len(body.row(i)) <= max(columns)]
    if short and body.separator:
        body.notes.append(f"{body.row_place(short[0])} ends early: read as not having stood")
    return [label for label, j in seen.items() if j in columns], rows


def _ballots(
    body: Body,
    districts: Sequence[str],
    parties: Sequence[str],
    rows: Sequence[Sequence[Exact | None]],
) -> Ballots:
    cells: list[tuple[str, str, Exact]] = []
    for district, row in zip(districts, rows, strict=True):
        stood = [(district, p, n) for p, n in zip(parties, row, strict=True) if n is not None]
        if not stood:
            raise InputError(
                f"{body.label} has no votes in the district {quote(district)}: "
                "fill them in, or leave it out of both files"
            )
        cells += stood
    places, names, votes = zip(*cells, strict=True)
    ballots = Ballots(body, as_weights(votes, "votes", names), None, places)
    ballots.parties = parties
    return ballots


def _note_names(body: Body, column: int) -> None:
    """Point out rows that are no party, and one party that may be split by its spelling."""
    spellings: dict[str, str] = {}
    for name in dict.fromkeys(body.names(column)):
        if is_no_party(name):
            way_out = without(body, column, name)
            body.notes.append(
                f"{body.label}: {quote(name)} is counted as a party; {way_out} leaves it out"
            )
        # Signs stay apart, as in the lists A and A+.
        first = spellings.setdefault("+".join(map(words.fold, name.split("+"))) or name, name)
        if first != name:
            body.notes.append(
                f"{body.label}: {quote(first)} and {quote(name)} are counted as two parties; "
                "if they are one, spell them alike"
            )


def _long(body: Body, district: int, name: int, value: int) -> Ballots:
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
    _note_names(body, name)
    weights = Weights(values, body.names(name), "votes")
    return Ballots(body, weights, [district, name, value], body.names(district))
