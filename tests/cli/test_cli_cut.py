"""``evencut cut``, from arguments and files to tables, CSV and JSON."""

import json
import os
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pytest
from cli_support import evencut

from evencut import cut

EXAMPLE = [8, 7, 6] + [1] * 13
BOARDS = Path(__file__).resolve().parents[2] / "examples" / "boards.csv"


@pytest.fixture(autouse=True)
def _work_in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plan(*args, **options):
    return evencut("cut", *args, "--format", "json", **options).json()


def test_running_example():
    run = evencut("cut", *EXAMPLE, "-k", 9)
    assert (run.status, run.err) == (0, "")
    assert run.out.startswith("9 pieces of length 2\n8 cuts, 1 spare piece, waste 16\n")
    found = plan(*EXAMPLE, "-k", 9)
    assert [found[key] for key in ("length", "cuts", "spare", "waste")] == ["2", 8, 1, "16"]
    assert found["sticks"][2] == {"name": "3", "length": "6", "pieces": 2, "offcut": "2"}


def test_a_fraction_is_shown_both_ways():
    assert "length 7/3 (~2.333333)" in evencut("cut", 7, "-k", 3).out


def test_arguments_file_and_standard_input_agree():
    Path("one.txt").write_text("0.3\n0.2\n0.1\n")
    typed = plan(0.3, 0.2, 0.1, "-k", 6)
    assert (typed["length"], typed["cuts"], typed["waste"]) == ("0.1", 3, "0")
    assert plan("one.txt", "-k", 6) == plan("-", "-k", 6, stdin="0.3\n0.2\n0.1\n") == typed


@pytest.mark.parametrize(
    "table",
    [
        "Length (mm),Qty\n2400,2\n1800,1\n",
        "Länge;Anzahl\n2,4 m;2\n180 cm;1\n",
        "Length (m)\n2.4\n240 cm\n1.8\n",
        "length,unit\n2.4,m\n2400,mm\n180,cm\n",
        "2x2400mm\n1.8m\n",
    ],
)
def test_units_and_quantities_in_files(table):
    found = plan("-", "-k", 5, "--unit", "mm", "--kerf", "4mm", stdin=table)
    assert (found["length"], found["unit"]) == ("1198", "mm")
    assert [stick["length"] for stick in found["sticks"]] == ["2400", "2400", "1800"]


def test_words_that_the_shell_split_are_one_length():
    assert plan(2, "x", 240, "cm", "-k", 4) == plan("2x240cm", "-k", 4)
    assert "are two sticks" in evencut("cut", "8ft", "3in", "-k", 2).err
    assert not evencut("cut", "8ft", "96in", "-k", 2).err


def test_options_take_a_decimal_comma():
    assert plan("2,4m", "-k", 2, "--kerf", "2,5mm")["kerf"] == "0.0025"
    assert plan("2,4m", "--length", "1,200", "--decimal", "comma")["length"] == "1.2"
    assert evencut("cut", 2400, "--length", "1,200").status == 2


def test_a_given_length():
    found = plan("8ft", "--length", "30in", "--kerf", "1/8in", "--unit", "in")
    assert (found["pieces"], found["cuts"], found["sticks"][0]["offcut"]) == (3, 3, "5.625")


@pytest.mark.parametrize("ending", ["csv", "tsv", "json"])
def test_our_output_reads_back_in(ending):
    names = ["=1+1", "'-x", 'a, "b"', "@Ø", "Oak"]
    rows = [{"name": name, "length": f"{n + 1}/3 m"} for n, name in enumerate(names)]
    Path("in.json").write_text(json.dumps(rows))
    assert evencut("cut", "in.json", "-k", 7, "-o", f"out.{ending}").status == 0
    again = plan(f"out.{ending}", "-k", 7)
    assert [stick["name"] for stick in again["sticks"]] == names
    assert again["sticks"] == plan("in.json", "-k", 7)["sticks"]
    assert again["unit"] == "m" or ending == "json"


