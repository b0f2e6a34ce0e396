"""The named systems, held to published seats and to the laws' own seat-by-seat procedures."""

import csv
import dataclasses
import json
import pickle
from fractions import Fraction

import election_oracle as law
import numpy as np
import pandas as pd
import polars as pl
import pytest

import evencut
from evencut import InfeasibleError, InputError, System, TieError, UnknownNameError, elect
from evencut.messages import Doubt

PUBLISHED = {
    "systems/ch-nationalrat-zurich-2023": ("switzerland", {"seats": 36}),
    "systems/de-bundestag-2025-states": ("germany", {}),
    "systems/il-knesset-2022": ("israel", {}),
    "systems/no-storting-2013-levelling": ("norway", {}),
    "systems/no-storting-2021-levelling": ("norway", {}),
    "systems/nz-house-2008": ("new-zealand", {}),
    "systems/se-riksdag-2022": ("sweden", {}),
    "systems/se-valkoping-example": ("sweden", {"seats": 75, "threshold": "3%"}),
    "systems/uk-scottish-parliament-2011": ("scotland", {}),
    "elections/us-house-2010": ("us-house", {}),
    "elections/us-house-2020": ("us-house", {}),
    "elections/es-congress-2023": ("spain", {}),
    "elections/nl-tweede-kamer-2023": ("netherlands", {}),
    "elections/de-bundestag-2025": ("germany", {}),
    "elections/ch-zug-2018": ("zurich", {}),
}
READERS = {"file": evencut.read_votes, "pandas": pd.read_csv, "polars": pl.read_csv}


def test_no_published_system_is_left_out(shared_data):
    assert {f"systems/{case.name}" for case in (shared_data / "systems").iterdir()} <= set(
        PUBLISHED
    )


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("case", PUBLISHED)
def test_published_seats(case, reader, shared_data):
    folder, (system, options) = shared_data / case, PUBLISHED[case]
    if (folder / "districts.csv").exists():
        options = options | {"district_seats": pd.read_csv(folder / "districts.csv")}
    found = elect(READERS[reader](folder / "votes.csv"), system, **options).to_frame("pandas")
    with (folder / "expected.csv").open(encoding="utf-8") as file:
        expected = list(csv.DictReader(file))
    keys = list(expected[0])
    assert sorted(found[keys].astype(str).to_numpy().tolist()) == sorted(
        [row[key] for key in keys] for row in expected
    )


def test_the_published_effect_of_alliances(shared_data):
    folder = shared_data / "systems" / "il-knesset-2022"
    result = elect(evencut.read_votes(folder / "votes.csv"), "israel")
    gains = dict(zip(result.names, result.breakdown["alliance_gain"].tolist(), strict=True))
    assert json.loads((folder / "case.json").read_text())["effect"].endswith("5 and Likud 31.")
    assert {name: gain for name, gain in gains.items() if gain} == {"Likud": 1, "Labor": -1}


def country(random, districts, parties):
    """Uneven votes with strongholds and gaps, so that the rare rules come into play."""
    votes = random.lognormal(8, 1, parties) * random.lognormal(0, 0.9, (districts, parties))
    votes[:, 1:] *= random.random((districts, parties - 1)) > 0.25
    return (votes * random.lognormal(0, 0.7, (districts, 1))).astype(int)


def trials(count, check):
    """What ``check`` returns for each seed in which the law meets no tie."""
    found = []
    for seed in range(count):
        try:
            found.append(check(np.random.default_rng(seed)))
        except law.Tied:
            continue
    assert len(found) > count / 2
    return found


def test_norway_by_the_letter(engine):
    def check(random):
        votes, sizes = country(random, 5, 7), random.integers(2, 12, 5)
        seats, stranded = law.norway(votes.tolist(), sizes.tolist())
        result = elect(votes, "norway", district_seats=sizes)
        assert (result.seats.tolist(), result.stranded) == (seats, stranded)
        assert (sum(result.breakdown.values()) == result.seats).all()
        assert any("cannot be filled" in note for note in result.notes) == bool(stranded)
        return stranded

    assert any(trials(120, check))


def test_sweden_by_the_letter(engine):
    def check(random):
        votes, sizes = country(random, 5, 8), random.integers(1, 14, 5)
        house = int(sizes.sum() + random.integers(0, 9))
        expected = law.sweden(votes.tolist(), sizes.tolist(), house)
        result = elect(votes, "sweden", district_seats=sizes, seats=house)
        assert result.seats.sum() == house
        assert (sum(result.breakdown.values()) == result.seats).all()
        assert not result.breakdown["returned"][sizes < 3].any()
        if expected is None:
            return False, False
        assert result.seats.tolist() == expected[0]
        return expected[1], (result.party_seats * (votes.sum(0) < 0.04 * votes.sum())).any()

    returned, only_local = zip(*trials(150, check), strict=True)
    assert max(returned) > 2
    assert any(only_local)


