"""Find the matrix in floats, with more digits until it is proved, and settle its ties."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from evencut.elections.biproportional.scaling import (
    FLOAT_RANGE,
    MatrixProblem,
    Scaling,
    edges,
    floats_hold,
    guess,
    in_float_range,
    precision,
    reachable,
    transfer,
)
from evencut.engine.flows import reverse, strong_components, turns
from evencut.inputs.weights import Counts
from evencut.text import listing, plural

_FIRST_DIGITS = 38
_FLOAT_SEATS = 2**46  # beyond this, floats cannot tell one signpost from the next

_TRIES = 20  # faulty totals to start from, in search of the shortest explanation


class Solution(NamedTuple):
    """A matrix that is exactly right, and every way in which another differs from it."""

    scaling: Scaling
    ties: list[Tied]


def solve(problem: MatrixProblem) -> Solution:
    """The proven matrix, or BlockedError."""
    with precision(None):
        scaling = _guess(problem)
        if scaling is not None and problem.district_seats.sum() <= _FLOAT_SEATS:
            scaling.seats = scaling.seats.astype(np.int64)
            solution = _finish(scaling)
            if solution is not None:
                return solution
            scaling = scaling if floats_hold(scaling) else None
    return refine(problem, scaling)


def refine(problem: MatrixProblem, scaling: Scaling | None) -> Solution:
    """Go on from an attempt with more digits.

    This ends, because a cycle's product is rational: it is 1, or enough digits tell it from 1.
    """
    while True:
        digits = 2 * scaling.digits if scaling and scaling.digits else _FIRST_DIGITS
        with precision(digits):
            scaling = _carry_over(scaling, Scaling(problem, digits))
            solution = _finish(scaling)
        if solution is not None:
            return solution


def _guess(problem: MatrixProblem) -> Scaling | None:
    """A start in floats, unless the numbers are beyond them."""
    first, second = (problem.divisors.at(j) for j in (problem.divisors.first_positive, 8))
    if first * Fraction(FLOAT_RANGE) < 1 or second > 2**20:
        return None
    try:
        scaling = Scaling(problem, None)
    except OverflowError:
        return None
    if not in_float_range(scaling.votes):
        return None
    guess(scaling)
    # A guess that went astray could overflow the sums of its seats.
    sane = scaling.seats.max() <= 16 * (float(problem.district_seats.sum()) + 2**20)
    return scaling if sane and floats_hold(scaling) else None


def _carry_over(old: Scaling | None, new: Scaling) -> Scaling:
    problem = new.problem
    if old is None:
        new.rows = (problem.district_seats.astype(object) + 1) / new.votes.sum(axis=1)
        new.columns = new.array([1] * len(problem.party_seats))
        new.seats = problem.floor.astype(object)
    else:
        new.rows, new.columns = (
            new.array([Fraction(factor) for factor in factors.tolist()])
            for factors in (old.rows, old.columns)
        )
        new.seats = np.array([list(map(int, row)) for row in old.seats.tolist()], object)
    return new


def _finish(scaling: Scaling) -> Solution | None:
    if not transfer(scaling):
        check_blocked(scaling)
        return None
    if scaling.digits is None and not floats_hold(scaling):
        return None
    ties = prove(scaling)
    return None if ties is None else Solution(scaling, ties)


# From rounded numbers to an exact verdict. Round a cycle of gains and losses the factors cancel, so
# the product of its closenesses belongs to the matrix alone. The matrix is right if no product
# passes 1, and tied where one equals 1. No closeness passes 1 by more than a known excess. So a
# cycle with one edge well short of 1 is surely below 1, and only cycles of near edges are in doubt.
# Those are checked in fractions.


class Tied(NamedTuple):
    """Cells that can pass seats round among themselves without changing a total."""

    edges: list[tuple[int, int]]  # from district to party if the cell can gain, else back
    divisors: dict[int, Fraction]  # by node, to the sequence's power; any scale will do


def prove(scaling: Scaling) -> list[Tied] | None:
    """The ties of a matrix that is exactly right, or None if this precision cannot tell."""
    gain, loss = scaling.closeness()
    excess = max(gain.max(), loss.max(), 1) - 1 + 2 * scaling.error
    near = 1 - 2 * sum(gain.shape) * excess
    if not near > 1 / scaling.number(2):
        return None
    successors = edges(gain > near, loss > near)
    ties = []
    for nodes in _cycles(successors):
        inner = {node: [head for head in successors[node] if head in nodes] for node in nodes}
        tied = _exactly_tied(scaling, inner)
        if tied is None:
            return None
        ties.append(tied)
    return ties


def _cycles(successors: list[list[int]]) -> list[set[int]]:
    """The strongly connected sets of more than one node."""
    members: dict[int, set[int]] = {}
    for node, label in enumerate(strong_components(successors)):
        members.setdefault(label, set()).add(node)
    return [nodes for nodes in members.values() if len(nodes) > 1]


def _exactly_tied(scaling: Scaling, successors: dict[int, list[int]]) -> Tied | None:
    """Exact divisors that put every one of these edges on its signpost, if there are any."""
    problem, districts = scaling.problem, len(scaling.seats)
    waiting = [min(successors)]
    divisors = {waiting[0]: Fraction(1)}
    for tail in waiting:
        for head in successors[tail]:
            i, j = min(tail, head), max(tail, head) - districts
            top, bottom = problem.divisors.ratio(scaling.seats.item(i, j) - (head < tail))
            votes, known = problem.votes_at(i, j) ** problem.divisors.power, divisors[tail]
            divisor = Fraction(
                votes.numerator * bottom * known.denominator,
                votes.denominator * top * known.numerator,
            )
            if head not in divisors:
                divisors[head] = divisor
                waiting.append(head)
            elif divisors[head] != divisor:
                return None
    return Tied([(tail, head) for tail in waiting for head in successors[tail]], divisors)


def cells_of(tied: Tied, districts: int) -> list[tuple[int, int]]:
    """The (district, party) of each tied cell."""
    return sorted((min(edge), max(edge) - districts) for edge in tied.edges)


def settle(seats: Counts, tied: Tied, order: Sequence[tuple[int, int]]) -> None:
    """Change the seats to the tied matrix that favours the cells in this order."""
    districts = len(seats)
    for tail, head in turns(tied.edges, ((i, districts + j) for i, j in order), districts):
        seats[min(tail, head), max(tail, head) - districts] += 1 if tail < head else -1


class BlockedError(Exception):
    """No matrix exists. The caller knows the names, so it words the error."""

    def __init__(self, districts: list[int], parties: list[int], by_district: bool) -> None:
        super().__init__(districts, parties, by_district)
        self.districts, self.parties = districts, parties
        self.by_district = by_district  # the districts have the seats to spare, not the parties


def check_blocked(scaling: Scaling) -> None:
    """Raise BlockedError if a faulty total cannot be mended by any path, however long."""
    needs, districts = scaling.needs(), len(scaling.seats)
    forward = edges(scaling.stands, scaling.seats > scaling.problem.floor)
    found = []
    for sign, graph in ((1, forward), (-1, reverse(forward))):
        for start in [node for node, need in enumerate(needs) if need * sign > 0][:_TRIES]:
            nodes = reachable(graph, start)
            if sum(needs[node] for node in nodes) * sign > 0:
                found.append((len(nodes), sign < 0, sorted(nodes)))
    if found:
        _, by_party, chosen = min(found)
        parties = [node - districts for node in chosen if node >= districts]
        raise BlockedError(chosen[: len(chosen) - len(parties)], parties, not by_party)


class _Side(NamedTuple):
    noun: str
    many: str
    names: Sequence[Hashable]
    seats: int

    def named(self, positions: list[int]) -> str:
        noun = self.noun if len(positions) == 1 else self.many
        return f"{noun} {listing([self.names[position] for position in positions], 30)}"


def explain(
    blocked: BlockedError,
    problem: MatrixProblem,
    districts: Sequence[Hashable],
    parties: Sequence[Hashable],
    rule: str,
) -> str:
    """The reason in a sentence; ``rule`` says what guarantees a cell its floor."""
    rows, columns = blocked.districts, blocked.parties
    full = _Side("district", "districts", districts, sum(problem.district_seats[rows].tolist()))
    short = _Side("party", "parties", parties, sum(problem.party_seats[columns].tolist()))
    floor = problem.floor
    if not blocked.by_district:
        full, short, rows, columns, floor = short, full, columns, rows, floor.T
    owed = floor[:, columns].sum(axis=1)
    owed[rows] = 0
    promised = ""
    if owed.any():
        where = "in" if blocked.by_district else "to"
        promised = f"{int(owed.sum()):,} {where} {full.named(np.flatnonzero(owed).tolist())}"
    if not rows:
        seats = plural(short.seats, "seat")
        return f"{short.named(columns)} has {seats}, but {rule}, which guarantees {promised}"
    start = f"{full.named(rows)} must {'fill' if blocked.by_district else 'get'} "
    start += plural(full.seats, "seat")
    if not columns:
        lack = "no party that takes part has votes there" if blocked.by_district else "has no votes"
        return f"{start}, but {lack}"
    link = "can give them only to" if blocked.by_district else "can win them only in"
    reason = f"{start}, but {link} {short.named(columns)}, with {plural(short.seats, 'seat')}"
    return f"{reason}; and {rule}, which guarantees {promised}" if promised else reason
