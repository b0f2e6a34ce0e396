"""One sheet, written in each format of workbook. No library writes xlsb, or ods this freely."""

import zipfile
from struct import pack
from typing import NamedTuple
from xml.sax.saxutils import escape

import xlsxwriter
import xlwt
from xlwt.CompoundDoc import XlsDoc


class Cell(NamedTuple):
    value: object
    code: str = "General"
    indent: int = 0
    ods: str = ""  # the number format, as what is inside its XML element


class Formula(NamedTuple):
    result: object = None  # None if it was never calculated


class Sheet(NamedTuple):
    """Rows and columns count from 0, and a merge is its top, left, bottom and right."""

    rows: list
    hidden_rows: tuple = ()
    flat_rows: tuple = ()  # of no height
    hidden_columns: tuple = ()
    merges: tuple = ()
    is_calculated: bool = False

    def cells(self):
        for i, row in enumerate(self.rows):
            for j, cell in enumerate(row):
                if cell is not None:
                    yield i, j, cell if isinstance(cell, Cell) else Cell(cell)


def write(path, rows, **layout):
    writers = {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods, ".xlsb": _xlsb}
    writers[path.suffix](path, Sheet(rows, **layout))
    return path


def pack_parts(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def edit(path, part, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    old, new = (text.encode() if isinstance(text, str) else text for text in (old, new))
    assert old in parts[part], parts[part]
    return pack_parts(path, parts | {part: parts[part].replace(old, new)})


def _xlsx(path, sheet):
    with xlsxwriter.Workbook(path) as book:
        page = book.add_worksheet()
        page.merge = [list(merge) for merge in sheet.merges]  # merge_range refuses overlaps
        for i, j, cell in sheet.cells():
            style = book.add_format({"num_format": cell.code, "indent": cell.indent})
            if isinstance(cell.value, Formula):
                result = cell.value.result
                page.write_formula(i, j, "=1+1", style, 0 if result is None else result)
            else:
                page.write(i, j, cell.value, style)
        for i in sheet.hidden_rows:
            page.set_row(i, options={"hidden": True, "level": 1})
        for i in sheet.flat_rows:
            page.set_row(i, 75)
        for j in sheet.hidden_columns:
            page.set_column(j, j, options={"hidden": True})
    if sheet.flat_rows:
        edit(path, "xl/worksheets/sheet1.xml", 'ht="75"', 'ht="0"')
    if sheet.is_calculated:
        edit(path, "xl/workbook.xml", ' fullCalcOnLoad="1"', "")


def _xls(path, sheet):
    book = xlwt.Workbook()
    page = book.add_sheet("Sheet1")
    page.merged_ranges.extend((t, b, left, right) for t, left, b, right in sheet.merges)
    results = {}
    for i, j, cell in sheet.cells():
        style, value = xlwt.easyxf(f"align: indent {cell.indent}", cell.code), cell.value
        if isinstance(value, Formula):
            results[i, j], value = value.result, xlwt.Formula("1+1")
        page.write(i, j, value, style)
    for i in sheet.hidden_rows:
        page.row(i).hidden = True
    for i in sheet.flat_rows:
        page.row(i).height = 0
    for j in sheet.hidden_columns:
        page.col(j).hidden = True
    stream = bytearray(book.get_biff_data())
    for (i, j), result in results.items():
        at = stream.index(pack("<4H", 6, 29, i, j)) + 10
        if isinstance(result, int | float):
            stream[at : at + 8] = pack("<d", result)
        elif result == "#DIV/0!":
            stream[at : at + 3] = b"\x02\x00\x07"
    if sheet.is_calculated:  # the record that names the engine takes the place of the owner's
        at = stream.index(pack("<HH", 0x5C, 112))
        stream[at : at + 2] = pack("<H", 0x1C1)
    XlsDoc().save(str(path), bytes(stream))


def scatter(path):
    """Reverse the order in which the stream's sectors lie in a small xls file from xlwt."""
    data = bytearray(path.read_bytes())
    directory, table = (512 + 512 * int.from_bytes(data[n : n + 4], "little") for n in (48, 76))
    count = table // 512 - 1
    data[512:table] = b"".join(data[512 * n : 512 * n + 512] for n in range(count, 0, -1))
    data[table : table + 4 * count] = pack(f"<{count}i", -2, *range(count - 1))
    data[directory + 244 : directory + 248] = pack("<I", count - 1)
    path.write_bytes(data)
    return path


def ods_file(path, table, styles="", generator="a library"):
    prefixes = ("office", "table", "text", "style", "number", "fo", "calcext")
    spaces = " ".join(f'xmlns:{prefix}="urn:{prefix}"' for prefix in prefixes)
    content = (
        f"<office:document-content {spaces}><office:automatic-styles>{styles}"
        "</office:automatic-styles><office:body><office:spreadsheet>"
        f'<table:table table:name="Sheet1">{table}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "meta.xml": f"<meta:generator>{generator}</meta:generator>",
    }
    return pack_parts(path, parts | {"content.xml": content})


def _ods_value(value):
    if isinstance(value, Formula):
        return ' table:formula="of:=1+1"' + (
            ">" if value.result is None else _ods_value(value.result)
        )
    if value == "":
        return "><text:p/>"
    if not isinstance(value, str):
        return f' office:value-type="float" office:value="{value}"><text:p>{value}</text:p>'
    error = ' office:string-value="" calcext:value-type="error"' * value.startswith("#")
    text = escape(value).replace("  ", '<text:s text:c="2"/>')
    return f' office:value-type="string"{error}><text:p>{text}</text:p>'


def _ods(path, sheet):
    styles = (
        '<style:style style:name="flat" style:family="table-row">'
        '<style:table-row-properties style:row-height="0cm"/></style:style>'
    )
    rows = [["<table:table-cell/>"] * len(row) for row in sheet.rows]
    spans = {
        (t, left): f' table:number-rows-spanned="{b - t + 1}"'
        f' table:number-columns-spanned="{right - left + 1}"'
        for t, left, b, right in sheet.merges
    }
    for i, j, cell in sheet.cells():
        name, kind = f'"s{i}_{j}"', "percentage" if cell.code.endswith("%") else "number"
        styles += (
            f"<number:{kind}-style style:name={name}>{cell.ods}</number:{kind}-style>"
            f'<style:style style:name={name} style:family="table-cell" '
            f"style:data-style-name={name}><style:paragraph-properties "
            f'fo:margin-left="{0.353 * cell.indent:.3f}cm"/></style:style>'
        )
        opening = f"<table:table-cell table:style-name={name}{spans.get((i, j), '')}"
        rows[i][j] = f"{opening}{_ods_value(cell.value)}</table:table-cell>"
    hidden, flat = ' table:visibility="filter"', ' table:style-name="flat"'
    table = "".join(
        f"<table:table-column{hidden * (j in sheet.hidden_columns)}/>" for j in range(10)
    )
    for i, row in enumerate(rows):
        marks = hidden * (i in sheet.hidden_rows) + flat * (i in sheet.flat_rows)
        table += f"<table:table-row{marks}>{''.join(row)}</table:table-row>"
    ods_file(path, table, styles, "LibreOffice/7.4" if sheet.is_calculated else "a library")


def record(kind, content=b""):
    def packed(n):
        return bytes([n]) if n < 128 else bytes([n & 127 | 128]) + packed(n >> 7)

    return packed(kind) + packed(len(content)) + content


def _wide(text):
    return pack("<I", len(text)) + text.encode("utf-16-le")


def _xlsb_cell(column, style, value):
    head, is_formula = pack("<II", column, style), isinstance(value, Formula)
    if is_formula:
        value = 0 if value.result is None else value.result
    tail = pack("<HIBHI", 0, 3, 0x1E, 2, 0) * is_formula
    if value == "#DIV/0!":
        return record(11 if is_formula else 3, head + b"\x07" + tail)
    if isinstance(value, str):
        return record(8 if is_formula else 6, head + _wide(value) + tail)
    return record(9 if is_formula else 5, head + pack("<d", value) + tail)


def _xlsb(path, sheet):
    formats, styles, rows = [], [], {}
    for n, (i, j, cell) in enumerate(sheet.cells()):
        formats.append(record(44, pack("<H", 164 + n) + _wide(cell.code)))
        styles.append(record(47, pack("<HH7xB4x", 0, 164 + n, cell.indent)))
        rows[i] = rows.get(i, b"") + _xlsb_cell(j, n, cell.value)
    page = record(129) + record(148, pack("<4I", 0, 0, 0, 0))
    for j in sheet.hidden_columns:
        page += record(60, pack("<4IH", j, j, 2000, 0, 1))
    page += record(145)
    for i, cells in rows.items():
        flags = 0x10 * (i in sheet.hidden_rows) + 0x20 * (i in sheet.flat_rows)
        page += record(0, pack("<IIHxBxI", i, 0, 300 * (i not in sheet.flat_rows), flags, 0))
        page += cells
    page += record(146)
    page += b"".join(record(176, pack("<4I", t, b, c, d)) for t, c, b, d in sheet.merges)
    book = record(131) + record(143)
    book += record(156, pack("<II", 0, 1) + _wide("rId1") + _wide("Sheet1")) + record(144)
    book += record(157, pack("<IIIdIH", 0, 1, 100, 0.001, 1, not sheet.is_calculated))
    count = pack("<I", len(styles))
    looks = [record(615, count), *formats, record(616), record(617, count), *styles, record(618)]
    links = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    parts = {
        "_rels/.rels": links.format(kinds + "officeDocument", "xl/workbook.bin"),
        "xl/workbook.bin": book + record(132),
        "xl/_rels/workbook.bin.rels": links.format(kinds + "worksheet", "worksheets/sheet1.bin"),
        "xl/styles.bin": b"".join(looks),
        "xl/worksheets/sheet1.bin": page + record(130),
    }
    pack_parts(path, parts)
