"""The columns of a table that was read, each with buttons for what it could be read as."""

from __future__ import annotations

from typing import NamedTuple

from evencut.reading.columns import column_ranges, column_spelling, matching_columns
from evencut.reading.formats.grid import row_spans
from evencut.reading.table import InputTable, Trace
from evencut.text import safe
from evencut.web.form import Submission
from evencut.web.wording import Button

_MOST_SPELT = 40  # columns; to spell one takes a look at every heading
_LONGEST_HEADING = 80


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
            f"{self.roles[n].label}: {row_spans(own, 'column')}." for n, own in found.items() if own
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
            return [{"text": "Bring back", "changes": _keeping(kept | {column})}]
        if reason and self.is_wide:
            return [{"text": "Bring back", "changes": self._toggled(column)}]
        if column in kept and marked:
            return [{"text": "Leave out again", "changes": _keeping(kept - {column})}]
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


def _keeping(columns: set[int]) -> dict[str, str]:
    return {"keep_columns": column_ranges(sorted(columns))}
