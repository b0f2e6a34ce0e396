"""Whether a line that equals the sum of others could do so by chance.

Small numbers often do, as 500, 300 and 200 show. So a sum counts only where its figures have many
digits or agree in several columns, or where it stands as totals do.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from evencut.inputs.weights import Counts
from evencut.reading.totals.lines import MOST_FIGURES, SHORT, Lines


class Sum(NamedTuple):
    """A line that equals the lines among ``parts`` that are no sums themselves."""

    position: int
    parts: range
    terms: int


class Chance:
    """Lines with their sizes, of which those that are zero take no part."""

    def __init__(self, lines: Lines, sizes: Counts) -> None:
        self.lines, self.sizes, self.scale = lines, sizes, lines.sizes[1]
        is_whole = lines.is_wide and lines.figures.dtype.kind == "i"
        wholes = lines.figures[:SHORT, :MOST_FIGURES].ravel() if is_whole else sizes[:SHORT]
        self.unit = int(np.gcd.reduce(wholes)) or 1  # figures may all be rounded

    def odds(self, found: Sum) -> float:
        """Roughly one in how many lines would equal their neighbours so by chance."""
        figures = self.lines.figures[found.position, :MOST_FIGURES].astype(float)
        steps = figures * self.scale / self.unit / found.terms
        return float(10 ** min(np.log10(np.maximum(steps, 1)).sum(), 99))

    def is_large(self, found: Sum) -> bool:
        """Whether a sum is unlikely to occur anywhere in the list."""
        return self.odds(found) >= 100 * len(self.sizes)

    def is_striking(self, found: Sum) -> bool:
        """Whether a sum whose parts have only one place to begin is worth a warning."""
        size = int(self.sizes[found.position])
        if found.terms < 2:
            return False
        if self.lines.is_wide and (size >= 100 * self.scale or self.odds(found) >= 30):
            return True
        if self._closes_the_list(found):
            return True
        if self.lines.are_round:
            return size >= 500 * self.unit
        is_uneven = size >= 50 * self.unit or found.terms > 3
        return size >= 10**5 * self.scale or (size >= 1000 and is_uneven)

    def _closes_the_list(self, found: Sum) -> bool:
        """The largest line seldom comes last, least of all after lines that fall."""
        if found.terms < 3 or found.position < len(self.sizes) - 1:
            return False
        are_falling = bool((np.diff(self.sizes[:-1][-SHORT:]) <= 0).all())
        size = int(self.sizes[-1])
        return size >= (15 if are_falling or self.lines.are_round else 100) * self.unit