def test_germany_by_the_letter(engine):
    def check(random):
        votes = country(random, 4, 6)
        votes[:, 5] = 0
        votes[:, 0] = votes[:, 0] * (votes[:, 1:].sum() * 0.99 / votes[:, 0].sum())
        won, house = random.integers(0, 8, votes.shape) // 5, int(random.integers(20, 60))
        result = elect(votes, "germany", won=won, seats=house)
        assert result.seats.tolist() == law.germany(votes.tolist(), won.tolist(), house)
        return result.seats.sum() - house

    assert {0, 1, 2} <= set(trials(80, check))


def test_scotland_and_new_zealand_by_the_letter(engine):
    def check(random):
        votes = country(random, 3, 6)
        won = random.integers(0, 9, votes.shape) // 3
        sizes = won.sum(axis=1) + 7
        result = elect(votes, "scotland", district_seats=sizes, won=won)
        assert result.seats.tolist() == law.scotland(votes.tolist(), sizes.tolist(), won.tolist())
        result = elect(votes[0], "new-zealand", won=won[0] * 5)
        assert result.seats.tolist() == law.new_zealand(votes[0].tolist(), (won[0] * 5).tolist())
        return result.seats.sum()

    assert max(trials(60, check)) > 120


def test_alliances_by_the_letter(engine):
    def check(random):
        votes, (a, b, c, d, e, f, g, h) = country(random, 1, 8)[0], random.permutation(8).tolist()
        tree, share = [[[a, b], c, [d, e]], [f, g]], Fraction(int(random.integers(0, 8)), 100)
        result = evencut.apportion(votes, 17, "dhondt", alliances=tree, threshold=share)
        assert result.seats.tolist() == law.allied(votes.tolist(), 17, [*tree, h], share)
        alone = law.allied(votes.tolist(), 17, list(range(8)), share)
        assert (result.seats - result.breakdown["alliance_gain"]).tolist() == alone
        return result.breakdown["alliance_gain"].any()

    assert any(trials(80, check))


def test_twelve_percent_of_a_constituency_admits_there_and_nowhere_else():
    votes = {
        "North": {"A": 500, "B": 380, "Local": 120},
        "Middle": {"A": 501, "B": 380, "Local": 119},
        "South": {"A": 30000, "B": 28000},
    }
    sizes = {"North": 10, "Middle": 10, "South": 60}
    result = elect(votes, "sweden", district_seats=sizes, seats=90)
    assert (result["North"]["Local"], result["Middle"]["Local"]) == (1, 0)
    assert result.totals() == {"A": 46, "B": 43, "Local": 1}


def test_the_majority_clause_adds_a_seat_and_takes_none():
    votes = {"A": 5001, "B": 1662, "C": 1667, "D": 1670}
    assert elect(votes, "germany", majority_clause=False).seats.tolist() == [315, 105, 105, 105]
    result = elect(votes, "germany")
    assert result.seats.tolist() == [316, 105, 105, 105]
    assert result.breakdown["majority"].tolist() == [1, 0, 0, 0]
    assert elect(votes | {"A": 4999}, "germany").seats.sum() == 630  # exactly half


def test_three_constituencies_admit_a_party_and_two_do_not():
    votes = {"West": {"A": 6000, "B": 3000, "C": 100}, "East": {"A": 300, "B": 400, "C": 200}}
    for won in ({"East": {"C": 2}, "West": {"C": 1}}, {"C": 3}):
        assert elect(votes, "germany", won=won).totals()["C"] == 19
    result = elect(votes, "germany", won={"East": {"C": 2}})
    assert (result.totals()["C"], result.breakdown["unseated"].sum()) == (0, 2)


def test_a_stranded_seat_is_reported_and_not_invented():
    votes = {"North": {"A": 1000}, "South": {"A": 1000, "B": 9000}}
    result = elect(votes, "norway", district_seats=[2, 4], seats=6)
    assert result.to_dict() == {"North": {"A": 1}, "South": {"A": 0, "B": 4}}
    assert result.stranded == 1
    assert [type(note) for note in result.notes] == [Doubt]
    assert "leaves North to B" in result.notes[0]
    assert "1 seat left empty" in repr(result)


