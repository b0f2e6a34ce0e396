"""The readers in Python give what the commands read, and what the functions take."""

import io
import pickle
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest
from cli_support import evencut as command

import evencut
from evencut import InputError, cake, read_lengths, read_valuations, read_votes

EXAMPLES = Path(__file__).parents[2] / "examples"
YEARS = "year,party,votes\n2020,Grüne,10\n2024,Grüne,30\n2024,B,40\n2024,C,1\n"


def test_every_kind_of_source(tmp_path):
    path, data = tmp_path / "in.csv", YEARS.encode()
    path.write_bytes(data)
    with path.open("rb") as binary, path.open(encoding="utf-8") as text:
        files = binary, text, io.BytesIO(data), io.StringIO(YEARS)
        for source in (path, str(path), data, bytearray(data), memoryview(data), *files):
            assert read_votes(source, where="year=2020").to_dict() == {"Grüne": 10}


@pytest.mark.parametrize(
    "options",
    [
        {"where": {"year": 2024, "party": ["Grüne", "B"]}},
        {"where": ["year=2024", "party!=C"], "name": 2, "value": [3], "header": 1},
    ],
)
def test_options_are_python_values(options):
    assert dict(read_votes(YEARS.encode(), **options)) == {"Grüne": 30, "B": 40}


def test_the_functions_give_what_the_commands_do():
    path, seats = EXAMPLES / "votes.csv", {"Harbour": 9, "Hills": 5, "Islands": 2}
    rows = command("apportion", path, "--seats=20", "--format=csv").csv()
    votes = read_votes(path)
    assert evencut.apportion(votes, 20).to_dict() == {r["name"]: int(r["seats"]) for r in rows}
    assert dict(evencut.compare(votes, 20)["dhondt"]) == dict(
        evencut.apportion(votes, 20, "dhondt")
    )
    long = read_votes(EXAMPLES / "district-votes.csv")
    wide = read_votes(EXAMPLES / "district-votes-wide.csv", value=range(3, 8), districts=seats)
    for call in (evencut.apportion_districts, evencut.biproportional):
        expected = call(long.to_dict(), seats).to_dict()
        assert call(long, seats).to_dict() == call(wide, pd.Series(seats)).to_dict() == expected
    boards = read_lengths(EXAMPLES / "boards.csv")
    printed = command("cut", EXAMPLES / "boards.csv", "-k", 12, "--kerf=3mm").out
    assert f"{evencut.cut(boards, 12, kerf='3mm')!r}\n" == printed
    assert evencut.cut_length(boards, 12) == evencut.cut(list(boards), 12).length
    house = EXAMPLES / "holiday-house.csv"
    assert f"{cake.divide(read_valuations(house))!r}\n" == command("cake", house).out


def test_results_can_be_seen_and_kept():
    votes = read_votes(b"name,votes\nA,1/3\nB,2\nTotal,7/3\n")
    assert votes.items() == [("A", Fraction(1, 3)), ("B", 2)]
    assert "row 4 ('Total') is a total: left out" in repr(votes)
    assert votes.to_frame("pandas").to_dict("list") == {"name": ["A", "B"], "votes": votes.values()}
    assert list(read_votes(b"5\n3\n")) == [5, 3]
    for result in (votes, read_lengths(b"Oak 2.4m\nAsh 180cm"), read_valuations(b"A,1,2\nB,2,1")):
        copy = pickle.loads(pickle.dumps(result))
        assert (list(copy), copy.notes, repr(copy)) == (list(result), result.notes, repr(result))


def test_kept_totals_are_not_refused_later():
    votes = read_votes(b"A,5\nB,3\nTotal,8\n", keep_totals=True)
    assert evencut.apportion(votes, 16)["Total"] == 8


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: read_votes(b"Town,Party,Votes\nN,A,5\nS,A,3"), "places:\n  sum=True$"),
        (lambda: read_votes(b"Station,Red,Blue\nN,5,3\nS,1,9"), "value='2-3' takes them"),
        (lambda: read_votes(YEARS), r"text.encode\(\)"),
        (lambda: read_votes(7), "give a path, an open file or bytes"),
        (lambda: read_votes(b"A,1", sum="yes"), "give True or False"),
        (lambda: read_votes(b"A,1", name=["a", "b"]), "give text or a number"),
        (lambda: read_lengths(io.TextIOWrapper(io.BytesIO(b"\xff"), "utf-8")), "'rb'"),
        (lambda: evencut.apportion(read_votes(EXAMPLES / "district-votes.csv"), 5), "sum=True"),
        (lambda: evencut.biproportional(read_votes(b"A,1\nB,2"), [1, 1]), "districts=True"),
    ],
)
def test_errors_speak_of_arguments(call, advice):
    with pytest.raises(InputError, match=advice) as caught:
        call()
    assert "--" not in str(caught.value)


def test_a_missing_file_is_both_kinds_of_error(tmp_path):
    with pytest.raises(FileNotFoundError, match="there is no file") as caught:
        read_votes(tmp_path / "none.csv")
    assert isinstance(caught.value, InputError)
