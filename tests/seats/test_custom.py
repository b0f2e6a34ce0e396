"""A caller's own divisors: how often they are asked for, and what they may be."""

import math
import pickle
from collections import Counter
from fractions import Fraction

import numpy as np
import oracle
import pytest
import samples

from evencut import InputError, apportion, custom_method
from evencut.engine import divisors


def bumpy(j):
    return 4 * j + 1 + j * j % 3


def logarithmic(j):
    return 1 / math.log1p(1 / j) if j else 0


def shaky(j):
    """Up to three ulps to either side of j + 1/2, and never more than a quarter."""
    return j + 0.5 + (j * j % 7 - 3) * min(math.ulp(j + 0.5), 1 / 12)


NOISY = {
    "logarithmic": (logarithmic, {"a": 1, "b_low": 0, "b_high": 0.5}),
    "tenths": (lambda j: 0.1 * j + 0.1, {"a": 0.1, "b_low": 0.1, "b_high": 0.1}),
    "shaky": (shaky, {"a": 1, "b_low": 0.5, "b_high": 0.5}),
}


def is_right(weights, seats, divisor, result, low=0, high=math.inf):
    def square(j):
        return oracle.exactly([divisor(j)])[0] ** 2

    bounds = [low] * len(weights), [high] * len(weights)
    return oracle.is_apportionment(weights, seats, square, result.seats.tolist(), *bounds)


@pytest.mark.parametrize("size", [8, 1000])
@pytest.mark.parametrize("each", [5, 10**11])
@pytest.mark.parametrize("bounded", [False, True])
def test_each_divisor_is_asked_for_once(size, each, bounded):
    asked = Counter()
    method = custom_method(lambda j: asked.update([j]) or bumpy(j), a=4, b_low=1, b_high=3)
    weights, most = samples.make("uniform", size), each + each // 5 if bounded else None
    result = apportion(weights, size * each, method, max_seats=most)
    assert is_right(weights, size * each, bumpy, result, high=most or math.inf)
    assert max(asked.values()) == 1
    assert len(asked) < 120 + 6 * size


def test_the_seats_of_a_giant_are_not_listed():
    asked = set()
    method = custom_method(lambda j: asked.add(j) or logarithmic(j), a=1, b_low=0, b_high=0.5)
    apportion(samples.make("giants", 50_000), 250_000, method)
    assert len(asked) < 1000


def test_memory_is_limited_and_not_copied(monkeypatch):
    monkeypatch.setattr(divisors, "_MOST_VALUES", 150)
    method, weights = custom_method(bumpy, a=4, b_low=1, b_high=3), samples.make("uniform", 400)
    assert is_right(weights, 10**9, bumpy, apportion(weights, 10**9, method))
    assert len(method.divisors._values) <= 151
    copy = pickle.loads(pickle.dumps(method))
    assert not copy.divisors._values
    assert is_right(weights, 99, bumpy, apportion(weights, 99, copy))


@pytest.mark.parametrize("size", [2, 500])
@pytest.mark.parametrize(
    ("late", "message"),
    [
        (lambda j: j + 3, "outside its sandwich"),
        (lambda j: j + 2 + 1e-9, "outside its sandwich"),
        (lambda j: j + 2 + Fraction(1, 10**30), "outside its sandwich"),
        (lambda j: j // 2 * 2 + 2, "always increases"),
        (lambda j: j // 2 * 2 + 2.0, "always increases"),
        (lambda j: math.nan, "finite"),
        (lambda j: None, "missing"),
    ],
)
def test_promises_are_checked_where_they_are_used(size, late, message):
    method = custom_method(lambda j: j + 1 if j < 200 else late(j), a=1, b_low=1, b_high=2)
    with pytest.raises(InputError, match=message):
        apportion(samples.make("uniform", size), 1000 * size, method)


@pytest.mark.parametrize("name", NOISY)
@pytest.mark.parametrize("weights", [[1], [1, 3], [0.7, 1.1, 2.9], [1, 3, 5] * 40])
@pytest.mark.parametrize("first", [None, 0.05])
def test_floats_may_pass_their_lines_by_a_rounding(name, weights, first):
    divisor, lines = NOISY[name]
    method = custom_method(divisor, **lines)
    for seats in (10**power + extra for power in (3, 8, 11, 14, 15) for extra in range(3)):
        result = apportion(weights, seats, method, first_divisor=first)
        assert is_right(weights, seats, divisor, result)


@pytest.mark.parametrize("name", NOISY)
def test_noisy_floats_are_counted_as_they_print(name):
    divisor, lines = NOISY[name]
    divisors = custom_method(divisor, **lines).divisors
    for j in (2**power + extra for power in range(1, 51) for extra in range(7)):
        top, bottom = (
            oracle.exactly([divisor(j)])[0] / Fraction(str(lines["a"]))
        ).as_integer_ratio()
        assert divisors.count(top, bottom) == j + 1
        assert divisors.count(top * 10**40 - 1, bottom * 10**40) == j


@pytest.mark.parametrize("seats", [2**53 + 4, 2**55, 2**63 - 1])
def test_floats_that_stop_increasing(seats):
    method = custom_method(lambda j: j + 1.0, a=1, b_low=1, b_high=1)
    with pytest.raises(InputError, match="return ints or Fractions"):
        apportion([1], seats, method)
    assert apportion([1], 2**53 - 9, method).seats.tolist() == [2**53 - 9]


@pytest.mark.parametrize("size", [2, 500])
def test_nothing_is_asked_far_past_a_bound(size):
    method = custom_method(logarithmic, a=1, b_low=0, b_high=0.5)
    weights = np.append(1e30, np.ones(size - 1))
    assert apportion(weights, 3 * size + 2, method, max_seats=5).seats[0] == 5
