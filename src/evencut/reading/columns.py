"""Which column holds what: the one that an option names, or else the one that the file shows."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Callable, Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from evencut.errors import InputError, bad_value, within
from evencut.inputs import vocabulary
from evencut.inputs.headings import (
    bears_out,
    have_one_length,
    is_ranking,
    means,
    promised_role,
    says_votes,
)
from evencut.inputs.lines import add_up
from evencut.inputs.turnout import turnout_kind
from evencut.messages import Choice, Doubt, Message, Option, proposal
from evencut.reading.formats.grid import cell_at, spans, tidy
from evencut.reading.number_format import is_missing, is_unit_label, unmarked
from evencut.reading.sample import DASHES
from evencut.reading.table import InputTable
from evencut.text import listing, quote, rounded

# Thai, Japanese, Chinese and Korean need no space between words.
_UNSPACED = re.compile("[\u0e00-\u0e7f\u3040-\u9fff\uac00-\ud7af]+")
_DATE = re.compile(r"\b\d\d?([-/.])\d\d?\1\d\d\b|\d ?[年년]")
_MOST_LISTED = 40
_RULES = vocabulary.ASIDES - vocabulary.SIDES - vocabulary.SHARES - {"%", "percent", "percentage"}
_OF_SYSTEMS = frozenset[str]().union(*vocabulary.SYSTEM_COLUMNS.values())


def matching_columns(table: InputTable, wanted: str) -> list[int]:
    """The column at this position, or those whose heading fits this text most closely."""
    if wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= table.width:
        return [int(wanted) - 1]
    wanted, folded = tidy(wanted), vocabulary.fold(wanted)
    is_words = not re.search(r"[-,:–]|\.\.|^\d+$", wanted)  # and no range or list
    tests: list[Callable[[int], bool]] = [
        lambda j: table.heading(j) == wanted,
        lambda j: table.heading(j).casefold() == wanted.casefold(),
        lambda j: vocabulary.fold(table.heading(j)) == folded,
        lambda j: folded in map(vocabulary.fold, table.headings[j]),
        lambda j: vocabulary.bare(table.heading(j)) == folded,
        lambda j: len(folded) > 3 and f" {folded} " in f" {vocabulary.fold(table.heading(j))} ",
        lambda j: is_words and set(folded.split()) <= {*vocabulary.fold(table.heading(j)).split()},
        lambda j: bool(_UNSPACED.fullmatch(folded)) and folded in table.heading(j),
    ]
    for test in tests if folded else tests[:1]:
        if found := [j for j in range(len(table.headings)) if table.headings[j] and test(j)]:
            return found
    return []


def columns_headed(
    table: InputTable, known: Collection[str], taken: Collection[int] = ()
) -> list[int]:
    """The columns whose heading is one of these, less its unit or year."""
    return [
        j
        for j, parts in enumerate(table.headings)
        if j not in taken and any(means(part, known) for part in [table.heading(j), *parts[-1:]])
    ]


def column_labels(table: InputTable, columns: Sequence[int]) -> list[str]:
    """What tells columns apart: their headings, less a common title above or unit below.

    Columns that were picked by words of their heading are named by the rest of it.
    """
    parts = [table.headings[j] if j < len(table.headings) else [] for j in columns]
    wanted = (table.options.value or "").strip()
    if wanted and len(picked := matching_columns(table, wanted)) > 1 and {*columns} <= {*picked}:
        parts = [_without_words(some, vocabulary.fold(wanted).split()) for some in parts]
    # Where the header ends in a row of units, those name nothing.
    are_units = all(is_unit_label(some[-1]) for some in parts if some[1:])
    has_units = are_units or opens_units(table, 0) or opens_units(table, 1)
    for end in (0, -1) if has_units else (-1, 0):
        ends = [" ".join(some[end].split()) for some in parts if some]
        if len(set(ends)) == len(columns) > 1:
            return list(map(table.name_of, ends))
    return [table.name_of(" ".join(" ".join(some).split())) for some in parts]


def opens_units(table: InputTable, column: int) -> bool:
    """Whether a word such as `Unit` below the column's heading opens a row of units."""
    parts = table.headings[column] if column < len(table.headings) else []
    return len(parts) > 1 and means(parts[-1], vocabulary.UNITS)


