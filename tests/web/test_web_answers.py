"""The page gives the command's answers, and words errors as fields and choices."""

import csv
import io
import json
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from cli_support import evencut
from page_support import Form, in_bash, text_of

from evencut import systems
from evencut.web import limits
from evencut.web.answer import reply_to
from evencut.web.form import FIELDS
from evencut.web.setup import EXAMPLES, page_setup

FILES = Path(__file__).parents[2] / "examples"
VOTES = "Party,Votes\nRed,5300\nBlue,3100\nGreen,1600\n"
TIED = "".join(f"P{n},100\n" for n in range(12))
NAMES = ["<img src=x onerror=alert(1)>", "=1+1", "$(touch a)`touch b`", "it's 100%s", r"a\nb\c"]
NAMES += ["-n", "\x1b[31m", "\u202eevil", "Māori !$ 党", "</text><script>x</script>"]
HOSTILE = "".join(f"{name}\t{317 + 211 * n * n}\n" for n, name in enumerate(NAMES))


FORMS = [
    *(
        Form(job, own.table, own.districts or None, **own.fields)
        for job, examples in EXAMPLES.items()
        for own in examples
    ),
    Form("cut", "8 7 6", k="8"),
    Form("cut", "3x2,4m\n180cm", length="700mm", k="4", fewest_sticks=True, kerf="2,5mm"),
    Form("cut", ("-k 'a'.csv", b"2400\n1800\n"), k="5"),
    Form("cut", ("$(touch a)\x1b.csv", b"2400\n1800\n"), k="5"),
    Form("seats", "A=5200\nB=3100\nC=1700", seats="9", method="dhondt", margins=True),
    Form("seats", VOTES, seats="9", threshold="5%\nGreen=20%", order=True),
    Form("seats", VOTES, seats="9", compare=True, method="dhondt", system="norway"),
    Form("seats", TIED, seats="6", ties="random"),
    Form("seats", HOSTILE, seats="40", threshold="9%", exempt="\n".join(NAMES[:8])),
    Form("seats", "-n,500\nb,300\nc,90", seats="4", where="1!=b", header="none"),
    Form("seats", FILES / "new-zealand-2023.csv", system="new-zealand", without="overhang"),
    Form("seats", FILES / "district-votes.csv", FILES / "districts.csv", biproportional=True),
    Form("cake", FILES / "holiday-house.csv", disconnected=True, value="2-7"),
]


@pytest.mark.parametrize("form", FORMS)
def test_the_command_that_is_shown_gives_the_same_answer(form, tmp_path):
    for source in (form.table, form.districts):
        if isinstance(source, Path):
            source = source.name, source.read_bytes()
        if isinstance(source, tuple):
            (tmp_path / source[0]).write_bytes(source[1])
    before = {file.name for file in tmp_path.iterdir()}
    command = form.reply()["answer"]["command"]
    assert command.replace("\n", "").isprintable()
    assert in_bash(f"{command} --format json", tmp_path) == form.file("json")
    assert {file.name for file in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("form", "args"),
    [
        (Form("cut", FILES / "boards.csv", k="9"), ["cut", "-k", 9]),
        (Form("seats", FILES / "votes.csv", seats="9"), ["apportion", "--seats", 9]),
        (Form("cake", FILES / "holiday-house.csv"), ["cake"]),
    ],
)
def test_the_csv_and_the_picture_are_those_of_the_command(form, args, tmp_path):
    run = evencut(*args, form.table, "--format", "csv", "--plot", tmp_path / "p.pdf")
    assert run.out.encode() == form.file("csv")
    assert (tmp_path / "p.pdf").read_bytes() == form.file("pdf")


