"""One district's question, read and checked, and its answer before ties are broken."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine import selection
from evencut.engine.divisors import WHOLE_PIECES, Divisors
from evencut.engine.problem import Candidate, OutOfReachError, Problem, Tally, UnusableError
from evencut.errors import InfeasibleError
from evencut.inputs.weights import Counts, Weights
from evencut.seats.bounds import Bounds, check_order, refuse_too_few, refuse_too_many, sum_of
from evencut.seats.methods import Method
from evencut.seats.remainders import largest_remainders
from evencut.seats.thresholds import Hurdle


class Contest(NamedTuple):
    """Everything that decides the seats, apart from the tie rule."""

    weights: Weights
    seats: int
    method: Method
    bounds: Bounds
    hurdles: Sequence[Hurdle] = ()
    passed: NDArray[np.bool_] | None = None  # None without hurdles

    @property
    def open_seats(self) -> int:
        """The seats left after the base seats."""
        return self.seats - sum_of(self.bounds.base, self.weights.values.size)

    def problem(self) -> Problem:
        """The engine's problem, in which an entry under the threshold has no weight."""
        values = self.weights.values
        if self.passed is not None:
            values = np.where(self.passed, values, 0)
        return Problem(values, self.method.divisors or WHOLE_PIECES, *self.bounds[1:])


class Claim(NamedTuple):
    """The strength of a claim to a seat; stronger claims compare greater."""

    first_seat: bool  # its divisor is zero, so it comes before all others and goes by weight
    strength: Fraction  # the quotient, or that weight, to the sequence's power


def fill(contest: Contest) -> Tally:
    """The seats beyond the base, with a seat for every entry that ties for the last."""
    problem, k = contest.problem(), contest.open_seats
    if contest.method.divisors and k > 0:
        try:
            return selection.tally(problem, selection.select(problem, k))
        except (UnusableError, OutOfReachError):
            pass
    # The engine's own checks cost nothing extra, so the wordy ones wait until it objects.
    check_totals(totals(contest), contest.seats, contest.weights)
    if k == sum_of(problem.low, problem.values.size):
        return Tally(spread(problem.low, problem), np.zeros(problem.values.size, bool), k)
    if contest.method.divisors is None:
        return largest_remainders(problem, k, contest.method.name).tally
    return selection.tally(*locate(problem, k))


class Totals(NamedTuple):
    """What decides whether there is an answer. It adds up over the parts of a contest."""

    positive: int  # entries with votes
    passed: int  # those of them that reach the threshold
    needed: int  # the base and minimum seats
    room: int  # the most seats that the entries can take


def totals(contest: Contest) -> Totals:
    """Check each entry and its bounds, and add them up."""
    weights, problem = contest.weights, contest.problem()
    weights.check()
    check_order(weights, contest.bounds)
    base = contest.seats - contest.open_seats
    return Totals(
        int(np.count_nonzero(weights.values)),
        int(np.count_nonzero(problem.values)),
        base + sum_of(problem.low, problem.values.size),
        base + capacity(problem),
    )


def check_totals(found: Totals, seats: int, weights: Weights) -> None:
    """Raise the error that says why there is no answer, if there is none."""
    if not found.positive:
        raise weights.nothing_positive()
    if seats < found.needed:
        refuse_too_few(seats, found.needed)
    if seats > found.needed and not found.passed:
        raise InfeasibleError("no entry with votes reaches the threshold: lower it")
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


def first_seats(problem: Problem) -> Problem:
    """The contest for seats whose divisor is zero: the largest weights get them first."""
    high = np.minimum(np.maximum(problem.low, 1), problem.high)
    return Problem(problem.values, WHOLE_PIECES, problem.low, high if high.ndim else int(high))


def locate(problem: Problem, k: int) -> tuple[Problem, Candidate]:
    """The k-th seat's candidate, with the problem in which to tally it."""
    try:
        return problem, selection.select(problem, k)
    except OutOfReachError as reach:
        if k > reach.most or not problem.divisors.first_positive:
            raise
    opening = first_seats(problem)
    return opening, selection.select(opening, k)


def claim_of(candidate: Candidate, found_in: Divisors, divisors: Divisors) -> Claim:
    """The claim behind what ``locate`` found."""
    if found_in is divisors:
        return Claim(False, candidate.quotient(divisors))
    return Claim(True, candidate.quotient(found_in) ** divisors.power)


class Edge(NamedTuple):
    """The weakest claim that won a seat, or the strongest that did not, and who holds it."""

    claim: Claim
    holders: Counts


def edge(problem: Problem, counts: Counts, won: bool) -> Edge | None:
    """The last seat given or the next one to give; None if the bounds leave no such seat."""
    k = sum_of(counts, counts.size)
    rest = problem._replace(high=counts) if won else problem._replace(low=counts)
    try:
        found_in, candidate = locate(rest, k if won else k + 1)
    except OutOfReachError:
        return None
    holders = np.flatnonzero(selection.tally(found_in, candidate).tied)
    return Edge(claim_of(candidate, found_in.divisors, problem.divisors), holders)
