"""The engine's front door, for entries in memory."""

from __future__ import annotations

from evencut.engine import compiled, rational, remainders
from evencut.engine.passes import count, tally
from evencut.engine.passes import solve as select
from evencut.engine.problem import Marked, Problem, Quota, Tally

__all__ = ["by_divisors", "by_remainders", "count", "select", "tally"]


def by_divisors(problem: Problem, k: int) -> Tally:
    """The counts at the candidate of rank k. If they add up to k, none need be marked as tied."""
    if compiled.takes(problem):
        return compiled.tally_at_rank(problem, k)
    plain = problem.plain()
    return rational.tally(plain, rational.solve(plain, k))


def by_remainders(problem: Problem, k: int, quota: Quota, marked: Marked) -> Tally:
    """Whole quotas, brought to k: more for the largest remainders, or less for the smallest."""
    if compiled.takes(problem):
        return compiled.by_remainders(problem, k, quota, marked)
    plain = problem.plain()
    rational.check_reach(plain, k)
    return remainders.tally(plain, k, quota, following=marked is Marked.NEXT)
