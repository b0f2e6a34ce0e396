"""Split text into rows at a separator that is known."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator

from evencut.reading.formats.grid import Grid, make_grid

_LINE_END = re.compile(r"\r\n|\r|\n")
_RULE = re.compile(r"[-=:+| ]*[-=]{3}[-=:+| ]*|(?:```|~~~)\w*")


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
