import csv
import math
import random
from fractions import Fraction

import oracle
import pytest

from evencut import EvencutError, apportion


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


def seats_outright(votes, i, seats, method, options):
    """The fewest and the most seats that entry i gets, however a tie falls."""
    try:
        result = apportion(votes, seats, method, **options)
    except EvencutError:
        return None
    held = int(result.seats[i])
    if not result.tie or i not in result.tie.entries:
        return held, held
    won = result.tie.entries.index(i) < result.tie.seats
    return held - won, held + 1 - won


def check_vote_by_vote(votes, seats, method, options):
    try:
        result = apportion(votes, seats, method, **options)
    except EvencutError:
        return 0
    margins = result.margins()
    for i, held in enumerate(result.seats.tolist()):

        def works(by, i=i, held=held):
            after = [*votes[:i], votes[i] + by, *votes[i + 1 :]]
            span = seats_outright(after, i, seats, method, options)
            return span and (span[0] > held if by > 0 else span[1] < held)

        place = (votes, seats, method, options, i)
        lose = next((by for by in range(1, int(votes[i]) + 1) if works(-by)), None)
        assert margins.lose[i] == lose, place
        gain = margins.gain[i]
        steps = [*range(1, min(gain or 25, 60)), *([gain - 1] if gain else [10**3, 10**6])]
        assert not any(works(by) for by in steps if by), place
        assert gain is None or works(gain), place
    return 1


@pytest.mark.parametrize("method", [*oracle.SQUARES, "hare", "droop"])
def test_margins_match_trying_every_vote(method):
    rng, checked = random.Random(method), 0
    for _ in range(25):
        size, options = rng.randint(2, 5), {}
        least = 20 if method == "droop" else 0
        votes = [
            Fraction(rng.randint(least, least + 24), rng.choice([1, 1, 2])) for _ in range(size)
        ]
        if rng.random() < 0.7:
            options["threshold"] = [rng.choice(["10%", "20%", "20%", "25%", 0]) for _ in votes]
        if rng.random() < 0.4:
            options["min_seats"] = [rng.choice([0, 0, 1]) for _ in votes]
            options["max_seats"] = [rng.choice([1, 2, 4, None]) for _ in votes]
        checked += check_vote_by_vote(votes, rng.randint(1, 7), method, options)
    assert checked > 10
