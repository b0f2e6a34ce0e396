"""Many groups of entries fill their seats at once: the rows of a batch, districts, or draws.

The kernel solves what it can in one call. Whatever it leaves is solved exactly, group by group.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.engine import compiled
from evencut.engine.compiled import TIED, UNSOLVED, Rule
from evencut.engine.divisors import WHOLE_PIECES, Divisors
from evencut.engine.problem import Bound, Problem, Quota
from evencut.errors import EvencutError
from evencut.inputs.arrays import fit_one_kind, widened
from evencut.inputs.numbers import MAX_COUNT, Exact, from_float
from evencut.inputs.weights import Counts, Weights, sums_by
from evencut.seats.blank import Blank
from evencut.seats.bounds import NO_BOUNDS, Bounds
from evencut.seats.problem import SeatProblem, fill_and_break_tie
from evencut.seats.rules import Rules
from evencut.seats.thresholds import distinct_shares
from evencut.seats.ties import IN_ORDER, Tie

Mask: TypeAlias = NDArray[np.bool_]
# The error to raise for a fault, given the row and the group in which it arose.
Locate: TypeAlias = Callable[[EvencutError, int, int], EvencutError]
_Solved: TypeAlias = tuple[Counts, NDArray[np.uint8]]  # the counts, and each group's status
_FEW_VALUES = 256  # are added up sooner than they are sorted by group


class Membership:
    """Which group each entry belongs to. No group is empty."""

    width: int | None = None  # of each group, where they are runs of one length

    def __init__(self, group_of: Counts, size: int) -> None:
        self.group_of, self.size = group_of, size

    @cached_property
    def _sorted(self) -> tuple[Counts, Counts]:
        sizes = np.bincount(self.group_of, minlength=self.size)
        return np.argsort(self.group_of, kind="stable"), np.append(0, np.cumsum(sizes))

    @property
    def firsts(self) -> Counts:
        """Each group's first entry."""
        order, starts = self._sorted
        return order[starts[:-1]]

    def members(self, group: int) -> Counts:
        """One group's entries, in order."""
        order, starts = self._sorted
        return order[starts[group] : starts[group + 1]]

    def positions(self) -> Counts:
        """Each entry's position within its group."""
        order, starts = self._sorted
        positions = np.empty_like(order)
        positions[order] = np.arange(order.size)
        return positions - starts[self.group_of]

    def reduce(self, how: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
        """One value for each group, along the last axis."""
        order, starts = self._sorted
        return how.reduceat(values.take(order, axis=-1), starts[:-1], axis=-1)

    def sums(self, values: NDArray[Any]) -> NDArray[Any]:
        """Each group's sum, along the last axis."""
        if values.size > _FEW_VALUES:
            return self.reduce(np.add, values)
        sums = np.zeros((*values.shape[:-1], self.size), values.dtype)
        np.add.at(sums.T, self.group_of, values.T)
        return sums

    def spread(self, values: NDArray[Any]) -> NDArray[Any]:
        """Each group's value for each of its entries, along the last axis."""
        return values.take(self.group_of, axis=-1)


class GridSide(Membership):
    """The rows (side 0) or the columns (side 1) of a grid, whose sums need no gathering."""

    def __init__(self, shape: tuple[int, int], side: int) -> None:
        self._shape, self._side, self.size = shape, side, shape[side]
        self.width = None if side else shape[1]

    @cached_property
    def group_of(self) -> Counts:  # type: ignore[override]
        """Each cell's row or column."""
        height, width = self._shape
        if self._side:
            return np.tile(np.arange(width), height)
        return np.repeat(np.arange(height), width)

    def sums(self, values: NDArray[Any]) -> NDArray[Any]:
        grid = values.reshape(*values.shape[:-1], *self._shape)
        if values.dtype.kind == "O":
            return np.asarray(grid.sum(axis=-1 - self._side))
        # Along a short axis, einsum is several times quicker than sum.
        return np.asarray(np.einsum("...ij->..." + "ij"[self._side], grid))


class Rough(NamedTuple):
    """What it takes to decide from values that are only near the true ones."""

    exact: Callable[[int], NDArray[Any]]  # one row's true values
    slack: float  # beyond this relative distance, floats tell two claims apart


class GroupedProblem(NamedTuple):
    """A row of values for each instance. In every row, each group has seats of its own.

    The bounds and the seats have a row for each instance, or one for all. A threshold is a share
    of the group. Thresholds that differ by entry, and blank votes, need rows that are one group.
    """

    values: NDArray[Any]
    groups: Membership
    seats: Bound
    rules: Rules
    rough: Rough | None = None
    # Some rows' lots, of which the greatest win. Without this, a lot goes by its cell's position.
    lots: Callable[[Counts], Counts] | None = None


class GroupTie(NamedTuple):
    """A tie among the members of one group."""

    row: int
    group: int
    members: Counts
    tie: Tie


class Filled(NamedTuple):
    """The seats in the shape of the values, and for each row and group whether a tie decided."""

    seats: Counts
    tied: Mask
    ties: list[GroupTie]  # all of them if that was asked for; the first if the rule refuses ties


def fill_groups(posed: GroupedProblem, locate: Locate, *, lists_ties: bool = False) -> Filled:
    """Fill the seats of every group. If the rule refuses ties, the work stops at the first."""
    if posed.lots is not None:
        return _fill_by_lots(posed, posed.lots, locate, lists_ties)
    refuses, base = posed.rules.tie_break.refuses, posed.rules.bounds.base
    counts, status = _on_kernel(posed)
    is_left = status >= (TIED if lists_ties or refuses else UNSOLVED)
    if posed.rough is not None:
        counts[posed.groups.spread(status >= UNSOLVED)] = 0
        is_left |= (status > 0) | _too_close(posed, counts, posed.rough.slack)
    tied, ties = status == TIED, []
    for place in np.flatnonzero(is_left).tolist():
        row, group = divmod(place, posed.groups.size)
        members = posed.groups.members(group)
        try:
            counts[row, members], tie = _fill_exactly(posed, row, group, members)
        except EvencutError as fault:
            raise locate(fault, row, group) from None
        tied[row, group] = tie is not None
        if tie and (lists_ties or refuses):
            ties.append(GroupTie(row, group, members, tie))
            if refuses:
                break
    if not isinstance(base, int) or base:
        counts += base
    return Filled(counts, tied, ties)


def _fill_exactly(
    posed: GroupedProblem, row: int, group: int, members: Counts
) -> tuple[Counts, Tie | None]:
    shape, rules = posed.values.shape, posed.rules
    values = posed.values[row] if posed.rough is None else posed.rough.exact(row)
    bounds = Bounds._make(_at(bound, shape, (row, members)) for bound in rules.bounds)
    rules = rules._replace(bounds=bounds, blank=rules.blank.in_row(row))
    seats = int(_at(posed.seats, (shape[0], posed.groups.size), (row, group)))
    problem = SeatProblem.of(Weights(widened(values[members])), seats, rules)
    return fill_and_break_tie(problem, members + row * shape[1])


def _at(bound: Bound, shape: tuple[int, ...], places: Any) -> Bound:
    """Some cells of a bound that may be one number, or one row for all."""
    return bound if isinstance(bound, int) else np.broadcast_to(bound, shape)[places]


def _fill_by_lots(
    posed: GroupedProblem, lots: Callable[[Counts], Counts], locate: Locate, lists_ties: bool
) -> Filled:
    """Ties are rare, so only the rows that have one are filled again, in the order of the lots."""
    in_order = posed._replace(rules=posed.rules._replace(tie_break=IN_ORDER), lots=None)
    filled = fill_groups(in_order, locate, lists_ties=lists_ties)
    rows = np.flatnonzero(filled.tied.any(axis=1))
    if not rows.size:
        return filled
    shape, groups, rough = posed.values.shape, posed.groups, posed.rough
    order = np.lexsort((-lots(rows), np.broadcast_to(groups.group_of, (rows.size, shape[1]))))
    cells = rows[:, None], order
    bounds = Bounds._make(_at(bound, shape, cells) for bound in posed.rules.bounds)
    drawn = GroupedProblem(
        posed.values[cells],
        groups if groups.width else Membership(np.sort(groups.group_of), groups.size),
        _at(posed.seats, filled.tied.shape, rows),
        in_order.rules._replace(bounds=bounds),
        rough and rough._replace(exact=lambda row: rough.exact(rows.item(row))[order[row]]),
    )
    filled.seats[cells] = fill_groups(drawn, locate).seats
    return filled


def _on_kernel(posed: GroupedProblem) -> _Solved:
    """The seats beyond the base. Groups that the kernel cannot take stay unsolved."""
    values, groups, seats, rules = posed[:4]
    method, base = rules.method, rules.bounds.base
    rule, divisors = compiled.rule_of(method.divisors, method.quota), method.divisors
    is_machine = compiled.takes(Problem(values, divisors or WHOLE_PIECES))
    most = base if isinstance(base, int) else int(base.max(initial=0))
    if rule is None or not (values.size and is_machine) or most * values.shape[1] > MAX_COUNT:
        return _unsolved(posed)
    if most:
        seats = seats - _base_seats(base, groups)
    k = _flat(seats, (len(values), groups.size))
    if groups.width is None:
        return _as_groups(posed, rule, k)
    if rules.threshold is not None and (rules.blank.votes or rules.blank.by_row is not None):
        return _with_blank_column(posed, rule, k)
    return _as_rows(posed, rule, k, groups.width)


def _unsolved(posed: GroupedProblem) -> _Solved:
    status = np.full((len(posed.values), posed.groups.size), UNSOLVED, np.uint8)
    return np.empty(posed.values.shape, np.int64), status


def _base_seats(base: Bound, groups: Membership) -> Bound:
    """The base seats of each group."""
    if isinstance(base, int):
        return base * (groups.width or np.bincount(groups.group_of))
    if base.ndim == 1:  # a long table, which this need not sort
        return sums_by(groups.group_of, base, groups.size).astype(np.int64)
    return groups.sums(base)


def _flat(bound: Bound, shape: tuple[int, ...]) -> Bound:
    """One number, or one for each cell, end to end."""
    if isinstance(bound, int):
        return bound
    return (bound if bound.size == math.prod(shape) else np.broadcast_to(bound, shape)).ravel()


def _as_groups(posed: GroupedProblem, rule: Rule, k: Bound) -> _Solved:
    values, groups, _, rules = posed[:4]
    group_of, size = groups.group_of, len(values) * groups.size
    if len(values) > 1:
        group_of = (np.arange(0, size, groups.size)[:, None] + group_of).ravel()
    low, high = (_flat(bound, values.shape) for bound in rules.bounds[1:])
    problem = Problem(values.reshape(-1), rules.method.divisors or WHOLE_PIECES, low, high)
    shares, _ = distinct_shares(rules.threshold, values.size, None)
    ties = rules.tie_break.for_rows(0)
    counts, status = compiled.solve_groups(problem, (group_of, size), rule, k, shares, ties)
    return counts.reshape(values.shape), status.reshape(-1, groups.size)


def _as_rows(posed: GroupedProblem, rule: Rule, k: Bound, stride: int) -> _Solved:
    """Groups that are runs of one length need no gathering. Lots go by ``stride`` to a group."""
    values, groups, _, rules = posed[:4]
    rows = values.reshape(len(values) * groups.size, -1)
    low, high = (_for_rows(bound, values.shape, rows.shape[1]) for bound in rules.bounds[1:])
    shares = distinct_shares(rules.threshold, rows.shape[1], rules.blank.entries)
    ties = rules.tie_break.for_rows(stride)
    counts, status = compiled.solve_rows(rows, rule, k, (low, high), shares, ties)
    return counts.reshape(values.shape), status.reshape(-1, groups.size)


def _for_rows(bound: Bound, shape: tuple[int, ...], width: int) -> Bound:
    """One number, or one for each column of the kernel's rows, or one for each cell."""
    if isinstance(bound, int):
        return bound
    if bound.size == width:
        return bound.ravel()
    return np.ascontiguousarray(np.broadcast_to(bound, shape)).reshape(-1, width)


def _with_blank_column(posed: GroupedProblem, rule: Rule, k: Bound) -> _Solved:
    """The kernel takes a threshold of each row's sum, so further votes go in as a blank column."""
    values, rules = widened(posed.values), posed.rules
    blank, width = rules.blank, values.shape[1]
    column = _as_machine_number(blank.votes) if blank.by_row is None else blank.by_row.values
    if not fit_one_kind([values, column]):
        return _unsolved(posed)
    wider = np.empty((len(values), width + 1), np.result_type(values, column))
    wider[:, :-1], wider[:, -1] = values, column
    entries = np.zeros(width, bool) if blank.entries is None else blank.entries
    rules = rules._replace(
        bounds=Bounds._make(_with_zeros(bound, width) for bound in rules.bounds),
        threshold=rules.threshold and rules.threshold.take(np.arange(width + 1) % width),
        blank=Blank(0, np.append(entries, True)),
    )
    counts, status = _as_rows(posed._replace(values=wider, rules=rules), rule, k, width)
    return counts[:, :width].copy(), status


def _as_machine_number(votes: Exact) -> NDArray[Any]:
    if isinstance(votes, int) and votes <= MAX_COUNT:
        return np.array(votes, np.int64)
    is_float = votes < 2**1023 and from_float(float(votes)) == votes
    return np.array(float(votes)) if is_float else np.array(votes, object)


def _with_zeros(bound: Bound, width: int) -> Counts:
    """A bound with one more column, which gets no seats."""
    cells = np.atleast_2d(bound)
    return np.pad(np.broadcast_to(cells, (len(cells), width)), ((0, 0), (0, 1)))


def _too_close(posed: GroupedProblem, counts: Counts, slack: float) -> Mask:
    """In which groups the weakest claim that won is not clearly above the strongest that lost."""
    votes, groups = posed.values, posed.groups
    method, bounds = posed.rules.method, posed.rules.bounds
    has_won, may_win = counts > bounds.low, (counts < bounds.high) & (votes > 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        if method.divisors:
            last = votes / _as_floats(method.divisors, np.maximum(counts - 1, 0))
            following = votes / _as_floats(method.divisors, counts) * (1 + slack)
        elif method.quota is not None and method.quota is not Quota.DROOP and _are_idle(bounds):
            seats = groups.spread(groups.sums(counts)) + method.quota.added_to_k
            remainders = votes * seats / groups.spread(groups.sums(votes)) - counts
            last, following = remainders + 1, remainders + slack * seats
        else:
            return groups.reduce(np.logical_or, has_won)
    weakest = groups.reduce(np.minimum, np.where(has_won, last, np.inf))
    strongest = groups.reduce(np.maximum, np.where(may_win, following, -np.inf))
    is_close: Mask = ~(weakest > strongest) & groups.reduce(np.logical_or, has_won)
    return is_close


def _as_floats(divisors: Divisors, counts: Counts) -> Any:
    distinct, which = np.unique(counts.ravel(), return_inverse=True)
    ratios = np.array([top / bottom for top, bottom in map(divisors.ratio, distinct.tolist())])
    return (ratios ** (1 / divisors.power))[which].reshape(counts.shape)


def _are_idle(bounds: Bounds) -> bool:
    """Bounds that bind change the quota."""
    return all(np.all(bound == idle) for bound, idle in zip(bounds, NO_BOUNDS, strict=True))
