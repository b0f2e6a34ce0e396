"""The rules within one list of parties: alliances, seats already won, a majority clause."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from evencut.errors import InfeasibleError, InputError, bad_value
from evencut.inputs.labels import Labels
from evencut.inputs.numbers import MAX_COUNT, to_whole
from evencut.inputs.weights import Counts
from evencut.messages import Message, Option
from evencut.seats.bounds import Bounds, read_bound
from evencut.seats.stages.admission import Base, reaching
from evencut.seats.stages.alliances import Alliances
from evencut.seats.stages.block import Mask, VoteBlock
from evencut.seats.stages.cells import Stage
from evencut.seats.stages.count import Count
from evencut.seats.stages.tiers import fill_tiers, tiers_of
from evencut.text import plural, quote

WON = Option("won")
ON_WON = ("overhang", "keep_won", "exempt_if_won")  # the rules that need seats won
Breakdown: TypeAlias = dict[str, Counts]  # how the seats came, by the heading of its column


class ListRules(NamedTuple):
    """The arguments of these names, checked."""

    overhang: bool = False
    keep_won: bool = True
    exempt_if_won: int | None = None
    majority_clause: bool = False

    def spares(self, won: Counts | None) -> Mask | None:
        """Which parties have won enough seats to need no threshold."""
        return None if won is None or self.exempt_if_won is None else won >= self.exempt_if_won


def to_switch(given: object, name: str) -> bool:
    """True or False. Any text would be true, so nothing else will do."""
    if not isinstance(given, bool | np.bool_):
        raise bad_value(Option(name), given, "give True or False")
    return bool(given)


def read_won(given: object, parties: Labels) -> Counts:
    """The seats that each party has won already."""
    return np.full(parties.size, read_bound(given, parties, WON), np.int64)


def read_list_rules(given: Mapping[str, Any], has_won: bool) -> ListRules:
    """Check the rules, and that they go together."""
    least = given["exempt_if_won"]
    if least is not None and not (least := to_whole(least, Option("exempt_if_won"))):
        raise bad_value(Option("exempt_if_won"), 0, "give 1 or more, or leave it out")
    switches = {n: to_switch(given[n], n) for n in ("overhang", "keep_won", "majority_clause")}
    rules = ListRules(exempt_if_won=least, **switches)
    for name in () if has_won else ON_WON:
        if getattr(rules, name) != getattr(ListRules(), name):
            fix = Message("add ", WON, ", or leave it out")
            raise InputError("needs the seats that each party has won", fix, place=Option(name))
    if rules.overhang and not rules.keep_won:
        raise InputError(
            "seats every winner, but the winners do not keep their seats here",
            "leave it out, or let them keep their seats",
            place=Option("overhang"),
        )
    return rules


class Lists:
    """A stage in which lists compete for their district's seats, under these rules."""

    def __init__(
        self, stage: Stage, bounds: Bounds, rules: ListRules, alliances: Alliances | None
    ) -> None:
        self.stage, self.bounds, self.rules = stage, bounds, rules
        self.tiers = tiers_of(alliances, stage) if alliances else []

    def fill(
        self, count: Count, cast: VoteBlock, passed: Mask | None, seats: Counts, won: Counts | None
    ) -> tuple[Counts, Breakdown]:
        """The seats in each draw, and for one election how they came."""
        filled, parts = self._fill(count, cast, passed, seats, won)
        if self.tiers and count.draws is None:
            # What would have happened decides nothing, so its ties are not the election's.
            aside, alone = copy.copy(count), Lists(self.stage, self.bounds, self.rules, None)
            aside.tied, aside.ties, aside.refuses = count.tied.copy(), [], False
            parts["alliance_gain"] = filled - alone._fill(aside, cast, passed, seats, won)[0]
        return filled, parts

    def _fill(
        self, count: Count, cast: VoteBlock, passed: Mask | None, seats: Counts, won: Counts | None
    ) -> tuple[Counts, Breakdown]:
        votes, (base, low, high), parts = cast.only(passed), self.bounds, Breakdown()
        if won is not None:
            low = np.maximum(low, self._kept(cast, votes, won) - base)
            self._check_won(count, seats, won, low + base)
        if np.any(base):
            seats = seats - self.stage.groups.sums(np.broadcast_to(base, votes.values.shape))
        if self.tiers:
            filled = fill_tiers(count, self.tiers, votes, seats, low, high)
        else:
            filled = count.fill(self.stage, votes, seats, low, high)
        if np.any(base):
            filled += base
        if won is not None and self.rules.overhang:
            parts["overhang"] = np.maximum(won - filled, 0)
            filled += parts["overhang"]
        if self.rules.majority_clause:
            parts["majority"] = self._for_majority(count, votes, filled)
            filled += parts["majority"]
        return filled, parts

    def _kept(self, cast: VoteBlock, votes: VoteBlock, won: Counts) -> Counts:
        """The seats won that come out of the house. Those of independents always do."""
        if self.rules.overhang:
            return np.where(votes.values > 0, 0, won)
        return won if self.rules.keep_won else np.where(cast.values > 0, 0, won)

    def _check_won(self, count: Count, seats: Counts, won: Counts, least: Counts) -> None:
        stage, (base, _, high), shape = self.stage, self.bounds, (count.tied.size, won.shape[-1])
        held = np.broadcast_to(won if self.rules.keep_won else least, shape)
        for draw, cell in np.argwhere(held - base > high)[:1].tolist():
            cause = f"has won {plural(held.item(draw, cell), 'seat')}, more than its maximum"
            fix = Message("raise ", Option("max_seats"))
            fault = InfeasibleError(cause, fix, place=quote(stage.name(cell)[1]))
            raise count.located(fault, draw, stage, cell)
        needed = stage.groups.sums(np.broadcast_to(least, shape))
        for draw, group in np.argwhere(needed > seats)[:1].tolist():
            fault = InfeasibleError(
                f"the seats already won and any minimums add up to {needed[draw, group]:,}, "
                f"more than the {plural(seats.item(group), 'seat')} to give",
                "count those won among the seats",
                option="won",
            )
            raise count.located(fault, draw, stage, stage.groups.firsts.item(group))

    def _for_majority(self, count: Count, votes: VoteBlock, filled: Counts) -> Counts:
        """What a party with most of the votes that take part needs to outnumber all others."""
        half, (base, _, high) = ([Fraction(1, 2)], 0), self.bounds
        leads = reaching(count, votes, self.stage.groups, half, Base([0]), strictly=True)
        lacking = filled.sum(axis=1, keepdims=True) - 2 * filled + 1
        return np.where(leads, np.clip(lacking, 0, high - (filled - base)), 0)


def check_room(seats: int, won: Counts | None, cells: int) -> None:
    """The stages add seats up in 64 bits."""
    if (seats + (0 if won is None else int(won.max(initial=0)))) * (cells + 2) > MAX_COUNT:
        cause = "there are too many seats for a count in several stages"
        raise InputError(cause, f"give at most {MAX_COUNT // (cells + 2) // 2:,}", option="seats")


def with_won(parts: Breakdown, seats: Counts, won: Counts | None, rules: ListRules) -> Breakdown:
    """A breakdown that starts with the seats won, and those from the list beside them."""
    if won is None:
        return parts
    own = {"won": np.broadcast_to(won, seats.shape), "list_seats": np.maximum(seats - won, 0)}
    return own | ({} if rules.keep_won else {"unseated": np.maximum(won - seats, 0)}) | parts
