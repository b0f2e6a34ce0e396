"""Equalize and the five protocols, held to an independent judge."""

import random
from fractions import Fraction as F
from itertools import pairwise, product

import pytest
from cake_support import Oracle, assert_fair, tie_heavy, worth

from evencut import InputError, cake, reference
from evencut.cake import limits, rounds
from evencut.cake.division import appraise, check, lay_out
from evencut.cake.problem import read_problem

TRAPS = [
    [[1, 0], [3, 2]],
    [[1, 1], [1, 0], [0, 1]],
    [[1, 6, 2, 4, 2, 4], [1, 8, 1, 1, 6, 5], [1, 6, 2, 5, 5, 6]],
    [[0, 7, 5, 3, 2, 1, 7, 4, 1], [0, 6, 3, 3, 2, 0, 7, 3, 2], [0, 6, 3, 1, 1, 0, 7, 4, 0]],
]
CONNECTED = dict(enumerate(map(F, ["1", "1/2", "1/3", "1/7", "1/16", "1/32", "1/64"]), 1))


def test_equalize_cuts_the_running_example():
    pieces = cake.equalize([8, 7, 6, 1, 1], 9, pieces=pairwise(range(6)))
    values = [worth([8, 7, 6, 1, 1], *piece) for piece in pieces]
    assert values == [2, 2, 2, 2, 2, 2, 2, 1, 2, 2, 2, 1, 1]


def test_equalize_marks_leftmost_and_keeps_a_worthless_tail():
    assert cake.equalize([1, 0, 1, 0], 2) == [(0, 1), (1, 4)]
    assert cake.equalize([1, 0], 2) == [(0, F(1, 2)), (F(1, 2), 2)]
    assert cake.equalize([0, 0], 5) == [(0, 2)]
    assert cake.equalize([1, 0], 5, pieces=[(1, 2)]) == [(1, 2)]
    assert cake.equalize([1, 1], 2, widths=[3, 1]) == [(0, 3), (3, 4)]


def test_equalize_is_the_optimal_cutting_of_the_values():
    rng = random.Random(0)
    for _ in range(200):
        (row,), k = tie_heavy(rng, 1), rng.randint(1, 12)
        points = {F(rng.randint(0, 4 * len(row)), 4) for _ in range(8)} | {0, len(row)}
        before = list(pairwise(sorted(points)))
        sticks = [worth(row, *piece) for piece in before]
        level = reference.select_lstar(sticks, k)
        after = cake.equalize(row, k, pieces=before)
        values = [worth(row, *piece) for piece in after]
        assert max(values) == level
        assert values.count(level) >= k
        assert len(after) - len(before) == reference.cuts(sticks, level)
        assert after == cake.equalize(Oracle(row), k, pieces=before)


@pytest.mark.parametrize("rows", TRAPS)
def test_instances_that_break_careless_versions(rows):
    n = len(rows)
    for order in (rows, rows[::-1], [row[::-1] for row in rows]):
        assert_fair(cake.divide(order), order, F(1, n), connected=True)
        assert_fair(cake.divide(map(Oracle, order)), order, F(1, n), connected=True)
        assert_fair(cake.n_connected(order), order, F(1, 2 ** (n - 1)), connected=True)


@pytest.mark.parametrize(
    ("n", "count"), [(1, 10), (2, 60), (3, 200), (4, 150), (5, 60), (6, 40), (7, 30)]
)
def test_connected_shares(n, count):
    rng = random.Random(n)
    for _ in range(count):
        rows = tie_heavy(rng, n)
        assert_fair(cake.divide(rows), rows, CONNECTED[n], connected=True)
        if n in (3, 4):
            assert_fair(cake.n_connected(rows), rows, F(1, 2 ** (n - 1)), connected=True)
        if n == 4:
            assert cake.four_connected(rows).values[0][0] == F(1, 4)


@pytest.mark.parametrize(
    ("n", "count"), [(1, 5), (2, 20), (3, 30), (4, 60), (5, 20), (6, 6), (7, 3)]
)
def test_disconnected_shares(n, count):
    rng = random.Random(n)
    for _ in range(count):
        rows = tie_heavy(rng, n)
        best = F(1, n) if n <= 4 else F(9, 10 * n)
        assert_fair(cake.divide(rows, connected=False), rows, best, connected=n <= 3)
        if n <= 4:
            division = cake.n_disconnected(rows, epsilon="1%")
            assert_fair(division, rows, F(99, 100 * n), connected=False)


def test_every_three_agents_who_like_or_dislike_three_segments():
    likes = [list(row) for row in product([0, 1], repeat=3) if any(row)]
    for rows in product(likes, repeat=3):
        assert_fair(cake.three_connected(rows), rows, F(1, 3), connected=True)


@pytest.mark.parametrize("connected", [True, False])
@pytest.mark.parametrize("n", [2, 3, 4, 5])
def test_objects_and_unequal_widths(n, connected):
    rng = random.Random(n)
    for _ in range(4):
        rows = tie_heavy(rng, n)
        guarantee = cake.divide(rows, connected=connected).guarantee
        agents = list(map(Oracle, rows))
        division = cake.divide(agents, connected=connected)
        assert_fair(division, rows, guarantee, connected=connected)
        assert division.queries == sum(agent.asked for agent in agents)

        mixed = cake.divide([Oracle(rows[0]), *rows[1:]], connected=connected)
        assert_fair(mixed, rows, guarantee, connected=connected)

        shared = [F(rng.randint(1, 9), rng.randint(1, 4)) for _ in rows[0]]
        division = cake.divide(rows, connected=connected, widths=shared)
        assert_fair(division, rows, guarantee, connected=connected, widths=[shared] * n)

        widths = [rng.sample(shared, len(shared)) for _ in rows]
        own = [cake.Valuation(row, widths=w) for row, w in zip(rows, widths, strict=True)]
        division = cake.divide(own, connected=connected)
        assert_fair(division, rows, guarantee, connected=connected, widths=widths)


