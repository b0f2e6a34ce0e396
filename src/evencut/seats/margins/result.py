"""The result of ``margins()``."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from evencut.inputs.labels import Labels
from evencut.inputs.weights import Counts
from evencut.result import Listed
from evencut.seats.margins.crossings import find_crossings
from evencut.seats.margins.divisor import divisor_margins
from evencut.seats.margins.remainder import remainder_margins
from evencut.seats.problem import SeatProblem


@dataclass(frozen=True, repr=False)
class Margins(Listed[tuple[int | None, int | None]]):
    """How far each entry is from another result, while the other entries' votes stay as they are.

    ``margins["A"]`` is one entry's gain and loss, by its label or else by its position.
    A blank entry has neither. Where the votes are a file's percentages, both are whole points.

    Attributes:
        gain: For each entry, the fewest extra whole votes that win it another seat outright.
            It is None where no number would.
        lose: For each entry, the fewest whole votes whose loss costs it a seat outright.
            It is None where no number would.
    """

    gain: tuple[int | None, ...]
    lose: tuple[int | None, ...]
    _entries: Labels = field(compare=False)

    @property
    def _labels(self) -> Labels:
        return self._entries

    @cached_property
    def _items(self) -> list[tuple[int | None, int | None]]:
        return list(zip(self.gain, self.lose, strict=True))


def labels_of(margins: Margins) -> Labels:
    """The labels of the entries that these are the margins of."""
    return margins._entries


def find_margins(posed: SeatProblem, counts: Counts) -> Margins:
    """The margins of a result whose seats beyond the base are ``counts``."""
    find = remainder_margins if posed.method.divisors is None else divisor_margins
    gain, lose = find(posed, counts, find_crossings(posed))
    return Margins(gain, lose, posed.weights.labels)
