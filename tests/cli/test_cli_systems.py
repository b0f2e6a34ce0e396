"""``evencut apportion --system``, the flags of the rules, and ``evencut systems``."""

import csv
from pathlib import Path

import pytest
from cli_support import evencut

from evencut import systems

EXAMPLES = Path(__file__).parents[2] / "examples"
BY_DISTRICT = [EXAMPLES / "district-votes.csv", "--districts", EXAMPLES / "districts.csv"]
PUBLISHED = {
    "ch-nationalrat-zurich-2023": "switzerland --seats 36",
    "de-bundestag-2025-states": "germany",
    "il-knesset-2022": "israel",
    "no-storting-2013-levelling": "norway",
    "no-storting-2021-levelling": "norway",
    "nz-house-2008": "new-zealand",
    "se-riksdag-2022": "sweden",
    "se-valkoping-example": "sweden --seats 75 --threshold 3%",
    "uk-scottish-parliament-2011": "scotland",
}
# The same laws, put together from the flags of their rules.
BY_FLAGS = {
    "ch-nationalrat-zurich-2023": "--seats 36 --method dhondt --alliances 3 --suballiances 4",
    "de-bundestag-2025-states": "--seats 630 --threshold 5% --exempt SSW --parties-first",
    "no-storting-2021-levelling": (
        "--first-divisor 1.4 --threshold 4% --levelling each-district --open-districts"
    ),
    "nz-house-2008": "--seats 120 --threshold 5% --won won --overhang --exempt-if-won 1",
    "se-valkoping-example": (
        "--first-divisor 1.2 --threshold 3% --return-excess "
        "--levelling anywhere --levelling-seats 8"
    ),
    "uk-scottish-parliament-2011": "--method dhondt --won won",
}


def rows(*args, **more):
    return evencut("apportion", *args, "--format", "csv", **more).csv()


def seats(*args, **more):
    return [int(row["seats"]) for row in rows(*args, **more)]


@pytest.mark.parametrize(
    ("case", "flags"), [*((c, f"--system {s}") for c, s in PUBLISHED.items()), *BY_FLAGS.items()]
)
def test_published_seats_and_their_results_read_back_in(case, flags, shared_data, tmp_path):
    folder, flags = shared_data / "systems" / case, flags.split()
    if (folder / "districts.csv").exists():
        flags += ["--districts", folder / "districts.csv"]
    with (folder / "expected.csv").open(encoding="utf-8") as file:
        expected = list(csv.DictReader(file))
    found = rows(folder / "votes.csv", *flags)
    assert [{key: row[key] for key in expected[0]} for row in found] == expected
    assert list(found[0]).index("seats") == list(found[0]).index("votes") + 1
    for name in ("seats.csv", "seats.json") if "--system" in flags else ():
        run = evencut("apportion", folder / "votes.csv", *flags, "-o", tmp_path / name)
        assert "warning" not in run.err
        assert rows(tmp_path / name, *flags) == found


def test_new_zealand_2023_as_the_electoral_commission_declared_it():
    found = rows(EXAMPLES / "new-zealand-2023.csv", "--system", "new-zealand")
    assert sum(int(row["votes"]) for row in found) == 2_851_211
    assert [int(row["seats"]) for row in found] == [48, 34, 15, 11, 8, 6] + [0] * 11


def test_without_a_system_the_columns_are_ignored():
    file = "name,votes,alliance,won\nA,50,,0\nB,28,x,0\nC,22,x,5"
    assert rows("--seats", 4, "--method", "dhondt", stdin=file) == [
        {"name": name, "votes": votes, "seats": n}
        for name, votes, n in (("A", "50", "2"), ("B", "28", "1"), ("C", "22", "1"))
    ]


@pytest.mark.parametrize("heading", ["%", "share", "poll", "2026"])
def test_seats_won_are_never_taken_for_the_votes(heading):
    file = f"party,{heading},won\nA,52.0%,35\nB,44.0%,30\nC,4.0%,7"
    assert seats("--system", "new-zealand", stdin=file) == [62, 53, 7]


