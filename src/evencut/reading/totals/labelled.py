"""Total and subtotal rows, known by their label and their sum together."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.arrays import magnitude
from evencut.inputs.numbers import Exact, from_float, simplest
from evencut.inputs.sums import as_wholes
from evencut.inputs.vocabulary import MAYBE_TOTAL, NO_TOTAL, TOTAL
from evencut.messages import Message, Option
from evencut.reading.totals.lines import SHORT, TotalLabel
from evencut.text import quote, rounded

KEEP_TOTALS = Option("keep_totals", True)


def total_labels(
    labels: Iterable[tuple[int, str]], describe: Callable[[int, str], tuple[str, str]]
) -> dict[int, TotalLabel]:
    """The labels that may be a total's, by position; ``describe`` gives place and way out."""
    kinds = (
        (i, label, vocabulary.total_kind(label))
        for i, label in labels
        if vocabulary.may_be_total(label)
    )
    return {
        i: TotalLabel(text, kind, *describe(i, text)) for i, text, kind in kinds if kind != NO_TOTAL
    }


def add_up(values: NDArray[Any]) -> Exact:
    """The sum; of many floats or long ones, only to their precision."""
    if values.dtype.kind == "f" and len(values) <= SHORT and (scaled := as_wholes(values)):
        return simplest(Fraction(int(scaled[0].sum()), scaled[1]))
    if values.dtype.kind == "f":
        with np.errstate(over="ignore", invalid="ignore"):
            total = float(values.sum())
        return from_float(total) if np.isfinite(total) else sum(map(Fraction, values.tolist()), 0)
    if values.dtype.kind == "i" and magnitude(values) * len(values) < 2**63:
        return int(values.sum())
    return sum(values.tolist(), 0)


def find_totals(
    labelled: Mapping[int, TotalLabel],
    values: NDArray[Any],
    notes: list[str],
    is_kept: NDArray[np.bool_],
    *,
    is_filtered: bool = False,
    also: NDArray[Any] | None = None,
) -> list[int]:
    """The positions of totals, each with a note; a total that does not add up is an error.

    A line that ``is_kept`` is never among them. ``also`` is a second set of values, one of whose
    sums a total may equal instead.
    """
    if not labelled:
        return []
    labelled = {
        i: row._replace(kind=MAYBE_TOTAL) if is_kept[i] else row for i, row in labelled.items()
    }
    sums = _Sums(labelled, values)
    if also is not None and len((other := _Sums(labelled, also)).found) > len(sums.found):
        sums = other
    sums.check_rows_after()
    dropped = []
    for position, row in labelled.items():
        value, shown = sums.value(position), f"{row.place} ({quote(row.label)})"
        if position in sums.found and not is_kept[position]:
            notes.append(f"{shown} is a total: left out")
        elif row.kind == MAYBE_TOTAL:
            continue
        elif not sums.noise and value < sums.largest_beside(position):
            notes.append(kept_note(f"{shown} is too small to be a total", row.way_out))
            continue
        elif is_filtered:
            where = Option("where")
            notes.append(
                Message(f"{shown} is a total, with the rows that ", where, " left out: left out")
            )
        else:
            raise _wrong_total(row, value, sums.entries())
        dropped.append(position)
    return dropped


def kept_note(doubt: str, way_out: str, count: int = 1) -> Message:
    """The note for lines that may not be entries, but are counted as such."""
    return Message(
        doubt, ": kept; ", way_out, " leaves it out" if count == 1 else " leaves them out"
    )


def _wrong_total(row: TotalLabel, value: Exact, others: Exact) -> InputError:
    leave_out = Message("add ", row.way_out, " to leave it out")
    keep = Message(KEEP_TOTALS, " to count it")
    return InputError(
        f"({quote(row.label)}) looks like a total, but it is {rounded(value, 15)} "
        f"and the others add up to {rounded(others, 15)}",
        Message("look for a wrong or missing figure, or ", leave_out, ", or ", keep),
        place=row.place,
    )


