"""Matrices of weights: their columns that are no entries, and options for each of their cells."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import chain
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError, bad_value
from evencut.inputs import vocabulary
from evencut.inputs.arrays import fit_one_kind, machine_array, usable_array, whole_array
from evencut.inputs.containers import (
    Column,
    Frame,
    Values,
    as_column,
    as_frame,
    in_memory,
    is_empty,
    is_single,
)
from evencut.inputs.headings import FACT_PARTS, describes_rows, is_saved_index
from evencut.inputs.judge import judge
from evencut.inputs.labels import FEW, Labels, goes_by_position, match, place_of
from evencut.inputs.lines import Finding
from evencut.inputs.numbers import MAX_COUNT, to_signed
from evencut.inputs.options import for_each, order_of, pick, whole_numbers
from evencut.inputs.totals import NamedLines
from evencut.inputs.vocabulary import total_kind
from evencut.inputs.weights import Counts, Weights, as_weights, exact_values
from evencut.text import plural, quote

_ROWS = ("row", "rows")

_ENOUGH_ROWS = 200
_TELLING_WORDS = vocabulary.TOTAL_PARTS | FACT_PARTS


class WeightMatrix(NamedTuple):
    """A row of weights for each instance: as in Weights, and possibly narrow."""

    values: NDArray[Any]
    rows: Labels
    columns: Labels


def as_matrix(
    given: Any, what: str, *, signed: bool = False, rows: Labels | None = None
) -> WeightMatrix:
    """Read a data frame, an array or rows of numbers, which may have the labels ``rows``.

    ``signed`` is as in ``as_weights``.
    """
    given = in_memory(given)
    if frame := as_frame(given, what):
        refuse_leftover_columns(list(frame.headings.keys), frame.columns, what)
        # A matrix names its columns even where they are only numbered.
        columns = frame.headings._replace(names=frame.headings.keys)
        values = _from_array(_side_by_side(frame), frame.rows, columns.names, what, signed)
        return WeightMatrix(values, frame.rows, columns)
    if hasattr(given, "__array__"):
        array = np.asanyarray(given)
        if array.ndim != 2:
            raise InputError(f"has shape {array.shape}", "give rows of numbers", place=what)
        rows, columns = map(Labels, array.shape)
        return WeightMatrix(_from_array(array, rows, None, what, signed), rows, columns)
    if is_single(given) or isinstance(given, Mapping):
        raise bad_value(what, given, "give rows of numbers")
    given = list(given)
    rows = rows or Labels(len(given))
    if (block := _as_block(given)) is not None:
        return WeightMatrix(block, rows, Labels(block.shape[1]))
    each = zip(rows.keys, given, strict=True)
    read = [as_weights(row, f"{what}[{quote(key)}]", signed=signed) for key, row in each]
    matrix = _from_rows(read, what, signed)._replace(rows=rows)
    if matrix.columns.names is not None:
        refuse_leftover_columns(list(matrix.columns.names), list(matrix.values.T), what)
    return matrix


def _side_by_side(frame: Frame) -> NDArray[Any]:
    dtypes = {c.dtype if isinstance(c, np.ndarray) else np.dtype(object) for c in frame.columns}
    if len(dtypes) == 1 and dtypes.pop().kind != "O":
        return np.array(frame.columns).T
    numbers = [c if isinstance(c, np.ndarray) else usable_array(c) for c in frame.columns]
    if (block := _as_block(numbers)) is not None:
        return block.T
    arrays = [c if isinstance(c, np.ndarray) else np.fromiter(c, object) for c in frame.columns]
    if len({array.dtype for array in arrays}) > 1:
        # NumPy would turn large integers beside floats into floats.
        arrays = [array.astype(object) for array in arrays]
    return np.stack(arrays, 1) if arrays else np.empty((0, 0), object)


def _as_block(rows: Values) -> NDArray[Any] | None:
    """As ``usable_array``, for rows of one length that have no labels."""
    kinds = set(map(type, rows))
    if kinds == {np.ndarray}:
        return _stacked(rows)
    if not kinds <= {list, tuple} or len(set(map(len, rows))) != 1:
        return None
    cells = usable_array(list(chain.from_iterable(rows)))
    return None if cells is None else cells.reshape(len(rows), len(rows[0]))


def _stacked(rows: Values) -> NDArray[Any] | None:
    dtypes = set(map(attrgetter("dtype"), rows))
    if any(dtype.kind not in "iuf" or dtype.itemsize > 8 for dtype in dtypes):
        return None
    if set(map(attrgetter("shape"), rows)) != {(rows[0].size,)}:
        return None
    has_floats = any(dtype.kind == "f" for dtype in dtypes)
    # An unsigned integer that is too large turns negative, and so is not usable.
    block = usable_array(np.array(rows, np.float64 if has_floats else np.int64))
    if block is None or not has_floats or len(dtypes) == 1 or block.max(initial=0) < 2**53:
        return block
    return block if fit_one_kind(list(rows)) else None


def _from_array(
    array: NDArray[Any], rows: Labels, names: Sequence[Hashable] | None, what: str, signed: bool
) -> NDArray[Any]:
    if (
        not np.ma.is_masked(array)
        and (machine := machine_array(np.asarray(array), True)) is not None
    ):
        return machine
    if array.size and (usable := usable_array(array)) is not None:
        return usable
    headings = None if names is None else tuple(names)
    each = zip(rows.keys, array, strict=True)
    read = [as_weights(row, f"{what}[{quote(key)}]", headings, signed=signed) for key, row in each]
    return _from_rows(read, what, signed).values


def _from_rows(rows: list[Weights], what: str, signed: bool) -> WeightMatrix:
    if not rows:
        raise InputError(f"the {what} is empty", "give rows of numbers")
    columns = rows[0].labels
    arrays = [_in_order(row, columns, rows[0].what) for row in rows]
    if len({array.dtype.kind for array in arrays}) > 1 and not fit_one_kind(arrays):
        for row in rows:
            (row.check_finite if signed else row.check)()
        arrays = [np.array(exact_values(array), object) for array in arrays]
    return WeightMatrix(
        np.concatenate(arrays).reshape(len(rows), columns.size), Labels(len(rows)), columns
    )


def _in_order(row: Weights, columns: Labels, first: str) -> NDArray[Any]:
    """A row's values in the order of the first row's entries."""
    if row.values.size == columns.size:
        if row.names == columns.names:
            return row.values
        if not goes_by_position(columns, row.labels):
            order, unknown = match(columns, row.labels, row.what)
            if not len(unknown):
                return row.values if order is None else row.values[order]
    raise InputError(
        f"has other entries than {first}",
        "give every row the same entries, with 0 for one that it lacks",
        place=row.what,
    )


def whole_for_each_cell(
    given: Any, rows: Labels, columns: Labels, what: str, default: int
) -> Counts:
    """An option's whole number for each column, or for each cell if it has rows itself."""
    given = in_memory(given)
    if frame := as_frame(given, what):
        return _cells_of_frame(frame, rows, columns, what, default)
    if getattr(given, "ndim", 1) == 2:
        return _cells_of_rows(np.asanyarray(given), rows, columns, what, default)
    column = as_column(given, what)
    if len(column.values) and not (column.labels.exist or is_single(column.values[0])):
        return _cells_of_rows(column.values, rows, columns, what, default)
    return _one_row(column, columns, what, default)


