"""Seats that go one by one to the strongest claim whose district and party both have room."""

from __future__ import annotations

import heapq
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine.divisors import Divisors
from evencut.inputs.numbers import nearest_float
from evencut.inputs.weights import Counts, exact_values
from evencut.seats.stages.cells import Cells
from evencut.seats.stages.count import Count

_CLOSED = -1.0


class Placing(NamedTuple):
    """A list claims its votes over its next divisor.

    With ``fixed`` seats, that is divided by its district's votes for each of those.
    """

    kind: str
    cells: Cells
    divisors: Divisors  # with equal steps from the second on
    fixed: Counts | None = None


def place(placing: Placing, count: Count, held: Counts, room: Counts, due: Counts) -> Counts:
    """The seats that each cell gains. ``room`` is by district, and ``due`` by party."""
    gained = np.zeros_like(held)
    draws = np.flatnonzero(room.any(axis=1) & due.any(axis=1))
    if not draws.size:
        return gained
    own = _weighted_votes(placing, count)[draws], held[draws], room[draws], due[draws]
    gained[draws], is_unsure = _by_floats(placing, count.slack, *own)
    for draw in draws[is_unsure].tolist():
        gained[draw] = _exactly(placing, count, draw, held[draw], room[draw], due[draw])
    return gained


def _weighted_votes(placing: Placing, count: Count) -> NDArray[np.float64]:
    """Each cell's votes as they count here; negative for a cell without any."""
    votes, districts = count.votes.floats(), placing.cells.by_district
    if placing.fixed is not None:
        with np.errstate(all="ignore"):
            votes = votes * districts.spread(placing.fixed / districts.sums(votes))
    return np.where(count.votes.values > 0, votes, _CLOSED)


def _by_floats(
    placing: Placing, slack: float, votes: NDArray[Any], held: Counts, room: Counts, due: Counts
) -> tuple[Counts, NDArray[np.bool_]]:
    """All draws take each step together. Also returns those in which two claims came close."""
    cells, draws = placing.cells, np.arange(len(votes))
    first, offset = float(placing.divisors.at(0)), float(placing.divisors.at(1) - 1)
    claims = votes / np.where(held > 0, held + offset, first)
    grid = claims.reshape(-1, *cells.shape)
    grid[room == 0] = _CLOSED
    grid.transpose(0, 2, 1)[due == 0] = _CLOSED
    seats, is_unsure = held.copy(), np.isnan(claims).any(axis=1)
    claims[is_unsure] = _CLOSED
    while True:
        best = claims.argmax(axis=1)
        top = claims[draws, best]
        at = np.flatnonzero(top >= 0)
        if not at.size:
            return seats - held, is_unsure
        cell = best[at]
        district, party = np.divmod(cell, cells.shape[1])
        claims[at, cell] = _CLOSED
        # NumPy finds where the largest is several times sooner than it finds the largest.
        is_unsure[at] |= (claims[draws, claims.argmax(axis=1)] >= top * (1 - slack))[at]
        seats[at, cell] += 1
        room[at, district] -= 1
        due[at, party] -= 1
        claims[at, cell] = votes[at, cell] / (seats[at, cell] + offset)
        is_full, is_done = room[at, district] == 0, due[at, party] == 0
        grid[at[is_full], district[is_full]] = _CLOSED
        grid[at[is_done], :, party[is_done]] = _CLOSED


def _exactly(
    placing: Placing, count: Count, draw: int, held: Counts, room: Counts, due: Counts
) -> Counts:
    cells, parties = placing.cells, placing.cells.shape[1]
    votes = exact_values(count.votes.row(draw))
    weights = [Fraction(1)] * cells.shape[0]
    if placing.fixed is not None:
        totals = (sum(votes[start : start + parties]) for start in range(0, cells.size, parties))
        weights = [
            Fraction(n, total or 1) for n, total in zip(placing.fixed.tolist(), totals, strict=True)
        ]
    seats, left, lacking = held.tolist(), room.tolist(), due.tolist()
    by_votes, rank = count.tie_break.rule == "largest", cells.rank.tolist()

    def is_open(cell: int) -> bool:
        return bool(left[cell // parties] and lacking[cell % parties])

    def claim(cell: int) -> tuple[Any, ...]:
        size = -votes[cell] * weights[cell // parties] / placing.divisors.at(seats[cell])
        return nearest_float(size), size, -votes[cell] * by_votes, rank[cell], cell

    claims = [claim(cell) for cell in range(cells.size) if votes[cell] and is_open(cell)]
    heapq.heapify(claims)
    while claims:
        size, equal = claims[0][:2], []
        while claims and claims[0][:2] == size:
            equal.append(heapq.heappop(claims)[-1])
        winners, losers = [], []
        for cell in list(filter(is_open, equal)):
            if not is_open(cell):
                losers.append(cell)
                continue
            winners.append(cell)
            seats[cell] += 1
            left[cell // parties] -= 1
            lacking[cell % parties] -= 1
            if is_open(cell):
                heapq.heappush(claims, claim(cell))
        if losers:
            rivals = [cell for cell in winners if _blocks(cell, losers, parties, left, lacking)]
            stage = cells.stage(placing.kind, cells.by_district)
            count.note_tie(draw, stage, rivals + losers, len(rivals))
    return np.array(seats, np.int64) - held


def _blocks(winner: int, losers: list[int], parties: int, room: list[int], due: list[int]) -> bool:
    """Whether a seat helped to fill the district or the party of an equal claim that lost."""
    district, party = divmod(winner, parties)
    return any(
        (loser // parties == district and not room[district])
        or (loser % parties == party and not due[party])
        for loser in losers
    )
