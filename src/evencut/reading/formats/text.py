"""A text file to rows, whether a sign or spaces separate its columns or it lists pairs."""

from __future__ import annotations

import io
import re
from collections import Counter

from evencut.errors import InputError, within
from evencut.inputs import vocabulary
from evencut.reading.formats.delimited import (
    TextIndents,
    find_separator,
    numbered_lines,
    parse_separator,
    split_text,
    without_markdown,
)
from evencut.reading.formats.grid import SAMPLE_ROWS, Grid, make_grid
from evencut.reading.number_format import is_footnote, is_number
from evencut.reading.source import IsValue, Request
from evencut.sticks.lumber import is_section
from evencut.text import quote

_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=\r|\n)', re.I)
_NAME = re.compile(r'[^\t;,|"]*')
_BEFORE_A_NAME = re.compile(r"[\s,;]+(?=[^\W\d])")
_LONGEST_PAIR = 200  # characters
_TOKEN = re.compile(r'"([^"]*)"(?= |$)|([^ \t]+)')
_WIDE_GAP = re.compile(r"[ \t]{2,}|\t")
_PAIR = re.compile(r"(?:=|: )(?!.*(?:=|: ))")
_LONGEST_VALUE = 8  # tokens, as in `2 x 8 ft 3 1/2 in`


def text_grid(text: str, request: Request) -> Grid:
    """The rows of a text file."""
    label, options, is_value, wide = request.label, request.options, request.is_value, request.wide
    text = text.rstrip("\x1a")  # the end-of-file mark of DOS
    separator = parse_separator(options.separator)
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
        separator = declared[1] if separator is None else separator
    if separator is None and not wide and (pairs := pairs_grid(text, label, is_value)):
        return pairs
    if separator is None:
        separator = find_separator(text, label, options, is_value, wide)
    if separator == " ":
        grid = spaced_grid(list(numbered_lines(text)), label, is_value, wide=wide)
    else:
        grid = split_text(text, label, separator)
        if separator == "|" or "```" in text[:200]:
            grid = without_markdown(grid)
        grid = _in_step(_with_colons_split(grid, request), is_value)
    grid = grid._replace(indent=TextIndents(lambda: io.StringIO(text, newline=None), separator))
    is_list = not wide and options.value is None and options.name is None and options.header is None
    return _as_list(grid, is_value) if is_list else grid


def _with_colons_split(grid: Grid, request: Request) -> Grid:
    """In `Ann: 5, 1, 3` the first cell holds a name and a value, unless that tells names apart."""
    split = {}
    for i, row in enumerate(grid.rows):
        name, *value = re.split(r"[:=] ?" if request.wide else r"[:=] ", row[0])
        if len(value) == 1 and request.is_value(value[0]) and any(map(str.isalpha, name)):
            split[i] = [name.strip(), *value, *row[1:]]
        elif i > SAMPLE_ROWS and not split:
            break
    # A header, or any row without a colon, may show that the cell is one column.
    widths = {len(row) for i, row in enumerate(grid.rows[:SAMPLE_ROWS]) if i not in split}
    is_one = any(len(grid.rows[i]) in widths - {1} for i in split)
    names_repeat = len({row[0] for row in split.values()}) < len(split)
    if not split or is_one or (names_repeat and not request.options.sticks):
        return grid
    return grid._replace(rows=[split.get(i, row) for i, row in enumerate(grid.rows)])


def _in_step(grid: Grid, is_value: IsValue) -> Grid:
    """Drop an empty first cell that pushes some rows one column to the right of the others.

    Pasted from an encyclopedia, each party's row has one where its colour was.
    """
    rows = [row for row in grid.rows[:SAMPLE_ROWS] if len(row) > 1]
    pushed = [row for row in rows if not row[0]]
    others = [row for row in rows if row[0]]
    width = max(map(len, others), default=0)
    if not pushed or not others or {len(row) for row in pushed} != {width + 1}:
        return grid
    # Either the header is pushed or the data is, and a name comes first in both.
    if not all(row[1] and not is_value(row[1]) for row in pushed):
        return grid
    # Short rows under a header such as `,Mon,Tue` are at fault themselves.
    if len(pushed) == 1 and vocabulary.bare(pushed[0][1]) not in vocabulary.NAME_HEADINGS:
        return grid
    note = f"{grid.label}: dropped the empty first cell of the rows that have a cell too many"
    shifted = [row[1:] if len(row) > width and not row[0] else row for row in grid.rows]
    return grid._replace(rows=shifted, notes=[note])


