"""Rows, groups of rows or columns, as the rules on totals see them."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.inputs.sums import as_wholes, column_sums
from evencut.inputs.vocabulary import loose_spelling
from evencut.inputs.weights import Counts
from evencut.reading.formats.grid import row_spans
from evencut.text import listing, quote

SHORT = 5000  # lines; a longer list is searched only where a quick look finds a sum
MOST_FIGURES = 200  # of a line, in which a sum is checked one by one
IS_A_TOTAL = "is a total"


class TotalLabel(NamedTuple):
    """A line whose label is that of a total."""

    label: str
    kind: int
    place: str
    way_out: str  # mentions the option that leaves it out


class Finding(NamedTuple):
    """Lines that seem to be no entries, and what is said of one of them or of several."""

    positions: Sequence[int]
    one: str
    several: str
    is_left_out: bool = True
    is_doubtful: bool = False


def totals_at(positions: Sequence[int]) -> Finding:
    """Lines that are surely totals."""
    return Finding(sorted(positions), IS_A_TOTAL, "are totals")


def turnout_at(positions: Sequence[int]) -> Finding:
    """Lines that surely count voters or ballots."""
    return Finding(sorted(positions), "counts voters or ballots", "count voters or ballots")


def doubt_at(positions: Sequence[int], one: str, several: str) -> Finding:
    """Lines that are kept, with a warning."""
    return Finding(positions, one, several, is_left_out=False, is_doubtful=True)


def without(values: NDArray[Any], positions: list[int]) -> NDArray[Any]:
    """The values with zero at these positions."""
    if positions:
        values = values.copy()
        values[positions] = 0
    return values


class Lines:
    """Lines with their figures, of which a wide table has several in each line.

    Attributes:
        figures: A row of numbers for each line.
        numbers: Each line's number in its file.
        labelled: The lines whose label is that of a total, by position.
        entries: Labels that are surely those of entries.
        may_be_turnout: Whether the lines are parties or the like, as opposed to places.
        are_round: Whether the figures are round by nature, as boards are, and often add up.
    """

    noun = "row"

    def __init__(self, source: str, figures: NDArray[Any], numbers: Sequence[int]) -> None:
        self.source, self.numbers = source, numbers
        self.figures = figures.reshape(len(figures), -1)
        self.is_wide = self.figures.shape[1] > 1
        self.labelled: dict[int, TotalLabel] = {}
        self.entries: Collection[str] = ()
        self.may_be_turnout, self.are_round = True, False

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

    def label(self, position: int) -> str:
        """What a line is called."""
        raise NotImplementedError

    def is_known(self, position: int) -> bool:
        """Whether the line's label is surely that of an entry."""
        return bool(self.entries) and loose_spelling(self.label(position)) in self.entries

    def way_out(self, positions: Sequence[int]) -> str:
        """The options that leave these lines out."""
        raise NotImplementedError

    def is_kept(self) -> NDArray[np.bool_]:
        """Which lines the user wants counted, whatever they look like."""
        raise NotImplementedError

    def strike(self, positions: list[int], reason: str) -> None:
        """Tell a watcher why these lines are left out."""
        raise NotImplementedError

    def depths(self) -> list[int] | None:
        """How far each line is indented, if they differ."""
        return None

    def stands_apart(self, position: int, parts: range) -> bool:
        """Whether a line's other cells set it above the lines that it adds up."""
        return False

    def where(self, positions: Sequence[int]) -> str:
        """Where these lines stand, for a message."""
        return f"{self.source}, {row_spans([int(self.numbers[i]) for i in positions], self.noun)}"

    def named(self, positions: Sequence[int]) -> str:
        """The lines' labels for a message."""
        return listing([quote(label) for label in dict.fromkeys(map(self.label, positions))], 20)
