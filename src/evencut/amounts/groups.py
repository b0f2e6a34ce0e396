"""``apportion_groups``: seats within each group of a long table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from evencut.amounts.grouping import Grouping
from evencut.engine import compiled
from evencut.engine.compiled import TIED, UNSOLVED
from evencut.engine.divisors import WHOLE_PIECES
from evencut.engine.problem import Bound, Problem
from evencut.errors import EvencutError, InputError, within
from evencut.inputs.arrays import widened
from evencut.inputs.containers import computed, computed_together, is_single
from evencut.inputs.likeness import column_like
from evencut.inputs.numbers import MAX_COUNT
from evencut.inputs.sums import sums_by
from evencut.inputs.weights import Counts, Weights, as_weights
from evencut.messages import Option
from evencut.seats.bounds import Bounds, check_order, sum_of
from evencut.seats.methods import Method
from evencut.seats.problem import SeatProblem, fill_and_break_tie
from evencut.seats.rules import Rules, read_rules
from evencut.seats.thresholds import distinct_shares
from evencut.seats.ties import describe_tie, refuse_tie
from evencut.subnormals import with_subnormals
from evencut.text import quote
from evencut.typing import Groups, Number, Numbers, PerEntry, TieRule

if TYPE_CHECKING:
    from typing_extensions import Unpack

_Key = TypeVar("_Key")


class _Options(TypedDict, total=False):
    first_divisor: Number | None
    min_seats: PerEntry | None
    max_seats: PerEntry | None
    base_seats: PerEntry | None
    threshold: Number | None
    ties: TieRule
    seed: int | None


@overload
def apportion_groups(
    weights: list[Any],
    groups: Groups,
    seats: Number | Numbers,
    method: str | Method = ...,
    **options: Unpack[_Options],
) -> list[int]: ...
@overload
def apportion_groups(
    weights: Mapping[_Key, Number],
    groups: Groups,
    seats: Number | Numbers,
    method: str | Method = ...,
    **options: Unpack[_Options],
) -> dict[_Key, int]: ...
@overload
def apportion_groups(
    weights: NDArray[Any],
    groups: Groups,
    seats: Number | Numbers,
    method: str | Method = ...,
    **options: Unpack[_Options],
) -> NDArray[np.int64]: ...
@overload
def apportion_groups(
    weights: Numbers,
    groups: Groups,
    seats: Number | Numbers,
    method: str | Method = ...,
    **options: Unpack[_Options],
) -> Any: ...
@with_subnormals
def apportion_groups(
    weights: Numbers,
    groups: Groups,
    seats: Number | Numbers,
    method: str | Method = "sainte-lague",
    *,
    first_divisor: Number | None = None,
    min_seats: PerEntry | None = 0,
    max_seats: PerEntry | None = None,
    base_seats: PerEntry | None = 0,
    threshold: Number | None = None,
    ties: TieRule = "first",
    seed: int | None = None,
) -> Any:
    """Apportion each group of a long table by itself, in one call.

    The groups may differ in size, and their rows may come in any order. Each bound is one number
    or one for each row. Wherever both sides carry labels, rows are matched by label.

    Args:
        weights: Each row's weight, zero or more: a list, mapping, array or Series.
        groups: Each row's group: a column of names or numbers, or a frame of several columns.
        seats: The seats of every group, or a mapping or a Series from each group to its own. A
            list will do if the groups are numbered from 0, or first appear in sorted order.
        method: The method, as for ``apportion``.
        first_divisor: A number to replace the method's first divisor.
        min_seats: The fewest seats that a row may get.
        max_seats: The most seats that a row may get.
        base_seats: Seats that a row gets before the method shares out the rest.
        threshold: The share of its group that a row needs.
        ties: The rule for a tie: ``"first"``, ``"largest"``, ``"random"`` or ``"error"``.
        seed: The seed of the lots.

    Returns:
        Each row's seats, in the same kind of container as the weights and with their labels.

    Raises:
        InputError: A weight, a group or an option cannot be used, or a group that has seats to
            share out has no weight above zero.
        InfeasibleError: The bounds or the threshold leave no way to fill some group's seats.
        TieError: A tie decides a seat, and ``ties`` is ``"error"``.

    >>> apportion_groups([30, 5, 10, 15], ["N", "S", "N", "S"], {"N": 4, "S": 8})
    [3, 2, 1, 6]
    """
    weights, groups, seats, min_seats, max_seats, base_seats = computed_together(
        weights, groups, seats, min_seats, max_seats, base_seats
    )
    weights = computed(weights)
    given = as_weights(weights, narrow=True)
    if not is_single(threshold):
        raise InputError("has several shares", "give one for all rows", place=Option("threshold"))
    rules = read_rules(
        given.labels,
        method,
        first_divisor=first_divisor,
        min_seats=min_seats,
        max_seats=max_seats,
        base_seats=base_seats,
        threshold=threshold,
        ties=ties,
        seed=seed,
        borrow=True,
    )
    grouping = Grouping(groups, given.labels)
    houses = grouping.seats(seats)
    counts, status = _on_kernel(given.values, grouping, houses, rules)
    left = np.flatnonzero(status >= (TIED if rules.tie_break.refuses else UNSOLVED))
    if left.size:
        _solve_in_turn(given, grouping, left, houses, rules, counts)
    if np.any(rules.bounds.base):
        counts += rules.bounds.base
    return column_like(weights, counts)


def _on_kernel(
    values: NDArray[Any], grouping: Grouping, seats: Bound, rules: Rules
) -> tuple[Counts, NDArray[np.uint8]]:
    """The counts and each group's status. Groups that the kernel cannot take stay unsolved."""
    method, (base, low, high) = rules.method, rules.bounds
    rule = compiled.rule_of(method.divisors, method.quota)
    problem = Problem(values, method.divisors or WHOLE_PIECES, low, high)
    bases = sum_of(base, values.size)
    if rule is None or not (values.size and compiled.takes(problem)) or bases > MAX_COUNT:
        return np.empty(values.size, np.int64), np.full(grouping.size, UNSOLVED, np.uint8)
    if bases:
        each = np.broadcast_to(base, values.shape)
        seats = seats - sums_by(grouping.numbers, each, grouping.size).astype(np.int64)
    shares, _ = distinct_shares(rules.threshold, values.size, None)
    groups = grouping.numbers, grouping.size
    return compiled.solve_groups(problem, groups, rule, seats, shares, rules.tie_break.for_rows(0))


def _solve_in_turn(
    weights: Weights, grouping: Grouping, left: Counts, seats: Bound, rules: Rules, counts: Counts
) -> None:
    """Fill in the counts of some groups, or raise the error of the first that has none."""
    weights.check()
    check_order(weights, rules.bounds)
    members = np.argsort(grouping.numbers, kind="stable")
    starts = np.append(0, np.cumsum(np.bincount(grouping.numbers)))
    for group in map(int, left):
        rows = members[starts[group] : starts[group + 1]]
        own = rules._replace(
            bounds=Bounds._make(b if isinstance(b, int) else b[rows] for b in rules.bounds)
        )
        house = seats if isinstance(seats, int) else int(seats[group])
        try:
            posed = SeatProblem.of(Weights(widened(weights.values[rows])), house, own)
            counts[rows], tie = fill_and_break_tie(posed, rows)
            if tie and rules.tie_break.refuses:
                names = weights.names
                which = [f"row {i}" if names is None else names[i] for i in rows.tolist()]
                raise refuse_tie(describe_tie(tie, which))
        except EvencutError as fault:
            raise within(f"in group {quote(grouping.names[group])}", fault, ", ") from None
