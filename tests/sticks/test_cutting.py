"""Cutting plans, held to a saw that is simulated one piece at a time."""

import math
import pickle
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from evencut.errors import InfeasibleError, InputError
from evencut.reports.report import report_of
from evencut.sticks.cutting import details_of
from evencut.sticks.plan import cut, cut_at

EXAMPLE = [8, 7, 6] + [1] * 13

small = st.fractions(0, 24, max_denominator=4)
stocks = st.lists(small | st.integers(0, 12), min_size=1, max_size=6).filter(any)
allowances = st.just(0) | st.fractions(0, 2, max_denominator=8)


def saw(stick, length, kerf, trim, most=math.inf):
    """Take pieces off one stick: pieces, marks, sawdust, trimmings, offcut."""
    trimmed = min(stick, 2 * trim)
    left, pieces, marks, dust = stick - trimmed, 0, [], 0
    while left >= length and pieces < most:
        pieces, left = pieces + 1, left - length
        if left:
            marks.append(stick - trimmed - left)
            dust, left = dust + min(kerf, left), left - min(kerf, left)
    return pieces, marks, dust, trimmed, left


def fit(sticks, length, kerf=0, trim=0):
    return sum(saw(stick, length, kerf, trim)[0] for stick in sticks)


def longest(sticks, k, kerf, trim):
    lengths = {F(s - 2 * trim - (j - 1) * kerf, j) for s in sticks for j in range(1, k + 1)}
    trials = sorted((length for length in lengths if length > 0), reverse=True)
    return next((length for length in trials if fit(sticks, length, kerf, trim) >= k), 0)


def check_against_saw(plan, sticks, kerf, trim):
    cuts = 0
    for position, stick in enumerate(sticks):
        wanted = plan.pieces[position]
        pieces, marks, dust, trimmed, offcut = saw(stick, plan.length, kerf, trim, wanted)
        assert (pieces, marks) == (wanted, list(plan.marks(position)))
        assert plan.offcuts[position] == offcut
        assert pieces * plan.length + dust + trimmed + plan.offcuts[position] == stick
        cuts += len(marks)
    assert plan.cuts == cuts
    assert plan.waste == sum(sticks) - int(plan.pieces.sum()) * plan.length


@given(stocks, st.integers(1, 14), allowances, allowances, allowances)
def test_cut_agrees_with_the_saw(sticks, k, kerf, trim, step):
    best = longest(sticks, k, kerf, trim)
    length = best // step * step if step else best
    if not length:
        with pytest.raises(InfeasibleError):
            cut(sticks, k, kerf=kerf, trim=trim, step=step or None)
        return
    plan = cut(sticks, k, kerf=kerf, trim=trim, step=step or None)
    assert (plan.length, plan.pieces.sum()) == (length, k)
    assert plan.spare == fit(sticks, length, kerf, trim) - k
    check_against_saw(plan, sticks, kerf, trim)
    if not step:
        assert max(plan.offcuts) <= length
    if not (kerf or trim or step):
        assert plan.cuts == sum(math.ceil(stick / length) - 1 for stick in sticks if stick)


@given(stocks, small.filter(bool), st.none() | st.integers(1, 14), allowances, allowances)
def test_cut_at_agrees_with_the_saw(sticks, length, k, kerf, trim):
    count = fit(sticks, length, kerf, trim)
    if count < (k or 0):
        with pytest.raises(InfeasibleError):
            cut_at(sticks, length, k=k, kerf=kerf, trim=trim)
        return
    plan = cut_at(sticks, length, k=k, kerf=kerf, trim=trim)
    assert (plan.pieces.sum(), plan.spare) == (count, count - k if k else 0)
    assert count or plan.notes
    check_against_saw(plan, sticks, kerf, trim)


