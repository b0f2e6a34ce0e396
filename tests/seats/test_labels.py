"""Where the weights and an option both carry labels, they are matched by label."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

from evencut import InputError, apportion, apportion_many, compare


@pytest.fixture
def df():
    return pd.DataFrame({"votes": [100, 600, 300], "cap": [10, 2, 10]})


def test_a_default_index_is_a_set_of_labels(df):
    result = apportion(df.votes.sort_values(ascending=False), 10, max_seats=df.cap)
    assert result.to_dict() == {0: 2, 1: 2, 2: 6}
    assert apportion(df.votes, 10, max_seats=df.cap.sort_values()).seats.tolist() == [2, 2, 6]
    assert compare(df.votes, 10, "webster", max_seats=df.cap[::-1]).seats.tolist() == [[2, 2, 6]]


def test_thresholds_go_by_label(df):
    shares = pd.Series([0.0, 0.7, 0.05]).sort_values()
    assert apportion(df.votes, 8, threshold=shares).seats.tolist() == [2, 0, 6]


@pytest.mark.parametrize("index", [["a", "b", "c"], [10, 20, 30]])
def test_a_default_index_that_shares_no_label_goes_by_position(df, index):
    assert apportion(df.votes.set_axis(index), 10, max_seats=df.cap).seats.tolist() == [2, 2, 6]
    assert apportion(df.votes, 10, max_seats=df.cap.set_axis(index)).seats.tolist() == [2, 2, 6]


def test_an_index_that_shares_only_some_labels_is_refused(df):
    with pytest.raises(InputError, match=r"max_seats names 3.*to_numpy"):
        apportion(df.votes, 10, max_seats=df.cap.set_axis([1, 2, 3]))


@pytest.mark.parametrize("plain", [list, np.array, pl.Series])
def test_what_has_no_labels_goes_by_position(df, plain):
    votes = df.votes.sort_values(ascending=False)
    assert apportion(votes, 10, max_seats=plain([2, 10, 10]))[1] == 2


@pytest.mark.parametrize("mask", [list, np.array, pd.Series, pl.Series])
@pytest.mark.parametrize("votes", [[3, 60, 37], {0: 3, 1: 60, 2: 37}, pd.Series([3, 60, 37])])
def test_truth_values_are_a_mask(votes, mask):
    def passed(*exempt):
        return apportion(votes, 100, threshold="40%", exempt=mask(list(exempt))).passed.tolist()

    assert passed(False, False, False) == [False, True, False]
    assert passed(False, False, True) == [False, True, True]


def test_a_labelled_mask_goes_by_label():
    votes = pd.Series([3, 60, 37])
    result = apportion(votes, 100, threshold="40%", exempt=(votes < 10)[::-1])
    assert result.passed.tolist() == [True, True, False]


@pytest.mark.parametrize("exempt", [True, [True], [True, None, False], [0, 0, 1], {0: 0, 1: 1}])
def test_a_faulty_mask_never_picks_labels(exempt):
    with pytest.raises(InputError, match="exempt"):
        apportion([3, 60, 37], 100, threshold="40%", exempt=exempt)


@pytest.mark.parametrize("index", [None, ["north", "south"]])
def test_a_batch_matches_rows_and_columns(index):
    votes = pd.DataFrame({"A": [70, 50], "B": [30, 50]}, index)
    seats = pd.Series([10, 4], index)
    caps = pd.DataFrame({"A": [5, 1], "B": [9, 9]}, index)
    assert apportion_many(votes, seats[::-1]).seats.tolist() == [[7, 3], [2, 2]]
    assert apportion_many(votes[::-1], seats).seats.tolist() == [[2, 2], [7, 3]]
    turned = caps.iloc[::-1, ::-1]
    assert apportion_many(votes, seats, max_seats=turned).seats.tolist() == [[5, 5], [1, 3]]


def test_a_polars_frame_of_bounds():
    votes = pl.DataFrame({"A": [70, 50], "B": [30, 50]})
    caps = pl.DataFrame({"B": [9, 9], "A": [5, 1]})
    assert apportion_many(votes, [10, 4], max_seats=caps).seats.tolist() == [[5, 5], [1, 3]]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        *((name, [100, 90]) for name in ("Summe", "All", "TotalVotes", "votes")),
        *((name, [0, 1]) for name in ("index", "Index", "", "row_nr", "id", "districtId")),
        *((name, [11, 12]) for name in ("district", "district_no", "fips", "year", "seats")),
        ("All", [50, 45]),  # the margin of a pivot table of means
        ("Gemeinde", ["01001", "01002"]),
        ("Gemeinde", ["1001", "1002"]),
    ],
)
def test_a_batch_gives_no_seats_to_a_total_or_a_code(heading, cells):
    matrix = pd.DataFrame({"A": [70, 50], "B": [30, 40], heading: cells})
    forms = [matrix] if heading == "Gemeinde" else [matrix, matrix.to_dict("records")]
    for given in forms:
        with pytest.raises(InputError, match=f"column '{heading}'"):
            apportion_many(given, 10)


@pytest.mark.parametrize("heading", ["A", "ID", "NO", "Razem", "Total Recall Party", "Sumar"])
def test_an_entry_may_have_a_name_that_only_sounds_odd(heading):
    matrix = pd.DataFrame({"X": [70, 50], "Y": [20, 40], heading: [10, 10]})
    assert apportion_many(matrix, 10)[heading].tolist() == [1, 1]
    assert apportion(matrix.iloc[0], 10)[heading] == 1


@pytest.mark.parametrize("total", ["Total", "All", "Summe"])
def test_a_total_among_the_weights_is_refused(total):
    for call in (apportion, compare):
        with pytest.raises(InputError, match=f"{total}.* is the sum of the others"):
            call(pd.Series({"A": 100, "B": 600, "C": 300, total: 1000}), 10)
    assert apportion({"A": 500, "B": 300, "C": 200}, 10)["A"] == 5
