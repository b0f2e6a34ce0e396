"""Which column holds the values: the one asked for, or else the one that the evidence favours."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import NamedTuple

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.messages import Doubt, Message, Option
from evencut.reading.detect.names import text_columns
from evencut.reading.detect.roles import Role, holds_percentages, holds_spoilt_numbers, role_of
from evencut.reading.table.headings import (
    column_spelling,
    columns_headed,
    example_cell,
)
from evencut.reading.table.input_table import InputTable
from evencut.reading.table.lookup import ask_for_column, find_column
from evencut.text import listing

_RULES = vocabulary.ASIDES - vocabulary.SIDES - vocabulary.SHARES - {"%", "percent", "percentage"}
_OF_SYSTEMS = frozenset[str]().union(*vocabulary.SYSTEM_COLUMNS.values())


class Sought(NamedTuple):
    """A kind of value, and how its column is known."""

    what: str
    headings: frozenset[str]
    role: Callable[[InputTable, int], Role | None] = role_of
    option: str = "value"


def value_column(table: InputTable, sought: Sought, taken: Collection[int]) -> int:
    """The column of values. No column is taken merely because it alone has numbers."""
    if table.options.value is not None:
        return find_column(table, table.options.value, sought.option)
    found = _headed(table, sought, taken) or _by_cells(table, sought, taken)
    if len(found) > 1:
        problem = f"several columns could hold the {sought.what}"
        raise ask_for_column(table, problem, sought.option, found)
    if not found:
        raise _no_column(table, sought, taken)
    return found[0]


def _headed(table: InputTable, sought: Sought, taken: Collection[int]) -> list[int]:
    found = columns_headed(table, sought.headings, taken)
    found = [j for j in found if j in table.value_columns] or found
    # `Votes` may stand beside `Votes (%)`.
    return [j for j in found if not holds_percentages(table, j)] or found


def _by_cells(table: InputTable, sought: Sought, taken: Collection[int]) -> list[int]:
    """The likeliest of the columns that have no heading for these values."""
    others = [j for j in range(table.width) if j not in taken]
    if not table.value_columns:
        return [j for j in others if example_cell(table, j)][-1:]
    numeric = [j for j in others if j in table.value_columns]
    # Seats won and numbered alliances stand beside the values, also where those are percentages.
    beside = columns_headed(table, _OF_SYSTEMS)
    roles = {j: _role(table, sought, j) for j in [j for j in numeric if j not in beside] or numeric}
    free = [j for j, role in roles.items() if role is None]
    if found := _plain(table, free) or _spoilt(table, taken) or free:
        return found
    found = [j for j, role in roles.items() if role and not role.is_sure]
    if len(found) == 1 and (role := roles[found[0]]):
        chosen = f"{table.label}: took the {sought.what} from {table.column_name(found[0])}"
        table.notes.append(Doubt(f"{chosen}, though it seems to hold {role.holds}"))
    return found


def _role(table: InputTable, sought: Sought, column: int) -> Role | None:
    is_rule = vocabulary.bare(table.heading(column)) in _RULES
    return sought.role(table, column) or (Role("something else") if is_rule else None)


def _plain(table: InputTable, columns: list[int]) -> list[int]:
    """Those that are no percentages, and whose heading promises no other kind of number."""
    # Numbers under `Country` are codes in front of the names, but may be counts after them.
    names_at = min(text_columns(table, ()), default=table.width)
    codes = [j for j in columns_headed(table, vocabulary.HEADINGS) if j < names_at]
    others = {*codes, *columns_headed(table, vocabulary.OTHER_NUMBERS)}
    return [j for j in columns if j not in others and not holds_percentages(table, j)]


def _spoilt(table: InputTable, taken: Collection[int]) -> list[int]:
    """Columns of figures that did not parse. The first column of text has the names."""
    return [j for j in text_columns(table, taken)[1:] if holds_spoilt_numbers(table, j)]


def _no_column(table: InputTable, sought: Sought, taken: Collection[int]) -> InputError:
    unfit = [
        f"{table.column_name(j)} holds {role.holds}"
        for j in sorted(table.value_columns)
        if (role := _role(table, sought, j))
    ]
    choices = [column_spelling(table, j) for j in sorted(table.value_columns)[:40]]
    return InputError(
        f"has no column of numbers for the {sought.what}" + f"; {listing(unfit, 4)}" * bool(unfit),
        Message("add one, or choose one with ", Option(sought.option)),
        place=table.label,
        choices=choices,
    )


def rival_columns(table: InputTable, sought: Sought, taken: Collection[int]) -> list[int]:
    """The other columns that could have been meant, unless the user has chosen."""
    if table.options.value is not None:
        return []
    numeric = [j for j in sorted(table.value_columns) if j not in taken]
    asides = vocabulary.ASIDES | vocabulary.IDS | vocabulary.SEATS | vocabulary.BLANK
    asides |= vocabulary.BREAKDOWN | _OF_SYSTEMS
    explained = set(columns_headed(table, asides - sought.headings))
    rivals = [j for j in numeric if j not in explained and not holds_percentages(table, j)]
    rivals = [j for j in rivals if not ((role := _role(table, sought, j)) and role.is_sure)]
    return rivals + [j for j in text_columns(table, taken) if holds_spoilt_numbers(table, j)]


def taken_note(table: InputTable, what: str, column: int, total: str, others: list[int]) -> str:
    """The start of a note that says which column was taken, and which were not."""
    unused = listing([column_spelling(table, j) for j in others[:4]] + others[4:], 4)
    taken = f"took the {what} from {table.column_name(column)}, where they add up to {total}"
    passed = f", and did not use column{'s' * (len(others) > 1)} {unused}" * bool(others)
    return f"{table.label}: {taken}{passed}; "
