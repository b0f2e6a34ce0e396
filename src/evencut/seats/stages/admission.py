"""Who passes the thresholds, in every draw."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from evencut.engine.problem import Bound
from evencut.inputs.numbers import Exact, nearest_float
from evencut.seats.rules import Rules
from evencut.seats.stages.block import Mask, Membership, VoteBlock
from evencut.seats.stages.cells import Cells
from evencut.seats.stages.count import Count
from evencut.seats.thresholds import distinct_shares


class Base(NamedTuple):
    """What each district adds to its votes, for the total of which a threshold is a share."""

    more: Sequence[Exact]
    is_fixed: bool = False  # whether that is the whole total, as for percentages

    @classmethod
    def of(cls, blank: Sequence[Exact], whole: Exact | None) -> Base:
        """Blank ballots count, but percentages meet a threshold as they are written."""
        return cls(blank) if whole is None else cls([whole] * len(blank), True)


class Admission(NamedTuple):
    """Who reaches each of the two thresholds; None where there is no such threshold."""

    national: Mask | None  # for each party
    local: Mask | None  # for each cell

    def either(self, cells: Cells) -> Mask | None:
        """The cells that reach one of them."""
        if self.national is None:
            return self.local
        passed = cells.by_party.spread(self.national)
        return passed if self.local is None else passed | self.local


def admit(count: Count, cells: Cells, rules: Rules, base: Base, spared: Mask | None) -> Admission:
    """Apply both thresholds. Parties that are ``spared`` need neither."""
    national = local = None
    votes, parties = count.votes, len(cells.parties)
    if rules.threshold is not None or rules.blank.entries is not None:
        totals = votes if cells.districts is None else votes.sums(cells.by_party)
        shares = distinct_shares(rules.threshold, parties, rules.blank.entries)
        whole = base._replace(more=[sum(base.more)])
        national = reaching(count, totals, cells.totals.by_district, shares, whole)
        if spared is not None:
            national |= spared
    if rules.district_threshold is not None:
        distinct, which = distinct_shares(rules.district_threshold, parties, None)
        which = cells.by_party.spread(np.broadcast_to(which, parties))
        local = reaching(count, votes, cells.by_district, (distinct, which), base)
        if spared is not None:
            local |= cells.by_party.spread(spared)
    return Admission(national, local)


def reaching(
    count: Count,
    votes: VoteBlock,
    groups: Membership,
    shares: tuple[list[Fraction], Bound],
    base: Base,
    *,
    strictly: bool = False,
) -> Mask:
    """Which entries have their share of their group. ``shares`` is from ``distinct_shares``."""
    distinct, which = shares[0], np.broadcast_to(shares[1], groups.group_of.shape)
    totals, more = votes.sums(groups), [extra * count.scale for extra in base.more]
    rough = np.array(list(map(nearest_float, more))) + (0 if base.is_fixed else totals.floats())
    with np.errstate(all="ignore"):
        needed = groups.spread(rough) * np.array(list(map(float, distinct)))[which]
        gap = votes.floats() - needed
        is_sure = np.abs(gap) > needed * count.slack
    is_open = np.array([not share for share in distinct])[which]
    passed: Mask = (gap > 0) | is_open
    for draw, entry in np.argwhere(~(is_sure | is_open) & (votes.values > 0)).tolist():
        group = groups.group_of.item(entry)
        total = more[group] + (0 if base.is_fixed else totals.at(draw, group))
        top, bottom = distinct[which[entry]].as_integer_ratio()
        lead = votes.at(draw, entry) * bottom - total * top
        passed[draw, entry] = lead > 0 if strictly else lead >= 0
    return passed