def _one_row(given: Any, columns: Labels, what: str, default: int) -> Counts:
    if is_single(given):
        given = [given] * columns.size
    return whole_numbers(for_each(given, columns, what), columns, what, default)


def _cells_of_rows(given: Any, rows: Labels, columns: Labels, what: str, default: int) -> Counts:
    if len(given) != rows.size:
        fix = f"give {rows.size:,}, as the matrix has"
        raise InputError(f"has {plural(len(given), 'row')}", fix, place=what)
    block = given if getattr(given, "ndim", 1) == 2 else _as_block(given)
    cells = None if block is None else whole_array(block, are_caps=default == MAX_COUNT)
    if cells is not None and cells.shape[1] == columns.size:
        return cells
    each = [_one_row(row, columns, place_of(what, i), default) for i, row in enumerate(given)]
    return np.array(each, np.int64).reshape(rows.size, columns.size)


def _cells_of_frame(frame: Frame, rows: Labels, columns: Labels, what: str, default: int) -> Counts:
    row_order = order_of(Column((), frame.rows), rows, what, _ROWS)
    given = pick(frame.columns, order_of(Column((), frame.headings), columns, what))
    cells = np.full((rows.size, columns.size), default, np.int64)
    for j, (name, values) in enumerate(zip(columns.keys, given, strict=True)):
        if values is not None:
            place = place_of(what, name)
            cells[:, j] = whole_numbers(pick(values, row_order), rows, place, default)
    return cells


