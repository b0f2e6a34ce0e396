"""Levelling seats, which bring each party up to its share of the whole house."""

from __future__ import annotations

import heapq
import math
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.elections.cells import Cells, Competition
from evencut.elections.count import Breakdown, Count
from evencut.engine import quotients
from evencut.engine.divisors import Divisors
from evencut.inputs.weights import Counts
from evencut.messages import Doubt
from evencut.seats.methods import Method, placing_method
from evencut.text import listing, plural

_FEWEST_TO_RETURN = 3  # a district with fewer fixed seats returns none
_CLOSED = -1.0


def share_whole_house(count: Count) -> Breakdown:
    """The parties that reach the threshold share the house, and none gets less than it keeps.

    Norway's Constitution, § 59; Sweden's Vallag, ch. 14 § 4. Those laws share again without each
    party that holds more than its share, which gives the same seats.
    """
    placing_method(count.method)  # which refuses a method that cannot level
    parties, totals = count.cells.by_party, count.cells.totals
    competition = Competition("party totals", totals, totals.by_district)
    votes = count.votes.sums(parties).only(count.qualified)
    kept = parties.sums(_kept(count))
    shares = count.fill(competition, votes, np.array([count.plan.house.seats]), kept)
    count.due = shares - (parties.sums(count.seats) if _returns(count) else kept)
    return {"fixed": count.seats}


def _returns(count: Count) -> bool:
    return "return_excess" in count.plan.further


def _kept(count: Count) -> Counts:
    """The seats that stay with their party whatever its share."""
    cells, held, won = count.cells, count.seats, count.won
    if not _returns(count):
        return held
    may_go = cells.by_district.spread(count.lists.seats >= _FEWEST_TO_RETURN)
    if count.qualified is not None:
        may_go = may_go & cells.by_party.spread(count.qualified)
    if won is None:
        return np.where(may_go, 0, held)
    return np.where(may_go, np.minimum(won, held), held)


def return_excess(count: Count) -> Breakdown:
    """A party above its share returns its cheapest seats, each to another party in its district.

    Sweden's Vallag, ch. 14 §§ 4 a to 4 c.
    """
    cells, parties, held, due = count.cells, count.cells.by_party, count.seats, count.due
    assert due is not None
    if (due >= 0).all():
        return {"returned": np.zeros_like(held)}
    staying = parties.sums(held) + np.minimum(due, 0)
    low = np.where(parties.spread(due < 0), _kept(count), held)
    left = count.fill(Competition("excess", cells, parties), count.votes, staying, low, held)
    room = cells.by_district.sums(held - left)
    placing = Placing("returned", cells, _divisors(count.method))
    count.seats = left + place(placing, count, left, room, np.maximum(due, 0))
    returned = count.seats - held
    count.due = due - parties.sums(returned)
    if count.draws is None and (lost := cells.by_district.sums(returned)[0]).any():
        cause = "no party below its share could take a returned seat"
        places = _named(cells.districts or (), lost)
        count.notes.append(Doubt(f"in {places}, {cause}, so it became a levelling seat"))
    return {"returned": returned}


def place_levelling_seats(count: Count) -> Breakdown:
    """The seats that a party is due go to its strongest claims, wherever there is room.

    Sweden's Vallag, ch. 14 § 5, has no limit for a district. Norway's Valglov of 2002, § 11-6, has
    one seat in each, and weighs a claim by the district's votes for each fixed seat.
    """
    cells, parties, held, due = count.cells, count.cells.by_party, count.seats, count.due
    house, method = count.plan.house, placing_method(count.method)
    assert due is not None
    if house.levelling is None:
        competition = Competition("levelling", cells, parties)
        count.seats = count.fill(
            competition, count.votes, parties.sums(held) + due, held, method=method
        )
        count.due = None
        return {"levelling": count.seats - held}
    room = np.tile(house.levelling, (len(held), 1))
    if _returns(count):
        room += count.lists.seats - cells.by_district.sums(held)
    added = place(
        Placing("levelling", cells, _divisors(method), house.fixed), count, held, room, due
    )
    count.seats, count.due = held + added, due - parties.sums(added)
    if count.draws is None and count.due.any():
        empty = room[0] - cells.by_district.sums(added)[0]
        places, lacking = _named(cells.districts or (), empty), _named(cells.parties, count.due[0])
        cause = f"the procedure leaves {places} to {lacking}, with no votes there"
        seats = plural(int(empty.sum()), "levelling seat")
        count.notes.append(Doubt(f"{seats} cannot be filled: {cause}"))
    return {"levelling": added}


