"""The votes of a whole election, from mappings, data frames or a matrix."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.elections import frames
from evencut.errors import InputError
from evencut.inputs.numbers import Exact, simplest, to_exact, to_whole
from evencut.inputs.vocabulary import loose_spelling
from evencut.inputs.weights import Counts, Weights, as_weights, exact_values
from evencut.seats.entries import is_single, labels_of
from evencut.text import listing, plural, quote


class Votes(NamedTuple):
    """An entry for each party in each district where it stood, in input order."""

    districts: tuple[Hashable, ...]
    parties: tuple[Hashable, ...]
    district_of: Counts  # each entry's position in ``districts``
    party_of: Counts
    values: NDArray[Any]  # as in Weights, but checked and our own

    def matrix(self, values: NDArray[Any]) -> NDArray[Any]:
        """A value for each entry, as a row for each district and a column for each party."""
        matrix = np.zeros((len(self.districts), len(self.parties)), values.dtype)
        matrix[self.district_of, self.party_of] = values
        return matrix

    def by_party(self) -> Weights:
        """Each party's votes in all."""
        sums = sums_by(self.party_of, self.values, len(self.parties))
        return as_weights(sums, "votes", self.parties)

    def by_district(self) -> list[Exact]:
        """Each district's votes in all."""
        return sums_by(self.district_of, self.values, len(self.districts))

    def entries_by_district(self) -> list[Counts]:
        """The positions of each district's entries."""
        sizes = np.bincount(self.district_of, minlength=len(self.districts))
        return np.split(np.argsort(self.district_of, kind="stable"), np.cumsum(sizes)[:-1])


def sums_by(groups: Counts, values: NDArray[Any], size: int) -> list[Exact]:
    """The exact sum of each group's values."""
    if values.dtype.kind == "i" and int(values.max()) * values.size < 2**53:
        totals: list[Exact] = np.bincount(groups, values, size).astype(np.int64).tolist()
        return totals
    sums: list[Exact] = [0] * size
    for group, value in zip(groups.tolist(), exact_values(values), strict=True):
        sums[group] += value
    return [simplest(Fraction(value)) for value in sums]


def as_votes(given: Any) -> Votes:
    """Read nested mappings, a long or wide data frame, or a row for each district.

    >>> as_votes({"North": {"A": 5, "B": 3}, "South": {"B": 4}}).parties
    ('A', 'B')
    """
    if isinstance(given, Votes):
        return given
    if frames.is_frame(given):
        return from_entries(*frames.entries(given))
    if hasattr(given, "items"):
        return _from_mapping(list(given.items()))
    if isinstance(given, np.ndarray) and given.ndim == 2 and given.dtype.kind != "O":
        return _from_array(given)
    if is_single(given):
        raise _no_table(given)
    rows = [row if hasattr(row, "items") or is_single(row) else list(row) for row in given]
    sizes = {len(row) for row in rows if isinstance(row, list)}
    if len(sizes) > 1:
        raise InputError(
            f"the rows of votes have {listing(sorted(sizes))} values: give each district one "
            "for every party, with None where a party did not stand"
        )
    return _from_mapping(list(enumerate(rows)))


def _no_table(given: object, what: str = "votes") -> InputError:
    return InputError(
        f"{what} is {quote(given)}: give the votes by district and party, such as "
        "{'North': {'A': 5, 'B': 3}}, a data frame, or a row of numbers for each district"
    )


def _from_array(array: NDArray[Any]) -> Votes:
    districts, parties = (tuple(range(size)) for size in array.shape)
    district_of, party_of = np.divmod(np.arange(array.size), max(1, len(parties)))
    flat = np.ma.ravel(array) if np.ma.isMaskedArray(array) else np.asarray(array).ravel()
    return _checked(Votes(districts, parties, district_of, party_of, np.empty(0)), flat)


def _from_mapping(items: list[tuple[Any, Any]]) -> Votes:
    if items and all(isinstance(k, tuple) and len(k) == 2 and is_single(v) for k, v in items):
        keys = [key for key, _ in items]
        return from_entries([k[0] for k in keys], [k[1] for k in keys], [v for _, v in items])
    districts: list[Hashable] = []
    parties: list[Hashable] = []
    values: list[object] = []
    for district, row in items:
        if is_single(row):
            raise _no_table(row, f"votes[{quote(district)}]")
        pairs = row.items() if hasattr(row, "items") else enumerate(row)
        stood = [pair for pair in pairs if pair[1] is not None]
        if not stood:
            raise InputError(f"votes[{quote(district)}] is empty: give its votes, or leave it out")
        districts += [district] * len(stood)
        parties += [party for party, _ in stood]
        values += [value for _, value in stood]
    # Parties that go by position keep it, though the first district may lack some.
    positional = all(not hasattr(row, "items") for _, row in items)
    order = range(max((len(row) for _, row in items), default=0)) if positional else ()
    return from_entries(districts, parties, values, order)


