"""Rows, groups of rows or columns, as the rules on totals see them."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.inputs.arrays import magnitude, nearest_floats
from evencut.inputs.numbers import Exact, from_float, simplest
from evencut.inputs.vocabulary import loose_spelling, total_kind
from evencut.inputs.weights import Counts, as_wholes, column_sums
from evencut.text import listing, quote

SHORT = 5000  # lines; a longer list is searched only where a quick look finds a sum
MOST_FIGURES = 200  # of a line, in which a sum is checked one by one
IS_A_TOTAL, IS_TURNOUT = "is a total", "counts voters or ballots"

Mask: TypeAlias = NDArray[np.bool_]
# The first three are left out, "likely" with a warning. The next two are kept, and the rest are
# errors. A line "outside" the total of all others may be an entry, or a part of one.
Verdict: TypeAlias = Literal[
    "total", "turnout", "likely", "doubt", "entry", "wrong total", "partial total", "outside"
]


class TotalLabel(NamedTuple):
    """The label of a total, and how sure it is, as ``vocabulary.total_kind`` grades it."""

    label: str
    kind: int


class Finding(NamedTuple):
    """Lines that seem to be no entries, and what is said of one of them or of several."""

    positions: Sequence[int]
    verdict: Verdict
    one: str
    several: str = ""

    @property
    def is_left_out(self) -> bool:
        """Whether the lines count toward nothing."""
        return self.verdict in ("total", "turnout", "likely")

    @property
    def is_fault(self) -> bool:
        """Whether the table cannot be used as it is."""
        return self.verdict in ("wrong total", "partial total", "outside")

    @property
    def claim(self) -> str:
        """What is said of the lines."""
        return self.several if self.several and len(self.positions) > 1 else self.one


def totals_at(positions: Sequence[int]) -> Finding:
    """Lines that are surely totals."""
    return Finding(sorted(positions), "total", IS_A_TOTAL, "are totals")


def turnout_at(positions: Sequence[int]) -> Finding:
    """Lines that surely count voters or ballots."""
    return Finding(sorted(positions), "turnout", IS_TURNOUT, "count voters or ballots")


def doubt_at(positions: Sequence[int], one: str, several: str) -> Finding:
    """Lines that are kept, with a warning."""
    return Finding(positions, "doubt", one, several)


def without(values: NDArray[Any], positions: list[int]) -> NDArray[Any]:
    """The values with zero at these positions."""
    if positions:
        values = values.copy()
        values[positions] = 0
    return values


def add_up(values: NDArray[Any]) -> Exact:
    """The sum; of many floats or long ones, only to their precision."""
    if values.dtype.kind == "f" and len(values) <= SHORT and (scaled := as_wholes(values)):
        return simplest(Fraction(int(scaled[0].sum()), scaled[1]))
    if values.dtype.kind == "f":
        with np.errstate(over="ignore", invalid="ignore"):
            total = float(values.sum())
        return from_float(total) if np.isfinite(total) else sum(map(Fraction, values.tolist()), 0)
    if values.dtype.kind == "i" and magnitude(values) * len(values) < 2**63:
        return int(values.sum())
    return sum(values.tolist(), 0)


def total_labels(labels: Iterable[tuple[int, Hashable]]) -> dict[int, TotalLabel]:
    """The labels that may be a total's, by position."""
    kinds = ((i, label, total_kind(label)) for i, label in labels)
    return {i: TotalLabel(str(label), kind) for i, label, kind in kinds if kind}


class Lines:
    """Lines with their figures, of which a wide table has several in each line.

    Attributes:
        figures: A row of numbers for each line.
        labelled: The lines whose label is that of a total, by position.
        entries: Labels that are surely those of entries.
        may_be_turnout: Whether the lines are parties or the like, as opposed to places.
        are_round: Whether the figures are round by nature, as boards are, and often add up.
        is_typed: Whether the caller wrote the lines, as in a dict, so that a word for a total is
            likelier to be a name than it is in an export.
    """

    noun = "row"

    def __init__(self, figures: NDArray[Any]) -> None:
        self.figures = figures.reshape(len(figures), -1)
        self.is_wide = self.figures.shape[1] > 1
        self.labelled: dict[int, TotalLabel] = {}
        self.entries: Collection[str] = ()
        self.may_be_turnout, self.are_round = True, False
        self.is_typed = False

    def __len__(self) -> int:
        return len(self.figures)

    @cached_property
    def values(self) -> NDArray[Any]:
        """Each line's figures together, as ``Weights`` holds numbers."""
        return self.figures[:, 0] if self.figures.shape[1] == 1 else column_sums(self.figures.T)

    @cached_property
    def sizes(self) -> tuple[Counts, int]:
        """The values as whole numbers, and what they were multiplied by; or else zeros.

        The rules take a sum to be larger than its parts, so they cannot judge mixed signs.
        """
        scaled = as_wholes(self.values)
        if scaled and scaled[0].min(initial=0) < 0:
            scaled = (-scaled[0], scaled[1]) if scaled[0].max() <= 0 else None
        return scaled or (np.zeros(len(self), np.int64), 1)

    @cached_property
    def rough(self) -> NDArray[np.float64]:
        """Each line's first figures as floats that can be added up."""
        figures = nearest_floats(self.figures[:, :MOST_FIGURES].ravel()).reshape(len(self), -1)
        return np.clip(figures, -1e300, 1e300)

    def label(self, position: int) -> str:
        """What a line is called."""
        raise NotImplementedError

    def is_known(self, position: int) -> bool:
        """Whether the line's label is surely that of an entry."""
        return bool(self.entries) and loose_spelling(self.label(position)) in self.entries

    def is_kept(self) -> Mask:
        """Which lines the caller wants counted, whatever they look like."""
        return np.zeros(len(self), bool)

    def outline(self, gone: list[int]) -> list[Finding]:
        """What a file's indents show of the lines that are not ``gone``."""
        return []

    def stands_apart(self, position: int, parts: Sequence[int]) -> bool:
        """Whether a file sets a line off from the lines that it adds up, as by bold type."""
        return False

    def follows_the_gap(self, position: int) -> bool:
        """Whether a file has an empty row above this line, and none among those before it."""
        return False

    def filtered_out(self) -> Exact | float | None:
        """The sum of the lines that the caller has left out, if any; infinite if it is unknown."""
        return None

    def named(self, positions: Sequence[int]) -> str:
        """The lines' labels for a message."""
        return listing([quote(label) for label in dict.fromkeys(map(self.label, positions))], 20)
