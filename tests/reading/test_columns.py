"""Which column is taken, how headers are read, and what may stand round a number."""

from fractions import Fraction

import pytest
from cli_support import evencut
from openpyxl import Workbook

from evencut import InputError, apportion, apportion_districts, read_valuations, read_votes

VOTES = {"Red": 5200, "Blue": 3100, "Green": 1700}


def table(header, *columns, separator=","):
    rows = (separator.join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([*filter(None, [header]), *rows]).encode()


@pytest.mark.parametrize(
    ("heading", "cells", "holds"),
    [
        ("Rank", [2, 1, 3], "ranks"),
        ("Järj", [1, 2, 3], "running numbers"),
        ("Tunn", ["01", "07", "12"], "codes"),
        ("Party code", [471, 380, 912], "codes"),
        ("Alkaen", [1906, 1918, 1987], "years"),
        ("Unit price", [4.25, 9.8, 3.1], "prices"),
    ],
)
def test_a_column_is_not_taken_because_it_alone_parses(heading, cells, holds):
    with pytest.raises(InputError, match=rf"column 1 \({heading}\) holds {holds}"):
        read_votes(table(f"{heading},Puolue", cells, VOTES))
    assert list(read_votes(table(f"{heading},Puolue", cells, VOTES), value=1)) == list(VOTES)
    both = table(f"{heading},Puolue,Ääniä", cells, VOTES, VOTES.values())
    assert read_votes(both).to_dict() == VOTES
    with pytest.raises(InputError, match=r"column 3 \(Ääniä\) is '5.2 Mio'"):
        read_votes(
            table(f"{heading},Puolue,Ääniä", cells, VOTES, ["5.2 Mio", "3.1 Mio", "1.7 Mio"])
        )


@pytest.mark.parametrize(
    ("header", "cells"),
    [("", [1, 2, 3]), ("name,votes", [1906, 1918, 1987]), ("Nimi,Paino", [1900, 2000, 1850])],
)
def test_votes_may_count_up_or_look_like_years(header, cells):
    assert read_votes(table(header, VOTES, cells)).values() == cells


def test_a_note_names_the_column_taken_and_its_sum():
    (note,) = read_votes(table("Party,Votes,Postal", VOTES, VOTES.values(), [9, 4, 7])).notes
    assert "column 2 (Votes), where they add up to 10000" in note
    assert "value='Postal'" in note
    assert not read_votes(
        table("Party,Votes,%,Seats", VOTES, VOTES.values(), *[[5, 3, 2]] * 2)
    ).notes


def test_cake_leaves_out_what_is_no_stretch():
    text = table(
        "Järj,Name,Year,Ma,Ti,Price", [1, 2, 3], "ABC", [2024] * 3, *["123"] * 2, [9, 8, 9]
    )
    cake = read_valuations(text)
    assert (cake.stretches, list(cake), len(cake.notes)) == (("Ma", "Ti"), ["A", "B", "C"], 3)


@pytest.mark.parametrize(
    "form",
    [
        *(
            "{}[b]",
            "{}[4][note 2]",
            "{}*",
            "{} **",
            "{}†",
            "{} p",
            "{} ep",
            "{} (e)",
            "{}¹",
            "{} 1)",
        ),
        *("**{}**", "_{}_", "`{}`", "~ {}", "≈{}", "**{}**[a]"),
    ],
)
def test_marks_are_read_with_a_note(form):
    cells = [form.format("5,200.0"), 3100, form.format(1700)]
    votes = read_votes(table("Party;Votes", VOTES, cells, separator=";"))
    assert votes.to_dict() == VOTES
    assert "row 2, column 2 (Votes): read" in votes.notes[0]
    assert "1 more cell" in votes.notes[0]


@pytest.mark.parametrize(
    "cell", ["5 k", "5 m", "5 bn", "1.4 b", "10⁶", "~~5200~~", "5200 (52)", "5 [k]"]
)
def test_what_may_change_a_number_is_no_mark(cell):
    with pytest.raises(InputError, match="row 2, column 2"):
        read_votes(table("Party,Votes", VOTES, [cell, 3100, 1700]))


@pytest.mark.parametrize(
    "text",
    [
        "Tiedekunta,2024\nRed,5200\nBlue,3100\nGreen,1700",
        "Koulu,2023/24\nRed,5200\nBlue,3100\nGreen,1700",
        "No,Party,Votes\n1,2,3\n1,Red,5200\n2,Blue,3100\n3,Green,1700",
        "Party\tVotes\t%\nRed\t5,200\t52.0\nBlue\t3,100\t31.0\nGreen\t1,700\t17.0",
        "Party,2024*\nRed,5200\nBlue,3100\nGreen,1700",
        "Votes;Seats\nRed;5200;5\nBlue;3100;3\nGreen;1700;2",
        '"party","votes"\n"1","Red",5200\n"2","Blue",3100\n"3","Green",1700',
        "Party,Votes,Pct\nRed,5200,52,0\nBlue,3100,31,0\nGreen,1700,17,0",
        "Party\tVotes\n\tRed\t5200\n\tBlue\t3100\n\tGreen\t1700\nTotal\t10000",
        "Party\t\tVotes\n\tRed\t5200\n\tBlue\t3100\n\tGreen\t1700",
        ",Party,Votes\nRed,5200\nBlue,3100\nGreen,1700",
        "| **Party** | **Votes** |\n|---|---|\n| **Red** | **5200** |\n|Blue|3100|\n|Green|1700|",
    ],
)
def test_headers(text):
    assert read_votes(text.encode()).to_dict() == VOTES


@pytest.mark.parametrize("text", ["Red,2024\nBlue,1900\nGreen,1700", "A,2024\nB,5200\nC,1700"])
def test_an_entry_may_have_as_many_votes_as_the_year(text):
    assert read_votes(text.encode()).values()[0] == 2024


@pytest.mark.parametrize("rows", ["A,1,234\nB,5,678", "A,2,4\nB,1,8"])
def test_a_torn_number_is_no_short_header(rows):
    with pytest.raises(InputError, match="has 3 cells"):
        read_votes(f"name,votes\n{rows}".encode())


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("Town,Red,,Blue,\n,Votos,Escaños,Votos,Escaños", "votos"),
        ("Town,Red得票,Red席,Blue得票,Blue席", "得票"),
        ("Town,Red votes,Red votes %,Blue votes,Blue votes %", "votes"),
        ("Town,Votes (Red),Seats (Red),Votes (Blue),Seats (Blue)", "Votes"),
        ("Town,Red,,Blue,\n,List,,List,\n,new,old,new,old", "new list"),
    ],
)
def test_words_pick_every_column_that_has_them(header, words):
    text = f"{header}\nN,50,7,30,4\nS,20,1,70,9".encode()
    assert read_votes(text, value=words, sum=True).to_dict() == {"Red": 70, "Blue": 100}
    assert read_votes(text, value=words, district=1)["S"] == {"Red": 20, "Blue": 70}


