"""Workbooks, and the limits on every kind of file."""

import zipfile
from fractions import Fraction

import openpyxl
import pandas as pd
import pytest
from reading.wording import refused

from evencut.reading.formats.grid import MAX_CELL
from evencut.reading.formats.json_tables import MAX_NESTING
from evencut.reading.source import ReadOptions, Source
from evencut.reading.votes.shape import read_entries
from evencut.reading.workbooks import scan

TABLE = [["name", "votes"], ["Grüne", 1.234], [66, 700]]
VOTES = {"Grüne": Fraction("1.234"), "66": 700}


def read(path, **flags):
    weights = read_entries(Source(path), ReadOptions(**flags)).weights
    return dict(zip(weights.names, weights.exact(), strict=True))


def save(path, **sheets):
    with pd.ExcelWriter(path) as book:
        for name, rows in sheets.items():
            pd.DataFrame(rows).to_excel(book, sheet_name=name, header=False, index=False)
    return path


@pytest.fixture(params=["xlsx", "ods"])
def path(request, tmp_path):
    return tmp_path / f"in.{request.param}"


def test_a_sheet_with_titles_gaps_and_a_total(path):
    rows = [
        ["Result 2024", None, None],
        [None] * 3,
        *([None, *row] for row in [*TABLE, ["Total", 701.234]]),
    ]
    assert read(save(path, About=[["Read me"]], Votes=rows)) == VOTES


def test_content_decides_the_kind_of_file(path):
    assert read(save(path, Votes=TABLE).rename(path.with_suffix(".csv"))) == VOTES


def test_several_sheets(path):
    save(path, Old=[["A", 1]], New=TABLE)
    with refused(r"'Old' and 'New'.*--sheet"):
        read(path)
    assert read(path, sheet="new") == read(path, sheet="2") == VOTES
    with refused("has only 'Old' and 'New'"):
        read(path, sheet="3")


@pytest.mark.parametrize(
    ("cell", "shown"),
    [
        ("#DIV/0!", "#DIV/0!"),
        ("=B2+1", "never calculated"),
        (pd.Timestamp("2024-05-01"), "2024-05"),
    ],
)
def test_a_cell_that_is_no_number(tmp_path, cell, shown):
    path = save(tmp_path / "in.xlsx", Votes=[*TABLE, ["Odd", cell]])
    with refused(rf"row 4, column 2 \(votes\) is .*{shown}"):
        read(path)


def test_a_far_off_cell_is_refused_before_it_is_filled_in(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "in.xlsx")
    with refused("reaches row 1,048,576 and column 16,384"):
        read(tmp_path / "in.xlsx")


def test_the_limit_on_unpacked_size(path, monkeypatch):
    monkeypatch.setattr(scan, "MAX_UNPACKED", 10**6)
    with zipfile.ZipFile(save(path, Votes=TABLE), "a", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("padding", bytes(10**6))
    with refused("unpack to at most 1 MB"):
        read(path)


@pytest.mark.parametrize("form", ["name,votes\n{},5\n", '"{}",5\n', '{{"{}": 5}}'])
def test_the_limit_on_a_cell(tmp_path, form):
    path = tmp_path / "in.txt"
    path.write_text(form.format("a" * MAX_CELL))
    assert read(path) == {"a" * MAX_CELL: 5}
    path.write_text(form.format("a" * 2 * MAX_CELL))
    with refused("at most 100,000 characters"):
        read(path)


def test_the_limit_on_nesting(tmp_path):
    path = tmp_path / "in.json"
    path.write_text('{"data": ' * (MAX_NESTING - 1) + '{"[[A": 5' + "}" * MAX_NESTING)
    assert read(path) == {"[[A": 5}
    path.write_text("[" * 100_000)
    with refused("nest at most 100 deep"):
        read(path)
