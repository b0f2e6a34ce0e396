"""Where a change in one entry's votes carries it, or its rivals, across a threshold."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from evencut.inputs.numbers import Exact
from evencut.seats.problem import SeatProblem

# Own gain to pass, own loss to fail, others' gain to fail, others' loss to pass.
_Distances: TypeAlias = tuple[float, float, float, float]
_NEVER_PASSES = (math.inf, 0, 0, math.inf)


class Crossings(NamedTuple):
    """Whole numbers of votes; ``math.inf`` stands for never."""

    to_pass: list[float]  # what each entry must gain to pass
    to_fail: list[float]  # what each entry must lose to fail
    exits: list[tuple[int, int]]  # (a rival's gain that puts it out, entry), in order
    entries: list[tuple[int, int]]  # (a rival's loss that lets it in, entry), in order


def find_crossings(posed: SeatProblem) -> Crossings:
    """Every entry's distance from its thresholds, of which it needs one."""
    size, blank = posed.weights.values.size, posed.rules.blank.positions()
    if not posed.thresholds:
        found = Crossings([0] * size, [math.inf] * size, [], [])
        for i in blank:
            found.to_pass[i] = math.inf
        return found
    by_threshold = []
    for threshold in posed.thresholds:
        total, votes = threshold.exact_total(), threshold.votes.exact()
        measure = _fixed_distances if threshold.is_fixed else _distances
        by_threshold.append([measure(votes[i], threshold.share(i), total) for i in range(size)])
        for i in blank:
            by_threshold[-1][i] = _NEVER_PASSES
    found = Crossings([], [], [], [])
    for i, has_votes in enumerate((posed.weights.values > 0).tolist()):
        to_pass, to_fail, put_out, let_in = zip(*(each[i] for each in by_threshold), strict=True)
        found.to_pass.append(min(to_pass))
        found.to_fail.append(max(to_fail))
        if has_votes and 0 < max(put_out) < math.inf:
            found.exits.append((int(max(put_out)), i))
        elif has_votes and 0 < min(let_in) < math.inf:
            found.entries.append((int(min(let_in)), i))
    found.exits.sort()
    found.entries.sort()
    return found


def _distances(votes: Exact, share: Fraction, total: Exact) -> _Distances:
    """Where every vote that is gained or lost changes the total too."""
    part, rest = share.numerator, share.denominator - share.numerator
    surplus = votes * share.denominator - total * part
    if surplus < 0:
        return -(surplus // rest) if rest > 0 else math.inf, 0, 0, -(surplus // part)
    to_fail = surplus // rest + 1 if rest > 0 else math.inf
    return 0, to_fail, surplus // part + 1 if part else math.inf, 0


def _fixed_distances(votes: Exact, share: Fraction, total: Exact) -> _Distances:
    """Where the total stays as it is, so that only an entry's own votes move it across."""
    surplus = votes - share * total
    if surplus < 0:
        return math.ceil(-surplus), 0, 0, math.inf
    return 0, math.floor(surplus) + 1, math.inf, 0
