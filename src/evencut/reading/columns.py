"""Which columns and rows are meant: those the flags name, or else the obvious ones."""

from __future__ import annotations

import re
import shlex
from collections.abc import Callable, Collection, Sequence

import numpy as np

from evencut.errors import InputError
from evencut.inputs import vocabulary as words
from evencut.reading.body import Body, Mask
from evencut.reading.grid import cell_at, tidy
from evencut.text import listing, plural, quote, safe

_MOST_LISTED = 40
_NEVER_NAMES = words.ASIDES | words.UNITS | words.QUANTITIES | words.VOTES | words.LENGTHS


def find_column(body: Body, wanted: str, flag: str) -> int:
    """The column with this heading or position."""
    found = _matches(body, wanted.strip())
    if len(found) == 1:
        return found[0]
    if found:
        raise choice(body, f"{flag} {quote(wanted)} fits several columns", flag, found)
    everything = [j for j in range(body.width) if body.heading(j) or _example(body, j)]
    lacks = "no such column" if body.headings or wanted.isdecimal() else "no header"
    raise choice(body, f"{flag} is {quote(wanted)}, but there is {lacks}", flag, everything)


def _matches(body: Body, wanted: str) -> list[int]:
    if wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= body.width:
        return [int(wanted) - 1]
    wanted, folded = tidy(wanted), words.fold(wanted)
    tests: list[Callable[[int], bool]] = [
        lambda j: body.heading(j) == wanted,
        lambda j: body.heading(j).casefold() == wanted.casefold(),
        lambda j: words.fold(body.heading(j)) == folded,
        lambda j: folded in map(words.fold, body.headings[j]),
        lambda j: words.bare(body.heading(j)) == folded,
        lambda j: len(folded) > 3 and f" {folded} " in f" {words.fold(body.heading(j))} ",
    ]
    for test in tests if folded else tests[:1]:
        if found := [j for j in range(len(body.headings)) if body.headings[j] and test(j)]:
            return found
    return []


def find_columns(body: Body, wanted: str, flag: str) -> list[int]:
    """The columns of a range such as ``27-38`` or ``Red:Blue``, or of a list such as ``2,4-6``."""
    if _matches(body, wanted.strip()):
        return [find_column(body, wanted, flag)]
    found: list[int] = []
    for part in wanted.split(","):
        cuts = [] if _matches(body, part.strip()) else list(re.finditer(r"\.\.|[-:–]", part))
        ends = [(part[: cut.start()].strip(), part[cut.end() :].strip()) for cut in cuts]
        fitting = [(a, b) for a, b in ends if _matches(body, a) and (not b or _matches(body, b))]
        first, last = (fitting or ends or [(part, part)])[0]
        start = find_column(body, first, flag)
        stop = find_column(body, last, flag) if last else body.width - 1
        if stop < start:
            raise InputError(f"{flag} is {quote(wanted)}: give the range from left to right")
        found += range(start, stop + 1)
    return list(dict.fromkeys(found))


def headed(body: Body, known: Collection[str], taken: Collection[int] = ()) -> list[int]:
    """The columns whose heading is one of these, less its unit or year."""
    return [
        j
        for j, parts in enumerate(body.headings)
        if j not in taken
        and any(words.bare(part) in known for part in [body.heading(j), *parts[-1:]])
    ]


def value_column(
    body: Body, known: frozenset[str], taken: Collection[int], what: str, flag: str = "--value"
) -> int:
    """The column of numbers: the one named, the one with a known heading, or the only one."""
    if body.how.value is not None:
        return find_column(body, body.how.value, flag)
    numeric = [j for j in sorted(body.figures) if j not in taken]
    found = headed(body, known, taken)
    found = [j for j in found if j in numeric] or found
    if not found:
        others = words.IDS | words.ASIDES | words.SEATS | words.QUANTITIES | words.LENGTHS
        # Numbers under `Country` are codes in front of the names, but may be counts after them.
        names_at = min(text_columns(body, ()), default=body.width)
        codes = [j for j in headed(body, words.HEADINGS - known) if j < names_at]
        asides = {*codes, *headed(body, (others | words.VOTES) - known)}
        found = [j for j in numeric if j not in asides and "%" not in body.heading(j)] or numeric
    elif len(found) > 1:  # `Votes` beside `Votes (%)`
        found = [j for j in found if "%" not in body.heading(j)] or found
    if not found and not body.figures:
        found = [j for j in range(body.width) if j not in taken and _example(body, j)][-1:]
    if len(found) == 1:
        return found[0]
    if not found:
        raise InputError(f"{body.label} has no column of numbers for the {what}: see {flag}")
    raise choice(body, f"several columns could hold the {what}", flag, found)


def text_columns(body: Body, taken: Collection[int]) -> list[int]:
    """The columns that could hold names."""
    asides = set(headed(body, _NEVER_NAMES))
    filled = {j for row in body.sample for j, cell in enumerate(row) if cell}
    found = sorted(filled - body.figures - asides - set(taken))
    colours = [j for j in found if re.fullmatch(r"#[0-9a-fA-F]{6}", _example(body, j))]
    return [j for j in found if j not in colours]


