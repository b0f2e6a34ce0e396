"""Shuffling one labelled argument changes no labelled answer that has no tie.

Cake has its own such test, in tests/cake/test_cake_labels.py.
"""

import numpy as np
import pandas as pd
import pytest

import evencut

SIZE = 6
INDEXES = {
    "default": lambda size, _: pd.RangeIndex(size),
    "numbers": lambda size, _: pd.Index(np.arange(size)[::-1] * 3),
    "names": lambda size, word: pd.Index([f"{word} {i}" for i in range(size)]),
}


def draw(random, index, low, high):
    return pd.Series(random.integers(low, high, len(index)), index)


def grid(random, rows, columns, low, high):
    return pd.DataFrame(random.integers(low, high, (len(rows), len(columns))), rows, columns)


def thresholds(random, entries):
    shares = draw(random, entries, 0, 16) / 100
    return {"threshold": shares, "exempt": draw(random, entries, 0, 3) == 0}


def one_list(random, entries, _):
    return {
        "weights": draw(random, entries, 10**5, 10**7),
        "seats": 30,
        "min_seats": draw(random, entries, 0, 3),
        "max_seats": draw(random, entries, 12, 30).mask(draw(random, entries, 0, 4) == 0, 3),
        "base_seats": draw(random, entries, 0, 2),
        **thresholds(random, entries),
    }


def with_blank_entry(random, entries, _):
    return {
        "weights": draw(random, entries, 10**5, 10**7),
        "seats": 30,
        "min_seats": 1,
        "threshold": draw(random, entries, 0, 16) / 100,
        "blank": pd.Series(np.arange(len(entries)) == random.integers(len(entries)), entries),
    }


def batch(random, entries, rows):
    return {
        "matrix": grid(random, rows, entries, 10**5, 10**7),
        "seats": draw(random, rows, 15, 25),
        "min_seats": draw(random, entries, 0, 3),
        "max_seats": grid(random, rows, entries, 4, 25),
        "base_seats": grid(random, rows, entries, 0, 2),
        "blank": draw(random, rows, 0, 10**7),
        **thresholds(random, entries),
    }


def election(random, parties, districts):
    return {
        "votes": grid(random, districts, parties, 10**5, 10**7),
        "district_seats": draw(random, districts, 5, 25),
        "district_threshold": draw(random, parties, 10, 30) / 100,
        "blank": draw(random, districts, 0, 10**7),
        **thresholds(random, parties),
    }


def given_totals(random, parties, districts):
    seats = grid(random, districts, parties, 0, 5)
    votes = grid(random, districts, parties, 10**5, 10**7)
    return {"votes": votes, "district_seats": seats.sum(axis=1), "party_seats": seats.sum()}


def with_stages(random, entries, _):
    return {
        "weights": draw(random, entries, 10**5, 10**7),
        "seats": 30,
        "alliances": draw(random, entries, 0, 3),
        "won": draw(random, entries, 0, 7),
        "overhang": True,
        **thresholds(random, entries),
    }


def under_a_system(system):
    def arguments(random, parties, districts):
        own = {"won": grid(random, districts, parties, 0, 2)}
        own |= {"levelling_seats": draw(random, districts, 0, 2)} if system == "norway" else {}
        return election(random, parties, districts) | own | {"system": system}

    return arguments


def forecast(random, parties, draws):
    return {
        "draws": grid(random, draws, parties, 10**5, 10**7),
        "system": "new-zealand",
        "won": grid(random, draws, parties, 0, 30),
        **thresholds(random, parties),
    }


def sticks(**more):
    return lambda random, entries, _: {"lengths": draw(random, entries, 10**5, 10**7), **more}


def amount(random, entries, _):
    return {
        "amount": 1000,
        "weights": draw(random, entries, 10**5, 10**7),
        "min_amount": draw(random, entries, 0, 150),
        "max_amount": draw(random, entries, 150, 400),
    }


def groups(random, entries, _):
    return {
        "weights": draw(random, entries, 10**5, 10**7),
        "groups": pd.Series(list("abbaba"), entries),
        "seats": pd.Series({"a": 9, "b": 14}),
        "min_seats": draw(random, entries, 0, 3),
    }


def values(random, entries, _):
    return {"values": draw(random, entries, -(10**7), 10**7), "step": 10**6}


def table(random, columns, rows):
    return {"table": grid(random, rows, columns, -(10**7), 10**7), "step": 10**6}


CALLS = [
    (evencut.apportion, one_list, dict),
    (evencut.apportion, with_blank_entry, dict),
    (evencut.compare, one_list, lambda found: {m: dict(r) for m, r in found.items()}),
    (evencut.apportion_many, batch, lambda found: found.to_frame("pandas").to_dict()),
    (evencut.apportion_districts, election, dict),
    (evencut.biproportional, election, dict),
    (evencut.biproportional, given_totals, dict),
    (evencut.apportion, with_stages, dict),
    (evencut.elect, under_a_system("scotland"), dict),
    (evencut.elect, under_a_system("norway"), dict),
    (evencut.elect_many, forecast, lambda found: {p: found.distribution(p) for p in found.parties}),
    (evencut.split, amount, dict),
    (evencut.apportion_groups, groups, dict),
    (evencut.round_to_sum, values, dict),
    (evencut.round_table, table, pd.DataFrame.to_dict),
    (evencut.cut, sticks(k=20), dict),
    (evencut.cut_at, sticks(length=10**5), dict),
    (evencut.cut_length, sticks(k=20), str),
]


def shuffles(random, value):
    if isinstance(value, pd.DataFrame):
        yield value.iloc[:, random.permutation(value.shape[1])]
    if isinstance(value, pd.Series | pd.DataFrame):
        yield value.iloc[random.permutation(len(value))]
    if isinstance(value, pd.Series):
        yield value.iloc[random.permutation(len(value))].to_dict()


def test_every_function_that_takes_labels_is_covered():
    functions = {name for name in evencut.__all__ if name.islower()} - {"cake", "reference"}
    covered = {call.__name__ for call, _, _ in CALLS}
    readers = {"read_votes", "read_lengths", "read_valuations"}
    assert functions - covered == {"linear_method", "custom_method", "systems", *readers}


@pytest.mark.parametrize("index", INDEXES)
@pytest.mark.parametrize(("call", "arguments", "answer"), CALLS)
def test_shuffling(call, arguments, answer, index):
    solved = 0
    for seed in range(8):
        random = np.random.default_rng(seed)
        given = arguments(random, INDEXES[index](SIZE, "party"), INDEXES[index](4, "district"))
        try:
            expected = answer(call(**given))
        except evencut.InfeasibleError:
            continue
        solved += 1
        for name, value in given.items():
            for shuffled in shuffles(random, value):
                assert answer(call(**given | {name: shuffled})) == expected, (seed, name)
    assert solved >= 4
