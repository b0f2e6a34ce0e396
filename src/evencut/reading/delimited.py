"""Text to rows: find what separates the columns, then split."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import compress, islice

from evencut.errors import InputError
from evencut.inputs import vocabulary as words
from evencut.reading.figures import COMMA, POINT, is_number, parse_mark
from evencut.reading.grid import SAMPLE, Grid, Reading, make_grid
from evencut.reading.spaced import spaced_grid
from evencut.text import quote

IsValue = Callable[[str], bool]
SEPARATORS = {"tab": "\t", "\\t": "\t", "semicolon": ";", "comma": ",", "space": " ", "none": ""}

_LINE_END = re.compile(r"\r\n|\r|\n")
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=\r|\n)', re.I)
# A comma that belongs neither to a number nor to a name such as `Smith, Jo`.
_PARTING_COMMA = re.compile(r"\D,\S|,[^\s\d]|\d, ")
_RULE = re.compile(r"[-=:+| ]*[-=]{3}[-=:+| ]*|(?:```|~~~)\w*")


def text_grid(text: str, label: str, how: Reading, is_value: IsValue, *, matrix: bool) -> Grid:
    """The rows of a text file. A ``matrix`` has several numbers in a row."""
    text = text.rstrip("\x1a")  # the end-of-file mark of DOS
    separator = _asked_for(how.separator)
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
        separator = declared[1] if separator is None else separator
    if separator is None:
        separator = _find_separator(text, label, how, is_value, matrix)
    if separator == " ":
        grid = spaced_grid(list(_lines(text)), label, is_value, matrix=matrix)
    else:
        grid = split_text(text, label, separator)
        if separator == "|" or "```" in text[:200]:
            grid = _without_markdown(grid)
    is_list = not matrix and how.value is None and how.name is None and how.header is None
    return _as_list(grid, is_value) if is_list else grid


def _asked_for(text: str | None) -> str | None:
    separator = None if text is None else SEPARATORS.get(text.lower(), text)
    if separator and (len(separator) > 1 or separator in '"\r\n' or separator.isalnum()):
        raise InputError(f"--separator is {quote(text)}: give one sign, tab, space or none")
    return separator


def _lines(text: str, first: int = 1) -> Iterator[tuple[int, str]]:
    """Numbered lines that hold more than a rule or a code fence."""
    for number, line in enumerate(io.StringIO(text, newline=None), first):
        line = line.strip()
        if line and not _is_rule(line):
            yield number, line


def _is_rule(line: str) -> bool:
    return line[0] in "-=:+|`~" and len(line) < 1000 and bool(_RULE.fullmatch(line))


def _unquote(line: str) -> str:
    if len(line) > 1 and line[0] == line[-1] == '"' and '"' not in line[1:-1].replace('""', ""):
        return line[1:-1].replace('""', '"').strip()
    return line


def split_text(text: str, label: str, separator: str, first: int = 1) -> Grid:
    """The rows of text whose first line has this number; no separator means one column."""
    if not separator:
        return make_grid(label, ((n, [_unquote(line)]) for n, line in _lines(text, first)), "")
    try:
        return make_grid(label, _strict_records(text, separator, first), separator)
    except csv.Error:
        return make_grid(label, _loose_records(text, separator, first), separator)


def _without_markdown(grid: Grid) -> Grid:
    """The grid less a code fence, and a Markdown table's rule and left edge."""
    edge = int(grid.separator == "|" and not any(row[0] for row in grid.rows if len(row) > 1))
    pairs = zip(grid.numbers, grid.rows, strict=True)
    kept = ((n, row[edge:] or row) for n, row in pairs if not _is_rule("".join(row)))
    return make_grid(grid.label, kept, grid.separator)


def _strict_records(text: str, separator: str, first: int) -> Iterator[tuple[int, list[str]]]:
    stream = io.StringIO(text, newline="")
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=True)
    number = first
    for record in reader:
        yield number, [cell.strip() for cell in record]
        number = reader.line_num + first


def _loose_records(text: str, separator: str, first: int = 1) -> Iterator[tuple[int, list[str]]]:
    """Records of a file that breaks the rules of CSV: a quote that closes no cell is text."""
    sign = re.escape(separator)
    field = re.compile(rf'(?: *"([^"]*(?:""[^"]*)*)" *|([^{sign}\r\n]*))({sign}|\r\n|\r|\n|\Z)')
    number, inner_lines, cells = first, 0, []
    for match in field.finditer(text):
        quoted, plain, ending = match.groups()
        if quoted is not None:
            inner_lines += len(_LINE_END.findall(quoted))
        cells.append((plain if quoted is None else quoted.replace('""', '"')).strip())
        if ending != separator:
            yield number, cells
            number, inner_lines, cells = number + inner_lines + 1, 0, []


