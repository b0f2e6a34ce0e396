import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from cli_support import evencut

from evencut import InputError, TieError, apportion, compare
from evencut.seats import comparison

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


SIZE = 240
KINDS = {
    "whole": lambda random: random.integers(0, 60_000, SIZE),
    "huge whole": lambda random: random.integers(0, 2**63, SIZE),
    "near ties": lambda random: 2**60 + random.integers(-1, 2, SIZE),
    "near float ties": lambda random: 0.1 + random.integers(-1, 2, SIZE) * 2.0**-56,
    "whole quotas": lambda random: np.tile([0.1, 0.2, 0.3, 0.4], SIZE // 4),
    "17 digits": lambda random: np.append(random.uniform(0.5, 30, SIZE), [0, -0.0]),
    "any float": lambda random: random.integers(0, 0x7FF << 52, SIZE).view(float),
    "subnormal": lambda random: random.integers(0, 99, SIZE) * 5e-324,
    "largest": lambda random: random.random(SIZE) * 1.79e308,
    "few floats": lambda random: random.random(7),
    "fractions": lambda random: [Fraction(n, 1 + n % 7) for n in range(SIZE)],
}


def printed(values):
    return [Fraction(str(value)) for value in np.asarray(values).tolist()]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("options", [{}, {"threshold": Fraction(1, SIZE + 9)}], ids=str)
@pytest.mark.parametrize("house", [7, 5 * SIZE, 2**62])
@pytest.mark.parametrize("kind", KINDS)
def test_long_lists_agree_with_fractions(kind, house, options):
    given = KINDS[kind](np.random.default_rng(house))
    result, votes = compare(given, house, ["dhondt", "adams"], **options), printed(given)
    counted = [v * bool(passed) for v, passed in zip(votes, result["adams"].passed, strict=True)]
    share, whole = house / sum(counted), sum(votes)
    quotas = tuple(v * share for v in counted)
    assert result.quotas == quotas
    for method, seats in zip(result.methods, result.seats.tolist(), strict=True):
        off = tuple(i for i, n in enumerate(seats) if abs(n - quotas[i]) >= 1)
        gaps = [100 * (Fraction(n, house) - v / whole) for n, v in zip(seats, votes, strict=True)]
        assert result.violations[method] == off
        assert result.gallagher[method] == math.sqrt(sum(gap * gap for gap in gaps) / 2)
        assert result.loosemore_hanby[method] == float(sum(map(abs, gaps)) / 2)


@pytest.mark.filterwarnings("error")
def test_floats_count_as_the_decimals_they_print_as():
    random = np.random.default_rng(1)
    tens = [float(f"1e{n}") for n in range(-323, 309)]
    edges = np.concatenate([tens, np.ldexp(1.0, np.arange(-1074, 1024))])
    parts = [edges, np.nextafter(edges, 0), np.nextafter(edges, np.inf), [1.7976931348623157e308]]
    parts += [random.integers(0, 0x7FF << 52, 3000).view(float), 10 ** random.uniform(13, 24, 3000)]
    parts += [random.random(3000, np.float32), 2.0**49 + np.arange(99) / 8, np.arange(999) / 100]
    values = np.concatenate(parts)
    groups = comparison.grouped(values)
    assert sum(len(group.multiples) for group in groups) == len(values)
    for rows, multiples, unit in groups:
        assert [multiple * unit for multiple in multiples.tolist()] == printed(values[rows])


@pytest.mark.parametrize("kind", ["whole", "17 digits"])
def test_a_long_table_makes_few_fractions(monkeypatch, kind):
    random, made, new = np.random.default_rng(2), [], Fraction.__new__
    votes = np.concatenate([KINDS[kind](random) for _ in range(100)])
    result = compare(votes, 5 * len(votes), ["dhondt", "hare"], threshold=1e-5)
    monkeypatch.setattr(Fraction, "__new__", lambda *a, **k: made.append(0) or new(*a, **k))
    repr(result)
    assert 0 < len(made) < len(votes) / 10