def _without_words(parts: list[str], words: list[str]) -> list[str]:
    """A heading's parts without these words. Whole parts go first, then a word's last mention."""
    rest, unmet = list(parts), set(words)
    for n in reversed(range(len(rest))):
        if (folded := {*vocabulary.fold(rest[n]).split()}) and folded <= unmet:
            rest[n], unmet = "", unmet - folded
    for n in reversed(range(len(rest))):
        for word in reversed(list(re.finditer(r"[^\W_]+|[%#]", rest[n]))):
            if vocabulary.fold(word[0]) in unmet:
                unmet.remove(vocabulary.fold(word[0]))
                rest[n] = _trimmed(rest[n][: word.start()] + rest[n][word.end() :])
    for unspaced in filter(_UNSPACED.fullmatch, unmet):
        rest = [_trimmed(part.replace(unspaced, "")) for part in rest]
    return list(filter(None, rest))


def _trimmed(text: str) -> str:
    """Text less the signs that joined it to a word that is gone."""
    text = re.sub(r"\(\s*\)|\[\s*\]", "", text).strip(" \n_-–:,/|.")
    return text[1:-1] if re.fullmatch(r"\([^()]*\)|\[[^\[\]]*\]", text) else text


def sample_cells(table: InputTable, column: int) -> list[str]:
    """What a column holds in the table's first rows."""
    return [cell for row in table.sample if (cell := cell_at(row, column))]


def example_cell(table: InputTable, column: int) -> str:
    """The column's first cell that is not empty."""
    return next(filter(None, (cell_at(row, column) for row in table.sample)), "")


def column_spelling(table: InputTable, column: int) -> str:
    """A column as the user would type it: its heading if that is short and clear."""
    heading = table.heading(column)
    is_plain = heading.isprintable() and "=" not in heading and not heading.startswith("-")
    if is_plain and 0 < len(heading) <= 30 and matching_columns(table, heading) == [column]:
        return heading
    return str(column + 1)


def column_ranges(columns: Sequence[int]) -> str:
    """Columns as the option ``value`` takes them.

    >>> column_ranges([1, 2, 3, 6])
    '2-4,7'
    """
    return ",".join(spans([j + 1 for j in columns]))


def used_columns(table: InputTable) -> list[int]:
    """The columns that have a heading or hold anything."""
    return [j for j in range(table.width) if table.heading(j) or table.is_filled(j)]


class Role(NamedTuple):
    """What a column seems to hold, and whether more than the look of its cells says so."""

    holds: str
    is_sure: bool = True


def role_of(table: InputTable, column: int, *, is_wide: bool = False) -> Role | None:
    """The column's role by its heading, its cells and its place; None if it may hold amounts.

    In a wide table any word may name a party or a stretch, so the cells must agree with it.
    """
    cells = [unmarked(cell).removesuffix(".") for cell in sample_cells(table, column)]
    wholes = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 19]
    is_whole_heading = " " not in vocabulary.bare(table.heading(column))
    is_price = not table.options.amounts and _is_headed(table, column, vocabulary.PRICES)
    if is_price and (is_whole_heading or not is_wide):
        return Role("prices")
    if not cells or 10 * len(wholes) < 9 * len(cells):
        return None
    promised = promised_role(_last_heading(table, column))
    if promised == "years" and bears_out(promised, wholes):
        return Role("years")
    if any(cell[0] == "0" and cell.strip("0") and cell.isdecimal() for cell in cells):
        return Role("codes", bool(table.headings) or opens_rows(table, column))
    is_before_names = column < max(table.word_columns, default=0)
    if not promised and is_before_names and _is_headed(table, column, vocabulary.PLACES):
        promised = "codes"
    may_be_entry = is_wide and not opens_rows(table, column)
    if promised and promised != "years" and (not may_be_entry or bears_out(promised, wholes)):
        return Role(promised)
    return _by_order(table, column, wholes)


def _by_order(table: InputTable, column: int, wholes: list[int]) -> Role | None:
    """Amounts seldom count up, least of all in front of the names."""
    is_run = len(wholes) > 1 and all(b == a + 1 for a, b in pairwise(wholes))
    if len(table.value_columns) > 1 and _are_list_numbers(table, column, wholes):
        return Role("list numbers", False)
    if not opens_rows(table, column):
        is_striking = len(wholes) > 4 and (is_run or is_ranking(wholes))
        return Role("running numbers", False) if is_striking else None
    is_enough = len(wholes) > 2 or (bool(table.headings) and wholes[0] < 2)
    if is_enough and (is_run or is_ranking(wholes)):
        return Role("running numbers", bool(table.headings))
    is_rising = len(wholes) > 2 and all(a < b for a, b in pairwise(wholes))
    if is_rising and have_one_length(wholes) and any(n % 5 for n in wholes):
        return Role("codes", False)
    return None