def test_zurich_rounds_the_voters_and_the_default_does_not():
    votes, sizes = [[310, 536], [157, 592]], [9, 7]
    plain = evencut.biproportional(votes, sizes, weight_by_seats=True)
    rounded = evencut.biproportional(votes, sizes, weight_by_seats=True, round_voters=True)
    assert (plain.party_seats.tolist(), rounded.party_seats.tolist()) == ([5, 11], [4, 12])
    assert elect(votes, "zurich", district_seats=sizes).party_seats.tolist() == [4, 12]


def test_an_independent_can_be_capped_in_a_region():
    votes, options = {"R": {"A": 600, "Solo": 400}}, {"district_seats": [8], "won": [[1, 0]]}
    assert elect(votes, "scotland", **options)["R"]["Solo"] == 3
    assert elect(votes, "scotland", **options, max_seats={"Solo": 1})["R"] == {"A": 7, "Solo": 1}


TIES = [
    ({"A": 2, "B": 2, "C": 4}, {"seats": 1, "alliances": [["A", "B"]]}, ["list", "alliance"]),
    ({"A": 3, "B": 3, "C": 1}, {"seats": 1, "alliances": [[["A", "B"], "C"]]}, ["suballiance"]),
    ([[5, 1], [5, 2]], {"seats": 1, "parties_first": True}, ["party lists"]),
    ([[5, 1], [1, 5]], {"seats": 1, "parties_first": True}, ["party totals"]),
    ([[5, 5]], {"district_seats": [1], "levelling": "anywhere", "seats": 2}, ["district"]),
    (
        [[9, 4], [9, 4]],
        {"district_seats": [1, 1], "levelling": "anywhere", "seats": 3},
        ["levelling"],
    ),
    ([[9, 3], [9, 3]], {"district_seats": [2, 2], "levelling": "each-district"}, ["levelling"]),
    (
        [[90, 14], [90, 14]],
        {"district_seats": [3, 3], "levelling": "anywhere", "seats": 6, "return_excess": True},
        ["excess"],
    ),
]


@pytest.mark.parametrize(("votes", "options", "kinds"), TIES)
def test_every_stage_reports_its_ties(votes, options, kinds, engine):
    result = elect(votes, **options)
    assert [tie.kind for tie in result.ties] == kinds
    assert all(str(tie) in repr(result) for tie in result.ties)
    with pytest.raises(TieError, match=" tie "):
        elect(votes, **options, ties="error")
    lots = [elect(votes, **options, ties="random", seed=seed) for seed in range(24)]
    assert len({repr([r.seats, *r.breakdown.values()]) for r in lots}) > 1
    assert np.array_equal(elect(votes, **options, ties="random", seed=3), lots[3])


def test_floats_count_as_they_print_in_every_sum():
    long = 0.1234567890123456
    for votes in (
        [0.1, 0.2, 0.3],
        [long, long * 2, float(Fraction(str(long)) * 3)],
        [1e200, 2e200, 3e200],
    ):
        result = evencut.apportion(votes, 1, "dhondt", alliances=[[0, 1]])
        assert (result.ties[0].kind, result.tie.entries) == ("list", (0, 1, 2))


VOTES = {"A": 4700, "B": 1600, "C": 1580, "D": 1200, "E": 610, "F": 310}
NESTED = {"N": {"A": 610, "B": 390}, "S": {"A": 200, "B": 520, "C": 280}}


@pytest.mark.parametrize(
    "options",
    [
        {"alliances": [["B", "E"], ("C", "D", "F")]},
        {"alliances": {"left": ["B", "E"], "right": {"C", "D", "F"}}},
        {"alliances": [None, "x", "y", "y", "x", "y"]},
        {"alliances": ["", 1, 2, 2, 1, 2]},
        {"alliances": {"F": "y", "B": "x", "C": "y", "D": "y", "E": "x "}},
        {"alliances": pd.Series([2, 1, 2, 2, 1, np.nan], list("FEDCBA"))},
    ],
)
def test_alliances_come_in_many_forms(options):
    result = evencut.apportion(VOTES, 10, "dhondt", **options)
    assert result.seats.tolist() == law.allied(list(VOTES.values()), 10, [0, [1, 4], [2, 3, 5]])
    assert not result.notes


