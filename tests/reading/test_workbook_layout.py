"""Hidden rows and columns, merges and indents, and the limits on them."""

import pytest
from reading.wording import refused
from reading.workbook_support import HEAD, apportion, every_format, grid_of, seats
from reading.workbook_writers import Cell, edit, ods_file, record, scatter, write

from evencut.reading.formats.grid import Merge
from evencut.reading.workbooks import scan
from evencut.reading.workbooks.book import apart

ROWS = [HEAD, ["A", 40], ["B", 30], ["C", 20], ["D", 10]]
ODS_ONE = '<table:table-cell office:value-type="float" office:value="1"{}/>'


@every_format
def test_hidden_rows_are_counted_and_named(tmp_path, name):
    path = write(tmp_path / name, ROWS, hidden_rows=[3, 20], flat_rows=[4])
    assert seats(path) == [4, 3, 2, 1]
    assert f"{name}: rows 4-5 are hidden, and are read like the others" in apportion(path).err


@every_format
def test_only_hidden_columns_that_hold_something_are_named(tmp_path, name):
    path = write(tmp_path / name, [["A", None, 1], ["B", None, 2]], hidden_columns=[1, 2, 5])
    assert grid_of(path).notes == ["in: column 3 is hidden, and is read like the others"]


@every_format
def test_a_plain_sheet_has_nothing_to_add(tmp_path, name):
    grid = grid_of(write(tmp_path / name, ROWS))
    assert (grid.notes, grid.merges, grid.indent) == ([], [], None)


def test_a_closed_outline_and_repeats_in_ods(tmp_path):
    cell = ODS_ONE.format(' table:number-columns-spanned="2"') + "<table:covered-table-cell/>"
    rows = f'<table:table-row table:number-rows-repeated="2">{cell}{ODS_ONE.format("")}'
    rows += "</table:table-row>"
    group = f'<table:table-row-group table:display="false">{rows}</table:table-row-group>'
    grid = grid_of(ods_file(tmp_path / "in.ods", group + rows))
    assert grid.notes == ["in: rows 1-2 are hidden, and are read like the others"]
    assert grid.merges == [Merge(row, 0, row, 1) for row in (1, 2, 3, 4)]


@every_format
def test_a_merge_keeps_only_its_first_cell(tmp_path, name):
    rows = [["Title", "left over"], ["North", "A", 1], ["left over", "B", 2], ["left over"]]
    grid = grid_of(write(tmp_path / name, rows, merges=[(0, 0, 0, 9), (1, 0, 8, 0)]))
    assert grid.rows == [["Title"], ["North", "A", "1"], ["", "B", "2"]]
    assert grid.merges == [Merge(1, 0, 1, 2), Merge(2, 0, 3, 0)]


@every_format
def test_a_merge_of_the_whole_sheet(tmp_path, name):
    corner = (65535, 255) if name == "in.xls" else (1048575, 16383)
    grid = grid_of(write(tmp_path / name, ROWS, merges=[(1, 1, *corner)]))
    assert grid.rows == [HEAD, ["A", "40"], ["B"], ["C"], ["D"]]
    assert grid.merges == [Merge(2, 1, 5, 1)]


def test_merges_that_overlap_cover_no_cell_twice(tmp_path):
    merges = [(i, j, 2000, 2000) for i in range(100) for j in range(100)]
    rows = [[1], *[[]] * 2000, [None] * 2001 + [2]]
    assert grid_of(write(tmp_path / "in.xlsx", rows, merges=merges)).merges == [(1, 0, 2001, 2000)]
    tall, across, below = Merge(1, 2, 3, 2), Merge(2, 0, 4, 5), Merge(3, 0, 3, 1)
    assert apart([below, across, tall]) == [tall, below]


@every_format
def test_indents(tmp_path, name):
    texts = ["All", "  A", "\xa0B", "\u3000C", Cell("D", indent=1), Cell("  E", indent=2)]
    grid = grid_of(write(tmp_path / name, [[None, text, 1] for text in texts]))
    assert [row[1] for row in grid.rows] == ["All", *"ABCDE"]
    depths = [grid.indent(n, 1, row[1]) for n, row in enumerate(grid.rows, 1)]
    assert depths == [0, 2, 1, 1, 1, 4]


@every_format
def test_numbers_and_blanks_are_not_indented(tmp_path, name):
    assert grid_of(write(tmp_path / name, [["A", Cell(1, indent=2), "  "]])).indent is None


def test_an_xls_stream_need_not_lie_in_one_piece(tmp_path):
    path = write(tmp_path / "in.xls", ROWS, hidden_rows=[2], merges=[(0, 0, 0, 1)])
    whole = grid_of(path)
    assert grid_of(scatter(path)) == whole


@pytest.mark.parametrize("name", ["in.xls", "in.xlsb"])
def test_a_far_off_cell_in_a_binary_workbook(tmp_path, name):
    path = write(tmp_path / name, [[1], *[[]] * 65534, [None] * 255 + [1]])
    with refused("reaches row 65,536 and column 256"):
        grid_of(path)


def test_repeats_in_ods_are_refused_before_they_are_spelt_out(tmp_path):
    cell = ODS_ONE.format(' table:number-columns-repeated="9999" table:formula="of:=1"')
    row = f'<table:table-row table:number-rows-repeated="999999">{cell}</table:table-row>'
    with refused("reaches row 999,999 and column 9,999"):
        grid_of(ods_file(tmp_path / "in.ods", row))


def test_the_unpacked_size_of_xlsb(tmp_path, monkeypatch):
    monkeypatch.setattr(scan, "MAX_UNPACKED", 10**6)
    path = write(tmp_path / "in.xlsb", ROWS)
    with refused("unpack to at most 1 MB"):
        grid_of(edit(path, "xl/styles.bin", record(616), record(616, bytes(10**6))))


def test_a_short_cell_in_xlsb_is_not_lost(tmp_path):
    path = write(tmp_path / "in.xlsb", ROWS)
    edit(path, "xl/worksheets/sheet1.bin", record(146), record(16, bytes(12)) + record(146))
    with refused("rare form of xlsb.*save it again as xlsx"):
        grid_of(path)


@every_format
def test_a_workbook_that_is_cut_short(tmp_path, name):
    path = write(tmp_path / name, ROWS)
    path.write_bytes(path.read_bytes()[:600])
    with refused("cannot be read as a workbook"):
        grid_of(path)
