"""The paper's examples, figures and lemmas, reproduced by evencut.reference."""

import math
import random
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from evencut import InputError, reference
from evencut.reference import BOUNDS, candidates, restriction, search_lstar, select_lstar

RUNNING = [8, 7, 6] + [1] * 13
PRIMES = [p for p in range(2, 600) if all(p % q for q in range(2, p))]

# The two tables behind the step-function figure, as l:m(l):c(l).
RUNNING_STEPS = """1:34:18 8/7:18:17 7/6:17:16 6/5:16:15 4/3:15:14 7/5:14:13 3/2:13:12 8/5:12:11
    7/4:11:10 2:10:8 7/3:8:7 8/3:7:6 3:6:5 7/2:5:4 4:4:3 6:3:2 7:2:1 8:1:0"""
SECOND_STEPS = """1:56:40 12/11:40:39 10/9:39:38 8/7:38:37 6/5:37:36 5/4:36:35 4/3:35:33
    10/7:33:32 3/2:32:31 8/5:31:30 5/3:30:29 12/7:29:28 2:28:12 12/5:12:11 5/2:11:10 8/3:10:9
    3:9:8 10/3:8:7 4:7:5 5:5:4 6:4:3 8:3:2 10:2:1 12:1:0"""

sticks = st.lists(
    st.integers(0, 12) | st.fractions(0, 20, max_denominator=6), min_size=1, max_size=12
).filter(any)
counts = st.integers(1, 25)


def quotients(lengths, k):
    return sorted((F(stick) / j for stick in lengths for j in range(1, k + 1)), reverse=True)


def naive(lengths, k):
    return quotients(lengths, k)[k - 1]


def every_answer(lengths, k):
    return {find(lengths, k, b) for find in (search_lstar, select_lstar) for b in BOUNDS}


def test_running_example():
    assert every_answer(RUNNING, 9) == {2}
    assert reference.maximal_pieces(RUNNING, 2) == 10
    assert reference.canonical_cutting(RUNNING, 9, 2) == 8
    assert reference.canonical_cutting(RUNNING, 9, "7/3") == math.inf
    assert reference.cutoff_length(RUNNING, 9) == 1
    assert not reference.is_optimal(RUNNING, 9, 1)


