"""Labels win over positions, and nothing in a frame is taken for cake that is none."""

import pickle
import random
from fractions import Fraction as F
from functools import partial

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

from evencut import InputError, cake

DAYS = ["Mon", "Tue", "Wed"]
ROWS = [[1, 2, 3], [3, 0, 1]]
WIDE = pd.DataFrame(ROWS, ["A", "B"], DAYS)
NAMED = WIDE.rename_axis("who").reset_index()
PROTOCOLS = {
    "divide": (3, cake.divide),
    "divide disconnected": (5, partial(cake.divide, connected=False, epsilon=0.5)),
    "n_connected": (5, cake.n_connected),
    "three_connected": (3, cake.three_connected),
    "four_connected": (4, cake.four_connected),
    "four_disconnected": (4, cake.four_disconnected),
    "n_disconnected": (3, cake.n_disconnected),
}


def labelled_rows(rng, n):
    index = rng.choice([None, list("abcd"), [3, 1, 0, 2], [27, 28, 29, 30]])
    return [pd.Series(rng.sample(range(1, 30), 4), index) for _ in range(n)]


def shuffled(rng, series):
    mixed = series.sample(frac=1, random_state=rng.randrange(10**6))
    return mixed if rng.random() < 0.5 else mixed.to_dict()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", PROTOCOLS)
def test_shuffling_the_widths_or_a_later_agent_changes_nothing(name, seed):
    rng, (n, protocol) = random.Random(f"{name} {seed}"), PROTOCOLS[name]
    widths, *rows = labelled_rows(rng, n + 1)
    expected = protocol([row.tolist() for row in rows], widths=widths.tolist())
    assert protocol(rows, widths=shuffled(rng, widths)) == expected
    assert protocol(pd.DataFrame(rows), widths=shuffled(rng, widths)) == expected
    for agent in range(1, n):
        mixed = [shuffled(rng, row) if i == agent else row for i, row in enumerate(rows)]
        assert protocol(mixed, widths=widths) == expected
        assert protocol([cake.Valuation(row, widths=widths) for row in mixed]) == expected


@pytest.mark.parametrize("seed", range(20))
def test_shuffling_changes_no_valuation_and_no_equalizing(seed):
    rng = random.Random(seed)
    widths, row = labelled_rows(rng, 2)
    expected = cake.Valuation(row.tolist(), widths=widths.tolist())
    found = cake.Valuation(row, widths=shuffled(rng, widths))
    points = range(int(widths.sum()) + 1)
    assert [found.eval(0, end) for end in points] == [expected.eval(0, end) for end in points]
    pieces = pd.Series([(0, 2), (2, 3), (5, 9)])
    cut = cake.equalize(row, 5, widths=shuffled(rng, widths), pieces=shuffled(rng, pieces))
    assert cut == cake.equalize(expected, 5, pieces=pieces.tolist())


def test_a_list_follows_the_order_of_the_first_agent_with_labels():
    first, second = cake.Valuation({"a": 1, "b": 5}), {"b": 1, "a": 4}
    assert cake.divide([first, second, [2, 7]]) == cake.divide([[1, 5], [4, 1], [2, 7]])


def test_a_default_index_goes_by_position_only_where_it_shares_no_label():
    expected = cake.divide(ROWS, widths=[1, 2, 5])
    by_day = dict(zip(DAYS, [1, 2, 5], strict=True))
    assert cake.divide([pd.Series(ROWS[0]), WIDE.loc["B"]], widths=by_day) == expected
    assert cake.divide([row for _, row in WIDE.iterrows()], widths=pd.Series([1, 2, 5])) == expected
    assert cake.divide(pd.DataFrame(ROWS), widths=by_day) == expected
    assert cake.divide(ROWS, widths=by_day) == expected
    assert cake.divide(ROWS, widths={2: 5, 0: 1, 1: 2}) == expected
    with pytest.raises(InputError, match=r"valuations\[1\] names other segments"):
        cake.divide([pd.Series(ROWS[0]), pd.Series(ROWS[1], [1, 2, 3])])
    with pytest.raises(InputError, match="widths names other segments: give Mon, Tue and Wed"):
        cake.divide(WIDE, widths={"Mon": 1, "Tue": 2, "Thu": 5})


def test_agents_with_segments_of_their_own_keep_them():
    halves = cake.Valuation({"early": 1, "late": 3}, widths=[1.5, 1.5])
    expected = cake.divide([cake.Valuation([1, 3], widths=[1.5, 1.5]), ROWS[1]])
    assert cake.divide([halves, WIDE.loc["B"]]) == expected


