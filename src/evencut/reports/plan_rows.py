"""A cutting plan's rows, for CSV and JSON."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import chain, repeat, starmap
from typing import Any

from numpy.typing import NDArray

from evencut.inputs.weights import Counts
from evencut.reports.write import Numerals, Rows, float_texts
from evencut.sticks.cutting import Cutting
from evencut.sticks.leftovers import offcut_ratios
from evencut.sticks.numerators import exactly
from evencut.text import exact

_STICK_KEYS = ("name", "length", "pieces", "offcut")


def plan_rows(plan: Cutting) -> Rows:
    """A row for each stick, made as it is written. Sticks without names are numbered from 1."""
    names, count = plan._weights.names, len(plan._weights.values)

    def lengths(values: NDArray[Any], _: Counts) -> Iterable[str]:
        if plan._scale == 1 and values.dtype.kind == "f":
            texts = float_texts(values)
            if "e" not in "".join(texts):
                return texts
        numerators, denominator = exactly(values)
        return _texts(numerators, plan._scale / denominator)

    def column(texts: Callable[[NDArray[Any], Counts], Iterable[str]]) -> Iterator[str]:
        return chain.from_iterable(starmap(texts, plan._pieces.blocks()))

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


def plan_document(plan: Cutting, rows: Rows) -> dict[str, object]:
    """The plan for JSON, in which every length is a string that ``Fraction()`` reads."""
    return {
        "length": exact(plan.length),
        "unit": plan.unit,
        "pieces": plan._count,
        "cuts": plan.cuts,
        "spare": plan.spare,
        "waste": exact(plan._exact_waste),
        "kerf": exact(plan.kerf),
        "trim": exact(plan.trim),
        "step": None if plan.step is None else exact(plan.step),
        "sticks": Rows({key: rows.columns[key] for key in _STICK_KEYS}, rows.count),
    }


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