def name_column(
    body: Body, taken: Collection[int], *, needed: bool = True, flag: str = "--name"
) -> int | None:
    """The column of names, if there is one. Where names are not ``needed``, the first will do."""
    if body.how.name is not None:
        return find_column(body, body.how.name, flag)
    filled = {j for row in body.sample for j, cell in enumerate(row) if cell}
    texts = text_columns(body, taken)
    for known in (words.NAMES, words.PARTIES, words.THINGS | words.DISTRICTS):
        found = [j for j in headed(body, known, taken) if j in filled]
        if found:
            found = [j for j in found if j in texts] or found
            if len(found) == 1 and (found[0] in texts or not texts or known is words.NAMES):
                return found[0]
            break
    found = [j for j in texts if _are_distinct(body, j)] or texts
    if not found:
        found = [j for j in headed(body, words.IDS, taken) if j in filled and needed][:1]
    if len(found) > 1 and needed:
        raise choice(body, "several columns could hold the names", flag, found)
    return found[0] if found else None


def _are_distinct(body: Body, column: int) -> bool:
    cells = [cell_at(body.row(i), column) for i in range(min(len(body), len(body.sample)))]
    return len(set(cells)) == len(cells)


def _example(body: Body, column: int) -> str:
    return next(filter(None, (cell_at(row, column) for row in body.sample)), "")


def _is_index(body: Body, column: int) -> bool:
    """Whether a column holds years, or numbers its rows."""
    cells = [cell_at(row, column) for row in body.sample]
    return all(map(words.is_year, cells)) or (len(cells) > 2 and words.counts_up(cells))


def spelt(body: Body, column: int) -> str:
    """A column as the user would type it: its heading if that is short and clear."""
    heading = body.heading(column)
    is_plain = heading.isprintable() and "=" not in heading and not heading.startswith("-")
    if is_plain and 0 < len(heading) <= 30 and _matches(body, heading) == [column]:
        return heading
    return str(column + 1)


def command_with(body: Body, flag: str, value: str) -> str:
    """The command line with one more flag."""
    return f"{body.source.command or safe(body.source.path or '-')} {flag} {shlex.quote(value)}"


def choice(body: Body, problem: str, flag: str, columns: Sequence[int]) -> InputError:
    """An error that lists the columns to choose from, and shows the command for one."""
    lines = [f"{body.label}: {problem}:"]
    for j in columns[:_MOST_LISTED]:
        heading = quote(body.heading(j))[1:-1] or "(no heading)"
        lines.append(f"  {j + 1:>2}  {heading}, such as {quote(_example(body, j))}")
    if len(columns) > _MOST_LISTED:
        lines.append(f"      and {len(columns) - _MOST_LISTED:,} more")
    wants_numbers = flag in ("--value", "--quantity", "--districts-seats", "--districts-blank")
    likely = [j for j in columns if (j in body.figures) == wants_numbers] or columns
    # Years and row numbers are the least likely to be meant.
    likely = [j for j in likely if not _is_index(body, j)] or likely
    pick = spelt(body, likely[0]) + ("=VALUE" if flag == "--where" else "")
    lines += ["Choose one by its heading or number, as in:", f"  {command_with(body, flag, pick)}"]
    return InputError("\n".join(lines))


def apply_where(body: Body) -> set[int]:
    """Keep the rows that ``--where`` asks for; return the columns that are now all alike."""
    wanted: dict[tuple[int, bool], list[str]] = {}
    for condition in body.how.where:
        heading, equals, text = condition.partition("=")
        if not equals or not heading.removesuffix("!").strip():
            raise InputError(f"--where is {quote(condition)}: give COLUMN=VALUE or COLUMN!=VALUE")
        column = find_column(body, heading.removesuffix("!"), "--where")
        wanted.setdefault((column, not heading.endswith("!")), []).append(text.strip())
    if not wanted:
        return set()
    mask = np.ones(len(body), bool)
    for (column, is_equal), texts in wanted.items():
        holds = [_rows_holding(body, column, text, is_equal) for text in texts]
        mask &= np.any(holds, axis=0) == is_equal
    kept = int(mask.sum())
    if not kept:
        raise InputError(f"{body.label}: no row meets every --where; leave one out")
    body.notes.append(
        f"{body.label}: --where kept {plural(kept, 'row')} and left out {len(body) - kept:,}"
    )
    body.is_filtered = kept < len(body)
    body.keep(mask)
    return {column for (column, is_equal), texts in wanted.items() if is_equal and len(texts) == 1}


def _rows_holding(body: Body, column: int, text: str, is_equal: bool) -> Mask:
    """The rows with this text; failing that, with it in another case or as the same code."""
    holds = body.holding(column, body.name_of(text))
    if holds.any():
        return holds
    cells, codes = body.distinct(column)
    for key in (lambda cell: body.name_of(cell).casefold(), _without_zeros):
        sought = key(text)
        alike = np.array([key(cell) == sought for cell in cells])
        if alike.any():
            return alike.take(codes)
    fault = (
        f"{body.label}: no row has {quote(text)} in column {spelt(body, column)}, "
        f"which holds {listing([quote(cell) for cell in cells[:1000]], 12)}"
    )
    if is_equal:
        raise InputError(f"{fault}; give one of those to --where")
    body.notes.append(fault)
    return holds


def _without_zeros(cell: str) -> str:
    """``1``, ``01`` and ``1.0`` are the same code."""
    match = re.fullmatch(r"0*(0|[1-9]\d*)(?:\.0)?", cell)
    return match[1] if match else cell
