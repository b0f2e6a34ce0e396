"""Why no matrix exists: some districts and parties whose totals cannot both be met."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from evencut.elections.biproportional.scaling import (
    MatrixProblem,
    Scaling,
    edges,
    reachable,
)
from evencut.engine.flows import reverse
from evencut.text import listing, plural

_TRIES = 20  # faulty totals to start from, in search of the shortest explanation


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
