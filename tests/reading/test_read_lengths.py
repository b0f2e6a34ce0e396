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


def test_a_json_plan_reads_back_with_its_unit():
    plan = evencut("cut", "2.4m", "180cm", "-k", 1, "--format", "json").out
    assert [row["length"] for row in cut(plan, "--unit", "mm").csv()] == ["2400", "1800"]


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        ("Size,Feet,Qty\n2x4,8,2\n2x6,10,1\n", [96, 96, 120]),
        ("Koko,Pituus (ft)\n2x4,8\n2x6,10\n", [96, 120]),
        ("2x4x8\n2 x 6 x 10'\n2x4x92-5/8\n", [96, 120, 92.625]),
        ("Item,Qty,Price\nStud 2 in. x 4 in. x 8 ft.,2,4.25\n2x6x10 SPF,1,9.80\n", [96, 96, 120]),
        ("2x4 96\n2x4 120\n2x6 12ft\n2x4-8\n", [96, 120, 144, 96]),
        ("Size Length Qty\n2x4 96 2\n2x4 120 1\n", [96, 96, 120]),
        ("45x95x2540mm\n1270 x 95 x 45 mm\n47x100x2.54\n", [100, 50, 100]),
        ("Feet,Inches\n8,3\n6,\n0,11-5/8\n", [99, 72, 11.625]),
        ("Board,Length,\n,ft,in\nOak,8,6\nAsh,6,3\n", [102, 75]),
        ("Number,Board,Length\n4711,Oak,96\n3802,Ash,72\n", [96, 72]),
        ("Length,Number\n96,1\n72,2\n", [96, 72, 72]),
        ("Board,Length\nOak,~ 96 in\nAsh,**6 ft**\nElm,72 in[a]\n", [96, 72, 72]),
        ("Oak,8',6\"\nAsh,6',3\"\n", [102, 75]),
        ("Oak,96,x2\nAsh,72,x1\n", [96, 96, 72]),
        ("Size (in),Qty,Unit\n1x2x18,2,ea\n", [18, 18]),
        ("Item,Left\n2x4x8,29\n2x6x10,40\n", [29, 40]),
        ("Nama,Ukuran (in),Qty,Berat\nOak,96,1,7\n", [96]),
        ("Board,Length,Qty\nOak,96,1\nAsh,72,2\nJumla,240,3\n", [96, 72, 72]),
        ("(2) 5/4x6x8\n(1) 2x6x10\n", [96, 96, 120]),
        ("Board,Length,Qty\nA,6,1\nB,12,1\nC,18,2\n", [6, 12, 18, 18]),
        ("Stock,Cut,Qty\n2x4x8,29,2\n2x4x8,40,1\n", [29, 29, 40]),
        ("2 x 4 200\n", [4200, 4200]),
        ("2x4\n2x6\n", [4, 4, 6, 6]),
        ("2 x 1 200\n", [1200, 1200]),
    ],
)
def test_lumber(text, inches):
    assert [float(row["length"]) for row in cut(text, "--unit", "in").csv()] == inches


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("Size,Qty\n2x4,3\n2x6,2\n", "column 1 (Size) holds cross-sections"),
        ("Item,Qty,Feet\n2x4x8,3,24\n2x6x10,2,20\n", "1  Item, such as"),
        ("Board,SKU\nOak,100234\nAsh,100871\n", "column 2 (SKU) holds codes"),
        ("Nimi;Mitta;Luku\nA;2400;3\nB;1800;2\n", "--value 2 --quantity 3"),
        ("2x4x8\n2x4x8x3\n", "a size such as 2x4x8"),
        ("Item,Qty\nOak,3\nAsh,2\n", "column 2 (Qty) holds quantities"),
        ("Tuote,Summa\nOak,$4.25\nAsh,$9.80\n", "column 2 (Summa) holds prices"),
        ("Part,Breite,Höhe\nRail,1400,100\nStile,600,80\n", "several columns"),
    ],
)
def test_what_is_no_length(text, fault):
    run = cut(text)
    assert run.status == 2
    assert fault in run.err


def test_a_count_that_may_be_a_length_gets_a_warning():
    assert "warning: read '2400x3' as 2400 sticks" in evencut("cut", "2400x3", "-k", 6).err
    assert evencut("cut", "30x2400", "3x2", "2x4", "3x8", "-k", 6).err == ""
