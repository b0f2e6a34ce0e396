"""Ties that decide a seat, and the one place where they are broken."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from evencut.engine import compiled, passes
from evencut.engine.backend import settings
from evencut.engine.divisors import WHOLE_PIECES
from evencut.engine.problem import Bound, Problem, keep_first
from evencut.errors import TieError, bad_value
from evencut.inputs.arrays import above, at_least
from evencut.inputs.numbers import to_whole
from evencut.inputs.weights import Counts
from evencut.messages import Option
from evencut.result import Result
from evencut.text import listing, plural
from evencut.typing import TieRule

TIE_RULES: tuple[TieRule, ...] = get_args(TieRule)

_WINNER, _LOSER = 1, 2  # an entry's part in a tie, as the kernel marks it
_AS_MASK = bytes(mark > 0 for mark in range(256))
_MANY = 4096  # tied entries, of which most are settled without listing them
_LARGEST_LOT = 2**62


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


def tie_of_marks(marks: bytes) -> Tie:
    """The tie of which the kernel has marked the winners and the losers."""
    winners = marks.count(_WINNER)
    return Tie(
        np.frombuffer(marks.translate(_AS_MASK), bool), winners, winners + marks.count(_LOSER)
    )


def is_tied(tie: Tie | None, position: int) -> bool:
    """Whether an entry is in the tie, without listing the millions that may be."""
    return tie is not None and bool(tie._tied[position])


def describe_tie(tie: Tie, names: Sequence[Hashable] | None) -> str:
    """Who ties for how many seats, as a clause."""
    return f"{tied_entries(tie, names)} tie for {plural(tie.seats, 'seat')}"


def tied_entries(tie: Tie, names: Sequence[Hashable] | None) -> str:
    """Who ties."""
    if tie._size > 1000:
        return f"{tie._size:,} entries"
    if names is None:
        return f"the entries at positions {listing(tie.entries)}"
    return listing([names[i] for i in tie.entries])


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
        return weights if self.seed is None else draw_lots(self.seed, places)

    def for_rows(self, width: int) -> tuple[int, int, int]:
        """The rule as the kernel applies it to rows of this width."""
        if self.seed is None:
            return int(self.rule == "largest"), 0, 0
        return 2, int(_first_state(self.seed)[0]), width

    def seeds_for(self, districts: int) -> Counts:
        """A seed for each district. With one seed for all, like ties would all fall alike."""
        assert self.seed is not None
        return draw_lots(self.seed, np.arange(districts))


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
    counts: Counts, tie: Tie, weights: NDArray[Any], rule: TieBreak, places: Bound = 0
) -> None:
    """Take a seat back from each loser; ``counts`` comes with one for every tied entry.

    Lots go by ``places``: the position of the first entry in a batch, or of each in a long table.
    """
    tied, seats = tie._tied, tie.seats
    if rule.by_order:
        keep_first(counts, tied, seats)
        return
    if tie._size > _MANY and rule.seed is None:
        keep_first(counts, *_settle_by_weight(counts, tie, weights))
        return
    is_alone = isinstance(places, int) and not places
    if tie._size > _MANY and rule.seed is not None and is_alone and settings().compiled:
        entries, seats = _settle_by_lot(counts, tie, rule.seed)
    else:
        entries = np.flatnonzero(tied)
    priorities = rule.priorities(
        weights[entries], entries + places if isinstance(places, int) else places[entries]
    )
    bar = np.partition(priorities, -seats)[-seats]
    wins = (priorities >= bar).astype(np.int64)
    keep_first(wins, priorities == bar, seats - int((priorities > bar).sum()))
    counts[entries] += wins - 1


def _settle_by_weight(
    counts: Counts, tie: Tie, weights: NDArray[Any]
) -> tuple[NDArray[np.bool_], int]:
    """Settle all but the entries with the least weight that wins. Returns those and their seats."""
    # The greatest weights are those that win one seat each, so the engine finds that weight.
    problem = Problem(weights, WHOLE_PIECES, 0, 1, tie._tied)
    bar = passes.solve(problem, tie.seats).quotient(WHOLE_PIECES)
    reached, larger = at_least(weights, bar) & tie._tied, above(weights, bar) & tie._tied
    keep_first(counts, tie._tied ^ reached, 0)
    return reached ^ larger, tie.seats - int(np.count_nonzero(larger))


def _settle_by_lot(counts: Counts, tie: Tie, seed: int) -> tuple[Counts, int]:
    """Settle all but the entries with a lot near the last that wins, which are few."""
    start, losers = int(_first_state(seed)[0]), tie._size - tie.seats
    margin = 3 * math.isqrt(tie._size)  # six standard deviations or more
    while True:
        least, most = (
            min(max((losers + side) * _LARGEST_LOT // tie._size, 0), _LARGEST_LOT)
            for side in (-margin, margin)
        )
        winners, entries = compiled.draw_lots(counts, tie._tied, start, least, most, -1)
        if winners < tie.seats <= winners + entries.size:
            return entries, tie.seats - winners
        compiled.draw_lots(counts, tie._tied, start, least, most, 1)
        margin *= 8


def favoured_first(weights: NDArray[Any], places: Counts, rule: TieBreak) -> NDArray[np.intp]:
    """The order in which the rule favours some cells of a seat matrix, given in input order."""
    priorities = rule.priorities(weights, places)
    # Here the lowest lot wins. Turning that round would change what a user's seed gives.
    return np.argsort(-priorities if rule.seed is None else priorities, kind="stable")


def draw_lots(seed: int | Counts, places: NDArray[Any]) -> Counts:
    """A positive random number for each position, by SplitMix64.

    A lot depends on the seed and the position alone, so it falls the same way in every version
    of NumPy and however the data is partitioned.
    """
    steps = (places.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    return (_mix(_first_state(seed) + steps) >> np.uint64(2)).astype(np.int64) + 1


def _first_state(seed: int | Counts) -> NDArray[np.uint64]:
    return _mix(np.array(seed, np.uint64, ndmin=1))


def _mix(state: NDArray[np.uint64]) -> NDArray[np.uint64]:
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        state = (state ^ (state >> np.uint64(shift))) * np.uint64(factor)
    return state ^ (state >> np.uint64(31))


Cell = tuple[Hashable, Hashable]

# The stages whose claims lie in several districts, and what those tie for.
_ACROSS = {
    "matrix": "for {seats}, with the same totals either way",
    "party lists": "for {seats} of their party",
    "excess": "to keep {seats} that their party might return",
    "returned": "for {seats} that another party returned",
    "levelling": "for {seats} in the levelling",
}
_WITHIN = {
    "party totals": "in the party totals",
    "alliance": "within an alliance",
    "suballiance": "within a sub-alliance",
}


class ElectionTie(NamedTuple):
    """Equal claims to seats at some stage of an election.

    Attributes:
        kind: Where it arose: "list", "district", "party totals", "alliance", "suballiance",
            "party lists", "excess", "returned", "levelling", "strongest list" or "matrix".
        entries: The (district, party) of each claim. The district is None in one list and in the
            party totals, and an alliance that claims as a whole stands in for the party.
        seats: How many seats they tie for.
    """

    kind: str
    entries: tuple[Cell, ...]
    seats: int

    def __str__(self) -> str:
        seats = plural(self.seats, "seat")
        if self.kind in _ACROSS:
            cells = listing([f"{party} in {where}" for where, party in self.entries])
            return f"{cells} tie {_ACROSS[self.kind].format(seats=seats)}"
        prize = "the strongest list's seat" if self.kind == "strongest list" else seats
        claims = f"{listing([party for _, party in self.entries])} tie for {prize}"
        return ", ".join(filter(None, [where_is(self.kind, self.entries[0]), claims]))


def is_across_districts(kind: str) -> bool:
    """Whether the claims of such a tie lie in several districts."""
    return kind in _ACROSS


def where_is(
    kind: str, cell: Cell, spell: Callable[[Hashable], Hashable] = lambda name: name
) -> str:
    """The part of a stage that a claim belongs to, as words to start a sentence with."""
    district, party = cell
    if kind in _ACROSS:
        return f"among the lists of {listing([spell(party)])}"
    local = "" if district is None else f"in district {listing([spell(district)])}"
    return ", ".join(filter(None, [local, _WITHIN.get(kind)]))


def name_tie(kind: str, tie: Tie, district: Hashable, parties: Sequence[Hashable]) -> ElectionTie:
    """A tie within one list of parties."""
    return ElectionTie(kind, tuple((district, parties[i]) for i in tie.entries), tie.seats)
