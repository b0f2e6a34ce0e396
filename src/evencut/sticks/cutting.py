"""The result of ``cut`` and ``cut_at``."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex, cast

import numpy as np
from numpy.typing import DTypeLike, NDArray

from evencut.inputs.labels import Labels
from evencut.result import ByLabel, Listed, as_array, frozen, report
from evencut.sticks.details import PlanDetails, exact_offcuts, float_offcuts, float_waste
from evencut.sticks.units import Unit
from evencut.typing import FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class Cutting(Listed[int]):
    """A cutting plan, as ``cut`` and ``cut_at`` return it. Every length in it is in ``unit``.

    ``len(plan)`` is the number of sticks, ``plan[key]`` the pieces that one of them gives, and
    ``numpy.asarray(plan)`` the pieces of all. If the lengths came with labels, in a mapping or a
    pandas Series, the plan is a mapping from those labels. Otherwise the key is a position.

    Attributes:
        length: The length of a piece.
        pieces: How many pieces each stick gives, in input order.
        spare: How many more than k pieces fit. It is 0 for ``cut_at`` without k, or with
            ``fewest_sticks``.
        cuts: The cuts that the plan needs, not counting those that trim the ends.
        offcuts: What is left of each stick, which is all of one that is left whole.
        waste: The total length of the sticks less that of the pieces. Sticks that are left whole
            under ``fewest_sticks`` do not count.
        names: The sticks' names, or None.
        unit: The short name of the unit, such as ``"mm"``, or None if none was given.
        kerf: What the saw takes at each cut.
        trim: What comes off each end of each stick.
        step: What the length was rounded down to a multiple of, or None.
        notes: Sentences on sticks that give nothing, and on units that were assumed.

    >>> from evencut import cut
    >>> plan = cut({"Oak": 8, "Ash": 7, "Elm": 6}, 8)
    >>> plan.length, plan["Elm"], len(plan), plan.waste
    (Fraction(7, 3), 2, 3, Fraction(7, 3))
    """

    length: Fraction
    spare: int
    cuts: int
    unit: Unit | None
    kerf: Fraction
    trim: Fraction
    step: Fraction | None
    notes: tuple[str, ...]
    _details: PlanDetails

    @cached_property
    def pieces(self) -> NDArray[np.int64]:
        """How many pieces each stick gives: k in all, or by default for ``cut_at`` all that fit."""
        return frozen(self._details.pieces)

    @property
    def names(self) -> tuple[Hashable, ...] | None:
        """The sticks' names, if they have any."""
        return self._details.names

    @cached_property
    def offcuts(self) -> NDArray[Any]:
        """What pieces, kerf and trim leave of each stick: Fractions, or floats for float input."""
        plan = self._details
        find = float_offcuts if plan.sticks.floats else exact_offcuts
        return frozen(find(plan))

    @cached_property
    def waste(self) -> Fraction | float:
        """The total length less the pieces: a Fraction, or a float for float input."""
        plan = self._details
        return float_waste(plan) if plan.sticks.floats else plan.exact_waste

    def marks(self, position: SupportsIndex) -> Iterator[Fraction]:
        """Where to mark a stick for sawing.

        Args:
            position: The stick's place in ``pieces``, counting from 0. It is never a label.

        Returns:
            A distance from the stick's trimmed end for each cut. Each kerf lies beyond its mark.

        Raises:
            IndexError: There is no stick at this position.

        >>> from evencut import cut
        >>> [str(mark) for mark in cut([32], 3, kerf=1).marks(0)]
        ['10', '21']
        """
        plan, stick = self._details, operator.index(position)
        count = plan.cuts_in(plan.stick_length(stick), int(self.pieces[stick]))
        return map(plan.mark, range(1, count + 1))

    def plot(
        self, path: FilePath | None = None, *, kind: Literal["plan", "steps"] = "plan"
    ) -> Figure:
        """Draw the plan.

        Args:
            path: A file to save the picture in, ending in ``.svg``, ``.png`` or ``.pdf``.
            kind: ``"plan"`` draws the sticks to scale, with their marks. ``"steps"`` draws how
                many pieces fit at each length near the best one.

        Returns:
            The Matplotlib figure, which a notebook shows.

        Raises:
            InputError: The kind or the file's ending is unknown, the file cannot be written, or
                ``"steps"`` is asked of a plan without a piece.
            MissingExtraError: Matplotlib is not installed.

        >>> from evencut import cut
        >>> cut([8, 7, 6], 9).plot(kind="steps").axes[0].get_title("left")
        'Optimum for 9 pieces: l* = 2'
        """
        figure: Figure = report(self, kind=kind).plot(path)
        return figure

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return as_array(self.pieces, dtype, copy)

    @property
    def _labels(self) -> Labels:
        return self._details.labels

    @property
    def _items(self) -> NDArray[np.int64]:
        return self.pieces


class LabelledCutting(Cutting, ByLabel[int]):
    """A ``Cutting`` of sticks with labels, which is also a mapping from each to its pieces."""


def cutting_of(plan: PlanDetails) -> Cutting:
    """The public face of a plan."""
    kind = LabelledCutting if plan.labels.exist else Cutting
    unit = cast("Unit | None", plan.unit)
    return kind(
        plan.length, plan.spare, plan.cuts, unit, plan.kerf, plan.trim, plan.step, plan.notes, plan
    )


def details_of(cutting: Cutting) -> PlanDetails:
    """What a report needs to know of a plan."""
    return cutting._details
