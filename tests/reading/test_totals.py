"""Totals and turnout are found by arithmetic and a second sign, in words that no list knows."""

import contextlib
import random
import re

import pytest

from evencut import InputError, read_lengths, read_valuations, read_votes
from evencut.messages import Doubt

PARTIES = {"Kuusi": 52_117, "Mänty": 31_402, "Koivu": 17_359}
ROWS = "".join(f"{name},{votes}\n" for name, votes in PARTIES.items())
VALID, SPOILT, CAST, ROLL = "Aa,100878\n", "Bb,1311\n", "Cc,102189\n", "Dd,140555\n"


def read(rows, **options):
    return read_votes(("name,votes\n" + rows).encode(), **options)


def warnings(result):
    return "\n".join(note for note in result.notes if isinstance(note, Doubt))


@pytest.mark.parametrize(
    "rows",
    [
        ROWS + VALID + SPOILT + CAST + ROLL,
        ROWS + SPOILT + VALID + CAST,
        ROLL + CAST + SPOILT + VALID + ROWS,
        ROLL + CAST + VALID + SPOILT + ROWS,
        ROLL + "Ee,38366\n" + CAST + "Ff,1000\nGg,311\n" + VALID + ROWS,
        ROLL + ROWS + VALID + SPOILT + CAST,
        ROWS + "Total,100878\n" + SPOILT + ROLL,
        ROWS + "Total,100878\n" + SPOILT,
        ROWS + "Invalid votes,1311\nTotal,102189\n",
        ROWS + "Majority,20715\nTurnout,100878\n",
        "Electorate,140555\nTurnout,72.7%\n" + ROWS + "Rejected ballots,1311\n",
        "Inscrits,140555\nAbstentions,38366\n" + ROWS + "Blancs et nuls,1311\n",
        ROWS.replace("Mänty", "Blank votes,20000\nMänty") + "Turnout,\n",
    ],
)
def test_turnout_wins_no_seats(rows):
    votes = read(rows)
    assert votes.to_dict() == PARTIES
    assert "left out" in votes.notes[-1]
    assert len(read(rows.replace("%", "").replace(",\n", ",1\n"), keep_totals=True)) > 3


@pytest.mark.parametrize("indent", [".", "..", "  ", "\xa0\xa0", "- ", "\t", "└ "])
@pytest.mark.parametrize(
    "rows",
    [
        "Maa,1000\nYlä,600\nAla,400\n>A,350\n>B,250\n>C,400\n",
        "Maa,1000\n>Ylä,600\n>>A,350\n>>B,250\n>Ala,400\n>>C,400\n",
        ">A,350\n>B,250\nYlä,600\n>C,400\nAla,400\n",
        "Ylä,600\n>A,350\n>B,250\nC,400\n",
    ],
)
def test_an_outline_shows_every_level(rows, indent):
    votes = read(rows.replace(">", indent))
    assert votes.to_dict() == {"A": 350, "B": 250, "C": 400}
    assert "Ylä'" in votes.notes[-1]


def test_a_row_that_is_left_out_by_name_still_shows_the_total():
    assert read("Maa,1000\n.A,350\n.B,250\n.C,400\n", where="name!=B").to_dict() == {
        "A": 350,
        "C": 400,
    }
    rows = ROWS + VALID + SPOILT + CAST + ROLL
    assert list(read(rows, where="name!=Koivu")) == ["Kuusi", "Mänty"]


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ("Maa,100878\n" + ROWS, ["Maa"]),
        (ROWS + "Maa,100879\n", ["Maa"]),
        (ROWS + "Maa,100878\n", ["Maa"]),
        ("Ylä,83519\nA,52117\nB,31402\nAla,20360\nC,17359\nD,3001\n", ["Ylä", "Ala"]),
        ("A,52117003\nPari,69476011\nB,31402777\nD,900001\nC,17359008\n", ["Pari"]),
        ("A,120\nB,340\nYlä,460\nC,90\nD,60\nAla,150\n", ["Ylä", "Ala"]),
        ("Ylä,835190\nAla,203601\nA,521171\nB,314019\nC,173590\nD,30011\n", ["Ylä", "Ala"]),
    ],
)
def test_a_sum_of_large_figures_is_left_out_with_a_warning_whose_advice_works(rows, named):
    names = [row.split(",")[0] for row in rows.splitlines()]
    votes = read(rows)
    assert list(votes) == [name for name in names if name not in named]
    (numbers,) = re.findall(r"keep_rows='([-\d,]+)'", warnings(votes))
    assert list(read(rows, keep_rows=numbers)) == names


