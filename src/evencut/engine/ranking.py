"""Selection, and the level of a clamped sum, both in worst-case linear time."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction


def nth_smallest(items: list[int], rank: int) -> int:
    """The item that sorting would put at ``rank``, by the median of medians.

    >>> nth_smallest([5, 1, 4, 1], 2)
    4
    """
    while len(items) > 256:
        medians = [sorted(items[i : i + 31])[15] for i in range(0, len(items) - 30, 31)]
        pivot = nth_smallest(medians, len(medians) // 2)
        smaller = [item for item in items if item < pivot]
        if rank < len(smaller):
            items = smaller
            continue
        larger = [item for item in items if item > pivot]
        rank -= len(items) - len(larger)
        if rank < 0:
            return pivot
        items = larger
    return sorted(items)[rank]


def order_keys(tops: Sequence[int], bottoms: Sequence[int]) -> list[int]:
    """Integers that compare exactly as the fractions do, and much faster."""
    # Unequal fractions differ by at least 1 / (the product of their denominators).
    bits = 2 * max(bottoms, default=1).bit_length()
    return [(top << bits) // bottom for top, bottom in zip(tops, bottoms, strict=True)]


def level(weights: list[int], lows: list[int], highs: list[int], target: int) -> Fraction:
    """The least y at which the sum of ``w * y``, each held within its bounds, is ``target``.

    Weights are positive, and ``sum(lows) < target <= sum(highs)``. The sum bends where an entry
    leaves its low bound or meets its high one. Each round settles half of the bends.

    >>> level([6, 1], [0, 0], [3, 99], 5)
    Fraction(2, 1)
    """
    base, slope = sum(lows), sum(w for w, low in zip(weights, lows, strict=True) if not low)
    changes = [(w, low) for w, low in zip(weights, lows, strict=True) if low]
    changes += [(-w, -high) for w, high in zip(weights, highs, strict=True) if high < target]
    keys = order_keys([abs(bound) for _, bound in changes], [abs(w) for w, _ in changes])
    bends = list(zip(keys, changes, strict=True))
    while bends:
        middle = nth_smallest([key for key, _ in bends], len(bends) // 2)
        y = next(Fraction(bound, w) for key, (w, bound) in bends if key == middle)
        passed = [change for key, change in bends if key <= middle]
        new_slope = slope + sum(w for w, _ in passed)
        new_base = base - sum(bound for _, bound in passed)
        if new_base + new_slope * y < target:
            base, slope = new_base, new_slope
            bends = [bend for bend in bends if bend[0] > middle]
        else:
            bends = [bend for bend in bends if bend[0] < middle]
    return Fraction(target - base, slope)
