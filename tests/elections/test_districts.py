import pickle
import random
import re
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest

from evencut import (
    InfeasibleError,
    InputError,
    TieError,
    apportion_districts,
    biproportional,
    read_votes,
)

VOTES = {"North": {"A": 610, "B": 390}, "South": {"A": 200, "B": 520, "C": 280}}
SEATS = {"North": 3, "South": 4}
RESULT = {"North": {"A": 2, "B": 1}, "South": {"A": 1, "B": 2, "C": 1}}
LONG = {
    "district": ["North", "South", "North", "South", "South"],
    "name": list("AABBC"),
    "votes": [610, 200, 390, 520, 280],
}
WIDE = {"district": ["North", "South"], "A": [610, 200], "B": [390, 520], "C": [None, 280]}


def dhondt(votes, seats):
    won = dict.fromkeys(votes, 0)
    for _ in range(seats):
        won[max(votes, key=lambda party: Fraction(votes[party], won[party] + 1))] += 1
    return won


def oracle(votes, seats, blank, national, local):
    """Seats by district, or None where some district has nobody to give them to."""
    base = sum(sum(row.values()) for row in votes.values()) + sum(blank.values())
    result = {}
    for district, row in votes.items():

        def counted(party, row=row, district=district):
            overall = sum(other.get(party, 0) for other in votes.values())
            tests = [
                (overall, base, national.get(party)),
                (row[party], sum(row.values()) + blank[district], local.get(party)),
            ]
            clears = [have >= share * of for have, of, share in tests if share is not None]
            return row[party] if any(clears) or not clears else 0

        weights = {party: counted(party) for party in row}
        if not any(weights.values()):
            return None
        result[district] = dhondt(weights, seats[district])
    return result


def random_election(draw):
    votes = {
        district: {party: draw.randint(1, 12) for party in draw.sample("ABCD", draw.randint(1, 4))}
        for district in "xyz"
    }
    parties = sorted({party for row in votes.values() for party in row})
    national, local = (
        {p: Fraction(draw.randint(0, 4), 10) for p in parties if draw.random() < part}
        for part in draw.choices([0, 0.6, 1], k=2)
    )
    seats, blank = ({district: draw.randint(low, 5) for district in votes} for low in (1, 0))
    return votes, seats, blank, national, local


def run(votes, seats, blank, national, local):
    shares = {"threshold": national or None, "district_threshold": local or None}
    return apportion_districts(votes, seats, "dhondt", blank=blank, **shares)


def test_thresholds_against_an_oracle():
    draw = random.Random(0)
    for _ in range(300):
        election = random_election(draw)
        expected = oracle(*election)
        if expected is None:
            with pytest.raises(InfeasibleError, match=r"in district '[xyz]'"):
                run(*election)
        else:
            assert run(*election).to_dict() == expected


def test_a_gain_in_one_district_counts_toward_the_national_threshold():
    votes = {"North": {"A": 60, "B": 40}, "South": {"A": 900}}
    result = apportion_districts(votes, [5, 5], "dhondt", threshold="5%")
    # 51 of 1011 is 5.04%, and 50 of 1010 is 4.95%.
    assert result.district("North").margins().gain[1] == 11
    assert result.district("North").passed.tolist() == [True, False]


def test_blank_ballots_raise_the_bar():
    votes = {"Capital": {"A": 970, "B": 30}}
    for rule in ("threshold", "district_threshold"):
        options = {"method": "dhondt", rule: "3%"}
        assert apportion_districts(votes, [37], **options).totals() == {"A": 36, "B": 1}
        assert apportion_districts(votes, [37], blank=[1], **options).totals() == {"A": 37, "B": 0}


@pytest.mark.parametrize(
    "votes",
    [
        VOTES,
        {"North": {"A": "610", "B": 390.0, "C": None}, "South": pd.Series(VOTES["South"])},
        pd.DataFrame(LONG),
        pd.DataFrame(LONG).set_axis(["Kreis", "Liste", "Stimmen"], axis=1),
        pd.DataFrame(LONG).assign(color="red").rename(columns={"name": "Party"}),
        pd.DataFrame(LONG).set_index(["district", "name"]),
        pd.DataFrame(LONG).groupby(["district", "name"])["votes"].sum(),
        pd.DataFrame(LONG).pivot(index="district", columns="name", values="votes"),
        pd.DataFrame(WIDE),
        pd.DataFrame(WIDE).convert_dtypes(),
        pd.DataFrame(VOTES).T,
        pl.DataFrame(LONG),
        pl.DataFrame(WIDE),
        pl.DataFrame(WIDE).rename({"district": "region"}),
    ],
)
def test_every_form_of_votes(votes):
    assert apportion_districts(votes, SEATS, "dhondt").to_dict() == RESULT
    assert biproportional(votes, SEATS).totals() == {"A": 3, "B": 3, "C": 1}


@pytest.mark.parametrize(
    "votes",
    [
        [[None, 610, 390], [280, 200, 520]],
        np.array([[0, 610, 390], [280, 200, 520]], ">i4"),
        np.array([[0, 280], [610, 200], [390, 520]], np.float32).T,
        (iter(row) for row in [[0, 610, 390], [280, 200, 520]]),
    ],
)
def test_rows_go_by_position(votes):
    assert apportion_districts(votes, [3, 4], "dhondt").seats.tolist() == [[0, 2, 1], [1, 1, 2]]