def with_levels(r, layout, width):
    """Towns, and the rows of a table that also has their regions and perhaps the nation."""

    def added(rows):
        return list(map(sum, zip(*rows, strict=True)))

    most = 10**7 if width == 1 else 10**4
    towns = [[r.randint(most // 9, most) for _ in range(width)] for _ in range(r.randint(7, 12))]
    regions = [added(towns[:2]), added(towns[2:5]), added(towns[5:])]
    nation, mixed = added(towns), r.sample(towns, len(towns))
    halves, other_halves = ([added(some[::2]), added(some[1::2])] for some in (towns, mixed))
    everything = [nation, *regions, *towns]
    return towns, {
        "regions first": regions + mixed,
        "regions last": mixed + regions,
        "nation and regions first": [nation, *regions, *mixed],
        "four levels": [nation, added(towns[:5]), regions[2], *regions, *mixed],
        "four levels without a nation": [*halves, *other_halves, *regions, *mixed],
        "nation last": [*regions, *mixed, nation],
        "by size": sorted(everything, reverse=True),
        "in any order": r.sample(everything, len(everything)),
        "one scattered sum": r.sample([*towns, regions[0]], len(towns) + 1),
    }[layout]


@pytest.mark.parametrize("width", [1, 3])
@pytest.mark.parametrize(
    "layout",
    [
        *("regions first", "regions last", "nation and regions first", "nation last"),
        *("by size", "in any order", "one scattered sum"),
        *("four levels", "four levels without a nation"),
    ],
)
def test_sums_are_found_wherever_they_stand(layout, width):
    r, answered = random.Random(layout), 0
    for _ in range(20):
        towns, rows = with_levels(r, layout, width)
        lines = [f"p{n}," + ",".join(map(str, row)) for n, row in enumerate(rows)]
        text = "\n".join(["name," + ",".join("ABC"[:width]), *lines]).encode()
        with contextlib.suppress(InputError):  # a question is no wrong answer
            votes = read_votes(text, value="2-4", sum=True) if width > 1 else read_votes(text)
            right = map(sum, zip(*towns, strict=True)) if width > 1 else map(sum, towns)
            assert sorted(votes.values()) == sorted(right), text
            answered += 1
    assert answered >= 15


def test_a_region_may_have_one_town_and_stand_anywhere():
    rows = ["Ylä,7234,4001", "A,4111,2002", "Ala,2951,1449", "B,3123,1999", "C,2951,1449"]
    text = "\n".join(["x,Red,Blue", *(rows[n] for n in (2, 1, 0, 4, 3))]).encode()
    assert read_votes(text, value="2-3", sum=True).to_dict() == {"Red": 10185, "Blue": 5450}


def test_scattered_sums_that_leave_rows_over_get_a_warning():
    towns = [[4111, 2002, 887], [3123, 1999, 878], [2951, 1449, 1000], [1777, 3030, 412]]
    regions = [[a + b for a, b in zip(*towns[n::2], strict=True)] for n in (0, 1)]
    rows = [towns[0], regions[1], towns[1], [9001, 70, 5], towns[2], regions[0], towns[3]]
    text = "x,A,B,C\n" + "".join(f"p{n},{a},{b},{c}\n" for n, (a, b, c) in enumerate(rows))
    assert "('p3') may be a sum too" in warnings(read_votes(text.encode(), value="2-4", sum=True))


def test_levels_may_be_rounded_one_by_one():
    rows = "Ylä,835191\nAla,203601\nA,521171\nC,173590\nB,314019\nD,30011\n"
    assert list(read(rows)) == ["A", "C", "B", "D"]


def test_sums_that_share_a_part_are_no_subtotals():
    assert len(read("A,2900\nB,2100\nC,1400\nD,800\nE,600\n")) == 5


def test_a_row_that_may_be_a_total_with_a_missing_part_gets_a_warning():
    assert "'Kaikki') may include" in warnings(
        read(ROWS + "Iso,\nKaikki,140885\n", where="votes!=")
    )
    text = b"Town,A,B,Total\nN,5210,3170,8380\nS,4111,,7990\nE,3001,2950,5951\n"
    lacking = warnings(read_votes(text, value="2-3", sum=True))
    assert "row 3 lacks votes that column 4 (Total) includes" in lacking
    levels = b"Town,A,B\nMaa,12322,9999\nN,5210,3170\nS,4111,\nE,3001,2950\n"
    assert "('Maa') adds up other rows" in warnings(read_votes(levels, value="2-3", sum=True))
    assert not warnings(read_votes(text.replace(b"7990", b"4111"), value="2-3", sum=True))


def test_a_row_outside_the_total_is_a_question():
    rows = "Maa,100878\n" + ROWS + "Kaupunki,9120\n"
    with pytest.raises(InputError, match=r"row 6 .* is no part of the sum 'Maa'"):
        read(rows)
    assert read(rows, where="name!=Kaupunki").to_dict() == PARTIES
    assert read(rows, keep_rows=6).to_dict() == PARTIES | {"Kaupunki": 9120}
    assert "'Kaupunki'" in warnings(read(rows, where="name!=Maa"))


@pytest.mark.parametrize(
    ("rows", "where"),
    [
        ("A,5210\nB,\nC,1930\nTotal,10310\n", "votes!="),
        ("A,5210\nB,317\nC,1930\nTotal,10310\n", "name!=C"),
    ],
)
def test_a_filter_does_not_excuse_a_total_that_it_cannot_explain(rows, where):
    with pytest.raises(InputError, match="looks like a total, but it is 10310"):
        read(rows, where=where)
    assert list(read("A,5210\nB,3170\nC,1930\nTotal,10310\n", where="name!=B")) == ["A", "C"]
    assert list(read("A,5210\nB,\nC,1930\nTotal,7140\n", where="votes!=")) == ["A", "C"]
    assert "10310" in warnings(read("A,5210\nB,\nC,1930\nTotal,10310\n", where="name!=B"))


def test_a_total_must_add_up_within_the_year_that_is_picked():
    text = b"year,name,votes\n2020,A,90\n2020,B,70\n2024,A,50\n2024,B,30\n2024,Total,95\n"
    with pytest.raises(InputError, match="it is 95 and the others add up to 80"):
        read_votes(text, where="year=2024")


HOURS = "name,hours\nA,41\nB,55\nC,29\nD,38\n"


@pytest.mark.parametrize(
    "tail",
    [
        "Average,40.75\n",
        "Mittelwert,40.8\n",
        "Median,39.5\nTotal,163\n",
        "\nSuurin,55\n",
        "Suurin,55\nPienin,29\n",
        "Kaikki,163\nKeski,41\nLuku,4\n",
        "Average per team,40.75\n",
        "Durchschnittswert,40.75\n",
        "平均値,40.75\n",
        "Max,55\nMin,29\nRange,26\n",
        "Mean,40.75\nStd dev,10.78\n",
    ],
)
@pytest.mark.parametrize("add", [False, True])
def test_summaries_are_left_out(tail, add):
    assert list(read_votes((HOURS + tail).encode(), sum=add)) == ["A", "B", "C", "D"]


@pytest.mark.parametrize("tail", ["Average,44\n", "Keski,40.75\n"])
def test_a_summary_that_is_not_proven_is_kept_with_a_warning(tail):
    votes = read_votes((HOURS + tail).encode())
    assert len(votes) == 5
    assert "row 6" in warnings(votes)


def test_a_summary_takes_no_board_along():
    text = b"Board,Length,Qty\nOak,2400,2\nAsh,1800,1\nElm,3300,1\nAverage,2500,\n"
    assert list(read_lengths(text)) == [2400, 2400, 1800, 3300]
    text = b"Board,Length\nOak,2400\nAsh,1800\nElm,3300\nYew,3300\nLongest board,3300\n"
    assert read_lengths(text).names == ("Oak", "Ash", "Elm", "Yew")


@pytest.mark.parametrize(
    "text",
    [
        "Board,Length\nOak,2400\nAsh,1800\nElm,3300\nYew,3300\n",
        "Board,Length\nOak,2400\nAsh,1800\nElm,3000\nYew,2400\n",
        "Board,Length\nOak,2400\nAsh,1800\nElm,3000\nYew,3000\nFir,1800\n",
        "Board,Length\nOak,96\nAsh,72.5\nElm,120\nYew,120\nFir,72.5\n",
        "Board,Length\nOak,1800\nOak,2400\nOak,3000\nAsh,1800\nAsh,2400\nAsh,3000\n",
        "Board,Length\nOak,2400\n\nAsh,1800\nAsh,1500\n\nElm,2400\n",
        "Board,Length\nOak,2400\nAsh,1800\nLongest,2000\n",
        "Board,Length\nAnn,2400\nBo,3000\nCy,1200\nMax,3000\nDi,1200\n",
        "Rod,Length\nØ 8,2400\nØ 12,3300\nØ 16,1800\nØ 20,3300\n",
    ],
)
def test_boards_that_look_like_summaries_count(text):
    assert len(read_lengths(text.encode())) == text.count(",") - 1


@pytest.mark.parametrize("last", [(0, 0), (1, 1), (3, 0)])
def test_small_parties_that_end_a_list_are_no_summaries(last):
    seats = [164, 152, 120, 3, 1, 0, 0, *last]
    assert read("".join(f"p{n},{count}\n" for n, count in enumerate(seats))).values() == seats


def test_max_is_somebody():
    for weights in ((1, 1, 1), (2, 1, 2)):
        assert len(read_votes(b"Ann,%d\nBo,%d\nMax,%d" % weights)) == 3


def test_totals_in_many_districts_get_one_note():
    rows = (f"D{n},A,{n + 5}\nD{n},B,3\nD{n},Total,{n + 8}\nD{n},Subtotal,\n" for n in range(300))
    assert len(read_votes(("district,party,votes\n" + "".join(rows)).encode()).notes) == 2


@pytest.mark.parametrize(("mark", "separator"), [(",", ";"), (".", ";"), (".", ",")])
def test_a_total_settles_the_decimal_mark(mark, separator):
    text = "Party;Votes\nA;12_480\nB;9_935\nD;820\nKaikki;23_235\n".replace("_", mark)
    assert read_votes(text.replace(";", separator).encode()).values() == [12480, 9935, 820]


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ("A,44\nB,32\nC,24\nJumla,100\n", ["Jumla"]),
        ("Puoli,500000\nB,300001\nC,199999\n", ["Puoli"]),
        (ROWS + "  of which by post,4100\n", ["of which by post"]),
        ("Maa,1000\nYlä,600\nAla,400\nA,350\nB,251\nC,399\n", ["Maa", "Ylä", "Ala"]),
        ("Ylä,700\n.A,350\n.B,250\nC,400\n", ["Ylä"]),
    ],
)
def test_a_small_or_round_sum_is_kept_with_a_warning_whose_advice_works(rows, named):
    votes = read(rows)
    assert len(votes) == rows.count("\n")
    assert all(f"where='name!={name}'" in warnings(votes) for name in named)
    assert len(read(rows, where=[f"name!={name}" for name in named])) == len(votes) - len(named)


@pytest.mark.parametrize(
    "text",
    [
        "name,votes\nYlä,83519\nA,52117\nB,31402\nAla,20360\nC,17359\nD,3001\nTotal,103879\n",
        "name,votes\nA,52117\nB,31402\nC,17359\nD,3001\n\nMaa,103879\n",
        "name,votes,%\nMaa,103879,100\nA,52117,50\nB,31402,30\nC,17359,17\nD,3001,3\n",
        "name,votes\nNORTHERN,83519\nA,52117\nB,31402\nSOUTHERN,20360\nC,17359\nD,3001\n",
        "code,name,votes\n,Ylä,83519\nx1,A,52117\nx2,B,31402\n,Ala,20360\nx3,C,17359\nx4,D,3001\n",
    ],
)
def test_other_second_signs(text):
    assert list(read_votes(text.encode())) == ["A", "B", "C", "D"]


@pytest.mark.parametrize(
    "rows",
    [
        "A,500\nB,300\nC,200\n",
        "A,5000\nB,3000\nC,2000\n",
        "A,800\nB,500\nC,300\nD,300\nE,200\n",
        "A,13\nB,8\nC,5\nD,3\nE,2\n",
        "Ann,4\n Bob,4\nCy,2\nDi,1\n",
        "Java,30\n.NET,30\nGo,12\n",
        "RN,123\nEPR,93\nNon-inscrits,9\n",
        "Free Voters,900\nTotal Recall Party,500\nEscaños en Blanco,400\n",
    ],
)
def test_small_sums_and_awkward_names_are_entries(rows):
    votes = read(rows)
    assert (len(votes), votes.notes) == (rows.count("\n"), ())


def test_a_town_may_be_called_like_blank_ballots():
    assert "Leer" in read("Aurich,190\nEmden,49\nLeer,170\n")


def test_turnout_does_not_make_a_total_of_a_small_sum():
    assert list(read("Registered voters,2003\nA,500\nB,300\nC,200\n")) == ["A", "B", "C"]


def test_random_lists_lose_no_row_and_are_seldom_doubted():
    r, doubted = random.Random(1), 0
    for _ in range(1500):
        most = 10 ** r.randint(1, 7)
        numbers = [r.randint(1, most) * r.choice([1, 1, 100]) for _ in range(r.randint(2, 25))]
        numbers.sort(reverse=r.random() < 0.7)
        votes = read("".join(f"p{n},{count}\n" for n, count in enumerate(numbers)))
        assert votes.values() == numbers
        doubted += bool(votes.notes)
    assert doubted < 15


def test_a_total_of_some_rows_still_asks():
    with pytest.raises(InputError, match="total of only some"):
        read("A,500\nB,300\nTotal,800\nC,450\n")


def test_a_wide_table_proves_its_totals_by_every_column():
    text = (
        "Paikka,Dd,Cc,Bb,Aa,Kuusi,Mänty,Koivu\n"
        "P1,9001,7040,40,7000,4111,2002,887\nP2,8002,6031,31,6000,3123,1999,878\n"
        "Ylä,17003,13071,71,13000,7234,4001,1765\nP3,999,503,3,500,251,149,100\n"
    )
    votes = read_votes(text.encode(), value="2-8", sum=True)
    assert votes.to_dict() == {"Kuusi": 7485, "Mänty": 4150, "Koivu": 1865}


def test_cake_and_lengths_have_totals_too():
    cake = read_valuations(b"Name,Ma,Ti,Kaikki\nAnn,5211,3140,8351\nBo,1735,9001,10736\n")
    assert cake.stretches == ("Ma", "Ti")
    boards = read_lengths(b"Board,Length\nOak,2400\nAsh,1800\nElm,1500\nKaikki,5700\n")
    assert "'Kaikki'" in warnings(boards)
    assert not read_lengths(b"Board,Length\nOak,2400\nAsh,1800\nElm,600\n").notes


def test_known_districts_do_not_make_a_total_of_a_party():
    text = b"Piiri,A,B,C\nNorth,500,300,200\nSouth,700,400,300\nMaa,1200,700,500"
    votes = read_votes(text, districts=["North", "South"])
    assert (votes.districts, votes.names) == (("North", "South"), ("A", "B", "C"))


def test_nothing_but_totals_and_numbers_of_any_size():
    with pytest.raises(InputError, match="no rows but totals"):
        read_votes(b"N|C\nN|C", sum=True)
    huge = read_votes(b"x,A,B,C,D\nN,1e400,1,2,3\nS,1e400,4,5,6", sum=True, value="2-5")
    assert huge["A"] == 2 * 10**400
