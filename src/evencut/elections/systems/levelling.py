"""Levelling seats, which bring each party up to its share of the whole house."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from evencut.elections.systems.placing import Placing, place
from evencut.engine.divisors import Divisors, Linear
from evencut.errors import InputError
from evencut.inputs.weights import Counts
from evencut.seats.methods import Method
from evencut.seats.stages.block import Mask
from evencut.seats.stages.cells import Cells
from evencut.seats.stages.count import Count

_FEWEST_TO_RETURN = 3  # a district with fewer fixed seats returns none


class Levelled(NamedTuple):
    """What levelling did in each draw."""

    returned: Counts  # for each cell: the seats that it received, less those that it returned
    added: Counts  # for each cell
    lacking: Counts  # for each party, the seats that it is due and could not be given


def placing_method(method: Method) -> Method:
    """The method with its first divisor in step with the others, as 1 is with 3, 5, 7."""
    divisors = method.divisors
    if not isinstance(divisors, Linear) or not divisors.at(0) or divisors.at(1) <= 1:
        raise InputError(
            f"needs divisors that start above zero and rise in equal steps, unlike {method.name}",
            "choose a method such as sainte-lague or dhondt",
            option="method",
        )
    return method._replace(divisors=Linear(1, divisors.at(1) - 1))


def _divisors(method: Method) -> Divisors:
    assert method.divisors
    return method.divisors


class Leveller(NamedTuple):
    """The rules for levelling. ``room`` has each district's levelling seats, if it has its own."""

    cells: Cells
    house: int
    fixed: Counts
    room: Counts | None
    returns_excess: bool

    def level(
        self, count: Count, held: Counts, passed: Mask | None, won: Counts | None
    ) -> Levelled:
        """Level the seats that the districts gave. Only parties that have ``passed`` gain."""
        cells, parties = self.cells, self.cells.by_party
        votes = count.votes.sums(parties).only(passed)
        kept = self._kept(held, votes.values > 0, won)
        # Sharing again without each party that holds more than its share gives the same seats.
        national = cells.totals.stage("party totals", cells.totals.by_district)
        least = parties.sums(kept)
        shares = count.fill(national, votes, np.array([self.house]), least)
        settled = self._after_returns(count, held, kept, shares) if self.returns_excess else held
        due = shares - (least if settled is kept else parties.sums(settled))
        method, returned = placing_method(count.method), settled - held
        if self.room is None:
            stage = cells.stage("levelling", parties)
            added = count.fill(stage, count.votes, shares, settled, method=method) - settled
            return Levelled(returned, added, np.zeros_like(due))
        room = np.tile(self.room, (len(held), 1))
        if self.returns_excess:
            room -= cells.by_district.sums(returned)
        placing = Placing("levelling", cells, _divisors(method), self.fixed)
        added = place(placing, count, settled, room, due)
        return Levelled(returned, added, due - parties.sums(added))

    def _kept(self, held: Counts, takes_part: Mask, won: Counts | None) -> Counts:
        """The seats that stay with their party whatever its share."""
        if not self.returns_excess:
            return held
        is_large = self.cells.by_district.spread(self.fixed >= _FEWEST_TO_RETURN)
        may_go = is_large & self.cells.by_party.spread(takes_part)
        return np.where(may_go, 0 if won is None else np.minimum(won, held), held)

    def _after_returns(self, count: Count, held: Counts, kept: Counts, shares: Counts) -> Counts:
        """A party returns its cheapest seats, and each goes to another party in its district."""
        cells, totals = self.cells, self.cells.by_party.sums(held)
        if (totals <= shares).all():
            return held
        stage, staying = cells.stage("excess", cells.by_party), np.minimum(totals, shares)
        low = np.where(cells.by_party.spread(totals > shares), kept, held)
        left = count.fill(stage, count.votes, staying, low, held)
        placing = Placing("returned", cells, _divisors(count.method))
        room = cells.by_district.sums(held - left)
        return left + place(placing, count, left, room, shares - staying)