def test_running_example():
    plan = cut(EXAMPLE, 9)
    assert (plan.length, plan.cuts, plan.spare, plan.waste) == (2, 8, 1, 16)
    assert plan.pieces.tolist() == [4, 3, 2] + [0] * 13
    assert plan.offcuts.tolist() == [0, 1, 2] + [1] * 13
    assert type(plan.length) is type(plan.waste) is F
    assert plan.pieces.dtype == np.int64


def test_five_sticks_of_the_paper():
    plan = cut_at([5.5, 4.8, 4.5, 4, 3.5], 1)
    assert (plan.pieces.sum(), plan.cuts) == (20, 19)
    assert plan.offcuts.tolist() == [0.5, 0.8, 0.5, 0, 0.5]


def test_floats_are_the_decimals_they_print_as():
    plan = cut([0.3, 0.2, 0.1], 6)
    assert (plan.length, plan.cuts, plan.waste) == (F(1, 10), 3, 0)
    assert type(plan.waste) is float
    assert plan.offcuts.dtype == np.float64
    assert not plan.offcuts.any()


def test_workshop_figures():
    board = cut(['5 1/2"'], 4, kerf='1/8"')
    assert (board.length, board.cuts, board.unit) == (F(41, 32), 3, "in")
    assert 'length 1 9/32"\n3 cuts' in repr(board)
    cables = cut([8.02, 7.43, 4.57, 5.39], 11, step=0.01)
    assert cables.length == 2
    assert "length 2.00\n" in repr(cables)


def test_a_step_leaves_the_last_sticks_whole():
    plan = cut([19] * 4, 5, step=5)
    assert (plan.length, plan.pieces.tolist(), plan.cuts) == (5, [3, 2, 0, 0], 5)


def families():
    random = np.random.default_rng(7)
    long = random.uniform(1, 3, 2500)
    yield "long floats", long
    yield "short floats", long.round(2)
    yield "ties", np.concatenate([np.full(1200, 0.1 + 0.2), np.full(1300, 2.0), [1 / 3]])
    yield "ulp apart", 1.1 + np.arange(2500) * 2.0**-52
    yield "integers", random.integers(0, 9, 2500)
    yield "near int64", 2**63 - 1 - random.integers(0, 2**62, 300)
    yield "whole range", 10.0 ** random.uniform(-320, 308, 300)


