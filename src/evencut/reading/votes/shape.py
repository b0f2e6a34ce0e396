"""Whether a table of votes is long or wide, and one list or by district."""

from __future__ import annotations

import re
from collections.abc import Collection

from evencut.errors import InputError, with_fix
from evencut.inputs import vocabulary
from evencut.inputs.headings import says_votes
from evencut.inputs.turnout import turnout_kind
from evencut.messages import Message, Option
from evencut.reading.checks import add_or_pick
from evencut.reading.columns import (
    ask_for_column,
    ask_for_values,
    column_labels,
    columns_headed,
    find_column,
    find_columns,
    holds_places,
    matching_columns,
    name_column,
    text_columns,
    used_columns,
    value_column,
)
from evencut.reading.load import load_table
from evencut.reading.number_format import is_number
from evencut.reading.source import ReadOptions, Source
from evencut.reading.table import InputTable
from evencut.reading.votes.districts import district_column, districts_are_headings
from evencut.reading.votes.entries import Entries
from evencut.reading.votes.long import VOTES, long_districts, long_list
from evencut.reading.votes.parties import (
    advice_on_parties,
    parties_by_sum,
    party_columns,
    subheadings,
)
from evencut.reading.votes.wide import by_district, by_party, named_rows, rows_across, wide_list
from evencut.reading.where import apply_where
from evencut.text import plural

_NAMES = vocabulary.NAMES | vocabulary.PARTIES


def read_entries(
    source: Source, options: ReadOptions, *, may_have_districts: bool = False
) -> Entries:
    """One list of votes; or, where that is allowed and the table plainly has them, by district."""
    is_range = bool(re.match(r"\d+ ?[-,:]", options.value or ""))
    table = load_table(source, options, is_number, wide=is_range)
    fixed = apply_where(table)
    values = chosen_columns(table)
    if may_have_districts and _has_districts(table, fixed, values):
        return read_district_votes(source, options)
    if values[1:] and not (options.sum or len(table) == 1):
        raise several_rows(table, values)
    if values[1:] and (name := named_rows(table, values)) is not None:
        return rows_across(table, name, values)
    if values[1:]:
        return wide_list(table, values)
    if not values and _is_one_wide_row(table, fixed):
        return wide_list(table, party_columns(table, fixed))
    named = [] if options.name is None else [find_column(table, options.name, "name")]
    try:
        value = values[0] if values else _votes_column(table, {*fixed, *named})
    except InputError as fault:
        raise _as_wide(table, fixed, fault) from None
    return long_list(table, name_column(table, {*fixed, value}), value, fixed)


def read_district_votes(
    source: Source, options: ReadOptions, known: Collection[str] = ()
) -> Entries:
    """Votes by district. Districts that are ``known`` show where the file has them."""
    table = load_table(source, options, is_number, wide=True)
    fixed = apply_where(table)
    values = chosen_columns(table)
    named = [] if options.name is None else [find_column(table, options.name, "name")]
    if districts_are_headings(table, known):
        return by_party(table, {*fixed, *values}, values, known)
    district = district_column(table, {*values, *named}, known)
    taken = {*fixed, district, *values}
    if _parties_are_columns(table, district, taken, values):
        return by_district(table, district, values, taken, known)
    value = values[0] if values else value_column(table, VOTES, {*taken, *named})
    name = name_column(table, {*taken, value})
    if name is None or len({name, value, district}) < 3:
        choose = Message(Option("district"), ", ", Option("name"), " and ", Option("value"))
        raise InputError(
            "needs a column each for district, name and votes",
            Message("fill them in, or choose them with ", choose),
            place=table.label,
        )
    return long_districts(table, district, name, value, known)


def _votes_column(table: InputTable, taken: Collection[int]) -> int:
    """A heading such as `Voters` settles nothing where other columns are plainly the parties'."""
    value = value_column(table, VOTES, taken)
    heading = table.heading(value)
    is_count = says_votes(heading) or turnout_kind(heading)
    if is_count and not columns_headed(table, _NAMES) and parties_by_sum(table, taken):
        problem = "several columns could hold the votes"
        raise ask_for_column(table, problem, "value", sorted(table.value_columns - {*taken}))
    return value


