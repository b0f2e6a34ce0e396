"""A formula that failed or was never calculated is read neither as empty nor as 0."""

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from cli_support import evencut
from openpyxl.worksheet.formula import ArrayFormula
from reading.wording import refused
from reading.workbook_support import HEAD, apportion, every_format, grid_of, seats
from reading.workbook_writers import Formula, edit, ods_file, scatter, write

from evencut.reading.workbooks.scan import UNCALCULATED

SHEET = "xl/worksheets/sheet1.xml"


def election(path, formula, cells, **layout):
    rows = [["District", "Red", "Blue", "Green"]]
    rows += [[district, 500, 300, 200] for district in ("North", "East", "South")]
    for i, j in cells:
        rows[i][j] = formula
    districts = path.with_name("districts.csv")
    districts.write_text("district,seats\nNorth,5\nEast,5\nSouth,5\n")
    return evencut("apportion", write(path, rows, **layout), "--districts", districts)


@every_format
@pytest.mark.parametrize(
    "cells",
    [
        [(1, 1)],
        [(2, 2)],
        [(3, 3)],
        [(1, 3), (2, 3), (3, 3)],
        [(1, 1), (2, 1), (3, 1)],
        [(3, 1), (3, 2), (3, 3)],
        [(1, 1), (1, 2), (1, 3)],
    ],
    ids=str,
)
def test_an_uncalculated_formula_in_a_wide_election(tmp_path, name, cells):
    run = election(tmp_path / name, Formula(), cells)
    assert run.status == 2
    assert f"row {cells[0][0] + 1}, column {cells[0][1] + 1}" in run.err
    assert UNCALCULATED in run.err


@every_format
def test_a_failed_formula(tmp_path, name):
    run = election(tmp_path / name, Formula("#DIV/0!"), [(3, 3)], is_calculated=True)
    assert run.status == 2
    assert "row 4, column 4 (Green) is '#DIV/0!'" in run.err


@every_format
def test_a_result_that_the_writer_gave_is_read(tmp_path, name):
    path = write(tmp_path / name, [HEAD, ["A", Formula(7)], ["B", 3]])
    assert (seats(path), apportion(path).err) == ([7, 3], "")


@every_format
def test_a_calculated_zero_or_empty_text_is_read(tmp_path, name):
    path = write(tmp_path / name, [[Formula(0), Formula(""), Formula(2)]], is_calculated=True)
    if name == "in.xlsx":
        edit(path, SHEET, '<c r="B1"', '<c r="B1" t="str"')
    grid = grid_of(path)
    assert (grid.rows, grid.notes) == ([["0", "", "2"]], [])


@every_format
def test_an_empty_text_that_nothing_calculated(tmp_path, name):
    path = write(tmp_path / name, [[1, Formula("")]])
    if name == "in.xlsx":
        edit(path, SHEET, '<c r="B1"', '<c r="B1" t="str"')
    assert grid_of(path).rows == [["1", UNCALCULATED]]


@every_format
def test_formulas_that_all_give_zero_get_a_note(tmp_path, name):
    path = write(tmp_path / name, [HEAD, ["A", Formula(0)], ["B", 3]], is_calculated=True)
    assert seats(path) == [0, 10]
    assert "every formula gives 0" in apportion(path).err


@every_format
def test_an_unused_column_of_formulas_gets_a_note(tmp_path, name):
    path = write(tmp_path / name, [[*HEAD, "2024"], ["A", 7, Formula()], ["B", 3, Formula()]])
    assert seats(path) == [7, 3]
    assert "never calculated in 2 cells of column 3" in apportion(path).err


def test_a_formula_does_not_pass_for_a_heading(tmp_path):
    path = write(tmp_path / "in.xlsx", [["C", Formula()], ["A", 7], ["B", 3]])
    assert f"row 1, column 2 is '{UNCALCULATED}'" in apportion(path).err


@pytest.mark.parametrize("engine", ["openpyxl", "xlsxwriter"])
def test_formulas_from_pandas(tmp_path, engine):
    frame = pd.DataFrame({"name": ["A", "B"], "votes": [5, "=B2+1"]})
    frame.to_excel(tmp_path / "in.xlsx", index=False, engine=engine)
    assert f"row 3, column 2 (votes) is '{UNCALCULATED}'" in apportion(tmp_path / "in.xlsx").err


@pytest.mark.parametrize("mode", ["auto", "manual"])
@pytest.mark.parametrize(("value", "first"), [(0, UNCALCULATED), (4, "4")])
def test_an_array_formula_whose_cells_hold_zero(tmp_path, mode, value, first):
    with xlsxwriter.Workbook(tmp_path / "in.xlsx") as book:
        book.set_calc_mode(mode)
        book.add_worksheet().write_array_formula("A1:B1", "{=C1:D1}", None, value)
    assert grid_of(tmp_path / "in.xlsx").rows == [[first, UNCALCULATED]]


def test_an_array_formula_whose_cells_are_missing(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"] = 1, 2
    book.active["B1"] = ArrayFormula("B1:B1048576", "=A:A")
    book.save(tmp_path / "in.xlsx")
    assert grid_of(tmp_path / "in.xlsx").rows == [["1", UNCALCULATED], ["2", UNCALCULATED]]


@pytest.mark.parametrize("shared", ['<f t="shared" si="0"/>', '<f t="shared" si="0"/><v>0</v>'])
def test_a_shared_formula(tmp_path, shared):
    path = write(tmp_path / "in.xlsx", [[Formula(2), Formula()]])
    edit(path, SHEET, "<f>1+1</f><v>0</v>", shared)
    edit(path, SHEET, "<f>", '<f t="shared" si="0" ref="A1:B1">')
    assert grid_of(path).rows == [["2", UNCALCULATED]]


@pytest.mark.parametrize(
    "value", ["", 'office:value-type="float" office:value="0"', 'office:value-type="string"']
)
def test_a_repeated_formula_in_ods(tmp_path, value):
    cell = f'<table:table-cell table:formula="of:=1" table:number-columns-repeated="2" {value}/>'
    row = f'<table:table-row table:number-rows-repeated="2">{cell}</table:table-row>'
    assert grid_of(ods_file(tmp_path / "in.ods", row)).rows == [[UNCALCULATED] * 2] * 2


def test_formulas_in_an_xls_stream_that_is_not_in_one_piece(tmp_path):
    path = scatter(write(tmp_path / "in.xls", [[1, Formula(), Formula("#DIV/0!")]]))
    assert grid_of(path).rows == [["1", UNCALCULATED, "#DIV/0!"]]


def test_an_error_without_a_formula_in_xlsb(tmp_path):
    assert grid_of(write(tmp_path / "in.xlsb", [[1, "#DIV/0!"]])).rows == [["1", "#DIV/0!"]]


def test_a_sheet_of_uncalculated_formulas_is_not_passed_over(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "in.xlsx") as book:
        book.add_worksheet("Old").write_row(0, 0, ["A", 1])
        book.add_worksheet("New").write_row(0, 0, ["A", "=Old!B1*2"])
    with refused("numbers on several sheets"):
        grid_of(tmp_path / "in.xlsx")
