import decimal
import itertools
import pickle
import random
import re
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from evencut import (
    InfeasibleError,
    InputError,
    TieError,
    apportion,
    biproportional,
    custom_method,
)

HALF = Fraction(1, 2)
# The square of the quotient from which a cell gets seat j + 1.
SQUARES = {
    "sainte-lague": lambda j: (j + HALF) ** 2,
    "dhondt": lambda j: (j + 1) ** 2,
    "adams": lambda j: j**2,
    "huntington-hill": lambda j: j * (j + 1),
    "dean": lambda j: Fraction(2 * j * (j + 1), 2 * j + 1) ** 2,
    "imperiali": lambda j: (j + 2) ** 2,
    "modified-sainte-lague": lambda j: (j + HALF if j else Fraction(7, 10)) ** 2,
}


def all_matrices(rows, columns):
    if not rows:
        yield ()
        return
    for row in itertools.product(*(range(min(rows[0], left) + 1) for left in columns)):
        if sum(row) == rows[0]:
            rest = [left - taken for left, taken in zip(columns, row, strict=True)]
            yield from ((row, *more) for more in all_matrices(rows[1:], rest))


def best_matrices(votes, rows, columns, method, guaranteed=()):
    """Every matrix with the least product of signpost / votes over its seats."""
    square = SQUARES[method]
    free = int(square(0) == 0)
    costs = {}
    for matrix in all_matrices(rows, columns):
        cost = Fraction(1)
        for (i, j), seats in np.ndenumerate(matrix):
            least = (free and votes[i][j] and rows[i] and columns[j]) or (i, j) in guaranteed
            if seats < bool(least) or (seats and not votes[i][j]):
                break
            for seat in range(free, seats):
                cost *= square(seat) / Fraction(votes[i][j]) ** 2
        else:
            costs[matrix] = cost
    return [matrix for matrix, cost in costs.items() if cost == min(costs.values())]


def small_case(draw, values):
    districts, parties = draw.randint(1, 3), draw.randint(1, 4)
    votes = [[draw.choice(values) for _ in range(parties)] for _ in range(districts)]
    votes[0][0] = votes[0][0] or values[-1]
    rows = [draw.choice([0, 1, 2, 3, 3, 4]) for _ in range(districts)]
    seats = Counter(draw.choices(range(parties), k=sum(rows)))
    return votes, rows, [seats[j] for j in range(parties)]


def check_divisors(result, votes, method="sainte-lague"):
    """One division gives each cell, and only a tied cell lies on a signpost."""
    square, divisors = SQUARES[method], result.party_divisors
    tied = {cell for tie in result.ties if tie.kind == "matrix" for cell in tie.entries}
    # Hill's signposts are irrational, and so may be the divisors of a tie.
    slack = Fraction(1, 10**25) if method == "huntington-hill" else 0
    for i, by_district in result.district_divisors.items():
        for j, by_party in divisors.items():
            seats = int(result.seats[i, j])
            if by_district is None or by_party is None or not votes[i][j]:
                assert seats == 0
                continue
            quotient = (Fraction(votes[i][j]) / (by_district * by_party)) ** 2
            if (i, j) in result.guaranteed:
                assert (seats, quotient <= square(0)) == (1, True)
            elif (i, j) in tied:
                assert any(abs(quotient - square(n)) <= slack for n in {max(seats - 1, 0), seats})
            else:
                assert (square(seats - 1) if seats else 0) < quotient < square(seats)


def as_tuples(result):
    return tuple(map(tuple, result.seats.tolist()))


VALUES = {
    "ties": [0, 1, 1, 1, 2, 3, 3, 6],
    "spread": [0, *range(5, 900, 37)],
    "neighbours": [0, 2**70, 2**70, 2**70 + 1, 3 * 2**70, 3 * 2**70 - 1],
    "extremes": [0, Fraction(1, 10**320), Fraction(1, 3), 1, 10**60, 10**330],
}


@pytest.mark.parametrize("method", SQUARES)
@pytest.mark.parametrize("kind", VALUES)
def test_small_matrices_against_brute_force(kind, method):
    draw, solved = random.Random(kind + method), 0
    for _ in range(45):
        votes, rows, columns = small_case(draw, VALUES[kind])
        best = best_matrices(votes, rows, columns, method)
        if not best:
            with pytest.raises(InfeasibleError, match=r"no seat matrix|are all zero"):
                biproportional(votes, rows, method, party_seats=columns)
            continue
        result = biproportional(votes, rows, method, party_seats=columns)
        assert as_tuples(result) == max(best)
        varies = np.argwhere(np.ptp(best, axis=0)).tolist()
        assert sorted(list(cell) for tie in result.ties for cell in tie.entries) == varies
        contested = (result.seats - np.min(best, axis=0)).sum()
        assert sum(tie.seats for tie in result.ties) == contested
        check_divisors(result, votes, method)
        solved += 1
    assert solved > 5


