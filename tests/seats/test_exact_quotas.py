"""The Hagenbach-Bischoff and Imperiali quotas, whose whole quotas can be more than the seats."""

import random
from fractions import Fraction

import numpy as np
import oracle
import pytest
import samples

import evencut
from evencut import apportion, apportion_groups, apportion_many, compare
from evencut.engine import backend

BISCHOFF, IMPERIALI = oracle.ADDED_SEATS
KINDS = {
    "int": int,
    "float": lambda votes: votes / 10,
    "long float": lambda votes: votes / 7,
    "past 2**53": lambda votes: votes * (2**55 + 1),
    "huge": lambda votes: votes * 10**30,
    "fraction": lambda votes: Fraction(votes, 7),
}
each_quota = pytest.mark.parametrize(("method", "added"), oracle.ADDED_SEATS.items())


def outcome(result):
    return result.seats.tolist(), result.tie and (result.tie.entries, result.tie.seats)


def draw(rng, kind, size, added, bounded):
    """Votes, seats and bounds that have an answer, and that answer. Many quotas are whole."""
    while True:
        votes = [rng.randint(0, rng.choice([1, 4, 9, 99])) for _ in range(size)]
        seats = rng.choice([rng.randint(0, 12), max(sum(votes) - added, 0)])
        fair, votes = seats // size, list(map(KINDS[kind], votes))
        low = [rng.choice([0, 0, 0, 1, fair]) * bounded for _ in votes]
        high = [rng.choice([999, 999, fair + 1, 2 * fair, 3]) if bounded else 999 for _ in votes]
        if expected := oracle.by_exact_quota(votes, seats, added, low, high):
            return votes, seats, low, high, expected


@pytest.mark.parametrize(
    ("votes", "seats", "method", "expected", "tie", "last", "following"),
    [
        ([66, 21, 13], 7, IMPERIALI, [5, 1, 1], None, (2,), (0,)),
        ([66, 21, 13], 7, BISCHOFF, [5, 1, 1], None, (2,), (1,)),
        ([52, 25, 13], 7, IMPERIALI, [4, 2, 1], None, (2,), (0,)),
        # The smallest remainder has no seat to give back.
        ([52, 37, 1], 7, IMPERIALI, [4, 3, 0], None, (1,), (0,)),
        ([60, 20], 7, BISCHOFF, [6, 1], ((0, 1), 1), (0,), (1,)),
        ([30, 30, 30], 7, IMPERIALI, [3, 2, 2], ((0, 1, 2), 1), (0,), (1, 2)),
        ([60, 30], 7, IMPERIALI, [5, 2], None, (0, 1), (0, 1)),
        ([0, 5], 7, IMPERIALI, [0, 7], None, (1,), (1,)),
    ],
)
def test_worked_examples(engine, votes, seats, method, expected, tie, last, following):
    result = apportion(votes, seats, method)
    assert (*outcome(result), result.last_seat, result.next_seat) == (
        expected,
        tie,
        last,
        following,
    )


def test_the_tie_rule_says_who_gives_a_seat_back(engine):
    assert apportion([20, 60], 7, BISCHOFF).seats.tolist() == [2, 5]
    assert apportion([20, 60], 7, BISCHOFF, ties="largest").seats.tolist() == [1, 6]
    assert apportion_many([[20, 60]], 7, BISCHOFF, ties="largest").seats.tolist() == [[1, 6]]
    assert {apportion([20, 60], 7, BISCHOFF, ties="random", seed=n)[0] for n in range(20)} == {1, 2}
    with pytest.raises(evencut.TieError):
        apportion([20, 60], 7, BISCHOFF, ties="error")


