"""What evencut.cake accepts and refuses, and how its result behaves."""

import pickle
from fractions import Fraction as F

import numpy as np
import pandas as pd
import polars as pl
import pytest
from cake_support import Oracle, worth
from hypothesis import given
from hypothesis import strategies as st

from evencut import InputError, cake

ROWS = [[1, 2, 3], [3, 0, 1]]
DAYS = ["Mon", "Tue", "Wed"]


class Rising:
    """On [0, 1], with a density that no segments describe; marks are still rational."""

    def eval(self, start, end):
        return end / (2 - end) - start / (2 - start)

    def mark(self, start, value):
        reached = start / (2 - start) + value
        return 2 * reached / (1 + reached)


@given(
    st.lists(
        st.tuples(st.integers(0, 3), st.fractions(F(1, 4), 5, max_denominator=4)),
        min_size=1,
        max_size=5,
    ),
    st.lists(st.fractions(0, 1, max_denominator=12), min_size=2, max_size=2),
)
def test_eval_and_the_leftmost_mark(segments, places):
    values, widths = zip(*segments, strict=True)
    valuation = cake.Valuation(values, widths=widths)
    start, end = sorted(place * sum(widths) for place in places)
    value = valuation.eval(start, end)
    assert value == worth(values, start, end, widths)
    point = valuation.mark(start, value)
    assert worth(values, start, point, widths) == value
    assert point == start or worth(values, start, point - F(1, 10**9), widths) < value


@pytest.mark.parametrize(
    "valuations",
    [
        np.array(ROWS),
        np.array(ROWS) / 10,
        (iter(row) for row in ROWS),
        [["1", "2", "3"], ["1/2", 0, F(1, 6)]],
        [cake.Valuation(row) for row in ROWS],
        pd.DataFrame(ROWS),
        pl.DataFrame(ROWS, orient="row"),
    ],
    ids=lambda valuations: type(valuations).__name__,
)
def test_unnamed_forms(valuations):
    division = cake.divide(valuations)
    assert division.names is None
    assert division.to_dict() == {0: [(2, 3)], 1: [(0, 2)]}


@pytest.mark.parametrize(
    "valuations",
    [
        {"A": {"Mon": 1, "Tue": 2, "Wed": 3}, "B": {"Wed": 1, "Mon": 3, "Tue": 0}},
        {"A": ROWS[0], "B": pd.Series(ROWS[1], DAYS)},
        pd.DataFrame(ROWS, ["A", "B"], DAYS),
        pd.DataFrame([["A", *ROWS[0]], ["B", *ROWS[1]]], columns=["who", *DAYS]),
        pl.DataFrame([["A", *ROWS[0]], ["B", *ROWS[1]]], ["who", *DAYS], orient="row"),
    ],
    ids=lambda valuations: type(valuations).__name__,
)
def test_named_forms(valuations):
    division = cake.divide(valuations)
    assert division.to_dict() == {"A": [(2, 3)], "B": [(0, 2)]}
    assert "start of Mon  end of Tue" in repr(division)


def test_an_object_without_a_length_values_the_unit_interval():
    division = cake.divide([Rising(), Rising(), Rising()])
    assert sorted(division.shares) == [[(0, F(1, 2))], [(F(1, 2), F(4, 5))], [(F(4, 5), 1)]]
    assert pickle.loads(pickle.dumps(division)) == division


@pytest.mark.parametrize(
    ("mark", "message"),
    [
        (lambda start, value: float(start + value) + 1e-12, "compute with Fractions"),
        (lambda start, value: 7, "do not fit together"),
        (lambda start, value: 1, "do not fit together"),
        (lambda start, value: None, r"a mark of valuations\[0\] is None"),
    ],
)
def test_an_object_that_answers_wrongly_is_named(mark, message):
    agent = Oracle([1])
    agent.mark = mark
    with pytest.raises(InputError, match=message):
        cake.divide([agent, [1]])


@pytest.mark.parametrize(
    ("valuations", "options", "message"),
    [
        ([], {}, "valuations are empty"),
        ("12", {}, "give a list of values for each agent"),
        ([1, 2], {}, r"valuations\[0\] is 1: give a list"),
        ([[], []], {}, r"valuations\[0\] is empty"),
        ({"A": [1, 2], "B": [0, 0]}, {}, r"valuations\['B'\] values nothing"),
        ([[1, 2], Oracle([0, 0])], {}, r"valuations\[1\] values nothing"),
        ([[1, 2], [3, -1]], {}, r"valuations\[1\]\[1\] is -1: it is negative"),
        ([[1, 2], [float("nan"), 1]], {}, r"valuations\[1\]\[0\] is nan"),
        ([[1, 2], [1]], {}, r"valuations\[1\] has 1 value but valuations\[0\] has 2"),
        ([{"a": 1}, {"b": 1}], {}, "names other segments"),
        ([[1, 2], Oracle([1])], {}, "must value the same cake"),
        (pd.DataFrame(ROWS, ["A", "A"]), {}, "repeat a name"),
        ([[F(1, 10**50 + i) for i in range(200)]], {}, "round them to decimals"),
        (ROWS, {"widths": [1, 2]}, "one value and one width"),
        (ROWS, {"widths": [1, 0, 2]}, r"widths\[1\] is 0"),
        (ROWS, {"epsilon": 0.1}, "connected=False"),
        (ROWS, {"connected": False, "epsilon": 0}, "between 0 and 1"),
        (ROWS, {"connected": False, "epsilon": 1}, "between 0 and 1"),
    ],
)
def test_bad_valuations(valuations, options, message):
    with pytest.raises(InputError, match=message):
        cake.divide(valuations, **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cake.three_connected(ROWS), "for 3 agents, not 2"),
        (lambda: cake.four_disconnected(ROWS), "for 4 agents, not 2"),
        (lambda: cake.equalize([1], 0), "k is 0"),
        (lambda: cake.equalize([1], 10**18), "the limit is 524,288"),
        (lambda: cake.equalize([1], 2, pieces=[(0, 2)]), r"pieces\[0\]"),
        (lambda: cake.equalize([1], 2, pieces=[(0, 1), (0.5, 1)]), "overlap"),
        (lambda: cake.Valuation([1]).eval(1, 0), "not a stretch"),
        (lambda: cake.Valuation([1]).mark(0.5, 1), "is worth 0.5"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_division_never_changes():
    rows = np.array(ROWS)
    division = cake.divide({"A": rows[0], "B": rows[1]})
    before = pickle.dumps(division)
    rows[:] = 1
    division.shares[0].clear()
    division.values[0].clear()
    with pytest.raises(AttributeError):
        division.guarantee = 1
    assert pickle.dumps(division) == before
    assert pickle.loads(before).values == [[F(1, 2), F(1, 2)], [F(1, 4), F(3, 4)]]


def test_names_stay_text():
    division = cake.divide({"<b>": {"\x1b[2J": 1}, "$x$": {"\x1b[2J": 1}})
    assert "\x1b" not in repr(division)
    page = division._repr_html_()
    assert page.count("<table>") == 2
    assert "<b>" not in page
    assert "$x$" not in page
