"""Results fit the data stack, and show what the command shows."""

import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest
from cli_support import evencut as command

import evencut
from evencut import apportion, apportion_districts, apportion_many, biproportional, compare

VOTES = {"A": 5300, "B": 3100, "C": 1600}
DISTRICTS = {"N": {"A": 560, "B": 440}, "S": {"A": 520, "B": 480}}
SEATS = {"N": 3, "S": 3}


def test_an_apportionment_is_a_container():
    result = apportion(VOTES, 7, "dhondt")
    assert (result["A"], len(result), np.asarray(result).tolist()) == (4, 3, [4, 2, 1])
    assert dict(result) == result.to_dict()
    assert result.margins()["B"] == (result.margins().gain[1], result.margins().lose[1])
    with pytest.raises(KeyError, match="did you mean 'A'"):
        result["a"]
    plain = apportion(list(VOTES.values()), 7, "dhondt")
    assert (plain[0], plain[-1], list(plain)) == (4, 1, [4, 2, 1])


def test_a_key_is_a_label_before_it_is_a_position():
    assert apportion(pd.Series([90, 10], [1, 0]), 10)[0] == 1


@pytest.mark.parametrize("index", [None, [*"xyz"], [7, 5, 6], [(1, "a"), (1, "b"), (2, "a")]])
def test_a_result_goes_into_its_own_rows(index):
    df = pd.DataFrame({"w": [10, 60, 30]}, index and pd.Index(index))
    result = apportion(df.w.sort_values(), 10)
    df["n"] = result
    df["from_frame"] = result.to_frame().seats
    df["pieces"] = evencut.cut(df.w.sort_values(), 10)
    df["from_list"] = apportion(df.w.tolist(), 10)
    df = df.assign(assigned=result)
    for column in df.columns[1:]:
        assert df[column].tolist() == [1, 6, 3], column


def test_pandas_never_does_arithmetic_with_a_result_by_position():
    weights = pd.Series([10, 60, 30])
    result = apportion(weights.sort_values(), 10)
    assert (weights / pd.Series(result)).tolist() == [10, 10, 10]
    with pytest.raises(TypeError):
        weights / result


def test_a_result_goes_into_a_polars_frame():
    df = pl.DataFrame({"w": [10, 60, 30]})
    assert df.with_columns(n=np.asarray(apportion(df["w"], 10)))["n"].to_list() == [1, 6, 3]


def test_a_batch_keeps_the_labels_of_its_matrix():
    matrix = pd.DataFrame({"A": [70, 50], "B": [30, 50]}, ["north", "south"])
    batch = apportion_many(matrix, 10)
    assert (len(batch), batch["B"].tolist()) == (2, [3, 5])
    pd.testing.assert_frame_equal(batch.to_frame(), matrix // 10)
    assert batch.to_frame("polars").to_dict(as_series=False) == {"A": [7, 5], "B": [3, 5]}
    assert "south" in repr(batch)
    assert ("A" in batch, "south" in batch) == (True, False)
    assert [row.tolist() for row in reversed(batch)] == [[5, 5], [7, 3]]


def test_a_comparison_maps_methods_to_results():
    found = compare(VOTES, 7, ["dhondt", "adams"])
    assert found["adams"].to_dict() == apportion(VOTES, 7, "adams").to_dict()
    assert np.asarray(found).shape == (2, 3)
    assert found.to_frame().quota[0] == Fraction(371, 100)


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = (f"{d},{p},{n}\n" for d, row in DISTRICTS.items() for p, n in row.items())
    (tmp_path / "votes.csv").write_text("district,name,votes\n" + "".join(rows))
    (tmp_path / "seats.csv").write_text("district,seats\nN,3\nS,3\n")


SAME = {
    "apportion A=5300 B=3100 C=1600 --seats 7 --threshold 20%": (
        lambda: apportion(VOTES, 7, threshold="20%")
    ),
    "apportion A=4 B=4 --seats 3": lambda: apportion({"A": 4, "B": 4}, 3),
    "compare A=5300 B=3100 C=1600 --seats 7": lambda: compare(VOTES, 7),
    "apportion votes.csv --districts seats.csv": lambda: apportion_districts(DISTRICTS, SEATS),
    "apportion votes.csv --districts seats.csv --biproportional": (
        lambda: biproportional(DISTRICTS, SEATS)
    ),
}


@pytest.mark.usefixtures("files")
@pytest.mark.parametrize("line", SAME)
def test_python_shows_what_the_command_shows(line):
    result = SAME[line]()
    assert repr(result) + "\n" == command(*line.split()).out
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    rows = command(*line.split(), "--format", "csv").csv()
    for frame in (result.to_frame("pandas"), result.to_frame("polars")):
        assert list(frame.columns) == list(rows[0])
        for column in set(rows[0]) - {"quota"}:
            assert list(map(str, frame[column])) == [row[column] for row in rows]


@pytest.mark.parametrize("method", [*compare([5, 3], 4).methods])
def test_the_greatest_number_of_seats(method):
    scale = 10**50 if method == "droop" else 1  # its quota is a whole number of votes
    result = apportion([5 * scale, 3 * scale, 2 * scale], 2**63 - 1, method)
    assert sum(result.seats.tolist()) == 2**63 - 1
    assert result.last_seat
    assert result.next_seat
    assert result.divisor_range is None or result.divisor_range[0] <= result.divisor_range[1]
    assert all(gain >= 1 for gain in result.margins().gain)
    assert f"{2**63 - 1:,} seats" in repr(result)


def test_all_the_seats_there_can_be_for_one_entry():
    result = apportion([5, 0], 2**63 - 1, "dhondt")
    assert result.last_seat == (0,)
    assert result.divisor_range[1] == Fraction(5, 2**63 - 1)
    assert result.margins().gain[0] is None
