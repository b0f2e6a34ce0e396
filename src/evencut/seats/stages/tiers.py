"""Seats for the alliances, then within each alliance, then within each sub-alliance."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from evencut.engine.problem import Bound
from evencut.inputs.numbers import MAX_COUNT
from evencut.inputs.weights import Counts
from evencut.seats.stages.alliances import Alliances
from evencut.seats.stages.block import Membership, VoteBlock
from evencut.seats.stages.cells import Stage
from evencut.seats.stages.count import Count
from evencut.seats.stages.ties import Cell


class Tier(NamedTuple):
    """A stage, and which of its entries each cell is part of."""

    stage: Stage
    cells: Membership


def tiers_of(alliances: Alliances, lists: Stage) -> list[Tier]:
    """The stages that take the place of one in which the lists compete alone."""
    outer = _blocs(lists.groups, alliances.outer)
    inner = _blocs(outer, alliances.inner)
    single = Membership(np.arange(len(alliances.outer)), len(alliances.outer))
    steps = [
        (lists.kind, lists.groups, outer, alliances.outer, "alliance"),
        ("alliance", outer, inner, alliances.inner, "sub-alliance"),
        ("suballiance", inner, single, alliances.inner, ""),
    ]
    return [_tier(lists, *step) for step in steps[: 2 if inner.size == single.size else 3]]


def _blocs(within: Membership, names: Sequence[Hashable]) -> Membership:
    """The cells with one name in one group form a bloc, and each other cell one of its own."""
    numbers: dict[object, int] = {}
    keys = (
        cell if name is None else (group, name)
        for cell, (group, name) in enumerate(zip(within.group_of.tolist(), names, strict=True))
    )
    bloc_of = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)
    return Membership(bloc_of, len(numbers))


def _tier(
    lists: Stage,
    kind: str,
    groups: Membership,
    blocs: Membership,
    names: Sequence[Hashable],
    noun: str,
) -> Tier:
    firsts = blocs.firsts

    def name(bloc: int) -> Cell:
        district, party = lists.name(firsts.item(bloc))
        is_alone = blocs.members(bloc).size == 1
        return district, party if is_alone else f"the {noun} {names[firsts[bloc]]}"

    own = Membership(groups.group_of[firsts], groups.size)
    return Tier(Stage(kind, own, name, lists.rank[firsts], blocs.group_of), blocs)


def fill_tiers(
    count: Count, tiers: Sequence[Tier], votes: VoteBlock, seats: Counts, low: Bound, high: Bound
) -> Counts:
    """Each list's seats. A list that takes no part keeps its minimum, outside its alliance."""
    takes_part = votes.values > 0
    apart, least = np.where(takes_part, 0, low), np.where(takes_part, low, 0)
    seats = seats - tiers[0].stage.groups.sums(tiers[0].cells.sums(apart))
    most = None
    if np.any(high != MAX_COUNT):
        most = np.where(takes_part, np.minimum(high, max(seats.max(), least.max())), 0)
    for stage, cells in tiers:
        lows = cells.sums(least) if least.any() else 0
        highs = MAX_COUNT if most is None else cells.sums(most)
        seats = count.fill(stage, votes.sums(cells), seats, lows, highs)
    filled: Counts = seats + apart
    return filled