def test_a_column_is_found_below_a_wider_heading_and_missed_aloud():
    file = "Party,Result,Result\nname,votes,won\nA,5200,35\nB,4400,30\nC,400,7"
    assert seats("--system", "new-zealand", stdin=file) == [62, 53, 7]
    run = evencut("apportion", "--system", "israel", stdin="name,votes,pact\nA,5,x\nB,4,x")
    assert "note: israel reads a column alliance, and there is none" in run.err


def test_a_dash_is_no_alliance_and_a_zero_is_doubted():
    file = "name,votes,alliance\nA,50,x\nB,28,-\nC,22,-\nD,9,x"
    flags = ["--system", "switzerland", "--seats", 9]
    assert [row["alliance"] for row in rows(*flags, stdin=file)] == ["x", "", "", "x"]
    assert (
        "warning: the lists marked 0"
        in evencut("apportion", *flags, stdin=file.replace("-", "0")).err
    )


def test_alliances_by_name_and_what_they_gain():
    args = [
        "A=50",
        "B=30",
        "C=20",
        "+E=9",
        "--seats",
        7,
        "--method",
        "dhondt",
        "--alliances",
        "B++E",
    ]
    assert evencut("apportion", *args, "--format", "json").json()["alliances"] == [
        {"name": "B + +E", "lists": ["B", "+E"], "votes": 39, "seats": 3, "gain": 1}
    ]
    assert [row["alliance_gain"] for row in rows(*args)] == ["-1", "1", "0", "0"]


def test_names_of_alliances_stay_text():
    file = "name,votes,alliance\nA,50,=1+1\x1b[31m\nB,28,=1+1\x1b[31m\nC,22,"
    assert rows("--system", "israel", stdin=file)[0]["alliance"].startswith("'=")
    assert "\x1b" not in evencut("apportion", "--system", "israel", stdin=file).out


def test_every_tie_is_warned_of_with_the_rule_that_decided_it():
    run = evencut("apportion", "A=2", "B=2", "C=4", "--seats", 1, "--alliances", "A+B")
    assert "warning: the alliance A + B and C tie for 1 seat" in run.err
    assert "warning: within an alliance, A and B tie for 1 seat" in run.err
    file = "district,name,votes\nHarbour,A,5\nHarbour,B,5\nHills,A,7\nIslands,B,3\nHills,B,2"
    districts = ["--districts", EXAMPLES / "districts.csv", "--system", "norway"]
    run = evencut("apportion", *districts, "--levelling-seats", 0, stdin=file)
    assert "in district Harbour, A and B tie for 1 seat; decided by the most votes" in run.err


def test_a_rule_can_be_switched_off():
    flags = [EXAMPLES / "new-zealand-2023.csv", "--system", "new-zealand"]
    assert sum(seats(*flags, "--without", "overhang")) == 120
    assert seats(*flags, "--without", "threshold")[6] == 3
    assert seats(*BY_DISTRICT, "--system", "norway", "--without", "levelling") == seats(
        *BY_DISTRICT, "--method", "modified-sainte-lague"
    )


def test_the_districts_file_may_give_the_levelling_seats(tmp_path):
    (tmp_path / "d.csv").write_text("district,levelling,seats\nIslands,0,2\nHarbour,3,9\nHills,1,5")
    found = rows(*BY_DISTRICT[:2], tmp_path / "d.csv", "--system", "norway")
    levelling = [row["district"] for row in found for _ in range(int(row["levelling"]))]
    assert levelling == ["Harbour"] * 3 + ["Hills"]


def test_a_maximum_holds_in_each_district():
    assert max(seats(*BY_DISTRICT, "--max-seats", 3)) == 3


