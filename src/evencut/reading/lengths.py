"""A list of sticks: lengths as numbers or as a tape shows them, with names and quantities."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, cast

import numpy as np

from evencut.errors import InputError
from evencut.inputs import vocabulary as words
from evencut.inputs.weights import Weights
from evencut.reading import columns as pick
from evencut.reading import figures
from evencut.reading.body import Body
from evencut.reading.entries import numbers_in, whole_numbers
from evencut.reading.grid import Reading, Source
from evencut.reading.rows import empty_cell, total_rows
from evencut.reading.sources import open_body
from evencut.reading.totals import find_totals
from evencut.sticks.tape import heading_unit, parse_stock
from evencut.sticks.units import SPELLINGS, ratio
from evencut.text import listing, quote


class Lengths(NamedTuple):
    """Sticks as a file lists them: ``plain`` numbers, or else ``cells`` for the tape's parser."""

    plain: Weights | None
    cells: Sequence[str]  # with a decimal point and no thousands marks
    names: Sequence[str] | None
    heading: str  # may name a unit
    quantities: list[int] | None
    place: figures.Place
    notes: list[str]


@lru_cache(maxsize=1024)
def is_length(cell: str) -> bool:
    """Whether the cell is a number, or a length under either decimal mark.

    >>> [is_length(cell) for cell in ("2,4 m", "3 x 8'", "Oak 2")]
    [True, True, False]
    """
    if figures.is_number(cell):
        return True
    if not re.match(r"[-+.,]?[\d¼-¾⅐-⅞]", cell):
        return False
    for mark in (figures.POINT, figures.COMMA):
        try:
            parse_stock(figures.with_point(cell, mark))
        except InputError:
            continue
        return True
    return False


def read_lengths(source: Source, how: Reading) -> Lengths:
    """One list of lengths. Names may repeat."""
    body = open_body(source, how, is_length)
    value, name, quantity, unit = _choose_columns(body)
    labelled = total_rows(body, name, [value])
    heading = body.heading(value)
    units = [] if unit is None else body.distinct(unit)[0]
    if len(units) == 1 and units[0].lower() in SPELLINGS:
        heading, unit = f"({units[0]})", None
    plain, cells = None, []
    if unit is None and _are_plain(body, value):
        plain = numbers_in(body, value)
    else:
        cells = _tape_cells(body, value, unit)
    counts = None if quantity is None else whole_numbers(body, quantity)
    if labelled:
        each = _in_one_unit(body, cells, value, heading) if plain is None else plain.values
        factors = [1 if i in labelled or n is None else n for i, n in enumerate(counts or [])]
        also = np.array(Weights(each).exact(), object) * factors if counts else None
        totals = find_totals(labelled, each, body.notes, is_filtered=body.is_filtered, also=also)
        kept = body.drop(totals)
        plain = None if plain is None else Weights(plain.values[kept])
        cells = [cell for cell, keep in zip(cells, kept, strict=False) if keep]
        counts = counts and [n for n, keep in zip(counts, kept, strict=True) if keep]
    if not len(body):
        raise InputError(f"{body.label} has no rows but totals: give at least one length")
    if quantity is not None and counts is not None and None in counts:
        raise empty_cell(body, counts.index(None), quantity, "a quantity")
    quantities = cast("list[int] | None", counts)
    names = None if name is None else body.names(name)
    return Lengths(
        plain, cells, names, heading, quantities, lambda i: body.place(i, value), body.notes
    )


def _choose_columns(body: Body) -> tuple[int, int | None, int | None, int | None]:
    """The columns of the lengths, names, quantities and units."""
    how, taken = body.how, pick.apply_where(body)
    # In evencut's own plans, `pieces` is what a stick gives, not how many sticks there are.
    is_plan = bool(pick.headed(body, {"offcut"}))
    counts = [] if is_plan else pick.headed(body, words.QUANTITIES)
    if how.quantity is not None:
        counts = [pick.find_column(body, how.quantity, "--quantity")]
    named = [] if how.name is None else [pick.find_column(body, how.name, "--name")]
    others = {*taken, *named, *counts}
    # Beside a length, `Size` is the section, as in 2x4.
    plainly = words.LENGTHS - words.VOTES
    known = plainly if pick.headed(body, plainly) else words.LENGTHS
    value = pick.value_column(body, known, others if body.figures - others else (), "lengths")
    counts = [j for j in counts if j != value]
    if len(counts) > 1:  # `Number` beside `Qty` counts the rows
        counts = pick.headed(body, {"quantity", "qty"}) or counts
    if len(counts) > 1:
        raise pick.choice(body, "several columns could hold the quantities", "--quantity", counts)
    units = [j for j in pick.headed(body, words.UNITS) if j not in body.figures and j != value]
    taken |= {value, *counts, *units}
    for j in pick.text_columns(body, taken):
        if not units and all(row[j].lower() in SPELLINGS for row in body.sample if row[j:]):
            units = [j]
    name = pick.name_column(body, {*taken, *units}, needed=False)
    passed_over = {*taken, *pick.headed(body, words.ASIDES | words.IDS), name}
    unused = sorted(body.figures - passed_over)
    if unused and not counts and not is_plan:
        shown = listing([pick.spelt(body, j) for j in unused])
        body.notes.append(f"{body.label}: did not use column {shown}; --quantity names the counts")
    return value, name, next(iter(counts), None), next(iter(units), None)


def _are_plain(body: Body, column: int) -> bool:
    """Whether all cells are bare numbers. A cell that is no length at all is an error."""
    cells, are_plain = body.cells(column), True
    for position in body.irregular(column):
        cell = cells[position]
        if cell.isdecimal() or (figures.is_number(cell) and not figures.has_sign(cell)):
            continue
        if not cell:
            raise empty_cell(body, position, column, "a length")
        if figures.has_sign(cell) or not is_length(cell):
            parse_stock(cell, body.place(position, column))
        are_plain = False
    return are_plain


def _tape_cells(body: Body, column: int, unit: int | None) -> list[str]:
    mark = body.mark([column])
    units = [""] * len(body) if unit is None else body.cells(unit)
    cells = []
    for position, (cell, suffix) in enumerate(zip(body.cells(column), units, strict=True)):
        if not cell:
            raise empty_cell(body, position, column, "a length")
        try:
            text = figures.with_point(cell, mark)
        except InputError as fault:
            raise InputError(f"{body.place(position, column)} is {quote(cell)}: {fault}") from None
        is_bare = suffix and not re.search(r"[^\d\s./x×*¼-¾⅐-⅞+-]", text)
        cells.append(f"{text} {suffix}" if is_bare else text)
    return cells


def _in_one_unit(body: Body, cells: list[str], column: int, heading: str) -> np.ndarray:
    """Each row's stock in the first unit met, to be added up."""
    stock = [parse_stock(cell, body.place(i, column)) for i, cell in enumerate(cells)]
    common = heading_unit(heading) or next((m.unit for _, m in stock if m.unit), None)
    sizes = [n * m.amount * (ratio(m.unit, common) if m.unit else 1) for n, m in stock]
    return np.array(sizes, object)
