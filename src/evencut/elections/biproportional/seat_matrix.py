"""From party totals to each district's seats, with names, guarantees and tie rules."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from evencut.elections.biproportional.divisors import Proof
from evencut.elections.biproportional.scaling import MatrixProblem
from evencut.elections.biproportional.solve import (
    BlockedError,
    Solution,
    cells_of,
    explain,
    settle,
    solve,
)
from evencut.elections.count import Count
from evencut.elections.votes import Votes
from evencut.errors import EvencutError, InfeasibleError
from evencut.inputs.arrays import widened
from evencut.inputs.weights import Counts
from evencut.seats.rules import Rules
from evencut.seats.ties import ElectionTie, favoured_first, refuse_tie


def fill_matrices(count: Count) -> Counts:
    """Each cell's seats in each draw, from the party totals that the count has."""
    plan, cells, votes = count.plan, count.cells, count.plan.votes
    assert isinstance(votes, Votes)
    assert plan.house.fixed is not None
    seats = np.empty(count.given.shape, np.int64)
    passed = np.broadcast_to(
        True if count.lists.passed is None else count.lists.passed, count.seats.shape
    )
    for draw, values in enumerate(count.given):
        matrix = SeatMatrix(
            votes._replace(values=widened(values[: votes.values.size])),
            passed[draw],
            plan.house.fixed,
            count.seats[draw].copy(),
            plan.rules,
            "strongest_list" in plan.further,
            count.first_draw + draw,
        )
        try:
            found, solution, ties = matrix.fill(tuple(tie for tie, _ in count.ties))
        except EvencutError as fault:
            raise count.in_draw(fault, draw) from None
        seats[draw] = cells.from_matrix(found.ravel())
        count.tied[draw] |= bool(ties)
        if count.draws is None:
            count.ties += [(tie, None) for tie in ties]
            count.proof = Proof(solution, matrix.strongest)
    return seats