def test_the_json_and_the_picture_of_an_election(tmp_path):
    flags = ["--system", "sweden", "--seats", 20, "--format", "json", "--plot", tmp_path / "s.svg"]
    found = evencut("apportion", *BY_DISTRICT, *flags).json()
    assert (found["system"], found["seats"], found["stranded"]) == ("sweden", 20, 0)
    assert sum(party["levelling"] for party in found["parties"]) == 4
    assert "sweden" in (tmp_path / "s.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", systems())
def test_each_system_is_listed_and_can_be_saved_and_used_again(name, tmp_path):
    listed = evencut("systems").out.partition(f"{name}: ")[2].split("\n\n")[0]
    assert "Years:" in listed
    assert "Rules:" in listed
    assert "Left out:" in listed
    (tmp_path / "mine.toml").write_text(evencut("systems", name, "--toml").out, encoding="utf-8")
    for kind in ("table", "json", "csv"):
        own = evencut("systems", tmp_path / "mine.toml", "--format", kind)
        assert own == evencut("systems", name, "--format", kind)


def test_a_system_of_ones_own(tmp_path):
    (tmp_path / "council.toml").write_text('seats = 9\nmethod = "dhondt"\nthreshold = 0.1')
    run = evencut("apportion", "A=600", "B=310", "C=90", "--system", tmp_path / "council.toml")
    assert run.out.startswith("council: 9 seats by dhondt")
    assert seats(600, 310, 90, "--system", tmp_path / "council.toml") == [6, 3, 0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (b"threshold = 5%", "line 1"),
        (b"threshold = 5", "mine.toml: threshold is 5"),
        (b"treshold = '5%'", "did you mean 'threshold'"),
        (b"return_excess = true", "return_excess needs levelling"),
        (b"columns = ['wins']", "alliance, suballiance or won"),
        (b"method = 7", "method is 7"),
        (b"name = '\xff'", "UTF-8"),
    ],
)
def test_a_bad_declaration_names_its_file_and_key(text, words, tmp_path):
    (tmp_path / "mine.toml").write_bytes(text)
    run = evencut("apportion", 5, 3, "--system", tmp_path / "mine.toml")
    assert (run.status, run.out) == (2, "")
    assert words in run.err
    assert "mine.toml" in run.err


@pytest.mark.parametrize(
    ("args", "words"),
    [
        ("--system norwey", "did you mean 'norway'"),
        ("--system norway", "add --districts FILE"),
        ("--system switzerland", "does not fix the number of seats"),
        ("--system israel --alliances A+Z", "--alliances names 'Z'"),
        ("--system israel --alliances A", "without a partner"),
        ("--system israel --alliances A+B+C", "--alliance-limit"),
        ("--system israel --alliances A+B --margins", "not available with alliances"),
        ("--system israel --alliances A+B --order", "not available with alliances"),
        ("--system israel --without treshold", "give one of first-divisor, "),
        ("--system israel --without threshold --threshold 2%", "leave one out"),
        ("--system new-zealand --won Z=1", "--won names 'Z'"),
        ("--seats 5 --overhang", "add --won"),
        ("--seats 5 --levelling anywhere", "add --districts FILE"),
        ("--seats 5 --return-excess", "needs --levelling"),
        ("--seats 5 --round-voters", "needs --biproportional"),
    ],
)
def test_bad_flags_are_named(args, words):
    run = evencut("apportion", "A=50", "B=30", "C=20", *args.split())
    assert (run.status, run.out) == (2, "")
    assert words in run.err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--system norway --biproportional", "--without levelling"),
        ("--system norway --margins", "not available with levelling seats"),
        ("--system germany", "does not go with --parties-first, which germany has"),
        ("--system scotland --won Greens=1", "which districts"),
        ("--levelling anywhere", "--levelling-seats"),
        ("--levelling sometimes", "each-district or anywhere"),
        ("--majority-clause", "does not go with --majority-clause"),
    ],
)
def test_rules_that_do_not_go_together(flags, words):
    run = evencut("apportion", *BY_DISTRICT, *flags.split())
    assert (run.status, run.out) == (2, "")
    assert words in run.err
