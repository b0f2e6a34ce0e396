"""The lists that stand in an election, and the groups in which they compete."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.elections.votes import Votes
from evencut.inputs.weights import Counts
from evencut.seats.alliances import Alliances
from evencut.seats.groups import GridSide, Membership
from evencut.seats.ties import Cell, TieBreak, draw_lots


class Cells:
    """A cell for each party in each district where it stood, in input order.

    One list has no ``districts``. ``places`` has each cell's position in the matrix of districts
    by parties, row by row, and is None if the cells fill that matrix in order.
    """

    def __init__(
        self,
        parties: Sequence[Hashable],
        districts: Sequence[Hashable] | None = None,
        places: Counts | None = None,
    ) -> None:
        self.parties, self.districts, self._places = parties, districts, places
        self.shape = (1 if districts is None else len(districts), len(parties))
        self.size = math.prod(self.shape) if places is None else places.size
        self.by_district: Membership = GridSide(self.shape, 0)
        self.by_party: Membership = GridSide(self.shape, 1)
        if places is not None:
            self.by_district, self.by_party = map(
                Membership, np.divmod(places, len(parties)), self.shape
            )

    @classmethod
    def of(cls, votes: Votes) -> Cells:
        """The cells of these votes. A district or a party without any gets an empty one, last."""
        districts, parties = len(votes.districts), len(votes.parties)
        places = votes.cells()
        if places.size == districts * parties and (places[1:] > places[:-1]).all():
            return cls(votes.parties, votes.districts)
        lists = np.bincount(votes.district_of, minlength=districts)
        stood = np.bincount(votes.party_of, minlength=parties)
        if np.count_nonzero(lists) + np.count_nonzero(stood) < districts + parties:
            empty = np.flatnonzero(lists == 0) * parties, np.flatnonzero(stood == 0)
            places = np.concatenate((places, *empty))
        return cls(votes.parties, votes.districts, places)

    @cached_property
    def totals(self) -> Cells:
        """The parties as one list."""
        return Cells(self.parties)

    def name(self, cell: int) -> Cell:
        """A cell's district and party."""
        party = self.parties[self.by_party.group_of.item(cell)]
        if self.districts is None:
            return None, party
        return self.districts[self.by_district.group_of.item(cell)], party

    def padded(self, votes: NDArray[Any]) -> NDArray[Any]:
        """The votes of the entries, with none for the empty cells."""
        if votes.size == self.size:
            return votes
        return np.append(votes, np.zeros(self.size - votes.size, votes.dtype))

    def to_matrix(self, values: NDArray[Any], elsewhere: float = 0) -> NDArray[Any]:
        """A value for each cell as districts by parties, along the last axis."""
        shape = (*values.shape[:-1], *self.shape)
        if self._places is None:
            return values.reshape(shape)
        matrix = np.zeros(shape, values.dtype)
        if elsewhere:
            matrix[...] = elsewhere
        matrix[..., self.by_district.group_of, self.by_party.group_of] = values
        return matrix

    def from_matrix(self, values: NDArray[Any]) -> NDArray[Any]:
        """Each cell's value, where the last axis has the matrix row by row."""
        return values if self._places is None else values.take(self._places, axis=-1)

    def lots(self, rule: TieBreak, draws: Counts) -> Counts:
        """Each cell's lot in some draws. A district draws its own, as if it were one list."""
        assert rule.seed is not None
        starts = draws[:, None] * len(self.parties)
        if self.districts is None:
            return draw_lots(rule.seed, starts + np.arange(self.size))
        seeds = self.by_district.spread(rule.seeds_for(len(self.districts)))
        return draw_lots(seeds, starts + self.by_district.positions())


class Competition(NamedTuple):
    """Entries that compete within groups, each of which has seats of its own.

    The entries are the cells, or else ``blocs`` of cells, which are called by their ``names``.
    """

    kind: str  # as in ElectionTie
    cells: Cells
    groups: Membership
    blocs: Membership | None = None
    names: Sequence[Hashable] = ()  # of each cell's bloc

    def name(self, entry: int) -> Cell:
        """An entry's district, and its party or its bloc."""
        first, *others = self.cells_in([entry]).tolist()
        district, party = self.cells.name(first)
        noun = "sub-alliance" if self.kind == "alliance" else "alliance"
        return district, f"the {noun} {self.names[first]}" if others else party

    def cells_in(self, entries: Sequence[int]) -> Counts:
        """The cells that make up some entries."""
        if self.blocs is None:
            return np.array(entries, np.int64)
        return np.concatenate(list(map(self.blocs.members, entries)))

    def lots(self, rule: TieBreak, draws: Counts) -> Counts:
        """Each entry's lot in some draws. A bloc has that of its first cell."""
        lots = self.cells.lots(rule, draws)
        return lots if self.blocs is None else lots[:, self.blocs.firsts]


def allied_competitions(lists: Competition, alliances: Alliances) -> list[Competition]:
    """Among the alliances, then within each alliance, then within each sub-alliance."""
    outer = _blocs(lists.groups, alliances.outer)
    inner = _blocs(outer, alliances.inner)
    single = Membership(np.arange(lists.cells.size), lists.cells.size)
    tiers = [
        (lists.kind, lists.groups, outer, alliances.outer),
        ("alliance", outer, inner, alliances.inner),
    ]
    if inner.size < single.size:
        tiers.append(("suballiance", inner, single, []))
    return [
        Competition(
            kind, lists.cells, Membership(over.group_of[blocs.firsts], over.size), blocs, names
        )
        for kind, over, blocs, names in tiers
    ]


def _blocs(within: Membership, names: Sequence[Hashable]) -> Membership:
    """The cells with one name in one group form a bloc, and each other cell one of its own."""
    numbers: dict[object, int] = {}
    keys = (
        cell if name is None else (group, name)
        for cell, (group, name) in enumerate(zip(within.group_of.tolist(), names, strict=True))
    )
    bloc_of = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)
    return Membership(bloc_of, len(numbers))
