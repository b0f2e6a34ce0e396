"""The one step that every rule is made of: groups of entries fill their seats, in every draw."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.engine import compiled
from evencut.engine.compiled import TIED, UNSOLVED
from evencut.engine.divisors import WHOLE_PIECES
from evencut.engine.problem import Bound, Problem, Quota
from evencut.errors import EvencutError, InfeasibleError, within
from evencut.inputs.labels import Labels, place_of
from evencut.inputs.numbers import MAX_COUNT
from evencut.inputs.weights import Counts, Weights
from evencut.seats.bounds import Bounds, sum_of
from evencut.seats.methods import Method
from evencut.seats.problem import SeatProblem, fill_and_break_tie
from evencut.seats.rules import Rules
from evencut.seats.stages.block import VoteBlock, as_block
from evencut.seats.stages.cells import Stage
from evencut.seats.stages.close import too_close
from evencut.seats.stages.ties import ElectionTie, where_is
from evencut.seats.ties import IN_ORDER, TieBreak, refuse_tie


class Count:
    """The count of one election, or of a block of ``draws``, with the ties that it has met.

    Attributes:
        votes: A row for each draw, with the votes of each cell times ``scale``.
        slack: Beyond this relative distance, floats tell two claims apart.
        tied: For each draw, whether a tie decided a seat.
        ties: For one election, each tie with its stage and that stage's entries in it.
    """

    def __init__(self, votes: NDArray[Any], rules: Rules, draws: Labels | None = None) -> None:
        self.method, self.draws = rules.method, draws
        # Droop's quota is a whole number of votes, so it depends on their scale.
        self.votes, self.scale = as_block(votes, may_scale=rules.method.quota is not Quota.DROOP)
        self.slack = (votes.shape[1] + 16) * 2.0**-48
        self.tied = np.zeros(len(votes), bool)
        self.ties: list[tuple[ElectionTie, Stage, Sequence[int]]] = []
        self.refuses = rules.tie_break.refuses
        # A lot is an order of the entries, which each stage has.
        self.tie_break = rules.tie_break if rules.tie_break.rule == "largest" else IN_ORDER

    def fill(
        self,
        stage: Stage,
        votes: VoteBlock,
        seats: Counts,
        low: Bound = 0,
        high: Bound = MAX_COUNT,
        method: Method | None = None,
    ) -> Counts:
        """Each entry's seats in each draw. The arrays have a row for each draw, or one for all."""
        method, shape = method or self.method, votes.values.shape
        seats = np.broadcast_to(seats, (shape[0], stage.groups.size))
        low, high = (b if isinstance(b, int) else np.broadcast_to(b, shape) for b in (low, high))
        bounds = Bounds(0, low, high)
        counts, status = _on_kernel(stage, votes.values, seats, bounds, method, self.tie_break)
        left = status >= (TIED if self.draws is None or self.refuses else UNSOLVED)
        if votes.is_rough:
            left |= (status > 0) | too_close(
                stage.groups, votes.values, counts, bounds, method, self.slack
            )
        self.tied |= ((status == TIED) & ~left).any(axis=1)
        rules = Rules(method, self.tie_break, bounds)
        for draw, group in np.argwhere(left).tolist():
            entries = stage.groups.members(group)
            entries = entries[np.argsort(stage.rank[entries], kind="stable")]
            house = int(seats[draw, group])
            counts[draw, entries] = self._fill_exactly(stage, votes, draw, entries, house, rules)
        return counts

    def _fill_exactly(
        self, stage: Stage, votes: VoteBlock, draw: int, entries: Counts, seats: int, rules: Rules
    ) -> Counts:
        own = Bounds._make(b if isinstance(b, int) else b[draw, entries] for b in rules.bounds)
        weights = Weights(votes.row(draw)[entries], what="votes")
        try:
            if seats > sum_of(own.low, entries.size) and not weights.values.any():
                cause = "no party with votes reaches the threshold"
                raise InfeasibleError(cause, "check the votes, or lower it", option="threshold")
            posed = SeatProblem.of(weights, seats, rules._replace(bounds=own))
            counts, tie = fill_and_break_tie(posed)
        except EvencutError as fault:
            raise self.located(fault, draw, stage, int(entries[0])) from None
        if tie:
            self.note_tie(draw, stage, entries[list(tie.entries)].tolist(), tie.seats)
        return counts

    def note_tie(self, draw: int, stage: Stage, entries: Sequence[int], seats: int) -> None:
        """Record a tie that decides a seat, or refuse it."""
        self.tied[draw] = True
        if self.draws is None or self.refuses:
            tie = ElectionTie(stage.kind, tuple(map(stage.name, sorted(entries))), seats)
            if self.refuses:
                raise self.located(refuse_tie(str(tie)), draw)
            self.ties.append((tie, stage, entries))

    def located(
        self, fault: EvencutError, draw: int, stage: Stage | None = None, entry: int = 0
    ) -> EvencutError:
        """A fault with its draw, and with the group of an entry."""
        if stage and (where := where_is(stage.kind, stage.name(entry))):
            fault = within(where, fault, ", ")
        if self.draws is None:
            return fault
        return within(place_of("draws", self.draws.keys[draw]), fault)


def _on_kernel(
    stage: Stage,
    votes: NDArray[Any],
    seats: Counts,
    bounds: Bounds,
    method: Method,
    tie_break: TieBreak,
) -> tuple[Counts, NDArray[np.uint8]]:
    """The counts, and the status of each group in each draw. What is unsolved counts nothing."""
    divisors = method.divisors or WHOLE_PIECES
    rule = compiled.rule_of(method.divisors, method.quota)
    if rule is None or not compiled.takes(Problem(votes.ravel(), divisors)):
        return np.zeros(votes.shape, np.int64), np.full(seats.shape, UNSOLVED, np.uint8)
    is_in_order = (np.diff(stage.rank) >= 0).all()
    order = slice(None) if is_in_order else np.argsort(stage.rank, kind="stable")
    low, high = (b if isinstance(b, int) else b[:, order].ravel() for b in bounds[1:])
    problem = Problem(votes[:, order].ravel(), divisors, low, high)
    group_of = np.arange(0, seats.size, stage.groups.size)[:, None] + stage.groups.group_of[order]
    found, status = compiled.solve_groups(
        problem, (group_of.ravel(), seats.size), rule, seats.ravel(), [], tie_break.for_rows(0)
    )
    counts, status = found.reshape(votes.shape), status.reshape(seats.shape)
    if not is_in_order:
        counts[:, order] = counts.copy()
    if status.max() >= UNSOLVED:
        counts[stage.groups.spread(status >= UNSOLVED)] = 0
    return counts, status
