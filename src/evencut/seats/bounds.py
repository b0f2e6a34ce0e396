"""Minimum, maximum and base seats, and why they sometimes cannot be met."""

from __future__ import annotations

from typing import NamedTuple, NoReturn

import numpy as np

from evencut.engine.compiled import snapshot
from evencut.engine.problem import Bound
from evencut.errors import InfeasibleError
from evencut.inputs.numbers import MAX_COUNT, to_whole
from evencut.inputs.weights import Weights, machine_array, whole_sum
from evencut.seats.entries import for_each, is_single
from evencut.text import plural


class Bounds(NamedTuple):
    """Each entry's base seats, and the least and most that the method may add to them."""

    base: Bound
    low: Bound
    high: Bound


def read_bounds(
    weights: Weights, min_seats: object, max_seats: object, base_seats: object
) -> Bounds:
    """The bounds in arrays of their own. Minimum and maximum count the base seats in."""
    return net_of_base(
        read_bound(base_seats, weights, "base_seats", 0),
        read_bound(min_seats, weights, "min_seats", 0),
        read_bound(max_seats, weights, "max_seats", MAX_COUNT),
    )


def net_of_base(base: Bound, least: Bound, most: Bound) -> Bounds:
    """Bounds on the seats that the method gives."""
    if isinstance(base, int) and not base:
        return Bounds(0, least, most)
    low = least - base
    uncapped = isinstance(most, int) and most == MAX_COUNT
    return Bounds(
        base,
        max(low, 0) if isinstance(low, int) else np.maximum(low, 0),
        most if uncapped else most - base,
    )


def read_bound(given: object, weights: Weights, what: str, default: int | None) -> Bound:
    """One whole number, or one for each entry; ``default`` stands in for None, if it may."""
    if given is None and default is not None:
        return default
    if is_single(given):
        return to_whole(given, what)
    values = for_each(given, weights, what)
    if type(values) is np.ndarray and values.dtype.kind in "iu":
        machine = machine_array(values)
        if machine is not None and machine.min(initial=0) >= 0:
            return snapshot(machine)
    named = weights._replace(what=what)
    each = (default if value is None else value for value in values)
    return np.array([_whole(value, named, i) for i, value in enumerate(each)], np.int64)


def _whole(value: object, weights: Weights, position: int) -> int:
    if type(value) is int and 0 <= value <= MAX_COUNT:
        return value
    return to_whole(value, weights.place(position))


def sum_of(bound: Bound, size: int) -> int:
    """A bound added up over all entries."""
    return bound * size if isinstance(bound, int) else whole_sum(bound)


def check_order(weights: Weights, bounds: Bounds) -> None:
    """Raise InfeasibleError if an entry's minimum exceeds its maximum."""
    base, low, high = (np.broadcast_to(bound, weights.values.shape) for bound in bounds)
    if (crossed := low > high).any():
        i = int(np.argmax(crossed))
        raise InfeasibleError(
            f"{weights.place(i)} must get at least {plural(int(base[i] + low[i]), 'seat')} and "
            f"at most {int(base[i] + high[i]):,}: lower its minimum or base, or raise its maximum"
        )


def refuse_too_few(seats: int, needed: int) -> NoReturn:
    """The minimums and base seats alone take more than there is."""
    raise InfeasibleError(
        f"the minimum and base seats add up to {needed:,}, more than the {plural(seats, 'seat')} "
        "to give: lower them, or give more seats"
    )


def refuse_too_many(seats: int, room: int) -> NoReturn:
    """The maximums leave seats over."""
    raise InfeasibleError(
        f"the maximums allow only {room:,} of the {plural(seats, 'seat')} (an entry with no "
        "weight, or under the threshold, gets only its minimum): raise them, or give fewer seats"
    )