@pytest.mark.parametrize(
    ("n", "options", "protocol"),
    [
        (2, {}, "n_connected"),
        (3, {"connected": False}, "three_connected"),
        (4, {}, "four_connected"),
        (4, {"connected": False, "epsilon": 1e-300}, "four_disconnected"),
        (5, {}, "n_connected"),
        (5, {"connected": False, "epsilon": 0.5}, "n_disconnected"),
        (5, {"connected": False, "epsilon": 0.9}, "n_connected"),  # 1/16 beats 1/50
    ],
)
def test_divide_picks_the_best_guarantee(n, options, protocol):
    rows = [[1, agent] for agent in range(n)]
    division = cake.divide(rows, **options)
    assert division.protocol == protocol
    epsilon = {"epsilon": options["epsilon"]} if protocol == "n_disconnected" else {}
    assert division == getattr(cake, protocol)(rows, **epsilon)


@pytest.mark.parametrize("n", [4, 5, 6, 7])
def test_the_number_of_turns_is_exact_on_the_boundary(n):
    problem, left = read_problem([[1]] * n, None), 1 - F(n, 2 ** (n - 2) + 1)
    for turns in range(1, 30):
        assert limits.count_rounds(problem, left**turns) == n * turns
        assert limits.count_rounds(problem, left**turns - F(1, 10**80)) == n * (turns + 1)


@pytest.mark.parametrize("identical", [False, True])
def test_fourteen_agents_ask_under_two_queries_a_piece(identical):
    rng, reports = random.Random(14), []
    rows = [[rng.randint(0, 9) for _ in range(12)] for _ in range(14)]
    rows = rows[:1] * 14 if identical else rows
    division = cake.divide(rows, progress=lambda *report: reports.append(report))
    assert_fair(division, rows, F(1, 2**13), connected=True)
    assert 2**12 <= division.queries < 2 * 2**13
    assert len(reports) > 10
    assert reports == sorted(reports)
    assert all(done < total for done, total in reports[:-1])
    assert reports[-1] == (division.queries, division.queries)


def test_slivers_of_one_segment_are_pushed_together():
    rows = [[3, 1], [1, 2], [2, 2], [5, 1], [1, 4]]
    division = cake.divide(rows, connected=False, epsilon=0.001)
    assert_fair(division, rows, F(999, 5000), connected=False)
    assert all(len(share) <= 2 for share in (*division.shares, division.waste))


def test_extreme_values_stay_exact():
    given = [[5e-324, 1.7e308, 0.1], [2**64 + 1, 2**64, 1], ["1/3", "1e-30", 0], [0.3, 0.2, 0.1]]
    rows = [[F(str(value)) for value in row] for row in given]
    assert_fair(cake.divide(given, connected=False), rows, F(1, 4), connected=False)


@pytest.mark.parametrize(
    "shares",
    [
        [[(0, 2)], [(1, 4)]],  # overlap
        [[(0, F(3, 2))], [(F(3, 2), 4)]],  # envy
        [[(0, F(1, 2))], [(1, F(3, 2))]],  # under the guarantee
        [[(0, 1), (3, 4)], [(1, 3)]],  # not connected
    ],
)
def test_the_check_refuses_each_kind_of_fault(shares):
    problem = read_problem([[1, 1, 1, 1]] * 2, None)

    def judge(shares):
        check(
            appraise(lay_out(shares, problem), problem, [F(4)] * 2),
            problem,
            F(1, 4),
            connected=True,
        )

    judge([[(F(0), F(1))], [(F(2), F(3))]])
    with pytest.raises(AssertionError, match="failed its check"):
        judge([[(F(start), F(end)) for start, end in share] for share in shares])


def test_no_division_is_returned_unchecked(monkeypatch):
    unfair = [((F(0), F(1, 3)),), ((F(1, 3), F(1)),)]
    monkeypatch.setattr(rounds, "round_of_n", lambda *_: unfair)
    with pytest.raises(AssertionError, match="failed its check"):
        cake.divide([[1], [1]])


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([[1, 2]] * 21, {}, "21 agents, over the limit of 20"),
        ([[1, 2]] * 2000, {"connected": False}, "over the limit of 20"),
        ([[1, 2, 9]] * 12, {"connected": False}, "12 agents with epsilon 0.1"),
        ([[1, 2]] * 5, {"connected": False, "epsilon": "1e-1000"}, "a larger epsilon"),
        ([[1, 2]] * 20, {"connected": False, "epsilon": 5e-324}, "limit of 5,000,000"),
        ([[3**900, 2**900]] * 7, {"connected": False}, "rounder values"),
        ([[3**2000, 2**2000]] * 18, {}, "rounder values"),
        ([Oracle([1])] * 20, {}, "fewer agents"),
    ],
)
def test_too_much_work_is_refused_before_any_query(rows, options, message, monkeypatch):
    monkeypatch.setattr("evencut.cake.agents.Meter.count", lambda _: pytest.fail("a query"))
    with pytest.raises(InputError, match=message):
        cake.divide(rows, **options)
