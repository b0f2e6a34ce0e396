"""The sticks at hand: quantities counted out, and every length brought to one unit."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from evencut.engine.compiled import snapshot
from evencut.errors import InputError, within
from evencut.inputs.containers import as_column, unwrapped
from evencut.inputs.labels import Labels
from evencut.inputs.numbers import Exact, simplest
from evencut.inputs.totals import refuse_totals
from evencut.inputs.weights import Weights, as_weights
from evencut.messages import Doubt, Example, Message, Option, Question
from evencut.sticks.tape import Measure, assumptions, parse_stock, to_measure
from evencut.sticks.units import NAMES, LengthFormat, ratio
from evencut.text import listing, quote
from evencut.typing import Numbers

MAX_STICKS = 10**7  # that quantities may add up to
_WIDEST_KERF = 13  # mm, half an inch; a chainsaw takes less


class Stock(NamedTuple):
    """Lengths in one unit, or in none."""

    weights: Weights
    unit: str | None = None
    written: tuple[str, ...] = ()  # every unit that the user wrote them in
    notes: tuple[str, ...] = ()
    rows: Sequence[Hashable] | None = None  # of a default index, where quantities repeat them

    @property
    def labels(self) -> Labels:
        """The labels by which a plan's sticks are found."""
        return self.weights.labels if self.rows is None else Labels.named(self.rows)


def as_stock(lengths: Numbers) -> Stock:
    """A private copy of any collection of numbers or tape lengths."""
    if isinstance(prepared := unwrapped(lengths), Stock):
        return prepared
    column = as_column(lengths, "lengths")
    try:
        weights = as_weights(column, "lengths", narrow=True)
    except InputError:
        if not any(isinstance(cell, str) for cell in column.values):
            raise
        stock = _from_column_of_tape(list(column.values), column.labels)
    else:
        stock = Stock(weights.holding(snapshot(weights.values), weights.floats))
    refuse_totals(stock.weights)
    return stock


def _from_column_of_tape(cells: list[object], labels: Labels) -> Stock:
    place = partial(labels.place, "lengths")
    if not labels.default_index:
        return from_tape(cells, labels.names, place)
    stock = from_tape(cells, labels.keys, place)
    rows = stock.weights.names
    if isinstance(rows, range):  # still one stick for each row
        return stock._replace(weights=stock.weights._replace(names=None, default_index=True))
    # Quantities have moved the sticks, so a position would now name the wrong row.
    return stock._replace(weights=stock.weights._replace(names=None), rows=rows)


def from_tape(
    cells: Sequence[object],
    names: Sequence[Hashable] | None,
    place: Callable[[int], str],
    *,
    bare_unit: str | None = None,
    quantities: Sequence[int] | None = None,
) -> Stock:
    """Read tape lengths. Bare numbers are in ``bare_unit``, which a heading may have named."""
    distinct, kinds = _parse_once_each(cells, place)
    measures = [measure for _, measure in distinct]
    units = [bare_unit, *(m.unit for m in measures), *(m.last_unit for m in measures)]
    written = tuple(dict.fromkeys(filter(None, units)))
    notes = tuple(assumptions(dict.fromkeys(cell for cell in cells if isinstance(cell, str))))
    if written and not bare_unit:
        notes += _check_bare(measures, written, lambda kind: place(kinds.index(kind)))
    unit = written[0] if written else None
    factors = {source: ratio(source, unit) for source in (None, *written)}
    amounts = [simplest(m.amount * factors[m.unit]) for m in measures]
    weights = Weights(as_weights(amounts).values[kinds], names, "lengths")
    counts = [distinct[kind][0] for kind in kinds]
    if quantities is not None:
        if (twice := next((i for i, count in enumerate(counts) if count > 1), None)) is not None:
            both = f"{place(twice)} is {quote(cells[twice])}, "
            notes += (Doubt(both, "whose count is multiplied by its quantity"),)
        counts = [count * more for count, more in zip(counts, quantities, strict=True)]
    return Stock(counted_out(weights, counts, place), unit, written, notes)


def _parse_once_each(
    cells: Sequence[object], place: Callable[[int], str]
) -> tuple[list[tuple[int, Measure]], list[int]]:
    """The distinct counts and lengths, and which of them each cell holds."""
    distinct: list[tuple[int, Measure]] = []
    seen: dict[str, int] = {}
    kinds = []
    for position, cell in enumerate(cells):
        kind = seen.setdefault(cell, len(distinct)) if isinstance(cell, str) else len(distinct)
        if kind == len(distinct):
            try:
                distinct.append(_parse(cell))
            except InputError as fault:
                # Only a bad cell pays for the wording of its place.
                raise within(place(position), fault, " ") from None
        kinds.append(kind)
    return distinct, kinds