class SeatMatrix:
    """The matrix problem of an election."""

    def __init__(
        self,
        votes: Votes,
        passed: NDArray[np.bool_],
        sizes: Counts,
        totals: Counts,
        rules: Rules,
        strongest_list: bool,
        draw: int,
    ) -> None:
        method = rules.method
        assert method.divisors is not None
        self._votes, self._tie_break, self._method = votes, rules.tie_break, method
        # Each draw has lots of its own, and the first of them were for the party totals.
        self._first_lot = (len(votes.parties) + votes.values.size) * draw + len(votes.parties)
        matrix = votes.matrix(votes.values)
        matrix[:, ~passed] = 0
        floor = np.zeros(matrix.shape, np.int64)
        if method.divisors.first_positive:
            # Any divisor would give these a seat, so they can take no part.
            matrix[sizes == 0] = matrix[:, totals == 0] = 0
            floor += matrix > 0
        self._problem = MatrixProblem(matrix, sizes, totals, floor, method.divisors)
        self._leaders = self._find_leaders() if strongest_list else {}
        self.strongest = {district: parties[0] for district, parties in self._leaders.items()}

    def _find_leaders(self) -> dict[int, list[int]]:
        """The parties with the most votes in each district, as the tie rule ranks them."""
        matrix = self._problem.votes
        leading = (matrix == matrix.max(axis=1)[:, None]) & (matrix > 0)
        return {
            i: [j for _, j in self._ranked([(i, j) for j in np.flatnonzero(row).tolist()])]
            for i, row in enumerate(leading)
            if row.any() and self._problem.district_seats[i]
        }

    @cached_property
    def _entry(self) -> Counts:
        """Each cell's position in the input."""
        return self._votes.matrix(np.arange(self._votes.values.size))

    def _ranked(self, cells: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """Cells in the order in which the tie rule favours them."""
        entries = np.sort([self._entry[cell] for cell in cells])
        places = entries + self._first_lot
        entries = entries[favoured_first(self._votes.values[entries], places, self._tie_break)]
        rows, columns = self._votes.district_of[entries], self._votes.party_of[entries]
        return list(zip(rows.tolist(), columns.tolist(), strict=True))

    def fill(
        self, earlier: tuple[ElectionTie, ...]
    ) -> tuple[Counts, Solution, tuple[ElectionTie, ...]]:
        """The seats, their proof and their ties. ``earlier`` ties decided the party totals."""
        winners = self.strongest
        try:
            seats, solution = self._solve(winners)
        except BlockedError as blocked:
            raise self._infeasible(blocked, winners, earlier) from None
        ties = [*self._strongest_ties(winners, seats)]
        for tied in solution.ties:
            held = sum(tail > head for tail, head in tied.edges)
            ties.append(self._tie("matrix", cells_of(tied, len(seats)), held))
        if ties and self._tie_break.refuses:
            raise refuse_tie(str(ties[0]))
        return seats, solution, tuple(ties)

    def _with(self, winners: dict[int, int]) -> MatrixProblem:
        if not winners:
            return self._problem
        floor = self._problem.floor.copy()
        floor[list(winners), list(winners.values())] = 1
        return self._problem._replace(floor=floor)

    def _solve(self, winners: dict[int, int]) -> tuple[Counts, Solution]:
        # A guarantee is imposed only once it is needed, so that the divisors explain all they can.
        imposed: dict[int, int] = {}
        while True:
            solution = solve(self._with(imposed))
            seats = solution.scaling.seats.astype(np.int64)
            ties = [(tied, cells_of(tied, len(seats))) for tied in solution.ties]
            in_doubt = {cell for _, cells in ties for cell in cells}
            lacking = {i: j for i, j in winners.items() if seats[i, j] <= ((i, j) in in_doubt)}
            if lacking.items() <= imposed.items():
                break
            imposed |= lacking
        for tied, cells in ties:
            settle(seats, tied, self._ranked(cells))
        return seats, solution

    def _strongest_ties(self, winners: dict[int, int], seats: Counts) -> Iterator[ElectionTie]:
        """Districts where another of several strongest lists would have changed the seats."""
        shared = {i: parties for i, parties in self._leaders.items() if len(parties) > 1}

        def changes(others: dict[int, int]) -> bool:
            return bool((self._solve(others)[0] != seats).any())

        # Where every rival has a seat, only a guarantee that was needed can have mattered.
        needed = shared and changes({i: j for i, j in winners.items() if i not in shared})
        for district, parties in shared.items():
            held = seats[district, parties]
            others = (winners | {district: party} for party in parties[1:])
            if not held.all() or (needed and held[0] == 1 and any(map(changes, others))):
                yield self._leaders_tie(district)

    def _leaders_tie(self, district: int) -> ElectionTie:
        cells = [(district, party) for party in sorted(self._leaders[district])]
        return self._tie("strongest list", cells, 1)

    def _tie(self, kind: str, cells: list[tuple[int, int]], seats: int) -> ElectionTie:
        districts, parties = self._votes.districts, self._votes.parties
        return ElectionTie(kind, tuple((districts[i], parties[j]) for i, j in cells), seats)

    def _infeasible(
        self, blocked: BlockedError, winners: dict[int, int], earlier: tuple[ElectionTie, ...]
    ) -> InfeasibleError:
        rule = "each district's strongest list gets a seat"
        if self._problem.divisors.first_positive:
            rule = f"{self._method.name} gives every list with votes a seat"
        problem, votes = self._with(winners), self._votes
        reason = explain(blocked, problem, votes.districts, votes.parties, rule)
        ties = [
            self._leaders_tie(district)
            for district, parties in self._leaders.items()
            if len(parties) > 1 and parties[0] in blocked.parties
        ]
        doubts = "".join(f"; {tie}, and another tie rule may help" for tie in (*ties, *earlier))
        cause = f"no seat matrix meets both totals: {reason}{doubts}"
        return InfeasibleError(cause, option="ties" if doubts else None)
