"""The engine's front door, for entries in memory."""

from __future__ import annotations

from evencut.engine import compiled, narrowing, passes
from evencut.engine.passes import tally
from evencut.engine.problem import Candidate, Problem

__all__ = ["select", "tally"]


def select(problem: Problem, k: int) -> Candidate:
    """The candidate at which the total count reaches k."""
    size = problem.values.size
    # With 2**40 counts for each entry, a float cannot name a point closely enough to guess.
    if size > narrowing.FEW and k < size << 40 and compiled.takes(problem.values, problem.divisors):
        return narrowing.select(narrowing.InMemory(problem), k)
    return passes.solve(problem, k)
