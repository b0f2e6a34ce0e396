"""The votes of a whole election, from mappings, data frames or a matrix."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.elections.frames import votes_in
from evencut.errors import InputError, bad_value
from evencut.inputs import vocabulary
from evencut.inputs.containers import Column, as_column, as_frame, in_memory, is_single
from evencut.inputs.labels import IndexNames, Labels
from evencut.inputs.numbers import Exact, to_exact
from evencut.inputs.prepared import unwrapped
from evencut.inputs.sums import sums_by
from evencut.inputs.weights import Counts, Weights, as_weights, exact_values
from evencut.inputs.wide import describes_rows, is_saved_index, is_total, total_kind
from evencut.messages import Message, Option
from evencut.text import listing, quote


class Votes(NamedTuple):
    """An entry for each party in each district where it stood, in input order."""

    districts: tuple[Hashable, ...]
    parties: tuple[Hashable, ...]
    district_of: Counts  # each entry's position in ``districts``
    party_of: Counts
    values: NDArray[Any]  # as in Weights, but checked and our own
    default_labels: tuple[bool, bool] = (False, False)  # districts, and parties, only numbered
    rows: Labels | None = None  # a wide frame's own index, where a column may name the districts
    whole: Exact | None = None  # as in Weights, for each district
    notes: tuple[str, ...] = ()  # on what was left out of the input

    @property
    def district_labels(self) -> Labels:
        """The districts, for matching an option to them."""
        return Labels(len(self.districts), self.districts, self.default_labels[0])

    @property
    def party_labels(self) -> Labels:
        """The parties, for matching an option to them."""
        return Labels(len(self.parties), self.parties, self.default_labels[1])

    def matrix(self, values: NDArray[Any]) -> NDArray[Any]:
        """A value for each entry, as a row for each district and a column for each party."""
        matrix = np.zeros((len(self.districts), len(self.parties)), values.dtype)
        matrix[self.district_of, self.party_of] = values
        return matrix

    def by_party(self) -> Weights:
        """Each party's votes in all."""
        sums = exact_values(sums_by(self.party_of, self.values, len(self.parties)))
        return as_weights(sums, "votes", self.parties)

    def by_district(self) -> list[Exact]:
        """Each district's votes in all."""
        return exact_values(sums_by(self.district_of, self.values, len(self.districts)))

    def entries_by_district(self) -> list[Counts]:
        """The positions of each district's entries."""
        sizes = np.bincount(self.district_of, minlength=len(self.districts))
        return np.split(np.argsort(self.district_of, kind="stable"), np.cumsum(sizes)[:-1])


def as_votes(given: Any, known: Collection[Hashable] = ()) -> Votes:
    """Read nested mappings, a long or wide data frame, or a row for each district.

    Districts that are ``known`` help to find their column in a frame.

    >>> as_votes({"North": {"A": 5, "B": 3}, "South": {"B": 4}}).parties
    ('A', 'B')
    """
    given = unwrapped(given)
    if isinstance(given, Votes):
        return given
    if isinstance(given, Weights):
        fix = Message("read them with ", Option("districts", True), " or ", Option("district"))
        raise InputError("were read as one list", fix, place="votes")
    given = in_memory(given)
    if isinstance(given, np.ndarray) and given.ndim == 2 and given.dtype.kind != "O":
        return _from_array(given)
    if is_single(given):
        raise _no_table(given, "votes")
    if frame := as_frame(given, "votes"):
        found = votes_in(frame, known)
        votes = from_entries(*found[:4])._replace(
            default_labels=found.default_labels, rows=found.rows
        )
    else:
        votes = _from_rows(as_column(given if _is_flat(given) else list(given), "votes"))
    _refuse_totals(votes)
    return votes


def _is_flat(given: object) -> bool:
    return getattr(given, "ndim", 1) == 1


def _no_table(given: object, what: str) -> InputError:
    fix = (
        "give the votes by district and party, such as {'North': {'A': 5, 'B': 3}}, "
        "a data frame, or a row of numbers for each district"
    )
    return bad_value(what, given, fix)


