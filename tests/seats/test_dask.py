"""Dask collections give what the same numbers give in memory."""

import itertools
import os
from pathlib import Path

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import oracle
import pandas as pd
import pytest
import samples
from distributed import Client, LocalCluster

from evencut import InfeasibleError, InputError, TieError, apportion, cut_length
from evencut.engine import narrowing, partitions
from evencut.engine.divisors import WHOLE_PIECES
from evencut.engine.partitions import Partitions
from evencut.engine.problem import Problem

CHUNKS = (0, 900, 1, 0, 1500, 600, *[100] * 9, 0)
SIZE = sum(CHUNKS)


@pytest.fixture(autouse=True)
def _in_this_thread():
    with dask.config.set(scheduler="synchronous"):
        yield


def spread(values):
    return da.from_array(values, (CHUNKS,))


def outcome(result):
    tie = result.tie and (result.tie.entries, result.tie.seats)
    return np.asarray(result.seats).tolist(), tie, result.divisor_range, result.notes


@pytest.mark.parametrize("shape", samples.SHAPES)
def test_lengths(shape):
    lengths = samples.make(shape, SIZE)
    for k in (3, 2 * SIZE, 10**12):
        assert cut_length(spread(lengths), k) == cut_length(lengths, k)


@pytest.mark.parametrize("shape", ["uniform", "poisson", "giants"])
def test_lengths_on_every_engine_and_with_poor_guesses(engine, monkeypatch, shape):
    lengths = samples.make(shape, SIZE)
    assert oracle.is_optimal(lengths, 10**4, cut_length(spread(lengths), 10**4))
    monkeypatch.setattr(narrowing, "_DEVIATIONS", 0)
    assert oracle.is_optimal(lengths, 10**4, cut_length(spread(lengths), 10**4))


@pytest.mark.parametrize("shape", ["equal", "poisson", "uniform"])
def test_the_data_is_never_gathered(monkeypatch, shape):
    joined, join = [], partitions.join
    monkeypatch.setattr(partitions, "join", lambda parts: joined.append(join(parts)) or joined[-1])
    weights = da.from_array(samples.make(shape, 100_000), 10_000)
    assert apportion(weights, 250_001, ties="random", seed=1).seats.sum().compute() == 250_001
    assert max(problem.values.size for problem in joined) < 15_000


EACH = np.arange(SIZE) % 3


@pytest.mark.parametrize(
    ("seats", "method", "options"),
    [
        (9999, "dhondt", {}),
        (9999, "dhondt", {"ties": "largest"}),
        (9999, "webster", {"ties": "random", "seed": 7}),
        (1000, "hill", {"ties": "random", "seed": 7}),
        (0, "adams", {}),
        (SIZE, "dean", {"min_seats": 1}),
        (20_000, "danish", {"base_seats": 1, "max_seats": 7, "threshold": "1/5000"}),
        (20_000, "hill", {"base_seats": EACH, "min_seats": EACH[::-1], "max_seats": EACH + 6}),
    ],
)
def test_seats_and_ties_fall_as_in_memory(seats, method, options):
    weights = samples.make("poisson", SIZE)
    expected = outcome(apportion(weights, seats, method, **options))
    if "min_seats" in options and np.ndim(options["min_seats"]):
        options = options | {"min_seats": da.from_array(options["min_seats"], 777)}
    result = apportion(spread(weights), seats, method, **options)
    assert result.seats.chunks == (CHUNKS,)
    assert outcome(result) == expected


def test_a_series_keeps_its_index():
    votes = pd.Series(samples.make("poisson", 300), index=[f"n{i:03}" for i in range(300)])
    lazy = dd.from_pandas(votes, npartitions=7)
    result = apportion(lazy[lazy > 20], 500)
    assert result.seats.compute().to_dict() == apportion(votes[votes > 20], 500).to_dict()
    assert "500 seats by sainte-lague" in repr(result)


def test_unknown_chunk_sizes():
    lengths = samples.make("uniform", SIZE)
    lazy = spread(lengths)
    assert cut_length(lazy[lazy > 2], 5000) == cut_length(lengths[lengths > 2], 5000)


def test_errors():
    values = np.ones(SIZE)
    with pytest.raises(TieError, match="3,901 entries tie for 5 seats"):
        apportion(spread(values), 5, ties="error")
    with pytest.raises(InfeasibleError, match="only 3,901 of"):
        apportion(spread(values), 10**4, max_seats=1)
    with pytest.raises(InputError, match="max_seats has 2 values"):
        apportion(spread(values), 5, max_seats=da.ones(2, dtype=int))
    for options in ({"method": "hare"}, {"threshold": 0.1, "exempt": [0]}):
        with pytest.raises(InputError, match="in memory"):
            apportion(spread(values), 5, **options)
    with pytest.raises(InputError, match="in memory"):
        apportion(spread(values), 5).margins()
    values[[2000, 3000]] = np.nan
    for function in (cut_length, apportion):
        for bad, said in [
            (spread(values), r"\[2000\] is nan"),
            (da.zeros(9, chunks=4), "all zero"),
            (da.zeros(0), "empty"),
            (da.ones((2, 2)), "one dimension"),
            (da.ones(2, dtype=bool), "astype"),
        ]:
            with pytest.raises(InputError, match=said):
                function(bad, 5)


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as cluster,
        Client(cluster, set_as_default=False) as connected,
    ):
        yield connected


@pytest.mark.parametrize("shape", ["uniform", "equal"])
def test_on_worker_processes(client, shape):
    weights = samples.make(shape, SIZE)
    with client.as_current():
        assert cut_length(spread(weights), 9999) == cut_length(weights, 9999)
        options = {"ties": "random", "seed": 3}
        result = outcome(apportion(spread(weights), 9999, **options))
    assert result == outcome(apportion(weights, 9999, **options))


def test_a_worker_is_lost_midway(client, tmp_path):
    folder = str(tmp_path)

    def dying(block):
        """Ends its process when it is read for the second time, which is the second round."""
        if block.size == 1500:
            turn = next(i for i in itertools.count() if not Path(folder, str(i)).exists())
            Path(folder, str(turn)).touch()
            if turn == 1:
                os._exit(1)
        return block

    lengths = samples.make("uniform", SIZE)
    with client.as_current():
        length = cut_length(spread(lengths).map_blocks(dying, meta=lengths[:0]), 9999)
    assert (tmp_path / "2").exists()
    assert length == cut_length(lengths, 9999)


def test_an_array_may_arrive_from_another_worker_at_any_address():
    lengths = np.frombuffer(bytearray(8 * 50 + 1), np.float64, 50, 1)
    lengths[:] = np.arange(50)
    assert not lengths.flags.aligned
    block = dask.delayed(lambda: Problem(lengths, WHOLE_PIECES))()
    with dask.config.set(scheduler="synchronous"):
        found = narrowing.select(Partitions([block], [50]), 99)
    assert found.quotient(WHOLE_PIECES) == cut_length(lengths, 99)
