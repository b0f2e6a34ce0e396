"""``round_to_sum``: values rounded so that they still add up."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from evencut.amounts.nearest import UnreachableError, divide, round_to_total, sum_of_counts
from evencut.amounts.steps import Parts, Step, kind_of, read_step
from evencut.errors import InfeasibleError
from evencut.inputs.containers import Decimals, Values, as_column, computed
from evencut.inputs.likeness import column_like
from evencut.inputs.numbers import to_signed
from evencut.inputs.totals import read_weights
from evencut.inputs.weights import Weights, as_weights
from evencut.messages import Option
from evencut.seats.ties import TieBreak, read_tie_break
from evencut.subnormals import with_subnormals
from evencut.typing import Number, Numbers, TieRule

if TYPE_CHECKING:
    from typing_extensions import Unpack

TOTAL = Option("total")
_Key = TypeVar("_Key")


class RoundingOptions(TypedDict, total=False):
    """The arguments that do not bear on the kind of container that comes back."""

    step: Number
    ties: TieRule
    seed: int | None


@overload
def round_to_sum(
    values: list[Any], *, total: Number | None = None, **options: Unpack[RoundingOptions]
) -> list[Any]: ...
@overload
def round_to_sum(
    values: Mapping[_Key, Number],
    *,
    total: Number | None = None,
    **options: Unpack[RoundingOptions],
) -> dict[_Key, Any]: ...
@overload
def round_to_sum(
    values: NDArray[Any], *, total: Number | None = None, **options: Unpack[RoundingOptions]
) -> NDArray[Any]: ...
@overload
def round_to_sum(
    values: Numbers, *, total: Number | None = None, **options: Unpack[RoundingOptions]
) -> Any: ...
@with_subnormals
def round_to_sum(
    values: Numbers,
    *,
    step: Number = 1,
    total: Number | None = None,
    ties: TieRule = "first",
    seed: int | None = None,
) -> Any:
    """Round each value down or up, never further, so that they add up.

    The values with the largest remainders go up, which gives the least total error.

    Args:
        values: A list, mapping, array or Series. They may be negative.
        step: What each result is a multiple of, such as ``0.01``.
        total: What the results must add up to. The default is the values' own sum, rounded to
            the step. A sum that lies halfway goes to the even multiple, as with ``round``.
        ties: Which of several values with one remainder go up: the ``"first"``, the
            ``"largest"``, or a ``"random"`` lot. ``"error"`` raises TieError instead.
        seed: The seed of the lot.

    Returns:
        The rounded values, in the same kind of container and with their labels. Decimals stay
        Decimals. Other values become ints if the step is an int, and otherwise keep their type.

    Raises:
        InputError: A value or an option cannot be used, or the total is no multiple of the step.
        InfeasibleError: The total is out of reach.
        TieError: A tie decides a step, and ``ties`` is ``"error"``.

    >>> round_to_sum([100, 0.3, 0.3])
    [100, 1, 0]
    >>> round_to_sum({"yes": 33.34, "no": 33.33, "open": 33.33}, step=0.1)
    {'yes': 33.4, 'no': 33.3, 'open': 33.3}
    """
    items: Values
    if type(values) is list:
        items, given = values, as_weights(values, "values", signed=True)
    else:
        values = computed(values)
        column = as_column(values, "values")
        items, given = column.values, read_weights(column, "values", signed=True)
    unit = step_for([items], step)
    parts = round_steps(given, unit, total, read_tie_break(ties, seed))
    return column_like(values, unit.times(parts.counts))


def step_for(columns: Iterable[Values], step: object) -> Step:
    """The step, with the type that values like these have once they are rounded."""
    kinds = {kind for values in columns for kind in _kinds(values)}
    if Decimal in kinds or kind_of(step) is int:
        return read_step(step, Decimal if Decimal in kinds else int)
    return read_step(step, next((kind for kind in (Fraction, float) if kind in kinds), int))


def _kinds(values: Values) -> Iterable[type]:
    if type(values) is Decimals:
        return [Decimal]
    if isinstance(values, np.ndarray) and values.dtype.kind != "O":
        return map(kind_of, values.flat[:1])
    if (kinds := set(map(type, values))) <= {int, float, Decimal, Fraction}:
        return kinds
    return map(kind_of, dict(zip(map(type, values), values, strict=True)).values())


def round_steps(values: Weights, step: Step, total: object, rule: TieBreak) -> Parts:
    """The steps of each value. The total is an amount, or None for the nearest to their sum."""
    wanted = None if total is None else step.times_in(to_signed(total, TOTAL), total, TOTAL)
    try:
        counts, tie = round_to_total(values, step.size, wanted, rule)
    except UnreachableError:
        assert wanted is not None
        raise _out_of_reach(values, step, wanted) from None
    return Parts(values, counts, step, tie, rule.seed).checked(rule)


def _out_of_reach(values: Weights, step: Step, total: int) -> InfeasibleError:
    floors, tops, _ = divide(values.values, step.size)
    least = sum_of_counts(floors)
    ends = " to ".join(dict.fromkeys(map(step.text, (least, least + int(np.count_nonzero(tops))))))
    return InfeasibleError(
        f"is {step.text(total)}, but rounding each value down or up can only give {ends}",
        "give a total within reach, or use split to scale the values to it",
        place=TOTAL,
    )