def _as_list(grid: Grid, is_value: IsValue) -> Grid:
    """One line of values, or values that run on over several lines, as one column."""
    widths = {len(row) for row in grid.rows}
    runs_on = grid.separator == " " and len(widths) > 1
    if widths <= {1} or not (len(grid.rows) == 1 or runs_on):
        return grid
    cells = [cell for row in grid.rows for cell in row]
    if not cells[-1]:
        cells.pop()
    values = sum(map(is_value, cells))
    if values < len(cells) and not (is_value(cells[0]) and 2 * values > len(cells)):
        return grid
    note = f"{grid.label}: read the {len(grid.rows):,} lines as one list of {len(cells):,} values"
    numbers = list(range(1, len(cells) + 1))
    rows = [[cell] for cell in cells]
    return Grid(
        grid.label, rows, numbers, grid.separator, False, "value", [note] if runs_on else []
    )


def pairs_grid(text: str, label: str, is_value: IsValue) -> Grid | None:
    """A row for each pair, if the text holds nothing else."""
    sign = re.search("[=:]", text[:_LONGEST_PAIR])
    if sign is None:
        return None
    numbers, rows = [], []
    for number, line in numbered_lines(text):
        if not (pairs := _pairs(line, sign[0], is_value)):
            return None
        numbers.append(number)
        rows += pairs
    if len(rows) > len(numbers):
        grid = make_grid(label, enumerate(rows, 1), " ")
        return grid._replace(header=False, row_noun="value")
    # A lone colon may as well be part of a name.
    return make_grid(label, zip(numbers, rows, strict=True), " ") if sign[0] == "=" else None


def _pairs(line: str, sign: str, is_value: IsValue) -> list[list[str]] | None:
    first, *rest = line.rstrip(",; ").split(sign)
    cells = [first]
    for between in rest[:-1]:
        # The value is as long as it can be, since `2.4 m Oak` has a unit before the next name.
        gaps = reversed(list(_BEFORE_A_NAME.finditer(between[:_LONGEST_PAIR])))
        gap = next((gap for gap in gaps if is_value(between[: gap.start()].strip())), None)
        if gap is None:
            return None
        cells += [between[: gap.start()], between[gap.end() :]]
    cells = [cell.strip() for cell in (*cells, *rest[-1:])]
    names, values = cells[::2], cells[1::2]
    are_names = all(_NAME.fullmatch(name) and any(map(str.isalpha, name)) for name in names)
    if not (values and are_names and is_value(values[-1])):
        return None
    return [list(pair) for pair in zip(names, values, strict=True)]


def spaced_grid(lines: list[tuple[int, str]], label: str, is_value: IsValue, *, wide: bool) -> Grid:
    """Rows of numbered lines: aligned columns, ``name: value``, or a name and then values."""
    sample = [line for _, line in lines[:SAMPLE_ROWS] if any(map(str.isdigit, line))]
    for gap in (_WIDE_GAP, _PAIR):
        rows = [[cell.strip() for cell in gap.split(line)] for line in sample if len(line) < 9999]
        if not (wide and gap is _PAIR) and _are_columns(rows, is_value):
            split = ((n, [cell.strip() for cell in _gaps(gap, line)]) for n, line in lines)
            return make_grid(label, split, " ")
    tokens = [(n, [a or b for a, b in _TOKEN.findall(line)]) for n, line in lines]
    if len(tokens) == 1 and not wide:
        _refuse_several_entries(join_units(tokens[0][1], is_value), label, is_value)
    valued = [row for _, row in tokens[:SAMPLE_ROWS] if any(map(is_value, row))]
    if all(is_value(row[0]) for row in valued) and not _has_name_last(valued, is_value):
        return make_grid(label, ((n, join_units(row, is_value)) for n, row in tokens), " ")
    count = _value_count(tokens, label, is_value, wide)
    return make_grid(label, ((n, _name_and_values(row, count, is_value)) for n, row in tokens), " ")


