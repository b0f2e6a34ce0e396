"""The cells of an election, and the stages in which they compete."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evencut.inputs.weights import Counts
from evencut.seats.stages.block import GridSide, Membership
from evencut.seats.stages.ties import Cell
from evencut.seats.ties import TieBreak


class Stage(NamedTuple):
    """Entries that compete within groups, each of which has seats of its own."""

    kind: str  # as in ElectionTie
    groups: Membership
    name: Callable[[int], Cell]
    rank: Counts  # among equal claims the lowest wins, unless the most votes do
    entry_of: Counts | None = None  # for each cell, where the entries are alliances


class Cells:
    """A cell for each party in each district, row by row. One list has no ``districts``.

    ``entries`` has the cells of each district's parties in input order, if that is another order.
    """

    def __init__(
        self,
        districts: Sequence[Hashable] | None,
        parties: Sequence[Hashable],
        tie_break: TieBreak,
        entries: Counts | None = None,
    ) -> None:
        self.districts, self.parties, self.tie_break = districts, parties, tie_break
        self.shape = (1 if districts is None else len(districts), len(parties))
        self.size = self.shape[0] * self.shape[1]
        self._entries = np.arange(self.size) if entries is None else entries
        self.by_district, self.by_party = GridSide(self.shape, 0), GridSide(self.shape, 1)

    def name(self, cell: int) -> Cell:
        """A cell's district and party."""
        district, party = divmod(cell, len(self.parties))
        return None if self.districts is None else self.districts[district], self.parties[party]

    @cached_property
    def rank(self) -> Counts:
        """Input order, or the order of the lots that each district would draw by itself."""
        rank, entries, rule = np.zeros(self.size, np.int64), self._entries, self.tie_break
        rank[entries] = np.arange(entries.size)
        if rule.seed is None:
            return rank
        rules = [rule] if self.districts is None else rule.for_each_of(len(self.districts))
        standing = Membership(self.by_district.group_of[entries], len(rules))
        for district, own in enumerate(rules):
            cells = entries[standing.members(district)]
            rank[cells] = -own.priorities(cells, np.arange(cells.size))
        return rank

    def stage(self, kind: str, groups: Membership) -> Stage:
        """A stage in which the cells themselves compete."""
        return Stage(kind, groups, self.name, self.rank)

    @cached_property
    def totals(self) -> Cells:
        """The parties as one list."""
        return Cells(None, self.parties, self.tie_break)
