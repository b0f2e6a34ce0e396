"""The result of ``cut`` and ``cut_at``."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from numpy.typing import NDArray

from evencut.engine.quotients import total
from evencut.errors import InputError
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Counts, Weights
from evencut.reports import plan_text as summary
from evencut.reports.table import Table
from evencut.result import Result, frozen
from evencut.sticks import leftovers
from evencut.sticks.pieces import Pieces
from evencut.text import quote

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from evencut.typing import FilePath


@dataclass(frozen=True, repr=False, eq=False)
class Cutting(Result):
    """A cutting plan. Every length in it is in ``unit``."""

    length: Fraction
    """The length of a piece."""
    spare: int
    """How many more than k pieces fit."""
    cuts: int
    """The cuts that the plan needs, trims aside."""
    unit: str | None
    kerf: Fraction
    trim: Fraction
    step: Fraction | None
    notes: tuple[str, ...]
    """Sentences on sticks that give nothing, and on units that were assumed."""
    _weights: Weights
    _scale: Fraction  # from the unit of _weights to the plan's
    _pieces: Pieces
    _count: int  # the sum of pieces, which may pass int64
    _k: int | None
    _length_was_given: bool

    @cached_property
    def pieces(self) -> Counts:
        """How many pieces each stick gives: k in all, or for ``cut_at`` all that fit."""
        return frozen(self._pieces.array())

    @cached_property
    def names(self) -> tuple[Hashable, ...] | None:
        """The sticks' names, if they have any."""
        return None if self._weights.names is None else tuple(self._weights.names)

    @cached_property
    def offcuts(self) -> NDArray[Any]:
        """What pieces, kerf and trim leave of each stick: Fractions, or floats for float input."""
        find = leftovers.float_offcuts if self._weights.floats else leftovers.exact_offcuts
        return frozen(find(self))

    @cached_property
    def waste(self) -> Fraction | float:
        """The total length less the pieces: a Fraction, or a float for float input."""
        return leftovers.float_waste(self) if self._weights.floats else self._exact_waste

    def marks(self, position: int) -> Iterator[Fraction]:
        """Where to mark a stick, from its trimmed end; each kerf lies beyond its mark.

        >>> from evencut.sticks.plan import cut
        >>> [str(mark) for mark in cut([32], 3, kerf=1).marks(0)]
        ['10', '21']
        """
        count = self._cuts_in(self._stock(operator.index(position)), int(self.pieces[position]))
        return map(self._mark, range(1, count + 1))

    def plot(
        self, path: FilePath | None = None, *, kind: Literal["plan", "steps"] = "plan"
    ) -> Figure:
        """Draw the cutting diagram, or the step function m(l); save it if a path is given."""
        if kind == "plan":
            from evencut.reports.plots.cutting import plot_cutting

            return plot_cutting(self, path)
        if kind == "steps":
            from evencut.reports.plots.steps import plot_steps

            return plot_steps(self, path)
        raise InputError(f"kind is {quote(kind)}: give 'plan' or 'steps'")

    def _table(self) -> Table:
        table = summary.table(self)
        return table._replace(below=[*table.below, *(f"Note: {note}." for note in self.notes)])

    @cached_property
    def _exact_waste(self) -> Fraction:
        return total(self._weights) * self._scale - self._count * self.length

    def _stock(self, position: int) -> Fraction:
        return self._weights.at(position) * self._scale

    def _mark(self, number: int) -> Fraction:
        return number * (self.length + self.kerf) - self.kerf

    def _cuts_in(self, stock: Exact, pieces: int) -> int:
        """One for each piece, unless the last ends with the stick."""
        return pieces - (pieces > 0 and self._mark(pieces) == stock - 2 * self.trim)

    def _offcut(self, stock: Exact, pieces: int) -> Fraction:
        # A last cut with less than a kerf beyond it leaves only dust.
        return max(stock - 2 * self.trim - pieces * (self.length + self.kerf), Fraction(0))
