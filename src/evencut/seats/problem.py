"""One list's question, read and checked, and its answer before ties are broken."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine import passes, quotients
from evencut.engine.compiled import snapshot_later
from evencut.engine.divisors import WHOLE_PIECES
from evencut.engine.problem import (
    Bound,
    Copies,
    Marked,
    OutOfReachError,
    Problem,
    QuotaError,
    Tally,
    UnusableError,
)
from evencut.errors import InfeasibleError, InputError
from evencut.inputs.weights import Counts, Weights
from evencut.seats.blank import nobody_left
from evencut.seats.bounds import Bounds, check_order, refuse_too_few, refuse_too_many, sum_of
from evencut.seats.claims import first_seats
from evencut.seats.methods import Method
from evencut.seats.rules import Rules
from evencut.seats.thresholds import Threshold, passing
from evencut.seats.ties import Tie, break_tie, describe_tie, refuse_tie
from evencut.text import plural


class SeatProblem(NamedTuple):
    """One list of weights, its seats and its rules."""

    weights: Weights
    seats: int
    rules: Rules
    thresholds: Sequence[Threshold]  # of which an entry must reach one
    passed: NDArray[np.bool_] | None  # who takes part; None without thresholds or blank entries
    copies: Copies | None = None  # for the engine to make as it reads

    @classmethod
    def of(
        cls,
        weights: Weights,
        seats: int,
        rules: Rules,
        thresholds: Sequence[Threshold] | None = None,
    ) -> SeatProblem:
        """The problem, with ``thresholds`` where they look at other votes than these."""
        shares, blank = rules.threshold, rules.blank
        if thresholds is None:
            thresholds = () if shares is None else (Threshold.of(weights, shares, blank.votes),)
        passed = passing(thresholds) if thresholds else None
        if blank.entries is not None:
            quotients.check(weights)  # the engine never sees the blank entries' votes
            passed = ~blank.entries if passed is None else passed & ~blank.entries
        return cls(weights, seats, rules, thresholds, passed)

    @property
    def method(self) -> Method:
        """The rules' method."""
        return self.rules.method

    @property
    def bounds(self) -> Bounds:
        """The rules' bounds."""
        return self.rules.bounds

    @property
    def open_seats(self) -> int:
        """The seats left after the base seats."""
        return self.seats - sum_of(self.bounds.base, self.weights.values.size)

    def masked(self) -> Problem:
        """The engine's problem, with a mask for the entries that take part."""
        divisors = self.method.divisors or WHOLE_PIECES
        return Problem(
            self.weights.values, divisors, *self.bounds[1:], self.passed, None, self.copies
        )

    def for_engine(self) -> Problem:
        """The engine's problem, in which an entry that takes no part has no weight."""
        return self.masked().plain()

    def widened(self) -> SeatProblem:
        """The same problem, with weights that arithmetic is safe on."""
        return self._holding(self.weights.widened(), self.rules)

    def private(self, copies: Copies) -> SeatProblem:
        """The same problem in arrays of its own, once ``copies`` has been worked off."""
        weights, rules, bounds = self.weights, self.rules, self.rules.bounds
        if not type(bounds.base) is type(bounds.low) is type(bounds.high) is int:
            copied = (b if isinstance(b, int) else snapshot_later(b, copies) for b in bounds)
            rules = rules._replace(bounds=Bounds._make(copied))
        values = snapshot_later(weights.values, copies)
        return self._holding(weights.holding(values, weights.floats), rules)

    def _holding(self, weights: Weights, rules: Rules) -> SeatProblem:
        thresholds = [
            t._replace(votes=weights) if t.votes is self.weights else t for t in self.thresholds
        ]
        return SeatProblem(weights, self.seats, rules, thresholds, self.passed, self.copies)


def fill_seats(posed: SeatProblem) -> tuple[Counts, Tie | None]:
    """Each entry's seats, with the base, and any tie that the rule does not refuse."""
    counts, tie = fill_and_break_tie(posed)
    if tie and posed.rules.tie_break.refuses:
        raise refuse_tie(describe_tie(tie, posed.weights.names))
    base = posed.bounds.base
    if not isinstance(base, int) or base:
        counts += base
    return counts, tie


