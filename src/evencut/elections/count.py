"""The count of one election, or of a block of draws: what the stages work on.

Every array has a row for each draw, or one for all.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.elections.cells import Cells, Competition
from evencut.elections.plan import Plan
from evencut.engine.problem import Bound, Quota
from evencut.errors import EvencutError, InfeasibleError, InputError, NoVotesError, within
from evencut.inputs.arrays import widened
from evencut.inputs.labels import Labels, place_of
from evencut.inputs.numbers import MAX_COUNT, Exact, nearest_float
from evencut.inputs.weights import Counts, Weights, as_wholes, exact_values, sums_by
from evencut.seats.bounds import Bounds
from evencut.seats.groups import GroupedProblem, Mask, Membership, Rough, fill_groups
from evencut.seats.methods import Method
from evencut.seats.rules import Rules
from evencut.seats.ties import ElectionTie, is_across_districts, refuse_tie, where_is
from evencut.text import quote

if TYPE_CHECKING:
    from evencut.elections.biproportional.divisors import Proof

Breakdown: TypeAlias = dict[str, Counts]  # how seats came, by the heading of their column
_SAFE = 1e100  # between its inverse and itself, no float sum or quotient leaves the normal range


class VoteBlock:
    """A row of votes for each draw, as ``Weights`` holds numbers.

    A sum of floats is seldom a float. Such a block ``is_rough``, and works out a draw's exact
    votes only when a decision is too close to call.
    """

    def __init__(
        self, values: NDArray[Any], exact: Callable[[int], NDArray[Any]] | None = None
    ) -> None:
        self.values, self.is_rough = values, exact is not None
        self.row: Callable[[int], NDArray[Any]] = (
            lru_cache(1)(exact) if exact else values.__getitem__
        )

    def at(self, draw: int, entry: int) -> Exact:
        """One entry's votes, exactly."""
        return Weights(self.row(draw)).at(entry)

    def floats(self) -> NDArray[np.float64]:
        """The votes as floats, or NaN where they may be out of range, so that nothing is sure."""
        if self.values.dtype.kind == "O":
            return np.full(self.values.shape, np.nan)
        return self.values.astype(np.float64, copy=False)

    def sums(self, groups: Membership) -> VoteBlock:
        """The votes of each group."""
        if self.values.dtype.kind != "f":
            return VoteBlock(groups.sums(self.values))
        return VoteBlock(
            groups.sums(self.values),
            lambda draw: sums_by(groups.group_of, self.row(draw), groups.size),
        )

    def only(self, kept: Mask | None) -> VoteBlock:
        """The same votes, with none for the other entries."""
        if kept is None:
            return self
        if not self.is_rough:
            return VoteBlock(self.values * kept)
        return VoteBlock(self.values * kept, lambda draw: self.row(draw) * kept[draw])


def as_block(values: NDArray[Any], may_scale: bool) -> tuple[VoteBlock, int]:
    """Usable votes in a type that can be added up, and the factor by which they were scaled.

    Short decimals become integers, so that the many ties of polls stay with the kernel.
    """
    values = widened(values)
    if values.dtype.kind == "f":
        scaled = as_wholes(values.ravel())
        if scaled and (may_scale or scaled[1] == 1):
            return VoteBlock(scaled[0].reshape(values.shape)), scaled[1]
        if values.max() < _SAFE and not ((values > 0) & (values < 1 / _SAFE)).any():
            return VoteBlock(values), 1
    elif values.dtype.kind == "O" or int(values.max()) * values.shape[1] <= MAX_COUNT:
        return VoteBlock(values), 1
    return VoteBlock(np.array(exact_values(values.ravel()), object).reshape(values.shape)), 1


class Lists(NamedTuple):
    """Who competes for the seats first: the lists in each district, or the parties as wholes."""

    competition: Competition
    votes: VoteBlock
    seats: Counts  # of each group
    won: Counts | None
    bounds: Bounds
    passed: Mask | None = None

    @property
    def admitted(self) -> VoteBlock:
        """The votes that take part."""
        return self.votes.only(self.passed)


