import csv
import json
import re
from pathlib import Path

import numpy as np
import pytest
from cli_support import evencut

from evencut.text import unguard

EXAMPLES = Path(__file__).parents[2] / "examples"
ELECTION = [EXAMPLES / "district-votes.csv", "--districts", EXAMPLES / "districts.csv"]
CASES = [
    *("ch-aargau-2020", "ch-zug-2018", "de-bundestag-2025", "de-states-2021"),
    *("dk-folketing-2019", "es-congress-2023", "es-provinces-2023", "nl-tweede-kamer-2023"),
    *("no-storting-2021", "us-house-2010", "us-house-2020"),
]


def apportion(*args, stdin=""):
    return evencut("apportion", *args, stdin=stdin)


def seats(*args, stdin=""):
    return [int(row["seats"]) for row in apportion(*args, "--format", "csv", stdin=stdin).csv()]


def read(path, **options):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, **options))


def cells(rows):
    return [(row.get("district"), unguard(row["name"]), int(row["seats"])) for row in rows]


def flags_of(folder):
    case = json.loads((folder / "case.json").read_text(encoding="utf-8"))
    flags = [folder / "votes.csv", "--method", case["method"], "--seats", case["seats"]]
    if (folder / "districts.csv").exists():
        flags += ["--districts", folder / "districts.csv"]
    threshold = case["threshold"]
    if isinstance(threshold, dict):
        either = threshold["any_of"]
        flags += ["--threshold", either["overall"]]
        flags += ["--district-threshold", either["in_one_district"]]
    elif threshold:
        local = case.get("threshold_scope") == "district"
        flags += ["--district-threshold" if local else "--threshold", threshold]
    flags += [f"--exempt={name}" for name in case["exempt"]]
    for key in ("first_divisor", "base_seats"):
        flags += ["--" + key.replace("_", "-"), case[key]] if case.get(key) else []
    flags += ["--biproportional"] * case["biproportional"]
    return flags + ["--weight-by-seats"] * case.get("weight_by_district_seats", False)


def test_no_published_case_is_left_out(shared_data):
    assert sorted(folder.name for folder in (shared_data / "elections").iterdir()) == CASES


@pytest.mark.parametrize("case", CASES)
def test_published_seats(case, shared_data):
    folder = shared_data / "elections" / case
    run = apportion(*flags_of(folder), "--format", "csv")
    assert cells(run.csv()) == cells(read(folder / "expected.csv"))
    assert run.err == ""
    assert apportion(*flags_of(folder)).status == 0


def test_zug_can_be_checked_from_its_json(shared_data):
    flags = flags_of(shared_data / "elections" / "ch-zug-2018")
    document = apportion(*flags, "--strongest-list", "--format", "json").json()
    by_party = {row["name"]: row["divisor"] for row in document["parties"]}
    by_district = {row["district"]: row["divisor"] for row in document["districts"]}
    assert (by_party["AuBü"], document["tie"], document["guaranteed"]) == (None, None, [])
    assert [row["seats"] for row in document["rows"]] == seats(*flags)
    for row in document["rows"]:
        divisor = by_district[row["district"]] * (by_party[row["name"]] or 1e9)
        assert round(row["votes"] / divisor) == row["seats"]


def test_published_margins_and_divisor_range(shared_data):
    census = flags_of(shared_data / "elections" / "us-house-2020")
    rows = {row["name"]: row for row in apportion(*census, "--margins", "--format=csv").csv()}
    assert (rows["New York"]["gain"], rows["Minnesota"]["lose"]) == ("89", "26")
    assert "Last seat: Minnesota\nNext in line: New York" in apportion(*census).out
    states = apportion(*flags_of(shared_data / "elections" / "de-states-2021"))
    assert "~121164.342 to ~121489.048" in states.out


def test_the_norwegian_export_unedited(shared_data):
    folder = shared_data / "elections" / "no-storting-2021"
    run = apportion(
        shared_data / "raw" / "no-storting-2021" / "2021-09-17_partydist.csv",
        *("--value", "Antall stemmer totalt"),
        *("--where", "Partikode!=BLANKE", "--districts", folder / "districts.csv"),
        *("--method", "modified-sainte-lague", "--format", "csv"),
    )
    assert cells(run.csv()) == cells(read(folder / "expected.csv"))


