"""Ties that decide a seat, and the one place where they are broken."""

from __future__ import annotations

import os
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from evencut.errors import TieError, bad_value
from evencut.inputs.numbers import to_whole
from evencut.inputs.weights import Counts
from evencut.messages import Option
from evencut.result import Result
from evencut.text import listing, plural
from evencut.typing import TieRule

TIE_RULES: tuple[TieRule, ...] = get_args(TieRule)

_STRETCH = 2**16


class Tie(Result):
    """Several entries with equal claims to fewer seats.

    Attributes:
        entries: The positions of the tied entries.
        seats: How many seats they tie for.
    """

    seats: int
    _tied: Any  # a mask, since millions may tie; it may be a Dask array
    _size: int

    def __init__(self, tied: NDArray[np.bool_], seats: int, size: int | None = None) -> None:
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


def is_tied(tie: Tie | None, position: int) -> bool:
    """Whether an entry is in the tie, without listing the millions that may be."""
    return tie is not None and bool(tie._tied[position])


def describe_tie(tie: Tie, names: Sequence[Hashable] | None) -> str:
    """Who ties for how many seats, as a clause."""
    size, seats = tie._size, plural(tie.seats, "seat")
    if size > 1000:
        return f"{size:,} entries tie for {seats}"
    if names is None:
        return f"the entries at positions {listing(tie.entries)} tie for {seats}"
    return f"{listing([names[i] for i in tie.entries])} tie for {seats}"


class TieBreak(NamedTuple):
    """How to break a tie. ``seed`` is set exactly when the rule is ``random``."""

    rule: TieRule
    seed: int | None = None

    @property
    def refuses(self) -> bool:
        """Whether a tie that decides a seat is an error."""
        return self.rule == "error"

    @property
    def by_order(self) -> bool:
        """Whether input order alone decides, so that no priorities are needed."""
        return self.rule in ("first", "error")

    def priorities(self, weights: NDArray[Any], places: NDArray[Any]) -> NDArray[Any]:
        """A positive number for each tied entry. The greatest win, and equals in input order."""
        if self.by_order:
            return np.ones(places.shape, np.int64)
        return weights if self.seed is None else _lots(self.seed, places)

    def for_each_of(self, districts: int) -> list[TieBreak]:
        """A rule for each district. With one seed for all, like ties would all fall alike."""
        if self.seed is None:
            return [self] * districts
        return [TieBreak(self.rule, s) for s in _lots(self.seed, np.arange(districts)).tolist()]


IN_ORDER = TieBreak("first")


def read_tie_break(ties: object, seed: object) -> TieBreak:
    """Check the rule, and draw a seed if it needs one."""
    if seed is None and type(ties) is str and ties == "first":
        return IN_ORDER
    if not isinstance(ties, str) or ties not in TIE_RULES:
        raise bad_value(Option("ties"), ties, "give first, largest, random or error", TIE_RULES)
    rule = TIE_RULES[TIE_RULES.index(ties)]
    number = None if seed is None else to_whole(seed, Option("seed"))
    if rule != "random":
        return TieBreak(rule)
    return TieBreak(rule, int.from_bytes(os.urandom(4), "big") if number is None else number)


def refuse_tie(description: str) -> TieError:
    """The error of the rule ``error``."""
    fix = "choose the tie rule first, largest or random"
    return TieError(description, fix, option="ties", choices=TIE_RULES[:-1])


def break_tie(
    counts: Counts, tied: NDArray[np.bool_], seats: int, weights: NDArray[Any], rule: TieBreak
) -> None:
    """Take a seat back from each loser; ``counts`` comes with one for every tied entry."""
    if rule.by_order:
        keep_first(counts, tied, seats)
        return
    entries = np.flatnonzero(tied)
    priorities = rule.priorities(weights[entries], entries)
    bar = np.partition(priorities, -seats)[-seats]
    wins = (priorities >= bar).astype(np.int64)
    keep_first(wins, priorities == bar, seats - int((priorities > bar).sum()))
    counts[entries] += wins - 1


def winners_by_row(
    tied: NDArray[np.bool_], seats: Counts, weights: NDArray[Any], rows: Counts, rule: TieBreak
) -> NDArray[np.bool_]:
    """Who wins the ties in some rows of a matrix, each for so many seats."""
    width = tied.shape[1]
    cells = rows[:, None] * width + np.arange(width)
    priorities = np.where(tied, rule.priorities(weights, cells), 0)
    ranks = np.argsort(np.argsort(-priorities, axis=1, kind="stable"), axis=1)
    return ranks < seats[:, None]


def favoured_first(weights: NDArray[Any], places: Counts, rule: TieBreak) -> NDArray[np.intp]:
    """The order in which the rule favours some cells of a seat matrix, given in input order."""
    priorities = rule.priorities(weights, places)
    # Here the lowest lot wins. Turning that round would change what a user's seed gives.
    return np.argsort(-priorities if rule.seed is None else priorities, kind="stable")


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


def _lots(seed: int, places: NDArray[Any]) -> Counts:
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
