"""Find the columns that an option names, or ask the user to choose."""

from __future__ import annotations

import re
import shlex
from collections.abc import Sequence

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.reading.formats.grid import cell_at
from evencut.reading.table.headings import column_spelling, example_cell, matching_columns
from evencut.reading.table.input_table import InputTable
from evencut.text import quote, safe

_MOST_LISTED = 40


def find_column(table: InputTable, wanted: str, flag: str) -> int:
    """The column with this heading or position."""
    found = matching_columns(table, wanted.strip())
    if len(found) == 1:
        return found[0]
    if found:
        raise ask_for_column(table, f"{flag} {quote(wanted)} fits several columns", flag, found)
    everything = [j for j in range(table.width) if table.heading(j) or example_cell(table, j)]
    lacks = "no such column" if table.headings or wanted.isdecimal() else "no header"
    raise ask_for_column(
        table, f"{flag} is {quote(wanted)}, but there is {lacks}", flag, everything
    )


def find_columns(table: InputTable, wanted: str, flag: str) -> list[int]:
    """The columns of a range such as ``27-38`` or ``Red:Blue``, or of a list such as ``2,4-6``."""
    if matching_columns(table, wanted.strip()):
        return [find_column(table, wanted, flag)]
    found: list[int] = []
    for part in wanted.split(","):
        cuts = (
            [] if matching_columns(table, part.strip()) else list(re.finditer(r"\.\.|[-:–]", part))
        )
        ends = [(part[: cut.start()].strip(), part[cut.end() :].strip()) for cut in cuts]
        fitting = [
            (a, b)
            for a, b in ends
            if matching_columns(table, a) and (not b or matching_columns(table, b))
        ]
        first, last = (fitting or ends or [(part, part)])[0]
        start = find_column(table, first, flag)
        stop = find_column(table, last, flag) if last else table.width - 1
        if stop < start:
            raise InputError(f"{flag} is {quote(wanted)}: give the range from left to right")
        found += range(start, stop + 1)
    return list(dict.fromkeys(found))


def command_with(table: InputTable, flag: str, value: str) -> str:
    """The command line with one more flag."""
    return f"{table.source.command or safe(table.source.path or '-')} {flag} {shlex.quote(value)}"


def ask_for_column(
    table: InputTable, problem: str, flag: str, columns: Sequence[int]
) -> InputError:
    """An error that lists the columns to choose from, and shows the command for one."""
    lines = [f"{table.label}: {problem}:"]
    for j in columns[:_MOST_LISTED]:
        heading = quote(table.heading(j))[1:-1] or "(no heading)"
        lines.append(f"  {j + 1:>2}  {heading}, such as {quote(example_cell(table, j))}")
    if len(columns) > _MOST_LISTED:
        lines.append(f"      and {len(columns) - _MOST_LISTED:,} more")
    wants_numbers = flag in ("--value", "--quantity", "--districts-seats", "--districts-blank")
    likely = [j for j in columns if (j in table.value_columns) == wants_numbers] or columns
    # Years and row numbers are the least likely to be meant.
    likely = [j for j in likely if not _is_index(table, j)] or likely
    pick = column_spelling(table, likely[0]) + ("=VALUE" if flag == "--where" else "")
    lines += ["Choose one by its heading or number, as in:", f"  {command_with(table, flag, pick)}"]
    return InputError("\n".join(lines))


def _is_index(table: InputTable, column: int) -> bool:
    """Whether a column holds years, or numbers its rows."""
    cells = [cell_at(row, column) for row in table.sample]
    return all(map(vocabulary.is_year, cells)) or (len(cells) > 2 and vocabulary.counts_up(cells))


def leave_out(table: InputTable, column: int, text: str) -> str:
    """The flag that leaves out the rows with this text."""
    return "--where " + shlex.quote(f"{column_spelling(table, column)}!={text}")