def from_entries(
    districts: Sequence[Hashable],
    parties: Sequence[Hashable],
    values: object,
    party_order: Iterable[Hashable] = (),
) -> Votes:
    """Votes from three columns of equal length."""
    district_names, district_of = _numbered(districts, ())
    party_names, party_of = _numbered(parties, party_order)
    cells = district_of * len(party_names) + party_of
    if len(set(cells.tolist())) < len(cells):
        counts = Counter(zip(districts, parties, strict=True))
        district, party = next(pair for pair, count in counts.items() if count > 1)
        raise InputError(
            f"{quote(party)} stands twice in district {quote(district)}: "
            "add its votes up, or leave one out"
        )
    return _checked(Votes(district_names, party_names, district_of, party_of, np.empty(0)), values)


def _numbered(
    names: Sequence[Hashable], first: Iterable[Hashable]
) -> tuple[tuple[Hashable, ...], Counts]:
    numbers = {name: number for number, name in enumerate(dict.fromkeys([*first, *names]))}
    return tuple(numbers), np.array(list(map(numbers.__getitem__, names)), np.int64)


def _checked(votes: Votes, values: Any) -> Votes:
    try:
        weights = as_weights(values, "votes")
        weights.check()
    except InputError:
        # Find the entry again, to name it by its district and party.
        for i, j, value in zip(votes.district_of, votes.party_of, values, strict=False):
            to_exact(value, f"votes[{quote(votes.districts[i])}][{quote(votes.parties[j])}]")
        raise
    if not (weights.values > 0).any():
        raise weights.nothing_positive()
    return votes._replace(values=weights.values.copy())


def read_districts(votes: Votes, seats: Any, blank: Any) -> tuple[Counts, list[Exact]]:
    """Each district's seats and blank ballots, in the order of the votes."""
    if frames.is_frame(seats):
        seats, own_blank = frames.district_columns(seats)
        if blank is not None and own_blank is not None:
            raise InputError("district_seats has a column of blank ballots: leave out blank=")
        blank = own_blank if blank is None else blank
    what = "district_seats"
    given = set(seats) if isinstance(seats, Mapping) else set(labels_of(seats) or ())
    if given == set(votes.parties) != set(votes.districts):
        raise InputError(
            f"{what} names the columns of votes: give a row for each district and a column "
            "for each party, as by transposing the table"
        )
    counts = whole_each(in_order(seats, votes.districts, what), votes.districts, what)
    if blank is None:
        return counts, [0] * len(counts)
    blanks = in_order(blank, votes.districts, "blank", default=0)
    places = (f"blank[{quote(district)}]" for district in votes.districts)
    return counts, list(map(to_exact, blanks, places))


def whole_each(values: list[Any], names: Sequence[Hashable], what: str) -> Counts:
    """Numbers of seats, whose sum must fit an int64 too."""
    counts = [
        value if type(value) is int and value >= 0 else to_whole(value, f"{what}[{quote(name)}]")
        for name, value in zip(names, values, strict=True)
    ]
    to_whole(sum(counts), f"the sum of {what}")
    return np.array(counts, np.int64)


def in_order(
    given: Any,
    names: Sequence[Hashable],
    what: str,
    default: int | None = None,
    nouns: tuple[str, str] = ("district", "districts"),
) -> list[Any]:
    """A value for each name, from a mapping or a list; only with a default may some be missing."""
    if is_single(given):
        raise InputError(f"{what} is {quote(given)}: give a number for each {nouns[0]}")
    labels = labels_of(given)
    if labels is None and not isinstance(given, Mapping):
        values: list[Any] = given.tolist() if hasattr(given, "tolist") else list(given)
        if len(values) != len(names):
            raise InputError(
                f"{what} has {plural(len(values), 'value')} for {plural(len(names), *nouns)}: "
                "give one for each"
            )
        return values
    by_name = dict(given.items())
    if labels is not None and len(by_name) < len(labels):
        repeated = [label for label, count in Counter(labels).items() if count > 1]
        raise InputError(f"{what} has {listing(repeated)} more than once: give each once")
    if by_name.keys() != set(names):
        by_name = _respelt(by_name, names)
    unknown = [quote(name) for name in by_name.keys() - set(names)]
    missing = [quote(name) for name in names if name not in by_name and default is None]
    if unknown or missing:
        faults = [
            f"{listing(found, 30)} only in {where}"
            for found, where in ((missing, "the votes"), (sorted(unknown), what))
            if found
        ]
        raise InputError(f"the {nouns[1]} do not match: {'; '.join(faults)}: spell them alike")
    return [by_name.get(name, default) for name in names]


def _respelt(by_name: dict[Any, Any], names: Sequence[Hashable]) -> dict[Any, Any]:
    """Match names that differ only in how they are written, where that is unambiguous."""
    ours = {loose_spelling(name): name for name in names}
    if len(ours) < len(names) or len(set(map(loose_spelling, by_name))) < len(by_name):
        return by_name
    return {ours.get(loose_spelling(name), name): value for name, value in by_name.items()}
