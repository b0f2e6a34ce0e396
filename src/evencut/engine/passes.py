"""The way into the engine: each pass over one block, on the kernel or else in Python."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from evencut.engine import compiled, rational, remainders
from evencut.engine.problem import Candidate, Marked, Problem, Quota, Split, Survey, Tally

_LARGEST_SAMPLE = 2**20


def solve(problem: Problem, k: int) -> Candidate:
    """The candidate of rank k, in worst-case linear time."""
    if compiled.takes(problem):
        return compiled.solve(problem, k)
    return rational.solve(problem.plain(), k)


def tally(problem: Problem, candidate: Candidate) -> Tally:
    """Count every entry's quotients that reach the candidate. The problem must be valid."""
    if compiled.takes(problem, candidate):
        return compiled.tally(problem, candidate)
    return rational.tally(problem.plain(), candidate)


def count(problem: Problem, candidate: Candidate) -> tuple[int, int]:
    """The total of ``tally``, and how many entries are tied."""
    if compiled.takes(problem, candidate):
        return compiled.count(problem, candidate)
    _, tied, total = rational.tally(problem.plain(), candidate)
    return total, int(np.count_nonzero(tied))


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


def survey(problem: Problem, start: int, whole: int) -> Survey:
    """Check, add up and sample a plain block that starts at ``start`` among ``whole`` entries."""
    engine = compiled.survey if compiled.takes(problem, whole=whole) else rational.survey
    return engine(problem, sample_places(start, problem.values.size, whole))


def split(problem: Problem, first: Candidate, second: Candidate, room: int, stride: int) -> Split:
    """Count a plain block at two candidates, and keep every ``stride``-th entry between them."""
    engine = compiled.split if compiled.takes(problem, first, second) else rational.split
    return engine(problem, first, second, room, stride)


def sample_size(whole: int) -> int:
    """About n ** (2/3), which makes the sample and the band that it places equally large."""
    return max(1, min(round(whole ** (2 / 3)), _LARGEST_SAMPLE))


def sample_places(start: int, size: int, whole: int) -> NDArray[np.int64]:
    """A block's part of the sample, which has one entry from each of many equal stretches."""
    stretch = max(whole, 1) / sample_size(whole)
    strata = np.arange(int(start / stretch), int((start + size) / stretch) + 1, dtype=np.uint32)
    # Steps of the golden ratio never fall in with a period in the data.
    points = strata * np.uint32(0x9E3779B9) * 2.0**-32
    points += strata
    points *= stretch
    places = points.astype(np.int64)
    places -= start
    return places[slice(*places.searchsorted((0, size)))]
