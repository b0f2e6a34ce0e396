"""``evencut split`` and ``evencut round``."""

import random
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import openpyxl
import oracle
import polars as pl
import pytest
from cli_support import evencut, proposed

from evencut.reports import write

TABLE = "Region,Q1,Q2,Q3\nNorth,1.5,0.5,14\nSouth,0.2,1.3,1.5\nEast,0.3,1.2,0.5\n"


def amounts(*args, stdin=""):
    rows = evencut(*args, "--format", "csv", stdin=stdin).csv()
    return " ".join([*row.values()][-1] for row in rows)


@pytest.mark.parametrize(
    ("args", "expected"),
    [
        ("8.05 1 1 1 --step 0.05", "2.70 2.70 2.65"),
        ("8,05 1 1 1 --step 0,05", "2.70 2.70 2.65"),
        ("0.10 1 1 1", "0.04 0.03 0.03"),
        ("-1000 2 1", "-667 -333"),
        ("-$1,000.00 A=2 B=1", "-666.67 -333.33"),
        ("-0.02 1 1 1", "-0.01 -0.01 0.00"),
        ("1.000 1 3", "0.250 0.750"),
        ("1.000 1 3 --decimal comma", "250 750"),
        ("101 30 20 -10", "76 50 -25"),
        ("101 A=30 B=20 C=-10", "76 50 -25"),
        ("0 0 0", "0 0"),
        ("1 1 2 --step 1/3", "1/3 2/3"),
        ("1000 1 2 --step 100", "300 700"),
        ("5 53 31 16 --method dhondt", "3 1 1"),
        ("100 A=1 B=9 --min-amount 20", "20 80"),
        ("10.0 A=1 B=9 --max-amount B=7,5 --max-amount inf", "2.5 7.5"),
        ("10.0 A=1 B=99 --min-seats 3", "0.3 9.7"),
        ("1" + "0" * 25 + ".00 1 3", "25" + "0" * 23 + ".00 75" + "0" * 23 + ".00"),
    ],
)
def test_split(args, expected):
    assert amounts("split", *args.split()) == expected


@pytest.mark.parametrize(
    ("args", "expected"),
    [
        ("100 0.3 0.3", "100 1 0"),
        ("-100 -0.3 -0.4", "-100 0 -1"),
        ("33.34% 33.33% 33.33% --step 0.1", "33.4 33.3 33.3"),
        ("33.2 33.3 32.6 --total 100", "33 34 33"),
        ("1 2.26 --step 0.10", "1.00 2.30"),
        ("1400 1300 --step 1000", "2000 1000"),
        ("1.4 2.4 --ties largest", "1 3"),
    ],
)
def test_round(args, expected):
    assert amounts("round", *args.split()) == expected


@pytest.mark.parametrize(
    ("args", "status", "words"),
    [
        ("split", 2, "the amount must come first"),
        ("split A=1 B=2", 2, "the amount must come first"),
        ("split 1,000 1 2", 2, "1000 with --decimal point"),
        ("split 10.5 1 2 --step 1", 2, "give 10 or 11, or another --step"),
        ("split 10 1 2 --step 0", 2, "--step"),
        ("split 10 1 -1", 2, "add up to zero"),
        ("split 10 A=1 A=2", 2, "--sum"),
        ("split 10 3 -1 --method dhondt", 2, "--method largest-remainder"),
        ("split 10 1 2 --min-amount 6", 1, "minimums add up to 12"),
        ("split 10 1 1 1 --ties error", 1, "tie for 1 step of 1"),
        ("split 10 1 2 --plot a.png", 2, "--plot"),
        ("round 1.5 1.5 --total 9", 1, "only give 2 to 4"),
        ("round 1.5 1.5 --total 2.5", 2, "no multiple"),
        ("round 1.5 1.5 --ties error", 1, "tie for 1 step"),
    ],
)
def test_refusals(args, status, words):
    run = evencut(*args.split())
    assert (run.status, run.out) == (status, "")
    assert words in run.err


def test_the_forms_of_a_split():
    job = ("split", "8.05", "A=1", "B=1", "=C=1", "--step", "0.05")
    run = evencut(*job)
    assert "A, B and =C tie for 2 steps of 0.05; decided by input order" in run.err
    assert ["total", "3", "8.05"] in [line.split() for line in run.out.splitlines()]
    written = evencut(*job, "--format", "csv").out
    assert written == "name,weight,amount\nA,1,2.70\nB,1,2.70\n'=C,1,2.65\n"
    document = evencut(*job, "--format", "json")
    assert document.json()["tie"] == {"entries": [0, 1, 2], "names": ["A", "B", "=C"], "steps": 2}
    for stored in (written, document.out):
        assert evencut(*job[:2], *job[-2:], "--format", "csv", stdin=stored).out == written


