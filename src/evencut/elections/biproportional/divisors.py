"""Divisors that are short enough to check by hand, and that put no cell on a signpost needlessly.

Parties choose in turn, the largest first, each from the inside of the range that still leaves
room for all the rest. Then the districts choose. A tie fixes the ratios among its divisors.
"""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from evencut.elections.biproportional.scaling import Array, Scaling, decimal_context, precision
from evencut.elections.biproportional.solve import Solution, cells_of, refine

Chosen: TypeAlias = dict[int, Fraction]  # by node


def short_divisors(solution: Solution) -> list[Fraction | None]:
    """Each node's divisor; None for a district or party that has no votes to divide."""
    while True:
        scaling = solution.scaling
        with precision(scaling.digits):
            chosen = _choose(solution)
            if chosen is not None and _hold(solution, chosen):
                break
        solution = refine(scaling.problem, scaling)
    stands = np.append(scaling.stands.any(axis=1), scaling.stands.any(axis=0))
    return [chosen[node] if used else None for node, used in enumerate(stands)]


def _choose(solution: Solution) -> Chosen | None:
    scaling = solution.scaling
    one, districts = scaling.number(1), len(scaling.seats)
    gain, loss = (np.minimum(closeness, one) for closeness in scaling.closeness())
    least_ratio = _least_ratios(gain, loss)
    tie_of = {node: tied for tied in solution.ties for node in tied.divisors}
    chosen: Chosen = {}
    # A party's shift is its chosen divisor over its present one.
    shifts, at_least, inverse_at_least = (scaling.columns * 0 for _ in range(3))
    for party in np.argsort(-scaling.problem.party_seats, kind="stable").tolist():
        node, factor = districts + party, scaling.columns[party]
        if node not in chosen:
            divisor = _short(at_least[party] / factor, inverse_at_least[party] * factor)
            if divisor is None:
                return None
            chosen[node] = divisor
            if node in tie_of:
                chosen |= _follow(scaling, tie_of[node].divisors, node, divisor)
        shifts[party] = shift = scaling.number(chosen[node]) * factor
        at_least = np.maximum(at_least, least_ratio[party] * shift)
        inverse_at_least = np.maximum(inverse_at_least, least_ratio[:, party] / shift)
    lows = (gain / shifts).max(axis=1) / scaling.rows
    inverse_highs = (loss * shifts).max(axis=1) * scaling.rows
    for node in set(range(districts)).difference(chosen):
        divisor = _short(lows[node], inverse_highs[node])
        if divisor is None:
            return None
        chosen[node] = divisor
    return chosen


def _least_ratios(gain: Array, loss: Array) -> Array:
    """[j, k] is the least that party k's shift can be, over party j's (Floyd-Warshall)."""
    ratios: Array = loss[0][:, None] * gain[0]
    for gains, losses in zip(gain[1:], loss[1:], strict=True):
        np.maximum(ratios, losses[:, None] * gains, out=ratios)
    for via in range(len(ratios)):
        np.maximum(ratios, ratios[:, via, None] * ratios[via], out=ratios)
    return ratios


def _short(low: Any, inverse_high: Any) -> Fraction | None:
    """1, or else a decimal of the fewest digits, well inside a range; 0 stands for no bound."""
    high = 1 / inverse_high if inverse_high else max(2 * low, 2)
    low = low or min(high / 4, high / high / 2)
    margin = min(high - low, low) / 10
    low, high = low + margin, high - margin
    if not 0 < low < high < math.inf:
        return None
    if low <= 1 <= high:
        return Fraction(1)
    middle = (low + min(high, 4 * low)) / 2
    top, bottom = middle.as_integer_ratio()
    # A multiple of the lower power of ten is surely in the range, and any shorter number that
    # is there is the only multiple of the higher power.
    exponent = Decimal(2 * (middle - low)).adjusted()
    for power in (exponent + 1, exponent):
        up, down = (10**power, 1) if power >= 0 else (1, 10**-power)
        digits = (2 * top * down + bottom * up) // (2 * bottom * up)
        if low * down <= digits * up <= high * down:
            return Fraction(digits * up, down)
    return None


def _follow(scaling: Scaling, tied: Chosen, party: int, divisor: Fraction) -> Chosen:
    """The divisors of a whole tie, given one party's."""
    power, districts = scaling.problem.divisors.power, len(scaling.seats)
    scale = divisor**power / tied[party]
    powers = {n: value / scale if n < districts else value * scale for n, value in tied.items()}
    if power == 1:
        return powers
    return {node: _root(value, scaling.digits or 30) for node, value in powers.items()}


def _root(square: Fraction, digits: int) -> Fraction:
    """The square root: exact if it is rational, else to so many digits."""
    root = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    if root * root == square:
        return root
    context = decimal_context(digits)
    return Fraction(context.sqrt(context.divide(square.numerator, square.denominator)))


def _hold(solution: Solution, chosen: Chosen) -> bool:
    """Whether every cell outside the ties is clear of its signposts, beyond rounding error."""
    scaling = solution.scaling
    districts = len(scaling.seats)
    divisors = scaling.array([chosen[node] for node in range(len(chosen))])
    shift = (divisors[:districts] * scaling.rows)[:, None] * (
        divisors[districts:] * scaling.columns
    )
    gain, loss = scaling.closeness()
    clear = np.maximum(gain / shift, loss * shift) < 1 - 4 * scaling.error
    for tied in solution.ties:
        for cell in cells_of(tied, districts):
            clear[cell] = True
    return bool(clear.all())


class Proof:
    """The divisors by which anyone can check a cell, worked out when they are asked for."""

    def __init__(self, solution: Solution, strongest: dict[int, int]) -> None:
        self._solution = solution
        self._strongest = strongest  # each district's party with a guaranteed seat

    @cached_property
    def divisors(self) -> tuple[Fraction | None, ...]:
        """Those of the districts, and then those of the parties."""
        return tuple(short_divisors(self._solution))

    @cached_property
    def guaranteed(self) -> list[tuple[int, int]]:
        """The district and party of each strongest list whose seat the divisors do not give."""
        problem = self._solution.scaling.problem
        first, power, districts = problem.divisors.at(0), problem.divisors.power, len(problem.votes)

        def is_short(district: int, party: int) -> bool:
            divisor = (self.divisors[district] or 0) * (self.divisors[districts + party] or 0)
            return bool(problem.votes_at(district, party) ** power <= first * divisor**power)

        return sorted(cell for cell in self._strongest.items() if is_short(*cell))

    def __getstate__(self) -> dict[str, Any]:
        # The solution holds the method, which may be a lambda.
        return {"divisors": self.divisors, "guaranteed": self.guaranteed}
