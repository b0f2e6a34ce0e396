"""The reader's errors are data, and its errors and notes speak Python until they are reworded."""

import pickle
import re

import pandas as pd
import pytest
from reading.wording import with_flags

from evencut import InputError, read_votes
from evencut.errors import message_of
from evencut.messages import Retry, options_in
from evencut.reading.lengths import read_stock
from evencut.reading.source import ReadOptions, Source
from evencut.reading.valuations import read_people
from evencut.reading.votes.district_seats import read_district_seats
from evencut.reading.votes.shape import read_district_votes, read_entries

FLAG = re.compile(r"--[a-z]")
VOTES = "name,votes\nA,5\nB,3\n"
TWO_COLUMNS = "party,town,country\nA,1,2\nB,3,4\n"
YEARS = "year,party,votes\n2020,A,10\n2020,B,20\n2024,A,30\n2024,B,40\n"
TWO_TABLES = '{"old": [["A", 1]], "new": [["A", 2]]}'
CELL = "in, row 1, column 2"


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def save(content):
        (tmp_path / "in").write_bytes(content.encode() if isinstance(content, str) else content)
        return Source((tmp_path / "in").relative_to(tmp_path))

    return save


def error_of(read, source, **options):
    with pytest.raises(InputError) as caught:
        read(source, ReadOptions(**options))
    error = caught.value
    assert error.cause
    assert error.fix
    assert not FLAG.search(str(error))
    return error


@pytest.mark.parametrize(
    ("read", "content", "place", "option", "choices"),
    [
        (read_entries, TWO_COLUMNS, "in", "value", ["town", "country"]),
        (read_entries, "short,long,votes\nA,Aa,5\nB,Bb,6\n", "in", "name", ["short", "long"]),
        (read_entries, YEARS, "in, row 4, column 2 (party)", "where", ["year=2020", "year=2024"]),
        (read_entries, "A;1.234\nB;5.678\n", CELL, "decimal", ["point", "comma"]),
        (read_entries, "Ann 1,5\nBo 2,5\n", "in", "separator", ["comma", "space"]),
        (read_entries, "Zone,1920\nA,1234567\nB,7654321\n", "in, row 1", "header", ["1", "none"]),
        (read_entries, TWO_TABLES, "in", "sheet", ["old", "new"]),
        (read_stock, "length,pcs,count\n8,2,3\n", "in", "quantity", ["pcs", "count"]),
        (read_district_seats, "district,a,b\nN,3,4\nS,1,2\n", "in", "districts_seats", ["a", "b"]),
        (read_district_seats, "a,b,seats\nN,X,4\nS,Y,2\n", "in", "districts_name", ["a", "b"]),
    ],
)
def test_every_choice_settles_its_error(saved, read, content, place, option, choices):
    source = saved(content)
    error = error_of(read, source)
    assert (error.place, error.option, error.choices) == (place, option, tuple(choices))
    field = {"districts_seats": "value", "districts_name": "name"}.get(option, option)
    for choice in choices:
        read(source, ReadOptions(**{field: [choice] if field == "where" else choice}))


