"""What the results of whole elections share."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from evencut.elections.votes import Votes
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Counts
from evencut.result import Result, frozen
from evencut.seats.entries import unknown_name
from evencut.seats.ties import Tie
from evencut.text import listing, plural

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from evencut.typing import FilePath

Cell = tuple[Hashable, Hashable]


class ElectionTie(NamedTuple):
    """Equal claims to seats. An entry is a (district, party), with None for all districts."""

    kind: str  # "district", "party totals", "strongest list" or "matrix"
    entries: tuple[Cell, ...]
    seats: int

    def __str__(self) -> str:
        district, parties = self.entries[0][0], listing([party for _, party in self.entries])
        seats = plural(self.seats, "seat")
        if self.kind == "district":
            return f"in district {listing([district])}, {parties} tie for {seats}"
        if self.kind == "party totals":
            return f"in the party totals, {parties} tie for {seats}"
        if self.kind == "strongest list":
            return f"in district {listing([district])}, {parties} tie for the strongest list's seat"
        cells = listing([f"{party} in {where}" for where, party in self.entries])
        return f"{cells} tie for {seats}, with the same totals either way"


def name_tie(kind: str, tie: Tie, district: Hashable, parties: Any) -> ElectionTie:
    """A tie within one list of parties."""
    return ElectionTie(kind, tuple((district, parties[i]) for i in tie.entries), tie.seats)


class Election(Result):
    """``seats`` has a row for each of ``districts`` and a column for each of ``parties``."""

    districts: tuple[Hashable, ...]
    parties: tuple[Hashable, ...]
    seats: Counts
    district_seats: Counts
    party_seats: Counts
    method: str
    ties: tuple[ElectionTie, ...]
    seed: int | None
    notes: tuple[str, ...]
    _votes: Votes
    _blank: Exact  # the blank ballots that counted toward a threshold

    def __init__(self, votes: Votes, seats: Counts, **fields: object) -> None:
        self.__dict__.update(
            fields,
            _votes=votes,
            districts=votes.districts,
            parties=votes.parties,
            seats=frozen(seats),
            district_seats=frozen(seats.sum(axis=1)),
            party_seats=frozen(seats.sum(axis=0)),
        )

    @property
    def _entry_seats(self) -> Counts:
        """The seats of each entry, in input order."""
        seats: Counts = self.seats[self._votes.district_of, self._votes.party_of]
        return seats

    def _position(self, district: Hashable) -> int:
        if district not in self.districts:
            raise unknown_name(district, self.districts, "district")
        return self.districts.index(district)

    def totals(self) -> dict[Hashable, int]:
        """Each party's seats in all districts together."""
        return dict(zip(self.parties, self.party_seats.tolist(), strict=True))

    def to_dict(self) -> dict[Hashable, dict[Hashable, int]]:
        """The seats by district and then by party, for every party that stood there."""
        nested: dict[Hashable, dict[Hashable, int]] = {district: {} for district in self.districts}
        columns = self._votes.district_of, self._votes.party_of, self._entry_seats
        for i, j, seats in np.transpose(columns).tolist():
            nested[self.districts[i]][self.parties[j]] = seats
        return nested

    def plot(
        self, path: FilePath | None = None, *, colors: Mapping[Any, str] | None = None
    ) -> Figure:
        """Draw the whole house above the vote and seat shares, and save it if given a path."""
        from evencut.reports.plots.seats import plot_seats

        title = f"{self.method} in {plural(len(self.districts), 'district')}"
        return plot_seats(self._votes.by_party(), self.party_seats, title, path, colors)
