import math
import pickle
from fractions import Fraction

import pytest
from cli_support import evencut

from evencut import InputError, TieError, apportion, compare

VOTES = {"A": 88, "B": 4, "C": 4, "D": 4}


def test_every_method_beside_the_exact_quotas():
    result = compare(VOTES, 10)
    assert len(result.methods) == 10
    for method, seats in zip(result.methods, result.seats.tolist(), strict=True):
        assert seats == apportion(VOTES, 10, method).seats.tolist()
    assert result.quotas == (Fraction(44, 5), *[Fraction(2, 5)] * 3)
    # D'Hondt gives A all ten seats, Adams seven, and largest remainders nine.
    assert result.violations["dhondt"] == result.violations["adams"] == (0,)
    assert result.violations["largest-remainder"] == ()
    assert result.method("Jefferson").to_dict()["A"] == 10


def test_the_indices():
    result = pickle.loads(pickle.dumps(compare(VOTES, 10, ["dhondt", "adams"])))
    # The gaps in points are 12, 4, 4, 4 and 18, 6, 6, 6.
    assert result.gallagher == {"dhondt": math.sqrt(96), "adams": math.sqrt(216)}
    assert result.loosemore_hanby == {"dhondt": 12, "adams": 18}


def test_a_whole_quota_leaves_no_room():
    result = compare([8, 1, 1], 5, "adams")
    assert (result.quotas[0], result.violations) == (4, {"adams": (0,)})


def test_votes_under_the_threshold_count_in_the_indices_but_not_in_the_quotas():
    result = compare(VOTES, 10, threshold="5%", exempt=iter(["B"]))
    assert result.quotas == (Fraction(880, 92), Fraction(40, 92), 0, 0)
    assert result.loosemore_hanby["dhondt"] == 12
    assert result.method("adams").seats.tolist() == [9, 1, 0, 0]


def test_a_method_that_cannot_apply_is_left_out_with_a_note():
    result = compare([0.6, 0.4], 100)
    assert result.seats[1].tolist() == [60, 40]
    assert "droop" not in result.methods
    assert result.notes[0].startswith("droop is left out")


def test_bad_input():
    with pytest.raises(InputError, match="seats is 0"):
        compare(VOTES, 0)
    with pytest.raises(InputError, match="methods is empty"):
        compare(VOTES, 1, [])
    with pytest.raises(TieError, match="under dhondt"):
        compare([1, 1], 1, ties="error")


def test_the_table_marks_differences_and_violations():
    methods = [f"--method={name}" for name in ("dhondt", "hare", "droop", "3j+1", "adams")]
    run = evencut("compare", "A=88", "B=5", "C=4", "D=3", "--seats", 10, *methods)
    lines = [line.split() for line in run.out.splitlines()]
    assert ["B", "0.5", "0-", "1", "1", "1", "1"] in lines
    assert ["violations", "1", "0", "0", "0", "1"] in lines
    assert next(line for line in lines if line[:1] == ["A"])[-1] == "!7-"


def test_csv_and_json():
    command = ["compare", 1, 1, 1, "--seats", 2, "--format"]
    row = evencut(*command, "csv").csv()[2]
    assert list(row)[:5] == ["name", "votes", "quota", "dhondt", "sainte-lague"]
    assert (row["name"], row["quota"], row["droop"]) == ("3", "2/3", "0")
    run = evencut(*command, "json")
    first = run.json()["methods"][0]
    assert (first["method"], first["tie"]["seats"], first["violations"]) == ("dhondt", 2, [])
    assert first["loosemore_hanby"] == pytest.approx(100 / 3)
    assert "warning: 1, 2 and 3 tie for 2 seats under dhondt, " in run.err
    assert "fewer seats than entries" in run.err