def chosen_columns(table: InputTable) -> list[int]:
    """The columns that the option ``value`` names."""
    wanted = table.options.value
    return [] if wanted is None else find_columns(table, wanted, "value")


def _has_districts(table: InputTable, fixed: Collection[int], values: list[int]) -> bool:
    """Whether a column is headed as districts, and the parties stand in another or in several."""
    districts = columns_headed(table, vocabulary.DISTRICTS, fixed)
    if table.options.sum or table.options.name or not districts:
        return False
    taken = {*fixed, *districts}
    if columns_headed(table, vocabulary.PARTIES, taken) or values[1:]:
        return True
    if len(table.distinct(districts[0])[0]) < len(table):
        return bool(text_columns(table, taken))
    numbers = table.value_columns - taken
    return not values and len(numbers) > 1 and not columns_headed(table, VOTES.headings, taken)


def _parties_are_columns(
    table: InputTable, district: int, taken: Collection[int], values: list[int]
) -> bool:
    """Whether the parties are columns, as opposed to names in one column."""
    if len(values) > 1:
        return True
    if table.options.name is not None or columns_headed(table, _NAMES, taken):
        return False
    if not text_columns(table, taken):
        return True
    if values or not table.headings:
        return False
    if subheadings(table) or parties_by_sum(table, taken):
        return True
    # Beside districts that stand once each, text is a remark, such as the winner or the capital.
    if len(table.distinct(district)[0]) == len(table) > 1:
        return True
    return len(table.value_columns - {*taken}) > 1 and _lists_places(table, taken)


def _lists_places(table: InputTable, taken: Collection[int]) -> bool:
    """Whether the rows are headed as places, and no column as votes or as names."""
    if columns_headed(table, VOTES.headings | vocabulary.PARTIES, taken):
        return False
    others = (j for j in range(min(table.width, 10)) if j not in taken)
    return any(vocabulary.mentions(table.heading(j), vocabulary.PLACES) for j in others)


def _is_one_wide_row(table: InputTable, fixed: Collection[int]) -> bool:
    """One entry needs no apportioning, so the numbers of a single row are the parties'."""
    if len(table) > 1 or not table.headings or table.options.name is not None:
        return False
    is_long = columns_headed(table, VOTES.headings | vocabulary.PARTIES)
    return len(table.value_columns - {*fixed}) > 1 and not is_long and not _are_years(table, fixed)


def _are_years(table: InputTable, taken: Collection[int]) -> bool:
    """Whether the columns of numbers are those of several years."""
    labels = column_labels(table, sorted(table.value_columns - {*taken})[:100])
    return 2 * len(list(filter(vocabulary.years_in, labels))) > len(labels)


def _as_wide(table: InputTable, fixed: Collection[int], fault: InputError) -> InputError:
    """The question for a column of votes, with the other answer that the table may be wide."""
    is_long = table.options.name or columns_headed(table, vocabulary.PARTIES, fixed)
    if len(fault.choices) < 2 or is_long or _are_years(table, fixed) or not table.headings:
        return fault
    are_places = any(holds_places(table, j) for j in table.word_columns)
    advice = advice_on_parties(table, fixed, are_places=are_places)
    return with_fix(fault, Message(fault.fix, advice))


def several_rows(table: InputTable, values: list[int]) -> InputError:
    """The error for several columns of values in several rows that are not to be added up."""
    wanted = (table.options.value or "").strip()
    taken = table.value_columns.difference(values)
    if columns_headed(table, vocabulary.PARTIES) or _are_years(table, taken):
        problem = Message(Option("value"), f" {wanted!r} fits several columns")
        return ask_for_values(table, problem, matching_columns(table, wanted) or values)
    rows = f"has {plural(len(table), 'row')}, and "
    cause = Message(rows, Option("value"), f" takes {len(values):,} columns")
    others = [j for j in used_columns(table) if j not in values and j not in table.fixed]
    return add_or_pick(table, table.label, cause, values, others)
