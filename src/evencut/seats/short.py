"""A list, a dict or a short array with few options, solved in one call of the kernel.

Whatever is not plain here gives None. It then goes the usual way, which also words every error.
"""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.engine.compiled import Rule, rule_of, solve_short
from evencut.errors import InputError
from evencut.inputs.numbers import MAX_COUNT
from evencut.inputs.totals import MOST_NAMES, are_plain_names
from evencut.inputs.weights import Counts
from evencut.seats.apportionment import Apportionment, LabelledApportionment, ShortCall
from evencut.seats.methods import Method, find_method
from evencut.seats.thresholds import to_share
from evencut.seats.ties import tie_of_marks

_LONGEST_ARRAY = 2**14  # the usual way is quicker for longer ones, though never for a list
_PLAIN_SHARES = (float, str, Fraction)


def apportion_short(
    weights: Any, seats: int, method: str, threshold: Any, ties: str
) -> Apportionment | None:
    """``apportion``, if its other options are left out."""
    found = solve_plain(weights, seats, method, threshold, ties)
    if found is None:
        return None
    call, counts, marks = found
    kind = Apportionment if call[1] is None else LabelledApportionment
    return kind(call, counts, tie_of_marks(marks) if marks else None)


def solve_plain(
    weights: Any, seats: int, method: str, threshold: Any, ties: str
) -> tuple[ShortCall, Counts, bytes | None] | None:
    """What was asked, the read-only counts, and the marks of any tie."""
    kind, names = type(weights), None
    items: tuple[Any, ...] | NDArray[Any] | None
    if kind is list or kind is tuple:
        items = tuple(weights)
    elif kind is dict and weights:
        items, names = tuple(weights.values()), tuple(weights)
        if not are_plain_names(names, threshold is not None):
            return None
    elif kind is np.ndarray and weights.ndim == 1 and weights.size <= _LONGEST_ARRAY:
        items = weights.copy() if weights.dtype.kind in "iuf" and weights.itemsize <= 8 else None
    else:
        return None
    if items is None or (threshold is not None and type(threshold) not in _PLAIN_SHARES):
        return None
    try:
        named, rule, share = _read(method, threshold)
    except InputError:
        return None
    found = (
        solve_short(items, rule, seats, share)
        if rule is not None and 0 <= seats <= MAX_COUNT
        else None
    )
    if found is None or not (ties == "first" or (ties in ("largest", "error") and not found[1])):
        return None
    counts = np.frombuffer(found[0], np.int64)
    if names and len(names) > MOST_NAMES:  # a total amid so many would have won the most
        winners = np.flatnonzero(counts == counts.max())[:MOST_NAMES].tolist()
        if not are_plain_names(tuple(names[i] for i in winners), False):
            return None
    return (items, names, seats, named, threshold, ties), counts, found[1]


@lru_cache(maxsize=64, typed=True)
def _read(method: str, threshold: Hashable) -> tuple[Method, Rule | None, tuple[int, int] | None]:
    named = find_method(method)
    share = None if threshold is None else to_share(threshold, "threshold").as_integer_ratio()
    return named, rule_of(named.divisors, named.quota), share
