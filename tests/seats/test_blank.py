"""Blank votes, and percentages that meet a threshold as written."""

import math
import pickle
import random
from fractions import Fraction

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import oracle
import pandas as pd
import pytest

from evencut import EvencutError, InputError, apportion, apportion_many, compare
from evencut.inputs.weights import as_weights
from evencut.reports.apportionment import ApportionmentReport
from evencut.seats import groups

VOTES = {"A": 64, "B": 22, "C": 8, "Others": 6}
POLL = as_weights({"A": 44, "B": 32, "C": 10, "D": 4.6})._replace(whole=100)
METHODS = [*oracle.SQUARES, "hare", "droop"]


def seats(*arguments, **options):
    return np.asarray(apportion(*arguments, **options)).tolist()


def draw_case(rng, method):
    size, least = rng.randint(2, 5), 200 if method == "droop" else 0
    names = "ABCDE"[:size]
    votes = [Fraction(rng.randint(least, least + 24), rng.choice([1, 1, 2])) for _ in names]
    is_divisor = method in oracle.SQUARES
    return {
        "votes": dict(zip(names, votes, strict=True)),
        "seats": rng.randint(1, 7),
        "named": rng.sample(names, rng.randint(0, size - 1) // rng.choice([1, 2])),
        "further": rng.choice([0, 3, 11, Fraction(41, 2)]),
        "whole": rng.choice([None, None, 100 + 5 * least]),
        "threshold": rng.choice([None, *(Fraction(n, 20) for n in (1, 2, 3, 4))]),
        "min_seats": rng.choice([0, 0, 0, 1]) * is_divisor,
        "max_seats": rng.choice([None, None, 3]) if is_divisor else None,
        "base_seats": rng.choice([0, 0, 0, 1]),
    }


def arguments(case):
    options = {name: case[name] for name in ("threshold", "min_seats", "max_seats", "base_seats")}
    return options | {"blank": [*case["named"], case["further"]]}


def solve(case, method):
    weights = as_weights(case["votes"])._replace(whole=case["whole"])
    return apportion(weights, case["seats"], method, **arguments(case))


def naive(case, method, votes, order=None):
    """The seats by name with ties in this order, without the blank entries ever standing."""
    total = case["whole"] or sum(votes.values()) + case["further"]
    names = [name for name in order or votes if name not in case["named"]]
    weights = [votes[n] * (votes[n] >= (case["threshold"] or 0) * total) for n in names]
    base, most = case["base_seats"], case["max_seats"] or math.inf
    left = case["seats"] - base * len(names)
    if left < 0 or not any(votes[name] for name in names):
        return None
    if method in oracle.SQUARES:
        low, high = [max(case["min_seats"] - base, 0)] * len(names), [most - base] * len(names)
        found = oracle.seat_by_seat(weights, left, oracle.SQUARES[method], low, high)
        held = found and found[0]
    elif left and not any(weights):
        return None
    else:
        held = oracle.by_remainders(weights, left, method == "droop")
    return held and dict.fromkeys(votes, 0) | {
        name: base + more for name, more in zip(names, held, strict=True)
    }


@pytest.mark.parametrize("method", METHODS)
def test_seats_match_the_oracle(engine, method):
    rng, solved = random.Random(method), 0
    for _ in range(60):
        case = draw_case(rng, method)
        if (expected := naive(case, method, case["votes"])) is None:
            with pytest.raises(EvencutError):
                solve(case, method)
        else:
            assert solve(case, method).to_dict() == expected, case
            solved += 1
    assert solved > 25


def changes_seats(case, method, name, held, by):
    """Whether the change wins or costs a seat even where a tie goes the other way."""
    others = [other for other in case["votes"] if other != name]
    votes = case["votes"] | {name: case["votes"][name] + by}
    after = naive(case, method, votes, [*others, name] if by > 0 else [name, *others])
    return bool(after) and (after[name] > held if by > 0 else after[name] < held)


# Droop refuses the small totals that a loss can leave, which the oracle does not.
@pytest.mark.parametrize("method", ["dhondt", "sainte-lague", "adams", "huntington-hill", "hare"])
def test_margins_match_the_oracle_vote_by_vote(method):
    rng, checked = random.Random(method), 0
    for _ in range(40):
        case = draw_case(rng, method)
        if (expected := naive(case, method, case["votes"])) is None:
            continue
        margins, checked = solve(case, method).margins(), checked + 1
        for name, held in expected.items():
            (gain, lose), question = margins[name], (case, method, name, held)
            losses = range(1, int(case["votes"][name]) + 1)
            assert lose == next((n for n in losses if changes_seats(*question, -n)), None), question
            fewer = [*range(1, min(gain or 25, 60)), *([gain - 1] if gain else [10**3, 10**6])]
            assert not any(changes_seats(*question, n) for n in fewer if n), question
            assert gain is None or changes_seats(*question, gain), question
    assert checked > 15


@pytest.mark.parametrize("method", ["sainte-lague", "adams", "hare"])
@pytest.mark.parametrize("kind", [int, float, Fraction])
def test_batches_match_the_oracle(engine, method, kind):
    rng = random.Random(method)
    for _ in range(12):
        case = draw_case(rng, method) | {"whole": None, "seats": 9, "max_seats": None}
        rows = [{name: kind(rng.randint(15, 40)) for name in case["votes"]} for _ in range(70)]
        each = [rng.randint(0, 30) for _ in rows]
        for more, further in (
            ({}, [case["further"]] * len(rows)),
            ({"blank": np.array(each)}, each),
        ):
            case |= {"named": []} if more else {}
            exact = [{name: Fraction(n) for name, n in row.items()} for row in rows]
            pairs = zip(exact, further, strict=True)
            expected = [naive(case | {"further": n}, method, row) for row, n in pairs]
            if None in expected:
                continue
            options = arguments(case) | more
            if not (case["named"] or more):
                options["blank"] = case["further"]
            found = apportion_many(rows, 9, method, **options).seats.tolist()
            assert found == [list(row.values()) for row in expected], case


@pytest.mark.parametrize("blank", [6, 6.5, "Others", ["Others", 2], [6, 7], np.array([0.5, 7])])
def test_batches_with_blank_votes_stay_on_the_kernel(engine, monkeypatch, blank):
    if engine != "python":
        monkeypatch.delattr(groups, "_fill_exactly")
    assert apportion_many([VOTES] * 2, 12, threshold="8%", blank=blank).seats.sum() == 24


def test_batches_with_unusual_numbers_and_ties():
    rows = [[2**53 + 1, 2**53, 1]]
    assert apportion_many(rows, 1, threshold=0.1, blank=0.5, ties="error").seats[0, 0] == 1
    for blank, expected in (("1/3", [1, 1]), ("10/3", [2, 0])):
        assert apportion_many([[5, 3]], 2, threshold=0.3, blank=blank)[0].tolist() == expected
    tied, lots = [[4, 4, 4]] * 80, {"ties": "random", "seed": 1, "threshold": 0.1}
    with_blank = apportion_many(tied, 2, blank=3, **lots)
    assert np.array_equal(with_blank, apportion_many(tied, 2, **lots))


@pytest.mark.parametrize(
    ("rows", "blank", "message"),
    [
        ([VOTES] * 2, [1, 2, 3], "blank has 3 values for 2 rows"),
        ([VOTES] * 2, [1, -2], r"blank\[1\] is -2"),
        ([VOTES] * 2, np.array([1, np.nan]), r"blank\[1\] is nan"),
        ([VOTES, VOTES | {"Others": -1}], "Others", r"matrix\[1\]\['Others'\].* is -1"),
        ([VOTES, {"A": 0, "B": 0, "C": 0, "Others": 6}], "Others", r"matrix\[1\]: blank takes"),
    ],
)
def test_batches_refuse(engine, rows, blank, message):
    with pytest.raises(InputError, match=message):
        apportion_many(rows, 7, blank=blank)


@pytest.mark.parametrize("method", ["sainte-lague", "adams"])
def test_dask_matches_the_oracle(method):
    rng = random.Random(method)
    with dask.config.set(scheduler="synchronous"):
        for _ in range(15):
            case = draw_case(rng, method) | {"whole": None}
            series = dd.from_pandas(pd.Series(case["votes"]).astype(float), 2)
            if (expected := naive(case, method, case["votes"])) is None:
                with pytest.raises(EvencutError):
                    apportion(series, case["seats"], method, **arguments(case))
            else:
                result = apportion(series, case["seats"], method, **arguments(case))
                assert result.seats.compute().to_dict() == expected, case


def test_dask_numbers_and_refusals():
    array, series = da.from_array(np.array([64, 22, 8]), 2), dd.from_pandas(pd.Series(VOTES), 2)
    with dask.config.set(scheduler="synchronous"):
        for blank in (6, "6", [2, 4]):
            assert seats(array, 12, threshold="8.5%", blank=blank) == [9, 3, 0]
        for weights, options, message in (
            (array, {"blank": "Others"}, "no names"),
            (array, {"blank": -1}, "blank is -1"),
            (array, {"blank": [False, False, True]}, "in memory"),
            (series, {"blank": "others"}, "did you mean 'Others'"),
            (series, {"blank": list(VOTES)}, "every entry"),
            (series, {"blank": "Others", "max_seats": {"Others": 2}}, "wins nothing"),
            (series, {"blank": "Others", "min_seats": [0, 0, 0, 1]}, "wins nothing"),
        ):
            with pytest.raises(InputError, match=message):
                apportion(weights, 7, **options)


def test_blank_votes_are_in_no_quota():
    assert seats([64, 22, 8], 7, "hare", threshold="5%", blank=6) == [5, 2, 0]
    result = pickle.loads(pickle.dumps(apportion(VOTES, 7, "hare", blank="Others")))
    assert result.to_dict() == {"A": 5, "B": 2, "C": 0, "Others": 0}
    assert result.passed.tolist() == [True, True, True, False]
    assert result.margins()["Others"] == (None, None)


def test_exactly_the_threshold_of_the_larger_total_is_enough():
    assert seats([64, 22, 8], 12, threshold="8%", blank=6) == [8, 3, 1]
    assert seats([64, 22, 8], 12, threshold="8%", blank="6.000000000000000001") == [9, 3, 0]
    assert seats([64, 22, 8], 12, threshold=[0, 0, "8%"], blank=10**400) == [9, 3, 0]


def test_short_lists_do_not_skip_blank():
    assert seats([64, 22, 8], 12, blank=[False, False, True]) == [9, 3, 0]
    for bad in (-1, False, "C"):
        with pytest.raises(InputError, match="blank"):
            apportion([64, 22, 8], 12, blank=bad)


def test_labels_that_look_like_numbers():
    texts, numbers = {"1": 50, "2": 30, "3": 20}, {1: 50, 2: 30, 3: 20}
    for weights, blank, expected, note in (
        (texts, "3", [6, 4, 0], "as the entry of that name"),
        (texts, 3, [5, 3, 2], None),
        (texts, "3.0", [5, 3, 2], None),
        (numbers, 3, [5, 3, 2], "as a number of votes"),
        (numbers, "3", [5, 3, 2], "as a number of votes"),
        (pd.Series(numbers), np.int64(3), [5, 3, 2], "as a number of votes"),
        (numbers, {3: True}, [6, 4, 0], None),
        ([50, 30, 20], 2, [5, 3, 2], None),
        ([50, 30, 20], [2], [5, 3, 2], "as a number of votes"),
    ):
        result = apportion(weights, 10, blank=blank)
        assert result.seats.tolist() == expected, blank
        assert note in repr(result) if note else not result.notes, blank
    assert len(compare(numbers, 10, blank=3).notes) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"blank": -1}, "blank is -1: it is negative"),
        ({"blank": "-1"}, "negative"),
        ({"blank": math.nan}, "blank is nan: give a finite number"),
        ({"blank": "1,200"}, "write 1200 or 1.2"),
        ({"blank": "6%"}, "no percentages"),
        ({"blank": "Other"}, "did you mean 'Others'"),
        ({"blank": True}, "True or False for every entry"),
        ({"blank": [0, 0, 0, 1]}, "values for single entries"),
        ({"blank": {"Others": 6}}, "values for single entries"),
        ({"blank": pd.Series(VOTES)[-1:]}, "values for single entries"),
        ({"blank": list(VOTES)}, "every entry that has votes"),
        ({"blank": "Others", "exempt": "Others"}, "exempt applies to the entry 'Others'"),
        ({"blank": "Others", "min_seats": {"Others": 1}}, "min_seats applies to the entry"),
        ({"blank": "Others", "max_seats": {"Others": 1}}, "max_seats applies to the entry"),
        ({"blank": "Others", "base_seats": [1, 1, 1, 1]}, "base_seats applies to the entry"),
    ],
)
@pytest.mark.parametrize("call", [apportion, compare])
def test_refusals(call, options, message):
    with pytest.raises(InputError, match=message) as caught:
        call(VOTES, 7, **options)
    assert caught.value.place
    assert caught.value.fix


