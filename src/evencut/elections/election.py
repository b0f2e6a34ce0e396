"""What the results of whole elections share."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

from numpy.typing import DTypeLike, NDArray

from evencut.elections.votes import Votes
from evencut.inputs.labels import Labels, positions
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Counts
from evencut.result import ByLabel, as_array, frozen, report
from evencut.seats.rules import Rules
from evencut.seats.stages.ties import ElectionTie
from evencut.typing import Colors, FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Ballot(NamedTuple):
    """What an election was decided from."""

    votes: Votes
    blank: Exact  # the blank ballots that counted toward a threshold


class Election(ByLabel[dict[Hashable, int]]):
    """The seats of a whole election, by district and party.

    It is a mapping from each district to its parties' seats, as in ``result["North"]["A"]``, and
    ``numpy.asarray(result)`` is ``seats``.

    Attributes:
        districts: The districts' names, in input order.
        parties: The parties' names, in input order.
        seats: A read-only int64 array with a row for each district and a column for each party.
        district_seats: The seats of each district.
        party_seats: The seats of each party.
        method: The method's name.
        ties: Every tie that decided a seat.
        seed: The seed of the lots under ``ties="random"``, and otherwise None.
        notes: What a reader of this result should be told.
        system: The name of the electoral system that was asked for, or None.
        breakdown: How the seats came, as arrays in the shape of ``seats``: the columns that the
            CSV has after ``seats``, such as ``"won"`` or ``"levelling"``.
        stranded: How many seats stay empty because the system's procedure finds them no holder.
    """

    districts: tuple[Hashable, ...]
    parties: tuple[Hashable, ...]
    seats: Counts
    district_seats: Counts
    party_seats: Counts
    method: str
    ties: tuple[ElectionTie, ...]
    seed: int | None
    notes: tuple[str, ...]
    system: str | None = None
    breakdown: Mapping[str, Counts] = MappingProxyType({})
    stranded: int = 0
    _ballot: Ballot

    def __init__(
        self,
        ballot: Ballot,
        rules: Rules,
        seats: Counts,
        ties: tuple[ElectionTie, ...],
        notes: tuple[str, ...],
    ) -> None:
        self.__dict__.update(
            _ballot=ballot,
            districts=ballot.votes.districts,
            parties=ballot.votes.parties,
            seats=frozen(seats),
            district_seats=frozen(seats.sum(axis=1)),
            party_seats=frozen(seats.sum(axis=0)),
            method=rules.method.name,
            ties=ties,
            seed=rules.tie_break.seed,
            notes=notes,
        )

    @cached_property
    def _entries(self) -> list[Counts]:
        return self._ballot.votes.entries_by_district()

    @property
    def _labels(self) -> Labels:
        return Labels.named(self.districts)

    @property
    def _items(self) -> list[dict[Hashable, int]]:
        return list(self.to_dict().values())

    def __getitem__(self, key: Hashable) -> dict[Hashable, int]:
        return self._seats_in(position_of(self, key))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return as_array(self.seats, dtype, copy)

    def _seats_in(self, district: int) -> dict[Hashable, int]:
        stood = self._ballot.votes.party_of[self._entries[district]].tolist()
        return {self.parties[j]: self.seats.item(district, j) for j in stood}

    def totals(self) -> dict[Hashable, int]:
        """Each party's seats in all districts together."""
        return dict(zip(self.parties, self.party_seats.tolist(), strict=True))

    def to_dict(self) -> dict[Hashable, dict[Hashable, int]]:
        """The seats by district and then by party, for every party that stood there."""
        return {district: self._seats_in(i) for i, district in enumerate(self.districts)}

    def plot(self, path: FilePath | None = None, *, colors: Colors | None = None) -> Figure:
        """Draw the whole house above each party's share of the votes and of the seats.

        Args:
            path: A .svg, .png or .pdf file to save the picture in.
            colors: The parties' colours, by label or one for each party.

        Returns:
            The Matplotlib figure.

        Raises:
            InputError: There are over 10,000 seats, or the path or a colour cannot be used.
            MissingExtraError: Matplotlib is not installed.
        """
        figure: Figure = report(self, colors=colors).plot(path)
        return figure


def position_of(election: Election, district: Hashable) -> int:
    """A district's row."""
    if district in election.districts:
        return election.districts.index(district)
    return positions([district], election._labels, "district")[0][0]


def ballot_of(election: Election) -> Ballot:
    """What an election was decided from."""
    return election._ballot
