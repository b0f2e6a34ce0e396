"""Margins under a divisor method.

An entry's claim to a seat must beat one rival claim, the bar. The bar is the same for all but
one or two entries, so a margin is one division. It moves only where the changed total carries a
rival across its threshold; each such field of rivals is solved once, when a margin reaches it.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from itertools import accumulate

import numpy as np

from evencut.engine import passes
from evencut.engine.divisors import Divisors
from evencut.engine.problem import OutOfReachError, Problem, keep_first
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Counts
from evencut.seats.bounds import sum_of
from evencut.seats.claims import Claim, Edge, claim_of, edge, locate, next_claim
from evencut.seats.margins.crossings import Crossings
from evencut.seats.problem import SeatProblem, capacity, spread

_NO_CLAIM = Claim(False, Fraction(0))


def divisor_margins(
    posed: SeatProblem, counts: Counts, crossings: Crossings
) -> tuple[tuple[int | None, ...], ...]:
    """Each entry's gain, and each entry's loss."""
    race, entries = _Race(posed, counts, crossings), range(counts.size)
    return tuple(map(race.gain, entries)), tuple(map(race.lose, entries))


class _Field:
    """The entries that pass their thresholds at some total of votes."""

    def __init__(self, problem: Problem, k: int, counts: Counts | None = None) -> None:
        self.problem, self.k, self.capacity = problem, k, capacity(problem)
        self._bars: dict[object, Claim] = {}
        if counts is None and k <= self.capacity:
            counts, tied, total = passes.tally(*locate(problem, k))
            keep_first(counts, tied, int(tied.sum()) - (total - k))
        self._counts = counts

    @cached_property
    def _edges(self) -> list[Edge | None]:
        assert self._counts is not None
        return [edge(self.problem, self._counts, won) for won in (True, False)]

    def bar(self, i: int, held: int) -> Claim:
        """The rival claim that entry i must beat to win a seat when it holds ``held``."""
        if self._counts is not None and (beyond := int(self._counts[i]) - held) in (0, 1):
            shared = self._edges[beyond]
            if shared and (shared.holders.size > 1 or shared.holders[0] != i):
                return shared.claim
        key = held, self.problem.values.item(i), *self.limits(i)
        if key not in self._bars:
            rivals = self.problem.take(np.arange(self.problem.values.size) != i)
            try:
                found_in, candidate = locate(rivals, self.k - held)
                self._bars[key] = claim_of(candidate, found_in.divisors, rivals.divisors)
            except OutOfReachError:
                self._bars[key] = _NO_CLAIM
        return self._bars[key]

    def limits(self, i: int) -> list[int]:
        """Entry i's bounds."""
        bounds = self.problem.low, self.problem.high
        return [b if isinstance(b, int) else int(b[i]) for b in bounds]


