"""What was read of a table of votes, and any further column beside it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import TypeVar

import numpy as np

from evencut.errors import InputError, bad_value
from evencut.inputs import vocabulary
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Weights
from evencut.messages import Message, Option
from evencut.reading.checks import optional_numbers, whole_numbers
from evencut.reading.columns import columns_headed, find_column
from evencut.reading.table import Groups, InputTable
from evencut.text import quote, rounded

_Cell = TypeVar("_Cell")
_SIGNS = {"%": 100, "‰": 1000}


class Entries:
    """The ``weights``, with ``notes`` for the user. By district, each party has one in each.

    The methods read further columns. Their ``option`` is the one that names the column, for errors.

    Attributes:
        districts: Each entry's district, or nothing for one list.
        parties: In a wide table's order, whoever stood in the first district.
        added: The table before its rows were added up, and their groups.
    """

    def __init__(
        self,
        table: InputTable,
        weights: Weights,
        taken: Sequence[int | None] | None,  # None for a wide table, whose rows are no entries
    ) -> None:
        self.weights, self.notes = weights._replace(what="votes"), table.notes
        self.districts: Sequence[str] = ()
        self.parties: Sequence[str] = ()
        self.added: tuple[InputTable, Groups] | None = None
        self._table, self._taken = table, taken

    def keeps_others(self) -> bool:
        """Whether the user wants a row or a column such as `Others` counted like any other."""
        table = self._table
        rows = [table.row(i) for i in np.flatnonzero(table.is_kept()).tolist()]
        rows += (table.headings[j] for j in table.kept_columns if j < len(table.headings))
        return table.options.keep_totals or any(map(vocabulary.is_others, chain(*rows)))

    def find(self, *headings: str) -> str | None:
        """The first further column with one of these headings, to pass to the methods below."""
        table = self._table
        if self._taken is None:
            return None
        others = [j for j in range(len(table.headings)) if j not in self._taken]
        for heading in map(vocabulary.fold, headings):
            for column in others:
                if vocabulary.bare(table.heading(column)) == heading:
                    return str(column + 1)
        return None

    def headed(self, known: Collection[str]) -> str | None:
        """As ``find``, but the last row of a header in several rows is enough."""
        if self._taken is None:
            return None
        taken = [j for j in self._taken if j is not None]
        return next((str(j + 1) for j in columns_headed(self._table, known, taken)), None)

    def texts(self, column: str, option: str = "column") -> list[str]:
        """Each entry's cell in a column."""
        return [text or "" for text in self._read(column, option, lambda t, j: t.names(j))]

    def wholes(self, column: str, option: str = "column") -> list[int | None]:
        """Each entry's whole number in a column; None where the cell is empty."""
        return self._read(column, option, partial(whole_numbers, are_caps=option == "max_seats"))

    def amounts(self, column: str, option: str = "column") -> list[Exact | None]:
        """Each entry's number in a column; None where the cell is empty or sets no cap."""
        return self._read(column, option, partial(_amounts, are_caps=option == "max_amount"))

    def shares(self, column: str, option: str = "column") -> list[Fraction | None]:
        """Each entry's share in a column, as ``5%``, ``0.05`` or ``1/20``; None where empty."""
        return self._read(column, option, _shares)

    def _read(
        self, column: str, option: str, read: Callable[[InputTable, int], Sequence[_Cell | None]]
    ) -> list[_Cell | None]:
        if self._taken is None:
            raise InputError(
                f"needs a row for each entry, but {self._table.label} is wide",
                "give a value in place of a column",
                place=Option(option),
            )
        j = find_column(self._table, column, option)
        if j not in self._taken:
            self._table.mark(further=[j])
        if self.added is None:
            return list(read(self._table, j))
        table, (codes, firsts) = self.added
        what = table.heading(j) or option
        places = [table.row_place(i) for i in firsts.tolist()]
        each = agreed(read(table, j), codes.tolist(), places, what)
        kept = np.searchsorted(np.asarray(table.row_numbers)[firsts], self._table.row_numbers)
        return [each[group] for group in kept.tolist()]


def agreed(
    cells: Iterable[_Cell | None], groups: Iterable[int], places: Sequence[str], what: str
) -> list[_Cell | None]:
    """Each group's cell, on which its rows must agree unless they are empty."""
    each: list[_Cell | None] = [None] * len(places)
    for group, cell in zip(groups, cells, strict=True):
        if cell in (None, ""):
            continue
        if each[group] not in (None, cell):
            raise InputError(
                f"has the {what} {quote(each[group])} and also {quote(cell)}",
                "give a party the same in all its rows",
                place=places[group],
            )
        each[group] = cell
    return each


def _amounts(table: InputTable, column: int, are_caps: bool) -> list[Exact | None]:
    return [number for number, _ in optional_numbers(table, column, are_caps)]


def _shares(table: InputTable, column: int) -> list[Fraction | None]:
    shares: list[Fraction | None] = []
    for position, (number, sign) in enumerate(optional_numbers(table, column)):
        per = {"%": 100, "‰": 1000}.get(sign, 100 if "%" in table.heading(column) else 1)
        if number is not None and number > per:
            raise bad_value(
                table.place(position, column),
                table.row(position)[column],
                "give a share of at most the whole, such as 5% or 0.05",
            )
        shares.append(None if number is None else Fraction(number, per))
    return shares


def whole_of(table: InputTable, columns: Sequence[int], total: Exact) -> int | None:
    """What the values are shares of, if they are; ``total`` is their largest sum in a district."""
    signs = "".join(cell for j in columns[:40] for cell in table.cells(j)[:5])
    whole = next((per for sign, per in _SIGNS.items() if sign in signs), None)
    headings = [table.heading(j) for j in columns]
    is_percent = all(map(vocabulary.is_percent, headings))
    if whole is None and (is_percent or all(map(_says_share, headings))):
        # `Shares` may be a company's, so the sum must agree with the heading.
        fitting = (n for n in (1, 100) if (is_percent or n < 2 * total) and 100 * total <= 102 * n)
        whole = next(fitting, 100 if is_percent and table.options.sum else None)
    if whole and table.options.sum and 100 * total > 105 * whole:
        raise InputError(
            f"has percentages that add up to {rounded(total)}, since each place has its own",
            Message("choose the counts of votes with ", Option("value")),
            place=table.label,
        )
    if whole and not 999 * whole < 1000 * total < 1001 * whole:
        table.notes.append(
            f"{table.label}: the shares add up to {rounded(total)} of {whole}; "
            "each meets a threshold as it is written"
        )
    return whole


def _says_share(heading: str) -> bool:
    return vocabulary.mentions(heading, vocabulary.SHARES - {"shares"})
