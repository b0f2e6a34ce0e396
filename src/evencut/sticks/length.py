"""The optimal length alone."""

from __future__ import annotations

from fractions import Fraction

from evencut.engine.quotients import kth_quotient
from evencut.engine.selection import is_dask
from evencut.inputs.numbers import to_whole
from evencut.inputs.weights import as_weights
from evencut.typing import Number


def cut_length(lengths: object, k: Number) -> Fraction:
    """The longest length that can be cut k times from the sticks.

    >>> cut_length([8, 7, 6], 8)
    Fraction(7, 3)
    """
    count = to_whole(k, "k", least=1)
    if is_dask(lengths):
        from evencut.engine.dask_input import kth_quotient_of

        return kth_quotient_of(lengths, "lengths", count)
    return kth_quotient(as_weights(lengths, "lengths"), count)
