"""``apportion_groups``: seats within each group of a long table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from evencut.amounts.grouping import Grouping
from evencut.errors import EvencutError, InputError, within
from evencut.inputs.containers import computed_together, is_single
from evencut.inputs.likeness import column_like
from evencut.inputs.totals import read_weights
from evencut.messages import Option
from evencut.seats.bounds import check_order
from evencut.seats.groups import GroupedProblem, Membership, fill_groups
from evencut.seats.methods import Method
from evencut.seats.rules import read_rules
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
    given = read_weights(weights, narrow=True)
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
    members = Membership(grouping.numbers, grouping.size)
    posed = GroupedProblem(given.values[None], members, grouping.seats(seats), rules)

    def in_group(fault: EvencutError, _: int, group: int) -> EvencutError:
        """A fault in one row names that row, and any other names the group."""
        given.check()
        check_order(given, rules.bounds)
        return within(f"in group {quote(grouping.names[group])}", fault, ", ")

    filled = fill_groups(posed, in_group)
    for _, group, rows, tie in filled.ties:
        names = [f"row {i}" if given.names is None else given.names[i] for i in rows.tolist()]
        raise in_group(refuse_tie(describe_tie(tie, names)), 0, group)
    return column_like(weights, filled.seats[0])
