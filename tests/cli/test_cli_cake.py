"""``evencut cake``, and its picture."""

import xml.etree.ElementTree as ET
from fractions import Fraction as F
from pathlib import Path

import pytest
from cake_support import Oracle, worth
from cli_support import evencut

from evencut import cake

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "holiday-house.csv"
HOUSEHOLDS = {
    name: list(map(int, values))
    for name, *values in (line.split(",") for line in EXAMPLE.read_text().splitlines()[1:])
}


def table_of(n):
    return "who,Mon,Tue,Wed\n" + "".join(f"P{i},1,{i % 4},{i % 3}\n" for i in range(n))


def test_the_table_uses_the_files_own_labels():
    run = evencut("cake", "-", stdin="who,Mon,Tue\nA,1,0\nB,3,2\n")
    assert (run.status, run.err) == (0, "")
    lines = [" ".join(line.split()) for line in run.out.splitlines()]
    assert lines[4:7] == [
        "A start of Mon 50% into Mon 50%",
        "B 50% into Mon end of Tue 70%",
        "(left over) nothing",
    ]
    assert "B 30% 70% 0%" in lines


@pytest.mark.parametrize("flags", [[], ["--disconnected"]])
def test_csv_covers_the_cake_with_exact_values(flags):
    rows = evencut("cake", EXAMPLE, "--format", "csv", *flags).csv()
    assert ["0"] + [row["end"] for row in rows] == [row["start"] for row in rows] + ["8"]
    assert {row["name"] for row in rows} - {""} == set(HOUSEHOLDS)
    assert (rows[0]["from"], rows[-1]["to"]) == ("start of Week 27", "end of Week 34")
    for row in rows:
        for name, values in HOUSEHOLDS.items():
            value = worth(values, F(row["start"]), F(row["end"]))
            assert F(row[f"worth to {name}"]) == value / sum(values)


def test_json_is_the_division():
    document, division = (
        evencut("cake", EXAMPLE, "--format", "json").json(),
        cake.divide(HOUSEHOLDS),
    )
    assert (document["protocol"], document["guarantee"]) == ("four_connected", "1/7")
    assert (document["names"], document["queries"]) == (list(HOUSEHOLDS), division.queries)
    shares = [[tuple(map(F, span)) for span in share] for share in document["shares"]]
    assert shares == division.shares
    assert [list(map(F, row)) for row in document["values"]] == division.values
    assert [tuple(map(F, span)) for span in document["waste"]] == division.waste
    assert [row["name"] for row in document["rows"]].count(None) == len(division.waste) == 2


def test_repeated_headings_are_told_apart():
    rows = evencut("cake", "--format", "csv", stdin="who,Sat,Sun,Sat\nA,1,0,1\nB,1,2,1\n").csv()
    assert [row["to"] for row in rows] == ["end of Sat (1)", "end of Sat (2)"]


def test_epsilon_sets_the_guarantee():
    run = evencut("cake", "--disconnected", "--epsilon=0.25", "--format=json", stdin=table_of(5))
    assert F(run.json()["guarantee"]) == F(3, 20)


def test_much_waste_is_explained():
    assert "left over, by design" in evencut("cake", stdin=table_of(8)).err


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("who,a,b\nA,1,2\nB,0,0\n", [], ["'B' values nothing"]),
        ("who,a,b\nA,1,2\nB,3,-1\n", [], ["row 3", "negative"]),
        ("who,a,b\nA,1,2\nB,3\n", [], ["row 3"]),
        ("who,a,b\nA,1,2\nB,3,1,4\n", [], ["row"]),
        ("who,a,b\nA,1,2\nA,3,1\n", [], ["'A'"]),
        ("", ["A=1,2"], ["no file"]),
        (table_of(21), [], ["limit of 20"]),
        (table_of(5), ["--epsilon", "0.1"], ["add --disconnected"]),
        (table_of(5), ["--disconnected", "--epsilon", "2"], ["between 0 and 1"]),
        (table_of(5), ["--disconnected", "--epsilon", "1e-999"], ["larger epsilon"]),
    ],
)
def test_bad_input(text, flags, words):
    run = evencut("cake", *flags, stdin=text)
    assert (run.status, run.out) == (2, "")
    assert all(word in run.err for word in ["error:", *words]), run.err


def test_the_input_is_never_overwritten(tmp_path):
    path = tmp_path / "days.csv"
    path.write_text(table_of(2))
    assert evencut("cake", path, "-o", path).status == 2
    assert path.read_text() == table_of(2)


def test_the_picture_keeps_names_as_text(tmp_path):
    text = "who,$a$,<b>\n$\\oops$,1,0\n<i>&,3,2\n"
    assert evencut("cake", "--plot", tmp_path / "a.svg", stdin=text).status == 0
    texts = set(ET.parse(tmp_path / "a.svg").getroot().itertext())
    assert {"$a$", "<b>", "$\\oops$", "<i>&", "gets 50%", "gets 70%"} <= texts


@pytest.mark.parametrize("form", [list, Oracle])
def test_the_strip_under_the_valuations_shows_every_share(form):
    division = cake.divide([form(row) for row in HOUSEHOLDS.values()], connected=False)
    (axes,) = division.plot().axes
    *valuations, _, a, b, c, d = axes.collections
    assert all(shape.get_paths()[0].vertices[:, 1].min() >= 0 for shape in valuations)
    for bars, share in zip((a, b, c, d), division.shares, strict=True):
        boxes = [path.get_extents() for path in bars.get_paths()]
        assert all(box.y1 < 0 for box in boxes)
        drawn = [x for box in boxes for x in (box.x0, box.x1)]
        assert drawn == pytest.approx([float(x) for span in share for x in span])


def test_numbers_beyond_floats_are_drawn(tmp_path):
    division = cake.divide([["1e900", 1], [1, "1e-900"]], widths=["1e500", "2e500"])
    assert division.plot(tmp_path / "a.png").axes[0].get_xlim() == (0, 1)