@pytest.mark.parametrize(
    "valuations",
    [
        pa.table(NAMED.to_dict("list")),
        pa.record_batch(NAMED.to_dict("list")),
        pl.DataFrame(NAMED.to_dict("list")).cast({"who": pl.Categorical}),
        dd.from_pandas(WIDE, 2),
        xr.DataArray(WIDE),
        WIDE.T.to_xarray(),
        WIDE.reset_index(),
        pd.Series([WIDE.loc["A"].to_dict(), WIDE.loc["B"][::-1].to_dict()], ["A", "B"]),
        {"A": xr.DataArray(WIDE.loc["A"]), "B": pa.chunked_array([ROWS[1]])},
    ],
    ids=lambda valuations: type(valuations).__name__,
)
def test_more_named_forms(valuations):
    division = cake.divide(valuations)
    assert division.to_dict() == {"A": [(2, 3)], "B": [(0, 2)]}
    assert "start of Mon  end of Tue" in repr(division)


@pytest.mark.parametrize(
    "valuations",
    [da.from_array(np.array(ROWS), 1), xr.DataArray(ROWS), pa.array(ROWS), pl.Series(ROWS)],
    ids=lambda valuations: type(valuations).__name__,
)
def test_more_unnamed_forms(valuations):
    assert cake.divide(valuations) == cake.divide(ROWS)


def test_the_headings_of_a_frame_may_repeat():
    division = cake.divide(WIDE.set_axis(["Sat", "Sun", "Sat"], axis=1))
    assert division == cake.divide(WIDE)
    assert "start of Sat (2)" in repr(division)


@pytest.mark.parametrize(
    ("valuations", "message"),
    [
        *(
            (WIDE.assign(**{word: WIDE.sum(axis=1)}), f"'{word}' that seems to be a total")
            for word in ("Total", "Summe", "All")
        ),
        ((WIDE / 7).assign(All=lambda df: df.sum(axis=1)), "'All'"),
        (pl.DataFrame({**NAMED.to_dict("list"), "Total": [9, 9]}), "'Total'"),
        (pd.concat([WIDE, WIDE.sum().to_frame("All").T]), r"\['All'\] is the sum of the other"),
        (NAMED.reset_index(), "'index' that seems to number the rows"),
        (NAMED.assign(**{"Unnamed: 0": [0, 1]}), "'Unnamed: 0'"),
        (pa.table(pd.DataFrame(ROWS, [4, 9], DAYS)), "'__index_level_0__'"),
        (NAMED.assign(who=[1, 2]), "'who' that seems to name the agents"),
        (pl.DataFrame({"flat": ["01", "02"], "Mon": [1, 2]}), "'flat' that seems to name"),
        (pl.DataFrame(ROWS).lazy(), "collect"),
        (pl.DataFrame({"Mon": [1, None]}), r"valuations\[1\]\['Mon'\].*missing"),
        ([pa.array([1, 2, None]).dictionary_encode()], r"valuations\[0\]\[2\].*missing"),
        (WIDE[:0], "valuations are empty"),
        (WIDE[[]], "is empty"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_what_is_no_cake_is_refused_by_name(valuations, message):
    with pytest.raises(InputError, match=message) as caught:
        cake.divide(valuations)
    assert caught.value.cause
    assert caught.value.fix


def test_a_label_that_only_sounds_like_a_total_is_kept():
    frame = pd.DataFrame(ROWS, ["Suma", "B"], ["Mon", "Tue", "All"])
    assert cake.divide(frame).shares == cake.divide(ROWS).shares


def test_long_names_that_start_alike_are_two_agents():
    division = cake.divide({"x" * 70 + end: row for end, row in zip("AB", ROWS, strict=True)})
    assert division.values == cake.divide(ROWS).values


def test_a_division_is_indexed_by_name_or_else_by_position():
    named, unnamed = cake.divide(WIDE), cake.divide(ROWS)
    assert named["B"] == unnamed[1] == unnamed[-1] == [(0, 2)]
    assert (len(named), list(named)) == (2, named.shares)
    assert "A" in named
    assert "C" not in named
    with pytest.raises(KeyError, match="matches nobody"):
        named[0]
    again = pickle.loads(pickle.dumps(named))
    assert len({named, again, unnamed, cake.divide([[1, 2, 3], [3, 0, 2]])}) == 3
    assert again["A"] == [(F(2), F(3))]
