"""The engine's front door, for entries in memory."""

from __future__ import annotations

from evencut.engine import compiled, rational, remainders
from evencut.engine.passes import count, tally
from evencut.engine.passes import solve as select
from evencut.engine.problem import Marked, Problem, Tally

__all__ = ["by_divisors", "by_remainders", "count", "select", "tally"]


def by_divisors(problem: Problem, k: int) -> Tally:
    """The counts at the candidate of rank k. If they add up to k, none need be marked as tied."""
    if compiled.takes(problem):
        return compiled.tally_at_rank(problem, k)
    plain = problem.plain()
    return rational.tally(plain, rational.solve(plain, k))


def by_remainders(problem: Problem, k: int, droop: bool, marked: Marked) -> Tally:
    """Whole quotas, and one more for the largest remainders until the total reaches k."""
    if compiled.takes(problem):
        return compiled.by_remainders(problem, k, droop, marked)
    plain = problem.plain()
    rational.check_reach(plain, k)
    return remainders.tally(plain, k, droop, following=marked is Marked.NEXT)
