"""The report of a ``Cutting``, and its rows for CSV, JSON and data frames."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from evencut.errors import bad_value
from evencut.inputs.labels import Labels
from evencut.inputs.numbers import MAX_COUNT, nearest_float
from evencut.inputs.weights import Counts
from evencut.messages import Option
from evencut.reports.cutting_text import plan_table
from evencut.reports.frames import Coded
from evencut.reports.report import Report
from evencut.reports.spelling import BLOCK, HUGE, Multiples, Speller, Texts
from evencut.reports.table import Table
from evencut.reports.write import Numerals, Rows
from evencut.sticks.cutting import Cutting, details_of
from evencut.sticks.details import PlanDetails, float_offcuts, offcut_ratios
from evencut.sticks.numerators import as_floats, distinct_fractions, exactly
from evencut.text import exact
from evencut.typing import FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STICK_KEYS = ("name", "length", "pieces", "offcut")


class CuttingReport(Report):
    """A cutting plan in all its forms. ``kind`` chooses the picture."""

    def __init__(self, cutting: Cutting, kind: str = "plan") -> None:
        if kind not in ("plan", "steps"):
            raise bad_value(Option("kind"), kind, "give 'plan' or 'steps'", ("plan", "steps"))
        self.plan, self.kind = details_of(cutting), kind

    def notes(self) -> Sequence[str]:
        return self.plan.notes

    def table(self) -> Table:
        return plan_table(self.plan)

    def rows(self) -> Rows:
        return plan_rows(self.plan)

    def document(self) -> Mapping[str, object]:
        return plan_document(self.plan)

    def columns(self) -> Mapping[str, Iterable[Any]]:
        return plan_columns(self.plan)

    def row_labels(self) -> Labels:
        return self.plan.labels

    def plot(self, path: FilePath | None = None) -> Figure:
        if self.kind == "steps":
            from evencut.reports.steps_picture import plot_steps

            return plot_steps(self.plan, path)
        from evencut.reports.cutting_picture import plot_cutting

        return plot_cutting(self.plan, path)


def plan_rows(plan: PlanDetails) -> Rows:
    """A row for each stick, made as it is written. Sticks without names are numbered from 1."""
    values, names = plan.sticks.values, plan.sticks.names
    count = len(values)

    def lengths(speller: Speller) -> Iterator[Texts]:
        return (_length_texts(plan, speller, block) for block in speller.blocks(values))

    def offcuts(speller: Speller) -> Iterator[Texts]:
        blocks = zip(speller.blocks(values), _piece_blocks(plan), strict=True)
        return (_offcut_texts(plan, speller, *block) for block in blocks)

    columns: dict[str, Iterable[Any]] = {
        "name": Numerals.numbering(count) if names is None else names,
        "length": Numerals(lengths),
        "pieces": Numerals(lambda speller: map(speller.wholes, _piece_blocks(plan)), False),
        "offcut": Numerals(offcuts),
        "piece_length": Numerals.repeating(exact(plan.length), count),
    }
    if plan.unit:
        columns["unit"] = Numerals.repeating(plan.unit, count)
    return Rows(columns, count)


def plan_document(plan: PlanDetails) -> dict[str, object]:
    """The plan for JSON, in which every length is a string that ``Fraction()`` reads."""
    rows = plan_rows(plan)
    return {
        "length": exact(plan.length),
        "unit": plan.unit,
        "pieces": plan.count,
        "cuts": plan.cuts,
        "spare": plan.spare,
        "waste": exact(plan.exact_waste),
        "kerf": exact(plan.kerf),
        "trim": exact(plan.trim),
        "step": None if plan.step is None else exact(plan.step),
        "sticks": Rows({key: rows.columns[key] for key in _STICK_KEYS}, rows.count),
    }


def plan_columns(plan: PlanDetails) -> dict[str, Iterable[Any]]:
    """The same rows as numbers: floats for float input, and otherwise exact."""
    count = plan.labels.size
    lengths, offcuts, piece = (_float_lengths if plan.sticks.floats else _exact_lengths)(plan)
    # A default index keeps its own numbers, so that the frame can be joined to its source.
    first = 0 if plan.labels.default_index else 1
    names = plan.labels.names
    columns: dict[str, Iterable[Any]] = {
        "name": np.arange(first, first + count) if names is None else names,
        "length": lengths,
        "pieces": plan.pieces,
        "offcut": offcuts,
        "piece_length": piece,
    }
    if plan.unit:
        columns["unit"] = [plan.unit] * count
    return columns


def _float_lengths(plan: PlanDetails) -> tuple[Iterable[Any], ...]:
    """For each stick, its length and those of its offcut and of one piece."""
    lengths = plan.sticks.values
    if plan.scale != 1 or lengths.dtype.kind != "f":
        numerators, denominator = exactly(lengths)
        lengths = as_floats(numerators, plan.scale / denominator)
    return lengths, float_offcuts(plan), np.full(len(lengths), nearest_float(plan.length))


def _exact_lengths(plan: PlanDetails) -> tuple[Iterable[Any], ...]:
    """For each stick, its length and those of its offcut and of one piece."""
    numerators, denominator = exactly(plan.sticks.values)
    return (
        _numbers(numerators, plan.scale / denominator),
        _numbers(*offcut_ratios(plan, plan.sticks.values, plan.pieces)),
        _numbers(np.ones(len(numerators), np.int64), plan.length),
    )


def _numbers(multiples: NDArray[Any], size: Fraction) -> Iterable[Any]:
    """Multiples of a size: as int64 if all are whole and fit, and otherwise as Fractions."""
    top, bottom = size.numerator, size.denominator
    is_machine = multiples.dtype.kind == "i" and bottom <= MAX_COUNT
    fits = is_machine and int(multiples.max(initial=1)) * top <= MAX_COUNT
    if fits and ((wholes := multiples // bottom) * bottom == multiples).all():
        return np.asarray(wholes * top)
    return Coded(*distinct_fractions(multiples, size))


def _piece_blocks(plan: PlanDetails) -> Iterator[Counts]:
    """The pieces in the writer's blocks, with no array of them all."""
    held = np.empty(0, np.int64)
    for _, pieces in plan.counter.blocks():
        held = np.concatenate([held, pieces]) if len(held) else pieces
        while len(held) >= BLOCK:
            yield held[:BLOCK]
            held = held[BLOCK:]
    if len(held):
        yield held


