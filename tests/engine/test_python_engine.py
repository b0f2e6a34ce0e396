"""The Python engine's float screen and its largest remainders, held to the oracle."""

import math
import random
from fractions import Fraction

import numpy as np
import oracle
import pytest
import samples

from evencut import apportion, custom_method
from evencut.engine import backend, rational, remainders, screening
from evencut.engine.divisors import WHOLE_PIECES
from evencut.engine.problem import Problem, Quota, QuotaError
from evencut.inputs.numbers import MAX_COUNT, simplest


def clustered(j):
    """Runs of seven divisors that are one float."""
    return j // 7 * 7 + 7 + Fraction(j % 7, 10**20)


METHODS = list(oracle.SQUARES.items())
METHODS.append((custom_method(clustered, a=1, b_low=1, b_high=7), lambda j: clustered(j) ** 2))


@pytest.fixture(autouse=True)
def _no_kernel(monkeypatch):
    monkeypatch.setattr(backend.settings(), "width", "python")
    monkeypatch.setattr(backend, "SLOW_SIZE", MAX_COUNT)


def check(weights, seats, rng):
    """One call with a drawn method, and as often as not with bounds that allow the seats."""
    (method, square), size = rng.choice(METHODS), len(weights)
    low, high = [0] * size, [seats] * size
    if rng.random() < 0.5:
        low = [rng.randint(0, seats // size) for _ in range(size)]
        high = [min(least + rng.randint(0, 2 * seats // size + 1), seats) for least in low]
        high[max(range(size), key=weights.__getitem__)] = seats
    options = {"min_seats": low, "max_seats": high} if min(high) < seats else {}
    counts = apportion(weights, seats, method, **options).seats.tolist()
    assert oracle.is_apportionment(weights, seats, square, counts, low, high)


@pytest.mark.parametrize("shape", samples.SHAPES)
def test_machine_numbers(monkeypatch, shape):
    monkeypatch.setattr(screening, "_BLOCK", 64)
    rng, weights = random.Random(shape), samples.make(shape, 150)
    for seats in (1, 151, 750, 751, 10**6, 10**15, 2**52 - 1, MAX_COUNT):
        check(weights, seats, rng)


@pytest.mark.parametrize("scale", [Fraction(1, 3), 2**70, 10**400, Fraction(1, 10**400)], ids=hash)
@pytest.mark.parametrize("odd_one", [0, 1, Fraction(1, 10**320), Fraction(1, 10**500)], ids=hash)
def test_exact_numbers(scale, odd_one):
    rng = random.Random(0)
    weights = [scale * (rng.randint(1, 4) + Fraction(rng.randrange(2), 10**25)) for _ in range(120)]
    for seats in (121, 600, 10**15):
        check([*weights, odd_one], seats, rng)


@pytest.mark.parametrize(("method", "square"), METHODS)
def test_ties(monkeypatch, method, square):
    monkeypatch.setattr(screening, "FEW", 0)
    rng = random.Random(0)
    for seats in range(8, 30):
        weights = [0.6, 0.0] + [rng.randint(1, 6) / 10 for _ in range(5)]
        low = [rng.randint(0, 1) for _ in weights]
        high = [seats] + [rng.randint(1, 4) for _ in weights[1:]]
        result = apportion(weights, seats, method, min_seats=low, max_seats=high)
        tie = result.tie and (result.tie.entries, result.tie.seats)
        assert (result.seats.tolist(), tie) == oracle.seat_by_seat(
            weights, seats, square, low, high
        )


@pytest.mark.parametrize("shape", ["uniform", "pareto", "integers", "small", "equal", "giants"])
@pytest.mark.parametrize("seats", [1, 25_000, 10**12])
@pytest.mark.parametrize("bounded", [False, True])
def test_few_entries_get_exact_arithmetic(monkeypatch, shape, seats, bounded):
    sizes, convert = [], rational.exact_values
    monkeypatch.setattr(rational, "exact_values", lambda v: sizes.append(v.size) or convert(v))
    high = np.random.default_rng(0).integers(1, seats // 500 + 2, 5000) if bounded else None
    apportion(samples.make(shape, 5000), seats, "sainte-lague", max_seats=high)
    assert 0 < sum(sizes) < 20


def unlike(size):
    rng = random.Random(0)
    return [Fraction(rng.randrange(10**12, 10**13), 10**9 + i) for i in range(size)]


@pytest.mark.parametrize("method", ["hare", "droop", *oracle.ADDED_SEATS])
@pytest.mark.parametrize("bounds", [{}, {"min_seats": 2, "max_seats": 7}])
def test_unlike_fractions_need_no_exact_total(monkeypatch, method, bounds):
    weights = unlike(400)
    with monkeypatch.context() as patch:
        patch.setattr(remainders, "_short_multiple", lambda bottoms: math.lcm(*bottoms))
        expected = apportion(weights, 2000, method, **bounds).seats.tolist()
    monkeypatch.delattr(rational, "total")
    assert apportion(weights, 2000, method, **bounds).seats.tolist() == expected


def nearly_whole(nudge):
    """Unlike fractions, whose sum is whole but for ``nudge`` over a number of 1,000 digits."""
    primes = [p for p in range(1001, 3500, 2) if all(p % q for q in range(3, 60))]
    product = math.prod(primes)
    parts = [Fraction(pow(product // p, -1, p) * (nudge or 1) % p, p) for p in primes]
    return parts if nudge else parts + [1 - part for part in parts]


@pytest.mark.parametrize("nudge", [-1, 0, 1])
def test_the_exact_total_decides_a_near_tie(nudge):
    weights = [2400, 400, *nearly_whole(nudge)]
    weights += [1] * (4000 - round(sum(weights)))  # the first two leave 400 of a quota of 2,000
    result = apportion(weights, 2, "hare")
    assert result.seats.tolist() == oracle.by_remainders(weights, 2)
    assert result.seats[1] == (nudge > 0)
    assert (result.tie is None) == bool(nudge)


@pytest.mark.parametrize("nudge", [-1, 0, 1])
def test_the_exact_total_decides_who_is_held(nudge):
    parts = nearly_whole(nudge)
    weights, whole = [5, *parts], round(sum(parts))
    high = np.array([5] + [MAX_COUNT] * len(parts))
    votes = remainders._as_votes(np.array(weights, object), whole + 5)
    for low, held in ((high * 0, 1), (np.where(high == 5, 5, 0), 0)):
        found = remainders._held(votes, low, high, whole + 5)[held]
        assert found[0] == (nudge < 0 if held else nudge > 0)


def outcome(*arguments):
    try:
        counts, tied, total = remainders.tally(*arguments)
    except QuotaError:
        return None
    return counts.tolist(), tied.tolist(), total


@pytest.mark.parametrize("quota", Quota)
def test_a_stand_in_decides_as_the_total_does(monkeypatch, quota):
    rng = random.Random(0)
    for _ in range(400):
        weights = [Fraction(1, 2)]
        weights += [Fraction(rng.randrange(20), rng.choice([1, 2, 3])) for _ in range(3)]
        values, k = np.array([simplest(w) for w in weights], object), rng.randint(5, 9)
        problem = Problem(values, WHOLE_PIECES, rng.randint(0, 1), np.array([k, 2, 3, k]))
        expected = outcome(problem, k, quota, False)
        following = bool(expected) and expected[2] == k and outcome(problem, k, quota, True)
        with monkeypatch.context() as patch:
            patch.setattr(remainders, "_short_multiple", lambda bottoms: 0)
            assert outcome(problem, k, quota, False) == expected
            assert not following or outcome(problem, k, quota, True) == following
            if quota is Quota.HARE:
                assert apportion(weights, k, "hare").seats.tolist() == oracle.by_remainders(
                    weights, k
                )
