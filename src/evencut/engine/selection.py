"""The engine's front door, for entries in memory."""

from __future__ import annotations

from evencut.engine import compiled, narrowing, passes, remainders
from evencut.engine.passes import tally
from evencut.engine.problem import Candidate, Problem, Tally

__all__ = ["by_remainders", "select", "tally"]


def select(problem: Problem, k: int) -> Candidate:
    """The candidate at which the total count reaches k."""
    size = problem.values.size
    # With 2**40 counts for each entry, a float cannot name a point closely enough to guess.
    if size > narrowing.FEW and k < size << 40 and compiled.takes(problem.values, problem.divisors):
        return narrowing.select(narrowing.InMemory(problem), k)
    return passes.solve(problem, k)


def by_remainders(problem: Problem, k: int, droop: bool, following: bool = False) -> Tally:
    """Whole quotas, and one more for the largest remainders until the total reaches k.

    The bounds must allow k, and their minimums add up to less. ``tied`` marks the least remainder
    that counts. With ``following``, which needs a total of exactly k, the next one counts too.
    """
    return remainders.tally(problem, k, droop, following)
