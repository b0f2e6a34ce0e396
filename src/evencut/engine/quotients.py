"""The engine in the words of stick cutting, where the divisors are 1, 2, 3, ..."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from evencut.engine import compiled, rational, selection
from evencut.engine.divisors import WHOLE_PIECES
from evencut.engine.problem import Candidate, OutOfReachError, Problem, Tally, UnusableError
from evencut.errors import InputError
from evencut.inputs.numbers import MAX_COUNT, Exact, from_float, simplest
from evencut.inputs.weights import Weights, exact_values, whole_sum
from evencut.text import quote


def kth_quotient(weights: Weights, k: int) -> Fraction:
    """The k-th largest of all w/1, w/2, w/3, ..., for k of 1 or more."""
    try:
        return selection.select(Problem(weights.values, WHOLE_PIECES), k).quotient(WHOLE_PIECES)
    except UnusableError:
        pass
    except OutOfReachError:
        raise weights.nothing_positive() from None
    weights.check()
    raise AssertionError("the engine refused usable weights")


def count_at(weights: Weights, length: Fraction) -> Tally:
    """How often a positive length fits in each weight, and where it fits evenly."""
    weights.check()
    found = selection.tally(Problem(weights.values, WHOLE_PIECES), _as_candidate(length))
    if found.total >= MAX_COUNT:
        longest = int(np.argmax(weights.values))
        if weights.at(longest) // length > MAX_COUNT:
            raise InputError(
                f"gives more than 2**63 - 1 pieces of length {quote(length)}",
                "give a greater length",
                place=weights.place(longest),
                option="length",
            )
    return found


def _as_candidate(length: Fraction) -> Candidate:
    """The length as a machine number over a count where it is one, so that the kernel counts."""
    top, bottom = length.numerator, length.denominator
    if top <= MAX_COUNT and bottom <= MAX_COUNT:
        return Candidate(top, bottom - 1)
    # An optimum of floats is a decimal of 17 digits over a count.
    tens = math.gcd(bottom, 10**400)
    for count in (bottom // tens * extra for extra in (1, 2, 4, 5, 8, 10)):
        weight = length * count
        if count <= MAX_COUNT and weight < 2**1023 and from_float(float(weight)) == weight:
            return Candidate(float(weight), count - 1)
    return Candidate(length, 0)


def total(weights: Weights) -> Exact:
    """The exact sum."""
    weights.check()
    if weights.values.dtype.kind == "i":
        return whole_sum(weights.values)
    if compiled.takes(weights.values, WHOLE_PIECES):
        return simplest(compiled.total(weights.values))
    return simplest(Fraction(rational.total(exact_values(weights.values))))
