"""Dask Series have labels, and their rows may come in another order at every compute."""

import itertools

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest

from evencut import InputError, apportion, apportion_many, compare, cut_length

SEATS = 4000


@pytest.fixture(autouse=True)
def _in_this_thread():
    with dask.config.set(scheduler="synchronous"):
        yield


@pytest.fixture(scope="module")
def table():
    random = np.random.default_rng(5)
    columns = {"v": random.permutation(10**5)[:600] + 1, "cap": random.integers(3, 14, 600)}
    return pd.DataFrame({"key": np.arange(600) % 37, **columns})


def assert_right_or_refused(weights, caps, table):
    """Each weight is unique, so the sorted seats show whether each got its own cap."""
    expected = apportion(table.v, SEATS, max_seats=table.cap)
    refusal = ""
    try:
        seats = apportion(weights, SEATS, max_seats=caps).seats.compute()
    except InputError as error:
        refusal = str(error)
    else:
        assert sorted(seats) == sorted(expected.seats)
    assert not refusal or "persist()" in refusal


REORDERINGS = {
    "merge": lambda d: d.merge(dd.from_pandas(pd.DataFrame({"key": range(37)}), 3), on="key"),
    "shuffle": lambda d: d.shuffle("key"),
    "sort_values": lambda d: d.sort_values("key"),
}


@pytest.mark.parametrize("scheduler", ["synchronous", "threads"])
@pytest.mark.parametrize("reorder", REORDERINGS)
def test_no_wrong_seats_after_a_shuffle(table, reorder, scheduler):
    with dask.config.set(scheduler=scheduler):
        frame = REORDERINGS[reorder](dd.from_pandas(table, 6))
        assert_right_or_refused(frame.v, frame.cap, table)
        kept = frame.persist()
        seats = apportion(kept.v, SEATS, max_seats=kept.cap).seats.compute()
        rows = kept.compute()
    assert seats.tolist() == apportion(rows.v, SEATS, max_seats=rows.cap).seats.tolist()


@pytest.mark.parametrize("scheduler", ["synchronous", "threads"])
@pytest.mark.parametrize("reorder", REORDERINGS)
def test_columns_that_are_loaded_stay_side_by_side(table, reorder, scheduler):
    expected = sorted(apportion(table.v, SEATS, max_seats=table.cap).seats)
    with dask.config.set(scheduler=scheduler):
        frame = REORDERINGS[reorder](dd.from_pandas(table, 6))
        found = compare(frame.v, SEATS, "webster", max_seats=frame.cap)
        batch = apportion_many(frame[["v"]].assign(one=1), frame.v + 1)
    assert sorted(found.seats[0]) == expected
    assert (batch["one"] == 1).all()


def test_rows_that_never_come_in_the_same_order(table):
    turns = itertools.count()
    frame = dd.from_pandas(table, 6).map_partitions(
        lambda part: part.sample(frac=1, random_state=next(turns)), meta=table.iloc[:0]
    )
    assert_right_or_refused(frame.v, frame.cap, table)
    assert_right_or_refused(frame.v, table.cap, table)
    with pytest.raises(InputError, match=r"persist\(\)"):
        apportion(frame.v, SEATS, max_seats=table.cap.to_numpy()).seats.compute()


@pytest.mark.parametrize("kind", [lambda s: s, dict, lambda s: dd.from_pandas(s, 4, sort=False)])
def test_a_labelled_cap_goes_by_label(table, kind):
    weights, caps = dd.from_pandas(table, 6).v, kind(table.cap.sample(frac=1, random_state=1))
    seats = apportion(weights, SEATS, max_seats=caps).seats.compute()
    assert seats.to_dict() == apportion(table.v, SEATS, max_seats=table.cap).to_dict()


@pytest.mark.parametrize("divisions", [False, True])
def test_parquet_files_whose_partitions_dask_joins(table, tmp_path, divisions):
    dd.from_pandas(table.assign(text="some words " * 9), 12).to_parquet(tmp_path)
    frame = dd.read_parquet(tmp_path, calculate_divisions=divisions)
    seats = apportion(frame.v, 200).seats
    assert seats.compute().to_dict() == apportion(table.v, 200).to_dict()
    assert frame.assign(seats=seats).compute().seats.to_dict() == seats.compute().to_dict()
    assert cut_length(frame.v, 999) == cut_length(table.v, 999)


def test_a_missing_value_is_named():
    weights = dd.from_pandas(pd.Series([5, 3, 2, None], dtype="Int64"), 2)
    for call in (apportion, cut_length):
        with pytest.raises(InputError, match=r"\[3\]"):
            call(weights, 4)
    assert apportion(weights.fillna(0), 10).seats.compute().tolist() == [5, 3, 2, 0]


@pytest.mark.parametrize("exempt", [np.array([0, 1]), np.array([True, False, False])])
def test_exemptions_need_the_weights_in_memory(exempt):
    with pytest.raises(InputError, match="in memory"):
        apportion(da.from_array(np.array([5, 3, 2]), 2), 4, threshold="25%", exempt=exempt)