class _Sums:
    """Which labelled rows equal the rows above them, below them, or all the rest."""

    def __init__(self, labelled: Mapping[int, TotalLabel], values: NDArray[Any]) -> None:
        self.labelled, self.values = labelled, values
        # Where signs are mixed, a small sum has the rounding errors of its large parts.
        self.noise = Fraction(magnitude(values)) if values.min() < 0 else 0
        self.marks = sorted(labelled)
        edges = [-1, *self.marks, len(values)]
        # The stretches of unlabelled rows: one before each labelled row, and one after the last.
        self.runs = [values[a + 1 : b] for a, b in pairwise(edges)]
        self.run_sums = [add_up(run) for run in self.runs]
        self.order = {position: n for n, position in enumerate(self.marks)}
        self.found: set[int] = set()
        self._scan(range(len(self.marks)), 0)
        self._scan(range(len(self.marks) - 1, -1, -1), 1)
        entries, count = self.entries(), len(values) - len(self.found)
        for position in set(self.marks) - self.found:
            is_entry = labelled[position].kind == MAYBE_TOTAL
            rest = entries - self.value(position) if is_entry else entries
            if self._equals(position, rest, count - 1):
                self.found.add(position)
        # Added up by name, `North total` and `South total` no longer stand beside their rows.
        unsure = [p for p in self.marks if p not in self.found and labelled[p].kind == MAYBE_TOTAL]
        if len(unsure) > 1 and 0 != sum(map(self.value, unsure)) == sum(self.run_sums, 0):
            self.found.update(unsure)

    def value(self, position: int) -> Exact:
        return add_up(self.values[position : position + 1])

    def entries(self) -> Exact:
        """The sum of all that is not taken for a total."""
        kept = (
            p for p in self.marks if p not in self.found and self.labelled[p].kind == MAYBE_TOTAL
        )
        return sum(self.run_sums, 0) + sum(map(self.value, kept), 0)

    def _scan(self, order: Sequence[int], side: int) -> None:
        run: Exact = 0
        count = 0
        for n in order:
            position = self.marks[n]
            run, count = run + self.run_sums[n + side], count + len(self.runs[n + side])
            if self._equals(position, run, count):
                self.found.add(position)
            if position in self.found or self.labelled[position].kind != MAYBE_TOTAL:
                run, count = 0, 0
            else:
                run, count = run + self.value(position), count + 1

    def _equals(self, position: int, total: Exact, count: int) -> bool:
        value = self.value(position)
        miss, size = max(value - total, total - value), max(value, -value)
        is_noise = miss * 10**12 <= max(size, self.noise)
        if self.labelled[position].kind == MAYBE_TOTAL:
            is_close = not miss or (self.values.dtype.kind == "f" and is_noise)
            return is_close and size > 0 and count >= (1 if self.found else 2)
        # Published figures are rounded one by one, shares more coarsely than counts.
        parts = 50 if value in (1, 100) else 1000
        return count > 0 and (is_noise or (miss * parts <= size and 2 * miss <= count))

    def largest_beside(self, position: int) -> Exact:
        """No total of the rows above or below can be less than this."""
        n = self.order[position]
        runs = [run for run in self.runs[n : n + 2] if len(run)]
        tops = [add_up(run[np.argmax(run) :][:1]) for run in runs]
        return max(tops, default=0) if len(self.marks) == 1 else min(tops, default=0)

    def check_rows_after(self) -> None:
        """Rows under the only total may be more entries, or turnout and the like."""
        if len(self.found) != 1:
            return
        (position,) = self.found
        row, n = self.labelled[position], self.order[position]
        is_between = len(self.runs[n]) and position < len(self.values) - 1
        if (
            row.kind == TOTAL
            and is_between
            and not self._equals(position, self.entries(), len(self.values))
        ):
            raise InputError(
                f"({quote(row.label)}) is the total of only some of the rows",
                Message(
                    "add ",
                    row.way_out,
                    " to count all the others, or leave out those that are no entries with ",
                    Option("where"),
                ),
                place=row.place,
            )