def _from_array(array: NDArray[Any]) -> Votes:
    districts, parties = (tuple(range(size)) for size in array.shape)
    district_of, party_of = np.divmod(np.arange(array.size), max(1, len(parties)))
    flat = np.ma.ravel(array) if np.ma.isMaskedArray(array) else np.asarray(array).ravel()
    votes = Votes(districts, parties, district_of, party_of, np.empty(0), (True, True))
    return _checked(votes, flat)


def _from_rows(outer: Column) -> Votes:
    items: list[tuple[Any, Any]] = list(zip(outer.labels.keys, outer.values, strict=True))
    if items and all(isinstance(k, tuple) and len(k) == 2 and is_single(v) for k, v in items):
        first, second = ([key[level] for key, _ in items] for level in (0, 1))
        if _parties_come_first(outer.labels):
            first, second = second, first
        return from_entries(first, second, outer.values)
    districts: list[Hashable] = []
    parties: list[Hashable] = []
    values: list[object] = []
    rows = [_read_row(row, district) for district, row in items]
    for (district, _), row in zip(items, rows, strict=True):
        stood = [vote is not None for vote in row.values]
        districts += [district] * sum(stood)
        parties += compress(row.labels.keys, stood)
        values += compress(row.values, stood)
    unlabelled = [row.labels.size for row in rows if not row.labels.exist]
    sizes = set(unlabelled)
    if len(sizes) > 1 and not outer.labels.exist:
        raise InputError(
            f"the rows of votes have {listing(sorted(sizes))} values",
            "give each district one for every party, with None where a party did not stand",
        )
    # Parties that go by position keep it, though the first district may lack some.
    positional = len(unlabelled) == len(rows)
    order = range(max(sizes, default=0) * positional)
    votes = from_entries(districts, parties, values, order, outer.labels.keys)
    _refuse_facts(votes.parties)
    return votes._replace(default_labels=(outer.labels.names is None, positional))


def _parties_come_first(labels: Labels) -> bool:
    """Whether the names of a pandas index's two levels say (party, district)."""
    if not isinstance(labels.names, IndexNames):
        return False
    levels = [vocabulary.fold(str(name)) for name in labels.names.index_object.names]
    return len(levels) == 2 and (
        levels[0] in vocabulary.PARTIES or levels[1] in vocabulary.DISTRICTS
    )


def _read_row(row: object, district: Hashable) -> Column:
    if type(row) is dict:  # the usual kind, which needs no words for its place
        return as_column(row, "votes")
    place = f"votes[{quote(district)}]"
    if is_single(row):
        raise _no_table(row, place)
    return as_column(row, place)


def _refuse_facts(keys: Iterable[Hashable]) -> None:
    """Rows that were made from a frame may hold its index, or facts about the district."""
    for key in keys:
        if key != "" and (is_saved_index(key) or describes_rows(key)):
            fix = "leave it out, or rename it if it is a party"
            raise InputError(f"{quote(key)} does not seem to name a party", fix, option="votes")


def _refuse_totals(votes: Votes) -> None:
    """A party that is only the sum of others would take half of their seats."""
    suspects = [j for j, party in enumerate(votes.parties) if total_kind(party)]
    columns = list(votes.matrix(votes.values).T) if suspects else []
    for j in suspects:
        if is_total(j, votes.parties, columns):
            raise InputError(
                f"{quote(votes.parties[j])} seems to be a total of other parties' votes",
                "leave it out, or rename it if it is a party",
                option="votes",
            )


def from_entries(
    districts: Sequence[Hashable],
    parties: Sequence[Hashable],
    values: object,
    party_order: Iterable[Hashable] = (),
    district_order: Iterable[Hashable] = (),
) -> Votes:
    """Votes from three columns of equal length."""
    district_names, district_of = _numbered(districts, district_order)
    party_names, party_of = _numbered(parties, party_order)
    cells = district_of * len(party_names) + party_of
    if len(set(cells.tolist())) < len(cells):
        counts = Counter(zip(districts, parties, strict=True))
        district, party = next(pair for pair, count in counts.items() if count > 1)
        raise InputError(
            f"{quote(party)} stands twice in district {quote(district)}",
            "add its votes up, or leave one out",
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
    if not weights.values.size:
        raise weights.nothing_positive()
    return votes._replace(values=weights.shown().copy())
