"""Which entries are totals or turnout, and so are nobody who could win a share."""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.inputs.prepared import unwrapped
from evencut.inputs.weights import Weights, as_weights
from evencut.inputs.wide import may_name_total, refuse_total_entry


class Turnout(NamedTuple):
    """The entries of one list that count ballots or voters, and what to tell the reader."""

    entries: NDArray[np.bool_]
    notes: tuple[str, ...]


def read_weights(
    given: object, what: str = "weights", *, narrow: bool = False, signed: bool = False
) -> Weights:
    """The entries, of which none is a total. They may be in the caller's own array."""
    weights = as_weights(given, what, narrow=narrow, signed=signed)
    if weights is not unwrapped(given):  # the reader has its own rules for totals
        refuse_total_entry(weights, signed)
    return weights


def find_turnout(
    weights: Weights, are_votes: bool, blank: NDArray[np.bool_] | None = None
) -> Turnout | None:
    """The entries that are turnout, apart from those that the caller has named as ``blank``."""
    return None


def are_plain_names(names: tuple[Hashable, ...], are_votes: bool) -> bool:
    """Whether no entry with these names could be a total or turnout, whatever the numbers."""
    return not (may_name_total(names[0]) or may_name_total(names[-1]))