@pytest.mark.parametrize(
    ("text", "expected", "said"),
    [
        ("Item,Price\nA,$30.00\nB,-$5.00\nC,$75.00", "30 -5 75", ""),
        ("Item;Kosten\nA;1.200,00 €\nB;−200,00 €\nSumme;1.000,00 €", "120 -20", "is a total"),
        ("Item,Cost\nA,-30\nB,-70\nTotal,-100", "30 70", "is a total"),
        ("Item,Cost\nA,50\nB,-20\nC,70\n,100", "50 -20 70", "is a total"),
        ("Item,Cost\nRegistered,60\nBlank,30\nInvalid,10", "60 30 10", ""),
        ("Party,Votes\nA,600\nB,400\nValid votes,1000\nElectorate,1500", "60 40", "left out"),
        ("No,Name,Share\n1,A,25%\n2,B,70%\n3,C,5%", "25 70 5", ""),
        ("Name,Age,Weight\nA,30,1\nB,40,3", "25 75", "did not use column Age"),
        ("Name,Hours,min_amount,max_amount\nA,1,20,inf\nB,9,,\nC,5,,30", "20 51 29", "min-amount"),
        ("A,B,C\n5,3,2", "50 30 20", "for the header"),
        ('{"A": 6, "B": -1}', "120 -20", ""),
    ],
)
def test_weights_from_a_file(text, expected, said):
    run = evencut("split", 100, "--format", "csv", stdin=text)
    assert " ".join(row["amount"] for row in run.csv()) == expected
    assert said in run.err if said else not run.err


@pytest.mark.parametrize("text", ["Item,Qty,Price\nA,2,5\nB,7,1", "Name,Age,Share\nA,30,2\nB,44,1"])
def test_a_real_choice_of_columns_is_the_users(text):
    assert proposed(evencut("split", 100, stdin=text)) == []
    assert evencut("split", 100, "--value", 3, stdin=text).status == 0


@pytest.mark.parametrize(
    "cells",
    [
        ("(1204.80)", "5.25"),
        ("1204.80-", "5.25"),
        ("($1,204.80)", "$5.25"),
        ("$ (1,204.80)", "$ 5.25"),
        ("1.204,80-", "5,25"),
        ("1.204,80- €", "5,25 €"),
        ("(1 204,80 €)", "5,25 €"),
    ],
)
@pytest.mark.parametrize("header", ["", "Name;Amount\n"])
def test_debits_as_accounts_write_them(cells, header):
    text = header + "A;{}\nB;{}\n".format(*cells)
    rows = evencut("round", "--format", "csv", stdin=text).csv()
    assert [row["value"] for row in rows] == ["-1204.8", "5.25"]
    assert evencut("apportion", "--seats", 3, stdin=text).status == 2


@pytest.mark.parametrize("units", ["Unit,kg,t", ",kg,t", "Yksikkö,kg,t", "Einheit,Sack,Fass"])
def test_a_row_of_units_names_no_column(units):
    text = f"Site,Sand,Lime\n{units}\nQuay,12.2,1.1\nMill,3.1,4.8\n"
    run = evencut("round", "--value", "2-3", "--format", "csv", stdin=text)
    assert [list(row)[1:] for row in run.csv()] == [["Sand", "Lime"]] * 2


@pytest.mark.parametrize("cell", ["(-12.50)", "(12.50)-", "12.50 CR", "--12", "-$-12"])
@pytest.mark.parametrize("row", range(3))
def test_other_ways_to_write_a_debit_are_refused(cell, row):
    rows = ["A,1.25", "B,-3.5"]
    rows.insert(row, f"C,{cell}")
    run = evencut("round", stdin="\n".join(["Name,Amount", *rows]))
    assert run.status == 2
    assert f"row {row + 2}" in run.err


def test_totals_among_mixed_signs():
    ledger = "Name,Amount\nA,0.1\nB,0.2\nC,-0.3\n"
    assert amounts("round", "--step", "0.1", stdin=ledger + "Total,0") == "0.1 0.2 -0.3"
    assert "looks like a total" in evencut("round", stdin=ledger + "Total,0.1").err
    assert "('Net') is the sum of other rows" in evencut("round", stdin=ledger + "D,4\nNet,4").err


def test_subtotals_among_mixed_signs():
    ledger = "Item,Amount\nSales,100.4\nCosts,-60.3\nGross,40.1\nRent,-9.9\nNet,30.2"
    assert "('Gross' and 'Net') are the sums" in evencut("round", stdin=ledger).err
    wrong = "Item,Amount\nA,10.4\nB,20.4\nC,30.4\nTotal,61.3"
    assert "the others add up to 61.2:" in evencut("round", stdin=wrong).err