@pytest.mark.parametrize(
    "seats",
    [
        [3, 4],
        np.array([3, 4]),
        {"South": 4, "North": 3},
        pd.Series({"South": 4, "North": 3}),
        pl.Series([3, 4]),
        pd.DataFrame({"district": ["South", "North"], "seats": [4, 3]}),
        pl.DataFrame({"district": ["South", "North"], "seats": [4, 3], "blank": [None, 5]}),
    ],
)
def test_every_form_of_district_seats(seats):
    assert apportion_districts(VOTES, seats, "dhondt").to_dict() == RESULT


def test_a_frame_of_districts_brings_its_blank_ballots():
    districts = pd.DataFrame({"district": ["South", "North"], "seats": [4, 3], "blank": [1, 0]})
    result = apportion_districts(VOTES, districts, district_threshold="20%")
    assert result.district("South").passed.tolist() == [False, True, True]


def test_district_numbers_match_as_text_and_with_zeros():
    result = apportion_districts({"01": {"A": 1}, "2": {"A": 1}}, {2: 5, 1: 3})
    assert result.district_seats.tolist() == [3, 5]


@pytest.mark.parametrize(
    ("votes", "seats", "message"),
    [
        (VOTES, {"North": 3, "Sud": 4}, "'South' only in the votes; 'Sud' only in district_seats"),
        (pd.DataFrame(VOTES), SEATS, "as by transposing the table"),
        (pd.DataFrame(WIDE).assign(Electorate=5000), SEATS, "'Electorate' does not hold"),
        (VOTES, [3], "1 value for 2 districts"),
        (VOTES, 7, "a number for each district"),
        (VOTES, [3, 1.5], "district_seats['South'] is 1.5"),
        (VOTES, [2**62, 2**62], "the sum of district_seats"),
        ({"N": {"A": 1, "B": -1}}, [1], "votes['N']['B'] is -1"),
        ({"N": {"A": 1, "B": float("nan")}}, [1], "votes['N']['B'] is nan"),
        (np.ma.array([[1, 2]], mask=[[0, 1]]), [1], "votes[0][1]"),
        ({"A": 1, "B": 2}, [1], "votes by district and party"),
        ("votes.csv", [1], "votes by district and party"),
        ([[1, 2], [3]], [1, 1], "have 1 and 2 values"),
        ({}, [], "empty"),
        ({"N": {}}, [1], "the votes are empty"),
        ({"N": {}, "S": {"A": 1}}, [1, 1], "in district 'N', the votes are all zero"),
        ({"N": {"A": 0}, "S": {"A": 1}}, [1, 1], "in district 'N', the votes are all zero"),
        (pd.concat([pd.DataFrame(LONG)] * 2), SEATS, "'A' stands twice in district 'North'"),
        (pl.DataFrame(LONG | {"votes": [1, None, 1, 1, 1]}), SEATS, "votes['South']['A']"),
        (pd.DataFrame(WIDE).assign(Total=1100), SEATS, "looks like a total"),
    ],
)
def test_bad_input_names_its_place(votes, seats, message):
    with pytest.raises(InputError, match=re.escape(message)):
        apportion_districts(votes, seats)


def test_ties_follow_each_districts_own_order():
    votes = {"N": {"A": 5, "B": 5}, "S": {"B": 5, "A": 5}, "W": {"A": 9, "B": 5}}
    result = apportion_districts(votes, [1, 1, 1])
    assert result.seats.tolist() == [[1, 0], [0, 1], [1, 0]]
    assert [tie.entries for tie in result.ties] == [
        (("N", "A"), ("N", "B")),
        (("S", "B"), ("S", "A")),
    ]
    assert "Tie: in district S, B and A tie for 1 seat." in repr(result)
    with pytest.raises(TieError, match="in district N, A and B tie"):
        apportion_districts(votes, [1, 1, 1], ties="error")


def test_each_district_draws_its_own_lot():
    result = apportion_districts(np.ones((200, 2)), [1] * 200, ties="random")
    again = apportion_districts(np.ones((200, 2)), [1] * 200, ties="random", seed=result.seed)
    assert (again.seats == result.seats).all()
    seeded = apportion_districts(np.ones((200, 2)), [1] * 200, ties="random", seed=1)
    assert 75 < seeded.party_seats[0] < 125


def test_the_result_is_its_own():
    votes = np.array([[610, 390], [200, 520]])
    result = apportion_districts(votes, [3, 4], threshold="5%")
    before = repr(result)
    votes[:] = 1
    copy = pickle.loads(pickle.dumps(result))
    assert repr(copy) == repr(result) == before
    assert copy.district(0).margins().gain == (1341, 221)
    assert not copy.party_seats.flags.writeable
    assert "&lt;b&gt;" in apportion_districts({"<b>": {"A": 1}}, [1])._repr_html_()
    with pytest.raises(InputError, match="did you mean 'North'"):
        apportion_districts(VOTES, SEATS).district("Nort")


@pytest.mark.parametrize("option", ["threshold", "district_threshold"])
def test_margins_on_percentages_meet_the_threshold_as_written(tmp_path, option):
    path = tmp_path / "shares.csv"
    path.write_text("district,party,votes\nN,A,40%\nN,B,30%\nN,C,19%\n", encoding="utf-8")
    result = apportion_districts(read_votes(path), {"N": 10}, **{option: "20%"})
    assert result.district("N").margins().gain[2] == 1