@pytest.mark.parametrize("decimals", [0, 2, 17])
@pytest.mark.parametrize("k", [777, 10**18])
def test_rows_of_an_array_are_exact(decimals, k):
    lengths = np.random.default_rng(3).uniform(1, 90, 400).round(decimals)
    np.save("lengths.npy", lengths)
    rows = evencut("cut", "lengths.npy", "-k", k, "--trim", 0.125, "--format", "csv").csv()
    exact = [F(str(length)) for length in lengths]
    expected = cut(exact, k, trim="1/8")
    assert [F(row["length"]) for row in rows] == exact
    assert [int(row["pieces"]) for row in rows] == expected.pieces.tolist()
    assert [F(row["offcut"]) for row in rows] == expected.offcuts.tolist()
    assert {F(row["piece_length"]) for row in rows} == {expected.length}


@pytest.mark.parametrize(
    ("args", "status", "message"),
    [
        ("8 -5 -k 2", 2, "negative"),
        ("-k 2 -.5", 2, "negative"),
        ("8 -k -2", 2, "-k is '-2'"),
        ("8 -k 2 --kerf -1", 2, "--kerf is '-1': it is negative"),
        ("8 -5 -k", 2, "requires an argument"),
        ("1e999999999 -k 2", 2, "exponent"),
        ("8 nan -k 2", 2, "nan"),
        ("0 0 -k 2", 2, "zero"),
        ("8 -k 2.5", 2, "whole number"),
        ("8", 2, "-k 9"),
        ("8 -k 2 --kref 1", 2, "--kerf"),
        ("8 -k 2 --step 0", 2, "above zero"),
        ("8 --length 2 --step 1", 2, "--step"),
        ("8 -k 2 --unit furlong", 2, "the units are"),
        ("2.4m 240cm 240 -k 2", 2, "bare number"),
        ("missing.csv -k 2", 2, "missing.csv"),
        ("8 -k 2 --format xml", 2, "table, csv or json"),
        ("8 -k 2 -o plan.xlsx", 2, "--format"),
        ("8 -k 2 -o plan.png", 2, "--plot"),
        ("8 -k 2 -o no/plan.csv", 2, "no folder"),
        ("8 -k 2 -o plan.csv --plot plan.gif", 2, ".svg"),
        ("8 -k 2 --format csv -o a.svg --plot ./a.svg", 2, "both name"),
        ("8 -k 2 --plot-steps", 2, "--plot"),
        ("8 -k 5 --length 2 -o plan.csv", 1, "4 pieces of 2, not 5"),
        ("8 -k 2 --trim 4", 1, "uses up every stick"),
    ],
)
def test_errors(args, status, message):
    run = evencut("cut", *args.split())
    assert (run.status, run.out, os.listdir()) == (status, "", [])
    assert run.err.startswith("error: ")
    assert message in run.err


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
@pytest.mark.parametrize("flag", ["-o", "--plot"])
def test_the_input_is_never_overwritten(link, flag):
    ending = ".csv" if flag == "-o" else ".svg"
    source = Path("in" + ending)
    source.write_text("8\n7\n")
    if link:
        link(source, "out" + ending)
    run = evencut("cut", source, "-k", 2, flag, "out" + ending if link else f"./{source}")
    assert (run.status, source.read_text()) == (2, "8\n7\n")
    assert "would overwrite the input" in run.err


def test_file_and_picture_together():
    run = evencut("cut", BOARDS, "-k", 12, "-o", "plan.txt", "--plot", "m.svg", "--plot-steps")
    assert (run.status, run.out) == (0, "")
    assert Path("plan.txt").read_text().startswith("12 pieces of length 900 mm")
    assert "sandwich" in Path("m.svg").read_text()


@pytest.mark.parametrize("format", ["table", "csv", "json"])
def test_no_name_controls_the_terminal(format, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    table = "name,length\na\x1b[2Jb,9\nc\x1b[2Jd,1\n"
    run = evencut("cut", "-", "-k", 2, "--trim", 1, "--format", format, stdin=table, terminal=True)
    assert "[2Jb" in run.out
    assert "[2Jd" in run.err
    assert "\x1b" not in run.out + run.err
