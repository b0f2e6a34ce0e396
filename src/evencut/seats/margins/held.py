"""Which entries largest remainders hold at a bound, and for how long as one's votes change."""

from __future__ import annotations

from bisect import bisect_left
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.seats.margins.contest import Field


class Held(NamedTuple):
    """What the held entries leave to the others."""

    free: Field | None  # None where the entry whose votes change is held itself
    bound: int  # the seats at which it is held then
    stop: int  # the last change for which this is so


def held_from(field: Field, start: int, stop: int) -> Held:
    """An entry is held where its proportional share breaks a bound."""
    votes, low, high = field.after(start), field.low, field.high
    seats, total = _level(votes, field)
    under, over = votes * seats < low * total, votes * seats > high * total
    free, bounds = ~(under | over), np.where(under, low, high)
    seats, total = field.seats - int(bounds[~free].sum()), int(votes[free].sum())
    # Each share's distance from each of its bounds is linear in the change.
    step = field.sign * field.unit
    own, growth = np.zeros_like(votes), step * bool(free[0])
    own[0] = step * seats
    gaps = np.concatenate([votes * seats - low * total, high * total - votes * seats])
    slopes = np.concatenate([own - low * growth, high * growth - own])
    closing = np.where(gaps < 0, slopes > 0, slopes < 0)
    room = np.where(gaps < 0, -gaps - 1, gaps)[closing] // abs(slopes[closing])
    rest = field._replace(votes=field.votes[free], low=low[free], high=high[free], seats=seats)
    last = start + int(room.min(initial=stop - start))
    return Held(rest if free[0] else None, int(bounds[0]), last)


def _level(votes: NDArray[Any], field: Field) -> tuple[int, int]:
    """The fewest seats per vote, as a ratio, at which shares within their bounds fill the seats."""
    low, high = field.low, field.high
    bends = list(zip([*low.tolist(), *high.tolist()], votes.tolist() * 2, strict=True))
    # Unequal ratios differ by at least 1 / (the product of their denominators).
    bits = 2 * int(votes.max()).bit_length()
    bends.sort(key=lambda bend: (bend[0] << bits) // bend[1])

    def fills(bend: tuple[int, int]) -> bool:
        shares = np.minimum(np.maximum(votes * bend[0], low * bend[1]), high * bend[1])
        return int(shares.sum()) >= field.seats * bend[1]

    seats, total = bends[bisect_left(bends, True, key=fills)]
    under, over = votes * seats <= low * total, votes * seats > high * total
    held = int(low[under].sum()) + int(high[over].sum())
    return field.seats - held, int(votes[~(under | over)].sum())
