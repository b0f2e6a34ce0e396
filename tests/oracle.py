"""Slow and obvious answers in fractions. Nothing here imports evencut."""

import itertools
import math
from fractions import Fraction

# The squares of the divisors, so that Huntington-Hill needs no root.
SQUARES = {
    "dhondt": lambda j: Fraction(j + 1) ** 2,
    "sainte-lague": lambda j: Fraction(2 * j + 1) ** 2,
    "modified-sainte-lague": lambda j: (Fraction(2 * j + 1) if j else Fraction(7, 5)) ** 2,
    "adams": lambda j: Fraction(j) ** 2,
    "huntington-hill": lambda j: Fraction(j * (j + 1)),
    "dean": lambda j: Fraction(2 * j * (j + 1), 2 * j + 1) ** 2,
    "danish": lambda j: Fraction(3 * j + 1) ** 2,
    "imperiali": lambda j: Fraction(j + 2) ** 2,
    "1j+0.001": lambda j: (j + Fraction(1, 1000)) ** 2,
    "2j+15": lambda j: Fraction(2 * j + 15) ** 2,
}
# What these add to the seats before they divide the votes by them.
ADDED_SEATS = {"hagenbach-bischoff-quota": 1, "imperiali-quota": 2}


def exactly(values):
    values = values.tolist() if hasattr(values, "tolist") else values
    return [Fraction(repr(v)) if isinstance(v, float) else Fraction(v) for v in values]


def longest_piece(lengths, k):
    lengths = exactly(lengths)
    return sorted((length / j for length in lengths for j in range(1, k + 1)), reverse=True)[k - 1]


def is_optimal(lengths, k, length):
    """A length is optimal if it gives k pieces and nothing longer does."""
    fits = [stick / length for stick in exactly(lengths) if stick]
    return sum(math.ceil(fit) - 1 for fit in fits) < k <= sum(map(math.floor, fits))


def claim(weight, held, square):
    return (0, weight**2 / square(held)) if square(held) else (1, weight)


def over_threshold(weights, shares):
    total = sum(weights)
    return [w if w >= share * total else 0 for w, share in zip(weights, shares, strict=True)]


def seat_by_seat(weights, seats, square, low=None, high=None):
    """The seats with ties to the first, and the tie as (entries, seats); None if infeasible."""
    weights, entries = exactly(weights), range(len(weights))
    low, high = low or [0] * len(weights), high or [math.inf] * len(weights)
    held, last = list(low), None
    if sum(low) > seats or any(low[i] > high[i] for i in entries):
        return None

    def claims():
        open_ = [i for i in entries if weights[i] and held[i] < high[i]]
        return {i: claim(weights[i], held[i], square) for i in open_}

    for _ in range(seats - sum(low)):
        if not (current := claims()):
            return None
        winner = max(current, key=current.get)
        last = current[winner]
        held[winner] += 1
    losers = [i for i, value in claims().items() if value == last]
    winners = [
        i for i in entries if held[i] > low[i] and claim(weights[i], held[i] - 1, square) == last
    ]
    return held, ((tuple(sorted(winners + losers)), len(winners)) if losers else None)


def by_remainders(weights, seats, droop=False):
    weights = exactly(weights)
    quota = sum(weights) // (seats + 1) + 1 if droop else sum(weights) / max(seats, 1)
    held = [0] * len(weights)
    for _ in range(seats):
        open_ = [i for i, weight in enumerate(weights) if weight]
        held[max(open_, key=lambda i: weights[i] / quota - held[i])] += 1
    return held


def by_exact_quota(weights, seats, added, low=None, high=None):
    """As ``seat_by_seat``, for largest remainders with the quota total / (seats + added)."""
    weights, size = exactly(weights), len(weights)
    low, high = low or [0] * size, high or [math.inf] * size
    room = [most if w else least for w, least, most in zip(weights, low, high, strict=True)]
    if not sum(low) <= seats <= sum(room) or any(low[i] > high[i] for i in range(size)):
        return None
    if seats == sum(low):
        return list(low), None
    held, tie = _largest_claims(weights, seats, added, [0] * size, [math.inf] * size)
    tied, places = tie or ((), 0)
    fewest = [count - (i in tied[:places]) for i, count in enumerate(held)]
    if all(low[i] <= fewest[i] <= high[i] - (i in tied) for i in range(size)):
        return held, tie
    shares = _shares_at_level(weights, seats, low, room)
    kept = [min(max(shares[i], low[i]), high[i]) for i in range(size)]
    free = [weights[i] if kept[i] == shares[i] else 0 for i in range(size)]
    low = [low[i] if free[i] else int(kept[i]) for i in range(size)]
    return _largest_claims(free, seats, added, low, high)


