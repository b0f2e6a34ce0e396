"""Lists of boards as a workshop writes them."""

import pytest
from cli_support import evencut


def cut(text, *flags):
    return evencut("cut", "-", "-k", 1, "--format", "csv", *flags, stdin=text)


@pytest.mark.parametrize(
    "text",
    [
        "2.4m\n240 cm\n1800mm\n",
        "2,4 m\n2,4 m\n1,8 m\n",
        "2400 mm, 2400 mm, 1800 mm\n",
        "2 x 2400mm\n1800mm\n",
        "Oak 2.4m\nOak 2.4m\nRed ash 180 cm\n",
        "Length, mm\n2400\n2400\n1800\n",
        "Length\nmm\n2400\n2400\n1800\nTotal 6600\n",
        "Länge (m);Stück\n2,4;2\n1,8;1\n",
        "Board,Length,Qty\n,cm,\nOak,240,2\nAsh,180,1\nTotal,660,3\n",
        "length,unit\n2.4,m\n240,cm\n1800,mm\n",
        "Size,Length (mm),Qty\n2x4,2400,2\n2x6,1800,1\n",
    ],
)
def test_every_form_gives_the_same_boards(text):
    assert [row["length"] for row in cut(text, "--unit", "mm").csv()] == ["2400", "2400", "1800"]


def test_inch_marks_need_no_quoting():
    rows = cut("name,length\nA,8' 3\"\nB,5½”\n", "--unit", "in").csv()
    assert [row["length"] for row in rows] == ["99", "5.5"]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("2.4m\n180cm\n900\n", "row 3, column 1 is 900, a bare number"),
        ("2,4\n1,8\n", "--decimal comma"),
        ("Feet,Inches\n8,96\n6,72\n", "several columns could hold the lengths"),
        ("length,qty\n8,2.5\n", "row 2, column 2 (qty) is '2.5'"),
    ],
)
def test_nothing_is_guessed(text, fault):
    run = cut(text)
    assert run.status == 2
    assert fault in run.err


def test_a_plan_reads_back_as_its_boards():
    plan = cut("Board,Length (in),Qty\n=Oak,96 1/3,2\n007,11-5/8,1\n").out
    assert cut(plan).out == plan