def _length_texts(plan: PlanDetails, speller: Speller, values: NDArray[Any]) -> Texts:
    if plan.scale == 1 and values.dtype.kind == "f":
        has_exponent = (values >= 1e16) | ((values < 1e-4) & (values > 0))
        if not has_exponent.any():
            return speller.floats(values)
    return speller.products(values, plan.scale)


def _offcut_texts(
    plan: PlanDetails, speller: Speller, values: NDArray[Any], pieces: Counts
) -> Texts:
    groups = [_offcuts(plan, sticks, pieces[sticks.rows]) for sticks in speller.decimals(values)]
    return speller.gather(
        len(values), groups, lambda rows: offcut_ratios(plan, values[rows], pieces[rows])
    )


def _offcuts(plan: PlanDetails, sticks: Multiples, pieces: Counts) -> Multiples:
    """Those of the sticks' offcuts that fit int64, as most do even where the sticks would not.

    Arithmetic that wraps gets the last 64 bits right, and floats tell where those are all.
    """
    terms = sticks.size, 2 * plan.trim / plan.scale, (plan.length + plan.kerf) / plan.scale
    denominator = math.lcm(*(term.denominator for term in terms))
    unit, ends, pitch = (int(term * denominator) for term in terms)
    if max(unit, ends, pitch) > HUGE:
        return Multiples(sticks.rows[:0], sticks.values[:0], sticks.size)
    rows = sticks.rows
    is_cut = plan.is_cut(pieces)
    left = sticks.values * _wrapped(unit) - pieces * _wrapped(pitch) - is_cut * _wrapped(ends)
    most_used = int(pieces.max(initial=0)) * pitch + ends
    if max(int(sticks.values.max(initial=0)) * unit, most_used) > MAX_COUNT:
        whole, used = sticks.values * float(unit), pieces * float(pitch) + is_cut * float(ends)
        fits = np.abs(whole - used) + (whole + used) * 2.0**-48 < 2.0**63
        rows, left = rows[fits], left[fits]
    return Multiples(rows, np.maximum(left, 0), plan.scale / denominator)


def _wrapped(number: int) -> np.int64:
    return np.int64((number + 2**63) % 2**64 - 2**63)
