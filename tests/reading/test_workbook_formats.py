"""Units and percent signs in number formats."""

import pytest
from cli_support import evencut
from reading.workbook_support import HEAD, every_format, grid_of, seats
from reading.workbook_writers import Cell, ods_file, write

from evencut.reading.formats.grid import StoredNumber
from evencut.reading.lengths import is_length


def in_unit(value, unit):
    return Cell(value, f'0.0" {unit}"', ods=f"<number:number/><number:text> {unit}</number:text>")


def percent(value):
    return Cell(value, "0.0%", ods="<number:number/><number:text>%</number:text>")


UNITS = {
    '0.0 "m"': "m",
    '0" mm"': "mm",
    r"0\ \m\m": "mm",
    r"0.0\"": "in",
    r"# ?/?\"": "in",
    r"# ??/16\"": "in",
    r"0\'": "ft",
    "0\"''\"": "in",
    '0"″"': "in",
    "#,##0 [$cm]": "cm",
    "[$cm-407] #,##0": "cm",
    'General" Metres"': "m",
    '0" in."': "in",
    '0" FT"': "ft",
    '"L = "0" mm long"': "mm",
    r"#\'##0\ \m\m": "mm",
    '0.0E+00" km"': "km",
    '[Blue]#,##0.0" yd"_);[Red](0" yd");"-";@': "yd",
    '[>=1000]0.0," m";0" mm"': "mm",
    '[<10]0.0" m";0" mm"': "mm",
    '[>10]0.0" cm";0" m"': "cm",
}
NO_UNITS = [
    '0.0,," m"',
    '0.0," m"',
    '#,##0,"k"',
    '0"M"',
    '0.0" M"',
    '[>=1000000]0.0,,"m";0',
    '0" in stock"',
    '0" m²"',
    '0" km/h"',
    '0.00" €/m"',
    '0" kg"',
    "0_m",
    r"0\'\ 0\"",
    '0"."000" m"',
    '0;0;0;@" m"',
]


@pytest.mark.parametrize("name", ["in.xlsx", "in.xls", "in.xlsb"])
def test_the_unit_in_a_format_code(tmp_path, name):
    codes = [*UNITS, *NO_UNITS]
    path = write(tmp_path / name, [[Cell(2400.125, code)] for code in codes])
    cells = [cell for (cell,) in grid_of(path, is_length).rows]
    wanted = {code: f"2400.125 {UNITS.get(code, '')}".strip() for code in codes}
    assert dict(zip(codes, cells, strict=True)) == wanted
    assert set(map(type, cells)) == {StoredNumber}


@pytest.mark.parametrize(
    ("inside", "wanted"),
    [
        ("<number:fraction/><number:text>&quot;</number:text>", "2.4 in"),
        ("<number:number/><number:currency-symbol>cm</number:currency-symbol>", "2.4 cm"),
        ('<number:number number:display-factor="1000000"/><number:text> m</number:text>', "2.4"),
        ("<number:number/><number:text>M</number:text>", "2.4"),
        ('<style:map style:condition="value()&gt;0" style:apply-style-name="P"/>', "2.4 yd"),
    ],
)
def test_an_ods_format_by_way_of_a_column_and_a_parent(tmp_path, inside, wanted):
    styles = (
        '<number:number-style style:name="P"><number:number/><number:text> yd</number:text>'
        f'</number:number-style><number:number-style style:name="N">{inside}</number:number-style>'
        '<style:style style:name="a" style:family="table-cell" style:data-style-name="N"/>'
        '<style:style style:name="b" style:family="table-cell" style:parent-style-name="a"/>'
    )
    table = (
        '<table:table-column table:default-cell-style-name="b"/><table:table-column/>'
        '<table:table-row><table:table-cell office:value-type="float" office:value="2.4" '
        'table:number-columns-repeated="2"/></table:table-row>'
    )
    path = ods_file(tmp_path / "in.ods", table, styles)
    assert grid_of(path, is_length).rows == [[wanted, "2.4"]]


@every_format
def test_mixed_units_are_cut_as_if_typed(tmp_path, name):
    lengths = [(2.4, "m"), (1200.125, "mm"), (180, "cm"), (8, "ft")]
    path = write(tmp_path / name, [["length"], *([in_unit(*length)] for length in lengths)])
    typed = evencut("cut", *(f"{n}{unit}" for n, unit in lengths), "-k", 6)
    assert "length 1.2 m" in typed.out
    assert evencut("cut", path, "-k", 6).out == typed.out


@every_format
def test_a_unit_means_nothing_to_seats_and_cake(tmp_path, name):
    path = write(tmp_path / name, [HEAD, ["A", in_unit(7, "m")], ["B", in_unit(3, "km")]])
    assert seats(path) == [7, 3]
    rows = [["Ann", in_unit(7, "m"), 1], ["Bob", 3, in_unit(2, "cm")]]
    plain = evencut("cake", "-", stdin="Ann,7,1\nBob,3,2\n")
    assert (plain.status, plain.out) == (0, evencut("cake", write(path, rows)).out)


@every_format
def test_percentages_are_shifted_exactly(tmp_path, name):
    values = [percent(0.046), percent(0.07), percent(1e-07), percent(1), 0]
    grid = grid_of(write(tmp_path / name, [["name", 2024], *(["A", v] for v in values)]))
    assert [row[1] for row in grid.rows] == ["2024", "4.6%", "7%", "0.00001%", "100%", "0"]
    assert {type(row[1]) for row in grid.rows} == {StoredNumber}


@every_format
def test_percentages_as_votes(tmp_path, name):
    path = write(tmp_path / name, [HEAD, ["A", percent(0.70125)], ["B", percent(0.29875)]])
    assert seats(path) == seats(path, "--decimal", "comma") == [7, 3]


def test_a_percent_sign_that_is_only_text_shifts_nothing(tmp_path):
    path = write(tmp_path / "in.xlsx", [[Cell(4.6, '0.0"%"')], [percent(0.5)], [Cell(0.1, "0%")]])
    assert grid_of(path).rows == [["4.6%"], ["50%"], ["10%"]]


@every_format
@pytest.mark.parametrize("other", [0.3, "0.3"])
def test_percentages_among_other_numbers_stay_fractions(tmp_path, name, other):
    path = write(tmp_path / name, [HEAD, ["A", percent(0.7)], ["B", other]])
    assert seats(path) == [7, 3]
    assert "column 2 stand among other numbers" in grid_of(path).notes[0]


def test_a_wide_table_has_percentages_in_all_columns_or_none(tmp_path):
    path = write(tmp_path / "in.xlsx", [["Ann", percent(0.7), 0.3], ["Bob", percent(0.5), 0.5]])
    assert grid_of(path).rows[0] == ["Ann", "70%", "0.3"]
    assert grid_of(path, wide=True).rows[0] == ["Ann", "0.7", "0.3"]
    write(path, [["name", 2020, 2024], ["Ann", percent(0.7), percent(0.3)]])
    assert grid_of(path, wide=True).rows[1] == ["Ann", "70%", "30%"]
