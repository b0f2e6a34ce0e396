"""Text whose columns a sign separates: finding that sign, and splitting the rows at it."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import compress, islice
from typing import TextIO

from evencut.errors import InputError, bad_value, within
from evencut.inputs import vocabulary
from evencut.messages import Choice, Message, Option
from evencut.reading.formats.grid import SAMPLE_ROWS, Grid, make_grid
from evencut.reading.number_format import (
    COMMA,
    POINT,
    is_credit,
    is_number,
    is_unit_label,
    parse_mark,
)
from evencut.reading.source import IsValue, ReadOptions
from evencut.text import quote

_LINE_END = re.compile(r"\r\n|\r|\n")
_RULE = re.compile(r"[-=:+| ]*[-=]{3}[-=:+| ]*|(?:```|~~~)\w*")
SEPARATORS = {"tab": "\t", "\\t": "\t", "semicolon": ";", "comma": ",", "space": " ", "none": ""}
# A comma that belongs neither to a number nor to a name such as `Smith, Jo`.
_PARTING_COMMA = re.compile(r"\D,\S|,[^\s\d]|\d, ")


def split_text(text: str, label: str, separator: str, first: int = 1) -> Grid:
    """The rows of text whose first line has this number; no separator means one column."""
    if not separator:
        return make_grid(
            label, ((n, [unquote(line)]) for n, line in numbered_lines(text, first)), ""
        )
    try:
        return make_grid(label, _strict_records(text, separator, first), separator)
    except csv.Error:
        return make_grid(label, loose_records(text, separator, first), separator)


def numbered_lines(text: str, first: int = 1) -> Iterator[tuple[int, str]]:
    """Numbered lines that hold more than a rule or a code fence."""
    for number, line in enumerate(io.StringIO(text, newline=None), first):
        line = line.strip()
        if line and not _is_rule(line):
            yield number, line


def _is_rule(line: str) -> bool:
    return line[0] in "-=:+|`~" and len(line) < 1000 and bool(_RULE.fullmatch(line))


def unquote(line: str) -> str:
    """A line that is one cell, less the quote marks round it."""
    if len(line) > 1 and line[0] == line[-1] == '"' and '"' not in line[1:-1].replace('""', ""):
        return line[1:-1].replace('""', '"').strip()
    return line


def without_markdown(grid: Grid) -> Grid:
    """The grid less a code fence, and a Markdown table's rule and left edge."""
    edge = int(grid.separator == "|" and not any(row[0] for row in grid.rows if len(row) > 1))
    pairs = zip(grid.row_numbers, grid.rows, strict=True)
    kept = ((n, row[edge:] or row) for n, row in pairs if not _is_rule("".join(row)))
    return make_grid(grid.label, kept, grid.separator)


def _strict_records(text: str, separator: str, first: int) -> Iterator[tuple[int, list[str]]]:
    stream = io.StringIO(text, newline="")
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=True)
    number = first
    for record in reader:
        yield number, [cell.strip() for cell in record]
        number = reader.line_num + first


def loose_records(text: str, separator: str, first: int = 1) -> Iterator[tuple[int, list[str]]]:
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


def parse_separator(text: str | None) -> str | None:
    """The sign that the option ``separator`` names: " " for spaces, "" for one column."""
    separator = None if text is None else SEPARATORS.get(text.lower(), text)
    if separator and (len(separator) > 1 or separator in '"\r\n' or separator.isalnum()):
        raise bad_value(Option("separator"), text, "give one sign, tab, space or none")
    return separator


def find_separator(
    text: str, label: str, options: ReadOptions, is_value: IsValue, wide: bool
) -> str:
    """The sign that sets a value apart in the most rows."""
    head = text[: 1 << 20]
    lines = [line for _, line in islice(numbered_lines(head), SAMPLE_ROWS) if not is_credit(line)]
    scores = {}
    for sign in "\t;|,":
        records = islice((r for _, r in loose_records(head, sign) if any(r)), SAMPLE_ROWS)
        split = [row for row in records if len(row) > 1] if sign in head else []
        with_values = sum(any(map(is_value, row)) for row in split)
        scores[sign] = with_values or len(split) / (SAMPLE_ROWS + 1)
    # Commas also stand inside numbers and names, so the rarer signs need only half as many rows.
    sign = next(sign for sign, score in scores.items() if 2 * score >= max(scores.values()))
    # `,500` is a row without a name, not a half.
    is_alone = [is_value(unquote(line)) and line == line.strip(",") for line in lines]
    alone = list(map(unquote, compress(lines, is_alone)))
    others = [line for line, lone in zip(lines, is_alone, strict=True) if not lone]
    spaced = [line for line in others if re.search("[ =]", line) and _ends_in_value(line, is_value)]
    spaced = [line for line in spaced if not _PARTING_COMMA.search(line)]
    if scores[sign] and sign != "," and 2 * scores[sign] >= len(alone):
        return sign
    if wide:
        return "," if scores[","] and scores[","] >= len(spaced) else " "
    if alone and len(alone) >= len(others) - _count_headings(lines, is_value):
        return _inside_numbers(lines, alone, label, options, is_value)
    if scores[","] and 2 * scores[","] >= len(spaced):
        return _comma_or_space(lines, spaced, label, is_value)
    return " " if len(spaced) > len(alone) else ""


