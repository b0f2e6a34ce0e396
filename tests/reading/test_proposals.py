"""Each command that an error proposes runs, and gives the right answer."""

import shlex
from pathlib import Path

import pytest
from cli_support import evencut, proposed

WIDE = "Station,Red,Blue\nNorth,500,300\nSouth,100,900\n"
SUMS = {"Red": "600", "Blue": "1200"}
TURNOUT = (
    "Koodi,Paikka,Dd,Cc,Bb,Aa,Red,Blue\n"
    "7,North,1001,811,11,800,500,300\n3,South,1507,1013,13,1000,101,899\n"
)
SEATS = "--seats 5"
DISTRICTS = "--districts d.csv"


@pytest.mark.parametrize(
    ("text", "flags", "votes"),
    [
        ("Station,Party,Votes\n1,Red,500\n1,Blue,300\n2,Red,100\n2,Blue,900\n", SEATS, SUMS),
        ("Party,Votes\nRed,500\nBlue,1200\nRed,100\n", SEATS, SUMS),
        (WIDE, SEATS, SUMS),
        (WIDE, f"{SEATS} --sum", SUMS),
        (WIDE, f"{SEATS} --value 2-3", SUMS),
        (WIDE, f"{SEATS} --value=Rde", {"North": "500", "South": "100"}),
        (TURNOUT, SEATS, {"Red": "601", "Blue": "1199"}),
        ("Party,2019,2024\nRed,1,600\nBlue,9,1200\n", f"{SEATS} --value 2-3", SUMS),
        ("Party,2019,2024\nRed,1,600\nBlue,9,1200\nOld,7,:\n", SEATS, SUMS),
        (
            "Year,Town,Party,Votes\n2024,N,Red,600\n2020,N,Red,9\n2024,S,Blue,7\n2024,N,Blue,1193\n",
            SEATS,
            SUMS,
        ),
        ("Area,Red,,Blue,\n,Votes,Seats,Votes,Seats\nN,500,1,300,2\nS,100,0,900,4\n", SEATS, SUMS),
        ("district,Electorate,Red,Blue\nN,2500,600,1200\n", DISTRICTS, SUMS),
        ("district,Red,Blue\nN,500,300\nN,100,900\n", DISTRICTS, SUMS),
        ("district,Red,Blue\n1,600,1200\n", DISTRICTS, SUMS),
    ],
)
def test_a_proposed_command_works(text, flags, votes, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.csv").write_text(text)
    Path("d.csv").write_text("Nr,district,seats\n1,N,5\n")
    (command,) = proposed(evencut("apportion", "in.csv", *shlex.split(flags), "--format", "csv"))
    assert command.count("--value") <= 1
    assert {row["name"]: row["votes"] for row in evencut(*command).csv()} == votes


def test_a_repeated_name_offers_the_sum_first():
    error = evencut("apportion", "--seats=3", stdin="Town,Party,Votes\nN,A,5\nS,A,3\n").err
    assert error.index("--sum") < error.index("--where")


def test_no_command_is_proposed_that_leads_to_another_error():
    run = evencut("apportion", "--seats=3", stdin="party,a,b\nA,12O0,2\nB,3,4\nC,7,1\n")
    assert proposed(run) == []
    assert "--value a\nThen this is left to mend: standard input, row 2" in run.err
