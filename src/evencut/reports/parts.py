"""The reports of amounts: a split, values rounded to their sum, and a rounded table."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.amounts.nearest import signed_sum, sum_of_counts
from evencut.amounts.steps import Parts, Step
from evencut.amounts.sums import TOTAL
from evencut.amounts.tables import RoundedTable
from evencut.inputs.arrays import magnitude
from evencut.inputs.numbers import MAX_COUNT
from evencut.messages import Message
from evencut.reports.report import Report
from evencut.reports.seat_text import number
from evencut.reports.spelling import Speller, Texts
from evencut.reports.table import Table, name_column
from evencut.reports.write import Numerals, Rows
from evencut.seats.ties import is_tied
from evencut.text import plural

_MOST_ROWS, _FIRST_ROWS, _MOST_COLUMNS = 200, 20, 16


class PartsReport(Report):
    """Each entry's own number and its part, under the two ``headings``."""

    headings: tuple[str, str]

    def __init__(self, parts: Parts) -> None:
        self.parts, self.total = parts, parts.step.text(sum_of_counts(parts.counts))

    def title(self) -> str:
        """The line above the table."""
        raise NotImplementedError

    def about(self) -> dict[str, object]:
        """What was asked for, in JSON."""
        raise NotImplementedError

    @cached_property
    def given_sum(self) -> int | Fraction:
        """The sum of the entries' own numbers."""
        return signed_sum(self.parts.given.values)

    def ties(self) -> Sequence[str]:
        return [self.parts.describe_tie()] if self.parts.tie else []

    def table(self) -> Table:
        given, counts, step, tie, _ = self.parts
        shown = range(counts.size if counts.size <= _MOST_ROWS else _FIRST_ROWS)
        rows = [
            [
                str(given.labels.keys[i]),
                number(given.at(i)),
                step.text(counts.item(i)),
                "tie" if is_tied(tie, i) else "",
            ]
            for i in shown
        ]
        below = [f"Tie: {clause}" for clause in self.ties()]
        if rest := counts.size - len(rows):
            rows.append(["...", "...", "...", ""])
            below.insert(0, f"{plural(rest, 'entry', 'entries')} not shown; CSV and JSON hold all.")
        rows.append(["total", number(self.given_sum), self.total, ""])
        return Table(
            [self.title()], ["name", *self.headings, ""], rows, "lrrl", below, has_sum=True
        )

    def rows(self) -> Rows:
        given, counts, step, *_ = self.parts
        numbers = given.shown(), amount_column(counts, step)
        return Rows(
            {"name": name_column(given.labels), **dict(zip(self.headings, numbers, strict=True))}
        )

    def document(self) -> Mapping[str, object]:
        given, _, step, tie, seed = self.parts
        tied = tie and {
            "entries": tie.entries,
            "names": [given.labels.keys[i] for i in tie.entries],
            "steps": tie.seats,
        }
        return self.about() | {"step": step.text(1), "seed": seed, "tie": tied, "rows": self.rows()}


class SplitReport(PartsReport):
    """An amount, split by weights."""

    headings = "weight", "amount"

    def __init__(self, parts: Parts, method: str) -> None:
        super().__init__(parts)
        self.method = method

    def title(self) -> str:
        return f"{self.total} in steps of {self.parts.step.text(1)}, split by {self.method}"

    def about(self) -> dict[str, object]:
        return {"method": self.method, "amount": self.total}


class RoundingReport(PartsReport):
    """Values, rounded to their own sum or to a total that ``was_given``."""

    headings = "value", "rounded"

    def __init__(self, parts: Parts, was_given: bool) -> None:
        super().__init__(parts)
        self.was_given = was_given

    def notes(self) -> Sequence[str]:
        step = self.parts.step
        below, rest = divmod(self.given_sum, step.size)
        if self.was_given or 2 * rest != step.size:
            return ()
        halfway = f"halfway between {step.text(below)} and {step.text(below + 1)}"
        taken = f"the values add up to {number(self.given_sum)}, {halfway}; took {self.total}"
        return [Message(taken, ", the even number of steps; ", TOTAL, " chooses")]

    def title(self) -> str:
        values = plural(self.parts.counts.size, "value")
        return f"{values} rounded to steps of {self.parts.step.text(1)}"

    def about(self) -> dict[str, object]:
        return {"total": self.total}


