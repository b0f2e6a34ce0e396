"""Minimum, maximum and base seats, and why they sometimes cannot be met."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple, NoReturn

import numpy as np

from evencut.engine.compiled import snapshot
from evencut.engine.problem import Bound
from evencut.errors import InfeasibleError
from evencut.inputs.containers import Values, is_single
from evencut.inputs.labels import Labels
from evencut.inputs.matrices import whole_for_each_cell
from evencut.inputs.numbers import MAX_COUNT, is_no_cap, to_whole
from evencut.inputs.options import for_each, whole_numbers
from evencut.inputs.weights import Counts, Weights, whole_sum
from evencut.messages import Option
from evencut.seats.blank import NO_BLANK, Blank, refuse_blank_entries
from evencut.text import plural

MIN_SEATS, MAX_SEATS, BASE_SEATS = map(Option, ("min_seats", "max_seats", "base_seats"))
WON = Option("won")
DEFAULTS: dict[str, int] = {MIN_SEATS: 0, MAX_SEATS: MAX_COUNT, BASE_SEATS: 0}


class Bounds(NamedTuple):
    """Each entry's base seats, and the least and most that the method may add to them."""

    base: Bound
    low: Bound
    high: Bound


NO_BOUNDS = Bounds(0, 0, MAX_COUNT)


def read_bounds(
    entries: Labels,
    min_seats: object,
    max_seats: object,
    base_seats: object,
    *,
    rows: Labels | None = None,
    blank: Blank = NO_BLANK,
    borrow: bool = False,
) -> Bounds:
    """The bounds, in arrays of their own unless they ``borrow`` the caller's.

    Minimum and maximum count the base seats in.
    """
    if (
        max_seats is None
        and type(min_seats) is type(base_seats) is int
        and not (min_seats or base_seats)
    ):
        return NO_BOUNDS
    base = read_bound(base_seats, entries, BASE_SEATS, rows, borrow)
    least = read_bound(min_seats, entries, MIN_SEATS, rows, borrow)
    most = read_bound(max_seats, entries, MAX_SEATS, rows, borrow)
    if blank.entries is not None:
        # A column has a cell for every entry, but a mapping need not name a blank one.
        if isinstance(max_seats, Mapping):
            refuse_blank_entries(
                blank.declared, np.not_equal(most, MAX_COUNT) & (most > 0), entries, MAX_SEATS
            )
        base = _none_for_blank(base, blank, entries, BASE_SEATS)
        least = _none_for_blank(least, blank, entries, MIN_SEATS)
    if isinstance(base, int) and not base:
        return Bounds(0, least, most)
    low = least - base
    uncapped = isinstance(most, int) and most == MAX_COUNT
    return Bounds(
        base,
        max(low, 0) if isinstance(low, int) else np.maximum(low, 0),
        most if uncapped else most - base,
    )


def read_bound(
    given: object, entries: Labels, what: str, rows: Labels | None = None, borrow: bool = False
) -> Bound:
    """One whole number, or one for each entry, or in a batch one for each cell."""
    default = DEFAULTS.get(what, 0)
    if given is None or (default == MAX_COUNT and is_no_cap(given)):
        return default
    if type(given) is int or is_single(given):
        return to_whole(given, what)
    if rows is not None:
        return whole_for_each_cell(given, rows, entries, what, default)
    values = for_each(given, entries, what)
    numbers = whole_numbers(values, entries, what, default)
    return numbers if borrow else _unshared(numbers, values)


def read_won(given: object, parties: Labels) -> Counts:
    """The seats that each party has won already."""
    return np.full(parties.size, read_bound(given, parties, WON), np.int64)


def _none_for_blank(seats: Bound, blank: Blank, entries: Labels, what: str) -> Bound:
    """Seats that are promised to all pass the blank entries by, and none may have its own."""
    if isinstance(seats, int):
        return np.where(blank.entries, 0, seats) if seats and blank.entries is not None else seats
    refuse_blank_entries(blank.declared, seats, entries, what)
    return seats


def _unshared(numbers: Counts, given: Values) -> Counts:
    """Margins are worked out later, and must not see what the caller has changed by then."""
    is_shared = isinstance(given, np.ndarray) and given.dtype.kind in "iu"
    return snapshot(numbers) if is_shared else numbers


def sum_of(bound: Bound, size: int) -> int:
    """A bound added up over all entries."""
    return bound * size if isinstance(bound, int) else whole_sum(bound)


def check_order(weights: Weights, bounds: Bounds) -> None:
    """Raise InfeasibleError if an entry's minimum exceeds its maximum."""
    base, low, high = (np.broadcast_to(bound, weights.values.shape) for bound in bounds)
    if (crossed := low > high).any():
        i = int(np.argmax(crossed))
        least, most = plural(int(base[i] + low[i]), "seat"), int(base[i] + high[i])
        raise InfeasibleError(
            f"must get at least {least} and at most {most:,}",
            "lower its minimum or base, or raise its maximum",
            place=weights.place(i),
            option="max_seats",
        )


def refuse_too_few(seats: int, needed: int) -> NoReturn:
    """The minimums and base seats alone take more than there is."""
    raise InfeasibleError(
        f"the minimum and base seats add up to {needed:,}, more than the {plural(seats, 'seat')} "
        "to give",
        "lower them, or give more seats",
        option="min_seats",
    )


def refuse_too_many(seats: int, room: int) -> NoReturn:
    """The maximums leave seats over."""
    raise InfeasibleError(
        f"the maximums allow only {room:,} of the {plural(seats, 'seat')} (an entry with no "
        "weight, or under the threshold, gets only its minimum)",
        "raise them, or give fewer seats",
        option="max_seats",
    )