def test_alliances_hold_in_each_district_or_in_one():
    votes, sizes = {"N": VOTES, "S": VOTES}, [10, 10]
    allied = evencut.apportion(VOTES, 10, "dhondt", alliances=[["D", "E", "F"]]).to_dict()
    alone = evencut.apportion(VOTES, 10, "dhondt").to_dict()
    assert allied != alone
    for alliances, north in (([["D", "E", "F"]], allied), ({"S": [["D", "E", "F"]]}, alone)):
        result = elect(votes, "switzerland", district_seats=sizes, alliances=alliances)
        assert result.to_dict() == {"N": north, "S": allied}


def test_seats_won_in_a_fixed_house_are_minimums_with_margins():
    result = evencut.apportion(VOTES, 10, won={"F": 2}, threshold="5%")
    plain = evencut.apportion(VOTES, 10, min_seats={"F": 2}, threshold="5%")
    assert (result.to_dict(), result.margins().gain) == (plain.to_dict(), plain.margins().gain)
    assert list(result.order()) == list(plain.order())


def test_columns_count_under_a_system_that_reads_them():
    file = b"name,votes,alliance,won\nA,4700,,0\nB,1600,,0\nC,1580,x,0\nD,1200,x,0\nF,310,,2"
    table = pickle.loads(pickle.dumps(evencut.read_votes(file)))
    assert not elect(table, seats=9).breakdown
    assert not evencut.apportion(table, 9).breakdown
    assert list(elect(table, "israel").breakdown) == ["alliance_gain"]
    assert "does not use the column won" in elect(table, "israel").notes[0]
    assert not elect(table, "israel", alliances=False).breakdown
    assert elect(table, "new-zealand")["F"] == 4
    assert isinstance(elect(VOTES, "new-zealand").notes[0], Doubt)


def test_a_column_of_the_long_frame_may_be_passed_in_any_order():
    frame = pd.DataFrame({"district": list("NNSS"), "name": list("ABAB"), "votes": [9, 1, 8, 2]})
    won = pd.Series([0, 2, 0, 0])
    for column in (won, won[::-1], won.tolist()):
        result = elect(frame, "scotland", district_seats=[3, 3], won=column)
        assert result.seats.tolist() == [[1, 2], [3, 0]]


def test_options_override_the_system():
    assert elect(VOTES, "israel")["F"] == 0
    assert elect(VOTES, "israel", threshold=False)["F"] == 3
    assert elect(VOTES, "israel", threshold={"E": "7%"}).passed.tolist() == [True] * 4 + [False] * 2
    assert elect(VOTES, "israel", seats=7, method="hare").seats.sum() == 7
    sizes = {"district_seats": [5, 6]}
    without = elect(NESTED, "norway", levelling=False, **sizes)
    assert (
        without.to_dict()
        == evencut.apportion_districts(NESTED, [5, 6], "modified-sainte-lague").to_dict()
    )
    assert elect(NESTED, "sweden", levelling_seats=2, **sizes).seats.sum() == 13
    assert elect(NESTED, "norway", levelling_seats=[2, 0], **sizes).breakdown["levelling"].sum(
        1
    ).tolist() == [2, 0]


def test_what_may_surprise_is_noted():
    def notes(*arguments, **options):
        return " ".join(elect(*arguments, **options).notes)

    assert "where norway has 169" in notes(NESTED, "norway", district_seats=[5, 6])
    assert "where sweden has 310" in notes(NESTED, "sweden", district_seats=[5, 6])
    assert "'Others' gathers small parties" in notes(VOTES | {"Others": 900}, "netherlands")
    assert "only one list" in notes(VOTES, "israel", alliances={"A": "x", "B": "X"})
    assert "has for SSW" in notes(VOTES | {"SSW": 20}, "germany", exempt="F")
    frame = pd.DataFrame({"district": ["N", "S"], "seats": [5, 6], "blank": [9000, 9000]})
    assert "does not count the blank" in notes(NESTED, "norway", district_seats=frame)


def test_poland_knows_a_coalition_by_its_name():
    votes = {
        "1": {
            "A": 860,
            "KOALICYJNY KOMITET WYBORCZY X": 70,
            "B": 60,
            "KWW Mniejszosc Niemiecka": 10,
        }
    }
    result = elect(votes, "poland", district_seats=[460])
    assert (result.party_seats > 0).tolist() == [True, False, True, True]


def test_a_system_can_be_declared_in_three_ways():
    rules = {"seats": 9, "method": "dhondt", "threshold": "13%"}
    changed = dataclasses.replace(evencut.systems()["israel"], **rules)
    for system in (rules, System(**rules), changed):
        assert elect(VOTES, system).to_dict() == dict(evencut.apportion(VOTES, **rules))
    assert elect(VOTES, "New Zealand").system == "new-zealand"