@pytest.mark.parametrize(
    ("case", "system"),
    [
        ("de-bundestag-2025-states", "germany"),
        ("il-knesset-2022", "israel"),
        ("no-storting-2021-levelling", "norway"),
        ("se-riksdag-2022", "sweden"),
        ("uk-scottish-parliament-2011", "scotland"),
    ],
)
def test_published_seats(case, system, shared_data):
    folder = shared_data / "systems" / case
    districts = next(folder.glob("districts.csv"), None)
    form = Form("seats", folder / "votes.csv", districts, system=system)
    with (folder / "expected.csv").open(encoding="utf-8") as file:
        expected = [int(row["seats"]) for row in csv.DictReader(file)]
    assert [row["seats"] for row in form.rows()] == expected
    assert form.reply()["answer"]["tables"][0]["above"][0].startswith(system)


def test_the_table_is_that_of_the_command():
    (table,) = Form("seats", VOTES, seats="7", margins=True).reply()["answer"]["tables"]
    lines = [*table["above"], *map(" ".join, [table["headings"], *table["rows"]]), *table["below"]]
    printed = evencut("apportion", "-", "--seats", 7, "--margins", stdin=VOTES).out
    assert " ".join(lines).split() == [word for word in printed.split() if word.strip("-")]


def test_only_the_field_for_ties_draws_lots():
    # A system that drew them would need the form's lot too, or its files would differ.
    assert "random" not in {system.ties for system in systems().values()}
    assert page_setup()["systems"]["norway"]["empty"]["seats"] == "169 (law)"


@pytest.mark.parametrize(
    ("form", "field", "text"),
    [
        (Form("cut", "8 7"), "k", "Give the number of pieces, as in [Pieces: 9]"),
        (Form("cut", "8 7", k="many"), "k", "[Pieces] is 'many'"),
        (Form("cut", "8m", k="3", kerf="3 bananas"), "kerf", "[Kerf] is '3 bananas'"),
        (Form("cut", "8", length="2", step="1"), "step", "does not go with [Piece length]"),
        (Form("cut", "", k="3"), "table", "The table is empty"),
        (Form("cut", "8\n-7", k="3"), "table", "The table, row 2"),
        (Form("cut", ("a.pdf", b"%PDF-1"), k="3"), "table", "a.pdf is a PDF file"),
        (Form("seats", VOTES, seats="5", threshold="150%"), "threshold", "[Threshold]"),
        (Form("seats", VOTES, seats="5", exempt="Red"), "exempt", "add [Threshold]"),
        (Form("seats", VOTES, seats="5", keep_rows="9"), "keep_rows", "from 2 to 4"),
        (Form("seats", VOTES, seats="5", min_seats="Floor"), "min_seats", "no such column"),
        (Form("seats", VOTES, system="norway"), "districts", "add [Districts"),
        (Form("seats", VOTES, "A,x", seats="5"), "districts", "The districts table"),
        (
            Form("seats", FILES / "district-votes.csv", "Harbour,9\nHils,5\nIslands,2"),
            "districts",
            "'Hils'",
        ),
        (Form("cake", "A,0,0\nB,2,1"), "table", "'A' values nothing"),
        (Form("cake", "A,1,2\nB,2,1", epsilon="0.1"), "epsilon", "[Shares in several parts]"),
    ],
)
def test_an_error_goes_to_its_field(form, field, text):
    reply = form.reply()
    assert "answer" not in reply
    assert reply["problem"]["field"] == field
    assert text in text_of(reply["problem"]["words"])
    assert not re.search(r"--\w|\w=True", text_of(reply["problem"]["words"]))
    assert reply_to("csv", form.body()).status == 422