def test_the_polish_export_unedited(shared_data):
    folder = shared_data / "raw" / "pl-sejm-2023-districts"
    rows = read(folder / "2023_by_district.csv", delimiter=";")
    lists = list(rows[0])[26:]
    document = apportion(
        *(folder / "2023_by_district.csv", "--value", "27-38"),
        *("--districts", folder / "okregi_sejm_2023.csv"),
        *("--districts-name", "Numer okręgu", "--districts-seats", "Liczba mandatów"),
        *("--method", "dhondt", "--threshold", "5%", "--exempt", lists[-1], "--format", "json"),
        *(f"--threshold={name}=8%" for name in lists if name.startswith("KOALICYJNY")),
    ).json()
    assert [party["seats"] for party in document["parties"]] == [0, 65, 26, 194, 18, 157] + [0] * 6
    assert [party["name"] for party in document["parties"]] == lists
    stood = [(row["Nr okręgu"], n, int(row[n])) for row in rows for n in lists if row[n]]
    assert [(row["district"], row["name"], row["votes"]) for row in document["rows"]] == stood


def test_csv_and_json_of_one_district():
    command = ["A=5300", "B=3100", "C=1600", "D=0", "--seats", 7, "--method", "D'Hondt"]
    assert apportion(*command, "--format=csv").out == (
        "name,votes,seats\nA,5300,4\nB,3100,2\nC,1600,1\nD,0,0\n"
    )
    document = apportion(*command, "--margins", "--format=json").json()
    assert document["rows"][3] == {"name": "D", "votes": 0, "seats": 0, "gain": 1326, "lose": None}
    assert (document["method"], document["tie"]) == ("dhondt", None)
    assert document["divisor_range"] == [1060, 1325]
    assert document["last_seat"] == document["next_seat"] == ["A"]
    assert re.search(r"D +0 +0.00% +0 +1326 +-", apportion(*command, "--margins").out)


def test_ties_are_told():
    run = apportion("A=4", "B=4", "C=4", "--seats", 2, "--format", "json")
    assert run.json()["tie"] == {"entries": [0, 1, 2], "names": ["A", "B", "C"], "seats": 2}
    assert run.err.startswith("warning: A, B and C tie for 2 seats; decided by input order")
    assert apportion("A=4", "B=4", "--seats", 2).err == ""
    assert seats(1, 3, "--seats", 3, "--method=dhondt", "--ties=largest") == [0, 3]
    refused = apportion(4, 4, "--seats", 1, "--ties", "error")
    assert (refused.status, refused.out) == (1, "")


def test_the_printed_seed_repeats_the_lot():
    command = [*[1] * 40, "--seats", 20, "--ties", "random"]
    drawn = apportion(*command)
    again = apportion(*command, "--seed", re.search(r"--seed (\d+)", drawn.err)[1])
    assert again.out == drawn.out
    assert "drew" not in again.err


def test_fewer_seats_than_entries():
    run = apportion(1, 3, 2, "--seats", 2, "--method", "adams", "--format", "csv")
    assert [row["seats"] for row in run.csv()] == ["0", "1", "1"]
    assert "fewer seats than entries" in run.err


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ([], [16, 3, 1]),
        (["--seats", 0], [0, 0, 0]),
        (["--min-seats", 3], [14, 3, 3]),
        (["--min-seats", 2, "--min-seats", "B=6"], [12, 6, 2]),
        (["--max-seats", "A=10"], [10, 7, 3]),
        (["--max-seats", "cap"], [12, 6, 2]),
        (["--base-seats", 4], [11, 5, 4]),
        (["--threshold", "6%"], [16, 3, 1]),
        (["--threshold", "6,1%"], [17, 3, 0]),
        (["--threshold", "20%", "--exempt", "C"], [19, 0, 1]),
        (["--threshold", "5%", "--threshold", "B=16%"], [19, 0, 1]),
        (["--first-divisor", 2.9], [17, 3, 0]),
    ],
)
def test_rules_from_flags(flags, expected):
    votes = "name,votes,cap\nA,79,12\nB,15,\nC,6,9\n"
    assert seats("--seats", 20, *flags, stdin=votes) == expected


