"""Every library's columns mean what a list of the same values means."""

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

from evencut import InputError, apportion, apportion_many, cut, cut_length

COLUMNS = {
    "pandas Int64": lambda cells: pd.Series(cells, dtype="Int64"),
    "pandas on Arrow": lambda cells: pd.Series(cells, dtype="int64[pyarrow]"),
    "pandas category": lambda cells: pd.Series(cells, dtype="category"),
    "polars": pl.Series,
    "polars Int128": lambda cells: pl.Series(cells, dtype=pl.Int128),
    "arrow": pa.array,
    "arrow chunks": lambda cells: pa.chunked_array([cells[:1], cells[1:]]),
    "arrow dictionary": lambda cells: pa.array(cells).dictionary_encode(),
    "arrow chunked dictionary": lambda cells: pa.chunked_array([cells]).dictionary_encode(),
    "xarray": xr.DataArray,
}


@pytest.mark.parametrize("kind", COLUMNS)
def test_the_same_answer(kind):
    column = COLUMNS[kind]
    assert apportion(column([53, 31, 16]), 7, "dhondt").seats.tolist() == [4, 2, 1]
    assert apportion([53, 31, 16], 7, max_seats=column([2, 9, 9])).seats.tolist() == [2, 3, 2]
    assert cut_length(column([8, 7, 6]), 9) == cut(column([8, 7, 6]), 9).length == 2


@pytest.mark.parametrize("call", [apportion, cut, cut_length])
@pytest.mark.parametrize("kind", COLUMNS)
def test_a_null_is_a_missing_value(kind, call):
    with pytest.raises(InputError, match=r"\[2\]"):
        call(COLUMNS[kind]([1, 2, None]), 4)


def test_a_null_in_a_dictionary_column_of_a_table():
    table = pa.table({"A": [1, 1, 1], "B": pa.array([1, 2, None]).dictionary_encode()})
    with pytest.raises(InputError, match=r"matrix\[2\]\['B'\]"):
        apportion_many(table, 4)


def test_integers_beyond_64_bits_stay_exact():
    votes = pl.Series([2**100, 2**100 + 1], dtype=pl.Int128)
    assert apportion(votes, 1, ties="error").seats.tolist() == [0, 1]


def test_an_xarray_dataset_is_a_frame():
    matrix = xr.Dataset(pd.DataFrame({"A": [70, 50], "B": [30, 50]}))
    assert apportion_many(matrix, 10)["A"].tolist() == [7, 5]


def test_the_coordinates_of_an_xarray_are_labels():
    votes = xr.DataArray([100, 600, 300], {"party": ["A", "B", "C"]})
    caps = xr.DataArray([2, 10, 10], {"party": ["B", "A", "C"]})
    assert apportion(votes, 10, max_seats=caps).to_dict() == {"A": 2, "B": 2, "C": 6}
