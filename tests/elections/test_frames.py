"""Elections from data frames: districts go by label, and only parties win seats."""

import dask.dataframe as dd
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from evencut import InputError, apportion_districts, biproportional

pytestmark = pytest.mark.parametrize("elect", [apportion_districts, biproportional])

WIDE = {"district": ["N", "S"], "A": [1200, 200], "B": [800, 800]}
LONG = {"district": [*"NNSS"], "name": [*"ABAB"], "votes": [1200, 800, 200, 800]}
SEATS = {"S": 5, "N": 10}


@pytest.mark.parametrize("shape", [WIDE, LONG])
@pytest.mark.parametrize(
    "frame", [pd.DataFrame, pl.DataFrame, pa.table, lambda c: dd.from_pandas(pd.DataFrame(c), 2)]
)
def test_every_kind_of_frame(elect, frame, shape):
    seats = frame({"district": ["S", "N"], "seats": [5, 10]})
    assert elect(frame(shape), seats).to_dict() == {"N": {"A": 6, "B": 4}, "S": {"A": 1, "B": 4}}


def test_numbered_districts_go_by_label(elect):
    votes = {1: {"A": 1200, "B": 800}, 0: {"A": 200, "B": 800}}
    for given in (votes, pd.DataFrame(votes).T):
        result = elect(given, pd.Series({0: 5, 1: 10}))
        assert result.to_dict() == {1: {"A": 6, "B": 4}, 0: {"A": 1, "B": 4}}


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("index", [0, 1]),
        ("Unnamed: 0", [0, 1]),
        ("Kreis", ["1001", "1002"]),
    ],
)
@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_column_that_is_no_party_is_refused_by_name(elect, frame, heading, cells):
    with pytest.raises(InputError, match=heading):
        elect(frame(WIDE | {heading: cells}), SEATS)


@pytest.mark.parametrize("heading", ["Summe", "All", "Total général", "AGS"])
@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_column_of_totals_or_codes_is_left_out_with_a_note(elect, frame, heading):
    cells = ["01001", "01002"] if heading == "AGS" else [2000, 1000]
    result = elect(frame(WIDE | {heading: cells}), SEATS)
    assert result.to_dict() == elect(frame(WIDE), SEATS).to_dict()
    assert heading in result.notes[0]


def test_the_margins_of_a_pivot_table(elect):
    table = pd.DataFrame(LONG).pivot_table("votes", "district", "name", "sum", margins=True)
    for votes in (table, table.drop(index="All")):
        assert elect(votes, SEATS).to_dict() == elect(pd.DataFrame(LONG), SEATS).to_dict()


def test_codes_as_text_name_the_districts(elect):
    votes = pd.DataFrame({"AGS": ["01", "02"], "A": [1200, 200], "B": [800, 800]})
    result = elect(votes, {"02": 5, "01": 10})
    assert result.to_dict() == {"01": {"A": 6, "B": 4}, "02": {"A": 1, "B": 4}}


def test_a_party_may_be_called_like_a_total(elect):
    votes = pd.DataFrame(WIDE | {"Razem": [70, 90]})
    assert elect(votes, SEATS).parties == ("A", "B", "Razem")


@pytest.mark.parametrize("districts", [[2, 0, 1], [1, 2, 3], ["2", "0", "1"], ["N", "S", "E"]])
def test_seats_from_the_same_frame_stay_in_their_rows(elect, districts):
    votes = {"A": [500, 100, 300], "B": [300, 600, 250]}
    df = pd.DataFrame({"district": districts, **votes, "seats": [3, 5, 7]})
    for seats in (df.seats, df[["seats"]], df[["district", "seats"]][::-1]):
        assert elect(df.drop(columns="seats"), seats).district_seats.tolist() == [3, 5, 7]


@pytest.mark.parametrize("districts", [[1, 2, 3], ["N", "S", "E"]])
def test_seats_follow_their_rows_through_a_sort(elect, districts):
    df = pd.DataFrame({"district": districts, "A": [5, 1, 3], "B": [3, 6, 2], "seats": [3, 5, 7]})
    votes = df.drop(columns="seats").sort_values("A")
    assert elect(votes, df.seats).district_seats.tolist() == [5, 7, 3]


def test_another_series_goes_by_the_column_of_districts(elect):
    votes = pd.DataFrame(WIDE | {"district": [1, 0]})
    assert elect(votes, pd.Series({0: 5, 1: 10})).district_seats.tolist() == [10, 5]


def test_codes_as_text_match_a_default_index(elect):
    votes = pd.DataFrame(WIDE).drop(columns="district")
    assert elect(votes, pd.Series({"1": 5, "0": 10})).district_seats.tolist() == [10, 5]


def test_the_names_of_two_levels_say_which_is_the_district(elect):
    votes = pd.DataFrame(LONG).set_index(["name", "district"]).votes
    assert elect(votes, [10, 5]).districts == ("N", "S")


@pytest.mark.parametrize("key", ["index", "seats"])
def test_records_with_a_key_that_is_no_party(elect, key):
    with pytest.raises(InputError, match=key):
        elect({"N": {"A": 6, "B": 4, key: 10}, "S": {"A": 1, "B": 4, key: 5}}, SEATS)
