import csv
import math
from fractions import Fraction

import pytest

from evencut import apportion


def published(folder, case):
    with open(folder / "elections" / case / "votes.csv", encoding="utf-8") as file:
        return {row["name"]: int(row["votes"]) for row in csv.DictReader(file)}


def test_the_2020_census(shared_data):
    result = apportion(published(shared_data, "us-house-2020"), 435, "hill")
    new_york, minnesota = map(result.names.index, ("New York", "Minnesota"))
    assert (result.last_seat, result.next_seat) == ((minnesota,), (new_york,))
    assert (result.margins().gain[new_york], result.margins().lose[minnesota]) == (89, 26)


def test_the_published_divisor_range(shared_data):
    least, greatest = apportion(published(shared_data, "de-states-2021"), 598).divisor_range
    assert least == pytest.approx(121164.342, abs=1e-3)
    assert greatest == pytest.approx(121489.048, abs=1e-3)


def test_divisor_ranges_at_the_edges():
    assert apportion([6, 2], 3, "dhondt").divisor_range == (2, 2)
    assert apportion([6, 2], 0, "dhondt").divisor_range == (6, math.inf)
    assert apportion([6, 2], 2, "adams").divisor_range == (6, math.inf)
    assert apportion([6, 2], 2, "dhondt", max_seats=1).divisor_range == (0, 2)
    assert apportion([6, 2], 1, "adams").divisor_range is None
    assert apportion([6, 2], 3, "hare").divisor_range is None
    least, greatest = apportion([6, 2], 3, "hill").divisor_range
    assert 6 < least**2 < 6 + Fraction(1, 10**18)
    assert 18 - Fraction(1, 10**18) < greatest**2 < 18


def test_last_and_next_by_remainders():
    result = apportion([47, 16, 28, 9], 10, "hare")
    assert (result.last_seat, result.next_seat) == ((0,), (1,))