def _refuse_several_entries(cells: list[str], label: str, is_value: IsValue) -> None:
    """`Red 500 Blue 300` on its own is hardly one name with one number."""
    if len(cells) > 3 and list(map(is_value, cells)) == [False, True] * (len(cells) // 2):
        cause = f"{quote(' '.join(cells))} could be one entry or several"
        fix = "give each entry a line of its own, or put = between each name and its number"
        raise within(label, InputError(cause, fix))


def _gaps(gap: re.Pattern[str], line: str) -> list[str]:
    return gap.split(line) if gap is _WIDE_GAP or len(line) < 9999 else [line]


def _are_columns(rows: list[list[str]], is_value: IsValue) -> bool:
    """Whether each row has its values in cells of their own."""
    data = [row for row in rows if any(is_value(token) for cell in row for token in cell.split())]
    data = [row for row in data if not is_footnote(row[0])]
    good = [row for row in data if len(row) > 1 and any(map(is_value, row))]
    # One line of the longest name may be left with a single space; titles may hold numbers.
    misfits = [row for row in data if len(row) == 1 and is_value(row[0].split()[-1])]
    return bool(good) and not misfits and len({len(row) for row in good}) == 1


def _has_name_last(rows: list[list[str]], is_value: IsValue) -> bool:
    return bool(rows) and all(not is_value(join_units(row, is_value)[-1]) for row in rows)


def join_units(tokens: list[str], is_value: IsValue) -> list[str]:
    """Values from tokens, where `2.4 m` or `8' 3"` is one value and `100 200` two."""
    cells, start = [], 0
    while start < len(tokens):
        stop = start + 1
        if not "".join(tokens[start : start + _LONGEST_VALUE]).replace(".", "").isdecimal():
            for end in range(min(len(tokens), start + _LONGEST_VALUE), start + 1, -1):
                parts = tokens[start:end]
                is_whole = is_number(parts[0]) or is_section(parts[0])
                are_plain = is_whole and is_number(parts[1]) and "/" not in parts[1]
                if not are_plain and is_value(" ".join(parts)):
                    stop = end
                    break
        cells.append(" ".join(tokens[start:stop]))
        start = stop
    return cells


def _trailing(cells: list[str], is_value: IsValue) -> int:
    return next((n for n, cell in enumerate(reversed(cells)) if not is_value(cell)), len(cells))


def _value_count(
    tokens: list[tuple[int, list[str]]], label: str, is_value: IsValue, wide: bool
) -> int | None:
    """How many values end a line: None for all that do, 0 for one with spaces in it."""
    if wide:
        return None
    rows = [join_units(row, is_value) for _, row in tokens[:SAMPLE_ROWS]]
    data = [(row, count) for row in rows if (count := _trailing(row, is_value))]
    if not data:
        return -1
    usual = Counter(count for _, count in data).most_common(1)[0][0]
    grouped = [row for row, count in data if count > 1 and is_number(" ".join(row[-2:]))]
    headings = rows[0] if not _trailing(rows[0], is_value) else []
    if len(headings) == usual + 1 and all(count >= usual for _, count in data):
        return usual
    if not grouped or any(re.match(r"\d{4}", row[-1]) for row, _ in data):
        return 1 if len(headings) == 2 else min(count for _, count in data)
    if len({" ".join(row[:-count]) for row, count in data}) < len(data):
        return 1  # the numbers belong to the names, as in `Ward 1 500` and `Ward 2 300`
    if 2 * len(grouped) >= len(data):
        return 0
    cause = f"in {quote(' '.join(grouped[0]))} it is not clear where the name ends"
    fix = "put a tab, a semicolon or two spaces between the columns"
    raise within(label, InputError(cause, fix))


def _name_and_values(tokens: list[str], count: int | None, is_value: IsValue) -> list[str]:
    cells = join_units(tokens, is_value)
    if count == -1:  # the value comes first
        return [cells[0], " ".join(cells[1:])]
    if count is None:
        first = next((n for n, cell in enumerate(cells) if n and is_value(cell)), 1)
        count = len(cells) - first
    elif count == 0:
        starts = range(max(1, len(cells) - _LONGEST_VALUE), len(cells))
        start = next((n for n in starts if is_value(" ".join(cells[n:]))), len(cells) - 1)
        cells, count = [*cells[:start], " ".join(cells[start:])], 1
    if len(cells) > 2 and cells[-1][0] in "([" and not is_value(cells[-2]):
        cells[-2:] = [" ".join(cells[-2:])]  # a heading with its unit
    if len(cells) <= count or not count:
        return cells
    return [" ".join(cells[:-count]).removesuffix(":"), *cells[-count:]]
