"""``split``: an amount in parts that follow the weights and add up."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from evencut.amounts.nearest import divide, negated, share_out
from evencut.amounts.steps import STEP, Parts, Step, kind_of, last_digit, read_step
from evencut.engine.problem import Bound
from evencut.errors import InfeasibleError, InputError, bad_value
from evencut.inputs.arrays import usable_array, without_infinity
from evencut.inputs.containers import computed, is_single
from evencut.inputs.labels import FEW, Labels, read_each
from evencut.inputs.likeness import column_like
from evencut.inputs.numbers import MAX_COUNT, Exact, is_no_cap, to_exact, to_signed
from evencut.inputs.options import for_each
from evencut.inputs.totals import read_weights
from evencut.inputs.weights import Counts, Weights, as_weights, whole_sum
from evencut.messages import Message, Option
from evencut.seats.bounds import Bounds
from evencut.seats.methods import Method
from evencut.seats.problem import SeatProblem, fill_and_break_tie
from evencut.seats.rules import Rules, read_rules
from evencut.seats.short import solve_plain
from evencut.subnormals import with_subnormals
from evencut.typing import Number, Numbers, PerEntry, TieRule

if TYPE_CHECKING:
    from typing_extensions import Unpack

AMOUNT = "the amount"
_HARE = "largest-remainder"
_Key = TypeVar("_Key")
_Amount = TypeVar("_Amount", int, float, Decimal, Fraction)

MIN_AMOUNT, MAX_AMOUNT = Option("min_amount"), Option("max_amount")


class _Options(TypedDict, total=False):
    method: str | Method
    first_divisor: Number | None
    min_amount: PerEntry | None
    max_amount: PerEntry | None
    min_seats: PerEntry | None
    max_seats: PerEntry | None
    ties: TieRule
    seed: int | None


@overload
def split(
    amount: _Amount, weights: list[Any], *, step: _Amount | None = None, **options: Unpack[_Options]
) -> list[_Amount]: ...
@overload
def split(
    amount: _Amount,
    weights: Mapping[_Key, Number],
    *,
    step: _Amount | None = None,
    **options: Unpack[_Options],
) -> dict[_Key, _Amount]: ...
@overload
def split(
    amount: Number,
    weights: NDArray[Any],
    *,
    step: Number | None = None,
    **options: Unpack[_Options],
) -> NDArray[Any]: ...
@overload
def split(
    amount: Number, weights: Numbers, *, step: Number | None = None, **options: Unpack[_Options]
) -> Any: ...
@with_subnormals
def split(
    amount: Number,
    weights: Numbers,
    *,
    step: Number | None = None,
    method: str | Method = "largest-remainder",
    first_divisor: Number | None = None,
    min_amount: PerEntry | None = None,
    max_amount: PerEntry | None = None,
    min_seats: PerEntry | None = 0,
    max_seats: PerEntry | None = None,
    ties: TieRule = "first",
    seed: int | None = None,
) -> Any:
    """Split an amount by weights, into multiples of a step that add up to it exactly.

    Each step is a seat of ``apportion``. A negative amount is split as the positive one is, and
    its bounds are on the size of each part. A bound is one value for all entries, or one for each.

    Args:
        amount: What there is to split. The parts have its type, or the step's if an int cannot
            hold them. Text such as ``"8.05"`` gives Decimals.
        weights: A list, mapping, array or Series. Under largest remainders with no bounds, some
            may be negative, as long as their sum is not zero.
        step: The smallest unit. The default is the amount's last written digit, so a float
            needs one.
        method: The method, as for ``apportion``. The default keeps every part within one step of
            its exact share.
        first_divisor: A number to replace the method's first divisor.
        min_amount: The least that an entry may get.
        max_amount: The most that an entry may get.
        min_seats: The fewest steps that an entry may get.
        max_seats: The most steps that an entry may get.
        ties: Who gets a step that several claim equally: the ``"first"``, the ``"largest"``
            weights, or a ``"random"`` lot. ``"error"`` raises TieError instead.
        seed: The seed of the lot.

    Returns:
        The parts, in the same kind of container as the weights and with their labels.

    Raises:
        InputError: The amount is no multiple of the step, the weights add up to zero, or a
            weight or an option cannot be used.
        InfeasibleError: No parts within the bounds add up to the amount.
        TieError: A tie decides a step, and ``ties`` is ``"error"``.

    >>> split("8.05", {"Ann": 1, "Bo": 1, "Cy": 1}, step="0.05")
    {'Ann': Decimal('2.70'), 'Bo': Decimal('2.70'), 'Cy': Decimal('2.65')}
    >>> split(-1000, [2, 1]), split(101, [30, 20, -10])
    ([-667, -333], [76, 50, -25])
    """
    unit, total = read_amount(amount, step)
    if (
        first_divisor is min_amount is max_amount is max_seats is seed is None
        and type(min_seats) is int
        and not min_seats
        and type(method) is type(ties) is str
        and (found := solve_plain(weights, abs(total), method, None, ties)) is not None
    ):
        return column_like(weights, unit.times(found[1] if total >= 0 else -found[1]))
    weights = computed(weights)
    options = {"first_divisor": first_divisor, "min_seats": min_seats, "max_seats": max_seats}
    options |= {"min_amount": min_amount, "max_amount": max_amount, "ties": ties, "seed": seed}
    parts = split_steps(read_weights(weights, signed=True), unit, total, method, options)
    return column_like(weights, unit.times(parts.counts))


def read_amount(amount: object, step: object) -> tuple[Step, int]:
    """The step, and how many of them the amount is."""
    number, kind = to_signed(amount, AMOUNT), kind_of(amount)
    unit = last_digit(amount, kind) if step is None else read_step(step, kind)
    return unit, unit.times_in(number, amount, AMOUNT)


def split_steps(
    weights: Weights, step: Step, total: int, method: str | Method, options: Mapping[str, Any]
) -> Parts:
    """The steps of each entry. ``options`` are those of ``split``."""
    rest = {name: value for name, value in options.items() if name not in Limits._fields}
    rules = read_rules(weights.labels, method, borrow=True, **rest)
    limits = read_limits(options["min_amount"], options["max_amount"], weights.labels, step)
    rules = rules._replace(bounds=limits.within(rules.bounds))
    try:
        parts = _split_size(weights, step, abs(total), rules)
    except InfeasibleError as fault:
        raise reworded(fault, weights, step, abs(total), rules.bounds, limits) from None
    return (parts if total >= 0 else parts._replace(counts=-parts.counts)).checked(rules.tie_break)


def _split_size(weights: Weights, step: Step, total: int, rules: Rules) -> Parts:
    """The split of an amount of zero or more."""
    values, seed = weights.values, rules.tie_break.seed
    is_mixed = values[:FEW].min(initial=0) < 0 < values[:FEW].max()  # which spares three passes
    if not (is_mixed or values.min(initial=0) >= 0):  # or is NaN
        weights.check_finite()
        is_mixed = values.max() > 0
        values = values if is_mixed else negated(values)
    if not is_mixed and total <= MAX_COUNT:
        counts, tie = fill_and_break_tie(
            SeatProblem.of(weights._replace(values=values), total, rules)
        )
        return Parts(weights, counts, step, tie, seed)
    if rules.method.name != _HARE or SeatProblem.of(weights, total, rules).masked().bounded:
        raise _only_by_remainders(weights, is_mixed)
    counts, tie = share_out(weights, total, rules.tie_break)
    return Parts(weights, counts, step, tie, seed)


def _only_by_remainders(weights: Weights, is_mixed: bool) -> InputError:
    way = "use ", Option("method", _HARE), " without bounds"
    if is_mixed:
        place = weights.place(int(np.argmax(weights.values < 0)))
        return InputError("is negative, and others are positive", Message(*way), place=place)
    return InputError(
        "is over 2**63 - 1 steps", Message(*way, ", or a coarser ", STEP), place=AMOUNT
    )


class Limits(NamedTuple):
    """The limits in steps, each rounded inward."""

    min_amount: Bound
    max_amount: Bound

    def within(self, bounds: Bounds) -> Bounds:
        """The bounds that keep these limits too."""
        if self is NO_LIMITS:
            return bounds
        low, high = np.maximum(bounds.low, self[0]), np.minimum(bounds.high, self[1])
        return Bounds(0, low if low.ndim else int(low), high if high.ndim else int(high))


NO_LIMITS = Limits(0, MAX_COUNT)


def read_limits(least: object, most: object, entries: Labels, step: Step) -> Limits:
    """Limits that are one amount for all entries, or one for each."""
    if least is None and most is None:
        return NO_LIMITS
    return Limits(_steps(least, entries, step, MIN_AMOUNT), _steps(most, entries, step, MAX_AMOUNT))


def _steps(given: Any, entries: Labels, step: Step, what: str) -> Bound:
    is_cap = what is MAX_AMOUNT

    def read(limit: object, place: str) -> Exact:
        if limit is None or (is_cap and is_no_cap(limit)):
            return MAX_COUNT * step.size if is_cap else 0
        if to_signed(limit, place) < 0:
            raise bad_value(place, limit, "it bounds the size of a part, so leave out the sign")
        return to_exact(limit, place)

    if is_single(given):
        floor, rest = divmod(read(given, what), step.size)
        return min(floor + bool(rest and not is_cap), MAX_COUNT)
    values = for_each(given, entries, what)
    filled, is_gap = without_infinity(values) if is_cap else (values, None)
    amounts = usable_array(filled)
    if amounts is None:
        amounts, is_gap = as_weights(read_each(read, values, entries, what)).values, None
    steps = _inward(amounts, step, is_cap)
    return steps if is_gap is None else np.where(is_gap, MAX_COUNT, steps)


def _inward(amounts: NDArray[Any], step: Step, is_cap: bool) -> Counts:
    """Amounts in whole steps: caps rounded down, and minimums up."""
    if amounts.dtype.kind == "f" and step.prints_in_floats(float(amounts.max(initial=0))):
        # The nearest multiples print exactly, and floats are in the order of what they print as.
        nearest = np.rint(amounts / float(step.size)).astype(np.int64)
        multiples = step._replace(kind=float).times(nearest.copy())
        moves = 0 - (amounts < multiples) if is_cap else amounts > multiples
        return np.asarray(nearest + moves)
    floors, tops, _ = divide(amounts, step.size)
    return np.asarray(np.minimum(floors if is_cap else floors + (tops > 0), MAX_COUNT), np.int64)


def reworded(
    fault: InfeasibleError, weights: Weights, step: Step, total: int, bounds: Bounds, limits: Limits
) -> InfeasibleError:
    """Why no parts keep the limits, in amounts where the fault speaks of seats."""
    least, most = ("min_seats", "max_seats") if limits is NO_LIMITS else Limits._fields
    _, low, high = (np.broadcast_to(bound, weights.values.shape) for bound in bounds)
    if (crossed := low > high).any():
        i = int(np.argmax(crossed))
        return InfeasibleError(
            f"must get at least {step.text(int(low[i]))} and at most {step.text(int(high[i]))}",
            "lower its minimum, or raise its maximum",
            place=fault.place,
            option=most,
        )
    if (needed := whole_sum(low)) > total:
        cause = (
            f"the minimums add up to {step.text(needed)}, more than the {step.text(total)} to split"
        )
        return InfeasibleError(cause, "lower them", option=least)
    room = whole_sum(np.where(weights.values != 0, high, low))
    if room >= total:
        return fault
    return InfeasibleError(
        f"the maximums allow only {step.text(room)} of the {step.text(total)} to split (an entry "
        "with no weight gets only its minimum)",
        "raise them",
        option=most,
    )