class _Race:
    """One result's margins, with the fields that they share."""

    def __init__(self, posed: SeatProblem, counts: Counts, crossings: Crossings) -> None:
        self._posed, self._crossings, self._k = posed, crossings, posed.open_seats
        self._now = now = _Field(posed.for_engine(), self._k, counts)
        self._divisors = now.problem.divisors
        self._votes, self._held = posed.weights.exact(), counts.tolist()
        self._contested = self._k - sum_of(now.problem.low, counts.size)
        self._fields: dict[tuple[bool, int], _Field] = {}
        # Until a seat holder drops out, no bar moves.
        seated = (counts > spread(now.problem.low, now.problem)).tolist()
        quiet = next((n for n, (_, h) in enumerate(crossings.exits) if seated[h]), len(seated))
        self._exits = _Moves(crossings.exits, quiet)
        self._entries = _Moves(self._strong_entries(counts), 0)

    def _strong_entries(self, counts: Counts) -> list[tuple[int, int]]:
        """Leave out newcomers whose best claim is below every bar."""
        entries = self._crossings.entries
        following = edge(self._now.problem, counts, won=False) if entries else None
        if following is None:
            return entries
        holder = int(following.holders[0])
        lowest = self._now.bar(holder, self._held[holder] - 1)
        claims = (next_claim(self._votes[h], self._held[h], self._divisors) for _, h in entries)
        return [entry for entry, claim in zip(entries, claims, strict=True) if claim > lowest]

    def _field(self, gaining: bool, stage: int) -> _Field:
        if not stage:
            return self._now
        if (gaining, stage) not in self._fields:
            if len(self._fields) * len(self._held) > 2**24:
                self._fields.clear()
            assert self._posed.passed is not None
            passed = self._posed.passed.copy()
            passed[(self._exits if gaining else self._entries).moved(stage)] = not gaining
            problem = self._posed._replace(passed=passed).for_engine()
            self._fields[gaining, stage] = _Field(problem, self._k)
        return self._fields[gaining, stage]

    def gain(self, i: int) -> int | None:
        """The fewest extra votes that win entry i another seat outright."""
        votes, held, (low, high) = self._votes[i], self._held[i], self._now.limits(i)
        if held >= high or held - low >= self._contested:
            return None

        def needed(stage: int) -> float:
            bar = self._field(True, stage).bar(i, held)
            return max(_to_beat(votes, held, bar, self._divisors), self._crossings.to_pass[i])

        margin, stage = self._exits.earliest(needed)
        if margin == math.inf:
            return None
        rivals = self._field(True, stage)
        room = rivals.capacity + (0 if rivals.problem.values[i] else high - low)
        return int(margin) if room >= self._k else None

    def lose(self, i: int) -> int | None:
        """The fewest votes whose loss costs entry i a seat outright."""
        votes, held, (low, high) = self._votes[i], self._held[i], self._now.limits(i)
        if held <= low:
            return None
        out = min(self._crossings.to_fail[i], math.ceil(votes))

        def needed(stage: int) -> float:
            bar = self._field(False, stage).bar(i, held - 1)
            return min(_to_trail(votes, held - 1, bar, self._divisors), out)

        margin, _ = self._entries.earliest(needed)
        if margin >= out:
            # Dropping out leaves a result only once the others can take all of its seats.
            margin = max(out, self._until_room(self._k - self._now.capacity + high - low))
        return int(margin) if margin <= votes else None

    def _until_room(self, seats: int) -> float:
        """The loss that lets in newcomers with room for so many seats."""
        if seats <= 0:
            return 0
        entries, count = self._crossings.entries, bisect_left(self._newcomers_room, seats)
        return entries[count][0] if count < len(entries) else math.inf

    @cached_property
    def _newcomers_room(self) -> list[int]:
        limits = (self._now.limits(entry) for _, entry in self._crossings.entries)
        return list(accumulate(high - low for low, high in limits))


class _Moves:
    """Rivals in the order in which they cross their thresholds, as stages of a growing margin."""

    def __init__(self, moves: list[tuple[int, int]], quiet: int) -> None:
        self._at = [votes for votes, _ in moves]
        self._who = np.array([entry for _, entry in moves], np.int64)
        self._starts = [1, *sorted(set(self._at[quiet:]))]

    def moved(self, stage: int) -> Counts:
        """Who has crossed when a stage starts."""
        return self._who[: bisect_right(self._at, self._starts[stage])]

    def earliest(self, needed: Callable[[int], float]) -> tuple[float, int]:
        """The least margin and its stage, where each stage needs no more than the one before."""
        starts, first = self._starts, needed(0)
        last = bisect_right(starts, first) - 1
        if last <= 0:
            return max(first, 1), 0
        stage = bisect_left(range(last), True, key=lambda s: needed(s) < starts[s + 1])
        return max(needed(stage), starts[stage]), stage


def _to_beat(votes: Exact, held: int, bar: Claim, divisors: Divisors) -> float:
    """The fewest extra votes that lift a claim above the bar."""
    top, bottom = divisors.ratio(held)
    if bar.first_seat != (not top):
        return math.inf if bar.first_seat else 1
    level = _level(votes, bar, top, bottom, divisors)
    enough = _floor_root(level[0] // level[1], divisors) + 1
    return -((votes.numerator - enough) // votes.denominator)


def _to_trail(votes: Exact, held: int, bar: Claim, divisors: Divisors) -> float:
    """The fewest votes whose loss drops a claim below the bar."""
    top, bottom = divisors.ratio(held)
    if bar.first_seat != (not top) or not bar.strength:
        return 1 if bar.first_seat else math.inf
    level = _level(votes, bar, top, bottom, divisors)
    short = _floor_root((level[0] - 1) // level[1], divisors)
    return -((short - votes.numerator) // votes.denominator)


def _level(votes: Exact, bar: Claim, top: int, bottom: int, divisors: Divisors) -> tuple[int, int]:
    """The numerator of votes that would equal the bar, to the sequence's power, as a ratio."""
    scale = votes.denominator**divisors.power
    return bar.strength.numerator * (top or bottom) * scale, bar.strength.denominator * bottom


def _floor_root(value: int, divisors: Divisors) -> int:
    return value if divisors.power == 1 else math.isqrt(value)