def test_columns_named_like_flags_need_no_flag():
    votes = "name,votes,Min seats,max_seats,threshold\nA,79,,15,\nB,15,,,16%\nC,5,,,\nD,1,2,,\n"
    assert seats("--seats", 20, stdin=votes) == [15, 0, 3, 2]
    assert seats("--seats", 20, "--threshold", "B=0", "--threshold=6%", stdin=votes) == [
        15,
        3,
        0,
        2,
    ]
    assert "took --min-seats from column 3" in apportion("--seats", 20, stdin=votes).err
    run = apportion("--seats", 5, "--min-seats", 2, stdin="name,votes,min_seats\nA,1,1\n")
    assert (run.status, "applies to nobody" in run.err) == (2, True)


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ([1, 2], "--seats 120"),
        ([1, 2, "--seats", "1.5"], "--seats is '1.5'"),
        ([1, 2, "--seats=3", "--method", "dhont"], "did you mean 'dhondt'"),
        ([1, 2, "--seats=3", "--threshold", 5], "'5%' or 0.05"),
        ([1, 2, "--seats=3", "--threshold=1%", "--threshold=2%"], "given twice"),
        (["Red=1", "--seats=3", "--threshold=Rad=1%"], "did you mean 'Red'"),
        (["Red=1", "--seats=3", "--threshold=1%", "--exempt=Rad"], "did you mean 'Red'"),
        (["Red=1", "--seats=3", "--exempt=Red"], "--exempt needs a threshold"),
        ([1, 2, "--seats=3", "--min-seats=-1"], "--min-seats is '-1'"),
        ([1, 2, "--seats=3", "--seed=1"], "add --ties random"),
        ([1, 2, "--seats=3", "--ties=lot"], "--ties is 'lot'"),
        ([1, 2, "--seats=3", "--biproportional"], "add --districts"),
        ([1, 2, "--seats=3", "--district-threshold=3%"], "add --districts"),
        ([1, 2, "--seats=3", "--districts-seats=2"], "add --districts"),
        ([1, 2, "--seats=3", "--weight-by-seats"], "needs --biproportional"),
        ([1, 2, *ELECTION[1:]], "give them in a file"),
        ([*ELECTION, "--seats=3"], "the districts have 16"),
        ([*ELECTION, "--min-seats=0"], "one list only"),
        ([*ELECTION, "--strongest-list"], "needs --biproportional"),
        ([*ELECTION, "--biproportional", "--margins"], "not available"),
        ([*ELECTION, "--biproportional", "--method=hare"], "no divisors"),
        ([*ELECTION, "--biproportional", "--party-seats=Centre=16", "--threshold=0"], "leave one"),
        ([*ELECTION, "--where", "district!=Hills"], "'Hills' only in "),
        ([*ELECTION, "-o", ELECTION[2]], "would overwrite the input"),
    ],
)
def test_refusals(args, message):
    run = apportion(*args)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_no_solution_has_status_1():
    assert apportion(41, 0, 0, "--seats", 5, "--max-seats", 3).status == 1
    run = apportion(
        *ELECTION, "--biproportional", "--party-seats=Islanders=3", "--party-seats=Centre=13"
    )
    assert run.status == 1
    assert "party Islanders must get 3 seats, but can win them only in district Islands" in run.err


def test_party_totals_from_a_file(tmp_path):
    (tmp_path / "totals.csv").write_text("party,seats\nGreens,6\nCentre,10\n")
    flags = ["--biproportional", "--party-seats", tmp_path / "totals.csv", "--format=json"]
    parties = apportion(*ELECTION, *flags).json()["parties"]
    assert [party["seats"] for party in parties] == [0, 6, 10, 0, 0]


def test_wide_and_long_agree():
    wide = [EXAMPLES / "district-votes-wide.csv", "--value", "3-7", *ELECTION[1:]]
    for flags in (["--margins"], ["--biproportional"]):
        assert apportion(*wide, *flags, "--format=csv").csv() == (
            apportion(*ELECTION, *flags, "--format=csv").csv()
        )