class RoundedTableReport(Report):
    """The cells in the shape of the file, after its columns of ``labels``."""

    def __init__(
        self,
        rounded: RoundedTable,
        labels: Sequence[tuple[str, Sequence[str]]],
        is_filled: NDArray[np.bool_],
    ) -> None:
        self.rounded, self.is_filled = rounded, is_filled
        self.labels = [cells for _, cells in labels]
        self.headings = [*(heading for heading, _ in labels), *map(str, rounded.given.columns.keys)]
        counts = rounded.counts
        counts = counts if magnitude(counts) * counts.size <= MAX_COUNT else counts.astype(object)
        self.row_totals, self.column_totals = counts.sum(axis=1), counts.sum(axis=0)
        self.total = rounded.step.text(int(self.column_totals.sum()))

    def ties(self) -> Sequence[str]:
        return [self.rounded.describe_tie()] if self.rounded.tied.size else []

    def table(self) -> Table:
        counts, step = self.rounded.counts, self.rounded.step
        height, width = counts.shape
        shown = range(height if height <= _MOST_ROWS else _FIRST_ROWS)
        front, more = max(len(self.labels), 1), ["..."] if width > _MOST_COLUMNS else []

        def line(labels: list[str], cells: NDArray[Any], is_filled: Any, total: str) -> list[str]:
            texts = amount_column(cells[:_MOST_COLUMNS], step, is_filled)
            return [*labels, *[""] * (front - len(labels)), *texts, *more, total]

        rows = [
            line(
                [cells[i] for cells in self.labels],
                counts[i],
                self.is_filled[i, :_MOST_COLUMNS],
                step.text(self.row_totals.item(i)),
            )
            for i in shown
        ]
        headings = [*self.headings[: len(self.labels) + _MOST_COLUMNS], *more, "total"]
        if not self.labels:
            headings.insert(0, "")
        if len(shown) < height:
            rows.append(["..."] * len(headings))
        rows.append(line(["total"], self.column_totals, True, self.total))
        is_cut = more or len(shown) < height
        below = ["Not every cell is shown; CSV and JSON hold all."] if is_cut else []
        below += [f"Tie: {clause}" for clause in self.ties()]
        size = f"{plural(height, 'row')} by {plural(width, 'column')}"
        title, align = f"{size}, rounded to steps of {step.text(1)}", "l" * front
        return Table([title], headings, rows, align.ljust(len(headings), "r"), below, has_sum=True)

    def rows(self) -> Rows:
        both = zip(self.rounded.counts.T, self.is_filled.T, strict=True)
        amounts = [amount_column(counts, self.rounded.step, filled) for counts, filled in both]
        return Rows(dict(zip(_distinct(self.headings), [*self.labels, *amounts], strict=True)))

    def document(self) -> Mapping[str, object]:
        _, counts, step, tied, seed = self.rounded
        cells = np.column_stack(np.divmod(tied, counts.shape[1])).tolist()
        return {
            "total": self.total,
            "step": step.text(1),
            "seed": seed,
            "tie": {"cells": cells} if cells else None,
            "row_totals": list(amount_column(self.row_totals, step)),
            "column_totals": list(amount_column(self.column_totals, step)),
            "rows": self.rows(),
        }


def _distinct(headings: Iterable[str]) -> list[str]:
    """The headings, of which one that comes again gets a number, since each is a key in JSON."""
    seen: dict[str, None] = {}
    for heading in headings:
        key, count = heading, 1
        while key in seen:
            key = f"{heading} ({(count := count + 1)})"
        seen[key] = None
    return list(seen)


def amount_column(counts: NDArray[Any], step: Step, is_filled: Any = True) -> Numerals:
    """So many steps in each row. A row that is not filled stays empty."""
    digits, _, fraction = step.text(1).partition(".")

    def texts(speller: Speller, block: NDArray[Any]) -> Texts:
        if step.written is None or max(magnitude(block), 1) * int(digits + fraction) > MAX_COUNT:
            return list(map(step.text, block.tolist()))
        return speller.fixed(block.astype(np.int64) * int(digits + fraction), len(fraction))

    def blocks(speller: Speller) -> Iterator[Texts]:
        gaps = speller.blocks(~np.broadcast_to(is_filled, counts.shape))
        for block, is_gap in zip(speller.blocks(counts), gaps, strict=True):
            parts = [(np.arange(len(block)), texts(speller, block))]
            if (empty := np.flatnonzero(is_gap)).size:
                parts.append((empty, [""] * empty.size))
            yield speller.merge(len(block), parts)

    return Numerals(blocks)
