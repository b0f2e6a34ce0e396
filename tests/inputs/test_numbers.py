"""What counts as a number, and what is refused."""

import array
from collections import deque
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from evencut import (
    EvencutError,
    InfeasibleError,
    InputError,
    TieError,
    apportion,
    cut,
    cut_length,
)

STICKS = [8, 7, 6, 0]


def unaligned(values):
    return np.frombuffer(b"x" + np.array(values, float).tobytes(), float, offset=1)


CONTAINERS = {
    "tuple": tuple,
    "iterator": iter,
    "deque": deque,
    "array module": lambda v: array.array("i", v),
    "mapping": lambda v: dict(zip("abcd", v, strict=True)),
    "text": lambda v: [f" {x}.0 " for x in v],
    "decimals": lambda v: [Decimal(x) for x in v],
    "mixed": lambda v: [Fraction(v[0]), float(v[1]), np.int8(v[2]), str(v[3])],
    "strided": lambda v: np.repeat(v, 3)[::3],
    "reversed": lambda v: np.array(v[::-1])[::-1],
    "unaligned": unaligned,
    "nothing masked": np.ma.array,
    "pandas": pd.Series,
    "nullable": lambda v: pd.Series(v, dtype="Int64"),
    "polars": pl.Series,
    "arrow": pa.array,
    **{
        code: lambda v, code=code: np.array(v, code)
        for code in ["u1", "i2", ">i4", "u8", ">i8", "f2", "f4", ">f8", "g", "O"]
    },
}


@pytest.mark.parametrize("make", CONTAINERS.values(), ids=CONTAINERS)
def test_every_container_gives_the_same_answer(engine, make):
    assert cut_length(make(STICKS), 8) == Fraction(7, 3)
    assert apportion(make(STICKS), 8, "dhondt").seats.tolist() == [3, 3, 2, 0]


@pytest.mark.parametrize("make", [list, np.array, lambda v: list(map(str, v))])
def test_a_float_means_the_decimal_that_it_prints_as(engine, make):
    plan = cut(make([0.3, 0.2, 0.1]), 6)
    assert (plan.length, plan.cuts, plan.waste) == (Fraction(1, 10), 3, 0)
    assert cut_length(make([1e23]), 1) == 10**23


def test_float32_is_widened_first():
    assert cut_length(np.array([0.1], np.float32), 1) == Fraction("0.10000000149011612")


def test_large_integers_are_not_rounded(engine):
    assert cut_length(np.array([2**64 - 1, 2**64 - 2], np.uint64), 2) == 2**64 - 2
    assert cut_length([2**53 + 1, 0.5], 1) == 2**53 + 1


@pytest.mark.parametrize("size", [3, 50_000])
@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf, -1.0, -5e-324])
def test_a_bad_value_is_named_by_its_position(engine, size, bad):
    values = np.ones(size)
    values[-1] = bad
    for function in (cut_length, cut, apportion):
        with pytest.raises(InputError, match=rf"\[{size - 1}\] is"):
            function(values, 5)


@pytest.mark.parametrize(
    ("lengths", "said"),
    [
        ([], "empty"),
        ([0, 0.0, -0.0], "all zero"),
        (np.zeros(50_000), "all zero"),
        ([1, None], r"lengths\[1\]"),
        ([1, True], r"lengths\[1\]"),
        ([1, 2j], r"lengths\[1\]"),
        ([1, "two"], r"lengths\[1\]"),
        ([1, "1/0"], "denominator"),
        ([1, "1e999999999"], "exponent"),
        ([1, Decimal("1e999999999")], "exponent"),
        (["9" * 1001], "1,000 digits"),
        ({"oak": 1, "ash": -1}, r"'ash'.*position 1"),
        (np.ma.array([1, 2], mask=[0, 1]), r"lengths\[1\] is masked"),
        (pd.Series([1, None], dtype="Int64"), r"lengths\[1\]"),
        (pl.Series([1, None]), r"lengths\[1\]"),
        (np.ones((2, 2)), "shape"),
        ("876", "give a list"),
        (8, "give a list"),
    ],
)
def test_bad_lengths(lengths, said):
    with pytest.raises(InputError, match=said):
        cut_length(lengths, 2)


@pytest.mark.parametrize("k", [0, -1, 2.5, "many", None, True, 2**63, np.nan])
def test_bad_k(k):
    with pytest.raises(InputError, match="k is"):
        cut_length(STICKS, k)


def test_the_input_is_only_read(engine):
    values = np.random.default_rng(0).random(20_000)
    before = values.copy()
    values.setflags(write=False)
    assert cut(values, 7).length == cut_length(values, 7)
    assert (values == before).all()


def test_errors_are_value_errors():
    assert issubclass(EvencutError, ValueError)
    assert all(issubclass(kind, EvencutError) for kind in (InputError, InfeasibleError, TieError))


@pytest.mark.parametrize(
    "text",
    [
        *(
            "0.10",
            "12",
            "1E+3",
            "0.000",
            "-0",
            "123456789.012345",
            "2.500000000000000000",
            "1E-300",
        ),
        *("0.10000000000000001", "9007199254740993", "1E+22", "1E-320", "1E-400", "1.5E+400"),
    ],
)
def test_a_decimal_is_read_exactly_and_gives_no_floats(text):
    plan = cut([Decimal(text), Decimal("0.25"), 1], 1)
    lengths = [Fraction(text), Fraction(1, 4), 1]
    assert (plan.length, plan.waste) == (max(lengths), sum(lengths) - max(lengths))
    assert type(plan.waste) is Fraction


@pytest.mark.parametrize("text", ["NaN", "sNaN", "Infinity", "-0.01", "-1E-400"])
def test_a_bad_decimal_is_named(text):
    with pytest.raises(InputError, match=r"lengths\[1\] is "):
        cut_length([Decimal(1), Decimal(text)], 1)


def test_a_frame_shows_decimals_as_fractions():
    votes = apportion([Decimal("1.5"), Decimal(2)], 3).to_frame("pandas").votes.tolist()
    assert [(type(vote), vote) for vote in votes] == [(Fraction, 1.5), (int, 2)]
