"""The engine in the words of stick cutting, where the divisors are 1, 2, 3, ..., and sums."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from evencut.engine import compiled, rational
from evencut.engine.backend import settings
from evencut.engine.divisors import WHOLE_PIECES
from evencut.engine.problem import OutOfReachError, Problem, UnusableError
from evencut.errors import InputError
from evencut.inputs.arrays import at_least, nearest_floats, widened
from evencut.inputs.numbers import Exact, simplest
from evencut.inputs.weights import Counts, Weights, exact_values, whole_sum


def kth_quotient(weights: Weights, k: int) -> Fraction:
    """The k-th largest of all w/1, w/2, w/3, ..., for k of 1 or more."""
    problem = Problem(weights.values, WHOLE_PIECES)
    try:
        if compiled.takes(problem):
            return compiled.kth_quotient(problem, k)
        return rational.solve(problem.plain(), k).quotient(WHOLE_PIECES)
    except (UnusableError, OutOfReachError):
        pass
    raise why_no_quotient(weights)


def why_no_quotient(weights: Weights) -> InputError:
    """The error for weights that the engine has refused."""
    weights.check()
    return weights.nothing_positive()


def check(weights: Weights) -> None:
    """``weights.check()``, in one pass where the kernel can make it."""
    if not _on_kernel(weights) or compiled.rough_total(weights.values) is None:
        weights.check()


def rough_total(weights: Weights) -> float:
    """Check the weights, and add them up with an error below 1e-13 of the sum, plus 1e-290."""
    values = weights.values
    if _on_kernel(weights) and (found := compiled.rough_total(values)) is not None:
        return found
    weights.check()
    with np.errstate(over="ignore"):
        return float(nearest_floats(values).sum())


def total(weights: Weights) -> Exact:
    """The exact sum."""
    check(weights)
    if _on_kernel(weights):
        return simplest(compiled.total(weights.values))
    values = widened(weights.values)
    if values.dtype.kind == "i":
        return whole_sum(values)
    return simplest(Fraction(rational.total(exact_values(values))))


def reaching(weights: Weights, least: Exact, most: Exact) -> tuple[NDArray[np.bool_], bool]:
    """Which checked weights are ``most`` or more, and whether any other is ``least`` or more."""
    if _on_kernel(weights):
        reached, between = compiled.reaching(weights.values, least, most)
        return reached, between > 0
    reached = at_least(weights.values, most)
    return reached, least < most and bool((at_least(weights.values, least) ^ reached).any())


def decimals(values: NDArray[np.float64]) -> tuple[Counts, NDArray[np.int16]]:
    """The digits and the exponents of the decimals that usable floats print as."""
    if settings().compiled:
        return compiled.decimals(np.ascontiguousarray(values))
    printed = [Decimal(repr(abs(value))).as_tuple() for value in values.tolist()]
    digits = [int("".join(map(str, each.digits))) for each in printed]
    return np.array(digits, np.int64), np.array([each.exponent for each in printed], np.int16)


def _on_kernel(weights: Weights) -> bool:
    values = weights.values
    return values.dtype.kind != "O" and values.flags.c_contiguous and settings().compiled
