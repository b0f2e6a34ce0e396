"""Rows are added up exactly, held to a plain Counter, by the small reader and the large one."""

import random
from collections import Counter
from fractions import Fraction

import pytest
from cli_support import evencut

from evencut import InputError, read_votes
from evencut.reading import load
from evencut.reading.large import long_text
from evencut.reading.large.block_table import BlockTable

PARTIES = ["Red", "Grüne", "Blue Party", "Sixth"]
NUMBERS = {
    "whole": lambda r: str(r.randrange(5000)),
    "cents": lambda r: f"{r.uniform(0, 99):.2f}",
    "floats": lambda r: repr(r.random()),
    "huge": lambda r: str(r.randrange(10**19)),
    "marked": lambda r: f"{r.randrange(5000)}{'*' * (r.random() < 0.01)}",
}


def both_ways(monkeypatch, text, **options):
    small = read_votes(text.encode(), **options)
    monkeypatch.setattr(load, "LARGE", 1)
    monkeypatch.setattr(long_text, "BLOCK_BYTES", 3000)
    tables, build = [], BlockTable.__init__
    monkeypatch.setattr(BlockTable, "__init__", lambda *given: tables.append(build(*given)))
    large = read_votes(text.encode(), **options)
    assert tables
    assert (large.to_dict(), large.notes) == (small.to_dict(), small.notes)
    return small


def stations(kind, seed=0):
    r = random.Random(seed)
    for n in range(900):
        stood = {p: NUMBERS[kind](r) for p in PARTIES if p == "Red" or r.random() < 0.9}
        yield f"D{n // 300}", f"Station {n}", stood


def long_file(rows):
    lines = (f"{d},{s},{p},{n}\n" for d, s, stood in rows for p, n in stood.items())
    return "district,station,party,votes\n" + "".join(lines)


def wide_file(rows):
    lines = (",".join([d, s, *(str(stood.get(p, "")) for p in PARTIES)]) for d, s, stood in rows)
    return "\n".join([",".join(["district", "station", *PARTIES]), *lines])


def counted(rows, district=None):
    sums = Counter()
    for _, _, stood in (row for row in rows if district in (None, row[0])):
        sums.update({party: Fraction(str(n).rstrip("*")) for party, n in stood.items()})
    return dict(sums)


@pytest.mark.parametrize("kind", NUMBERS)
@pytest.mark.parametrize("districts", [False, True])
@pytest.mark.parametrize(("write", "value"), [(long_file, None), (wide_file, "3-6")])
def test_sums_are_exact(write, value, districts, kind, monkeypatch):
    rows = list(stations(kind))
    votes = both_ways(monkeypatch, write(rows), sum=True, value=value, districts=districts)
    by_district = {d: counted(rows, d) for d in ("D0", "D1", "D2")}
    assert votes.to_dict() == (by_district if districts else counted(rows))


@pytest.mark.parametrize("label", ["Total", "Kaikki"])
@pytest.mark.parametrize("is_first", [False, True])
@pytest.mark.parametrize(("write", "value"), [(long_file, None), (wide_file, "3-6")])
def test_totals_among_the_stations_are_not_added_again(write, value, is_first, label, monkeypatch):
    rows, listed = list(stations("whole")), []
    for d in ("D0", "D1", "D2"):
        own, total = [row for row in rows if row[0] == d], [(d, label, counted(rows, d))]
        listed += total + own if is_first else own + total
    votes = both_ways(monkeypatch, write(listed), sum=True, value=value)
    assert votes.to_dict() == counted(rows)
    assert label in "".join(votes.notes)


def test_each_station_may_list_its_turnout():
    rows = list(stations("whole"))[:20]
    valid = [sum(map(int, stood.values())) for _, _, stood in rows]
    listed = [
        (d, s, {"Dd": 2 * n, "Cc": n + 7, "Bb": 7, "Aa": n} | stood)
        for (d, s, stood), n in zip(rows, valid, strict=True)
    ]
    assert read_votes(long_file(listed).encode(), sum=True).to_dict() == counted(rows)
    by_district = read_votes(long_file(listed).encode(), sum=True, districts=True)
    assert by_district.to_dict() == {"D0": counted(rows)}


@pytest.mark.parametrize("text", ["Red,Blue\n500,300", "Year,Area,Red,Blue\n2024,North,500,300"])
def test_one_wide_row_needs_no_option(text):
    assert read_votes(text.encode()).to_dict() == {"Red": 500, "Blue": 300}


def test_what_does_not_add_up():
    years = read_votes(b"year,party,votes\n2020,A,10\n2020,B,20\n2024,A,30\n2024,B,40", sum=True)
    assert "where='year=2024'" in years.notes[-1]
    with pytest.raises(InputError, match="percentages that add up to 200"):
        read_votes(b"town,party,votes\nN,A,60%\nN,B,40%\nS,A,10%\nS,B,90%", sum=True)


def test_a_name_keeps_its_other_columns():
    args = "apportion", "--seats=10", "--sum", "--format=csv"
    text = "town,party,votes,max_seats\nN,A,90,\nN,B,5,\nS,B,5,\nS,A,90,7\n"
    assert [row["seats"] for row in evencut(*args, stdin=text).csv()] == ["7", "3"]
    assert "has the max_seats 7 and also 6" in evencut(*args, stdin=text + "E,A,1,6\n").err
    assert evencut(*args, "A=1", "B=5", "A=4").csv()[0]["votes"] == "5"


@pytest.mark.parametrize("districts", [False, True])
def test_a_nation_above_its_towns_and_a_town_with_one_station(districts):
    rows = ["Zorp,,11313,12441", "X,1,5113,3071", "X,2,9,9332", "X,,5122,12403", "Y,3,6191,38"]
    text = "\n".join(["district,Station,A,B", *rows, "Y,,6191,38"]).encode()
    votes = read_votes(text, sum=True, value="3-4", districts=districts).to_dict()
    towns = {"X": {"A": 5122, "B": 12403}, "Y": {"A": 6191, "B": 38}}
    assert votes == (towns if districts else {"A": 11313, "B": 12441})


def test_station_numbers_are_no_party():
    text = b"district,Asema,A,B\nN,1,511,307\nN,2,104,933\nS,1,619,561\nS,2,19,61"
    assert read_votes(text, sum=True, districts=True).names == ("A", "B")


def test_thousands_of_small_towns_with_unlabelled_totals():
    r, rows = random.Random(5), []
    for town in range(2500):
        own = [(f"T{town}", f"S{n}", {p: r.randint(10, 900) for p in "ABC"}) for n in range(2)]
        rows += [*own, (f"T{town}", "Zorp", counted(own))]
    votes = read_votes(long_file(rows).encode(), sum=True)
    assert votes.to_dict() == counted([row for row in rows if row[1] != "Zorp"])
