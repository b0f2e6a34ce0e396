"""No seats need no votes, and infinity is no cap."""

import io
import math
from decimal import Decimal

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pytest
from cli_support import evencut

from evencut import (
    EvencutError,
    InputError,
    apportion,
    apportion_districts,
    apportion_many,
    biproportional,
)
from evencut.reports.report import report_of
from evencut.reports.write import write_csv, write_json

METHODS = ["dhondt", "adams", "hill", "hare", "droop"]


def shown(result, **options):
    report, stream = report_of(result, **options), io.StringIO()
    write_csv(stream, report.rows())
    write_json(stream, report.document())
    return report.text() + report.html() + stream.getvalue()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("threshold", [None, "5%"])
def test_no_seats_need_no_votes(engine, method, threshold):
    for weights in ([0, 0], np.zeros(2), {"a": Decimal(0), "b": 0}):
        result = apportion(weights, 0, method, threshold=threshold)
        assert (result.seats.tolist(), result.tie) == ([0, 0], None)
        assert result.last_seat == result.next_seat == ()
        assert result.margins().gain == result.margins().lose == (None, None)
        assert "0 seats" in shown(result, margins=True)
    assert apportion([0, 0], 2, method, min_seats=1).seats.tolist() == [1, 1]
    for width in (2, 400):
        rows = np.array([[0] * width, [5000] + [0] * (width - 1)])
        batch = apportion_many(rows, [0, 1], method, threshold=threshold)
        assert batch.seats.tolist() == (rows // 5000).tolist()


def test_on_dask():
    assert np.asarray(apportion(da.zeros(4, chunks=2), 0).seats).tolist() == [0] * 4


@pytest.mark.parametrize("share_out", [apportion_districts, biproportional])
@pytest.mark.parametrize("empty", [{"A": 0, "B": 0}, {}])
@pytest.mark.parametrize("options", [{}, {"threshold": 0.1, "district_threshold": 0.1}])
def test_a_district_without_votes_or_seats(share_out, empty, options):
    for north, seats in (({"A": 20, "B": 10}, 3), ({"A": 0, "B": 0}, 0)):
        result = share_out({"Isle": empty, "North": north}, {"Isle": 0, "North": seats}, **options)
        assert result.to_dict() == {"Isle": empty, "North": {p: n // 10 for p, n in north.items()}}
        assert "North" in shown(result)
    with pytest.raises(EvencutError, match="Isle"):
        share_out({"Isle": empty, "North": {"A": 20, "B": 10}}, {"Isle": 1, "North": 3}, **options)


@pytest.mark.parametrize("size", [2, 100])
@pytest.mark.parametrize(
    "kind", [list, np.array, pd.Series, pl.Series, lambda x: dict(enumerate(x))]
)
def test_infinity_is_no_cap(engine, size, kind):
    weights, caps = [5] * size, kind([1.0] * (size - 1) + [np.inf])
    expected = [1] * (size - 1) + [7]
    assert apportion(weights, size + 6, max_seats=caps).seats.tolist() == expected
    assert apportion_many([weights], size + 6, max_seats=caps).seats.tolist() == [expected]
    cells = np.array([[1.0] * (size - 1) + [np.inf]] * 2)
    assert apportion_many([weights] * 2, size + 6, max_seats=cells).seats.tolist() == [expected] * 2


@pytest.mark.parametrize("cap", [math.inf, np.float32("inf"), Decimal("Infinity"), "inf"])
def test_one_infinite_cap_for_all_but_no_infinite_minimum(cap):
    assert apportion([2, 1], 3, max_seats=cap, base_seats=1).seats.tolist() == [2, 1]
    with pytest.raises(InputError, match="min_seats"):
        apportion([2, 1], 3, min_seats=cap)


def test_infinite_caps_on_dask():
    caps = da.from_array(np.array([1, np.inf]), 1)
    assert np.asarray(apportion(da.ones(2, chunks=1), 5, max_seats=caps).seats).tolist() == [1, 4]


def test_the_command_takes_both(tmp_path):
    def seats(*args):
        return [row["seats"] for row in evencut("apportion", *args, "--format", "csv").csv()]

    assert seats("A=0", "B=0", "--seats", 0) == ["0", "0"]
    assert seats("A=5", "B=5", "--seats=5", "--max-seats=inf", "--max-seats=A=1") == ["1", "4"]
    assert seats("A=5", "B=5", "--seats=5", "--max-seats=1", "--max-seats=B=inf") == ["1", "4"]
    (file := tmp_path / "votes.csv").write_text("name,votes,max_seats\nA,5,1\nB,5,inf\n")
    assert seats(file, "--seats", 5) == ["1", "4"]
