"""Margins under largest remainders, where every quota moves with one entry's votes.

More votes can cost a seat here, or leave no result, so no one bisection finds a margin. The
changes are cut into stretches in which the same entries pass and the same are held at a bound.
In a stretch, the seats come from one of three contests, as in the engine: the unbounded one if
it fits the bounds, else that of the entries that are not held, else the same with Hare's quota
where Droop's cannot fill the seats. Each is a route to the margin, with conditions that say how
far ahead they can first be met.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.engine.problem import Quota
from evencut.errors import EvencutError, InputError
from evencut.inputs.numbers import MAX_COUNT
from evencut.inputs.weights import Counts
from evencut.seats.margins.contest import Contest, Field
from evencut.seats.margins.crossings import Crossings
from evencut.seats.margins.held import Held, held_from
from evencut.seats.problem import SeatProblem, fill, spread

MAX_ENTRIES = 1000

_Mask: TypeAlias = NDArray[np.bool_]
# Conditions that must all be met, in the form of a Contest's questions.
_Route: TypeAlias = list[Callable[[int], float]]


def remainder_margins(
    posed: SeatProblem, counts: Counts, crossings: Crossings
) -> tuple[tuple[int | None, ...], ...]:
    """Each entry's gain, and each entry's loss."""
    if counts.size > MAX_ENTRIES:
        raise InputError(
            f"margins by {posed.method.name} are offered for up to {MAX_ENTRIES:,} entries",
            "use a divisor method for more",
            option="method",
        )
    race, entries = _Race(posed, counts, crossings), range(counts.size)
    return tuple(map(race.gain, entries)), tuple(map(race.lose, entries))


class _Race:
    """One result's margins, with its votes as integers on one scale."""

    def __init__(self, posed: SeatProblem, counts: Counts, crossings: Crossings) -> None:
        self._posed, self._crossings, self._k = posed, crossings, posed.open_seats
        assert posed.method.quota is not None
        self._held, self._quota = counts.tolist(), posed.method.quota
        problem, votes = posed.for_engine(), posed.weights.exact()
        self._unit = math.lcm(*{v.denominator for v in votes})
        scaled = [v.numerator * (self._unit // v.denominator) for v in votes]
        self._votes, self._total = np.array(scaled, object), sum(scaled)
        self._has_votes = self._votes > 0
        self._is_fractional = np.array([v.denominator > 1 for v in votes])
        self._bounded = problem.bounded
        self._low = spread(problem.low, problem).astype(object)
        self._high = np.minimum(spread(problem.high, problem).astype(object), self._k + 1)
        self._contested = self._k - self._low.sum()

    def gain(self, i: int) -> int | None:
        """The fewest extra votes that win entry i another seat outright."""
        if self._held[i] >= min(self._high[i], self._low[i] + self._contested):
            return None
        moves = _with_own(self._crossings.exits, i, self._crossings.to_pass[i])
        # With this many more votes, the others together are far short of one quota, and so is
        # what the rounding of Droop's quota adds up to.
        plenty = 4 * (self._k + 2) * (self._total // self._unit + self._k + 2)
        for start, stop, passed in self._stretches(moves, plenty + max(moves, default=(0,))[0]):
            if passed[i] and (found := self._search(i, 1, passed, start, stop)):
                return found
        return None

    def lose(self, i: int) -> int | None:
        """The fewest votes whose loss costs entry i a seat outright."""
        if self._held[i] <= self._low[i]:
            return None
        votes, unit = self._votes[i], self._unit
        out = min(self._crossings.to_fail[i], -(-votes // unit))
        moves = _with_own(self._crossings.entries, i, out)
        for start, stop, passed in self._stretches(moves, votes // unit):
            if not passed[i] and _has_result(self._posed._replace(passed=passed)):
                return start
            if passed[i] and (found := self._search(i, -1, passed, start, stop)):
                return found
        return None

    def _stretches(
        self, moves: list[tuple[int, int]], end: int
    ) -> Iterator[tuple[int, int, _Mask]]:
        """The first and last change of each stretch in which the same entries take part."""
        now = self._posed.passed
        passed, start = np.ones(len(self._held), bool) if now is None else now.copy(), 1
        for at, entry in moves:
            if at > end:
                break
            if at > start:
                yield start, at - 1, passed.copy()
            passed[entry], start = not passed[entry], at
        if start <= end:
            yield start, end, passed

    def _search(self, i: int, sign: int, passed: _Mask, start: int, stop: int) -> int | None:
        """The first change that works while these entries take part, entry i among them."""
        rivals = np.flatnonzero(passed & self._has_votes)
        field = self._field(np.append(i, rivals[rivals != i]), sign, stop)
        if field.high.sum() < field.seats:
            return None
        held = self._held[i]
        while start <= stop:
            bounded = held_from(field, start, stop) if self._bounded else None
            last = bounded.stop if bounded else stop
            if found := _earliest(self._routes(field, bounded, held, last), start, last):
                return found
            start = last + 1
        return None

    def _field(self, entries: Counts, sign: int, stop: int) -> Field:
        """These entries, with the seats that the others' minimums leave."""
        largest = (self._total + self._unit * (stop + self._k + 2)) * (self._k + 2)
        kind = np.int64 if 4 * largest * entries.size <= MAX_COUNT else object
        votes, low, high = (a[entries].astype(kind) for a in (self._votes, self._low, self._high))
        is_fractional = bool(self._is_fractional[entries].any())
        seats = self._contested + int(low.sum())
        return Field(votes, low, high, seats, self._unit, sign, is_fractional)

    def _routes(self, field: Field, bounded: Held | None, held: int, stop: int) -> list[_Route]:
        """What it takes for each contest to change the entry's seats, and to be the one used."""
        none = np.zeros_like(field.low)
        unbounded = field._replace(low=none, high=none + (self._k + 1), seats=self._k)
        first = Contest(unbounded, self._quota, stop)
        exists: _Route = [partial(first.fills, True)] if self._quota is Quota.DROOP else []
        direct: _Route = [partial(first.changes_seats, held), *exists]
        if bounded is None:
            return [direct]
        others = _within_bounds(bounded, field.sign, held, self._quota)
        if field.seats < self._k:  # an entry that takes no part has a minimum, so nothing fits
            return [route + exists for route in others]
        fits = partial(first.fits, field.low, field.high)
        unfit: _Route = [*exists, partial(fits, False)]
        return [[*direct, partial(fits, True)], *(route + unfit for route in others)]


def _within_bounds(bounded: Held, sign: int, held: int, quota: Quota) -> list[_Route]:
    """The routes where the unbounded seats do not fit."""
    if bounded.free is None:
        return [[]] if (bounded.bound - held) * sign > 0 else []
    contest = Contest(bounded.free, quota, bounded.stop)
    if quota is not Quota.DROOP:
        return [[partial(contest.changes_seats, held)]]
    by_hare = partial(Contest(bounded.free, Quota.HARE, bounded.stop).changes_seats, held)
    return [
        [partial(contest.changes_seats, held), partial(contest.fills, True)],
        [by_hare, partial(contest.fills, False)],
    ]


def _earliest(routes: list[_Route], start: int, stop: int) -> int | None:
    """The first change that meets a whole route. The hindmost moves, so none runs on in vain."""
    reached: list[float] = [start] * len(routes)
    while (least := min(reached, default=math.inf)) <= stop:
        number, change = reached.index(least), int(least)
        answers = (condition(change) for condition in routes[number])
        reached[number] = next((later for later in answers if later > change), change)
        if reached[number] == change:
            return change
    return None


def _with_own(moves: list[tuple[int, int]], i: int, own: float) -> list[tuple[int, int]]:
    """The rivals' crossings and entry i's own, in order."""
    rivals = [move for move in moves if move[1] != i]
    return sorted([*rivals, (int(own), i)]) if 0 < own < math.inf else rivals


def _has_result(posed: SeatProblem) -> bool:
    try:
        fill(posed)
    except EvencutError:
        return False
    return True
