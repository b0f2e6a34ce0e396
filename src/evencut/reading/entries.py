"""Names with their numbers, and any other column beside them."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeVar

import numpy as np

from evencut.errors import InputError
from evencut.inputs import vocabulary as words
from evencut.inputs.numbers import Exact, to_whole
from evencut.inputs.vocabulary import is_no_party
from evencut.inputs.weights import Weights
from evencut.reading import figures
from evencut.reading.body import Body
from evencut.reading.columns import apply_where, find_column, name_column, value_column
from evencut.reading.grid import SAMPLE, Reading, Source
from evencut.reading.rows import check_filled, check_unique, empty_cell, total_rows, without
from evencut.reading.sources import open_body
from evencut.reading.totals import add_up, find_totals
from evencut.text import quote

_Parsed = TypeVar("_Parsed")


class Entries:
    """What was read: ``weights``, ``notes`` for the user, and ``districts`` if there are any."""

    def __init__(
        self,
        body: Body,
        weights: Weights,
        taken: Sequence[int | None] | None,  # None for a wide table, whose rows are no entries
        districts: Sequence[str] = (),
    ) -> None:
        self.weights, self.notes, self.districts = weights, body.notes, list(districts)
        self._body, self._taken = body, taken

    def find(self, *headings: str) -> str | None:
        """The first further column with one of these headings, to pass to the methods below."""
        body = self._body
        if self._taken is None:
            return None
        others = [j for j in range(len(body.headings)) if j not in self._taken]
        for heading in map(words.fold, headings):
            for column in others:
                if words.bare(body.heading(column)) == heading:
                    return str(column + 1)
        return None

    def texts(self, column: str, flag: str = "the column") -> list[str]:
        """Each entry's cell in a column."""
        return list(self._body.names(self._column(column, flag)))

    def wholes(self, column: str, flag: str = "the column") -> list[int | None]:
        """Each entry's whole number in a column; None where the cell is empty."""
        return whole_numbers(self._body, self._column(column, flag))

    def shares(self, column: str, flag: str = "the column") -> list[Fraction | None]:
        """Each entry's share in a column, as ``5%``, ``0.05`` or ``1/20``; None where empty."""
        body, j = self._body, self._column(column, flag)
        shares: list[Fraction | None] = []
        for position, (number, sign) in enumerate(optional_numbers(body, j)):
            per = {"%": 100, "‰": 1000}.get(sign, 100 if "%" in body.heading(j) else 1)
            if number is not None and number > per:
                raise InputError(
                    f"{body.place(position, j)} is {quote(body.row(position)[j])}: "
                    "give a share of at most the whole, such as 5% or 0.05"
                )
            shares.append(None if number is None else Fraction(number, per))
        return shares

    def _column(self, column: str, flag: str) -> int:
        if self._taken is None:
            raise InputError(f"{flag} needs a row for each entry, but {self._body.label} is wide")
        return find_column(self._body, column, flag)


def optional_numbers(body: Body, column: int) -> list[tuple[Exact | None, str]]:
    """Each row's number and sign in a column whose cells may be empty."""
    mark = body.mark([column])
    return _each_once(body, column, lambda cell, at: figures.parse_cell(cell, mark, at), (None, ""))


def whole_numbers(body: Body, column: int) -> list[int | None]:
    """Each row's whole number in a column; None where the cell is empty."""
    mark = body.mark([column])

    def whole(cell: str, place: str) -> int | None:
        number, sign = figures.parse_cell(cell, mark, place)
        is_as_written = sign or ("." in cell and not isinstance(number, int))
        return to_whole(cell if is_as_written else number, place)

    return _each_once(body, column, whole, None)


def _each_once(
    body: Body, column: int, parse: Callable[[str, str], _Parsed], empty: _Parsed
) -> list[_Parsed]:
    """Each row's cell parsed, where a long column has few different cells."""
    cells, codes = body.distinct(column)
    parsed = np.empty(len(cells), object)
    for code, cell in enumerate(cells):
        with contextlib.suppress(InputError):
            parsed[code] = parse(cell, "") if cell else empty
            continue
        parse(cell, body.place(int(np.argmax(codes == code)), column))  # fails, with the place
    return list(parsed.take(codes))


def numbers_in(body: Body, column: int) -> Weights:
    """A column's numbers, none of which may be missing."""
    try:
        return body.weights(column)
    except figures.EmptyCellError as fault:
        raise empty_cell(body, fault.position, column, "a number") from None


def read_entries(source: Source, how: Reading) -> Entries:
    """One list of names and numbers."""
    body = open_body(source, how, figures.is_number)
    fixed = apply_where(body)
    named = [] if how.name is None else [find_column(body, how.name, "--name")]
    value = value_column(body, words.VOTES, {*fixed, *named}, "votes")
    name = name_column(body, {*fixed, value})
    weights = named_weights(body, name, value)
    if name is not None and not source.typed:
        _point_out_counts(body, name)
    return Entries(body, weights._replace(what="votes"), [name, value])


def named_weights(body: Body, name: int | None, value: int) -> Weights:
    """A column's numbers under names that are all different, less any total."""
    if name == value:
        raise InputError(f"{body.label}: the names and the numbers need different columns")
    labelled = total_rows(body, name, [value])
    values = numbers_in(body, value).values
    if name is not None:
        names = body.names(name)
        keys = ((i, names[i]) for i in body.repeats(name) if i not in labelled)
        check_unique(body, ((i, key) for i, key in keys if key), name, value)
    totals = find_totals(labelled, values, body.notes, is_filtered=body.is_filtered)
    if totals:
        values = values[body.drop(totals)]
    if not len(values):
        raise InputError(f"{body.label} has no rows but totals: give at least one entry")
    if name is None:
        return Weights(values)
    if labelled:
        names = body.names(name)
        check_unique(body, ((i, names[i]) for i in body.repeats(name) if names[i]), name, value)
    check_filled(body, name, "a name")
    weights = Weights(values, names)
    if not totals and not body.source.typed and not body.how.keep_totals:
        _point_out_sum(body, weights, name)
    return weights


def _point_out_sum(body: Body, weights: Weights, name: int) -> None:
    """A country's row beside its states has no label to know it by, so it stays, with a note."""
    values = weights.values
    if len(values) < 5 or values.dtype.kind != "i":
        return
    end = 0 if values[0] > values[-1] else len(values) - 1
    if values[end] >= max(1000, len(values)) and 2 * weights.at(end) == add_up(values):
        cell = body.row(end)[name]
        body.notes.append(
            f"{body.row_place(end)} ({quote(cell)}) equals all the other rows together: kept; "
            f"{without(body, name, cell)} leaves it out"
        )


def _point_out_counts(body: Body, name: int) -> None:
    """Results list blank ballots or the electorate beside the parties, at the top or the foot."""
    cells, rows = body.cells(name), range(len(body))
    for position in sorted({*rows[:SAMPLE], *rows[-SAMPLE:]}):
        cell = cells[position]
        if is_no_party(cell):
            body.notes.append(
                f"{body.row_place(position)} ({quote(cell)}) does not sound like a party: kept; "
                f"{without(body, name, cell)} leaves it out"
            )
