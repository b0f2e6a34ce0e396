"""A whole election's two thresholds: a share of all votes, and a share in a district."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.elections.votes import Votes
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Counts, Weights
from evencut.seats.entries import for_each, is_single
from evencut.seats.thresholds import Hurdle, passing, read_shares


class _Threshold(NamedTuple):
    shares: list[Fraction]  # by party
    closed: NDArray[np.bool_]  # parties that have only the other threshold, so must pass that

    def hurdle(self, votes: NDArray[np.generic], total: Exact, parties: Counts) -> Hurdle:
        closed = self.closed[parties]
        pairs = zip(parties.tolist(), closed.tolist(), strict=True)
        shares = [Fraction(1) if shut else self.shares[party] for party, shut in pairs]
        return Hurdle(Weights(np.where(closed, 0, votes)), total, shares)


class Quorum:
    """Who takes part. Blank ballots count toward both bases, and passing either is enough."""

    def __init__(
        self, votes: Votes, blank: list[Exact], national: object, local: object, exempt: object
    ) -> None:
        self._votes, self._totals = votes, votes.by_party()
        self._bases = [cast + more for cast, more in zip(votes.by_district(), blank, strict=True)]
        self._base = sum(self._bases)
        given = {"threshold": national, "district_threshold": local}
        shares = [read_shares(self._totals, each, exempt, what) for what, each in given.items()]
        has = [self._has_one(each, what) for what, each in given.items()]
        self._national, self._local = (
            None if each is None else self._threshold(each, other & ~own)
            for each, own, other in zip(shares, has, has[::-1], strict=True)
        )

    def _has_one(self, given: object, what: str) -> NDArray[np.bool_]:
        if is_single(given):
            return np.full(len(self._votes.parties), given is not None)
        return np.array([share is not None for share in for_each(given, self._totals, what)])

    @staticmethod
    def _threshold(shares: Fraction | list[Fraction], closed: NDArray[np.bool_]) -> _Threshold:
        return _Threshold(
            [shares] * len(closed) if isinstance(shares, Fraction) else shares, closed
        )

    def hurdles(self, district: int, entries: Counts) -> list[Hurdle]:
        """The hurdles of one district's entries."""
        parties, hurdles = self._votes.party_of[entries], []
        if self._national:
            hurdles.append(self._national.hurdle(self._totals.values[parties], self._base, parties))
        if self._local:
            votes = self._votes.values[entries]
            hurdles.append(self._local.hurdle(votes, self._bases[district], parties))
        return hurdles

    def passed_anywhere(self) -> NDArray[np.bool_]:
        """Which parties pass nationally, or in at least one district."""
        size = len(self._votes.parties)
        passed = np.full(size, not (self._national or self._local))
        if self._national:
            passed |= passing(
                [self._national.hurdle(self._totals.values, self._base, np.arange(size))]
            )
        if self._local:
            for district, entries in enumerate(self._votes.entries_by_district()):
                # Where nobody voted, every share of nothing would pass.
                if self._bases[district]:
                    clear = passing(self.hurdles(district, entries)[-1:])
                    passed[self._votes.party_of[entries[clear]]] = True
        return passed
