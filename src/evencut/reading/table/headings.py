"""A table's columns by their headings."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence

from evencut.inputs import vocabulary
from evencut.reading.formats.grid import cell_at, spans, tidy
from evencut.reading.table.input_table import InputTable

# Thai, Japanese, Chinese and Korean need no space between words.
_UNSPACED = re.compile("[\u0e00-\u0e7f\u3040-\u9fff\uac00-\ud7af]+")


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
        if j not in taken
        and any(vocabulary.bare(part) in known for part in [table.heading(j), *parts[-1:]])
    ]


def column_labels(table: InputTable, columns: Sequence[int]) -> list[str]:
    """What tells columns apart: their headings, less a common title above or unit below.

    Columns that were picked by words of their heading are named by the rest of it.
    """
    parts = [table.headings[j] if j < len(table.headings) else [] for j in columns]
    wanted = (table.options.value or "").strip()
    if wanted and len(picked := matching_columns(table, wanted)) > 1 and {*columns} <= {*picked}:
        parts = [_without_words(some, vocabulary.fold(wanted).split()) for some in parts]
    for end in (-1, 0):
        ends = [" ".join(some[end].split()) for some in parts if some]
        if len(set(ends)) == len(columns) > 1:
            return list(map(table.name_of, ends))
    return [table.name_of(" ".join(" ".join(some).split())) for some in parts]


def _without_words(parts: list[str], words: list[str]) -> list[str]:
    """A heading's parts less each word once: in a part of its own if it has one, else the last."""
    rest, unmet = list(parts), set(words)
    for n in reversed(range(len(rest))):
        if (own := {*vocabulary.fold(rest[n]).split()}) and own <= unmet:
            rest[n], unmet = "", unmet - own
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
