"""A file as people save it gives what a clean one gives, or an error that names the fix."""

import io
import json
from fractions import Fraction

import pytest
from cli_support import evencut
from hypothesis import given, settings
from hypothesis import strategies as st
from reading.wording import refused, with_flags

from evencut.reading.source import ReadOptions, Source
from evencut.reading.valuations import read_people
from evencut.reading.votes.shape import read_entries
from evencut.reports.write import Rows, write_csv

VOTES = {"Red": 5200, "Grüne": 3100, "Blue Party": 700}
ROWS = "Red,5200\nGrüne,3100\nBlue Party,700\n"
CLEAN = "name,votes\n" + ROWS


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    def save(content):
        path = tmp_path_factory.getbasetemp() / "in.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return Source(path)

    return save


@pytest.fixture(scope="module")
def read(saved):
    def votes(content, **flags):
        weights = read_entries(saved(content), ReadOptions(**flags)).weights
        if weights.names is None:
            return weights.exact()
        return dict(zip(weights.names, weights.exact(), strict=True))

    return votes


@pytest.fixture
def notes(saved):
    def said(content, **flags):
        entries = read_entries(saved(content), ReadOptions(**flags))
        return "\n".join(map(with_flags, entries.notes))

    return said


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("separator", [",", ", ", ";", " ; ", "\t", "|", "   ", " ", ": ", "="])
def test_separators_and_line_ends(read, separator, line_end):
    for text in (CLEAN, ROWS):
        assert read(text.replace(",", separator).replace("\n", line_end)) == VOTES


@pytest.mark.parametrize(
    "text",
    [
        "Election of 2024\nFinal result\n\n" + CLEAN,
        "Election of 2024,\n,\n" + CLEAN,
        "Exported:,2024-05-01\nRows:,3\n\n" + CLEAN,
        "Table 1\n" + ROWS,
        CLEAN + "(3 rows)\n",
        "# made on 1 May\n" + ROWS,
        "sep=;\n" + CLEAN.replace(",", ";"),
        ",Result\n" + CLEAN,
        "name,votes\n,(number)\n" + ROWS,
        "name,votes\n,-\n" + ROWS,
        "name,votes\nunit,ballots\n" + ROWS,
        "Party,Votes\n,2024\n" + ROWS,
        "Party,2024\n" + ROWS,
        "Lijst,Uitslag\n" + ROWS,
        "\n\n" + CLEAN.replace("\n", "\n,\n \n"),
        ",name,,votes,\n,Red,,5200,\n,Grüne,,3100,\n,Blue Party,,700,\n",
        CLEAN + "\nSource: the returning officer, 2024\n",
        CLEAN + "1) Counted again on 3 May.\n* provisional\n",
        CLEAN + "Turnout was the highest since 1990.\n",
        CLEAN.rstrip() + "\x1a",
        "name,votes\nRed,5200\nname,votes\nGrüne,3100\nBlue Party,700\n",
        '"name","votes"\n"Red","5200"\n"Grüne","3100"\n"Blue Party","700"\n',
        "votes,name\n5200,Red\n3100,Grüne\n700,Blue Party\n",
        "5200 Red\n3100 Grüne\n700 Blue Party\n",
        "No,Party,Votes,%,Seats\n1,Red,5200,57.8,5\n2,Grüne,3100,34.4,3\n3,Blue Party,700,7.8,1\n",
        ",name,votes\n0,Red,5200.0\n1,Grüne,3100.0\n2,Blue Party,700.0\n",
        "| name | votes |\n|---|--:|\n| Red | 5200 |\n| Grüne | 3100 |\n| Blue Party | 700 |\n",
        "```csv\n" + CLEAN + "```\n",
        CLEAN.replace("ü", "u\u0308").replace(" ", "\xa0"),
    ],
)
def test_layouts(read, text):
    assert read(text) == VOTES


@pytest.mark.parametrize(
    "text",
    [
        "5200\n3100\n700\n",
        "votes\n5200\n3100\n700",
        "5200 3100 700",
        "5200, 3100, 700\n",
        "5200,\n3100,\n700,\n",
        "5200 3100\n700\n",
        "votes\n5,200.0\n3,100.0\n700\n",
        "name,votes\n,5200\n,3100\n,700\n",
        ",5200\n,3100\n,700\n",
        "votes,name\n5200,\n3100,\n700,\n",
        "[5200, 3100, 700]",
    ],
)
def test_numbers_without_names(read, text):
    assert read(text) == [5200, 3100, 700]


@pytest.mark.parametrize(
    "document",
    [
        VOTES,
        {"votes": VOTES, "year": 2024},
        list(VOTES.items()),
        [{"party": name, "votes": votes} for name, votes in VOTES.items()],
        {"results": [{"name": name, "votes": str(votes)} for name, votes in VOTES.items()]},
        {"name": list(VOTES), "votes": list(VOTES.values())},
        {name: {"votes": votes, "seats": 1} for name, votes in VOTES.items()},
        {"columns": ["name", "votes"], "data": list(VOTES.items())},
    ],
)
def test_json(read, document):
    assert read(json.dumps(document)) == VOTES
    assert read("// exported today\n" + json.dumps(document, indent=2)) == VOTES