def _are_list_numbers(table: InputTable, column: int, wholes: list[int]) -> bool:
    """Whether 1, 2, 3 come again: anew for each place, or always in front of the same names."""
    count = len(set(wholes))
    if min(wholes) != 1 or not 1 < count < len(wholes) or max(wholes) > 2 * count:
        return False
    pairs = {(cell_at(row, column), cell_at(row, column + 1)) for row in table.sample}
    names = {name for _, name in pairs}
    go_with_names = column + 1 in table.word_columns and len(pairs) == len(names) == count
    return go_with_names or (count > 2 and all(b in (a + 1, 1) for a, b in pairwise(wholes)))


def _last_heading(table: InputTable, column: int) -> str:
    """What the lowest row of the header has above a column."""
    parts = table.headings[column] if column < len(table.headings) else []
    return parts[-1] if parts else ""


def _is_headed(table: InputTable, column: int, known: frozenset[str]) -> bool:
    return means(_last_heading(table, column), known, in_part=True)


def opens_rows(table: InputTable, column: int) -> bool:
    """Whether the column stands in front of the first column of text."""
    return column < min(table.word_columns[:1], default=-1)


def holds_years(table: InputTable, column: int) -> bool:
    """Whether every cell could be a year, and they are not round as counts often are."""
    cells = sample_cells(table, column)
    are_years = all(vocabulary.is_year(cell) and cell < "2040" for cell in cells)
    is_enough = len(cells) > 2 or (len(cells) == 2 and cells[0] == cells[1])
    return are_years and is_enough and any(cell[2:] not in ("00", "50") for cell in cells)


def holds_kinds(table: InputTable, column: int) -> bool:
    """Whether the column tells counts apart that do not add up, such as years or rounds."""
    cells = sample_cells(table, column)
    if vocabulary.mentions(table.heading(column), vocabulary.PLACES):
        return False
    if _is_headed(table, column, vocabulary.KINDS):
        return True
    # Counts may look like years too, but seldom repeat or come in order.
    is_regular = 2 * len(set(cells)) <= len(cells) or sorted(cells) in (cells, cells[::-1])
    is_dated = all(vocabulary.years_in(cell) or _DATE.search(cell) for cell in cells)
    return is_dated and (is_regular or column in table.word_columns or column == 0)


def holds_places(table: InputTable, column: int) -> bool:
    """Whether the heading says so, or the column has more different words than kinds would."""
    if vocabulary.mentions(table.heading(column), vocabulary.AREAS):
        return True
    return column in table.word_columns and len(set(sample_cells(table, column))) > 24


def holds_money(table: InputTable, column: int) -> bool:
    """Whether the heading or the cells name a currency."""
    text = " ".join([table.heading(column), *sample_cells(table, column)[:5]])
    return bool(
        re.search(r"[$€£¥₹](?![^\W\d])|\b(?:EUR|USD|GBP|CHF|SEK|NOK|DKK|PLN|CZK|CAD|AUD)\b", text)
    )


def holds_percentages(table: InputTable, column: int) -> bool:
    """Whether the heading or the cells say per cent."""
    cells = sample_cells(table, column)[:5]
    return vocabulary.is_percent(table.heading(column)) or any("%" in cell for cell in cells)


def holds_spoilt_numbers(table: InputTable, column: int) -> bool:
    """Whether a column that did not parse is mostly figures all the same, as in `39.5M`."""
    cells = sample_cells(table, column)
    figures = sum(map(_is_figure, cells))
    is_named = vocabulary.mentions(table.heading(column), vocabulary.CODES | vocabulary.KINDS)
    return column not in table.value_columns and 2 * figures > len(cells) and not is_named


def _is_figure(cell: str) -> bool:
    is_date = re.search(r"\d[-/.]\d\d?[-/.]\d\d(?:\d\d)?\b|\d:\d\d|^#", cell)
    opens_with_number = re.match(r"(?:\W{0,2}|(?:about|approx|ca?)\.? ?)\d[\d.,' ]{2}", cell)
    digits, letters = sum(map(str.isdigit, cell)), sum(map(str.isalpha, cell))
    return not is_date and ((bool(opens_with_number) and letters < 11) or digits > max(3, letters))


