"""``elect_many`` gives what ``elect`` gives for each draw, and the chances that follow."""

import pickle
import sys
import tracemalloc
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from evencut import InfeasibleError, InputError, TieError, UnknownNameError, elect, elect_many

SIZES = {"district_seats": [4, 7, 3]}
WON = np.array([[1, 0, 0, 2, 0], [0, 3, 0, 0, 1], [1, 0, 0, 0, 0]])
# Each system's options, and whether its draws have districts.
CASES = [
    ("israel", {"alliances": [[0, 3], [1, 4]], "seats": 13}, False),
    ("israel", {"alliances": [[0, 3]], "seats": 13, "method": "hare"}, False),
    ("switzerland", {"alliances": [[[0, 3], 2], [1, 4]], "seats": 9, "min_seats": 1}, False),
    (
        "switzerland",
        {"alliances": [[0, 3, 2]], "seats": 9, "max_seats": 4, "method": "hill"},
        False,
    ),
    ("new-zealand", {"won": [3, 0, 0, 4, 1], "seats": 14, "blank": 2}, False),
    ("us-house", {"seats": 20, "base_seats": 1}, False),
    ("netherlands", {"seats": 11, "threshold": "10%", "exempt": [4]}, False),
    ("germany", {"seats": 12, "won": WON}, True),
    ("germany", {"seats": 12, "method": "imperiali-quota"}, True),
    ("norway", SIZES | {"threshold": "15%"}, True),
    ("sweden", SIZES | {"seats": 16, "threshold": "15%", "district_threshold": "25%"}, True),
    ("scotland", SIZES | {"won": WON}, True),
    ("spain", SIZES | {"district_threshold": "10%", "blank": [1, 0, "0.5"]}, True),
    ("poland", SIZES | {"threshold": "15%"}, True),
    ("zurich", {"district_seats": [4, 7, 3], "round_voters": False}, True),
]
KINDS = {
    "tied": lambda random, shape: random.integers(1, 5, shape).astype(np.int16),
    "polls": lambda random, shape: random.integers(1, 9, shape) / 10,
    "floats": lambda random, shape: random.lognormal(5, 1, shape),
    "near ties": lambda random, shape: random.integers(1, 5, shape) / 7,
    "huge": lambda random, shape: (
        random.integers(1, 5, shape) * 2**60 + random.integers(0, 2, shape)
    ),
}


def exactly(votes):
    """Fractions take none of the shortcuts by which floats filter."""
    cells = [Fraction(repr(cell)) + Fraction(0) for cell in votes.ravel().tolist()]
    return np.array(cells, object).reshape(votes.shape)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("system", "options", "has_districts"), CASES)
def test_each_draw_is_as_elect_gives_it(system, options, has_districts, kind, monkeypatch):
    monkeypatch.setattr("evencut.elections.forecast._BLOCK", 80)
    draws = KINDS[kind](np.random.default_rng(1), (12, 3, 5) if has_districts else (18, 5))
    for ties in ({"ties": "first"}, {"ties": "largest"}, {"ties": "random", "seed": 5}):
        forecast = elect_many(draws, system, **options, **ties)
        each = [elect(exactly(draw), system, **options, **ties) for draw in draws]
        for draw, result in enumerate(each):
            if draw and result.ties and "seed" in ties:  # a later draw has lots of its own
                assert forecast.tied[draw]
                continue
            assert forecast.seats[draw].tolist() == result.seats.tolist()
            assert forecast.tied[draw] == bool(result.ties)
            assert forecast.stranded[draw] == getattr(result, "stranded", 0)


def test_every_engine_agrees(engine):
    draws = np.random.default_rng(2).integers(0, 6, (30, 3, 5)) + np.eye(1, 5, dtype=int)
    for system, options in (("norway", SIZES), ("sweden", SIZES | {"seats": 15})):
        forecast = elect_many(draws, system, **options)
        assert forecast.seats.tolist() == [
            elect(d, system, **options).seats.tolist() for d in draws
        ]


def test_seats_won_may_differ_by_draw():
    random = np.random.default_rng(3)
    draws, won = random.integers(1, 999, (9, 3, 5)), random.integers(0, 5, (9, 3, 5)) // 3
    sizes = {"district_seats": [9, 8, 7]}
    expected = [elect(d, "scotland", won=w, **sizes).seats for d, w in zip(draws, won, strict=True)]
    assert np.array_equal(elect_many(draws, "scotland", won=won, **sizes), expected)
    frames = [pd.DataFrame(cells[:, 0], columns=list("ABCDE")) for cells in (draws, won * 30)]
    forecast = elect_many(frames[0], "new-zealand", won=frames[1].iloc[:, ::-1])
    expected = [
        elect(d[0], "new-zealand", won=w[0] * 30).seats for d, w in zip(draws, won, strict=True)
    ]
    assert np.array_equal(forecast, expected)
    assert forecast.house.tolist() == list(map(sum, expected))