def test_json_lines_and_json_digits(read):
    lines = '{"name": "A", "votes": 1.234}\n{"name": "B", "votes": 0.1000000000000000000001}\n'
    assert read(lines) == {"A": Fraction("1.234"), "B": Fraction("0.1000000000000000000001")}


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["1,234.5", "2,000"], ["1234.5", "2000"]),
        (["1.234,5", "2.000"], ["1234.5", "2000"]),
        (["1 234,5", "2\u202f000"], ["1234.5", "2000"]),
        (["1'234", "1’000.5"], ["1234", "1000.5"]),
        (["45 %", "5,5%"], ["45", "5.5"]),
        (["386.464", "1.881.762"], ["386464", "1881762"]),
        (["386.464", "0.5"], ["386.464", "0.5"]),
        (["12,34,567", "1,000"], ["1234567", "1000"]),
        (["1.5E+3", "１２"], ["1500", "12"]),
        (["1/3", "1" + "0" * 30], ["1/3", "1e30"]),
        (["0.1", "0.10000000000000001"], ["0.1", "0.10000000000000001"]),
        (["0.5", "9007199254740993"], ["0.5", "9007199254740993"]),
    ],
)
def test_the_whole_column_decides_the_number_format(read, cells, numbers):
    text = "name;votes\nA;{}\nB;{}\n".format(*cells)
    assert list(read(text).values()) == list(map(Fraction, numbers))


@pytest.mark.parametrize(
    ("text", "flag", "settled", "answer"),
    [
        ("A;1.234\nB;5.678\n", "--decimal comma", {"decimal": "comma"}, {"A": 1234, "B": 5678}),
        ("A\t1,500\nB\t20\n", "--decimal point", {"decimal": "point"}, {"A": 1500, "B": 20}),
        ("1,234\n5,678\n", "--decimal", {"decimal": "point"}, [1234, 5678]),
        ("Ann 1,500\nBo 2,500\n", "--separator", {"separator": ","}, {"Ann 1": 500, "Bo 2": 500}),
        (
            "Zone,1920\nA,1234567\nB,7654321\n",
            "--header 1",
            {"header": "1"},
            {"A": 1234567, "B": 7654321},
        ),
    ],
)
def test_true_ambiguity_names_its_flag(read, text, flag, settled, answer):
    with refused(flag):
        read(text)
    assert read(text, **settled) == answer


@pytest.mark.parametrize(
    "cell",
    ["n/a", "NaN", "inf", "#REF!", "not yet counted in full", "about 1200", "12O0", "-5", "-", ""],
)
@pytest.mark.parametrize("row", [2, 3, 4])
def test_a_bad_cell_is_named_by_file_row_and_column(read, cell, row):
    lines = CLEAN.splitlines()
    lines[row - 1] = f"Odd,{cell}"
    with refused(rf"in\.csv, row {row}, column 2 \(votes\) is"):
        read("\n".join(lines))


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ("", "is empty"),
        ("name,votes\n", "no rows of data"),
        ("Party,Votes 2024\n", "no rows of data"),
        ("A;1.5\nB;2,5\n", "same decimal mark"),
        ("A;15%\nB;2500\n", "same unit"),
        ("name,votes\nA,1,234\nB,567\n", "row 2 .* has 3 cells"),
        ("name,votes\nA,5\n,7\nC,1\n", "row 3, column 1 .* give a name"),
        ("name,votes\nGrüne,5\nRød,3\nL".encode() + b"\xe9e,2\n", "row 4: .* --encoding"),
        ('{"A": 1, "A": 2}', "repeats the key 'A'"),
        ('[{"name": "A", "votes": 1},]', "line 1, column 28 is not valid JSON"),
        (b"%PDF-1.7", "is a PDF file"),
        ("<html><table>", "web page"),
        (b"PK\x03\x04 cut short", "cannot be read as a workbook"),
    ],
)
def test_refusals(read, content, fault):
    with refused(fault):
        read(content)


@pytest.mark.parametrize(
    "label",
    ["Total", "TOTAL1", "Total*", "Grand total", "Summe", "Итого", "Valid votes", "All", ""],
)
def test_a_total_is_left_out_and_reported(read, notes, label):
    for text, row in ((f"{CLEAN}{label},9000\n", 5), (f"name,votes\n{label},9000\n{ROWS}", 2)):
        assert read(text) == VOTES
        assert f"row {row} ('{label}') is a total: left out" in notes(text)


def test_subtotals(read):
    text = "A,1\nB,2\nSubtotal,3\nC,4\nD,5\nSouth total,9\nTotal,12\n"
    assert read(text) == {"A": 1, "B": 2, "C": 4, "D": 5}


