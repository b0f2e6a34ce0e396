"""Seats that go one by one to the strongest claim whose district and party both have room."""

from __future__ import annotations

import heapq
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine import quotients
from evencut.engine.divisors import Divisors
from evencut.inputs.weights import Counts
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
    is_busy = room.any(axis=1) & due.any(axis=1)
    gained, draws = np.zeros_like(held), np.flatnonzero(is_busy)
    if not draws.size:
        return gained
    if count.votes.values.dtype.kind != "O":
        some = slice(None) if is_busy.all() else draws
        own = _weighted_votes(placing, count)[some], held[some], room[draws], due[draws]
        gained[some], is_unsure = _by_floats(placing, count.slack, *own)
        draws = draws[is_unsure]
    for draw in draws.tolist():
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
    """All draws take each step together. Also returns those in which floats prove nothing.

    The seats are sure if every claim that lost is clearly below the one that filled its district,
    or the one that filled its party.
    """
    size, (districts, parties) = len(votes), placing.cells.shape
    first, offset = float(placing.divisors.at(0)), float(placing.divisors.at(1) - 1)
    divisors = held + offset if first == offset else np.where(held, held + offset, first)
    claims = np.divide(votes, divisors, order="C")
    # The claim that filled each district and each party, with the draws end to end.
    room, due = room.ravel(), due.ravel()
    district_bar, party_bar = (np.where(left == 0, np.inf, 0.0) for left in (room, due))
    standing = claims.reshape(size, districts, parties).copy()
    rows, flat, seats = standing.reshape(-1, parties), standing.ravel(), held.copy()
    rows[room == 0] = _CLOSED
    standing.transpose(0, 2, 1)[due.reshape(size, parties) == 0] = _CLOSED
    starts = np.arange(0, flat.size, districts * parties)
    while True:
        cell = standing.reshape(size, -1).argmax(axis=1) + starts
        cell = cell[flat[cell] >= 0]
        if not cell.size:
            break
        top, district = flat[cell], cell // parties
        party = district // districts * parties + cell - district * parties
        seats.ravel()[cell] = count = seats.ravel()[cell] + 1
        flat[cell] = claims.ravel()[cell] = votes.ravel()[cell] / (count + offset)
        district, bar = _filled(room, district, top)
        district_bar[district], rows[district] = bar, _CLOSED
        party, bar = _filled(due, party, top)
        party_bar[party], standing[party // parties, :, party % parties] = bar, _CLOSED
    claims = claims.reshape(standing.shape)
    is_close = claims >= (district_bar * (1 - slack)).reshape(size, districts, 1)
    is_close &= claims >= (party_bar * (1 - slack)).reshape(size, 1, parties)
    return seats - held, is_close.reshape(size, -1).any(axis=1)


def _filled(room: Counts, takers: Counts, claims: NDArray[Any]) -> tuple[Counts, NDArray[Any]]:
    """Take a seat from the room of each taker. Returns the full ones, with their claims."""
    room[takers] = left = room[takers] - 1
    full = np.flatnonzero(left == 0)
    return takers[full], claims[full]


def _exactly(
    placing: Placing, count: Count, draw: int, held: Counts, room: Counts, due: Counts
) -> Counts:
    cells, parties = placing.cells, placing.cells.shape[1]
    votes, seats = _as_integers(count.votes.row(draw)), held.tolist()
    left, lacking = room.tolist(), due.tolist()
    by_votes, rank = count.tie_break.rule == "largest", cells.rank.tolist()
    fixed = totals = [1] * cells.shape[0]
    if placing.fixed is not None:
        fixed = placing.fixed.tolist()
        totals = [sum(votes[start : start + parties]) for start in range(0, cells.size, parties)]
    # With so many bits, unequal claims stay unequal when they are rounded down.
    bits = 2 * (max(totals) * placing.divisors.ratio(max(seats) + sum(left))[0]).bit_length()

    def is_open(cell: int) -> bool:
        return bool(left[cell // parties] and lacking[cell % parties])

    def claim(cell: int) -> tuple[int, ...]:
        district, (top, bottom) = cell // parties, placing.divisors.ratio(seats[cell])
        size = (votes[cell] * fixed[district] * bottom << bits) // (totals[district] * top)
        return -size, -votes[cell] * by_votes, rank[cell], cell

    claims = [claim(cell) for cell in range(cells.size) if votes[cell] and is_open(cell)]
    heapq.heapify(claims)
    while claims:
        size, equal = claims[0][0], []
        while claims and claims[0][0] == size:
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


def _as_integers(votes: NDArray[Any]) -> list[int]:
    """The votes times one factor, since integers compare far sooner than Fractions."""
    if votes.dtype.kind == "f":
        digits, exponents = quotients.decimals(votes)
        steps = (exponents - exponents.min()).tolist()
        return [own * 10**step for own, step in zip(digits.tolist(), steps, strict=True)]
    exact = votes.tolist()
    factor = math.lcm(*(own.denominator for own in exact))
    return [int(own * factor) for own in exact]


def _blocks(winner: int, losers: list[int], parties: int, room: list[int], due: list[int]) -> bool:
    """Whether a seat helped to fill the district or the party of an equal claim that lost."""
    district, party = divmod(winner, parties)
    return any(
        (loser // parties == district and not room[district])
        or (loser % parties == party and not due[party])
        for loser in losers
    )