class StageRecord(NamedTuple):
    """What one stage did."""

    stage: str
    by_party: bool  # whether the arrays are for each party, and not for each cell
    seats: Counts  # as the stage left them
    parts: Breakdown


class Count:
    """The votes, and what the stages have made of them so far.

    Attributes:
        given: The votes of each cell in each draw.
        votes: The same times ``scale``, in a type that can be added up.
        draws: The draws' labels, or None for one election. ``first_draw`` numbers the first.
        slack: Beyond this relative distance, floats tell two claims apart.
        passed: Which cells a threshold lets compete at some stage, or None for all.
        qualified: Which parties reach the threshold of all votes, or None for all.
        seats: The seats of each cell, or of each party as long as the count is ``by_party``.
        due: For each party, the levelling seats that it is still due.
        tied: For each draw, whether a tie decided a seat.
        ties: For one election, each tie with the cells in it, if those lie in one district.
        records: For one election, what each stage did.
    """

    def __init__(
        self,
        plan: Plan,
        cells: Cells,
        votes: NDArray[Any],
        won: Counts | None,
        draws: Labels | None = None,
        first_draw: int = 0,
    ) -> None:
        self.plan, self.cells, self.given, self.won = plan, cells, votes, won
        self.draws, self.first_draw = draws, first_draw
        self.method, self.tie_break = plan.rules.method, plan.rules.tie_break
        # Droop's quota is a whole number of votes, so it depends on their scale.
        self.votes, self.scale = as_block(votes, may_scale=self.method.quota is not Quota.DROOP)
        self.slack = (votes.shape[1] + 16) * 2.0**-48

        competition = Competition(
            "list" if cells.districts is None else "district", cells, cells.by_district
        )
        seats = np.array([plan.house.seats]) if plan.house.fixed is None else plan.house.fixed
        self.lists = Lists(competition, self.votes, seats, won, plan.rules.bounds)
        self.passed: Mask | None = None
        self.qualified: Mask | None = None
        self.seats: Counts = np.broadcast_to(np.int64(0), votes.shape)
        self.by_party = False
        self.due: Counts | None = None
        self.proof: Proof | None = None

        self.tied = np.zeros(len(votes), bool)
        self.ties: list[tuple[ElectionTie, Counts | None]] = []
        self.notes: list[str] = []
        self.records: list[StageRecord] = []

    def fill(
        self,
        competition: Competition,
        votes: VoteBlock,
        seats: Counts,
        low: Bound = 0,
        high: Bound = MAX_COUNT,
        method: Method | None = None,
    ) -> Counts:
        """Share out each group's seats among its entries. Every rule is made of this step."""

        def lots(draws: Counts) -> Counts:
            return competition.lots(self.tie_break, draws + self.first_draw)

        posed = GroupedProblem(
            votes.values,
            competition.groups,
            seats,
            Rules(method or self.method, self.tie_break, Bounds(0, low, high)),
            Rough(votes.row, self.slack) if votes.is_rough else None,
            None if self.tie_break.seed is None else lots,
        )
        locate = partial(self._in_group, competition, votes)
        filled = fill_groups(posed, locate, lists_ties=self.draws is None)
        self.tied |= filled.tied.any(axis=1)
        for draw, _, members, tie in filled.ties:
            self.note_tie(draw, competition, members[list(tie.entries)].tolist(), tie.seats)
        return filled.seats

    def note_tie(
        self, draw: int, competition: Competition, entries: Sequence[int], seats: int
    ) -> None:
        """Record a tie that decides a seat, or refuse it."""
        self.tied[draw] = True
        if self.draws is not None and not self.tie_break.refuses:
            return
        tie = ElectionTie(competition.kind, tuple(map(competition.name, sorted(entries))), seats)
        if self.tie_break.refuses:
            raise self.in_draw(refuse_tie(str(tie)), draw)
        is_local = competition.cells is self.cells and not is_across_districts(competition.kind)
        cells = competition.cells_in(entries) if is_local else None
        if cells is not None and competition.blocs and self.lists.passed is not None:
            cells = cells[self.lists.passed[draw, cells]]  # an ally under the threshold has no part
        self.ties.append((tie, cells))

    def in_draw(self, fault: EvencutError, draw: int) -> EvencutError:
        """A fault with the name of its draw, if there are several."""
        return fault if self.draws is None else within(self._place_of(draw), fault)

    def located(
        self, fault: EvencutError, draw: int, competition: Competition, entry: int
    ) -> EvencutError:
        """A fault with its draw, and with the group of an entry."""
        where = where_is(competition.kind, competition.name(entry), quote)
        return self.in_draw(within(where, fault, ", ") if where else fault, draw)

    def _place_of(self, draw: int) -> str:
        return "votes" if self.draws is None else place_of("draws", self.draws.keys[draw])

    def _in_group(
        self, competition: Competition, votes: VoteBlock, fault: EvencutError, draw: int, group: int
    ) -> EvencutError:
        """Why a group cannot fill its seats. The engine cannot tell why it has no votes."""
        members = competition.groups.members(group)
        if isinstance(fault, InputError) and not votes.values[draw, members].any():
            if not self.given[draw].any():
                fix = "give at least one number above zero"
                return NoVotesError("has no votes", fix, place=self._place_of(draw))
            cause = "no party with votes reaches the threshold"
            fault = InfeasibleError(cause, "check the votes, or lower it", option="threshold")
        return self.located(fault, draw, competition, members.item(0))

    def refuse_empty_district(self) -> None:
        """Raise NoVotesError for the first district that has seats to fill and no votes."""
        house, districts = self.plan.house, self.cells.by_district
        if self.cells.districts is None or house.fixed is None:
            return
        to_fill = house.fixed if house.levelling is None else house.fixed + house.levelling
        if self.won is not None:
            to_fill = to_fill - districts.sums(self.won)
        is_empty = ~districts.reduce(np.logical_or, self.given > 0) & (to_fill > 0)
        for draw, district in np.argwhere(is_empty)[:1].tolist():
            cause = f"in district {quote(self.cells.districts[district])}, the votes are all zero"
            fault = NoVotesError(cause, "give its votes, or leave it out")
            raise self.in_draw(fault, draw) from None

    def reaching(
        self,
        votes: VoteBlock,
        groups: Membership,
        shares: tuple[list[Fraction], Bound],
        beside: Sequence[Exact],
        *,
        is_whole: bool = False,
        strictly: bool = False,
    ) -> Mask:
        """Which entries have their share of their group. ``shares`` is from ``distinct_shares``.

        Each group has further votes ``beside`` it, or those are its whole total.
        """
        distinct, which = shares[0], np.broadcast_to(shares[1], votes.values.shape[1:])
        totals, more = votes.sums(groups), [extra * self.scale for extra in beside]
        rough = np.array(list(map(nearest_float, more))) + (0 if is_whole else totals.floats())
        with np.errstate(all="ignore"):
            needed = groups.spread(rough) * np.array(list(map(float, distinct)))[which]
            gap = votes.floats() - needed
            is_sure = np.abs(gap) > needed * self.slack
        is_open = np.array([not share for share in distinct])[which]
        passed: Mask = (gap > 0) | is_open
        for draw, entry in np.argwhere(~(is_sure | is_open) & (votes.values > 0)).tolist():
            group = groups.group_of.item(entry)
            total = more[group] + (0 if is_whole else totals.at(draw, group))
            top, bottom = distinct[which[entry]].as_integer_ratio()
            lead = votes.at(draw, entry) * bottom - total * top
            passed[draw, entry] = lead > 0 if strictly else lead >= 0
        return passed