def _named(names: Sequence[Hashable], counts: Counts) -> str:
    return listing([names[i] for i in np.flatnonzero(counts).tolist()])


def _divisors(method: Method) -> Divisors:
    assert method.divisors
    return method.divisors


class Placing(NamedTuple):
    """A list claims its votes over its next divisor.

    With ``fixed`` seats, that is divided by its district's votes for each of those.
    """

    kind: str
    cells: Cells
    divisors: Divisors  # with equal steps from the second on
    fixed: Counts | None = None


def place(placing: Placing, count: Count, held: Counts, room: Counts, due: Counts) -> Counts:
    """Seats go one by one to the strongest claim whose district and party both have room.

    Returns the seats that each cell gains. ``room`` is by district, and ``due`` by party.
    """
    is_busy = room.any(axis=1) & due.any(axis=1)
    gained, draws = np.zeros_like(held), np.flatnonzero(is_busy)
    if not draws.size:
        return gained
    if count.votes.values.dtype.kind != "O":
        cells, some = placing.cells, slice(None) if is_busy.all() else draws
        votes = cells.to_matrix(_weighted_votes(placing, count)[some], _CLOSED)
        votes, seats = (m.reshape(draws.size, -1) for m in (votes, cells.to_matrix(held[some])))
        found, is_unsure = _by_floats(placing, count.slack, votes, seats, room[draws], due[draws])
        gained[some], draws = cells.from_matrix(found), draws[is_unsure]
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
    cells, rule = placing.cells, count.tie_break
    district_of, party_of = cells.by_district.group_of.tolist(), cells.by_party.group_of.tolist()
    votes, seats = _as_integers(count.votes.row(draw)), held.tolist()
    left, lacking = room.tolist(), due.tolist()
    priorities = votes if rule.rule == "largest" else [0] * cells.size
    if rule.seed is not None:
        priorities = cells.lots(rule, np.array([count.first_draw + draw]))[0].tolist()
    fixed = totals = [1] * cells.shape[0]
    if placing.fixed is not None:
        fixed = placing.fixed.tolist()
        totals = cells.by_district.sums(np.array(votes, object)).tolist()
    # With so many bits, unequal claims stay unequal when they are rounded down.
    bits = 2 * (max(totals) * placing.divisors.ratio(max(seats) + sum(left))[0]).bit_length()

    def is_open(cell: int) -> bool:
        return bool(left[district_of[cell]] and lacking[party_of[cell]])

    def claim(cell: int) -> tuple[int, ...]:
        district, (top, bottom) = district_of[cell], placing.divisors.ratio(seats[cell])
        size = (votes[cell] * fixed[district] * bottom << bits) // (totals[district] * top)
        return -size, -priorities[cell], cell

    def blocks(winner: int, loser: int) -> bool:
        """Whether a seat helped to fill the district or the party of an equal claim that lost."""
        district, party = district_of[winner], party_of[winner]
        is_district_full = district_of[loser] == district and not left[district]
        return is_district_full or (party_of[loser] == party and not lacking[party])

    claims = [claim(cell) for cell in range(cells.size) if votes[cell] and is_open(cell)]
    heapq.heapify(claims)
    while claims:
        winners, losers = [], []
        for cell in list(filter(is_open, _pop_strongest(claims))):
            if not is_open(cell):
                losers.append(cell)
                continue
            winners.append(cell)
            seats[cell] += 1
            left[district_of[cell]] -= 1
            lacking[party_of[cell]] -= 1
            if is_open(cell):
                heapq.heappush(claims, claim(cell))
        if losers:
            rivals = [cell for cell in winners if any(blocks(cell, loser) for loser in losers)]
            competition = Competition(placing.kind, cells, cells.by_district)
            count.note_tie(draw, competition, rivals + losers, len(rivals))
    return np.array(seats, np.int64) - held


def _pop_strongest(claims: list[tuple[int, ...]]) -> list[int]:
    """The cells of the strongest claim and of its equals, as the tie rule ranks them."""
    size, cells = claims[0][0], []
    while claims and claims[0][0] == size:
        cells.append(heapq.heappop(claims)[-1])
    return cells


def _as_integers(votes: NDArray[Any]) -> list[int]:
    """The votes times one factor, since integers compare far sooner than Fractions."""
    if votes.dtype.kind == "f":
        digits, exponents = quotients.decimals(votes)
        shifts = (exponents - exponents.min()).tolist()
        return [number * 10**shift for number, shift in zip(digits.tolist(), shifts, strict=True)]
    exact = votes.tolist()
    factor = math.lcm(*(number.denominator for number in exact))
    return [int(number * factor) for number in exact]
