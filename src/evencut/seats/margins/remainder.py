"""Margins under largest remainders, where every quota moves with one entry's votes.

There is no single bar to beat, so each margin is searched for by apportioning again.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from evencut.engine import rational
from evencut.errors import EvencutError, InputError
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Counts, as_weights
from evencut.seats.margins.crossings import Crossings
from evencut.seats.problem import SeatProblem, fill

MAX_ENTRIES = 1000

_Side = tuple[int | None, ...]


def remainder_margins(
    posed: SeatProblem, counts: Counts, crossings: Crossings
) -> tuple[_Side, ...]:
    """Each entry's gain, and each entry's loss."""
    if counts.size > MAX_ENTRIES:
        raise InputError(
            f"margins by {posed.method.name} are offered for up to {MAX_ENTRIES:,} entries",
            "use a divisor method for more",
            option="method",
        )
    votes = posed.weights.exact()
    return tuple(
        tuple(_margin(posed, votes, i, held, sign, crossings) for i, held in enumerate(counts))
        for sign in (1, -1)
    )


def _margin(
    posed: SeatProblem, votes: list[Exact], i: int, held: int, sign: int, crossings: Crossings
) -> int | None:
    """Search each stretch in which the same entries pass: a rival's exit can even cost a seat."""
    limit = posed.bounds.high if sign > 0 else posed.bounds.low
    if held == np.broadcast_to(limit, len(votes))[i]:
        return None
    # With this many more votes, all others together are far short of one quota.
    plenty = math.ceil(rational.total(votes) + 1) * 4 * (posed.seats + 2)
    own = (crossings.to_pass if sign > 0 else crossings.to_fail)[i]
    moves = [move for move in (crossings.exits if sign > 0 else crossings.entries) if move[1] != i]
    moves += [(int(own), i)] if 0 < own < math.inf else []
    end = plenty + max(moves, default=(0, 0))[0] if sign > 0 else math.floor(votes[i])
    starts = sorted({1, *(at for at, _ in moves if at <= end)})
    for start, stop in zip(starts, [*starts[1:], end + 1], strict=True):
        passed = np.ones(len(votes), bool) if posed.passed is None else posed.passed.copy()
        passed[[entry for at, entry in moves if at <= start]] ^= True
        changes = partial(_changes, posed._replace(passed=passed), votes, i, held, sign)
        ends = _run_ends(posed, [v for v, p in zip(votes, passed, strict=True) if p], sign)
        found = _first(changes, start, stop - 1, *ends)
        if found is not None:
            return found
    return None


def _changes(posed: SeatProblem, votes: list[Exact], i: int, held: int, sign: int, by: int) -> bool:
    """Whether changing entry i's votes changes its seats whichever way a tie falls."""
    changed = as_weights([*votes[:i], votes[i] + sign * by, *votes[i + 1 :]])
    try:
        counts, tied, total = fill(posed._replace(weights=changed))
    except EvencutError:
        return False
    if sign < 0:
        return bool(counts[i] < held)
    return bool(counts[i] - (tied[i] and total > posed.open_seats) > held)


def _run_ends(posed: SeatProblem, votes: list[Exact], sign: int) -> tuple[int, int]:
    """The period and phase of the changes after which the quota jumps against the entry."""
    if posed.method.name != "droop":
        return 1, 0
    period, total = posed.open_seats + 1, math.floor(rational.total(votes))
    return period, (-1 - total if sign > 0 else total) % period


def _first(
    changes: Callable[[int], bool], start: int, end: int, run: int, phase: int
) -> int | None:
    """The first change that works. Success is monotone within a run, and along the runs' ends."""
    if start > end:
        return None
    first_end = start + (phase - start) % run
    runs = max(0, (end - first_end) // run + 1)
    number = _least(lambda n: changes(first_end + n * run), runs)
    stop = min(first_end + number * run, end)
    begin = max(start, first_end + (number - 1) * run + 1)
    found = begin + _least(lambda n: changes(begin + n), stop - begin + 1)
    return found if found <= stop else None


def _least(holds: Callable[[int], bool], size: int) -> int:
    """The least n below ``size`` for which a monotone test holds, else ``size``; by doubling."""
    low, high = 0, 0
    while high < size and not holds(high):
        low, high = high + 1, size if high == size - 1 else min(8 * high + 1, size - 1)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
    return low