def test_tie_rules_choose_among_the_best_matrices():
    draw, tied = random.Random(1), 0
    for seed in range(300):
        votes, rows, columns = small_case(draw, [1, 1, 1, 3])
        best = best_matrices(votes, rows, columns, "sainte-lague")
        if len(best) < 2:
            continue
        tied += 1
        order = np.argsort(-np.ravel(votes), kind="stable")
        largest = biproportional(votes, rows, party_seats=columns, ties="largest")
        assert as_tuples(largest) == max(best, key=lambda m: np.ravel(m)[order].tolist())
        lot = biproportional(votes, rows, party_seats=columns, ties="random", seed=seed)
        assert as_tuples(lot) in best
        with pytest.raises(TieError, match="tie for"):
            biproportional(votes, rows, party_seats=columns, ties="error")
    assert tied > 30


def test_the_lot_is_fair_and_repeatable():
    def lot(seed):
        return biproportional(np.ones((3, 3)), [1, 1, 1], ties="random", seed=seed)

    counts = Counter(as_tuples(lot(seed)) for seed in range(300))
    assert len(counts) == 6
    assert min(counts.values()) > 30
    drawn = lot(None)
    assert as_tuples(lot(drawn.seed)) == as_tuples(drawn)


def test_strongest_list_against_brute_force():
    draw, changed, tied = random.Random(2), 0, 0
    for _ in range(350):
        votes, rows, columns = small_case(draw, [0, 2, 3, 4, 5, 7, 9, 40])
        leaders = [
            [(i, j) for j, value in enumerate(row) if value == max(row)]
            for i, row in enumerate(votes)
            if rows[i] and max(row)
        ]
        winners = [cells[0] for cells in leaders]
        best = best_matrices(votes, rows, columns, "sainte-lague", winners)
        if not best:
            with pytest.raises(InfeasibleError):
                biproportional(votes, rows, party_seats=columns, strongest_list=True)
            continue
        result = biproportional(votes, rows, party_seats=columns, strongest_list=True)
        assert as_tuples(result) == max(best)
        check_divisors(result, votes)
        changed += bool(result.guaranteed)
        if best_matrices(votes, rows, columns, "sainte-lague") == [as_tuples(result)]:
            assert not result.guaranteed
        reported = [list(tie.entries) for tie in result.ties if tie.kind == "strongest list"]
        for cells in leaders:
            others = ({*winners, cell} - {cells[0]} for cell in cells[1:])
            outcomes = (best_matrices(votes, rows, columns, "sainte-lague", o) for o in others)
            assert (cells in reported) == any(max(o, default=0) != max(best) for o in outcomes)
        tied += len(reported)
    assert min(changed, tied) > 5


def test_the_named_districts_and_parties_do_block():
    draw, blocked = random.Random(3), 0
    for _ in range(400):
        votes, rows, columns = small_case(draw, [0, 0, 1, 5])
        named = {f"d{i}": {f"p{j}": v for j, v in enumerate(row)} for i, row in enumerate(votes)}
        try:
            biproportional(named, rows, party_seats=columns)
        except InfeasibleError as fault:
            districts, parties = (
                list(map(int, re.findall(rf"\b{c}(\d)", str(fault)))) for c in "dp"
            )
            stands = np.array(votes) > 0
            if "must fill" not in str(fault) and "are all zero" not in str(fault):
                stands, districts, parties, rows, columns = (
                    stands.T,
                    parties,
                    districts,
                    columns,
                    rows,
                )
            assert set(np.flatnonzero(stands[districts].any(axis=0))) <= set(parties)
            assert sum(rows[i] for i in districts) > sum(columns[j] for j in parties)
            blocked += 1
    assert blocked > 50


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        (
            {"party_seats": {"A": 1, "B": 1, "C": 3}},
            "party C must get 3 seats, but can win them only in district South, with 2 seats",
        ),
        (
            {"party_seats": {"A": 1, "B": 4}, "strongest_list": True},
            "party A has 1 seat, but each district's strongest list gets a seat, "
            "which guarantees 2 in districts North and South",
        ),
        ({"party_seats": {"A": 1, "B": 1}}, "the parties have 2 seats and the districts 5"),
        ({"threshold": "90%"}, "no party with votes reaches the threshold"),
        ({"method": "adams"}, "adams gives every list with votes a seat"),
    ],
)
def test_reasons_why_no_matrix_exists(options, reason):
    votes = {"North": {"A": 9, "B": 5}, "South": {"A": 9, "B": 5, "C": 4}}
    with pytest.raises(InfeasibleError, match=reason):
        biproportional(votes, {"North": 3, "South": 2}, **options)


