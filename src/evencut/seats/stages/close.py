"""Whether seats that were found from rough sums are sure to be those of the exact sums."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.engine.divisors import Divisors
from evencut.engine.problem import Quota
from evencut.inputs.weights import Counts
from evencut.seats.bounds import NO_BOUNDS, Bounds
from evencut.seats.methods import Method
from evencut.seats.stages.block import Mask, Membership


def too_close(
    groups: Membership,
    votes: NDArray[np.float64],
    counts: Counts,
    bounds: Bounds,
    method: Method,
    slack: float,
) -> Mask:
    """In which groups the weakest claim that won is not clearly above the strongest that lost."""
    has_won, may_win = counts > bounds.low, (counts < bounds.high) & (votes > 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        if method.divisors:
            last = votes / _as_floats(method.divisors, np.maximum(counts - 1, 0))
            following = votes / _as_floats(method.divisors, counts) * (1 + slack)
        elif method.quota is not None and method.quota is not Quota.DROOP and _are_idle(bounds):
            seats = groups.spread(groups.sums(counts)) + method.quota.added_to_k
            remainders = votes * seats / groups.spread(groups.sums(votes)) - counts
            last, following = remainders + 1, remainders + slack * seats
        else:
            return groups.reduce(np.logical_or, has_won)
    weakest = groups.reduce(np.minimum, np.where(has_won, last, np.inf))
    strongest = groups.reduce(np.maximum, np.where(may_win, following, -np.inf))
    is_close: Mask = ~(weakest > strongest) & groups.reduce(np.logical_or, has_won)
    return is_close


def _as_floats(divisors: Divisors, counts: Counts) -> Any:
    distinct, which = np.unique(counts.ravel(), return_inverse=True)
    ratios = np.array([top / bottom for top, bottom in map(divisors.ratio, distinct.tolist())])
    return (ratios ** (1 / divisors.power))[which].reshape(counts.shape)


def _are_idle(bounds: Bounds) -> bool:
    """Bounds that bind change the quota."""
    return all(np.all(own == idle) for own, idle in zip(bounds, NO_BOUNDS, strict=True))
