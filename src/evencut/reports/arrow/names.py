"""Names with the guard, quotes and escapes of each format. Most blocks need none."""

from __future__ import annotations

from functools import cache, reduce

import numpy as np
import pyarrow.compute as pc

from evencut.reports.arrow.arrays import as_arrow, from_numpy, joined, text_bytes
from evencut.reports.spelling import SEPARATORS, Texts

_SIGNS = "=+-@\t\r"  # with which a formula starts, perhaps behind earlier guards
_MAY_NEED_GUARD = np.isin(np.arange(256), list(f"'{_SIGNS}".encode()))


def csv_names(names: Texts) -> Texts:
    """Names that no spreadsheet takes for formulas, in quotes where a reader needs them."""
    if not len(text_bytes(names)[0]):
        return names
    return _quoted(_guarded(names))


def json_names(names: Texts) -> Texts | None:
    """Names as JSON strings, unless one holds a character that does not print."""
    text = str(text_bytes(names)[0].data, "utf-8")
    if not text.isprintable():
        return None
    for sign in '\\"':
        if sign in text:
            names = pc.replace_substring(names, sign, "\\" + sign)
    return joined('"', names, '"')


def _guarded(names: Texts) -> Texts:
    text, edges = text_bytes(names)
    if not _MAY_NEED_GUARD.take(text.take(edges[:-1], mode="clip")).any():
        return names
    is_formula = pc.match_substring_regex(names, f"^'*{_one_of(_SIGNS)}")
    return joined(pc.if_else(is_formula, as_arrow("'"), as_arrow("")), names)


def _quoted(names: Texts) -> Texts:
    text, edges = text_bytes(names)
    raw, needs = text.tobytes(), np.zeros(len(names), bool)
    if found := [text == sign for sign in SEPARATORS.encode() if sign in raw]:
        before = np.searchsorted(np.flatnonzero(reduce(np.logical_or, found)), edges)
        needs = before[1:] > before[:-1]
    signed = text.view(np.int8)  # so that all but ASCII counts as below the space
    if min(signed.take(ends, mode="clip").min() for ends in (edges[:-1], edges[1:] - 1)) <= 32:
        needs |= np.diff(text_bytes(pc.utf8_trim(names, _spaces()))[1]) != np.diff(edges)
    if not needs.any():
        return names
    marks = pc.if_else(from_numpy(needs), as_arrow('"'), as_arrow(""))
    return joined(marks, pc.replace_substring(names, '"', '""') if b'"' in raw else names, marks)


def _one_of(signs: str) -> str:
    return "[" + "".join(f"\\x{ord(sign):02x}" for sign in signs) + "]"


@cache
def _spaces() -> str:
    return "".join(filter(str.isspace, map(chr, range(0x3001))))