@pytest.mark.parametrize(
    ("read", "content", "options", "place", "option"),
    [
        (read_entries, "", {}, "in", None),
        (read_entries, b"%PDF-1.7", {}, "in", None),
        (read_entries, "[1, 2,]", {}, "in, line 1, column 7", None),
        (read_entries, VOTES + "C,n/a\n", {}, "in, row 4, column 2 (votes)", "where"),
        (read_entries, VOTES + "C,12O0\n", {}, "in, row 4, column 2 (votes)", None),
        (read_entries, VOTES + "C,\n", {}, "in, row 4, column 2 (votes)", "where"),
        (read_entries, VOTES + "C,1,2\n", {}, "in, row 4", None),
        (read_entries, VOTES + "Total,99\n", {}, "in, row 4", "where"),
        (read_entries, VOTES, {"value": "seats"}, "in", "value"),
        (read_entries, VOTES, {"where": ["name"]}, "where", "where"),
        (read_entries, VOTES, {"where": ["name=C"]}, "in", "where"),
        (read_entries, VOTES, {"header": "9"}, "header", "header"),
        (read_entries, VOTES, {"header": "top"}, "header", "header"),
        (read_entries, VOTES, {"decimal": "x"}, "decimal", "decimal"),
        (read_entries, VOTES, {"separator": "ab"}, "separator", "separator"),
        (read_entries, VOTES, {"encoding": "x"}, "encoding", "encoding"),
        (read_entries, VOTES, {"sheet": "x"}, "sheet", "sheet"),
        (read_entries, "Grüne,5\n", {"encoding": "ascii"}, "in, row 1", "encoding"),
        (read_entries, "北京,7\n广东,5\n".encode("gbk"), {}, "in", "encoding"),
        (read_entries, "1,234\n5,678\n", {}, "in", "separator"),
        (read_entries, "A;2,5\n", {"decimal": "point"}, CELL, "decimal"),
        (read_stock, "A;2,5 m\n", {"decimal": "point"}, CELL, "decimal"),
        (read_people, "name,a,b\nA,1,2\n", {"value": "3-2"}, "value", "value"),
        (read_people, "name,a,b\nA,1,2\nB,3,\n", {}, "in, row 3, column 3 (b)", None),
        (read_district_votes, "district,A,B,blank\nN,5,3,4\n", {}, "in", "value"),
        (read_district_votes, "district,A,A\nN,5,3\n", {}, "in, column 3", "value"),
        (read_district_seats, VOTES, {"name": "x"}, "in", "districts_name"),
        (read_district_seats, VOTES, {"value": "x"}, "in", "districts_seats"),
        (read_district_seats, VOTES, {"sheet": "x"}, "districts_sheet", "districts_sheet"),
        (read_district_seats, TWO_TABLES, {}, "in", "districts_sheet"),
    ],
)
def test_an_error_has_its_place_and_option(saved, read, content, options, place, option):
    error = error_of(read, saved(content), **options)
    assert (error.place, error.option) == (place, option)
    assert str(pickle.loads(pickle.dumps(error))) == str(error)


def test_a_workbook_of_districts_asks_for_its_own_sheet(tmp_path):
    with pd.ExcelWriter(tmp_path / "d.xlsx") as book:
        for name in ("Old", "New"):
            pd.DataFrame({"district": ["N"], "seats": [3]}).to_excel(book, sheet_name=name)
    for sheet in (None, "Other"):
        error = error_of(read_district_seats, Source(tmp_path / "d.xlsx"), sheet=sheet)
        assert (error.option, error.choices) == ("districts_sheet", ("Old", "New"))


def test_a_further_column_is_asked_for_by_its_own_option(saved):
    entries = read_entries(saved(VOTES), ReadOptions())
    with pytest.raises(InputError) as caught:
        entries.wholes("floor", "min_seats")
    assert (caught.value.option, caught.value.choices) == ("min_seats", ("name", "votes"))


def test_every_column_of_a_very_wide_table_is_a_choice(saved):
    error = error_of(read_entries, saved(("A" + ",7" * 5000 + "\n") * 2))
    assert error.choices == tuple(str(n) for n in range(2, 5002))


def test_one_error_in_both_wordings():
    with pytest.raises(InputError) as caught:
        read_votes(b"Party,2019,2024\nA,5,7\nB,3,1")
    message = message_of(caught.value)
    assert isinstance(options_in(message)[-1], Retry)
    assert message.endswith("year:\n  value='2024'")
    typed = with_flags(message, ["apportion", "in"])
    assert typed.endswith("year:\n  evencut apportion in --value 2024")


@pytest.mark.parametrize(
    ("read", "content", "wording"),
    [
        (read_entries, "Grüne,5\n".encode("cp1252"), "encoding sets another"),
        (read_entries, "Lijst,Uitslag\nA,5\n", "add header='none'"),
        (read_entries, "A,1.234\nB,5.678\n", "add decimal='comma'"),
        (read_entries, "name,votes\nA,5\nInvalid,1\n", "where='name!=Invalid' leaves it out"),
        (read_entries, VOTES + "Total,1\n", "where='name!=Total' leaves it out"),
        (read_stock, "length,x\n8,2\n", "quantity names the counts"),
        (read_district_votes, "district,name,votes\nN,Blank,1\n", "where='name!=Blank'"),
        (read_district_seats, "district,seats,En blanco\nN,3,1\n", "districts_blank='3'"),
    ],
)
def test_a_note_keeps_its_option(saved, read, content, wording):
    (note,) = read(saved(content), ReadOptions()).notes
    assert wording in note
    assert not FLAG.search(note)
    assert FLAG.search(with_flags(note))
