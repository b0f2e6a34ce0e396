"""A short list, dict or array with few options, solved in one call of the kernel.

Whatever is not plain here gives None. It then goes the usual way, which also words every error.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from evencut.engine.compiled import rule_of, solve_short
from evencut.errors import InputError
from evencut.inputs.numbers import MAX_COUNT
from evencut.inputs.wide import may_name_total
from evencut.seats.apportionment import Apportionment, ShortCall, result_of_short
from evencut.seats.methods import SPELLINGS
from evencut.seats.thresholds import to_share
from evencut.seats.ties import tie_of_marks

_LONGEST = 4096
_METHODS = {
    name: (method, rule_of(method.divisors, method.is_droop)) for name, method in SPELLINGS.items()
}


def apportion_short(
    weights: Any, seats: int, method: str, threshold: object, ties: str
) -> Apportionment | None:
    """``apportion``, if its other options are left out."""
    kind, names, share = type(weights), None, None
    if kind is list or kind is tuple:
        items = tuple(weights) if len(weights) <= _LONGEST else None
    elif kind is dict and 0 < len(weights) <= _LONGEST:
        items, names = tuple(weights.values()), tuple(weights)
        if may_name_total(names[0]) or may_name_total(names[-1]):
            return None
    elif kind is np.ndarray and weights.ndim == 1 and weights.size <= _LONGEST:
        items = weights.copy() if weights.dtype.kind in "iuf" else None
    else:
        return None
    if threshold is not None:
        share = _ratio_of(threshold) if type(threshold) in (float, str) else None
        if share is None:
            return None
    named, rule = _METHODS.get(method, (None, None))
    if items is None or named is None or rule is None or not 0 <= seats <= MAX_COUNT:
        return None
    found = solve_short(items, rule, seats, share)
    if found is None or not (ties == "first" or (ties in ("largest", "error") and not found[1])):
        return None
    call: ShortCall = items, names, seats, named, threshold, ties
    return result_of_short(
        call, np.frombuffer(found[0], np.int64), tie_of_marks(found[1]) if found[1] else None
    )


@lru_cache(maxsize=64)
def _ratio_of(threshold: float | str) -> tuple[int, int] | None:
    try:
        return to_share(threshold, "threshold").as_integer_ratio()
    except InputError:
        return None
