"""JSON and JSON Lines to rows. Numbers keep the digits they were written with."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterable
from itertools import accumulate
from typing import Any

from evencut.errors import InputError, within
from evencut.inputs import vocabulary
from evencut.reading.formats.grid import Grid, StoredNumber, is_too_sparse, make_grid
from evencut.reading.source import Request
from evencut.sticks.units import SPELLINGS
from evencut.text import listing, quote

MAX_NESTING = 100
_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*(?:"|\\?\Z)', re.S)
_VALUE_KEYS = vocabulary.VOTES | vocabulary.LENGTHS
_SPACE = re.compile(r"\s*")


def json_grid(text: str, request: Request) -> Grid:
    """The table in a document; the option ``sheet`` picks one of several."""
    label = request.label
    table, notes = _find_table(_parse(text, label), request)
    header, rows = _tabulate(table, label)
    numbered = [(n, [_cell(item) for item in row] or [""]) for n, row in enumerate(rows, 1)]
    for _, cells in numbered:
        cells[0] = cells[0] if any(cells) else "null"  # an empty item is no empty row
    if header is not None:
        numbered.insert(0, (0, [_cell(heading) for heading in header]))
    grid = make_grid(label, numbered)
    has_header = None if header is None and any(len(row) > 1 for row in rows) else bool(header)
    return grid._replace(header=has_header and any(header or ()), row_noun="item", notes=notes)


def _parse(text: str, label: str) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        made = dict(pairs)
        if len(made) < len(pairs):
            ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
            cause = f"an object repeats the key {quote(key)}"
            raise within(label, InputError(cause, "give each key once"))
        return made

    text = re.sub(r"\A\s*```\w*|```\s*\Z", "", text)
    text = re.sub(r"(?m)^[ \t]*//[^\r\n]*", "", text)
    brackets = re.sub(r"[^\[\]{}]+", "", _STRING.sub("", text))
    if max(accumulate(1 if c in "[{" else -1 for c in brackets), default=0) > MAX_NESTING:
        cause = f"JSON may nest at most {MAX_NESTING} deep"
        raise within(label, InputError(cause, "give a flat table"))
    decoder = json.JSONDecoder(
        object_pairs_hook=unique,
        parse_float=StoredNumber,
        parse_int=StoredNumber,
        parse_constant=str,
        strict=False,
    )
    documents, at = [], 0
    try:
        while (space := _SPACE.match(text, at)) and space.end() < len(text):
            document, at = decoder.raw_decode(text, space.end())
            documents.append(document)
    except json.JSONDecodeError as fault:
        raise InputError(
            f"is not valid JSON ({fault.msg})",
            "mend it there, or export the file again",
            place=f"{label}, line {fault.lineno}, column {fault.colno}",
        ) from None
    return documents[0] if len(documents) == 1 else documents


def _is_nested(item: Any) -> bool:
    return isinstance(item, list | dict)


def _find_table(document: Any, request: Request) -> tuple[Any, list[str]]:
    """The table itself, without the objects that are wrapped round it."""
    label, key, notes = request.label, request.options.sheet, []
    while isinstance(document, dict) and "columns" not in document:
        nested = [name for name, item in document.items() if _is_nested(item) and item]
        lists = [n for n in nested if isinstance(document[n], list) and _is_nested(document[n][0])]
        is_mixed = nested and len(nested) < len(document)
        if key in document:
            chosen, key = [str(key)], None
        elif lists or is_mixed or (len(nested) == 1 and _wraps(*next(iter(document.items())))):
            chosen = [n for n in vocabulary.TABLE_KEYS if n in nested][:1] or lists or nested
            chosen = [n for n in chosen if vocabulary.bare(n) in _VALUE_KEYS] or chosen
        else:
            break
        if len(chosen) > 1:
            keys = listing([quote(name) for name in chosen])
            raise request.which_sheet(f"holds several tables, under {keys}", chosen)
        if len(document) > 1:
            notes.append(f"{label}: read the table under {quote(chosen[0])}, and no other key")
        (name,) = chosen
        inner, unit = document[name], document.get("unit")
        if isinstance(inner, list) and not any(map(_is_nested, inner)):  # a single column
            document = {f"{name} ({unit})" if isinstance(unit, str) else name: inner}
            break
        document = _with_unit(inner, unit)
    if key is not None:
        raise request.no_such_sheet("has no such key", "give one that it has, or leave it out")
    return document, notes


def _with_unit(rows: Any, unit: object) -> Any:
    """A unit beside the table, as in evencut's own plans, is that of each row without one."""
    if not (isinstance(rows, list) and isinstance(unit, str) and unit.lower() in SPELLINGS):
        return rows
    return [
        row | {"unit": row.get("unit") or unit} if isinstance(row, dict) else row for row in rows
    ]