def _ends_in_value(line: str, is_value: IsValue) -> bool:
    tokens = line.replace("=", " ").rsplit(None, 2)
    return any(is_value(" ".join(tokens[-n:])) for n in (1, 2)) or is_value(tokens[0])


def _count_headings(lines: list[str], is_value: IsValue) -> int:
    return sum(not any(map(is_value, re.split(r"[,\s]+", line))) for line in lines)


def _inside_numbers(
    lines: list[str], alone: list[str], label: str, options: ReadOptions, is_value: IsValue
) -> str:
    """Lines such as ``1,234`` or ``1 234`` are one number each, or two columns."""
    sign = "," if any("," in line for line in alone) and not _is_grouped_by_spaces(alone) else " "
    splits = [line.split(sign) for line in lines if is_value(line)]
    splittable = [parts for parts in splits if len(parts) > 1 and all(map(is_value, parts))]
    if sign == " ":
        splittable = [parts for parts in splittable if all(map(str.isdecimal, parts))]
    above = lines[: next(i for i, line in enumerate(lines) if is_value(unquote(line)))]
    if not splittable:
        return " " if _are_lists(lines, is_value) else ""
    if above:
        headings = (
            above[-1].split(sign) if sign == "," else re.sub(r"\(.*\)", "", above[-1]).split()
        )
        known = [h for h in headings if vocabulary.bare(h) in vocabulary.HEADINGS | vocabulary.IDS]
        # `Length, mm` heads one column, but `Feet,Inches` two.
        is_unit = [is_unit_label(h.strip()) and h.lower() not in ("n", "number") for h in headings]
        is_split = len(headings) > 1 and (is_unit[0] or not is_unit[-1])
        return sign if is_split and (sign == "," or len(known) > 1) else ""
    if options.value or options.name or options.quantity or _are_lists(lines, is_value, sign):
        return sign
    if sign == " " and len(lines) == 1:
        return sign
    if (
        parse_mark(options.decimal)
        or len(splittable) < len(splits)
        or _is_one_column(splits, alone)
    ):
        return ""
    raise within(label, _one_or_several(alone[0], sign))


def _one_or_several(line: str, sign: str) -> InputError:
    for_one = Message(Option("decimal", "comma"), " (or point)")
    several = "comma"
    if sign == " ":
        for_one, several = Message(Option("separator", "none")), "space"
    return InputError(
        f"{quote(line)} could be one number or several",
        Message("it is one with ", for_one, ", and several with ", Option("separator", several)),
        option="separator",
        choices=[Choice("none", "it is one number"), Choice(several, "they are several")],
    )


def _are_lists(lines: list[str], is_value: IsValue, sign: str = " ") -> bool:
    """Whether some line is several values that cannot be taken for one."""
    lists = (line.split(sign) for line in lines if not is_value(unquote(line)))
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
    error = InputError(
        f"{quote(torn[0])} could be split at the comma or at the space",
        Message("choose ", Option("separator", "comma"), " or ", Option("separator", "space")),
        choices=["comma", "space"],
    )
    raise within(label, error)


class TextIndents:
    """Looks at a file's lines as they were written, and only as far down as it is asked to."""

    def __init__(self, text: Callable[[], TextIO], separator: str | None) -> None:
        self._text = text
        self._spaces = " \xa0\u2002\u2003\u3000" + ("" if separator == "\t" else "\t")
        self._unread: TextIO | None = None
        self._lines: list[str] = []

    def __call__(self, number: int, column: int, cell: str) -> int:
        """The width of the space before a cell in the line with this number."""
        if self._unread is None:
            self._unread = self._text()
        while len(self._lines) < number:
            self._lines.append(self._unread.readline())
        before, found, _ = self._lines[number - 1].partition(cell or "\n")
        before = before.replace('"', "")
        return len(before) - len(before.rstrip(self._spaces)) if found and cell else 0
