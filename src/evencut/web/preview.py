"""What was read: each table's columns with their roles, and its rows with why any are left out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from evencut.reading.columns import column_ranges, column_spelling, matching_columns
from evencut.reading.formats.grid import row_spans, spans
from evencut.reading.table import InputTable, LeftOut, Trace
from evencut.reading.where import leave_out
from evencut.text import plural, safe
from evencut.web.form import Submission
from evencut.web.wording import Button, changes_for

_MOST_COLUMNS, _MOST_CELLS, _MOST_ROWS = 300, 6000, 400
_LONGEST_CELL = 60

_MOST_SPELT = 40  # columns; to spell one takes a look at every heading
_LONGEST_HEADING = 80


def previews(form: Submission) -> dict[str, object]:
    """One for each upload in which a table was found."""
    found: dict[str, object] = {}
    for key, upload in form.uploads.items():
        # Further readings with other options only try out what an error proposes.
        asked = [table for table in upload.tables if table.options == upload.tables[0].options]
        if asked and (trace := asked[-1].trace):
            found[key] = _Preview(asked[-1], trace, form, key).content()
    return found


class _Preview:
    def __init__(self, table: InputTable, trace: Trace, form: Submission, key: str) -> None:
        self.table, self.trace, self.form, self.key = table, trace, form, key
        self.grid, self.layout = trace.grid, trace.layout
        self.width = min(table.width, _MOST_COLUMNS)
        # The options for rows apply to the first table only.
        self.has_buttons = key == "table"
        self.kept = set(table.kept_rows.tolist())
        struck = [np.asarray(left.numbers) for left in trace.rows]
        self.struck = np.unique(np.concatenate([np.zeros(0, np.int64), *struck]))

    def content(self) -> dict[str, object]:
        shown = self._shown()
        reasons = self._reasons([self.grid.row_numbers[i] for i in shown])
        rows = [self._row(i, reasons.get(self.grid.row_numbers[i], [])) for i in shown]
        for row, before, i in zip(rows[1:], shown, shown[1:], strict=False):
            row["isAfterGap"] = self._has_gap(before, i)
        columns = PreviewColumns(self.table, self.trace, self.form, self.key)
        return {
            "label": safe(self.table.label),
            "summary": self._summary(shown),
            "roles": columns.summary(),
            "columns": list(map(columns.described, range(self.width))),
            "rows": rows,
        }

    def _shown(self) -> list[int]:
        """The rows of the grid to show: of a long table, its ends and some of each kind."""
        layout, most = self.layout, min(_MOST_ROWS, _MOST_CELLS // self.width)
        data = np.arange(layout.start, layout.stop)
        outside = [*range(layout.top)[:20], *range(layout.stop, len(self.grid.rows))[:20]]
        if len(data) <= most:
            return sorted([*outside, *data.tolist()])
        numbers = np.asarray(self.grid.row_numbers[layout.start : layout.stop])
        is_struck = np.isin(numbers, self.struck)
        judged = [np.asarray(left.numbers) for left in self.trace.rows if not left.is_filtered]
        is_telling = np.isin(numbers, np.concatenate([self.table.kept_rows, *judged]))
        picks = data[:5], data[-5:], data[~is_struck][: most // 2], data[is_telling][: most // 2]
        return sorted({*outside, *np.concatenate(picks).tolist()})

    def _has_gap(self, before: int, i: int) -> bool:
        layout, numbers = self.layout, self.grid.row_numbers
        is_in_part = self.trace.size > layout.stop - layout.start
        skips = i - before > 1 and (before + 1, i) != (layout.top, layout.start)
        return skips or (is_in_part and before >= layout.start and numbers[i] > numbers[before] + 1)

    def _reasons(self, numbers: Sequence[int]) -> dict[int, list[LeftOut]]:
        reasons: dict[int, list[LeftOut]] = {}
        for left in self.trace.rows:
            for number in np.intersect1d(left.numbers, numbers).tolist():
                reasons.setdefault(number, []).append(left)
        return reasons

    def _summary(self, shown: Sequence[int]) -> str:
        size, layout = self.trace.size, self.layout
        parts = [plural(size, "row")]
        if self.struck.size:
            parts.append(f"{self.struck.size:,} of them left out")
        if (seen := sum(layout.start <= i < layout.stop for i in shown)) < size:
            parts.append(f"{seen:,} shown")
        if self.width < self.table.width:
            parts.append(f"the first {self.width} of {self.table.width:,} columns")
        return ", ".join(parts)

    def _row(self, i: int, reasons: Sequence[LeftOut]) -> dict[str, Any]:
        number, cells = self.grid.row_numbers[i], self.grid.rows[i]
        if i < self.layout.top:
            reason, button = "is above the table", self._from_above(i)
        elif i >= self.layout.stop:
            reason, button = "is a note below the table", None
        elif reasons:
            reason, button = reasons[0].reason, self._way_back(number, reasons)
        else:
            reason, button = None, self._way_out(number, cells)
        return {
            "number": number,
            "cells": list(map(_short, cells[: self.width])),
            "reason": reason and safe(reason),
            "isOutside": not self.layout.start <= i < self.layout.stop,
            "isKept": number in self.kept,
            "button": button if self.has_buttons else None,
        }

    def _from_above(self, i: int) -> Button:
        """The data starts below the header, so a title comes back by moving that."""
        if self.layout.top < self.layout.start:
            return {"text": "Use as header", "changes": {"header": str(self.grid.row_numbers[i])}}
        header = str(self.grid.row_numbers[i - 1]) if i else "none"
        return {"text": "Bring back", "changes": {"header": header}}

    def _way_back(self, number: int, reasons: Sequence[LeftOut]) -> Button | None:
        if not all(left.may_be_kept for left in reasons):
            return None
        conditions = {left.condition for left in reasons}
        if None in conditions:
            return {"text": "Bring back", "changes": _keeping_rows({*self.kept, number})}
        others = [text for text in self.form.given["where"] if text not in conditions]
        return {"text": "Bring back", "changes": {"where": "\n".join(others)}}

    def _way_out(self, number: int, cells: Sequence[str]) -> Button | None:
        if number in self.kept:
            return {"text": "Leave out again", "changes": _keeping_rows(self.kept - {number})}
        names = [j for j, role in self.trace.roles.items() if role == "name" and j < len(cells)]
        if not names or not (name := cells[names[0]]) or "\n" in name:
            return None
        changes = changes_for([leave_out(self.table, names[0], name)], self.form)
        return {"text": f"Leave out {_short(name)}", "changes": changes}


def _keeping_rows(numbers: Iterable[int]) -> dict[str, str]:
    return {"keep_rows": ",".join(spans(sorted(numbers)))}


def _short(cell: str) -> str:
    shown = safe(" ".join(cell[: 2 * _LONGEST_CELL].split("\n")))
    return shown if len(shown) <= _LONGEST_CELL else shown[: _LONGEST_CELL - 1] + "…"


class _Role(NamedTuple):
    label: str
    field: str
    takes_numbers: bool


# By each name that a reader marks columns with.
_ROLES = {
    "cut": {
        "name": _Role("Name", "name", False),
        "value": _Role("Length", "value", True),
        "quantity": _Role("Quantity", "quantity", True),
    },
    "seats": {
        "name": _Role("Name", "name", False),
        "district": _Role("District", "district", False),
        "value": _Role("Votes", "value", True),
    },
    "cake": {"name": _Role("Person", "name", False), "value": _Role("Worth", "value", True)},
    "districts": {
        "name": _Role("District", "districts_name", False),
        "value": _Role("Seats", "districts_seats", True),
        "blank": _Role("Blank", "districts_blank", True),
    },
}


class PreviewColumns:
    """The columns of the ``table`` or of the ``districts``, as ``key`` says."""

    def __init__(self, table: InputTable, trace: Trace, form: Submission, key: str) -> None:
        self.table, self.marked, self.form = table, trace.roles, form
        self.roles = dict(_ROLES[form.job if key == "table" else key])
        if "districts" not in form.uploads and "district" not in self.marked.values():
            self.roles.pop("district", None)
        self.values = {j for j, role in self.marked.items() if role == "value"}
        self.is_wide = form.job == "cake" or (form.job == "seats" and len(self.values) > 1)
        self.reasons = {n - 1: left.reason for left in trace.columns for n in left.numbers}

    def summary(self) -> str:
        """Which columns are read as what, for a table too wide to be seen at once."""
        used = sorted(self.marked.keys() - self.reasons.keys())
        found = {name: [j + 1 for j in used if self.marked[j] == name] for name in self.roles}
        parts = (
            f"{self.roles[n].label}: {row_spans(columns, 'column')}."
            for n, columns in found.items()
            if columns
        )
        return " ".join(parts)

    def described(self, column: int) -> dict[str, object]:
        """One column's heading, its use and its buttons."""
        marked, reason = self.marked.get(column), self.reasons.get(column)
        return {
            "heading": safe(self.table.heading(column)[:_LONGEST_HEADING]),
            "hasNumbers": column in self.table.value_columns,
            "isUsed": marked is not None and reason is None,
            "reason": reason,
            "buttons": self._buttons(column, marked, reason),
        }

    def _buttons(self, column: int, marked: str | None, reason: str | None) -> list[Button]:
        kept = set(self.table.kept_columns)
        if reason and marked:
            return [{"text": "Bring back", "changes": _keeping_columns(kept | {column})}]
        if reason and self.is_wide:
            return [{"text": "Bring back", "changes": self._toggled(column)}]
        if column in kept and marked:
            return [{"text": "Leave out again", "changes": _keeping_columns(kept - {column})}]
        has_numbers = column in self.table.value_columns
        if not (has_numbers or marked or column in self.table.word_columns):
            return []
        return [
            {"text": role.label, "isPressed": name == marked, "changes": self._pick(column, name)}
            for name, role in self.roles.items()
            if name == marked or role.takes_numbers == has_numbers
        ]

    def _pick(self, column: int, name: str) -> dict[str, str]:
        """The fields that read a column in this role, and in no other. Twice undoes that."""
        field = self.roles[name].field
        if name == "value" and self.is_wide:
            return self._toggled(column)
        if self.marked.get(column) == name:
            return {field: ""}
        others = (role.field for role in self.roles.values())
        changes = {other: "" for other in others if self._names(other, column)}
        is_spelt = self.table.width <= _MOST_SPELT
        spelling = column_spelling(self.table, column) if is_spelt else str(column + 1)
        return changes | {field: spelling}

    def _names(self, field: str, column: int) -> bool:
        """Whether the user has put this column into a field."""
        if (text := self.form.given[field]) is None:
            return False
        if self.table.width > _MOST_SPELT:
            return bool(text == str(column + 1))
        return matching_columns(self.table, text) == [column]

    def _toggled(self, column: int) -> dict[str, str]:
        return {"value": column_ranges(sorted(self.values ^ {column}))}


def _keeping_columns(columns: set[int]) -> dict[str, str]:
    return {"keep_columns": column_ranges(sorted(columns))}