def _wraps(name: str, item: Any) -> bool:
    """Whether an object's only key names the table, rather than a district."""
    return (
        isinstance(item, list)
        or vocabulary.bare(name) in vocabulary.WRAPPER_KEYS
        or any(map(_is_nested, item.values()))
    )


def _tabulate(table: Any, label: str) -> tuple[list[Any] | None, list[list[Any]]]:
    if isinstance(table, list):
        if table and all(isinstance(item, dict) for item in table):
            if all(len(item) == 1 for item in table) and len({*map(tuple, table)}) > 1:
                return ["name", "value"], [[*item, *item.values()] for item in table]
            return _records(table, label)
        return None, [item if isinstance(item, list) else [item] for item in table]
    if not isinstance(table, dict):
        return None, [[table]]
    items = list(table.values())
    if isinstance(table.get("columns"), list) and isinstance(table.get("data"), list):
        return table["columns"], _tabulate(table["data"], label)[1]
    are_fields = _are_fields(table)
    if items and all(isinstance(item, list) for item in items):
        if not are_fields and len(items) > 1 and all(type(x) is not str for v in items for x in v):
            return [], [[key, *item] for key, item in table.items()]
        if len(set(map(len, items))) > 1:
            cause = f"the lists under {listing(list(table))} differ in length"
            raise within(label, InputError(cause, "give each list an item for every row"))
        return list(table), [list(row) for row in zip(*items, strict=True)]
    if items and all(isinstance(item, dict) for item in items):
        keys, rows = _records(items, label)
        if are_fields and not _are_fields(keys):  # column by column
            index = [] if all(map(str.isdecimal, keys)) else [keys]
            columns = zip(*index, *rows, strict=True)
            return [""] * len(index) + list(table), [list(row) for row in columns]
        return ["", *keys], [[key, *row] for key, row in zip(table, rows, strict=True)]
    names = vocabulary.NAMES | vocabulary.PARTIES
    if any(type(item) is str and vocabulary.bare(key) in names for key, item in table.items()):
        return _records([table], label)
    return ["name", "value"], [[key, item] for key, item in table.items()]


def _are_fields(keys: Iterable[str]) -> bool:
    return any(vocabulary.bare(key) in vocabulary.FIELD_KEYS for key in keys)


def _records(records: list[dict[str, Any]], label: str) -> tuple[list[str], list[list[Any]]]:
    keys = list(dict.fromkeys(key for record in records for key in record))
    if is_too_sparse(len(records), len(keys), sum(map(len, records))):
        cause = "its objects share too few keys to make a table"
        raise within(label, InputError(cause, "give each object the same keys"))
    return keys, [[record.get(key) for key in keys] for record in records]


def _cell(item: Any) -> str:
    if type(item) is StoredNumber:
        return item
    if isinstance(item, str):
        return item.strip()
    if _is_nested(item):
        return "[a list]" if isinstance(item, list) else "{an object}"
    return "" if item is None else str(item).lower()
