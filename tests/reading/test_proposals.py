"""What an error proposes is proven by the file, and so gives the right answer."""

import random
import shlex
from pathlib import Path
from statistics import mean, median

import pytest
from cli_support import evencut, followed, proposed

from evencut import read_votes

WIDE = "Station,Red,Blue\nNorth,500,300\nSouth,100,900\n"
SUMS = {"Red": "600", "Blue": "1200"}
TURNOUT = (
    "Koodi,Station,Dd,Cc,Bb,Aa,Red,Blue\n"
    "7,North,1001,811,11,800,500,300\n3,South,1507,1013,13,1000,101,899\n"
)
SEATS = "--seats 5"
DISTRICTS = "--districts d.csv"


@pytest.fixture
def apportion(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("d.csv").write_text("Nr,district,seats\n1,N,5\n")

    def run(text, flags=SEATS):
        Path("in.csv").write_text(text, encoding="utf-8")
        return evencut("apportion", "in.csv", *shlex.split(flags), "--format", "csv")

    return run


def votes_of(run):
    return {row["name"]: row["votes"] for row in run.csv()}


@pytest.mark.parametrize(
    ("text", "flags", "votes"),
    [
        ("Station,Party,Votes\n1,Red,500\n1,Blue,300\n2,Red,100\n2,Blue,900\n", SEATS, SUMS),
        (WIDE, f"{SEATS} --value 2-3", SUMS),
        (TURNOUT, SEATS, {"Red": "601", "Blue": "1199"}),
        ("Party,2024,2019\nRed,600,1\nBlue,1200,9\n", SEATS, SUMS),
        ("Party,2019,2024\nRed,1,600\nBlue,9,1200\n", f"{SEATS} --value 2-3", SUMS),
        (
            "Year,Town,Party,Votes\n2020,N,Red,9\n2024,N,Red,600\n2024,S,Blue,7\n2024,N,Blue,1193\n",
            SEATS,
            SUMS,
        ),
        ("Area,Red,,Blue,\n,Votes,Seats,Votes,Seats\nN,500,1,300,2\nS,100,0,900,4\n", SEATS, SUMS),
        ("district,Electorate,Valid,Red,Blue\nN,2500,1800,600,1200\n", DISTRICTS, SUMS),
        ("district,Red,Blue\n1,600,1200\n", DISTRICTS, SUMS),
    ],
)
def test_a_proposed_command_is_right(text, flags, votes, apportion):
    (command,) = proposed(apportion(text, flags))
    assert command.count("--value") <= 1
    assert votes_of(evencut(*command)) == votes


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (WIDE, SEATS),  # the columns might be men and women
        (WIDE, f"{SEATS} --value=Rde"),
        ("Town,Electorate,Men,Women\nN,800,500,300\nS,1000,100,900\n", SEATS),
        ("Name,Postal votes,Station votes\nRed,500,300\nBlue,100,900\n", SEATS),
        ("Party,Votes\nRed,500\nBlue,\nGreen,7\n", SEATS),
        ("Kierros,Party,Votes\nI,Red,500\nI,Blue,300\nII,Red,100\nII,Blue,900\n", SEATS),
        ("Kierros,Town,Party,Votes\nI,N,Red,5\nI,S,Red,3\nII,N,Red,1\nII,S,Red,9\n", SEATS),
        ("Vaalit,Red,Blue\nEU 2019,500,300\nEU 2024,100,900\n", f"{SEATS} --value 2-3"),
        ("district,Red,Blue,Vote Green,Gold,Grey\nN,6,12,4,3,1\n", DISTRICTS),
        ("Red;1.250\nBlue;3.100\n", SEATS),
        ("Party,Votes\nRed,500\nBlue,1200\nRed,100\nBlue,900\n", SEATS),  # perhaps two elections
        ("district,Red,Blue\nN,500,300\nN,100,900\n", DISTRICTS),
        ("Town,A,B,Valid,Postal,Station\nN,501,300,801,90,711\nS,100,907,1007,7,1000\n", SEATS),
        ("Date,Name,Votes\n2016-01-01,A,5\n2018-11-22,B,7\n2017-03-03,C,2\n2018-11-22,A,1", SEATS),
    ],
)
def test_a_real_choice_is_left_to_the_user(text, flags, apportion):
    run = apportion(text, flags)
    assert run.status == 2
    assert not [line for line in run.err.splitlines() if line.startswith(("  evencut", "  --"))]