@pytest.mark.parametrize(
    ("k", "kerf", "trim"),
    [(7000, 0, 0), (7000, F(1, 300), F(1, 7)), (40, F(1, 9), F(11, 20)), (10**18, 0, F(1, 10))],
)
@pytest.mark.parametrize("values", [pytest.param(v, id=name) for name, v in families()])
def test_arrays_agree_with_plain_fractions(values, k, kerf, trim):
    sticks = [F(str(value)) for value in values.tolist()]
    plan = cut(values, k, kerf=kerf, trim=trim)
    pitch = plan.length + kerf
    weights = [stick - 2 * trim + kerf if stick > 2 * trim else 0 for stick in sticks]
    fits = [weight // pitch for weight in weights]
    even = sum(weight > 0 and weight % pitch == 0 for weight in weights)
    assert sum(fits) - even < k <= sum(fits) == k + plan.spare
    assert plan.cuts == sum(fits) - even
    pieces = plan.pieces.tolist()
    assert sum(pieces) == k
    offcuts = [max(s - 2 * trim - p * pitch, 0) for s, p in zip(sticks, pieces, strict=True)]
    assert plan.offcuts.tolist() == pytest.approx(offcuts, rel=1e-9, abs=0)
    assert plan.waste == pytest.approx(sum(sticks) - k * plan.length, rel=1e-9, abs=0)


def test_sums_may_pass_the_machine_types():
    assert cut([1.7e308] * 3, 1).waste == math.inf
    assert cut([1.7e308, 1.7e308, 5e-324], 2).waste == 5e-324
    assert cut([2**63 - 1] * 3, 1).waste == 2**64 - 2
    many = cut_at([2**62] * 4, 1)
    assert (many.cuts, many.waste) == (2**64 - 4, 0)


def test_unlike_fractions_are_summed_only_on_demand():
    sticks = [F(n + 1, n) for n in range(10**6, 10**6 + 2500)]
    plan = cut(sticks, 3000)
    assert "waste ~1000\n" in repr(plan)
    assert "exact_waste" not in vars(details_of(plan))
    assert plan.waste == sum(sticks) - 3000 * plan.length
    assert "exact_waste" in vars(details_of(plan))


def test_result_is_immutable_picklable_and_its_own():
    lengths = np.array([8.0, 7.0, 6.0])
    plan = cut(lengths, 9)
    lengths[:] = 1
    for result in (plan, pickle.loads(pickle.dumps(plan))):
        assert (result.offcuts.tolist(), result.waste) == ([0, 1, 2], 3)
        with pytest.raises(AttributeError):
            result.waste = 0
        for array in (result.pieces, result.offcuts):
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 5


@pytest.mark.parametrize("make", [dict, pd.Series])
def test_names_follow_quantities(make):
    plan = cut(make({"Oak": "2x2.4m", "Ash": "120 cm"}), 5, unit="mm")
    assert (plan.length, plan.names) == (1200, ("Oak", "Oak", "Ash"))


def test_used_up_sticks_are_reported():
    plan = cut({"long": 5, "stub": 0.2, "chip": 0.1, "none": 0, "kept": 0.21}, 1, trim=0.1)
    assert plan.notes == ("the trim uses up 2 sticks: stub and chip",)
    assert plan.notes[0] in repr(plan)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"k": 2, "trim": 5}, "uses up every stick; the longest is 10"),
        ({"k": 11, "kerf": 1}, "sawdust at a kerf of 1"),
        ({"k": 4, "step": 3}, "no longer than 2.5, which is less than the step of 3"),
    ],
)
def test_nothing_to_cut_says_why(options, reason):
    with pytest.raises(InfeasibleError, match=reason):
        cut([10], **options)


@pytest.mark.parametrize("allowance", [{}, {"kerf": 0.1}])
@pytest.mark.parametrize(
    ("lengths", "k", "message"),
    [
        ([1, -2], 1, r"lengths\[1\].*negative"),
        (np.array([1, np.nan]), 1, r"lengths\[1\]"),
        (["1m", None], 1, r"lengths\[1\]"),
        ([1, "two"], 1, r"lengths\[1\] is 'two'"),
        ([0, 0], 1, "all zero"),
        ([], 1, "empty"),
        ("8 7", 1, "give a list"),
        ([1], 0, "k is 0"),
        ([1], 2.5, "k is 2.5"),
        ([1], 2**63, "k is"),
    ],
)
def test_bad_input(lengths, k, message, allowance):
    with pytest.raises(InputError, match=message):
        cut(lengths, k, **allowance)


def test_like_sticks_share_a_row_with_their_marks():
    lines = repr(cut(["3x2400", 1000], 10, kerf=3)).splitlines()
    assert [line.split() for line in lines[5:7]] == [
        ["3", "2400", "3", "0", "798,", "1599"],
        ["1", "1000", "1", "199", "798"],
    ]


@pytest.mark.parametrize("k", [900, 10**6, 10**18])
def test_long_plans_are_summarised(k):
    plan = cut(np.arange(1000, 1300), k)
    rows = report_of(plan).table().rows
    assert len(repr(plan).splitlines()) < 40
    assert sum(int(row[0]) for row in rows) == 300
    assert rows[0][1].endswith("1299")
    assert rows[-1][1].startswith("1000")


def test_names_stay_text_in_a_notebook():
    page = cut({"<b>$x$\x1b[2J": 4}, 2)._repr_html_()
    assert "&lt;b&gt;" in page
    assert "\x1b" not in page
    assert "$x$" not in page