@pytest.mark.parametrize(
    ("name", "votes"), [("Unity", 9000), ("Total Recall Party", 9000), ("All", 8000), ("Total", 20)]
)
def test_a_label_or_a_sum_alone_makes_no_total(read, name, votes):
    assert read(f"{CLEAN}{name},{votes}\n") == VOTES | {name: votes}


def test_a_total_that_does_not_add_up(read):
    text = CLEAN + "Total,9900\n"
    with refused(r"it is 9900 and the others add up to 9000.*--keep-rows 5"):
        read(text)
    assert read(text, where=["name!=Total"]) == VOTES
    assert read(text, keep_totals=True) == VOTES | {"Total": 9900}


def test_titles_and_footnotes_are_reported(notes):
    said = notes("Result\nMay 2024\n\n" + CLEAN + "\nSource: the count\n")
    assert "left out rows 1-2 above the table ('Result')" in said
    assert "left out row 9 below the table ('Source: the count')" in said


YEARS = "year,party,votes\n2020,A,10\n2020,B,20\n2024,A,30\n2024,B,40\n2024,C,\n"


def test_where(read, notes):
    assert read(YEARS, where=["year=2020"]) == {"A": 10, "B": 20}
    assert read(YEARS, where=["1!=2020", "party!=C"], name="2", value="VOTES") == {"A": 30, "B": 40}
    assert read(YEARS, where=["year=2024", "party=A", "party=b"]) == {"A": 30, "B": 40}
    assert "kept 2 rows and left out 3" in notes(YEARS, where=["year=2020"])
    with refused("no row has '2021' in column year, which holds '2020'"):
        read(YEARS, where=["year=2021"])


@pytest.mark.parametrize(
    ("text", "listed", "flag", "votes"),
    [
        (YEARS.removesuffix("2024,C,\n"), "'2020' and '2024'", "--where=year=2020", ["10", "20"]),
        (
            "party,a,b\nA,1,2\nB,3,4\n",
            "3  b, such as '2' for 'A', in all 6",
            "--value=b",
            ["2", "4"],
        ),
        ("short,long,votes\nA,Aa,5\nB,Bb,6\n", "2  long, such as 'Aa'", "--name=2", ["5", "6"]),
    ],
)
def test_a_question_lists_the_evidence_for_each_choice(text, listed, flag, votes):
    args = ["apportion", "-", "--seats", 3, "--format", "csv"]
    asked = evencut(*args, stdin=text)
    assert asked.status == 2
    assert listed in asked.err
    assert [row["votes"] for row in evencut(*args, flag, stdin=text).csv()] == votes


@pytest.mark.parametrize(
    "header",
    [
        "",
        "Family,Week 1,Week 2,Week 3\n",
        "Family,27,28,29\n",
        "Name,10,20,30\n",
        ",1,2,3\n",
        "Crew,2023,2024,Later\n",
        "Name,Mon,Tue,Wed\n,-,-,-\n",
        "Name,Mon,Tue,Wed\nunit,points,points,points\n",
        "Details,Values,,\nCrew,Mon,Tue,Wed\n",
    ],
)
@pytest.mark.parametrize("separator", [",", ", ", ";", "\t"])
def test_rows_of_several_numbers(saved, header, separator):
    text = (header + "Ann Lee,1,2,3\nBo,3,0,1\n").replace(",", separator)
    matrix = read_people(saved(text), ReadOptions())
    rows = {name: row.exact() for name, row in matrix.rows.items()}
    assert rows == {"Ann Lee": [1, 2, 3], "Bo": [3, 0, 1]}


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("Family,Week 1,Week 2\n", "no rows of data"),
        ("Crew,Week 1,Week 2\n", "no rows of data"),
        ("Family,27,28,29\n", "no rows of data"),
        ("Crew,27,28,29\nAnn,1,2,3\n", "--header 1 or --header none"),
    ],
)
def test_a_header_is_never_a_person(saved, text, fault):
    with refused(fault):
        read_people(saved(text), ReadOptions())


AWKWARD = st.lists(
    st.sampled_from([*"=+-@'\",;|\t\n #:*aZ1é木`[{", "Total Recall", "name", "Source: ", "1.5"]),
    min_size=1,
    max_size=4,
).map("".join)


@settings(max_examples=400)
@given(
    st.lists(
        AWKWARD.filter(lambda name: name == name.strip()), min_size=1, max_size=5, unique=True
    ),
    st.sampled_from(",\t"),
)
def test_our_own_csv_reads_back(read, names, separator):
    votes = [10**n + 7 for n in range(len(names))]
    stream = io.StringIO(newline="")
    write_csv(stream, Rows({"name": names, "votes": votes, "seats": [1] * len(names)}), separator)
    assert read(stream.getvalue()) == dict(zip(names, votes, strict=True))