def test_no_command_is_proposed_that_leads_to_another_error(apportion):
    run = apportion("party,2019,2024\nA,2,12O0\nB,3,4\nC,7,1\n")
    assert proposed(run) == []
    assert "  --value 2024\nThen this is left to settle: in.csv, row 2" in run.err


def test_a_first_party_is_not_taken_for_codes(apportion):
    run = apportion("District,Code Pink,Red,Blue\nN,600,1200,450\n", DISTRICTS)
    assert "--value 2-4 takes them together" in run.err
    text = b"District,Code INSEE,Red,Blue\nN,1101,5,3\nS,1107,7,9\nE,1230,4,4\n"
    assert read_votes(text).names == ("Red", "Blue")


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("Town,Electorate,Voters,Red,Blue\nN,990,811,500,300\nS,1507,1013,100,900\n", ""),
        ("Parti,Oy sayısı,Count\nRed,4821,21\nBlue,3147,29\n", ""),
        ("Aa,Party,Votes\n26/05/19,Red,5\n09/06/24,Red,7\n09/06/24,Blue,3\n", "--sum"),
        ("Party,2019,2024\nRed,520,310\nBlue,480,900\n", "--sum --name 1 --value 2-3"),
        (
            "Aa,Bb,Cc,Dd\nN,1,Red,50\nN,2,Blue,30\nS,1,Red,9\nS,2,Blue,7\n",
            "--sum --name 3 --value 2",
        ),
    ],
)
def test_a_reading_that_may_not_be_meant_gets_a_warning(text, flags, apportion):
    run = apportion(text, f"{SEATS} {flags}")
    assert (run.status, run.err.count("warning:")) == (0, 1)


@pytest.mark.parametrize(
    ("text", "votes"),
    [
        ("Town,Men,Women\nN,50,30\nS,10,91\n", {"N": "80", "S": "101"}),
        ("Aa,Bb,Cc,Dd\nN,50,30,7\nS,10,91,1\n", {"N": "87", "S": "102"}),
        ("Town,A,B,C\nN,50,30,7\nS,10,91,1\n", {"A": "60", "B": "121", "C": "8"}),
    ],
)
def test_names_that_stand_once_beside_several_columns(text, votes, apportion):
    run = apportion(text, f"{SEATS} --sum --name 1 --value 2-")
    assert votes_of(run) == votes
    assert "are the entries" in run.err.partition("warning:")[2]


@pytest.mark.parametrize(
    ("text", "flags", "votes"),
    [
        ("Town,Red,Blue\nN,500,300,,,\nS,100,900\n", "--sum --value 2-3", SUMS),
        ("Town,Party,Votes\nN,Red,500\nN,Blue,300\n", "--where Party=Blue", {"Blue": "300"}),
        ("Party,Votes,Area\nUnit,n,km²\nRed,600,1\nBlue,1200,5\n", "", SUMS),
    ],
)
def test_ordinary_spellings(text, flags, votes, apportion):
    assert votes_of(apportion(text, f"{SEATS} {flags}")) == votes


def test_amounts_may_have_years_and_signs_for_headings():
    for header in ("Erä,2023,2024", "Erä,2023,2024\n,€,€"):
        text = f"{header}\nA,462887,462526\nB,498152,497448\n"
        rows = evencut("round", "-", "--value", "2-3", "--format", "csv", stdin=text).csv()
        assert [row["2024"] for row in rows] == ["462526", "497448"]


@pytest.mark.parametrize("party", ["Code Pink", "A$AP", "$AVE", "No Labels"])
def test_a_party_is_not_dropped_for_its_name(party, apportion):
    run = apportion(f"District,Red,Blue,{party},Green,Gold\nN,600,1200,450,300,70\n", DISTRICTS)
    assert list(votes_of(run)) == ["Red", "Blue", party, "Green", "Gold"]


def test_votes_that_look_like_years_are_no_years_amid_the_parties():
    text = b"District,Red,Blue,Green\nN,600,1987,45\nS,70,2011,300\nE,5,1999,7\n"
    assert read_votes(text).names == ("Red", "Blue", "Green")


def test_columns_that_leave_out_some_of_the_valid_votes_get_a_warning(apportion):
    text = "Ward,Valid,Red,Blue,Green\nN,900,500,300,100\nS,1007,100,900,7\n"
    assert "leaves out column 3 (Red)" in apportion(text, f"{SEATS} --sum --value 4-5").err