@pytest.mark.parametrize(
    ("blank", "flags", "expected"),
    [
        (0, ["--district-threshold=3%"], [36, 1, 1]),
        (1, ["--district-threshold=3%"], [37, 1, 0]),
        (0, ["--threshold=3%"], [37, 1, 0]),
        (0, ["--threshold=3%", "--district-threshold=3%"], [36, 1, 1]),
        (0, ["--threshold=1.5%", "--district-threshold=4%"], [36, 1, 1]),
        (1, ["--threshold=1.5%", "--district-threshold=4%"], [37, 1, 0]),
        (0, ["--threshold=1%", "--threshold=B=8%"], [37, 1, 0]),
        (0, ["--threshold=A=1%", "--district-threshold=4%"], [37, 1, 0]),
        (0, ["--threshold=own"], [37, 1, 0]),
        (9, ["--threshold=5%", "--district-threshold=5%", "--exempt=B"], [36, 1, 1]),
    ],
)
def test_thresholds_and_blank_ballots_that_decide_a_seat(blank, flags, expected, tmp_path):
    votes = "district,name,votes,own\nCity,A,970,\nCoast,A,1000,\nCity,B,30,2%\n"
    (tmp_path / "d.csv").write_text(f"district,seats,blank\nCoast,1,\nCity,37,{blank}\n")
    districts = ["--districts", tmp_path / "d.csv", "--method", "dhondt"]
    assert seats(*districts, *flags, stdin=votes) == expected


def test_ties_in_an_election_are_told(tmp_path):
    (tmp_path / "d.csv").write_text("district,seats\nN,1\nS,1\n")
    command = ["--districts", tmp_path / "d.csv", "--format", "json"]
    votes = "district,A,B\nN,5,5\nS,7,7\n"
    run = apportion(*command, stdin=votes)
    assert [tie["kind"] for tie in run.json()["tie"]] == ["district"] * 2
    assert "warning: in district S, A and B tie for 1 seat" in run.err
    run = apportion(*command, "--biproportional", stdin=votes)
    assert run.json()["tie"][0]["entries"][1] == {"district": "N", "name": "B"}
    assert "warning: A in N, B in N, A in S and B in S tie for 2 seats" in run.err
    assert apportion(*command, "--biproportional", "--ties=error", stdin=votes).status == 1


def test_many_entries_and_many_seats(tmp_path):
    np.save(tmp_path / "votes.npy", np.arange(1, 50_001))
    command = [tmp_path / "votes.npy", "--seats", 50_000 * 50_001 * 400]
    table = apportion(*command).out
    assert len(table.splitlines()) < 40
    assert re.search(r"\n50000 +50000 +0.00% +40000000\n", table)
    assert seats(*command) == list(range(800, 800 * 50_001, 800))


WITH_OTHERS = ["A=64", "B=22", "C=8", "Others=6"]


def test_blank_votes_by_number_and_by_name():
    assert seats(64, 22, 8, "--seats", 7, "--method", "hare", "--blank", 6) == [5, 2, 0]
    flags = [*WITH_OTHERS, "--seats", 12, "--threshold", "8%", "--blank", "Others"]
    assert seats(*flags) == [8, 3, 1, 0]
    assert seats(*flags, "--blank", 120) == [9, 3, 0, 0]
    for command in ("apportion", "compare"):
        document = evencut(command, *flags, "--blank", 120, "--format", "json").json()
        assert document["blank"] == {"votes": 126, "names": ["Others"]}
        assert re.search(r"^Others .*blank", evencut(command, *flags).out, re.M)
        assert evencut(command, 5, 3, "--seats", 2, "--format", "json").json()["blank"] is None


def test_a_blank_number_never_picks_an_entry_without_a_name():
    run = apportion(50, 30, 20, "--seats", 10, "--blank", 3, "--format", "csv")
    assert [row["seats"] for row in run.csv()] == ["5", "3", "2"]
    assert "--blank '3' is read as a number of votes" in run.err


def test_bounds_for_all_pass_a_blank_entry_by():
    flags = [*WITH_OTHERS, "--seats", 7, "--blank", "Others", "--min-seats", 1]
    assert seats(*flags) == [4, 2, 1, 0]
    assert seats(*flags, "--min-seats", "C=2") == [4, 1, 2, 0]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--blank", -5], "--blank is '-5': it is negative"),
        (["--blank", "6%"], "--blank is '6%': the votes are no percentages"),
        (["--blank", "others"], "did you mean 'Others'?"),
        (["--blank", "C", "--max-seats", "C=1"], "leave it out of --max-seats or of --blank"),
        (["--blank", "C", "--threshold", "5%", "--exempt", "C"], "--exempt applies to the entry"),
    ],
)
def test_blank_refusals(flags, message):
    run = apportion(*WITH_OTHERS, "--seats", 7, *flags)
    assert run.status == 2
    assert message in run.err


def test_districts_have_their_own_blank_ballots():
    run = apportion(*ELECTION, "--blank", 6)
    assert run.status == 2
    assert "name that with --districts-blank" in run.err