def holds_digits(cells: Values) -> bool:
    """Whether a column holds whole numbers as text."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind not in "OU":
        return False
    filled = (cell for cell in cells[:_ENOUGH_ROWS] if not is_empty(cell))
    are_digits = (isinstance(cell, str) and cell.isdecimal() for cell in filled)
    return next(are_digits, False) and all(are_digits)


def holds_labels(cells: Values) -> bool:
    """Whether a column has something in it, and no number."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "iuf":
        return False
    filled = (cell for cell in cells if not is_empty(cell))
    are_labels = (not _is_number(cell) for cell in filled)
    return next(are_labels, False) and all(are_labels)


@lru_cache(maxsize=1024)
def is_word(text: str) -> bool:
    """Whether text is no number."""
    return not _is_number(text)


def _is_number(cell: object) -> bool:
    try:
        to_signed(cell, "a cell")
    except InputError:
        return isinstance(cell, float | Decimal)
    return True


def has_leading_zeros(cells: Values) -> bool:
    """Whether a column holds codes such as 01, which no count is written as."""
    return holds_digits(cells) and any(
        isinstance(cell, str) and cell[:1] == "0" and cell[1:] for cell in cells[:_ENOUGH_ROWS]
    )


def holds_codes(position: int, columns: Sequence[Values]) -> bool:
    """Whether a column's digits have leading zeros, or are text where others are numbers."""
    if not holds_digits(columns[position]):
        return False
    firsts = (next((cell for cell in cells if not is_empty(cell)), "") for cells in columns)
    return has_leading_zeros(columns[position]) or not all(isinstance(c, str) for c in firsts)


def totals_among(headings: Sequence[Hashable], columns: Sequence[Values]) -> list[int]:
    """The columns that are totals, or are meant as such."""
    findings = judge_columns(headings, columns) if any(map(total_kind, headings)) else []
    return [i for found in findings if found.is_left_out or found.is_fault for i in found.positions]


def judge_columns(headings: Sequence[Hashable], columns: Sequence[Values]) -> list[Finding]:
    """The findings on the first rows of columns that nobody has checked yet."""
    figures = np.array([_rough_column(cells[:_ENOUGH_ROWS]) for cells in columns])
    return judge(NamedLines(headings, figures, are_votes=False)) if figures.any() else []


def _rough_column(cells: Values) -> NDArray[np.float64]:
    is_machine = type(cells) is np.ndarray and cells.dtype.kind in "iuf"
    numbers = np.array(cells if is_machine else list(map(_rough, cells)), float)
    return np.where(np.abs(numbers) < 1e300, numbers, 0)


def _rough(cell: object) -> float:
    try:
        return 0.0 if is_empty(cell) else float(to_signed(cell, "a cell"))
    except (InputError, OverflowError):
        return 0.0


def refuse_leftover_columns(
    headings: Sequence[Hashable], columns: Sequence[Values], what: str
) -> None:
    """Refuse an index, a code or a total among the columns of entries."""
    if len(headings) > FEW and _say_nothing(headings) and not any(map(holds_digits, columns)):
        return
    totals = totals_among(headings, columns)
    for position, heading in enumerate(headings):
        fix = "drop it, or rename it if it is an entry"
        if is_saved_index(heading):
            doubt = "is headed like a saved index"
        elif describes_rows(heading):
            doubt = "seems to describe the rows"
        elif holds_codes(position, columns):
            doubt, fix = "holds codes as text", "drop it, or convert it to numbers"
        elif position in totals:
            doubt = "seems to be a total of other columns"
        else:
            continue
        raise InputError(f"has the column {quote(heading)}, which {doubt}", fix, place=what)


def _say_nothing(headings: Sequence[Any]) -> bool:
    """Whether no heading can be refused, which spares thousands of columns the rules."""
    are_words = set(map(type, headings)) == {str} and "" not in headings
    return are_words and _TELLING_WORDS.isdisjoint(vocabulary.words_in(headings))