def find_column(table: InputTable, wanted: str, option: str) -> int:
    """The column with this heading or position, which the named option asks for."""
    found = matching_columns(table, wanted.strip())
    if len(found) == 1:
        return found[0]
    if found:
        problem = f" {quote(wanted)} fits several columns"
    else:
        lacks = "no such column" if table.headings or wanted.isdecimal() else "no header"
        problem = f" is {quote(wanted)}, but there is {lacks}"
        found = [j for j in range(table.width) if table.heading(j) or example_cell(table, j)]
    raise ask_for_column(table, Message(Option(option), problem), option, found)


def find_columns(table: InputTable, wanted: str, option: str) -> list[int]:
    """The columns of a range (``27-38``, ``Red:Blue``), of a list (``2,4-6``), or with words."""
    if found := matching_columns(table, wanted.strip()):
        # `Red votes %` holds the word votes too.
        return [j for j in found if not holds_percentages(table, j)] or found
    for part in wanted.split(","):
        first, last = _ends_of_range(table, part)
        start = find_column(table, first, option)
        stop = find_column(table, last, option) if last else table.width - 1
        if stop < start:
            raise bad_value(Option(option), wanted, "give the range from left to right")
        found += range(start, stop + 1)
    return list(dict.fromkeys(found))


def _ends_of_range(table: InputTable, text: str) -> tuple[str, str]:
    """Headings may hold dashes too, so the cut is where both sides name a column."""

    def is_column(name: str) -> bool:
        return bool(matching_columns(table, name))

    cuts = [] if is_column(text.strip()) else list(re.finditer(r"\.\.|[-:–]", text))
    ends = [(text[: cut.start()].strip(), text[cut.end() :].strip()) for cut in cuts]
    fitting = [(a, b) for a, b in ends if is_column(a) and (not b or is_column(b))]
    return (fitting or ends or [(text, text)])[0]


def ask_for_column(
    table: InputTable, problem: str, option: str, columns: Sequence[int], more: str = ""
) -> InputError:
    """An error that lists the columns with the evidence for each. ``more`` follows its advice."""
    listed, others = columns[:_MOST_LISTED], columns[_MOST_LISTED:]
    suffix = "=VALUE" if option == "where" else ""
    lines, choices = [], list[str]()
    for j in listed:
        heading, spelling = quote(table.heading(j))[1:-1], column_spelling(table, j)
        evidence = _evidence(table, j)
        lines.append(f"  {j + 1:>2}  {heading or '(no heading)'}, {evidence}\n")
        unsaid = f"{heading}, " if table.heading(j) not in ("", spelling) else ""
        choices.append(Choice(spelling + suffix, unsaid + evidence))
    if others:
        lines.append(f"      and {len(others):,} more\n")
    # Each spelling takes a look at every heading, which is too slow for thousands of columns.
    choices += [f"{j + 1}{suffix}" for j in others]
    fix = Message("Choose one with ", Option(option), ", by its heading or number.", more)
    return within(table.label, InputError(Message(problem, ":\n", *lines), fix, choices=choices))


def _evidence(table: InputTable, column: int) -> str:
    """A sample of the column, and the sum of its numbers."""
    row = next((row for row in table.sample if cell_at(row, column)), [])
    sample = f"such as {quote(cell_at(row, column))}"
    if column not in table.value_columns:
        return sample
    if name := next(filter(None, (cell_at(row, j) for j in table.word_columns)), ""):
        sample += f" for {quote(name)}"
    with contextlib.suppress(InputError):
        numbers = table.quiet().matrix([column], ("", *DASHES, ":"))[0]
        return f"{sample}, in all {rounded(add_up(numbers.ravel()), 12)}"
    return sample


def ask_for_values(
    table: InputTable, problem: str, columns: Sequence[int], option: str = "value", more: str = ""
) -> InputError:
    """As ``ask_for_column``. If the columns are the years of one count, it proposes the latest."""
    headings = {j: vocabulary.fold(table.heading(j)) for j in columns}
    if (last := vocabulary.latest(headings.values())) is not None:
        stems = [re.sub(r"\d", "", heading) for heading in headings.values()]
        if 2 * stems.count(re.sub(r"\d", "", last)) > len(stems):
            column = next(j for j in columns if headings[j] == last)
            latest = Option(option, column_spelling(table, column))
            more = Message(more, proposal("For the latest year", latest))
    return ask_for_column(table, problem, option, columns, more)


def missing_cells(table: InputTable, columns: Sequence[int]) -> set[str]:
    """The ways in which these columns say that there is no figure."""
    cells = [table.cells(j) for j in columns]
    odd = (
        some[i] for j, some in zip(columns, cells, strict=True) for i in table.irregular_numbers(j)
    )
    return set(filter(is_missing, set(odd)))