def test_merged_cells_fill_their_range(tmp_path):
    book = Workbook()
    rows = [["Result of May"], ["district", "party", "votes"], ["N", "A", 5], [None, "B", 3]]
    for row in [*rows, ["S", "A", 4], [None, "B"]]:
        book.active.append(row)
    for cells in ("A1:C1", "A3:A4", "A5:A6", "C5:C6"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "in.xlsx")
    votes = read_votes(tmp_path / "in.xlsx")
    assert votes.to_dict() == {"N": {"A": 5, "B": 3}, "S": {"A": 4, "B": 4}}
    assert "a merged number in row 5" in votes.notes[-1]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("x", ["44%", "32%", "10%", "4.6%"]),
        ("Votes (%)", [44, 32, 10, 4.6]),
        ("share", [0.44, 0.32, 0.1, 0.046]),
    ],
)
def test_percentages_meet_a_threshold_as_written(heading, cells):
    votes = read_votes(table(f"name,{heading}", "ABCD", cells))
    assert apportion(votes, 34, "hare", threshold="5%").seats.tolist() == [17, 13, 4, 0]
    local = read_votes(table(f"district,name,{heading}", "NNNN", "ABCD", cells))
    seats = apportion_districts(local, {"N": 34}, "hare", district_threshold="5%")
    assert seats.seats.tolist() == [[17, 13, 4, 0]]


def test_percentages_that_were_rounded_up_pass_too():
    votes = read_votes(table("name,x", "ABC", ["60.1%", "35.1%", "5.0%"]))
    assert apportion(votes, 20, threshold="5%")["C"] == 1
    assert votes["A"] == Fraction("60.1")


@pytest.mark.parametrize(("flags", "seats"), [([], 1), (["--blank", "Blank votes"], 0)])
def test_blank_names_a_row_that_was_left_out(flags, seats):
    text = "name,votes\nA,64\nB,28\nC,8\nBlank votes,6\n"
    run = evencut("apportion", "--seats=12", "--threshold=8%", "--format=csv", *flags, stdin=text)
    assert {row["name"]: int(row["seats"]) for row in run.csv()}["C"] == seats
