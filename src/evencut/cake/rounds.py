"""The cake as it has been cut so far, and the rounds that the protocols are made of."""

from __future__ import annotations

import copy
import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import TypeAlias

import numpy as np

from evencut.cake.agents import Agent, Span, unsound
from evencut.cake.division import Division, DivisionDetails, appraise, check, lay_out, remove
from evencut.cake.problem import CakeProblem
from evencut.cake.segments import Breakpoints
from evencut.engine.quotients import kth_quotient
from evencut.errors import InputError
from evencut.inputs.numbers import Exact, simplest
from evencut.inputs.weights import Weights

# A piece of glued leftovers has several spans, in order. Any other piece has one.
Piece: TypeAlias = tuple[Span, ...]
_Kind: TypeAlias = tuple[int, ...]


class Cake:
    """Pieces sorted into kinds, so that an agent values each kind once.

    Pieces of one width inside one cell are worth the same to everybody. Their number doubles
    with each agent while the kinds grow slowly, which keeps the cost of a piece flat.
    """

    def __init__(self, pieces: Iterable[Piece], cells: Breakpoints | None) -> None:
        self._cells = cells
        self._kinds: dict[_Kind, list[Piece]] = {}
        self._known: dict[Agent, dict[_Kind, Fraction]] = defaultdict(dict)
        for piece in pieces:
            self._add(piece)

    def __iter__(self) -> Iterator[Piece]:
        return (piece for alike in self._kinds.values() for piece in alike)

    def branch(self) -> Cake:
        """A copy to cut further, which shares the answers given so far."""
        other = copy.copy(self)
        other._kinds = {kind: list(alike) for kind, alike in self._kinds.items()}
        return other

    def equalize(self, agent: Agent, k: int, *, keep_end: Fraction | None = None) -> None:
        """Cut until the agent has k favourites, with the fewest cuts.

        Full pieces come off the left, except from a piece that ends at ``keep_end``.
        """
        values = self._values(agent)
        # No piece outside the best k is cut, or has a say in the value to cut at.
        best = heapq.nlargest(k, values, key=values.__getitem__)
        if not best or not values[best[0]]:
            return
        sticks: list[Exact] = []
        for kind in best:
            sticks += [simplest(values[kind])] * min(len(self._kinds[kind]), k - len(sticks))
        level = kth_quotient(Weights(np.array(sticks, object)), k)
        too_good = [(values[kind], self._kinds.pop(kind)) for kind in best if values[kind] > level]
        known = self._known[agent]
        for value, alike in too_good:
            # Rounding up leaves a worthless tail on the last part, as the guarantees need.
            cuts = -(-value // level) - 1
            from_left = [level] * cuts + [value - cuts * level]
            for piece in alike:
                worths = from_left[::-1] if piece[-1][1] == keep_end else from_left
                for part, worth in zip(_cut(agent, piece, value, worths), worths, strict=True):
                    known[self._add(part)] = worth

    def assign(self, agents: Sequence[Agent]) -> list[tuple[Piece, Fraction]] | None:
        """A favourite piece of her own and its value for each agent, or None if there is no way.

        An agent to whom every piece is worthless takes nothing, which leaves more for the rest.
        """
        best, choices = [], []
        for agent in agents:
            values = self._values(agent)
            best.append(max(values.values()))
            kinds = (kind for kind, value in values.items() if value == best[-1])
            pieces = ((kind, i) for kind in kinds for i in range(len(self._kinds[kind])))
            # Among n favourites one is always free, so more are never needed.
            choices.append(list(islice(pieces, len(agents))))
        owners: dict[tuple[_Kind, int], int] = {}

        def seat(agent: int, tried: set[tuple[_Kind, int]]) -> bool:
            for choice in sorted(choices[agent], key=owners.__contains__):
                if choice not in tried:
                    tried.add(choice)
                    if choice not in owners or seat(owners[choice], tried):
                        owners[choice] = agent
                        return True
            return False

        if not all(seat(agent, set()) for agent, value in enumerate(best) if value):
            return None
        taken = {agent: self._kinds[kind][i] for (kind, i), agent in owners.items()}
        return [(taken.get(agent, ()), value) for agent, value in enumerate(best)]

    def _values(self, agent: Agent) -> dict[_Kind, Fraction]:
        known = self._known[agent]
        for kind, alike in self._kinds.items():
            if kind not in known:
                first, *others = (agent.eval(*span) for span in alike[0])
                known[kind] = sum(others, first)
        return {kind: known[kind] for kind in self._kinds}

    def _add(self, piece: Piece) -> _Kind:
        start, end = piece[0][0], piece[-1][1]
        cells = self._cells
        # Kinds are tuples of ints because hashing a Fraction takes a modular inverse.
        if cells and (cell := cells.segment_after(start)) == cells.segment_before(end):
            first, *others = (right - left for left, right in piece)
            kind: _Kind = (cell, *sum(others, first).as_integer_ratio())
        else:
            kind = (*start.as_integer_ratio(), *end.as_integer_ratio())
        self._kinds.setdefault(kind, []).append(piece)
        return kind


def _cut(agent: Agent, piece: Piece, value: Fraction, worths: list[Fraction]) -> Iterator[Piece]:
    """The piece in parts of these worths, from left to right; they add up to its value."""
    values = [value] if len(piece) == 1 else [agent.eval(*span) for span in piece]
    ahead = zip(piece, values, strict=True)
    (start, end), left = next(ahead)
    for wanted in worths[:-1]:
        part = []
        while left < wanted:
            if start != end:
                part.append((start, end))
            wanted -= left
            (start, end), left = next(ahead)
        point = agent.mark(start, end, wanted)
        yield (*part, (start, point))
        start, left = point, left - wanted
    rest = [(start, end)] if start != end else []
    rest += (span for span, _ in ahead)
    if not rest:
        raise unsound([agent])
    yield tuple(rest)


# One round takes the uncut cake, the agents in cutting order and their values of the whole.
_Round: TypeAlias = Callable[[Cake, list[Agent], list[Fraction]], list[Piece]]


def round_of_n(cake: Cake, agents: list[Agent], totals: list[Fraction]) -> list[Piece]:
    """Each agent in turn makes one favourite more than all who follow her can cut or take."""
    for r, agent in enumerate(agents[:-1], 1):
        cake.equalize(agent, 2 ** (len(agents) - r - 1) + 1)
    if taken := cake.assign(agents):
        return [piece for piece, _ in taken]
    raise unsound(agents)


def round_of_three(cake: Cake, agents: list[Agent], totals: list[Fraction]) -> list[Piece]:
    """The first of nine branches in which everybody can take a favourite worth a third."""
    # Trimming an outer third keeps its outer end. Keeping the left of all three can fail.
    end = next(iter(cake))[-1][1]
    for first in agents:
        thirds = cake.branch()
        thirds.equalize(first, 3)
        for second in (None, *(agent for agent in agents if agent is not first)):
            trimmed = thirds.branch()
            if second:
                trimmed.equalize(second, 2, keep_end=end)
            taken = trimmed.assign(agents)
            if taken and all(
                3 * share >= all_ for (_, share), all_ in zip(taken, totals, strict=True)
            ):
                return [piece for piece, _ in taken]
    raise unsound(agents)


def round_of_four(cake: Cake, agents: list[Agent], totals: list[Fraction]) -> list[Piece]:
    """The first of four branches in which everybody can take a favourite."""
    a, b, c, _ = agents
    cake.equalize(a, 4)
    for second, k, third in ((b, 2, c), (b, 3, c), (c, 2, b), (c, 3, b)):
        branch = cake.branch()
        branch.equalize(second, k)
        branch.equalize(third, 2)
        if taken := branch.assign(agents):
            return [piece for piece, _ in taken]
    raise unsound(agents)


def run(
    problem: CakeProblem, protocol: str, guarantee: Fraction, play: _Round, leaders: Sequence[int]
) -> Division:
    """Play a round on the glued leftovers for each leader in turn, and check the outcome."""
    agents, meter = problem.agents, problem.meter
    leftovers = [(Fraction(0), problem.length)]
    totals = [agent.eval(*leftovers[0]) for agent in agents]
    for agent, total in zip(agents, totals, strict=True):
        if not total:
            raise InputError(
                "values nothing",
                "give a value above zero, or leave this agent out",
                place=agent.place,
            )
    shares: list[list[Span]] = [[] for _ in agents]
    for leader in leaders:
        if not any(agents[leader].eval(*span) for span in leftovers):
            continue
        order = [*range(leader, len(agents)), *range(leader)]
        cake = Cake([tuple(leftovers)], problem.cells)
        pieces = play(cake, [agents[i] for i in order], [totals[i] for i in order])
        for owner, piece in zip(order, pieces, strict=True):
            shares[owner] += piece
            remove(leftovers, piece)
    parts = appraise(lay_out(shares, problem), problem, totals)
    check(parts, problem, guarantee, connected=len(leaders) == 1)
    if meter.report:
        meter.report(meter.queries, meter.queries)
    details = DivisionDetails(parts, tuple(agent.segments for agent in agents))
    return Division(protocol, guarantee, problem.names, meter.queries, details)
