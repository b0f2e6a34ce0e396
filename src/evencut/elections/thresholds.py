"""Which votes an election's two thresholds look at: a party's in all, and in one district."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from evencut.elections.votes import Votes
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Weights
from evencut.seats.rules import Rules
from evencut.seats.thresholds import Threshold, passing


def thresholds_by_district(votes: Votes, blank: list[Exact], rules: Rules) -> list[list[Threshold]]:
    """Each district's thresholds, the national one first. Blank ballots count in both totals."""
    found: list[list[Threshold]] = [[] for _ in votes.districts]
    if rules.threshold is None and rules.district_threshold is None:
        return found
    totals, is_fixed = _bases(votes, blank), votes.whole is not None
    national, whole = votes.by_party().values, sum(totals)
    for own, total, entries in zip(found, totals, votes.entries_by_district(), strict=True):
        parties = votes.party_of[entries]
        if rules.threshold is not None:
            shares = rules.threshold.take(parties)
            own.append(Threshold(Weights(national[parties]), whole, shares, 0, is_fixed))
        if rules.district_threshold is not None:
            shares = rules.district_threshold.take(parties)
            own.append(Threshold(Weights(votes.values[entries]), total, shares, 0, is_fixed))
    return found


def _bases(votes: Votes, blank: list[Exact]) -> list[Exact]:
    """What a threshold is a share of in each district. Percentages meet it as they are written."""
    if votes.whole is not None:
        return [votes.whole] * len(votes.districts)
    return [cast + more for cast, more in zip(votes.by_district(), blank, strict=True)]


def passed_anywhere(votes: Votes, blank: list[Exact], rules: Rules) -> NDArray[np.bool_]:
    """Which parties pass nationally, or in at least one district."""
    passed = np.full(len(votes.parties), rules.threshold is rules.district_threshold is None)
    if rules.threshold is not None:
        whole = sum(_bases(votes, blank))
        passed |= passing([Threshold(votes.by_party(), whole, rules.threshold)])
    if rules.district_threshold is not None:
        local = thresholds_by_district(votes, blank, rules._replace(threshold=None))
        for (threshold,), entries in zip(local, votes.entries_by_district(), strict=True):
            # Where nobody voted, every share of nothing would pass.
            if threshold.total:
                passed[votes.party_of[entries[passing([threshold])]]] = True
    return passed


def counted_blank(blank: list[Exact], rules: Rules) -> Exact:
    """The blank ballots that count toward some threshold."""
    return 0 if rules.threshold is rules.district_threshold is None else sum(blank)