def test_a_blank_entry_is_checked_and_may_have_a_cell_in_a_column():
    with pytest.raises(InputError, match=r"'Others'.* is nan"):
        apportion(VOTES | {"Others": math.nan}, 7, blank="Others")
    columns = {"max_seats": [4] * 4, "min_seats": [1, 1, 1, 0]}
    assert seats(VOTES, 7, blank="Others", **columns) == [4, 2, 1, 0]


def test_comparisons_are_those_of_the_other_entries():
    with_blank = compare(VOTES, 7, blank=["Others", 30], threshold="7%")
    without = compare([64, 22, 8], 7, threshold="9%")
    assert with_blank.quotas == (*without.quotas, 0)
    assert with_blank.seats[:, :3].tolist() == without.seats.tolist()
    for measure in ("gallagher", "loosemore_hanby", "violations"):
        assert getattr(with_blank, measure) == getattr(without, measure)
    assert "The threshold counts blank votes too (36)." in repr(with_blank)


def test_percentages_meet_the_threshold_as_written():
    for blank in (0, 50, "6%", "6,5 %"):
        assert seats(POLL, 34, "hare", threshold="5%", blank=blank) == [17, 13, 4, 0]
    assert compare(POLL, 34, "hare", threshold="5%").seats.tolist() == [[17, 13, 4, 0]]
    over = as_weights([60, 35.4, 5])._replace(whole=100)
    assert seats(over, 20, threshold="5%") == [12, 7, 1]
    with pytest.raises(InputError, match="100% at most"):
        apportion(POLL, 34, blank="101%")


