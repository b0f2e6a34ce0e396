"""What one route and one driver promise, whatever the options."""

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from cli_support import evencut as command

import evencut
from evencut import InfeasibleError, InputError, apportion, apportion_many, elect, elect_many
from evencut.elections.election import working_of

VOTES = {"N": {"A": 5200, "B": 2900, "C": 1500}, "S": {"A": 3300, "B": 700, "C": 1900}}
SEATS = {"district_seats": {"N": 6, "S": 5}}
BY_DISTRICT = [
    SEATS,
    SEATS | {"max_seats": 99},
    SEATS | {"won": {"N": {"A": 1}}},
    SEATS | {"alliances": [["B", "C"]]},
    SEATS | {"system": "norway"},
    SEATS | {"system": "sweden", "seats": 14},
    SEATS | {"system": "zurich"},
    SEATS | {"system": "spain"},
    {"system": "germany"},
]


@pytest.mark.parametrize("options", BY_DISTRICT)
def test_votes_by_district_give_one_class(options):
    result = elect(VOTES, **options)
    assert type(result) is type(evencut.apportion_districts(VOTES, [6, 5])) is evencut.Election
    assert result.district("S").to_dict() == result["S"]
    assert result.stranded == 0
    assert all(part.shape == result.seats.shape for part in result.breakdown.values())


def test_a_cap_that_does_not_bind_changes_nothing():
    plain, capped = (elect(VOTES, **SEATS, **cap).district("N") for cap in ({}, {"max_seats": 99}))
    assert list(capped.margins().gain) == list(plain.margins().gain)
    assert capped.divisor_range == plain.divisor_range


@pytest.mark.parametrize("options", [{}, {"won": {"A": 1}}, {"system": "israel"}, {"min_seats": 1}])
def test_one_list_gives_one_class(options):
    assert type(elect(VOTES["N"], seats=9, **options)) is type(apportion(VOTES["N"], 9))


def test_each_stage_records_the_seats_as_it_left_them():
    result = elect(VOTES, "sweden", seats=14, **SEATS)
    _, outcome = working_of(result)
    assert [(record.stage, int(record.seats.sum())) for record in outcome.records] == [
        ("thresholds", 0),
        ("the method", 11),
        ("levelling seats", 11),
        ("returned seats", 11),
        ("levelling seats", 14),
    ]


def test_an_alliance_ties_in_its_districts_order():
    votes = {"M": {"C": 1, "A": 1, "B": 1}, "N": {"B": 1, "C": 2, "A": 1}}
    result = elect(votes, district_seats=[0, 1], alliances=[["A", "B"]])
    assert result["N"] == apportion(votes["N"], 1, alliances=[["A", "B"]]).to_dict()


@pytest.mark.parametrize("method", ["adams", "hare"])
def test_a_method_that_cannot_level_is_refused(method):
    with pytest.raises(InputError, match="levelling needs divisors"):
        elect(VOTES, "sweden", seats=11, method=method, **SEATS)


@pytest.mark.parametrize("kind", [InputError, InfeasibleError])
@pytest.mark.parametrize("options", BY_DISTRICT[:-1])
def test_a_district_without_votes_is_named(options, kind):
    with pytest.raises(kind, match="in district 'S', the votes are all zero"):
        elect(VOTES | {"S": {"A": 0, "B": 0, "C": 0}}, **options)


def test_a_district_whose_seats_are_all_won_needs_no_votes():
    result = elect(VOTES | {"S": {"A": 0}}, won={"S": {"A": 5}}, **SEATS)
    assert result["S"] == {"A": 5}


def test_each_draw_has_its_own_lot_as_in_a_batch():
    draws, lot = np.ones((1000, 2)), {"ties": "random", "seed": 7}
    forecast = elect_many(draws, seats=1, **lot)
    assert forecast.seats.tolist() == apportion_many(draws, 1, **lot).seats.tolist()
    assert forecast.seats[0].tolist() == elect([1, 1], seats=1, **lot).seats.tolist()
    assert 0.45 < forecast.majority(0) < 0.55