def text_columns(table: InputTable, taken: Collection[int]) -> list[int]:
    """The columns that could hold names."""
    asides = {j for j in columns_headed(table, vocabulary.NEVER_NAMES) if not opens_units(table, j)}
    found = sorted(set(table.word_columns) - asides - set(taken))
    colours = [j for j in found if re.fullmatch(r"#[0-9a-fA-F]{6}", example_cell(table, j))]
    return [j for j in found if j not in colours]


def name_column(
    table: InputTable, taken: Collection[int], *, needed: bool = True, option: str = "name"
) -> int | None:
    """The column of names, if there is one. Where names are not ``needed``, the first will do."""
    if table.options.name is not None:
        return find_column(table, table.options.name, option)
    if len(table) == 1:  # a party that ``where`` has picked keeps its name
        taken = {*taken} - table.fixed.intersection(columns_headed(table, vocabulary.PARTIES))
    filled = {j for row in table.sample for j, cell in enumerate(row) if cell}
    texts = text_columns(table, taken)
    # With ``sum``, places are what is added over, unless nothing else has a name.
    things = frozenset() if table.options.sum else vocabulary.THINGS | vocabulary.DISTRICTS
    for known in (vocabulary.NAMES, vocabulary.PARTIES, things):
        found = [j for j in columns_headed(table, known, taken) if j in filled]
        if found:
            found = [j for j in found if j in texts] or found
            if len(found) == 1 and (found[0] in texts or not texts or known is vocabulary.NAMES):
                return found[0]
            break
    found = _repeating(table, texts) if table.options.sum else texts
    for is_unlikely in (holds_spoilt_numbers, holds_kinds):
        found = [j for j in found if not is_unlikely(table, j)] or found
    if not table.options.sum:
        found = [j for j in found if _are_distinct(table, j)] or found
    if not found and needed:
        found = [j for j in columns_headed(table, vocabulary.IDS, taken) if j in filled][:1]
    if len(found) > 1 and needed:
        values = sorted(table.value_columns.intersection(taken) - table.fixed)[-1:]
        problem = " for ".join(
            ["several columns could hold the names", *map(table.column_name, values)]
        )
        raise ask_for_column(table, problem, option, found)
    if not found and table.fixed.intersection(taken) and (len(table) == 1 or table.options.sum):
        return name_column(table, {*taken} - table.fixed, needed=False)  # the one that was picked
    return found[0] if found else None


def _repeating(table: InputTable, columns: list[int]) -> list[int]:
    """The columns that could name what is added up: they repeat, and hold no places."""
    found = [j for j in columns if not _are_distinct(table, j)] or columns
    places = [j for j in found if vocabulary.mentions(table.heading(j), vocabulary.PLACES)]
    return [j for j in found if j not in places] or found


def _are_distinct(table: InputTable, column: int) -> bool:
    cells = [cell_at(table.row(i), column) for i in range(min(len(table), len(table.sample)))]
    return len(set(cells)) == len(cells)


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
        raise ask_for_values(table, problem, found, sought.option)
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
    cause = f"has no column of numbers for the {sought.what}"
    return InputError(
        f"{cause}; {listing(unfit, 4)}" if unfit else cause,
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


def taken_note(table: InputTable, what: str, column: int, total: str, others: list[int]) -> Message:
    """The note that says which column was taken, and a doubt if another is as likely."""
    unused = listing([column_spelling(table, j) for j in others[:4]] + others[4:], 4)
    taken = f"took the {what} from {table.column_name(column)}, where they add up to {total}"
    if others:
        taken += f", and did not use {'columns' if others[1:] else 'column'} {unused}"
    way = Option("value", unused if len(others) == 1 else None)
    # Beside a count of voters, several other columns may be the parties.
    may_be_wide = len(others) > 1 and turnout_kind(table.heading(column))
    kind = Doubt if may_be_wide or any(_is_as_likely(table, j, column) for j in others) else Message
    return kind(f"{table.label}: {taken}; ", way, " takes another")


def _is_as_likely(table: InputTable, rival: int, taken: int) -> bool:
    """Whether a column has a later year, a plainer heading or figures that could not be read."""
    theirs, ours = table.heading(rival), table.heading(taken)
    is_later = vocabulary.years_in(theirs) > vocabulary.years_in(ours) > []
    is_plainer = says_votes(theirs) and not says_votes(ours)
    return is_later or is_plainer or rival not in table.value_columns
