"""Claims to seats: the last that won, the next in line, and the divisors that lie between."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from evencut.engine import passes
from evencut.engine.divisors import WHOLE_PIECES, Divisors
from evencut.engine.problem import Candidate, OutOfReachError, Problem
from evencut.inputs.numbers import MAX_COUNT, Exact
from evencut.inputs.weights import Counts, exact_values, whole_sum

_ROOT_DIGITS = 20


class Claim(NamedTuple):
    """The strength of a claim to a seat; stronger claims compare greater."""

    first_seat: bool  # its divisor is zero, so it comes before all others and goes by weight
    strength: Fraction  # the quotient, or that weight, to the sequence's power


def next_claim(votes: Exact, held: int, divisors: Divisors) -> Claim:
    """An entry's claim to one more seat."""
    divisor = divisors.at(held)
    return Claim(not divisor, votes**divisors.power / (divisor or Fraction(1)))


def first_seats(problem: Problem) -> Problem:
    """The problem of the seats whose divisor is zero: the largest weights get them first."""
    high = np.minimum(np.maximum(problem.low, 1), problem.high)
    return problem._replace(divisors=WHOLE_PIECES, high=high if high.ndim else int(high))


def locate(problem: Problem, k: int) -> tuple[Problem, Candidate]:
    """The k-th seat's candidate, with the problem in which to tally it."""
    try:
        return problem, passes.solve(problem, k)
    except OutOfReachError as reach:
        if k > reach.most or not problem.divisors.first_positive:
            raise
    opening = first_seats(problem)
    return opening, passes.solve(opening, k)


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
    k = whole_sum(counts)
    if k == MAX_COUNT and not won:
        return _past_the_limit(problem, counts)
    rest = problem._replace(high=counts) if won else problem._replace(low=counts)
    try:
        found_in, candidate = locate(rest, k if won else k + 1)
    except OutOfReachError:
        return None
    holders = np.flatnonzero(passes.tally(found_in, candidate).tied)
    return Edge(claim_of(candidate, found_in.divisors, problem.divisors), holders)


def _past_the_limit(problem: Problem, counts: Counts) -> Edge | None:
    """The next seat where the engine cannot count one further, by looking at every entry."""
    has_room = (counts < problem.high) | (problem.high == MAX_COUNT)
    entries = np.flatnonzero((problem.values > 0) & has_room)
    pairs = zip(exact_values(problem.values[entries]), counts[entries].tolist(), strict=True)
    claims = [next_claim(votes, held, problem.divisors) for votes, held in pairs]
    best = max(claims, default=None)
    return best and Edge(best, entries[[claim == best for claim in claims]])


def divisors_between(
    last: Claim | None, following: Claim | None, divisors: Divisors
) -> tuple[Fraction, Fraction | float] | None:
    """The divisors that admit the last seat's claim and not the following one."""
    if following and following.first_seat:
        return None
    least = following.strength if following else Fraction(0)
    greatest = last.strength if last and not last.first_seat else None
    if divisors.power == 1:
        return least, math.inf if greatest is None else greatest
    if greatest is None:
        return root(least, _ROOT_DIGITS, up=True), math.inf
    digits = _ROOT_DIGITS
    while True:
        low, high = root(least, digits, up=True), root(greatest, digits, up=False)
        if low < high or least == greatest:
            return min(low, high), high
        digits *= 2


def root(square: Fraction, digits: int, up: bool) -> Fraction:
    """The root, rounded to about this many decimal digits unless it is rational."""
    top, bottom = square.as_integer_ratio()
    if math.isqrt(top * bottom) ** 2 == top * bottom:
        return Fraction(math.isqrt(top * bottom), bottom)
    unit = Fraction(10) ** (int(math.log10(top) - math.log10(bottom)) // 2 + 1 - digits)
    return (math.isqrt(square // unit**2) + up) * unit