@pytest.mark.parametrize(
    "rows",
    [
        "N,1,Red,500\nN,2,Blue,300\nS,1,Red,100\nS,2,Blue,900\n",
        "N,1,Red,500\nN,2,Blue,300\nS,2,Blue,900\nS,1,Red,100\n",
    ],
)
def test_list_numbers_are_no_votes(rows, apportion):
    assert votes_of(apportion("Aa,Bb,Cc,Dd\n" + rows, f"{SEATS} --name Cc --sum")) == SUMS


def word(r):
    return "".join(r.choice("kmptvz") + r.choice("aeiouy") for _ in range(4)).title()


def dressed_list(r, votes):
    """The parties in rows, with what exports put round them, in words that no list knows."""
    rows, counts = [[name, n] for name, n in votes.items()], list(votes.values())
    kind = r.randrange(6)
    if kind == 1:
        rows.insert(r.choice([0, len(rows)]), [word(r), sum(counts)])
    elif kind == 2:
        rows = [[word(r), sum(counts)], *rows, [word(r), max(counts) // 3]]
    elif kind == 3:
        cut, place = r.randint(2, len(rows) - 2), r.choice([0, 99])
        groups = rows[:cut], rows[cut:]
        for group in groups:
            group.insert(place, [word(r), sum(n for _, n in group)])
        rows = [*groups[0], *groups[1]]
    elif kind == 4:
        summaries = r.sample([min, max, sum, median, lambda c: round(mean(c))], r.randint(2, 4))
        rows += [[word(r), int(summary(counts))] for summary in summaries]
    elif kind == 5:  # two blocs, which stand apart from their parties
        rows = [[word(r), sum(counts[::2])], [word(r), sum(counts[1::2])], *rows]
    header = [r.choice(["Party", word(r)]), r.choice(["Votes", word(r)])]
    if r.random() < 0.4:  # another count, in front of the votes or behind them
        at = r.randint(1, 2)
        header.insert(at, word(r))
        rows = [[*row[:at], r.randint(1, 2 * row[1]), *row[at:]] for row in rows]
    if r.random() < 0.4:  # an earlier election
        header.insert(0, r.choice(["Year", word(r)]))
        earlier = [[2019, row[0], *(n // 2 for n in row[1:])] for row in rows]
        rows = [[2023, *row] for row in rows]
        rows = r.choice([earlier + rows, rows + earlier])
    return [header, *rows]


def dressed_places(r, votes):
    """The parties in columns and the towns in rows, with regions, a nation and the turnout."""
    shares = [[r.randint(n // 40, n // 8) for n in votes.values()] for _ in range(r.randint(5, 7))]
    towns = [
        *shares,
        [n - sum(c) for n, c in zip(votes.values(), zip(*shares, strict=True), strict=True)],
    ]
    regions = [list(map(sum, zip(*some, strict=True))) for some in (towns[:3], towns[3:])]
    if r.random() < 0.5:
        r.shuffle(towns)
    rows = r.choice([[], [list(votes.values())]]) + r.choice([[], regions, regions[:1]]) + towns
    header, lines = [r.choice(["Town", word(r)]), *votes], [[word(r), *row] for row in rows]
    if r.random() < 0.7:
        header[1:1] = r.choice(
            [["Electorate", "Voters", "Invalid", "Valid"], [word(r) for _ in "1234"]]
        )
        for line in lines:
            valid = sum(line[1:])
            line[1:1] = 2 * valid, valid + valid // 90, valid // 90, valid
    return [header, *lines]


@pytest.mark.parametrize("dress", [dressed_list, dressed_places])
def test_following_every_proposal_gives_the_clean_answer_or_a_refusal(dress):
    r, answered = random.Random(24), 0
    for _ in range(250):
        votes = {word(r): r.randint(10**5, 10**7) for _ in range(r.randint(4, 7))}
        text = "".join(",".join(map(str, row)) + "\n" for row in dress(r, votes))
        flags = r.choice([[], ["--sum"]]) if dress is dressed_places else []
        run = followed("apportion", "-", "--seats", 50, "--format", "csv", *flags, stdin=text)
        assert run.status in (0, 2), text
        if run.status == 0:
            assert votes_of(run) == {name: str(n) for name, n in votes.items()}, text + run.err
            answered += 1
    assert answered > 80