@pytest.mark.parametrize(
    ("votes", "system", "options", "error", "words"),
    [
        (VOTES, "norwey", {}, InputError, "did you mean 'norway'"),
        (VOTES, {"treshold": "5%"}, {}, UnknownNameError, "did you mean 'threshold'"),
        (VOTES, {"seats": 5, "exempt": ["Z"]}, {}, UnknownNameError, "'Z'"),
        (VOTES, {"seats": 5, "overhang": "no"}, {}, InputError, "True or False"),
        (VOTES, "switzerland", {}, InputError, "give the number of seats"),
        (VOTES, "norway", {}, InputError, "needs each district's seats"),
        (VOTES, "spain", {}, InputError, "for one district, give its seats"),
        (VOTES, "israel", {"alliances": [["A", "Z"]]}, UnknownNameError, "'Z'"),
        (VOTES, "israel", {"alliances": {"Z": "x"}}, UnknownNameError, "'Z'"),
        (VOTES, "israel", {"alliances": ["A", "B"]}, InputError, "2 names for 6"),
        (VOTES, "israel", {"alliances": [list("AB"), list("BC")]}, InputError, "'B' twice"),
        (VOTES, "israel", {"alliances": [list("ABC")]}, InputError, "2 at most"),
        (VOTES, "israel", {"suballiances": [list("AB")]}, InputError, "in no alliance"),
        (
            VOTES,
            "israel",
            {"alliances": [list("AB"), list("CD")], "suballiances": [list("AC")]},
            InputError,
            "different alliances",
        ),
        (
            VOTES,
            "israel",
            {"overhang": True},
            InputError,
            "needs the seats that each party has won",
        ),
        (VOTES, "israel", {"return_excess": True}, InputError, "needs levelling"),
        (VOTES, "new-zealand", {"won": {"Z": 1}}, UnknownNameError, "'Z'"),
        (VOTES, "new-zealand", {"won": {"A": 1.5}}, InputError, "whole number"),
        (VOTES, "scotland", {"won": {"A": 9}, "seats": 7}, InfeasibleError, "add up to 9"),
        (
            VOTES,
            "scotland",
            {"won": {"A": 2}, "seats": 7, "max_seats": 1},
            InfeasibleError,
            "its maximum",
        ),
        (NESTED, "israel", {}, InputError, "add up each party's votes"),
        (
            NESTED,
            "germany",
            {"district_seats": [1, 2]},
            InputError,
            "does not go with parties_first",
        ),
        (NESTED, "norway", {"district_seats": [5, 6], "seats": 9}, InputError, "districts have 11"),
        (NESTED, "norway", {"district_seats": [5, 6], "method": "hare"}, InputError, "equal steps"),
        (
            NESTED,
            "norway",
            {"district_seats": [5, 6], "threshold": "99%"},
            InfeasibleError,
            "party totals",
        ),
        (
            NESTED,
            "sweden",
            {"district_seats": [5, 6], "seats": 9},
            InfeasibleError,
            "11 fixed seats",
        ),
        (
            NESTED,
            "scotland",
            {"district_seats": [5, 6], "won": {"A": 1}},
            InputError,
            "which districts",
        ),
        (
            NESTED,
            "scotland",
            {"district_seats": [5, 6], "won": {"N": {"C": 1}}},
            InputError,
            "0 votes",
        ),
        (
            NESTED,
            "scotland",
            {"district_seats": [5, 6], "won": {"W": {"A": 1}}},
            UnknownNameError,
            "'W'",
        ),
        (
            NESTED,
            "scotland",
            {"district_seats": [5, 6], "won": [[1, 0]]},
            InputError,
            "has 1 district",
        ),
    ],
)
def test_bad_input_is_named(votes, system, options, error, words):
    with pytest.raises(error, match=words):
        elect(votes, system, **options)


@pytest.mark.parametrize("rule", ["alliances", "overhang"])
def test_margins_and_order_are_refused_where_no_one_list_of_claims_decides(rule):
    options = {"alliances": [["A", "B"]]} if rule == "alliances" else {"won": 1, "overhang": True}
    result = evencut.apportion(VOTES, 10, **options)
    assert (result.divisor_range, result.last_seat) == (None, ())
    for method in (result.margins, result.order):
        with pytest.raises(InputError, match=rule):
            method()


def test_results_survive_pickling():
    for result in (
        elect(VOTES, "israel", alliances=[["B", "C"]]),
        elect(NESTED, "sweden", district_seats=[5, 6]),
        elect(NESTED, "germany", alliances=[["B", "C"]], won={"S": {"C": 1}}),
    ):
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