def test_a_missing_extra_is_a_message(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    problem = Form("cut", ("a.parquet", b"PAR1....PAR1"), k="3").reply()["problem"]
    assert "pip install pyarrow" in text_of(problem["words"])


def test_the_table_stays_in_view_beside_a_wrong_option():
    assert Form("seats", VOTES, seats="x").preview()["summary"] == "3 rows"


def two_sheets():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for sheet, votes in ((book.active, 5), (book.create_sheet("Recount"), 6)):
        sheet.append(["Red", votes])
        sheet.append(["Blue", 9])
    book.save(content)
    return "count.xlsx", content.getvalue()


@pytest.mark.parametrize(
    ("table", "choice", "votes"),
    [
        ("Party,Town,Country\nRed,520,310\nBlue,480,900", "numbers: Country", [310, 900]),
        ("Red;1.250\nBlue;3.100", "Comma", [1250, 3100]),
        ("Station,Party,Votes\n1,Red,5\n1,Blue,3\n2,Red,1", "Add up rows", [6, 3]),
        ("Year,Party,Votes\n2020,Red,5\n2024,Red,7\n2024,Blue,3", "Year is '2024'", [7, 3]),
        ("Party,Votes\nRed,5\nBlue,\nGreen,2", "Votes is empty", [5, 2]),
        ("Party,Votes\nRed,50\nBlue,30\nTotal,95", "Party is 'Total'", [50, 30]),
        (two_sheets(), "Sheet: Recount", [6, 9]),
    ],
)
def test_a_question_has_choices_that_answer_it(table, choice, votes):
    form = Form("seats", table, seats="5")
    problem = form.reply()["problem"]
    assert problem["field"] == "table"
    assert "\n" not in text_of(problem["words"])
    (button,) = [own for own in problem["choices"] if own["text"].endswith(choice)]
    assert list(form.click(button).votes().values()) == votes


@pytest.mark.parametrize(
    ("table", "proposed"),
    [
        ("Year,Party,Votes\n2020,Red,5\n2024,Red,7", ["Keep only rows where Year is '2024'"]),
        ("Party,Town,Country\nRed,520,310\nBlue,480,900", []),
        ("Party,Votes\nRed,50\nBlue,30\nTotal,95", []),
    ],
)
def test_only_a_proven_choice_is_proposed_and_none_seats_a_total(table, proposed):
    form = Form("seats", table, seats="5")
    choices = form.reply()["problem"]["choices"]
    marked = [c["text"] for c in choices if c.get("meaning", "").startswith("proposed")]
    assert marked == proposed == [choice["text"] for choice in choices[: len(marked)]]
    for choice in (choice for choice in choices if "changes" in choice):
        assert "Total" not in Form("seats", table, seats="5").click(choice).votes()


def test_a_choice_that_is_not_proven_says_when_it_is_right():
    form = Form("seats", "Party,Votes\nRed,50\nBlue,30\nRed,9", seats="5")
    (choice,) = form.reply()["problem"]["choices"]
    assert choice["meaning"] == "if the rows are parts of one count"


def test_the_page_asks_about_a_kerf_that_is_wider_than_any_saw():
    form = Form("cut", "Oak, 8 ft, 3", k="12", kerf="1/8")
    problem = form.reply()["problem"]
    assert problem["field"] == "kerf"
    buttons = [word for word in problem["words"] if isinstance(word, dict)]
    changes = [button["changes"] for button in buttons if "changes" in button]
    assert changes == [{"kerf": "1/8in"}, {"kerf": "1/8ft"}]


def test_a_choice_replaces_a_filter_that_no_row_meets():
    form = Form("seats", VOTES, seats="5", where="party=Pink")
    assert form.click(form.reply()["problem"]["choices"][1]).rows()[0]["votes"] == 3100


def test_a_question_on_the_districts_stands_beside_them():
    form = Form(
        "seats", FILES / "district-votes.csv", "Area,A,B\nHarbour,9,3\nHills,5,3\nIslands,2,1"
    )
    problem = form.reply()["problem"]
    assert problem["field"] == "districts"
    totals = [sum(row["seats"] for row in form.click(own).rows()) for own in problem["choices"]]
    assert totals == [16, 7]


def test_a_note_offers_its_way_out_as_a_button():
    form = Form("seats", "Party,Votes\nRed,1.250\nBlue,3.125", seats="5")
    (note,) = form.reply()["answer"]["notes"]
    assert form.click(note["words"][-1]).votes() == {"Red": 1250, "Blue": 3125}


def test_ties_and_rules_that_are_not_compared_are_warnings():
    (tie,) = Form("seats", TIED, seats="6").reply()["answer"]["notes"]
    assert tie["isWarning"]
    assert "decided by input order" in text_of(tie["words"])
    form = Form("seats", VOTES, "North,3", seats="7", system="israel", compare=True)
    unused = form.reply()["answer"]["notes"][0]
    assert unused["isWarning"]
    assert text_of(unused["words"]).endswith("[Districts], [Electoral system]")


def test_names_stay_text_in_pictures_and_downloads():
    form = Form("seats", HOSTILE, seats="200")
    picture = ElementTree.fromstring(form.file("svg"))
    assert not {node.tag.rpartition("}")[2] for node in picture.iter()} & {"script", "img"}
    assert "</text><script>x</script>" in "".join(picture.itertext())
    assert b"\n'=1+1," in form.file("csv")
    assert list(form.votes()) == NAMES
    assert not re.search("[\x1b\u202e]", json.dumps(form.reply()["answer"], ensure_ascii=False))


@pytest.mark.parametrize("name", FIELDS["seats"])
def test_no_field_names_a_path(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("own.toml").write_text('name = "secret"\nseats = 5\n')
    Path("own.csv").write_text("secret,5\n")
    rules = {"biproportional": True} if name == "party_seats" else {}
    for path in (str(tmp_path / "own.toml"), "own.csv"):
        form = Form("seats", FILES / "district-votes.csv", FILES / "districts.csv", **rules)
        form.fields[name] = path
        reply = json.loads(reply_to("answer", form.body()).body)
        assert "answer" not in reply
        assert "secret" not in str(reply)


@pytest.mark.parametrize("table", ["own.csv", ("own.csv", b""), ("../own.csv", b"")])
def test_no_table_names_a_path(table, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("own.csv").write_text("secret,5\n")
    reply = Form("seats", table, seats="5").reply()
    assert reply["problem"]["field"] == "table"
    assert "secret" not in str(reply)


@pytest.mark.parametrize(
    "body",
    [
        *(b"", b"\xff", b"[]", b"null", b"{}", b"[" * 100_000),
        b'{"job": "split", "fields": {}, "table": {"text": "1"}}',
        b'{"job": "cut", "fields": {"k": 3}, "table": {"text": "1"}}',
        b'{"job": "cut", "fields": {"output": "a.csv"}, "table": {"text": "1"}}',
        b'{"job": "cut", "fields": {}, "table": "a.csv"}',
        b'{"job": "cut", "fields": {}, "table": {"path": "a.csv"}}',
        b'{"job": "cut", "fields": {}, "table": {"name": "a", "base64": "%"}}',
        b'{"job": "cut", "fields": {}, "table": {"text": "1"}, "lot": 1e999}',
    ],
    ids=lambda body: str(body[:70]),
)
def test_a_request_that_the_page_would_not_send(body):
    status, reply = reply_to("answer", body)
    assert status == 400
    assert b"Reload the page" in reply


def test_limits(monkeypatch):
    long = Form("cut", "8", k="1" * (limits.FIELD + 1))
    assert reply_to("answer", long.body()).status == 413
    half = "1\n" * (limits.UPLOAD // 4 + 1)
    assert reply_to("answer", Form("seats", half, half).body()).status == 413
    monkeypatch.setattr(limits, "DOWNLOAD", 1000)
    assert b"would be larger" in reply_to("csv", Form("cut", "500x8m", k="1").body()).body


def test_a_house_too_large_to_draw_still_has_its_answer():
    form = Form("seats", VOTES, seats="1000000")
    assert form.reply()["answer"]["tables"][0]["rows"][0][3] == "530000"
    assert b"10,000 at most" in reply_to("svg", form.body()).body