def test_draws_come_in_many_forms():
    draws = np.random.default_rng(4).integers(1, 999, (4, 2, 3))
    districts, parties, sizes = ["N", "S"], list("ABC"), {"district_seats": {"S": 5, "N": 9}}
    expected = elect_many(draws, "norway", district_seats=[9, 5]).seats
    frames = [pd.DataFrame(draw, districts, parties) for draw in draws]
    frames[1:] = [frame.iloc[::-1, ::-1] for frame in frames[1:]]
    names = {"parties": parties, "districts": districts}
    for given, more in (
        (draws, names),
        (draws.tolist(), names),
        (iter(draws), names),
        (np.asfortranarray(draws), names),
        (frames, {}),
        ([frame.to_dict("index") for frame in frames], {}),
        (xr.DataArray(draws, {"d": districts, "p": parties}, ("draw", "d", "p")), {}),
    ):
        forecast = elect_many(given, "norway", **sizes, **more)
        assert np.array_equal(forecast, expected)
        assert (forecast.districts, forecast.parties) == (("N", "S"), ("A", "B", "C"))


@pytest.fixture
def forecast():
    draws = [
        {"A": 5, "B": 4, "C": 1},
        {"A": 6, "B": 4, "C": 0},
        {"A": 3, "B": 6, "C": 1},
        {"A": 4, "B": 4, "C": 2},
    ]
    return elect_many(draws, seats=10, coalitions={"Left": ["A", "C"]})


def test_chances(forecast):
    assert forecast["A"].tolist() == [5, 6, 3, 4]
    assert forecast.distribution("B") == {4: 0.75, 6: 0.25}
    assert forecast.majority("A") == 0.25  # five of ten is none
    assert forecast.majority(["A", "C"]) == forecast.majority("Left") == 0.75
    row = forecast.to_frame("pandas").set_index("name").loc["C"]
    assert row[["mean", "min", "median", "max", "any_seat"]].tolist() == [1, 0, 1, 2, 0.75]
    assert repr(pickle.loads(pickle.dumps(forecast))) == repr(forecast)
    with pytest.raises(UnknownNameError, match="'Z'"):
        forecast.majority(["A", "Z"])


def test_the_picture_names_parties_and_coalitions(forecast, tmp_path):
    forecast.plot(tmp_path / "f.svg", coalitions={"$<Right>$": ["B"]}, colors={"A": "red"})
    text = (tmp_path / "f.svg").read_text(encoding="utf-8")
    assert all(
        words in text for words in ("$&lt;Right&gt;$", "6 for a majority", "25.0%", "#ff0000")
    )


@pytest.mark.parametrize(
    ("draws", "options", "error", "words"),
    [
        ([1, 2], {}, InputError, "draws"),
        (np.ones((2, 2, 2, 2)), {}, InputError, "has shape"),
        (np.ones((0, 2)), {}, InputError, "is empty"),
        (np.array([[1, 2], [3, -1]]), {}, InputError, r"draws\[1\]\[1\] is -1"),
        (np.array([[1, 2], [np.nan, 1]]), {"parties": "AB"}, InputError, "list of names"),
        (
            np.array([[1, 2], [np.nan, 1]]),
            {"parties": ["A", "B"]},
            InputError,
            r"draws\[1\]\['A'\]",
        ),
        (np.ma.masked_equal([[1, 2], [3, 4]], 3), {}, InputError, r"draws\[1\]\[0\]"),
        ([[1, 2], [0, 0]], {}, InputError, r"draws\[1\] has no votes"),
        ([[1, 2], [2, 2]], {"ties": "error", "seats": 3}, TieError, r"draws\[1\]: 0 and 1 tie"),
        ([[1, 9], [2, 2]], {"threshold": "60%"}, InfeasibleError, r"draws\[1\]: no party"),
        ([[1, 2]], {"parties": ["A"]}, InputError, "has 1 name"),
        ([[1, 2]], {"coalitions": {"X": ["Z"]}}, UnknownNameError, "'Z'"),
        ([[1, 2]], {"won": [[1, 0.5]]}, InputError, r"won\[0\]\[1\]"),
        ([[1, 2]], {"treshold": 0.1}, TypeError, "treshold"),
    ],
)
def test_bad_input_names_its_draw(draws, options, error, words):
    with pytest.raises(error, match=words):
        elect_many(draws, "israel", **options)


def test_memory_is_the_output_and_a_block():
    draws = np.random.default_rng(5).lognormal(9, 0.5, (20_000, 19, 10)).astype(np.float32)
    elect_many(draws[:2], "norway", district_seats=[9] * 19)
    tracemalloc.start()
    forecast = elect_many(draws, "norway", district_seats=[9] * 19)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.5 * forecast.seats.nbytes


@pytest.mark.parametrize(("system", "options", "has_districts"), CASES[:-1])
def test_python_takes_no_step_for_each_draw(system, options, has_districts):
    pytest.importorskip("evencut._kernel")
    draws = np.random.default_rng(6).lognormal(5, 0.5, (4000, 3, 5) if has_districts else (4000, 5))
    elect_many(draws[:9], system, **options)
    calls = []
    sys.setprofile(lambda frame, event, _: calls.append(event) if event == "call" else None)
    try:
        elect_many(draws, system, **options)
    finally:
        sys.setprofile(None)
    assert len(calls) < len(draws)
