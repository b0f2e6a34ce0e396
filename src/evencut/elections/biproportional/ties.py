"""Settle a tied matrix: each cell in turn takes its contested seat if it still can."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from evencut.elections.biproportional.proof import Tied
from evencut.inputs.weights import Counts


def cells_of(tied: Tied, districts: int) -> list[tuple[int, int]]:
    """The (district, party) of each tied cell."""
    return sorted((min(edge), max(edge) - districts) for edge in tied.edges)


def settle(seats: Counts, tied: Tied, order: Sequence[tuple[int, int]]) -> None:
    """Change the seats to the tied matrix that favours the cells in this order."""
    districts = len(seats)
    # Each node's successors are the bits of an int, so that a search takes a step for each node.
    successors = dict.fromkeys(tied.divisors, 0)
    for tail, head in tied.edges:
        successors[tail] |= 1 << head
    for district, column in order:
        party = districts + column
        if successors[district] >> party & 1 and (path := _path(successors, party, district)):
            for tail, head in pairwise([district, *path]):
                successors[tail] ^= 1 << head
                successors[head] ^= 1 << tail
                seats[min(tail, head), max(tail, head) - districts] += 1 if tail < head else -1
        successors[district] &= ~(1 << party)
        successors[party] &= ~(1 << district)


def _path(successors: dict[int, int], start: int, goal: int) -> list[int] | None:
    """A shortest path, with both its ends."""
    before, seen, waiting = {start: start}, 1 << start, [start]
    for node in waiting:
        if successors[node] >> goal & 1:
            path = [goal, node]
            while path[-1] != start:
                path.append(before[path[-1]])
            return path[::-1]
        fresh = successors[node] & ~seen
        seen |= fresh
        for head in _bits(fresh):
            before[head] = node
            waiting.append(head)
    return None


def _bits(bits: int) -> Iterator[int]:
    while bits:
        position = bits.bit_length() - 1
        yield position
        bits ^= 1 << position