@pytest.mark.parametrize("m", [4, 8, 12, 20])
@pytest.mark.parametrize("above_half", [1, F(1, 3), 7, 10**20])
def test_the_family_that_defeats_simple_rules(m, above_half):
    x = m // 2 + above_half
    lengths = [(m - i) * x + i for i in range(m // 2 + 1)]
    lengths += [x - 1] * (m * m - len(lengths))
    k = 3 * m * (m + 2) // 8
    assert every_answer(lengths, k) == {x}
    assert x not in lengths
    assert x * k not in lengths


@pytest.mark.parametrize(
    ("lengths", "steps"), [(RUNNING, RUNNING_STEPS), ([12, 10, 8] + [2] * 13, SECOND_STEPS)]
)
def test_step_function_tables(lengths, steps):
    published = [tuple(map(F, step.split(":"))) for step in steps.split()]
    jumps = sorted({length for length in quotients(lengths, 12) if length >= 1})
    assert published == [
        (length, reference.maximal_pieces(lengths, length), reference.cuts(lengths, length))
        for length in jumps
    ]


def test_five_stick_figure():
    lengths = [5.5, 4.8, 4.5, 4, 3.5]
    assert reference.maximal_pieces(lengths, 1) == 20
    assert reference.cuts(lengths, 1) == 19
    assert reference.all_pieces(lengths, 1) == 20 + 4


@pytest.mark.parametrize(
    ("bounds", "size", "distinct"),
    [("quadratic", 27, 24), ("harmonic", 17, 16), ("sandwich", 6, 5), ("tight", 4, 3)],
)
def test_candidate_counts(bounds, size, distinct):
    found = candidates(RUNNING, 9, bounds)
    assert (len(found), len(set(found))) == (size, distinct)


def test_the_printed_quadratic_count_includes_one_stick_of_length_one():
    found = candidates([8, 7, 6, 1], 9, "quadratic")
    assert (len(found), len(set(found))) == (36, 32)


def test_the_sandwich_of_the_running_example():
    printed = [F(8, 4), F(8, 5), F(7, 4), F(7, 3), F(6, 3), F(6, 4)]
    assert sorted(candidates(RUNNING, 9, "sandwich")) == sorted(printed)
    assert set(candidates(RUNNING, 9, "tight")) == {F(7, 4), 2, F(7, 3)}


@given(sticks, counts)
def test_every_algorithm_agrees_with_the_oracle(lengths, k):
    best = naive(lengths, k)
    assert every_answer(lengths, k) == {best}
    assert all(best in candidates(lengths, k, bounds) for bounds in BOUNDS)
    for length in set(quotients(lengths, 3)) - {0} | {best}:
        assert reference.feasible(lengths, k, length) == (length <= best)
        assert reference.is_optimal(lengths, k, length) == (length == best)


@pytest.mark.parametrize("bounds", BOUNDS)
@pytest.mark.parametrize(("lengths", "k", "best"), [([3, 3, 3], 2, 3), ([9, 5, 4], 2, 5)])
def test_an_optimal_cutoff_is_the_only_candidate(lengths, k, best, bounds):
    assert restriction(lengths, k, bounds) is None
    assert candidates(lengths, k, bounds) == [best]
    assert search_lstar(lengths, k, bounds) == select_lstar(lengths, k, bounds) == best


@given(sticks, counts | st.integers(1, 10**18))
def test_size_bounds_and_admissibility(lengths, k):
    sandwich = restriction(lengths, k, "sandwich")
    if sandwich is None:
        assert reference.is_optimal(lengths, k, reference.cutoff_length(lengths, k))
        return
    assert len(sandwich) <= min(k - 1, len(lengths))
    assert len(sandwich) <= len(candidates(lengths, k, "sandwich")) <= 3 * len(sandwich)
    assert len(candidates(lengths, k, "tight")) <= 2 * len(sandwich)
    for bounds in ("quadratic", "harmonic", "sandwich"):
        assert reference.is_admissible(lengths, k, restriction(lengths, k, bounds))


def test_the_tight_set_holds_the_optimum_without_being_admissible():
    assert not reference.is_admissible([10, 4], 4, restriction([10, 4], 4, "tight"))
    assert select_lstar([10, 4], 4, "tight") == F(10, 3)


def test_admissibility_is_the_three_conditions():
    rng = random.Random(1)
    seen = set()
    for _ in range(1000):
        lengths, k = [rng.randint(1, 9) for _ in range(3)], rng.randint(1, 6)
        best = naive(lengths, k)
        limits = {i: (rng.randint(1, 2), rng.randint(1, 5)) for i in range(rng.randint(1, 3))}
        conditions = (
            all(first == 1 or F(lengths[i], first - 1) > best for i, (first, _) in limits.items()),
            all(F(lengths[i], last) <= best for i, (_, last) in limits.items()),
            all(stick < best for stick in lengths[len(limits) :]),
        )
        assert reference.is_admissible(lengths, k, limits) == all(conditions)
        seen.add(conditions)
    assert {(1, 1, 1), (0, 1, 1), (1, 0, 1), (1, 1, 0)} <= seen


@pytest.mark.parametrize(("n", "k"), [(1, 9), (5, 6), (10, 40), (30, 100), (12, 12), (60, 200)])
def test_primes_keep_a_third_of_their_candidates_distinct(n, k):
    lengths = PRIMES[:n][::-1]
    size = min(k - 1, n)
    assert len(candidates(lengths, k, "quadratic")) == k * size
    assert len(candidates(lengths, k, "harmonic")) == sum(-(-k // i) for i in range(1, size + 1))
    for bounds in ("quadratic", "harmonic", "sandwich"):
        found = candidates(lengths, k, bounds)
        assert 3 * len(set(found)) >= len(found)
    assert len(set(candidates(lengths, k, "sandwich"))) >= size


def test_large_primes_share_no_candidate():
    # A much smaller k would make the cut-off length optimal, and leave nothing to count.
    found = candidates(PRIMES[:100], 80, "sandwich")
    assert len(set(found)) == len(found) >= 79


@given(sticks, st.integers(1, 10))
def test_the_four_goals_share_one_optimum(lengths, k):
    jumps = set(quotients(lengths, k)) - {0}
    tried = jumps | {length * F(99, 100) for length in jumps}
    tried = [length for length in tried if reference.feasible(lengths, k, length)]
    goals = [
        lambda length: reference.canonical_cutting(lengths, k, length),
        lambda length: reference.all_pieces(lengths, length) - k,
        lambda length: sum(lengths) - k * length,
        lambda length: -length,
    ]
    for cost in goals:
        costs = {length: cost(length) for length in tried}
        least = min(costs.values())
        assert [length for length in tried if costs[length] == least] == [select_lstar(lengths, k)]


@pytest.mark.parametrize("shape", ["sorted", "reversed", "organ pipe", "equal", "shuffled"])
@pytest.mark.parametrize("n", [100, 3000])
def test_selection_makes_linearly_many_comparisons(shape, n):
    made = []

    class Counted(int):
        def __lt__(self, other):
            made.append(1)
            return int(self) < int(other)

        def __gt__(self, other):
            return other < self

    items = {
        "sorted": range(n),
        "reversed": range(n, 0, -1),
        "organ pipe": [min(i, n - i) for i in range(n)],
        "equal": [7] * n,
        "shuffled": random.Random(n).sample(range(n), n),
    }[shape]
    for k in (1, n // 2, n):
        made.clear()
        assert reference._kth_largest(list(map(Counted, items)), k) == sorted(items)[-k]
        assert n - 1 <= len(made) <= 20 * n


def test_a_huge_k_is_answered_from_the_linear_sets_and_refused_for_the_others():
    k = 21 * 10**17
    for find in (search_lstar, select_lstar):
        assert find([8, 7, 6], k) == find([8, 7, 6], k, "tight") == F(1, 10**17)
    for find in (search_lstar, select_lstar, candidates):
        for bounds in ("quadratic", "harmonic"):
            with pytest.raises(InputError, match='use bounds="sandwich"'):
                find([8, 7, 6], k, bounds)


def test_floats_are_decimals_and_zeros_get_nothing():
    assert select_lstar([0.3, 0, 0.2, 0.1], 6) == F(1, 10)
    assert reference.canonical_cutting([0.3, 0, 0.2, 0.1], 6, 0.1) == 3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: select_lstar([], 1), "empty"),
        (lambda: select_lstar([0, 0], 1), "all zero"),
        (lambda: search_lstar([1, -1], 1), r"lengths\[1\]"),
        (lambda: search_lstar([1], 0), "k is 0"),
        (lambda: candidates([1], 1, "linear"), "quadratic, harmonic, sandwich, tight"),
        (lambda: reference.canonical_cutting([1], 1, 0), "above zero"),
        (lambda: reference.is_admissible([1], 1, {3: (1, 1)}), "positions"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
