"""Names with their numbers, and any other column beside them."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from evencut.errors import InputError, bad_value, within
from evencut.inputs import vocabulary
from evencut.inputs.weights import Weights
from evencut.messages import Option
from evencut.reading.detect.columns import name_column, value_column
from evencut.reading.detect.number_format import is_number
from evencut.reading.detect.total_rows import total_rows
from evencut.reading.detect.totals import add_up, find_totals, kept_note
from evencut.reading.formats.grid import SAMPLE_ROWS
from evencut.reading.load import load_table
from evencut.reading.source import ReadOptions, Source
from evencut.reading.table.checks import check_filled, check_unique
from evencut.reading.table.input_table import InputTable
from evencut.reading.table.lookup import find_column
from evencut.reading.table.one_column import numbers_in, optional_numbers, whole_numbers
from evencut.reading.table.where import apply_where, leave_out
from evencut.text import quote


class Entries:
    """What was read: ``weights``, ``notes`` for the user, and ``districts`` if there are any.

    The methods read further columns. Their ``option`` is the one that names the column, for errors.
    """

    def __init__(
        self,
        table: InputTable,
        weights: Weights,
        taken: Sequence[int | None] | None,  # None for a wide table, whose rows are no entries
        districts: Sequence[str] = (),
    ) -> None:
        self.weights, self.notes, self.districts = weights, table.notes, list(districts)
        self._table, self._taken = table, taken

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

    def texts(self, column: str, option: str = "column") -> list[str]:
        """Each entry's cell in a column."""
        return list(self._table.names(self._column(column, option)))

    def wholes(self, column: str, option: str = "column") -> list[int | None]:
        """Each entry's whole number in a column; None where the cell is empty."""
        return whole_numbers(self._table, self._column(column, option))

    def shares(self, column: str, option: str = "column") -> list[Fraction | None]:
        """Each entry's share in a column, as ``5%``, ``0.05`` or ``1/20``; None where empty."""
        table, j = self._table, self._column(column, option)
        shares: list[Fraction | None] = []
        for position, (number, sign) in enumerate(optional_numbers(table, j)):
            per = {"%": 100, "‰": 1000}.get(sign, 100 if "%" in table.heading(j) else 1)
            if number is not None and number > per:
                raise bad_value(
                    table.place(position, j),
                    table.row(position)[j],
                    "give a share of at most the whole, such as 5% or 0.05",
                )
            shares.append(None if number is None else Fraction(number, per))
        return shares

    def _column(self, column: str, option: str) -> int:
        if self._taken is None:
            raise InputError(
                f"needs a row for each entry, but {self._table.label} is wide",
                "give a value in place of a column",
                place=Option(option),
            )
        return find_column(self._table, column, option)


def read_entries(source: Source, options: ReadOptions) -> Entries:
    """One list of names and numbers."""
    table = load_table(source, options, is_number)
    fixed = apply_where(table)
    named = [] if options.name is None else [find_column(table, options.name, "name")]
    value = value_column(table, vocabulary.VOTES, {*fixed, *named}, "votes")
    name = name_column(table, {*fixed, value})
    weights = named_weights(table, name, value)
    if name is not None and not source.typed:
        _point_out_counts(table, name)
    return Entries(table, weights._replace(what="votes"), [name, value])


def named_weights(table: InputTable, name: int | None, value: int) -> Weights:
    """A column's numbers under names that are all different, less any total."""
    if name == value:
        cause = "the names and the numbers need different columns"
        fix = "choose another for one of them"
        raise within(table.label, InputError(cause, fix))
    labelled = total_rows(table, name, [value])
    values = numbers_in(table, value).values
    if name is not None:
        names = table.names(name)
        keys = ((i, names[i]) for i in table.possible_repeats(name) if i not in labelled)
        check_unique(table, ((i, key) for i, key in keys if key), name, value)
    totals = find_totals(labelled, values, table.notes, is_filtered=table.is_filtered)
    if totals:
        values = values[table.drop(totals)]
    if not len(values):
        raise InputError("has no rows but totals", "give at least one entry", place=table.label)
    if name is None:
        return Weights(values)
    if labelled:
        names = table.names(name)
        keys = ((i, names[i]) for i in table.possible_repeats(name) if names[i])
        check_unique(table, keys, name, value)
    check_filled(table, name, "a name")
    weights = Weights(values, names)
    if not totals and not table.source.typed and not table.options.keep_totals:
        _point_out_sum(table, weights, name)
    return weights


def _point_out_sum(table: InputTable, weights: Weights, name: int) -> None:
    """A country's row beside its states has no label to know it by, so it stays, with a note."""
    values = weights.values
    if len(values) < 5 or values.dtype.kind != "i":
        return
    end = 0 if values[0] > values[-1] else len(values) - 1
    if values[end] >= max(1000, len(values)) and 2 * weights.at(end) == add_up(values):
        cell = table.row(end)[name]
        doubt = f"{table.row_place(end)} ({quote(cell)}) equals all the other rows together"
        table.notes.append(kept_note(doubt, leave_out(table, name, cell)))


def _point_out_counts(table: InputTable, name: int) -> None:
    """Results list blank ballots or the electorate beside the parties, at the top or the foot."""
    cells, rows = table.cells(name), range(len(table))
    for position in sorted({*rows[:SAMPLE_ROWS], *rows[-SAMPLE_ROWS:]}):
        cell = cells[position]
        if vocabulary.is_no_party(cell):
            doubt = f"{table.row_place(position)} ({quote(cell)}) does not sound like a party"
            table.notes.append(kept_note(doubt, leave_out(table, name, cell)))
