"""Margins against trying each change of votes through the public functions."""

import random
from fractions import Fraction

import oracle
import pytest

from evencut import EvencutError, apportion, apportion_districts

QUOTAS = ["hare", "droop", *oracle.ADDED_SEATS]
METHODS = [*oracle.SQUARES, *QUOTAS]


def seats_outright(solve, votes, i):
    """The fewest and the most seats that entry i gets, however a tie falls."""
    try:
        result = solve(votes)
    except EvencutError:
        return None
    held = int(result.seats[i])
    if not result.tie or i not in result.tie.entries:
        return held, held
    won = result.tie.entries.index(i) < result.tie.seats
    return held - won, held + 1 - won


def check_vote_by_vote(solve, votes, reach=40):
    """Whether there was a result to check. Gains past ``reach`` are only sampled."""
    try:
        result = solve(votes)
    except EvencutError:
        return False
    margins = result.margins()
    for i, held in enumerate(result.seats.tolist()):

        def works(by, i=i, held=held):
            span = seats_outright(solve, [*votes[:i], votes[i] + by, *votes[i + 1 :]], i)
            return span and (span[0] > held if by > 0 else span[1] < held)

        losses = range(1, int(votes[i]) + 1) if held else ()
        assert margins.lose[i] == next((by for by in losses if works(-by)), None), (votes, i)
        gain = margins.gain[i]
        far = [gain - 2, gain - 1, gain] if gain else [100, 10**3, 10**6]
        gains = sorted({*range(1, reach), *(by for by in far if by > 0)})
        assert gain == next((by for by in gains if works(by)), None), (votes, i)
    return True


def draw_votes(rng, size, most):
    parts = rng.choice([[1], [1], [1], [1, 2], [1, 3, 4]])
    tops = [rng.choice([0, 3, *[most] * 6]) for _ in range(size)]
    return [Fraction(rng.randint(0, top), rng.choice(parts)) for top in tops]


def draw_shares(rng, size):
    shares = ["5%", "10%", "15%", "20%", "20%", "25%", "1/3"]
    each = [rng.choice([*shares, 0, None, "50%", "100%"]) for _ in range(size)]
    return rng.choice([rng.choice(shares), each])


def draw_options(rng, size, seats, method):
    def bound(values):
        return rng.choice(values) if rng.random() < 0.3 else rng.choices(values, k=size)

    fair = seats // size
    choices = [
        ("threshold", 0.5, draw_shares(rng, size)),
        ("min_seats", 0.5, bound([0, 0, 0, 1, 1, fair, fair + 1])),
        ("max_seats", 0.6, bound([None, None, 1, fair, fair + 1, fair + 2, 2 * fair + 1])),
        ("base_seats", 0.15, bound([0, 0, 1])),
        ("exempt", 0.15, [rng.randrange(size)]),
        ("blank", 0.2, rng.choice([rng.randint(1, 9), [j == 1 for j in range(size)]])),
        ("first_divisor", 0.2 * (method in oracle.SQUARES), rng.choice([0, "1/2", "6/5"])),
    ]
    return {name: value for name, chance, value in choices if rng.random() < chance}


def check_a_list(rng, method, most=25, reach=40):
    size, seats = rng.randint(2, 5), rng.randint(1, 12)
    votes, options = draw_votes(rng, size, most), draw_options(rng, size, seats, method)
    print(seats, method, options)
    return check_vote_by_vote(lambda v: apportion(v, seats, method, **options), votes, reach)


def check_a_district(rng, method, most=25, reach=25):
    size, seats = rng.randint(2, 4), rng.randint(1, 7)
    votes, elsewhere = draw_votes(rng, size, most), [rng.randint(1, most) for _ in range(size)]
    names = rng.choice([["threshold"], ["district_threshold"], ["threshold", "district_threshold"]])
    options = {name: draw_shares(rng, size) for name in names}
    options |= rng.choice([{}, {}, {"blank": [3, 5]}, {"exempt": [0]}])
    print(seats, method, options, elsewhere)

    def solve(own):
        # The other district has no seats, so that it always has a result.
        return apportion_districts([own, elsewhere], [seats, 0], method, **options).district(0)

    return check_vote_by_vote(solve, votes, reach)


@pytest.mark.parametrize("method", METHODS)
def test_margins_match_trying_every_vote(method):
    rng, cases = random.Random(method), 150 if method == "droop" else 60 if method in QUOTAS else 15
    assert sum(check_a_list(rng, method) for _ in range(cases)) > cases // 5


@pytest.mark.parametrize("method", ["dhondt", "adams", *QUOTAS])
def test_margins_in_a_district_match_trying_every_vote(method):
    rng = random.Random(method)
    assert sum(check_a_district(rng, method) for _ in range(6)) > 1


def test_a_margin_between_changes_that_leave_no_result():
    assert apportion([220, 260], 7, "hare", max_seats=6).margins().lose == (76, 41)
    assert apportion([3, 10, 9], 9, "droop").margins().lose[2] == 5


def test_a_margin_where_the_unbounded_seats_fit_for_a_while():
    assert apportion([21, 22, 9, 0], 7, "droop", min_seats=[2, 2, 0, 2]).margins().gain[0] == 9


def test_a_loss_that_leaves_no_result_is_no_margin():
    rules = {"max_seats": [2, 4, 1, 2, 0], "threshold": "20%"}
    assert apportion([21, 23, 14, 6, 23], 5, "adams", **rules).margins().lose[1] is None


@pytest.mark.parametrize(
    ("votes", "seats", "method", "low", "high"),
    [
        # The bounds leave so few votes that Hare's quota takes over.
        ([1, 5, 7, 13, 0, 27, 0], 21, "droop", [1, 1, 3, 0, 0, 10, 1], {3: 6}),
        # The bounded seats would change, but the unbounded ones fit.
        ([4, 4, 3], 2, "droop", [0, 1, 0], {2: 0}),
        # The order of the remainders decides whether the unbounded seats fit.
        ([5, 0, 3, 1], 12, "droop", [5, 0, 0, 0], {0: 7, 2: 6}),
        ([14, 25, 6, 5, 9], 4, "hare", [0, 0, 0, 0, 1], {}),
    ],
)
def test_margins_where_the_rule_for_bounds_switches(votes, seats, method, low, high):
    bounds = {"min_seats": low, "max_seats": [high.get(j) for j in range(len(votes))]}
    assert check_vote_by_vote(lambda v: apportion(v, seats, method, **bounds), votes)


@pytest.mark.parametrize("method", QUOTAS)
@pytest.mark.parametrize("scale", [10**6, 10**30])
def test_margins_of_large_votes_are_where_the_seats_change(method, scale):
    rng = random.Random(method)
    votes = [rng.randrange(scale) for _ in range(12)]

    def solve(changed):
        return apportion(changed, 400, method, min_seats=5, max_seats=55, threshold="2%")

    def works(i, by):
        fewest, most = seats_outright(solve, [*votes[:i], votes[i] + by, *votes[i + 1 :]], i)
        return fewest > result[i] if by > 0 else most < result[i]

    result = solve(votes)
    for sign, side in [(1, result.margins().gain), (-1, result.margins().lose)]:
        found = [(i, sign * margin) for i, margin in enumerate(side) if margin]
        assert len(found) > 6
        assert all(works(i, by) and not works(i, by - sign) for i, by in found)