def _find_separator(text: str, label: str, how: Reading, is_value: IsValue, matrix: bool) -> str:
    """The sign that sets a value apart in the most rows."""
    head = text[: 1 << 20]
    lines = [line for _, line in islice(_lines(head), SAMPLE) if not words.is_credit(line)]
    scores = {}
    for sign in "\t;|,":
        records = islice((r for _, r in _loose_records(head, sign) if any(r)), SAMPLE)
        split = [row for row in records if len(row) > 1] if sign in head else []
        scores[sign] = sum(any(map(is_value, row)) for row in split) or len(split) / (SAMPLE + 1)
    # Commas also stand inside numbers and names, so the rarer signs need only half as many rows.
    sign = next(sign for sign, score in scores.items() if 2 * score >= max(scores.values()))
    # `,500` is a row without a name, not a half.
    is_alone = [is_value(_unquote(line)) and line == line.strip(",") for line in lines]
    alone = list(map(_unquote, compress(lines, is_alone)))
    others = [line for line, lone in zip(lines, is_alone, strict=True) if not lone]
    spaced = [line for line in others if " " in line and _ends_in_value(line, is_value)]
    spaced = [line for line in spaced if not _PARTING_COMMA.search(line)]
    if scores[sign] and sign != "," and 2 * scores[sign] >= len(alone):
        return sign
    if matrix:
        return "," if scores[","] and scores[","] >= len(spaced) else " "
    if alone and len(alone) >= len(others) - _count_headings(lines, is_value):
        return _inside_numbers(lines, alone, label, how, is_value)
    if scores[","] and 2 * scores[","] >= len(spaced):
        return _comma_or_space(lines, spaced, label, is_value)
    return " " if len(spaced) > len(alone) or (spaced and len(spaced) == len(others)) else ""


def _ends_in_value(line: str, is_value: IsValue) -> bool:
    tokens = line.replace("=", " ").rsplit(None, 2)
    return any(is_value(" ".join(tokens[-n:])) for n in (1, 2)) or is_value(tokens[0])


def _count_headings(lines: list[str], is_value: IsValue) -> int:
    return sum(not any(map(is_value, re.split(r"[,\s]+", line))) for line in lines)


def _inside_numbers(
    lines: list[str], alone: list[str], label: str, how: Reading, is_value: IsValue
) -> str:
    """Lines such as ``1,234`` or ``1 234`` are one number each, or two columns."""
    sign = "," if any("," in line for line in alone) and not _is_grouped_by_spaces(alone) else " "
    splits = [line.split(sign) for line in lines if is_value(line)]
    splittable = [parts for parts in splits if len(parts) > 1 and all(map(is_value, parts))]
    if sign == " ":
        splittable = [parts for parts in splittable if all(map(str.isdecimal, parts))]
    above = lines[: next(i for i, line in enumerate(lines) if is_value(_unquote(line)))]
    if not splittable:
        return " " if _are_lists(lines, is_value) else ""
    if above:
        headings = (
            above[-1].split(sign) if sign == "," else re.sub(r"\(.*\)", "", above[-1]).split()
        )
        known = [h for h in headings if words.bare(h) in words.HEADINGS | words.IDS]
        # `Length, mm` heads one column, but `Feet,Inches` two.
        is_unit = [words.is_measure(heading.strip()) for heading in headings]
        is_split = len(headings) > 1 and (is_unit[0] or not is_unit[-1])
        return sign if is_split and (sign == "," or len(known) > 1) else ""
    if how.value or how.name or how.quantity or _are_lists(lines, is_value, sign):
        return sign
    if sign == " " and len(lines) == 1:
        return sign
    if parse_mark(how.decimal) or len(splittable) < len(splits) or _is_one_column(splits, alone):
        return ""
    flags = "--decimal comma (or point)" if sign == "," else "--separator none"
    raise InputError(
        f"{label}: {quote(alone[0])} could be one number or several; add {flags} for one, "
        f"or --separator {'comma' if sign == ',' else 'space'} for several"
    )


def _are_lists(lines: list[str], is_value: IsValue, sign: str = " ") -> bool:
    """Whether some line is several values that cannot be taken for one."""
    lists = (line.split(sign) for line in lines if not is_value(_unquote(line)))
    return any(len(parts) > 1 and all(is_value(p.strip()) for p in parts if p) for parts in lists)


def _is_grouped_by_spaces(lines: list[str]) -> bool:
    return any(re.search(r"\d\s\d{3}", line) for line in lines)


def _is_one_column(splits: list[list[str]], lines: list[str]) -> bool:
    if len({len(parts) for parts in splits}) > 1:
        return True
    if all(parts[0] == str(n) for n, parts in enumerate(splits, 1)) and len(splits) > 2:
        return False
    both_marks = all(POINT in line and COMMA in line for line in lines)
    return both_marks or all(re.search(r",\d\d?\s*[^\d\s,.]", line) for line in lines)


def _comma_or_space(lines: list[str], spaced: list[str], label: str, is_value: IsValue) -> str:
    """``Ward 1,500`` is the name Ward 1 with 500, or the name Ward with 1,500."""
    torn = [line for line in spaced if re.search(r"[^,]\s[\d.]+,\d[\d,.]*(?: ?[^\d\s,]+)?$", line)]
    whole = [line for line in spaced if "," not in line]
    has_comma = [line for line in lines if "," in line]
    if not torn or len(torn) < len(has_comma):
        return "," if len(has_comma) >= len(whole) else " "
    if whole or (len(lines) > len(torn) and not is_number(lines[0])):
        return " "
    if len({line.rsplit(None, 1)[0] for line in torn}) < len(torn):
        return ","
    if not all(
        is_value(line.split()[-1]) or is_value(" ".join(line.split()[-2:])) for line in torn
    ):
        return ","
    raise InputError(
        f"{label}: {quote(torn[0])} could be split at the comma or at the space; "
        "add --separator comma or --separator space"
    )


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
    return Grid(grid.label, rows, numbers, grid.separator, False, "value", [note] * runs_on)
