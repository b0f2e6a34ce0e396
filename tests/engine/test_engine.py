"""The kernel, the Python engine and the paper's algorithms, held to the oracle."""

import math
import random
from fractions import Fraction

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import weight_lists

from evencut import cut, cut_at, cut_length, reference
from evencut.engine import quotients, ranking
from evencut.inputs.weights import as_weights


@settings(max_examples=300)
@given(weight_lists, st.integers(1, 30))
def test_matches_the_oracle_and_the_paper(engine, lengths, k):
    expected = oracle.longest_piece(lengths, k)
    assert cut_length(lengths, k) == expected
    assert reference.select_lstar(lengths, k) == expected


@settings(max_examples=300)
@given(weight_lists, st.integers(1, 2**63 - 1))
def test_any_k(engine, lengths, k):
    assert oracle.is_optimal(lengths, k, cut_length(lengths, k))


@given(weight_lists, st.integers(1, 10**6))
def test_counts_at_the_optimum(engine, lengths, k):
    length = cut_length(lengths, k)
    expected = [stick // length for stick in oracle.exactly(lengths)]
    assert cut_at(lengths, length).pieces.tolist() == expected
    assert cut(lengths, k).spare == sum(expected) - k


def _neighbours(value, count):
    return (np.float64(value).view(np.int64) + np.arange(count)).view(np.float64)


HARD = {
    "past 2**53": [2**53 + i for i in range(300)],
    "past 2**64": [2**64 + i for i in range(300)],
    "every size of float": [5e-324, 1e-310, 1e-200, 1.0, 1e200, 1.7e308, 1.7e308, 1.6e308],
    "subnormal": [i * 5e-324 for i in range(1, 300)],
    "one ulp apart": _neighbours(0.1, 300),
    "all equal": [0.7] * 300,
    "one giant": [1.0] * 299 + [1e17],
}


@pytest.mark.parametrize("lengths", HARD.values(), ids=HARD)
@pytest.mark.parametrize("k", [1, 7, 150, 301, 10**6 + 1, 10**18, 2**63 - 1])
def test_hard_inputs(engine, lengths, k):
    assert oracle.is_optimal(lengths, k, cut_length(lengths, k))


def test_every_quotient_ties(engine):
    lengths = np.random.default_rng(0).integers(1, 10**6, 20_000)
    plan = cut(lengths, int(lengths.sum()))
    assert (plan.length, plan.spare, plan.waste) == (1, 0, 0)
    assert (plan.pieces == lengths).all()


def test_many_fractions_with_unlike_denominators():
    rng = random.Random(0)
    lengths = [Fraction(rng.randrange(10**6, 10**7), 10**6 + i) for i in range(10**5)]
    assert oracle.is_optimal(lengths, 10**7, cut_length(lengths, 10**7))


def test_the_kernel_reads_a_float_as_python_prints_it(engine):
    powers = [2.0**exponent for exponent in range(-1074, 1024)]
    tens = [float(f"1e{exponent}") for exponent in range(-323, 309)]
    bits = np.random.default_rng(0).integers(1, 2047 << 52, 2000).view(np.float64).tolist()
    for value in powers + tens + bits:
        for near in {value, math.nextafter(value, 0)}:
            assert quotients.total(as_weights([near])) == Fraction(repr(near))


@pytest.mark.parametrize("order", [sorted, lambda items: sorted(items)[::-1], list])
def test_selection_matches_sorting(order):
    rng = random.Random(0)
    items = order([rng.randrange(700) for _ in range(3000)])
    for rank in (0, 1, 1500, 2999):
        assert ranking.nth_smallest(items, rank) == sorted(items)[rank]
