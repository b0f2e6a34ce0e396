"""Among votes, a row that gathers the small parties counts toward a threshold and wins no seat."""

import numpy as np
import pandas as pd
import pytest
from cli_support import evencut

from evencut import (
    apportion,
    apportion_districts,
    apportion_many,
    biproportional,
    compare,
    elect,
    elect_many,
    read_votes,
    split,
    systems,
)

VOTES = {"A": 52_140, "B": 31_765, "C": 5_120, "Others": 22_890}  # C has 5% only without them
BY_DISTRICT = {"N": VOTES, "S": {"A": 30_000, "B": 41_000, "C": 900, "Others": 28_000}}
SIZES = {"N": 12, "S": 9}


def as_file(votes, header="Party,Votes"):
    return "\n".join([header, *(f"{name},{n}" for name, n in votes.items())])


@pytest.mark.parametrize(
    "name",
    [
        *("Others", "Sonstige", "Outros partidos", "Übrige", "Ostatní strany", "その他"),
        *("Others (12)", "ÖVR", "Minor parties", "Other/Independent", "Other parties under 1%"),
    ],
)
def test_every_way_in_gives_the_seats_of_a_blank_entry(name):
    votes = dict(zip(["A", "B", "C", name], VOTES.values(), strict=True))
    right = [*apportion(list(VOTES.values())[:3], 30, threshold="5%", blank=22_890).seats, 0]
    assert right[2] == 0
    results = [
        apportion(votes, 30, threshold="5%"),
        elect(pd.Series(votes), seats=30, threshold="5%"),
        apportion(read_votes(as_file(votes).encode()), 30, threshold="5%"),
    ]
    for result in results:
        assert result.seats.tolist() == right
        assert "keep_others=True" in result.notes[0]
    assert compare(votes, 30, "sainte-lague", threshold="5%").seats.tolist() == [right]
    assert apportion_many([votes], 30, threshold="5%").seats.tolist() == [right]


@pytest.mark.parametrize("name", ["Other Russia", "Other 2", "André", "Forest"])
def test_some_names_only_sound_so(name):
    assert elect({"A": 500, name: 500}, seats=4)[name] == 2


def test_among_other_weights_it_is_an_entry():
    assert apportion(VOTES, 10)["Others"] == 2
    assert split(10, VOTES)["Others"] == 2
    for header in ("name,weight", "Region,Population"):
        run = evencut("apportion", "--seats", 10, "--format", "csv", stdin=as_file(VOTES, header))
        assert (run.csv()[3]["seats"], run.err) == ("2", "")
    assert "--blank Others" in evencut("apportion", "--seats", 10, stdin=as_file(VOTES, "x,y")).err
    assert evencut("split", 10, "--format", "csv", stdin=as_file(VOTES)).csv()[3]["amount"] == "2"


@pytest.mark.parametrize(
    ("flags", "seats"),
    [
        ([], "0"),
        (["--min-seats", 1, "--min-seats", "A=2"], "0"),
        (["--min-seats", "Others=1"], "1"),
        (["--keep-others"], "2"),
        (["--keep-rows", 5], "2"),
        (["--keep-totals"], "2"),
        (["--threshold", "5%", "--exempt", "Others"], "2"),
    ],
)
def test_the_ways_to_keep_it(flags, seats):
    run = evencut("apportion", "--seats", 10, "--format", "csv", *flags, stdin=as_file(VOTES))
    assert run.csv()[3]["seats"] == seats


@pytest.mark.parametrize("call", [apportion_districts, biproportional])
@pytest.mark.parametrize("rule", [{}, {"threshold": "3%"}, {"district_threshold": "5%"}])
def test_by_district_it_is_like_blank_ballots(call, rule):
    parties = {d: {p: n for p, n in row.items() if p != "Others"} for d, row in BY_DISTRICT.items()}
    right = call(parties, SIZES, blank={"N": 22_890, "S": 28_000}, **rule).totals()
    result = call(BY_DISTRICT, SIZES, **rule)
    assert result.totals() == right | {"Others": 0}
    assert "Below the threshold: Others" not in repr(result)
    assert call(BY_DISTRICT, SIZES, keep_others=True, **rule).totals()["Others"] > 0


@pytest.mark.parametrize("name", systems())
def test_under_every_system(name):
    system = systems()[name]
    by_district = system.by_district or system.parties_first
    options = {"seats": 30}
    if by_district:
        options = {"district_seats": SIZES} if system.by_district else options
    votes = BY_DISTRICT if by_district else VOTES
    result = elect(votes, name, **options)
    assert (result.totals() if by_district else result)["Others"] == 0
    draws = elect_many([votes] * 2, name, **options)
    assert not np.asarray(draws.seats)[..., 3].any()


def test_a_seat_that_it_has_won_is_kept_and_brings_no_others():
    assert elect(VOTES, "new-zealand", won={"Others": 1, "A": 30})["Others"] == 1
