"""A cutting plan's rows, for CSV, JSON and data frames."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import chain, repeat, starmap
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.inputs.numbers import MAX_COUNT, nearest_float
from evencut.inputs.weights import Counts
from evencut.reports.write import Numerals, Rows, float_texts
from evencut.sticks.details import PlanDetails
from evencut.sticks.leftovers import float_offcuts, offcut_ratios
from evencut.sticks.numerators import as_floats, as_fractions, exactly
from evencut.text import exact

_STICK_KEYS = ("name", "length", "pieces", "offcut")


def plan_rows(plan: PlanDetails) -> Rows:
    """A row for each stick, made as it is written. Sticks without names are numbered from 1."""
    names, count = plan.sticks.names, len(plan.sticks.values)

    def lengths(values: NDArray[Any], _: Counts) -> Iterable[str]:
        if plan.scale == 1 and values.dtype.kind == "f":
            texts = float_texts(values)
            if "e" not in "".join(texts):
                return texts
        numerators, denominator = exactly(values)
        return _texts(numerators, plan.scale / denominator)

    def column(texts: Callable[[NDArray[Any], Counts], Iterable[str]]) -> Iterator[str]:
        return chain.from_iterable(starmap(texts, plan.counter.blocks()))

    columns: dict[str, Iterable[Any]] = {
        "name": Numerals(map(str, range(1, count + 1))) if names is None else names,
        "length": Numerals(column(lengths)),
        "pieces": Numerals(column(lambda _, pieces: map(str, pieces.tolist())), as_strings=False),
        "offcut": Numerals(column(lambda *block: _texts(*offcut_ratios(plan, *block)))),
        "piece_length": Numerals(repeat(exact(plan.length), count)),
    }
    if plan.unit:
        columns["unit"] = Numerals(repeat(plan.unit, count))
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
        "piece_length": np.repeat(piece, count),
    }
    if plan.unit:
        columns["unit"] = [plan.unit] * count
    return columns


def _float_lengths(plan: PlanDetails) -> tuple[NDArray[Any], ...]:
    """The lengths of the sticks, of their offcuts and of one piece."""
    lengths = plan.sticks.values
    if plan.scale != 1 or lengths.dtype.kind != "f":
        numerators, denominator = exactly(lengths)
        lengths = as_floats(numerators, plan.scale / denominator)
    return lengths, float_offcuts(plan), np.array([nearest_float(plan.length)])


def _exact_lengths(plan: PlanDetails) -> tuple[NDArray[Any], ...]:
    """The lengths of the sticks, of their offcuts and of one piece."""
    numerators, denominator = exactly(plan.sticks.values)
    return (
        _numbers(numerators, plan.scale / denominator),
        _numbers(*offcut_ratios(plan, plan.sticks.values, plan.pieces)),
        _numbers(np.ones(1, np.int64), plan.length),
    )


def _numbers(multiples: NDArray[Any], size: Fraction) -> NDArray[Any]:
    """Multiples of a size: as int64 if all are whole and fit, and otherwise as Fractions."""
    top, bottom = size.numerator, size.denominator
    is_machine = multiples.dtype.kind == "i" and bottom <= MAX_COUNT
    fits = is_machine and int(multiples.max(initial=1)) * top <= MAX_COUNT
    if fits and not (multiples % bottom).any():
        return np.asarray(multiples // bottom * top)
    return as_fractions(multiples, size)


def _texts(multiples: NDArray[Any], size: Fraction) -> Iterator[str]:
    """What ``exact`` gives for each multiple of the size, without a Fraction for each."""
    items = multiples.tolist()
    if set(map(type, items)) != {int} or max(size.numerator, size.denominator) > 10**100:
        return (exact(item * size) for item in items)
    if size == 1:
        return map(str, items)
    top, bottom = size.numerator, size.denominator
    ending = math.gcd(bottom, 10 ** bottom.bit_length())  # the part that a decimal can hold
    places = next(n for n in range(1, ending.bit_length() + 1) if 10**n % ending == 0)
    recurring, widen = bottom // ending, 10**places // ending

    def text(numerator: int) -> str:
        if numerator % recurring:
            common = math.gcd(numerator, bottom)
            return f"{numerator // common}/{bottom // common}"
        digits = str(numerator // recurring * widen).zfill(places + 1)
        return f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")

    known = {item: text(item * top) for item in set(items)}
    return map(known.__getitem__, items)