def fill_and_break_tie(posed: SeatProblem, places: Bound = 0) -> tuple[Counts, Tie | None]:
    """The seats beyond the base, and any tie. ``places`` is as in ``break_tie``."""
    counts, tied, total = fill(posed)
    if total == posed.open_seats:
        return counts, None
    size = int(np.count_nonzero(tied))
    tie = Tie(tied, size - (total - posed.open_seats), size)
    break_tie(counts, tie, posed.weights.values, posed.rules.tie_break, places)
    return counts, tie


def fill(posed: SeatProblem) -> Tally:
    """The seats beyond the base, with a seat for every entry that ties for the last."""
    problem, k = posed.masked(), posed.open_seats
    try:
        if posed.method.divisors is None:
            return largest_remainders(posed)
        return passes.by_divisors(problem, max(k, 0))
    except UnusableError:
        most = -1
    except OutOfReachError as reach:
        most = reach.most
    lows = sum_of(problem.low, problem.values.size)
    # The engine's own checks cost nothing extra, so the wordy ones wait until it objects.
    if not lows <= k <= most or lows == most:
        check_totals(totals(posed), posed.seats, posed.weights)
    if k == lows:
        return Tally(spread(problem.low, problem), np.zeros(problem.values.size, bool), k)
    return passes.by_divisors(first_seats(problem), k)


def largest_remainders(posed: SeatProblem, marked: Marked = Marked.CONTESTED) -> Tally:
    """``passes.by_remainders`` with the method's quota."""
    k, quota = posed.open_seats, posed.method.quota
    assert quota is not None
    try:
        return passes.by_remainders(posed.masked(), max(k, 0), quota, marked)
    except QuotaError:
        raise InputError(
            "the Droop quota is a whole number of votes, and these weights are too small for it to "
            f"fill {plural(k, 'seat')}",
            "give vote counts, or use largest-remainder (the Hare quota)",
            option="method",
        ) from None


class Totals(NamedTuple):
    """What decides whether there is an answer. It adds up over the partitions of a problem."""

    positive: int  # entries with votes
    blank: int  # those of them that are blank
    passed: int  # the others that reach the threshold
    needed: int  # the base and minimum seats
    room: int  # the most seats that the entries can take


def totals(posed: SeatProblem) -> Totals:
    """Check each entry and its bounds, and add them up."""
    weights, problem = posed.weights, posed.for_engine()
    weights.check()
    check_order(weights, posed.bounds)
    base, blank = posed.seats - posed.open_seats, posed.rules.blank.entries
    return Totals(
        int(np.count_nonzero(weights.values)),
        0 if blank is None else int(np.count_nonzero(weights.values[blank])),
        int(np.count_nonzero(problem.values)),
        base + sum_of(problem.low, problem.values.size),
        base + capacity(problem),
    )


def check_totals(found: Totals, seats: int, weights: Weights) -> None:
    """Raise the error that says why there is no answer, if there is none."""
    if seats == found.needed:
        return  # nothing is left to share out, so nobody needs votes
    if not found.positive:
        raise weights.nothing_positive()
    if found.blank == found.positive:
        raise nobody_left()
    if seats < found.needed:
        refuse_too_few(seats, found.needed)
    if seats > found.needed and not found.passed:
        raise InfeasibleError(
            "no entry with votes reaches the threshold", "lower it", option="threshold"
        )
    if seats > found.room:
        refuse_too_many(seats, found.room)


def unseated(problem: Problem, counts: Counts) -> int:
    """How many entries could take a seat and have none."""
    return int(np.count_nonzero((counts == 0) & (problem.values > 0) & (problem.high > 0)))


def capacity(problem: Problem) -> int:
    """The most seats that the entries can take."""
    return sum_of(np.where(problem.values > 0, problem.high, problem.low), problem.values.size)


def spread(bound: Any, problem: Problem) -> Counts:
    """A bound as a new array with a value for each entry."""
    return np.full(problem.values.size, bound, np.int64)
