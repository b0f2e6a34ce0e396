import re

import pytest
from cli_support import evencut

DISTRICTS = "district,seats\nN,3\nS,4\n"
RESULT = {("N", "A"): 2, ("N", "B"): 1, ("S", "A"): 1, ("S", "B"): 3}


@pytest.fixture
def apportion(tmp_path):
    def run(votes, *flags, districts=DISTRICTS, form="csv"):
        (tmp_path / "d.csv").write_text(districts, encoding="utf-8")
        flags = ("--districts", tmp_path / "d.csv", "--format", form, *flags)
        return evencut("apportion", *flags, stdin=votes)

    return run


def cells(run):
    return {(row["district"].upper(), row["name"]): int(row["seats"]) for row in run.csv()}


@pytest.mark.parametrize(
    "votes",
    [
        "district,name,votes\nN,A,50\nN,B,30\nS,A,20\nS,B,70\n",
        "district,name,votes\nn,A,50\nn,B,30\ns,A,20\ns,B,70\n",
        "N,A,50\nN,B,30\nS,A,20\nS,B,70\n",
        "A,N,50\nB,N,30\nA,S,20\nB,S,70\n",
        "Fylke;Kode;Stemmer\nN;A;50\nN;B;30\nS;A;20\nS;B;70\n",
        "district,name,votes\nN,A,50\nN,B,30\nN,Total,80\nS,A,20\nS,B,70\nS,Total,90\n",
        "district,A,B\nN,50,30\nS,20,70\n",
        "district,A,B,C\nN,50,30,\nS,20,70,-\n",
        "district,A,B,Total\nN,50,30,80\nS,20,70,90\nTotal,70,100,170\n",
        "district,A,B,Total votes\nN,50,30,80\nS,20,70,90\n",
        "district,winner,A,B,Remarks\nN,A,50,30,counted 2 times\nS,B,20,70,\n",
        "Where,Votes,\ndistrict,A,B\nN,50,30\nS,20,70\n",
        "party,N,S\nA,50,20\nB,30,70\n",
        ",S,N,Total\nA,20,50,70\nB,70,30,100\nTotal,90,80,170\n",
        '{"N": {"A": 50, "B": 30}, "S": {"B": 70, "A": 20}}',
        '{"A": {"N": 50, "S": 20}, "B": {"N": 30, "S": 70}}',
    ],
)
def test_every_layout_of_votes(votes, apportion):
    assert cells(apportion(votes)) == RESULT


def test_numbered_districts_are_found_by_the_districts_file(apportion):
    run = apportion(
        "Stations,Nr,A,B\n8,01,50,30\n9,02,20,70\n", "--value=3-4", districts="Nr,seats\n1,3\n2,4\n"
    )
    assert list(cells(run).values()) == [2, 1, 1, 3]


def test_parties_keep_the_order_of_the_columns(apportion):
    run = apportion(
        "district,A,B,C\nN,,30,\nS,20,70,\n", "--threshold=5%", "--exempt=C", form="json"
    )
    assert [party["name"] for party in run.json()["parties"]] == ["A", "B", "C"]


@pytest.mark.parametrize(
    ("votes", "message"),
    [
        ("district,A,B,blank\nN,5,3,4\nS,2,2,5\n", "--value 2-3"),
        ("Wahlkreis,Wahlberechtigte,A,B\nN,50,3,4\nS,20,2,5\n", "--value 3-4"),
        ("district,A,A %,B,B %\nN,5,50,5,50\nS,2,20,8,80\n", "--value 2,4"),
        ("district,winner,votes,rest\nN,A,5,3\nS,B,1,1\n", "name their column with --name"),
        ("district,A,B\nN,5,x\nS,2,7\n", r"row 2, column 3 \(B\) is 'x'"),
        ("district,A,B\nS,,\nN,5,3\nE,1,1\n", "no votes in the district 'S'"),
        ("party,N,S,E\nA,5,2,1\nB,3,7,1\n", "'E' only in the votes"),
        ("party,N,S\nA,5,\nB,3,\n", "no votes in the district 'S'"),
        ("district,A,A\nN,5,3\nS,2,7\n", "repeats the heading 'A'"),
    ],
)
def test_votes_that_are_refused(votes, message, apportion):
    run = apportion(votes)
    assert (run.status, run.out) == (2, "")
    assert re.search(message, run.err), run.err


@pytest.mark.parametrize(
    ("votes", "flags", "message"),
    [
        ("district,name,votes\nN,Greens,5\nS,greens,2\n", [], "'Greens' and 'greens' are counted"),
        ("district,name,votes\nN,A,5\nS,A,2\nS,Invalid,1\n", [], "--where 'name!=Invalid'"),
        ("party,N,S\nA,5,2\nBlank votes,1,1\n", [], "--where 'party!=Blank votes'"),
        ("district,A,A %\nN,5,100\nS,2,100\n", ["--value=2-3"], "'A %' is counted as a party"),
    ],
)
def test_doubtful_parties_are_pointed_out(votes, flags, message, apportion):
    run = apportion(votes, *flags)
    assert run.status == 0
    assert message in run.err


@pytest.mark.parametrize(
    ("districts", "status", "message"),
    [
        ("district,population\nN,300\nS,400\n", 0, "('population') is taken for the seats"),
        ("Provincia;Escaños;En blanco\nN;3;40\nS;4;10\n", 0, "--districts-blank 3 counts it"),
        ("district,seats,threshold\nN,3,5%\nS,4,1%\n", 0, "('threshold') is not used"),
        ("district,seats,blank\nN,3,2%\nS,4,1%\n", 2, "not their share"),
        ("district,seats\nN,3\nS,4\nN,1\n", 2, "--where apply to the votes only"),
        ("district,seats\nN,3.5\nS,4\n", 2, "row 2, column 2 (seats)"),
    ],
)
def test_doubts_about_the_districts_file(districts, status, message, apportion):
    run = apportion("district,A,B\nN,5,3\nS,2,7\n", districts=districts)
    assert run.status == status
    assert message in run.err


@pytest.mark.parametrize("encoding", ["utf-8", "cp1250"])
def test_the_districts_file_may_be_utf8_when_the_votes_are_not(encoding, tmp_path):
    (tmp_path / "d.csv").write_text("district,seats\nŁódź,3\n", encoding=encoding)
    flags = "--districts", tmp_path / "d.csv", "--encoding=cp1250", "--format=csv"
    run = evencut("apportion", *flags, stdin="district,A,B\nŁódź,5,3\n".encode("cp1250"))
    assert cells(run) == {("ŁÓDŹ", "A"): 2, ("ŁÓDŹ", "B"): 1}


def test_the_table_explains_who_is_left_out(apportion):
    votes, districts = "district,A,B\nN,90,10\nS,90,10\n", "district,seats,blank\nN,9,1\nS,9,1\n"
    table = apportion(votes, "--threshold=10%", districts=districts, form="table").out
    assert re.search(r"B +20 +10.00% +0 +below the threshold", table)
    assert "The thresholds count blank ballots too (2)" in table
    assert "blank" not in apportion(votes, districts=districts, form="table").out


def test_the_table_shows_the_voters_behind_weighted_totals(apportion):
    flags = "--biproportional", "--weight-by-seats"
    table = apportion("district,A,B\nN,60,30\nS,20,80\n", *flags, form="table").out
    assert re.search(r"\nvoters +25 +30\n", table)