def _parse(cell: object) -> tuple[int, Measure]:
    return parse_stock(str(cell), "") if isinstance(cell, str) else (1, to_measure(cell, ""))


def _check_bare(
    measures: Sequence[Measure], written: Sequence[str], place: Callable[[int], str]
) -> tuple[str, ...]:
    """A bare number takes the unit of the others, if they have only one and are about its size."""
    sizes = [m.amount for m in measures if m.unit]
    low, high = min(sizes), max(sizes)
    bare = [kind for kind, m in enumerate(measures) if m.amount and not m.unit]
    for kind in bare:
        amount = measures[kind].amount
        if len(written) > 1 or not Fraction(low, 10) <= amount <= high * 10:
            raise _needs_unit(place(kind), amount, f"lengths in {_in_words(written)}")
    return (f"lengths without a unit are taken to be in {NAMES[written[0]]}",) if bare else ()


def _needs_unit(place: str, value: object, beside: str) -> InputError:
    cause = f"is {quote(value)}, a bare number beside {beside}"
    return InputError(cause, "give it a unit", place=place)


def _in_words(units: Sequence[str]) -> str:
    return listing([NAMES[unit] for unit in units])


def counted_out(weights: Weights, counts: Sequence[int], place: Callable[[int], str]) -> Weights:
    """Each entry as many times as its count says."""
    if counts.count(1) == len(counts):
        return weights
    if sum(counts) > max(MAX_STICKS, len(counts)):
        most = max(range(len(counts)), key=counts.__getitem__)
        raise InputError(
            f"stands for {quote(counts[most])} sticks",
            f"quantities may add up to {MAX_STICKS:,} at most",
            place=place(most),
        )
    names = weights.names
    if names is not None:
        names = [name for name, count in zip(names, counts, strict=True) for _ in range(count)]
    return weights._replace(values=np.repeat(weights.values, counts), names=names)


def settle_units(
    stock: Stock, options: Mapping[Option, object], wanted: str | None
) -> tuple[Stock, str | None, dict[Option, Exact]]:
    """The stock with its unit known, the answer's unit, and the options (kerf, ...) in that."""
    measures = {what: to_measure(value, what) for what, value in options.items()}
    in_options = [m.unit for m in measures.values() if m.unit]
    units = list(dict.fromkeys(filter(None, [*stock.written, stock.unit, wanted, *in_options])))
    notes = list(stock.notes)
    if units and not stock.unit and not wanted:
        if len(units) > 1:
            raise InputError(
                f"the lengths are bare numbers beside options in {_in_words(units)}",
                Message("give their unit, as in 2400mm or ", Example("unit", "mm")),
            )
        notes.append(f"the lengths have no unit and are taken to be in {NAMES[units[0]]}")
    unit = wanted or (units[0] if units else None)
    for what, measure in measures.items():
        if measure.unit or not measure.amount:
            continue
        if len(units) > 1:
            raise _needs_unit(what, options[what], _in_words(units))
        if unit and what.name == "kerf" and measure.amount * ratio(unit, "mm") > _WIDEST_KERF:
            notes.append(_wide_kerf(what, str(options[what]).strip(), measure.amount, unit))
        elif unit not in (None, "mm", "in") and not wanted:  # few mean a step of 1/16 of a foot
            taken = LengthFormat(unit).given(measure.amount)
            notes.append(Message(what, f" has no unit and is taken as {taken}"))
    amounts = {what: simplest(m.amount * ratio(m.unit, unit)) for what, m in measures.items()}
    return stock._replace(unit=stock.unit or unit, notes=tuple(notes)), unit, amounts


def _wide_kerf(what: Option, text: str, amount: Exact, unit: str) -> Question:
    """A blade is about 3 mm or 1/8 in wide, so a bare kerf is seldom in feet or metres."""
    is_imperial = "/" in text or unit in ("in", "ft", "yd")
    units = ("in", "mm") if is_imperial else ("cm", "mm")
    fitting = [other for other in units if amount * ratio(other, "mm") <= _WIDEST_KERF // 2]
    likely = (fitting or ["mm"])[0]
    taken = f" has no unit and is taken as {LengthFormat(unit).given(amount)}, wider than any saw; "
    ways = [Option("kerf", f"{text}{likely}"), f" has it in {NAMES[likely]}, and "]
    as_read = Option("kerf", f"{text}{unit}"), " keeps it as it is"
    return Question(what, taken, *(ways if likely != unit else []), *as_read)