def test_numbers_that_may_be_labels():
    rows = evencut("round", "--format", "csv", stdin="Invoice,Amount\n1001,1.6\n1007,-2.2").csv()
    assert [row["name"] for row in rows] == ["1001", "1007"]
    sizes = "Store,36,38\nLeeds,1.4,2.2\nYork,1.3,2.3"
    assert "add --header 1" in evencut("round", "--value", "2-3", stdin=sizes).err


def test_votes_are_still_never_negative():
    for cell in ("-5", "-$5"):
        assert "negative" in evencut("apportion", "--seats", 3, stdin=f"A,7\nB,{cell}").err


def test_rounding_warns_of_a_repeated_name_and_of_a_halfway_sum():
    run = evencut("round", "--format", "csv", stdin="Name,Amount\nTea,0.3\nTea,0.2")
    assert [row["rounded"] for row in run.csv()] == ["0", "0"]
    assert "repeats the name 'Tea'" in run.err
    assert "halfway between 0 and 1" in run.err
    assert amounts("round", "--sum", stdin="Name,Amount\nTea,0.3\nTea,0.4\nPie,-1.1") == "1 -1"


def test_a_table():
    assert "--value 2-4 rounds them as a table" in evencut("round", stdin=TABLE).err
    again = ["round", "--value", "2-4"]
    run = evencut(*again, "--format", "csv", stdin=TABLE)
    assert run.out == "Region,Q1,Q2,Q3\nNorth,2,0,14\nSouth,0,2,1\nEast,0,1,1\n"
    assert "tie for the least error" in run.err
    assert evencut(*again, "--ties", "error", stdin=TABLE).status == 1
    assert "one column only" in evencut(*again, "--total", 21, stdin=TABLE).err
    document = evencut(*again, "--format", "json", stdin=TABLE)
    assert document.json()["row_totals"] == ["16", "3", "2"]
    assert document.json()["column_totals"] == ["2", "3", "16"]
    assert evencut(*again, "--format", "csv", stdin=document.out).out == run.out
    assert ["total", "2", "3", "16", "21"] in map(
        str.split, evencut(*again, stdin=TABLE).out.split("\n")
    )


def test_a_table_keeps_its_labels_and_gaps_and_loses_its_totals():
    text = "Land;Art;X;X;Total\nN;a;1,26;-;1,26\nN;=b;-0,52;2;1,48\nTotal;;0,74;2;2,74\n"
    run = evencut("round", "--value", "3-5", "--step", "0,1", "--format", "csv", stdin=text)
    assert run.out == "Land,Art,X,X (2)\nN,a,1.3,\nN,'=b,-0.5,2.0\n"
    assert run.err.count("is a total: left out") == 2


@pytest.mark.parametrize("seed", range(20))
def test_tables_against_brute_force(seed):
    r = random.Random(seed)
    table = [[r.randint(-300, 300) / 100 for _ in range(3)] for _ in range(3)]
    text = "\n".join(",".join(map(str, row)) for row in table)
    rows = evencut("round", "--value", "1-3", "--format", "csv", stdin=text).csv()
    assert [list(map(int, row.values())) for row in rows] in oracle.best_tables(table)


def test_other_kinds_of_file(tmp_path):
    values = np.random.default_rng(0).integers(-999, 999, 3000) / 100
    np.save(tmp_path / "in.npy", values)
    pl.DataFrame({"amount": values}).write_parquet(tmp_path / "in.parquet")
    book = openpyxl.Workbook()
    for value in ["Cost", *values.tolist()]:
        book.active.append([value])
    book.save(tmp_path / "in.xlsx")
    expected = " ".join(map(str, oracle.round_to_sum(values, 1)[0]))
    for name in ("in.npy", "in.parquet", "in.xlsx"):
        assert amounts("round", tmp_path / name) == expected


@pytest.mark.parametrize("step", ["1", "0.05", "0.000010", "250", "1/3"])
@pytest.mark.parametrize("format", ["csv", "json"])
def test_long_output_is_spelt_like_short(step, format, monkeypatch):
    values = np.random.default_rng(1).normal(size=300) * 10.0 ** np.arange(-6, 9).repeat(20)
    text = "\n".join(map(repr, values.tolist()))
    short = evencut("round", "--step", step, "--format", format, stdin=text)
    rows = short.csv() if format == "csv" else short.json()["rows"]
    counts = oracle.round_to_sum(values, step)[0]
    spell = (lambda n: f"{n * Decimal(step):f}") if "/" not in step else lambda n: str(n * F(step))
    assert [row["rounded"] for row in rows] == list(map(spell, counts))
    monkeypatch.setattr(write, "MANY", 1)
    assert evencut("round", "--step", step, "--format", format, stdin=text) == short


def test_a_long_list_is_cut_short_in_the_table():
    out = evencut("split", "1000.00", stdin="1\n" * 500).out
    assert "480 entries not shown" in out
    assert ["total", "500", "1000.00"] in map(str.split, out.splitlines())
