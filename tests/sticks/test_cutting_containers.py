"""Lengths in any container, and a plan that fits back into it."""

import copy
import pickle
import random
from collections.abc import Mapping
from fractions import Fraction as F

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

from evencut import Cutting, InfeasibleError, InputError, cut, cut_at, cut_length, reference

NAMES = ["Oak", "Ash", "Elm"]
UNLABELLED = {
    "list": list,
    "iterator": iter,
    "array": np.array,
    "polars": pl.Series,
    "arrow": pa.array,
    "chunked": lambda values: pa.chunked_array([values[:1], values[1:]]),
    "dictionary": lambda values: pa.array(values).dictionary_encode(),
    "xarray": xr.DataArray,
    "dask": lambda values: da.from_array(np.array(values), chunks=2),
}
LABELLED = {
    "dict": lambda values: dict(zip(NAMES, values, strict=True)),
    "pandas": lambda values: pd.Series(values, NAMES),
    "xarray": lambda values: xr.DataArray(values, {"wood": NAMES}),
    "dask": lambda values: dd.from_pandas(pd.Series(values, NAMES), 2, sort=False),
}


@pytest.mark.parametrize("values", [[8, 7, 6], ["8m", "700cm", "6m"]], ids=["numbers", "tape"])
@pytest.mark.parametrize("kind", UNLABELLED)
def test_a_plan_without_labels_goes_by_position(kind, values):
    plan = cut(UNLABELLED[kind](values), 8)
    assert type(plan) is Cutting
    assert (plan.length, plan.names, len(plan), plan[0], plan[-1]) == (F(7, 3), None, 3, 3, 2)
    assert list(plan) == np.asarray(plan).tolist() == [3, 3, 2]
    assert cut_length(UNLABELLED[kind]([8, 7, 6]), 8) == F(7, 3)


@pytest.mark.parametrize("values", [[8, 7, 6], ["8m", "700cm", "6m"]], ids=["numbers", "tape"])
@pytest.mark.parametrize("kind", LABELLED)
def test_a_plan_with_labels_is_a_mapping(kind, values):
    made = cut(LABELLED[kind](values), 8)
    for plan in (made, pickle.loads(pickle.dumps(made)), copy.deepcopy(made)):
        assert isinstance(plan, Cutting)
        assert isinstance(plan, Mapping)
        assert dict(plan) == {"Oak": 3, "Ash": 3, "Elm": 2}
        assert (plan.names, np.asarray(plan).tolist()) == (tuple(NAMES), [3, 3, 2])
    assert cut_length(LABELLED[kind]([8, 7, 6]), 8) == F(7, 3)
    with pytest.raises(KeyError, match="did you mean 'Oak'"):
        made["oak"]
    with pytest.raises(AttributeError):
        made.more = 1


@pytest.mark.parametrize("function", [cut, cut_at, cut_length, reference.select_lstar])
@pytest.mark.parametrize(
    ("lengths", "message"),
    [
        (pa.array([1, 2, None]).dictionary_encode(), r"lengths\[2\].*missing"),
        (pl.Series([1, 2, None]), r"lengths\[2\].*missing"),
        (pd.Series([1, 2, None], dtype="Int64"), r"lengths\[2\].*missing"),
        (pa.table({"length": [1, 2]}), "one row or column"),
        (pl.DataFrame({"length": ["1m", "2m"]}), "one row or column"),
        (pd.DataFrame({"length": ["1m", "2m"]}), "one row or column"),
        (dd.from_pandas(pd.DataFrame({"length": [1, 2]}), 1), "one (row or )?column"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_gaps_and_frames_are_refused(function, lengths, message):
    with pytest.raises(InputError, match=message):
        function(lengths, 2)


@pytest.mark.parametrize("lengths", [[2, 9, 4], ["2m", "9m", "4m"]])
@pytest.mark.parametrize("index", [None, NAMES, [7, 0, 1]])
def test_a_plan_fills_the_right_rows_of_a_frame(index, lengths):
    df = pd.DataFrame({"length": lengths}, index)
    df["sorted"] = cut(df.length.sort_values(), 7)
    df["list"] = cut(df.length.tolist(), 7)
    df["array"] = cut(df.length.to_numpy(), 7)
    backwards = df[::-1].assign(labelled=cut(df.length, 7))
    assert backwards.iloc[::-1, 1:].T.to_numpy().tolist() == [[1, 4, 2]] * 4


def test_quantities_never_shift_pieces_to_another_row():
    df = pd.DataFrame({"length": ["2x4", "9"]})
    plan = cut(df.length, 8)
    assert (plan.names, list(plan), plan[1]) == (None, [0, 0, 1], 4)
    assert plan.to_frame().groupby("name").pieces.sum().tolist() == [4, 4]
    with pytest.raises(InputError, match="several entries"):
        plan[0]
    with pytest.raises(ValueError, match="duplicate labels"):
        df["n"] = plan


def answers(plan):
    return plan.length, plan.cuts, plan.spare, plan.waste, None if plan.spare else dict(plan)


@pytest.mark.parametrize("seed", range(40))
def test_shuffling_labelled_lengths_changes_no_answer(seed):
    rng = random.Random(seed)
    n, k = rng.randint(1, 7), rng.randint(1, 20)
    index = rng.choice([None, [f"s{i}" for i in range(n)], rng.sample(range(9), n)])
    series = pd.Series([rng.randint(20, 999) for _ in range(n)], index)
    mixed = series.sample(frac=1, random_state=seed)
    for other in (mixed, mixed.to_dict(), mixed.astype(str) + "mm"):
        saw = {"kerf": 1, "trim": 2, "unit": "mm"}
        assert answers(cut(other, k, **saw)) == answers(cut(series, k, **saw))
        assert answers(cut_at(other, 30, **saw)) == answers(cut_at(series, 30, **saw))
    for find in (cut_length, reference.search_lstar, reference.select_lstar):
        assert find(mixed, k) == find(series, k)


def test_the_array_of_a_plan_is_read_only_unless_copied():
    plan = cut([8, 7, 6], 9)
    repr(plan)
    for result in (plan, pickle.loads(pickle.dumps(plan))):
        assert not np.asarray(result).flags.writeable
    np.array(plan)[0] = 0
    assert plan[0] == 4


@pytest.mark.parametrize(
    ("options", "place", "option"),
    [
        ({"k": 0}, "k", "k"),
        ({"k": 2, "kerf": "thin"}, "kerf", "kerf"),
        ({"k": 2, "step": 0}, "step", "step"),
        ({"k": 2, "unit": "furlong"}, "unit", "unit"),
        ({"k": 2, "kerf": "3mm", "trim": "1cm"}, "", "unit"),
        ({"k": 2, "trim": 5}, "", "trim"),
        ({"k": 4, "step": 3}, "", "step"),
    ],
)
def test_an_error_has_its_parts(options, place, option):
    with pytest.raises((InputError, InfeasibleError)) as caught:
        cut([10], **options)
    error = caught.value
    assert (error.place, error.option) == (place, option)
    assert str(error) == f"{place} {error.cause}: {error.fix}".lstrip()
    assert "--" not in str(error)