@pytest.mark.parametrize(
    ("shape", "options"),
    [
        ((2,), {"seats": 3, "won": [1, 1]}),
        ((2,), {"seats": 3, "alliances": [[0, 1]]}),
        ((2, 2), {"district_seats": [1, 2]}),
        ((2, 2), {"district_seats": [1, 2], "biproportional": True}),
        ((2, 2), {"district_seats": [3, 2], "levelling": "each-district"}),
        ((2, 2), {"seats": 3, "parties_first": True}),
    ],
)
def test_the_lots_of_every_stage_are_fair_over_the_draws(shape, options):
    lot = {"ties": "random", "seed": 1}
    forecast = elect_many(np.ones((300, *shape), int), **options, **lot)
    assert forecast.seats[0].tolist() == elect(np.ones(shape, int), **options, **lot).seats.tolist()
    assert 0.4 < forecast.majority(0) < 0.6


LAZY = da.from_array(np.array([5200, 3100, 1700]), 2)


@pytest.mark.parametrize(
    "call",
    [
        lambda: elect(LAZY, seats=10),
        lambda: elect(LAZY, "netherlands"),
        lambda: apportion(LAZY, 10, won=0),
        lambda: apportion(LAZY, 10, majority_clause=True),
        lambda: apportion([5, 3, 2], 10, max_seats=LAZY),
        lambda: evencut.split(10, LAZY),
        lambda: evencut.round_to_sum(LAZY),
        lambda: evencut.compare(LAZY, 10),
        lambda: evencut.cut(LAZY, 10),
        lambda: evencut.apportion_groups(LAZY, [1, 1, 2], 10),
        lambda: apportion_many(LAZY[None], 10),
        lambda: elect_many(LAZY[None], seats=10),
        lambda: evencut.apportion_districts(dd.from_pandas(pd.DataFrame(VOTES).T, 1), [6, 5]),
    ],
)
def test_a_dask_collection_is_never_loaded_in_silence(call):
    with pytest.warns(RuntimeWarning, match="loaded into memory") as warned:
        call()
    assert [warning.filename for warning in warned] == [__file__]


@pytest.mark.filterwarnings("error")
def test_what_stays_on_the_cluster_gives_no_warning():
    result = apportion(LAZY, 10, threshold="5%", max_seats=LAZY, overhang=False)
    assert result.seats.compute().tolist() == [5, 3, 2]
    assert evencut.cut_length(LAZY, 1) == 5200


@pytest.mark.parametrize(
    ("votes", "text", "meant"),
    [
        ([52000, 31000, 4600], "6.000", 6000),
        ([52000, 31000, 4600], "6,000", 6000),
        ([52000, 31000, 4600], "1.006.000", 1006000),
        ([52.5, 31.25, 4.625], "6.000", 6),
        ([52, 31, 5], "6.000", None),
    ],
)
def test_blank_votes_in_text_are_read_alike_everywhere(votes, text, meant):
    named, rules = dict(zip("ABC", votes, strict=True)), {"threshold": "5%"}
    typed = (f"{name}={n}" for name, n in named.items())
    flags = "--seats=100", "--threshold=5%", "--exempt=A", "--format=csv"
    run = command("apportion", *typed, *flags, "--blank", text)
    calls = [
        lambda blank: apportion(named, 100, blank=blank, exempt="A", **rules).to_dict(),
        lambda blank: elect(named, seats=100, blank=blank, exempt="A", **rules).to_dict(),
        lambda blank: evencut.apportion_districts(
            {"N": named}, [100], blank=[blank], exempt="A", **rules
        )["N"],
    ]
    for call in calls:
        if meant is None:
            with pytest.raises(InputError, match="write 6000 or 6"):
                call(text)
            assert "write 6000 or 6" in run.err
        else:
            assert call(text) == call(meant) != call(0)
            assert [int(row["seats"]) for row in run.csv()] == list(call(meant).values())


@pytest.mark.parametrize("position", [0, 9000, 20_000])
@pytest.mark.parametrize("container", [pd.Series, pd.Series.to_dict])
@pytest.mark.parametrize("call", [apportion, lambda votes, amount: evencut.split(amount, votes)])
def test_a_total_is_found_anywhere_in_a_long_list(position, container, call):
    votes = pd.Series(np.arange(20_001), [f"P{n}" for n in range(20_001)])
    votes.iloc[position] = votes.sum() - position
    with pytest.raises(InputError, match=r"'Total'.* is the sum of the others"):
        call(container(votes.rename({f"P{position}": "Total"})), 10)


def test_a_total_among_the_parties_of_a_forecast_is_refused():
    with pytest.raises(InputError, match="'Total'"):
        elect_many([[5200, 3100, 1700, 10001]], seats=10, parties=["A", "B", "C", "Total"])
