"""A column of lengths as the stock that a plan is made for."""

from __future__ import annotations

from evencut.reading.lengths import LengthList
from evencut.sticks.stock import Stock, counted_out, from_tape
from evencut.sticks.tape import heading_unit


def to_stock(lengths: LengthList) -> Stock:
    """The sticks that a table lists; a column of plain numbers stays the array it is."""
    unit = heading_unit(lengths.heading)
    if lengths.plain is None:
        return from_tape(
            lengths.cells,
            lengths.names,
            lengths.place,
            bare_unit=unit,
            quantities=lengths.quantities,
        )
    weights = lengths.plain._replace(names=lengths.names, what="lengths")
    if lengths.quantities is not None:
        weights = counted_out(weights, lengths.quantities, lengths.place)
    return Stock(weights, unit)
