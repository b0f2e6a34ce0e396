"""What the readers return: input that the functions take as it is, with its notes."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from evencut.errors import InputError
from evencut.inputs.containers import Prepared
from evencut.inputs.labels import Labels
from evencut.inputs.vocabulary import SYSTEM_COLUMNS
from evencut.inputs.weights import Weights, exact_values
from evencut.result import ByLabel, Listed, Result

if TYPE_CHECKING:  # a command loads only its own reader
    from evencut.elections.votes import Votes
    from evencut.reading.valuations import People
    from evencut.reading.votes.entries import Entries
    from evencut.sticks.stock import Stock

_Made = TypeVar("_Made", bound=Result)


class VoteTable(Prepared, Listed[Any]):
    """The votes in a file: one list for ``apportion`` and ``compare``, or votes by district.

    ``votes["A"]`` is one entry's votes, by its name or else by its position. By district,
    ``votes["North"]`` is a dict of that district's votes.

    Attributes:
        notes: What the reader assumed or left out, and what it doubts.
    """

    notes: tuple[str, ...]
    _inner: Weights | Votes
    _entries: Entries

    @property
    def _labels(self) -> Labels:
        inner = self._inner
        return inner.labels if isinstance(inner, Weights) else inner.district_labels

    @cached_property
    def _items(self) -> list[Any]:
        inner, numbers = self._inner, exact_values(self._inner.values)
        if isinstance(inner, Weights):
            return numbers
        return [
            {inner.parties[inner.party_of[i]]: numbers[i] for i in entries.tolist()}
            for entries in inner.entries_by_district()
        ]

    @cached_property
    def names(self) -> Sequence[Hashable] | None:
        """The names of the entries or of the parties, or None if the file has none."""
        inner = self._inner
        return inner.labels.public_names() if isinstance(inner, Weights) else inner.parties

    @property
    def districts(self) -> Sequence[Hashable] | None:
        """The districts' names, or None if the votes are one list."""
        return None if isinstance(self._inner, Weights) else self._inner.districts

    def to_dict(self) -> dict[Hashable, Any]:
        """The votes by name, or by position if there are no names; by district, a dict for each."""
        return dict(zip(self._labels.keys, self._items, strict=True))

    def __getstate__(self) -> dict[str, Any]:
        # Of the file's other columns, only those stay that an electoral system reads.
        return {"notes": self.notes, "_inner": self._inner, "_columns": self._columns}

    @cached_property
    def _columns(self) -> dict[str, list[Any] | InputError | None]:
        """A bad cell is an error only under a system that reads its column."""
        columns: dict[str, list[Any] | InputError | None] = {}
        for name, headings in SYSTEM_COLUMNS.items():
            read = self._entries.wholes if name == "won" else self._entries.texts
            try:
                column = self._entries.headed(headings)
                columns[name] = None if column is None else list(read(column))
            except InputError as fault:
                columns[name] = fault
        return columns

    def _beside(self, heading: str) -> list[Any] | None:
        column = self._columns[heading]
        if isinstance(column, InputError):
            raise column
        return column


class LabelledVoteTable(ByLabel[Any], VoteTable):
    """The VoteTable of a file with names: also a mapping from name or district to votes."""


class LengthList(Prepared, Listed[int | Fraction]):
    """The sticks in a file, for ``cut``, ``cut_at`` and ``cut_length``: a length for each stick.

    Attributes:
        notes: What the reader assumed or left out, and what it doubts.
    """

    notes: tuple[str, ...]
    _inner: Stock

    @property
    def _labels(self) -> Labels:
        return Labels(self._inner.weights.values.size)

    @cached_property
    def _items(self) -> list[int | Fraction]:
        return self._inner.weights.exact()

    @cached_property
    def names(self) -> Sequence[Hashable] | None:
        """The sticks' names, which may repeat, or None if the file has none."""
        return self._inner.weights.labels.public_names()

    @property
    def unit(self) -> str | None:
        """The unit of all the lengths, or None if the file names none."""
        return self._inner.unit


class ValuationTable(Prepared, ByLabel[list[int | Fraction]]):
    """The valuations in a file, for ``cake.divide``: a mapping from each person to their values.

    Attributes:
        notes: What the reader assumed or left out, and what it doubts.
    """

    notes: tuple[str, ...]
    _inner: dict[str, Weights]

    @property
    def _labels(self) -> Labels:
        return Labels.named(tuple(self._inner))

    @cached_property
    def _items(self) -> list[list[int | Fraction]]:
        return [row.exact() for row in self._inner.values()]

    @property
    def stretches(self) -> Sequence[Hashable]:
        """The headings of the cake's stretches, in order."""
        return tuple(next(iter(self._inner.values())).labels.keys)


def vote_table(entries: Entries) -> VoteTable:
    """The entries as one list, or by district if they have districts."""
    weights = entries.weights = entries.weights._replace(keeps_others=entries.keeps_others())
    if not entries.districts:
        kind = VoteTable if weights.names is None else LabelledVoteTable
        return _made(kind, weights, entries.notes, _entries=entries)
    from evencut.elections.votes import from_entries

    votes = from_entries(entries.districts, list(weights.labels.keys), weights, entries.parties)
    inner = votes._replace(whole=weights.whole, keeps_others=weights.keeps_others)
    return _made(LabelledVoteTable, inner, entries.notes, _entries=entries)


def entries_of(votes: VoteTable) -> Entries:
    """What a table of votes was made from, which has the file's other columns too."""
    return votes._entries


def length_list(stock: Stock) -> LengthList:
    """The sticks, whose notes a plan need not repeat."""
    return _made(LengthList, stock._replace(notes=()), stock.notes)


def valuation_table(people: People) -> ValuationTable:
    """Each person's values."""
    return _made(ValuationTable, people.rows, people.notes)


def _made(kind: type[_Made], inner: object, notes: Sequence[str], **more: object) -> _Made:
    result = kind()
    result.__dict__.update(_inner=inner, notes=tuple(dict.fromkeys(notes)), **more)
    return result