def test_the_table_shows_percentages_as_written():
    result = apportion(POLL, 34, "hare", threshold="5%")
    assert "90.6, whatever the blank votes." in repr(apportion(POLL, 34, blank="6%"))
    assert result.margins()["D"] == (1, None)
    assert "4.60%      0  below the threshold" in repr(result)
    assert "as written, out of 100, though they add up to 90.6." in repr(result)
    assert "whole points" in ApportionmentReport(result, margins=True).table().below[-1]


@pytest.mark.parametrize(
    ("weights", "blank", "share"), [(POLL, 0, "44.00%"), ([64, 22, 8], 6, "64.00%")]
)
def test_the_picture_has_the_shares_of_the_table(weights, blank, share):
    figure = apportion(weights, 7, blank=blank).plot()
    assert share in [text.get_text() for axes in figure.axes for text in axes.texts]


def test_rows_that_the_reader_left_out():
    turnout = {"Blank votes": 4, "Ungu\u0308ltig": 2, "C": 1000}
    weights = as_weights({"A": 64, "B": 22, "C": 8})._replace(turnout=turnout)
    both = ["Blank votes", "Ungültig", "Blank votes"]
    assert seats(weights, 12, threshold="8.1%", blank=both[0]) == [8, 3, 1]
    assert seats(weights, 12, threshold="8.1%", blank=both) == [9, 3, 0]
    assert "too (6)" in repr(compare(weights, 12, threshold="8.1%", blank=both))
    assert "too (8)" in repr(apportion(weights, 12, threshold="8.1%", blank="C"))
    with pytest.raises(InputError, match="did you mean 'Blank votes'"):
        apportion(weights, 12, blank="blank")
