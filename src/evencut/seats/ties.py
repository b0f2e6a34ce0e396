"""Ties that decide a seat, and the rules that break them."""

from __future__ import annotations

import os
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError, TieError
from evencut.inputs.numbers import to_whole
from evencut.inputs.weights import Counts, Weights
from evencut.reports.table import Table
from evencut.result import Result
from evencut.text import listing, plural, quote

RULES = ("first", "largest", "random", "error")

_STRETCH = 2**16


class Tie(Result):
    """``entries`` (their positions) have equal claims to the last ``seats`` seats."""

    seats: int
    _tied: Any  # a mask, since millions may tie; it may be a Dask array
    _size: int

    def __init__(self, tied: Any, seats: int, size: int | None = None) -> None:
        size = int(np.count_nonzero(tied)) if size is None else size
        self.__dict__.update(_tied=tied, seats=seats, _size=size)

    @cached_property
    def entries(self) -> tuple[int, ...]:
        """The positions of the tied entries."""
        return tuple(np.asarray(np.flatnonzero(self._tied)).tolist())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tie) and (self.entries, self.seats) == (other.entries, other.seats)

    def __hash__(self) -> int:
        return hash((self.entries, self.seats))

    def _table(self) -> Table:
        return Table([describe_tie(self, None)], (), (), "")


class TieRule(NamedTuple):
    """How to break a tie. ``seed`` is set exactly when the rule is ``random``."""

    name: str
    seed: int | None = None


def read_rule(ties: object, seed: object) -> TieRule:
    """Check the rule, and draw a seed if it needs one."""
    if not isinstance(ties, str) or ties not in RULES:
        raise InputError(f"ties is {quote(ties)}: give first, largest, random or error")
    number = None if seed is None else to_whole(seed, "seed")
    if ties != "random":
        return TieRule(ties)
    return TieRule(ties, int.from_bytes(os.urandom(4), "big") if number is None else number)


def describe_tie(tie: Tie, names: Any) -> str:
    """Who ties for how many seats, as a clause."""
    size, seats = tie._size, plural(tie.seats, "seat")
    if size > 1000:
        return f"{size:,} entries tie for {seats}"
    if names is None:
        return f"the entries at positions {listing(tie.entries)} tie for {seats}"
    return f"{listing([names[i] for i in tie.entries])} tie for {seats}"


def refuse_tie(tie: Tie, names: Any) -> TieError:
    """The error of the rule ``error``."""
    return TieError(f"{describe_tie(tie, names)}: choose the tie rule first, largest or random")


def break_tie(counts: Counts, tie: Tie, weights: Weights, rule: TieRule) -> None:
    """Take a seat back from each loser; ``counts`` comes with one for every tied entry."""
    if rule.name == "error":
        raise refuse_tie(tie, weights.names)
    if rule.name == "first":
        keep_first(counts, tie._tied, tie.seats)
        return
    entries = np.flatnonzero(tie._tied)
    claims = weights.values[entries] if rule.seed is None else lots(rule.seed, entries)
    bar = np.partition(claims, -tie.seats)[-tie.seats]
    wins = (claims >= bar).astype(np.int64)
    keep_first(wins, claims == bar, tie.seats - int((claims > bar).sum()))
    counts[entries] += wins - 1


def keep_first(counts: Counts, tied: NDArray[np.bool_], seats: int) -> None:
    """Take 1 from the count of each tied entry after the first ``seats`` of them."""
    # Going by stretches lists no more than a few positions, however many entries tie.
    for start in range(0, tied.size, _STRETCH):
        part, marks = counts[start : start + _STRETCH], tied[start : start + _STRETCH]
        found = np.count_nonzero(marks)
        if found and seats <= 0:
            part -= marks
        elif found > max(seats, 0):
            part[np.flatnonzero(marks)[seats:]] -= 1
        seats -= int(found)


def lots(seed: int, places: NDArray[Any]) -> Counts:
    """A positive random number for each position, by SplitMix64.

    A lot depends on the seed and the position alone, so it falls the same way in every version
    of NumPy and however the data is partitioned.
    """
    start = _mix(np.array([seed], np.uint64))
    steps = (places.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    return (_mix(start + steps) >> np.uint64(2)).astype(np.int64) + 1


def _mix(state: NDArray[np.uint64]) -> NDArray[np.uint64]:
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        state = (state ^ (state >> np.uint64(shift))) * np.uint64(factor)
    return state ^ (state >> np.uint64(31))