def _shares_at_level(weights, seats, low, high):
    """The least multiple of the weights that adds up to the seats once it is put within bounds."""
    rows = list(zip(weights, low, high, strict=True))

    def total(y):
        return sum(min(max(w * y, least), most) for w, least, most in rows)

    bends = {0} | {min(bound, seats) / w for w, *bounds in rows if w for bound in bounds}
    before = max(y for y in bends if total(y) < seats)
    after = min(y for y in bends if y > before)
    y = before + (after - before) * (seats - total(before)) / (total(after) - total(before))
    return [w * y for w in weights]


def _largest_claims(weights, seats, added, low, high):
    """The largest of all w / quota - j win. A zero weight keeps its minimum, outside the quota."""
    live = [i for i, w in enumerate(weights) if w]
    quota = sum(weights) / (seats - sum(low) + sum(low[i] for i in live) + added)
    # Nobody ends three short of their whole quotas, which spares counting up to a huge number.
    held = [min(max(w // quota - 3, low[i]), high[i]) for i, w in enumerate(weights)]
    claims = sorted(
        (j - weights[i] / quota, i) for i in live for j in range(held[i], min(held[i] + 6, high[i]))
    )
    left = seats - sum(held)
    assert 0 < left <= len(claims)
    for _, i in claims[:left]:
        held[i] += 1
    last = claims[left - 1][0]
    winners, losers = ([i for c, i in part if c == last] for part in (claims[:left], claims[left:]))
    return held, ((tuple(winners + losers), len(winners)) if losers else None)


def is_apportionment(weights, seats, square, counts, low, high):
    """The min-max inequality, for seat counts too large to hand out one at a time."""
    rows = set(zip(exactly(weights), counts, low, high, strict=True))
    won = [claim(w, c - 1, square) for w, c, least, _ in rows if w and c > least]
    lost = [claim(w, c, square) for w, c, _, most in rows if w and c < most]
    within = all(least <= c <= (most if w else least) for w, c, least, most in rows)
    return sum(counts) == seats and within and (not won or not lost or min(won) >= max(lost))


def round_to_sum(values, step, total=None):
    """The steps of each value with ties to the first, and whether there is a tie; or None."""
    quotas = [value / Fraction(str(step)) for value in exactly(values)]
    held = [math.floor(quota) for quota in quotas]
    ups = (round(sum(quotas)) if total is None else total) - sum(held)
    line = sorted(
        (i for i, quota in enumerate(quotas) if quota % 1), key=lambda i: -(quotas[i] % 1)
    )
    if not 0 <= ups <= len(line):
        return None
    for i in line[:ups]:
        held[i] += 1
    return held, 0 < ups < len(line) and quotas[line[ups - 1]] % 1 == quotas[line[ups]] % 1


def margins_of(rows):
    """The sums of a table's rows, of its columns and of all its cells."""
    return [*map(sum, rows), *map(sum, zip(*rows, strict=True)), sum(map(sum, rows))]


def best_tables(rows):
    """Every rounding with the least error that keeps all sums within one, found by trying all."""
    rows = list(map(exactly, rows))
    cells, width, sums = [cell for row in rows for cell in row], len(rows[0]), margins_of(rows)
    by_error = {}
    for flat in itertools.product(*({math.floor(cell), math.ceil(cell)} for cell in cells)):
        table = [list(flat[start : start + width]) for start in range(0, len(flat), width)]
        if all(abs(a - b) < 1 for a, b in zip(margins_of(table), sums, strict=True)):
            error = sum(abs(a - b) for a, b in zip(flat, cells, strict=True))
            by_error.setdefault(error, []).append(table)
    return by_error[min(by_error)]
