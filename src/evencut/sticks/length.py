"""The optimal length alone."""

from __future__ import annotations

from fractions import Fraction

from evencut.engine.quotients import kth_quotient
from evencut.inputs.containers import is_dask
from evencut.inputs.numbers import to_whole
from evencut.inputs.totals import read_weights
from evencut.messages import Option
from evencut.subnormals import with_subnormals
from evencut.typing import Number, Numbers

_K = Option("k")


@with_subnormals
def cut_length(lengths: Numbers, k: Number) -> Fraction:
    """The longest length that can be cut k times from the sticks.

    This is quicker than ``cut``, since it makes no plan.

    Args:
        lengths: The sticks' lengths, as plain numbers of zero or more without units: a list,
            mapping, array or Series. A Dask array or Series is read where its partitions lie.
        k: How many pieces are wanted, from 1 to 2**63 - 1.

    Returns:
        The length, exactly. A float among the lengths counts as the decimal it prints as.

    Raises:
        InputError: A length is negative, missing or no finite number, no length is above zero,
            or k is no whole number in its range.

    >>> cut_length([8, 7, 6], 8)
    Fraction(7, 3)
    """
    count = to_whole(k, _K, least=1)
    if is_dask(lengths):
        from evencut.engine.dask_input import kth_quotient_of

        return kth_quotient_of(lengths, "lengths", count)
    return kth_quotient(read_weights(lengths, "lengths", narrow=True), count)