@each_quota
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("bounded", [False, True])
def test_lists_rows_and_groups_match_the_oracle(monkeypatch, method, added, kind, bounded):
    rng = random.Random(kind)
    for size in (1, 2, 3, 6):
        cases = [draw(rng, kind, size, added, bounded) for _ in range(25)]
        votes, seats, low, high, expected = map(list, zip(*cases, strict=True))
        bounds = {"min_seats": low, "max_seats": high} if bounded else {}
        flat = {name: np.ravel(bound) for name, bound in bounds.items()}
        in_line = []
        for width in (*backend.WIDTHS, "python"):
            monkeypatch.setattr(backend.settings(), "width", width)
            each = [
                apportion(row, k, method, **{name: bound[i] for name, bound in bounds.items()})
                for i, (row, k) in enumerate(zip(votes, seats, strict=True))
            ]
            assert list(map(outcome, each)) == expected
            in_line.append([(result.last_seat, result.next_seat) for result in each])
            batch = apportion_many(votes, seats, method, **bounds)
            assert batch.seats.tolist() == [held for held, _ in expected]
            assert batch.tied.tolist() == [tie is not None for _, tie in expected]
            groups, column = np.arange(25).repeat(size), [w for row in votes for w in row]
            found = apportion_groups(column, groups, dict(enumerate(seats)), method, **flat)
            assert list(found) == batch.seats.ravel().tolist()
        assert in_line == [in_line[-1]] * len(in_line)


@each_quota
@pytest.mark.parametrize("seats", [10**12 + 1, 2**63 - 3, 2**63 - 2, 2**63 - 1])
def test_huge_houses(engine, method, added, seats):
    for votes in ([5], [1, 1], [10**18, 1, 0], [0.1, 0.7, 1e-30], [10**40, 3, 10**39]):
        for low in (0, 1):
            expected = oracle.by_exact_quota(votes, seats, added, [low] * len(votes))
            assert outcome(apportion(votes, seats, method, min_seats=low)) == expected
            assert apportion_many([votes], seats, method, min_seats=low).seats.tolist() == [
                expected[0]
            ]


@each_quota
@pytest.mark.parametrize("shape", samples.SHAPES)
def test_long_lists_of_every_shape(monkeypatch, method, added, shape):
    weights = samples.make(
        shape, 4100 if shape in ("poisson", "giants", "nearly-all-zero") else 150
    )
    for seats in (7, 5 * weights.size - added):
        expected = oracle.by_exact_quota(weights, seats, added)
        for width in (*backend.WIDTHS, "python"):
            monkeypatch.setattr(backend.settings(), "width", width)
            assert outcome(apportion(weights, seats, method)) == expected


@each_quota
@pytest.mark.parametrize("divisor", [1, 100])
def test_a_long_list_in_which_every_quota_is_whole(engine, method, added, divisor):
    wholes = np.random.default_rng(0).integers(0, 50, 9001)
    live = np.flatnonzero(wholes)
    result = apportion(wholes if divisor == 1 else wholes / divisor, wholes.sum() - added, method)
    wholes[live[-added:]] -= 1
    assert outcome(result) == (wholes.tolist(), (tuple(live), live.size - added))


@each_quota
def test_the_other_calls_take_them(engine, method, added):
    def expected(votes, seats):
        return oracle.by_exact_quota(votes, seats, added)[0]

    votes = [52, 25, 13, 4]
    assert apportion(votes, 7, method, threshold="5%").seats.tolist() == expected(
        [52, 25, 13, 0], 7
    )
    assert evencut.split(7, votes, method=method) == expected(votes, 7)
    election = evencut.apportion_districts([votes, votes[::-1]], [7, 3], method)
    assert election.district(1).seats.tolist() == expected(votes[::-1], 3)
    assert compare(votes, 7, ["hare", method])[method].seats.tolist() == expected(votes, 7)
    assert method not in compare(votes, 7).methods


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ("Imperiali quota", IMPERIALI),
        ("quota-imperiali", IMPERIALI),
        ("largest-remainder-imperiali", IMPERIALI),
        ("Largest remainders (Imperiali quota)", IMPERIALI),
        ("Hagenbach-Bischoff quota", BISCHOFF),
        ("largest-remainders-hagenbach-bischoff", BISCHOFF),
        ("hagenbach-bischoff", "dhondt"),
        ("Imperiali", "imperiali"),
    ],
)
def test_names(given, name):
    assert apportion([2, 1], 3, given).method == name


@pytest.mark.parametrize("given", ["imperial quota", "Hagenbach quota", "dhondt-quota", "QUOTA"])
def test_an_unknown_quota_is_offered_only_quotas(given):
    with pytest.raises(evencut.InputError, match="the methods with a quota are") as caught:
        apportion([2, 1], 3, given)
    assert caught.value.choices == ("largest-remainder", "droop", BISCHOFF, IMPERIALI)
    for offered in str(caught.value).partition("did you mean")[2].split("'")[1:2]:
        assert apportion([2, 1], 3, offered).divisor_range is None
