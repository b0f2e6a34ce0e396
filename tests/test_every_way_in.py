"""The same table gives the same seats by every way in. A way may refuse only where a case says so.

To add a case, add a row to LISTS or ELECTIONS. Its ``options`` are arguments in Python, and
flags of the same names for the command.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from cli_support import evencut

from evencut import (
    InputError,
    apportion,
    apportion_districts,
    apportion_groups,
    biproportional,
    cake,
    compare,
    cut,
    cut_length,
    elect,
    elect_many,
    read_votes,
    round_table,
    round_to_sum,
    split,
)


class Case(NamedTuple):
    votes: dict  # by party, or by district and party
    right: dict | None  # each party's seats, or None if every way must refuse
    options: dict
    names: str = ""  # what a refusal or a note must name
    may_refuse: bool = False
    headings: tuple = ("district", "party", "votes")
    more: dict | None = None  # further columns of a long table, each with one value
    district_seats: dict | None = None


class Answer(NamedTuple):
    seats: dict
    notes: str


def case(name, *fields, **more):
    return pytest.param(Case(*fields, **more), id=name)


def put(votes, position, **entries):
    items = list(votes.items())
    return dict(items[:position] + list(entries.items()) + items[position:])


ABC, TEN = {"A": 5200, "B": 3100, "C": 1700}, {"seats": 10}
DUTCH, DUTCH_SEATS = {"A": 5000, "B": 4000, "C": 1000}, {"A": 75, "B": 60, "C": 15}
CLOSE, CLOSE_SEATS = {"A": 6000, "B": 3675, "C": 325}, {"A": 73, "B": 44, "C": 3}
NETHERLANDS, ISRAEL, GERMANY = ({"system": name} for name in ("netherlands", "israel", "germany"))
MANY = {f"P{n}": 1000 + n for n in range(100)}
TOTALS = [("Total", 10001), ("Total", 10000), ("Summe", 9999), ("Итого", 10001), ("All", 10000)]
LISTS = [
    *(
        case(
            f"{label} {total} at {position}",
            put(ABC, position, **{label: total}),
            {"A": 5, "B": 3, "C": 2},
            TEN,
            label,
            may_refuse=True,
        )
        for label, total in TOTALS
        for position in (0, 1, 3)
    ),
    case(
        "subtotals",
        {"A": 520, "B": 310, "Left total": 830, "C": 100, "D": 90, "Right total": 190},
        {"A": 5, "B": 3, "C": 1, "D": 1},
        TEN,
        "Left total",
        may_refuse=True,
    ),
    case(
        "a total amid many",
        put(MANY, 50, Total=sum(MANY.values())),
        dict.fromkeys(MANY, 1),
        {"seats": 100},
        "Total",
        may_refuse=True,
    ),
    case("a wrong total", ABC | {"Total": 10400}, None, TEN, "Total"),
    case("Totaal", DUTCH | {"Totaal": 10001}, DUTCH_SEATS, NETHERLANDS, "Totaal", may_refuse=True),
    case("year", DUTCH, DUTCH_SEATS, NETHERLANDS, more={"year": 2023}),
    case(
        "Dutch headings", DUTCH, DUTCH_SEATS, NETHERLANDS, headings=("", "Partij", "Stemmen 2023")
    ),
    case("unknown headings", DUTCH, DUTCH_SEATS, NETHERLANDS, headings=("", "Párt", "Szavazat")),
    case(
        "Blanco and Ongeldig",
        DUTCH | {"Blanco": 200, "Ongeldig": 150},
        DUTCH_SEATS,
        NETHERLANDS,
        "Ongeldig",
    ),
    case("Invalid", CLOSE | {"Invalid": 60}, CLOSE_SEATS, ISRAEL, "Invalid"),
    case("invalid in Hebrew", put(CLOSE, 0, פסולים=60), CLOSE_SEATS, ISRAEL, "פסולים"),
    case(
        "the electorate",
        put(DUTCH, 0, Kiesgerechtigden=14000),
        DUTCH_SEATS,
        NETHERLANDS,
        "Kiesgerechtigden",
    ),
    case(
        "turnout under a threshold",
        CLOSE | {"Invalid": 60},
        CLOSE_SEATS,
        {"seats": 120, "method": "dhondt", "threshold": "3.25%"},
        "Invalid",
    ),
    case(
        "a party called Blanco",
        {"A": 5000, "Blanco": 4000, "C": 1000},
        {"A": 75, "Blanco": 60, "C": 15},
        NETHERLANDS,
    ),
    case(
        "a party called National",
        {"Labour": 300, "Green": 200, "National": 500, "ACT": 100},
        {"Labour": 3, "Green": 2, "National": 5, "ACT": 1},
        {"seats": 11},
    ),
    case(
        "a total that shows the numbers to be votes",
        put(DUTCH, 0, Blank=600) | {"Total": 10000},
        {"A": 5, "B": 4, "C": 1},
        TEN,
        "Total",
        may_refuse=True,
        headings=("", "name", "weight"),
    ),
    case("no votes", {"valid": 900, "invalid": 100}, {"valid": 45, "invalid": 5}, {"seats": 50}),
    case(
        "loads",
        {"read": 500, "write": 400, "invalid": 100},
        {"read": 5, "write": 4, "invalid": 1},
        TEN,
        headings=("", "name", "load"),
    ),
]

NORTH, SOUTH = {"A": 52117, "B": 31402, "C": 17359}, {"A": 20411, "B": 47003, "C": 30998}
TWO = {"North": NORTH, "South": SOUTH}
BOTH = {party: NORTH[party] + SOUTH[party] for party in NORTH}
BUNDESTAG, SEATS = {"A": 229, "B": 248, "C": 153}, {"North": 6, "South": 5}
BY_DISTRICT = {"A": 4, "B": 4, "C": 3}


def with_each(label, count):
    return {district: votes | {label: count(votes)} for district, votes in TWO.items()}


ELECTIONS = [
    *(
        case(f"{label} at {at}", put(TWO, at, **{label: BOTH}), BUNDESTAG, GERMANY, label)
        for label in ("Total", "Insgesamt", "Bundesgebiet")
        for at in (0, 1, 2)
    ),
    case("rounded", TWO | {"Total": BOTH | {"A": BOTH["A"] + 1}}, BUNDESTAG, GERMANY, "Total"),
    case("a wrong total", TWO | {"Total": BOTH | {"A": 80000}}, None, GERMANY, "Total"),
    *(
        case(name, TWO | {"Total": BOTH}, BY_DISTRICT, {}, "Total", district_seats=seats)
        for name, seats in {"no seats": SEATS, "all seats": SEATS | {"Total": 11}}.items()
    ),
    case("a total of seats", TWO, BY_DISTRICT, {}, "Total", district_seats=SEATS | {"Total": 11}),
    case("Summe", with_each("Summe", lambda v: sum(v.values())), BUNDESTAG, GERMANY, "Summe"),
    case(
        "a total in one district",
        TWO | {"North": NORTH | {"Total": sum(NORTH.values())}},
        BUNDESTAG,
        GERMANY,
        "Total",
        may_refuse=True,
    ),
    case(
        "Ungültige",
        with_each("Ungültige", lambda _: 9000),
        BUNDESTAG,
        GERMANY,
        "Ungültige",
        may_refuse=True,
    ),
    *(
        case(headings[0], TWO, BY_DISTRICT, {}, headings=headings, more=more, district_seats=SEATS)
        for headings, more in [
            (("constituency", "party", "votes"), {"year": 2021}),
            (("Wahlkreis", "Partei", "Stimmen"), {"Jahr": 2021}),
            (("Kerület", "party", "Szavazat"), {"year": 2021}),
            (("Distrito", "Partido", "Votos (2021)"), None),
        ]
    ),
    *(
        case(
            f"{kind} under {system}",
            TWO | {"West": votes},
            None,
            {"system": system},
            "West",
            district_seats=SEATS | {"West": 3},
        )
        for system in ("norway", "zurich", "spain", "sweden", "scotland")
        for kind, votes in [("zeros", dict.fromkeys(NORTH, 0)), ("gaps", dict.fromkeys(NORTH))]
    ),
    case("no seats to fill", TWO | {"West": dict.fromkeys(NORTH, 0)}, BUNDESTAG, GERMANY),
]


def long_columns(case):
    _, party, votes = case.headings
    if not isinstance(next(iter(case.votes.values())), dict):
        columns = {party: list(case.votes), votes: list(case.votes.values())}
    else:
        cells = [(d, p, n) for d, row in case.votes.items() for p, n in row.items()]
        columns = dict(zip(case.headings, map(list, zip(*cells, strict=True)), strict=True))
    size = len(columns[party])
    return columns | {heading: [cell] * size for heading, cell in (case.more or {}).items()}


def wide_columns(case):
    parties = dict.fromkeys(party for row in case.votes.values() for party in row)
    columns = {party: [row.get(party) for row in case.votes.values()] for party in parties}
    more = {heading: [cell] * len(case.votes) for heading, cell in (case.more or {}).items()}
    return {case.headings[0]: list(case.votes)} | more | columns


def as_text(columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "".join(",".join("" if c is None else str(c) for c in row) + "\n" for row in rows)


def in_python(votes, case, has_columns=False):
    options = dict(case.options)
    if case.district_seats:
        options["district_seats"] = case.district_seats
    if has_columns or "system" in options or case.district_seats:
        result = elect(votes, **options)
    else:
        result = apportion(votes, **options)
    seats = result.totals() if hasattr(result, "totals") else result.to_dict()
    return Answer(seats, "\n".join([*getattr(votes, "notes", ()), *result.notes]))


def in_a_frame(make, columns):
    def way(case, _):
        if case.headings[2] == "load":
            pytest.skip("only elect takes a frame, and its numbers are votes")
        return in_python(make(columns(case)), case, has_columns=True)

    return way


def by_reader(columns):
    def way(case, _):
        by_district = "system" in case.options and case.options["system"] == "germany"
        districts = [name for name in case.district_seats or () if name != "Total"] or by_district
        return in_python(read_votes(as_text(columns(case)).encode(), districts=districts), case)

    return way


def by_command(case, folder, *source, stdin=""):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in case.options.items()]
    if case.district_seats:
        seats = {"district": case.district_seats, "seats": case.district_seats.values()}
        (folder / "seats.csv").write_text(as_text(seats), encoding="utf-8")
        flags += ["--districts", folder / "seats.csv"]
    run = evencut("apportion", *source, *flags, "--format=csv", stdin=stdin)
    if run.status == 2:
        raise InputError(run.err)
    seats = {}
    for row in run.csv():
        seats[row["name"]] = seats.get(row["name"], 0) + int(row["seats"])
    return Answer(seats, run.err)


def from_a_file(columns):
    def way(case, folder):
        (folder / "votes.csv").write_text(as_text(columns(case)), encoding="utf-8")
        return by_command(case, folder, folder / "votes.csv")

    return way


def typed(case, folder):
    if case.headings[2] == "load":
        pytest.skip("text without a header is taken for votes")
    text = "".join(f"{name}: {votes}\n" for name, votes in case.votes.items())
    return by_command(case, folder, "-", stdin=text)


def as_draws(case, _):
    if case.headings[2] == "load":
        pytest.skip("draws are votes")
    seats = {"district_seats": case.district_seats} if case.district_seats else {}
    forecast = elect_many([case.votes] * 2, **case.options, **seats)
    won = dict(zip(forecast.parties, forecast.party_seats[1].tolist(), strict=True))
    return Answer(won, "\n".join(forecast.notes))


FRAMES = {"pandas": pd.DataFrame, "polars": pl.DataFrame, "arrow": pa.table}
FOR_BOTH = {
    "dict": lambda case, _: in_python(case.votes, case),
    **{f"long {name}": in_a_frame(make, long_columns) for name, make in FRAMES.items()},
    "read_votes": by_reader(long_columns),
    "long file": from_a_file(long_columns),
    "draws": as_draws,
}
FOR_LISTS = FOR_BOTH | {
    "series": lambda case, _: in_python(pd.Series(case.votes), case),
    "typed text": typed,
    "arguments": lambda case, at: by_command(
        case, at, *map("{0[0]}={0[1]}".format, case.votes.items())
    ),
}
FOR_ELECTIONS = FOR_BOTH | {
    **{f"wide {name}": in_a_frame(make, wide_columns) for name, make in FRAMES.items()},
    "index": lambda case, _: in_python(pd.DataFrame(case.votes).T, case),
    "wide read_votes": by_reader(wide_columns),
}


@pytest.fixture
def check(way, tmp_path):
    """Send a case through one way in, and assert the right seats or a refusal that names it."""

    def check(case, ways):
        answer = refusal = None
        try:
            answer = ways[way](case, tmp_path)
        except InputError as fault:
            refusal = str(fault)
        if refusal is not None:
            assert case.may_refuse or case.right is None, refusal
            assert case.names in refusal or case.may_refuse or " is empty" in refusal
        else:
            assert {name: n for name, n in answer.seats.items() if n} == case.right
            assert case.names in answer.notes

    return check


@pytest.mark.parametrize("way", FOR_LISTS)
@pytest.mark.parametrize("case", LISTS)
def test_one_list(check, case):
    check(case, FOR_LISTS)


@pytest.mark.parametrize("way", FOR_ELECTIONS)
@pytest.mark.parametrize("case", ELECTIONS)
def test_votes_by_district(check, case):
    check(case, FOR_ELECTIONS)


@pytest.mark.parametrize("container", [dict, pd.Series])
@pytest.mark.parametrize("call", [apportion, compare, lambda votes, amount: split(amount, votes)])
@pytest.mark.parametrize("position", [0, 1, 3])
def test_python_refuses_a_total_in_one_list(call, container, position):
    with pytest.raises(InputError, match=r"'Total'.* is the sum of the others"):
        call(container(put(ABC, position, Total=10001)), 10)


@pytest.mark.parametrize("call", [apportion_districts, biproportional])
def test_the_functions_for_districts_leave_totals_out(call):
    votes = with_each("Invalid", lambda _: 9000) | {"Total": BOTH | {"Invalid": 18000}}
    for seats in (SEATS, SEATS | {"Total": 11}, [6, 5], [6, 5, 11]):
        assert call(votes, seats).to_dict() == call(TWO, SEATS).to_dict()
    with pytest.raises(InputError, match="'West'"):
        call(TWO | {"West": {}}, SEATS | {"West": 2})


@pytest.mark.parametrize("system", ["norway", "zurich", "spain", None])
def test_a_later_draw_names_its_empty_district(system):
    draws = np.array([[list(NORTH.values()), list(SOUTH.values())]] * 3)
    draws[2, 1] = 0
    with pytest.raises(
        InputError, match=r"draws\[2\]: in district 'South', the votes are all zero"
    ):
        elect_many(draws, system, district_seats=SEATS, districts=list(SEATS))


@pytest.mark.parametrize("container", [dict, pd.Series])
@pytest.mark.parametrize(
    "call",
    [
        lambda lengths: cut(lengths, 3),
        lambda lengths: cut_length(lengths, 3),
        lambda lengths: cut({name: f"{n} mm" for name, n in lengths.items()}, 3),
        lambda weights: apportion_groups(weights, [1] * 4, 10),
        lambda values: cake.divide({"Ann": values, "Bo": values}),
        round_to_sum,
    ],
)
def test_no_function_takes_a_total_for_an_entry(call, container):
    with pytest.raises(InputError, match=r"'Total'.* is the sum of the others"):
        call(container(ABC | {"Total": 10001}))


@pytest.mark.parametrize(
    "more", [{"Blanco": 200}, {"Half": 500_000, "A": 300_001, "B": 149_999, "C": 50_000}]
)
def test_python_has_the_doubts_of_a_file(more):
    table = read_votes(as_text({"party": NORTH | more, "votes": (NORTH | more).values()}).encode())
    result = elect(NORTH | more, "netherlands")
    assert result.to_dict() == elect(table, "netherlands").to_dict()
    assert result.notes[0].split("' ")[1] in table.notes[0]


def test_columns_beside_the_votes_lose_the_rows_of_totals_too():
    rows = [(d, p, n, int(d + p == "NorthC") * 4) for d in TWO for p, n in TWO[d].items()]
    totals = [("Total", party, n, 4 * (party == "C")) for party, n in BOTH.items()]
    plain, summed = (
        elect(
            pd.DataFrame(table, columns=["district", "party", "votes", "won"]),
            "scotland",
            district_seats=SEATS,
        )
        for table in (rows, totals + rows)
    )
    assert summed.to_dict() == plain.to_dict()
    assert summed["North"]["C"] == 4
    won = {"North": {"C": 4}, "Total": {"C": 4}}
    assert elect(TWO | {"Total": BOTH}, district_seats=SEATS, won=won)["North"]["C"] == 4


PLACES, PARTIES = ["North"] * 3 + ["South"] * 3, list("ABC") * 2
COUNTS = [*NORTH.values(), *SOUTH.values()]


@pytest.mark.parametrize("make", FRAMES.values())
@pytest.mark.parametrize(
    "columns",
    [
        {"area": PLACES, "Partei": PARTIES, "Stimmen": COUNTS},
        {"Kerület": PLACES, "Párt": PARTIES, "Szavazat": COUNTS, "year": [2021] * 6},
        {"candidate": list("uvwxyz"), "State": PLACES, "Partei": PARTIES, "votes": COUNTS},
        {"province": [1, 1, 1, 2, 2, 2], "party": PARTIES, "votes": COUNTS, "id": range(6)},
        {"county": list(TWO), "date": ["2021-09-13"] * 2, "winner": ["A", "B"]}
        | {party: [NORTH[party], SOUTH[party]] for party in NORTH},
    ],
)
def test_a_frame_is_read_by_what_its_headings_mean(make, columns):
    frame = make({heading: list(cells) for heading, cells in columns.items()})
    assert elect(frame, "germany").totals() == BUNDESTAG


def test_a_frame_may_have_a_row_for_each_party():
    frame = pd.DataFrame(TWO).rename_axis("party").reset_index()
    assert apportion_districts(frame, SEATS).totals() == BY_DISTRICT


def test_a_file_is_not_refused_if_its_total_adds_up_without_the_turnout():
    table = read_votes(b"name,weight\nBlank,600\nA,5000\nB,4000\nC,1000\nTotal,10000\n")
    assert table.to_dict() == DUTCH


@pytest.mark.parametrize("position", [0, 1, 2])
def test_a_table_to_round_has_no_row_of_totals(position):
    with pytest.raises(InputError, match="has the row 'Total'"):
        round_table(pd.DataFrame(put(TWO, position, Total=BOTH)).T, step=1000)