@pytest.mark.parametrize(
    ("shape", "seats", "method"),
    [
        ((30, 20), 300, "sainte-lague"),
        ((30, 20), 300, "dhondt"),
        ((30, 20), 10**5, "huntington-hill"),
        ((30, 20), 10**12, "dean"),
        ((8, 6), 2**63 - 1, "sainte-lague"),
        ((200, 200), 10**5, "sainte-lague"),
    ],
)
def test_large_matrices_are_proven_by_their_divisors(shape, seats, method):
    random_ = np.random.default_rng(seats)
    votes = (random_.lognormal(8, 1, shape) * (random_.random(shape) > 0.2)).astype(int)
    rows = apportion(votes.sum(axis=1), seats).seats
    result = biproportional(votes, rows, method)
    assert result.seats.sum(axis=1).tolist() == rows.tolist()
    assert result.party_seats.tolist() == apportion(votes.sum(axis=0), seats, method).seats.tolist()
    check_divisors(result, votes.tolist(), method)


def test_a_chain_on_which_scaling_stalls():
    size = 60
    votes = np.eye(size, dtype=int) + 10**6 * np.eye(size, k=1, dtype=int)
    result = biproportional(votes, [7] * size, party_seats=[7] * size)
    assert (result.seats == 7 * np.eye(size)).all()
    check_divisors(result, votes.tolist())


def test_a_large_matrix_of_equal_votes_is_one_tie():
    result = biproportional(np.ones((40, 40), int), [100] * 40)
    assert [(len(tie.entries), tie.seats) for tie in result.ties] == [(1600, 800)]
    assert result.seats[0].tolist() == [3] * 20 + [2] * 20


def test_floats_mean_their_decimals():
    result = biproportional([[0.3, 0.1], [0.9, 0.3]], [1, 1], party_seats=[1, 1])
    assert [tie.kind for tie in result.ties] == ["matrix"]


def test_divisors_are_short_where_there_is_room():
    result = biproportional([[5123, 3071, 1893], [2210, 4477, 3305]], [5, 4])
    assert result.party_divisors[1] == 1
    for divisor in (*result.party_divisors.values(), *result.district_divisors.values()):
        assert len(f"{float(divisor):f}".replace(".", "").strip("0")) <= 2


def test_weighting_by_seats_counts_voters():
    votes = {"Town": {"A": 800, "B": 0}, "Village": {"A": 0, "B": 200}, "Mixed": {"A": 60, "B": 60}}
    seats = {"Town": 4, "Village": 1, "Mixed": 6}
    assert biproportional(votes, seats).totals() == {"A": 8, "B": 3}
    weighted = biproportional(votes, seats, weight_by_seats=True)
    assert weighted.totals() == {"A": 6, "B": 5}
    assert str(weighted.ties[0]) == "in the party totals, A and B tie for 1 seat"
    with pytest.raises(TieError, match="in the party totals"):
        biproportional(votes, seats, weight_by_seats=True, ties="error")


@pytest.mark.parametrize(
    ("options", "passed"),
    [
        ({"threshold": "10%"}, "AB"),
        ({"district_threshold": "15%"}, "AC"),
        ({"threshold": "10%", "district_threshold": "15%"}, "ABC"),
        ({"district_threshold": "15%", "blank": {"Small": 1}}, "A"),
        ({"threshold": "50%", "exempt": "C"}, "AC"),
    ],
)
def test_a_district_threshold_needs_one_district_only(options, passed):
    votes = {"Large": {"A": 800, "B": 100, "C": 0}, "Small": {"A": 75, "B": 10, "C": 15}}
    result = biproportional(votes, [90, 10], **options)
    assert [party for party, seats in result.totals().items() if seats] == list(passed)
    assert [party for party, divisor in result.party_divisors.items() if divisor] == list(passed)


def test_bad_options():
    with pytest.raises(InputError, match="no divisors"):
        biproportional([[1]], [1], "hamilton")
    with pytest.raises(InputError, match="party_seats does not go with threshold"):
        biproportional([[1]], [1], party_seats=[1], threshold="5%")
    with pytest.raises(InputError, match="parties do not match: 'Z' only in party_seats"):
        biproportional({"N": {"A": 1}}, [1], party_seats={"Z": 1})


def test_the_result_is_its_own():
    votes = np.array([[5123, 3071], [2210, 4477]])
    method = custom_method(lambda j: 2 * j + 1, a=2, b_low=1, b_high=1)
    with decimal.localcontext(decimal.Context(prec=2, traps=[decimal.Inexact])):
        result = biproportional(votes, [10**17, 10**17], method)
    kept = votes.tolist()
    votes[:] = 1
    copy = pickle.loads(pickle.dumps(result))
    check_divisors(copy, kept)
    assert (repr(copy), copy.to_dict()) == (repr(result), result.to_dict())
    assert not copy.seats.flags.writeable
    with pytest.raises(AttributeError):
        result.seats = None


def test_tables_show_every_divisor():
    for parties in (3, 15):
        votes = np.random.default_rng(0).integers(100, 999, (4, parties))
        result = biproportional(votes, [20] * 4)
        shown = {Fraction(word) for word in re.findall(r"\d[\d.]*(?![\d%.])", repr(result))}
        assert shown >= {*result.party_divisors.values(), *result.district_divisors.values()}
